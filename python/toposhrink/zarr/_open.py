"""From the name of a source to its array, and to the metadata that describes it."""

# zarr.Array takes no parameter in zarr 3.1.3.
from __future__ import annotations

import os
import posixpath
from contextlib import suppress
from typing import Any

import zarr

from .._axes import letters_of, names_in, names_of
from .._warnings import warn
from ._array import StoredArray, attributes_of, open_node
from ._folder import Folder
from ._ome import ZARR_FORMATS, LabelStore
from ._ome_axes import Axis, axes_of_array, axes_of_image
from ._warning import PyramidWarning

_OME_KEYS = ("ome", "multiscales", "image-label", "omero", "toposhrink")
_MEMBERS_SHOWN = 10


def open_labels(source: str | os.PathLike[str]) -> LabelStore:
    name = os.fspath(source)
    try:
        folder = Folder.named(name)
        node = open_node(folder)
        if node is None:
            raise ValueError("not a Zarr array or group: it has no zarr.json, .zarray or .zgroup")
        if isinstance(node, dict):
            return _of_group(folder, node)
        return _of_named_array(folder, node)
    except (KeyError, IndexError, TypeError, AttributeError) as error:
        raise ValueError(f"{name}: its OME metadata is damaged ({error!r})") from None
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def _of_array(folder: Folder, array: zarr.Array[Any], names: list[str]) -> LabelStore:
    axes = axes_of_array(names, array.shape)
    stored = _stored(folder.resolved(), array, axes)
    return LabelStore(
        stored.folder, "", stored, array.dtype, _version_of(array), axes, [1.0] * len(axes), [0.0] * len(axes)
    )


def _stored(folder: Folder, array: zarr.Array[Any], axes: list[Axis]) -> StoredArray:
    if array.dtype.kind not in "biu":
        raise ValueError(f"it holds {array.dtype}, but labels are integers")
    return StoredArray.of(folder, array, tuple(axis.stored for axis in axes))


def _version_of(array: zarr.Array[Any]) -> str:
    return "0.4" if array.metadata.zarr_format == 2 else "0.5"


def _of_named_array(folder: Folder, array: zarr.Array[Any]) -> LabelStore:
    """With the metadata of the nearest group above it that lists it as a level, in any version of OME-Zarr.

    If none does, and it names no axes, it has those of the nearest image above it that has as many.
    """
    doubts = []
    names = names_of(array)
    for above, path in [*folder.ancestors(), *(folder.resolved().ancestors() if folder != folder.resolved() else ())]:
        try:
            attributes = attributes_of(above) or {}
        except (OSError, ValueError) as error:
            # The folders round a store may be closed to us. One of the store's own may say that an axis is time.
            if isinstance(error, ConnectionError) or ".zarr/" in f"{above}/":
                raise
            doubts.append(error)
            continue
        ome = attributes.get("ome", attributes)
        if (found := _listing(ome, path)) is not None:
            return _of_level(above, attributes, *found, array)
        names = names or _names_in_image(ome, array.ndim)
    if doubts and array.ndim > 2 and not names:
        warn(PyramidWarning(f"the last three axes are taken for space, since no group could say more: {doubts[0]}"))
    return _of_array(folder, array, names)


def _entries(holder: Any, key: str) -> list[Any]:
    """Other conventions have `multiscales` too, in other forms."""
    found = holder.get(key) if isinstance(holder, dict) else None
    return found if isinstance(found, list) else []


def _listing(ome: Any, path: str) -> tuple[dict[str, Any], dict[str, Any]] | None:
    """The multiscale and its dataset that have `path`."""
    for multiscale in _entries(ome, "multiscales"):
        for dataset in _entries(multiscale, "datasets"):
            if isinstance(dataset, dict) and _path_of(dataset) == path:
                return multiscale, dataset
    return None


def _names_in_image(ome: Any, count: int) -> list[str]:
    """Those of its axes if it has so many, with or without its channels, which labels often lack."""
    for multiscale in _entries(ome, "multiscales"):
        names = [str(name) for name in names_in(_entries(multiscale, "axes"))]
        if len(names) > count:
            names = [name for name, letter in zip(names, letters_of(names), strict=True) if letter != "c"]
        if len(names) == count:
            return names
    return []


def _path_of(dataset: dict[str, Any]) -> str:
    return posixpath.normpath(str(dataset.get("path", ""))).strip("/")


def _of_group(folder: Folder, attributes: dict[str, Any]) -> LabelStore:
    ome = attributes.get("ome", attributes)
    _refuse_other_groups(folder, ome)
    multiscale = ome["multiscales"][0]
    if (version := _stated_version(ome, multiscale) or "0.4") not in ZARR_FORMATS:
        raise ValueError(f"it is OME-Zarr {version}, and only 0.4 and 0.5 are read; name its first array instead")
    dataset = multiscale["datasets"][0]
    array = open_node(folder / _path_of(dataset))
    if not isinstance(array, zarr.Array):
        raise ValueError(f"its first level, {dataset['path']}, is not an array")
    return _of_level(folder, attributes, multiscale, dataset, array)


def _stated_version(ome: dict[str, Any], multiscale: dict[str, Any]) -> str:
    return str(ome.get("version") or multiscale.get("version") or "")


def _of_level(
    group: Folder,
    attributes: dict[str, Any],
    multiscale: dict[str, Any],
    dataset: dict[str, Any],
    array: zarr.Array[Any],
) -> LabelStore:
    ome = attributes.get("ome", attributes)
    stated = multiscale.get("axes") or _axes_of_system(multiscale, dataset)
    scale, translation = _placement(dataset.get("coordinateTransformations") or [], array.ndim)
    if {len(stated or scale), len(scale), len(translation)} != {array.ndim}:
        raise ValueError(f"its axes, scale and translation do not match the shape {array.shape}")
    # Before 0.3 no axes are stated, and they are always t, c, z, y and x.
    axes = axes_of_image(stated, names_of(array)) if stated else axes_of_array(names_of(array), array.shape)
    path = _path_of(dataset)
    stored = _stored(group.resolved() / path, array, axes)
    version = _stated_version(ome, multiscale)
    shared = {"name": multiscale.get("name"), "coordinateTransformations": _shared_steps(multiscale, stored.order)}
    return LabelStore(
        *(
            group.resolved(),
            path,
            stored,
            array.dtype,
            version if version in ZARR_FORMATS else _version_of(array),
            axes,
        ),
        [scale[axis] for axis in stored.order],
        [translation[axis] for axis in stored.order],
        {name: value for name, value in shared.items() if value},
        dict(ome.get("image-label", {})),
        {name: value for name, value in attributes.items() if name not in _OME_KEYS},
        "image-label" in ome,
    )


def _axes_of_system(multiscale: dict[str, Any], dataset: dict[str, Any]) -> list[Any]:
    """From 0.6 on, the axes are those of the coordinate system that a level's transformation leads to."""
    systems = multiscale.get("coordinateSystems")
    if not systems:
        return []
    output = (dataset.get("coordinateTransformations") or [{}])[-1].get("output")
    name = output.get("name") if isinstance(output, dict) else output
    return list(next((system for system in systems if system["name"] == name), systems[0])["axes"])


def _placement(steps: list[Any], count: int) -> tuple[list[float], list[float]]:
    """The scale and the translation of a level that has `count` axes."""
    placement = {"scale": [1] * count, "translation": [0] * count}
    for step in (part for own in steps for part in own.get("transformations", [own])):
        if step["type"] in placement:
            placement[step["type"]] = step[step["type"]]
        elif step["type"] != "identity":
            warn(PyramidWarning(f"the level's transformation of type {step['type']} is left out of the output"))
    return [float(number) for number in placement["scale"]], [float(number) for number in placement["translation"]]


def _shared_steps(multiscale: dict[str, Any], order: tuple[int, ...]) -> list[Any]:
    """The transformations that all levels share, along the axes in `order`."""
    steps = multiscale.get("coordinateTransformations") or []
    if steps and "axes" not in multiscale:
        warn(PyramidWarning("the transformations to other coordinate systems are left out of the output"))
        return []
    return [
        step | {kind: [step[kind][axis] for axis in order] for kind in ("scale", "translation") if kind in step}
        for step in steps
    ]


def _refuse_other_groups(folder: Folder, ome: dict[str, Any]) -> None:
    if "image-label" in ome and "multiscales" in ome:
        return
    listed = list(ome.get("labels", []))
    if not listed:
        below = attributes_of(folder / "labels") or {}
        listed = [f"labels/{name}" for name in below.get("ome", below).get("labels", [])]
    if listed:
        raise ValueError(f"it is not a label image, but holds these; name one of them: {', '.join(listed)}")
    if "multiscales" not in ome:
        raise ValueError(f"it is a group with no OME multiscales; name an array or a label image{_members(folder)}")
    if "omero" in ome:
        raise ValueError("it is an image of intensities, not labels; if it does hold ids, name its first array")


def _members(folder: Folder) -> str:
    # They are only a hint, and a server may not list them.
    with suppress(Exception):
        paths = os.listdir(folder.path) if folder.is_local else folder.system.ls(folder.path, detail=False)
        names = sorted(posixpath.basename(path.rstrip("/")) for path in paths)
        members = [name for name in names if not name.startswith(".") and name != "zarr.json"]
        return f". It holds: {', '.join(members[:_MEMBERS_SHOWN]) or 'nothing'}"
    return ""
