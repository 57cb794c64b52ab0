"""The master equation at one Laplace frequency s, solved from cleavage to cleavage.

Between cleavages the fronts stand still, and sparse LU gives the time spent in each state. That
leaves a much better conditioned equation for the flux after n cleavages, which GMRES solves.
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, gmres

from spiderrepro.errors import ConvergenceError
from spiderrepro.exact.chain import Chain, Phase
from spiderrepro.exact.free_region import factorise
from spiderrepro.runtime.cancellation import stop_if_cancelled

# A slower loss than this would round away and leave the matrix singular.
_LEAST_LOSS = 1e-13
# From this rate on, rounding costs the steady state about 1e-10, and needs no repair.
_SAFE_RATE = 1e-5


class _HeldTime:
    """Time spent in the held states of a phase until the next cleavage or release."""

    def __init__(self, phase: Phase, r: float, s: complex) -> None:
        loss = s + r * phase.attached
        resolvable = np.where(np.abs(loss) < _LEAST_LOSS, _LEAST_LOSS * (phase.attached > 0), loss)
        self._factors = factorise(sparse.diags_array(resolvable + phase.hop_rate) - phase.hops)
        self._repairs = s != 0 or r < _SAFE_RATE
        if not self._repairs:
            return
        self._traps = traps = phase.traps
        trapped = traps.sum(axis=0)
        # Flux into the trap, less what is lost from it, per unit of time in each state.
        self._balance = sparse.csr_array((traps @ phase.hops) * (1 - trapped) - traps * loss)
        shape = self._factors.solve(trapped)
        self._refill = sparse.csr_array(traps.T * shape[:, None] / (traps @ (loss * shape)))

    def __call__(self, flux: NDArray) -> NDArray:
        time = self._factors.solve(flux)
        if not self._repairs:
            return time
        # Rounding spoils the total time in a trap by eps / r. Its balance of flux restores it.
        return time + self._refill @ (self._traps @ flux + self._balance @ time)


class Resolvent:
    def __init__(self, chain: Chain, r: float, s: complex) -> None:
        self._phases, self._r = chain.phases, r
        self._dtype = np.result_type(s, float)
        self._held_time = [_HeldTime(phase, r, s) for phase in chain.phases]
        groups = [phase.pockets for phase in chain.phases]
        self._passages = chain.region.passages(groups, chain.tail_entries.rows, s)

    def _round(
        self, flux: NDArray, extra: Sequence[NDArray] | None = None
    ) -> tuple[NDArray, list[NDArray]]:
        """Follow flux from phase 0 through n cleavages, each of which may add `extra`."""
        stop_if_cancelled()
        times = []
        for k, (phase, held_time) in enumerate(zip(self._phases, self._held_time, strict=True)):
            held, free = flux[: len(phase.held)], flux[len(phase.held) :]
            if phase.releases.nnz:
                free = free + phase.releases @ held_time(held)
            # A team that lands is attached, and cannot be released again before it cleaves.
            times.append(held_time(held + phase.landings @ self._passages[k].landings(free)))
            flux = phase.cleavages @ (self._r * times[-1])
            if extra is not None:
                flux = flux + extra[k]
        return flux, times

    def occupation(self, sources: Sequence[NDArray], tolerance: float) -> list[NDArray]:
        """Discounted time in the held states of each phase; `sources[k]` feeds phase k + 1."""
        empty = np.zeros(self._phases[0].size, self._dtype)
        flux = _solve(lambda x: x - self._round(x)[0], self._round(empty, sources)[0], tolerance)
        return self._round(flux, sources)[1]

    def steady_states(self, tolerances: Sequence[float]) -> list[list[NDArray]]:
        """For s = 0: time in the held states per round of cleavages, at each tolerance in turn."""
        seed = np.zeros(self._phases[0].size)
        seed[: len(self._phases[0].held)] = 1 / len(self._phases[0].held)
        flux = seed = self._round(seed)[0]
        results = []
        for tolerance in tolerances:
            flux = _solve(lambda x: x - self._round(x)[0] + seed * x.sum(), seed, tolerance, flux)
            results.append(self._round(flux)[1])
        return results


def _solve(
    apply: Callable[[NDArray], NDArray],
    right_side: NDArray,
    tolerance: float,
    guess: NDArray | None = None,
) -> NDArray:
    operator = LinearOperator((len(right_side),) * 2, apply, dtype=right_side.dtype)
    solution, unmet = gmres(operator, right_side, guess, rtol=tolerance, restart=150, maxiter=2)
    # Near s = 0 the solution dwarfs the right side, and its rounding bounds the residual.
    if unmet and not np.linalg.norm(apply(solution) - right_side) < 1e-12 * np.linalg.norm(
        solution
    ):
        raise ConvergenceError("the flux between cleavages did not converge")
    return solution
