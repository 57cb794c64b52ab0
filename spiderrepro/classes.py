"""The paper's equivalence classes for two spiders, and its notation for states."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from spiderrepro import team as rules
from spiderrepro.exact.boundary_periods import period_statistics
from spiderrepro.exact.chain import chain_of
from spiderrepro.exact.free_region import FreeRegion
from spiderrepro.results import Trajectory
from spiderrepro.team import START_FRONT, START_U, Team
from spiderrepro.theory import Class

State = tuple[tuple[int, ...], tuple[int, ...]]
"""(u, fronts), with spider 1 first."""

_LONGEST_ROUTE = 30


def boundary_classes(d: int) -> dict[tuple[int, int], list[State]]:
    """Every state with a spider attached, by (gap between fronts, attached spiders).

    Spider 2 has the hindmost front. With level fronts, both labellings of a state are listed.
    """
    classes = defaultdict(set)
    for phase in chain_of(2, d, track_periods=False).phases:
        for fronts, u in zip(phase.spiders.front.tolist(), phase.spiders.u.tolist(), strict=True):
            key = fronts[1], sum(map(rules.on_substrate, u, fronts))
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
        letter = "x" if site in (rules.left_leg(spider), rules.right_leg(spider)) else "o"
        return letter.upper() if site >= front else letter

    lanes = zip(u, fronts, strict=True)
    return "/".join("".join(site_letter(site, *lane) for site in sites) for lane in lanes)


def from_notation(text: str) -> State:
    """The state that `notation` writes so, with its first site taken as 0."""
    u, fronts = [], []
    for lane in text.split("/"):
        u.append(sum(site for site, letter in enumerate(lane) if letter in "xX"))
        fronts.append(sum(letter.islower() for letter in lane))
    return tuple(u), tuple(fronts)


class _Spider(NamedTuple):
    u: int
    front: int
    in_period: bool


_Spiders = tuple[_Spider, ...]


def _spiders(state: State) -> _Spiders:
    return tuple(_Spider(u, b, rules.on_substrate(u, b)) for u, b in zip(*state, strict=True))


def _is_in(state: State, team: _Spiders) -> bool:
    return [spider[:2] for spider in team] == list(zip(*state, strict=True))


def _events(team: _Spiders, d: int) -> Iterator[tuple[bool, _Spiders]]:
    """(whether it cleaves, result) for each way in which one leg can unbind and bind again."""
    lowest, highest = min(team).u, max(team).u
    for i, (u, front, in_period) in enumerate(team):
        for step in (-1, 1):
            cleaves = rules.needs_cleavage(u, front, step)
            new_front = front + cleaves
            allowed = rules.leash_allows(u + step, lowest, highest, d)
            for new_u in (u, u + step) if allowed else (u,):
                stays = in_period and new_u != rules.leaving_u(new_front)
                moved = _Spider(new_u, new_front, stays or rules.on_substrate(new_u, new_front))
                yield cleaves, (*team[:i], moved, *team[i + 1 :])


def _class_of(pair: _Spiders) -> Class:
    if not any(spider.in_period for spider in pair):
        return None
    return abs(pair[0].front - pair[1].front), sum(rules.on_substrate(u, b) for u, b, _ in pair)


def class_transitions(d: int) -> set[tuple[Class, Class]]:
    """Every change of class that the rules allow, if cleavage waits for all who can attach."""
    pairs = [_spiders(((START_U,) * 2, (START_FRONT,) * 2))]
    seen, arrows = set(pairs), set()
    for pair in pairs:  # The list grows as states turn up.
        before = _class_of(pair)
        settled = before is not None and (before[1] == 2 or before[0] == d)
        for cleaves, result in _events(pair, d):
            if cleaves and not settled:
                continue
            if (after := _class_of(result)) != before:
                arrows.add((before, after))
            origin = min(spider.front for spider in result)
            result = tuple(_Spider(u - 2 * origin, b - origin, flag) for u, b, flag in result)
            if after is not None and result not in seen:
                seen.add(result)
                pairs.append(result)
    return arrows


def _route(start: _Spiders, d: int, is_goal: Callable[[_Spiders], bool]) -> list[_Spiders]:
    """The states after `start` on a shortest way to a goal."""
    routes: dict[_Spiders, list[_Spiders]] = {start: []}
    queue = [start]
    for team in queue:
        if is_goal(team):
            return routes[team]
        for _, result in _events(team, d):
            if result not in routes and len(routes[team]) < _LONGEST_ROUTE:
                routes[result] = [*routes[team], result]
                queue.append(result)
    raise ValueError(f"the rules do not lead there within {_LONGEST_ROUTE} moves")


def shortest_period(team: Team, states: Sequence[State]) -> Trajectory:
    """The run that visits `states` and then ends its boundary period, in the fewest moves.

    Its times count the moves.
    """
    path = [_spiders(states[0])]
    for state in states[1:]:
        path += _route(path[-1], team.d, partial(_is_in, state))
    path += _route(path[-1], team.d, lambda now: not any(spider.in_period for spider in now))
    u, fronts, in_period = np.array(path).transpose(2, 0, 1)
    legs = np.stack([rules.left_leg(u), rules.right_leg(u)], axis=2)
    return Trajectory(team, 0, len(path), np.arange(len(path)), legs, fronts, in_period > 0)
