"""A client of a Dask cluster, or of local processes that last as long as it does."""

import logging
import signal
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from multiprocessing import resource_tracker
from typing import Any

from dask.system import CPU_COUNT
from distributed import Client, LocalCluster

from .._warnings import warn
from ._warning import PyramidWarning

_VERSION = import_module("distributed").__version__
_COURTESY = 5
"""The seconds that a scheduler is given for what a run can do without: its version, and the client's farewell."""


@contextmanager
def client_of(scheduler: str | Client | None, workers: int | None) -> Iterator[Client]:
    if isinstance(scheduler, Client):
        yield scheduler
        return
    with ExitStack() as stack:
        client: Client
        if scheduler is None:
            # Ctrl-C waits for this thread, so that no worker is left half started.
            with ThreadPoolExecutor(1) as thread:
                cluster = thread.submit(_start_cluster, workers, stack).result()
            client = _Client(cluster)
        else:
            client = _connect(scheduler)
        stack.callback(_close, client)
        _compare_versions(client)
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


class _Client(Client):
    def __init__(self, scheduler: str | LocalCluster) -> None:
        Client.__init__(self, scheduler, set_as_default=False)

    def start(self, **options: Any) -> None:
        """One that fails to start is closed now. Left to the interpreter's exit, that would take a minute, and fail."""
        try:
            Client.start(self, **options)
        except BaseException:
            _close(self)
            raise


def _connect(address: str) -> Client:
    try:
        return _Client(address)
    except OSError as error:
        raise ConnectionError(f"no Dask scheduler answers at {address} ({error})") from None
    except (TypeError, KeyError, AssertionError, ImportError) as error:
        raise ConnectionError(
            f"the Dask scheduler at {address} is too old or too new for Dask {_VERSION}, which is "
            f"installed here; both need the same version ({error})"
        ) from None


def _compare_versions(client: Any) -> None:
    """Dask does not promise that they work together, and may then fail without naming the cause."""
    # Whether the scheduler is still there is for the run to find.
    with suppress(OSError, KeyError):
        theirs = client.sync(client.scheduler.versions, callback_timeout=_COURTESY)["packages"]["distributed"]
        if theirs != _VERSION:
            warn(PyramidWarning(f"the scheduler has Dask {theirs}, not {_VERSION}; if the run fails, match the two"))


def _close(client: Client) -> None:
    # A scheduler that is lost cannot be told.
    with suppress(OSError):
        client.close(timeout=_COURTESY)
