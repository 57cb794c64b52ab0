"""Where the long-time law starts to hold, and what it costs."""

import warnings
from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np

import spiderrepro as sr
from benchmarks.timing import against, seconds
from spiderrepro import limits
from spiderrepro.exact.chain import chain_of
from spiderrepro.results import Estimate

SHAPES = (1, 2), (2, 2), (2, 5), (2, 14), (2, 33), (3, 2), (3, 4), (4, 2), (5, 2), (6, 2)
RATES = 1e-4, 1e-2, 0.2, 0.9, 1.1, 100
# The most crowded teams, and the largest of each n that the solver takes. These take minutes.
HARD_CASES = [
    *[(5, 2, 3), (6, 2, 0.3), (6, 2, 3), (7, 2, 0.01), (7, 2, 0.3), (7, 2, 3), (7, 2, 100)],
    *[(4, 3, 100), (4, 4, 100), (3, 9, 0.06), (2, 74, 0.12)],
]
DELIVERIES = [
    *[(1, 2, r) for r in (0.001, 0.01, 0.2, 1, 100)],
    *[(2, 2, 0.1), (2, 3, 3), (2, 5, 0.02), (3, 3, 0.1)],
    *[(2, 8, 0.01), (2, 8, 0.3), (2, 11, 0.001), (3, 5, 0.01)],
    *[(4, 3, 0.03), (5, 2, 0.1), (2, 20, 0.003), (2, 30, 0.01)],
]


def errors(law, times) -> np.ndarray:
    """At each time, the larger of the relative errors of the mean and of the variance."""
    exact = sr.moments(law.team, times)
    with warnings.catch_warnings(action="ignore"):
        ours = law.moments(times)
    return np.abs([ours.mean / exact.mean - 1, ours.variance / exact.variance - 1]).max(axis=0)


def range_of_validity() -> Iterator[str]:
    """The law's worst error from holds_from on, and how soon it is under 2%, as a share of that."""
    shares = np.geomspace(0.01, 10, 19)
    for n, d in SHAPES:
        cells = []
        for r in RATES:
            law = sr.long_time(sr.Team(n, d, r))
            worst_to_come = np.maximum.accumulate(errors(law, shares * law.holds_from)[::-1])[::-1]
            share = shares[worst_to_come < 0.02].min(initial=np.inf)
            cells.append(f"r={r:g}: {worst_to_come[12]:.1%}, {share:.2g}")
        yield f"n={n}, d={d}: {'; '.join(cells)}"
    for team in HARD_CASES:
        law = sr.long_time(sr.Team(*team))
        yield f"{law.team}: {errors(law, law.holds_from)[0]:.2%} at t = {law.holds_from:.3g}"


def delivery_times() -> Iterator[str]:
    """mean_delivery_time over the simulated mean, on the shortest track that gets no warning."""
    for n, d, r in DELIVERIES:
        team = sr.Team(n, d, r)
        trips = sr.delivery(team, 10 * d, runs=50_000, max_time=1e10, fast=True, progress=False)
        ratio = sr.long_time(team).mean_delivery_time(10 * d) / trips.mean
        yield f"{team}, {10 * d} sites: {Estimate(ratio, ratio * trips.mean_stderr / trips.mean)}"


def soonest() -> Iterator[str]:
    """How many times as fast as one spider each solvable team covers a very long track."""

    def time_taken(n, d, r):
        return sr.long_time(sr.Team(n, d, r)).mean_delivery_time(1e12)

    leashes = {2: [*range(2, 9), 12, 30, 74], 3: range(2, 10), 4: [2, 3, 4], 5: [2], 6: [2], 7: [2]}
    for n, r in product(leashes, (0.03, 0.05, 0.3, 3)):
        # The largest chains take minutes, so they get only the rate that matters most.
        tried = [d for d in leashes[n] if r == 0.03 or limits.exact_states(n, d) < 200_000]
        leads = [f"d={d}: {time_taken(1, 2, r) / time_taken(n, d, r):.2f}" for d in tried]
        if leads:
            yield f"n={n}, r={r:g}: {', '.join(leads)}"


def cost() -> Iterator[str]:
    """long_time against randomness, each with building its chain."""

    def afresh(solve, team):
        chain_of.cache_clear()
        solve(team)

    for team in (sr.Team(2, 4, 0.01), sr.Team(2, 30, 1e-3), sr.Team(3, 5, 0.01)):
        ours, theirs = (seconds(partial(afresh, f, team), 2) for f in (sr.long_time, sr.randomness))
        yield f"{team}: {ours:.2f} s, {ours / theirs:.2f} times {against(ours <= theirs, '1')}"
