"""The gate: one spider is attached, and all others' substrates are d sites ahead, out of reach.

The others can land only once the hindmost spider has landed on its next substrate, so the
boundary period survives the cleavage exactly if that spider makes its step. A lone spider is
always at the gate. Everything here is in exact fractions.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations_with_replacement
from math import factorial, prod
from typing import NamedTuple

from spiderrepro import limits
from spiderrepro import team as rules
from spiderrepro.exact.rational import Transition, expected_reward
from spiderrepro.runtime.solvers import solver

Legs = tuple[int, ...]
"""The u of the hindmost spider, followed by those of the others in rising order."""


class GateState(NamedTuple):
    """The state of a team at the gate, before or after the hindmost spider's cleavage."""

    legs: Legs
    front: int
    """The hindmost spider's front, which is 0 until the cleavage."""


def gate_states(n: int, d: int) -> dict[Legs, int]:
    """List the states of the gate, in the paper's order.

    Args:
        n: The number of spiders.
        d: The leash length in sites.

    Returns:
        For the legs of each state, the number of ways to label the spiders that are not attached.
    """
    states = {}
    for hindmost in (rules.landing_u(0), rules.landing_u(0) + 1):
        room = range(rules.leash_floor(hindmost, d), rules.leash_ceiling(hindmost, d) + 1)
        for others in combinations_with_replacement(room, n - 1):
            legs = (hindmost, *others)
            # The others are within the leash of the hindmost, and must be so of each other too.
            if max(legs) <= rules.leash_ceiling(min(legs), d):
                states[legs] = factorial(n - 1) // prod(map(factorial, Counter(others).values()))
    return dict(sorted(states.items(), reverse=True))


def _move_probability() -> Fraction:
    """`MOVE_PROBABILITY` as the fraction that it stands for, such as 3/10 for the float 0.3."""
    return Fraction(rules.MOVE_PROBABILITY).limit_denominator(10**12)


def unbindings(
    state: tuple[Legs, int], d: int, r: Fraction, must_move: bool
) -> list[tuple[Fraction, GateState]]:
    """List each way in which a leg can unbind and bind again, from one state of the gate.

    Args:
        state: The legs, and the front of the hindmost spider.
        d: The leash length in sites.
        r: The cleavage rate.
        must_move: Whether a leg always takes its other site if the leash allows that.

    Returns:
        Pairs of a rate and the resulting state. A state may come up more than once.
    """
    legs, front = state
    move = Fraction(1) if must_move else _move_probability()
    results = []
    for spider, u in enumerate(legs):
        # Of a spider's two legs, one would lower u by moving and the other would raise it.
        for step in (-1, 1):
            # Only the hindmost spider can be on substrate.
            cleaves = spider == 0 and rules.needs_cleavage(u, front, step)
            new_front = front + 1 if cleaves else front
            # The leg takes its other site if the leash allows, or else its old one.
            moved = legs
            if rules.leash_allows(u + step, min(legs), max(legs), d):
                moved = (*legs[:spider], u + step, *legs[spider + 1 :])
                moved = (moved[0], *sorted(moved[1:]))
            rate = r if cleaves else 1
            if move < 1:
                results.append((rate * (1 - move), GateState(legs, new_front)))
            results.append((rate * move, GateState(moved, new_front)))
    return results


def _step_chances(starts: list[GateState], d: int, r: Fraction, must_move: bool) -> dict:
    """From each state, the chance that the hindmost spider lands on site 1 before it leaves."""

    def transitions(state: GateState) -> Iterator[Transition[GateState]]:
        hindmost = state.legs[0]
        if rules.on_substrate(hindmost, 1):
            yield Transition(rate=1, target=None, reward=1)
        elif hindmost == rules.leaving_u(1):
            yield Transition(rate=1, target=None, reward=0)
        else:
            for rate, result in unbindings(state, d, r, must_move):
                if result != state:  # Rebinding to product in place changes no chance.
                    yield Transition(rate, result, reward=0)

    return expected_reward(starts, transitions)


def step_probabilities(
    n: int, d: int, r: Fraction, must_move: bool = False
) -> dict[Legs, Fraction]:
    """Solve for the chance that the attached spider makes a step before its period ends.

    Args:
        n: The number of spiders.
        d: The leash length in sites.
        r: The cleavage rate.
        must_move: Use Antal and Krapivsky's rule, by which a leg never returns to the site it left.

    Returns:
        That chance from each of the `gate_states`, as an exact fraction.

    Raises:
        TooLargeError: If the gate has too many states to solve in fractions.
    """
    limits.require_rational(n, d)
    starts = [GateState(legs, front=0) for legs in gate_states(n, d)]
    chances = _step_chances(starts, d, r, must_move)
    return {start.legs: chances[start] for start in starts}


@solver("Solving the gate")
def survival_probability(n: int, d: int) -> Fraction:
    """The chance Pi that a boundary period outlasts a cleavage at the gate, for r -> 0.

    Args:
        n: The number of spiders.
        d: The leash length in sites.

    Returns:
        Pi as an exact fraction.

    Raises:
        ValueError: If n or d is out of range.
        TooLargeError: If the gate has too many states to solve in fractions.

    Example:
        >>> sr.survival_probability(2, 2)
        Fraction(115, 176)
    """
    n, d = rules.effective_shape(n, d)
    limits.require_rational(n, d)
    # The legs have equilibrated, so the cleavage finds every labelled state equally often.
    cleaved: dict[GateState, Fraction] = defaultdict(Fraction)
    for legs, labellings in gate_states(n, d).items():
        for rate, result in unbindings(GateState(legs, front=0), d, Fraction(1), must_move=False):
            if result.front == 1:
                cleaved[result] += labellings * rate
    # Average over the states after the cleavage. No leg is then on substrate, so r does not enter.
    chances = _step_chances(list(cleaved), d, Fraction(1), must_move=False)
    total = sum(weight * chances[state] for state, weight in cleaved.items())
    return total / sum(cleaved.values())
