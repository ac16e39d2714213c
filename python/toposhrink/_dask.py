"""Shrinking a Dask array lazily.

No task sees the whole array, so the foreground cannot be decided once for all of it. Each image is read alone,
which makes the result independent of the chunks, and whatever could then be read in two ways is refused.
"""

import dataclasses
import math
from typing import Any

import numpy as np
from dask.array.core import Array
from numpy.typing import NDArray

from . import _native
from ._errors import NoResultError
from ._options import Keywords, is_labelled, names_foreground
from ._source import Source, as_array, merged_ids, refuse_shape, refuse_unreadable, spatial_axes
from ._warnings import LazyCall


def downsample_lazily(masks: Array, keywords: Keywords, call: LazyCall) -> Array:
    if any(math.isnan(length) for length in masks.shape):
        raise ValueError("the array's shape is not known; call compute_chunk_sizes() on it first")
    refuse_unreadable(masks.shape, masks.dtype)
    refuse_shape(masks.shape, keywords)
    axes = spatial_axes(keywords)
    # Reading a blank checks the options now, and gives the values for an image that has none of its own.
    plain = Source.of(np.zeros((1,) * axes, masks.dtype), keywords).values
    shape = tuple(_native.output_shape(masks.shape[-axes:], is_labelled(keywords), keywords))
    if keywords.get("threads") is None:
        # Dask already runs a task on each core.
        keywords = keywords | {"threads": 1}
    if masks.numblocks[-axes:] != (1,) * axes:
        masks = masks.rechunk(("auto",) * (masks.ndim - axes) + (-1,) * axes)
    small: Array = masks.map_blocks(
        _Shrink(shape, keywords, plain if names_foreground(keywords) else None).downsample,
        call=call,
        chunks=(*masks.chunks[:-axes], *((side,) for side in shape)),
        meta=np.empty((0,) * masks.ndim, masks.dtype),
    )
    return small


@dataclasses.dataclass(frozen=True)
class _Shrink:
    shape: tuple[int, ...]
    keywords: Keywords
    values: NDArray[Any] | None
    """The values to write every image in, or None for each one's own."""

    def downsample(self, chunk: NDArray[Any], call: LazyCall, block_info: Any = None) -> NDArray[Any]:
        batch = chunk.shape[: -len(self.shape)]
        starts = [start for start, _ in block_info[0]["array-location"][: len(batch)]]
        small = np.empty(batch + self.shape, chunk.dtype)
        for within in np.ndindex(batch):
            index = tuple(int(start + i) for start, i in zip(starts, within, strict=True))
            try:
                small[within] = self._image(chunk[within], call)
            except NoResultError as error:
                error.index = index
                raise
            except ValueError as error:
                raise ValueError(f"image {list(index)}: {error}" if index else str(error)) from None
        return small

    def _image(self, image: NDArray[Any], call: LazyCall) -> NDArray[Any]:
        source = Source.of(as_array(image), self.keywords)
        if source.has_merged_ids:
            call.warn_once(merged_ids())
        if self.values is not None:
            source = dataclasses.replace(source, values=self.values)
        elif source.values is not None and source.values.min() != 0:
            raise ValueError(
                f"the lower value is {source.values.min()}, but in a Dask array it must be 0, or an empty image could "
                "not be told from a full one; say which is foreground with `foreground` or `threshold`"
            )
        return source.shrink(self.keywords, call.warn_once)
