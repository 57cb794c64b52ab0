"""The states in which the boundary holds a team, and the transitions out of them.

A team is held while a spider is attached. When boundary periods are tracked, it is also held
while a spider lingers: has cleaved, and has neither landed again nor left the boundary.

A state is a sorted row of one code per spider, with sites counted from the hindmost front, so
states are equal up to translation and relabelling.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spiderrepro.states import Rows, hops, reachable
from spiderrepro.team import (
    MOVE_PROBABILITY,
    landing_u,
    leash_allows,
    leash_floor,
    leaving_u,
    on_substrate,
    right_leg_step,
)

# What a spider has done in the team's current boundary period.
FRESH, HAS_CLEAVED, LINGERS = range(3)


class Spiders(NamedTuple):
    front: Rows
    u: Rows
    status: Rows


class Transitions(NamedTuple):
    """Transition k leads from row `source[k]` to the codes `target[k]`."""

    source: Rows
    target: Rows
    weight: NDArray[np.float64]
    stays_held: NDArray[np.bool_]
    advances_origin: NDArray[np.bool_]


class HeldStates:
    def __init__(self, d: int, track_periods: bool) -> None:
        self._d, self._track_periods = d, track_periods
        self._lowest_u = leash_floor(leaving_u(0), d)
        self._u_values = landing_u(d) + 2 - self._lowest_u

    def encode(self, front: Rows | int, u: Rows, status: Rows | int = FRESH) -> Rows:
        return np.sort((front * self._u_values + u - self._lowest_u) * 3 + status, axis=1)

    def decode(self, codes: Rows) -> Spiders:
        place, status = np.divmod(codes, 3)
        front, u = np.divmod(place, self._u_values)
        return Spiders(front, u + self._lowest_u, status)

    def enumerate(self, landings: Rows) -> Rows:
        """Every held state that can follow one of `landings`."""

        def successors(codes: Rows) -> Rows:
            kinds = self.hops(codes), self.cleavages(codes)
            return np.concatenate([kind.target[kind.stays_held] for kind in kinds])

        if self._track_periods and landings.shape[1] == 2:
            # For two spiders the search is deep and narrow. Seeding every past shortens it.
            pasts = np.array(list(product((FRESH, HAS_CLEAVED), repeat=2)))
            landings = np.sort(np.concatenate(landings + pasts[:, None]), axis=1)
        return reachable(landings, successors, 0, 3 * self._u_values * (self._d + 1))

    def hops(self, codes: Rows) -> Transitions:
        """Moves of legs on product. The weight is the rate."""
        front, u, status = self.decode(codes)
        moves = hops(u, self._d)
        mover = moves.source, moves.spider
        off_substrate = on_substrate(u, front)[mover] & (moves.step == right_leg_step(u[mover]))
        source = moves.source[~off_substrate]
        after = Spiders(front[source], moves.target[~off_substrate], status[source])
        return self._finish(source, after, MOVE_PROBABILITY)

    def cleavages(self, codes: Rows) -> Transitions:
        """Cleavages, with and without a move. The weight is the rate divided by r."""
        before = self.decode(codes)
        rows, spiders = np.nonzero(on_substrate(before.u, before.front))
        source, tries_move = np.tile(rows, 2), np.repeat([False, True], len(rows))
        front, u, status = (part[source] for part in before)
        cleaver = np.arange(len(source)), np.tile(spiders, 2)
        step = right_leg_step(u[cleaver])
        allowed = leash_allows(u[cleaver] + step, u.min(axis=1), u.max(axis=1), self._d)
        u[cleaver] += step * (tries_move & allowed)
        front[cleaver] += 1
        if self._track_periods:
            status[cleaver] = LINGERS
        weight = np.where(tries_move, MOVE_PROBABILITY, 1 - MOVE_PROBABILITY)
        return self._finish(source, Spiders(front, u, status), weight)

    def _finish(self, source: Rows, after: Spiders, weight: NDArray | float) -> Transitions:
        front, u, status = after
        attached = on_substrate(u, front)
        stops_lingering = (status == LINGERS) & (attached | (u == leaving_u(front)))
        status = np.where(stops_lingering, HAS_CLEAVED, status)
        origin = front.min(axis=1, keepdims=True)
        return Transitions(
            source,
            self.encode(front - origin, u - 2 * origin, status),
            np.broadcast_to(weight, source.shape),
            (attached | (status == LINGERS)).any(axis=1),
            origin[:, 0] > 0,
        )
