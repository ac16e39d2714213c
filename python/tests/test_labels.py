"""Label images and volumes."""

import pickle

import dask.array
import numpy as np
import pytest

import toposhrink


@pytest.fixture
def cells(mask):
    """The ring is 1, its island 2, and the bar 3 above and 4 below."""
    ids = mask.astype(np.uint8)
    ids[17:22, 18:27] = 2
    ids[10:26, 61] = 3
    ids[26:43, 61] = 4
    return ids


@pytest.fixture
def loop():
    drawn = np.zeros((12, 16, 20), bool)
    drawn[5, 2:13, 3:16] = True
    drawn[5, 3:12, 4:15] = False
    return drawn


@pytest.mark.parametrize("dtype", ["u1", "i2", ">u4", "u8", "f2", "f4", "f8"])
def test_ids_and_dtype_are_kept(cells, dtype):
    small = toposhrink.downsample(cells.astype(dtype), 4, labels=True)
    assert (small.dtype, small.shape) == (np.dtype(dtype), (12, 20))
    assert np.array_equal(small, toposhrink.downsample(cells, 4, labels=True))
    assert toposhrink.check(cells, small, labels=True)
    assert set(np.unique(small)) == {0, 1, 2, 3, 4}


def test_ids_of_any_size(cells):
    ids = np.array([0, -1, 2**62 + 1, 2**62, -(2**63)])
    assert np.array_equal(
        toposhrink.downsample(ids[cells], 4, labels=True) != 0, toposhrink.downsample(cells, 4, labels=True) != 0
    )
    assert set(np.unique(toposhrink.downsample(ids[cells], 4, labels=True))) == set(ids)


def test_backgrounds_and_nan(cells):
    assert 3 not in toposhrink.downsample(cells, 4, labels=True, background=(0, 3))
    assert toposhrink.solve(cells, 2, labels=True, background=()).labels == 5
    holed = cells.astype(float)
    holed[:, 72:] = np.nan
    assert np.isnan(toposhrink.downsample(holed, 4, labels=True)).sum(0).tolist() == [0] * 18 + [12] * 2


def test_a_result_and_a_comparison(cells):
    result = toposhrink.solve(cells, 4, labels=True)
    assert (result.labels, result.components, result.holes, result.contacts, result.tunnels) == (4, 4, 1, 1, None)
    assert result.iou <= result.bound
    numbers = toposhrink.label(cells, labels=True)
    assert dict(zip(numbers.flat, cells.flat, strict=True)) == dict(
        zip(result.regions.flat, result.mask.flat, strict=True)
    )
    assert result.preview().startswith(b"\x89PNG")
    assert np.array_equal(pickle.loads(pickle.dumps(result)).mask, result.mask)

    found = toposhrink.check(cells, toposhrink.downsample(cells, 4, labels=True, method="mode"), labels=True)
    assert not found
    assert (3, 4) in found.changed_pairs
    assert "label 3 vanished near (10, 61)" in found.differences


def test_batches_pyramids_and_dask(cells):
    batch = np.array([cells, cells[::-1] * 2, cells * 0])
    small = toposhrink.downsample(batch, 4, labels=True)
    assert np.array_equal(small[1], toposhrink.downsample(batch[1], 4, labels=True))
    assert np.array_equal(toposhrink.pyramid(batch, [2, 4], labels=True)[1], small)
    lazy = toposhrink.downsample(dask.array.from_array(batch, (1, 20, 30)), 4, labels=True)
    assert lazy.shape == small.shape
    assert np.array_equal(lazy.compute(), small)


def test_volumes(loop):
    assert toposhrink.betti(loop, volume=True) == (1, 1, 0)
    small = toposhrink.downsample(loop, (4, 2, 1))
    assert (small.shape, small.dtype) == ((3, 8, 20), loop.dtype)
    assert toposhrink.check(loop, small, volume=True).tunnels == (1, 1)
    assert toposhrink.solve(loop * 7, shape=(3, 5, 6), connectivity=6).mask.max() == 7
    assert toposhrink.downsample(loop, 2).shape == (12, 8, 10)

    series = np.array([loop, loop[::-1]]) * np.int16(300)
    eager = toposhrink.downsample(series, 2, labels=True, volume=True)
    lazy = toposhrink.downsample(dask.array.from_array(series, 5), 2, labels=True, volume=True)
    assert eager.shape == lazy.shape == (2, 6, 8, 10)
    assert np.array_equal(lazy.compute(), eager)


def test_no_room(dots):
    ids = dots * np.arange(dots.size).reshape(dots.shape)
    with pytest.raises(toposhrink.InfeasibleError, match=r"24x40 cells.*allow_loss"):
        toposhrink.downsample(ids, 2, labels=True)
    result = toposhrink.solve(ids, 4, labels=True, allow_loss=True)
    assert result.status == "lossy"
    assert set(ids[ids > 0]) - set(np.unique(result.mask)) <= set(result.changed_labels)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"labels": True, "encoding": "tree"}, "encoding does not apply"),
        ({"labels": True, "threshold": 1}, "threshold does not apply"),
        ({"background": 3}, "labels=True"),
        ({"volume": True}, "three axes"),
        ({"labels": True, "connectivity": 26}, "connectivity"),
        ({"labels": True, "method": "sat"}, "method"),
    ],
)
def test_refusals(cells, options, cause):
    with pytest.raises(ValueError, match=cause):
        toposhrink.downsample(cells, 2, **options)


def test_a_probability_map_is_refused(cells):
    with pytest.raises(ValueError, match="probability map"):
        toposhrink.downsample(cells / 3, 2, labels=True)


def test_ids_that_look_like_a_photograph_are_read_on_trust():
    layers = np.arange(64 * 64).reshape(64, 64) % 64 + 1
    with pytest.raises(ValueError, match="trust_labels"):
        toposhrink.downsample(layers, (2, 1), labels=True)
    assert np.array_equal(toposhrink.downsample(layers, (2, 1), labels=True, trust_labels=True), layers[::2])
    assert toposhrink.check(layers, layers[::2], labels=True, trust_labels=True)
    with pytest.raises(ValueError, match="is for labels=True"):
        toposhrink.downsample(layers, 2, trust_labels=True)


def test_a_contact_that_moves_between_regions_of_a_label_is_found():
    before, after = np.array([[[1, 1, 2, 2, 0, 1, 1]], [[1, 1, 0, 2, 2, 1, 1]]])
    found = toposhrink.check(before, after, labels=True)
    assert (found.same_tree, found.certain, found.changed_pairs) == (False, True, [(1, 2)])
    assert toposhrink.solve(before, 1, labels=True).certain
