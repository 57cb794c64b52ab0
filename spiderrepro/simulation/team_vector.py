"""One team in one vector, a spider to an entry, so that a try to hop takes a few cycles.

A team is an int16 array [row, spider]. Entries past the n-th mirror spider 0, which leaves the
team's extremes as they are.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from spiderrepro.simulation.kernel import slots
from spiderrepro.simulation.vectors import Slot, Vector, broadcast, joined, unwrapped
from spiderrepro.team import leash_ceiling, leash_floor

ROWS = 10
U, FRONT, IN_PERIOD, HAS_CLEAVED, LOWEST, HIGHEST, LANDS_AT, LEAVES_AT, TOP, BOTTOM = range(ROWS)
"""Hops keep a spider between LOWEST and HIGHEST. TOP and BOTTOM are copies of U to couple."""

UNBOUNDED = 2**15 - 1


class Model(NamedTuple):
    """A team's parameters, and the table that turns `bits` random bits into a try."""

    n: int
    d: int
    r: float
    bits: int
    steps: NDArray[np.int16]
    """[choice, spider]: the change of u that a try asks for. A few choices ask for none."""
    hop_tries: float
    """Rate of tries to hop that gives each direction of each spider the rate 1/2."""


def model_of(n: int, d: int, r: float) -> Model:
    # Two more bits waste few choices where 2n is no power of two.
    bits = slots(n).bit_length() + 2 * (slots(n) != n)
    copies = 2**bits // (2 * n)
    steps = np.zeros((2**bits, max(slots(n), 4)), np.int16)
    choice = np.arange(2 * n * copies)
    steps[choice, choice // 2 % n] = 2 * (choice % 2) - 1
    steps[:, n:] = steps[:, :1]
    return Model(n, d, r, bits, steps, 2**bits / (2 * copies))


def word_player(
    width: int, teams: int, rows: tuple[int, ...], stops_at_events: bool
) -> Callable[..., int]:
    """A compiled function that applies `count` tries to `rows` of several teams in lockstep.

    Each team takes its tries from its own random word. The function returns how many it used,
    which with `stops_at_events` is no more than it takes any spider to land or leave.
    """
    copies = [(team, row) for team in range(teams) for row in rows]

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: list) -> ir.Value:
        data, steps, d, bits, words, count = unwrapped(context, builder, signature, values)
        whole = count.type

        def slot(team: int, row: int) -> Slot:
            return Slot.row(builder, data, team * ROWS + row, width)

        lowest, highest, lands, leaves = (
            joined([slot(team, bound).get() for team, _ in copies])
            for bound in (LOWEST, HIGHEST, LANDS_AT, LEAVES_AT)
        )
        leash = broadcast(builder, builder.trunc(d, ir.IntType(16)), width * len(copies))
        state = Slot.variable(joined([slot(*copy).get() for copy in copies]))
        mask = builder.sub(builder.shl(whole(1), bits), whole(1))
        used = cgutils.alloca_once_value(builder, count)

        with cgutils.for_range(builder, count) as loop:
            step = []
            for team, _ in copies:
                word = builder.extract_value(words, team)
                choice = builder.and_(builder.lshr(word, builder.mul(loop.index, bits)), mask)
                step.append(Slot.row(builder, steps, choice, width).get())
            u = state.get()
            moved = (u + joined(step)).maximum(lowest).minimum(highest)
            moved = moved.maximum(leash_floor(u.across(Vector.maximum, width), leash))
            moved = moved.minimum(leash_ceiling(u.across(Vector.minimum, width), leash))
            state.set(moved)
            if stops_at_events:
                event = moved.equals(lands) | moved.equals(leaves)
                with builder.if_then(event.is_nonzero(), likely=False):
                    builder.store(builder.add(loop.index, whole(1)), used)
                    loop.do_break()

        for k, copy in enumerate(copies):
            slot(*copy).set(state.get().entries(range(k * width, (k + 1) * width)))
        return builder.load(used)

    @intrinsic
    def play(
        typing: Any, data: Any, steps: Any, d: Any, bits: Any, words: Any, count: Any
    ) -> tuple:
        whole = types.int64
        return whole(data, steps, whole, whole, words, whole), emit

    return play
