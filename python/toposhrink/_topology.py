"""The regions of a mask, and how those of two masks compare."""

from dataclasses import dataclass, field, fields
from itertools import zip_longest
from typing import Any, NamedTuple, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._in_place import Kept, broken_objects
from ._label_result import LabelComparison
from ._no_effect import IDLE_IN_PLACE, warn_if_given
from ._options import Factor, Keywords, PromiseOptions, Shape, TopologyOptions, is_in_place, is_labelled, keywords
from ._report import declared
from ._source import Image, Source, as_array, refuse_shape, spatial_axes


class Betti(NamedTuple):
    """A mask's Betti numbers."""

    components: int
    holes: int


class VolumeBetti(NamedTuple):
    """A volume's Betti numbers."""

    components: int
    tunnels: int
    cavities: int


@dataclass(frozen=True, slots=True)
class Comparison:
    """How the topologies of two masks compare. It is true if they are the same."""

    same_tree: bool
    """Whether they have the same components and holes, nested in the same way."""
    components: tuple[int, int]
    """In the first mask and in the second."""
    holes: tuple[int, int]
    differences: tuple[str, ...]
    """What changed, with places as (row, column). Regions are matched by overlap, so this is only a guide."""
    max_gap: int | None = field(default=None, compare=False, repr=False)
    """The least `within` that the second mask meets. None if it is the larger, or lacks a colour altogether."""
    max_gap_at: tuple[int, ...] | None = field(default=None, compare=False, repr=False)
    """The first pixel of a block that is so far from its region."""

    def __bool__(self) -> bool:
        return self.same_tree

    def __setstate__(self, state: list[Any]) -> None:
        # An older pickle has no gap.
        for own, value in zip_longest(fields(self), state):
            object.__setattr__(self, own.name, value)


@overload
def betti(mask: Image, **options: Unpack[TopologyOptions]) -> Betti: ...
@overload
def betti(mask: ArrayLike, **options: Unpack[TopologyOptions]) -> Any: ...
def betti(mask: ArrayLike, **options: Unpack[TopologyOptions]) -> Any:
    """Count components and holes. A batch gives lists of `Betti`, nested as its axes are.

    A volume gives `VolumeBetti`. With labels, the numbers are summed over all of them.
    """
    given = keywords("betti", options, TopologyOptions)
    source = Source.read(mask, given)
    numbers = _native.betti(source.images, given)
    return source.nest([VolumeBetti(*n) if given.get("volume") else Betti(n[0], n[2]) for n in numbers])


def label(mask: ArrayLike, **options: Unpack[TopologyOptions]) -> NDArray[np.uint32]:
    """Number the regions of both colours in each image, as `Result.regions` and `Region.id` do.

    They are in the reading order of their first pixels. Unless the border is kept, 0 is the outer background.
    In label images and volumes, all background is 0.
    """
    given = keywords("label", options, TopologyOptions)
    if is_labelled(given):
        warn_if_given(given, "border", "in label images and volumes, all background is numbered 0")
    source = Source.read(mask, given)
    return _native.label(source.images, given).reshape(*source.batch, *source.images.shape())


@overload
def check(
    original: Image,
    small: Image,
    *,
    factor: Factor | None = None,
    shape: Shape | None = None,
    **options: Unpack[PromiseOptions],
) -> Comparison: ...
@overload
def check(
    original: ArrayLike,
    small: ArrayLike,
    *,
    factor: Factor | None = None,
    shape: Shape | None = None,
    **options: Unpack[PromiseOptions],
) -> Any: ...
def check(
    original: ArrayLike,
    small: ArrayLike,
    *,
    factor: Factor | None = None,
    shape: Shape | None = None,
    **options: Unpack[PromiseOptions],
) -> Any:
    """Compare the topology of two masks of any sizes. Batches give lists of `Comparison`, nested as their axes are.

    For labels and volumes it is a `LabelComparison`, and under keep="objects" or keep="ids" a `Kept`. That and the gap
    depend on how `small` lies over `original`: give the `factor` or the `shape` that made it, or else the smallest
    factors that give its shape are taken.
    """
    given = keywords("check", options, PromiseOptions, factor=factor, shape=shape)
    before, after = _read_both(as_array(original), as_array(small), given)
    found = _native.check(before.images, after.images, given)
    if is_in_place(given):
        warn_if_given(given, "border", IDLE_IN_PLACE["border"])
        return before.nest([declared(Kept, report, broken=broken_objects(report)) for report in found])
    warn_if_given(given, "budget", 'it is checked under keep="objects" and keep="ids"')
    if is_labelled(given):
        return before.nest([declared(LabelComparison, report) for report in found])
    return before.nest([declared(Comparison, report, differences=tuple(report["differences"])) for report in found])


def _read_both(original: NDArray[Any], small: NDArray[Any], keywords: Keywords) -> tuple[Source, Source]:
    refuse_shape(original.shape, keywords)
    if is_labelled(keywords) and small.ndim != original.ndim:
        raise ValueError(f"the shapes {original.shape} and {small.shape} differ in their number of axes")
    batches = [array.shape[: -spatial_axes(keywords)] for array in (original, small)]
    if batches[0] != batches[1]:
        axes = "of the batch" if is_labelled(keywords) else "before rows and columns"
        raise ValueError(f"the axes {axes} differ: {batches[0]} and {batches[1]}")
    if keywords.get("labels"):
        return Source.of(original, keywords), Source.of(small, keywords)
    slices = Source.binarised(original, keywords)
    slices.warn_if_merged()
    return slices.stacked(keywords), _read_after(slices, small, keywords).stacked(keywords)


def _read_after(original: Source, small: NDArray[Any], keywords: Keywords) -> Source:
    """Read `small` as `downsample` would have written it, if it can have: it may lack the values that options name."""
    background, foreground = np.asarray(original.values, original.dtype)
    is_foreground = small == foreground
    if (is_foreground | (small == background)).all() and small.dtype == original.dtype:
        return Source.binarised(is_foreground, {})
    if small.dtype.kind == "b":
        return Source.binarised(small, {"invert": keywords.get("invert")})
    source = Source.binarised(small, keywords)
    # One warning is enough for both.
    if not original.has_merged_ids:
        source.warn_if_merged()
    return source
