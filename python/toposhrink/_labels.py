"""An array of label images or of volumes, and the way back to its shape, dtype and values."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._errors import no_result
from ._options import Keywords, has_three_numbers
from ._source import Source, as_array, merged_ids, nest, refuse_channels, samples_of
from ._warnings import warn

_NATIVE_FLOATS = {2: np.float32, 4: np.float32}
"""By the size of a float, the one that the extension paints it in. Any other is float64."""


@dataclass(frozen=True, slots=True)
class LabelSource:
    images: _native.Labels
    batch: tuple[int, ...]
    """The shape of the axes before those of one image or volume."""
    dtype: np.dtype[Any]
    values: NDArray[Any] | None
    """For a binary volume, the background and the foreground to write."""
    has_merged_ids: bool = False

    @classmethod
    def read(cls, mask: ArrayLike, keywords: Keywords) -> Self:
        """The array that a call was given, with a warning if its ids are merged."""
        array = as_array(mask)
        refuse_shape(array.shape, keywords)
        source = cls.of(array, keywords)
        if source.has_merged_ids:
            warn(merged_ids())
        return source

    @classmethod
    def of(cls, array: NDArray[Any], keywords: Keywords) -> Self:
        if not keywords.get("labels"):
            return cls.stacked(Source.of(array, keywords))
        # Pillow's bools hold 255 for true, and Rust's may hold only 1.
        ids = array.view(np.uint8) != 0 if array.dtype.kind == "b" else array
        images = _native.Labels.read(samples_of(ids), keywords["volume"], keywords)
        return cls(images, array.shape[: -spatial_axes(keywords)], array.dtype, None)

    @classmethod
    def stacked(cls, slices: Source) -> Self:
        """The binary volumes that the last axis of a batch of masks makes."""
        *batch, depth = slices.batch
        volumes = _native.Labels.stack(slices.images, depth)
        return cls(volumes, tuple(batch), slices.dtype, slices.values, slices.has_merged_ids)

    def shrink(self, keywords: Keywords) -> NDArray[Any]:
        try:
            return self.paint(self.images.downsample(keywords), self.batch)
        except _native.Unsolved as unsolved:
            raise no_result(unsolved, self.batch, keywords) from None

    def paint(self, images: _native.Labels, batch: tuple[int, ...]) -> NDArray[Any]:
        painted: NDArray[Any]
        if self.values is not None:
            painted = self.values[paint(images, batch, np.dtype(np.uint8))]
        elif self.dtype.kind == "f":
            painted = paint(images, batch, np.dtype(_NATIVE_FLOATS.get(self.dtype.itemsize, np.float64)))
        else:
            painted = paint(images, batch, self.dtype.newbyteorder("="))
        return painted.astype(self.dtype, copy=False)

    def nest(self, answers: list[Any]) -> Any:
        return nest(answers, self.batch)


def paint(images: _native.Labels, batch: tuple[int, ...], dtype: np.dtype[Any]) -> NDArray[Any]:
    return images.paint(np.empty(0, dtype)).reshape(*batch, *images.shape())


def spatial_axes(keywords: Keywords) -> int:
    return 3 if keywords.get("volume") else 2


def refuse_shape(shape: tuple[int, ...], keywords: Keywords) -> None:
    if len(shape) < spatial_axes(keywords):
        if any(has_three_numbers(keywords.get(name)) for name in ("factor", "shape")):
            raise TypeError(f"three numbers are for a volume; the shape {shape} takes one for rows and one for columns")
        raise ValueError(f"a volume must have three axes, but the shape is {shape}")
    # Whoever asks for a volume of three axes has said what the last one is.
    if not keywords.get("volume") or len(shape) > 3:
        refuse_channels(shape)
