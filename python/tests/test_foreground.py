"""What counts as foreground, and the values that come back."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import toposhrink


@pytest.fixture
def small(mask):
    return toposhrink.downsample(mask, 4)


@pytest.fixture
def labels(mask):
    return mask * np.where(np.arange(80) < 50, 1, 2).astype(np.uint8)


def test_label_ids_are_merged(labels, small):
    with pytest.warns(toposhrink.MergedIdsWarning):
        result = toposhrink.solve(labels, 4)
    assert_array_equal(result.mask, 255 * small)
    assert "2 label ids merged" in result.reading


@pytest.mark.parametrize("values", [2, 2.0, np.uint8(2), [2, 9], {2}, range(2, 4), np.array([2]), np.array(2)])
def test_named_values_are_the_foreground(labels, values):
    assert_array_equal(toposhrink.downsample(labels, 4, foreground=values), 255 * toposhrink.downsample(labels == 2, 4))


def test_an_absent_value_gives_an_empty_mask_and_says_so(labels):
    result = toposhrink.solve(labels, 4, foreground=9)
    assert not result.mask.any()
    assert "no pixel is 9" in result.reading


def test_probabilities_need_a_threshold(mask, small):
    soft = (mask + np.random.default_rng(0).uniform(0.01, 0.99, mask.shape)) / 2
    with pytest.raises(ValueError, match=r"ambiguous.*3840 values.*`foreground` or `threshold`"):
        toposhrink.downsample(soft, 4)
    assert_array_equal(toposhrink.downsample(soft, 4, threshold=0.5), small.astype(float), strict=True)


@pytest.mark.parametrize("dtype", ["f2", "f4", "f8"])
def test_floats_are_named_as_they_were_written(labels, dtype):
    tenths = np.array([0, 0.3, 0.7], dtype)[labels]
    bar = toposhrink.downsample(labels == 2, 4)
    assert_array_equal(toposhrink.downsample(tenths, 4, foreground=[0.7]), bar)
    assert_array_equal(toposhrink.downsample(tenths, 4, threshold=0.3), bar)


def test_inverting_keeps_the_polarity(mask, small):
    assert_array_equal(toposhrink.downsample(~mask, 4, invert=True), ~small)


def test_one_decision_covers_a_batch(mask, small):
    batch = np.stack([mask + 1, np.ones(mask.shape, int)])
    assert_array_equal(toposhrink.downsample(batch, 4), [small + 1, np.ones(small.shape)])
    assert toposhrink.betti(batch) == [(3, 1), (0, 0)]


@pytest.mark.parametrize("options", [{}, {"threshold": 0.5}])
@pytest.mark.parametrize("dtype", ["f2", "f4", "g"])
def test_nan_is_refused(mask, dtype, options):
    holed = mask.astype(dtype)
    holed[-1, -1] = np.nan
    with pytest.raises(ValueError, match=r"NaN.*`foreground`"):
        toposhrink.downsample(holed, 4, **options)


def test_nan_is_background_once_the_foreground_is_named(mask, small):
    assert_array_equal(toposhrink.downsample(np.where(mask, 1, np.nan), 4, foreground=1) == 1, small)


def test_classes_without_a_zero_are_refused(labels):
    with pytest.raises(ValueError, match="several classes and none is zero"):
        toposhrink.downsample(labels + 1, 4)


def test_advice_names_no_flags():
    occupancy = np.array([0, 205, 254], np.uint8).repeat(10) * np.ones((10, 1), np.uint8)
    with pytest.raises(ValueError, match="ROS map") as caught:
        toposhrink.downsample(occupancy, 2)
    assert "--" not in str(caught.value)
