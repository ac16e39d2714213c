"""A mask to save with other programs, and the test of what comes back."""

import numpy as np
import rasterio
from scipy import ndimage

ROWS, COLUMNS = np.indices((48, 72))
# A frame with a square inside it, and a bar apart. The last 8 columns are empty.
FIGURE = np.zeros((48, 72), np.uint8)
FIGURE[5:41, 6:43] = 1
FIGURE[7:39, 8:41] = 0
FIGURE[18:27, 20:29] = 1
FIGURE[10:38, 52:54] = 1
SURVEYED = COLUMNS < 64
TRANSFORM = rasterio.Affine(2, 0, 300_000, 0, -2, 5_200_000)


def counts(mask):
    """Components and holes."""
    return ndimage.label(mask, np.ones((3, 3)))[1], ndimage.label(np.pad(mask, 1) == 0)[1] - 1


def assert_figure(small):
    """`small` is true where the figure is, at a quarter of the size."""
    assert small.shape == (12, 18)
    assert counts(small) == (3, 1)
    assert small[5, 6]
    assert not small[:, 16:].any()


def planes(*sides):
    """A stack of masks that all differ, each the figure with one more row of its bar cut off."""
    stack = np.tile(FIGURE, (int(np.prod(sides)), 1, 1))
    for number, plane in enumerate(stack):
        plane[10 : 10 + number % 24, 52:54] = 0
    return stack.reshape(*sides, *FIGURE.shape)


def save_raster(path, data, driver="GTiff", palette=None, valid=None, **settings):
    bands = data if data.ndim == 3 else data[None]
    count, height, width = bands.shape
    settings = {"crs": "EPSG:25832", "transform": TRANSFORM} | settings
    with rasterio.open(path, "w", driver, width, height, count, dtype=data.dtype, **settings) as raster:
        if palette:
            raster.write_colormap(1, palette)
        raster.write(bands)
        if valid is not None:
            raster.write_mask(valid)
