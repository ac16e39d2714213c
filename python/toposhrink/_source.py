"""An input array, read into masks or label images, and the way back to its shape, dtype and values."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._errors import no_result
from ._options import Keywords, has_three_numbers, is_in_place
from ._warnings import MergedIdsWarning, over_budget, warn

Image: TypeAlias = np.ndarray[tuple[int, int], np.dtype[Any]]
_Read: TypeAlias = tuple[_native.Images, NDArray[Any], str]
_Found = TypeVar("_Found")

_MAX_CHANNELS = 4
"""Red, green, blue and alpha."""
_STRIP_WIDTH = 32
"""The columns of a transposed array that are copied at a time."""
_MERGED = "label ids merged"
"""What the library's account of a reading says when it has taken several ids for the foreground."""
_NAME_IT = "say which are foreground with `foreground` or `threshold`"


@dataclass(frozen=True, slots=True)
class Source:
    images: _native.Images | _native.Labels
    batch: tuple[int, ...]
    """The shape of the axes before those of one image or volume."""
    dtype: np.dtype[Any]
    values: NDArray[Any] | None = None
    """Unless it has ids, the background and the foreground to write, in a dtype that the extension knows."""
    reading: str = ""

    @classmethod
    def read(cls, mask: ArrayLike, keywords: Keywords, *, offers_labels: bool = True) -> Self:
        """The array that a call was given, with a warning if its ids are merged."""
        source = cls.of(_as_images(mask, keywords), keywords)
        source.warn_if_merged(offers_labels)
        return source

    @classmethod
    def of(cls, array: NDArray[Any], keywords: Keywords) -> Self:
        if not keywords.get("labels"):
            return cls.binarised(array, keywords).stacked(keywords)
        # Pillow's bools hold 255 for true, and Rust's may hold only 1.
        ids = array.view(np.uint8) != 0 if array.dtype.kind == "b" else array
        images = _native.Labels.read(samples_of(ids), keywords["volume"], keywords)
        return cls(images, array.shape[: -spatial_axes(keywords)], array.dtype)

    @classmethod
    def binarised(cls, array: NDArray[Any], keywords: Keywords) -> Self:
        """Each slice as a flat mask."""
        return cls._described(array, _native.read(samples_of(array), _for_reading(array, keywords)))

    @classmethod
    def read_and(
        cls, mask: ArrayLike, keywords: Keywords, native: Callable[[NDArray[Any], Keywords], tuple[_Read, _Found]]
    ) -> tuple[Self, _Found]:
        """Read flat masks and search in one `native` call, so that other threads are held up only once."""
        array = _as_images(mask, keywords)
        try:
            read, found = native(samples_of(array), _for_reading(array, keywords))
        except _native.Unsolved as unsolved:
            # Merged ids may be why there is no result.
            cls.read(array, keywords)
            raise no_result(unsolved, array.shape[:-2], keywords) from None
        source = cls._described(array, read)
        source.warn_if_merged()
        return source, found

    @classmethod
    def _described(cls, array: NDArray[Any], read: _Read) -> Self:
        images, values, reading = read
        return cls(images, array.shape[:-2], array.dtype, values, reading)

    @property
    def masks(self) -> _native.Images:
        """Its images, for a caller that has asked for no labels or volume."""
        return cast(_native.Images, self.images)

    @property
    def labels(self) -> _native.Labels:
        """The same for one that has."""
        return cast(_native.Labels, self.images)

    @property
    def has_merged_ids(self) -> bool:
        return _MERGED in self.reading

    def warn_if_merged(self, offers_labels: bool = True) -> None:
        if self.has_merged_ids:
            warn(merged_ids(offers_labels))

    def stacked(self, keywords: Keywords) -> Self:
        """These masks as the engine takes them. The last axis of their batch makes a volume."""
        if keywords.get("volume"):
            return replace(self, images=_native.Labels.stack(self.masks, self.batch[-1]), batch=self.batch[:-1])
        return replace(self, images=_native.Labels.stack(self.masks, None)) if is_in_place(keywords) else self

    def search(self, native: Callable[[Any, Keywords], _Found], keywords: Keywords) -> _Found:
        try:
            return native(self.images, keywords)
        except _native.Unsolved as unsolved:
            raise no_result(unsolved, self.batch, keywords) from None

    def shrink(self, keywords: Keywords, warn: Callable[[Warning], None] = warn) -> NDArray[Any]:
        smalls, costs = self.search(_native.downsample, keywords)
        if warning := over_budget(costs):
            warn(warning)
        return self.paint(smalls, self.batch)

    def paint(self, images: _native.Images | _native.Labels, batch: tuple[int, ...]) -> NDArray[Any]:
        painted: NDArray[Any]
        if self.values is None:
            painted = images.paint(np.empty(0, _native_dtype(self.dtype)))
        elif isinstance(images, _native.Labels):
            painted = self.values[images.paint(np.empty(0, np.uint8))]
        else:
            painted = images.paint(self.values)
        return painted.reshape(*batch, *images.shape()).astype(self.dtype, copy=False)

    def nest(self, answers: list[Any]) -> Any:
        """The answer for a single image, or those of a batch in lists nested as its axes are."""
        for length in reversed(self.batch):
            answers = [answers[start : start + length] for start in range(0, len(answers), length)]
        return answers[0]


def merged_ids(offers_labels: bool = True) -> MergedIdsWarning:
    advice = "pass labels=True to keep them apart, or" if offers_labels else "routes take no labels=True, so"
    return MergedIdsWarning(f"the array's ids were merged into one foreground; {advice} {_NAME_IT}")


def _as_images(mask: ArrayLike, keywords: Keywords) -> NDArray[Any]:
    array = as_array(mask)
    refuse_shape(array.shape, keywords)
    return array


def _for_reading(array: NDArray[Any], keywords: Keywords) -> Keywords:
    if array.dtype.kind == "f" and array.dtype.itemsize == 2:
        return keywords | {name: _as_half(keywords.get(name)) for name in ("foreground", "threshold")}
    return keywords


def as_array(mask: ArrayLike) -> NDArray[Any]:
    array = np.asanyarray(mask)
    if _has_masked_pixels(mask, array.ndim) or (type(array) is not np.ndarray and np.ma.is_masked(array)):
        raise ValueError("some pixels are masked out, so they have no value; give them one with mask.filled(0)")
    refuse_unreadable(array.shape, array.dtype)
    return np.asarray(array)


def _has_masked_pixels(mask: object, axes: int) -> bool:
    """Whether a sequence holds a masked array, whose mask NumPy drops when it stacks them."""
    if isinstance(mask, Sequence) and not isinstance(mask, memoryview) and axes > 1:
        return any(_has_masked_pixels(part, axes - 1) for part in mask)
    return isinstance(mask, np.ma.MaskedArray) and bool(np.ma.is_masked(mask))


def refuse_unreadable(shape: tuple[int, ...], dtype: np.dtype[Any]) -> None:
    if dtype.kind not in "biuf":
        hint = "; to shrink a file, read it into an array first" if dtype.kind in "OSU" and not shape else ""
        raise TypeError(f"a mask must hold bools, integers or floats, not {dtype}{hint}")
    if len(shape) < 2:
        raise ValueError(f"a mask must have rows and columns, but the shape is {shape}")
    if 0 in shape:
        raise ValueError(f"an array of shape {shape} has no pixels")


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


def refuse_channels(shape: tuple[int, ...]) -> None:
    """A colour image would otherwise pass for a batch of images that are a few pixels wide."""
    if len(shape) > 2 and shape[-1] <= _MAX_CHANNELS < min(shape[-3:-1]):
        raise ValueError(
            f"the last axis of shape {shape} looks like channels, but must be columns. Take one with mask[..., 0], or "
            "make them a batch with np.moveaxis(mask, -1, 0). If the images are that narrow, pass mask[..., None, :, :]"
        )


def _native_dtype(dtype: np.dtype[Any]) -> np.dtype[Any]:
    """The nearest that the extension knows."""
    if dtype.kind == "f":
        return np.dtype(np.float32 if dtype.itemsize <= 4 else np.float64)
    return dtype.newbyteorder("=")


def samples_of(array: NDArray[Any]) -> NDArray[Any]:
    """The same values, aligned, in C order and in a dtype that the extension knows."""
    dtype = _native_dtype(array.dtype)
    if array.dtype.itemsize > dtype.itemsize:
        with np.errstate(over="ignore", under="ignore"):
            if not np.array_equal(array, array.astype(dtype), equal_nan=True):
                raise ValueError(f"these {array.dtype} values do not fit float64; compare them to get a bool mask")
    if array.flags.c_contiguous and array.flags.aligned:
        return array.astype(dtype, copy=False)
    # A transposed array is copied several times faster in strips, whose columns stay in the cache.
    width = _STRIP_WIDTH if abs(array.strides[-1]) > abs(array.strides[-2]) else array.shape[-1]
    samples = np.empty(array.shape, dtype)
    for left in range(0, array.shape[-1], width):
        samples[..., left : left + width] = array[..., left : left + width]
    return samples


def _as_half(values: Any) -> Any:
    """Floats as float16 stores them, so that 0.1 names the pixels that were set to 0.1."""
    if np.iterable(values) and not isinstance(values, str):
        return [_as_half(value) for value in values]
    return float(np.float16(values)) if isinstance(values, float | np.floating) else values
