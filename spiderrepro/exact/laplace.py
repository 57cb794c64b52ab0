"""Numerical inversion of Laplace transforms, with an estimate of its own error.

The trapezoidal rule on the hyperbola s(v) = mu (1 + sin(iv - alpha)) serves a whole window of
times; the parameters balance its errors as Weideman and Trefethen do (Math. Comp. 76, 2007).
Nodes are twice as dense as that balance asks, so the even and the odd ones each give a result.
Their mean is returned, and their difference shows discretisation and solver errors alike.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray


class Inversion:
    """The inverse of a vector of transforms for times in [earliest, latest].

    `transform` gets s and the relative accuracy that its node needs, which is low for most.
    Singularities must lie within the angle `sector` of the negative real axis.
    """

    def __init__(
        self,
        transform: Callable[[complex, float], NDArray],
        earliest: float,
        latest: float,
        digits: float,
        sector: float,
    ) -> None:
        opening = np.pi - 2 * sector
        alpha = np.linspace(opening / 4, opening / 2, 202)[1:-1]
        inner, outer = opening - 2 * alpha, 4 * alpha - opening
        extent = np.arccosh((inner * latest / earliest + outer) / (outer * np.sin(alpha)))
        gain_per_node = np.pi * inner / extent
        best = np.argmax(gain_per_node)
        nodes = int(np.ceil(digits * np.log(10) / gain_per_node[best]))
        mu = np.pi * outer[best] / extent[best] * nodes / latest
        spacing = extent[best] / (2 * nodes)

        angle = 1j * spacing * np.arange(2 * nodes + 1) - alpha[best]
        self._s = mu * (1 + np.sin(angle))
        weights = spacing * mu * np.cos(angle) / np.pi
        weights[0] /= 2
        influence = np.abs(weights * np.exp(self._s * earliest))
        needed = np.minimum(1e-11 * influence.max() / influence, 1e-3)
        values = [transform(s, accuracy) for s, accuracy in zip(self._s, needed, strict=True)]
        self._terms = weights[:, None] * np.array(values)

    def __call__(self, time: float, derivative: int = 0) -> tuple[NDArray, NDArray]:
        """The functions, or their derivatives if they start at 0, and their errors."""
        terms = (self._s**derivative * np.exp(self._s * time))[:, None] * self._terms
        even, odd = terms[::2].sum(axis=0).real, terms[1::2].sum(axis=0).real
        return even + odd, np.abs(even - odd) + np.abs(terms[-1])
