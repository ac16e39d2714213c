"""Shortest paths."""

import math
import pickle

import numpy as np
import pytest

import toposhrink

START, GOAL, DOOR = (5, 5), (5, 60), (35, 31)


@pytest.fixture
def walls():
    """Two rooms and a door that is one pixel wide."""
    drawn = np.zeros((48, 64), bool)
    drawn[:, 30:34] = True
    drawn[35] = False
    return drawn


def test_a_diagonal_step_follows_the_connectivity():
    line = np.eye(4, 6, 1)
    route = toposhrink.shortest_path(line, (0, 1), (3, 4))
    assert route.points.tolist() == [[0, 1], [1, 2], [2, 3], [3, 4]]
    assert route.length == pytest.approx(3 * math.sqrt(2))
    assert toposhrink.shortest_path(line, (0, 1), (3, 4), connectivity=4) is None


def test_the_door_stays_open(walls):
    planner = toposhrink.Planner(walls, 8, walk="background")
    coarse, refined = planner.route(START, GOAL), planner.route(START, GOAL, refine=True)
    assert planner.result.mask.shape == (6, 8)
    assert coarse.points[[0, -1]].tolist() == refined.points[[0, -1]].tolist() == [list(START), list(GOAL)]
    assert len(coarse.points) < len(refined.points)
    assert list(DOOR) in refined.points.tolist()
    assert not walls[tuple(refined.points.T)].any()
    assert np.abs(np.diff(refined.points, axis=0)).max() == 1
    assert refined.length == pytest.approx(toposhrink.shortest_path(walls, START, GOAL, walk="background").length)
    assert pickle.loads(pickle.dumps(refined)).length == refined.length


def test_a_baseline_shuts_it(walls):
    assert toposhrink.Planner(walls, 8, walk="background", method="max").route(START, GOAL) is None


@pytest.mark.parametrize(
    ("goal", "cause"),
    [
        ((60, 5), r"the goal \(60, 5\) is outside an image of shape \(48, 64\)"),
        ((5, 31), r"the goal \(5, 31\) is not in the background"),
        ((-1, 5), "goal cannot be negative"),
    ],
)
def test_bad_ends_are_named_by_row_and_column(walls, goal, cause):
    with pytest.raises(ValueError, match=cause):
        toposhrink.shortest_path(walls, START, goal, walk="background")
    with pytest.raises(ValueError, match=cause):
        toposhrink.Planner(walls, 8, walk="background").route(START, goal)


def test_what_a_planner_cannot_do_is_refused(walls, masks, dots):
    with pytest.raises(ValueError, match="not in a batch"):
        toposhrink.Planner(masks, 4)
    with pytest.raises(ValueError, match='needs border="keep"'):
        toposhrink.Planner(walls, 4, walk="background", border="background")
    with pytest.raises(toposhrink.InfeasibleError):
        toposhrink.Planner(dots, 4)
