"""The vector kernel: speed per core, on two cores, and as the job grows."""

import re
import tracemalloc
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from numba import njit

import spiderrepro as sr
from benchmarks.timing import against, seconds
from spiderrepro.simulation.compiled_rules import leash_allows, on_substrate, right_leg_step
from spiderrepro.simulation.kernel import kernel_for
from spiderrepro.simulation.reference import reference_positions
from spiderrepro.team import START_FRONT, START_U

DURATION = 1e6
simulate = partial(sr.simulate, keep_positions=False, progress=False)


@njit
def _lean_gillespie(n: int, d: int, r: float, duration: float, rng: Any) -> int:
    """A stiffer rival: it spends no event on a leg that rebinds to product in place."""
    u, front, time = np.full(n, START_U), np.full(n, START_FRONT), 0.0
    attached, lowest, highest = n, START_U, START_U
    while time < duration:
        total = n + attached * (r - 0.5)
        time += rng.standard_exponential() / total
        pick = total * rng.random()
        for i in range(n):
            was_attached = on_substrate(u[i], front[i])
            rate = 0.5 + r if was_attached else 1.0
            if pick < rate:
                break
            pick -= rate
        step = right_leg_step(u[i]) * (2 * (pick >= 0.5) - 1)
        if was_attached and pick >= 0.5:
            front[i] += 1
            step *= rng.random() < 0.5
        u[i] += step * leash_allows(u[i] + step, lowest, highest, d)
        attached += int(on_substrate(u[i], front[i])) - int(was_attached)
        lowest = highest = u[0]
        for j in range(1, n):
            lowest, highest = min(lowest, u[j]), max(highest, u[j])
    return u.sum()


def against_gillespie() -> Iterator[str]:
    """simulate against Gillespie loops in Numba; d=8, r=0.01, t=1e6, one core, compiled."""
    for n in (1, 2, 3, 4):
        team, rng = sr.Team(n, 8, 0.01), np.random.default_rng(1)
        fast = seconds(partial(simulate, team, DURATION, runs=1024, workers=1), 4) / 1024
        plain = seconds(partial(reference_positions, team, [DURATION], 4, 1), 4) / 4
        lean = seconds(partial(_lean_gillespie, n, team.d, team.r, 4 * DURATION, rng), 4) / 4
        kernel = kernel_for(n, team.d)
        wide = len(re.findall(r"%[yz]mm", kernel.inspect_asm(kernel.signatures[0])))
        yield (
            f"n={n}: {1e3 * fast:.3f} ms a run; textbook {1e3 * plain:.0f} ms, "
            f"{plain / fast:.0f} times {against(plain / fast >= 80, '80')}; "
            f"lean {1e3 * lean:.0f} ms, {lean / fast:.0f} times; {wide} AVX operands"
        )


def two_cores() -> Iterator[str]:
    """simulate on two cores against one; 24,576/n runs to t=1e6, which take some seconds."""
    for n in (1, 2, 3, 4):
        work = partial(simulate, sr.Team(n, 8, 0.01), DURATION, runs=24_576 // n)
        # Taking turns exposes both sides to the same load from other programs.
        turns = [[seconds(partial(work, workers=workers)) for workers in (1, 2)] for _ in range(5)]
        one, two = np.min(turns, axis=0)
        yield f"n={n}: {one / two:.2f} times {against(one / two >= 1.8, '1.8')}"


def growth() -> Iterator[str]:
    """Time and peak allocation at ten times the job; n=2, moments only, 50 times, one core."""

    def cost(runs: int, duration: float) -> np.ndarray:
        times = np.geomspace(1, duration, 50)
        work = partial(simulate, sr.Team(2, 8, 0.01), times, runs=runs, workers=1)
        elapsed = seconds(work, 3)
        tracemalloc.start()
        work()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return np.array([elapsed, peak])

    base = cost(10_000, 1e5)
    for name, job in (("runs", (100_000, 1e5)), ("duration", (10_000, 1e6))):
        time, memory = cost(*job) / base
        verdict = against(max(time, memory) <= 10.5, "10, within 5% timing noise")
        yield f"10 times the {name}: time {time:.2f} times, memory {memory:.2f} times {verdict}"
