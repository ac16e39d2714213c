"""Persistence diagrams and bottleneck distances against GUDHI."""

import gudhi
import numpy as np
import pytest

KINDS = ["components", "loops"]


def diagram(mask: np.ndarray, aspect: float) -> list[np.ndarray]:
    """The recipe of docs/analysis.md, with GUDHI's cubical complex."""
    height, width = mask.shape
    rows, columns = np.indices(mask.shape)
    distance = np.sqrt((columns - width // 2) ** 2 + ((rows - height // 2) * aspect) ** 2)
    ceiling = distance.max() + 1
    cubes = gudhi.CubicalComplex(top_dimensional_cells=np.where(mask, ceiling, distance))
    cubes.compute_persistence()
    both = [np.minimum(cubes.persistence_intervals_in_dimension(d).reshape(-1, 2), ceiling) for d in (0, 1)]
    both = [intervals[intervals[:, 1] > intervals[:, 0]] for intervals in both]
    longest = max(np.diff(intervals).max(initial=0) for intervals in both)
    return [np.array(sorted(map(tuple, intervals))).reshape(-1, 2) * 2 / (longest or 1) for intervals in both]


@pytest.mark.parametrize("factors", [(2, 2), (8, 3)])
def test_diagrams_and_their_distance(toposhrink, mask, factors):
    across, down = factors
    small = mask[::down, ::across]
    aspect = (mask.shape[0] * small.shape[1]) / (mask.shape[1] * small.shape[0])
    theirs = {"original": diagram(mask, 1), "small": diagram(small, aspect)}

    report = toposhrink.check(mask, small, "-f", f"{across}x{down}", "--diagrams")
    for name, both in theirs.items():
        for kind, intervals in zip(KINDS, both, strict=True):
            np.testing.assert_allclose(np.reshape(report["diagrams"][name][kind], (-1, 2)), intervals, atol=1e-12)
    distance = max(gudhi.bottleneck_distance(a, b, e=0) for a, b in zip(*theirs.values(), strict=True))
    assert report["metrics"]["ph_distance"] == pytest.approx(distance, abs=1e-12)
