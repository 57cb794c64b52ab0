"""What the long-time law predicts for the time of arrival at the end of a track.

The track has a wall at its start and is L sites long. Write a = 1 - push, which is one over the
gear. Adding up the Laplace exponents of `LongTime.mean_delivery_time` over the track gives the
time of arrival T the Laplace transform

    exp(-wait L s) / cosh(L sqrt(s / D))^a.

So T = wait L + Y L^2 / D: a fixed time spent waiting for cleavages, and a random time spent
wandering. The scaled wandering time Y has the transform cosh(sqrt(s))^-a, which depends on the
gear alone. The product formula for cosh shows that Y is a sum of independent gamma variables of
shape a. The binomial series

    cosh(z)^-a = 2^a sum_k binomial(-a, k) exp(-(2 k + a) z),    k = 0, 1, ...

can be inverted term by term, and gives its distribution without any sampling:

    P(Y <= y) = 2^a sum_k binomial(-a, k) erfc((2 k + a) / (2 sqrt(y))).

The law takes a team for a point and its waits for fixed. So it fails on a short track, and it
rises too sharply wherever the scatter of the waits matters. The report's section on punctuality
gives the measured accuracy.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import optimize, special

from spiderrepro.long_time_law import LongTime
from spiderrepro.results import Estimate
from spiderrepro.validation import finite_number, positive_number

# The tail of Y falls as exp(-pi^2 y / 4), so by this y it is far below rounding errors.
_LATEST_SCALED_TIME = 40
# Even at that time, the erfc of the last term is below 1e-25.
_TERMS = 50


@dataclass(frozen=True)
class ArrivalLaw:
    """The time at which a team first reaches the end of a track, by its long-time law.

    Attributes:
        law: The team's long-time law.
        sites: The length of the track.

    Raises:
        ValueError: If the length is not positive.
    """

    law: LongTime
    sites: float

    def __post_init__(self) -> None:
        positive_number("the length of the track", self.sites)

    @property
    def gear(self) -> Estimate:
        """The team's gear, 1 / (1 - push). Its error is 0 unless the law was fitted."""
        return Estimate(1 / self._shape, self.law.push_stderr / self._shape**2)

    @property
    def waiting_time(self) -> float:
        """The fixed time spent waiting for cleavages, before which no run arrives."""
        return self.law.wait * self.sites

    @property
    def std(self) -> float:
        """The standard deviation of the time of arrival."""
        return math.sqrt(self._shape / 6) * self._diffusion_time

    @property
    def interquartile_range(self) -> float:
        """The length of the interval in which the middle half of the runs arrive."""
        return self.quantile(0.75) - self.quantile(0.25)

    def share(self, times: ArrayLike) -> NDArray:
        """Compute the share of the runs that have arrived by each time.

        Args:
            times: One time, or an array of times.

        Returns:
            The shares, in the shape of `times`.
        """
        wandering = np.asarray(times, float) - self.waiting_time
        return _scaled_distribution(wandering / self._diffusion_time, self._shape)

    def quantile(self, share: float) -> float:
        """Find the time by which a given share of the runs have arrived.

        Args:
            share: A number between 0 and 1. The share 0.5 gives the median.

        Returns:
            The time.

        Raises:
            ValueError: If the share is not between 0 and 1.
        """
        if not 0 < finite_number("the share", share) < 1:
            raise ValueError(f"the share must be between 0 and 1, not {share}")

        # A high gear makes Y tiny. Its root is of the order of the shape, and easier to find.
        def excess(root: float) -> float:
            return float(_scaled_distribution(np.square(root), self._shape)) - share

        root = optimize.brentq(excess, 0, math.sqrt(2 * _LATEST_SCALED_TIME))
        return self.waiting_time + root**2 * self._diffusion_time

    @property
    def _shape(self) -> float:
        """The shape of the gamma variables, which is one over the gear."""
        return 1 - self.law.push

    @property
    def _diffusion_time(self) -> float:
        """The unit of the scaled wandering time, L^2 / D."""
        return self.sites**2 / self.law.diffusion_constant


def long_track_lead(law: LongTime, rival: LongTime) -> Estimate:
    """Compute how many times as fast as a rival a team is on a very long track, by the mean time.

    On such a track the waits do not count, so this is the ratio of D times the gear.

    Args:
        law: The team's long-time law.
        rival: The rival's law, which is solved, or fitted to other runs.

    Returns:
        The rival's mean time over the team's. Its error is 0 unless a law was fitted.
    """
    lead = law.diffusion_constant / rival.diffusion_constant * (1 - rival.push) / (1 - law.push)
    relative_errors = [one.push_stderr / (1 - one.push) for one in (law, rival)]
    return Estimate(lead, lead * math.hypot(*relative_errors))


def _scaled_distribution(y: NDArray, shape: float) -> NDArray:
    """Sum the series for P(Y <= y) in the module's docstring."""
    k = np.arange(_TERMS)
    binomials = (-1.0) ** k * special.poch(shape, k) / special.factorial(k)
    # The smallest positive number stands in for times before the waits are over, and gives 0.
    roots = np.sqrt(np.clip(y, np.finfo(float).tiny, None))
    terms = special.erfc((2 * k + shape) / (2 * roots[..., None]))
    shares = 2**shape * (terms @ binomials)
    return np.where(y >= _LATEST_SCALED_TIME, 1.0, np.clip(shares, 0, 1))
