"""The Dask graph of a run in tiles: a task for each box of each stage."""

import math
import sys
import warnings
from functools import partial
from typing import Any

import numpy as np
from dask.array.core import Array, from_array
from dask.base import tokenize
from dask.highlevelgraph import HighLevelGraph
from numpy.typing import NDArray

from ._errors import loss_warning
from ._options import Keywords
from ._source import as_array
from ._tiles import ORIGINAL, Index, Layout, Packed, Plan, lengths


def downsample_in_tiles(masks: Any, tile: object, keywords: Keywords) -> Any:
    """A lazy array for a lazy one, and else what that computes to."""
    if isinstance(masks, Array):
        return _lazily(masks, tile, keywords)
    lazy = _lazily(from_array(as_array(masks), chunks=-1, name=False), tile, keywords)
    return lazy.compute(scheduler="threads", num_workers=keywords.get("threads") or None)


def _lazily(masks: Array, tile: object, keywords: Keywords) -> Array:
    if any(math.isnan(length) for length in masks.shape):
        raise ValueError("the array's shape is not known; call compute_chunk_sizes() on it first")
    plan = Plan.of(masks.shape, masks.dtype, tile, keywords)
    layout = Layout(plan)
    # The other method would hold every box back until all have been read.
    boxes = masks.rechunk(lengths(layout.pixel_cuts), method="tasks")
    token = tokenize(boxes, plan.tile, keywords)

    def key(stage: int, index: Index) -> tuple[Any, ...]:
        return (f"toposhrink-{'read' if stage == ORIGINAL else f'stage{stage}'}-{token}", *index)

    name = f"toposhrink-{token}"
    tasks: dict[Any, Any] = {}
    for index in layout.boxes(ORIGINAL):
        tasks[key(ORIGINAL, index)] = (partial(plan.read, index), (boxes.name, *index))
    for stage in layout.stages:
        for index in layout.boxes(stage):
            before, original = (
                [key(earlier, other) for other in layout.needed(stage, index, earlier)]
                for earlier in (stage - 1, ORIGINAL)
            )
            if stage == layout.stages[-1]:
                tasks[name, *index] = (partial(_finish, plan, stage, index), before, original)
            else:
                tasks[key(stage, index)] = (partial(_step, plan, stage, index), before, original)
    graph = HighLevelGraph.from_collections(name, tasks, dependencies=[boxes])
    return Array(graph, name, lengths(layout.cell_cuts), meta=np.empty((0,) * masks.ndim, masks.dtype))


def _step(plan: Plan, stage: int, index: Index, before: list[Packed], original: list[Packed]) -> Packed:
    packed, forced = plan.step(stage, index, before, original)
    if forced:
        # On a cluster, this one passes the warning on to the client.
        getattr(sys.modules.get("distributed"), "warn", warnings.warn)(loss_warning(forced))
    return packed


def _finish(plan: Plan, stage: int, index: Index, before: list[Packed], original: list[Packed]) -> NDArray[Any]:
    return plan.paint(_step(plan, stage, index, before, original))
