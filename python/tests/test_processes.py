"""Threads, signals and forks."""

import multiprocessing
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import toposhrink

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs fork and POSIX signals")

# Only a hang takes this long.
PATIENCE = 120

# An exact search of this noise does not end. The second thread can send its signal only if the GIL is released.
ENDLESS = """
import os, signal, threading, numpy as np, toposhrink
signal.signal(signal.SIGINT, signal.default_int_handler)
noise = (np.random.default_rng(0).random((128, 128)) < 0.5).repeat(3, 0).repeat(3, 1)
endless = dict(factor=4, exact=True, time_limit=float("inf"))
def send(delay):
    threading.Timer(delay, os.kill, (os.getpid(), signal.SIGINT)).start()
"""


def run(script):
    line = [sys.executable, "-c", ENDLESS + script]
    done = subprocess.run(line, capture_output=True, text=True, timeout=PATIENCE, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()


@pytest.mark.parametrize("call", ["downsample(noise", "solve([noise] * 5", "Planner(noise"])
def test_ctrl_c_ends_a_search_and_leaves_the_package_usable(call):
    script = f"""
send(0.5)
try:
    toposhrink.{call}, **endless)
except KeyboardInterrupt:
    print("interrupted")
print(toposhrink.solve(np.eye(8), 2).status)
try:
    signal.raise_signal(signal.SIGINT)
except KeyboardInterrupt:
    print("interrupted")
"""
    assert run(script) == ["interrupted", "optimal", "interrupted"]


def test_a_search_goes_on_until_a_handler_raises():
    script = """
calls = []
def handler(*_):
    calls.append(1)
    if len(calls) == 2:
        raise LookupError
    send(0.3)
signal.signal(signal.SIGINT, handler)
send(0.3)
try:
    toposhrink.downsample(noise, **endless)
except LookupError:
    print(len(calls))
"""
    assert run(script) == ["2"]


@pytest.mark.parametrize("name", ["SIGALRM", "SIGTERM"])
def test_timeouts_and_shutdowns_end_a_search_too(name):
    script = f"""
signal.signal(signal.{name}, lambda *_: print("handled") or exit())
threading.Timer(0.3, os.kill, (os.getpid(), signal.{name})).start()
toposhrink.downsample(noise, **endless)
"""
    assert run(script) == ["handled"]


def test_a_handler_that_does_not_raise_changes_no_result():
    script = """
calls, rings = [], np.hypot(*np.ogrid[-500:500, -500:500]) % 23 < 2
expected = toposhrink.solve(rings, 4)
signal.signal(signal.SIGALRM, lambda *_: calls.append(1))
signal.setitimer(signal.ITIMER_REAL, 0.001, 0.001)
result = toposhrink.solve(rings, 4)
signal.setitimer(signal.ITIMER_REAL, 0)
print(bool(calls), result.statistics == expected.statistics, np.array_equal(result.mask, expected.mask))
"""
    assert run(script) == ["True True True"]


def test_a_child_that_was_forked_during_a_search_can_be_interrupted():
    script = """
def fork():
    if os.fork() == 0:
        send(0.3)
        try:
            toposhrink.downsample(noise, **endless)
        except KeyboardInterrupt:
            print("child", flush=True)
        os._exit(0)
    os.wait()
    send(0)
threading.Timer(0.3, fork).start()
try:
    toposhrink.downsample(noise, **endless)
except KeyboardInterrupt:
    print("parent")
"""
    assert run(script) == ["child", "parent"]


def test_ctrl_c_ends_a_command_that_waits_for_input():
    script = """
import sys, toposhrink.__main__
os.dup2(os.pipe()[0], 0)
sys.argv = ["toposhrink", "-", "-f", "2"]
send(0.5)
toposhrink.__main__.main()
"""
    done = subprocess.run([sys.executable, "-c", ENDLESS + script], timeout=PATIENCE, check=False)
    assert done.returncode == -signal.SIGINT


def test_threads_share_an_array_and_a_planner(mask):
    planner = toposhrink.Planner(mask, 4)

    def work(_):
        return toposhrink.downsample(mask, 4).tobytes(), planner.route((5, 6), (37, 42), refine=True).length

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(work, range(64))) == {work(0)}


@pytest.mark.filterwarnings("ignore:.*multi-threaded.*fork:DeprecationWarning")
@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_workers_can_solve_after_the_parent_has(masks, dots, start):
    expected = toposhrink.downsample(masks, 4, threads=4)
    with multiprocessing.get_context(start).Pool(2) as pool:
        results = pool.starmap_async(toposhrink.solve, [(row, 4) for row in masks]).get(PATIENCE)
        assert_array_equal(np.array([[result.mask for result in row] for row in results]), expected)
        with pytest.raises(toposhrink.InfeasibleError, match="cannot fit"):
            pool.apply_async(toposhrink.downsample, (dots, 4)).get(PATIENCE)
