"""Follows teams through boundary period after boundary period, counting steps.

Only the order of events matters, so there is no clock: tries to hop and to cleave come in the
ratio 1 : r. A reflecting wall 3d sites behind the hindmost front keeps diffusive periods finite.
Its effect on <S> falls exponentially with that distance, and is far below any error bar.

A try has to wait for the result of the last one, so four independent runs hop in lockstep.
"""

from collections.abc import Callable
from functools import cache
from threading import Lock

import numpy as np
from numba import njit
from numpy.typing import NDArray

from spiderrepro.runtime.cancellation import stop_if_cancelled
from spiderrepro.runtime.compiled import compiled
from spiderrepro.simulation.compiled_rules import (
    can_reach_substrate,
    landing_u,
    leash_allows,
    leash_floor,
    leaving_u,
    on_substrate,
    right_leg_step,
)
from spiderrepro.simulation.flicker import compile_skip
from spiderrepro.simulation.scalar_random import exponential, next_word, uniform
from spiderrepro.simulation.team_vector import (
    FRONT,
    HAS_CLEAVED,
    HIGHEST,
    IN_PERIOD,
    LANDS_AT,
    LEAVES_AT,
    LOWEST,
    ROWS,
    UNBOUNDED,
    Model,
    U,
    model_of,
    word_player,
)
from spiderrepro.simulation.vectors import with_shape
from spiderrepro.team import START_FRONT, START_U

RUNS = 4
WALL_LEASHES = 3
_TRIES_PER_CALL = 10**7
_first_use = Lock()


def _private(array: NDArray) -> NDArray:
    """A copy on cache lines of its own. Small arrays of two threads would otherwise share one."""
    margin = 128 // array.itemsize
    return np.pad(array.ravel(), margin)[margin:-margin].reshape(array.shape)


def repeat_cleavages(n: int, d: int, r: float, periods: int, seed: int, skip: bool) -> NDArray:
    """[run, period]: n times the steps of the first `periods` boundary periods of RUNS runs."""
    model = model_of(n, d, r)
    teams = _private(np.zeros((RUNS, ROWS, model.steps.shape[1]), np.int16))
    teams[:, U], teams[:, FRONT] = START_U, START_FRONT
    with _first_use:
        follow = _compile(teams.shape[2])
    # The last column takes what a run does while it waits for the others to finish.
    counts, period = np.zeros((RUNS, periods + 1), np.int64), _private(np.zeros(RUNS, np.int64))
    rng, countdown = _private(np.array([seed], np.uint64)), _private(np.full(RUNS, -1))
    guess = float(d * d)
    while period.min() < periods:
        stop_if_cancelled()
        guess = follow(teams, model, skip, rng, counts, period, countdown, guess)
    return counts[:, :-1]


@cache
def _compile(width: int) -> Callable[..., float]:
    roam, skip_flicker = word_player(width, RUNS, (U,), stops_at_events=True), compile_skip(width)

    @njit(inline="always")
    def has_landed_or_left(team: NDArray) -> bool:
        found = False
        for i in range(width):
            found |= (team[U, i] == team[LANDS_AT, i]) | (team[U, i] == team[LEAVES_AT, i])
        return found

    @njit(inline="always")
    def take_stock(team: NDArray, d: int) -> bool:
        """Update who is in a period and where each may go. Says if the team's period has ended."""
        origin, was_inside, is_inside = team[FRONT, 0], 0, 0
        for i in range(width):
            origin = min(origin, team[FRONT, i])
        for i in range(width):
            u, front = team[U, i] - 2 * origin, team[FRONT, i] - origin
            attached = on_substrate(u, front)
            inside = attached | team[IN_PERIOD, i] & (u != leaving_u(front))
            was_inside, is_inside = was_inside | team[IN_PERIOD, i], is_inside | inside
            team[U, i], team[FRONT, i], team[IN_PERIOD, i] = u, front, inside
            team[LOWEST, i] = landing_u(front if attached else -WALL_LEASHES * d)
            team[HIGHEST, i] = landing_u(front) + 1
            team[LANDS_AT, i] = UNBOUNDED if attached else landing_u(front)
            team[LEAVES_AT, i] = leaving_u(front) if inside else UNBOUNDED
        return was_inside > is_inside

    @njit(inline="always")
    def attached_if_settled(team: NDArray, n: int, d: int) -> int:
        """The number of attached spiders if the team has settled, and 0 if not."""
        attached, foremost, next_to_leave, may_land = 0, -UNBOUNDED, -UNBOUNDED, False
        for i in range(width):
            front = team[FRONT, i]
            free = not on_substrate(team[U, i], front)
            attached += (i < n) & (not free)
            may_land |= free & can_reach_substrate(front, 0, d)
            foremost = max(foremost, team[LOWEST, i])
            lingers = free & team[IN_PERIOD, i]
            next_to_leave = max(next_to_leave, leaving_u(front) if lingers else -UNBOUNDED)
        return 0 if may_land | (next_to_leave >= leash_floor(foremost, d)) else attached

    @njit(inline="always")
    def cleave(team: NDArray, n: int, d: int, spider: int, tries_move: bool) -> int:
        """Returns 1 if the spider has cleaved before in this period."""
        hindmost = foremost = team[U, 0]
        for i in range(width):
            hindmost, foremost = min(hindmost, team[U, i]), max(foremost, team[U, i])
        step = right_leg_step(team[U, spider])
        allowed = leash_allows(team[U, spider] + step, hindmost, foremost, d)
        team[U, spider] += step * (tries_move & allowed)
        team[FRONT, spider] += 1
        for i in range(n, width):
            team[U, i], team[FRONT, i] = team[U, 0], team[FRONT, 0]
        repeat, team[HAS_CLEAVED, spider] = team[HAS_CLEAVED, spider], 1
        return repeat

    @njit(inline="always")
    def cleave_any(team: NDArray, n: int, d: int, attached: int, rng: NDArray) -> int:
        pick = int(2 * attached * uniform(rng))
        spider = seen = 0
        for i in range(width):
            seen += on_substrate(team[U, i], team[FRONT, i])
            spider += seen <= pick // 2
        return cleave(team, n, d, spider, pick % 2 == 1)

    @njit(inline="always")
    def try_to_cleave(team: NDArray, model: Model, rng: NDArray) -> int:
        steps = model.steps[np.int64(next_word(rng) >> np.uint64(64 - model.bits))]
        repeats = 0
        for i in range(model.n):
            if steps[i] and on_substrate(team[U, i], team[FRONT, i]):
                repeats = cleave(team, model.n, model.d, i, steps[i] > 0)
        return repeats

    # Without reference counts, handing out views of the teams is free.
    @compiled(_nrt=False, error_model="numpy")
    def follow(
        state: NDArray,
        model: Model,
        skip: bool,
        rng: NDArray,
        counts: NDArray,
        period: NDArray,
        countdown: NDArray,
        guess: float,
    ) -> float:
        """Work for a while. `countdown` is the tries to hop before the next one to cleave."""
        n, d, r, bits, steps, _ = model
        # A shape known at compile time turns every index into a constant offset.
        teams: NDArray = with_shape(state, (RUNS, ROWS, width))  # type: ignore[call-arg]
        per_word, periods, work = 64 // bits, counts.shape[1] - 1, 0
        while work < _TRIES_PER_CALL:
            tries, slowest = per_word, periods
            for run in range(RUNS):
                team = teams[run]
                changed = countdown[run] <= 0 or has_landed_or_left(team)
                while changed:
                    if take_stock(team, d):
                        period[run] = min(period[run] + 1, periods)
                        for i in range(width):
                            team[HAS_CLEAVED, i] = 0
                    attached = attached_if_settled(team, n, d) if skip else 0
                    if attached:
                        # The countdown is geometric, so what is left of it stays good.
                        guess = skip_flicker(team, model, attached, rng, guess)
                        work += int(guess) * per_word * (attached < n)
                        counts[run, period[run]] += cleave_any(team, n, d, attached, rng)
                    elif countdown[run] <= 0:
                        if countdown[run] == 0:
                            counts[run, period[run]] += try_to_cleave(team, model, rng)
                        countdown[run] = int(min(exponential(rng) / np.log1p(r), 2.0**62))
                    else:
                        changed = False
                    work += 20
                tries, slowest = min(tries, countdown[run]), min(slowest, period[run])
            if slowest == periods:
                break
            words = next_word(rng), next_word(rng), next_word(rng), next_word(rng)
            used = roam(teams, steps, d, bits, words, tries)
            for run in range(RUNS):
                countdown[run] -= used
            work += used
        return guess

    return follow
