"""The states in which no spider is attached, and the passage from them back to the substrate.

Sites count from the hindmost front, and spiders are ordered by their fronts. The free states have
two parts. The tail is the same for all fronts. The pocket is a part of cells 0 to d - 1 of the
staircase, and depends on the fronts. chain.py has a sketch of both.

The tail is cells -1, -2, ... A team that leaves it enters cell 0 through a door: a state in
which one spider, just spread, is alone in front. Watched only on the doors of successive cells,
the Laplace-transformed walk is a quasi-birth-death process: a symmetric block-tridiagonal system.
Cyclic reduction solves it for the passage matrix F, from the doors of one cell to the next's:

    diagonal F = up + up^T F F.

D. A. Bini and B. Meini, "On the solution of a nonlinear matrix equation arising in queueing
problems", SIAM J. Matrix Anal. Appl. 17, 906-926 (1996).
"""

from itertools import combinations, combinations_with_replacement
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse
from scipy.sparse.linalg import SuperLU, splu

from spiderrepro.staircase import labelled_cell
from spiderrepro.states import Rows, StateTable, hop_rates, hops
from spiderrepro.team import MOVE_PROBABILITY, landing_u
from spiderrepro.validation import ConvergenceError


class Tail:
    """The endless staircase behind the fronts. Adding 2 to every u moves a state one cell up."""

    def __init__(self, n: int, d: int) -> None:
        # A door has a hop into the cell below. The doors are numbered first.
        rows = labelled_cell(n, d)
        moves = hops(rows, d)
        steps_down = StateTable(rows).find(moves.target + 2) >= 0
        is_door = np.isin(np.arange(len(rows)), moves.source[steps_down])
        self.doors = rows[is_door]
        self.cell = StateTable(np.concatenate([self.doors, rows[~is_door]]))

        # The rates within a cell, and from it to the doors of the cell above.
        moves = hops(self.cell.rows, d)
        self._exit_rate = MOVE_PROBABILITY * np.bincount(moves.source)
        self._within = hop_rates(moves.source, self.cell.find(moves.target), len(rows))
        to_next_cell = hop_rates(moves.source, self.cell.find(moves.target - 2), len(rows))
        self._to_next_doors = to_next_cell[:, : len(self.doors)]
        self._sectors = _symmetry_sectors(self.doors)

    def exits(self, s: complex, entries: Rows) -> tuple[sparse.coo_array, NDArray]:
        """Solve for the Laplace transforms of the first arrival at the doors of cell 0.

        Returns the rate of excursions from door to door, and the chance of each door for a
        start at each of `entries`, which lie in cells -1 and -2.
        """
        # 1. Solve for the inner states of a cell: the chance of reaching each door first, of this
        # cell or of the next.
        door = slice(len(self.doors))
        inner = slice(len(self.doors), None)
        operator = sparse.csc_array(sparse.diags_array(s + self._exit_rate) - self._within)
        to_own = self._within[inner, door]
        to_next = self._to_next_doors[inner]
        inside = splu(operator[inner, inner])
        reach_own = inside.solve(to_own.toarray())
        reach_next = inside.solve(to_next.toarray())

        # 2. That leaves the blocks of the walk from door to door, and what s takes from it.
        diagonal = operator[door, door] - to_own.T @ reach_own - to_next.T @ reach_next
        up = self._to_next_doors[door] + to_own.T @ reach_next
        loss = s * (1 + reach_own.sum(axis=0) + reach_next.sum(axis=0))

        # 3. Solve for F, one sector at a time. The constant vector lies in just one of them.
        passage = np.zeros_like(up)
        for basis in self._sectors:
            ones = basis.sum(axis=0)
            sector_loss = basis.T @ loss if ones @ ones > 0.5 else None
            blocks = basis.T @ diagonal @ basis, basis.T @ up @ basis
            passage += basis @ (_cyclic_reduction(*blocks, ones, sector_loss) @ basis.T)

        # 4. From any state of cell -1 to the doors of cell 0. From cell -2 it takes F once more.
        from_cell = np.concatenate([passage, reach_next + reach_own @ passage])
        near = self.cell.find(entries + 2)
        deep = self.cell.find(entries + 4)
        arrival = from_cell[np.maximum(near, deep)]
        arrival[deep >= 0] = arrival[deep >= 0] @ passage
        return sparse.coo_array(self._to_next_doors.T @ from_cell), arrival


def _symmetry_sectors(states: Rows) -> list[NDArray]:
    """Find orthonormal bases that block-diagonalise any operator that treats all spiders alike.

    They are the joint eigenspaces of the Jucys-Murphy sums of transpositions, whose eigenvalues
    are integers below n in size.
    """
    table = StateTable(states)
    # Add up the matrices that exchange two spiders, each with a weight.
    combined = np.zeros((len(states),) * 2)
    for i, j in combinations(range(states.shape[1]), 2):
        swapped = states.copy()
        swapped[:, [i, j]] = states[:, [j, i]]
        # Any weights give valid sectors; small ones keep the eigenvectors sharp.
        combined[np.arange(len(states)), table.find(swapped)] += j * j
    # Each of its integer eigenvalues names a sector.
    values, vectors = linalg.eigh(combined)
    labels = np.rint(values)
    return [vectors[:, labels == label] for label in np.unique(labels)]


def _cyclic_reduction(
    diagonal: NDArray, up: NDArray, ones: NDArray, loss: NDArray | None
) -> NDArray:
    """Solve for the passage matrix of one sector. Each pass doubles the depth of tail covered.

    Only the sector that holds probability has a `loss` rate, and `ones` is its constant vector.
    A tiny s is lost in the diagonal's rounding, so the row sums are restored from the loss.
    """
    first_up = up
    top = diagonal  # The diagonal block of cell -1, which has no cell of the tail above it.
    for _ in range(80):
        # Done if the cells that are left no longer feel each other.
        if np.abs(up).max() < 1e-16:
            return linalg.solve(top, first_up)
        if loss is not None and not loss.any():
            # Without loss all that goes deep comes back, and soon it has forgotten its door.
            leaving = up @ ones
            returning = ones @ up
            total = returning @ ones
            if np.abs(up - np.outer(leaving, returning) / total).max() < 1e-14 * total:
                return linalg.solve(top - np.outer(returning, returning) / total, first_up)

        # Eliminate every second cell. What was lost in it is now lost in its neighbours.
        factors = linalg.lu_factor(diagonal, check_finite=False)
        if loss is not None:
            loss = loss + (up + up.T) @ linalg.lu_solve(factors, loss)
        solved = linalg.lu_solve(factors, np.hstack([up, up.T]), check_finite=False)
        exit_up, exit_down = solved[:, : len(up)], solved[:, len(up) :]
        # A visit to it either returns, or goes on to the cell beyond.
        excursion_down = up.T @ exit_up
        top = top - excursion_down
        diagonal = diagonal - excursion_down - up @ exit_down
        up = up @ exit_up

        if loss is not None:
            # Restore the row sums. Adding before subtracting lets rounding shrink with the entries.
            defect = loss + (up + up.T) @ ones - diagonal @ ones
            diagonal = diagonal + np.outer(defect, ones) / (ones @ ones)
    raise ConvergenceError("cyclic reduction of the staircase's tail did not converge")


def factorise(matrix: sparse.sparray) -> SuperLU:
    """The sparse LU factorisation of a rate matrix, whose pattern is close to symmetric."""
    return splu(
        sparse.csc_array(matrix),
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0.01,
        # The factors are too sparse to gain from SuperLU's larger dense blocks.
        relax=1,
        panel_size=2,
        options={"SymmetricMode": True},
    )


class Pocket(NamedTuple):
    """The free states and the landings for one set of fronts, as rows of `FreeRegion.ahead`."""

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
    """The tail, and a pocket for each arrangement of the `fronts`."""

    def __init__(self, n: int, d: int) -> None:
        self.tail = Tail(n, d)
        # Cells 0 to d - 1, as far as the spider of the hindmost front gets before it has landed.
        ahead = np.concatenate([self.tail.cell.rows + 2 * cell for cell in range(d)])
        # The doors of cell 0 come first, and all pass this test.
        self.ahead = StateTable(ahead[ahead[:, 0] <= landing_u(0)])
        self.fronts = StateTable(
            np.array([(0, *rest) for rest in combinations_with_replacement(range(d + 1), n - 1)])
        )
        self.pockets = [self._pocket(fronts) for fronts in self.fronts.rows]

        # Minus the generator of all these states. Each pocket takes its part of it.
        moves = hops(self.ahead.rows, d)
        inflow = hop_rates(moves.source, self.ahead.find(moves.target), len(self.ahead)).tocsr()
        exit_rate = MOVE_PROBABILITY * np.bincount(moves.source)
        self._outflow = sparse.coo_array(sparse.diags_array(exit_rate) - inflow)

    def _pocket(self, fronts: Rows) -> Pocket:
        """Find the pocket of one arrangement of the fronts.

        A state is free if no spider is attached. It is a landing if exactly one spider is attached,
        and that spider is at its `landing_u`.
        """
        past_landing = self.ahead.rows - landing_u(fronts)
        attached = (past_landing >= 0).sum(axis=1)
        just_landed = (attached == 1) & (past_landing.max(axis=1) == 0)
        return Pocket(np.flatnonzero(attached == 0), np.flatnonzero(just_landed))

    def layout(self, pockets: Rows, entered: Rows) -> Layout:
        """Number the states of several pockets together, and collect the rates between them.

        `entered` lists the free states that flux can enter, counted through all `pockets` in turn.
        """
        chosen = [self.pockets[k] for k in pockets]
        free = sum(len(pocket.free) for pocket in chosen)
        next_free = 0
        next_landing = free
        doors = []
        entries = []
        for pocket in chosen:
            # Give the pocket's states the next numbers, and -1 to those that it does not have.
            number = np.full(len(self.ahead), -1)
            number[pocket.free] = next_free + np.arange(len(pocket.free))
            number[pocket.landings] = next_landing + np.arange(len(pocket.landings))
            next_free += len(pocket.free)
            next_landing += len(pocket.landings)
            doors.append(number[: len(self.tail.doors)])
            # Keep the rates from its free states to any of its states.
            to, source = number[self._outflow.row], number[self._outflow.col]
            kept = (to >= 0) & (source >= 0) & (source < free)
            entries.append((self._outflow.data[kept], to[kept], source[kept]))
        rates, to, source = map(np.concatenate, zip(*entries, strict=True))
        outflow = sparse.csc_array((rates, (to, source)), shape=(next_landing, free))
        return Layout(outflow, np.array(doors), entered)


class FreePassage:
    """Carries flux from the free states of some pockets to the landings that it reaches.

    `excursions` and `arrival` are the `Tail.exits` at the same Laplace frequency s.
    """

    def __init__(
        self, layout: Layout, s: complex, excursions: sparse.coo_array, arrival: NDArray
    ) -> None:
        self._layout = layout
        self._arrival = arrival
        shape = layout.outflow.shape
        self._free = free = shape[1]
        # In every pocket, an excursion through the tail acts as a hop from door to door.
        to, source = layout.doors[:, excursions.row], layout.doors[:, excursions.col]
        kept = (to >= 0) & (source >= 0) & (source < free)
        rates = np.broadcast_to(excursions.data, kept.shape)[kept]
        through_tail = sparse.csc_array((rates, (to[kept], source[kept])), shape=shape)
        # The free rows of s - Q give the time in the free states, and the others the landings.
        matrix = layout.outflow + s * sparse.eye_array(*shape, format="csc") - through_tail
        self._factors = factorise(matrix[:free]) if free else None
        self._to_landings = sparse.csr_array(-matrix[free:])

    def landings(self, flux: NDArray) -> NDArray:
        """The flux that arrives at each landing, from a `flux` into the free states.

        `flux` lists the tail entries of every pocket, and then the entered free states.
        """
        layout = self._layout
        in_tail, ahead = np.split(flux, [len(layout.doors) * len(self._arrival)])
        # What fell into the tail comes out at the doors.
        from_tail = in_tail.reshape(len(layout.doors), -1) @ self._arrival
        arriving = np.zeros(layout.outflow.shape[0], from_tail.dtype)
        arriving[layout.doors] = from_tail
        if self._factors is None:
            return arriving  # No state is free: every door is a landing.
        # With the rest, it spends time in the free states, and flows from there to the landings.
        arriving[layout.entered] += ahead
        time = self._factors.solve(arriving[: self._free])
        return arriving[self._free :] + self._to_landings @ time
