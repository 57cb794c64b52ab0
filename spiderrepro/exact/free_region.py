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
        self.outflow = sparse.diags_array(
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


class FreePassage:
    """At one Laplace frequency s, carries flux from free states to the landings it reaches."""

    def __init__(self, region: FreeRegion, tail_entries: Rows, s: complex) -> None:
        self._region = region
        excursions, self._arrival = region.tail.exits(s, tail_entries)
        size = len(region.ahead)
        through_tail = sparse.csr_array(excursions)
        through_tail.resize((size, size))
        operator = sparse.csr_array(region.outflow + s * sparse.eye_array(size) - through_tail)
        self._solvers: list[tuple[SuperLU, sparse.sparray] | None] = []
        for pocket in region.pockets:
            rows = operator[pocket.free]
            self._solvers.append(
                (factorise(rows[:, pocket.free]), -rows[:, pocket.landings].T)
                if len(pocket.free)
                else None
            )

    def landings(self, pockets: Rows, flux: NDArray) -> NDArray:
        """Flux into the landings of `pockets`, one pocket after the other.

        `flux` lists the tail entries of every pocket, then the free states of every pocket.
        """
        entries, doors = self._arrival.shape
        offset = len(pockets) * entries
        at_doors = flux[:offset].reshape(len(pockets), entries) @ self._arrival
        arriving = np.zeros(len(self._region.ahead), at_doors.dtype)
        landed = []
        for number, from_tail in zip(pockets, at_doors, strict=True):
            pocket, solver = self._region.pockets[number], self._solvers[number]
            arriving[:doors] = from_tail
            result = arriving[pocket.landings]
            if solver is not None:
                factors, to_landings = solver
                source = arriving[pocket.free] + flux[offset : offset + len(pocket.free)]
                result += to_landings @ factors.solve(source)
                offset += len(pocket.free)
            landed.append(result)
        return np.concatenate(landed)
