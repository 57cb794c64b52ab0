"""Ctrl-C, kills, a full disk and rival runs, with real processes."""

import os
import shutil
import signal
from functools import partial

import numpy as np
import psutil
import pytest

import spiderrepro as sr
from tests.support import refusal, small_project, start, stored_pieces, succeed, wait_until

resource = pytest.importorskip("resource", reason="these tests use POSIX signals and limits")
pytestmark = pytest.mark.slow

SLOW_ANALYSIS = """
# %% tags=["parameters"]
runs = 256
duration = 3e5

# %%
import spiderrepro as sr
from spiderrepro.replication.exhibit import Exhibit

exhibit = Exhibit("slow")
ensemble = sr.simulate(sr.Team(2, 4, 0.1), duration, runs=runs, **exhibit.simulation())
exhibit.data("x", ({"x": x} for x in ensemble.positions[:, 0]))
"""
# One worker leaves time to stop the work, however many cores there are.
ENSEMBLE = "simulate --n 2 --d 4 --r 0.1 --time 3e5 --points 1 --runs 12000 --out x.npz".split()
ENSEMBLE += ["--workers", "1"]
BUILD = "reproduce", "--renderer", "pandoc"
LONG_BUILD = *BUILD, "--set", "runs=12000", "--workers", "1"


def start_in_foreground(*arguments, **options):
    """With the default answer to Ctrl-C, which a background test run would have turned off."""
    return start(
        *arguments, preexec_fn=partial(signal.signal, signal.SIGINT, signal.SIG_DFL), **options
    )


def stop(process, how):
    """Signals the process, and waits for it and for all that it started."""
    family = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(how)
    stderr = process.communicate(timeout=30)[1]

    def is_gone(member):
        try:
            return member.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_until(lambda: all(map(is_gone, family)), 30)
    assert process.returncode != 0
    assert "Traceback" not in stderr
    assert "died" not in stderr


def resumed(command, checkpoint, **where):
    """Runs the command again, and checks that it added to the stored pieces and redid none."""
    before, process = stored_pieces(checkpoint), start(*command, **where)
    wait_until(lambda: max(stored_pieces(checkpoint), default=0) > max(before))
    assert stored_pieces(checkpoint).items() >= before.items()
    stderr = process.communicate(timeout=300)[1]
    assert process.returncode == 0, stderr
    assert not checkpoint.exists()


@pytest.fixture(scope="module")
def undisturbed():
    return sr.simulate(sr.Team(2, 4, 0.1), 3e5, runs=12000).positions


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
def test_an_ensemble_resumes(tmp_path, undisturbed, how):
    checkpoint, process = tmp_path / "x.npz.resume", start_in_foreground(*ENSEMBLE, cwd=tmp_path)
    wait_until(lambda: len(stored_pieces(checkpoint)) > 5)
    stop(process, how)
    assert not (tmp_path / "x.npz").exists()
    resumed(ENSEMBLE, checkpoint, cwd=tmp_path)
    assert np.array_equal(sr.load(tmp_path / "x.npz").positions, undisturbed)


def test_a_sweep_resumes(tmp_path):
    command = "sweep --n 2 --d 2:20 --r 0.01 --workers 1 --out x.npz".split()
    checkpoint, process = tmp_path / "x.npz.resume", start_in_foreground(*command, cwd=tmp_path)
    wait_until(lambda: len(stored_pieces(checkpoint)) > 5)
    stop(process, signal.SIGINT)
    resumed(command, checkpoint, cwd=tmp_path)
    assert sr.load(tmp_path / "x.npz").where(d=4)["mean_steps"] == sr.mean_steps(
        sr.Team(2, 4, 0.01)
    )


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_a_build_resumes_and_the_last_report_stands(tmp_path, where, undisturbed, how):
    out = tmp_path / "spiderrepro-output"
    process = start_in_foreground(*LONG_BUILD, **where)
    wait_until(lambda: any(len(stored_pieces(path)) > 5 for path in out.rglob("*.sqlite")))
    stop(process, how)
    succeed("check", **where)
    resumed(LONG_BUILD, next(out.rglob("*.sqlite")), **where)
    longest = max(out.glob("results/*/x.csv"), key=os.path.getsize)
    assert np.array_equal(np.loadtxt(longest, skiprows=1), undisturbed[:, 0])


def test_a_second_run_into_one_folder_is_turned_away(tmp_path, where):
    first = start(*LONG_BUILD, **where)
    wait_until(lambda: any(tmp_path.glob("spiderrepro-output/**/*.sqlite")))
    first.send_signal(signal.SIGSTOP)
    try:
        assert "another run" in refusal(*BUILD, **where)
    finally:
        first.send_signal(signal.SIGCONT)
    first.communicate(timeout=300)
    assert first.returncode == 0
    assert "0 to run" in succeed(*LONG_BUILD, **where)


@pytest.mark.parametrize("room", [3_000, 60_000])
def test_a_full_disk_loses_nothing(where, room):
    """Writes past `room` bytes fail, at the notebook or in the middle of the ensemble."""
    limit = partial(resource.setrlimit, resource.RLIMIT_FSIZE, (room, room))
    build = *BUILD, "--set", "runs=12000", "--set", "duration=1e3"
    assert "slow failed" in refusal(*build, preexec_fn=limit, **where)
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
def test_an_interrupted_library_call_leaves_no_thread_at_work(work):
    def interrupt(*_):
        raise KeyboardInterrupt

    team = sr.Team(2, 4, 0.1)
    work(team, 1)
    threads = psutil.Process().num_threads()
    previous = signal.signal(signal.SIGALRM, interrupt)
    signal.alarm(1)
    with pytest.raises(KeyboardInterrupt):
        work(team, 1e11)
    signal.signal(signal.SIGALRM, previous)
    wait_until(lambda: psutil.Process().num_threads() <= threads, 30)
