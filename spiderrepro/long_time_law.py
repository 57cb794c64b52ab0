"""The motion at long times, from three numbers: D, a push and a wait.

Seen from afar, a team is a Brownian motion perturbed at its running maximum. Each time its front
gains a site, the team is moved `push` sites forward and held for the time `wait`. Let s be the
variable of a Laplace transform in time, and q = sqrt(s / D). The first-passage time of the front
over one site then has the transform exp(-Phi(s)), with the Laplace exponent

    Phi(s) = wait s + (1 - push) q.

Observe the team at a random time that is exponential with rate s, and write x = front - lag. The
front is exponential with rate Phi. The lag is independent of the front: it is 0 with probability
wait s / Phi, and otherwise exponential with rate q. At that random time, therefore,

    <x> = push / Phi,      <x^2> = 2 push / Phi^2 + 2 (1 - push) / (Phi q).

`push_and_wait.py` finds the three numbers for a team, and `law_predictions.py` draws consequences
from them.
"""

import math
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import optimize, special

from spiderrepro.exact.displacement import require_advancing
from spiderrepro.exact.laplace import contour
from spiderrepro.results import Moments, Randomness
from spiderrepro.results.showable import Plot, Showable
from spiderrepro.team import (
    Team,
    mean_position,
    require_papers_move_probability,
    shape_of,
    sites_to_gain,
)
from spiderrepro.validation import Numbers, positive_number, time_points

_LATEST = 1e30
# The density is 0 long before this position, whose square is still finite.
_FARTHEST = 1e100
# The law takes a team for a point, so the track must be far longer than the team is.
_LEASHES_IN_A_TRACK = 10


def settling_time(team: Team) -> float:
    """The time from which the law holds for most teams.

    Crowded teams and very long leashes need longer, which `LongTime.holds_from` allows for. The
    three bounds below are measured and not proved; see docs/methods.md.
    """
    require_papers_move_probability("the long-time law", "spiderrepro/long_time_law.py")
    n, d = shape_of(team)
    r = min(team.r, 1)
    many_cleavages = 3000 / r
    fronts_have_spread = 15 * d * d / r
    # Unless r is small, the law's mean is off by about d / 5 sites, which the mean must outgrow.
    mean_has_grown = 1500 * n * d * d * r
    return max(many_cleavages, fronts_have_spread, mean_has_grown)


@dataclass(frozen=True, repr=False)
class LongTime(Showable):
    """A team's long-time law.

    Attributes:
        diffusion_constant: D, the team's diffusion constant on product.
        push: p, the share of the front's advance that takes no diffusion. The team's gear is
            1 / (1 - p).
        wait: The time spent at the front for each site gained.
        push_stderr, wait_stderr: Their standard errors, which are 0 unless the law was fitted.
        holds_from: The time from which the law is right to about 2%.
        team: The team that the law describes.
    """

    team: Team
    diffusion_constant: float
    push: float
    wait: float
    push_stderr: float = 0.0
    wait_stderr: float = 0.0

    @property
    def holds_from(self) -> float:
        """The time from which the law's mean and variance are right to about 2%.

        A fitted law has its statistical errors in addition.
        """
        n, d = shape_of(self.team)
        # The constant that the law misses in the mean grows a little faster than a long leash.
        time = settling_time(self.team) * max(1, math.sqrt(d / 33))
        free_diffusion = 1 / (8 * n)  # D without a leash, on which `settling_time` counts
        if self.diffusion_constant > free_diffusion / 4:
            return time
        # A crowded team diffuses far more slowly. Its mean grows as sqrt(D t), and so takes
        # that much longer to outgrow the constant.
        return max(time, 110 * d * d / self.diffusion_constant)

    def moments(self, times: Numbers) -> Moments:
        """The mean, variance, velocity and exponent alpha of the position, by the law.

        Args:
            times: One time or several. A time before `holds_from` gives a warning.

        Returns:
            The same kind of result as `sr.moments` gives, with one entry for each time.

        Raises:
            ValueError: If a time is not positive, or is later than 1e30.
        """
        t = self._late(times)
        mean, square = mean_and_square(self, t)
        mean_slope, square_slope = mean_and_square(self, t, slope=True)
        variance = square - mean**2
        alpha = (square_slope - 2 * mean * mean_slope) / variance
        return Moments(self.team, t, mean, variance, mean_slope / t, alpha, "Long-time")

    def randomness(self, displacement: float = 1000) -> Randomness:
        """The time t* at which the mean position reaches `displacement`, and the spread then.

        Args:
            displacement: The mean position to reach, in sites.

        Returns:
            The same kind of result as `sr.randomness` gives.

        Raises:
            ValueError: If the team does not advance, or if `displacement` is not positive or is
                reached far too early or too late for the law.
        """
        displacement = positive_number("displacement", displacement)
        require_advancing(self.team)

        def excess(log_time: float) -> float:
            mean, _ = mean_and_square(self, np.exp([log_time]))
            return mean[0] - displacement

        earliest = math.log(self.holds_from / 1000)
        latest = math.log(_LATEST)
        if not excess(earliest) < 0 < excess(latest):
            raise ValueError(f"a mean of {displacement:g} is outside the range of this law")
        time = math.exp(optimize.brentq(excess, earliest, latest))
        sigma = math.sqrt(self.moments(time).variance[0])
        return Randomness(self.team, displacement, time, sigma, "Long-time")

    def density(self, x: ArrayLike, time: float) -> NDArray:
        """The probability density at one time t, of one position x or an array of them.

        Write p for the push and w for the wait. In Laplace space, front - lag has the density

            exp(-Phi x) [(1 - p) / (D (Phi + q)) + w]    for x > 0,
            exp(q x)     (1 - p) / (D (Phi + q))         for x <= 0.

        The first term is a team that lags behind its front, and the second one that waits at it.
        Either exponential is a delay, which leaves a time u, times exp(-k sqrt(s)):

            u = t - w x,    k = (1 - p) x / sqrt(D)    for x > 0,
            u = t,          k = -x / sqrt(D)           for x <= 0.

        With g = (2 - p) sqrt(u / D) + w k / (2 sqrt(u)), the inverse is 0 for u <= 0, and otherwise

            exp(-k^2 / 4u) [(1 - p) erfcx(g / w) / (D w) + w k / (2 sqrt(pi u^3))],

        again with the second term for x > 0 only. For w < 0 the first term takes |w| in place of w.
        That drops a pole at s ~ 1 / w^2, which is far too fast for the law to describe.

        Args:
            x: One position or an array of them, in sites from the start.
            time: The time t. A time before `holds_from` gives a warning.

        Returns:
            The probability per site, in the shape of `x`.

        Raises:
            ValueError: If the time is not positive, or is later than 1e30.
        """
        (t,) = self._late([time])
        x = np.array(x, float)
        np.clip(x, -_FARTHEST, _FARTHEST, out=x)
        p = self.push
        w = self.wait
        D = self.diffusion_constant
        ahead = x > 0

        u = np.where(ahead, t - w * x, t)
        out_of_reach = u <= 0  # The waits alone would take longer than t.
        u = np.where(out_of_reach, t, u)  # Any time will do there.
        k = np.where(ahead, (1 - p) * x, -x) / math.sqrt(D)
        g = (2 - p) * np.sqrt(u / D) + w * k / (2 * np.sqrt(u))

        # erfcx(g / w) / w is y erfcx(y) / g, with y = g / w. This form has a limit for w -> 0.
        y = np.abs(g) / max(abs(w), 1e-100)
        lagging = (1 - p) * y * special.erfcx(y) / (D * g)
        waiting = np.where(ahead, w * k / (2 * math.sqrt(math.pi) * u**1.5), 0)
        density = np.exp(-(k**2) / (4 * u)) * (lagging + waiting)
        return np.where(out_of_reach, 0, density)[()]  # a number, if x is one

    def mean_delivery_time(self, distance: float) -> float:
        """The mean first-passage time over a track, which `sr.delivery` simulates.

        The result is right to 10% if the track is at least ten times as long as the leash.

        The track has a wall at its start. With the front at l, the wall cuts excursions short,
        and Phi becomes wait s + (1 - push) q tanh(q l). Its slope at s = 0 is the mean time to gain
        a site, wait + (1 - push) l / D, which we add up over the track.

        Args:
            distance: The length of the track in sites. Under ten leash lengths gives a warning.

        Returns:
            The mean time of arrival.

        Raises:
            ValueError: If `distance` is not positive.
        """
        distance = positive_number("distance", distance)
        # x moves in steps, and a run ends at the first one that is far enough.
        distance = mean_position(sites_to_gain(distance, self.team), self.team)
        _, d = shape_of(self.team)
        if distance < (shortest := _LEASHES_IN_A_TRACK * d):
            holds = f"the long-time law of {self.team} needs a track of {shortest} sites or more"
            warnings.warn(f"{holds}; over {distance:g} it may be over 10% off", stacklevel=2)
        diffusing = (1 - self.push) * distance / (2 * self.diffusion_constant)
        return (self.wait + diffusing) * distance

    def plot(self) -> Plot:
        """Draws the law over four decades from `holds_from`, with its density at one time.

        Returns:
            A new matplotlib figure.
        """
        from spiderrepro.results import plots

        curves = self.moments(self.holds_from * np.geomspace(1, 1e4, 25))
        shown = 6  # ten times holds_from
        time = curves.times[shown]
        x = curves.mean[shown] + curves.variance[shown] ** 0.5 * np.linspace(-4, 4, 400)
        return plots.long_time(self.team, curves._data(), time, x, self.density(x, time))

    def _late(self, times: Numbers) -> NDArray:
        """Returns the checked times as an array, and warns if one is too early for the law."""
        t = np.array([positive_number("a time", time) for time in time_points(times, _LATEST)])
        if t.min() < self.holds_from * (1 - 1e-9):
            holds = f"the long-time law of {self.team} holds from t = {self.holds_from:.3g} on"
            warnings.warn(f"{holds}; at t = {t.min():.3g} it may be over 2% off", stacklevel=3)
        return t

    def _title(self) -> str:
        return f"Long-time law for {self.team}, {'fitted' if self.push_stderr else 'solved'}"

    def _columns(self) -> dict[str, Any]:
        names = "diffusion_constant", "push", "push_stderr", "wait", "wait_stderr", "holds_from"
        return {name: [getattr(self, name)] for name in names}


def mean_and_square(law: LongTime, times: NDArray, slope: bool = False) -> NDArray:
    """The law's [<x>, <x^2>] at each time, or with `slope` their derivatives by log t.

    Unlike `LongTime.moments`, this neither checks the times nor warns about early ones.
    """
    # One contour for t = 1 serves every time, as s = node / t.
    nodes, weights = contour(1, 1, digits=14, sector=0)
    s = nodes / times[:, None]
    q = np.sqrt(s / law.diffusion_constant)
    phi = law.wait * s + (1 - law.push) * q
    mean = law.push / phi
    square = 2 * (mean + (1 - law.push) / q) / phi
    # A moment at an exponential time is s times its Laplace transform: that of its derivative.
    weights = weights * np.exp(nodes) / (1 if slope else nodes)
    return (np.array([mean, square]) @ weights).real
