"""The states through which a lone spider passes from one substrate to the next."""

from fractions import Fraction
from typing import NamedTuple

from spiderrepro.exact.gate import GateState, unbindings
from spiderrepro.team import START_FRONT, START_U, leaving_u, on_substrate


class StepGraph(NamedTuple):
    """States, and the moves between them as pairs (before, after).

    A state is ((u,), front), where u is the sum of the sites of the spider's two legs.
    """

    states: list[GateState]
    hops: set[tuple[GateState, GateState]]
    cleavages: set[tuple[GateState, GateState]]


def step_graph() -> StepGraph:
    """Follows the rules from a spider's landing on substrate until it has stepped or drifted off.

    Returns:
        Every state on the way, with the starting state first, and every move between two of them.
    """
    graph = StepGraph([GateState((START_U,), START_FRONT)], hops=set(), cleavages=set())
    next_front = START_FRONT + 1
    for state in graph.states:  # The list grows as states turn up.
        (u,) = state.legs
        if on_substrate(u, next_front) or u == leaving_u(next_front):
            continue
        # A lone spider feels no leash, and the rate does not decide which moves exist.
        for _, result in unbindings(state, d=2, r=Fraction(1), must_move=False):
            if result.front > state.front:
                graph.cleavages.add((state, result))
            elif result != state:
                graph.hops.add((state, result))
            if result not in graph.states:
                graph.states.append(result)
    return graph
