"""Numerical inversion of Laplace transforms, with an estimate of its own error.

The trapezoidal rule on the hyperbola s(v) = mu (1 + sin(iv - alpha)) serves a whole window of
times; the parameters balance its errors as Weideman and Trefethen do.
The nodes are twice as dense as that balance requires, so the even and the odd ones each give a
result. Their mean is returned, and their difference estimates the error of the rule.

The transform F is costly, so it is solved at only a few nodes. For a diffusing team it is a smooth
function of sqrt(s), so the other nodes are interpolated, by a rational function of sqrt(s) through
the solved values of s^2 F. The absolute change that the last solve made to the interpolated values
is added to the error. This also reveals any noise in the solved values.

J. A. C. Weideman and L. N. Trefethen, "Parabolic and hyperbolic contours for computing the
Bromwich integral", Math. Comp. 76, 1341-1356 (2007).
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_LEAST_SOLVES = 4
_MOST_GROWTH = 2


class Inverted(NamedTuple):
    """The values of the inverted functions at one time, and estimates of their errors."""

    values: NDArray
    errors: NDArray


class Inversion:
    """The inverse of a vector of transforms of real functions, for times in [earliest, latest].

    Singularities must lie within the angle `sector` of the negative real axis.
    """

    def __init__(
        self,
        transform: Callable[[complex], NDArray],
        earliest: float,
        latest: float,
        digits: float,
        sector: float,
    ) -> None:
        self._transform = transform
        self._digits = digits
        self._s, self._weights = contour(earliest, latest, digits, sector)
        # Solve the real node, the middle one, and then those most in doubt in mid-window.
        self._solved = {0: transform(self._s[0].real)}
        self._values = np.zeros((len(self._s), len(self._solved[0])), complex)
        self._solve(len(self._s) // 2)
        while len(self._solved) < _LEAST_SOLVES and self.refine(np.sqrt(earliest * latest)):
            pass

    def refine(self, time: float) -> bool:
        """Solve the node that is most uncertain at `time`. Return False if none is worth it."""
        # A node's doubt is the last change of its term, relative to the size of all terms.
        influence = np.abs(self._weights * np.exp(self._s * time))[:, None]
        size = (influence * np.abs(self._values)).sum(axis=0) + np.finfo(float).tiny
        doubt = (influence * self._change / size).max(axis=1)
        if len(self._solved) == len(self._s) or doubt.sum() < 10.0**-self._digits:
            return False
        doubt[list(self._solved)] = -1
        self._solve(int(np.argmax(doubt)))
        return True

    def _solve(self, node: int) -> None:
        """Solve one more node, and interpolate the others afresh."""
        self._solved[node] = self._transform(self._s[node])
        known = list(self._solved)
        # s^2 F as a function of sqrt(s), with s in units of the real node.
        root = np.sqrt(self._s / self._s[0].real)
        scaled = np.transpose(list(self._solved.values())) * root[known] ** 4
        values = np.transpose([_rational(root, known, samples) / root**4 for samples in scaled])
        self._change = np.abs(values - self._values)
        self._values = values

    def __call__(self, time: float, derivative: int = 0) -> Inverted:
        """Evaluate the functions at `time`, or a derivative of functions that start at 0."""
        weights = self._weights * self._s**derivative * np.exp(self._s * time)
        terms = weights[:, None] * self._values
        even = terms[::2].sum(axis=0).real
        odd = terms[1::2].sum(axis=0).real
        # The errors of the spacing, of ending the contour, and of the interpolation.
        errors = np.abs(even - odd) + np.abs(terms[-1]) + np.abs(weights) @ self._change
        return Inverted(even + odd, errors)


def contour(
    earliest: float, latest: float, digits: float, sector: float
) -> tuple[NDArray, NDArray]:
    """The nodes and weights on the upper half of the hyperbola. The first node is real.

    The inverse of F at a time t is the real part of the sum of weight * exp(node t) F(node).
    """
    # Try 200 angles alpha, between the least and the greatest that the singularities allow.
    opening = np.pi - 2 * sector
    alpha = np.linspace(opening / 4, opening / 2, 202)[1:-1]
    inner = opening - 2 * alpha
    outer = 4 * alpha - opening
    # For each, balancing the errors gives the range of v, and the fall of log(error) per node.
    extent = np.arccosh((inner * latest / earliest + outer) / (outer * np.sin(alpha)))
    gain_per_node = np.pi * inner / extent
    # exp(s t) magnifies the errors of the values. More nodes keep it small, and need no solves.
    growth = digits * np.log(10) * outer / inner * (1 - np.sin(alpha))

    # Take the angle that needs the fewest nodes without too much of that growth.
    best = np.argmax(np.where(growth <= _MOST_GROWTH, gain_per_node, 0))
    nodes = int(np.ceil(digits * np.log(10) / gain_per_node[best]))
    mu = np.pi * outer[best] / extent[best] * nodes / latest
    spacing = extent[best] / (2 * nodes)

    # A weight is the step in s over 2 pi i, doubled for the lower half but at the real node.
    angle = 1j * spacing * np.arange(2 * nodes + 1) - alpha[best]
    weights = spacing * mu * np.cos(angle) / np.pi
    weights[0] /= 2
    return mu * (1 + np.sin(angle)), weights


def _rational(z: NDArray, known: list[int], values: NDArray) -> NDArray:
    """Interpolate to all z by a rational function through `values` at z[known], and conjugates.

    Its barycentric form meets the values whatever its weights. The conjugates then fix these, as
    the null vector of a Loewner matrix.
    """
    nodes = z[known]
    # Each row of the Loewner matrix asks for one conjugate value.
    slopes = (values[1:, None].conj() - values) / (nodes[1:, None].conj() - nodes)
    weights = np.linalg.svd(slopes)[2][-1].conj()
    # Elsewhere, the function is the mean of the values, weighted by weight / (z - node).
    unknown = np.setdiff1d(np.arange(len(z)), known)
    shares = weights / (z[unknown, None] - nodes)
    result = np.empty(len(z), complex)
    result[known] = values
    result[unknown] = shares @ values / shares.sum(axis=1)
    return result
