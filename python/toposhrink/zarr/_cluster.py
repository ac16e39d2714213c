"""A client of a Dask cluster, or of local processes that last as long as it does."""

import logging
import signal
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing import resource_tracker

from dask.system import CPU_COUNT
from distributed import Client, LocalCluster

_FAREWELL = 5
"""The seconds that a scheduler is given to take note that the client leaves."""


@contextmanager
def client_of(scheduler: str | Client | None, workers: int | None) -> Iterator[Client]:
    if isinstance(scheduler, Client):
        yield scheduler
        return
    with ExitStack() as stack:
        if scheduler is None:
            # Ctrl-C waits for this thread, so that no worker is left half started.
            with ThreadPoolExecutor(1) as thread:
                cluster = thread.submit(_start_cluster, workers, stack).result()
            client = Client(cluster, set_as_default=False)
        else:
            client = _connect(scheduler)
        stack.callback(_close, client)
        yield client


def _start_cluster(workers: int | None, stack: ExitStack) -> LocalCluster:
    """A terminal sends Ctrl-C to the workers too. They inherit this thread's mask against it, and are ended later."""
    if hasattr(signal, "pthread_sigmask"):
        # Starting the tracker, which the first worker would do, unblocks the signal.
        resource_tracker.ensure_running()
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    cluster = LocalCluster(
        n_workers=workers or CPU_COUNT,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        # The scheduler serves its health pages even with no dashboard, and complains if their usual port is taken.
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        # A task's error reaches the caller, and need not be logged too.
        silence_logs=logging.CRITICAL,
    )
    stack.enter_context(cluster)
    return cluster


def _connect(address: str) -> Client:
    try:
        return Client(address, set_as_default=False)
    except OSError as error:
        raise ConnectionError(f"no Dask scheduler answers at {address} ({error})") from None


def _close(client: Client) -> None:
    # A scheduler that is lost cannot be told.
    with suppress(OSError):
        client.close(timeout=_FAREWELL)
