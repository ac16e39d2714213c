"""Every way in which GDAL, tifffile, Pillow and NumPy store samples is read as they read it."""

import gzip
import itertools
from pathlib import Path

import nibabel
import numpy as np
import pytest
import rasterio
import tifffile
from drawing import FIGURE, assert_figure, counts, planes, save_raster
from PIL import Image


def assert_copied(command, expected):
    command.run("in.tif", "-f", 1, "-o", "out.tif")
    copy = tifffile.imread("out.tif")
    assert copy.shape == expected.shape
    assert (copy == expected).all()


@pytest.mark.parametrize("compression", [None, "lzw", "deflate", "zstd", "packbits"])
@pytest.mark.parametrize("dtype", ["u1", ">u2", "<i4", ">f4", "<f8"])
def test_compressions_predictors_and_tiles(command, compression, dtype):
    data = (planes(5) * 77).astype(dtype)
    for tile, planar, is_big in itertools.product([None, (16, 32)], ["contig", "separate"], [False, True]):
        stored = data if planar == "separate" else np.moveaxis(data, 0, -1)
        settings = {"tile": tile, "planarconfig": planar, "bigtiff": is_big, "photometric": "minisblack"}
        tifffile.imwrite("in.tif", stored, compression=compression, predictor=bool(compression), **settings)
        assert_copied(command, stored)


@pytest.mark.parametrize("bits", [1, 2, 3, 7, 10, 12, 14])
@pytest.mark.parametrize("count", [1, 2])
def test_samples_of_any_depth(command, bits, count):
    data = planes(count).astype("u1" if bits < 8 else "u2") * (2**bits - 1)
    for tiled in False, True:
        save_raster("in.tif", data, nbits=bits, tiled=tiled, blockxsize=16, blockysize=16)
        command.run("in.tif", "-f", 1, "-o", "out.tif")
        with rasterio.open("out.tif") as raster:
            assert (raster.read() == data).all()


def test_large_lzw_tiles(command):
    data = np.kron(FIGURE, np.ones((23, 9), np.uint8))
    save_raster("in.tif", data, compress="lzw", tiled=True)
    assert_copied(command, data)


@pytest.mark.parametrize("settings", [{}, {"photometric": "ycbcr"}, {"tiled": True}])
def test_jpeg_chunks(command, settings):
    data = np.kron(FIGURE, np.full((3, 4, 4), 255, np.uint8))
    save_raster("in.tif", data, compress="jpeg", jpeg_quality=95, **settings)
    command.run("in.tif", "-f", 16, "-o", "out.tif")
    assert_figure(tifffile.imread("out.tif") > 0)


@pytest.mark.parametrize("compression", ["raw", "packbits"])
def test_a_predictor_that_was_never_applied(command, compression):
    Image.fromarray(FIGURE * 200).save("in.tif", compression=compression, tiffinfo={317: 2})
    assert_copied(command, FIGURE * 200)


def test_a_fourth_sample_that_is_not_alpha(command):
    data = np.dstack([FIGURE * 255] * 3 + [0 * FIGURE])
    tifffile.imwrite("in.tif", data, photometric="rgb", extrasamples=["unspecified"])
    assert "samples that follow" in command.run("in.tif", "-f", 4, "-o", "out.tif")
    assert_figure(tifffile.imread("out.tif")[..., 0] == 255)


@pytest.mark.parametrize("extension", ["png", "tif", "pgm", "bmp", "gif"])
def test_bools_of_any_byte(command, extension):
    np.save("in.npy", (FIGURE * 255).view(bool))
    command.run("in.npy", "-f", 4, "-o", f"out.{extension}")
    assert_figure(np.array(Image.open(f"out.{extension}").convert("L")) > 0)


def test_gzip_with_padding(command):
    Path("in.nii.gz").write_bytes(gzip.compress(nibabel.Nifti1Image(FIGURE, np.eye(4)).to_bytes()) + b"\0" * 99)
    command.run("in.nii.gz", "-f", 4, "-o", "out.nii.gz")
    assert_figure(nibabel.load("out.nii.gz").get_fdata() == 1)


@pytest.mark.parametrize("save", [np.savez, np.savez_compressed])
def test_an_archive_of_one_array(command, save):
    save("in.npz", roofs=FIGURE)
    command.run("in.npz", "-f", 4, "-o", "out.npz")
    assert_figure(np.load("out.npz")["roofs"] == 1)


def test_a_faint_speck_far_from_any_edge_is_an_object(command):
    data = FIGURE * 40
    data[44, 68] = 2
    Image.fromarray(data).save("in.png")
    command.run("in.png", "-f", 4, "-o", "out.png")
    assert counts(np.array(Image.open("out.png"))) == (4, 1)


def test_rounding_errors(command):
    np.save("in.npy", FIGURE + np.random.default_rng(3).uniform(-1e-12, 1e-12, FIGURE.shape))
    command.run("in.npy", "-f", 4, "-o", "out.npy")
    assert_figure(np.load("out.npy") == 1)


def test_labels_that_nibabel_has_scaled(command):
    labels = FIGURE * 3.0
    labels[:, 66:] = 11
    nibabel.Nifti1Image(labels, np.eye(4), dtype="i2").to_filename("in.nii")
    assert 3 not in nibabel.load("in.nii").get_fdata()
    command.run("in.nii", "-f", 4, "-o", "out.nii", "--foreground", 3)
    assert_figure(nibabel.load("out.nii").get_fdata() > 0)


def test_a_batch_in_one_pair_of_values(command):
    Path("in").mkdir()
    for number, data in enumerate([FIGURE * 5, FIGURE * 5 + np.flip(FIGURE, 1), np.full_like(FIGURE, 5)]):
        Image.fromarray(data).save(f"in/{number}.png")
    command.run("in", "-f", 4, "-o", "out", "--foreground", "5,6", "--values", "10,20")
    assert [set(np.unique(Image.open(f"out/{number}.png"))) for number in range(3)] == [{10, 20}, {10, 20}, {20}]
