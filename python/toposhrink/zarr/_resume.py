"""Whether the work of an earlier run was done on the source as it is now."""

import hashlib
import os
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from distributed import Client
from tqdm.auto import tqdm

from .._tiles import ORIGINAL, Layout, slices
from .._warnings import warn
from ._ome import LabelStore
from ._progress import Progress
from ._run import run_all
from ._tasks import LevelJob
from ._warning import PyramidWarning


def source_settings(store: LabelStore) -> dict[str, Any]:
    """What a record holds of the source."""
    return {"source": _fingerprint(store, str(store.folder), store.dataset), "source layout": _layout(store)}


def _layout(store: LabelStore) -> dict[str, Any]:
    """What reading it takes, beyond what its metadata says."""
    array = store.array
    is_turned = list(array.order) != sorted(array.order)
    departures = {name: value for name, value in array.corrected.items() if value != array.stated.get(name)}
    return departures | ({"order": list(array.order)} if is_turned else {})


def _fingerprint(store: LabelStore, location: str, dataset: str) -> str:
    """It changes with the array's layout and, in a folder, with the size or the date of any of its files."""
    digest = hashlib.sha256(repr((location, dataset, store.array.stored_shape, store.dtype.str)).encode())
    for folder, folders, files in os.walk(Path(location, dataset)) if store.folder.is_local else ():
        folders.sort()
        for name in sorted(files):
            path = Path(folder, name)
            # A broken link is refused when it is read.
            found = path.stat() if path.exists() else path.lstat()
            digest.update(repr((folder, name, found.st_size, found.st_mtime_ns)).encode())
    return digest.hexdigest()


def brought_up_to_date(store: LabelStore, name: str, recorded: dict[str, Any]) -> dict[str, Any] | None:
    """The `recorded` settings as they would be recorded now, or None if their run misread the source `name`.

    A record without a source layout is from a release that took many levels for plain arrays, most axes for space, and
    the order and the separator as they were stated.
    """
    if "source layout" in recorded:
        return recorded
    spellings = [(str(store.folder), store.dataset), (str(store.array.folder.resolved()), "")]
    if not store.folder.is_local:
        spellings += [(name, ""), (name, store.dataset), name.rstrip("/").rpartition("/")[::2]]
    if not any(recorded.get("source") == _fingerprint(store, *spelling) for spelling in spellings):
        return recorded | {"source layout": _layout(store)}
    if _layout(store) or (recorded.get("volume") == "True" and store.space_axes < 3):
        warn(PyramidWarning("the unfinished work is from a release that misread this source, so it starts again"))
        return None
    return recorded | source_settings(store)


def check_remote_source(job: LevelJob, state: Progress, client: Client, shows_progress: bool) -> None:
    """Compare what has been read of the source with its copy. `job` is that of the first level.

    A server need give no dates and no checksums, so only the pixels can tell.
    """
    layout = Layout(job.plan)
    has_read_all = bool(state.levels) or (state.current is not None and state.stages_done > 0)
    if not has_read_all and state.current is None:
        return

    def tasks() -> Iterator[Callable[[], None]]:
        for index in layout.boxes(ORIGINAL):
            if has_read_all or job.file(ORIGINAL, index).exists():
                yield partial(job.compare, slices(layout.pixel_cuts, index), state.folder)
            else:
                bar.update()

    with tqdm(desc="source", total=layout.count(ORIGINAL), unit="box", disable=not shows_progress) as bar:
        run_all(client, tasks(), bar.update)
