"""A diffusive period of two spiders that starts at the gate: a walk with an absorbing boundary.

The hindmost spider has just left its substrate, and is absorbed when it lands there again. A
state's distance is the fewest hops to the last free row, at 1/4 of a site per hop.

The matrix P of one try is symmetric, so a time with m tries on average takes only about sqrt(m)
products with it, in Chebyshev polynomials T and Bessel functions I:

    exp(m (P - 1)) = exp(-m) (I_0(m) + 2 sum over k of I_k(m) T_k(P)).
"""

import math
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray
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
    """Twelve standard deviations of u1, whose variance grows no faster than t / 2."""
    return math.ceil(12 * math.sqrt(MOVE_PROBABILITY * latest)) + 4 * d + 20


def _terms(latest: float) -> int:
    """The k-th Bessel weight falls like a Gaussian whose variance is the mean number of tries."""
    return math.ceil(9 * math.sqrt(_TRY_RATE * latest)) + 30


def require_solvable_period(d: int, latest: float) -> None:
    if _depth(d, latest) * 4 * d * max(_terms(latest), 1000) > _MOST_UPDATES:
        raise TooLargeError(
            f"a diffusive period with d={d} is too large to solve up to t = {latest:g}",
            "Shorten the duration or the leash",
        )


class DiffusivePeriod:
    """The staircase as far back as a walker can get by the time `latest`."""

    def __init__(self, d: int, latest: float) -> None:
        require_solvable_period(d, latest)
        self._d, self._latest = d, latest
        # The free states, by rows of the hindmost spider's u. A walker enters where that has left.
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
        """<x0>, over equally likely entries."""
        total = int(self._hops[self.states.find(self.entries)].sum())
        return Fraction(total, _HOPS_PER_SITE * len(self.entries))

    def distance(self, u: Rows) -> NDArray:
        """The distance of each state, and 0 for an absorbed walker."""
        free = u[:, 0] < landing_u(0)
        number = self.states.find(u[free])
        if (number < 0).any():
            raise ValueError("a walker is past the end of the staircase; raise `latest`")
        distance = np.zeros(len(u))
        distance[free] = self._hops[number] / _HOPS_PER_SITE
        return distance

    def evolve(self, times: NDArray) -> tuple[NDArray, NDArray]:
        """The mean squared distance and the share not yet absorbed."""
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
    return DiffusivePeriod(d, latest)._evolve(times)
