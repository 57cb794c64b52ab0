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
    """Rate of tries to hop that gives each direction of each spider the rate 1/2."""


def model_of(n: int, d: int, r: float) -> Model:
    # Two more bits waste few choices where 2n is no power of two.
    bits = slots(n).bit_length() + 2 * (slots(n) != n)
    copies = 2**bits // (2 * n)
    # Teams of up to eight spiders share one compiled kernel.
    steps = np.zeros((2**bits, max(slots(n), 8)), np.int16)
    choice = np.arange(2 * n * copies)
    steps[choice, choice // 2 % n] = 2 * (choice % 2) - 1
    steps[:, n:] = steps[:, :1]
    return Model(n, d, r, bits, steps, 2**bits / (2 * copies))


def word_player(width: int, rows: tuple[int, ...]) -> Callable[..., None]:
    """A compiled function that applies `count` tries from one random word to each of `rows`."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: list) -> ir.Value:
        data, steps, d, bits, word, count = unwrapped(context, builder, signature, values)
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
            u, step = state.get(), Slot.row(builder, steps, choice, width).get()
            moved = (u + joined([step] * len(rows))).maximum(lowest).minimum(highest)
            moved = moved.maximum(leash_floor(u.across(Vector.maximum, width), leash))
            state.set(moved.minimum(leash_ceiling(u.across(Vector.minimum, width), leash)))

        for k, slot in enumerate(slots):
            slot.set(state.get().entries(range(k * width, (k + 1) * width)))
        return context.get_dummy_value()

    @intrinsic
    def play(typing: Any, data: Any, steps: Any, d: Any, bits: Any, word: Any, count: Any) -> tuple:
        whole = types.int64
        return types.none(data, steps, whole, whole, word, whole), emit

    return play
