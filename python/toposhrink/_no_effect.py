"""The keywords that the others leave nothing to do. They are accepted, and named in a warning."""

from ._options import OF_THE_SOLVER, Keywords, is_in_place
from ._warnings import warn_of_no_effect

_BLOCKWISE = ("nearest", "average", "max", "min", "bilinear", "bicubic", "mode")
"""The baselines that take one pass, and never look at the clock."""
_BLIND = (*_BLOCKWISE, "acn")
"""Those that find no regions."""
_BASELINES = (*_BLIND, "dilation", "homotopic")
_WHOLE_IMAGE = ("corner-order", "corner-binary", "tree")
IDLE_IN_PLACE = {
    "allow_loss": "in place there is always a result",
    "within": "in place nothing moves, and thin parts are not promised",
    "border": "in place, holes and contacts are not promised",
}


def warn_of_idle_keywords(keywords: Keywords, *, has_verdict: bool) -> None:
    """`has_verdict` says whether the caller is told about the topology of the result, as by `solve`."""
    for name, reason in _idle(keywords, has_verdict).items():
        warn_if_given(keywords, name, reason)


def warn_if_given(keywords: Keywords, name: str, reason: str) -> None:
    value = keywords.get(name)
    # Whoever switches a thing off has what they asked for.
    if not (value is None or value is False or (isinstance(value, str) and value == "off")):
        warn_of_no_effect(name, reason)


def _idle(keywords: Keywords, has_verdict: bool) -> dict[str, str]:
    """The reason for each keyword that would have no effect."""
    method, encoding = (str(keywords.get(name)) for name in ("method", "encoding"))
    if method not in _BASELINES and is_in_place(keywords):
        return IDLE_IN_PLACE
    if method not in _BASELINES:
        return {"bounding": f'it is for encoding="lazy", not "{encoding}"'} if encoding in _WHOLE_IMAGE else {}
    names = [*OF_THE_SOLVER, "within", "allow_loss", "budget"]
    if method in _BLOCKWISE:
        names.append("time_limit")
    if method in _BLIND and not has_verdict and not keywords.get("min_area"):
        names += ["connectivity", "border"]
    return dict.fromkeys(names, f'method="{method}" does not use it')
