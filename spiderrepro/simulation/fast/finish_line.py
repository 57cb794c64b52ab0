"""Delivery on the vector kernel: each lane plays one run after another up to the finish line.

The tries are those of lanes.py, with three additions.

- The wall is one more floor under u.
- A load makes the direction of a try a biased coin. That is all it does to the paper's spider,
  since a leg has two sites to choose from, whose weights differ by exp(-load / 2n).
- A lane counts its tries until the sum of u reaches the goal. Tries come at a constant rate, so
  the time of try number K is Gamma(K) over that rate, which is drawn afterwards.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numpy.typing import NDArray

from spiderrepro import team as rules
from spiderrepro.runtime.built_once import built_once
from spiderrepro.runtime.threads import stop_if_cancelled
from spiderrepro.simulation.fast import lanes, vectors
from spiderrepro.simulation.fast.lanes import BLOCK, LANES, Lanes
from spiderrepro.simulation.fast.vectors import RandomLanes, Slot
from spiderrepro.team import START_FRONT, START_U, WALL_U, Team

_START_LANDING = rules.landing_u(START_FRONT)
# The kernel checks for runs that are out of time after this many tries, and at every arrival.
_TRIES_BETWEEN_LOOKS = 8 * BLOCK
# Past this exp() overflows, and a step against the load never happens anyway.
_STEEPEST = 700


class _Race(NamedTuple):
    """The runs of one piece, and which lane plays which."""

    goal: int
    """The sum of u at the finish line."""
    most_tries: int
    """The number of tries after which a run is given up."""
    upward_digits: NDArray
    """The binary digits of the chance that a try points forward."""
    short: NDArray
    """[lane]: for how many tries of the last block it stayed short of the line."""
    run: NDArray
    """[lane]: the run that it plays. Past the last run, it idles."""
    began: NDArray
    """[lane]: how many tries had been made when that run began."""
    tries: NDArray
    """[run]: how many tries it took to arrive, or 0 if it has not."""


def arrival_times(
    team: Team, distance: float, max_time: float, runs: int, rng: np.random.Generator
) -> NDArray:
    """Simulate when each run first reaches `distance`. It is infinity if not by `max_time`."""
    # Without a load, `log_odds` gives a leg's two sites the same chance.
    rules.require_papers_move_probability(
        "the fast route of delivery", "spiderrepro/simulation/fast/finish_line.py"
    )
    teams = lanes.starting_lanes(replace(team, load=0), rng)
    rate = lanes.try_rate(team)
    log_odds = np.clip(-team.load / (2 * team.n), -_STEEPEST, _STEEPEST)
    race = _Race(
        goal=team.n * START_U + rules.sites_to_gain(distance, team),
        most_tries=_most_tries(rate * max_time),
        upward_digits=vectors.digits_of_odds(math.exp(log_odds)),
        short=np.empty(LANES, np.int8),
        run=np.arange(LANES),
        began=np.zeros(LANES, np.int64),
        tries=np.zeros(runs, np.int64),
    )
    advance = _kernel(team.n, lanes.lane_bits(teams.d), team.load != 0)
    now = ended = 0
    while ended < runs:
        stop_if_cancelled()
        now, ended = advance(teams, race, now, ended)

    times = rng.standard_gamma(race.tries) / rate
    return np.where((race.tries > 0) & (times <= max_time), times, np.inf)


def _most_tries(mean: float) -> int:
    """A bound that a Poisson number with this mean exceeds with a chance below 1e-30.

    It follows from Bernstein's inequality. Random doubles cannot resolve so small a chance, so a
    run that takes more tries is certain to be late.
    """
    return math.ceil(mean + 12 * math.sqrt(mean) + 50)


def _emit_block(
    builder: ir.IRBuilder, n: int, bits: int, loaded: bool, *arguments: ir.Value
) -> ir.Value:
    """Emit the code that applies BLOCK tries to all lanes, and tells whether any has arrived."""
    u, landing, state, digits, d, goal, upward_digits, short_data = arguments
    teams = lanes.TeamsInRegisters(builder, n, bits, u, landing, d)
    random = RandomLanes(builder, state)
    wall = teams.behind(WALL_U)

    # A try changes the sum of u by one at most, so a line further off is out of this block's reach.
    goals = vectors.broadcast(builder, builder.trunc(goal, ir.IntType(32)), LANES)
    to_go = (goals - teams.stored_sum()).minimum(BLOCK + 1).resized(bits)
    line = teams.present_sum() + to_go
    # This is 1 until a lane reaches the line. Its team then walks on, but that is ignored.
    under_way = Slot.variable(line.like(1))
    short = Slot.variable(line.like(0))

    bias = upward_digits if loaded else None
    with cgutils.for_range(builder, ir.IntType(32)(BLOCK // 8)):
        for attempt in lanes.eight_tries(random, n, bits, digits, bias):
            teams.play(attempt, wall=wall)
            under_way.set(teams.present_sum().equals(line).choose(line.like(0), under_way.get()))
            short.set(short.get() + under_way.get())

    random.save()
    teams.save()
    Slot.row(builder, short_data, 0, LANES).set(short.get().resized(8))
    return under_way.get().equals(0).is_nonzero()


@built_once()
def _kernel(n: int, bits: int, loaded: bool) -> Callable[..., tuple[int, int]]:
    """Compile the loop for n spiders in lanes of `bits` bits, with or without a load."""
    block = vectors.emitted(types.boolean, _emit_block, n, bits, loaded)

    @vectors.compiled()
    def advance(teams: Lanes, race: _Race, now: int, ended: int) -> tuple[int, int]:
        """Play on for a while, and return the new values of `now` and `ended`.

        `now` counts the tries made so far, and `ended` the runs that are over.
        """
        u, landing, _, _, state, digits, d = teams
        goal, most_tries, upward_digits, short, run, began, tries = race
        pause = now + lanes.WORK_AT_ONCE // n
        while ended < len(tries) and now < pause:
            any_arrived = block(u, landing, state, digits, d, goal, upward_digits, short)
            now += BLOCK
            if not any_arrived and now % _TRIES_BETWEEN_LOOKS:
                continue
            for lane in range(LANES):
                arrived = short[lane] < BLOCK
                if not arrived and now - began[lane] <= most_tries:
                    continue
                if run[lane] < len(tries):
                    if arrived:
                        tries[run[lane]] = now - BLOCK - began[lane] + short[lane] + 1
                    # The first LANES runs had a lane from the start.
                    run[lane] = LANES + ended
                    ended += 1
                began[lane] = now
                for i in range(n):
                    u[i, lane] = START_U
                    landing[i, lane] = _START_LANDING
        return now, ended

    return advance
