"""The master equation at one Laplace frequency s, solved from cleavage to cleavage.

Between cleavages the fronts stand still, and sparse LU gives the time spent in each state. That
leaves a much better conditioned equation for the flux after n cleavages, which is iterated.
In the steady state its slowest part, the random walk of the fronts, is inverted directly: a
two-level (aggregation-disaggregation) preconditioner.

The iteration is the generalised conjugate residual method (GCR), with Krylov subspace recycling, so
that a neighbouring frequency profits from the work.

It keeps directions U whose images C = A U are orthonormal, so U C* b is the best solution within
their span. Each product with A adds a direction. U C* inverts A on the span of C, and a
preconditioner stands in for the inverse on the rest.

S. C. Eisenstat, H. C. Elman and M. H. Schultz, "Variational iterative methods for nonsymmetric
systems of linear equations", SIAM J. Numer. Anal. 20, 345-357 (1983).
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray
from scipy import sparse

from spiderrepro.exact.chain import Chain, Phase
from spiderrepro.exact.free_region import FreePassage, factorise
from spiderrepro.runtime.threads import stop_if_cancelled
from spiderrepro.validation import ConvergenceError

Operator = Callable[[NDArray], NDArray]

_MOST_DIRECTIONS = 400


class Inverse:
    """An approximate inverse of one operator, which each `solve` improves. A call applies it."""

    def __init__(self, size: int, dtype: DTypeLike, preconditioner: Operator | None) -> None:
        self._preconditioner = preconditioner or (lambda residual: residual)
        self._directions = np.empty((2, 16, size), dtype)  # U and C, with room for 16 rows each
        self._count = 0

    def __call__(self, b: NDArray) -> NDArray:
        x, residual = self._within_span(b)
        return x + self._preconditioner(residual)

    def solve(self, operator: Operator, b: NDArray, tolerance: float) -> NDArray:
        """Solve operator(x) = b, until the norm of the residual is at most `tolerance`.

        The directions found are kept for later calls, so `operator` must be the same in each.
        """
        x, residual = self._within_span(b)
        while not np.linalg.norm(residual) <= tolerance:
            # Guess a direction from what is left to solve, and solve within the wider span.
            u = self._preconditioner(residual)
            self._add_direction(u, operator(u))
            step, residual = self._within_span(residual)
            x = x + step
        return x

    def _within_span(self, b: NDArray) -> tuple[NDArray, NDArray]:
        """The best solution U C* b within the known directions, and its residual."""
        u, c = self._directions[:, : self._count]
        if np.iscomplexobj(b) and not np.iscomplexobj(c):
            # NumPy would copy all directions into complex arrays.
            x, residual = self._within_span(b.real)
            y, rest = self._within_span(b.imag)
            return x + 1j * y, residual + 1j * rest
        shares = (c @ b.conj()).conj()
        return shares @ u, b - shares @ c

    def _add_direction(self, u: NDArray, c: NDArray) -> None:
        """Add the direction u, whose image is c, keeping the images orthonormal."""
        # Gram-Schmidt on c, keeping c = A u. Rounding leaves a little of the span after one pass.
        for _ in range(2):
            known, c = self._within_span(c)
            u = u - known
        length = np.linalg.norm(c)
        if self._count == _MOST_DIRECTIONS or not length > 0:
            raise ConvergenceError("the flux between cleavages did not converge")
        if self._count == self._directions.shape[1]:  # Double the room.
            self._directions = np.pad(self._directions, [(0, 0), (0, self._count), (0, 0)])
        self._directions[:, self._count] = u / length, c / length
        self._count += 1


# A slower loss than this would round away and leave the matrix singular.
_LEAST_LOSS = 1e-13
# From this rate on, rounding costs the steady state about 1e-10, and needs no repair.
_SAFE_RATE = 1e-5


class _HeldTime:
    """Maps a flux into a phase's held states to the time spent there until cleavage or release."""

    def __init__(self, phase: Phase, r: float, s: complex) -> None:
        # The times solve (s + rate of cleavage + rate of hops - hops) time = flux.
        loss = s + r * phase.attached
        least = np.where(phase.attached > 0, _LEAST_LOSS, 0)
        resolvable = np.where(np.abs(loss) < _LEAST_LOSS, least, loss)
        self._factors = factorise(sparse.diags_array(resolvable + phase.hop_rate) - phase.hops)
        self._repairs = s != 0 or r < _SAFE_RATE
        if not self._repairs:
            return
        self._traps = traps = phase.traps
        trapped = traps.sum(axis=0)
        # Flux into the trap, less what is lost from it, per unit of time in each state.
        self._balance = sparse.csr_array((traps @ phase.hops) * (1 - trapped) - traps * loss)
        # How to spread time over a trap so that it loses one more unit of flux.
        shape = self._factors.solve(trapped)
        self._refill = sparse.csr_array(traps.T * shape[:, None] / (traps @ (loss * shape)))

    def __call__(self, flux: NDArray) -> NDArray:
        time = self._factors.solve(flux)
        if not self._repairs:
            return time
        # Rounding spoils the total time in a trap by eps / r. Its balance of flux restores it.
        return time + self._refill @ (self._traps @ flux + self._balance @ time)


class _Round(NamedTuple):
    """The result of following a flux through one round of n cleavages."""

    flux: NDArray
    """The flux that is back in phase 0 afterwards."""
    times: list[NDArray]
    """[phase][held state]: the time spent there on the way."""


class Resolvent:
    """Solves the master equation of a chain at the cleavage rate r and the Laplace frequency s.

    `neighbour` is the `inverse` of a resolvent at a nearby s, which shortens the iteration.
    """

    def __init__(
        self, chain: Chain, r: float, s: complex, neighbour: Inverse | None = None
    ) -> None:
        self._phases = chain.phases
        self._r = r
        self._empty = np.zeros(chain.phases[0].size, np.result_type(s, float))
        self.inverse = Inverse(len(self._empty), self._empty.dtype, neighbour)
        self._held_time = [_HeldTime(phase, r, s) for phase in chain.phases]
        exits = chain.region.tail.exits(s, chain.tail_entries.rows)
        self._passages = [FreePassage(phase.passage, s, *exits) for phase in chain.phases]

    def _round(self, flux: NDArray, extra: Sequence[NDArray] | None = None) -> _Round:
        """Follow flux from phase 0 through n cleavages, each of which may add `extra`."""
        stop_if_cancelled()
        times = []
        for k, (phase, held_time) in enumerate(zip(self._phases, self._held_time, strict=True)):
            held, free = flux[: len(phase.held)], flux[len(phase.held) :]
            # Some of the held flux is released before it cleaves.
            if phase.releases.nnz:
                free = free + phase.releases @ held_time(held)
            # Free flux lands. It is then attached, and cannot be released again before it cleaves.
            landed = phase.landings @ self._passages[k].landings(free)
            times.append(held_time(held + landed))
            # Cleavages carry it into the next phase.
            flux = phase.cleavages @ (self._r * times[-1])
            if extra is not None:
                flux = flux + extra[k]
        return _Round(flux, times)

    def occupation(self, sources: Sequence[NDArray], tolerance: float) -> list[NDArray]:
        """The Laplace transform of the probability of the held states, with an array per phase.

        `sources[k]` is a flux that enters phase k + 1.
        """
        # With R for a round, the flux into phase 0 solves (1 - R) flux = what the sources feed.
        return _fixed_point(
            follow=lambda flux: self._round(flux, sources),
            operator=lambda flux: flux - self._round(flux).flux,
            inverse=self.inverse,
            fed=self._round(self._empty, sources).flux,
            tolerance=tolerance,
        )

    def steady_states(self, tolerances: Sequence[float]) -> list[list[NDArray]]:
        """The steady state's time in each held state per round of cleavages, for each tolerance.

        The resolvent must have s = 0.
        """
        # A first guess: an even flux into the held states, after two rounds.
        seed = self._empty.copy()
        seed[: len(self._phases[0].held)] = 1 / len(self._phases[0].held)
        seed = self._round(self._round(seed).flux).flux
        inverse = Inverse(len(seed), seed.dtype, self._coarse_inverse(seed))

        # flux = R flux leaves the total open. Adding seed (1 - total) on the right sets it to 1.
        def normalising_round(flux: NDArray) -> _Round:
            after = self._round(flux)
            return _Round(after.flux + seed * (1 - flux.sum()), after.times)

        def operator(flux: NDArray) -> NDArray:
            return flux - self._round(flux).flux + seed * flux.sum()

        return [_fixed_point(normalising_round, operator, inverse, seed, tol) for tol in tolerances]

    def _coarse_inverse(self, seed: NDArray) -> Operator:
        """Build the preconditioner, which solves the random walk of the fronts directly.

        It assumes that within each arrangement of the fronts the flux is shaped like `seed`.
        """
        first = self._phases[0]
        times = self._round(seed).times
        # The walk of the fronts in one round is the product of those of its n cleavages.
        total = arriving = first.lumps @ seed
        walk = identity = np.eye(len(total))
        for k, (phase, time) in enumerate(zip(self._phases, times, strict=True)):
            following = self._phases[(k + 1) % len(times)]
            by_fronts = phase.lumps[:, : len(time)] * (self._r * time)
            cleaved = (following.lumps @ phase.cleavages @ by_fronts.T).toarray()
            # `cleaved` is the flux [to fronts, from fronts], and this makes chances of it.
            walk = cleaved / np.where(arriving == 0, 1, arriving) @ walk
            arriving = cleaved.sum(axis=1)
        # Solve that small walk outright, and spread its correction over each lump as the seed is.
        correction = np.linalg.inv(identity - walk + total[:, None]) - identity
        shape = seed / np.where(total == 0, 1, total)[first.fronts]
        return lambda x: x + shape * (correction @ (first.lumps @ x))[first.fronts]


def _fixed_point(
    follow: Callable[[NDArray], _Round],
    operator: Operator,
    inverse: Inverse,
    fed: NDArray,
    tolerance: float,
) -> list[NDArray]:
    """Find the flux that `follow` returns unchanged, and return its times in the held states.

    That flux is the solution of operator(flux) = fed.
    """
    flux = np.zeros_like(fed)
    residual = fed
    allowed = tolerance * float(np.linalg.norm(fed))
    for _ in range(4):
        flux = flux + inverse.solve(operator, residual, allowed)
        returned, times = follow(flux)
        # The iteration only updates its residual, which drifts from this true one.
        residual = returned - flux
        # Near s = 0 the flux dwarfs what feeds it, and its own rounding bounds the residual.
        if np.linalg.norm(residual) <= 2 * allowed + 1e-12 * np.linalg.norm(flux):
            return times
    raise ConvergenceError("the flux between cleavages did not converge")
