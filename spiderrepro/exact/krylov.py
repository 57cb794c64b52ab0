"""Solves A x = b for several b, and lets a neighbouring A profit from the work.

This is the generalised conjugate residual method (GCR), with Krylov subspace recycling.

It keeps directions U whose images C = A U are orthonormal, so U C* b is the best solution within
their span. Each product with A adds a direction. U C* inverts A on the span of C, and a
preconditioner stands in for the inverse on the rest.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import DTypeLike, NDArray

from spiderrepro.validation import ConvergenceError

Operator = Callable[[NDArray], NDArray]

_MOST_DIRECTIONS = 400


class Inverse:
    """What is known of the inverse of one operator. A call applies the best guess at it."""

    def __init__(self, size: int, dtype: DTypeLike, preconditioner: Operator | None) -> None:
        self._preconditioner = preconditioner or (lambda residual: residual)
        self._directions, self._count = np.empty((2, 16, size), dtype), 0

    def __call__(self, b: NDArray) -> NDArray:
        x, residual = self._within_span(b)
        return x + self._preconditioner(residual)

    def solve(self, operator: Operator, b: NDArray, tolerance: float) -> NDArray:
        """To a residual of norm `tolerance`. `operator` must be the same in every call."""
        x, residual = self._within_span(b)
        while not np.linalg.norm(residual) <= tolerance:
            u = self._preconditioner(residual)
            self._add_direction(u, operator(u))
            step, residual = self._within_span(residual)
            x = x + step
        return x

    def _within_span(self, b: NDArray) -> tuple[NDArray, NDArray]:
        u, c = self._directions[:, : self._count]
        if np.iscomplexobj(b) and not np.iscomplexobj(c):
            # NumPy would copy all directions into complex arrays.
            (x, residual), (y, rest) = self._within_span(b.real), self._within_span(b.imag)
            return x + 1j * y, residual + 1j * rest
        shares = (c @ b.conj()).conj()
        return shares @ u, b - shares @ c

    def _add_direction(self, u: NDArray, c: NDArray) -> None:
        # Rounding leaves a little of the span in c after one pass.
        for _ in range(2):
            known, c = self._within_span(c)
            u = u - known
        length = np.linalg.norm(c)
        if self._count == _MOST_DIRECTIONS or not length > 0:
            raise ConvergenceError("the flux between cleavages did not converge")
        if self._count == self._directions.shape[1]:
            self._directions = np.pad(self._directions, [(0, 0), (0, self._count), (0, 0)])
        self._directions[:, self._count] = u / length, c / length
        self._count += 1
