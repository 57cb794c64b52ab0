"""t* and sigma by simulation, for teams too large to solve."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from spiderrepro import limits
from spiderrepro.errors import ConvergenceError, TooLargeError
from spiderrepro.results import Estimate
from spiderrepro.simulation.ensemble import simulate
from spiderrepro.simulation.estimators import jackknife
from spiderrepro.team import Team

LEAST_RUNS = 256


class SimulatedRandomness(NamedTuple):
    time: Estimate
    sigma: Estimate
    leap: bool


def simulate_randomness(
    team: Team, displacement: float, runs: int, seed: int, **options: Any
) -> SimulatedRandomness:
    """t* and sigma. Their errors include the uncertainty of where the mean crosses."""
    # A team is no faster than its cleavages. A small pilot finds the scale of t* from there.
    guess = displacement / team.r
    while True:
        if guess > limits.MAX_TIME / 4:
            raise TooLargeError(f"{team} is too slow to simulate to a mean of {displacement:g}")
        pilot = simulate(team, [guess / 2, guess], runs=LEAST_RUNS, seed=seed + 1, **options)
        halfway, mean = np.maximum(pilot.mean, 1e-9)
        if mean >= 0.7 * displacement:
            break
        guess *= min((displacement / mean) ** 1.2, 8)

    # The mean grows as a power of t between 1/2 and 1. Its noise and bend leave doubt about t*.
    power, noise = np.clip(np.log2(mean / halfway), 0.5, 1), pilot.mean_stderr[1] / mean
    stretch = np.log(displacement / mean) / power
    guess, doubt = guess * np.exp(stretch), (0.1 + 5 * noise) * abs(stretch) + 5 * noise
    for reach in (min(np.exp(doubt), 1.5), 4, 16):
        times = np.geomspace(guess / reach, guess * reach, 17)
        ensemble = simulate(team, times, runs=runs, seed=seed, **options)
        margin = 2 * ensemble.mean_stderr
        if (ensemble.mean + margin)[0] < displacement < (ensemble.mean - margin)[-1]:
            break
    else:
        raise ConvergenceError(f"{runs} runs cannot locate t* of {team}; use more runs")

    def crossing(positions: NDArray) -> NDArray:
        mean = np.maximum.accumulate(positions.mean(axis=0))
        return np.array([np.interp(displacement, mean, y) for y in (times, positions.std(axis=0))])

    assert ensemble.positions is not None
    time, sigma = map(
        Estimate, *(part.tolist() for part in jackknife(crossing, ensemble.positions))
    )
    return SimulatedRandomness(time, sigma, ensemble.leap)
