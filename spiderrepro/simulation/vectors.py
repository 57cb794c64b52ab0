"""Integer vectors for Numba intrinsics: Python operators that emit LLVM vector instructions.

Numba widens integer arithmetic to 64 bits and vectorises at its own discretion. Explicit vectors
fix the width, and LLVM maps them to whatever the processor has, with identical results.
"""

from collections.abc import Callable, Iterable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils


def _operation(emit: Callable[[ir.IRBuilder, Any, Any], Any]) -> Callable[..., "Vector"]:
    def method(self: "Vector", other: "Vector | int") -> "Vector":
        return Vector(self.builder, emit(self.builder, self.value, self.like(other).value))

    return method


def _comparison(symbol: str) -> Callable[..., "Vector"]:
    return _operation(lambda builder, a, b: builder.icmp_signed(symbol, a, b))


class Vector:
    """A vector of signed integers, or of booleans, in the function under construction."""

    def __init__(self, builder: ir.IRBuilder, value: ir.Value) -> None:
        self.builder, self.value = builder, value

    __add__ = __radd__ = _operation(ir.IRBuilder.add)
    __sub__ = _operation(ir.IRBuilder.sub)
    __rsub__ = _operation(lambda builder, a, b: builder.sub(b, a))
    __mul__ = __rmul__ = _operation(ir.IRBuilder.mul)
    __and__ = _operation(ir.IRBuilder.and_)
    __or__ = _operation(ir.IRBuilder.or_)
    __xor__ = _operation(ir.IRBuilder.xor)
    __lshift__ = _operation(ir.IRBuilder.shl)
    shift_right = _operation(ir.IRBuilder.lshr)
    __lt__, __gt__, __ge__ = _comparison("<"), _comparison(">"), _comparison(">=")
    equals = _comparison("==")

    def __invert__(self) -> "Vector":
        return Vector(self.builder, self.builder.not_(self.value))

    def like(self, other: "Vector | int") -> "Vector":
        """`other` as a vector of this type."""
        if isinstance(other, Vector):
            return other
        return Vector(self.builder, self.value.type([other] * self.value.type.count))

    def choose(self, if_true: "Vector", if_false: "Vector | int") -> "Vector":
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
        """The entries with these numbers, which run on into `second`."""
        wanted = list(numbers)
        mask = ir.VectorType(ir.IntType(32), len(wanted))(wanted)
        shuffled = self.builder.shuffle_vector(self.value, (second or self).value, mask)
        return Vector(self.builder, shuffled)

    def across(self, combine: Callable[["Vector", "Vector"], "Vector"], group: int) -> "Vector":
        """Each entry combined with all others of its group, whose size is a power of two."""
        result = self
        for level in range(group.bit_length() - 1):
            partners = (i ^ 1 << level for i in range(self.value.type.count))
            result = combine(result, result.entries(partners))
        return result

    def as_integer(self) -> ir.Value:
        return self.builder.bitcast(self.value, ir.IntType(self._size()))

    def is_nonzero(self) -> ir.Value:
        return cgutils.is_not_null(self.builder, self.as_integer())

    def _size(self) -> int:
        return self.value.type.count * self.value.type.element.width


def joined(parts: list[Vector]) -> Vector:
    """One vector from equal parts, whose number is a power of two."""
    if len(parts) == 1:
        return parts[0]
    first, second = joined(parts[: len(parts) // 2]), joined(parts[len(parts) // 2 :])
    return first.entries(range(2 * first.value.type.count), second)


def broadcast(builder: ir.IRBuilder, scalar: ir.Value, lanes: int) -> Vector:
    empty = ir.VectorType(scalar.type, lanes)(None)
    first = builder.insert_element(empty, scalar, ir.IntType(32)(0))
    everywhere = ir.VectorType(ir.IntType(32), lanes)(None)
    return Vector(builder, builder.shuffle_vector(first, empty, everywhere))


def unwrapped(context: Any, builder: ir.IRBuilder, signature: Any, values: list) -> list[ir.Value]:
    """An intrinsic's arguments, with each array replaced by the pointer to its data."""
    return [
        context.make_array(kind)(context, builder, value).data
        if isinstance(kind, types.Array)
        else value
        for kind, value in zip(signature.args, values, strict=True)
    ]


class Slot:
    """Memory for one vector: a row of an array, or a variable that LLVM keeps in a register."""

    def __init__(self, builder: ir.IRBuilder, pointer: ir.Value) -> None:
        self._builder, self._pointer = builder, pointer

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
