"""The paper's closed forms, exactly as printed. Nothing here is derived from the model."""

from fractions import Fraction
from typing import TypeVar

Number = TypeVar("Number", Fraction, float)
Class = tuple[int, int] | None
"""(gap between the fronts, attached spiders), or None for a diffusive period."""


def bias_forced_move(r: Number) -> Number:
    """p+ of a lone spider whose legs never rebind to the site they left (Sec. III B)."""
    return (5 + r) / (8 + 4 * r)


def bias(r: Number) -> Number:
    """p+ of a lone spider under the paper's own rebinding rule (Sec. III B)."""
    return (5 + 3 * r) / (8 + 8 * r)


def step_probability(steps: int, p_plus: Number) -> Number:
    """Chance of exactly so many steps in a lone spider's boundary period (Sec. III B)."""
    return p_plus**steps * (1 - p_plus)


def pair_mean_steps(d: int, survival: Number) -> Number:
    """<S> of two spiders for r -> 0, from the survival probability of the gate (Sec. III B)."""
    return survival / (1 - survival) + (d - 1) / (1 - survival)


def reaction_scheme(d: int) -> set[tuple[Class, Class]]:
    """The arrows between the classes of two spiders (Sec. III B)."""
    gate, after_gate = (d, 1), (d - 1, 0)
    arrows: set[tuple[Class, Class]] = {((gap, 1), (gap, 2)) for gap in range(d)}
    for gap in range(d - 1):
        for attached in (1, 2):
            arrows |= {((gap, 2), (gap + 1, attached)), ((gap + 1, 2), (gap, attached))}
    arrows |= {((d - 1, 2), gate), (gate, (d - 1, 1)), (gate, after_gate)}
    return arrows | {(after_gate, (d - 1, 1)), (after_gate, None)}


def staircase_widths(d: int) -> tuple[int, int]:
    """Positions open to a spider beside a relaxed and a spread partner (Sec. III D)."""
    return 4 * d - 3, 4 * d - 5


def pair_diffusion_constant(d: int) -> Fraction:
    """The approximation to D for two spiders (Sec. III E)."""
    return Fraction(1, 16) + Fraction(1, 32 * (1 - d))


def entry_distance(d: int) -> Fraction:
    """<x0>, the mean distance from the boundary as a diffusive period begins (Sec. IV)."""
    return (3 + Fraction(3, 4 * d - 5)) / 4
