"""Running independent tasks on a Dask cluster, which may lose workers, have none, or be lost itself."""

import itertools
import queue
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from dask.system import CPU_COUNT
from distributed import Client, KilledWorker

from .._warnings import warn
from ._warning import PyramidWarning

_QUEUED_PER_THREAD = 4
"""Enough to keep workers busy, and few enough that the scheduler's memory does not grow with the image."""
_LULL = 2.0
"""The seconds without a finished task after which the scheduler is asked about its workers."""
_SILENCE = 60.0
"""The seconds without an answer to that after which it counts as lost."""
_LOST = "the Dask scheduler was lost; what is done is kept, so run the same again to go on"


def run_all(client: Client, tasks: Iterable[Callable[[], None]], on_done: Callable[[], object]) -> None:
    """Run `tasks` in any order, up to the first that fails. Those of a worker that dies go to another."""
    waiting = iter(tasks)
    running = _Running(client)
    try:
        while running.top_up(waiting):
            running.finish_one()
            on_done()
    finally:
        running.release()


class _Running:
    """The tasks that the scheduler has been given."""

    def __init__(self, client: Client) -> None:
        self._client = client
        self._futures: set[Any] = set()
        self._finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._threads = self._count_threads()

    def top_up(self, waiting: Iterator[Callable[[], None]]) -> bool:
        """Whether there is then any task to wait for."""
        room = _QUEUED_PER_THREAD * max(self._threads, CPU_COUNT) - len(self._futures)
        for task in itertools.islice(waiting, max(room, 0)):
            with self._scheduler():
                future = self._client.submit(task, pure=False)
                self._futures.add(future)
                future.add_done_callback(self._finished.put)
        return bool(self._futures)

    def finish_one(self) -> None:
        future = self._next_finished()
        if future.cancelled():
            raise ConnectionError(_LOST)
        with self._scheduler():
            error = future.exception()
        if isinstance(error, KilledWorker):
            raise RuntimeError("one box has ended several workers; if they ran out of memory, use a smaller tile")
        if error is not None:
            raise error
        self._futures.remove(future)

    def release(self) -> None:
        for future in self._futures:
            future.release()

    def _next_finished(self) -> Any:
        has_told = False
        while True:
            with suppress(queue.Empty):
                return self._finished.get(timeout=_LULL)
            self._threads = self._count_threads()
            if not self._threads and not has_told:
                warn(PyramidWarning("the cluster has no workers; waiting for one to join"))
                has_told = True

    def _count_threads(self) -> int:
        with self._scheduler():
            return sum(self._client.nthreads(callback_timeout=_SILENCE).values())

    @contextmanager
    def _scheduler(self) -> Iterator[None]:
        """Dask has several errors for a scheduler that is gone, and which comes depends on the moment."""
        if self._client.status != "running":
            raise ConnectionError(_LOST)
        try:
            yield
        except Exception as error:
            if isinstance(error, OSError | CancelledError) or self._client.status != "running":
                raise ConnectionError(_LOST) from error
            raise
