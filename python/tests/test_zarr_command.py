"""What `toposhrink-zarr` prints: one line for each thing that the user must know, and under -q nothing else."""

import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import dask
import psutil
import pytest
import zarr
from distributed import LocalCluster

import toposhrink
from toposhrink import _zarr_command
from toposhrink._zarr_command import run
from toposhrink.zarr import _run

COMMAND = Path(sys.executable).with_name("toposhrink-zarr")
LINE = ["in.zarr", "out.zarr", "-f", "2", "-q"]


@pytest.fixture(autouse=True)
def source(tmp_path, monkeypatch, cells):
    monkeypatch.chdir(tmp_path)
    zarr.create_array("in.zarr", data=cells, chunks=(24, 40))


@pytest.fixture
def empty_cluster(monkeypatch):
    monkeypatch.setattr(_run, "_LULL", 0.02)
    local = {"processes": False, "protocol": "tcp", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=0, threads_per_worker=1, **local) as cluster:
        yield cluster


def said_while(monkeypatch, cluster, action):
    """The exit code and the lines of a run on `cluster`, where `action` follows the first line."""
    lines = []

    def say(line):
        lines.append(line)
        if len(lines) == 1:
            action()

    monkeypatch.setattr(_zarr_command, "_say", say)
    return run([*LINE, "--scheduler", cluster.scheduler_address]), lines


def test_a_cluster_without_workers_is_waited_for_aloud(monkeypatch, empty_cluster):
    code, lines = said_while(monkeypatch, empty_cluster, lambda: empty_cluster.scale(1))
    assert (code, lines) == (0, ["warning: the cluster has no workers; waiting for one to join"])


def test_a_lost_scheduler_gets_a_line(monkeypatch, empty_cluster, threads):
    code, (_, line) = said_while(monkeypatch, empty_cluster, empty_cluster.close)
    assert code == 1
    assert line.startswith("the Dask scheduler was lost")
    assert run([*LINE, "--scheduler", threads.scheduler.address]) == 0


def test_a_refusal_gets_a_line(server, threads, capsys):
    server.meddle = lambda request: request.path.endswith("/c/1/1") and not request.send_error(401)
    assert run([f"{server.url}/in.zarr", *LINE[1:], "--scheduler", threads.scheduler.address]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith(f"toposhrink-zarr: {server.url}/in.zarr/c/")
    assert line.endswith("the server answered 401 Unauthorized")


def test_flags_without_effect_are_named(threads, capsys):
    assert run([*LINE, "--slices", "--workers", "3", "--scheduler", threads.scheduler.address]) == 0
    lines = capsys.readouterr().err.splitlines()
    assert [line.partition(" has no effect")[0] for line in lines] == [
        "toposhrink-zarr: warning: --slices",
        "toposhrink-zarr: warning: --workers",
    ]


def test_an_old_dask_gets_a_line(tmp_path, monkeypatch, cells):
    (tmp_path / "dask.py").write_text('__version__ = "2023.12.1"')
    paths = os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", "")])
    done = subprocess.run([COMMAND, *LINE], env=os.environ | {"PYTHONPATH": paths}, capture_output=True, text=True)
    (line,) = done.stderr.splitlines()
    assert done.returncode == 1
    assert "dask is 2023.12.1, and must be 2024.1 or later" in line
    monkeypatch.setattr(dask, "__version__", "2.30.0")
    with pytest.raises(ImportError, match="Dask is too old"):
        toposhrink.downsample(cells, 2, labels=True, tile=24)


def test_a_scheduler_of_another_version_gets_a_line(monkeypatch, threads, capsys):
    line = [*LINE, "--scheduler", threads.scheduler.address]
    handlers = threads.cluster.scheduler.handlers
    with monkeypatch.context() as patch:
        patch.setitem(handlers, "identity", lambda unheard_of: {})
        assert run(line) == 1
    monkeypatch.setitem(handlers, "versions", lambda: {"packages": {"distributed": "2024.8.0"}})
    assert run(line) == 0
    refusal, warning = capsys.readouterr().err.splitlines()
    assert "is too old or too new" in refusal
    assert "warning: the scheduler has Dask 2024.8.0" in warning


def test_ctrl_c_gets_a_line_and_the_next_run_is_quiet(server):
    line = [COMMAND, f"{server.url}/in.zarr", *LINE[1:], "--workers", "1"]
    with subprocess.Popen(line, start_new_session=True, stderr=subprocess.PIPE, text=True) as started:
        # A worker that is still importing has no handler of its own.
        while not any("spawn_main" in " ".join(own.cmdline()) for own in psutil.Process(started.pid).children()):
            assert started.poll() is None
            time.sleep(0.01)
        again = threading.Timer(0.3, os.killpg, [started.pid, signal.SIGINT])
        os.killpg(started.pid, signal.SIGINT)
        again.start()
        again.join()
        # This ends only when every worker has closed the pipe.
        assert started.stderr.read() == "toposhrink-zarr: interrupted; run the same command again to go on\n"
    assert started.returncode == 130
    done = subprocess.run(line, capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


@pytest.mark.parametrize(("is_full", "code", "lines"), [(False, 0, 0), (True, 1, 1)])
def test_a_report_that_cannot_be_printed_gives_no_traceback(monkeypatch, capsys, threads, is_full, code, lines):
    if is_full and not os.path.exists("/dev/full"):
        pytest.skip("there is no /dev/full")
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "w") as pipe, open("/dev/full" if is_full else os.devnull, "w") as full:
        monkeypatch.setattr(sys, "stdout", full if is_full else pipe)
        assert run([*LINE, "--json", "--scheduler", threads.scheduler.address]) == code
    assert capsys.readouterr().err.count("toposhrink-zarr:") == lines
    assert Path("out.zarr").exists()
