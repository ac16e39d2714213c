"""Label images come back with their own type, palette and ids, as other programs read them."""

import json

import nibabel
import numpy as np
import pytest
import rasterio
import tifffile
from drawing import COLUMNS, FIGURE, SURVEYED, TRANSFORM, counts, save_raster
from PIL import Image
from scipy import ndimage

# The frame is 1 and the square in it 2. The bar is 3 above and 4 below.
CLASSES = ndimage.label(FIGURE)[0].astype("u1")
CLASSES = np.array([0, 1, 3, 2], "u1")[CLASSES]
CLASSES[24:38, 52:54] = 4


def assert_classes(small, ids=range(5)):
    ids = list(ids)
    assert small.shape == (12, 18)
    assert set(np.unique(small).tolist()) == set(ids)
    assert [counts(small == label) for label in ids[1:]] == [(1, 1), (1, 0), (1, 0), (1, 0)]
    assert counts(small != ids[0]) == (3, 1)


@pytest.mark.parametrize(
    ("dtype", "ids"),
    [
        ("u1", [0, 9, 255, 1, 2]),
        ("i1", [0, -128, -1, 127, 5]),
        (">u2", [0, 65535, 256, 1, 300]),
        ("i8", [0, -(2**63), 2**63 - 1, 2**53 + 1, 2**53]),
        ("u8", [0, 2**64 - 1, 2**64 - 2, 1, 2]),
        ("f4", [0, 16777216, -3, 1, 2]),
    ],
)
def test_ids_of_every_type(command, dtype, ids):
    labels = np.array(ids, dtype)[CLASSES]
    np.save("in.npy", labels)
    tifffile.imwrite("in.tif", labels)
    for name, load in {"npy": np.load, "tif": tifffile.imread}.items():
        command.run(f"in.{name}", "--labels", "-f", 4, "-o", f"out.{name}")
        small = load(f"out.{name}")
        assert small.dtype.str[1:] == labels.dtype.str[1:]
        assert_classes(small, ids)


@pytest.mark.parametrize("first", ["png", "tif", "bmp", "gif"])
@pytest.mark.parametrize("second", ["png", "tif", "bmp", "gif"])
@pytest.mark.parametrize(
    "colours", [[0, 0, 0, 200, 0, 0, 0, 90, 0, 0, 0, 70, 9, 9, 200], [0] * 3 + [60] * 6 + [90] * 6]
)
def test_a_palette_and_its_indices(command, first, second, colours):
    image = Image.frombytes("P", CLASSES.shape[::-1], CLASSES.tobytes())
    image.putpalette(colours)
    image.save(f"in.{first}", **({"optimize": False} if first == "gif" else {}))
    command.run(f"in.{first}", "--labels", "-f", 4, "-o", f"out.{second}")
    with Image.open(f"out.{second}") as small:
        assert small.getpalette()[:15] == colours
        assert_classes(np.array(small))


@pytest.mark.parametrize("extension", ["png", "tif", "bmp", "webp", "ppm"])
def test_classes_as_colours_on_white(command, extension):
    colours = np.array([[255, 255, 255], [10, 0, 0], [20, 0, 99], [30, 200, 0], [40, 7, 7]], "u1")
    Image.fromarray(colours[CLASSES]).save("in.png")
    command.run("in.png", "--labels", "--background", "#FFFFFF", "-f", 4, "-o", f"out.{extension}")
    assert_classes(np.array(Image.open(f"out.{extension}").convert("RGB"))[..., 0], colours[:, 0])


@pytest.mark.parametrize("extension", ["png", "pgm", "bmp", "gif"])
def test_wide_ids_go_to_a_narrow_format_if_they_fit(command, extension):
    np.save("in.npy", CLASSES.astype("i8"))
    command.run("in.npy", "--labels", "-f", 4, "-o", f"out.{extension}")
    assert_classes(np.array(Image.open(f"out.{extension}")))
    np.save("in.npy", CLASSES.astype("i8") - 1)
    assert "cannot hold these ids" in command.run(
        "in.npy", "--labels", "-f", 4, "-o", f"no.{extension}", "--json", code=1
    )


@pytest.mark.parametrize("how", ["value", "nan", "mask"])
def test_missing_data_is_background_and_stays_missing(command, how):
    if how == "mask":
        save_raster("in.tif", np.where(SURVEYED, CLASSES, 3).astype("u1"), valid=SURVEYED)
    else:
        value = 255 if how == "value" else np.nan
        save_raster("in.tif", np.where(SURVEYED, CLASSES, value).astype("u1" if how == "value" else "f4"), nodata=value)
    command.run("in.tif", "--labels", "-f", 4, "-o", "out.tif")
    with rasterio.open("out.tif") as raster:
        band = raster.read(1, masked=True)
        assert raster.transform == TRANSFORM * rasterio.Affine.scale(4)
    assert np.array_equal(np.ma.getmaskarray(band), ~SURVEYED[::4, ::4])
    assert_classes(band.filled(0))


def test_ids_that_nibabel_has_scaled(command):
    nibabel.Nifti1Image(CLASSES * 7.0, np.eye(4), dtype="i2").to_filename("in.nii")
    command.run("in.nii", "--labels", "-f", 4, "-o", "out.nii")
    assert_classes(nibabel.load("out.nii").get_fdata(), range(0, 35, 7))


def test_a_stack_a_pyramid_regions_and_a_preview(command):
    tifffile.imwrite("in.tif", np.stack([CLASSES, CLASSES * 2, CLASSES * 3]))
    flags = ["--labels", "-f", "2,4", "-o", "out.tif", "--regions", "regions", "--preview", "preview.png", "--json"]
    reports = [json.loads(line) for line in command.run("in.tif", *flags).splitlines()]
    assert [(report["slice"], report["labels"], report["contacts"]) for report in reports] == [
        (i, 4, 1) for i in range(3)
    ] * 2
    small = tifffile.imread("out.18x12.tif")
    assert_classes(small[2], range(0, 15, 3))
    before, after = (tifffile.imread(f"regions/in.{size}.regions.tif")[0] for size in ("input", "18x12"))
    assert dict(zip(before.flat, CLASSES.flat, strict=True)) == dict(zip(after.flat, small[0].flat, strict=True))
    assert Image.open("preview.png").height > 700


def test_check_and_compare_name_what_pooling_breaks(command):
    np.save("in.npy", CLASSES)
    pooled = json.loads(command.run("in.npy", "--labels", "-f", 8, "--method", "mode", "-o", "mode.npy", "--json"))
    found = json.loads(command.run("check", "in.npy", "mode.npy", "--labels", "--json", code=5))
    assert (pooled["status"], found["iou"]) == ("unguaranteed", pooled["iou"])
    assert found["changed_labels"] == pooled["changed_labels"]
    assert [3, 4] in found["changed_pairs"]
    assert "label 3 vanished near (52, 10)" in found["differences"]
    rows = [
        line.split(",")
        for line in command.run("compare", "in.npy", "--labels", "-f", 8, "--format", "csv").splitlines()
    ]
    assert {row[1]: row[rows[0].index("same_tree")] for row in rows[1:]} == {
        "nearest": "0",
        "mode": "0",
        "ids": "0",
        "objects": "0",
        "deform": "1",
    }


def test_shading_is_refused_with_its_cause(command):
    rng = np.random.default_rng(0)
    soft = ndimage.gaussian_filter(np.kron(FIGURE, np.ones((4, 4))), 3)
    images = {
        "whole number": soft,
        "photograph": (ndimage.gaussian_filter(rng.normal(size=(200, 200)), 2) * 300 + 128).clip(0, 255).astype("u1"),
        "probability map": (soft * 255).round().astype("u1"),
    }
    for cause, image in images.items():
        np.save("in.npy", image)
        assert cause in command.run("in.npy", "--labels", "-f", 2, "--json", code=1)
    Image.fromarray(CLASSES).save("in.jpg")
    assert "lossy" in command.run("in.jpg", "--labels", "-f", 2, "--json", code=1)


@pytest.mark.parametrize(
    "flags",
    [
        "--labels --encoding lazy",
        "--labels --exact",
        "--labels --foreground 1",
        "--labels --method sat",
        "--volume --reach 2",
        "--method mode",
        "--background 0",
        "--connectivity 26",
    ],
)
def test_flags_that_cannot_apply(command, flags):
    np.save("in.npy", CLASSES)
    command.run("in.npy", "-f", 2, *flags.split(), code=2)


def test_no_room_says_why_and_allow_loss_lists_the_price(command):
    np.save("in.npy", (COLUMNS + 1)[:4])
    refusal = json.loads(command.run("in.npy", "--labels", "-f", 4, "--json", code=3))
    assert "72 regions" in refusal["message"]
    assert "--allow-loss" in refusal["message"]
    report = json.loads(command.run("in.npy", "--labels", "-f", 4, "--allow-loss", "-o", "out.npy", "--json"))
    assert report["status"] == "lossy"
    assert set(report["changed_labels"]) == set(range(1, 73)) - set(np.load("out.npy").flat)


def test_narrow_parcels_in_reading_order_are_no_photograph(command):
    y, x = np.mgrid[:200, :200]
    parcels = x // 2 + 100 * (y // 40) + 1
    np.save("in.npy", parcels)
    command.run("in.npy", "--labels", "-f", 2, "-o", "out.npy")
    assert np.array_equal(np.load("out.npy"), parcels[::2, ::2])
