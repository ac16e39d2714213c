"""The folder of an unfinished pyramid, and the record from which a run goes on.

Invariant: the record names only work that is on the disk, and every file appears whole or not at all.
"""

import json
import os
import shutil
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import IO, Any, Self, TypeAlias

import locket

from .._errors import StuckPlace

VERSION = 1
_MOST_PLACES = 1000

Update: TypeAlias = Callable[[dict[str, Any]], dict[str, Any] | None]
"""It brings recorded settings up to date, or gives None if the work that was done under them is of no use."""


@dataclass(frozen=True)
class Level:
    """One level below the original. Its losses are those from the level above."""

    factor: tuple[int, ...]
    """From the original, along every axis."""
    shape: tuple[int, ...]
    forced: int = 0
    """The places that found no room, under `allow_loss`."""
    changed_labels: tuple[int, ...] = ()
    """The labels at those. All others keep their shapes, and their contacts with each other."""
    places: tuple[StuckPlace, ...] = ()
    """The first thousand of them, in pixels of the level above."""

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Self:
        places = tuple(map(place_from_json, fields["places"]))
        return cls(
            tuple(fields["factor"]), tuple(fields["shape"]), fields["forced"], tuple(fields["changed_labels"]), places
        )


def place_from_json(fields: dict[str, Any]) -> StuckPlace:
    first, second = fields["labels"]
    return StuckPlace(tuple(fields["place"]), (first, second))


def with_losses(level: Level, places: list[StuckPlace]) -> Level:
    labels = {label for place in places for label in place.labels if label is not None}
    changed = tuple(sorted(labels.union(level.changed_labels)))
    return Level(
        level.factor, level.shape, level.forced + len(places), changed, (*level.places, *places)[:_MOST_PLACES]
    )


@contextmanager
def whole_file(path: Path) -> Iterator[IO[bytes]]:
    temporary = path.with_name(f"{path.name}.{uuid.uuid4().hex}.partial")
    with temporary.open("wb") as file:
        yield file
    os.replace(temporary, path)


@dataclass
class Progress:
    folder: Path
    settings: dict[str, Any]
    """All that the levels depend on, but for their factors and whether they may lose anything."""
    levels: list[Level] = field(default_factory=list)
    """Those that are finished."""
    current: Level | None = None
    allows_loss: bool = False
    """Of the current level."""
    stages_done: int = 0
    """Of the current level, counting the reading of the level above."""
    scratch_name: str = ""

    @property
    def store(self) -> Path:
        return self.folder / "store"

    @property
    def scratch(self) -> Path:
        """Each start of a level has its own, so that a task left over from another finds nowhere to write."""
        return self.folder / "scratch" / self.scratch_name

    def begin(self, level: Level, allows_loss: bool) -> None:
        self.current = level
        self.allows_loss = allows_loss
        self.stages_done = 0
        self.scratch_name = uuid.uuid4().hex
        self.save()

    def drop_current(self) -> None:
        self.current = None
        self.save()
        shutil.rmtree(self.folder / "scratch", ignore_errors=True)

    def save(self) -> None:
        record = {"version": VERSION} | asdict(self)
        del record["folder"]
        with whole_file(self.folder / "progress.json") as file:
            file.write(json.dumps(record).encode())


@contextmanager
def progress_in(folder: Path, settings: dict[str, Any], update: Update) -> Iterator[Progress]:
    """The record in `folder`, or a new one. No other run can use the folder meanwhile."""
    folder.mkdir(parents=True, exist_ok=True)
    record = folder / "progress.json"
    if not record.exists() and any(not path.name.startswith(("lock", record.name)) for path in folder.iterdir()):
        raise FileExistsError(f"{folder} is in the way, and is not an unfinished pyramid; move it")
    lock = locket.lock_file(folder / "lock", timeout=0)
    try:
        lock.acquire()
    except locket.LockError:
        raise FileExistsError(f"another run is writing {folder}") from None
    try:
        progress = _resumed(record, settings, update) if record.exists() else Progress(folder, settings)
        progress.save()
        yield progress
    finally:
        lock.release()


def _resumed(path: Path, settings: dict[str, Any], update: Update) -> Progress:
    folder = path.parent
    try:
        record = json.loads(path.read_bytes())
        if (version := record.pop("version")) != VERSION:
            raise ValueError(f"it has version {version}")
        record["levels"] = [Level.from_json(level) for level in record["levels"]]
        record["current"] = record["current"] and Level.from_json(record["current"])
        record["settings"] = dict(record["settings"])
        progress = Progress(folder, **record)
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise ValueError(f"{path} cannot be read ({error}); delete {folder} to start again") from None
    # A run that was killed just after it had moved its store into place has left nothing to go on from.
    if not progress.store.exists() or (recorded := update(progress.settings)) is None:
        return Progress(folder, settings)
    progress.settings = recorded
    changed = [name for name in settings if recorded.get(name) != settings[name]]
    if changed and (progress.levels or (progress.current and progress.stages_done)):
        raise ValueError(
            f"{folder} was begun with another {' and '.join(changed)}; run it as before, or delete it to start again"
        )
    return Progress(folder, settings) if changed else progress
