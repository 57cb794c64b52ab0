"""Random bits for the vector kernel, 256 at a time, from four SFC64 generators in lockstep."""

from fractions import Fraction
from functools import lru_cache

import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numpy.typing import NDArray

from spiderrepro.simulation.vectors import Slot, Vector, broadcast

STREAMS = 4
# Enough digits for the smallest double. A lane outlasts k digits with probability 2^-k.
_DIGITS = 1200
# After this many, all 256 lanes are usually decided, so the loop's branch predicts well.
_DIGITS_ALWAYS_READ = 11


def seeded_state(rng: np.random.Generator) -> NDArray[np.uint64]:
    """state[word, stream] for `RandomLanes`."""
    state = rng.integers(2**64, size=(4, STREAMS), dtype=np.uint64)
    state[3] = 1
    return state


def binary_digits(probability: Fraction) -> NDArray[np.int64]:
    """The digits after the binary point, each spread over a whole word."""
    scaled = int(probability * 2**_DIGITS)
    return -np.array([int(digit) for digit in f"{scaled:0{_DIGITS}b}"], np.int64)


@lru_cache(maxsize=16)
def cleavage_digits(r: float) -> NDArray:
    return binary_digits(Fraction(r) / (1 + Fraction(r)))


class RandomLanes:
    def __init__(self, builder: ir.IRBuilder, state: ir.Value) -> None:
        self._builder = builder
        self._stored = [Slot.row(builder, state, word, STREAMS) for word in range(4)]
        self._words = [Slot.variable(slot.get()) for slot in self._stored]

    def save(self) -> None:
        for stored, word in zip(self._stored, self._words, strict=True):
            stored.set(word.get())

    def bits(self) -> Vector:
        a, b, c, counter = (word.get() for word in self._words)
        output = a + b + counter
        rotated = (c << 24) | c.shift_right(40)
        updated = b ^ b.shift_right(11), c + (c << 3), rotated + output, counter + 1
        for word, value in zip(self._words, updated, strict=True):
            word.set(value)
        return output

    def biased_bits(self, digits: ir.Value) -> Vector:
        """256 independent bits, each set with the probability that `digits` spells, unrounded.

        Every bit tosses a fair coin per digit, and takes the digit at its first head.
        """
        builder, index = self._builder, ir.IntType(32)
        result = Slot.variable(self._words[0].get().like(0))
        undecided = Slot.variable(~result.get())

        def toss(place: ir.Value) -> None:
            digit = broadcast(builder, builder.load(builder.gep(digits, [place])), STREAMS)
            heads = undecided.get() & self.bits()
            result.set(result.get() | (heads & digit))
            undecided.set(undecided.get() ^ heads)

        for place in range(_DIGITS_ALWAYS_READ):
            toss(index(place))
        with cgutils.for_range(builder, index(_DIGITS), index(_DIGITS_ALWAYS_READ)) as loop:
            with builder.if_then(builder.not_(undecided.get().is_nonzero()), likely=True):
                loop.do_break()
            toss(loop.index)
        return result.get()
