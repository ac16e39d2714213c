"""Dask arrays in, lazy Dask arrays out."""

import subprocess
import sys

import dask
import dask.array as da
import numpy as np
import pytest
from distributed import Client, LocalCluster, get_task_stream
from numpy.testing import assert_array_equal

import toposhrink


@pytest.fixture(scope="module")
def client():
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        processes=True,
        host="127.0.0.1",
        dashboard_address=None,
        # The scheduler serves its health pages even with no dashboard.
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )
    with cluster, Client(cluster, set_as_default=False) as client:
        yield client


@pytest.mark.parametrize("chunks", [(1, 2, -1, -1), (1, 1, 20, 33), -1])
@pytest.mark.parametrize("scale", [{"factor": (4, 3)}, {"shape": (11, 21)}])
def test_the_chunks_do_not_matter(masks, chunks, scale):
    masks = masks.astype(np.uint16)
    masks[0, 1], masks[1, 1] = 0, 1
    lazy, expected = toposhrink.downsample(da.from_array(masks, chunks), **scale), toposhrink.downsample(masks, **scale)
    assert isinstance(lazy, da.Array)
    assert (lazy.shape, lazy.dtype, lazy.numblocks[-2:]) == (expected.shape, expected.dtype, (1, 1))
    assert_array_equal(lazy.compute(), expected, strict=True)


def test_nothing_is_read_until_it_is_computed(mask):
    loads = []
    load = dask.delayed(lambda: loads.append(1) or mask)()
    levels = toposhrink.pyramid(da.from_delayed(load, mask.shape, bool).rechunk(16), [2, 4])
    assert not loads
    for got, expected in zip(dask.compute(*levels), toposhrink.pyramid(mask, [2, 4]), strict=True):
        assert_array_equal(got, expected)
    assert loads == [1]


def test_tasks_are_named_by_their_options(masks):
    names = [toposhrink.downsample(da.from_array(masks), 4, method=method).name for method in ["max", "min", "max"]]
    assert names[0] == names[2] != names[1]


def test_a_named_foreground_is_written_alike_in_every_image(mask):
    labels = np.stack([2 * mask, mask + 1, np.ones(mask.shape, int), np.full(mask.shape, 2)])
    lazy = toposhrink.downsample(da.from_array(labels, (1, -1, -1)), 4, foreground=2)
    assert_array_equal(lazy.compute(), 255 * toposhrink.downsample(labels == 2, 4))


@pytest.mark.parametrize("image", [np.eye(8) + 1, np.full((8, 8), -1.0)])
def test_a_background_other_than_zero_must_be_named(image):
    with pytest.raises(ValueError, match=r"image \[1\]: the lower value is .*`foreground` or `threshold`"):
        toposhrink.downsample(da.from_array(np.stack([np.eye(8), image]), (1, -1, -1)), 2).compute()


def test_mistakes_are_refused_before_any_work(masks):
    lazy = da.from_array(masks[0], (1, -1, -1))
    with pytest.raises(ValueError, match="above the input's"):
        toposhrink.downsample(lazy, shape=(49, 8))
    with pytest.raises(TypeError, match="threshold must be a number"):
        toposhrink.downsample(lazy, 4, threshold="high")
    with pytest.raises(ValueError, match="looks like channels"):
        toposhrink.downsample(da.moveaxis(lazy, 0, -1), 4)
    with pytest.raises(ValueError, match="compute_chunk_sizes"):
        toposhrink.downsample(lazy[lazy.any(axis=(1, 2))], 4)


def test_two_worker_processes_share_a_dataset(client, masks):
    dataset = np.concatenate([np.roll(masks, shift, -1) for shift in range(4)])
    lazy = toposhrink.downsample(da.from_array(dataset, (1, 1, 24, -1)).rechunk((1, 1, -1, -1)), 4)
    with get_task_stream(client) as stream:
        assert_array_equal(client.compute(lazy).result(), toposhrink.downsample(dataset, 4))
    assert len({task["worker"] for task in stream.data if "downsample" in str(task["key"])}) == 2


def test_a_failure_comes_back_from_a_worker_with_its_place(client, masks, dots):
    masks[1, 2] = dots
    with pytest.raises(toposhrink.InfeasibleError, match=r"image \[1, 2\]") as caught:
        client.compute(toposhrink.downsample(da.from_array(masks, (1, 2, -1, -1)), 4)).result()
    assert caught.value.index == (1, 2)
    assert caught.value.regions


def test_dask_is_not_imported_for_numpy():
    script = "import sys, toposhrink; toposhrink.downsample([[1]], 2); print('dask' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"
