"""Where a team roams while no spider is attached, and the states in which it lands.

Sites count from the hindmost front, and spiders are ordered by their fronts. The free states
are the tail, which is the same for all fronts, and a part of cells 0 to d - 1, which is not.
"""

from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from spiderrepro.exact.tail import Tail
from spiderrepro.states import Rows, StateTable, hops
from spiderrepro.team import MOVE_PROBABILITY, landing_u


def factorise(matrix: sparse.sparray) -> SuperLU:
    """Sparse LU of a rate matrix, whose pattern is close to symmetric."""
    return splu(
        sparse.csc_array(matrix),
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0.01,
        # The factors are too sparse to gain from SuperLU's larger dense blocks.
        relax=1,
        panel_size=2,
        options={"SymmetricMode": True},
    )


@dataclass(frozen=True)
class Pocket:
    """For one arrangement of the fronts, numbers into `FreeRegion.ahead`."""

    free: Rows
    landings: Rows


class FreeRegion:
    def __init__(self, n: int, d: int) -> None:
        self.tail = Tail(n, d)
        ahead = np.concatenate([self.tail.cell.rows + 2 * cell for cell in range(d)])
        # The doors of cell 0 come first, and all pass this test.
        self.ahead = StateTable(ahead[ahead[:, 0] <= landing_u(0)])
        self.fronts = StateTable(
            np.array([(0, *rest) for rest in combinations_with_replacement(range(d + 1), n - 1)])
        )
        self.pockets = [self._pocket(fronts) for fronts in self.fronts.rows]

        moves = hops(self.ahead.rows, d)
        target = self.ahead.find(moves.target)
        found = target >= 0
        self._outflow = sparse.diags_array(
            MOVE_PROBABILITY * np.bincount(moves.source)
        ) - sparse.csr_array(
            (np.full(found.sum(), MOVE_PROBABILITY), (moves.source[found], target[found])),
            shape=(len(self.ahead),) * 2,
        )

    def _pocket(self, fronts: Rows) -> Pocket:
        past_landing = self.ahead.rows - landing_u(fronts)
        attached = (past_landing >= 0).sum(axis=1)
        just_landed = (attached == 1) & (past_landing.max(axis=1) == 0)
        return Pocket(np.flatnonzero(attached == 0), np.flatnonzero(just_landed))

    def passages(self, groups: list[Rows], tail_entries: Rows, s: complex) -> list["FreePassage"]:
        """At the Laplace frequency s, one passage for each group of pockets."""
        excursions, arrival = self.tail.exits(s, tail_entries)
        size = len(self.ahead)
        through_tail = sparse.csr_array(excursions)
        through_tail.resize((size, size))
        operator = sparse.coo_array(self._outflow + s * sparse.eye_array(size) - through_tail)
        return [
            FreePassage([self.pockets[k] for k in group], operator, arrival) for group in groups
        ]


class FreePassage:
    """Carries flux from the free states of some pockets to the landings that it reaches."""

    def __init__(self, pockets: list[Pocket], operator: sparse.coo_array, arrival: NDArray) -> None:
        self._arrival, self._pockets = arrival, len(pockets)
        # All pockets' free states are numbered first, then all their landings.
        self._free = sum(len(pocket.free) for pocket in pockets)
        next_free, next_landing = 0, self._free
        door_numbers, entries = [], []
        for pocket in pockets:
            number = np.full(operator.shape[0], -1)
            number[pocket.free] = next_free + np.arange(len(pocket.free))
            number[pocket.landings] = next_landing + np.arange(len(pocket.landings))
            next_free, next_landing = (
                next_free + len(pocket.free),
                next_landing + len(pocket.landings),
            )
            door_numbers.append(number[: arrival.shape[1]])
            to, source = number[operator.row], number[operator.col]
            kept = (to >= 0) & (source >= 0) & (source < self._free)
            entries.append((operator.data[kept], to[kept], source[kept]))

        self._doors, self._size = np.concatenate(door_numbers), next_landing
        data, to, source = map(np.concatenate, zip(*entries, strict=True))
        matrix = sparse.csr_array((data, (to, source)), shape=(self._size, self._free))
        self._factors = factorise(matrix[: self._free]) if self._free else None
        self._to_landings = -matrix[self._free :]

    def landings(self, flux: NDArray) -> NDArray:
        """`flux` lists the tail entries of every pocket, then the free states of every pocket."""
        in_tail, ahead = np.split(flux, [self._pockets * len(self._arrival)])
        from_tail = in_tail.reshape(self._pockets, -1) @ self._arrival
        arriving = np.zeros(self._size, from_tail.dtype)
        arriving[self._doors] = from_tail.ravel()
        if self._factors is None:
            return arriving
        time = self._factors.solve(arriving[: self._free] + ahead)
        return arriving[self._free :] + self._to_landings @ time
