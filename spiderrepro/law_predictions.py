"""What follows from a team's long-time law, and how uncertain it is if the law was fitted.

`long_time_law.py` states the law. Some searches below start before the time from which it holds,
and pass on its warning about that.
"""

import math
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spiderrepro.fits import crossings
from spiderrepro.long_time_law import LongTime
from spiderrepro.push_and_wait import long_time
from spiderrepro.results import Ensemble, Estimate
from spiderrepro.team import Team

SUPERDIFFUSIVE = 1.1
"""The exponent alpha above which the paper calls motion superdiffusive."""
FLOOR = math.sqrt(math.pi / 2 - 1)
"""The relative spread of a Brownian motion's running maximum, and so of an infinitely high gear."""

_BATCHES = 32


class Predictor:
    """Evaluates functions of a law, with standard errors if the law was fitted to runs.

    The errors come from a jackknife: the law is fitted again without each of 32 batches of the
    runs, and the function is evaluated for each of these fits.

    Args:
        law: The law of a team.
        fitted_to: The runs to which it was fitted, or None if it was solved.

    Raises:
        ValueError: If the runs no longer suffice for a fit once a batch is left out.
    """

    def __init__(self, law: LongTime, fitted_to: Ensemble | None = None) -> None:
        self._law = law
        self._refits: list[LongTime] = []
        if fitted_to is not None:
            self._refits = [long_time(_without(fitted_to, batch)) for batch in range(_BATCHES)]

    def predict(self, quantity: Callable[..., float], *arguments: Any) -> float | Estimate | None:
        """Evaluates `quantity(law, *arguments)`.

        Args:
            quantity: A function of a law, such as `gear`. It returns NaN where it has no value.
            arguments: Its further arguments, such as a time.

        Returns:
            A number for a solved law, and an `Estimate` for a fitted one. The result is None if
            the quantity has no value for the law, or for one of the fits behind its error.
        """
        value = quantity(self._law, *arguments)
        refitted = [quantity(law, *arguments) for law in self._refits]
        if not np.isfinite([value, *refitted]).all():
            return None
        if not refitted:
            return value
        return Estimate(value, np.std(refitted) * (_BATCHES - 1) ** 0.5)


def _without(runs: Ensemble, batch: int) -> Ensemble:
    """The ensemble without one batch of its runs. Only the fields that a fit reads are renewed."""
    x = np.asarray(runs.positions)[np.arange(runs.runs) % _BATCHES != batch]
    return replace(runs, runs=len(x), positions=x, mean=x.mean(axis=0))


def gear(law: LongTime) -> float:
    """The sites that the front gains for each site gained by diffusion: 1 / (1 - push)."""
    return 1 / (1 - law.push)


def endless_mean(law: LongTime, time: float) -> float:
    """The mean position at a time so late that the waits are negligible.

    Args:
        law: The long-time law of a team.
        time: The time.

    Returns:
        (gear - 1) times sqrt(4 D t / pi), which is the mean running maximum of a Brownian motion.
    """
    return (gear(law) - 1) * math.sqrt(4 * law.diffusion_constant * time / math.pi)


def endless_relative_spread(push: float) -> float:
    """The limit of sigma / <x> at infinite time, which depends on the push alone.

    Args:
        push: The push p of a law.

    Returns:
        sqrt(pi/2 - 1 + pi (1 - p) / (2 p^2)), which falls to `FLOOR` as p rises to 1.

    Raises:
        ValueError: If the push is not positive, so that the team does not advance, or exceeds 1.
    """
    if not 0 < push <= 1:
        raise ValueError(f"a team that advances has a push above 0 and at most 1, not {push:g}")
    return math.sqrt(math.pi / 2 - 1 + math.pi * (1 - push) / (2 * push**2))


def exponent(law: LongTime, time: float) -> float:
    """The exponent alpha = d log(variance) / d log(t) of the law at one time."""
    return law.moments(time).alpha[0]


def spread(law: LongTime, time: float) -> float:
    """The standard deviation of the law's density at one time, in sites."""
    second, _, _ = _central_moments(law, time)
    return second**0.5


def skewness(law: LongTime, time: float) -> float:
    """The skewness of the law's density at one time. It is positive if the tail lies ahead."""
    second, third, _ = _central_moments(law, time)
    return third / second**1.5


def excess_kurtosis(law: LongTime, time: float) -> float:
    """The kurtosis of the law's density at one time, less the 3 of a Gaussian."""
    second, _, fourth = _central_moments(law, time)
    return fourth / second**2 - 3


def _central_moments(law: LongTime, time: float) -> list[float]:
    """The second to fourth central moments, summed over eight standard deviations either way."""
    moments = law.moments(time)
    x = moments.mean + moments.variance**0.5 * np.linspace(-8, 8, 4001)
    weights = law.density(x, time)
    weights /= weights.sum()
    return [float(weights @ (x - weights @ x) ** power) for power in (2, 3, 4)]


def time_scale(law: LongTime) -> float:
    """The time tau in alpha - 1 = sqrt(tau / t), which the law approaches at late times."""
    diffused = 1 - law.push
    variance_factor = diffused + (1 - 2 / np.pi) * law.push**2
    return law.diffusion_constant / np.pi * (law.wait / (diffused * variance_factor)) ** 2


def last_crossing(times: NDArray, values: NDArray, level: float) -> float:
    """The last time at which a curve of `values` passes `level`, or NaN if it never does."""
    return max(crossings(times, values, level), default=np.nan)


def end_of_superdiffusion(law: LongTime) -> float:
    """The time at which the law's alpha falls to 1.1, or NaN if it does not cross that value."""
    if law.wait <= 0:
        return math.nan  # Only the waits raise alpha above 1.
    # The law says nothing about times before the first cleavage, at about 1 / r.
    times = max(time_scale(law), 1 / law.team.r) * np.geomspace(1, 1000, 31)
    return last_crossing(times, law.moments(times).alpha, SUPERDIFFUSIVE)


def time_of_no_skew(law: LongTime) -> float:
    """The time at which the law's skewness changes sign, or NaN if there is no such time."""
    if law.wait <= 0:
        return math.nan  # Only the waits make a tail behind. A fit can give a negative wait.
    times = max(0.03 * time_scale(law), 1 / law.team.r) * np.geomspace(1, 3e4, 19)
    return last_crossing(times, np.array([skewness(law, time) for time in times]), 0)


def floor_delay(gear: float) -> float:
    """The time at which sigma / <x> rises above `FLOOR`, over the end of superdiffusion.

    The diffusion constant and the wait only set the law's units of length and time, so this ratio
    of two times depends on the gear alone.

    Args:
        gear: The gear of a team, above 1.

    Returns:
        The ratio, or NaN if the gear is so low that sigma / <x> is above the floor throughout.
    """
    law = LongTime(Team(1, 2, 1), diffusion_constant=1, push=1 - 1 / gear, wait=1)
    times = time_scale(law) * np.geomspace(1, 1e8, 81)
    with warnings.catch_warnings():
        # The team above is a placeholder, so the time from which its law holds means nothing.
        warnings.filterwarnings("ignore", "the long-time law")
        moments = law.moments(times)
    above_floor = last_crossing(times, np.sqrt(moments.variance) / moments.mean, FLOOR)
    return above_floor / last_crossing(times, moments.alpha, SUPERDIFFUSIVE)
