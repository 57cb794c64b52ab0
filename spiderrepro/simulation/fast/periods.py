"""Follows teams through boundary period after boundary period, counting steps.

Only the order of events matters, so there is no clock: tries to hop and to cleave come in the
ratio 1 : r. A reflecting wall 3d sites behind the hindmost front keeps diffusive periods finite.
Its effect on <S> falls exponentially with that distance, and is far below any error bar.

The runs hop in lockstep. One that has settled is taken aside, and moved to its next cleavage.
The tries are those of lanes.py. The teams are an int16 array [spider, row, lane], in memory and not
in registers, so one compiled loop serves every n and d.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from spiderrepro import team as rules
from spiderrepro.runtime.built_once import built_once
from spiderrepro.runtime.threads import stop_if_cancelled
from spiderrepro.simulation.compiling import jitable
from spiderrepro.simulation.fast import flicker, vectors
from spiderrepro.simulation.fast.flicker import FRONT, IN_PERIOD_BIT, ROWS, STATUS, UNBOUNDED, U
from spiderrepro.simulation.fast.lanes import LANES, after_try, slots
from spiderrepro.simulation.fast.vectors import RandomLanes, Slot, Vector
from spiderrepro.simulation.scalar_random import uniform
from spiderrepro.team import START_FRONT, START_U

WALL_LEASHES = 3
TRIES = 32
_TRIES_PER_CALL = 10**6


def _everywhere(builder: ir.IRBuilder, number: ir.Value) -> Vector:
    """A vector with `number` in every lane, as a 16-bit integer."""
    return vectors.broadcast(builder, builder.trunc(number, ir.IntType(16)), LANES)


class _Spider(NamedTuple):
    """The three rows that describe one spider in all lanes."""

    u: Slot
    front: Slot
    status: Slot


class _Teams:
    """Emits the code for one block of tries."""

    def __init__(self, builder: ir.IRBuilder, data: ir.Value, n: ir.Value, d: ir.Value) -> None:
        self._builder = builder
        self._data = data
        self._n = n
        self._d = _everywhere(builder, d)
        self.in_period = self._variable(0)
        self.repeats = self._variable(0)
        self.ended = Slot.variable(self._d < 0)
        with self._each_spider() as (_, spider):
            self.in_period.set(self.in_period.get() + (spider.status.get() & IN_PERIOD_BIT))

    def _variable(self, value: int) -> Slot:
        return Slot.variable(self._d.like(value))

    @contextmanager
    def _each_spider(self) -> Iterator[tuple[Vector, _Spider]]:
        """Emit a loop over the spiders, whose body gets each one's number and rows."""
        builder = self._builder
        whole = self._n.type
        with cgutils.for_range(builder, self._n) as loop:
            first = builder.mul(loop.index, whole(ROWS))
            rows = (builder.add(first, whole(row)) for row in range(ROWS))
            slots = (Slot.row(builder, self._data, row, LANES) for row in rows)
            yield _everywhere(builder, loop.index), _Spider(*slots)

    def try_once(self, picked: Vector, upward: Vector, cleaves: Vector) -> None:
        """Apply one try in every lane whose period has not ended, and count repeat cleavages."""
        # A try that picks no spider finds one that is in no period and cannot land.
        own = _Spider(self._variable(0), self._variable(UNBOUNDED // 4), self._variable(0))
        hindmost = self._variable(UNBOUNDED)
        foremost = self._variable(-UNBOUNDED)
        origin = self._variable(UNBOUNDED)
        with self._each_spider() as (number, spider):
            for mine, slot in zip(own, spider, strict=True):
                mine.set(picked.equals(number).choose(slot.get(), mine.get()))
            hindmost.set(hindmost.get().minimum(spider.u.get()))
            foremost.set(foremost.get().maximum(spider.u.get()))
            origin.set(origin.get().minimum(spider.front.get()))

        # Move the picked spider, within the leash and the wall.
        before = [slot.get() for slot in own]
        u, front, status = before
        live = ~self.ended.get()
        wall = rules.landing_u(origin.get() - WALL_LEASHES * self._d)
        floor = rules.leash_floor(foremost.get(), self._d).maximum(wall)
        leash = floor, rules.leash_ceiling(hindmost.get(), self._d)
        u, cleaved = after_try(u, rules.landing_u(front), upward, cleaves, leash)
        front = cleaved.choose(front + 1, front)
        is_repeat = live & cleaved & (status >= flicker.CLEAVED_BIT)
        self.repeats.set(is_repeat.choose(self.repeats.get() + 1, self.repeats.get()))

        # Update its status. The team's period ends when the last spider leaves its own.
        was_in = status & IN_PERIOD_BIT
        stays_in = u.equals(rules.leaving_u(front)).choose(u.like(0), was_in)
        is_in = rules.on_substrate(u, front).choose(u.like(IN_PERIOD_BIT), stays_in)
        status = cleaved.choose(u.like(flicker.CLEAVED_BIT), status & flicker.CLEAVED_BIT) | is_in
        self.in_period.set(self.in_period.get() + is_in - was_in)
        self.ended.set(self.ended.get() | ((is_in < was_in) & self.in_period.get().equals(0)))
        with self._each_spider() as (number, spider):
            # A sum, since LLVM turns `choose` into a masked store, which is slow to read back.
            chosen = (picked.equals(number) & live).resized(16)
            for new, old, slot in zip((u, front, status), before, spider, strict=True):
                slot.set(slot.get() + (chosen & (new - old)))

    def take_stock(self) -> tuple[Vector, Vector]:
        """Count sites from the hindmost front again, and clear the statuses of ended periods.

        Returns the lanes in which any spider is free, and those in which a free spider can land.
        """
        origin = self._variable(UNBOUNDED)
        with self._each_spider() as (_, spider):
            origin.set(origin.get().minimum(spider.front.get()))
        any_free = Slot.variable(self._d < 0)
        any_may_land = Slot.variable(self._d < 0)
        with self._each_spider() as (_, spider):
            u = spider.u.get() - 2 * origin.get()
            front = spider.front.get() - origin.get()
            spider.u.set(u)
            spider.front.set(front)
            spider.status.set(self.ended.get().choose(u.like(0), spider.status.get()))
            free = ~rules.on_substrate(u, front)
            any_free.set(any_free.get() | free)
            may_land = free & rules.can_reach_substrate(front, u.like(0), self._d)
            any_may_land.set(any_may_land.get() | may_land)
        return any_free.get(), any_may_land.get()


def _emit_block(builder: ir.IRBuilder, *arguments: ir.Value) -> ir.Value:
    """Emit the code that makes TRIES tries, and adds each lane's repeat cleavages to `repeats`.

    A lane rests from the end of its period on. Returns three sets of lanes, with a bit for each:
    where a period has ended, where all spiders are attached, and where no spider can land.
    """
    data, n, d, slots, state, digits, repeats = arguments
    teams = _Teams(builder, data, n, d)
    random = RandomLanes(builder, state)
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
    return cgutils.pack_array(builder, [builder.zext(flag.as_integer(), n.type) for flag in flags])


_play_block = vectors.emitted(types.UniTuple(types.int64, 3), _emit_block)
_first_lane: Any = trailing_zeros


class Skip(IntEnum):
    """Which teams are moved straight to their next cleavage. It changes no distribution."""

    NONE, ALL_ATTACHED, ALL_SETTLED = range(3)


def fastest_skip(d: int, r: float) -> Skip:
    """Choose the way of skipping that is fastest for this leash and rate.

    The thresholds are where measured costs cross. Free legs equilibrate in a time of order d^2.
    """
    if r * d * d < 0.025:
        return Skip.ALL_SETTLED
    return Skip.ALL_ATTACHED if r < 0.008 else Skip.NONE


def _aligned(array: NDArray) -> NDArray:
    """Copy an array to cache lines of its own, which avoids false sharing between threads."""
    room = np.empty(array.nbytes + 256, np.uint8)
    start = -room.ctypes.data % 128
    copy = room[start : start + array.nbytes].view(array.dtype).reshape(array.shape)
    copy[...] = array
    return copy


def repeat_cleavages(
    n: int, d: int, r: float, runs: int, periods: int, rng: np.random.Generator, skip: Skip
) -> NDArray:
    """Simulate the first `periods` boundary periods of at most LANES runs.

    Returns the repeat cleavages [run, period], which are n times the steps.
    """
    # One fair bit decides whether a leg moves, both in a try and in `_cleave_any`.
    rules.require_papers_move_probability(
        "the simulation of boundary periods", "spiderrepro/simulation/fast/periods.py"
    )
    model = flicker.model_of(n, d, r)
    width = model.steps.shape[1]
    follow = _kernel(width)
    teams = _aligned(np.empty((n, ROWS, LANES), np.int16))
    teams[:, U] = START_U
    teams[:, FRONT] = START_FRONT
    teams[:, STATUS] = IN_PERIOD_BIT
    scratch = _aligned(np.zeros((flicker.SCRATCH_ROWS, width), np.int16))
    stream = _aligned(rng.bit_generator.random_raw(1))
    state = _aligned(vectors.seeded_state(rng))
    repeats = _aligned(np.zeros(LANES, np.int64))
    period = _aligned(np.zeros(LANES, np.int64))
    counts = np.empty((runs, periods), np.int64)
    guess = float(d * d)
    lanes = teams, scratch, slots(n), state, vectors.digits_of_odds(r), stream
    while period[:runs].min() < periods:
        stop_if_cancelled()
        guess = follow(lanes, model, int(skip), (repeats, period, counts), guess)
    return counts


@jitable
def _cleave_any(team: NDArray, d: int, attached: int, stream: NDArray) -> bool:
    """Let a random attached spider cleave. Return whether it has cleaved before in this period."""
    # The lowest bit of the pick says whether the leg tries to move, and the rest picks the spider.
    pick = int(2 * attached * uniform(stream))
    spider = 0
    seen = 0
    hindmost = foremost = team[0, U]
    for i in range(len(team)):
        seen += rules.on_substrate(team[i, U], team[i, FRONT])
        spider += seen <= pick // 2
        hindmost = min(hindmost, team[i, U])
        foremost = max(foremost, team[i, U])
    step = rules.right_leg_step(team[spider, U])
    allowed = rules.leash_allows(team[spider, U] + step, hindmost, foremost, d)
    team[spider, U] += step * (allowed & (pick % 2 == 1))
    team[spider, FRONT] += 1
    is_repeat = team[spider, STATUS] >= flicker.CLEAVED_BIT
    team[spider, STATUS] |= flicker.CLEAVED_BIT
    return is_repeat


@built_once()
def _kernel(width: int) -> Callable[..., float]:
    """Compile the loop for teams whose flicker is replayed in vectors of `width` entries."""
    skip_flicker = flicker.compile_skip(width)

    # Without reference counts (Numba's runtime, NRT), handing out views of the teams is free.
    @vectors.compiled(_nrt=False)
    def follow(lanes: tuple, model: flicker.Model, skip: int, tally: tuple, guess: float) -> float:
        """Play on for a while, and return the new `guess` for the depth of a replay.

        `repeats` counts the repeat cleavages within the period that each run is in.
        """
        teams, scratch, slots, state, digits, stream = lanes
        repeats, period, counts = tally
        n = model.n
        d = model.d
        runs, periods = counts.shape
        work = 0
        # A set of runs is an integer with one bit for each run.
        unfinished = 0
        for run in range(runs):
            unfinished |= (period[run] < periods) << run
        while unfinished and work * n < _TRIES_PER_CALL:
            ended, attached, settled = _play_block(teams, n, d, slots, state, digits, repeats)
            work += TRIES
            # Record the periods that have ended.
            ended &= unfinished
            while ended:
                run = _first_lane(ended)
                ended ^= 1 << run
                counts[run, period[run]] = repeats[run]
                repeats[run] = 0
                period[run] += 1
                unfinished ^= (period[run] == periods) << run

            # Take each settled team from cleavage to cleavage, for as long as it stays settled.
            waiting = unfinished & (0, attached, settled)[skip]
            while waiting:
                run = _first_lane(waiting)
                waiting ^= 1 << run
                team = teams[:, :, run]
                while True:
                    held = flicker.attached_if_settled(team, d)
                    if held == n:
                        flicker.flip_left_legs(team, d, model.r, stream)
                    elif held and skip == Skip.ALL_SETTLED:
                        guess = skip_flicker(team, scratch, model, held, stream, guess)
                        work += int(guess) * TRIES
                    else:
                        break
                    repeats[run] += _cleave_any(team, d, held, stream)
        return guess

    return follow
