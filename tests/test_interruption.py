"""Ctrl-C, kills, a full disk and rival runs, with real processes."""

import os
import queue
import re
import shutil
import signal
import sqlite3
import time
from contextlib import closing
from functools import partial

import numpy as np
import psutil
import pytest

import spiderrepro as sr
from spiderrepro import staircase
from spiderrepro.runtime import progress
from spiderrepro.runtime.tasks import Execution
from tests.support import refusal, run, small_project, start, stored_pieces, succeed, wait_until

resource = pytest.importorskip("resource", reason="these tests use POSIX signals and limits")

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
    build = *LONG_BUILD, "--set", "duration=5e4"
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


def test_a_checkpoint_serves_only_its_own_job_and_skips_damaged_pieces(tmp_path):
    calls, path = [], tmp_path / "pieces"

    def piece(job, number):
        calls.append((job, number))
        return np.array([job * 1000.5 + number])

    def total(job):
        return sum(Execution(1, checkpoint=path).run("", partial(piece, job), range(3)))

    assert total(1) == total(1) != total(2)
    assert len(calls) == 6
    path.write_bytes(path.read_bytes().replace(np.float64(1001.5).tobytes(), bytes(8)))
    assert total(1) == 3004.5
    assert calls[6:] == [(1, 1)]
    path.write_text("not a database, " * 100)
    with pytest.raises(ValueError, match="corrupt"):
        total(1)


@pytest.fixture
def next_line(monkeypatch):
    """Waits for a line on stderr, on a clock that runs twenty times as fast."""
    lines = queue.Queue()
    monkeypatch.setattr("tqdm.std.time", lambda: 20 * time.time())
    monkeypatch.setattr(progress, "tell", lambda bar: lines.put(str(bar)))
    return partial(lines.get, timeout=30)


def test_the_clock_moves_before_any_piece_ends_and_then_gives_the_time_left(next_line):
    def piece(number):
        return np.array([next_line() for _ in range(3)])

    first, second = Execution(1).run("Waiting", partial(piece), range(2))
    assert all(line.startswith("Waiting:   0%") for line in first)
    assert len(set(first)) == 3
    assert re.search(r"50%.* \d\d:\d\d left", second[-1])


def test_several_teams_share_one_bar(next_line):
    lines = Execution().each(lambda *_: [next_line(), next_line()], {1: "One", 2: "Other"})
    assert lines[2][-1].startswith("Other (2 of 2):  50%")


def test_resumed_work_does_not_count_towards_the_pace_of_a_shared_bar(tmp_path):
    def work(count, execution):
        list(execution.run("", partial(np.array), range(count)))
        return execution.progress.bar.initial

    assert Execution(checkpoint=tmp_path / "pieces").each(work, {1: "", 4: ""}) == {1: 0, 4: 0.25}


def test_a_sweep_tells_a_function_the_share_of_all_its_simulated_teams():
    heard = []
    sr.sweep(2, [3, 4], 0.1, max_states=0, periods=2000, progress=lambda *x: heard.append(x))
    shares = [share for label, share in heard if label == "Simulating the larger teams"]
    assert shares == sorted(shares)
    assert set(shares) == {0, 0.5}


def test_a_solver_shows_a_clock_unless_it_is_part_of_other_work(next_line, monkeypatch):
    seen, cell = [], staircase.Cell
    monkeypatch.setattr(staircase, "Cell", lambda *shape: seen.append(next_line()) or cell(*shape))
    sr.diffusion_constant(2, 3)
    with progress.clock("More"):
        sr.diffusion_constant(2, 3)
    assert [line.partition(": ")[0] for line in seen] == ["Solving for D", "More"]


def test_a_checkpoint_that_is_called_kept_is_kept(tmp_path):
    checkpoint = tmp_path / "x.csv.resume"
    sr.simulate(sr.Team(2, 4, 0.1), 10, runs=3, checkpoint=checkpoint)
    with closing(sqlite3.connect(checkpoint)) as store, store:
        store.execute("UPDATE pieces SET key = 'other code' || key")
    before = stored_pieces(checkpoint)
    done = run(*"simulate --n 2 --d 4 --r 0.1 --time 10 --out x.csv".split(), cwd=tmp_path)
    assert done.returncode == 0
    assert "kept but not used" in done.stderr
    assert stored_pieces(checkpoint).items() > before.items()
