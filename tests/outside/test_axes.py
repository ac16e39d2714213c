"""No plane is lost, and each axis keeps its place and its name."""

import nibabel
import numpy as np
import pytest
import rasterio
import tifffile
from drawing import FIGURE, assert_figure, planes, save_raster


@pytest.mark.parametrize("count", [2, 3, 4, 5])
@pytest.mark.parametrize("interleave", ["pixel", "band"])
def test_bands(command, count, interleave):
    save_raster("in.tif", planes(count), interleave=interleave)
    with rasterio.open("in.tif", "r+") as raster:
        raster.set_band_description(2, "water")
    command.run("in.tif", "-f", "1,4", "-o", "out.tif")
    with rasterio.open("out.72x48.tif") as copy, rasterio.open("out.18x12.tif") as small:
        assert np.array_equal(copy.read(), planes(count))
        assert (small.count, small.descriptions[1]) == (count, "water")
        for band in small.read():
            assert_figure(band == 1)


def test_masks_that_are_tagged_as_inks(command):
    tifffile.imwrite("in.tif", planes(4), photometric="separated", planarconfig="separate")
    command.run("in.tif", "-f", 1, "-o", "out.tif")
    assert np.array_equal(tifffile.imread("out.tif"), planes(4))


STACKS = {
    "three": ((3,), {}),
    "four": ((4,), {}),
    "pairs of four": ((2, 4), {}),
    "sides of one": ((1, 5, 1), {}),
    "named": ((2, 5), {"metadata": {"axes": "TCYX"}}),
    "one directory": ((2, 5), {"truncate": True}),
    "volumetric": ((5,), {"volumetric": True}),
    "volumetric tiles": ((2, 5), {"volumetric": True, "tile": (2, 16, 16), "compression": "deflate"}),
    "ImageJ": ((2, 5, 2), {"imagej": True}),
    "ImageJ in one directory": ((2, 5, 2), {"imagej": True, "truncate": True}),
    "OME": ((2, 3, 5), {"ome": True, "metadata": {"axes": "CTZYX"}}),
    "OME with samples": ((2, 3), {"ome": True, "photometric": "rgb", "planarconfig": "separate"}),
}


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("name", STACKS)
def test_stacks(command, name):
    sides, settings = STACKS[name]
    tifffile.imwrite("in.tif", planes(*sides), **settings)
    command.run("in.tif", "-f", "1,4", "-o", "out.tif", "--regions", "regions")
    with tifffile.TiffFile("in.tif") as original:
        series = original.series[0]
        assert np.array_equal(tifffile.imread("out.72x48.tif"), series.asarray())
        for path in "out.18x12.tif", "regions/in.18x12.regions.tif":
            with tifffile.TiffFile(path) as small:
                assert (small.series[0].axes, small.series[0].kind) == (series.axes, series.kind)
                assert small.asarray().shape == (*series.shape[:-2], 12, 18)


def test_an_array_keeps_its_axes_as_a_tiff(command):
    np.save("in.npy", planes(2, 5))
    command.run("in.npy", "-f", 1, "-o", "out.tif")
    assert np.array_equal(tifffile.imread("out.tif"), planes(2, 5))


@pytest.mark.parametrize(
    ("extension", "save", "load"), [("npy", np.save, np.load), ("tif", tifffile.imwrite, tifffile.imread)]
)
def test_masks_along_the_last_axis(command, extension, save, load):
    save(f"in.{extension}", np.moveaxis(planes(6), 0, -1))
    assert "--axes yxn" in command.run(f"in.{extension}", "-f", 1, "-o", f"out.{extension}")
    command.run(f"in.{extension}", "-f", 4, "-o", f"out.{extension}", "--axes", "yxn")
    small = load(f"out.{extension}")
    assert small.shape == (12, 18, 6)
    assert_figure(small[..., 5] == 1)


def test_slices_along_the_first_axis_of_a_volume(command):
    nibabel.Nifti1Image(np.stack([FIGURE] * 3), np.diag([4, 0.25, 0.75, 1])).to_filename("in.nii")
    command.run("in.nii", "-f", 4, "-o", "out.nii", "--axes", "nyx")
    small = nibabel.load("out.nii")
    assert_figure(small.get_fdata()[2] == 1)
    assert np.allclose(small.affine[:3], [[4, 0, 0, 0], [0, 1, 0, 0.375], [0, 0, 3, 1.125]])
