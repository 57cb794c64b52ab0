"""The paper's equivalence classes for two spiders, and its notation for states."""

from collections import defaultdict
from collections.abc import Sequence

from spiderrepro.exact.boundary_periods import period_statistics
from spiderrepro.exact.chain import chain_of
from spiderrepro.exact.free_region import FreeRegion
from spiderrepro.team import Team, left_leg, on_substrate, right_leg

State = tuple[tuple[int, ...], tuple[int, ...]]
"""(u, fronts), with spider 1 first."""


def boundary_classes(d: int) -> dict[tuple[int, int], list[State]]:
    """Every state with a spider attached, by (gap between fronts, attached spiders).

    Spider 2 has the hindmost front. With level fronts, both labellings of a state are listed.
    """
    classes = defaultdict(set)
    for phase in chain_of(2, d, track_periods=False).phases:
        for fronts, u in zip(phase.spiders.front.tolist(), phase.spiders.u.tolist(), strict=True):
            key = fronts[1], sum(map(on_substrate, u, fronts))
            classes[key].add((tuple(u[::-1]), tuple(fronts[::-1])))
            if fronts[1] == 0:
                classes[key].add((tuple(u), tuple(fronts)))
    return {key: sorted(states) for key, states in sorted(classes.items())}


def entry_states(d: int, r: float) -> list[State]:
    """The states in which a boundary period can begin, under both labellings."""
    gaps = period_statistics(Team(2, d, r)).endings
    region, states = FreeRegion(2, d), []
    for fronts, pocket in zip(region.fronts.rows.tolist(), region.pockets, strict=True):
        if gaps[fronts[1]] > 1e-12:
            for u in region.ahead.rows[pocket.landings].tolist():
                states += [(tuple(u[::order]), tuple(fronts[::order])) for order in (1, -1)]
    return states


def notation(u: Sequence[int], fronts: Sequence[int], sites: range) -> str:
    """One word per lane: `o` product, `x` a leg on it, and capitals where there is substrate."""

    def site_letter(site: int, spider: int, front: int) -> str:
        letter = "x" if site in (left_leg(spider), right_leg(spider)) else "o"
        return letter.upper() if site >= front else letter

    lanes = zip(u, fronts, strict=True)
    return "/".join("".join(site_letter(site, *lane) for site in sites) for lane in lanes)
