"""An array that names its axes has no other than space shrunk without a word."""

import numpy as np
import pytest
import xarray
import zarr

import toposhrink


@pytest.mark.parametrize(
    ("names", "options", "other"),
    [
        ("y x band", {"shape": (4, 4), "tile": 24}, "band"),
        ("lat lon time", {"factor": 2}, "time"),
        ("y x scenario", {"factor": (1, 2)}, "scenario"),
    ],
)
def test_another_axis_in_the_place_of_x_or_y_is_refused(names, options, other):
    ids = np.zeros((6, 8, 8), np.uint8)
    named = xarray.DataArray(ids, dims=names.split())
    for array in named, named.chunk(), [named], zarr.create_array({}, data=ids, dimension_names=names.split()):
        with pytest.raises(ValueError, match=f"{other} is not space"):
            toposhrink.downsample(array, labels=True, **options)


def test_time_that_is_asked_to_shrink_does_so_with_one_warning():
    film = xarray.DataArray(np.zeros((6, 8, 8), np.uint8), dims=["time", "y", "x"])
    for call in (
        lambda: toposhrink.downsample(film[:, 0], 2),
        lambda: toposhrink.pyramid(film, [(1, 2, 2), (2, 2, 2), (3, 2, 2)]),
        lambda: toposhrink.solve(film, (2, 2, 2)),
        lambda: toposhrink.Planner(film[:, 0], 2),
    ):
        with pytest.warns(UserWarning, match="time is not space") as caught:
            call()
        assert len(caught) == 1


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("names", "factor", "shape"),
    [
        ("row dim_1 dim_2", 2, (6, 4, 4)),
        ("time y x", 2, (6, 4, 4)),
        ("time y x", (1, 2, 2), (6, 4, 4)),
        ("layer y x", (2, 2, 2), (3, 4, 4)),
    ],
)
def test_a_batch_and_a_volume_that_is_asked_for_pass(names, factor, shape):
    assert toposhrink.downsample(xarray.DataArray(np.zeros((6, 8, 8)), dims=names.split()), factor).shape == shape
