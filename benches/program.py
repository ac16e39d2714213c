"""Chen and Peng's integer program for one mask, as a baseline. It shares no code with toposhrink.

It has the three departures from the paper that docs/design.md lists, so that both solve one problem. HiGHS solves it
sooner than it does `toposhrink export`'s form of it, whose rows are clauses.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, optimize, sparse

# A row and a column.
Cell = tuple[int, int]
# That a cell takes a region.
Atom = tuple[Cell, int]
# A foreground cell, and the side of it, clockwise from north, on which the background lies.
HalfEdge = tuple[Cell, int]

OUTER = 0
COMPASS = [(-1, 0), (-1, 1), (0, 1), (1, 1), (1, 0), (1, -1), (0, -1), (-1, -1)]


def toward(cell: Cell, direction: int) -> Cell:
    down, across = COMPASS[direction % 8]
    return cell[0] + down, cell[1] + across


class Regions:
    """The background regions from the outer one on, and then the foreground's."""

    def __init__(self, mask: NDArray[np.bool_]) -> None:
        framed = np.pad(mask, 1)
        background, self.first_foreground = ndimage.label(~framed)
        foreground, components = ndimage.label(framed, np.ones((3, 3)))
        numbers = np.where(framed, foreground + self.first_foreground, background) - 1
        self.count = self.first_foreground + components
        self.of_pixel = numbers[1:-1, 1:-1]

        # Each pair that shares an edge, with the foreground first.
        self.boundaries: set[tuple[int, int]] = set()
        for a, b in (numbers[1:], numbers[:-1]), (numbers[:, 1:], numbers[:, :-1]):
            differ = a != b
            self.boundaries |= set(
                zip(np.maximum(a, b)[differ].tolist(), np.minimum(a, b)[differ].tolist(), strict=True)
            )

    def may_touch(self, a: int, b: int, at_vertex: bool) -> bool:
        if a == b:
            return True
        return min(a, b) < self.first_foreground if at_vertex else (max(a, b), min(a, b)) in self.boundaries


def points(regions: Regions, factor: int) -> dict[Cell, dict[int, int]]:
    """The paper's points for each candidate of each cell, and of the ring of cells round them."""
    reach = factor // 4

    def blocks(side: int) -> Iterator[tuple[slice, NDArray[np.int64], bool]]:
        """For each block: the pixels within reach, how much each one's window overlaps it, and if it sees outside."""
        for start in range(0, side, factor):
            block = np.arange(start, min(start + factor, side))
            near = np.arange(max(start - reach, 0), min(block[-1] + reach + 1, side))
            overlaps = (abs(near[:, None] - block) <= reach).sum(axis=1)
            yield slice(near[0], near[-1] + 1), overlaps, len(near) < len(block) + 2 * reach

    rows, columns = (list(blocks(side)) for side in regions.of_pixel.shape)
    table = {cell: {OUTER: 0} for cell in itertools.product(range(-1, len(rows) + 1), range(-1, len(columns) + 1))}
    for (y, row), (x, column) in itertools.product(enumerate(rows), enumerate(columns)):
        near_rows, row_overlaps, row_sees_out = row
        near_columns, column_overlaps, column_sees_out = column
        sums = np.bincount(regions.of_pixel[near_rows, near_columns].flat, np.outer(row_overlaps, column_overlaps).flat)
        table[y, x] = {OUTER: 0} if row_sees_out or column_sees_out else {}
        table[y, x] |= {int(region): int(sums[region]) for region in np.flatnonzero(sums)}
    return table


@dataclass
class Corner:
    """It leads from one half-edge to the next exactly when all its atoms hold."""

    start: HalfEdge
    end: HalfEdge
    atoms: list[Atom]


@dataclass
class Row:
    least: float
    terms: dict[int, int]
    most: float


@dataclass
class Program:
    """Whole numbers from zero to `limits`, whose `gains` are maximised."""

    limits: list[int] = field(default_factory=list)
    gains: list[int] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)

    def variable(self, limit: int = 1, gain: int = 0) -> int:
        self.limits.append(limit)
        self.gains.append(gain)
        return len(self.limits) - 1

    def require(self, least: float, terms: dict[int, int], most: float) -> None:
        self.rows.append(Row(least, terms, most))

    def arguments(self) -> dict[str, object]:
        """For SciPy's `milp`."""
        matrix = sparse.dok_array((len(self.rows), len(self.limits)))
        for index, row in enumerate(self.rows):
            for variable, weight in row.terms.items():
                matrix[index, variable] = weight
        sides = [row.least for row in self.rows], [row.most for row in self.rows]
        return {
            "c": -np.array(self.gains),
            "integrality": 1,
            "bounds": optimize.Bounds(0, self.limits),
            "constraints": optimize.LinearConstraint(matrix.tocsr(), *sides),
        }


def corners(cells: list[Cell], foreground: int, background: int, holds: dict[Atom, int]) -> Iterator[Corner]:
    """Those that the boundary may use, where `cells` may take its `foreground`."""
    for cell, side in itertools.product(cells, range(4)):
        across, diagonal, ahead = (toward(cell, 2 * side + turn) for turn in range(3))
        ways = {
            (diagonal, (side - 1) % 4): [(diagonal, foreground)],
            (ahead, side): [(diagonal, background), (ahead, foreground)],
            (cell, (side + 1) % 4): [(diagonal, background), (ahead, background)],
        }
        for end, others in ways.items():
            atoms = [(cell, foreground), (across, background), *others]
            if all(atom in holds for atom in atoms):
                yield Corner((cell, side), end, atoms)


def require_one_loop(program: Program, boundary: list[Corner], holds: dict[Atom, int]) -> None:
    """A distance rises from each active corner to the next, but for one corner that is flagged as the last."""
    bound = len({corner.start for corner in boundary}) + 1
    distances = [program.variable(bound - 1) for _ in boundary]
    leaving = defaultdict(list)
    for corner, distance in zip(boundary, distances, strict=True):
        leaving[corner.start].append(distance)

    flags = {}
    for corner, distance in zip(boundary, distances, strict=True):
        active = program.variable()
        last = program.variable()
        size = len(corner.atoms)
        program.require(0, {holds[atom]: 1 for atom in corner.atoms} | {active: -size}, size - 1)
        program.require(0, {active: bound, distance: -1}, np.inf)
        program.require(0, dict.fromkeys(leaving[corner.end], 1) | {distance: -1, active: -1, last: bound}, np.inf)
        flags[last] = 1
    program.require(1, flags, 1)


def build(mask: NDArray[np.bool_], factor: int) -> Program:
    """The program under the paper's objective, at the paper's reach."""
    regions = Regions(mask)
    table = points(regions, factor)
    program = Program()
    holds = {(cell, region): program.variable(gain=gain) for cell in table for region, gain in table[cell].items()}
    cells_of = defaultdict(list)
    for cell, region in holds:
        cells_of[region].append(cell)

    # Coverage, non-emptiness and incompatibility.
    for cell, candidates in table.items():
        program.require(1, {holds[cell, region]: 1 for region in candidates}, 1)
    for region in range(regions.count):
        program.require(1, {holds[cell, region]: 1 for cell in cells_of[region]}, np.inf)
    for (cell, region), direction in itertools.product(holds, range(2, 6)):
        neighbour = toward(cell, direction)
        for other in table.get(neighbour, {}):
            if not regions.may_touch(region, other, at_vertex=direction % 2 == 1):
                program.require(0, {holds[cell, region]: 1, holds[neighbour, other]: 1}, 1)

    for foreground, background in sorted(regions.boundaries):
        require_one_loop(program, list(corners(cells_of[foreground], foreground, background, holds)), holds)
    return program
