"""Warnings about a call. Each points at the caller's own line, however deep in the package it arises."""

import sys
import uuid
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from types import FrameType
from typing import Self

_PASSED_OVER = ("toposhrink", "contextlib")
_WARNED: dict[tuple[str, type], object] = {}
"""By their tokens, the lazy calls of which a task in this process has given a kind of warning."""


class MergedIdsWarning(UserWarning):
    """An array of several ids was read as a binary mask."""


class NoEffectWarning(UserWarning):
    """A keyword was given that the rest of the call leaves nothing to do."""

    keyword: str = ""
    reason: str = ""


class BudgetWarning(UserWarning):
    """Everything is kept, but so much has moved that the picture may be of no use."""

    iou: float = 0.0
    bound: float = 0.0


def over_budget(figures: Iterable[tuple[float, float, float] | None]) -> BudgetWarning | None:
    """The warning for the worst of some results. Each that is beyond its budget has its IoU, its bound and that."""
    worst = min(filter(None, figures), key=lambda own: own[0] - own[1], default=None)
    if worst is None:
        return None
    iou, bound, budget = worst
    warning = BudgetWarning(
        f"keeping everything left an IoU of {iou:.3f} of a possible {bound:.3f}; "
        f'keep="objects" moves nothing, and stays within {budget:g} of that'
    )
    warning.iou = iou
    warning.bound = bound
    return warning


def warn(warning: Warning) -> None:
    _, depth = _caller()
    warnings.warn(warning, stacklevel=depth)


def warn_of_no_effect(keyword: str, reason: str) -> None:
    warning = NoEffectWarning(f"{keyword} has no effect: {reason}")
    warning.keyword = keyword
    warning.reason = reason
    warn(warning)


def _caller() -> tuple[FrameType, int]:
    """The nearest frame outside the package, and its `stacklevel` for the function that asks."""
    frame = sys._getframe(1)
    depth = 1
    while frame.f_back is not None and frame.f_globals.get("__name__", "").partition(".")[0] in _PASSED_OVER:
        frame = frame.f_back
        depth += 1
    return frame, depth


@dataclass(frozen=True)
class LazyCall:
    """Where a lazy array was asked for, so that its tasks can warn of that line when it is long past."""

    file: str
    line: int
    module: str
    token: str = field(default_factory=lambda: uuid.uuid4().hex)

    @classmethod
    def here(cls) -> Self:
        frame, _ = _caller()
        return cls(frame.f_code.co_filename, frame.f_lineno, frame.f_globals.get("__name__", ""))

    def __dask_tokenize__(self) -> str:
        # The same work has the same name, whichever line asks for it.
        return type(self).__name__

    def warn_once(self, warning: Warning) -> None:
        # This tests and sets in one step, which no other thread can come between.
        if _WARNED.setdefault((self.token, type(warning)), mark := object()) is not mark:
            return
        if _is_on_a_worker():
            # The client is handed the warning without its place.
            sys.modules["distributed"].warn(type(warning)(f"{self.file}:{self.line}: {warning}"))
        else:
            warnings.warn_explicit(warning, type(warning), self.file, self.line, self.module)


def _is_on_a_worker() -> bool:
    try:
        sys.modules["distributed"].get_worker()
    except (KeyError, ValueError):
        return False
    return True
