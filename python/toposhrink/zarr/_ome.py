"""What a store says about its labels, and what their pyramid is to say."""

import hashlib
import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import zarr

from .._source import refuse_channels

ZARR_FORMATS: dict[str, Any] = {"0.4": 2, "0.5": 3}
"""By the version of OME-Zarr."""

_KINDS = {"t": "time", "c": "channel", "z": "space", "y": "space", "x": "space"}
_LETTERS = {"time": "t", "channel": "c"}
_OME_KEYS = ("ome", "multiscales", "image-label", "omero", "toposhrink")


@dataclass(frozen=True)
class LabelStore:
    location: str
    """An absolute path, or a URL."""
    dataset: str
    """The path in it of the array with the highest resolution."""
    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    version: str
    axes: list[dict[str, Any]]
    scale: list[float]
    translation: list[float]
    multiscale: dict[str, Any] = field(default_factory=dict)
    """The name, and the transformations that all levels share."""
    image_label: dict[str, Any] = field(default_factory=dict)
    other_attributes: dict[str, Any] = field(default_factory=dict)
    is_marked: bool = False
    """Whether the metadata says that it is labels."""

    @property
    def is_local(self) -> bool:
        return "://" not in self.location

    @property
    def space_axes(self) -> int:
        return sum(axis.get("type") == "space" for axis in self.axes)

    def fingerprint(self) -> str:
        """It changes with the array's layout and, in a folder, with the size or the date of any of its files."""
        digest = hashlib.sha256(repr((self.location, self.dataset, self.shape, self.dtype.str)).encode())
        for folder, folders, files in os.walk(Path(self.location, self.dataset)) if self.is_local else ():
            folders.sort()
            for name in sorted(files):
                found = Path(folder, name).stat()
                digest.update(repr((folder, name, found.st_size, found.st_mtime_ns)).encode())
        return digest.hexdigest()

    def pyramid_attributes(self, factors: Sequence[Sequence[int]], version: str, output: Path) -> dict[str, Any]:
        """For a group at `output` whose arrays 0, 1, ... have these `factors` along every axis."""
        datasets = [
            {"path": str(level), "coordinateTransformations": self._placement(along)}
            for level, along in enumerate(factors)
        ]
        multiscale = {"name": output.name.split(".")[0], **self.multiscale}
        multiscale |= {"axes": self.axes, "datasets": datasets, "type": "toposhrink"}
        label = {name: value for name, value in self.image_label.items() if name not in ("version", "source")}
        source = self.image_label.get("source")
        image = source.get("image") if isinstance(source, dict) else None
        if isinstance(image, str) and self.is_local:
            label["source"] = {"image": Path(os.path.relpath(Path(self.location, image), output)).as_posix() + "/"}
        if version == "0.4":
            stamp = {"version": version}
            return self.other_attributes | {"multiscales": [multiscale | stamp], "image-label": label | stamp}
        return self.other_attributes | {"ome": {"version": version, "multiscales": [multiscale], "image-label": label}}

    def _placement(self, factors: Sequence[int]) -> list[dict[str, Any]]:
        """A translation is that of the first pixel's centre, which moves to the middle of its block."""
        axes = list(zip(self.scale, self.translation, factors, strict=True))
        return [
            {"type": "scale", "scale": [size * factor for size, _, factor in axes]},
            {"type": "translation", "translation": [start + size * (factor - 1) / 2 for size, start, factor in axes]},
        ]


def open_labels(source: str | os.PathLike[str]) -> LabelStore:
    name = os.fspath(source).removeprefix("file://")
    location = name if "://" in name else str(Path(name).resolve())
    if "://" not in name and not Path(location).exists():
        raise FileNotFoundError(f"{name}: there is no such store")
    try:
        node = zarr.open(location, mode="r")
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise ValueError(f"{name}: not a Zarr array or group that can be read ({error})") from None
    try:
        if isinstance(node, zarr.Array):
            store = _as_level(location) or _of_array(location, node)
        else:
            store = _of_group(location, node)
        if store.dtype.kind not in "biu":
            raise ValueError(f"it holds {store.dtype}, but labels are integers")
    except (KeyError, IndexError, TypeError, AttributeError) as error:
        raise ValueError(f"{name}: its OME metadata is damaged ({error!r})") from None
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
    return store


def _of_array(location: str, array: zarr.Array[Any]) -> LabelStore:
    if not 2 <= array.ndim <= len(_KINDS):
        raise ValueError(f"labels have two to five axes, but the shape is {array.shape}")
    given: Any = getattr(array.metadata, "dimension_names", None) or array.attrs.get("_ARRAY_DIMENSIONS") or ()
    names = [_LETTERS.get(str(name).lower(), str(name).lower()) for name in given]
    if _KINDS.keys().isdisjoint(names):
        refuse_channels(array.shape)
        names = list(_KINDS)[-array.ndim :]
    if not _KINDS.keys() >= set(names):
        raise ValueError(f"its axes are named {', '.join(names)}, but only t, c, z, y and x are understood")
    axes = [{"name": name, "type": _KINDS[name]} for name in names]
    _refuse_order(axes)
    version = "0.4" if array.metadata.zarr_format == 2 else "0.5"
    return LabelStore(location, "", array.shape, array.dtype, version, axes, [1.0] * array.ndim, [0.0] * array.ndim)


def _as_level(location: str) -> LabelStore | None:
    """An array with the metadata of the group above it, if that lists it as a level."""
    parent, _, name = location.rstrip("/").rpartition("/")
    try:
        return _of_group(parent, zarr.open_group(parent, mode="r"), name)
    except (OSError, ValueError, LookupError):
        return None


def _of_group(location: str, group: zarr.Group, level: str | None = None) -> LabelStore:
    attributes: dict[str, Any] = dict(group.attrs)
    ome = attributes.get("ome", attributes)
    if level is None:
        _refuse_other_groups(group, ome)
    multiscale = ome["multiscales"][0]
    version = ome.get("version") or multiscale.get("version", "0.4")
    if version not in ZARR_FORMATS:
        raise ValueError(f"it is OME-Zarr {version}, and only 0.4 and 0.5 are read; name its first array instead")
    datasets = multiscale["datasets"]
    dataset = datasets[0] if level is None else {own["path"]: own for own in datasets}[level]
    array = group[dataset["path"]]
    if not isinstance(array, zarr.Array):
        raise ValueError(f"its first level, {dataset['path']}, is not an array")
    placement = {"translation": [0] * array.ndim}
    placement |= {step["type"]: step[step["type"]] for step in dataset["coordinateTransformations"]}
    scale, translation = ([float(number) for number in placement[kind]] for kind in ("scale", "translation"))
    axes = [{"type": _KINDS[axis["name"]]} | axis if axis["name"] in _KINDS else axis for axis in multiscale["axes"]]
    if {len(axes), len(scale), len(translation)} != {array.ndim}:
        raise ValueError(f"its axes, scale and translation do not match the shape {array.shape}")
    _refuse_order(axes)
    return LabelStore(
        *(location, dataset["path"], array.shape, array.dtype, version, axes, scale, translation),
        {name: multiscale[name] for name in ("name", "coordinateTransformations") if multiscale.get(name)},
        dict(ome.get("image-label", {})),
        {name: value for name, value in attributes.items() if name not in _OME_KEYS},
        "image-label" in ome,
    )


def _refuse_other_groups(group: zarr.Group, ome: dict[str, Any]) -> None:
    if "image-label" in ome and "multiscales" in ome:
        return
    listed = list(ome.get("labels", []))
    if not listed and "labels" in group:
        below: dict[str, Any] = dict(group["labels"].attrs)
        listed = [f"labels/{name}" for name in below.get("ome", below).get("labels", [])]
    if listed:
        raise ValueError(f"it is not a label image, but holds these; name one of them: {', '.join(listed)}")
    if "multiscales" not in ome:
        members = ", ".join(sorted(group.keys())[:10]) or "nothing"
        raise ValueError(f"it is a group with no OME multiscales; name an array or a label image. It holds: {members}")
    if "omero" in ome:
        raise ValueError("it is an image of intensities, not labels; if it does hold ids, name its first array")


def _refuse_order(axes: list[dict[str, Any]]) -> None:
    is_space = [axis.get("type") == "space" for axis in axes]
    if is_space != sorted(is_space) or sum(is_space) not in (2, 3):
        names = ", ".join(str(axis.get("name")) for axis in axes)
        raise ValueError(f"its last two or three axes, and no others, must be those of space, but they are {names}")
