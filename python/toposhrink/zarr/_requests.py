"""Asking a server for a file, and asking again while it is busy.

Invariant: only the server's word that a file does not exist makes it absent. Any other failure is an error.
"""

import errno
import socket
import ssl
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from typing import Any

import aiohttp
import fsspec
import tenacity

_ATTEMPTS = 8
"""With the waits between them, they outlast a server that is away for 25 seconds."""
_BACK_OFF = tenacity.wait_exponential(multiplier=0.25, max=10) + tenacity.wait_random(0, 0.25)
"""In seconds. The random part keeps the workers from all coming back at once."""
_SILENCE = 30
"""The seconds without a byte after which a connection counts as dropped, and the longest `Retry-After` to obey."""
_PATIENCE = 60
"""The seconds after which no further attempt is begun."""
_DROPPED = (ConnectionError, TimeoutError, aiohttp.ClientConnectionError, aiohttp.ClientPayloadError)


def connect(url: str) -> tuple[Any, str]:
    """The fsspec file system of `url`, and the path in it."""
    # By default a large shard on a slow line would time out, and a dead line would hold a worker for minutes.
    timeout = aiohttp.ClientTimeout(sock_connect=_SILENCE, sock_read=_SILENCE)
    options = {"client_kwargs": {"timeout": timeout}} if url.startswith(("http://", "https://")) else {}
    system, path = fsspec.core.url_to_fs(url, **options)
    return system, path.rstrip("/")


def ask(request: Callable[[], bytes], name: str) -> bytes | None:
    """What `request` gives for the file `name`, or None if there is none. Any failure is an `OSError` of one line."""
    try:
        return _RETRYING(_unless_absent, request)
    except tenacity.RetryError as spent:
        kind: type[OSError] = ConnectionError
        cause = f"{_cause(spent.last_attempt.exception())}; gave up after {spent.last_attempt.attempt_number} tries"
    except Exception as error:
        kind = PermissionError if isinstance(error, PermissionError) or _status(error) in (401, 403) else OSError
        cause = _cause(error)
    # A file system's own error may not pickle, so it must not be even the context of one that leaves a worker.
    raise kind(f"{name}: {cause}")


def _unless_absent(request: Callable[[], bytes]) -> bytes | None:
    try:
        return request()
    except (FileNotFoundError, IsADirectoryError, NotADirectoryError) as error:
        # Where fsspec first asks for a file's size, it reports any failure of that as a missing file.
        cause = error.__cause__
        if cause is not None and (_may_pass(cause) or _status(cause) not in (None, HTTPStatus.NOT_FOUND)):
            raise cause from None
        return None


def _status(error: BaseException | None) -> int | None:
    status = getattr(error, "status", None) or getattr(error, "code", None)
    return status if isinstance(status, int) else None


def _may_pass(error: BaseException) -> bool:
    if (status := _status(error)) is not None:
        return status in (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS) or status >= 500
    if isinstance(error, ssl.SSLCertVerificationError):
        return False
    if isinstance(lookup := getattr(error, "os_error", None), socket.gaierror):
        return lookup.errno == socket.EAI_AGAIN
    # s3fs turns a busy server's answer into an errno.
    return isinstance(error, _DROPPED) or getattr(error, "errno", None) == errno.EBUSY


def _wait(state: tenacity.RetryCallState) -> float:
    headers = getattr(state.outcome and state.outcome.exception(), "headers", None) or {}
    return max(_BACK_OFF(state), min(_seconds_until(headers.get("Retry-After", "")), _SILENCE))


def _seconds_until(retry_after: str) -> float:
    """The header holds either seconds or a date."""
    if retry_after.isdecimal():
        return float(retry_after)
    with suppress(ValueError, TypeError):
        return (parsedate_to_datetime(retry_after) - datetime.now(UTC)).total_seconds()
    return 0


def _cause(error: BaseException | None) -> str:
    if (status := _status(error)) is not None:
        return f"the server answered {status} {getattr(error, 'message', '')}".strip()
    return " ".join(str(error).split()) or type(error).__name__


# All requests share this. One for each would leave a `threading.local` behind, and CPython 3.11.7 and older can
# deadlock if they collect one while Dask's profiler looks at the threads.
_RETRYING = tenacity.Retrying(
    retry=tenacity.retry_if_exception(_may_pass),
    wait=_wait,
    stop=tenacity.stop_after_attempt(_ATTEMPTS) | tenacity.stop_after_delay(_PATIENCE),
)
