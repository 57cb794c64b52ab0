"""The rule of motion for any spider and any load, one leg at a time (Gillespie's direct method).

A leg unbinds at rate 1 from product, and at rate r from substrate, which it then cleaves. It
rebinds at once to any free site of its lane that span, leash and gait allow, its old one included.
Each such site has the weight exp(-load x), where x is the mean of all legs with this one there.

Nothing here uses the integer u of team.py, so this is also the reference for everything faster.
With NUMBA_DISABLE_JIT=1 it is plain Python: break in `next_event`, and call `trajectory`.

D. T. Gillespie, "Exact stochastic simulation of coupled chemical reactions",
J. Phys. Chem. 81, 2340-2361 (1977).
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spiderrepro.simulation.compiling import jitable, kernel
from spiderrepro.simulation.scalar_random import uniform
from spiderrepro.team import Team, effective_shape, require_papers_move_probability, starting_legs

_FAR = 2**62
# Past this a cleavage is instant, and a sum of rates could overflow.
_FASTEST_CLEAVAGE = 1e300


class Rule(NamedTuple):
    """The parameters of the motion, which stay the same throughout a run."""

    start: tuple[int, ...]
    """A spider's legs at first. A tuple's length is known to the compiler, which unrolls loops."""
    span: int
    d: int
    r: float
    keeps_order: bool
    first_site: int
    load: float
    weights: NDArray
    """The weight of a site by its distance from the site that the load favours, whose own is 1."""


class LegState(NamedTuple):
    """The state of one run, which each event changes in place."""

    legs: NDArray
    """[spider, leg]: its site."""
    holding: NDArray
    """[spider, leg]: whether it is on substrate."""
    substrate: NDArray
    """[spider, site]: whether there is any, from site 0 to beyond the furthest one visited."""
    random: NDArray
    """The state of the random number generator."""
    free_sites: NDArray
    """Scratch space for the sites among which a leg chooses."""


class Event(NamedTuple):
    """The outcome of one event, for the leg that let go."""

    site: int
    sites_gained: int
    change_in_held: int
    """The change in the number of legs on substrate: -1, 0 or 1."""


@jitable
def total_rate(rule: Rule, held: int, legs: int) -> float:
    """The rate at which any of the team's `legs` lets go, if `held` of them are on substrate."""
    return held * rule.r + (legs - held)


@jitable
def next_event(rule: Rule, state: LegState, total: float) -> Event:
    """Let one leg go and rebind. `total` is the `total_rate`."""
    # 1. Pick a leg, in proportion to its rate. If it is on substrate, it cleaves that.
    spider, leg = _unbinding_leg(rule, state.holding, total, total * uniform(state.random))
    old_site = state.legs[spider, leg]
    was_held = state.holding[spider, leg]
    if was_held:
        state.substrate[spider, old_site] = False

    # 2. Pick a free site within its reach.
    low, high = _reach(rule, state.legs, spider, leg)
    coin = uniform(state.random)
    if rule.keeps_order and rule.load == 0:
        # A shortcut for the weighted choice below: all these sites are free and weigh the same.
        site = low + int(coin * (high - low + 1))
    else:
        site = _weighted_free_site(rule, state, spider, leg, low, high, coin)

    # 3. Bind there. Below site 0 there never was any substrate.
    is_held = (site >= 0) & state.substrate[spider, max(site, 0)]
    state.legs[spider, leg] = site
    change_in_held = 0
    if is_held != was_held:
        state.holding[spider, leg] = is_held
        change_in_held = 1 if is_held else -1
    return Event(site, site - old_site, change_in_held)


@jitable
def _unbinding_leg(rule: Rule, holding: NDArray, total: float, pick: float) -> tuple[int, int]:
    """Find the (spider, leg) whose rate covers `pick` when all rates are laid end to end."""
    if total == holding.size:
        number = int(pick)  # Every rate is 1, as for most of the time.
    else:
        # Find the last leg whose stretch begins at or before the pick.
        number = -1
        for spider in range(len(holding)):
            for leg in range(len(rule.start)):
                number += int(pick >= 0)
                pick -= rule.r if holding[spider, leg] else 1.0
    # The max tells the compiler that the indices are not negative, which saves a test on each use.
    return divmod(max(number, 0), len(rule.start))


@jitable
def _reach(rule: Rule, legs: NDArray, spider: int, leg: int) -> tuple[int, int]:
    """The lowest and highest site that the track, the leash, the span and the gait allow."""
    low = rule.first_site
    high = _FAR
    # The leash ties the leg to every leg of every other spider.
    if len(legs) > 1:
        for other in range(len(legs)):
            leash = _FAR if other == spider else rule.d
            for j in range(len(rule.start)):
                low = max(low, legs[other, j] - leash)
                high = min(high, legs[other, j] + leash)
    # The span ties it to its own spider's other legs. An inchworm's stops one site short of them.
    for j in range(len(rule.start)):
        span = _FAR if j == leg else rule.span
        behind = -1 if rule.keeps_order & (j < leg) else span
        ahead = -1 if rule.keeps_order & (j > leg) else span
        low = max(low, legs[spider, j] - behind)
        high = min(high, legs[spider, j] + ahead)
    return low, high


@jitable
def _weighted_free_site(
    rule: Rule, state: LegState, spider: int, leg: int, low: int, high: int, coin: float
) -> int:
    """The site from `low` to `high` that a uniform `coin` picks, by the weights of the load."""
    # List the sites that no other leg of the spider is on. The next site overwrites a taken one.
    # Here and below we count in place of branching, which the processor would guess wrong.
    sites = state.free_sites
    count = 0
    for site in range(low, high + 1):
        is_free = True
        for j in range(len(rule.start)):
            is_free &= (j == leg) | (state.legs[spider, j] != site)
        sites[count] = site
        count += int(is_free)

    # Weigh them relative to the heaviest, so that no load can overflow.
    favoured = sites[0] if rule.load > 0 else sites[count - 1]
    total = 0.0
    for k in range(count):
        total += rule.weights[abs(sites[k] - favoured)]

    # Lay the weights end to end, and count those that end before the pick.
    pick = coin * total
    passed = 0
    for k in range(count - 1):
        pick -= rule.weights[abs(sites[k] - favoured)]
        passed += int(pick >= 0)
    return sites[passed]


def rule_of(team: Team, first_site: int = -_FAR) -> Rule:
    """Make the `Rule` of a team, on a track that begins at `first_site`."""
    # `next_event` gives every allowed site the same chance, and the paper's leg has two of them.
    require_papers_move_probability("the leg kernel", "spiderrepro/simulation/leg_kernel.py")
    # One site of one leg moves x by 1 / (n legs).
    per_site = math.exp(-abs(team.load) / (team.n * team.legs))
    return Rule(
        start=tuple(starting_legs(team)),
        span=team.span,
        d=effective_shape(team.n, team.d)[1],
        r=min(team.r, _FASTEST_CLEAVAGE),
        keeps_order=team.gait == "inchworm",
        first_site=first_site,
        load=team.load,
        weights=np.array([per_site**distance for distance in range(2 * team.span + 1)]),
    )


def state_of(team: Team, seed: np.uint64) -> LegState:
    """The state in which a run starts."""
    legs = np.tile(np.array(starting_legs(team), np.int64), (team.n, 1))
    return LegState(
        legs=legs,
        holding=legs == 0,
        substrate=np.ones((team.n, 64 + team.span), bool),
        random=np.array([seed], np.uint64),
        free_sites=np.empty(2 * team.span + 1, np.int64),
    )


def with_room(rule: Rule, state: LegState) -> LegState:
    """Return the state, with its stored track doubled in length if a leg is near the end."""
    if not needs_room(rule, state, state.legs.max()):
        return state
    return state._replace(substrate=np.hstack([state.substrate, np.ones_like(state.substrate)]))


@jitable
def needs_room(rule: Rule, state: LegState, site: int) -> bool:
    """Whether a leg could step past the end of the stored track, from a spider at `site`."""
    return site + rule.span >= state.substrate.shape[1]


event_loop = kernel(_nrt=False)
"""Compiles a loop over `next_event`. It may allocate nothing, since Numba's runtime (NRT) is off:
counting references to the state's arrays would double the cost of an event."""
