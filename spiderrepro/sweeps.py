"""Many teams at once: solved where they are small enough, simulated where not."""

import math
from collections.abc import Collection, Iterable
from dataclasses import astuple, replace
from functools import partial
from itertools import product
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spiderrepro import limits
from spiderrepro._version import __version__
from spiderrepro.exact.boundary_periods import mean_steps
from spiderrepro.exact.displacement import randomness, require_advancing
from spiderrepro.results import Estimate, Sweep
from spiderrepro.runtime.cache import cached
from spiderrepro.runtime.fingerprint import digest
from spiderrepro.runtime.tasks import DaskClient, Execution, Progress
from spiderrepro.runtime.threads import single_threaded
from spiderrepro.simulation.steps import LEAST_PERIODS, require_simulable_periods, simulate_steps
from spiderrepro.simulation.transport import LEAST_RUNS, simulate_randomness
from spiderrepro.staircase import diffusion_constant
from spiderrepro.team import Team, has_leash, shape_of
from spiderrepro.validation import (
    TooLargeError,
    checked_seed,
    one_or_many,
    positive_number,
    whole_number,
)

_MEASURED = "mean_steps", "mean_steps_stderr", "time", "time_stderr", "sigma", "sigma_stderr"


def sweep(
    n: int | Iterable[int],
    d: int | Iterable[int],
    r: float | Iterable[float],
    *,
    displacement: float | None = None,
    periods: int = 20_000,
    runs: int = 4_000,
    seed: int = 0,
    max_states: int = limits.MAX_EXACT_STATES,
    leap: bool = False,
    workers: int | None = None,
    client: DaskClient | None = None,
    checkpoint: str | PathLike | None = None,
    progress: Progress = True,
) -> Sweep:
    """Find <S> and D for every combination of `n`, `d` and `r`, and mark the best leash.

    Args:
        n: One team size or several.
        d: One leash length or several.
        r: One cleavage rate or several.
        displacement: If given, also find t* and sigma for this mean position.
        periods: The number of boundary periods for each simulated <S>.
        runs: The number of runs for each simulated t* and sigma.
        max_states: Teams with more states are simulated, not solved. 0 simulates all.
        leap: Let the runs behind sigma leap, as in `simulate`. The column `leap` says which did.
        seed: Fixes every bit of the result, wherever it is computed.
        workers: Local threads to use. The default is all cores.
        client: A `dask.distributed.Client` to run on instead.
        checkpoint: A file that keeps finished work, so that a repeated call resumes.
        progress: Whether long work shows a bar, or a function of a label and the share done.

    Returns:
        A table with one row per team, in order of n, r and d. Exact values have errors of 0.

    Raises:
        ValueError: If a list is empty or a value is out of range, or if a `displacement` is given
            with r >= 1, at which a team does not advance.
        TooLargeError: If there are too many teams, or one is too large even to simulate.
        ConvergenceError: If a solver cannot vouch for its accuracy.
        OSError: If the checkpoint cannot be written, or the Dask cluster fails.

    Example:
        >>> scan = sr.sweep(n=2, d=range(2, 7), r=0.01)
        >>> scan.where(optimal_mean_steps=True)["d"].tolist()
        [4]
    """
    axes = [one_or_many(n, "n"), one_or_many(d, "d"), one_or_many(r, "r")]
    for name, values in zip("ndr", axes, strict=True):
        if not values:
            raise ValueError(f"{name} is empty; give at least one value")
    whole_number("the number of teams", math.prod(map(len, axes)), 1, limits.MAX_SWEEP_TEAMS)
    teams = [Team(*values) for values in product(*axes)]
    execution = Execution(workers, client, checkpoint, progress)
    effort: Any = {"periods": periods, "runs": runs, "max_states": max_states, "leap": leap}
    return sweep_teams(teams, execution, displacement=displacement, seed=seed, **effort)


@cached
def sweep_teams(
    teams: Iterable[Team],
    execution: Execution,
    *,
    displacement: float | None = None,
    periods: int = LEAST_PERIODS,
    runs: int = LEAST_RUNS,
    seed: int = 0,
    max_states: int = limits.MAX_EXACT_STATES,
    leap: bool = False,
    solved_anyway: Collection[Team] = (),
) -> Sweep:
    """Do what `sweep` does for any set of teams, which need not form a grid.

    Args:
        teams: The teams, which must have the paper's spiders and no load.
        execution: Where the work runs, and how it shows its progress.
        displacement: If given, also find t* and sigma for this mean position.
        periods: The number of boundary periods for each simulated <S>.
        runs: The number of runs for each simulated t* and sigma.
        seed: Fixes every bit of the result.
        max_states: Teams with more states are simulated, not solved.
        leap: Let the runs behind sigma leap, as in `simulate`.
        solved_anyway: Teams to solve even if they have more than `max_states` states.

    Returns:
        A table with one row per team, in order of n, r and d.

    Raises:
        ValueError: If a value is out of range, or a `displacement` is given with r >= 1.
        TooLargeError: If a team is too large even to simulate.
        ConvergenceError: If a solver cannot vouch for its accuracy.
    """
    # In this order, neighbours share the chain that does not depend on r.
    teams = sorted(set(teams), key=astuple)
    periods = whole_number("periods", periods, LEAST_PERIODS, limits.MAX_PERIODS)
    runs = whole_number("runs", runs, LEAST_RUNS, limits.MAX_KEPT_POSITIONS // 20)
    seed = checked_seed(seed)
    max_states = whole_number("max_states", max_states, 0, limits.MAX_EXACT_STATES)
    solvable, too_large = [], []
    for team in teams:
        limits.require_simulable(*shape_of(team))
        if displacement is not None:
            displacement = positive_number("displacement", displacement)
            require_advancing(team)
        if limits.exact_states(*shape_of(team)) <= max_states or team in solved_anyway:
            solvable.append(team)
        else:
            require_simulable_periods(team)
            too_large.append(team)

    shapes = sorted({shape_of(team) for team in teams})
    # Limiting BLAS here first spares the workers from taking its control from the user's thread.
    with single_threaded():
        values = _solve(solvable, execution, displacement)
        constants = list(execution.run("Solving for D", partial(_diffusion), shapes))
    sweep = Sweep(seed, periods, runs, displacement, __version__, columns={})
    estimates, leapt = _simulate(too_large, execution, sweep, leap)
    values |= estimates

    teams.sort(key=lambda team: (team.n, team.r, team.d))
    diffusion = dict(zip(shapes, constants, strict=True))
    columns = {name: np.array([getattr(team, name) for team in teams]) for name in ("n", "d", "r")}
    columns["method"] = np.array(["simulation" if t in estimates else "exact" for t in teams])
    columns |= dict(zip(_MEASURED, np.array([values[team] for team in teams]).T, strict=False))
    columns["diffusion_constant"] = np.array([diffusion[shape_of(team)][0] for team in teams])
    columns["optimal_mean_steps"] = _least_over_d(columns, -columns["mean_steps"])
    if displacement is not None:
        columns["optimal_sigma"] = _least_over_d(columns, columns["sigma"])
    if leap:
        columns["leap"] = np.array([team in leapt for team in teams])
    return replace(sweep, columns=columns)


def _solve(teams: list[Team], execution: Execution, displacement: float | None) -> dict:
    """Solve the teams, and return each one's values in the order of `_MEASURED`, with errors of 0.

    <S> and sigma need different Markov chains, so each quantity gets its own pass over the teams.
    """
    costs = [limits.exact_states(*shape_of(team)) + 1000 for team in teams]
    # However many cores there are, the chains in memory at once stay near the size limit.
    room = max(1, 5 * limits.MAX_EXACT_STATES // (4 * max(costs, default=1)))
    sparing = replace(execution, workers=min(execution.threads, room))
    passes = [list(sparing.run("Solving for <S>", partial(_exact_steps), teams, costs))]
    if displacement is not None:
        spread = partial(_exact_spread, displacement)
        passes.append(list(sparing.run("Solving for sigma", spread, teams, costs)))
    return {team: np.concatenate(parts) for team, *parts in zip(teams, *passes, strict=True)}


def _exact_steps(team: Team) -> NDArray:
    """Return a team's <S>, and an error of 0."""
    return np.array([mean_steps(team), 0])


def _exact_spread(displacement: float, team: Team) -> NDArray:
    """Return a team's t* and sigma, each followed by an error of 0."""
    result = randomness(team, displacement)
    return np.array([result.time, 0, result.sigma, 0])


def _diffusion(shape: tuple[int, int]) -> NDArray:
    """Return D for a team size and leash, or NaN if they are too large to solve."""
    try:
        return np.array([diffusion_constant(*shape)])
    except TooLargeError:
        return np.array([np.nan])


def _simulate(
    teams: list[Team], execution: Execution, sweep: Sweep, leap: bool
) -> tuple[dict, set]:
    """Simulate the teams. Return each one's values and errors, and the set of teams that leapt."""
    leapt = set()

    def simulated(job: tuple[Team, str], own: Execution) -> list[Estimate]:
        team, quantity = job
        # A team's numbers do not depend on which others are in the sweep.
        seed = int(digest(repr((sweep.seed, *shape_of(team), team.r)))[:16], 16)
        if quantity == "<S>":
            return [simulate_steps(team, periods=sweep.periods, seed=seed, **vars(own))]
        assert sweep.displacement is not None
        options = {"leap": leap, **vars(own)}
        spread = simulate_randomness(team, sweep.displacement, sweep.runs, seed + 1, **options)
        if spread.leap:
            leapt.add(team)
        return [spread.time, spread.sigma]

    quantities = ["<S>", "sigma"] if sweep.displacement else ["<S>"]
    labels = {(team, name): f"Simulating {team}" for team in teams for name in quantities}
    found = execution.each(simulated, labels, "Simulating the larger teams")
    values = {
        team: np.ravel([astuple(one) for name in quantities for one in found[team, name]])
        for team in teams
    }
    return values, leapt


def _least_over_d(columns: dict[str, NDArray], cost: NDArray) -> NDArray:
    """Flag the row with the lowest cost for each n and r. A lone spider has no leash to choose."""
    starts = np.flatnonzero((np.diff(columns["n"]) != 0) | (np.diff(columns["r"]) != 0)) + 1
    marks = np.zeros(len(cost), bool)
    for rows in np.split(np.arange(len(cost)), starts):
        marks[rows[np.argmin(cost[rows])]] = has_leash(columns["n"][rows[0]])
    return marks
