"""What long work shows, and that no failure of the display reaches the work."""

import os
import queue
import re
import sys
import threading
from functools import partial
from types import SimpleNamespace
from unittest.mock import Mock

import numpy as np
import pytest

import spiderrepro as sr
from spiderrepro import staircase
from spiderrepro.runtime import progress
from spiderrepro.runtime.tasks import Execution

PATIENCE = 600
"""Seconds after which a test gives up on an event. No passing test waits so long."""
NEVER = 10**6
CLOCK = r"\d\d:\d\d"


@pytest.fixture
def hurried(monkeypatch):
    """Shows work at once. Returns a function that makes its argument the standard error."""
    monkeypatch.delenv("TQDM_DISABLE", raising=False)
    for name in ("_SECONDS_BEFORE_SHOWING", "_SECONDS_PER_TICK", "_MOST_SECONDS_BETWEEN_LINES"):
        monkeypatch.setattr(progress, name, 0.01)
    monkeypatch.setattr(progress, "_MOST_SECONDS_TO_WIPE", PATIENCE)
    return partial(monkeypatch.setattr, sys, "stderr")


@pytest.fixture
def logger(hurried):
    """Gives stderr to a logger that can only write. Returns a wait for its next line."""
    lines = queue.Queue()

    def next_line(pattern=""):
        while not re.search(pattern, line := lines.get(timeout=PATIENCE)):
            pass
        return line

    def start():
        hurried(SimpleNamespace(write=lines.put))
        return next_line

    return start


def test_the_clock_moves_before_any_piece_ends_and_then_gives_the_time_left(logger):
    next_line = logger()

    def piece(number):
        return np.array([next_line(r"\d left" if number else "")])

    (first,), (second,) = Execution(1).run("Waiting", partial(piece), range(2))
    assert re.fullmatch(rf"Waiting:   0%\| +\| {CLOCK} gone, \? left\n", first)
    assert re.search(r"50%.* \d\d:\d\d left", second)


def test_the_pace_forgets_work_that_was_resumed():
    reporter = progress.Reporter("", True, 0)
    for second in range(1, 101):
        reporter("", 0.5 + second / 1000)
        state = reporter._state(second)
    assert re.search("01:40 gone, 06:(39|40) left", state)


def test_several_teams_share_one_bar(logger):
    next_line = logger()
    shares = {1: "  0%", 2: " 50%"}
    lines = Execution().each(
        lambda item, _: next_line(f"{item} of 2.*{shares[item]}"), {1: "One", 2: "Other"}
    )
    labels = [line.partition(":")[0] for line in lines.values()]
    assert labels == ["One (1 of 2)", "Other (2 of 2)"]


def test_a_solver_shows_a_clock_unless_it_is_part_of_other_work(logger, monkeypatch):
    next_line, seen, cell = logger(), [], staircase.Cell
    monkeypatch.setattr(staircase, "Cell", lambda *shape: seen.append(next_line()) or cell(*shape))
    with progress.reporting("More"):
        sr.diffusion_constant(2, 3)
    assert re.fullmatch(rf"More: {CLOCK} gone\n", "".join(seen))
    monkeypatch.setattr(staircase, "Cell", lambda *shape: next_line("for D") and cell(*shape))
    assert sr.diffusion_constant(2, 4) == pytest.approx(1 / 18)


@pytest.mark.skipif(os.name != "posix", reason="it needs a pseudo-terminal")
def test_a_terminal_gets_one_line_that_fits_and_is_wiped(hurried, monkeypatch):
    # One line is enough, and many would fill the terminal's buffer while nobody reads it.
    monkeypatch.setattr(progress, "_SECONDS_PER_TICK", NEVER)
    screen, terminal = os.openpty()
    with open(terminal, "w") as stream, open(screen, "rb", buffering=0) as shown:  # noqa: PTH123
        hurried(stream)
        with progress.reporting("long " * 40):
            text = shown.read(80)
        progress.tell("end")
        while b"end" not in text:
            text += shown.read(10_000)
    first, *_, wiped, after = text.decode().rstrip().split("\r")[1:]
    assert re.fullmatch(rf"long .*: {CLOCK} gone", first)
    assert (len(first), wiped, after) == (79, " " * 79, "end")


def test_short_work_touches_no_stream(tmp_path, monkeypatch):
    monkeypatch.setattr(progress, "_SECONDS_BEFORE_SHOWING", NEVER)
    streams = Mock()
    for name in ("stdout", "stderr"):
        monkeypatch.setattr(sys, name, getattr(streams, name))
    sr.save(sr.sweep(2, 2, 0.1), tmp_path / "x.csv")
    assert streams.mock_calls == []


@pytest.mark.parametrize("failure", [BrokenPipeError, ValueError, RuntimeError, "blocks"])
def test_a_stream_that_fails_or_blocks_ends_only_the_display(hurried, monkeypatch, failure):
    monkeypatch.setattr(progress, "_MOST_SECONDS_TO_WIPE", 0)
    reached = threading.Event()
    released = threading.Event()
    has_returned = threading.Event()

    def write(text):
        reached.set()
        if failure != "blocks":
            raise failure
        released.wait(PATIENCE)
        has_returned.set()

    hurried(SimpleNamespace(write=write))
    pieces = Execution(1).run("", partial(lambda _: np.array(reached.wait(PATIENCE))), range(2))
    assert list(pieces) == [True, True]
    assert not has_returned.is_set()
    released.set()


@pytest.mark.parametrize(
    ("wanted", "variable", "displays"), [(False, "", 0), (True, "1", 0), (True, "", 1)]
)
def test_it_can_be_turned_off(hurried, monkeypatch, wanted, variable, displays):
    monkeypatch.setenv("TQDM_DISABLE", variable)
    monkeypatch.setattr(progress.Reporter, "show_until", display := Mock())
    with progress.reporting("Work", wanted), progress.reporting("A part of it"):
        pass
    assert display.call_count == displays


@pytest.mark.slow
@pytest.mark.parametrize("displacement", [None, 3])
def test_a_sweep_tells_a_function_the_share_of_all_its_simulated_teams(displacement):
    heard = []
    effort = {"max_states": 0, "periods": 2000, "runs": 256, "displacement": displacement}
    sr.sweep(2, [3, 4], 0.1, progress=lambda *news: heard.append(news), **effort)
    shares = [share for label, share in heard if label == "Simulating the larger teams"]
    assert shares == sorted(shares)
    assert {0, 0.5, 1} < set(shares)


def test_a_function_hears_of_each_delivery_and_can_stop_the_work():
    teams, heard = [sr.Team(2, d, 0.1) for d in (2, 3)], Mock()
    sr.delivery(teams, 1, runs=2, progress=heard)
    news = [(f"Delivering with {team}", 1) for team in teams]
    assert [call.args for call in heard.call_args_list] == news
    with pytest.raises(InterruptedError):
        sr.delivery(teams, 1, runs=2, progress=Mock(side_effect=InterruptedError))
