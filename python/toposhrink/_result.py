"""A small mask with all that is known about it."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._options import Keywords
from ._region import Region
from ._report import declared
from ._source import Source

_SHOWN_BY_PREVIEW = ("factor", "shape", "border", "connectivity", "method")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result:
    """One image's result. The names are those of the command's JSON. Jupyter shows its preview."""

    mask: NDArray[Any]
    """The small mask, as `downsample` returns it."""
    regions: NDArray[np.uint32] | None
    """For each cell, the number in `label(input)` of the region that it stands for. A baseline has none."""
    status: Literal["optimal", "feasible", "lossy", "unguaranteed"]
    same_tree: bool
    """Whether the verifier found the input's region tree, less `removed` and `lost`."""
    components: int
    holes: int
    intersection: int
    union: int
    iou: float
    dice: float
    unconstrained_iou: float
    """The best IoU with no regard for topology."""
    objective: Literal["iou", "paper", "centerline"]
    value: float
    bound: float
    """No valid mask at this reach has a higher `value`."""
    max_reach: int
    widened_cells: int
    max_gap: int | None = None
    """The least `within` that the mask meets, if that option was given."""
    removed: tuple[Region, ...]
    """The regions that `min_area` took."""
    lost: tuple[Region, ...]
    """The regions that `allow_loss` gave up."""
    keep: Literal["all"] = "all"
    budget: float | None = None
    """As it was given."""
    seconds: float
    statistics: dict[str, int]
    reading: str
    """How the foreground was decided."""
    _drawing: tuple[_native.Images, _native.Images, Keywords]
    """The input and the output at a bit a pixel, and the options, from which the preview is drawn on demand."""

    def preview(self) -> bytes:
        """A PNG file of the input, plain averaging with its breaks circled, and this result."""
        original, small, keywords = self._drawing
        return _native.preview(original, small, (self.components, self.holes, self.same_tree), keywords)

    def _repr_png_(self) -> bytes:
        return self.preview()

    def __repr__(self) -> str:
        counts = f"components={self.components}, holes={self.holes}"
        return f"Result(status={self.status!r}, shape={self.mask.shape}, {counts}, iou={self.iou:.4f})"


def result(report: dict[str, Any], source: Source, position: int, keywords: Keywords) -> Result:
    """The result for the image at `position` in the flattened batch of `source`."""
    small = report["mask"]
    return declared(
        Result,
        report,
        mask=source.paint(small, ()),
        removed=tuple(Region(*region) for region in report["removed"]),
        lost=tuple(Region(*region) for region in report["lost"]),
        reading=source.reading,
        _drawing=(source.images.pick(position), small, {name: keywords.get(name) for name in _SHOWN_BY_PREVIEW}),
    )
