"""What the names of an array's axes say about them.

Invariant: an axis is taken for space only if its name says so, or if an image would otherwise have no rows and columns.
"""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ._options import Keywords
from ._warnings import warn

SPACE = ("z", "y", "x")

_NAMES = {
    "t": "t time times timepoint timepoints timestep valid_time frame frames date datetime year years season month day "
    "week hour step",
    "c": "c ch channel channels band bands wavelength rgb",
    "z": "z zz nz depth plane planes pln slice slices section altitude elevation bottom_top",
    "y": "y yy ny row rows height lat latitude rlat northing south_north",
    "x": "x xx nx col cols column columns width lon long longitude rlon easting west_east",
}
_LETTERS = {name: letter for letter, names in _NAMES.items() for name in names.split()}
_PLACEHOLDER = re.compile(r"((phony_)?dim|axis)?_?\d*", re.IGNORECASE)
"""What xarray and others call an axis that was given no name."""
_AFFIXES = re.compile(r"^(dim|axis)_|_(dim|axis|um|nm|mm|m|px|\d+)$")


def names_of(array: Any) -> list[str]:
    """Those of an xarray or a Zarr array, with "" for an axis that has none. It is empty if no axis has one."""
    attributes = getattr(array, "attrs", None)
    stated = [getattr(array, "dims", None), getattr(getattr(array, "metadata", None), "dimension_names", None)]
    if isinstance(attributes, Mapping):
        stated += [attributes.get(key) for key in ("_ARRAY_DIMENSIONS", "dimension_names", "axis_names")]
        stated += [names_in(attributes.get("axes")), _names_in_netcdf(attributes.get("_nczarr_array"))]
    for given in stated:
        if isinstance(given, tuple | list) and len(given) == getattr(array, "ndim", None):
            names = ["" if name is None or _PLACEHOLDER.fullmatch(str(name)) else str(name) for name in given]
            if any(names):
                return names
    return []


def names_in(axes: object) -> list[Any]:
    """An attribute `axes` is a word such as TYX, a list of names, or a list of axes as OME-Zarr has them."""
    if not isinstance(axes, str | list):
        return []
    return [axis.get("name") if isinstance(axis, Mapping) else axis for axis in axes]


def _names_in_netcdf(fields: object) -> list[str]:
    paths = fields.get("dimension_references") if isinstance(fields, Mapping) else None
    return [str(path).rpartition("/")[2] for path in paths] if isinstance(paths, list) else []


def letters_of(names: Sequence[str]) -> list[str]:
    """Which of t, c, z, y and x each name stands for, or "" if it is not known."""
    lowered = [name.lower() for name in names]
    bare = [_AFFIXES.sub("", name) for name in lowered]
    # In x_0 and x_1, the affixes are all that tells the axes apart.
    lowered = [stem if bare.count(stem) == 1 else name for name, stem in zip(lowered, bare, strict=True)]
    known = dict(_LETTERS)
    if "height" in lowered and any(known.get(name) == "y" for name in lowered if name != "height"):
        # Over a map, it is the height above the ground.
        known["height"] = "z"
    if {"i", "j", "k"} <= set(lowered):
        known |= dict(zip(sorted("ijk", key=lowered.index), SPACE, strict=True))
    return [known.get(name) or _letter_in(name) for name in lowered]


def _letter_in(name: str) -> str:
    """One word of a name such as `lead_time` is enough to keep its axis from shrinking."""
    letters = [_LETTERS.get(word) for word in re.split(r"[\W_]+", name)]
    return "" if any(letter in SPACE for letter in letters) else next(filter(None, letters), "")


def heed_names(mask: Any, levels: Sequence[Keywords]) -> None:
    """Speak up if one of `levels` would shrink an axis of `mask` whose name says that it is not space.

    That is an error if the axis has the place of rows or columns, which are in the batch. Otherwise the image may well
    be meant to run through time, as a kymograph does.
    """
    while isinstance(mask, list | tuple) and mask:
        mask = mask[0]
    names = names_of(mask)
    letters = letters_of(names)
    for keywords in levels:
        count = 3 if keywords.get("volume") else 2
        is_displaced = not {"x", "y"}.isdisjoint(letters[:-count])
        for axis in range(-min(count, len(names)), 0):
            is_other = letters[axis] not in SPACE and (letters[axis] or (is_displaced and names[axis]))
            if is_other and _shrinks(mask.shape[axis], axis, keywords):
                message = (
                    f"the last {count} of the axes {', '.join(name or '?' for name in names)} shrink, but "
                    f"{names[axis]} is not space. Move it before those, or pass a bare array if it is meant to shrink"
                )
                if is_displaced:
                    raise ValueError(message)
                warn(UserWarning(message))
                return


def _shrinks(length: int, axis: int, keywords: Keywords) -> bool:
    """`axis` counts from the end."""
    name, keeping = ("factor", 1) if keywords.get("shape") is None else ("shape", length)
    numbers = np.array(keywords.get(name), object).ravel()
    return length > 1 and len(numbers) > 0 and bool(numbers[max(axis, -len(numbers))] != keeping)
