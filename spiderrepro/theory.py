"""The paper's closed forms, exactly as printed.

Nothing here is derived from the model, so that the analyses can test these formulas against it.
Our own closed forms are in `closed_forms`.
"""

from fractions import Fraction
from typing import TypeVar

Number = TypeVar("Number", Fraction, float)
Class = tuple[int, int] | None
"""(gap between the fronts, attached spiders), or None for a diffusive period."""


def bias_forced_move(r: Number) -> Number:
    """Returns p+, the chance of a step, for a lone spider whose legs must move (Sec. III B).

    This is the rule of Antal and Krapivsky, by which a leg never rebinds to the site that it left.

    Args:
        r: The cleavage rate.

    Returns:
        The chance, which is a fraction if `r` is one.
    """
    return (5 + r) / (8 + 4 * r)


def bias(r: Number) -> Number:
    """Returns p+, the chance of a step, for a lone spider under the paper's rule (Sec. III B).

    Args:
        r: The cleavage rate.

    Returns:
        The chance, which is a fraction if `r` is one.
    """
    return (5 + 3 * r) / (8 + 8 * r)


def step_probability(steps: int, p_plus: Number) -> Number:
    """Returns the chance that a lone spider's boundary period has so many steps (Sec. III B).

    Args:
        steps: The exact number of steps.
        p_plus: The chance of each further step, as `bias` gives it.

    Returns:
        The chance, from a geometric distribution.
    """
    return p_plus**steps * (1 - p_plus)


def pair_mean_steps(d: int, survival: Number) -> Number:
    """Returns the mean steps <S> of two spiders in the limit r -> 0 (Sec. III B).

    Args:
        d: The leash length in sites.
        survival: Pi, the chance that a boundary period outlasts a cleavage at the gate.

    Returns:
        The mean number of steps in a boundary period.
    """
    return survival / (1 - survival) + (d - 1) / (1 - survival)


def reaction_scheme(d: int) -> set[tuple[Class, Class]]:
    """Returns the arrows of the reaction scheme for two spiders (Sec. III B).

    Args:
        d: The leash length in sites.

    Returns:
        Each arrow as a pair of classes: the one that it leaves, and the one that it enters.
    """
    gate = d, 1
    after_gate = d - 1, 0
    arrows: set[tuple[Class, Class]] = {((gap, 1), (gap, 2)) for gap in range(d)}
    for gap in range(d - 1):
        for attached in (1, 2):
            arrows |= {((gap, 2), (gap + 1, attached)), ((gap + 1, 2), (gap, attached))}
    arrows |= {((d - 1, 2), gate), (gate, (d - 1, 1)), (gate, after_gate)}
    return arrows | {(after_gate, (d - 1, 1)), (after_gate, None)}


def staircase_widths(d: int) -> tuple[int, int]:
    """Returns the widths of the two kinds of stair in the staircase of a pair (Sec. III D).

    Args:
        d: The leash length in sites.

    Returns:
        The number of positions open to a spider beside a relaxed partner, and beside a spread one.
    """
    return 4 * d - 3, 4 * d - 5


def pair_diffusion_constant(d: int) -> Fraction:
    """Returns the paper's approximation to the diffusion constant of two spiders (Sec. III E).

    Args:
        d: The leash length in sites.

    Returns:
        The approximate D. `closed_forms.exact_pair_diffusion_constant` gives the exact value.
    """
    return Fraction(1, 16) + Fraction(1, 32 * (1 - d))


def entry_distance(d: int) -> Fraction:
    """Returns <x0>, the mean distance from the boundary as a diffusive period begins (Sec. IV).

    Args:
        d: The leash length in sites.

    Returns:
        The distance in sites.
    """
    return (3 + Fraction(3, 4 * d - 5)) / 4
