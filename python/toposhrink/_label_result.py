"""A small label image or volume with all that is known about it."""

import re
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._in_place import BrokenObject, broken_objects
from ._options import Keywords
from ._report import declared
from ._source import Source

_SHOWN_BY_PREVIEW = (
    "factor",
    "shape",
    "border",
    "connectivity",
    "method",
    "labels",
    "background",
    "volume",
    "keep",
    "min_area",
)


class LabelRegion(NamedTuple):
    """A connected piece of one label, or of the background."""

    label: int | None
    """The background is 0, or None where 0 is a label."""
    place: tuple[int, ...]
    """The index of its first pixel."""
    area: int


@dataclass(frozen=True, slots=True)
class LabelComparison:
    """How the shapes and contacts of two label images or volumes compare. It is true if they are the same.

    Each count is that of the first image and then of the second.
    """

    same_tree: bool
    labels: tuple[int, int]
    components: tuple[int, int]
    tunnels: tuple[int, int] | None
    """None for flat images."""
    holes: tuple[int, int]
    """In a volume, the cavities."""
    contacts: tuple[int, int]
    """The pairs of labelled regions that share a face."""
    changed_labels: list[int]
    changed_pairs: list[tuple[int | None, int | None]]
    """The background is 0, or None where 0 is a label. So is what lies beyond a border that is kept."""
    differences: list[str]
    """Each change in words, with a place that is only a guide."""
    max_gap: int | None = field(default=None, compare=False, repr=False)
    """As for a `Comparison`."""
    max_gap_at: tuple[int, ...] | None = field(default=None, compare=False, repr=False)
    certain: bool = field(default=True, compare=False, repr=False)
    """Whether it is proven that nothing else has changed. If not, a contact or a hole may have moved among regions
    of one label that overlap does not tell apart."""

    def __bool__(self) -> bool:
        return self.same_tree


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LabelResult:
    """One label image's or volume's result. The names are those of the command's JSON. Jupyter shows its preview."""

    mask: NDArray[Any]
    """The small image, as `downsample` returns it."""
    regions: NDArray[np.uint32] | None
    """For each cell, the number in `label(input)` of the region that it stands for. Not under keep="ids", nor
    under "all" if lossy or a baseline."""
    status: Literal["optimal", "feasible", "lossy", "unguaranteed"]
    same_tree: bool | None
    """None in place, where shapes and contacts are not looked at. So are `holes` and `contacts`."""
    certain: bool = True
    """As for a `LabelComparison`. Under keep="all", it always is where the status is `optimal` or `feasible`."""
    labels: int
    components: int | None
    """None under keep="ids", which finds no regions."""
    tunnels: int | None
    holes: int | None
    contacts: int | None
    intersection: int
    union: int
    iou: float
    """With all labels pooled."""
    mean_iou: float
    dice: float
    bound: float
    """The best IoU with no regard for topology."""
    max_gap: int | None = None
    """The least `within` that the result meets, if that option was given and no label is lost."""
    removed: tuple[LabelRegion, ...]
    """The regions that `min_area` joined to their neighbours."""
    changed_labels: list[int]
    changed_pairs: list[tuple[int | None, int | None]]
    differences: list[str]
    keep: Literal["all", "objects", "ids"] = "all"
    budget: float = 0.1
    lost_labels: list[int] = field(default_factory=list)
    """The ids that have no cell."""
    objects: int | None = None
    """Those of the input. It and the next three are None unless objects were kept in place."""
    whole: int | None = None
    whole_bound: int | None = None
    """No result in place with as many ids has more whole."""
    broken: tuple[BrokenObject, ...] | None = None
    cut_short: bool = False
    """Whether it is lossy and the time ran out, so that more may fit."""
    seconds: float
    _drawing: tuple[_native.Labels, _native.Labels, Keywords] | None
    """The input and the output as runs, and the options, from which the preview is drawn on demand."""

    def preview(self) -> bytes:
        """A PNG file of the input, mode pooling with its breaks circled, and this result."""
        if self._drawing is None:
            raise ValueError("a result that has been pickled no longer has its input to draw")
        return _native.preview_labels(*self._drawing)

    def _repr_png_(self) -> bytes | None:
        return None if self._drawing is None else self.preview()

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_drawing": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        # An older pickle names its lost ids only in words.
        lost = (re.match(r"label (-?\d+) vanished", words) for words in state["differences"])
        self.__dict__.update({"lost_labels": sorted(int(found[1]) for found in lost if found)} | state)

    def __repr__(self) -> str:
        counts = f"labels={self.labels}"
        if self.keep == "objects":
            counts += f", objects={self.objects}, whole={self.whole}"
        elif self.keep == "all":
            counts += f", components={self.components}"
        return f"LabelResult(status={self.status!r}, shape={self.mask.shape}, {counts}, iou={self.iou:.4f})"


def label_result(report: dict[str, Any], source: Source, position: int, keywords: Keywords) -> LabelResult:
    """The result for the image at `position` in the flattened batch of `source`."""
    small = report["mask"]
    regions = report["regions"]
    return declared(
        LabelResult,
        report,
        mask=source.paint(small, ()),
        regions=None if regions is None else regions.paint(np.empty(0, np.uint32)).reshape(regions.shape()),
        removed=tuple(LabelRegion(*region) for region in report["removed"]),
        broken=broken_objects(report),
        _drawing=(source.images.pick(position), small, {name: keywords.get(name) for name in _SHOWN_BY_PREVIEW}),
    )
