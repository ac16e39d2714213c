"""Running independent tasks on a Dask cluster."""

import itertools
import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from dask.system import CPU_COUNT
from distributed import Client, KilledWorker, LocalCluster, as_completed

_QUEUED_PER_THREAD = 4
"""Enough to keep workers busy, and few enough that the scheduler's memory does not grow with the image."""


@contextmanager
def client_of(scheduler: str | Client | None, workers: int | None) -> Iterator[Client]:
    if isinstance(scheduler, Client):
        yield scheduler
    elif scheduler is not None:
        with Client(scheduler, set_as_default=False) as client:
            yield client
    else:
        cluster = LocalCluster(
            n_workers=workers or CPU_COUNT,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            # A task's error reaches the caller, and need not be logged too.
            silence_logs=logging.CRITICAL,
        )
        with cluster, Client(cluster, set_as_default=False) as client:
            yield client


def run_all(client: Client, tasks: Iterable[Callable[[], None]], on_done: Callable[[], object]) -> None:
    """Run `tasks` in any order, up to the first that fails. Those of a worker that dies go to another."""
    futures = (client.submit(task, pure=False) for task in tasks)
    queued = _QUEUED_PER_THREAD * max(sum(client.nthreads().values()), CPU_COUNT)
    running = set(itertools.islice(futures, queued))
    finished = as_completed(running, loop=client.loop)
    try:
        for future in finished:
            future.result()
            running.remove(future)
            on_done()
            for following in itertools.islice(futures, 1):
                running.add(following)
                finished.add(following)
    except KilledWorker as error:
        raise RuntimeError(
            "one box has ended several workers; if they ran out of memory, use a smaller tile"
        ) from error
    finally:
        for future in running:
            future.release()
