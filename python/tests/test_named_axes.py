"""An array that names its axes has only those of space shrunk."""

import numpy as np
import pytest
import xarray
import zarr

import toposhrink


@pytest.mark.parametrize(
    ("names", "options", "other"),
    [
        ("year lat lon", {"factor": 2, "volume": True}, "year"),
        ("band y x", {"shape": (3, 4, 4), "tile": 24}, "band"),
        ("lat lon time", {"factor": 2}, "time"),
        ("y x scenario", {"factor": (1, 2)}, "scenario"),
    ],
)
def test_other_axes_are_refused(names, options, other):
    ids = np.zeros((6, 8, 8), np.uint8)
    named = xarray.DataArray(ids, dims=names.split())
    for array in named, named.chunk(), [named], zarr.create_array({}, data=ids, dimension_names=names.split()):
        with pytest.raises(ValueError, match=f"{other} is not space"):
            toposhrink.downsample(array, labels=True, **options)


def test_every_call_that_shrinks_refuses_them():
    film = xarray.DataArray(np.zeros((6, 8, 8), np.uint8), dims=["time", "y", "x"])
    with pytest.raises(ValueError, match="time is not space"):
        toposhrink.pyramid(film, [(1, 2, 2), (2, 2, 2)])
    with pytest.raises(ValueError, match="time is not space"):
        toposhrink.solve(film, (2, 2, 2))
    with pytest.raises(ValueError, match="time is not space"):
        toposhrink.Planner(film[:, 0], 2)


@pytest.mark.parametrize(
    ("names", "factor", "shape"),
    [("time y x", 2, (6, 4, 4)), ("time y x", (1, 2, 2), (6, 4, 4)), ("layer y x", (2, 2, 2), (3, 4, 4))],
)
def test_a_batch_and_a_volume_that_is_asked_for_pass(names, factor, shape):
    assert toposhrink.downsample(xarray.DataArray(np.zeros((6, 8, 8)), dims=names.split()), factor).shape == shape
