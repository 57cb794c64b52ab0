"""Transport properties of simulated positions x[run, time], with their standard errors."""

from typing import Any

import numpy as np
import scipy

from spiderrepro.results import Ensemble, Estimate
from spiderrepro.simulation.ensemble import simulate
from spiderrepro.simulation.estimators import jackknife_estimate, mean_estimate
from spiderrepro.slopes import curves_of
from spiderrepro.team import Team


class Transport:
    """An ensemble's curves over time, and the shape of its last distribution."""

    def __init__(self, ensemble: Ensemble) -> None:
        assert ensemble.positions is not None
        self.times, self.final = ensemble.times, ensemble.positions[:, -1]
        self.values, self.errors = curves_of(ensemble.times, ensemble.positions)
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
