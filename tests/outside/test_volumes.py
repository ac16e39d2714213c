"""Volumes keep their Betti numbers by GUDHI's count, and their place in the world by ITK's."""

import itertools
import json
from pathlib import Path

import gudhi
import nibabel
import numpy as np
import pytest
import SimpleITK
import tifffile
from scipy import ndimage

# A square loop one voxel thick, and a box with one voxel hollowed out. The axes are z, y, x.
SHAPES = np.zeros((20, 24, 32), np.uint8)
SHAPES[7, 3:18, 4:17] = 1
SHAPES[7, 4:17, 5:16] = 0
SHAPES[9:18, 8:20, 19:30] = 2
SHAPES[13, 13, 24] = 0
FORMATS = ["nii.gz", "nrrd", "nhdr", "mha", "mhd"]


def betti(mask):
    cubes = gudhi.CubicalComplex(top_dimensional_cells=np.pad(1.0 - mask, 1, constant_values=1))
    cubes.compute_persistence()
    return cubes.persistent_betti_numbers(0.5, 0.5)[:3]


def assert_shapes(small, shape=(10, 12, 16)):
    assert small.shape == shape
    assert [betti(small == label) for label in (1, 2)] == [[1, 1, 0], [1, 0, 1]]


@pytest.mark.parametrize("seed", range(6))
def test_random_volumes_against_gudhi(command, seed):
    noise = ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=(3, 26, 28, 30)), (0, 2, 2, 2))
    labels = (noise.argmax(0) * (seed % 3 > 0 or noise[0] > -0.02)).astype("u1")
    labels[tuple(np.random.default_rng(seed).integers(2, 24, (3, 4)))] = 0
    np.save("in.npy", labels)
    report = json.loads(command.run("in.npy", "--labels", "--volume", "-f", 2, "-o", "out.npy", "--json"))
    before = [betti(labels == label) for label in (1, 2)]
    assert [betti(np.load("out.npy") == label) for label in (1, 2)] == before
    assert [report[name] for name in ("components", "tunnels", "holes")] == np.sum(before, 0).tolist()


def oblique(array=SHAPES, flip=1):
    image = SimpleITK.GetImageFromArray(array)
    image.SetSpacing((0.4, 0.6, 1.5))
    image.SetOrigin((-31, 12, 77))
    turn = np.reshape(SimpleITK.VersorTransform((0.6, 0, 0.8), 2.9).GetMatrix(), (3, 3))
    image.SetDirection((turn * [1, flip, 1]).ravel().tolist())
    return image


def assert_placed(small, image, factors):
    for corner in itertools.product((0, 3), repeat=3):
        centre = [cell * factor + (factor - 1) / 2 for cell, factor in zip(corner, factors, strict=True)]
        expected = image.TransformContinuousIndexToPhysicalPoint(centre)
        assert np.allclose(small.TransformIndexToPhysicalPoint(corner), expected, atol=1e-3)


@pytest.mark.parametrize(("first", "second"), list(itertools.product(FORMATS, repeat=2)))
@pytest.mark.parametrize("is_compressed", [False, True])
def test_the_place_in_the_world_between_any_two_formats(command, first, second, is_compressed):
    image = oblique(SHAPES.astype("i2"), -1 if is_compressed else 1)
    SimpleITK.WriteImage(image, f"in.{first}", is_compressed)
    assert "dropped: the world" not in command.run(f"in.{first}", "--labels", "-f", "2x3x2", "-o", f"out.{second}")
    small = SimpleITK.ReadImage(f"out.{second}")
    assert small.GetPixelID() == image.GetPixelID()
    assert_shapes(SimpleITK.GetArrayFromImage(small), (10, 8, 16))
    assert_placed(small, image, (2, 3, 2))
    if second == "nii.gz":
        header = nibabel.load("out.nii.gz").header
        assert np.allclose(header.get_qform(), header.get_sform(), atol=1e-3)


@pytest.mark.parametrize("second", FORMATS)
def test_slices_of_a_binary_volume_keep_their_place_too(command, second):
    image = oblique((SHAPES > 0).astype("u1"))
    SimpleITK.WriteImage(image, "in.nrrd")
    command.run("in.nrrd", "-f", 2, "-o", f"out.{second}")
    assert_placed(SimpleITK.ReadImage(f"out.{second}"), image, (2, 2, 1))


def test_a_slicer_segmentation_in_layers(command):
    image = SimpleITK.Compose([oblique(SHAPES), oblique(SHAPES[::-1].copy())])
    keys = {"Segment0_Name": "left lung", "Segment0_Layer": "1", "Segment0_Extent": "4 16 3 17 7 7"}
    for key, value in keys.items():
        image.SetMetaData(key, value)
    SimpleITK.WriteImage(image, "in.seg.nrrd", True)
    command.run("in.seg.nrrd", "--labels", "--volume", "-f", 2)
    small = SimpleITK.ReadImage("in.16x12x10.seg.nrrd")
    assert [small.GetMetaData(key) for key in keys] == ["left lung", "1", "0 15 0 11 0 9"]
    assert_placed(small, image, (2, 2, 2))
    layers = SimpleITK.GetArrayFromImage(small)
    assert_shapes(layers[..., 1])

    command.run("in.seg.nrrd", "--labels", "--volume", "-f", 2, "-o", "out.nii")
    assert np.array_equal(np.asarray(nibabel.load("out.nii").dataobj).transpose(2, 1, 0, 3), layers)


@pytest.mark.parametrize("kind", ["ome", "imagej"])
def test_time_and_channels_stay_a_batch_and_z_gets_its_spacing(command, kind):
    stack = np.stack([np.stack([SHAPES, SHAPES[:, ::-1]], 1)] * 3)
    sizes = {"PhysicalSizeX": 0.5, "PhysicalSizeY": 0.5, "PhysicalSizeZ": 0.25}
    metadata = {"axes": "TZCYX"} | (sizes if kind == "ome" else {"spacing": 0.25, "unit": "um", "zorigin": 8})
    tifffile.imwrite("in.tif", stack, resolution=(2, 2), metadata=metadata, **{kind: True})
    command.run("in.tif", "--labels", "--volume", "--spacing", "1x1x0.5", "-o", "out.tif")
    with tifffile.TiffFile("out.tif") as small:
        assert (small.series[0].axes, small.series[0].shape) == ("TZCYX", (3, 10, 2, 12, 16))
        assert_shapes(small.asarray()[2, :, 1])
        if kind == "ome":
            assert 'PhysicalSizeZ="0.5"' in small.ome_metadata
        else:
            assert [small.imagej_metadata[key] for key in ("spacing", "zorigin")] == [0.5, 4]


def test_a_binary_volume_keeps_its_two_values(command):
    np.save("in.npy", np.where(SHAPES > 0, 40, 3).astype("i2"))
    flags = ["--size", "11x12x7", "--connectivity", 6, "--preview", "preview.png", "--json"]
    report = json.loads(command.run("in.npy", *flags, "-o", "out.npy"))
    assert [report[name] for name in ("depth", "components", "tunnels", "holes")] == [7, 2, 1, 1]
    assert set(np.unique(np.load("out.npy"))) == {3, 40}
    assert "same topology" in command.run("check", "in.npy", "out.npy", "--volume", "--connectivity", 6)


def test_what_is_wrong_with_a_volume_is_said(command):
    SimpleITK.WriteImage(oblique(), "in.mhd")
    SimpleITK.WriteImage(oblique(), "in.nrrd")
    Path("in.raw").unlink()
    Path("huge.nrrd").write_bytes(Path("in.nrrd").read_bytes().replace(b"sizes: 32 24 20", b"sizes: 999 999 999"))
    tifffile.imwrite("film.tif", SHAPES, imagej=True, metadata={"axes": "TYX"})
    causes = {"in.mhd": "in.raw is missing", "huge.nrrd": "the header claims", "film.tif": "none of its axes is z"}
    for name, cause in causes.items():
        assert cause in command.run(name, "--labels", "--volume", "-f", 2, "--json", code=1)
    np.save("in.npy", SHAPES)
    assert "no spacing" in command.run("in.npy", "--labels", "--volume", "--spacing", 2, "--json", code=1)


@pytest.mark.parametrize("width", [1, 2, 3, 4])
def test_a_narrow_array_is_a_volume_and_no_picture(command, width):
    labels = np.zeros((8, 12, width), np.uint8)
    labels[2:6, 2:6] = 1
    labels[2:6, 8:12, :2] = 2
    np.save("in.npy", labels)
    command.run("in.npy", "--labels", "-f", "1x2x2", "-o", "out.npy")
    assert np.array_equal(np.load("out.npy"), labels[::2, ::2])


@pytest.mark.parametrize("extension", ["nrrd", "mha"])
@pytest.mark.parametrize("peak", [1, 255])
def test_three_bytes_are_colours_unless_they_are_masks(command, extension, peak):
    cells = np.zeros((3, 4, 5, 3), np.uint8)
    cells[1, 1, :4] = np.array([(1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 0)]) * peak
    image = SimpleITK.GetImageFromArray(cells.repeat(2, 0).repeat(2, 1).repeat(2, 2), True)
    image.SetSpacing((0.5, 1, 3))
    SimpleITK.WriteImage(image, f"in.{extension}")
    for flags in ["--labels"], ["--threshold", 0]:
        lines = command.run(f"in.{extension}", *flags, "--spacing", "1x2x6", "-o", f"out.{extension}", "--json")
        small = SimpleITK.ReadImage(f"out.{extension}")
        assert_placed(small, image, (2, 2, 2))
        assert np.array_equal(SimpleITK.GetArrayFromImage(small).any(-1), cells.any(-1))
        if flags == ["--labels"]:
            assert [json.loads(line)["labels"] for line in lines.splitlines()] == ([4] if peak > 1 else [1, 1, 1])
            assert np.array_equal(SimpleITK.GetArrayFromImage(small), cells)


def write_nrrd(*fields):
    lines = ["NRRD0005", "type: uint8", "dimension: 3", "sizes: 32 24 20", "encoding: raw", *fields, "", ""]
    Path("in.nrrd").write_bytes("\n".join(lines).encode() + SHAPES.tobytes())


@pytest.mark.parametrize("extension", ["nrrd", "mha"])
@pytest.mark.parametrize(
    "fields",
    [
        ["spacings: 1 2 3"],
        ["spacings: 1 2 3", "axis mins: 10 20 30"],
        ["spacings: 1 2 3", "axis mins: 10 20 30", "centerings: node node node"],
    ],
)
def test_a_nrrd_with_no_directions(command, fields, extension):
    write_nrrd(*fields)
    command.run("in.nrrd", "--labels", "--volume", "-f", 2, "-o", f"out.{extension}")
    assert_placed(SimpleITK.ReadImage(f"out.{extension}"), SimpleITK.ReadImage("in.nrrd"), (2, 2, 2))


def test_micrometres_become_millimetres(command):
    write_nrrd("space dimension: 3", "space directions: (1,0,0) (0,1,0) (0,0,4)", 'space units: "um" "um" "um"')
    sizes = {"axes": "ZYX", "PhysicalSizeX": 1, "PhysicalSizeY": 1, "PhysicalSizeZ": 4}
    tifffile.imwrite("in.ome.tif", SHAPES, metadata=sizes)
    tifffile.imwrite("in.tif", SHAPES, imagej=True, metadata={"axes": "ZYX", "spacing": 4, "unit": "um"})
    for name, extension in itertools.product(["in.nrrd", "in.ome.tif", "in.tif"], ["nii.gz", "mha"]):
        said = command.run(name, "--labels", "--volume", "-f", 2, "-o", f"out.{extension}")
        assert "size of a pixel" not in said
        assert np.allclose(SimpleITK.ReadImage(f"out.{extension}").GetSpacing(), (0.002, 0.002, 0.008))


@pytest.mark.parametrize("extension", ["nrrd", "mha"])
@pytest.mark.parametrize("array", [SHAPES, SHAPES[7]], ids=["volume", "flat"])
def test_cells_lie_over_pixels_that_have_no_place(command, array, extension):
    np.save("in.npy", array)
    command.run("in.npy", "--labels", "-f", "x".join("2" * array.ndim), "-o", f"out.{extension}")
    small = SimpleITK.ReadImage(f"out.{extension}")
    assert (small.GetSpacing(), small.GetOrigin()) == ((2,) * array.ndim, (0.5,) * array.ndim)
