"""The team on product alone: a random walk on a staircase in n dimensions.

The staircase is the set of states (u1, ..., un) that the leash allows. It is a band along the
diagonal, with stepped edges. Every allowed hop has the same rate, so the walk is symmetric, and
uniform in equilibrium. The staircase repeats when all spiders advance one site. Cell m holds the
states whose foremost right leg is on site m.

The diffusion constant follows from the corrector chi, the periodic function of the state for which
x + chi has no drift (it is a martingale). With Q for the generator of the walk,

    Q (x + chi) = 0,    D = (1/2) < sum over hops of rate * (change of x + chi)^2 >.
"""

from itertools import combinations_with_replacement

import numpy as np
import scipy  # Its submodules load on first use, which most simulations never make.
from numpy.typing import NDArray

from spiderrepro import limits
from spiderrepro import team as rules
from spiderrepro.runtime.solvers import solver
from spiderrepro.states import Rows, StateTable, hop_rates, hops
from spiderrepro.team import MOVE_PROBABILITY
from spiderrepro.validation import ConvergenceError


def labelled_cell(n: int, d: int) -> Rows:
    """The states [state, spider] of cell 0. Exchanging two spiders gives another state."""
    # List every state of a box that holds the cell, and keep those with a right leg on site 0.
    lowest = rules.leash_floor(rules.landing_u(0), d)
    side = rules.landing_u(0) + 2 - lowest
    box = np.indices((side,) * n).reshape(n, -1).T + lowest
    return box[rules.right_leg(box.max(axis=1)) == 0]


class Cell:
    """One cell of the staircase, with periodic boundaries.

    States that differ only by a relabelling of the spiders count as one.
    """

    def __init__(self, n: int, d: int) -> None:
        # The foremost spider has its right leg on site 0, and the others follow in sorted order.
        lowest = rules.leash_floor(rules.landing_u(0), d)
        states = [
            (*others, foremost)
            for foremost in (rules.landing_u(0), rules.landing_u(0) + 1)
            for others in combinations_with_replacement(range(lowest, foremost + 1), n - 1)
        ]
        self.table = StateTable(np.array(states))
        self.equilibrium = _share_of_labellings(self.table.rows)

        # A hop out of the cell comes back in at its other end. Each hop shifts x.
        moves = hops(self.table.rows, d)
        self.source = moves.source
        self.target = self.find(moves.target)
        self.shift = moves.step / (2 * n)
        rates = hop_rates(self.source, self.target, len(self.table))
        self.generator = rates - scipy.sparse.diags_array(rates.sum(axis=1))

    def find(self, u: Rows) -> Rows:
        """For each state anywhere on the staircase, the number of its counterpart in the cell."""
        cell = rules.right_leg(u.max(axis=1, keepdims=True))
        return self.table.find(np.sort(u - 2 * cell, axis=1))

    def rate_of_change(self, change_per_hop: NDArray) -> NDArray:
        """For each state, the sum over its hops of rate times change."""
        total = np.zeros(len(self.table), change_per_hop.dtype)
        np.add.at(total, self.source, MOVE_PROBABILITY * change_per_hop)
        return total

    def corrector(self) -> NDArray:
        """Solve for the corrector chi of each state, by conjugate gradients."""
        # Scaled by the root of the equilibrium, the generator is symmetric.
        root = np.sqrt(self.equilibrium)
        diagonal = scipy.sparse.diags_array
        stiffness = -(diagonal(root) @ self.generator @ diagonal(1 / root))
        # Solve -Q chi = Q x, whose right side is the drift of x in each state.
        drift = root * self.rate_of_change(self.shift)
        scaled, failed = scipy.sparse.linalg.cg(stiffness, drift, rtol=1e-11)
        if failed:
            raise ConvergenceError("the corrector for D did not converge")
        return scaled / root


def _share_of_labellings(sorted_rows: Rows) -> NDArray[np.float64]:
    """The equilibrium probability of each state, which is its share of all labelled states.

    A state with groups of k1, k2, ... spiders at equal u has n! / (k1! k2! ...) labellings.
    """
    # Within a group of k this counts 0, 1, ..., k - 1, so the product of (1 + count) is k!.
    tied_so_far = np.zeros(sorted_rows.shape)
    for column in range(1, sorted_rows.shape[1]):
        tied = sorted_rows[:, column] == sorted_rows[:, column - 1]
        tied_so_far[:, column] = np.where(tied, tied_so_far[:, column - 1] + 1, 0)
    count = np.exp(-np.log1p(tied_so_far).sum(axis=1))
    return count / count.sum()


@solver("Solving for D")
def diffusion_constant(n: int, d: int) -> float:
    """The exact diffusion constant D of a team far from the substrate.

    Args:
        n: The number of spiders.
        d: The leash length in sites.

    Returns:
        D, in squared sites per unit of time. The variance of x grows as 2 D t.

    Raises:
        ValueError: If n or d is out of range.
        TooLargeError: If a cell of the staircase has too many states.
        ConvergenceError: If the iteration does not reach its tolerance.

    Example:
        >>> round(1 / sr.diffusion_constant(2, 4), 6)
        18.0
    """
    n, d = rules.effective_shape(n, d)
    limits.require_cell(n, d)
    cell = Cell(n, d)
    corrector = cell.corrector()
    # The change of x + chi in each hop. These are uncorrelated, so their squares add up.
    change = cell.shift + corrector[cell.target] - corrector[cell.source]
    return float(cell.equilibrium @ cell.rate_of_change(change**2) / 2)


def flat_cell_sum(n: int, d: int) -> tuple[float, int]:
    """The sum from which the paper estimates D, by taking the density to be flat within a cell.

    Args:
        n: The number of spiders.
        d: The leash length in sites.

    Returns:
        The rate of growth of x^2 summed over the labelled states of one cell, and their number.
    """
    u = labelled_cell(n, d)
    moves = hops(u, d)
    before = rules.position(u[moves.source].sum(axis=1), n)
    after = rules.position(moves.target.sum(axis=1), n)
    return float(MOVE_PROBABILITY * (after**2 - before**2).sum()), len(u)


def partners(u: int, d: int) -> list[int]:
    """The values of u that the leash leaves to a second spider.

    Args:
        u: The first spider's u.
        d: The leash length in sites.

    Returns:
        Those values, in rising order.
    """
    return list(range(rules.leash_floor(u, d), rules.leash_ceiling(u, d) + 1))
