"""Bad input raises the right exception, and its message names the cause."""

import pickle

import numpy as np
import pytest

import toposhrink


@pytest.mark.parametrize(
    ("array", "kind", "cause"),
    [
        ("mask.png", TypeError, "read it into an array"),
        (None, TypeError, "not object"),
        (np.zeros((4, 4), complex), TypeError, "not complex128"),
        (np.zeros(8), ValueError, r"rows and columns.*\(8,\)"),
        (np.zeros((0, 8)), ValueError, "no pixels"),
        (np.zeros((0, 8, 8)), ValueError, "no pixels"),
        (np.zeros((8, 8, 3)), ValueError, "looks like channels"),
        (np.zeros((2, 8, 8, 1)), ValueError, "looks like channels"),
        (np.ma.masked_equal(np.eye(4), 1), ValueError, "masked out"),
        ([np.eye(8), np.ma.masked_equal(np.eye(8), 1)], ValueError, "masked out"),
        (([list(np.ma.masked_equal(np.eye(8), 1))],), ValueError, "masked out"),
    ],
)
def test_arrays(array, kind, cause):
    with pytest.raises(kind, match=cause):
        toposhrink.downsample(array, 2)


def test_narrow_images_pass_as_the_message_says():
    assert toposhrink.downsample(np.zeros((8, 8, 3))[..., None, :, :], 2).shape == (8, 1, 4, 2)


@pytest.mark.skipif(np.finfo("g").eps == np.finfo("f8").eps, reason="long double is double here")
def test_long_doubles_are_not_rounded_together():
    with pytest.raises(ValueError, match="do not fit float64"):
        toposhrink.downsample(1 + np.eye(4, dtype="g") * np.finfo("g").eps, 2)


@pytest.mark.parametrize(
    ("options", "kind", "cause"),
    [
        ({"factor": None}, TypeError, "give a factor or a shape"),
        ({"shape": (4, 4)}, TypeError, "not both"),
        ({"factor": 0}, ValueError, "at least 1"),
        ({"factor": -2}, ValueError, "factor cannot be negative"),
        ({"factor": 0.5}, TypeError, "factor must be a whole number.*0.5"),
        ({"factor": True}, TypeError, "factor must be a whole number"),
        ({"factor": "44"}, TypeError, "factor must be a whole number"),
        ({"factor": (2, 2, 2)}, TypeError, "one for rows and one for columns"),
        ({"factor": None, "shape": 8}, TypeError, r"\(rows, columns\)"),
        ({"factor": None, "shape": (80, 48)}, ValueError, r"shape \(80, 48\) is above the input's \(48, 80\)"),
        ({"size": (4, 4)}, TypeError, "'size'; did you mean 'shape'"),
        ({"timelimit": 1}, TypeError, "did you mean 'time_limit'"),
        ({"objective": "dice"}, ValueError, "one of iou, paper, centerline"),
        ({"method": 3}, TypeError, "method must be a string"),
        ({"amo": "none"}, ValueError, "amo must be one of auto, pairwise"),
        ({"reach": "far"}, ValueError, "reach must be 'auto', 'paper'"),
        ({"connectivity": 6}, ValueError, "one of 4, 8"),
        ({"exact": "no"}, TypeError, "exact must be True or False"),
        ({"time_limit": np.nan}, ValueError, "0 or more seconds"),
        ({"foreground_weight": 2}, ValueError, "only to the paper objective"),
        ({"foreground": 1, "threshold": 0}, TypeError, "not both"),
        ({"foreground": []}, ValueError, "at least one value"),
        ({"foreground": "1"}, TypeError, "foreground must be a number"),
        ({"threshold": np.nan}, ValueError, "not a number"),
    ],
)
def test_options(mask, options, kind, cause):
    with pytest.raises(kind, match=cause):
        toposhrink.downsample(mask, **{"factor": 2} | options)


def test_a_function_refuses_the_options_that_it_would_ignore(mask):
    with pytest.raises(TypeError, match=r"betti\(\) got an unexpected keyword argument 'min_area'"):
        toposhrink.betti(mask, min_area=4)


def test_infeasibility_carries_the_regions_and_their_places():
    pricked = np.zeros((16, 24), bool)
    pricked[4:12, 8:20] = True
    pricked[5, 14] = False
    with pytest.raises(toposhrink.InfeasibleError, match=r'1-pixel hole at \(5, 14\).*reach="auto"') as caught:
        toposhrink.downsample(pricked, 4, reach=0)
    hole = caught.value.regions[0]
    assert hole == toposhrink.Region(toposhrink.label(pricked)[5, 14], "hole", row=5, column=14, area=1)
    assert caught.value.reach_limited
    assert caught.value.index == ()


@pytest.mark.parametrize("threads", [1, 3])
def test_a_batch_raises_for_its_first_failure_and_that_pickles(masks, dots, threads):
    masks[1, 0] = masks[1, 2] = dots
    with pytest.raises(toposhrink.InfeasibleError, match=r"^image \[1, 0\]: .*12x20 cells.*allow_loss=True") as caught:
        toposhrink.downsample(masks, 4, threads=threads)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (type(copy), str(copy)) == (toposhrink.InfeasibleError, str(caught.value))
    assert (copy.index, copy.regions, copy.reach_limited) == ((1, 0), caught.value.regions, False)


def test_a_pyramid_names_the_level_that_failed(dots):
    with pytest.raises(toposhrink.InfeasibleError, match="The factor was 4"):
        toposhrink.pyramid(dots, [1, 4])


def test_running_out_of_time_is_not_infeasibility(mask):
    with pytest.raises(toposhrink.UndecidedError, match="a longer time_limit") as caught:
        toposhrink.downsample(mask, 4, method="homotopic", time_limit=0)
    assert pickle.loads(pickle.dumps(caught.value)).timed_out
