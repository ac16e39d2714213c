"""Missing data is never foreground, and GDAL still finds it in the output."""

import numpy as np
import pytest
import rasterio
from drawing import FIGURE, SURVEYED, assert_figure, counts, save_raster


def read_small(command, *flags):
    command.run("in.tif", "-f", 4, "-o", "out.tif", *flags)
    with rasterio.open("out.tif") as raster:
        return raster.read(1, masked=True)


def assert_last_columns_missing(band):
    assert np.ma.getmaskarray(band)[:, 16:].all()
    assert not np.ma.getmaskarray(band)[:, :16].any()


@pytest.mark.parametrize(
    ("dtype", "no_data"),
    [("u1", 255), ("u1", 2), ("i2", -9999), ("u2", 65535), ("f4", np.nan), ("f4", -3.4028235e38), ("f8", 0.1)],
)
@pytest.mark.parametrize("flags", [[], ["--threshold", 0.5], ["--foreground", 1]])
def test_a_no_data_value(command, dtype, no_data, flags):
    save_raster("in.tif", np.where(SURVEYED, FIGURE.astype(float), no_data).astype(dtype), nodata=no_data)
    band = read_small(command, *flags)
    assert_last_columns_missing(band)
    assert_figure(band.filled(0) == 1)


def test_inverting_leaves_missing_data_out(command):
    save_raster("in.tif", np.where(SURVEYED, 1 - FIGURE, 9).astype("u1"), nodata=9)
    band = read_small(command, "--invert")
    assert_last_columns_missing(band)
    assert_figure(band.filled(1) == 0)


def test_a_palette_index(command):
    palette = {0: (0, 0, 0), 1: (0, 90, 0), 7: (255, 255, 255)}
    save_raster("in.tif", np.where(SURVEYED, FIGURE, 7).astype("u1"), palette=palette, nodata=7)
    band = read_small(command)
    assert_last_columns_missing(band)
    assert_figure(band.filled(0) == 1)


def test_objects_on_nothing_but_missing_data(command):
    save_raster("in.tif", np.where(FIGURE, 1, -1).astype("i2"), nodata=-1)
    assert_figure(~np.ma.getmaskarray(read_small(command)))


@pytest.mark.parametrize("is_internal", [True, False])
def test_a_validity_mask(command, is_internal):
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=is_internal):
        save_raster("in.tif", FIGURE | ~SURVEYED, valid=SURVEYED)
    band = read_small(command)
    assert_last_columns_missing(band)
    assert_figure(band.filled(0) == 1)


def test_tiles_that_are_left_out(command):
    tiles = {"tiled": True, "blockxsize": 16, "blockysize": 16, "sparse_ok": True}
    save_raster("in.tif", np.where(SURVEYED, FIGURE, 200).astype("u1"), nodata=200, **tiles)
    band = read_small(command)
    assert_last_columns_missing(band)
    assert_figure(band.filled(0) == 1)


def test_a_value_to_write_that_is_taken(command):
    save_raster("in.tif", np.where(SURVEYED, FIGURE, 255).astype("u1"), nodata=255)
    band = read_small(command, "--values", "0,255")
    assert_last_columns_missing(band)
    assert_figure(band.filled(0) == 255)


def test_no_data_in_a_sidecar(command):
    save_raster("in.bmp", np.where(SURVEYED, FIGURE, 77).astype("u1"), driver="BMP", nodata=77)
    command.run("in.bmp", "-f", 4, "-o", "out.bmp")
    with rasterio.open("out.bmp") as raster:
        band = raster.read(1, masked=True)
    assert_last_columns_missing(band)
    assert_figure(band.filled(0) == 1)


def test_a_format_that_cannot_mark_it_says_so(command):
    save_raster("in.tif", np.where(SURVEYED, FIGURE, 255).astype("u1"), nodata=255)
    assert "missing data is written as background" in command.run("in.tif", "-f", 4, "-o", "out.npy")
    assert counts(np.load("out.npy")) == (3, 1)


def test_a_pngs_no_data_key(command):
    data = np.where(SURVEYED, FIGURE, 255).astype("u1")
    save_raster("in.png", data, "PNG", nodata=255, crs=None, transform=rasterio.Affine.identity())
    command.run("in.png", "-f", 4, "-o", "out.png", "--threshold", 0.5)
    with rasterio.open("out.png") as raster:
        band = raster.read(1, masked=True)
    assert_last_columns_missing(band)
    assert_figure(band.filled(0) == 1)
