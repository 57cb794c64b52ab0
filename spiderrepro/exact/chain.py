"""The team's Markov chain near the boundary, as sparse matrices that do not depend on r.

Each cleavage raises the sum of the fronts by one, so the states fall into n phases, by that sum
modulo n, which the team visits in turn. Within a phase a vector of flux lists the held states,
then the free ones in the order of `FreePassage.landings`. Matrices are indexed [to, from].

    ... cell -2   cell -1 | cell 0  ...  cell d - 1 |
    <------- tail ------> D <------- pocket ------> L <---- held ----> cleavage: next phase
        folded away       doors   free states       landings   [trap]

tail     the endless staircase behind every front, the same for all fronts (`Tail`)
doors    the states through which a team comes out of the tail
pocket   the free states between the doors and the substrate; one for each arrangement of fronts
landing  the held state in which a spider has just stepped on substrate
trap     held states that no hop leaves: a closed communicating class of the hops
lump     all states with one arrangement of the fronts, as in aggregation-disaggregation methods
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from spiderrepro import team as rules
from spiderrepro.exact.free_region import FreeRegion, Layout
from spiderrepro.runtime.threads import built_once
from spiderrepro.states import Rows, StateTable, hops, reachable
from spiderrepro.team import MOVE_PROBABILITY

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
    """The states in which the boundary holds a team, and the transitions out of them.

    A team is held while a spider is attached. When boundary periods are tracked, it is also held
    while a spider lingers: has cleaved, and has neither landed again nor left the boundary.

    A state is a sorted row of one code per spider, with sites counted from the hindmost front, so
    states are equal up to translation and relabelling.
    """

    def __init__(self, d: int, track_periods: bool) -> None:
        self._d, self._track_periods = d, track_periods
        self._lowest_u = rules.leash_floor(rules.leaving_u(0), d)
        self._u_values = rules.landing_u(d) + 2 - self._lowest_u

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
        off_substrate = rules.needs_cleavage(u[mover], front[mover], moves.step)
        source = moves.source[~off_substrate]
        after = Spiders(front[source], moves.target[~off_substrate], status[source])
        return self._finish(source, after, MOVE_PROBABILITY)

    def cleavages(self, codes: Rows) -> Transitions:
        """Cleavages, with and without a move. The weight is the rate divided by r."""
        before = self.decode(codes)
        rows, spiders = np.nonzero(rules.on_substrate(before.u, before.front))
        source, tries_move = np.tile(rows, 2), np.repeat([False, True], len(rows))
        front, u, status = (part[source] for part in before)
        cleaver = np.arange(len(source)), np.tile(spiders, 2)
        step = rules.right_leg_step(u[cleaver])
        allowed = rules.leash_allows(u[cleaver] + step, u.min(axis=1), u.max(axis=1), self._d)
        u[cleaver] += step * (tries_move & allowed)
        front[cleaver] += 1
        if self._track_periods:
            status[cleaver] = LINGERS
        weight = np.where(tries_move, MOVE_PROBABILITY, 1 - MOVE_PROBABILITY)
        return self._finish(source, Spiders(front, u, status), weight)

    def _finish(self, source: Rows, after: Spiders, weight: NDArray | float) -> Transitions:
        front, u, status = after
        attached = rules.on_substrate(u, front)
        stops_lingering = (status == LINGERS) & (attached | (u == rules.leaving_u(front)))
        status = np.where(stops_lingering, HAS_CLEAVED, status)
        origin = front.min(axis=1, keepdims=True)
        return Transitions(
            source,
            self.encode(front - origin, u - 2 * origin, status),
            np.broadcast_to(weight, source.shape),
            (attached | (status == LINGERS)).any(axis=1),
            origin[:, 0] > 0,
        )


@dataclass(frozen=True)
class Phase:
    passage: Layout
    held: StateTable
    spiders: Spiders
    size: int
    """Length of a vector of flux."""
    fronts: Rows
    """For each entry of that vector, the number within the phase of its fronts."""
    hop_rate: NDArray
    attached: Rows
    hops: sparse.csr_array
    """From held states to held states."""
    releases: sparse.csr_array
    """Hops from held states to free states. Each ends a boundary period."""
    cleavages: sparse.csr_array
    """From held states into the next phase, per unit r."""
    advances: sparse.csr_array
    """Those cleavages that advance the hindmost front."""
    landings: sparse.csr_array
    """From the pockets' landings to held states."""

    @cached_property
    def lumps(self) -> sparse.csr_array:
        """Sums a vector of flux over each arrangement of the fronts."""
        entries = np.ones(self.size), (self.fronts, np.arange(self.size))
        return sparse.csr_array(entries, shape=(len(self.passage.doors), self.size))

    @cached_property
    def traps(self) -> sparse.csr_array:
        """One row per set of held states that only a cleavage can leave."""
        return _traps(sparse.vstack([self.hops, self.releases], format="csr"))


class Chain:
    def __init__(self, n: int, d: int, track_periods: bool) -> None:
        self.region = region = FreeRegion(n, d)
        self.codes = codes = HeldStates(d, track_periods)
        landings = [
            codes.encode(fronts, region.ahead.rows[pocket.landings])
            for fronts, pocket in zip(region.fronts.rows, region.pockets, strict=True)
        ]
        held = codes.enumerate(np.concatenate(landings))
        phase_of_state = codes.decode(held).front.sum(axis=1) % n
        phase_of_pocket = region.fronts.rows.sum(axis=1) % n
        self._held = [StateTable(held[phase_of_state == phase]) for phase in range(n)]
        self._pockets = [np.flatnonzero(phase_of_pocket == phase) for phase in range(n)]

        hops = [codes.hops(table.rows) for table in self._held]
        cleavages = [codes.cleavages(table.rows) for table in self._held]
        freed = np.concatenate([kind.target[~kind.stays_held] for kind in hops + cleavages])
        u = codes.decode(freed).u
        self.tail_entries = StateTable(np.unique(u[rules.right_leg(u.max(axis=1)) < 0], axis=0))
        # Few of the free states ahead of the tail can be entered, and only those carry flux.
        self._entered = []
        for phase in range(n):
            into = hops[phase], cleavages[phase - 1]
            targets = np.concatenate([kind.target[~kind.stays_held] for kind in into])
            _, in_tail, place = self._free_places(targets, phase)
            self._entered.append(np.unique(place[in_tail < 0]))

        self.phases = [
            self._phase(phase, hops[phase], cleavages[phase], landings) for phase in range(n)
        ]

    def _phase(
        self, phase: int, hops: Transitions, cleavages: Transitions, landings: list[Rows]
    ) -> Phase:
        held, pockets = self._held[phase], self._pockets[phase]
        spiders = self.codes.decode(held.rows)
        (all_hops,) = self._matrices(hops, len(held), phase, [hops.weight])
        landed = held.find(np.concatenate([landings[pocket] for pocket in pockets]))
        all_cleavages, advances = self._matrices(
            cleavages,
            len(held),
            (phase + 1) % len(self._held),
            [cleavages.weight, cleavages.weight * cleavages.advances_origin],
        )
        region, entered = self.region, self._entered[phase]
        free = np.concatenate(
            [k * len(region.ahead) + region.pockets[p].free for k, p in enumerate(pockets)]
        )
        fronts = [
            np.searchsorted(pockets, region.fronts.find(spiders.front)),
            np.repeat(np.arange(len(pockets)), len(self.tail_entries)),
            entered // len(region.ahead),
        ]
        return Phase(
            passage=region.layout(pockets, np.searchsorted(free, entered)),
            held=held,
            spiders=spiders,
            size=all_hops.shape[0],
            fronts=np.concatenate(fronts),
            hop_rate=all_hops.sum(axis=0),
            attached=rules.on_substrate(spiders.u, spiders.front).sum(axis=1),
            hops=all_hops[: len(held)],
            releases=all_hops[len(held) :],
            cleavages=all_cleavages,
            advances=advances,
            landings=sparse.csr_array(
                (np.ones(len(landed)), (landed, np.arange(len(landed)))),
                shape=(len(held), len(landed)),
            ),
        )

    def _matrices(
        self, transitions: Transitions, sources: int, phase: int, weights: list[NDArray]
    ) -> list[sparse.csr_array]:
        held, stays = self._held[phase], transitions.stays_held
        free_slots, free_size = self._free_slots(transitions.target[~stays], phase)
        target = np.empty(len(stays), np.int64)
        target[stays] = held.find(transitions.target[stays])
        target[~stays] = len(held) + free_slots
        shape = len(held) + free_size, sources
        return [sparse.csr_array((w, (target, transitions.source)), shape=shape) for w in weights]

    def _free_slots(self, codes: Rows, phase: int) -> tuple[Rows, int]:
        """Where free states stand among the free states of a phase, and how many those are."""
        pocket, in_tail, place = self._free_places(codes, phase)
        tail_size = len(self._pockets[phase]) * len(self.tail_entries)
        slots = np.where(
            in_tail >= 0,
            pocket * len(self.tail_entries) + in_tail,
            tail_size + np.searchsorted(self._entered[phase], place),
        )
        return slots, tail_size + len(self._entered[phase])

    def _free_places(self, codes: Rows, phase: int) -> tuple[Rows, Rows, Rows]:
        """Each state's pocket, its entry of the tail or -1, and else a key for where it is."""
        region = self.region
        front, u, _ = self.codes.decode(codes)
        pocket = np.searchsorted(self._pockets[phase], region.fronts.find(front))
        return pocket, self.tail_entries.find(u), pocket * len(region.ahead) + region.ahead.find(u)


def _traps(all_hops: sparse.csr_array) -> sparse.csr_array:
    held = all_hops.shape[1]
    _, component = connected_components(all_hops[:held], connection="strong")
    target, source = all_hops.nonzero()
    escapes = (target >= held) | (component[np.minimum(target, held - 1)] != component[source])
    trapped = np.flatnonzero(~np.isin(component, component[source[escapes]]))
    _, trap = np.unique(component[trapped], return_inverse=True)
    return sparse.csr_array((np.ones(len(trapped)), (trap, trapped)), (trap.max() + 1, held))


@built_once(most_kept=2)
def chain_of(n: int, d: int, track_periods: bool) -> Chain:
    """The last two chains are kept, since <S> and the moments take one each at every r."""
    return Chain(n, d, track_periods)
