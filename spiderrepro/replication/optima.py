"""Finds the best leash at one n and r."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from spiderrepro.fits import smooth_peak
from spiderrepro.replication.numbers import label, shown
from spiderrepro.results import Estimate, Sweep


def estimates(scan: Sweep, name: str) -> list[Estimate]:
    return [Estimate(row[name], row[f"{name}_stderr"]) for row in scan.rows()]


def optimum(scan: Sweep, name: str) -> int | None:
    """The best d, or None if that is the longest one tried."""
    best = int(scan[f"optimal_{name}"].argmax())
    return int(scan["d"][best]) if best < len(scan["d"]) - 1 else None


def contenders(scan: Sweep, name: str) -> list[int]:
    """Every d within two standard errors of the best."""
    values = estimates(scan, name)
    best = values[scan[f"optimal_{name}"].argmax()]
    return [
        int(d)
        for d, other in zip(scan["d"], values, strict=True)
        if abs(other.value - best.value) <= 2 * math.hypot(other.stderr, best.stderr)
    ]


def neighbourhood(scan: Sweep, name: str, symbol: str) -> dict[str, Any]:
    """Table cells: the optimum, its value, and the loss at d - 1 and d + 1."""
    values, d = dict(zip(scan["d"].tolist(), scan[name], strict=True)), optimum(scan, name)
    cells: list[Any] = [label(f"≥ {max(values)}"), label("–"), label("–")]
    if d is not None:
        losses = (
            f"{abs(values[k] / values[d] - 1):.2%}" if k in values else "–" for k in (d - 1, d + 1)
        )
        cells = [d, shown(values[d], ".5g"), " / ".join(losses)]
    return dict(zip((f"d for {symbol}", symbol, f"{symbol} at d ∓ 1"), cells, strict=True))


class Peak(NamedTuple):
    d: int
    """The best whole leash."""
    place: float
    height: float
    """Where a parabola in log d through it and its two neighbours turns, and how high."""


def climb(value: Callable[[int], float], start: int, longest: int) -> Peak | None:
    """Walks from `start` to a leash that beats both neighbours. None if an end comes first."""
    d, value = max(start, 3), cache(value)
    while 2 < d < longest:
        around = [d - 1, d, d + 1]
        best = max(around, key=value)
        if best == d:
            place, height = smooth_peak(np.log(around), [value(k) for k in around])
            return Peak(d, math.exp(place), height)
        d = best
    return None


def fitted_optimum(leashes: NDArray, values: NDArray, errors: NDArray) -> Estimate:
    """Where a parabola through log(values) against log(d) turns. It uses every point's error."""
    weights = values / errors
    (a, b, _), covariance = np.polyfit(
        np.log(leashes), np.log(values), 2, w=weights, cov="unscaled"
    )
    place = math.exp(-b / (2 * a))
    gradient = place * np.array([b / (2 * a * a), -1 / (2 * a), 0])
    return Estimate(place, math.sqrt(gradient @ covariance @ gradient))
