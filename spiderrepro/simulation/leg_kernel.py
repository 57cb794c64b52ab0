"""The rule of motion for any spider and any load, one leg at a time (Gillespie's direct method).

A leg unbinds at rate 1 from product, and at rate r from substrate, which it then cleaves. It
rebinds at once to any free site of its lane that span, leash and gait allow, its old one included.
Each such site has the weight exp(-load x), where x is the mean of all legs with this one there.

Nothing here uses the integer u of team.py, so this is also the reference for everything faster.
With NUMBA_DISABLE_JIT=1 it is plain Python: break in `next_event`, and call `trajectory`.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit
from numba.extending import register_jitable
from numpy.typing import NDArray

from spiderrepro.simulation.scalar_random import uniform
from spiderrepro.team import Team, effective_shape, starting_legs

_FAR = 2**62
# Past this a cleavage is instant, and a sum of rates could overflow.
_FASTEST_CLEAVAGE = 1e300

event_loop = njit(nogil=True, error_model="numpy", _nrt=False)  # type: ignore[call-overload]
"""Compiles a loop over `next_event`. It may allocate nothing, since Numba's runtime (NRT) is off:
counting references to the state's arrays would double the cost of an event."""


class Rule(NamedTuple):
    start: tuple[int, ...]
    """A spider's legs at first. A tuple's length is known to the compiler, which unrolls loops."""
    span: int
    d: int
    r: float
    keeps_order: bool
    first_site: int
    load: float
    weights: NDArray
    """Of a site, by its distance from the one that the load favours. None is above 1."""


class State(NamedTuple):
    legs: NDArray
    """[spider, leg]: its site."""
    holding: NDArray
    """[spider, leg]: whether it is on substrate."""
    substrate: NDArray
    """[spider, site]: whether there is any, from site 0 to beyond the furthest one visited."""
    random: NDArray
    free_sites: NDArray
    """Scratch space."""


def rule_of(team: Team, first_site: int = -_FAR) -> Rule:
    per_site = math.exp(-abs(team.load) / (team.n * team.legs))
    weights = np.array([per_site**distance for distance in range(2 * team.span + 1)])
    d, r = effective_shape(team.n, team.d)[1], min(team.r, _FASTEST_CLEAVAGE)
    start, keeps_order = tuple(starting_legs(team)), team.gait == "inchworm"
    return Rule(start, team.span, d, r, keeps_order, first_site, team.load, weights)


def state_of(team: Team, seed: np.uint64) -> State:
    legs = np.tile(np.array(starting_legs(team), np.int64), (team.n, 1))
    substrate = np.ones((team.n, 64 + team.span), bool)
    free_sites = np.empty(2 * team.span + 1, np.int64)
    return State(legs, legs == 0, substrate, np.array([seed], np.uint64), free_sites)


def with_room(rule: Rule, state: State) -> State:
    """The state, with a longer stretch of track if a leg is near its end."""
    if not needs_room(rule, state, state.legs.max()):
        return state
    return state._replace(substrate=np.hstack([state.substrate, np.ones_like(state.substrate)]))


@register_jitable(forceinline=True)
def needs_room(rule: Rule, state: State, site: int) -> bool:
    return site + rule.span >= state.substrate.shape[1]


@register_jitable(forceinline=True)
def total_rate(rule: Rule, held: int, legs: int) -> float:
    return held * rule.r + (legs - held)


@register_jitable(forceinline=True)
def next_event(rule: Rule, state: State, total: float) -> tuple[int, int, int]:
    """Let one leg go and rebind. Returns its site, the sites gained and the change in legs held."""
    legs, holding, substrate = state.legs, state.holding, state.substrate
    spider, leg = _unbinding_leg(rule, holding, total, total * uniform(state.random))
    old_site, was_held = legs[spider, leg], holding[spider, leg]
    if was_held:
        substrate[spider, old_site] = False

    low, high = _reach(rule, legs, spider, leg)
    coin = uniform(state.random)
    if rule.keeps_order and rule.load == 0:
        # The choice below, made at once: all these sites are free, and weigh the same.
        site = low + int(coin * (high - low + 1))
    else:
        site = _weighted_free_site(rule, state, spider, leg, low, high, coin)
    is_held = (site >= 0) & substrate[spider, max(site, 0)]
    legs[spider, leg], taken = site, 0
    if is_held != was_held:
        holding[spider, leg], taken = is_held, 1 if is_held else -1
    return site, site - old_site, taken


@register_jitable(forceinline=True)
def _unbinding_leg(rule: Rule, holding: NDArray, total: float, pick: float) -> tuple[int, int]:
    """The leg whose rate covers `pick` when all rates are laid end to end."""
    if total == holding.size:
        number = int(pick)  # Every rate is 1, as for most of the time.
    else:
        number = -1
        for spider in range(len(holding)):
            for leg in range(len(rule.start)):
                number += pick >= 0
                pick -= rule.r if holding[spider, leg] else 1.0
    # Saying that it is not negative spares each later index a test.
    return divmod(max(number, 0), len(rule.start))


@register_jitable(forceinline=True)
def _reach(rule: Rule, legs: NDArray, spider: int, leg: int) -> tuple[int, int]:
    """The lowest and highest site that the track, the leash, the span and the gait allow."""
    low, high = rule.first_site, _FAR
    if len(legs) > 1:
        for i in range(len(legs)):
            leash = _FAR if i == spider else rule.d
            for j in range(len(rule.start)):
                low, high = max(low, legs[i, j] - leash), min(high, legs[i, j] + leash)
    for j in range(len(rule.start)):
        span = _FAR if j == leg else rule.span
        behind = -1 if rule.keeps_order & (j < leg) else span
        ahead = -1 if rule.keeps_order & (j > leg) else span
        low, high = max(low, legs[spider, j] - behind), min(high, legs[spider, j] + ahead)
    return low, high


@register_jitable(forceinline=True)
def _weighted_free_site(
    rule: Rule, state: State, spider: int, leg: int, low: int, high: int, coin: float
) -> int:
    sites, count = state.free_sites, 0
    for site in range(low, high + 1):
        is_free = True
        for j in range(len(rule.start)):
            is_free &= (j == leg) | (state.legs[spider, j] != site)
        sites[count] = site
        count += is_free

    favoured = sites[0] if rule.load > 0 else sites[count - 1]
    total = 0.0
    for k in range(count):
        total += rule.weights[abs(sites[k] - favoured)]
    pick, passed = coin * total, 0
    for k in range(count - 1):
        pick -= rule.weights[abs(sites[k] - favoured)]
        passed += pick >= 0
    return sites[passed]
