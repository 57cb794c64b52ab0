"""Skips the flickering of legs between two cleavages, exactly and at any r.

A team has settled when nothing but a cleavage can change who is attached or in a boundary period.
All that matters then is where its legs are at the next cleavage.

* If every spider is attached, the left legs are independent two-state chains, solved in closed
  form.
* Otherwise the hops keep the order of states, so coupling from the past (Propp and Wilson)
  applies. The number of tries before the cleavage is drawn first. If the last few of them take
  the highest and the lowest state to the same place, they take the true state there as well. If
  they do not, more are replayed, up to all of them from the true state.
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
