"""Masks, the command, and a check of topology that shares no code with the package."""

import functools
import http.server
import os
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
from scipy import ndimage

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def mask():
    """A thin ring round an island, and a thin bar. It has no symmetry, and plain resizing breaks it."""
    drawn = np.zeros((48, 80), bool)
    drawn[5:38, 6:43] = True
    drawn[6:37, 7:42] = False
    drawn[17:22, 18:27] = True
    drawn[10:43, 61] = True
    return drawn


@pytest.fixture
def masks(mask):
    """A batch of shape (2, 3) in which no two images are alike."""
    return np.array([[np.roll(mask, (row, 3 * column), (0, 1)) for column in range(3)] for row in range(2)])


@pytest.fixture
def dots():
    """More separate pixels than can stay apart at any factor above 1."""
    drawn = np.zeros((48, 80), bool)
    drawn[::2, 1::2] = True
    return drawn


@pytest.fixture
def tree():
    """A function that gives equal values exactly for masks whose regions nest alike."""

    def shape(mask):
        padded = np.pad(np.asarray(mask) != 0, 1)
        back, count = ndimage.label(~padded)
        labels = np.where(padded, ndimage.label(padded, np.ones((3, 3)))[0] + count, back) - 1
        first = np.unique(labels, return_index=True)[1]
        parents = labels.ravel()[first - padded.shape[1]]

        def below(region):
            return sorted(below(child) for child in np.flatnonzero(parents == region) if child)

        return below(0)

    return shape


@pytest.fixture
def command(tmp_path):
    """Runs the command that the package installs, in the test's own folder."""

    def run(*words, code=0):
        line = [Path(sys.executable).with_name("toposhrink"), *map(str, words)]
        done = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True, check=False)
        assert done.returncode == code, done.stderr
        return done.stdout

    return run


@pytest.fixture
def cells(mask):
    """The same with three ids."""
    return (ndimage.label(mask)[0] * 100).astype(np.uint16)


@pytest.fixture(scope="module")
def threads():
    """A client whose worker is in this process, so that it starts at once and sees what a test patches."""
    from distributed import Client

    local = {"processes": False, "protocol": "tcp", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with Client(n_workers=1, threads_per_worker=2, set_as_default=False, **local) as client:
        yield client


@pytest.fixture
def server(tmp_path):
    """Serves the test's folder at its `url`, with no ranges. Its `meddle` may answer a request itself, and say so."""

    class Handler(http.server.SimpleHTTPRequestHandler):
        def send_head(self):
            return None if started.meddle(self) else super().send_head()

        def log_message(self, *_):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(Handler, directory=tmp_path)) as started:
        started.meddle = lambda request: False
        started.url = f"http://127.0.0.1:{started.server_port}"
        started.socket.listen(64)
        threading.Thread(target=started.serve_forever, args=(0.01,), daemon=True).start()
        yield started
        started.shutdown()


@pytest.fixture
def cncb():
    """The files of some real masks, which are not part of the repository."""
    folder = ROOT.parent / "shared/masks/cncb"
    files = sorted(folder.glob("*.png"))
    if not files:
        (pytest.fail if "CI" in os.environ else pytest.skip)(f"{folder} is missing")
    return files
