"""From a store to its pyramid, which appears under its name only when it is whole."""

import operator
import os
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Literal

from distributed import Client

from .._errors import NoResultError
from .._options import Factor, Keywords, Options, keywords
from .._tiles import Layout, Plan
from .._warnings import warn_of_no_effect
from ._array import StoredArray
from ._cluster import client_of
from ._level import make_level
from ._ome import ZARR_FORMATS, LabelStore
from ._ome_axes import Axis
from ._open import open_labels
from ._output import create_level, publish, written_dtype
from ._progress import Level, Progress, progress_in
from ._resume import brought_up_to_date, check_remote_source, source_settings
from ._tasks import LevelJob

_TILES = {2: 4096, 3: 256}
"""By the axes that shrink together: about 16 million pixels."""


def write_pyramid(
    source: str | os.PathLike[str],
    output: str | os.PathLike[str],
    factors: Iterable[Factor | Mapping[str, int]] = (2, 4, 8),
    *,
    tile: int | None = None,
    volume: bool | None = None,
    background: int | Collection[int] | Literal["none"] | None = None,
    connectivity: Literal[4, 8, 6, 26] = 8,
    border: Literal["background", "keep"] = "background",
    allow_loss: bool = False,
    trust_labels: bool = False,
    version: Literal["0.4", "0.5"] | None = None,
    scheduler: str | Client | None = None,
    workers: int | None = None,
    progress: bool = True,
) -> list[Level]:
    """Write the labels of `source` and their smaller levels as an OME-Zarr label image.

    The work is kept in `OUTPUT.partial` until it is whole. After any interruption, the same call goes on from there.

    Args:
        source: the path or URL of a Zarr array, or of an OME-Zarr 0.4 or 0.5 label image.
        output: a path that does not exist yet, on a disk that all workers share.
        factors: for each level, what the original's sides are divided by: one number, or one for each axis that
            shrinks, in order or by name. Each is a multiple of the one before, since a level is made from the one
            above.
        tile: the pixels along each side of a box; by default 256 in a volume, and else 4096.
        volume: whether three axes shrink together; by default, if there are three of space and the first is above 1.
        background, connectivity, border, allow_loss, trust_labels: as in `toposhrink.Options`.
        version: of OME-Zarr; by default the source's.
        scheduler: a Dask scheduler's address or a client. By default, local processes are started.
        workers: how many of those; by default one for each core.
        progress: whether to show a bar on standard error.

    Returns:
        The levels below the original, with what each has lost.

    Raises:
        ValueError: if the source is not labels or has changed since the last call, or an option is out of range.
        FileExistsError: if the output exists, or another run is writing it.
        OSError: if a server refuses or stays busy, or the scheduler is lost.
        UndecidedError: if a place finds no room. The levels above it are kept for the next call.
    """
    store = open_labels(source)
    target = _target(store, output)
    volume = _is_volume(store, source, volume)
    if (ome_version := version or store.version) not in ZARR_FORMATS:
        raise ValueError(f'version must be "0.4" or "0.5", not {version!r}')
    if workers is not None and workers < 1:
        raise ValueError("workers must be at least 1")
    if workers is not None and scheduler is not None:
        warn_of_no_effect("workers", "it counts local processes, and a scheduler has its own")
    named = {"background": background, "connectivity": connectivity, "border": border, "allow_loss": allow_loss}
    given = keywords("write_pyramid", named | {"labels": True, "trust_labels": trust_labels, "volume": volume}, Options)
    side = _TILES[2 + volume] if tile is None else tile
    levels = _planned(store, factors, side, given)

    settings = source_settings(store) | {"tile": int(side), "version": ome_version}
    settings |= {name: repr(given[name]) for name in ("volume", "background", "connectivity", "border")}
    update = partial(brought_up_to_date, store, os.fspath(source))
    with progress_in(target.with_name(f"{target.name}.partial"), settings, update) as state:
        _keep_what_fits(state, [level for level, _ in levels], allow_loss)
        with client_of(scheduler, workers) as client:
            if not store.folder.is_local:
                check_remote_source(_job(store, 1, levels[0][1], state), state, client, progress)
            for level, plan in levels[len(state.levels) :]:
                _add_level(store, level, plan, state, client, progress)
        publish(store, state, target)
    return state.levels


def _is_volume(store: LabelStore, source: object, asked: bool | None) -> bool:
    has_slices = store.space_axes == 3 and store.shape[-3] > 1
    if asked is None:
        return has_slices
    if asked and store.space_axes < 3:
        raise ValueError(f"{source} is not a volume: it has two axes of space")
    if not asked and has_slices and store.axes[-3].letter in ("x", "y"):
        raise ValueError(f"{source} cannot be shrunk slice by slice, since z is not its first axis of space")
    if not asked and not has_slices:
        warn_of_no_effect("volume", "the source is not a volume, so its images are shrunk one by one anyway")
    return asked


def _target(store: LabelStore, output: str | os.PathLike[str]) -> Path:
    if "://" in os.fspath(output):
        raise ValueError(f"{output}: the output must be a folder, since it is renamed into place when it is whole")
    target = Path(output).resolve()
    if target.exists():
        raise FileExistsError(f"{output} exists already; name another output. A run that was interrupted leaves none")
    source = Path(store.folder.path)
    if store.folder.is_local and (target.is_relative_to(source) or source.is_relative_to(f"{target}.partial")):
        raise ValueError(f"{output} and the source lie one inside the other")
    return target


def _planned(store: LabelStore, factors: Iterable[Any], tile: int, given: Keywords) -> list[tuple[Level, Plan]]:
    """Each level, and how it is made from the one above."""
    if not isinstance(factors, Iterable):
        raise TypeError(f"factors must be several factors, such as [2, 4, 8], not {factors!r}")
    axes = 2 + given["volume"]
    above = Level((1,) * len(store.shape), store.shape)
    levels: list[tuple[Level, Plan]] = []
    for factor in factors:
        along = (1,) * (len(store.shape) - axes) + _along(factor, store.axes[-axes:])
        steps = [divmod(own, before) for own, before in zip(along, above.factor, strict=True)]
        if along == above.factor or any(step < 1 or rest for step, rest in steps):
            raise ValueError(f"each factor must be a higher multiple of the one before, and of 1, but {factor} is not")
        step = tuple(step for step, _ in steps[-axes:])
        plan = Plan.of(above.shape, written_dtype(store.dtype), tile, given | {"factor": step})
        if levels:
            # Small labels crowd as they shrink, and can come to look like a photograph.
            plan = replace(plan, keywords=plan.keywords | {"trust_labels": True})
        above = Level(along, tuple(-(-side // own) for side, own in zip(store.shape, along, strict=True)))
        levels.append((above, plan))
    if not levels:
        raise ValueError("factors is empty")
    return levels


def _along(factor: Any, axes: list[Axis]) -> tuple[int, ...]:
    """A factor for each of the axes that shrink."""
    names = [axis.name for axis in axes]
    if isinstance(factor, Mapping):
        spellings = names, [axis.letter for axis in axes], [axis.former_name or axis.name for axis in axes]
        numbers = next(([factor[key] for key in keys] for keys in spellings if set(factor) == set(keys)), [])
    else:
        numbers = list(factor) if isinstance(factor, Iterable) else [factor] * len(names)
    if len(numbers) != len(names):
        raise ValueError(f"the axes {', '.join(names)} shrink, so a factor is one number or one for each, not {factor}")
    return tuple(map(operator.index, numbers))


def _keep_what_fits(state: Progress, wanted: list[Level], allow_loss: bool) -> None:
    """Forget the levels of an earlier run from the first that this one would not have."""
    for place, done in enumerate(state.levels):
        if place == len(wanted) or done.factor != wanted[place].factor or (done.forced and not allow_loss):
            del state.levels[place:]
            state.drop_current()
            break
    following = [level.factor for level in wanted[len(state.levels) :][:1]]
    if state.current is None or [state.current.factor] != following or state.allows_loss != allow_loss:
        state.drop_current()


def _add_level(store: LabelStore, level: Level, plan: Plan, state: Progress, client: Client, shows: bool) -> None:
    number = len(state.levels) + 1
    if state.current is None:
        # A box of either level is then whole chunks, so no two tasks write one.
        chunks = [cuts[1] for cuts in Layout(plan).cell_cuts]
        if number == 1:
            create_level(store, state, 0, store.shape, chunks)
        create_level(store, state, number, level.shape, chunks)
        state.begin(level, plan.keywords["allow_loss"])
    job = _job(store, number, plan, state)
    try:
        state.levels.append(make_level(job, state.current or level, state, client, shows))
    except NoResultError as error:
        error.add_note(f"That was in making level {number}, and its places are pixels of level {number - 1}.")
        if number == 1 and not store.is_marked:
            error.add_note("Nothing marks the source as labels; if it holds intensities, segment it first.")
        raise
    state.drop_current()


def _job(store: LabelStore, number: int, plan: Plan, state: Progress) -> LevelJob:
    above = state.store / str(number - 1)
    source, copy = (store.array, above) if number == 1 else (StoredArray.written(above), None)
    return LevelJob(plan, source, copy, state.store / str(number), state.scratch)
