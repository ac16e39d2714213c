"""Any array goes in, and comes out in its own dtype and values."""

import numpy as np
import pytest
from PIL import Image

import toposhrink

DTYPES = ["?", "u1", "u2", "u4", "u8", "i1", "i2", "i4", "i8", "f2", "f4", "f8", "g", "q", ">u2", ">i8", ">f2", ">f8"]


def assert_same(got, expected):
    np.testing.assert_array_equal(got, expected, strict=True)


def test_the_topology_survives_where_plain_resizing_breaks_it(mask, tree):
    assert tree(toposhrink.downsample(mask, factor=4)) == tree(mask) != tree(mask[::4, ::4])


def test_an_enlarged_image_shrinks_back_to_itself(mask):
    assert_same(toposhrink.downsample(mask.repeat(3, 0).repeat(5, 1), (3, 5)), mask)


@pytest.mark.parametrize(
    ("scale", "shape"),
    [
        ({"factor": 5}, (10, 16)),
        ({"factor": np.int64(4)}, (12, 20)),
        ({"factor": (2, 4)}, (24, 20)),
        ({"factor": np.array([4, 2])}, (12, 40)),
        ({"shape": (13, 31)}, (13, 31)),
        ({"shape": [48, 80]}, (48, 80)),
    ],
)
def test_pairs_are_rows_then_columns(mask, tree, scale, shape):
    small = toposhrink.downsample(mask, **scale)
    assert (small.shape, tree(small)) == (shape, tree(mask))


@pytest.mark.parametrize("dtype", DTYPES)
def test_the_dtype_is_kept(mask, dtype):
    assert_same(toposhrink.downsample(mask.astype(dtype), 4), toposhrink.downsample(mask, 4).astype(dtype))


@pytest.mark.parametrize(
    ("dtype", "values"),
    [("u1", [0, 255]), ("i1", [-128, -1]), ("f4", [0.1, 0.7]), ("f8", [-np.inf, 3]), ("u8", [2**64 - 2, 2**64 - 1])],
)
def test_the_two_values_are_kept(mask, dtype, values):
    values = np.array(values, dtype)
    assert_same(toposhrink.downsample(values[1 * mask], 4), values[1 * toposhrink.downsample(mask, 4)])


def read_only(array):
    array.flags.writeable = False
    return array


def unaligned(array):
    return np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)


LAYOUTS = {
    "fortran": np.asfortranarray,
    "reversed": lambda array: array[::-1, ::-1].copy()[::-1, ::-1],
    "strided": lambda array: array.repeat(2, 0).repeat(3, 1)[::2, ::3],
    "read-only": read_only,
    "unaligned": unaligned,
    "masked array": np.ma.array,
    "memoryview": memoryview,
    "pillow": Image.fromarray,
}


@pytest.mark.parametrize("dtype", ["?", "f4"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_layout_does_not_matter(mask, layout, dtype):
    given = LAYOUTS[layout](mask.astype(dtype))
    small = toposhrink.downsample(given, 4)
    assert_same(small, toposhrink.downsample(mask, 4).astype(dtype))
    assert type(small) is np.ndarray
    assert small.flags.writeable
    assert np.array_equal(given, mask)


def test_lists_and_broadcasts_are_arrays(mask):
    small = toposhrink.downsample(mask, 4)
    assert_same(toposhrink.downsample(mask.tolist(), 4), small)
    assert_same(toposhrink.downsample(np.broadcast_to(mask, (2, 48, 80)), 4), np.stack([small, small]))


def test_any_byte_but_zero_is_true(mask):
    odd = (mask * np.arange(1, 81, dtype=np.uint8)).view(bool)
    assert_same(toposhrink.downsample(odd, 4).view(np.uint8), toposhrink.downsample(mask, 4).view(np.uint8))


@pytest.mark.parametrize("value", [0, 1, 7])
def test_one_value_stays(value):
    assert_same(toposhrink.downsample(np.full((9, 5), value), 4), np.full((3, 2), value))


@pytest.mark.parametrize("threads", [None, 1, 2, 50])
def test_a_batch_is_its_images(masks, threads):
    alone = [[toposhrink.downsample(image, 4) for image in row] for row in masks]
    assert_same(toposhrink.downsample(masks, 4, threads=threads), np.array(alone))


def test_each_level_of_a_pyramid_comes_from_the_original(masks):
    factors = [2, (2, 4), 4]
    for level, factor in zip(toposhrink.pyramid(masks, iter(factors), border="keep"), factors, strict=True):
        assert_same(level, toposhrink.downsample(masks, factor, border="keep"))
