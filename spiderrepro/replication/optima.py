"""Finds the best leash for one team size and one cleavage rate.

A *scan* is the part of a sweep that has one n and one r, so that its rows differ only in d.
"""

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
    """Pair each value in a column of a sweep with its standard error.

    Args:
        scan: The sweep.
        name: The column, such as "mean_steps" or "sigma".

    Returns:
        An estimate for each row. The error of a solved row is 0.
    """
    return [Estimate(row[name], row[f"{name}_stderr"]) for row in scan.rows()]


def optimum(scan: Sweep, name: str) -> int | None:
    """Return the best leash of a scan, provided that a longer one was tried and found worse.

    Args:
        scan: The rows of a sweep for one n and r.
        name: "mean_steps" for the most steps, or "sigma" for the least spread.

    Returns:
        The leash length, or None if the longest leash of the scan is its best.
    """
    best = int(scan[f"optimal_{name}"].argmax())
    return int(scan["d"][best]) if best < len(scan["d"]) - 1 else None


def contenders(scan: Sweep, name: str) -> list[int]:
    """List the leashes that a scan cannot tell from its best one.

    Args:
        scan: The rows of a sweep for one n and r.
        name: "mean_steps" for the most steps, or "sigma" for the least spread.

    Returns:
        Every leash whose value is within two combined standard errors of the best value. The best
        leash itself is among them.
    """
    values = estimates(scan, name)
    best = values[scan[f"optimal_{name}"].argmax()]
    return [
        int(d)
        for d, other in zip(scan["d"], values, strict=True)
        if abs(other.value - best.value) <= 2 * math.hypot(other.stderr, best.stderr)
    ]


def neighbourhood(scan: Sweep, name: str, symbol: str) -> dict[str, Any]:
    """Describe the optimum of a scan in three cells of a table.

    Args:
        scan: The rows of a sweep for one n and r.
        name: "mean_steps" for the most steps, or "sigma" for the least spread.
        symbol: What the headings call that quantity.

    Returns:
        By their headings: the best leash, its value, and how much worse the leashes one site
        shorter and longer are. If the longest leash is the best, only a lower bound is given.
    """
    values = dict(zip(scan["d"].tolist(), scan[name], strict=True))
    d = optimum(scan, name)
    cells: list[Any] = [label(f"≥ {max(values)}"), label("–"), label("–")]
    if d is not None:
        losses = (
            f"{abs(values[k] / values[d] - 1):.2%}" if k in values else "–" for k in (d - 1, d + 1)
        )
        cells = [d, shown(values[d], ".5g"), " / ".join(losses)]
    return dict(zip((f"d for {symbol}", symbol, f"{symbol} at d ∓ 1"), cells, strict=True))


class Peak(NamedTuple):
    """A leash that is better than both of its neighbours.

    Attributes:
        d: Its length.
        place: The length at which a parabola in log d through the three leashes turns.
        height: The value of the parabola there.
    """

    d: int
    place: float
    height: float


def climb(value: Callable[[int], float], start: int, longest: int) -> Peak | None:
    """Walk uphill, one site at a time, to a leash that is better than both of its neighbours.

    Args:
        value: The function of the leash length to maximise. It is called once for each leash.
        start: A guess of the best leash.
        longest: The longest leash for which `value` may be called.

    Returns:
        The peak, or None if the walk reaches d = 2 or `longest` first, or starts beyond `longest`.
    """
    d = max(start, 3)
    value = cache(value)
    while 2 < d < longest:
        around = [d - 1, d, d + 1]
        best = max(around, key=value)
        if best == d:
            place, height = smooth_peak(np.log(around), [value(k) for k in around])
            return Peak(d, math.exp(place), height)
        d = best
    return None


def fitted_optimum(leashes: NDArray, values: NDArray, errors: NDArray) -> Estimate:
    """Estimate the best leash from noisy values, by fitting a parabola to their logarithms.

    Args:
        leashes: Three or more leash lengths around the optimum.
        values: The positive value simulated on each.
        errors: Their standard errors, which weight the fit and set the error of the result.

    Returns:
        The leash length at which the parabola in log d turns. It need not be a whole number.
    """
    weights = values / errors
    (a, b, _), covariance = np.polyfit(
        np.log(leashes), np.log(values), 2, w=weights, cov="unscaled"
    )
    place = math.exp(-b / (2 * a))
    gradient = place * np.array([b / (2 * a * a), -1 / (2 * a), 0])
    return Estimate(place, math.sqrt(gradient @ covariance @ gradient))
