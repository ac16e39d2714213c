"""An id is what the program that wrote the file means by it."""

import nibabel
import numpy as np
import pytest
import tifffile
from drawing import COLUMNS, FIGURE, assert_figure, save_raster
from PIL import Image

CLASSES = FIGURE * (1 + (COLUMNS > 48))


@pytest.mark.parametrize(
    ("dtype", "stored", "slope", "intercept", "written"),
    [
        ("i4", [0, 600_000_001, 600_000_002], 1, 3, "f8"),
        ("u1", [0, 1, 2], 1, 2**26, "f8"),
        ("f8", [0, 2**40, 2**40 + 0.5], 2, 0, "f8"),
        ("i8", [0, 2**60, 2**60 + 1], -2, 0, "i8"),
        ("u8", [0, 2**63, 2**63 + 1], 1, 4, "u8"),
        ("i4", [0, 5, 6], 2, 0, "f4"),
    ],
)
def test_ids_under_a_scale_stay_apart(command, dtype, stored, slope, intercept, written):
    image = nibabel.Nifti1Image(np.array(stored, dtype)[CLASSES], np.eye(4), dtype=dtype)
    image.header.set_slope_inter(slope, intercept)
    image.to_filename("in.nii")
    ids = [int(value * slope + intercept) for value in stored]
    command.run("in.nii", "--labels", "--background", intercept, "-f", 4, "-o", "out.nii")
    small = np.asarray(nibabel.load("out.nii").dataobj)
    assert (np.unique(small).tolist(), small.dtype) == (sorted(ids), written)
    assert command.report("in.nii", "--foreground", ids[2], "-f", 4)["components"] == 1


def save_as_imagej_does(values):
    lines = ["ImageJ=1.53t", "cf=0", "c0=-32768.0", "c1=1.0", "vunit=Gray Value", ""]
    tifffile.imwrite("in.tif", (values + 2**15).astype("u2"), description="\n".join(lines), metadata=None)


def as_imagej_reads(path):
    with tifffile.TiffFile(path) as file:
        return file.asarray().astype(int) + file.imagej_metadata.get("c0", 0)


def test_imagejs_signed_ids(command):
    save_as_imagej_does(np.array([0, -7, 300])[CLASSES])
    for extension, load in ("npy", np.load), ("tif", as_imagej_reads):
        command.run("in.tif", "--labels", "-f", 4, "-o", f"out.{extension}", "--regions", ".")
        assert np.unique(load(f"out.{extension}")).tolist() == [-7, 0, 300]
    assert tifffile.imread("out.tif").dtype == "u2"
    assert as_imagej_reads("in.18x12.regions.tif").min() == 0


@pytest.mark.parametrize(
    ("flags", "peak"), [([], 1), (["--foreground", 1, "--values", "0,1"], 1), (["--values=0,9"], 9)]
)
def test_imagejs_signed_mask(command, flags, peak):
    save_as_imagej_does(FIGURE.astype(int))
    command.run("in.tif", "-f", 4, "-o", "out.tif", *flags)
    assert np.unique(as_imagej_reads("out.tif")).tolist() == [0, peak]
    assert_figure(as_imagej_reads("out.tif") == peak)


def save_planes(*planes):
    tifffile.imwrite("in.tif", np.stack(planes).astype("u1"), photometric="rgb", planarconfig="separate")


@pytest.mark.parametrize("alpha", [[], [FIGURE * 0 + 255]], ids=["RGB", "RGBA"])
@pytest.mark.parametrize(("grey", "flags"), [(FIGURE, []), (FIGURE * 255, []), (CLASSES, []), (CLASSES, ["--labels"])])
def test_three_equal_planes_are_one_picture(command, grey, flags, alpha):
    save_planes(grey, grey, grey, *alpha)
    command.run("in.tif", "-f", 4, "-o", "out.png", *flags)
    assert_figure(np.array(Image.open("out.png").convert("L")) > 0)


@pytest.mark.parametrize("flags", [[], ["--labels"], ["--values", "0,1"], ["--volume"]])
def test_three_equal_planes_go_back_as_three(command, flags):
    save_planes(CLASSES, CLASSES, CLASSES)
    command.run("in.tif", "-f", 1, "-o", "out.tif", *flags)
    assert np.array_equal(tifffile.imread("out.tif") > 0, [FIGURE] * 3)


def test_ids_in_three_equal_planes_go_to_a_format_without_colours(command):
    for alpha in [], [255 * (COLUMNS < 64)]:
        save_planes(CLASSES, CLASSES, CLASSES, *alpha)
        command.run("in.tif", "--labels", "-f", 1, "-o", "out.nii")
        assert np.array_equal(nibabel.load("out.nii").get_fdata().squeeze().T, CLASSES)
    Image.fromarray(np.dstack([CLASSES, CLASSES, FIGURE]).astype("u1") * 9).save("in.png")
    assert "cannot hold" in command.run("in.png", "--labels", "-f", 1, "-o", "out.nii", "--json", code=1)


def test_planes_that_are_no_grey_picture_stay_apart(command):
    white = FIGURE * 255
    other = white.copy()
    other[-1, -1] = 255
    for planes in [white, white, other], [white] * 4:
        save_planes(*planes)
        command.run("in.tif", "-f", 1, "-o", "out.npy")
        assert np.array_equal(np.load("out.npy"), planes)
    save_raster("in.tif", np.stack([white] * 3), photometric="minisblack")
    command.run("in.tif", "-f", 1, "-o", "out.npy")
    assert np.load("out.npy").shape == (3, 48, 72)


def test_the_test_for_photographs_can_be_overruled(command):
    layers = np.tile(np.arange(1, 65, dtype="u1").repeat(2), (80, 2))
    np.save("in.npy", layers)
    assert "--trust-labels" in command.run("in.npy", "--labels", "-f", 2, "--json", code=1)
    command.run("in.npy", "--labels", "--trust-labels", "-f", 2, "-o", "out.npy")
    assert np.array_equal(np.load("out.npy"), layers[::2, ::2])
    assert "same topology" in command.run("check", "in.npy", "out.npy", "--labels", "--trust-labels")


@pytest.mark.parametrize("flags", [[], ["--labels"]])
def test_region_numbers_are_not_inverted_where_white_is_zero(command, flags):
    tifffile.imwrite("in.tif", FIGURE.astype(np.uint8), photometric="miniswhite")
    command.run("in.tif", "-f", 4, "-o", "out.tif", "--regions", ".", *flags)
    before, after = (np.unique(tifffile.imread(f"in.{size}.regions.tif")) for size in ("input", "18x12"))
    assert list(before) == list(after)
    assert 0 < before.max() <= len(before)
