"""The plan of a run in tiles, and the tasks that it is made of. Whoever schedules them is elsewhere."""

import itertools
import math
import operator
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import StuckPlace, no_result, stuck_error
from ._options import Keywords, is_labelled, names_foreground
from ._source import Source, as_array, refuse_shape, refuse_unreadable, spatial_axes

Index: TypeAlias = tuple[int, ...]
"""Of a box: its image's place in the batch, and then its own along each axis."""
Packed: TypeAlias = NDArray[np.uint32]

ORIGINAL = -1
"""What comes before stage 0."""


@dataclass(frozen=True)
class Plan:
    """It is small, since every task carries it."""

    batch: tuple[int, ...]
    sides: tuple[int, ...]
    dtype: np.dtype[Any]
    tile: int
    keywords: Keywords
    is_binary: bool
    """Whether a binary volume is read as labels, so that no box has to guess its foreground."""

    @classmethod
    def of(cls, shape: tuple[int, ...], dtype: np.dtype[Any], tile: object, keywords: Keywords) -> Self:
        if isinstance(tile, bool) or not isinstance(tile, int | np.integer):
            raise TypeError(f"tile must be a whole number of pixels, not {tile!r}")
        if not is_labelled(keywords):
            raise ValueError("tile is for labels=True or volume=True; a flat binary mask can be shrunk with the first")
        refuse_unreadable(shape, dtype)
        refuse_shape(shape, keywords)
        is_binary = not keywords["labels"] and not names_foreground(keywords)
        if is_binary and keywords.get("invert"):
            raise ValueError("with tile, invert needs `foreground` or `threshold`")
        if keywords.get("time_limit") is None:
            # The result must not depend on how busy a worker is.
            keywords = keywords | {"time_limit": math.inf}
        axes = spatial_axes(keywords)
        side = min(max(operator.index(tile), 0), max(shape))
        plan = cls(shape[:-axes], shape[-axes:], dtype, side, keywords, is_binary)
        # These check the options now.
        plan.tiling()
        plan._blank()
        return plan

    def tiling(self) -> _native.Tiling:
        return _native.Tiling(self.sides, self.tile, self.is_binary, self.keywords)

    def read(self, index: Index, pixels: Any) -> Packed:
        """A box of the original."""
        image = as_array(pixels)
        image = image.reshape(image.shape[len(self.batch) :])
        try:
            if self.is_binary and image.min() < 0:
                raise ValueError("it has a value below 0; say which is foreground with `foreground` or `threshold`")
            return self.tiling().pack(index[len(self.batch) :], self._source(image).labels)
        except ValueError as error:
            cuts = self.tiling().pixel_cuts()
            corner = (*index[: len(self.batch)], *map(operator.getitem, cuts, index[len(self.batch) :]))
            raise ValueError(f"the box at {corner}: {error}") from None

    def step(
        self, stage: int, index: Index, before: Sequence[Packed], original: Sequence[Packed]
    ) -> tuple[Packed, list[StuckPlace]]:
        """A box of `stage`, and the places in it that were forced."""
        image = index[: len(self.batch)]
        # An array that has come over a network can start at any byte.
        before, original = ([np.require(box, None, ["C", "A"]) for box in boxes] for boxes in (before, original))
        try:
            packed, pairs = self.tiling().step(stage, index[len(image) :], before, original)
        except _native.Unsolved as unsolved:
            error = no_result(unsolved, (), self.keywords, offers_in_place=False)
            error.index = image
            raise error from None
        places = [StuckPlace((*image, *place), (first, second)) for place, (first, second) in pairs]
        if places and not self.keywords.get("allow_loss"):
            raise stuck_error(places, image)
        return packed, places

    def paint(self, packed: Packed) -> NDArray[Any]:
        """The array that a box of the last stage stands for."""
        return self._blank().paint(self.tiling().unpack(packed), (1,) * len(self.batch))

    def _source(self, image: NDArray[Any]) -> Source:
        return Source.of(image, self.keywords | {"labels": True} if self.is_binary else self.keywords)

    def _blank(self) -> Source:
        return self._source(np.zeros((1,) * len(self.sides), self.dtype))


class Layout:
    """Where the boxes of a plan lie, and which each is made from. The batch is cut into single images."""

    def __init__(self, plan: Plan) -> None:
        tiling = plan.tiling()
        self._batch = [range(length + 1) for length in plan.batch]
        self._cuts = tiling.cuts()
        self.stages = range(len(self._cuts) - 1)
        self.pixel_cuts: list[Sequence[int]] = [*self._batch, *tiling.pixel_cuts()]
        self.cell_cuts = self._cuts_of(self.stages[-1])

    def _cuts_of(self, stage: int) -> list[Sequence[int]]:
        return [*self._batch, *self._cuts[stage + 1]]

    def count(self, stage: int) -> int:
        return math.prod(len(cuts) - 1 for cuts in self._cuts_of(stage))

    def boxes(self, stage: int) -> Iterator[Index]:
        return itertools.product(*(range(len(cuts) - 1) for cuts in self._cuts_of(stage)))

    def needed(self, stage: int, index: Index, earlier: int) -> list[Index]:
        """The boxes of an `earlier` stage that have any cell of this one, or of the seam after it."""
        spans = [range(image, image + 1) for image in index[: len(self._batch)]]
        for own, other, at in zip(self._cuts[stage + 1], self._cuts[earlier + 1], index[len(spans) :], strict=True):
            last = min(own[at + 1], own[-1] - 1)
            spans.append(range(bisect_right(other, own[at]) - 1, bisect_right(other, last)))
        return list(itertools.product(*spans))


def lengths(cuts: Sequence[Sequence[int]]) -> tuple[tuple[int, ...], ...]:
    return tuple(tuple(end - start for start, end in itertools.pairwise(axis)) for axis in cuts)


def slices(cuts: Sequence[Sequence[int]], index: Index) -> tuple[slice, ...]:
    return tuple(slice(axis[at], axis[at + 1]) for axis, at in zip(cuts, index, strict=True))
