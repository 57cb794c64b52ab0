"""Closed forms that we derived from the model. The paper's own formulas are in `theory`.

The report derives each of them, and the tests compare each with the exact solvers, which do not
use them.
"""

from fractions import Fraction

from spiderrepro.team import require_papers_move_probability
from spiderrepro.validation import whole_number


def unleashed_diffusion_constant(n: int) -> Fraction:
    """Returns D = 1/(8n), the diffusion constant of a team with no leash.

    The centre of one spider hops half a site each way at rate 1/2, which gives it D = 1/8. The
    team's position is the mean of n such centres, which are independent without a leash.

    Args:
        n: The number of spiders.

    Returns:
        D on product, in squared sites per unit of time.

    Raises:
        ValueError: If `n` is not a whole number of at least 1.
    """
    require_papers_move_probability("the formula for D", "spiderrepro/closed_forms.py")
    return Fraction(1, 8 * whole_number("the team size n", n, 1))


def exact_pair_diffusion_constant(d: int) -> Fraction:
    """Returns D = 1/16 - 1/(48 (d - 1)), the exact diffusion constant of two spiders.

    The paper's approximation, `theory.pair_diffusion_constant`, has 32 in place of 48.

    Args:
        d: The leash length in sites.

    Returns:
        D on product, in squared sites per unit of time.

    Raises:
        ValueError: If `d` is not a whole number of at least 2.
    """
    require_papers_move_probability("the formula for D", "spiderrepro/closed_forms.py")
    d = whole_number("the leash length d", d, 2)
    return Fraction(1, 16) - Fraction(1, 48 * (d - 1))


def pair_gate_share(d: int) -> Fraction:
    """Returns 1/(2d), the share of a pair's cleavages that happen at the gate as r -> 0.

    The signed gap between the two fronts makes a symmetric random walk between -d and d. From
    one site inside an end it takes 2d - 1 cleavages on average to reach either end, and the next
    cleavage is at the gate.

    Args:
        d: The leash length in sites.

    Returns:
        The long-run share of cleavages.

    Raises:
        ValueError: If `d` is not a whole number of at least 2.
    """
    return Fraction(1, 2 * whole_number("the leash length d", d, 2))
