"""Skips the flickering of legs between two cleavages, exactly and at any r.

A team has settled when nothing but a cleavage can change who is attached or in a boundary period.
All that matters then is where its legs are at the next cleavage.

* If every spider is attached, the left legs are independent two-state chains, solved in closed
  form.
* Otherwise the hops keep the order of states, so coupling from the past (Propp and Wilson)
  applies. The number of tries before the cleavage is drawn first. If the last few of them take
  the highest and the lowest state to the same place, they take the true state there as well. If
  they do not, more are replayed, up to all of them from the true state.
* So many tries may come first that the team forgets its state to within 2^-53, the grain of the
  random numbers. Hops are symmetric, so it is then drawn uniformly. For N states at most L hops
  apart, and a chance p of each hop per try, a try forgets at least the share 4p / (N L), by a
  standard bound on a graph's Laplacian. No hop leaves the box between the lowest and the highest
  state, and from any state hops lead straight up to the highest, which bounds N and L.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

from spiderrepro.simulation.compiled_rules import (
    can_reach_substrate,
    landing_u,
    leash_ceiling,
    leash_floor,
    leaving_u,
    on_substrate,
)
from spiderrepro.simulation.period_lanes import FRONT, IN_PERIOD, STATUS, UNBOUNDED, U
from spiderrepro.simulation.scalar_random import exponential, next_word, uniform, word_at
from spiderrepro.simulation.team_vector import BOTTOM, HIGHEST, LOWEST, TOP, Model, word_player

# Ways in for Python and C would only take time to compile.
_CALLED_BY_KERNEL: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}


@njit(inline="always")
def _bounds(team: NDArray, d: int) -> tuple[int, int, int]:
    """The hindmost front, and the floor and ceiling of u while the attached spiders stay so."""
    origin, foremost = UNBOUNDED, -UNBOUNDED // 4
    for i in range(len(team)):
        front = team[i, FRONT]
        origin = min(origin, front)
        foremost = max(foremost, front if on_substrate(team[i, U], front) else foremost)
    return origin, leash_floor(landing_u(foremost), d), leash_ceiling(landing_u(origin) + 1, d)


@njit(inline="always")
def attached_if_settled(team: NDArray, d: int) -> int:
    """The number of attached spiders if the team[spider, row] has settled, and 0 if not."""
    origin, floor, _ = _bounds(team, d)
    attached, may_change = 0, False
    for i in range(len(team)):
        front = team[i, FRONT]
        free = not on_substrate(team[i, U], front)
        may_leave = (team[i, STATUS] & IN_PERIOD != 0) & (leaving_u(front) >= floor)
        may_change |= free & (may_leave | can_reach_substrate(front, origin, d))
        attached += not free
    return 0 if may_change else attached


@njit(inline="always")
def flip_left_legs(team: NDArray, d: int, r: float, rng: NDArray) -> None:
    """Move a team whose spiders are all attached to the instant before its next cleavage."""
    floor, rate, chance = _bounds(team, d)[1], len(team) * r, uniform(rng)
    # The wait is -log(chance) / rate. Once it is past 40, the legs have forgotten their sites.
    flip = 0.5 if chance < 1 - 40 * rate else -0.5 * np.expm1(np.log(chance) / rate)
    for i in range(len(team)):
        team[i, U] = max(team[i, U] ^ (uniform(rng) < flip), floor)


@njit(inline="always")
def _draw_uniformly(team: NDArray, box: NDArray, d: int, rng: NDArray) -> None:
    while True:
        hindmost, foremost = UNBOUNDED, -UNBOUNDED
        for i in range(len(team)):
            u = box[LOWEST, i] + int((box[HIGHEST, i] - box[LOWEST, i] + 1) * uniform(rng))
            team[i, U], hindmost, foremost = u, min(hindmost, u), max(foremost, u)
        if foremost <= leash_ceiling(hindmost, d):
            break


def compile_skip(width: int) -> Callable[..., float]:
    play_top, play_both = word_player(width, (TOP,)), word_player(width, (TOP, BOTTOM))

    @njit(**_CALLED_BY_KERNEL)
    def skip(
        team: NDArray, box: NDArray, model: Model, attached: int, rng: NDArray, guess: float
    ) -> float:
        """Move any settled team to the instant before its next cleavage. `box` is scratch space.

        `guess` is how many words of tries to replay first. A better one is returned.
        """
        n, d, r, bits, steps, hop_tries = model
        _, floor, ceiling = _bounds(team, d)
        states, distance = 1.0, 0
        for i in range(n):
            landing = landing_u(team[i, FRONT])
            lowest = max(landing, floor) if on_substrate(team[i, U], team[i, FRONT]) else floor
            box[LOWEST, i], box[HIGHEST, i] = lowest, min(landing + 1, ceiling)
            span = box[HIGHEST, i] - lowest
            states, distance = states * (span + 1), distance + 2 * span

        tries = np.floor(exponential(rng) / np.log1p(attached * r / hop_tries))
        # 53 ln 2 is below 37, and the root of N that the bound loses is below exp(L / 4).
        if 2 * tries > (37 + distance / 4) * states * distance * hop_tries:
            _draw_uniformly(team, box, d, rng)
            return guess

        for i in range(n, width):
            box[LOWEST, i], box[HIGHEST, i] = box[LOWEST, 0], box[HIGHEST, 0]
        # Words are numbered back from the cleavage. The depth must not depend on them.
        stream, depth, per_word, apart = next_word(rng), int(guess), 64 // bits, True
        while apart and depth * per_word < tries:
            for i in range(width):
                box[TOP, i], box[BOTTOM, i] = box[HIGHEST, i], box[LOWEST, i]
            for number in range(depth - 1, -1, -1):
                play_both(box, steps, d, bits, word_at(stream, number), per_word)
            apart = False
            for i in range(width):
                apart |= box[TOP, i] != box[BOTTOM, i]
            guess, depth = guess * 1.05 if apart else max(guess * 0.98, 1.0), 2 * depth

        if apart:
            for i in range(width):
                box[TOP, i] = team[i if i < n else 0, U]
            words, count = divmod(int(tries), per_word)
            for number in range(words, -1, -1):
                play_top(box, steps, d, bits, word_at(stream, number), count)
                count = per_word
        for i in range(n):
            team[i, U] = box[TOP, i]
        return guess

    return skip
