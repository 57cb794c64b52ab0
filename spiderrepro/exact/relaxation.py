"""How the legs of two spiders spread over product, where every allowed hop has the same rate.

The paper rests two approximations on this being quick: that the legs equilibrate between
cleavages, and that the density is flat within a cell of the staircase.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import expm_multiply

from spiderrepro.exact.gate import gate_states
from spiderrepro.runtime.solvers import solver
from spiderrepro.staircase import partners
from spiderrepro.states import Rows, StateTable, hop_rates, hops
from spiderrepro.team import MOVE_PROBABILITY, START_U, position, right_leg


def _hop_generator(u: Rows, d: int) -> sparse.csr_array:
    """The symmetric generator of the hops that stay among the states `u`."""
    moves = hops(u, d)
    rates = hop_rates(moves.source, StateTable(u).find(moves.target), len(u))
    return sparse.csr_array(rates - sparse.diags_array(rates.sum(axis=1)))


@solver("Solving for the relaxation time")
def equilibration_time(d: int) -> float:
    """The slowest relaxation time of a pair at the gate, where one spider is held and one is free.

    Args:
        d: The leash length in sites.

    Returns:
        One over the spectral gap of the hops among the gate's states.
    """
    generator = _hop_generator(np.array(list(gate_states(2, d))), d)
    # The highest eigenvalue is the equilibrium's 0, and the next is the slowest to decay.
    return float(-1 / linalg.eigvalsh(generator.toarray())[-2])


class Flatness(NamedTuple):
    """How far the probability P is from being flat within each cell, and what that changes."""

    unevenness: float
    """The sum over all states of |P - its cell's mean|."""
    growth: float
    """The rate of growth d<x^2>/dt."""
    flat_growth: float
    """That rate with each P replaced by its cell's mean."""


@solver("Solving the master equation")
def flatness_of_cells(d: int, time: float) -> Flatness:
    """Solve the master equation of a pair on product, and measure how flat its cells are.

    Args:
        d: The leash length in sites.
        time: The time since the pair started at x = 0.

    Returns:
        The unevenness within the cells, and the growth of <x^2> with and without it.
    """
    # Ten standard deviations of u, whose variance at long times is at most t times the hop rate.
    reach = math.ceil(10 * math.sqrt(MOVE_PROBABILITY * time)) + 4 * d
    u = np.array([(u1, u2) for u1 in range(-reach, reach) for u2 in partners(u1, d)])
    generator = _hop_generator(u, d)
    start = (u == START_U).all(axis=1).astype(float)
    density = expm_multiply(time * generator, start)

    # Spread each cell's probability evenly over its states.
    _, cell, size = np.unique(right_leg(u.max(axis=1)), return_inverse=True, return_counts=True)
    flat = (np.bincount(cell, density) / size)[cell]
    # The generator gives the rate at which x^2 grows in each state.
    growth = generator @ position(u.sum(axis=1), 2) ** 2
    unevenness = np.abs(density - flat).sum()
    return Flatness(float(unevenness), float(density @ growth), float(flat @ growth))
