"""Shortest paths, on a mask or on its small version."""

from dataclasses import dataclass
from typing import Literal, TypeAlias, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._axes import heed_names
from ._errors import no_result
from ._no_effect import warn_of_idle_keywords
from ._options import Factor, Keywords, NeighbourOptions, Options, Shape, is_labelled, keywords
from ._result import Result, result
from ._source import Source

Point: TypeAlias = tuple[int, int]
Walk: TypeAlias = Literal["foreground", "background"]


@dataclass(frozen=True, slots=True, eq=False)
class Route:
    """Straight lines through pixels of the original mask."""

    points: NDArray[np.int64]
    """A (row, column) for each, from the start to the goal."""
    length: float
    """In pixels."""


def shortest_path(
    mask: ArrayLike, start: Point, goal: Point, *, walk: Walk = "foreground", **options: Unpack[NeighbourOptions]
) -> Route | None:
    """A shortest route at full size, pixel by pixel in the colour `walk`, or None if there is none.

    A diagonal step costs the square root of 2. Where the colour is 4-connected, it may not cut a corner.
    """
    given = keywords("shortest_path", options, NeighbourOptions)
    found = _native.shortest_path(_read_one(mask, given).masks, start, goal, walk, given)
    return None if found is None else Route(*found)


class Planner:
    """Shrinks a mask once, as `solve` does, and then finds routes in the colour `walk` on the small one.

    A route cannot leave the image, so walking in the background implies `border="keep"`.
    """

    result: Result
    """The small mask, and what is known about it."""

    def __init__(
        self,
        mask: ArrayLike,
        factor: Factor | None = None,
        *,
        shape: Shape | None = None,
        walk: Walk = "foreground",
        **options: Unpack[Options],
    ) -> None:
        given = keywords("Planner", options, Options, factor=factor, shape=shape)
        if is_labelled(given):
            raise ValueError("a Planner takes one flat binary mask, and keeps all of it: no labels, volume or keep")
        if walk == "background":
            if given.get("border") not in (None, "keep"):
                raise ValueError('a route cannot leave the image, so walk="background" needs border="keep"')
            given["border"] = "keep"
        heed_names(mask, [given])
        warn_of_idle_keywords(given, has_verdict=True)
        source = _read_one(mask, given)
        try:
            self._planner = _native.Planner(source.masks, walk, given)
        except _native.Unsolved as unsolved:
            raise no_result(unsolved, (), given) from None
        self.result = result(self._planner.report(), source, 0, given)

    def route(self, start: Point, goal: Point, *, refine: bool = False) -> Route | None:
        """A route between two pixels of the original, or None if there is none.

        It runs through the middles of blocks, and may clip what is not passable. With `refine` it is the shortest
        inside a corridor round that one, and can be walked on the original pixel by pixel.
        """
        found = self._planner.route(start, goal, refine)
        return None if found is None else Route(*found)


def _read_one(mask: ArrayLike, keywords: Keywords) -> Source:
    source = Source.read(mask, keywords, offers_labels=False)
    if source.batch:
        raise ValueError(f"routes are found in one image, not in a batch of shape {source.batch}")
    return source
