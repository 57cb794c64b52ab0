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

import numpy as np
from numba import njit
from numpy.typing import NDArray

from spiderrepro.simulation.compiled_rules import leash_ceiling, leash_floor
from spiderrepro.simulation.scalar_random import exponential, next_word, uniform, word_at
from spiderrepro.simulation.team_vector import (
    BOTTOM,
    HIGHEST,
    LOWEST,
    TOP,
    UNBOUNDED,
    Model,
    U,
    word_player,
)


def compile_skip(width: int) -> Callable[..., float]:
    play_team = word_player(width, 1, (U,), stops_at_events=False)
    play_bounds = word_player(width, 1, (TOP, BOTTOM), stops_at_events=False)

    @njit(inline="always")
    def draw_uniformly(
        team: NDArray, n: int, d: int, floor: int, ceiling: int, rng: NDArray
    ) -> None:
        while True:
            hindmost, foremost = UNBOUNDED, -UNBOUNDED
            for i in range(n):
                bottom, top = max(team[LOWEST, i], floor), min(team[HIGHEST, i], ceiling)
                u = bottom + int((top - bottom + 1) * uniform(rng))
                team[U, i], hindmost, foremost = u, min(hindmost, u), max(foremost, u)
            if foremost <= leash_ceiling(hindmost, d):
                break
        for i in range(n, width):
            team[U, i] = team[U, 0]

    @njit(inline="always")
    def skip(team: NDArray, model: Model, attached: int, rng: NDArray, guess: float) -> float:
        """Move a settled team to the instant before its next cleavage.

        `guess` is how many words of tries to replay first. A better one is returned.
        """
        n, d, r, bits, steps, hop_tries = model
        hindmost, foremost = UNBOUNDED, -UNBOUNDED
        for i in range(width):
            hindmost, foremost = min(hindmost, team[HIGHEST, i]), max(foremost, team[LOWEST, i])
        floor, ceiling = leash_floor(foremost, d), leash_ceiling(hindmost, d)

        if attached == n:
            wait = exponential(rng) / (n * r)
            flip = 0.5 if wait > 40 else -0.5 * np.expm1(-wait)
            for i in range(width):
                flipped = max(team[U, i] ^ (uniform(rng) < flip), floor) if i < n else team[U, 0]
                team[U, i] = flipped
            return guess

        per_word = 64 // bits
        tries = np.floor(exponential(rng) / np.log1p(attached * r / hop_tries))
        states, distance = 1.0, 0
        for i in range(n):
            span = min(team[HIGHEST, i], ceiling) - max(team[LOWEST, i], floor)
            states, distance = states * (span + 1), distance + 2 * span
        # 53 ln 2 is below 37, and the root of N that the bound loses is below exp(L / 4).
        if 2 * tries > (37 + distance / 4) * states * distance * hop_tries:
            draw_uniformly(team, n, d, floor, ceiling, rng)
            return guess

        # Words are numbered back from the cleavage. The depth must not depend on them.
        stream, depth = next_word(rng), int(guess)
        while depth * per_word < tries:
            for i in range(width):
                team[TOP, i] = min(team[HIGHEST, i], ceiling)
                team[BOTTOM, i] = max(team[LOWEST, i], floor)
            for number in range(depth - 1, -1, -1):
                play_bounds(team, steps, d, bits, (word_at(stream, number),), per_word)
            apart = 0
            for i in range(width):
                apart |= team[TOP, i] ^ team[BOTTOM, i]
            if not apart:
                for i in range(width):
                    team[U, i] = team[TOP, i]
                return max(guess * 0.98, 1.0)
            guess, depth = guess * 1.05, 2 * depth

        words, count = divmod(int(tries), per_word)
        for number in range(words, -1, -1):
            play_team(team, steps, d, bits, (word_at(stream, number),), count)
            count = per_word
        return guess

    return skip
