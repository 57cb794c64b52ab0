"""Transport properties by simulation, each with its standard error: curves, D, t* and sigma."""

from typing import Any, NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from spiderrepro import limits
from spiderrepro.results import Ensemble, Estimate
from spiderrepro.simulation.estimators import jackknife, jackknife_estimate, mean_estimate
from spiderrepro.simulation.positions import simulate
from spiderrepro.slopes import curves_of
from spiderrepro.team import Team
from spiderrepro.validation import ConvergenceError, TooLargeError


class Transport:
    """An ensemble's curves over time, and the shape of its last distribution."""

    def __init__(self, ensemble: Ensemble) -> None:
        assert ensemble.positions is not None
        self.times, self.final = ensemble.times, ensemble.positions[:, -1]
        # `check` compares these with a run on the same grid, so the spacing costs nothing there.
        self.values, self.errors = curves_of(ensemble.times, ensemble.positions, noise_only=True)
        self.skewness = jackknife_estimate(scipy.stats.skew, self.final)
        self.kurtosis = jackknife_estimate(scipy.stats.kurtosis, self.final)
        self.mean_over_sigma = jackknife_estimate(lambda x: x.mean() / x.std(), self.final)

    def index(self, time: float) -> int:
        return int(np.argmin(np.abs(np.log(self.times / time))))

    def at(self, curve: str, time: float) -> Estimate:
        k = self.index(time)
        return Estimate(float(self.values[curve][k]), float(self.errors[curve][k]))

    def peak_time(self, curve: str) -> float:
        """When a curve is highest, once the first hops are over."""
        late = self.times > 1
        return float(self.times[late][np.nanargmax(self.values[curve][late])])

    def peak(self, curve: str) -> Estimate:
        return self.at(curve, self.peak_time(curve))


def simulate_diffusion_constant(n: int, d: int, runs: int, **simulation: Any) -> Estimate:
    """At r = 1 the substrate has no effect, and the variance of an increment of x grows as 2Dt.

    Comparing two lengths of increment removes the constant that the staircase's steps add.
    """
    # A team forgets its shape in a time of about d^2, and this is several of those.
    span, spans = 5.0 * d * d + 50, 16
    times = span * np.arange(1, spans + 2)
    x = simulate(Team(n, d, 1), times, runs=runs, **simulation).positions
    assert x is not None
    short, long = (((x[:, lag:] - x[:, :-lag]) ** 2).mean(axis=1) for lag in (1, 2))
    return mean_estimate((long - short) / (2 * span))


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
    guess, unheard = displacement / team.r, options | {"progress": False}
    while True:
        if guess > limits.MAX_TIME / 4:
            raise TooLargeError(f"{team} is too slow to simulate to a mean of {displacement:g}")
        pilot = simulate(team, [guess / 2, guess], runs=LEAST_RUNS, seed=seed + 1, **unheard)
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
    values, errors = jackknife(crossing, ensemble.positions)
    time, sigma = map(Estimate, values.tolist(), errors.tolist())
    return SimulatedRandomness(time, sigma, ensemble.leap)
