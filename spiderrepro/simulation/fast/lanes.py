"""The vector kernel: 32 runs in SIMD lockstep, without branches, exact in distribution.

The algorithm is uniformisation (Jensen's method). A try picks a direction and one of `slots(n)`
spiders, of which those past n do nothing. With probability r/(1+r) it is a try to cleave, otherwise
one to hop. Tries come at the constant rate slots(n) (1+r), so their number in a time is Poisson.

An attached spider's right leg responds only to tries to cleave. It moves if the try's direction
points to its other site, which has the model's chance of 1/2. Every other leg responds only to
tries to hop.

In a block of 64 tries a team moves so little that coordinates relative to its first spider fit
in 8 bits, or in 16 if the leash is long. A whole team then stays in registers.
"""

from collections.abc import Callable, Iterator
from functools import reduce
from typing import NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numpy.typing import NDArray

from spiderrepro import team as rules
from spiderrepro.runtime.built_once import built_once
from spiderrepro.runtime.threads import stop_if_cancelled
from spiderrepro.simulation.compiling import jitable
from spiderrepro.simulation.fast import vectors
from spiderrepro.simulation.fast.vectors import RandomLanes, Slot, Vector
from spiderrepro.team import START_FRONT, START_U, Team

LANES = 32
BLOCK = 64
_TRIES_PER_CHUNK = 2**20
# Compiled code cannot be interrupted, so it returns after this many tries times spiders.
WORK_AT_ONCE = 2**22
# A rule looks up to two sites past a spider, which is this much in u.
_LOOK_AHEAD = 4


def slots(n: int) -> int:
    """Round n up to a power of two, so that whole random bits pick a spider without bias."""
    return 1 << (n - 1).bit_length()


def try_rate(team: Team) -> float:
    """The number of tries per unit of time."""
    return slots(team.n) * (1 + team.r)


def _horizon(bits: int) -> int:
    """The furthest u that a block stores in `bits` bits. Anything further off is clipped to it."""
    return 2 ** (bits - 1) - _LOOK_AHEAD


def lane_bits(d: int) -> int:
    """The number of bits in a lane, 8 or 16, that keeps every spider clear of the `_horizon`."""
    furthest = 2 * d + BLOCK
    return 8 if furthest + _LOOK_AHEAD <= _horizon(8) else 16


def after_try(
    u: Vector,
    landing: Vector,
    upward: Vector,
    cleaves: Vector,
    leash: tuple[Vector, Vector] | None,
    wall: Vector | None = None,
) -> tuple[Vector, Vector]:
    """Apply one try to the picked spider. Return its new u, and whether it has cleaved.

    `leash` is its floor and ceiling, and `wall` the lowest u that the track allows.

    The move takes a leg off substrate if it leads down from `landing`, or up from `landing` + 1.

        leaves substrate   try to cleave   the spider
        no                 no              moves: a hop on product
        no                 yes             stays; if attached, it cleaves and rebinds in place
        yes                no              stays: the substrate holds that leg
        yes                yes             moves, and cleaves
    """
    moved = u + upward + upward - 1
    if leash:
        moved = moved.minimum(leash[1]).maximum(leash[0])
    if wall:
        moved = moved.maximum(wall)
    leaves_substrate = (u - upward).equals(landing)
    return (leaves_substrate ^ cleaves).choose(u, moved), cleaves & (u >= landing)


class Try(NamedTuple):
    """The random part of one try, in each lane."""

    spider: Vector
    """Twice the number of the slot that it picks."""
    upward: Vector
    cleaves: Vector


def eight_tries(
    random: RandomLanes, n: int, bits: int, digits: ir.Value, upward_digits: ir.Value | None = None
) -> Iterator[Try]:
    """Emit the random draws of eight tries, in which each lane uses one byte of each draw.

    `digits` are the binary digits of the chance of a try to cleave, and `upward_digits` those of
    the chance of the forward direction. Without the latter, both directions are equally likely.
    """
    bits_per_choice = slots(n).bit_length()
    cleaving = random.biased_bits(digits).reinterpreted(8)
    rising = None if upward_digits is None else random.biased_bits(upward_digits)
    for step in range(8):
        used = step % (8 // bits_per_choice) * bits_per_choice
        if not used:
            choices = random.bits()
        choice = choices.shift_right(used).reinterpreted(8).resized(bits)
        coin = rising.shift_right(step).reinterpreted(8).resized(bits) if rising else choice
        yield Try(choice & (2 * slots(n) - 2), coin & 1, cleaving < 0)
        cleaving = cleaving + cleaving


class TeamsInRegisters:
    """The teams of all lanes during one block, in `bits` relative to each one's first spider."""

    def __init__(
        self, builder: ir.IRBuilder, n: int, bits: int, u: ir.Value, landing: ir.Value, d: ir.Value
    ) -> None:
        self._bits = bits
        self._u_rows = [Slot.row(builder, u, i, LANES) for i in range(n)]
        self._landing_rows = [Slot.row(builder, landing, i, LANES) for i in range(n)]
        self._origin = self._u_rows[0].get() & -2
        self._u = [Slot.variable((row.get() - self._origin).resized(bits)) for row in self._u_rows]
        self._first_landing = [self.ahead(row.get()) for row in self._landing_rows]
        self._landing = [Slot.variable(value) for value in self._first_landing]
        self._d = vectors.broadcast(builder, builder.trunc(d, ir.IntType(bits)), LANES)

    def ahead(self, u: Vector) -> Vector:
        """Convert a place ahead of the team to the block's coordinates."""
        return (u - self._origin).minimum(_horizon(self._bits)).resized(self._bits)

    def behind(self, u: int) -> Vector:
        """Convert a place behind the team to the block's coordinates."""
        return (u - self._origin).maximum(-_horizon(self._bits)).resized(self._bits)

    def stored_sum(self) -> Vector:
        """The sum of each team's u, as it was before the block."""
        return reduce(Vector.__add__, (row.get() for row in self._u_rows))

    def present_sum(self) -> Vector:
        """The present sum of u in the block's coordinates. It may overflow, so use its changes."""
        return reduce(Vector.__add__, (slot.get() for slot in self._u))

    def play(self, attempt: Try, live: Vector | None = None, wall: Vector | None = None) -> None:
        """Apply one try, in the lanes that are `live` or else in all."""
        u = self._u
        landing = self._landing
        n = len(self._u)
        picked = [attempt.spider.equals(2 * i) for i in range(n)]

        def of_picked(values: list[Slot]) -> Vector:
            return reduce(
                lambda v, i: picked[i].choose(values[i].get(), v), range(1, n), values[0].get()
            )

        leash = None
        if rules.has_leash(n):
            team = [slot.get() for slot in u]
            hindmost = reduce(Vector.minimum, team)
            foremost = reduce(Vector.maximum, team)
            leash = rules.leash_floor(foremost, self._d), rules.leash_ceiling(hindmost, self._d)
        substrate = of_picked(landing)
        new_u, cleaved = after_try(
            of_picked(u), substrate, attempt.upward, attempt.cleaves, leash, wall
        )
        new_landing = cleaved.choose(substrate + 2, substrate)
        for i in range(n):
            changes = picked[i] & live if live else picked[i]
            u[i].set(changes.choose(new_u, u[i].get()))
            landing[i].set(changes.choose(new_landing, landing[i].get()))

    def save(self) -> None:
        """Write the teams back to memory, in their original coordinates."""
        for i in range(len(self._u)):
            self._u_rows[i].set(self._origin + self._u[i].get().resized(32))
            cleaved = (self._landing[i].get() - self._first_landing[i]).resized(32)
            self._landing_rows[i].set(self._landing_rows[i].get() + cleaved)


def emit_block(builder: ir.IRBuilder, n: int, bits: int, *arguments: ir.Value) -> None:
    """Emit the code that applies up to BLOCK of each lane's `tries`, and counts them down."""
    u, landing, tries_data, state, digits, d = arguments
    teams = TeamsInRegisters(builder, n, bits, u, landing, d)
    random = RandomLanes(builder, state)
    tries = Slot.row(builder, tries_data, 0, LANES)
    left = Slot.variable(tries.get().maximum(0).minimum(BLOCK).resized(bits))
    tries.set(tries.get() - BLOCK)

    with cgutils.for_range(builder, ir.IntType(32)(BLOCK // 8)):
        for step, attempt in enumerate(eight_tries(random, n, bits, digits)):
            teams.play(attempt, live=left.get() > step)
        left.set(left.get() - 8)

    random.save()
    teams.save()


class Lanes(NamedTuple):
    """The teams of all lanes, with sites counted from each lane's `origin`."""

    u: NDArray
    """[spider, lane]"""
    landing: NDArray
    """[spider, lane]: the u at which it lands on its substrate."""
    origin: NDArray
    tries: NDArray
    """[lane]: the number of tries that are still to be applied."""
    random: NDArray
    digits: NDArray
    d: int


def starting_lanes(team: Team, rng: np.random.Generator) -> Lanes:
    """Put a team at its start in every lane, and seed the lanes' random numbers."""
    # One fair bit gives a try its direction, and so decides whether a leg moves.
    rules.require_papers_move_probability(
        "the vector kernel", "spiderrepro/simulation/fast/lanes.py"
    )
    n, d = rules.shape_of(team)
    u = np.full((n, LANES), START_U, np.int32)
    landing = np.full((n, LANES), rules.landing_u(START_FRONT), np.int32)
    origin = np.zeros(LANES, np.int64)
    tries = np.empty(LANES, np.int32)
    random = vectors.seeded_state(rng)
    digits = vectors.digits_of_odds(team.r)
    return Lanes(u, landing, origin, tries, random, digits, d)


@jitable
def recentre(u: NDArray, landing: NDArray, origin: NDArray, lane: int) -> None:
    """Move a lane's origin to its team, so that 32 bits suffice however far the team walks."""
    shift = u[0, lane] & -2
    origin[lane] += shift
    for i in range(len(u)):
        u[i, lane] -= shift
        landing[i, lane] -= shift


def lane_positions(team: Team, mean_tries: NDArray, rng: np.random.Generator) -> NDArray:
    """Simulate x[run, time] of LANES runs, given the mean number of tries between the times."""
    lanes = starting_lanes(team, rng)
    tries = rng.poisson(mean_tries[:, None], (len(mean_tries), LANES))
    sums = np.empty_like(tries)
    time = 0
    advance = kernel_for(team.n, lane_bits(lanes.d))
    while time < len(tries):
        stop_if_cancelled()
        time = advance(lanes, tries, sums, time)
    return rules.position(sums.T, team.n)


@built_once()
def kernel_for(n: int, bits: int) -> Callable[..., int]:
    """Compile the loop for n spiders in lanes of `bits` bits."""
    block = vectors.emitted(types.none, emit_block, n, bits)

    @vectors.compiled()
    def advance(lanes: Lanes, tries: NDArray, sums: NDArray, time: int) -> int:
        """Use up tries[time:], filling in the sums of u. Returns the next time to work on.

        It returns early now and then, since compiled code cannot be interrupted.
        """
        u, landing, origin, chunk, state, digits, d = lanes
        work = 0
        while time < len(tries) and work < WORK_AT_ONCE // n:
            most = 0
            finished = True
            for lane in range(LANES):
                chunk[lane] = min(tries[time, lane], _TRIES_PER_CHUNK)
                tries[time, lane] -= chunk[lane]
                most = max(most, chunk[lane])
                finished &= tries[time, lane] == 0
            for _ in range(0, most, BLOCK):
                block(u, landing, chunk, state, digits, d)
            work += most
            for lane in range(LANES):
                recentre(u, landing, origin, lane)
                sums[time, lane] = n * origin[lane]
                for i in range(n):
                    sums[time, lane] += u[i, lane]
            time += finished
        return time

    return advance
