"""Which of several teams arrives soonest.

Rate and load are given by the chemistry and the task, so a team races only those that share both.
It is ranked by its mean time. A run that had not arrived counts as the time limit, which makes
that mean a lower bound.
"""

import math
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spiderrepro.results.estimate import Estimate
from spiderrepro.team import Team

Row = dict[str, Any]

# The best of many noisy means is too good, so two errors would often rule out the true best.
_ERRORS_APART = 3


def ranked(arrivals: Iterable[tuple[Team, NDArray]], max_time: float) -> list[Row]:
    """A row for each team, with its `time`, and whether it is the `soonest` or `tied` with that.

    A lone spider has one row, whose leash is None. `place` is where a row came in `arrivals`.
    """
    rows: dict[tuple, Row] = {}
    for place, (team, times) in enumerate(arrivals):
        row = asdict(team) | {"d": team.d if team.n > 1 else None}
        key, capped = tuple(row.values()), np.minimum(times, max_time)
        row |= {"time": capped.mean(), "time_stderr": capped.std(ddof=1) / math.sqrt(len(times))}
        row |= {"place": place, "times": times, "soonest": False, "tied": False}
        rows.setdefault(key, row)

    for rivals in _races(rows.values()):
        best = min(rivals, key=lambda row: row["time"])
        best["soonest"] = True
        for row in rivals:
            doubt = _ERRORS_APART * math.hypot(row["time_stderr"], best["time_stderr"])
            row["tied"] = row is not best and row["time"] - best["time"] <= doubt
    return list(rows.values())


def _races(rows: Iterable[Row]) -> list[list[Row]]:
    """Those with at least two teams, and one arrival."""
    races: dict[tuple, list[Row]] = {}
    for row in rows:
        races.setdefault((row["r"], row["load"]), []).append(row)
    return [
        rivals
        for rivals in races.values()
        if len(rivals) > 1 and any(np.isfinite(row["times"]).any() for row in rivals)
    ]


def answers(rows: list[Row]) -> list[str]:
    """The outcome of each race in words."""
    lines = []
    for rivals in _races(rows):
        (best,) = (row for row in rivals if row["soonest"])
        time = str(Estimate(best["time"], best["time_stderr"]))
        remedy = "More runs"
        if np.isinf(best["times"]).any():
            time = f"at least {time}. Some of its runs had not arrived, so the order is not sure"
            remedy = "A later time limit"
        race = f"r={best['r']:g}, load={best['load']:g}"
        lines.append(f"Soonest at {race}: {_name(best, rivals)}, in a mean time of {time}.")
        if tied := [_name(row, rivals) for row in rivals if row["tied"]]:
            lines.append(f"  Within the errors of it: {'; '.join(tied)}. {remedy} may part them.")
    return lines


def _name(row: Row, rivals: list[Row]) -> str:
    words = [f"n={row['n']}, d={row['d']}" if row["d"] else "a lone spider"]
    for name in ("legs", "span", "gait"):
        if any(other[name] != row[name] for other in rivals):
            words.append(f"{name}={row[name]}")
    return ", ".join(words)
