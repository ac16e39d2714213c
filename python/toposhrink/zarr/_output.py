"""The arrays and the attributes of the output, and its move into place."""

import json
import shutil
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import zarr

from ._ome import ZARR_FORMATS, LabelStore
from ._progress import Progress, whole_file

_REPORT_VERSION = 1


def written_dtype(dtype: np.dtype[Any]) -> np.dtype[Any]:
    """OME-Zarr has no labels of bools."""
    return np.dtype(np.uint8) if dtype.kind == "b" else dtype.newbyteorder("=")


def create_level(store: LabelStore, state: Progress, number: int, shape: tuple[int, ...], chunks: list[int]) -> None:
    zarr_format = ZARR_FORMATS[state.settings["version"]]
    shutil.rmtree(state.store / str(number), ignore_errors=True)
    zarr.create_array(
        state.store / str(number),
        shape=shape,
        dtype=written_dtype(store.dtype),
        chunks=tuple(chunks),
        fill_value=0,
        zarr_format=zarr_format,
        chunk_key_encoding={"name": "v2" if zarr_format == 2 else "default", "separator": "/"},
        dimension_names=None if zarr_format == 2 else [axis.name for axis in store.axes],
    )


def publish(store: LabelStore, state: Progress, target: Path) -> None:
    for array in state.store.iterdir():
        if array.name.isdigit() and int(array.name) > len(state.levels):
            shutil.rmtree(array)
    # A worker that is killed while it writes a chunk leaves one of these.
    for stray in state.store.rglob("*.partial"):
        stray.unlink()
    version = state.settings["version"]
    factors = [(1,) * len(store.shape), *(level.factor for level in state.levels)]
    attributes = store.pyramid_attributes(factors, version, target)
    attributes["toposhrink"] = {"version": _REPORT_VERSION, "levels": [asdict(level) for level in state.levels]}
    if any(axis.former_name for axis in store.axes):
        attributes["toposhrink"]["source_axes"] = [axis.former_name or axis.name for axis in store.axes]
    _rename_axes(state.store, [axis.name for axis in store.axes])
    zarr.open_group(state.store, mode="a", zarr_format=ZARR_FORMATS[version]).attrs.put(attributes)
    state.store.rename(target)
    shutil.rmtree(state.folder, ignore_errors=True)


def _rename_axes(store: Path, names: list[str]) -> None:
    """OME-Zarr 0.5 has the group's names in each array too, and an earlier run may have known the axes by others."""
    for path in store.glob("*/zarr.json"):
        document = json.loads(path.read_bytes())
        if document["dimension_names"] != names:
            with whole_file(path) as file:
                file.write(json.dumps(document | {"dimension_names": names}, indent=2).encode())
