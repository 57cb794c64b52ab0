"""A diffusive period of two spiders that starts at the gate: a walk with an absorbing boundary.

The hindmost spider has just left its substrate, and is absorbed when it lands there again. A
state's distance is the fewest hops to the last free row, at 1/4 of a site per hop.
"""

import math
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray
from scipy import sparse, stats
from scipy.sparse.csgraph import dijkstra

from spiderrepro.errors import TooLargeError
from spiderrepro.staircase import partners
from spiderrepro.states import Rows, StateTable, hops
from spiderrepro.team import MOVE_PROBABILITY, landing_u, leaving_u

_DIRECTIONS = 4
_TRY_RATE = _DIRECTIONS * MOVE_PROBABILITY
_HOPS_PER_SITE = 4
_MOST_UPDATES = 5e10


class DiffusivePeriod:
    """The staircase as far back as a walker can get by the time `latest`."""

    def __init__(self, d: int, latest: float) -> None:
        # Twelve standard deviations of u1, whose variance grows no faster than t / 2.
        depth = math.ceil(12 * math.sqrt(latest / 2)) + 4 * d + 20
        if depth * 4 * d * max(latest, 1000) > _MOST_UPDATES:
            raise TooLargeError(
                f"a diffusive period with d={d} is too large to solve up to t = {latest:g}",
                "Shorten the duration or the leash",
            )
        rows = range(landing_u(0) - depth, landing_u(0))
        self.states = StateTable(np.array([(u, v) for u in rows for v in partners(u, d)]))
        u = self.states.rows
        self.entries = u[u[:, 0] == leaving_u(0)]

        moves = hops(u, d)
        target = self.states.find(moves.target)
        inside, absorbed = target >= 0, moves.target[:, 0] == landing_u(0)
        self.ways_back = int(absorbed.sum())
        neighbours = sparse.csr_array(
            (np.ones(inside.sum()), (target[inside], moves.source[inside])), shape=(len(u),) * 2
        )
        blocked = _DIRECTIONS - np.bincount(moves.source[inside | absorbed])
        self._one_try = (
            sparse.csr_array(neighbours + sparse.diags_array(1.0 * blocked)) / _DIRECTIONS
        )
        last_row = np.flatnonzero(u[:, 0] == landing_u(0) - 1)
        self._hops = dijkstra(neighbours, indices=last_row, min_only=True)

    def entry_distance(self) -> Fraction:
        """<x0>, over equally likely entries."""
        total = int(self._hops[self.states.find(self.entries)].sum())
        return Fraction(total, _HOPS_PER_SITE * len(self.entries))

    def distance(self, u: Rows) -> NDArray:
        """The distance of each state, and 0 for an absorbed walker."""
        number = self.states.find(u)
        if ((number < 0) & (u[:, 0] < landing_u(0))).any():
            raise ValueError("a walker is past the end of the staircase; raise `latest`")
        return np.where(number < 0, 0, self._hops[number] / _HOPS_PER_SITE)

    def evolve(self, times: NDArray) -> tuple[NDArray, NDArray]:
        """The mean squared distance and the share not yet absorbed, by uniformisation."""
        mean_tries = _TRY_RATE * np.asarray(times)
        tries = np.arange(math.ceil(mean_tries.max() + 10 * math.sqrt(mean_tries.max()) + 30))
        observables = np.array([(self._hops / _HOPS_PER_SITE) ** 2, np.ones(len(self.states))])
        probability = np.zeros(len(self.states))
        probability[self.states.find(self.entries)] = 1 / len(self.entries)
        after_tries = np.empty((len(tries), 2))
        for count in tries:
            after_tries[count] = observables @ probability
            probability = self._one_try @ probability
        squared, surviving = (stats.poisson.pmf(tries, mean_tries[:, None]) @ after_tries).T
        return squared, surviving
