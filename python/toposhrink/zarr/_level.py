"""Making one level from the one above, stage by stage, from wherever an earlier run got to."""

import json
import shutil
from collections.abc import Callable
from functools import partial

from distributed import Client
from tqdm.auto import tqdm

from .._tiles import ORIGINAL, Index, Layout, slices
from ._progress import Level, Progress, place_from_json, with_losses
from ._run import run_all
from ._tasks import LevelJob


def make_level(job: LevelJob, level: Level, progress: Progress, client: Client, shows_progress: bool) -> Level:
    layout = Layout(job.plan)
    stages = [ORIGINAL, *layout.stages]
    counts = [layout.count(stage) for stage in stages]
    name = f"level {len(progress.levels) + 1}"
    done = sum(counts[: progress.stages_done])
    with tqdm(desc=name, total=sum(counts), initial=done, unit="box", disable=not shows_progress) as bar:
        for stage in stages[progress.stages_done :]:
            job.folder(stage).mkdir(parents=True, exist_ok=True)
            left = [index for index in layout.boxes(stage) if not job.file(stage, index).exists()]
            bar.update(layout.count(stage) - len(left))
            run_all(client, (_task(job, layout, stage, index) for index in left), bar.update)

            for losses in (job.losses(stage, index) for index in layout.boxes(stage)):
                if losses.exists():
                    level = with_losses(level, list(map(place_from_json, json.loads(losses.read_bytes()))))
            progress.current = level
            progress.stages_done += 1
            progress.save()
            if stage > 0:
                shutil.rmtree(job.folder(stage - 1), ignore_errors=True)
    return level


def _task(job: LevelJob, layout: Layout, stage: int, index: Index) -> Callable[[], None]:
    if stage == ORIGINAL:
        return partial(job.read, index, slices(layout.pixel_cuts, index))
    before, original = (layout.needed(stage, index, earlier) for earlier in (stage - 1, ORIGINAL))
    cells = slices(layout.cell_cuts, index) if stage == layout.stages[-1] else None
    return partial(job.step, stage, index, before, original, cells)
