"""Reading boxes of a Zarr array.

Invariant: a chunk reads as empty only if the array is there, and that chunk is not. An array is described by its own
file of metadata, and never by a group's consolidated copy, which may be stale.
"""

# zarr.Array takes no parameter in zarr 3.1.3.
from __future__ import annotations

import asyncio
import json
from collections.abc import AsyncIterator, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np
import zarr
from numpy.typing import NDArray
from zarr.abc.buffer import Buffer, BufferPrototype
from zarr.abc.store import ByteRequest, OffsetByteRequest, RangeByteRequest, Store
from zarr.storage import StorePath

from ._folder import Folder
from ._separator import with_true_separator


@dataclass(frozen=True)
class StoredArray:
    """It is small, since every task carries it."""

    folder: Folder
    stated: dict[str, Any]
    """Its metadata, without the attributes."""
    corrected: dict[str, Any]
    """The same with the separator that its chunks have."""
    order: tuple[int, ...]
    """For each axis that is read, the stored one that it is."""

    @classmethod
    def of(cls, folder: Folder, array: zarr.Array[Any], order: tuple[int, ...]) -> Self:
        """`array` is what `open_node` found in `folder`."""
        stated = _layout(folder)
        if stated is None:
            raise FileNotFoundError(f"{folder} has gone")
        counts = tuple(-(-side // own) for side, own in zip(array.shape, array.shards or array.chunks, strict=True))
        return cls(folder, stated, with_true_separator(folder, stated, counts), order)

    @classmethod
    def written(cls, path: Path) -> Self:
        """A level of the output."""
        array = zarr.open_array(path, mode="r")
        return cls.of(Folder(str(path)), array, tuple(range(array.ndim)))

    @property
    def stored_shape(self) -> tuple[int, ...]:
        return tuple(self.stated["shape"])

    def read(self, pixels: tuple[slice, ...]) -> NDArray[Any]:
        stored = tuple(pixels[axis] for axis in np.argsort(self.order))
        try:
            box: Any = _opened(self.folder, self.corrected)[stored]
        except (OSError, MemoryError):
            raise
        except Exception as error:
            # Each codec has errors of its own.
            corner = tuple(span.start for span in stored)
            raise ValueError(f"{self.folder}: a chunk of the box at {corner} is damaged ({error})") from None
        layout = _layout(self.folder)
        if layout is None:
            raise FileNotFoundError(f"{self.folder} has gone, or a worker cannot see it")
        if json.dumps(layout, sort_keys=True) != json.dumps(self.stated, sort_keys=True):
            raise ValueError(f"{self.folder} has changed while it was being read")
        return np.transpose(box, self.order)


def open_node(folder: Folder) -> zarr.Array[Any] | dict[str, Any] | None:
    """The array in `folder`, or else the attributes of the group, if it is either."""
    document = _metadata(folder)
    if document is None or document.get("node_type") == "group":
        return attributes_of(folder)
    try:
        if document["zarr_format"] == 2:
            document["attributes"] = folder.document(".zattrs") or {}
        return _opened(folder, document)
    except (ValueError, KeyError, TypeError) as error:
        raise ValueError(f"not a Zarr array that can be read ({error})") from None


def attributes_of(folder: Folder) -> dict[str, Any] | None:
    """Those of a group, or None if `folder` is none."""
    if (document := folder.document("zarr.json")) is not None:
        return dict(document.get("attributes") or {})
    if (attributes := folder.document(".zattrs")) is not None:
        return attributes
    return None if folder.document(".zgroup") is None else {}


def _metadata(folder: Folder) -> dict[str, Any] | None:
    document = folder.document("zarr.json") or folder.document(".zarray")
    # zarr refuses a separator of null, which declares none.
    if document and document.get("dimension_separator", "") is None:
        del document["dimension_separator"]
    return document


def _layout(folder: Folder) -> dict[str, Any] | None:
    document = _metadata(folder)
    return document and {name: value for name, value in document.items() if name != "attributes"}


def _opened(folder: Folder, document: dict[str, Any]) -> zarr.Array[Any]:
    return zarr.Array.from_dict(StorePath(_Chunks(folder)), dict(document))


class _Chunks(Store):
    """A folder, as zarr asks for its files. It can neither write nor list."""

    supports_writes = supports_deletes = supports_listing = False

    def __init__(self, folder: Folder) -> None:
        super().__init__(read_only=True)
        self._folder = folder

    def __eq__(self, other: object) -> bool:
        return self is other

    async def get(self, key: str, prototype: BufferPrototype, byte_range: ByteRequest | None = None) -> Buffer | None:
        found = await asyncio.to_thread(self._folder.read, key, _span(byte_range))
        return None if found is None else prototype.buffer.from_bytes(found)

    async def get_partial_values(
        self, prototype: BufferPrototype, key_ranges: Iterable[tuple[str, ByteRequest | None]]
    ) -> list[Buffer | None]:
        return await asyncio.gather(*(self.get(key, prototype, byte_range) for key, byte_range in key_ranges))

    async def exists(self, key: str) -> bool:
        return await asyncio.to_thread(self._folder.read, key, slice(0, 1)) is not None

    async def set(self, key: str, value: Buffer) -> None:
        raise NotImplementedError

    async def delete(self, key: str) -> None:
        raise NotImplementedError

    def list_prefix(self, prefix: str = "") -> AsyncIterator[str]:
        raise NotImplementedError

    list = list_dir = list_prefix


def _span(request: ByteRequest | None) -> slice:
    if request is None:
        return slice(None)
    if isinstance(request, RangeByteRequest):
        return slice(request.start, request.end)
    return slice(request.offset if isinstance(request, OffsetByteRequest) else -request.suffix, None)
