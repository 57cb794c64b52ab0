"""Mean and variance of the team's position at any time, and the randomness that follows."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from spiderrepro import limits, validation
from spiderrepro.exact.laplace import Inversion
from spiderrepro.exact.transforms import MomentTransforms
from spiderrepro.results import Moments, Randomness
from spiderrepro.runtime.cache import cached
from spiderrepro.runtime.threads import single_threaded
from spiderrepro.team import MOVE_PROBABILITY, Team, shape_of
from spiderrepro.validation import ConvergenceError, Numbers, TooLargeError

_TOLERANCE = 1e-6
# Nodes are solved until the error is this small, or until more of them would not help.
_AIM = 1e-7
_DIGITS_TO_TRY = (12, 15)
_WINDOW = 10.001


class _Displacement:
    def __init__(self, team: Team) -> None:
        n, d = shape_of(team)
        limits.require_exact(n, d, "Estimate its moments with simulate (spiderrepro simulate)")
        self.team = team
        self.transforms = MomentTransforms(n, d, team.r)

    def inversion(self, earliest: float, latest: float, digits: float) -> Inversion:
        # The n cleavages of a round act like a clock, whose poles lie off the real axis.
        # They matter until it has lost its phase.
        n, r = self.team.n, self.team.r
        clock_runs = earliest * min(r, 1) < 300
        sector = max(math.pi / 2 - math.pi / n, math.pi / 8) if clock_runs else 0
        return Inversion(self.transforms.mean_and_square, earliest, latest, digits, sector)

    def window(self, times: list[float]) -> list[NDArray]:
        probes = [*times[:: 1 + len(times) // 20], times[-1]]
        for digits in _DIGITS_TO_TRY:
            inversion = self.inversion(times[0], times[-1], digits)
            while True:
                error, worst = max((_evaluate(inversion, time)[1].max(), time) for time in probes)
                if error <= _AIM or not inversion.refine(worst):
                    break
            values, errors = zip(*(_evaluate(inversion, time) for time in times), strict=True)
            if np.max(errors) <= _TOLERANCE:
                return list(values)
        raise self.failure(times[np.argmax(np.max(errors, axis=1))])

    def failure(self, time: float) -> ConvergenceError:
        return ConvergenceError(
            f"the moments of {self.team} near t = {time:.3g} do not converge to {_TOLERANCE:g}; "
            "estimate them with simulate"
        )

    def rough_arrival(self, displacement: float) -> float:
        """When the mean reaches `displacement`, by treating it locally as a power of time."""
        time, power = 4 * displacement / self.team.r, 0.5
        previous = None
        for _ in range(40):
            time = min(time, 10 * limits.MAX_TIME)
            smoothed = self.transforms.rough_mean(1 / time) / time
            if previous is not None and previous[0] != time:
                slope = math.log(abs(smoothed / previous[1])) / math.log(time / previous[0])
                power = min(max(slope, 0.25), 1)
            factor = (displacement * math.gamma(1 + power) / abs(smoothed)) ** (1 / power)
            if time * factor > 5 * limits.MAX_TIME and time > limits.MAX_TIME:
                raise TooLargeError(
                    f"{self.team} does not reach a mean of {displacement:g} by "
                    f"t = {limits.MAX_TIME:g}, the limit",
                    "Choose a smaller displacement",
                )
            settled = previous is not None and 0.7 < factor < 1.4
            previous, time = (time, smoothed), time * factor
            if settled:
                break
        return time


def _evaluate(inversion: Inversion, time: float) -> tuple[NDArray, NDArray]:
    """(mean, variance, velocity, alpha) at one time, and their relative errors."""
    (mean, square), (mean_error, square_error) = inversion(time)
    (velocity, growth), (velocity_error, growth_error) = inversion(time, derivative=1)
    variance = square - mean**2
    alpha = time * (growth - 2 * mean * velocity) / variance
    # A mean that vanishes, as at r = 1, is measured against the width of the distribution.
    length = max(abs(mean), 0.01 * math.sqrt(abs(variance)))
    errors = [
        mean_error / length,
        (square_error + 2 * abs(mean) * mean_error) / abs(variance),
        time * velocity_error / length,
        time * (growth_error + 2 * abs(mean) * velocity_error) / abs(variance),
    ]
    return np.array([mean, variance, velocity, alpha]), np.array(errors)


def _first_event(team: Team, time: float) -> NDArray:
    """The moments to first order in time: each left leg may step up, each right leg down."""
    velocity = MOVE_PROBABILITY * (1 - team.r) / 2
    spreading = MOVE_PROBABILITY * (1 + team.r) / (4 * team.n)
    return np.array([velocity * time, spreading * time, velocity, 1])


@cached
@single_threaded()
def moments(team: Team, times: Numbers) -> Moments:
    """The exact mean, variance, velocity and exponent alpha of the position x.

    Args:
        team: The team. For one too large to solve, use `simulate`.
        times: One time or many, in any order.

    Example:
        >>> exact = sr.moments(sr.Team(n=1, d=2, r=0.01), [1e3, 1e4])
        >>> print(exact.mean[1].round(3), exact.variance[1].round())
        9.037 1949.0
    """
    points = validation.time_points(times, limits.MAX_TIME)
    solver = _Displacement(team)
    known = {t: _first_event(team, t) for t in points if t * team.n * (1 + team.r) < 1e-12}
    pending = sorted(set(points) - set(known))
    while pending:
        window = [time for time in pending if time <= _WINDOW * pending[0]]
        known.update(zip(window, solver.window(window), strict=True))
        pending = pending[len(window) :]
    return Moments(team, np.array(points), *np.array([known[time] for time in points]).T)


def require_advancing(team: Team) -> None:
    shape_of(team)
    if team.r >= 1:
        raise ValueError(f"a team advances only for r < 1, so {team} has no t* and no sigma")


@cached
@single_threaded()
def randomness(team: Team, displacement: float = 1000) -> Randomness:
    """The exact time t* at which the mean of x reaches a displacement, and x's spread sigma then.

    Args:
        team: The team, which advances only for r < 1.
        displacement: The mean position, in sites, that defines t*.

    Example:
        >>> round(sr.randomness(sr.Team(n=2, d=5, r=0.01)).sigma, 1)
        1072.3
    """
    displacement = validation.positive_number("displacement", displacement)
    require_advancing(team)
    solver = _Displacement(team)
    centre, reach, digits = solver.rough_arrival(displacement), 2.0, list(_DIGITS_TO_TRY)
    for _ in range(30):
        earliest, latest = centre / reach, centre * reach
        inversion = solver.inversion(earliest, latest, digits[0])
        while True:
            arrival = _crossing(inversion, displacement, earliest, latest)
            (_, variance, velocity, _), errors = _evaluate(inversion, arrival)
            error = np.max([errors[1], inversion(arrival)[1][0] / abs(velocity * arrival)])
            if error <= _AIM or not inversion.refine(arrival):
                break
        if arrival in (earliest, latest):
            centre, reach = (earliest / 2.5 if arrival == earliest else latest * 2.5), 3
        elif error <= _TOLERANCE:
            return Randomness(team, displacement, float(arrival), math.sqrt(variance))
        elif digits := digits[1:]:
            centre, reach = arrival, 1.01
        else:
            break
    raise solver.failure(centre)


def _crossing(inversion: Inversion, displacement: float, earliest: float, latest: float) -> float:
    """When the mean reaches `displacement`, or the end of the window nearest to that."""

    def excess(time: float) -> float:
        return float(inversion(time)[0][0] - displacement)

    if not excess(earliest) < 0:
        return earliest
    if not excess(latest) > 0:
        return latest
    return brentq(excess, earliest, latest, xtol=1e-13 * earliest)
