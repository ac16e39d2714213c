"""A folder of a store, on a disk or behind a URL, and the bytes of its files."""

import json
import os
import posixpath
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, Self
from urllib.parse import unquote
from urllib.request import url2pathname

from . import _requests

_WHOLE = slice(None)


@dataclass(frozen=True)
class Folder:
    path: str
    """On a disk it is absolute."""
    system: Any = None
    """The fsspec file system of a URL."""

    @classmethod
    def named(cls, name: str) -> Self:
        """Symbolic links are left in the path, since the folders above a link may be the ones that describe it."""
        path = name.removeprefix("file://")
        if "://" in path:
            system, path = _requests.connect(name)
            return cls(path, system)
        if path != name and not os.path.exists(path):
            path = url2pathname(path.removeprefix("localhost"))
        if not os.path.exists(path):
            raise FileNotFoundError(f"{name}: there is no such store")
        # What lies above `..` depends on the links before it.
        return cls(os.path.realpath(path) if ".." in Path(path).parts else os.path.abspath(path))

    @property
    def is_local(self) -> bool:
        return self.system is None

    def __str__(self) -> str:
        return self.path if self.is_local else str(self.system.unstrip_protocol(self.path))

    def __truediv__(self, below: str) -> Self:
        return replace(self, path=self._path_of(below)) if below else self

    def _path_of(self, key: str) -> str:
        return str(Path(self.path, key)) if self.is_local else posixpath.join(self.path, key)

    def resolved(self) -> Self:
        return replace(self, path=os.path.realpath(self.path)) if self.is_local else self

    def ancestors(self) -> Iterator[tuple[Self, str]]:
        """Each folder above, nearest first, with the path from there to this one. A URL's end at its host."""
        if self.is_local:
            for above in Path(self.path).parents:
                yield replace(self, path=str(above)), Path(self.path).relative_to(above).as_posix()
            return
        parts = self.path.split("/")
        # A scheme and its host are three parts, and a bucket is one. An archive's root has no name.
        least = 3 if "://" in self.path else 0 if hasattr(self.system, "fo") else 1
        for kept in reversed(range(least, len(parts))):
            below = "/".join(parts[kept:])
            yield replace(self, path="/".join(parts[:kept])), unquote(below) if "://" in self.path else below

    def read(self, key: str, span: slice = _WHOLE) -> bytes | None:
        """The bytes of a file, or None if there is no such file."""
        path = self._path_of(key)
        if self.is_local:
            return _read_file(path, span)
        return _requests.ask(partial(self._download, path, span), str(self / key))

    def _download(self, path: str, span: slice) -> bytes:
        found: bytes = self.system.cat_file(path, start=span.start, end=span.stop)
        wanted = _length(span)
        # A server that knows no ranges sends the whole file.
        if wanted is not None and len(found) > wanted:
            found = found[span]
        if len(found) < (wanted or 1):
            raise ConnectionError("the answer was cut short")
        return found

    def document(self, key: str) -> dict[str, Any] | None:
        """A file of metadata, or None if there is no such file."""
        text = self.read(key)
        try:
            found = None if text is None else json.loads(text)
        except ValueError as error:
            raise ValueError(f"{self / key} is damaged ({error})") from None
        if not isinstance(found, dict | None):
            raise ValueError(f"{self / key} is damaged: it holds no JSON object")
        return found


def _length(span: slice) -> int | None:
    """That of a range, or of a file's last bytes."""
    start: int = span.start or 0
    if start < 0:
        return -start
    return None if span.stop is None else int(span.stop) - start


def _read_file(path: str, span: slice) -> bytes | None:
    try:
        with open(path, "rb") as file:
            start, stop, _ = span.indices(os.fstat(file.fileno()).st_size)
            file.seek(start)
            found = file.read(max(stop - start, 0))
    except (FileNotFoundError, IsADirectoryError, NotADirectoryError):
        _refuse_broken_link(Path(path))
        return None
    # zarr would take a shard of no bytes for an empty one.
    if len(found) < (_length(span) or 1):
        raise ValueError(f"{path} is damaged: it is cut short")
    return found


def _refuse_broken_link(path: Path) -> None:
    """git-annex and DataLad leave one for each file that has not been fetched."""
    nearest = next((own for own in (path, *path.parents) if os.path.lexists(own)), None)
    if nearest is not None and not nearest.exists():
        raise FileNotFoundError(f"{nearest} is a link to something that is not there")
