"""What a small image keeps in place."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple


class BrokenObject(NamedTuple):
    """An object that is not whole."""

    label: int
    place: tuple[int, ...]
    """The index of its first pixel."""
    area: int
    how: Literal["lost", "split", "merged"]


@dataclass(frozen=True, kw_only=True)
class Kept:
    """How a small image measures up to keep="ids" or keep="objects".

    It is true if nothing has moved, the IoU is within the budget, every id has a cell and every object is whole.
    """

    keep: Literal["objects", "ids"]
    budget: float
    moved: int
    """The cells that hold a label, or the background, that has no pixel in their block."""
    moved_at: tuple[int, ...] | None
    """The first pixel of the block of the first of those."""
    within_budget: bool
    intersection: int
    union: int
    iou: float
    dice: float
    mean_iou: float
    bound: float
    """The best IoU of any small image in which no cell has moved."""
    labels: tuple[int, int]
    """Those of the original, and those of them that have a cell."""
    lost_labels: list[int]
    objects: int | None
    """Those of the original. It and the next two are None under keep="ids"."""
    whole: int | None
    broken: tuple[BrokenObject, ...] | None

    def __bool__(self) -> bool:
        return self.within_budget and not (self.moved or self.lost_labels or self.broken)


def broken_objects(report: dict[str, Any]) -> tuple[BrokenObject, ...] | None:
    return None if report["broken"] is None else tuple(BrokenObject(*fields) for fields in report["broken"])
