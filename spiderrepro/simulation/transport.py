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
    """An ensemble's curves over time, and the shape of its distribution at the last time.

    Args:
        ensemble: A result of `simulate` with its positions, at rising times.

    Attributes:
        times: The times of observation.
        values, errors: The curves of `slopes.curves_of` by name, and their statistical errors.
        final: The position of each run at the last time.
        skewness, kurtosis, mean_over_sigma: Estimates for those positions. The kurtosis is the
            excess over that of a Gaussian.

    Raises:
        ValueError: If the ensemble has too few runs for error bars, or too few times for slopes.
    """

    def __init__(self, ensemble: Ensemble) -> None:
        assert ensemble.positions is not None
        self.times = ensemble.times
        self.final = ensemble.positions[:, -1]
        # `check` compares these with a run on the same grid, which has the same spacing error.
        self.values, self.errors = curves_of(ensemble.times, ensemble.positions, noise_only=True)
        self.skewness = jackknife_estimate(scipy.stats.skew, self.final)
        self.kurtosis = jackknife_estimate(scipy.stats.kurtosis, self.final)
        self.mean_over_sigma = jackknife_estimate(lambda x: x.mean() / x.std(), self.final)

    def index(self, time: float) -> int:
        """The index of the observed time that is nearest to `time` on a logarithmic axis."""
        return int(np.argmin(np.abs(np.log(self.times / time))))

    def at(self, curve: str, time: float) -> Estimate:
        """Read one curve at one time.

        Args:
            curve: The curve's name, such as "mean" or "alpha".
            time: The time. The nearest observed time is used.

        Returns:
            The curve's value there, with its standard error.
        """
        k = self.index(time)
        return Estimate(float(self.values[curve][k]), float(self.errors[curve][k]))

    def peak_time(self, curve: str) -> float:
        """The time at which a curve is highest, leaving out the first hops up to t = 1."""
        late = self.times > 1
        return float(self.times[late][np.nanargmax(self.values[curve][late])])

    def peak(self, curve: str) -> Estimate:
        """Read one curve where it is highest after t = 1.

        Args:
            curve: The curve's name, such as "mean" or "alpha".

        Returns:
            The curve's value at its `peak_time`, with its standard error.
        """
        return self.at(curve, self.peak_time(curve))


def simulate_diffusion_constant(n: int, d: int, runs: int, **simulation: Any) -> Estimate:
    """Estimate the diffusion constant D of a team by simulation.

    At r = 1 the substrate has no effect, and the variance of the change of x over a time t is 2 D t
    plus a constant. The difference between two lengths of time removes that constant.

    Args:
        n: The number of spiders.
        d: The leash length in sites.
        runs: The number of runs.
        **simulation: Further keywords for `simulate`, such as the seed.

    Returns:
        D with its standard error.

    Raises:
        TooLargeError: If the team or the number of runs is past a limit of `simulate`.
    """
    # A team forgets its shape in a time of about d^2, and this is several of those.
    span = 5.0 * d * d + 50
    spans = 16
    times = span * np.arange(1, spans + 2)
    x = simulate(Team(n, d, 1), times, runs=runs, **simulation).positions
    assert x is not None
    short, long = (((x[:, lag:] - x[:, :-lag]) ** 2).mean(axis=1) for lag in (1, 2))
    return mean_estimate((long - short) / (2 * span))


LEAST_RUNS = 256
"""The fewest runs from which t* is estimated, and the size of each pilot simulation."""

# A pilot is long enough to extrapolate from once its mean has covered this share of the way.
_PILOT_SHARE = 0.7
# The next pilot is longer by this power of the factor by which the mean fell short, up to a limit.
_PILOT_GROWTH_POWER = 1.2
_MOST_PILOT_GROWTH = 8
# This leaves the main simulation room below the limit on times.
_LONGEST_PILOT = limits.MAX_TIME / 4
# Noise can make a pilot's mean negative, and this floor keeps its logarithm defined.
_LEAST_MEAN = 1e-9
# The mean grows as a power of t between these, which are those of diffusion and of a steady walk.
_LEAST_POWER = 0.5
_MOST_POWER = 1
# The doubt about a guess allows for this many standard errors of the pilot's mean, and for this
# share of the extrapolation, since the mean is not exactly a power of t.
_PILOT_ERRORS = 5
_EXTRAPOLATION_ERROR = 0.1

# The main simulation observes the times within a factor of the guess. These factors are tried.
_MOST_FIRST_FACTOR = 1.5
_WIDER_FACTORS = 4, 16
_TIMES_IN_WINDOW = 17
# At both ends of the window, the mean must be this many standard errors from the displacement.
_ERRORS_AT_ENDS = 2


class SimulatedRandomness(NamedTuple):
    """Estimates of t* and sigma, and whether the runs behind them used leaps."""

    time: Estimate
    sigma: Estimate
    leap: bool


def simulate_randomness(
    team: Team, displacement: float, runs: int, seed: int, **options: Any
) -> SimulatedRandomness:
    """Estimate the time t* at which the mean of x reaches a displacement, and x's spread then.

    Args:
        team: The team, which must advance.
        displacement: The mean position, in sites, that defines t*.
        runs: The number of runs of the main simulation.
        seed: Its seed. The pilot simulations, which find the scale of t*, take the next one.
        **options: Further keywords for `simulate`.

    Returns:
        t* and sigma. Both errors include the uncertainty of where the mean crosses.

    Raises:
        TooLargeError: If t* is too late to simulate.
        ConvergenceError: If the runs are too few to locate t*.
    """
    pilot = _long_enough_pilot(team, displacement, seed + 1, options)
    guess, doubt = _extrapolated_arrival(pilot, displacement)
    first_factor = min(np.exp(doubt), _MOST_FIRST_FACTOR)
    for factor in (first_factor, *_WIDER_FACTORS):
        times = np.geomspace(guess / factor, guess * factor, _TIMES_IN_WINDOW)
        ensemble = simulate(team, times, runs=runs, seed=seed, **options)
        if _surely_crosses(ensemble, displacement):
            return _at_crossing(ensemble, displacement)
    raise ConvergenceError(f"{runs} runs cannot locate t* of {team}; use more runs")


def _long_enough_pilot(
    team: Team, displacement: float, seed: int, options: dict[str, Any]
) -> Ensemble:
    """Run ever longer pilot simulations, and return the first that gets near the displacement.

    Each pilot is observed halfway and at its end.
    """
    quiet = options | {"progress": False}
    # A team is no faster than its cleavages.
    duration = displacement / team.r
    while duration <= _LONGEST_PILOT:
        pilot = simulate(team, [duration / 2, duration], runs=LEAST_RUNS, seed=seed, **quiet)
        mean = max(pilot.mean[-1], _LEAST_MEAN)
        if mean >= _PILOT_SHARE * displacement:
            return pilot
        duration *= min((displacement / mean) ** _PILOT_GROWTH_POWER, _MOST_PILOT_GROWTH)
    raise TooLargeError(f"{team} is too slow to simulate to a mean of {displacement:g}")


def _extrapolated_arrival(pilot: Ensemble, displacement: float) -> tuple[float, float]:
    """Guess t* by extending the pilot's mean as a power of t. Return it and the doubt in log t*."""
    halfway, mean = np.maximum(pilot.mean, _LEAST_MEAN)
    power = np.clip(np.log2(mean / halfway), _LEAST_POWER, _MOST_POWER)
    log_stretch = np.log(displacement / mean) / power
    guess = pilot.times[-1] * np.exp(log_stretch)

    noise = _PILOT_ERRORS * (pilot.mean_stderr[-1] / mean)
    doubt = (_EXTRAPOLATION_ERROR + noise) * abs(log_stretch) + noise
    return guess, doubt


def _surely_crosses(ensemble: Ensemble, displacement: float) -> bool:
    """Whether the mean starts clearly below the displacement, and ends clearly above it."""
    margin = _ERRORS_AT_ENDS * ensemble.mean_stderr
    return ensemble.mean[0] + margin[0] < displacement < ensemble.mean[-1] - margin[-1]


def _at_crossing(ensemble: Ensemble, displacement: float) -> SimulatedRandomness:
    """Interpolate the time and sigma to where the mean crosses, with jackknife errors."""

    def time_and_sigma(positions: NDArray) -> NDArray:
        # Noise can make the mean dip, and interpolation needs it to rise.
        mean = np.maximum.accumulate(positions.mean(axis=0))
        time = np.interp(displacement, mean, ensemble.times)
        sigma = np.interp(displacement, mean, positions.std(axis=0))
        return np.array([time, sigma])

    assert ensemble.positions is not None
    values, errors = jackknife(time_and_sigma, ensemble.positions)
    time, sigma = map(Estimate, values.tolist(), errors.tolist())
    return SimulatedRandomness(time, sigma, ensemble.leap)
