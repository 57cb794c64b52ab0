"""The endless staircase behind the hindmost front, folded into a boundary condition.

The tail is cells -1, -2, ... A team that leaves it enters cell 0 through a door: a state in
which one spider, just spread, is alone in front. Watched only on the doors of successive cells,
the Laplace-transformed walk is a quasi-birth-death process: a symmetric block-tridiagonal system.
Cyclic reduction solves it for the passage matrix F, from the doors of one cell to the next's:

    diagonal F = up + up^T F F.
"""

from itertools import combinations

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from spiderrepro.staircase import labelled_cell
from spiderrepro.states import Rows, StateTable, hop_rates, hops
from spiderrepro.team import MOVE_PROBABILITY
from spiderrepro.validation import ConvergenceError


class Tail:
    def __init__(self, n: int, d: int) -> None:
        rows = labelled_cell(n, d)
        moves = hops(rows, d)
        steps_down = StateTable(rows).find(moves.target + 2) >= 0
        is_door = np.isin(np.arange(len(rows)), moves.source[steps_down])
        self.doors = rows[is_door]
        self.cell = StateTable(np.concatenate([self.doors, rows[~is_door]]))

        moves = hops(self.cell.rows, d)
        self._exit_rate = MOVE_PROBABILITY * np.bincount(moves.source)
        self._within = hop_rates(moves.source, self.cell.find(moves.target), len(rows))
        to_next_cell = hop_rates(moves.source, self.cell.find(moves.target - 2), len(rows))
        self._to_next_doors = to_next_cell[:, : len(self.doors)]
        self._sectors = _symmetry_sectors(self.doors)

    def exits(self, s: complex, entries: Rows) -> tuple[NDArray, NDArray]:
        """Laplace transforms of first arrival at the doors of cell 0.

        Returns the rate of excursions from door to door, and the chance of each door for a
        start at each of `entries`, which lie in cells -1 and -2.
        """
        door, inner = slice(len(self.doors)), slice(len(self.doors), None)
        operator = sparse.csc_array(sparse.diags_array(s + self._exit_rate) - self._within)
        to_own, to_next = self._within[inner, door], self._to_next_doors[inner]
        inside = splu(operator[inner, inner])
        reach_own, reach_next = inside.solve(to_own.toarray()), inside.solve(to_next.toarray())

        diagonal = operator[door, door] - to_own.T @ reach_own - to_next.T @ reach_next
        up = self._to_next_doors[door] + to_own.T @ reach_next
        loss = s * (1 + reach_own.sum(axis=0) + reach_next.sum(axis=0))
        passage = np.zeros_like(up)
        for basis in self._sectors:
            ones = basis.sum(axis=0)
            passage += basis @ (
                _cyclic_reduction(
                    basis.T @ diagonal @ basis,
                    basis.T @ up @ basis,
                    (ones, basis.T @ loss) if ones @ ones > 0.5 else None,
                )
                @ basis.T
            )

        from_cell = np.concatenate([passage, reach_next + reach_own @ passage])
        near, deep = self.cell.find(entries + 2), self.cell.find(entries + 4)
        arrival = from_cell[np.maximum(near, deep)]
        arrival[deep >= 0] = arrival[deep >= 0] @ passage
        return self._to_next_doors.T @ from_cell, arrival


def _symmetry_sectors(states: Rows) -> list[NDArray]:
    """Orthonormal bases that split every operator blind to the spiders' labels into blocks.

    They are the joint eigenspaces of the Jucys-Murphy sums of transpositions, whose eigenvalues
    are integers below n in size.
    """
    table, n = StateTable(states), states.shape[1]
    combined = np.zeros((len(states),) * 2)
    for i, j in combinations(range(n), 2):
        swapped = states.copy()
        swapped[:, [i, j]] = states[:, [j, i]]
        # Any weights give valid sectors; small ones keep the eigenvectors sharp.
        combined[np.arange(len(states)), table.find(swapped)] += j * j
    values, vectors = linalg.eigh(combined)
    labels = np.rint(values)
    return [vectors[:, labels == label] for label in np.unique(labels)]


def _cyclic_reduction(
    diagonal: NDArray, up: NDArray, conserved: tuple[NDArray, NDArray] | None
) -> NDArray:
    """The passage matrix of one sector. Each pass doubles the depth of tail accounted for.

    In the sector that holds probability, `conserved` is the constant vector and the loss rate.
    A tiny s drowns in the diagonal's rounding, so the row sums are restored from the loss.
    """
    first_up, top, size = up, diagonal, len(up)
    for _ in range(80):
        if np.abs(up).max() < 1e-16:
            return linalg.solve(top, first_up)
        if conserved is not None and not conserved[1].any():
            # Without loss all that goes deep comes back, and soon it has forgotten its door.
            leaving, returning = up @ conserved[0], conserved[0] @ up
            total = returning @ conserved[0]
            if np.abs(up - np.outer(leaving, returning) / total).max() < 1e-14 * total:
                return linalg.solve(top - np.outer(returning, returning) / total, first_up)
        factors = linalg.lu_factor(diagonal, check_finite=False)
        if conserved is not None:
            ones, loss = conserved
            conserved = ones, loss + (up + up.T) @ linalg.lu_solve(factors, loss)
        solved = linalg.lu_solve(factors, np.hstack([up, up.T]), check_finite=False)
        excursion_down = up.T @ solved[:, :size]
        top = top - excursion_down
        diagonal = diagonal - excursion_down - up @ solved[:, size:]
        up = up @ solved[:, :size]
        if conserved is not None:
            ones, loss = conserved
            # Summed before subtracting, so that rounding shrinks along with the entries.
            defect = loss + (up + up.T) @ ones - diagonal @ ones
            diagonal = diagonal + np.outer(defect, ones) / (ones @ ones)
    raise ConvergenceError("cyclic reduction of the staircase's tail did not converge")
