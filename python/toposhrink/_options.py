"""The keyword arguments, each declared once. The library holds their defaults and checks their values."""

import difflib
from collections.abc import Collection, Mapping
from typing import Any, Literal, TypeAlias, TypedDict

Factor: TypeAlias = int | tuple[int, int]
Shape: TypeAlias = tuple[int, int]
Keywords: TypeAlias = dict[str, Any]


class ForegroundOptions(TypedDict, total=False):
    foreground: float | Collection[float] | None
    threshold: float | None
    invert: bool


class NeighbourOptions(ForegroundOptions, total=False):
    connectivity: Literal[4, 8]


class TopologyOptions(NeighbourOptions, total=False):
    border: Literal["background", "keep"]


class Options(TopologyOptions, total=False):
    """The keyword arguments of `downsample`, `solve`, `pyramid` and `Planner`.

    foreground: the value or values that are foreground. By default it is the greater of two, or all label ids but 0.
    threshold: the foreground is what lies above this.
    invert: swap foreground and background, after they are decided.
    connectivity: the foreground's, 8 (default) or 4. The background has the other.
    border: "background" (default) lays the image in an endless background; "keep" takes regions inside it.
    min_area: first remove components and fill holes of fewer pixels than this.
    allow_loss: when not everything fits, give up small regions rather than raise.
    objective: what to maximise: "iou" (default), "paper" or "centerline".
    foreground_weight: what foreground counts for under "paper".
    skeleton_bonus: what a covered skeleton pixel is worth under "centerline".
    reach: how many pixels a region may move. "paper" is a quarter of a block; "auto" (default) widens that as needed.
    max_reach: the most that "auto" may widen to.
    exact: search until the result is proven best or time is up. By default the effort is bounded and repeatable.
    time_limit: the seconds for each image, 60 by default. The best valid result so far is kept.
    threads: the most threads to use, by default one per core. It changes no result, unless the time limit strikes.
    method: a baseline to run instead of the solver, "sat".
    encoding, search, solver, amo: variants of the solver, for research.
    """

    min_area: int
    allow_loss: bool
    objective: Literal["iou", "paper", "centerline"]
    foreground_weight: float
    skeleton_bonus: float | None
    reach: Literal["auto", "paper"] | int | tuple[int, int]
    max_reach: int | None
    exact: bool
    time_limit: float
    threads: int | None
    method: Literal["sat", "nearest", "average", "max", "min", "bilinear", "bicubic", "acn", "dilation", "homotopic"]
    encoding: Literal["lazy", "corner-order", "corner-binary", "tree"]
    search: Literal["core-guided", "linear"]
    solver: Literal["cadical", "varisat"]
    amo: Literal["auto", "pairwise", "ladder", "bitwise", "commander", "bimander", "two-product"]


def keywords(function: str, given: Mapping[str, object], known: Any, **named: object) -> Keywords:
    """`given` and `named` together, if the TypedDict `known` has every name in `given`."""
    for name in given:
        if name not in known.__optional_keys__:
            close = ["shape"] if name == "size" and "shape" in named else []
            close += difflib.get_close_matches(name, known.__optional_keys__)
            hint = f"; did you mean {close[0]!r}?" if close else ""
            raise TypeError(f"{function}() got an unexpected keyword argument {name!r}{hint}")
    return {**given, **named}


def names_foreground(keywords: Keywords) -> bool:
    """Whether the caller says which values are foreground."""
    return keywords.get("foreground") is not None or keywords.get("threshold") is not None
