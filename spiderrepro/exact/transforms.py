"""Laplace transforms of <x> and <x^2>, by the second resolvent identity (Dyson's equation).

A team differs from the free walk on the staircase only in that an attached right leg moves at
rate r/2, not 1/2. If w is the transform of a moment of the free walk, as a function of its
start, and p that of the team's occupation, then

    moment = w(start) + sum over attached spiders of p (r - 1)/2 (w(moved) - w(here)).

So p is needed on the held states alone. The staircase repeats, which makes w a polynomial in x
with periodic coefficients: x/s + phi1 for the mean, x^2/s + 2 x phi1 + phi2 for the square.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from spiderrepro import team as rules
from spiderrepro.exact.chain import Phase, chain_of
from spiderrepro.exact.free_region import factorise
from spiderrepro.exact.resolvent import Inverse, Resolvent
from spiderrepro.staircase import Cell
from spiderrepro.states import hops
from spiderrepro.team import MOVE_PROBABILITY, START_FRONT, START_U
from spiderrepro.validation import ConvergenceError


class _SlowedMoves:
    """The moves of attached right legs in one phase."""

    def __init__(self, phase: Phase, cell: Cell, d: int) -> None:
        front, u, _ = phase.spiders
        moves = hops(u, d)
        mover = moves.source, moves.spider
        slowed = rules.needs_cleavage(u[mover], front[mover], moves.step)
        self.source = moves.source[slowed]
        self.x = rules.position(u[self.source].sum(axis=1), u.shape[1])
        self.shift = moves.step[slowed] / (2 * u.shape[1])
        self.here, self.moved = cell.find(u[self.source]), cell.find(moves.target[slowed])


class MomentTransforms:
    def __init__(self, n: int, d: int, r: float) -> None:
        self._r, self._cell = r, Cell(n, d)
        self._chain = chain = chain_of(n, d, track_periods=False)
        self._slowed = [_SlowedMoves(phase, self._cell, d) for phase in chain.phases]
        self._on_axis: Inverse | None = None
        start = np.full((1, n), START_U)
        self._start_in_cell = self._cell.find(start)[0]
        self._start = [np.zeros(phase.cleavages.shape[0]) for phase in chain.phases]
        self._start[-1][chain.phases[0].held.find(chain.codes.encode(START_FRONT, start))] = 1

    def push(self) -> float:
        """How far the substrate moves a team for each site that its fronts gain.

        On product, x + chi does not drift (staircase.py). So the push is the drift that the slowed
        moves give it, summed over the steady state's times in one round of cleavages.
        """
        chi, pushes = self._cell.corrector(), []
        for times in Resolvent(self._chain, self._r, 0.0).steady_states([1e-9, 1e-12]):
            drifts = (
                time[moves.source] @ (moves.shift + chi[moves.moved] - chi[moves.here])
                for moves, time in zip(self._slowed, times, strict=True)
            )
            pushes.append((self._r - 1) * MOVE_PROBABILITY * float(sum(drifts)))
        # The drifts are of order 1 / r, and cancel to order 1.
        if not abs(pushes[0] - pushes[1]) + 5e-16 / self._r <= 1e-6:
            raise ConvergenceError(f"the push at r = {self._r:g} is lost in rounding")
        return pushes[1] + 0.0  # not -0.0

    def rough_mean(self, s: float) -> float:
        return self._transforms(s, 1e-4, with_square=False)[0]

    def mean_and_square(self, s: complex) -> NDArray:
        # Times in held states are of order 1 / r, and their terms cancel to order 1.
        return self._transforms(s, min(max(1e-9 * self._r, 1e-15), 1e-11), with_square=True)

    def _transforms(self, s: complex, accuracy: float, with_square: bool) -> NDArray:
        phi1, phi2, phi2_constant = self._periodic_parts(s)
        # A contour starts on the real axis, and what is learnt there serves its other nodes.
        resolvent = Resolvent(self._chain, self._r, s, self._on_axis if s.imag else None)
        if not s.imag:
            self._on_axis = resolvent.inverse
        occupation = resolvent.occupation(self._start, accuracy)
        rate_change = (self._r - 1) * MOVE_PROBABILITY
        mean = phi1[self._start_in_cell]
        square = phi2[self._start_in_cell] + phi2_constant
        changes = []
        for moves, time in zip(self._slowed, occupation, strict=True):
            weight = rate_change * time[moves.source]
            changes.append(moves.shift / s + phi1[moves.moved] - phi1[moves.here])
            mean += weight @ changes[-1]
            square += weight @ (
                2 * moves.x * changes[-1]
                + moves.shift * (moves.shift / s + 2 * phi1[moves.moved])
                + (phi2[moves.moved] - phi2[moves.here])
            )
        if not with_square:
            return np.array([mean])

        # Held states count x from the hindmost front. Weighting by that front restores the rest.
        advances = [
            phase.advances @ (self._r * time)
            for phase, time in zip(self._chain.phases, occupation, strict=True)
        ]
        by_front = resolvent.occupation(advances, accuracy)
        for moves, time, change in zip(self._slowed, by_front, changes, strict=True):
            square += 2 * rate_change * time[moves.source] @ change
        return np.array([mean, square])

    def _periodic_parts(self, s: complex) -> tuple[NDArray, NDArray, complex]:
        """phi1, and phi2 split into a varying part and the constant that would drown it."""
        cell = self._cell
        factors = factorise(s * sparse.eye_array(len(cell.table)) - cell.generator)

        def varying_part(source: NDArray) -> NDArray:
            solution = factors.solve(source - cell.equilibrium @ source)
            return solution - cell.equilibrium @ solution

        phi1 = varying_part(cell.rate_of_change(cell.shift / s))
        spreading = cell.rate_of_change(cell.shift * (cell.shift / s + 2 * phi1[cell.target]))
        return phi1, varying_part(spreading), cell.equilibrium @ spreading / s
