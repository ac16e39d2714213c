"""The size and the place of a voxel, where a file gives them in an unusual way or not at all."""

import struct
from pathlib import Path

import nibabel
import nrrd
import numpy as np
import pytest
import rasterio
import SimpleITK
import tifffile
from drawing import FIGURE, save_raster
from rasterio import Affine

STACK = np.stack([FIGURE] * 6)
VOLUME = ["--labels", "--volume", "-f", 2]
WORLDS = ["nii", "nrrd", "mha"]


def ome_pixels(path):
    return tifffile.xml2dict(tifffile.tiffcomment(path))["OME"]["Image"]["Pixels"]


@pytest.mark.parametrize("extension", WORLDS)
@pytest.mark.parametrize(
    ("calibration", "voxel"),
    [
        ({"unit": "\\u00B5m", "yunit": "nm", "zunit": "mm", "spacing": 3}, (5e-4, 5e-7, 3)),
        ({"unit": "inch", "spacing": 0}, (12.7, 12.7, 25.4)),
        ({"spacing": 7}, (0.5, 0.5, 7)),
    ],
)
def test_imagejs_unit_for_each_axis(command, calibration, voxel, extension):
    tifffile.imwrite("in.tif", STACK, imagej=True, resolution=(2, 2), metadata={"axes": "ZYX"} | calibration)
    command.run("in.tif", *VOLUME, "-o", f"out.{extension}")
    assert np.allclose(SimpleITK.ReadImage(f"out.{extension}").GetSpacing(), np.multiply(voxel, 2), atol=0)


def test_a_spacing_is_asked_for_in_the_unit_of_x(command):
    calibration = {"axes": "ZYX", "unit": "um", "zunit": "nm", "spacing": 1000}
    tifffile.imwrite("in.tif", STACK, imagej=True, resolution=(2, 2), metadata=calibration)
    command.run("in.tif", "--labels", "--volume", "--spacing", 2, "-o", "out.tif")
    with tifffile.TiffFile("out.tif") as small:
        assert small.asarray().shape == (3, 12, 18)
        assert [small.imagej_metadata[key] for key in ("zunit", "spacing")] == ["nm", 2000]


def test_a_unit_that_is_no_length_is_not_guessed(command):
    tifffile.imwrite("in.tif", STACK, imagej=True, metadata={"axes": "ZYX", "unit": "um", "zunit": "steps"})
    assert "size of a pixel is dropped" in command.run("in.tif", *VOLUME, "-o", "out.nii")


def save_without_spacing(kind):
    """The name of a file of STACK whose voxels other programs take for cubes of 1 at the origin."""
    if kind.startswith("nii"):
        raw = bytearray(nibabel.Nifti1Image(STACK.T, None).to_bytes())
        struct.pack_into("<3f", raw, 80, 0, 0, 0)
        # A qform of half a turn about z makes RAS of the axes of LPS.
        struct.pack_into("<2h3f", raw, 252, kind == "nii with a qform", 0, 0, 0, 1)
        header = bytes(raw[:352])
    elif kind.startswith("mha"):
        spacing = "ElementSpacing = 0 0 0\n" * (kind == "mha of zeros")
        header = f"NDims = 3\nDimSize = 72 48 6\n{spacing}ElementType = MET_UCHAR\nElementDataFile = LOCAL\n".encode()
    else:
        fields = {
            "nrrd": "",
            "nrrd with one": "spacings: 1 nan nan\n",
            "nrrd with an origin": "space: LPS\nspace origin: (0,0,0)\n",
            "nrrd with an origin in RAS": "space: RAS\nspace origin: (0,0,0)\n",
            "nrrd with a space": "space: right-anterior-superior\n",
            "nrrd with a dimension": "space dimension: 3\n",
            "nrrd with a zero": "space: LPS\nspace directions: (1,0,0) (0,1,0) (0,0,0)\n",
        }
        header = f"NRRD0004\ntype: uint8\ndimension: 3\nsizes: 72 48 6\nencoding: raw\n{fields[kind]}\n".encode()
    name = f"in.{kind.split()[0]}"
    Path(name).write_bytes(header + STACK.tobytes())
    return name


@pytest.mark.parametrize("extension", WORLDS)
@pytest.mark.parametrize(
    "kind",
    ["nii", "nii with a qform", "mha", "mha of zeros", "nrrd"]
    + [f"nrrd with {what}" for what in ("one", "an origin", "an origin in RAS", "a space", "a dimension", "a zero")],
)
def test_a_missing_spacing_is_one(command, kind, extension):
    name = save_without_spacing(kind)
    for flags, cell in (["--volume", "--spacing", 2], (2, 2, 2)), (["-f", 4], (4, 4, 1)):
        command.run(name, *flags, "-o", f"out.{extension}")
        small = SimpleITK.ReadImage(f"out.{extension}")
        assert small.GetSpacing() == cell
        assert np.allclose(small.GetDirection(), np.eye(3).ravel())
        # A NIfTI with no form has no origin to move.
        if (kind, extension) != ("nii", "nii"):
            assert np.allclose(small.GetOrigin(), np.subtract(cell, 1) / 2)


def test_a_microscopes_missing_sizes_are_one(command):
    tifffile.imwrite("in.ome.tif", STACK, metadata={"axes": "ZYX", "PhysicalSizeX": 0.5, "PhysicalSizeY": 0.5})
    command.run("in.ome.tif", *VOLUME, "-o", "out.ome.tif")
    assert [ome_pixels("out.ome.tif")[f"PhysicalSize{key}"] for key in ("X", "Z", "ZUnit")] == [1, 2, "pixel"]
    tifffile.imwrite("in.tif", STACK, imagej=True, metadata={"axes": "ZYX"})
    # ImageJ writes no resolution for a stack that is not calibrated, so these tags get other numbers.
    raw = Path("in.tif").read_bytes()
    for tag in 282, 283:
        raw = raw.replace(struct.pack("<2H", tag, 5), struct.pack("<2H", 65000 + tag, 5))
    Path("in.tif").write_bytes(raw)
    command.run("in.tif", *VOLUME, "-o", "out.tif")
    with tifffile.TiffFile("out.tif") as small:
        assert (small.pages[0].resolution, small.imagej_metadata["spacing"]) == ((0.5, 0.5), 2)


@pytest.mark.parametrize("extension", ["nii", "mha"])
@pytest.mark.parametrize("first", ["nrrd", "nii"])
@pytest.mark.parametrize(
    "steps",
    [[[2, 0, 0], [0, 0, -3]], [[0, 2, 0], [0, 0, 3]], [[1.2, 1.6, 0], [-1.44, 1.08, 2.4]]],
    ids=["coronal", "sagittal", "oblique"],
)
def test_a_lone_slice_in_any_plane(command, steps, first, extension):
    origin = np.array([5, -6, 7])
    nrrd.write("in.nrrd", FIGURE.T, {"space": "LPS", "space directions": steps, "space origin": origin})
    flat = nibabel.Nifti1Image(FIGURE.T, None)
    flat.header["sform_code"] = 1
    for key, row in zip("xyz", (np.array([*steps, [0, 0, 0], origin]) * [-1, -1, 1]).T, strict=True):
        flat.header[f"srow_{key}"] = row
    Path("in.nii").write_bytes(flat.to_bytes())
    if first == extension:
        extension = "nrrd"
    command.run(f"in.{first}", "-f", 4, "-o", f"out.{extension}")
    small = SimpleITK.ReadImage(f"out.{extension}")
    turn = np.reshape(small.GetDirection(), (3, 3))
    assert np.allclose(turn @ turn.T, np.eye(3), atol=1e-5)
    assert np.allclose(small.TransformIndexToPhysicalPoint((1, 2, 0)), origin + np.dot([5.5, 9.5], steps), atol=1e-4)


def test_each_coordinate_of_a_nrrd_has_its_unit(command):
    place = {"space": "LPS", "space directions": np.eye(3), "space units": ["um", "um", "mm"]}
    nrrd.write("in.nrrd", STACK.T, place)
    command.run("in.nrrd", *VOLUME, "-o", "out.mha")
    assert np.allclose(SimpleITK.ReadImage("out.mha").GetSpacing(), (0.002, 0.002, 2))


def test_the_stage_follows_the_cells(command):
    heights = np.repeat(10 + 0.5 * np.arange(6), 2).tolist()
    planes = {"PositionX": [30.0, 31.0] * 6, "PositionZ": heights, "PositionXUnit": ["mm"] * 12}
    about = {"axes": "ZCYX", "PhysicalSizeX": 1, "PhysicalSizeY": 1, "PhysicalSizeZ": 0.5, "Plane": planes}
    tifffile.imwrite("in.ome.tif", np.stack([STACK] * 2, 1), metadata=about)
    command.run("in.ome.tif", "--labels", "-f", "2x2x4", "-o", "out.ome.tif")
    keys = "TheC", "TheZ", "PositionX", "PositionZ"
    found = [[plane[key] for key in keys] for plane in ome_pixels("out.ome.tif")["Plane"]]
    assert found == [[0, 0, 30, 10.75], [0, 1, 30, 12.75], [1, 0, 31, 10.75], [1, 1, 31, 12.75]]

    # The height has no unit, so only x is known as a length.
    assert "position of the stage" in command.run("in.ome.tif", *VOLUME, "-o", "out.nii")
    assert np.isclose(nibabel.load("out.nii").affine[0, 3], -30.0005, rtol=1e-6)


def test_imagejs_origin_in_another_format(command):
    calibration = {"axes": "ZYX", "unit": "mm", "xorigin": 10, "zorigin": -2, "spacing": 3}
    tifffile.imwrite("in.tif", STACK, imagej=True, resolution=(2, 2), metadata=calibration)
    assert "origin" not in command.run("in.tif", *VOLUME, "-o", "out.nrrd")
    assert np.allclose(SimpleITK.ReadImage("out.nrrd").GetOrigin(), (-4.75, 0.25, 7.5))
    assert "origin" in command.run("in.tif", *VOLUME, "-o", "out.npy")


@pytest.mark.parametrize("extension", WORLDS)
@pytest.mark.parametrize("shift", [0, 4])
def test_forms_that_differ_are_named(command, shift, extension):
    affine = nibabel.affines.from_matvec(nibabel.eulerangles.euler2mat(3.14, 0.2) * 0.8, [90, 120, -70])
    image = nibabel.Nifti1Image(STACK.T, affine)
    image.set_qform(affine + np.eye(4, k=3) * shift, 1, update_affine=False)
    image.to_filename("in.nii")
    said = command.run("in.nii", "-f", 2, "-o", f"out.{extension}")
    assert ("qform and sform differ" in said) == bool(shift)
    assert ("the sform is taken" in said) == (bool(shift) and extension != "nii")


@pytest.mark.parametrize(
    "transform",
    [Affine(2, 0, 50, 0, -3, 90), Affine(2, 0, 50, 0, 3, 90), Affine.rotation(70) * Affine.scale(2, -3)],
    ids=["south", "north", "turned"],
)
@pytest.mark.parametrize("place", ["tags", "aux.xml", "world file"])
@pytest.mark.parametrize("flags", [[], ["--labels"]])
def test_a_spacing_for_any_raster(command, transform, place, flags):
    name = "in.tif" if place == "tags" else "in.png"
    settings = {} if place == "tags" else {"driver": "PNG", "worldfile": place == "world file"}
    save_raster(name, FIGURE, transform=transform, **settings)
    if place == "world file":
        Path("in.png.aux.xml").unlink()
    command.run(name, "--spacing", 6, "-o", f"small_{name}", *flags)
    with rasterio.open(f"small_{name}") as small:
        assert small.transform.almost_equals(transform * Affine.scale(3, 2))


@pytest.mark.parametrize("extension", WORLDS)
def test_axes_that_have_only_their_least_ends(command, extension):
    nrrd.write("in.nrrd", STACK.T, {"axis mins": [5, 6, 7]})
    command.run("in.nrrd", *VOLUME, "-o", f"out.{extension}")
    assert SimpleITK.ReadImage(f"out.{extension}").GetOrigin() == (6, 7, 8)


@pytest.mark.parametrize("step", [1, -1])
def test_a_stage_that_went_down_gives_no_origin_along_z(command, step):
    stage = {"PositionZ": [10.0 + step * z for z in range(6)], "PositionZUnit": ["mm"] * 6}
    sizes = {f"PhysicalSize{letter}": 1000 for letter in "XYZ"}
    tifffile.imwrite("in.ome.tif", STACK, metadata={"axes": "ZYX", "Plane": stage} | sizes)
    said = command.run("in.ome.tif", *VOLUME, "-o", "out.nrrd")
    height = SimpleITK.ReadImage("out.nrrd").GetOrigin()[2]
    assert (height, "stage" in said) == ((10.5, False) if step > 0 else (0.5, True))
