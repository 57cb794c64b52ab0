"""The kernels: speed per core, on two cores, and as the job grows."""

import re
import tracemalloc
from collections.abc import Iterator
from functools import partial

import numpy as np

import spiderrepro as sr
from benchmarks.rivals import lean_gillespie, textbook_gillespie
from benchmarks.timing import against, seconds
from spiderrepro.simulation.fast.lanes import kernel_for
from spiderrepro.simulation.reference import reference_positions

DURATION = 1e6
simulate = partial(sr.simulate, keep_positions=False, progress=False)


def against_gillespie() -> Iterator[str]:
    """simulate against Gillespie loops in Numba; d=8, r=0.01, t=1e6, one core, compiled."""
    for n in (1, 2, 3, 4):
        team, rng = sr.Team(n, 8, 0.01), np.random.default_rng(1)
        fast = seconds(partial(simulate, team, DURATION, runs=1024, workers=1), 4) / 1024
        plain = seconds(partial(textbook_gillespie, n, team.d, team.r, 4 * DURATION, rng), 4) / 4
        lean = seconds(partial(lean_gillespie, n, team.d, team.r, 4 * DURATION, rng), 4) / 4
        kernel = kernel_for(n, 8)
        wide = len(re.findall(r"%[yz]mm", kernel.inspect_asm(kernel.signatures[0])))
        yield (
            f"n={n}: {1e3 * fast:.3f} ms a run; textbook {1e3 * plain:.0f} ms, "
            f"{plain / fast:.0f} times {against(plain / fast >= 80, '80')}; "
            f"lean {1e3 * lean:.0f} ms, {lean / fast:.0f} times; {wide} AVX operands"
        )


def leg_by_leg() -> Iterator[str]:
    """The kernel for any spider against the textbook loop, on the paper's team; d=8, r=0.01."""
    for n in (1, 2, 3, 4):
        team, rng = sr.Team(n, 8, 0.01), np.random.default_rng(1)
        general = partial(reference_positions, team, [DURATION], 1, 1)
        plain = partial(textbook_gillespie, n, team.d, team.r, DURATION, rng)
        # Both play every unbinding, so equal durations hold equally many events.
        ours, theirs = np.min([[seconds(general), seconds(plain)] for _ in range(7)], axis=0)
        yield (
            f"n={n}: {1e3 * ours:.0f} ms a run; textbook {1e3 * theirs:.0f} ms; an event costs "
            f"{ours / theirs:.2f} times as much {against(ours / theirs <= 2, 'at most 2')}"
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
