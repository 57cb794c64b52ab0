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
    """The mean number of legs on substrate, over the times up to `duration` at which any is."""
    times = (np.arange(_LOOKS_PER_RUN) + 0.5) * duration / _LOOKS_PER_RUN
    held = observe(team, times.tolist(), run_seeds(seed, 0, runs)).held
    sums = np.column_stack([held.sum(axis=1), (held > 0).sum(axis=1)])
    return jackknife_estimate(lambda rows: rows[:, 0].sum() / rows[:, 1].sum(), sums)


@cached
def holding_substrate(team: Team, times: list[float], runs: int, seed: int) -> NDArray:
    """[run, time]: whether any leg is on substrate, at rising `times`."""
    return observe(team, times, run_seeds(seed, 0, runs)).held > 0
