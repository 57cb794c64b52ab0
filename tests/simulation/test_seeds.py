"""One seed for each kernel gives what it gave in version 0.2.0.

These numbers say nothing about the model. They show that a rewrite has left every bit in place.
"""

import os
import subprocess
import sys

import numpy as np
import pytest

import spiderrepro as sr
from spiderrepro.simulation.diffusive_period import absorbed_walks
from spiderrepro.simulation.positions import _runs_per_piece

TEAM = sr.Team(2, 4, 0.05)
OTHER = sr.Team(2, 6, 0.05, legs=3, span=4, gait="hand-over-hand", load=0.1)


def positions(team, time, **options):
    return sr.simulate(team, [time / 2, time], runs=100, seed=7, **options).positions[-4:, 1]


def steps(r):
    return [sr.simulate_steps(sr.Team(2, 3, r), periods=1024, seed=7).value]


def walks():
    return absorbed_walks(np.array([[-6, -4]]), 4, np.array([30.0]), 3, 7).ravel()


KERNELS = {
    "lanes of 8 bits": lambda: positions(TEAM, 1e4),
    "lanes of 16 bits": lambda: positions(sr.Team(2, 40, 0.05), 1e4),
    "leaps": lambda: positions(TEAM, 1e6, leap=True),
    "legs": lambda: positions(OTHER, 1e3) * 6,
    "arrivals": lambda: sr.delivery(TEAM, 5, runs=3, seed=7).times,
    "one run": lambda: sr.trajectory(TEAM, 1e3, seed=7).legs[-1].ravel(),
    "periods, hop by hop": lambda: steps(0.05),
    "periods, skipping when all are attached": lambda: steps(0.005),
    "periods, skipping all flicker": lambda: steps(0.001),
    "absorbed walks": walks,
}
PINNED = {
    "lanes of 8 bits": [45.25, -7.0, 119.5, 9.5],
    "lanes of 16 bits": [57.25, -21.25, 59.5, -5.0],
    "leaps": [165.75, -77.0, 413.5, 59.5],
    "legs": [532.0, 3.0, -458.0, 46.0],
    "arrivals": [348.32520495739084, 155.28186940138718, 182.89775286795802],
    "one run": [-1, 1, 1, 3],
    "periods, hop by hop": [2.09814453125],
    "periods, skipping when all are attached": [5.68798828125],
    "periods, skipping all flicker": [6.6513671875],
    "absorbed walks": [-11, -8, -9, -10, -2, -6],
}


@pytest.mark.slow
@pytest.mark.parametrize("kernel", KERNELS)
def test_a_seed_gives_the_released_numbers(kernel):
    # Only a time has rounding, which the platform's logarithm may change.
    assert list(KERNELS[kernel]()) == pytest.approx(PINNED[kernel], rel=1e-13)


@pytest.mark.parametrize(("r", "size"), [(0.5, 250), (3, 125)])
def test_the_moments_are_summed_in_pieces_of_the_released_size(r, size):
    """It decides their last bits."""
    assert _runs_per_piece(sr.Team(2, 4, r, load=0.1), (10, 3000), None) == size


def test_the_leg_kernel_makes_the_same_run_as_plain_python():
    code = f"""
import types, spiderrepro as sr
from spiderrepro import Team
from spiderrepro.simulation.leg_kernel import next_event
assert isinstance(next_event, types.FunctionType)
print(sr.trajectory(Team(2, 4, 0.05), 1e3, seed=7).legs[-1].ravel().tolist())
print(sr.simulate({OTHER!r}, 50, runs=3).positions.tolist())
"""
    command = [sys.executable, "-W", "error", "-c", code]
    said = subprocess.check_output(
        command, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, encoding="utf-8"
    )
    compiled = sr.simulate(OTHER, 50, runs=3).positions.tolist()
    assert said.splitlines() == [str(PINNED["one run"]), str(compiled)]
