"""Follows teams through boundary period after boundary period, counting steps.

Only the order of events matters, so there is no clock: tries to hop and to cleave come in the
ratio 1 : r. A reflecting wall 3d sites behind the hindmost front keeps diffusive periods finite.
Its effect on <S> falls exponentially with that distance, and is far below any error bar.

The runs hop in lockstep. One that has settled is taken aside, and moved to its next cleavage.
"""

from collections.abc import Callable
from enum import IntEnum
from functools import cache
from threading import Lock

import numpy as np
from numba import njit
from numpy.typing import NDArray

from spiderrepro.runtime.cancellation import stop_if_cancelled
from spiderrepro.runtime.compiled import compiled
from spiderrepro.simulation.compiled_rules import leash_allows, on_substrate, right_leg_step
from spiderrepro.simulation.flicker import attached_if_settled, compile_skip, flip_left_legs
from spiderrepro.simulation.kernel import LANES, slots
from spiderrepro.simulation.period_lanes import (
    FRONT,
    HAS_CLEAVED,
    IN_PERIOD,
    ROWS,
    STATUS,
    TRIES,
    U,
    first_lane,
    play_block,
)
from spiderrepro.simulation.random_lanes import cleavage_digits, seeded_state
from spiderrepro.simulation.scalar_random import uniform
from spiderrepro.simulation.team_vector import SCRATCH_ROWS, Model, model_of
from spiderrepro.team import START_FRONT, START_U

_TRIES_PER_CALL = 10**6
_first_use = Lock()


class Skip(IntEnum):
    """Which teams are moved straight to their next cleavage. The law of the steps is the same."""

    NONE, ALL_ATTACHED, ALL_SETTLED = range(3)


def fastest_skip(d: int, r: float) -> Skip:
    """Where the measured costs cross. Free legs forget their places in a time of order d^2."""
    if r * d * d < 0.025:
        return Skip.ALL_SETTLED
    return Skip.ALL_ATTACHED if r < 0.008 else Skip.NONE


def _aligned(array: NDArray) -> NDArray:
    """A copy on cache lines of its own. Small arrays of two threads would otherwise share one."""
    room = np.empty(array.nbytes + 256, np.uint8)
    start = -room.ctypes.data % 128
    copy = room[start : start + array.nbytes].view(array.dtype).reshape(array.shape)
    copy[...] = array
    return copy


def repeat_cleavages(
    n: int, d: int, r: float, runs: int, periods: int, rng: np.random.Generator, skip: Skip
) -> NDArray:
    """[run, period]: n times the steps of the first `periods` periods of at most LANES runs."""
    model = model_of(n, d, r)
    width = model.steps.shape[1]
    with _first_use:
        follow = _compile(width)
    teams = np.empty((n, ROWS, LANES), np.int16)
    teams[:, U], teams[:, FRONT], teams[:, STATUS] = START_U, START_FRONT, IN_PERIOD
    scratch, stream = np.zeros((SCRATCH_ROWS, width), np.int16), rng.bit_generator.random_raw(1)
    teams, scratch, state, stream, repeats, period = map(
        _aligned, (teams, scratch, seeded_state(rng), stream, *np.zeros((2, LANES), np.int64))
    )
    counts, guess = np.empty((runs, periods), np.int64), float(d * d)
    randomness = state, cleavage_digits(r), stream
    while period[:runs].min() < periods:
        stop_if_cancelled()
        guess = follow(
            teams, scratch, model, slots(n), int(skip), *randomness, repeats, period, counts, guess
        )
    return counts


@njit(inline="always")
def _cleave_any(team: NDArray, d: int, attached: int, stream: NDArray) -> bool:
    """Says if the spider has cleaved before in this period."""
    pick, spider, seen = int(2 * attached * uniform(stream)), 0, 0
    hindmost = foremost = team[0, U]
    for i in range(len(team)):
        seen += on_substrate(team[i, U], team[i, FRONT])
        spider += seen <= pick // 2
        hindmost, foremost = min(hindmost, team[i, U]), max(foremost, team[i, U])
    step = right_leg_step(team[spider, U])
    allowed = leash_allows(team[spider, U] + step, hindmost, foremost, d)
    team[spider, U] += step * (allowed & (pick % 2 == 1))
    team[spider, FRONT] += 1
    is_repeat = team[spider, STATUS] >= HAS_CLEAVED
    team[spider, STATUS] |= HAS_CLEAVED
    return is_repeat


@cache
def _compile(width: int) -> Callable[..., float]:
    skip_flicker = compile_skip(width)

    # Without reference counts, handing out views of the teams is free.
    @compiled(_nrt=False, error_model="numpy")
    def follow(
        teams: NDArray,
        scratch: NDArray,
        model: Model,
        slots: int,
        skip: int,
        state: NDArray,
        digits: NDArray,
        stream: NDArray,
        repeats: NDArray,
        period: NDArray,
        counts: NDArray,
        guess: float,
    ) -> float:
        """Work for a while. `repeats` counts within the period that each run is in."""
        n, d, (runs, periods) = model.n, model.d, counts.shape
        unfinished = work = 0
        for run in range(runs):
            unfinished |= (period[run] < periods) << run
        while unfinished and work * n < _TRIES_PER_CALL:
            ended, attached, settled = play_block(teams, n, d, slots, state, digits, repeats)
            work += TRIES
            ended &= unfinished
            while ended:
                run = first_lane(ended)
                ended ^= 1 << run
                counts[run, period[run]], repeats[run] = repeats[run], 0
                period[run] += 1
                unfinished ^= (period[run] == periods) << run

            waiting = unfinished & (0, attached, settled)[skip]
            while waiting:
                run = first_lane(waiting)
                waiting ^= 1 << run
                team = teams[:, :, run]
                while True:
                    held = attached_if_settled(team, d)
                    if held == n:
                        flip_left_legs(team, d, model.r, stream)
                    elif held and skip == Skip.ALL_SETTLED:
                        guess = skip_flicker(team, scratch, model, held, stream, guess)
                        work += int(guess) * TRIES
                    else:
                        break
                    repeats[run] += _cleave_any(team, d, held, stream)
        return guess

    return follow
