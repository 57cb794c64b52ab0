"""The gate: one spider is attached, and all others' substrates are d sites ahead, out of reach.

The others can land only once the hindmost spider has landed on its next substrate, so the
boundary period survives the cleavage exactly if that spider makes its step. A lone spider is
always at the gate. Everything here is in exact fractions.
"""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations_with_replacement
from math import factorial, prod

from spiderrepro import limits
from spiderrepro import team as rules
from spiderrepro.exact.rational import Transition, expected_reward
from spiderrepro.runtime.cache import cached

Legs = tuple[int, ...]
"""u of the hindmost spider, then the others' in rising order."""
State = tuple[Legs, int]
"""The legs and the hindmost front, which is 0 until the cleavage."""


def gate_states(n: int, d: int) -> dict[Legs, int]:
    """The states in the paper's order, each with its number of labellings."""
    states = {}
    for hindmost in (rules.landing_u(0), rules.landing_u(0) + 1):
        room = range(rules.leash_floor(hindmost, d), rules.leash_ceiling(hindmost, d) + 1)
        for others in combinations_with_replacement(room, n - 1):
            legs = (hindmost, *others)
            if max(legs) <= rules.leash_ceiling(min(legs), d):
                states[legs] = factorial(n - 1) // prod(map(factorial, Counter(others).values()))
    return dict(sorted(states.items(), reverse=True))


def unbindings(state: State, d: int, r: Fraction, must_move: bool) -> list[tuple[Fraction, State]]:
    """(rate, result) for each way in which a leg can unbind and bind again."""
    legs, front = state
    results = []
    for spider, u in enumerate(legs):
        for step in (-1, 1):
            cleaves = spider == 0 and rules.needs_cleavage(u, front, step)
            moved = legs
            if rules.leash_allows(u + step, min(legs), max(legs), d):
                hindmost, *others = (v + step * (i == spider) for i, v in enumerate(legs))
                moved = (hindmost, *sorted(others))
            outcomes = [moved] if must_move else [legs, moved]
            rate = Fraction(r if cleaves else 1, len(outcomes))
            results += [(rate, (outcome, front + cleaves)) for outcome in outcomes]
    return results


def _step_chances(starts: list[State], d: int, r: Fraction, must_move: bool) -> dict:
    def transitions(state: State) -> Iterator[Transition[State]]:
        hindmost = state[0][0]
        if rules.on_substrate(hindmost, 1) or hindmost == rules.leaving_u(1):
            yield 1, None, int(rules.on_substrate(hindmost, 1))
        else:
            yield from ((rate, result, 0) for rate, result in unbindings(state, d, r, must_move))

    return expected_reward(starts, transitions)


def step_probabilities(
    n: int, d: int, r: Fraction, must_move: bool = False
) -> dict[Legs, Fraction]:
    """From each state of the gate, the chance of a step before the period ends.

    `must_move` is Antal and Krapivsky's rule, by which a leg never returns to the site it left.
    """
    limits.require_rational(n, d)
    states = gate_states(n, d)
    chances = _step_chances([(legs, 0) for legs in states], d, r, must_move)
    return {legs: chances[legs, 0] for legs in states}


@cached
def survival_probability(n: int, d: int) -> Fraction:
    """Pi for r -> 0: the chance that a boundary period outlasts a cleavage at the gate.

    Args:
        n: The number of spiders.
        d: The leash length in sites.

    Example:
        >>> sr.survival_probability(2, 2)
        Fraction(115, 176)
    """
    n, d = rules.effective_shape(n, d)
    limits.require_rational(n, d)
    # The legs have equilibrated, so the cleavage finds every labelled state equally often.
    cleaved: Counter[State] = Counter()
    for legs, labellings in gate_states(n, d).items():
        for _, result in unbindings((legs, 0), d, Fraction(1), must_move=False):
            if result[1] == 1:
                cleaved[result] += labellings
    chances = _step_chances(list(cleaved), d, Fraction(1), must_move=False)
    total = sum(weight * chances[state] for state, weight in cleaved.items())
    return Fraction(total, cleaved.total())
