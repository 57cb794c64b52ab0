"""Small Markov chains solved over the rationals."""

from collections.abc import Callable, Hashable, Iterable
from fractions import Fraction
from typing import TypeVar

from flint import fmpq, fmpq_mat

State = TypeVar("State", bound=Hashable)
Transition = tuple[Fraction | int, State | None, Fraction | int]
"""(rate, next state or None to stop, reward for taking it)."""


def expected_reward(
    starts: Iterable[State], transitions: Callable[[State], Iterable[Transition[State]]]
) -> dict[State, Fraction]:
    """The mean reward gathered until the chain stops, from each state that `starts` leads to."""
    states = list(dict.fromkeys(starts))
    number = {state: row for row, state in enumerate(states)}
    moves = []
    for row, state in enumerate(states):  # The list grows as new states turn up.
        for rate, target, reward in transitions(state):
            if target is not None and target not in number:
                number[target] = len(states)
                states.append(target)
            moves.append((row, target, _rational(rate), _rational(reward)))

    matrix, income = fmpq_mat(len(states), len(states)), fmpq_mat(len(states), 1)
    for row, target, weight, gain in moves:
        matrix[row, row] += weight
        income[row, 0] += weight * gain
        if target is not None:
            matrix[row, number[target]] -= weight
    values = matrix.solve(income).entries()
    return {s: Fraction(int(v.p), int(v.q)) for s, v in zip(states, values, strict=True)}


def _rational(number: Fraction | int) -> fmpq:
    return fmpq(number.numerator, number.denominator)
