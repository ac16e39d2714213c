import pickle

import numpy as np
import pytest

import toposhrink


@pytest.fixture
def hall():
    """A wall one pixel thick that starts at the left side and ends in the open."""
    mask = np.zeros((64, 128), np.uint8)
    mask[:, :8] = 1
    mask[30, :96] = 1
    return mask


@pytest.mark.filterwarnings("ignore::toposhrink.BudgetWarning")
@pytest.mark.parametrize("kind", [{}, {"labels": True}])
def test_a_wall_keeps_its_length_and_check_measures_the_same_gap(hall, kind):
    kept = toposhrink.solve(hall, 8, within=1, **kind)
    assert (kept.max_gap, np.flatnonzero(kept.mask.any(0)).max()) == (1, 10)
    assert toposhrink.check(hall, kept.mask, **kind).max_gap == 1

    free = toposhrink.solve(hall, 8, within="off", **kind)
    found = toposhrink.check(hall, free.mask, **kind)
    assert (free.max_gap, found.max_gap, found.max_gap_at) == (None, 11, (24, 88))


def test_check_takes_the_scale_that_made_the_small_mask(hall):
    small = toposhrink.downsample(hall, shape=(7, 13), within=2)
    assert toposhrink.check(hall, small, shape=small.shape).max_gap == 2
    assert toposhrink.check(small, hall).max_gap is None
    with pytest.raises(ValueError, match="other sizes"):
        toposhrink.check(hall, small, factor=2)


def test_at_a_fixed_reach_it_can_leave_no_result(hall):
    with pytest.raises(toposhrink.InfeasibleError, match="a larger within"):
        toposhrink.downsample(hall, 8, within=0, reach="paper")


@pytest.mark.parametrize(
    ("within", "error"), [(-1, ValueError), ("on", ValueError), (1.5, TypeError), (True, TypeError)]
)
def test_a_bad_value_is_named(hall, within, error):
    with pytest.raises(error, match="within"):
        toposhrink.downsample(hall, 8, within=within)


def test_a_comparison_that_was_pickled_without_a_gap_still_opens():
    stored = b"\x80\x02ctoposhrink\nComparison\n)\x81](\x88K\x01K\x01\x86K\x00K\x00\x86)eb."
    found = pickle.loads(stored)
    assert (found, found.max_gap) == (toposhrink.Comparison(True, (1, 1), (0, 0), ()), None)
