"""Leaps: what they gain, and their bias."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import spiderrepro as sr
from benchmarks.timing import against, seconds

simulate = partial(sr.simulate, keep_positions=False, progress=False)

# (team, times, runs). The last time is long enough for many runs to leap.
SOLVED = [
    (sr.Team(1, 2, 0.01), [1e3, 1e4, 1e5], 4e6),
    (sr.Team(2, 3, 0.2), [1e3, 1e4, 1e5], 4e6),
    (sr.Team(2, 2, 4.0), [1e3, 5e3, 2e4], 4e6),
    (sr.Team(3, 2, 0.1), [3e3, 1e4, 3e4], 4e6),
    (sr.Team(2, 8, 0.01), [1e4, 3e4, 1e5], 4e6),
    (sr.Team(2, 20, 0.1), [3e4, 6e4, 1.2e5], 3e6),
]
UNSOLVED = [(sr.Team(4, 5, 0.05), [5e3, 1e4, 2e4], 6e6)]


def speed() -> Iterator[str]:
    """leap=True against leap=False, on one core, compiled."""

    def per_run(team: sr.Team, times: object, runs: int, leap: bool) -> float:
        simulate(team, 1e5, runs=1, leap=leap)
        return seconds(partial(simulate, team, times, runs=runs, leap=leap, workers=1), 2) / runs

    team = sr.Team(2, 3, 0.2)
    early, late = (per_run(team, time, 4096, leap=True) for time in (1e7, 1e8))
    gain = per_run(team, 1e8, 32, leap=False) / late
    yield f"{team}, t=1e8: {gain:.0f} times {against(gain >= 30, '30')}"
    yield f"from 1e7 to 1e8: {late / early:.1f} times the cost {against(late / early <= 4, '4')}"
    for n in (1, 2, 3, 4):
        work = partial(per_run, sr.Team(n, 8, 0.01), np.geomspace(0.1, 1e6, 43), 1024)
        gain = work(leap=False) / work(leap=True)
        yield f"Fig. 2, n={n}: {gain:.1f} times {against(gain >= 1 / 1.1, '0.91')}"


def bias() -> Iterator[str]:
    """Mean and sigma with leaps, less those without, in % of sigma, at several times of a run."""
    for seed, (team, times, runs) in enumerate(SOLVED + UNSOLVED):
        leapt = simulate(team, times, runs=runs, seed=seed, leap=True)
        assert leapt.leap
        if seed < len(SOLVED):
            truth = sr.moments(team, times)
            rival = "moments"
        else:
            truth = simulate(team, times, runs=runs, seed=100 + seed)
            rival = "leap=False"
        sigma = np.sqrt(truth.variance)
        yield f"{team}, against {rival}, at t = {', '.join(f'{t:g}' for t in times)}"
        for name, scale in (("mean", sigma), ("variance", 2 * sigma**2)):
            gaps = 100 * (getattr(leapt, name) - getattr(truth, name)) / scale
            stderrs = (getattr(result, f"{name}_stderr", 0) for result in (leapt, truth))
            errors = 100 * np.hypot(*stderrs) / scale
            listed = ", ".join(f"{g:+.3f} ± {e:.3f}" for g, e in zip(gaps, errors, strict=True))
            verdict = against(np.abs(gaps).max() < 0.2, "0.2")
            yield f"  {name.replace('variance', 'sigma')}: {listed} {verdict}"
