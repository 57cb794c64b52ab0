"""The team's Markov chain near the boundary, as sparse matrices that do not depend on r.

A state is held while a spider is on substrate (see `HeldStates`), and free otherwise. Each cleavage
raises the sum of the fronts by one. That sum modulo n sorts the states into n phases, which the
team visits in turn. Within a phase, a vector of probability flux lists the held states first, and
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
from spiderrepro.runtime.built_once import built_once
from spiderrepro.states import Rows, StateTable, hops, reachable
from spiderrepro.team import MOVE_PROBABILITY

# A spider's status in the team's current boundary period is FRESH until it cleaves. It is then
# LINGERS until the spider lands again or leaves the boundary, and HAS_CLEAVED after that.
_STATUSES = 3
FRESH, HAS_CLEAVED, LINGERS = range(_STATUSES)


class Spiders(NamedTuple):
    """The front, u and status of every spider in a table of states, each as [state, spider]."""

    front: Rows
    u: Rows
    status: Rows


class Transitions(NamedTuple):
    """A list of transitions. Number k leads from row `source[k]` to the codes `target[k]`."""

    source: Rows
    target: Rows
    weight: NDArray[np.float64]
    stays_held: NDArray[np.bool_]
    advances_origin: NDArray[np.bool_]
    """Whether it moves the hindmost front, from which sites are counted."""

    def freed(self) -> Rows:
        """The targets in which the team is no longer held."""
        return self.target[~self.stays_held]


class HeldStates:
    """The states in which the boundary holds a team, and the transitions out of them.

    A team is held while a spider is attached. When boundary periods are tracked, it is also held
    while a spider lingers: has cleaved, and has neither landed again nor left the boundary.

    A state is a sorted row of one code per spider, with sites counted from the hindmost front, so
    states are equal up to translation and relabelling.
    """

    def __init__(self, d: int, track_periods: bool) -> None:
        self._d = d
        self._track_periods = track_periods
        self._lowest_u = rules.leash_floor(rules.leaving_u(0), d)
        self._u_values = rules.landing_u(d) + 2 - self._lowest_u

    def encode(self, front: Rows | int, u: Rows, status: Rows | int = FRESH) -> Rows:
        """Pack each spider's front, u and status into the three digits of a code, and sort."""
        return np.sort((front * self._u_values + u - self._lowest_u) * _STATUSES + status, axis=1)

    def decode(self, codes: Rows) -> Spiders:
        """Unpack the codes that `encode` makes."""
        place, status = np.divmod(codes, _STATUSES)
        front, u = np.divmod(place, self._u_values)
        return Spiders(front, u + self._lowest_u, status)

    def enumerate(self, landings: Rows) -> Rows:
        """Every held state that can follow one of `landings`."""

        def successors(codes: Rows) -> Rows:
            kinds = self.hops(codes), self.cleavages(codes)
            return np.concatenate([kind.target[kind.stays_held] for kind in kinds])

        if self._track_periods and landings.shape[1] == 2:
            # For two spiders the search is deep and narrow. Starting from every
            # combination of statuses shortens it.
            pasts = np.array(list(product((FRESH, HAS_CLEAVED), repeat=2)))
            landings = np.sort(np.concatenate(landings + pasts[:, None]), axis=1)
        return reachable(landings, successors, 0, _STATUSES * self._u_values * (self._d + 1))

    def hops(self, codes: Rows) -> Transitions:
        """List the moves of legs on product. The weight of each is its rate."""
        front, u, status = self.decode(codes)
        moves = hops(u, self._d)
        # Leave out the moves that take a leg off substrate, which are cleavages.
        mover = moves.source, moves.spider
        off_substrate = rules.needs_cleavage(u[mover], front[mover], moves.step)
        source = moves.source[~off_substrate]
        after = Spiders(front[source], moves.target[~off_substrate], status[source])
        return self._finish(source, after, MOVE_PROBABILITY)

    def cleavages(self, codes: Rows) -> Transitions:
        """List the cleavages, with and without a move. The weight is the rate divided by r."""
        before = self.decode(codes)
        # Any attached spider may cleave. List each twice: its leg stays, or tries to move.
        rows, spiders = np.nonzero(rules.on_substrate(before.u, before.front))
        source = np.tile(rows, 2)
        cleaver = np.arange(len(source)), np.tile(spiders, 2)
        tries_move = np.repeat([False, True], len(rows))

        # On a copy of the state, move that leg if the leash allows, and advance its front.
        front, u, status = (part[source] for part in before)
        step = rules.right_leg_step(u[cleaver])
        allowed = rules.leash_allows(u[cleaver] + step, u.min(axis=1), u.max(axis=1), self._d)
        u[cleaver] += np.where(tries_move & allowed, step, 0)
        front[cleaver] += 1
        if self._track_periods:
            status[cleaver] = LINGERS
        weight = np.where(tries_move, MOVE_PROBABILITY, 1 - MOVE_PROBABILITY)
        return self._finish(source, Spiders(front, u, status), weight)

    def _finish(self, source: Rows, after: Spiders, weight: NDArray | float) -> Transitions:
        """Complete some transitions: update the statuses, and count from the hindmost front."""
        front, u, status = after
        attached = rules.on_substrate(u, front)
        stops_lingering = (status == LINGERS) & (attached | (u == rules.leaving_u(front)))
        status = np.where(stops_lingering, HAS_CLEAVED, status)
        origin = front.min(axis=1, keepdims=True)
        return Transitions(
            source=source,
            target=self.encode(front - origin, u - 2 * origin, status),
            weight=np.broadcast_to(weight, source.shape),
            stays_held=(attached | (status == LINGERS)).any(axis=1),
            advances_origin=origin[:, 0] > 0,
        )


@dataclass(frozen=True)
class Phase:
    """The states with one sum of the fronts, modulo n, and the matrices that act on them."""

    passage: Layout
    """The pockets of this phase."""
    held: StateTable
    spiders: Spiders
    size: int
    """The length of a vector of flux."""
    fronts: Rows
    """For each entry of that vector, which of the phase's arrangements of the fronts it has."""
    hop_rate: NDArray
    """[held state]: the total rate of hops out of it."""
    attached: Rows
    """[held state]: the number of spiders on substrate."""
    hops: sparse.csr_array
    """The rates of hops from held states to held states."""
    releases: sparse.csr_array
    """The rates of hops from held states to free states. Each ends a boundary period."""
    cleavages: sparse.csr_array
    """The rates of cleavages from held states into the next phase, divided by r."""
    advances: sparse.csr_array
    """Those cleavages that advance the hindmost front."""
    landings: sparse.csr_array
    """The matrix that maps each landing of the pockets to its held state."""

    @cached_property
    def lumps(self) -> sparse.csr_array:
        """The matrix that sums a vector of flux over each arrangement of the fronts."""
        entries = np.ones(self.size), (self.fronts, np.arange(self.size))
        return sparse.csr_array(entries, shape=(len(self.passage.doors), self.size))

    @cached_property
    def traps(self) -> sparse.csr_array:
        """A matrix whose rows mark the sets of held states that only a cleavage can leave."""
        return _traps(sparse.vstack([self.hops, self.releases], format="csr"))


class _FreePlaces(NamedTuple):
    """The places of some free states within their phase."""

    pocket: Rows
    tail_entry: Rows
    """The state's number in `Chain.tail_entries`, or -1 if it is ahead of the tail."""
    key: Rows
    """For a state ahead of the tail, its pocket and row of `FreeRegion.ahead` in one number."""


class Chain:
    """The chain of n spiders on a leash of d sites, as a list of `phases`.

    With `track_periods` the states include each spider's status, which counting steps requires.
    """

    def __init__(self, n: int, d: int, track_periods: bool) -> None:
        self.region = region = FreeRegion(n, d)
        self.codes = codes = HeldStates(d, track_periods)

        # 1. The held states are all that can follow a landing.
        landings = [
            codes.encode(fronts, region.ahead.rows[pocket.landings])
            for fronts, pocket in zip(region.fronts.rows, region.pockets, strict=True)
        ]
        held = codes.enumerate(np.concatenate(landings))

        # 2. Sort them, and the pockets, into phases.
        phase_of_state = codes.decode(held).front.sum(axis=1) % n
        phase_of_pocket = region.fronts.rows.sum(axis=1) % n
        self._held = [StateTable(held[phase_of_state == phase]) for phase in range(n)]
        self._pockets = [np.flatnonzero(phase_of_pocket == phase) for phase in range(n)]

        # 3. List their transitions. A team is freed by a hop, or by the last phase's cleavage.
        hops = [codes.hops(table.rows) for table in self._held]
        cleavages = [codes.cleavages(table.rows) for table in self._held]
        freed = [np.concatenate([hops[k].freed(), cleavages[k - 1].freed()]) for k in range(n)]

        # 4. List the few free states that these lead to. A vector of flux needs no others.
        u = codes.decode(np.concatenate(freed)).u
        self.tail_entries = StateTable(np.unique(u[rules.right_leg(u.max(axis=1)) < 0], axis=0))
        places = map(self._free_places, freed, range(n))
        self._entered = [np.unique(place.key[place.tail_entry < 0]) for place in places]

        # 5. With all states numbered, the transitions become matrices.
        self.phases = [self._phase(k, hops[k], cleavages[k], landings) for k in range(n)]

    def _phase(
        self, phase: int, hops: Transitions, cleavages: Transitions, landings: list[Rows]
    ) -> Phase:
        """Assemble the matrices of one phase from its transitions."""
        region = self.region
        held = self._held[phase]
        pockets = self._pockets[phase]
        entered = self._entered[phase]
        spiders = self.codes.decode(held.rows)

        # Hops stay in this phase, and cleavages lead to the next.
        following = (phase + 1) % len(self._held)
        (all_hops,) = self._matrices(hops, len(held), phase, [hops.weight])
        weights = [cleavages.weight, np.where(cleavages.advances_origin, cleavages.weight, 0)]
        all_cleavages, advances = self._matrices(cleavages, len(held), following, weights)

        # Each landing of a pocket is one of the held states.
        landed = held.find(np.concatenate([landings[pocket] for pocket in pockets]))
        ones = np.ones(len(landed)), (landed, np.arange(len(landed)))

        # The keys of all free states, in the order in which the layout numbers them.
        keys = [k * len(region.ahead) + region.pockets[p].free for k, p in enumerate(pockets)]
        # The fronts of the three parts of a vector of flux: held, in the tail, and ahead of it.
        fronts = [
            np.searchsorted(pockets, region.fronts.find(spiders.front)),
            np.repeat(np.arange(len(pockets)), len(self.tail_entries)),
            entered // len(region.ahead),
        ]
        return Phase(
            passage=region.layout(pockets, np.searchsorted(np.concatenate(keys), entered)),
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
            landings=sparse.csr_array(ones, shape=(len(held), len(landed))),
        )

    def _matrices(
        self, transitions: Transitions, sources: int, phase: int, weights: list[NDArray]
    ) -> list[sparse.csr_array]:
        """For each of `weights`, the matrix from held states into the flux vector of `phase`."""
        # That vector lists the held states, the tail entries of each pocket, and the rest.
        held = self._held[phase]
        entered = self._entered[phase]
        first_ahead = len(held) + len(self._pockets[phase]) * len(self.tail_entries)

        # Find each target in it.
        stays = transitions.stays_held
        free = self._free_places(transitions.freed(), phase)
        in_tail = len(held) + free.pocket * len(self.tail_entries) + free.tail_entry
        ahead = first_ahead + np.searchsorted(entered, free.key)
        target = np.empty(len(stays), np.int64)
        target[stays] = held.find(transitions.target[stays])
        target[~stays] = np.where(free.tail_entry >= 0, in_tail, ahead)

        shape = first_ahead + len(entered), sources
        return [sparse.csr_array((w, (target, transitions.source)), shape=shape) for w in weights]

    def _free_places(self, codes: Rows, phase: int) -> _FreePlaces:
        """Locate the free states `codes` within a phase."""
        spiders = self.codes.decode(codes)
        pocket = np.searchsorted(self._pockets[phase], self.region.fronts.find(spiders.front))
        key = pocket * len(self.region.ahead) + self.region.ahead.find(spiders.u)
        return _FreePlaces(pocket, self.tail_entries.find(spiders.u), key)


def _traps(all_hops: sparse.csr_array) -> sparse.csr_array:
    """Find the closed communicating classes of the hops, as a matrix [trap, held state]."""
    held = all_hops.shape[1]
    # Group the held states that hops lead to and fro between.
    _, component = connected_components(all_hops[:held], connection="strong")
    # A group is a trap if no hop leads out of it, to a free state or to another group.
    target, source = all_hops.nonzero()
    escapes = (target >= held) | (component[np.minimum(target, held - 1)] != component[source])
    trapped = np.flatnonzero(~np.isin(component, component[source[escapes]]))
    _, trap = np.unique(component[trapped], return_inverse=True)
    return sparse.csr_array((np.ones(len(trapped)), (trap, trapped)), (trap.max() + 1, held))


@built_once(most_kept=2)
def chain_of(n: int, d: int, track_periods: bool) -> Chain:
    """Build a team's chain, or reuse one of the last two that were built.

    Two are kept because <S> needs one chain and the moments another, and each serves every r.

    Args:
        n: The number of spiders.
        d: The leash length in sites.
        track_periods: Whether the states include each spider's status in the boundary period.

    Returns:
        The chain, which other callers share and so must not be changed.
    """
    return Chain(n, d, track_periods)
