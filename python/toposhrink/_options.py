"""The keyword arguments, each declared once. The library holds their defaults and checks their values."""

import difflib
from collections.abc import Collection, Mapping
from typing import Any, Literal, TypeAlias, TypedDict

import numpy as np

Shape: TypeAlias = tuple[int, int] | tuple[int, int, int]
Factor: TypeAlias = int | Shape
Keywords: TypeAlias = dict[str, Any]

_LABEL_KEYWORDS = frozenset(["labels", "background", "trust_labels", "volume", "keep"])
_OF_A_FOREGROUND: tuple[str, ...] = ("foreground", "threshold", "invert")
OF_THE_SOLVER: tuple[str, ...] = (
    *("objective", "foreground_weight", "skeleton_bonus", "reach", "max_reach", "exact"),
    *("encoding", "search", "solver", "amo", "bounding"),
)


class ForegroundOptions(TypedDict, total=False):
    foreground: float | Collection[float] | None
    threshold: float | None
    invert: bool


class NeighbourOptions(ForegroundOptions, total=False):
    connectivity: Literal[4, 8, 6, 26]


class TopologyOptions(NeighbourOptions, total=False):
    border: Literal["background", "keep"]
    labels: bool
    background: float | Collection[float] | Literal["none"] | None
    trust_labels: bool
    volume: bool


class PromiseOptions(TopologyOptions, total=False):
    keep: Literal["all", "objects", "ids"]
    budget: float | None


class Options(PromiseOptions, total=False):
    """The keyword arguments of `downsample`, `solve`, `pyramid` and `Planner`.

    foreground: the value or values that are foreground. By default it is the greater of two, or all label ids but 0.
    threshold: the foreground is what lies above this.
    invert: swap foreground and background, after they are decided.
    labels: keep the ids. Every label keeps its shape, and touches exactly what it touched.
    background: with labels, the ids that have no guarantee: 0 by default, and () or "none" for none. NaN is always one.
    trust_labels: with labels, read ids that look like a photograph.
    volume: take the last three axes together. A factor or a shape of three numbers implies it.
    keep: "all" (default) keeps every shape and contact, which may not fit. Under "ids" nothing moves and every id that
        fits has a cell; it implies labels. Under "objects" as many objects as can also stay whole.
    budget: how far the IoU may lie below the best of that size, 0.1 by default. "all" is held to it only if given.
    connectivity: the foreground's, 8 (default) or 4, and in a volume 26 or 6. The background has the other.
    border: "background" (default) lays the image in an endless background; "keep" takes regions inside it.
    min_area: first remove components and fill holes of fewer pixels than this.
    allow_loss: when not everything fits, give up small regions rather than raise.
    within: keep walls and branches in place: each region stays within this many cells of every block that it is in.
    objective: what to maximise: "iou" (default), "paper" or "centerline".
    foreground_weight: what foreground counts for under "paper".
    skeleton_bonus: what a covered skeleton pixel is worth under "centerline".
    reach: how many pixels a region may move. "paper" is a quarter of a block; "auto" (default) widens that as needed.
    max_reach: the most that "auto" may widen to.
    exact: search until the result is proven best or time is up. By default the effort is bounded and repeatable.
    time_limit: the seconds for each image, 60 by default. The best valid result so far is kept.
    threads: the most threads to use, by default one per core. It changes no result, unless the time limit strikes.
    method: a baseline to run instead of the solver, "sat". Labels and volumes have "deform", "mode" and "nearest".
    encoding, search, solver, amo, bounding: variants of the solver, for research.
    """

    min_area: int
    allow_loss: bool
    within: int | Literal["off"] | None
    objective: Literal["iou", "paper", "centerline"]
    foreground_weight: float
    skeleton_bonus: float | None
    reach: Literal["auto", "paper"] | int | tuple[int, int]
    max_reach: int | None
    exact: bool
    time_limit: float
    threads: int | None
    method: Literal[
        "sat",
        "nearest",
        "average",
        "max",
        "min",
        "bilinear",
        "bicubic",
        "acn",
        "dilation",
        "homotopic",
        "deform",
        "mode",
    ]
    encoding: Literal["lazy", "corner-order", "corner-binary", "tree"]
    search: Literal["core-guided", "linear"]
    solver: Literal["cadical", "varisat"]
    amo: Literal["auto", "pairwise", "ladder", "bitwise", "commander", "bimander", "two-product"]
    bounding: Literal["counting", "packing", "cores"]


def keywords(function: str, given: Mapping[str, object], known: Any, **named: object) -> Keywords:
    """`given` and `named` together, if the TypedDict `known` has every name in `given`."""
    for name in given:
        if name not in known.__optional_keys__:
            close = ["shape"] if name == "size" and "shape" in named else []
            close += difflib.get_close_matches(name, known.__optional_keys__)
            hint = f"; did you mean {close[0]!r}?" if close else ""
            raise TypeError(f"{function}() got an unexpected keyword argument {name!r}{hint}")
    merged = {**given, **named}
    if any(map(has_three_numbers, named.values())):
        if given.get("volume") is False:
            raise ValueError("three numbers are for a volume, but volume is False")
        merged["volume"] = True
    if not _LABEL_KEYWORDS.isdisjoint(merged):
        _check_for_labels(merged)
    return merged


def has_three_numbers(scale: object) -> bool:
    return isinstance(scale, tuple | list | np.ndarray) and np.shape(np.array(scale, object)) == (3,)


def _check_for_labels(keywords: Keywords) -> None:
    """Refuse what does not apply, and leave the flags as bools."""
    for name in "labels", "volume", "trust_labels":
        if not isinstance(keywords.get(name), bool | np.bool_ | None):
            raise TypeError(f"{name} must be True or False, not {keywords[name]!r}")
        keywords[name] = bool(keywords.get(name))
    keywords["labels"] |= str(keywords.get("keep")) == "ids"
    if keywords.get("background") is not None and not keywords["labels"]:
        raise ValueError("background is for labels=True")
    if keywords.get("trust_labels") and not keywords["labels"]:
        raise ValueError("trust_labels is for labels=True")
    refused = (OF_THE_SOLVER if is_labelled(keywords) else ()) + (_OF_A_FOREGROUND if keywords["labels"] else ())
    for name in refused:
        if keywords.get(name) is not None and keywords[name] is not False:
            why = "every id is kept as it is" if name in _OF_A_FOREGROUND else "their engine has no solver and no reach"
            what = "labels and volumes" if keywords["labels"] or keywords["volume"] else "objects in place"
            raise ValueError(f"{name} does not apply to {what}: {why}")


def is_labelled(keywords: Keywords) -> bool:
    """Whether an engine for label images and volumes is asked for."""
    return bool(keywords.get("labels") or keywords.get("volume")) or is_in_place(keywords)


def is_in_place(keywords: Keywords) -> bool:
    """Whether `keep` is given, and is not "all". The library refuses what it does not know."""
    return keywords.get("keep") is not None and str(keywords["keep"]) != "all"


def names_foreground(keywords: Keywords) -> bool:
    """Whether the caller says which values are foreground."""
    return keywords.get("foreground") is not None or keywords.get("threshold") is not None
