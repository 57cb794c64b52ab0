"""Skips the flickering of legs between two cleavages, exactly and at any r.

Flicker is the hopping to and fro of the legs on product while a team waits for a cleavage.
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

For a replay the team is one vector, a spider to an entry, so that a try takes a few cycles. Entries
past the n-th mirror spider 0, which leaves the team's extremes as they are.

J. G. Propp and D. B. Wilson, "Exact sampling with coupled Markov chains and applications to
statistical mechanics", Random Struct. Algorithms 9, 223-252 (1996).
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numpy.typing import NDArray

from spiderrepro import team as rules
from spiderrepro.simulation.compiling import jitable, kernel
from spiderrepro.simulation.fast.lanes import slots
from spiderrepro.simulation.fast.vectors import Slot, Vector, broadcast, emitted, joined
from spiderrepro.simulation.scalar_random import exponential, next_word, uniform, word_at

ROWS = 3
U, FRONT, STATUS = range(ROWS)
IN_PERIOD_BIT = 1
"""The bit of a status that says that the spider is in its boundary period."""
CLEAVED_BIT = 2
"""The bit of a status that says that the spider has cleaved in the team's current period."""

UNBOUNDED = 2**15 - 1

SCRATCH_ROWS = 4
LOWEST, HIGHEST, TOP, BOTTOM = range(SCRATCH_ROWS)
"""Hops keep a spider between LOWEST and HIGHEST. TOP and BOTTOM are two copies of u to couple."""


class Model(NamedTuple):
    """A team's parameters, and the table that turns `bits` random bits into a try."""

    n: int
    d: int
    r: float
    bits: int
    steps: NDArray[np.int16]
    """[choice, spider]: the change of u that a try asks for. A few choices ask for none."""
    hop_tries: float
    """The rate of tries to hop that gives each direction of each spider the rate 1/2."""


def model_of(n: int, d: int, r: float) -> Model:
    """Make the `Model` of a team."""
    # `hop_tries` and the closed form in `flip_left_legs` are those of the hop rate 1/2.
    rules.require_papers_move_probability(
        "the skipping of flicker", "spiderrepro/simulation/fast/flicker.py"
    )
    # Two more bits waste few choices where 2n is no power of two.
    bits = slots(n).bit_length() + 2 * (slots(n) != n)
    copies = 2**bits // (2 * n)
    # Teams of up to eight spiders share one compiled kernel.
    steps = np.zeros((2**bits, max(slots(n), 8)), np.int16)
    choice = np.arange(2 * n * copies)
    steps[choice, choice // 2 % n] = 2 * (choice % 2) - 1
    steps[:, n:] = steps[:, :1]
    return Model(n, d, r, bits, steps, 2**bits / (2 * copies))


def _emit_tries(builder: ir.IRBuilder, width: int, rows: tuple, *arguments: ir.Value) -> None:
    """Emit the code that applies `count` tries from one random word to each of `rows`."""
    data, steps, d, bits, word, count = arguments
    slots = [Slot.row(builder, data, row, width) for row in rows]
    lowest, highest = (
        joined([Slot.row(builder, data, bound, width).get()] * len(rows))
        for bound in (LOWEST, HIGHEST)
    )
    leash = broadcast(builder, builder.trunc(d, ir.IntType(16)), width * len(rows))
    state = Slot.variable(joined([slot.get() for slot in slots]))
    mask = builder.sub(builder.shl(count.type(1), bits), count.type(1))

    with cgutils.for_range(builder, count) as loop:
        choice = builder.and_(builder.lshr(word, builder.mul(loop.index, bits)), mask)
        u = state.get()
        step = Slot.row(builder, steps, choice, width).get()
        moved = (u + joined([step] * len(rows))).maximum(lowest).minimum(highest)
        moved = moved.maximum(rules.leash_floor(u.across(Vector.maximum, width), leash))
        state.set(moved.minimum(rules.leash_ceiling(u.across(Vector.minimum, width), leash)))

    for k, slot in enumerate(slots):
        slot.set(state.get().entries(range(k * width, (k + 1) * width)))


@jitable
def _bounds(team: NDArray, d: int) -> tuple[int, int, int]:
    """The hindmost front, and the floor and ceiling of u while the attached spiders stay so."""
    origin = UNBOUNDED
    foremost = -UNBOUNDED // 4
    for i in range(len(team)):
        front = team[i, FRONT]
        origin = min(origin, front)
        foremost = max(foremost, front if rules.on_substrate(team[i, U], front) else foremost)
    return (
        origin,
        rules.leash_floor(rules.landing_u(foremost), d),
        rules.leash_ceiling(rules.landing_u(origin) + 1, d),
    )


@jitable
def attached_if_settled(team: NDArray, d: int) -> int:
    """The number of attached spiders if the team[spider, row] has settled, and 0 if not."""
    origin, floor, _ = _bounds(team, d)
    attached = 0
    may_change = False
    for i in range(len(team)):
        front = team[i, FRONT]
        free = not rules.on_substrate(team[i, U], front)
        may_leave = (team[i, STATUS] & IN_PERIOD_BIT != 0) & (rules.leaving_u(front) >= floor)
        may_change |= free & (may_leave | rules.can_reach_substrate(front, origin, d))
        attached += not free
    return 0 if may_change else attached


@jitable
def flip_left_legs(team: NDArray, d: int, r: float, rng: NDArray) -> None:
    """Move a team whose spiders are all attached to the instant before its next cleavage."""
    floor = _bounds(team, d)[1]
    rate = len(team) * r
    chance = uniform(rng)
    # The wait is -log(chance) / rate. Once it is past 40, the legs have forgotten their sites.
    flip = 0.5 if chance < 1 - 40 * rate else -0.5 * np.expm1(np.log(chance) / rate)
    for i in range(len(team)):
        team[i, U] = max(team[i, U] ^ (uniform(rng) < flip), floor)


@jitable
def _draw_uniformly(team: NDArray, box: NDArray, d: int, rng: NDArray) -> None:
    """Draw the team's u uniformly from the box, and reject draws that violate the leash."""
    while True:
        hindmost = UNBOUNDED
        foremost = -UNBOUNDED
        for i in range(len(team)):
            u = box[LOWEST, i] + int((box[HIGHEST, i] - box[LOWEST, i] + 1) * uniform(rng))
            team[i, U] = u
            hindmost = min(hindmost, u)
            foremost = max(foremost, u)
        if foremost <= rules.leash_ceiling(hindmost, d):
            break


def compile_skip(width: int) -> Callable[..., float]:
    """Compile the function that skips flicker, for teams stored in vectors of `width` entries."""
    play_top = emitted(types.none, _emit_tries, width, (TOP,))
    play_both = emitted(types.none, _emit_tries, width, (TOP, BOTTOM))

    # Only `follow` in periods.py calls this. Equal options let the two share compiled helpers.
    @kernel(_nrt=False, no_cpython_wrapper=True)
    def skip(
        team: NDArray, box: NDArray, model: Model, attached: int, rng: NDArray, guess: float
    ) -> float:
        """Move any settled team to the instant before its next cleavage. `box` is scratch space.

        `guess` is how many words of tries to replay first. A better one is returned.
        """
        n, d, r, bits, steps, hop_tries = model
        _, floor, ceiling = _bounds(team, d)
        # These bound the N and the L of the module's docstring.
        states = 1.0
        distance = 0
        for i in range(n):
            landing = rules.landing_u(team[i, FRONT])
            lowest = max(landing, floor) if team[i, U] >= landing else floor
            box[LOWEST, i] = lowest
            box[HIGHEST, i] = min(landing + 1, ceiling)
            span = box[HIGHEST, i] - lowest
            states *= span + 1
            distance += 2 * span

        # The number of tries to hop before the cleavage is geometric.
        tries = np.floor(exponential(rng) / np.log1p(attached * r / hop_tries))
        # 53 ln 2 is below 37, and the root of N that the bound loses is below exp(L / 4).
        if 2 * tries > (37 + distance / 4) * states * distance * hop_tries:
            _draw_uniformly(team, box, d, rng)
            return guess

        for i in range(n, width):
            box[LOWEST, i], box[HIGHEST, i] = box[LOWEST, 0], box[HIGHEST, 0]
        # Words are numbered back from the cleavage. The depth must not depend on them.
        stream = next_word(rng)
        depth = int(guess)
        per_word = 64 // bits
        apart = True
        while apart and depth * per_word < tries:
            for i in range(width):
                box[TOP, i], box[BOTTOM, i] = box[HIGHEST, i], box[LOWEST, i]
            for number in range(depth - 1, -1, -1):
                play_both(box, steps, d, bits, word_at(stream, number), per_word)
            apart = False
            for i in range(width):
                apart |= box[TOP, i] != box[BOTTOM, i]
            # Adapt the guess for the next call. If the copies are still apart, go further back.
            guess = guess * 1.05 if apart else max(guess * 0.98, 1.0)
            depth *= 2

        if apart:
            # The copies never met, so replay all the tries from the true state.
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
