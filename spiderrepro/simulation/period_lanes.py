"""The tries of the vector kernel, with a record of who is in a boundary period.

The teams are an int16 array [spider, row, lane]. They stay in memory and not in registers, so one
compiled loop serves every n and d.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import intrinsic

from spiderrepro.simulation.kernel import LANES, after_try
from spiderrepro.simulation.random_lanes import RandomLanes
from spiderrepro.simulation.vectors import Slot, Vector, broadcast, unwrapped
from spiderrepro.team import (
    can_reach_substrate,
    landing_u,
    leash_ceiling,
    leash_floor,
    leaving_u,
    on_substrate,
)

ROWS = 3
U, FRONT, STATUS = range(ROWS)
IN_PERIOD, HAS_CLEAVED = 1, 2
"""The bits of a status. The second tells of the team's current period."""

WALL_LEASHES = 3
TRIES = 32
UNBOUNDED = 2**15 - 1


def _everywhere(builder: ir.IRBuilder, number: ir.Value) -> Vector:
    return broadcast(builder, builder.trunc(number, ir.IntType(16)), LANES)


class _Spider(NamedTuple):
    u: Slot
    front: Slot
    status: Slot


class _Teams:
    """Emits the code for one block of tries."""

    def __init__(self, builder: ir.IRBuilder, data: ir.Value, n: ir.Value, d: ir.Value) -> None:
        self._builder, self._data, self._n, self._d = builder, data, n, _everywhere(builder, d)
        self.in_period, self.repeats = self._variable(0), self._variable(0)
        self.ended = Slot.variable(self._d < 0)
        with self._each_spider() as (_, spider):
            self.in_period.set(self.in_period.get() + (spider.status.get() & IN_PERIOD))

    def _variable(self, value: int) -> Slot:
        return Slot.variable(self._d.like(value))

    @contextmanager
    def _each_spider(self) -> Iterator[tuple[Vector, _Spider]]:
        builder, whole = self._builder, self._n.type
        with cgutils.for_range(builder, self._n) as loop:
            first = builder.mul(loop.index, whole(ROWS))
            rows = (builder.add(first, whole(row)) for row in range(ROWS))
            slots = (Slot.row(builder, self._data, row, LANES) for row in rows)
            yield _everywhere(builder, loop.index), _Spider(*slots)

    def try_once(self, picked: Vector, upward: Vector, cleaves: Vector) -> None:
        # A try that picks no spider finds one that is in no period and cannot land.
        own = _Spider(self._variable(0), self._variable(UNBOUNDED // 4), self._variable(0))
        hindmost, foremost, origin = map(self._variable, (UNBOUNDED, -UNBOUNDED, UNBOUNDED))
        with self._each_spider() as (number, spider):
            for mine, slot in zip(own, spider, strict=True):
                mine.set(picked.equals(number).choose(slot.get(), mine.get()))
            hindmost.set(hindmost.get().minimum(spider.u.get()))
            foremost.set(foremost.get().maximum(spider.u.get()))
            origin.set(origin.get().minimum(spider.front.get()))

        before = [slot.get() for slot in own]
        (u, front, status), live = before, ~self.ended.get()
        wall = landing_u(origin.get() - WALL_LEASHES * self._d)
        floor = leash_floor(foremost.get(), self._d).maximum(wall)
        leash = floor, leash_ceiling(hindmost.get(), self._d)
        u, cleaved = after_try(u, landing_u(front), upward, cleaves, leash)
        front = cleaved.choose(front + 1, front)
        is_repeat = live & cleaved & (status >= HAS_CLEAVED)
        self.repeats.set(is_repeat.choose(self.repeats.get() + 1, self.repeats.get()))

        was_in = status & IN_PERIOD
        stays_in = u.equals(leaving_u(front)).choose(u.like(0), was_in)
        is_in = on_substrate(u, front).choose(u.like(IN_PERIOD), stays_in)
        status = cleaved.choose(u.like(HAS_CLEAVED), status & HAS_CLEAVED) | is_in
        self.in_period.set(self.in_period.get() + is_in - was_in)
        self.ended.set(self.ended.get() | ((is_in < was_in) & self.in_period.get().equals(0)))
        with self._each_spider() as (number, spider):
            # A sum, since LLVM turns `choose` into a masked store, which is slow to read back.
            chosen = (picked.equals(number) & live).resized(16)
            for new, old, slot in zip((u, front, status), before, spider, strict=True):
                slot.set(slot.get() + (chosen & (new - old)))

    def take_stock(self) -> tuple[Vector, Vector]:
        """Counts sites from the hindmost front. Says where any spider is free, and free to land."""
        origin = self._variable(UNBOUNDED)
        with self._each_spider() as (_, spider):
            origin.set(origin.get().minimum(spider.front.get()))
        any_free, any_may_land = Slot.variable(self._d < 0), Slot.variable(self._d < 0)
        with self._each_spider() as (_, spider):
            u, front = spider.u.get() - 2 * origin.get(), spider.front.get() - origin.get()
            spider.u.set(u)
            spider.front.set(front)
            spider.status.set(self.ended.get().choose(u.like(0), spider.status.get()))
            free = ~on_substrate(u, front)
            any_free.set(any_free.get() | free)
            may_land = free & can_reach_substrate(front, u.like(0), self._d)
            any_may_land.set(any_may_land.get() | may_land)
        return any_free.get(), any_may_land.get()


def _emit(context: Any, builder: ir.IRBuilder, signature: Any, values: list) -> ir.Value:
    data, n, d, slots, state, digits, repeats = unwrapped(context, builder, signature, values)
    teams, random = _Teams(builder, data, n, d), RandomLanes(builder, state)
    last_slot = _everywhere(builder, slots) - 1
    with cgutils.for_range(builder, n.type(TRIES // 8)):
        cleaving = Slot.variable(random.biased_bits(digits).reinterpreted(8))
        with cgutils.for_range(builder, n.type(8)):
            choice = random.bits().reinterpreted(8).resized(16)
            teams.try_once(choice.shift_right(1) & last_slot, choice & 1, cleaving.get() < 0)
            cleaving.set(cleaving.get() + cleaving.get())
    random.save()
    total = Slot.row(builder, repeats, 0, LANES)
    total.set(total.get() + teams.repeats.get().resized(64))
    any_free, any_may_land = teams.take_stock()
    flags = teams.ended.get(), ~any_free, ~any_may_land
    masks = [builder.zext(flag.as_integer(), n.type) for flag in flags]
    return context.make_tuple(builder, signature.return_type, masks)


def _play_block(
    typing: Any, teams: Any, n: Any, d: Any, slots: Any, state: Any, digits: Any, repeats: Any
) -> tuple:
    """For compiled code: makes TRIES tries, and adds each lane's repeat cleavages to `repeats`.

    A lane rests from the end of its period on. Returns three sets of lanes, with a bit for each:
    where a period has ended, where all spiders are attached, and where no spider can land.
    """
    whole = types.int64
    return types.UniTuple(whole, 3)(teams, whole, whole, whole, state, digits, repeats), _emit


play_block: Any = intrinsic(_play_block)
first_lane: Any = trailing_zeros
