"""Shrinking arrays."""

import sys
from collections.abc import Iterable
from typing import Any, Protocol, TypeVar, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._axes import heed_names
from ._dask_version import refuse_old_dask
from ._errors import NoResultError
from ._label_result import label_result
from ._no_effect import warn_if_given, warn_of_idle_keywords
from ._options import Factor, Keywords, Options, Shape, is_labelled, keywords
from ._result import Result, result
from ._source import Image, Source
from ._warnings import LazyCall, over_budget, warn


class Lazy(Protocol):
    """A Dask array, described so that type checking needs no Dask."""

    def __dask_graph__(self) -> Any: ...


Scalar = TypeVar("Scalar", bound=np.generic)
LazyT = TypeVar("LazyT", bound=Lazy)


@overload
def downsample(
    mask: NDArray[Scalar],
    factor: Factor | None = None,
    *,
    shape: Shape | None = None,
    tile: int | None = None,
    **options: Unpack[Options],
) -> NDArray[Scalar]: ...
@overload
def downsample(
    mask: LazyT,
    factor: Factor | None = None,
    *,
    shape: Shape | None = None,
    tile: int | None = None,
    **options: Unpack[Options],
) -> LazyT: ...
@overload
def downsample(
    mask: ArrayLike,
    factor: Factor | None = None,
    *,
    shape: Shape | None = None,
    tile: int | None = None,
    **options: Unpack[Options],
) -> NDArray[Any]: ...
def downsample(
    mask: Any,
    factor: Factor | None = None,
    *,
    shape: Shape | None = None,
    tile: int | None = None,
    **options: Unpack[Options],
) -> Any:
    """Shrink a mask without changing its components, its holes or their nesting.

    Args:
        mask: an array of bools, integers or floats. Axes before the last two, or three of a volume, are a
            batch, solved in parallel.
        factor: what to divide the sides by, rounding up: one number, or one for each.
        shape: instead of a factor, the (rows, columns) or (slices, rows, columns) to shrink to.
        tile: for labels and volumes, work in boxes of about so many pixels a side, so that no task sees the whole.
            It needs Dask.
        options: see `toposhrink.Options`.

    Returns:
        An array with the input's dtype and its two values or its ids. A Dask array gives a lazy Dask array.

    Raises:
        ValueError: if there is a NaN, the foreground is ambiguous, an option is out of range, or an axis that is
            named as something other than space would shrink in the place of x or y.
        InfeasibleError: if it is proven that the topology cannot fit.
        UndecidedError: if the effort or the time ran out first, or the result is beyond a budget that was given.
            Neither this nor the last comes up under keep="objects" or keep="ids".
    """
    given = keywords("downsample", options, Options, factor=factor, shape=shape)
    heed_names(mask, [given])
    warn_of_idle_keywords(given, has_verdict=False)
    if _is_lazy(mask) or tile is not None:
        return _on_dask(mask, tile, [given])[0]
    if is_labelled(given):
        return Source.read(mask, given).shrink(given)
    source, smalls = Source.read_and(mask, given, _native.read_and_downsample)
    return source.paint(smalls, source.batch)


@overload
def pyramid(
    mask: NDArray[Scalar], factors: Iterable[Factor], *, tile: int | None = None, **options: Unpack[Options]
) -> list[NDArray[Scalar]]: ...
@overload
def pyramid(
    mask: LazyT, factors: Iterable[Factor], *, tile: int | None = None, **options: Unpack[Options]
) -> list[LazyT]: ...
@overload
def pyramid(
    mask: ArrayLike, factors: Iterable[Factor], *, tile: int | None = None, **options: Unpack[Options]
) -> list[NDArray[Any]]: ...
def pyramid(mask: Any, factors: Iterable[Factor], *, tile: int | None = None, **options: Unpack[Options]) -> list[Any]:
    """What `downsample` gives at each of `factors`. Every level is solved from the original."""
    given = keywords("pyramid", options, Options)
    if not isinstance(factors, Iterable):
        raise TypeError(f"factors must be several factors, such as [2, 4, 8], not {factors!r}")
    factors = list(factors)
    # One factor of three numbers makes the input a volume at every level.
    if any(keywords("pyramid", options, Options, factor=factor).get("volume") for factor in factors):
        options["volume"] = True
        given = keywords("pyramid", options, Options)
    heed_names(mask, [given | {"factor": factor} for factor in factors])
    warn_of_idle_keywords(given, has_verdict=False)
    if _is_lazy(mask) or tile is not None:
        return _on_dask(mask, tile, [given | {"factor": factor} for factor in factors])
    source = Source.read(mask, given)
    levels = []
    for factor in factors:
        try:
            levels.append(source.shrink(given | {"factor": factor}))
        except NoResultError as error:
            error.add_note(f"The factor was {factor}.")
            raise
    return levels


@overload
def solve(
    mask: Image, factor: Factor | None = None, *, shape: Shape | None = None, **options: Unpack[Options]
) -> Result: ...
@overload
def solve(
    mask: ArrayLike, factor: Factor | None = None, *, shape: Shape | None = None, **options: Unpack[Options]
) -> Any: ...
def solve(
    mask: ArrayLike, factor: Factor | None = None, *, shape: Shape | None = None, **options: Unpack[Options]
) -> Any:
    """As `downsample`, but return the whole `Result`. A batch gives lists of them, nested as its axes are.

    For labels and volumes, and for a mask in place, it is a `LabelResult`.
    """
    given = keywords("solve", options, Options, factor=factor, shape=shape)
    heed_names(mask, [given])
    warn_of_idle_keywords(given, has_verdict=True)
    if is_labelled(given):
        source = Source.read(mask, given)
        reports = source.search(_native.solve_labels, given)
        if warning := over_budget(report["over_budget"] for report in reports):
            warn(warning)
        return source.nest([label_result(report, source, position, given) for position, report in enumerate(reports)])
    source, reports = Source.read_and(mask, given, _native.read_and_solve)
    return source.nest([result(report, source, position, given) for position, report in enumerate(reports)])


def _on_dask(mask: Any, tile: int | None, levels: list[Keywords]) -> list[Any]:
    """The result for each of `levels`, which differ only in their factors."""
    refuse_old_dask("dask")
    if tile is None:
        from ._dask import downsample_lazily

        call = LazyCall.here()
        return [downsample_lazily(mask, level, call) for level in levels]
    from ._dask_tiles import downsample_in_tiles

    if levels and _is_lazy(mask):
        warn_if_given(levels[0], "threads", "each box takes one, and Dask's scheduler decides how many run at once")
    return [downsample_in_tiles(mask, tile, level) for level in levels]


def _is_lazy(mask: object) -> bool:
    """Whether `mask` is a Dask array. Whoever has one has imported Dask."""
    return isinstance(mask, getattr(sys.modules.get("dask.array"), "Array", ()))
