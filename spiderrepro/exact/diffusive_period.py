"""A diffusive period of two spiders that starts at the gate: a walk with an absorbing boundary.

The hindmost spider has just left its substrate, and is absorbed when it lands there again. A
state's distance is the fewest hops to the last free row, at 1/4 of a site per hop.

The walk is uniformised: tries to hop come at a constant rate, and a forbidden try changes nothing.
The transition matrix P of one try is symmetric, so the propagator for a time with m tries on
average has an expansion in Chebyshev polynomials T and Bessel functions I. It takes only of order
sqrt(m) products with P:

    exp(m (P - 1)) = exp(-m) (I_0(m) + 2 sum over k of I_k(m) T_k(P)).
"""

import math
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse, special
from scipy.sparse.csgraph import dijkstra

from spiderrepro.runtime.solvers import solver
from spiderrepro.staircase import partners
from spiderrepro.states import Rows, StateTable, hop_rates, hops
from spiderrepro.team import MOVE_PROBABILITY, landing_u, leaving_u
from spiderrepro.validation import TooLargeError

_DIRECTIONS = 4
_TRY_RATE = _DIRECTIONS * MOVE_PROBABILITY
_HOPS_PER_SITE = 4
_MOST_UPDATES = 5e10


def _depth(d: int, latest: float) -> int:
    """How far back in u the staircase must reach for the time `latest`.

    This is twelve standard deviations and a margin. At long times the variance of u1 is at most t
    times the hop rate.
    """
    return math.ceil(12 * math.sqrt(MOVE_PROBABILITY * latest)) + 4 * d + 20


def _terms(latest: float) -> int:
    """The number of terms of the expansion that the time `latest` needs.

    The k-th Bessel weight falls like a Gaussian whose variance is the mean number of tries.
    """
    return math.ceil(9 * math.sqrt(_TRY_RATE * latest)) + 30


def require_solvable_period(d: int, latest: float) -> None:
    """Refuse a diffusive period that would take too long to solve.

    Args:
        d: The leash length in sites.
        latest: The last time for which it is to be solved.

    Raises:
        TooLargeError: If the number of states times the number of terms is past the limit.
    """
    if _depth(d, latest) * 4 * d * max(_terms(latest), 1000) > _MOST_UPDATES:
        raise TooLargeError(
            f"a diffusive period with d={d} is too large to solve up to t = {latest:g}",
            "Shorten the duration or the leash",
        )


class DiffusivePeriod:
    """The diffusive period of a pair, on as much of the staircase as a walker can reach.

    Args:
        d: The leash length in sites.
        latest: The last time that will be asked for.

    Attributes:
        states: The table of the free states (u1, u2).
        entries: The states in which the period can begin, as an array [entry, spider].
        ways_back: The number of hops that lead back to the substrate.

    Raises:
        TooLargeError: If the period would take too long to solve.
    """

    def __init__(self, d: int, latest: float) -> None:
        require_solvable_period(d, latest)
        self._d = d
        self._latest = latest
        # The free states come in rows of equal u1. A period begins in the row of `leaving_u`.
        rows = range(landing_u(0) - _depth(d, latest), landing_u(0))
        self.states = StateTable(np.array([(u, v) for u in rows for v in partners(u, d)]))
        u = self.states.rows
        self.entries = u[u[:, 0] == leaving_u(0)]

        # A try picks one of four hops. If the leash or the far end forbids it, the walker stays.
        moves = hops(u, d)
        target = self.states.find(moves.target)
        inside = target >= 0
        absorbed = moves.target[:, 0] == landing_u(0)
        self.ways_back = int(absorbed.sum())
        neighbours = hop_rates(moves.source, target, len(u)).tocsr() / MOVE_PROBABILITY
        blocked = _DIRECTIONS - np.bincount(moves.source[inside | absorbed])
        tries = sparse.csr_array(neighbours + sparse.diags_array(blocked.astype(float)))
        self._one_try = tries / _DIRECTIONS

        # The fewest hops from each state to the last free row.
        last_row = np.flatnonzero(u[:, 0] == landing_u(0) - 1)
        # Before SciPy 1.15, dijkstra takes only 32-bit indices.
        graph = sparse.csr_array((neighbours.data, np.array(neighbours.nonzero(), np.int32)))
        self._hops = dijkstra(graph, indices=last_row, min_only=True)

    def entry_distance(self) -> Fraction:
        """The mean distance <x0> as a period begins, in sites, over equally likely entries."""
        total = int(self._hops[self.states.find(self.entries)].sum())
        return Fraction(total, _HOPS_PER_SITE * len(self.entries))

    def distance(self, u: Rows) -> NDArray:
        """The distance of walkers from the boundary.

        Args:
            u: Their states, as an array [walker, spider].

        Returns:
            Each walker's distance in sites, which is 0 if it has been absorbed.

        Raises:
            ValueError: If a walker is further back than the staircase reaches.
        """
        free = u[:, 0] < landing_u(0)
        number = self.states.find(u[free])
        if (number < 0).any():
            raise ValueError("a walker is past the end of the staircase; raise `latest`")
        distance = np.zeros(len(u))
        distance[free] = self._hops[number] / _HOPS_PER_SITE
        return distance

    def evolve(self, times: ArrayLike) -> tuple[NDArray, NDArray]:
        """Solve the master equation for a walker that starts at a random entry.

        Args:
            times: The times, none of them after `latest`.

        Returns:
            The mean squared distance, and the share of walkers not yet absorbed, at each time.
        """
        return _evolved(self._d, self._latest, np.asarray(times))

    def _evolve(self, times: NDArray) -> tuple[NDArray, NDArray]:
        observables = np.array([(self._hops / _HOPS_PER_SITE) ** 2, np.ones(len(self.states))])
        current = np.zeros(len(self.states))
        current[self.states.find(self.entries)] = 1 / len(self.entries)

        # Observe T_k(P) of that start, by T_(k+1) = 2 P T_k - T_(k-1), where T_(-1) = T_1 = P.
        previous = self._one_try @ current
        orders = np.arange(_terms(times.max()))
        observed = np.empty((len(orders), 2))
        for order in orders:
            observed[order] = observables @ current
            previous, current = current, 2 * (self._one_try @ current) - previous

        # Sum the series for every time at once. ive(k, m) is exp(-m) I_k(m).
        weights = np.where(orders == 0, 1, 2) * special.ive(orders, _TRY_RATE * times[:, None])
        squared, surviving = (weights @ observed).T
        return squared, surviving


@solver("Solving a diffusive period")
def _evolved(d: int, latest: float, times: NDArray) -> tuple[NDArray, NDArray]:
    """Do the work of `DiffusivePeriod.evolve`, from plain arguments that a build can cache."""
    return DiffusivePeriod(d, latest)._evolve(times)
