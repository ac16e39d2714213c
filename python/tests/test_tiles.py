"""Tiles keep the guarantee across their seams, and the result depends on nothing but the tile."""

import itertools
import pickle

import dask.array as da
import numpy as np
import pytest
from distributed import Client
from numpy.testing import assert_array_equal
from scipy import ndimage

import toposhrink

TILE = 24


def tangle(seed, axes):
    """Rings, threads and touching blocks, most of them on the seams and the corners of some stage's boxes."""
    rng = np.random.default_rng(seed)
    shape = rng.integers(50, 62 if axes == 3 else 110, axes)
    image = np.zeros(shape, np.int32)
    places = np.indices(shape)
    for _ in range(5 if axes == 3 else 7):
        centre = rng.choice([6, 8, 12, 16, 18, 24, 24, 24, 48], axes) + rng.integers(-1, 3, axes)
        offsets = np.moveaxis(places, 0, -1) - centre
        normal = rng.normal(size=axes) * (rng.random(axes) < 0.7) + 1e-3
        along = offsets @ (normal / np.linalg.norm(normal))
        radius = np.linalg.norm(offsets, axis=-1)
        ring = (abs(radius - rng.integers(5, 15)) < 0.9) & ((abs(along) < 0.9) | (axes == 2) | (rng.random() < 0.3))
        thread = (radius**2 - along**2 < 0.8) & (radius < 25)
        block = (abs(offsets) < rng.integers(2, 9, axes)).all(-1)
        first, second = rng.integers(1, 6, 2)
        drawn = [ring, thread, block][rng.integers(3)]
        image[drawn] = np.where(along[drawn] > 0, first, second) if drawn is block else first
    return image


def tiled(image, factor=2, chunks=17, **options):
    options = {"labels": True, "volume": image.ndim == 3, "tile": TILE} | options
    return toposhrink.downsample(da.from_array(image, chunks), factor, **options)


def now(lazy):
    return lazy.compute(scheduler="synchronous")


def iou(image, small):
    large = np.kron(small, np.ones((2,) * image.ndim, small.dtype))[tuple(map(slice, image.shape))]
    return ((image == large) & (image != 0)).sum() / ((image != 0) | (large != 0)).sum()


@pytest.mark.parametrize("axes", [2, 3])
@pytest.mark.parametrize(("border", "connectivity"), list(itertools.product(["background", "keep"], [8, 4])))
def test_rings_threads_and_contacts_survive_the_seams(axes, border, connectivity):
    rules = {"labels": True, "volume": axes == 3, "border": border, "connectivity": connectivity}
    seeds = range(24 if axes == 2 else 6)
    kept = pooled = 0
    for seed in seeds:
        image = tangle(seed, axes)
        try:
            small = now(tiled(image, 2 if seed % 3 else (1, 3, 2)[-axes:], **rules))
        except toposhrink.UndecidedError:
            continue
        found = toposhrink.check(image, small, **rules)
        assert found, (seed, found.differences)
        kept += 1
        pooled += bool(toposhrink.check(image, toposhrink.solve(image, 2, method="mode", **rules).mask, **rules))
    assert kept >= 0.8 * len(seeds)
    assert pooled < kept / 2


def test_it_overlaps_as_the_whole_does():
    field = ndimage.gaussian_filter(np.random.default_rng(1).normal(size=(70, 60, 80)), 3)
    image = ndimage.label(field > field.std() / 2)[0]
    whole = toposhrink.downsample(image, 2, labels=True, volume=True)
    assert iou(image, now(tiled(image))) > iou(image, whole) - 0.002


def test_the_result_does_not_depend_on_the_chunks_or_the_scheduler():
    image = tangle(1, 3)
    expected = now(tiled(image))
    assert_array_equal(tiled(image, chunks=-1).compute(scheduler="threads"), expected, strict=True)
    assert_array_equal(toposhrink.downsample(image, 2, tile=TILE, labels=True, volume=True), expected, strict=True)
    with Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None):
        assert_array_equal(tiled(image, chunks=(7, 60, 31)).compute(), expected)


def test_it_is_lazy_and_a_corner_reads_only_what_is_near():
    read = []

    def blank(block_id):
        read.append(block_id)
        return np.zeros((TILE, TILE), np.uint8)

    image = da.map_blocks(blank, chunks=((TILE,) * 20,) * 2, meta=np.empty((0, 0), np.uint8))
    small = toposhrink.downsample(image, 2, tile=TILE, labels=True)
    assert (read, small.chunks) == ([], ((12,) * 20,) * 2)
    now(small.blocks[0, 0])
    assert max(map(max, read)) < 8


def test_an_array_beyond_the_limit_of_one_image_can_be_planned():
    image = da.zeros((70_000, 70_000), dtype=np.uint8, chunks=8192)
    assert toposhrink.downsample(image, 2, tile=8192, labels=True).shape == (35_000, 35_000)


def test_batches_pyramids_and_shapes():
    images = np.stack([tangle(4, 2), tangle(4, 2)[::-1]])
    levels = toposhrink.pyramid(da.from_array(images, 40), [1, 2], tile=TILE, labels=True)
    assert_array_equal(now(levels[0]), images)
    assert_array_equal(now(levels[1])[1], now(tiled(images[1])))
    small = now(tiled(images[0], None, shape=(37, 41)))
    assert small.shape == (37, 41)
    assert toposhrink.check(images[0], small, labels=True)


@pytest.mark.parametrize(("dtype", "ids"), [(np.uint64, [0, 2**64 - 1]), (np.int8, [0, -7]), (np.float32, [np.nan, 3])])
def test_ids_and_their_type_are_kept(dtype, ids):
    image = np.array(ids, dtype)[(tangle(2, 2) > 0).astype(int)]
    small = now(tiled(image))
    assert_array_equal(np.unique(small), np.unique(image), strict=True)


def test_each_background_stays_where_it_was_and_none_is_invented():
    image = np.zeros((60, 60), np.uint8)
    image[:, 40:] = 255
    image[20:31, 20:51] = 1
    small = now(tiled(image, background=[0, 255]))
    assert_array_equal(small[0], image[0, ::2])
    assert 0 not in now(tiled(tangle(4, 2) + 1))


def test_a_binary_volume_is_never_guessed_at():
    image = tangle(1, 3)
    expected = now(tiled(image > 0, labels=False))
    assert toposhrink.check(image > 0, expected, volume=True)
    assert_array_equal(now(tiled(image, labels=False, threshold=0)), 255 * expected.astype(np.int32), strict=True)
    with pytest.raises(ValueError, match="pass labels=True"):
        now(tiled(image, labels=False))
    with pytest.raises(ValueError, match="below 0"):
        now(tiled(-(image > 0).astype(int), labels=False))


@pytest.fixture
def crowded():
    """Second in a batch, more specks of label 9 than a closed cell of label 2 can hold, far from a plain ring."""
    images = np.zeros((2, 120, 120), np.uint8)
    images[1, 60:, 60:] = 2
    images[1, 62:118:2, 62:118:2] = 9
    images[:, 5:20, 5:20] = 1
    images[:, 6:19, 6:19] = 0
    return images


def test_a_stuck_place_is_given_in_the_whole_array(crowded):
    with pytest.raises(toposhrink.UndecidedError, match=r"no room for .* at \(1, .*allow_loss=True") as caught:
        now(tiled(crowded, volume=False))
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.index == (1,)
    assert all(min(stuck.place[1:]) > 40 and set(stuck.labels) <= {None, 2, 9} for stuck in error.places)


def test_a_loss_is_reported_and_spares_the_other_labels(crowded):
    with pytest.warns(toposhrink.LossWarning) as caught:
        small = now(tiled(crowded, volume=False, allow_loss=True))
    named = {label for warning in caught for stuck in warning.message.places for label in stuck.labels}
    changed = toposhrink.check(crowded[1], small[1], labels=True).changed_labels
    assert changed
    assert set(changed) <= named - {1}


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"tile": 0}, ValueError, "at least 1"),
        ({"tile": 2.5}, TypeError, "whole number"),
        ({"labels": False}, ValueError, "labels=True or volume=True"),
        ({"min_area": 4}, ValueError, "minimum area"),
        ({"within": 1}, ValueError, "within"),
        ({"method": "mode"}, ValueError, "baseline"),
    ],
)
def test_what_cannot_be_done_in_tiles_is_refused_at_once(options, error, words):
    with pytest.raises(error, match=words):
        tiled(np.zeros((60, 60), int), **options)
