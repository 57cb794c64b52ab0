"""Small Markov chains solved over the rationals.

Let V(a) be the mean reward still to come in the state a, and 0 once the chain has stopped. The
first transition from a leads to some b, which gives one linear equation for each state:

    sum over its transitions of rate * (V(a) - V(b)) = sum over them of rate * reward.
"""

from collections.abc import Callable, Hashable, Iterable
from fractions import Fraction
from typing import Generic, NamedTuple, TypeVar

from flint import fmpq, fmpq_mat

Node = TypeVar("Node", bound=Hashable)
"""A state of whichever chain is solved."""


class Transition(NamedTuple, Generic[Node]):
    """One transition out of a state, with its rate and the reward that it earns."""

    rate: Fraction | int
    target: Node | None
    """The state that it leads to, or None if it stops the chain."""
    reward: Fraction | int


def expected_reward(
    starts: Iterable[Node], transitions: Callable[[Node], Iterable[Transition[Node]]]
) -> dict[Node, Fraction]:
    """Solve for the mean reward that the chain gathers until it stops.

    Args:
        starts: The states from which to explore the chain.
        transitions: A function that lists the transitions out of a state.

    Returns:
        The mean reward from each state that can be reached, as an exact fraction.
    """
    # Number the states. The list grows as new ones turn up.
    states = list(dict.fromkeys(starts))
    number = {state: row for row, state in enumerate(states)}
    moves = []
    for row, state in enumerate(states):
        for rate, target, reward in transitions(state):
            if target is not None and target not in number:
                number[target] = len(states)
                states.append(target)
            moves.append((row, _rational(rate), target, _rational(reward)))

    # Write down their equations, and solve them.
    matrix = fmpq_mat(len(states), len(states))
    income = fmpq_mat(len(states), 1)
    for row, weight, target, gain in moves:
        matrix[row, row] += weight
        income[row, 0] += weight * gain
        if target is not None:
            matrix[row, number[target]] -= weight
    values = [Fraction(int(value.p), int(value.q)) for value in matrix.solve(income).entries()]
    return dict(zip(states, values, strict=True))


def _rational(number: Fraction | int) -> fmpq:
    return fmpq(number.numerator, number.denominator)
