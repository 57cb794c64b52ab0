"""The kernels: speed per core, on two cores, and as the job grows."""

import re
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

import numpy as np

import spiderrepro as sr
from benchmarks.rivals import lean_gillespie, textbook_delivery, textbook_gillespie
from benchmarks.timing import against, seconds
from spiderrepro.simulation.fast.lanes import kernel_for
from spiderrepro.simulation.reference import reference_positions

DURATION = 1e6
simulate = partial(sr.simulate, keep_positions=False, progress=False)


def against_gillespie() -> Iterator[str]:
    """simulate against Gillespie loops in Numba; d=8, r=0.01, t=1e6, one core, compiled."""
    for n in (1, 2, 3, 4):
        team = sr.Team(n, 8, 0.01)
        rng = np.random.default_rng(1)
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
        team = sr.Team(n, 8, 0.01)
        rng = np.random.default_rng(1)
        general = partial(reference_positions, team, [DURATION], 1, 1)
        plain = partial(textbook_gillespie, n, team.d, team.r, DURATION, rng)
        # Both play every unbinding, so equal durations hold equally many events.
        ours, theirs = np.min([[seconds(general), seconds(plain)] for _ in range(7)], axis=0)
        yield (
            f"n={n}: {1e3 * ours:.0f} ms a run; textbook {1e3 * theirs:.0f} ms; an event costs "
            f"{ours / theirs:.2f} times as much {against(ours / theirs <= 2, 'at most 2')}"
        )


def fast_delivery() -> Iterator[str]:
    """delivery with fast=True against without, and the textbook loop; d=6, r=0.02, one core."""
    for (distance, load), n in product([(5, 0), (30, 0), (100, 0), (30, 0.1)], (1, 2, 3, 4)):
        team = sr.Team(n, 6, 0.02, load=load)
        runs = 500_000 // distance**2 // n + 50
        fast = _cost(partial(_mean_time, team, distance, True), 200 * runs)
        legs = _cost(partial(_mean_time, team, distance, False), runs)
        line = f"n={n}, {distance} sites, load={load}: {legs / fast:.0f} times"
        line += f" {against(legs / fast >= 100, '100')}"
        if not load:
            plain = _cost(partial(_textbook_mean_time, team, distance), runs)
            line += f"; {plain / fast:.0f} times the textbook loop"
        yield line
    # The fast route tries at the rate 1 + r, so very fast cleavage uses up its gain.
    for r in (1, 10, 100):
        team = sr.Team(2, 6, r)
        fast = _cost(partial(_mean_time, team, 30, True), 50_000 // r)
        legs = _cost(partial(_mean_time, team, 30, False), 300)
        yield f"n=2, 30 sites, r={r}: {legs / fast:.1f} times"


def _mean_time(team: sr.Team, distance: int, fast: bool, runs: int) -> float:
    options = {"max_time": 1e8, "workers": 1, "progress": False}
    return sr.delivery(team, distance, runs=runs, fast=fast, **options).mean


def _textbook_mean_time(team: sr.Team, distance: int, runs: int) -> float:
    return textbook_delivery(team.n, team.d, team.r, distance, runs, np.random.default_rng(1))


def _cost(mean_time: Callable[[int], float], runs: int) -> float:
    """Seconds for a unit of simulated time, so that a lucky sample gains nothing."""
    simulated = runs * mean_time(runs)  # This call also compiles.
    return seconds(partial(mean_time, runs), 2) / simulated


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
