"""A source behind a URL, whose server may be busy, refuse, or change it."""

import collections
import shutil
import threading
import time

import numpy as np
import pytest
import tenacity
import zarr
from numpy.testing import assert_array_equal

import toposhrink
from toposhrink.zarr import _requests, write_pyramid

BACK_OFF = _requests._BACK_OFF


@pytest.fixture(autouse=True)
def no_waits(monkeypatch):
    monkeypatch.setattr(_requests, "_BACK_OFF", tenacity.wait_none())


@pytest.fixture
def source(tmp_path, cells):
    return zarr.create_array(tmp_path / "in.zarr", data=cells, chunks=(24, 40))


@pytest.fixture
def copied(tmp_path, server, threads):
    """Runs on the served source, and gives the output's copy of it."""

    def run(factors=(2,), **options):
        output = tmp_path / "out.zarr"
        write_pyramid(f"{server.url}/in.zarr", output, factors, tile=24, scheduler=threads, progress=False, **options)
        return zarr.open_array(output / "0")[:]

    return run


def fail(request, how):
    if how == "drop":
        return True
    if how in ("half", "nothing"):
        request.send_response(200)
        request.send_header("Content-Length", "40" if how == "half" else "0")
        request.end_headers()
        request.wfile.write(b"{" * 20 * (how == "half"))
    else:
        request.send_error(how)
    return True


@pytest.mark.parametrize("how", [429, 500, "drop", "half", "nothing"])
def test_every_file_is_asked_for_again(server, source, copied, cells, how):
    asked = collections.Counter()

    def meddle(request):
        asked[request.path] += 1
        return asked[request.path] % 4 != 0 and fail(request, how)

    server.meddle = meddle
    assert_array_equal(copied(), cells)


@pytest.mark.parametrize("file", ["zarr.json", "c/1/1"])
@pytest.mark.parametrize(
    ("how", "kind", "words"),
    [
        (503, ConnectionError, "answered 503 Service Unavailable; gave up after 8 tries"),
        ("drop", ConnectionError, "gave up after 8 tries"),
        (403, PermissionError, "answered 403 Forbidden$"),
        (400, OSError, "answered 400 Bad Request$"),
    ],
)
def test_a_file_that_cannot_be_had_is_an_error(tmp_path, server, source, copied, file, how, kind, words):
    server.meddle = lambda request: request.path.endswith(file) and fail(request, how)
    with pytest.raises(kind, match=f"in.zarr/{file}: .*{words}"):
        copied()
    assert not (tmp_path / "out.zarr").exists()


def test_the_waits_grow_and_obey_the_server(monkeypatch, server, copied):
    # A failed run may have left a thread that still asks for its chunk.
    by_thread = collections.defaultdict(list)
    waits = by_thread[threading.get_ident()]
    clock = type("Clock", (), {"sleep": lambda seconds: by_thread[threading.get_ident()].append(seconds)})
    monkeypatch.setattr(_requests, "_BACK_OFF", BACK_OFF)
    monkeypatch.setattr(tenacity.nap, "time", clock)
    advice = iter(["9", "86400", "Fri, 01 Jan 2100 00:00:00 GMT"])

    def meddle(request):
        request.send_response(429)
        request.send_header("Retry-After", next(advice, "soon"))
        request.end_headers()
        return True

    server.meddle = meddle
    with pytest.raises(ConnectionError, match="429"):
        copied()
    assert waits[:3] == [9, 30, 30]
    assert [int(wait) for wait in waits[3:]] == [2, 4, 8, 10]


def test_shards_are_read_from_a_server_without_ranges(tmp_path, copied, cells):
    zarr.create_array(tmp_path / "in.zarr", data=cells, chunks=(8, 8), shards=(48, 80), compressors=None)
    assert_array_equal(copied(), cells)


def test_a_source_that_goes_away_is_not_empty(tmp_path, server, source, copied):
    def meddle(request):
        if (tmp_path / "out.zarr.partial").exists():
            shutil.rmtree(tmp_path / "in.zarr", ignore_errors=True)

    server.meddle = meddle
    with pytest.raises(FileNotFoundError, match="has gone"):
        copied()


@pytest.mark.parametrize("change", ["pixel", "chunk gone", "none"])
def test_a_run_goes_on_only_from_the_same_source(tmp_path, copied, change):
    specks = np.zeros((32, 32), np.uint8)
    specks[1::4, 1::4] = 5
    # Without compression, no file changes its size.
    source = zarr.create_array(tmp_path / "in.zarr", data=specks, chunks=(24, 24), compressors=None)
    with pytest.raises(toposhrink.UndecidedError):
        copied([2, 4])
    written = (tmp_path / "out.zarr.partial/store/1/c/0/0").stat().st_mtime_ns
    if change == "chunk gone":
        (tmp_path / "in.zarr/c/1/0").unlink()
    else:
        source[29, 29] = 6 if change == "pixel" else 5
    if change == "none":
        assert_array_equal(copied(), specks)
        assert (tmp_path / "out.zarr/1/c/0/0").stat().st_mtime_ns == written
    else:
        with pytest.raises(ValueError, match="the source has changed since"):
            copied()


def test_a_source_that_was_half_read_is_compared_too(tmp_path, server, source, copied, cells):
    def meddle(request):
        if not request.path.endswith("c/1/1"):
            return False
        while not any(tmp_path.glob("out.zarr.partial/scratch/*/original/0-0.npy")):
            time.sleep(0.01)
        return fail(request, 403)

    server.meddle = meddle
    with pytest.raises(PermissionError):
        copied()
    server.meddle = lambda request: False
    source[0, 0] = 9
    with pytest.raises(ValueError, match=r"has changed since .* in the box at \(0, 0\)"):
        copied()
    source[0, 0] = 0
    assert_array_equal(copied(), cells)
