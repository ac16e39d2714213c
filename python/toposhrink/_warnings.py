"""Warnings about a call. Each points at the caller's own line, however deep in the package it arises."""

import sys
import uuid
import warnings
from dataclasses import dataclass, field
from types import FrameType
from typing import Self

_PASSED_OVER = ("toposhrink", "contextlib")
_WARNED: dict[str, object] = {}
"""By their tokens, the lazy calls of which a task in this process has warned."""


class MergedIdsWarning(UserWarning):
    """An array of several ids was read as a binary mask."""


class NoEffectWarning(UserWarning):
    """A keyword was given that the rest of the call leaves nothing to do."""

    keyword: str = ""
    reason: str = ""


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
        if _WARNED.setdefault(self.token, mark := object()) is not mark:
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
