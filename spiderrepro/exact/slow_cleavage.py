"""The limit r -> 0, in exact fractions.

Between cleavages every spider that can reach its substrate does, and the free legs equilibrate.
The fronts then make a random walk in which each attached spider is as likely as another to cleave
next. A boundary period can end only at the gate, where one spider is attached and all others are
d sites ahead. It survives a cleavage there with probability Pi.

A period starts where a cleavage at the gate leads, so it is a geometric number of round trips
from the gate. On a round trip every spider cleaves, and their n last cleavages do not count:

    <S> = (cleavages per round trip / (1 - Pi) - n) / n.
"""

from collections.abc import Iterator
from fractions import Fraction

from spiderrepro.exact.gate import survival_probability
from spiderrepro.exact.rational import Transition, expected_reward
from spiderrepro.runtime.solvers import solver
from spiderrepro.team import can_reach_substrate, effective_shape

Fronts = tuple[int, ...]


def next_fronts(fronts: Fronts, d: int) -> list[Fronts]:
    """List the equally likely results of the next cleavage, for r -> 0.

    Args:
        fronts: The spiders' fronts in rising order, with the hindmost at 0.
        d: The leash length in sites.

    Returns:
        The new fronts in the same form, once for each spider that can reach its substrate.
    """
    results = []
    for spider, front in enumerate(fronts):
        if can_reach_substrate(front, 0, d):
            advanced = sorted((*fronts[:spider], front + 1, *fronts[spider + 1 :]))
            results.append(tuple(b - advanced[0] for b in advanced))
    return results


@solver("Solving for <S> at r -> 0")
def mean_steps_limit(n: int, d: int) -> Fraction:
    """The mean number of steps in a boundary period, <S>, in the limit r -> 0.

    Args:
        n: The number of spiders.
        d: The leash length in sites.

    Returns:
        <S> as an exact fraction.

    Raises:
        ValueError: If n or d is out of range.
        TooLargeError: If the gate has too many states to solve in fractions.

    Example:
        >>> sr.mean_steps_limit(2, 2)
        Fraction(291, 61)
    """
    n, d = effective_shape(n, d)
    survival = survival_probability(n, d)
    gate = (0, *[d] * (n - 1))

    # Count the cleavages until the fronts are back at the gate.
    def cleavages(fronts: Fronts) -> Iterator[Transition[Fronts]]:
        for result in next_fronts(fronts, d):
            yield Transition(rate=1, target=None if result == gate else result, reward=1)

    round_trip = expected_reward([gate], cleavages)[gate]
    return (round_trip / (1 - survival) - n) / n


def pair_steps_by_gap(d: int, into_gate: Fraction, out_of_gate: Fraction) -> list[Fraction]:
    """Solve for the mean number of steps still to come in a period of two spiders, for r -> 0.

    A cleavage counts as half a step, except on the way into the gate and out of it.

    Args:
        d: The leash length in sites.
        into_gate: The steps counted for a cleavage that leads into the gate.
        out_of_gate: The steps counted for a cleavage at the gate that the period survives.

    Returns:
        The mean steps from fronts that are 0, 1, ..., d sites apart.

    Raises:
        ValueError: If d is out of range.
        TooLargeError: If the gate has too many states to solve in fractions.
    """
    survival = survival_probability(2, d)

    def cleavages(fronts: Fronts) -> Iterator[Transition[Fronts]]:
        for result in next_fronts(fronts, d):
            if fronts[1] == d:
                yield Transition(survival, result, reward=out_of_gate)
                yield Transition(1 - survival, None, reward=0)
            else:
                yield Transition(1, result, reward=into_gate if result[1] == d else Fraction(1, 2))

    level: Fronts = (0, 0)
    steps = expected_reward([level], cleavages)
    return [steps[0, gap] for gap in range(d + 1)]
