"""The regions of a mask, and how those of two masks compare."""

from dataclasses import dataclass, field, fields
from itertools import zip_longest
from typing import Any, NamedTuple, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._label_result import LabelComparison
from ._labels import LabelSource, paint, refuse_shape
from ._no_effect import warn_if_given
from ._options import Factor, Keywords, Shape, TopologyOptions, is_labelled, keywords
from ._source import Image, Source, as_array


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
    if is_labelled(given):
        labelled = LabelSource.read(mask, given)
        numbers = labelled.images.betti(given)
        return labelled.nest([VolumeBetti(*n) if given["volume"] else Betti(n[0], n[2]) for n in numbers])
    source = Source.read(mask, given)
    return source.nest([Betti(*counts) for counts in _native.betti(source.images, given)])


def label(mask: ArrayLike, **options: Unpack[TopologyOptions]) -> NDArray[np.uint32]:
    """Number the regions of both colours in each image, as `Result.regions` and `Region.id` do.

    They are in the reading order of their first pixels. Unless the border is kept, 0 is the outer background.
    In label images and volumes, all background is 0.
    """
    given = keywords("label", options, TopologyOptions)
    if is_labelled(given):
        warn_if_given(given, "border", "in label images and volumes, all background is numbered 0")
        labelled = LabelSource.read(mask, given)
        return paint(labelled.images.regions(given), labelled.batch, np.dtype(np.uint32))
    source = Source.read(mask, given)
    numbers = _native.label(source.images, given)
    return numbers.reshape(source.batch + numbers.shape[1:])


@overload
def check(
    original: Image,
    small: Image,
    *,
    factor: Factor | None = None,
    shape: Shape | None = None,
    **options: Unpack[TopologyOptions],
) -> Comparison: ...
@overload
def check(
    original: ArrayLike,
    small: ArrayLike,
    *,
    factor: Factor | None = None,
    shape: Shape | None = None,
    **options: Unpack[TopologyOptions],
) -> Any: ...
def check(
    original: ArrayLike,
    small: ArrayLike,
    *,
    factor: Factor | None = None,
    shape: Shape | None = None,
    **options: Unpack[TopologyOptions],
) -> Any:
    """Compare the topology of two masks of any sizes. Batches give lists of `Comparison`, nested as their axes are.

    For labels and volumes it is a `LabelComparison`. The gap depends on how `small` lies over `original`: give the
    `factor` or the `shape` that made it, or else the smallest factors that give its shape are taken.
    """
    given = keywords("check", options, TopologyOptions, factor=factor, shape=shape)
    if is_labelled(given):
        return _check_labels(as_array(original), as_array(small), given)
    source = Source.read(original, given)
    array = as_array(small)
    if array.shape[:-2] != source.batch:
        raise ValueError(f"the axes before rows and columns differ: {source.batch} and {array.shape[:-2]}")
    found = _native.check(source.images, _read_after(source, array, given).images, given)
    return source.nest(
        [
            Comparison(same, parts, holes, tuple(changes), gap, None if place is None else tuple(place))
            for same, parts, holes, changes, (gap, place) in found
        ]
    )


def _check_labels(original: NDArray[Any], small: NDArray[Any], keywords: Keywords) -> Any:
    refuse_shape(original.shape, keywords)
    if small.ndim != original.ndim:
        raise ValueError(f"the shapes {original.shape} and {small.shape} differ in their number of axes")
    if keywords["labels"]:
        before = LabelSource.of(original, keywords)
        after = LabelSource.of(small, keywords)
    else:
        slices = Source.of(original, keywords)
        slices.warn_if_merged()
        before = LabelSource.stacked(slices)
        after = LabelSource.stacked(_read_after(slices, small, keywords))
    if before.batch != after.batch:
        raise ValueError(f"the axes of the batch differ: {before.batch} and {after.batch}")
    return before.nest([LabelComparison(**found) for found in before.images.check(after.images, keywords)])


def _read_after(original: Source, small: NDArray[Any], keywords: Keywords) -> Source:
    """Read `small` as `downsample` would have written it, if it can have: it may lack the values that options name."""
    background, foreground = original.values.astype(original.dtype)
    is_foreground = small == foreground
    if (is_foreground | (small == background)).all() and small.dtype == original.dtype:
        return Source.of(is_foreground, {})
    if small.dtype.kind == "b":
        return Source.of(small, {"invert": keywords.get("invert")})
    source = Source.of(small, keywords)
    # One warning is enough for both.
    if not original.has_merged_ids:
        source.warn_if_merged()
    return source
