"""Ctrl-C, kills, a full disk and rival runs, with real processes.

A job is held still after a few pieces of work, so no test depends on how fast the machine is.
"""

import os
import shutil
import signal
import threading
from functools import partial
from types import SimpleNamespace

import numpy as np
import psutil
import pytest

import spiderrepro as sr
from spiderrepro.runtime import threads
from tests.support import ROOT, refusal, small_project, start, stored_pieces, succeed, wait_until

resource = pytest.importorskip("resource", reason="these tests use POSIX signals and limits")
pytestmark = pytest.mark.slow

SLOW_ANALYSIS = """
# %% tags=["parameters"]
runs = 256
duration = 3e5

# %%
from contextlib import suppress

import spiderrepro as sr
from spiderrepro.replication.exhibit import Exhibit

with suppress(ImportError):
    import holding

exhibit = Exhibit("slow")
ensemble = sr.simulate(sr.Team(2, 4, 0.1), duration, runs=runs, **exhibit.simulation())
exhibit.data("x", ({"x": x} for x in ensemble.positions[:, 0]))
"""
RUNS = 4000  # Eight pieces, which is enough for holding a job twice.
ENSEMBLE = f"simulate --n 2 --d 4 --r 0.1 --time 3e5 --points 1 --runs {RUNS} --out x.npz".split()
BUILD = "reproduce", "--renderer", "pandoc"
LONG_BUILD = *BUILD, "--set", f"runs={RUNS}"

PATIENCE = 600
"""Seconds after which a test gives up on a process that hangs. No passing test waits so long."""

PIECES_BEFORE_HOLDING = 3
# A command imports this module as Python starts, and the analysis above imports it too.
HOLDING_HOOK = f"""
import functools, pathlib, sqlite3, time

held = pathlib.Path(__file__).with_name("held")

class Holding(sqlite3.Connection):
    pieces = 0

    def execute(self, statement, *values):
        cursor = super().execute(statement, *values)
        if statement.startswith("REPLACE INTO pieces"):
            Holding.pieces += 1
            if Holding.pieces == {PIECES_BEFORE_HOLDING}:
                held.touch()
                while held.exists():
                    time.sleep(0.02)
        return cursor

sqlite3.connect = functools.partial(sqlite3.connect, factory=Holding)
"""


@pytest.fixture
def start_held(tmp_path_factory):
    """A function that starts a command, and returns once that has stored a few pieces.

    The job then stands still until it is stopped, or until its `finish` is called.
    """
    jobs = []

    def start_held(*arguments, source=ROOT, **options):
        hooks = tmp_path_factory.mktemp("hooks")
        (hooks / "holding.py").write_text(HOLDING_HOOK, encoding="utf-8")
        (hooks / "sitecustomize.py").write_text("import holding", encoding="utf-8")
        path = {"PYTHONPATH": os.pathsep.join([str(source), str(hooks)])}
        # A test run in the background has turned off the default answer to Ctrl-C.
        heed_ctrl_c = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
        process = start(*arguments, source=source, env=path, preexec_fn=heed_ctrl_c, **options)
        jobs.append(process)
        wait_until(lambda: (hooks / "held").exists() or process.poll() is not None, PATIENCE)
        assert process.poll() is None, process.communicate()

        def finish():
            (hooks / "held").unlink()
            stderr = process.communicate(timeout=PATIENCE)[1]
            assert process.returncode == 0, stderr

        return SimpleNamespace(stop=partial(stop, process), finish=finish)

    yield start_held
    for process in jobs:
        process.kill()


def stop(process, how):
    """Signals the process, and waits for it and for all that it started."""
    family = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(how)
    stderr = process.communicate(timeout=PATIENCE)[1]

    def is_gone(member):
        try:
            return member.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_until(lambda: all(map(is_gone, family)), PATIENCE)
    assert process.returncode != 0
    assert "Traceback" not in stderr
    assert "died" not in stderr


@pytest.fixture
def resume(start_held):
    """A function that runs a command again, and checks that it redoes no stored piece."""

    def resume(command, checkpoint, **where):
        before = stored_pieces(checkpoint)
        assert len(before) == PIECES_BEFORE_HOLDING
        job = start_held(*command, **where)
        after = stored_pieces(checkpoint)
        assert len(after) == 2 * PIECES_BEFORE_HOLDING
        assert after.items() >= before.items()
        job.finish()
        assert not checkpoint.exists()

    return resume


@pytest.fixture(scope="module")
def undisturbed():
    return sr.simulate(sr.Team(2, 4, 0.1), 3e5, runs=RUNS).positions


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = small_project(tmp_path_factory.mktemp("built"), [], own={"slow": SLOW_ANALYSIS})
    succeed(*BUILD, source=folder, cwd=folder)
    return folder


@pytest.fixture
def where(built, tmp_path):
    shutil.copytree(built, tmp_path, dirs_exist_ok=True)
    return {"source": tmp_path, "cwd": tmp_path}


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_an_ensemble_resumes(tmp_path, start_held, resume, undisturbed, how):
    start_held(*ENSEMBLE, cwd=tmp_path).stop(how)
    assert not (tmp_path / "x.npz").exists()
    resume(ENSEMBLE, tmp_path / "x.npz.resume", cwd=tmp_path)
    assert np.array_equal(sr.load(tmp_path / "x.npz").positions, undisturbed)


def test_a_sweep_resumes(tmp_path, start_held, resume):
    command = "sweep --n 2 --d 2:8 --r 0.01 --out x.npz".split()
    start_held(*command, cwd=tmp_path).stop(signal.SIGINT)
    resume(command, tmp_path / "x.npz.resume", cwd=tmp_path)
    steps = sr.load(tmp_path / "x.npz").where(d=4)["mean_steps"]
    assert steps == sr.mean_steps(sr.Team(2, 4, 0.01))


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_a_build_resumes_and_the_last_report_stands(where, start_held, resume, undisturbed, how):
    out = where["cwd"] / "spiderrepro-output"
    start_held(*LONG_BUILD, **where).stop(how)
    succeed("check", **where)
    resume(LONG_BUILD, next(out.rglob("*.sqlite")), **where)
    longest = max(out.glob("results/*/x.csv"), key=os.path.getsize)
    assert np.array_equal(np.loadtxt(longest, skiprows=1), undisturbed[:, 0])


def test_a_second_run_into_one_folder_is_turned_away(where, start_held):
    first = start_held(*LONG_BUILD, **where)
    assert "another run" in refusal(*BUILD, **where)
    first.finish()
    assert "0 to run" in succeed(*LONG_BUILD, **where)


@pytest.mark.parametrize("room", [3_000, 60_000])
def test_a_full_disk_loses_nothing(where, room):
    """Writes past `room` bytes fail, at the notebook or in the middle of the ensemble."""
    limit = partial(resource.setrlimit, resource.RLIMIT_FSIZE, (room, room))
    build = *BUILD, "--set", "runs=12000", "--set", "duration=1e3"
    # Python would cache truncated bytecode, which no later process could import.
    no_bytecode = {"PYTHONDONTWRITEBYTECODE": "1"}
    assert "slow failed" in refusal(*build, preexec_fn=limit, env=no_bytecode, **where)
    succeed("check", **where)
    assert "1 to run" in succeed(*build, **where)


@pytest.mark.parametrize(
    "work",
    [
        lambda team, time: sr.simulate(team, time, runs=64),
        lambda team, time: sr.delivery(team, 1e6, max_time=time, fast=True),
    ],
    ids=["simulate", "fast delivery"],
)
def test_an_interrupted_library_call_leaves_no_thread_at_work(work, monkeypatch):
    """Ctrl-C comes when a worker first looks for the signal to stop, in work that takes days."""
    real_signal = threads.stop_signal
    workers = set()
    only_once = threading.Lock()

    def look_for_the_signal():
        if threading.current_thread() is not threading.main_thread():
            workers.add(threading.current_thread())
            if only_once.acquire(blocking=False):
                signal.pthread_kill(threading.main_thread().ident, signal.SIGUSR1)
        return real_signal.get()

    monkeypatch.setattr(threads, "stop_signal", SimpleNamespace(get=look_for_the_signal))
    previous = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            work(sr.Team(2, 4, 0.1), 1e11)
    finally:
        signal.signal(signal.SIGUSR1, previous)
    wait_until(lambda: not any(worker.is_alive() for worker in list(workers)), PATIENCE)
