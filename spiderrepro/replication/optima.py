"""Reads optima from a sweep over d at one n and r."""

import math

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


def neighbourhood(scan: Sweep, name: str, symbol: str) -> dict[str, str]:
    """Table cells: the optimum, its value, and the loss at d - 1 and d + 1."""
    values, d = dict(zip(scan["d"].tolist(), scan[name], strict=True)), optimum(scan, name)
    cells = [f"≥ {max(values)}", "–", "–"]
    if d is not None:
        losses = (
            f"{abs(values[k] / values[d] - 1):.2%}" if k in values else "–" for k in (d - 1, d + 1)
        )
        cells = [str(d), f"{values[d]:.5g}", " / ".join(losses)]
    return dict(zip((f"d for {symbol}", symbol, f"{symbol} at d ∓ 1"), cells, strict=True))
