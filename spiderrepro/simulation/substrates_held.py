"""How many substrates a team holds at once."""

import numpy as np
from numpy.typing import NDArray

from spiderrepro.results import Estimate
from spiderrepro.runtime.cache import cached
from spiderrepro.simulation.estimators import jackknife_estimate
from spiderrepro.simulation.leg_runs import observe, run_seeds
from spiderrepro.team import Team

_LOOKS_PER_RUN = 200


@cached
def substrates_held(team: Team, duration: float, runs: int, seed: int) -> Estimate:
    """Simulates the mean number of legs on substrate, while at least one leg is on substrate.

    Args:
        team: The team, which may have any kind of spider.
        duration: The length of each run. It is observed at 200 evenly spaced times.
        runs: The number of runs.
        seed: Fixes the result.

    Returns:
        The mean over all those observations that find a leg on substrate, with its error.

    Raises:
        ValueError: If there are fewer than 128 runs, which the error needs.
    """
    times = (np.arange(_LOOKS_PER_RUN) + 0.5) * duration / _LOOKS_PER_RUN
    held = observe(team, times.tolist(), run_seeds(seed, 0, runs)).held
    sums = np.column_stack([held.sum(axis=1), (held > 0).sum(axis=1)])
    return jackknife_estimate(lambda rows: rows[:, 0].sum() / rows[:, 1].sum(), sums)


@cached
def holding_substrate(team: Team, times: list[float], runs: int, seed: int) -> NDArray:
    """Simulates whether a team has any leg on substrate at each of the given times.

    Args:
        team: The team, which may have any kind of spider.
        times: When to observe it, in rising order.
        runs: The number of runs.
        seed: Fixes the result.

    Returns:
        An array of booleans, with a row for each run and a column for each time.
    """
    return observe(team, times, run_seeds(seed, 0, runs)).held > 0
