"""Whether an array's chunks are named 0.0 or 0/0.

Early OME-Zarr nested its chunks without saying so, and zarr takes each chunk that it does not find for an empty one.
"""

import itertools
import math
import os
import re
from collections.abc import Collection, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from ._folder import Folder

_SEPARATORS = frozenset("./")
_AT_ONCE = 8
"""The chunks that a server is asked for side by side."""


def with_true_separator(folder: Folder, document: dict[str, Any], counts: tuple[int, ...]) -> dict[str, Any]:
    """An array's `document`, or else one under which its chunks are found. `counts` are theirs along each axis."""
    if document["zarr_format"] == 2:
        name, declared = "v2", document.get("dimension_separator")
    else:
        encoding = document["chunk_key_encoding"]
        encoding = {"name": encoding} if isinstance(encoding, str) else encoding
        name, declared = encoding["name"], encoding.get("configuration", {}).get("separator")
    if name not in ("v2", "default"):
        return document
    prefix = [] if name == "v2" else ["c"]
    if folder.is_local:
        found = _listed(Path(folder.path), prefix)
    elif declared:
        found = _sought(folder, prefix, counts, [declared]) or _sought(folder, prefix, counts, _SEPARATORS - {declared})
    else:
        found = _sought(folder, prefix, counts, _SEPARATORS)

    if len(found) > 1 and not declared:
        raise ValueError("it has chunks named both like 0.0 and like 0/0, and does not say which are its own")
    if not found or (declared or ("/" if prefix else ".")) in found:
        return document
    if document["zarr_format"] == 2:
        return document | {"dimension_separator": found.pop()}
    return document | {"chunk_key_encoding": {"name": name, "configuration": {"separator": found.pop()}}}


def _listed(folder: Path, prefix: list[str]) -> set[str]:
    first = prefix[0] if prefix else r"\d+"
    found = set()
    for name in os.listdir(folder):
        if re.fullmatch(rf"{first}(\.\d+)+", name):
            found.add(".")
        elif "/" not in found and re.fullmatch(first, name) and any(files for _, _, files in os.walk(folder / name)):
            found.add("/")
    return found


def _sought(folder: Folder, prefix: list[str], counts: tuple[int, ...], among: Collection[str]) -> set[str]:
    """A server need not list its files, and labels can be sparse, so this goes on until it has found a chunk."""
    # A shard, which only Zarr 3 has, can be huge. Any other chunk may be sent compressed, and then has no ranges.
    span = slice(0, 1) if prefix else slice(None)

    def separators(parts: list[str]) -> set[str]:
        return {separator for separator in among if folder.read(separator.join(parts), span)}

    chunks = _scattered(prefix, counts)
    # Most often the first will do, and then Ctrl-C has no thread to wait for.
    found = set().union(*map(separators, itertools.islice(chunks, 1)))
    with ThreadPoolExecutor(_AT_ONCE) as pool:
        while not found and (some := list(itertools.islice(chunks, _AT_ONCE))):
            found = found.union(*pool.map(separators, some))
    return found


def _scattered(prefix: list[str], counts: tuple[int, ...]) -> Iterator[list[str]]:
    """The parts of each chunk's name. Steps of the golden section soon come near any cluster of chunks."""
    total = math.prod(counts)
    stride = next(step for step in itertools.count(int(total * 0.618)) if math.gcd(step, total) == 1)
    for number in range(total):
        yield [*prefix, *map(str, np.unravel_index(number * stride % total, counts))]
