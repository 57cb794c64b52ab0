"""The mean steps of three spiders for r -> 0, from the walk of their fronts alone.

`slow_cleavage.py` derives the formula, and evaluates it in fractions with the gate's exact chance
of survival. That chance needs every arrangement of the legs, which limits the leash. On a long
leash it approaches a lone spider's 5/8. With that value only the fronts are left, and there are
few enough arrangements of them for leashes of hundreds of sites.
"""

from itertools import combinations_with_replacement

import numpy as np
from scipy import sparse

from spiderrepro.exact.slow_cleavage import Fronts, next_fronts
from spiderrepro.validation import whole_number

LONGEST_LEASH = 1000
_SPIDERS = 3
_SURVIVAL = 5 / 8


def trio_steps_from_fronts(d: int) -> float:
    """<S> of three spiders for r -> 0, with the gate's chance of survival taken as 5/8.

    Args:
        d: The leash length in sites.

    Returns:
        The mean number of steps in a boundary period. It is a little below the exact value, by
        11% at d = 2 and by less than 1% from d = 4 on.

    Raises:
        ValueError: If d is not a whole number from 2 to `LONGEST_LEASH`.
    """
    d = whole_number("the leash length d", d, 2, LONGEST_LEASH)
    # The fronts are sorted and counted from the hindmost, so the gate (0, d, d) comes last.
    states = [(0, *ahead) for ahead in combinations_with_replacement(range(d + 1), 2)]
    number: dict[Fronts, int] = {fronts: k for k, fronts in enumerate(states)}
    moves = []
    for fronts in states:
        results = next_fronts(fronts, d)
        moves += [(number[fronts], number[result], 1 / len(results)) for result in results]
    source, target, chance = zip(*moves, strict=True)
    walk = sparse.csc_array((chance, (source, target)))

    # The mean numbers of cleavages m that lead from each other state to the gate obey m = 1 + W m.
    others = len(states) - 1
    equations = sparse.eye_array(others, format="csc") - walk[:-1, :-1]
    to_gate = sparse.linalg.spsolve(equations, np.ones(others))

    # At the gate only the hindmost spider can cleave, which leads to (0, d - 1, d - 1).
    round_trip = 1 + to_gate[number[0, d - 1, d - 1]]
    cleavages = round_trip / (1 - _SURVIVAL)
    # After its last cleavage in a period a spider does not attach again, so that is no step.
    return float(cleavages - _SPIDERS) / _SPIDERS
