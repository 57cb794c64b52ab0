"""Integer vectors for Numba intrinsics: Python operators that emit LLVM vector instructions.

Numba widens integer arithmetic to 64 bits and vectorises at its own discretion. Explicit vectors
fix the width, and LLVM maps them to whatever the processor has, with identical results.
Random bits come 256 at a time, from four SFC64 generators in lockstep.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np
from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from spiderrepro.simulation.compiling import kernel


def compiled(**options: Any) -> Callable[[Any], Any]:
    """Return the decorator that compiles a kernel which calls `emitted` functions."""
    if config.DISABLE_JIT:  # type: ignore[attr-defined]
        raise RuntimeError(
            "the vector kernels run only as compiled code; unset NUMBA_DISABLE_JIT, or step "
            "through the leg kernel with trajectory"
        )
    return kernel(**options)


def emitted(returns: types.Type, emit: Callable[..., Any], *constants: Any) -> Callable[..., Any]:
    """Make a function for compiled code, whose body `emit(builder, *constants, *arguments)` writes.

    An array among the arguments reaches `emit` as the pointer to its data.
    """

    def generate(context: Any, builder: ir.IRBuilder, signature: Any, values: list) -> ir.Value:
        arguments = cgutils.unpack_tuple(builder, values[0])
        for place, kind in enumerate(signature.args[0]):
            if isinstance(kind, types.Array):
                arguments[place] = context.make_array(kind)(context, builder, arguments[place]).data
        return emit(builder, *constants, *arguments) or context.get_dummy_value()

    return intrinsic(lambda _, *kinds: (returns(types.StarArgTuple.from_types(kinds)), generate))


def _operation(emit: Callable[[ir.IRBuilder, Any, Any], Any]) -> Callable[..., "Vector"]:
    def method(self: "Vector", other: "Vector | int") -> "Vector":
        return Vector(self.builder, emit(self.builder, self.value, self.like(other).value))

    return method


def _comparison(symbol: str) -> Callable[..., "Vector"]:
    return _operation(lambda builder, a, b: builder.icmp_signed(symbol, a, b))


class Vector:
    """A vector of signed integers, or of booleans, in the function under construction."""

    def __init__(self, builder: ir.IRBuilder, value: ir.Value) -> None:
        self.builder = builder
        self.value = value

    __add__ = __radd__ = _operation(ir.IRBuilder.add)
    __sub__ = _operation(ir.IRBuilder.sub)
    __rsub__ = _operation(lambda builder, a, b: builder.sub(b, a))
    __mul__ = __rmul__ = _operation(ir.IRBuilder.mul)
    __and__ = _operation(ir.IRBuilder.and_)
    __or__ = _operation(ir.IRBuilder.or_)
    __xor__ = _operation(ir.IRBuilder.xor)
    __lshift__ = _operation(ir.IRBuilder.shl)
    shift_right = _operation(ir.IRBuilder.lshr)
    __lt__ = _comparison("<")
    __gt__ = _comparison(">")
    __ge__ = _comparison(">=")
    equals = _comparison("==")

    def __invert__(self) -> "Vector":
        return Vector(self.builder, self.builder.not_(self.value))

    def like(self, other: "Vector | int") -> "Vector":
        """Return `other` as a vector of this type. An int is repeated in every entry."""
        if isinstance(other, Vector):
            return other
        return Vector(self.builder, self.value.type([other] * self.value.type.count))

    def choose(self, if_true: "Vector", if_false: "Vector | int") -> "Vector":
        """Take `if_true` where this vector of booleans is true, and `if_false` elsewhere."""
        chosen = self.builder.select(self.value, if_true.value, if_true.like(if_false).value)
        return Vector(self.builder, chosen)

    def minimum(self, other: "Vector | int") -> "Vector":
        return (self < other).choose(self, other)

    def maximum(self, other: "Vector | int") -> "Vector":
        return (self > other).choose(self, other)

    def resized(self, bits: int) -> "Vector":
        """The same numbers in integers of another width."""
        kind = ir.VectorType(ir.IntType(bits), self.value.type.count)
        resize = self.builder.sext if bits > self.value.type.element.width else self.builder.trunc
        return Vector(self.builder, resize(self.value, kind))

    def reinterpreted(self, bits: int) -> "Vector":
        """The same bits, cut into integers of another width."""
        kind = ir.VectorType(ir.IntType(bits), self._size() // bits)
        return Vector(self.builder, self.builder.bitcast(self.value, kind))

    def entries(self, numbers: Iterable[int], second: "Vector | None" = None) -> "Vector":
        """Pick the entries with these numbers. Numbers past the end continue into `second`."""
        wanted = list(numbers)
        mask = ir.VectorType(ir.IntType(32), len(wanted))(wanted)
        shuffled = self.builder.shuffle_vector(self.value, (second or self).value, mask)
        return Vector(self.builder, shuffled)

    def across(self, combine: Callable[["Vector", "Vector"], "Vector"], group: int) -> "Vector":
        """Combine each entry with all others of its group, whose size is a power of two."""
        result = self
        for level in range(group.bit_length() - 1):
            partners = (i ^ 1 << level for i in range(self.value.type.count))
            result = combine(result, result.entries(partners))
        return result

    def as_integer(self) -> ir.Value:
        """All bits of the vector as one integer."""
        return self.builder.bitcast(self.value, ir.IntType(self._size()))

    def is_nonzero(self) -> ir.Value:
        return cgutils.is_not_null(self.builder, self.as_integer())

    def _size(self) -> int:
        return self.value.type.count * self.value.type.element.width


def joined(parts: list[Vector]) -> Vector:
    """Concatenate vectors of equal length, whose number is a power of two."""
    if len(parts) == 1:
        return parts[0]
    first, second = joined(parts[: len(parts) // 2]), joined(parts[len(parts) // 2 :])
    return first.entries(range(2 * first.value.type.count), second)


def broadcast(builder: ir.IRBuilder, scalar: ir.Value, lanes: int) -> Vector:
    """A vector with `scalar` in each of its `lanes` entries."""
    empty = ir.VectorType(scalar.type, lanes)(None)
    first = builder.insert_element(empty, scalar, ir.IntType(32)(0))
    everywhere = ir.VectorType(ir.IntType(32), lanes)(None)
    return Vector(builder, builder.shuffle_vector(first, empty, everywhere))


class Slot:
    """Memory for one vector: a row of an array, or a variable that LLVM keeps in a register."""

    def __init__(self, builder: ir.IRBuilder, pointer: ir.Value) -> None:
        self._builder = builder
        self._pointer = pointer

    @classmethod
    def row(cls, builder: ir.IRBuilder, data: ir.Value, row: int | ir.Value, lanes: int) -> "Slot":
        rows = builder.bitcast(data, ir.VectorType(data.type.pointee, lanes).as_pointer())
        number = ir.IntType(32)(row) if isinstance(row, int) else row
        return cls(builder, builder.gep(rows, [number]))

    @classmethod
    def variable(cls, initial: Vector) -> "Slot":
        return cls(initial.builder, cgutils.alloca_once_value(initial.builder, initial.value))

    def get(self) -> Vector:
        return Vector(self._builder, self._builder.load(self._pointer, align=1))

    def set(self, vector: Vector) -> None:
        self._builder.store(vector.value, self._pointer, align=1)


STREAMS = 4
# Enough digits for the smallest double. A lane outlasts k digits with probability 2^-k.
_DIGITS = 1200
# After this many, all 256 lanes are usually decided, so the loop's branch predicts well.
_DIGITS_ALWAYS_READ = 11


def seeded_state(rng: np.random.Generator) -> NDArray[np.uint64]:
    """Draw a starting state for `RandomLanes`, as an array [word, stream]."""
    state = rng.integers(2**64, size=(4, STREAMS), dtype=np.uint64)
    state[3] = 1
    return state


def binary_digits(probability: Fraction) -> NDArray[np.int64]:
    """The digits of a probability after the binary point, each repeated over a whole word."""
    scaled = int(probability * 2**_DIGITS)
    return -np.array([int(digit) for digit in f"{scaled:0{_DIGITS}b}"], np.int64)


@lru_cache(maxsize=16)
def digits_of_odds(odds: float) -> NDArray:
    """The `binary_digits` of the chance odds / (1 + odds). A try to cleave has the odds r."""
    return binary_digits(Fraction(odds) / (1 + Fraction(odds)))


class RandomLanes:
    """Emits the code of four SFC64 generators in lockstep, whose state stays in registers."""

    def __init__(self, builder: ir.IRBuilder, state: ir.Value) -> None:
        self._builder = builder
        self._stored = [Slot.row(builder, state, word, STREAMS) for word in range(4)]
        self._words = [Slot.variable(slot.get()) for slot in self._stored]

    def save(self) -> None:
        """Write the generators' state back to memory."""
        for stored, word in zip(self._stored, self._words, strict=True):
            stored.set(word.get())

    def bits(self) -> Vector:
        """Draw 256 fair random bits."""
        a, b, c, counter = (word.get() for word in self._words)
        output = a + b + counter
        rotated = (c << 24) | c.shift_right(40)
        updated = b ^ b.shift_right(11), c + (c << 3), rotated + output, counter + 1
        for word, value in zip(self._words, updated, strict=True):
            word.set(value)
        return output

    def biased_bits(self, digits: ir.Value) -> Vector:
        """Draw 256 independent bits, each set with exactly the probability that `digits` spells.

        This is Bernoulli sampling by binary expansion: every bit tosses a fair coin per digit, and
        takes the digit at its first head.
        """
        builder = self._builder
        index = ir.IntType(32)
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
