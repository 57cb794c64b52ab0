"""Where a team roams while no spider is attached, and the states in which it lands.

Sites count from the hindmost front, and spiders are ordered by their fronts. The free states
are the tail, which is the same for all fronts, and a part of cells 0 to d - 1, which is not.
"""

from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from spiderrepro.exact.tail import Tail
from spiderrepro.states import Rows, StateTable, hop_rates, hops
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


class Layout(NamedTuple):
    """Several pockets side by side. All their free states are numbered first, then the landings."""

    outflow: sparse.csc_array
    """[any state, free state]: minus the generator, without the excursions through the tail."""
    doors: Rows
    """[pocket, door of cell 0]"""
    entered: Rows
    """The free states that a cleavage or a release leads to."""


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
        inflow = hop_rates(moves.source, self.ahead.find(moves.target), len(self.ahead)).tocsr()
        exit_rate = MOVE_PROBABILITY * np.bincount(moves.source)
        self._outflow = sparse.coo_array(sparse.diags_array(exit_rate) - inflow)

    def _pocket(self, fronts: Rows) -> Pocket:
        past_landing = self.ahead.rows - landing_u(fronts)
        attached = (past_landing >= 0).sum(axis=1)
        just_landed = (attached == 1) & (past_landing.max(axis=1) == 0)
        return Pocket(np.flatnonzero(attached == 0), np.flatnonzero(just_landed))

    def layout(self, pockets: Rows, entered: Rows) -> Layout:
        """`entered` numbers those free states of all `pockets` in turn that flux can enter."""
        chosen = [self.pockets[k] for k in pockets]
        free = sum(len(pocket.free) for pocket in chosen)
        next_free, next_landing, doors, entries = 0, free, [], []
        for pocket in chosen:
            number = np.full(len(self.ahead), -1)
            number[pocket.free] = next_free + np.arange(len(pocket.free))
            number[pocket.landings] = next_landing + np.arange(len(pocket.landings))
            next_free += len(pocket.free)
            next_landing += len(pocket.landings)
            doors.append(number[: len(self.tail.doors)])
            to, source = number[self._outflow.row], number[self._outflow.col]
            kept = (to >= 0) & (source >= 0) & (source < free)
            entries.append((self._outflow.data[kept], to[kept], source[kept]))
        rates, to, source = map(np.concatenate, zip(*entries, strict=True))
        outflow = sparse.csc_array((rates, (to, source)), shape=(next_landing, free))
        return Layout(outflow, np.array(doors), entered)

    def passages(self, layouts: list[Layout], entries: Rows, s: complex) -> list["FreePassage"]:
        """At the Laplace frequency s, for a team that falls into the tail at `entries`."""
        excursions, arrival = self.tail.exits(s, entries)
        return [FreePassage(layout, s, sparse.coo_array(excursions), arrival) for layout in layouts]


class FreePassage:
    """Carries flux from the free states of some pockets to the landings that it reaches."""

    def __init__(
        self, layout: Layout, s: complex, excursions: sparse.coo_array, arrival: NDArray
    ) -> None:
        self._layout, self._arrival = layout, arrival
        shape = layout.outflow.shape
        self._free = free = shape[1]
        to, source = layout.doors[:, excursions.row], layout.doors[:, excursions.col]
        kept = (to >= 0) & (source >= 0) & (source < free)
        rates = np.broadcast_to(excursions.data, kept.shape)[kept]
        through_tail = sparse.csc_array((rates, (to[kept], source[kept])), shape=shape)
        matrix = layout.outflow + s * sparse.eye_array(*shape, format="csc") - through_tail
        self._factors = factorise(matrix[:free]) if free else None
        self._to_landings = sparse.csr_array(-matrix[free:])

    def landings(self, flux: NDArray) -> NDArray:
        """`flux` lists the tail entries of every pocket, then the entered free states."""
        outflow, doors, entered = self._layout
        in_tail, ahead = np.split(flux, [len(doors) * len(self._arrival)])
        from_tail = in_tail.reshape(len(doors), -1) @ self._arrival
        arriving = np.zeros(outflow.shape[0], from_tail.dtype)
        arriving[doors] = from_tail
        if self._factors is None:
            return arriving
        arriving[entered] += ahead
        time = self._factors.solve(arriving[: self._free])
        return arriving[self._free :] + self._to_landings @ time
