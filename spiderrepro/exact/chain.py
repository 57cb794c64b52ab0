"""The team's Markov chain near the boundary, as sparse matrices that do not depend on r.

Each cleavage raises the sum of the fronts by one, so the states fall into n phases, by that sum
modulo n, which the team visits in turn. Within a phase a vector of flux lists the held states,
then the free ones in the order of `FreePassage.landings`. Matrices are indexed [to, from].
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from spiderrepro.exact.free_region import FreeRegion, Layout
from spiderrepro.exact.held_states import HeldStates, Spiders, Transitions
from spiderrepro.states import Rows, StateTable
from spiderrepro.team import on_substrate, right_leg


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
        self.tail_entries = StateTable(np.unique(u[right_leg(u.max(axis=1)) < 0], axis=0))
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
            attached=on_substrate(spiders.u, spiders.front).sum(axis=1),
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


@lru_cache(maxsize=1)
def chain_of(n: int, d: int, track_periods: bool) -> Chain:
    """The last chain is kept, since scans over r reuse it."""
    return Chain(n, d, track_periods)
