"""Estimates how long a build will still take, from the progress that its analyses report.

The reference run's seconds say only how cells compare with each other. The pace, in seconds here
for each second there, comes from the cells of this run: so it follows the machine, the profile
and the cache. A simulation that reports a later end than its cell was given is believed.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

_UNKNOWN_WEIGHT = 10
# Start-up takes as long in every profile, so the pace of the first seconds is misleading.
_SECONDS_TO_SETTLE = 15


@dataclass
class Work:
    """One analysis: the weights of its steps, and what it has reported."""

    weights: list[float]
    seconds: float = 0
    cell_seconds: list[float] = field(default_factory=list)
    reported_left: float = 0
    finished: bool = False

    @classmethod
    def like(cls, reference: Mapping[str, Any]) -> "Work":
        """Its steps are its cells. If the reference did not time these, it is a single step."""
        weights = reference.get("cell_seconds") or [reference.get("seconds", _UNKNOWN_WEIGHT)]
        return cls([max(weight, 0.01) for weight in weights])

    def split(self) -> tuple[float, float, float]:
        """The weight of the finished steps, that of the current one, and the seconds it has run."""
        if self.finished:
            return sum(self.weights), 0, 0
        step = min(len(self.cell_seconds), len(self.weights) - 1)
        in_step = max(self.seconds - sum(self.cell_seconds[:step]), 0)
        return sum(self.weights[:step]), self.weights[step], in_step


def seconds_left(works: Sequence[Work], at_once: int) -> float | None:
    """None until enough has been reported."""
    pace = _pace(works)
    if pace is None or sum(work.seconds for work in works) < _SECONDS_TO_SETTLE:
        return None
    left = []
    for work in works:
        done, current, in_step = work.split()
        later = sum(work.weights) - done - current
        left.append(max(pace * current - in_step, work.reported_left) + pace * later)
    return max(sum(left) / at_once, *left)


def _pace(works: Sequence[Work]) -> float | None:
    seconds = weight = 0.0
    for work in works:
        done, _, in_step = work.split()
        seconds, weight = seconds + work.seconds - in_step, weight + done
    pace = seconds / weight if weight else None
    for work in works:
        # A step under way can show only that the pace is slower than was thought.
        _, current, in_step = work.split()
        at_least = in_step + work.reported_left
        is_slower = work.reported_left > 0 if pace is None else at_least > pace * current
        if is_slower:
            seconds, weight = seconds + at_least, weight + current
    return seconds / weight if weight else None
