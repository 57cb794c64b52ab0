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

_LONGEST_ROUTE = 30


class Configuration(NamedTuple):
    """Where the spiders and their fronts are, with spider 1 first."""

    u: tuple[int, ...]
    fronts: tuple[int, ...]


def _both_labellings(u: list[int], fronts: list[int]) -> list[Configuration]:
    """Returns the state as given, and with the two spiders exchanged."""
    return [Configuration(tuple(u[::order]), tuple(fronts[::order])) for order in (1, -1)]


def boundary_classes(d: int) -> dict[tuple[int, int], list[Configuration]]:
    """Sorts every state of a pair that has a spider attached into the paper's classes.

    Args:
        d: The leash length in sites.

    Returns:
        The states of each class, under the key (gap between the fronts, attached spiders). Spider 2
        has the hindmost front. With level fronts, both labellings of a state are listed.
    """
    classes: dict[tuple[int, int], set[Configuration]] = defaultdict(set)
    for phase in chain_of(2, d, track_periods=False).phases:
        for fronts, u in zip(phase.spiders.front.tolist(), phase.spiders.u.tolist(), strict=True):
            # The chain lists the hindmost front first, and puts it at 0.
            gap = fronts[1]
            attached = sum(map(rules.on_substrate, u, fronts))
            listed, exchanged = _both_labellings(u, fronts)
            classes[gap, attached] |= {listed, exchanged} if gap == 0 else {exchanged}
    return {key: sorted(states) for key, states in sorted(classes.items())}


def entry_states(d: int, r: float) -> list[Configuration]:
    """Lists the states in which a boundary period of a pair can begin.

    Args:
        d: The leash length in sites.
        r: The cleavage rate.

    Returns:
        The states, each under both labellings of the spiders.

    Raises:
        TooLargeError: If the leash is too long for the exact solver.
    """
    endings = period_statistics(Team(2, d, r)).endings
    region = FreeRegion(2, d)
    states = []
    for fronts, pocket in zip(region.fronts.rows.tolist(), region.pockets, strict=True):
        # A period begins with the gap between fronts that the last one ended with.
        if endings[fronts[1]] > 1e-12:
            for u in region.ahead.rows[pocket.landings].tolist():
                states += _both_labellings(u, fronts)
    return states


def notation(u: Sequence[int], fronts: Sequence[int], sites: range) -> str:
    """Writes a state as text, with one letter for each site and a slash between lanes.

    An `x` is a site with a leg on it, and an `o` is a free one. Capitals mark substrate.

    Args:
        u: For each spider, the sum of the sites of its two legs.
        fronts: For each lane, the first site that holds substrate.
        sites: The sites to write.

    Returns:
        A text such as "ooxxO/oxXOO".
    """

    def site_letter(site: int, spider: int, front: int) -> str:
        letter = "x" if site in (rules.left_leg(spider), rules.right_leg(spider)) else "o"
        return letter.upper() if site >= front else letter

    lanes = zip(u, fronts, strict=True)
    return "/".join("".join(site_letter(site, *lane) for site in sites) for lane in lanes)


def from_notation(text: str) -> Configuration:
    """Reads a state from the text that `notation` writes.

    Args:
        text: One word for each lane, such as "ooxxO/oxXOO".

    Returns:
        The state, with the first letter of each word taken as site 0.
    """
    lanes = text.split("/")
    u = [sum(site for site, letter in enumerate(lane) if letter in "xX") for lane in lanes]
    fronts = [sum(letter.islower() for letter in lane) for lane in lanes]
    return Configuration(tuple(u), tuple(fronts))


class _Spider(NamedTuple):
    u: int
    front: int
    in_period: bool


_Spiders = tuple[_Spider, ...]


def _spiders(state: Configuration) -> _Spiders:
    """Returns the spiders of a state. Those on substrate are in their boundary period."""
    return tuple(_Spider(u, b, rules.on_substrate(u, b)) for u, b in zip(*state, strict=True))


def _is_in(state: Configuration, team: _Spiders) -> bool:
    """Whether the team's legs and fronts are those of `state`."""
    return [(spider.u, spider.front) for spider in team] == list(zip(*state, strict=True))


def _events(team: _Spiders, d: int) -> Iterator[tuple[bool, _Spiders]]:
    """Yields (whether it cleaves, result) for each way in which a leg can unbind and rebind."""
    lowest = min(team).u
    highest = max(team).u
    for i, (u, front, in_period) in enumerate(team):
        for step in (-1, 1):
            cleaves = rules.needs_cleavage(u, front, step)
            new_front = front + 1 if cleaves else front
            outcomes = [u]
            if rules.leash_allows(u + step, lowest, highest, d):
                outcomes = [u, u + step] if rules.MOVE_PROBABILITY < 1 else [u + step]
            for new_u in outcomes:
                # A spider's period lasts from a landing until it reaches `leaving_u`.
                stays = in_period and new_u != rules.leaving_u(new_front)
                moved = _Spider(new_u, new_front, stays or rules.on_substrate(new_u, new_front))
                yield cleaves, (*team[:i], moved, *team[i + 1 :])


def _class_of(pair: _Spiders) -> Class:
    """Returns the class of a pair, or None if the pair is in a diffusive period."""
    if not any(spider.in_period for spider in pair):
        return None
    gap = abs(pair[0].front - pair[1].front)
    return gap, sum(rules.on_substrate(spider.u, spider.front) for spider in pair)


def class_transitions(d: int) -> set[tuple[Class, Class]]:
    """Finds every change of class that the rules of motion allow a pair when cleavage is slow.

    As in the paper's scheme, no spider cleaves until all that can attach have done so.

    Args:
        d: The leash length in sites.

    Returns:
        The arrows between classes, in the form of `theory.reaction_scheme`.
    """
    pairs = [_spiders(Configuration((START_U, START_U), (START_FRONT, START_FRONT)))]
    seen = set(pairs)
    arrows = set()
    for pair in pairs:  # The list grows as states turn up.
        before = _class_of(pair)
        # No further spider can attach if both are attached, or if the gap is a whole leash.
        settled = before is not None and (before[1] == 2 or before[0] == d)
        for cleaves, result in _events(pair, d):
            if cleaves and not settled:
                continue
            if (after := _class_of(result)) != before:
                arrows.add((before, after))
            # Count sites from the hindmost front, so that the search ends.
            origin = min(spider.front for spider in result)
            result = tuple(_Spider(u - 2 * origin, b - origin, flag) for u, b, flag in result)
            if after is not None and result not in seen:
                seen.add(result)
                pairs.append(result)
    return arrows


def _route(start: _Spiders, d: int, is_goal: Callable[[_Spiders], bool]) -> list[_Spiders]:
    """Returns the states after `start` on a shortest way to a goal, by breadth-first search."""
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


def shortest_period(team: Team, states: Sequence[Configuration]) -> Trajectory:
    """Finds the run that visits `states` and then ends its boundary period, in the fewest moves.

    Args:
        team: The team, whose leash limits the moves.
        states: The states to visit, in order. The run starts in the first.

    Returns:
        The run, whose times count the moves.

    Raises:
        ValueError: If the rules do not lead from one state to the next within 30 moves.
    """
    path = [_spiders(states[0])]
    for state in states[1:]:
        path += _route(path[-1], team.d, partial(_is_in, state))
    path += _route(path[-1], team.d, lambda now: not any(spider.in_period for spider in now))
    u, fronts, in_period = np.array(path).transpose(2, 0, 1)
    legs = np.stack([rules.left_leg(u), rules.right_leg(u)], axis=2)
    return Trajectory(team, 0, len(path), np.arange(len(path)), legs, fronts, in_period > 0)
