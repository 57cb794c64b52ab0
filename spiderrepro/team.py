"""A spider team and its rules of motion.

A spider is one integer, u = left leg + right leg: spread if u is even, relaxed if odd. Its lane
holds product below site b and substrate from b on. Each leg has one other site that it could
take, so every move changes u by one.

A leg unbinds at rate 1 from product, and at rate r from substrate, which it then cleaves. It
rebinds to its old site or to the other one with probability 1/2 each, and to the old one if the
leash forbids the other. The leash keeps all legs of the team within d sites of each other.

The rules below are plain integer arithmetic, so that one statement of them serves Python ints,
NumPy arrays, Numba loops and the vector kernel.
"""

from dataclasses import dataclass
from typing import Any

from spiderrepro.validation import positive_number, whole_number

Integers = Any

MOVE_PROBABILITY = 0.5
"""Chance that an unbound leg tries its other site. On product this is also the hop rate."""

START_U = -2
START_FRONT = 0
"""Every spider starts spread, with its right leg on the first substrate."""


@dataclass(frozen=True)
class Team:
    """`n` spiders on a leash of `d` sites that cleave substrate at rate `r`.

    Args:
        n: The number of spiders, 1 or more.
        d: The greatest distance in sites between any two legs, 2 or more. A lone spider feels none.
        r: The rate at which a leg cleaves and leaves substrate. It leaves product at rate 1.

    Example:
        >>> sr.Team(n=2, d=4, r=0.01)
        Team(n=2, d=4, r=0.01)
    """

    n: int
    d: int
    r: float

    def __post_init__(self) -> None:
        n, d = checked_shape(self.n, self.d)
        object.__setattr__(self, "n", n)
        object.__setattr__(self, "d", d)
        object.__setattr__(self, "r", positive_number("the cleavage rate r", self.r))

    def __str__(self) -> str:
        return f"n={self.n}, d={self.d}, r={self.r:g}"


def checked_shape(n: int, d: int) -> tuple[int, int]:
    return whole_number("the team size n", n, 1), whole_number("the leash length d", d, 2)


def effective_shape(n: int, d: int) -> tuple[int, int]:
    """(n, d), checked, with the shortest leash for a lone spider, who feels none."""
    n, d = checked_shape(n, d)
    return n, d if n > 1 else 2


def shape_of(team: Team) -> tuple[int, int]:
    if not isinstance(team, Team):
        raise TypeError(f"expected a Team, such as Team(n=2, d=4, r=0.01), not {team!r}")
    return effective_shape(team.n, team.d)


def left_leg(u: Integers) -> Integers:
    return (u - 1) >> 1


def right_leg(u: Integers) -> Integers:
    return (u >> 1) + 1


def right_leg_step(u: Integers) -> Integers:
    """Change of u when the right leg takes its other site. The left leg's is the opposite."""
    return 2 * (u & 1) - 1


def leash_ceiling(lowest_u: Integers, d: Integers) -> Integers:
    """Highest u whose right leg is within d of the team's hindmost left leg."""
    return ((lowest_u - 1) & -2) + (2 * d - 1)


def leash_floor(highest_u: Integers, d: Integers) -> Integers:
    """Lowest u whose left leg is within d of the team's foremost right leg."""
    return (highest_u & -2) + (3 - 2 * d)


def leash_allows(new_u: Integers, lowest_u: Integers, highest_u: Integers, d: Integers) -> Any:
    """Whether a spider may move to `new_u`, given the team's extremes before the move."""
    return (new_u >= leash_floor(highest_u, d)) & (new_u <= leash_ceiling(lowest_u, d))


def landing_u(front: Integers) -> Integers:
    """Where a spider lands on the substrate, which starts its boundary period."""
    return 2 * front - 2


def leaving_u(front: Integers) -> Integers:
    """Where a spider's boundary period ends: spread, right leg two sites short of the front."""
    return 2 * front - 6


def on_substrate(u: Integers, front: Integers) -> Any:
    return u >= landing_u(front)


def can_reach_substrate(front: Integers, hindmost_front: Integers, d: Integers) -> Any:
    """Whether the leash lets a spider touch its substrate before the hindmost lane advances."""
    return landing_u(front) <= leash_ceiling(landing_u(hindmost_front) + 1, d)


def position(sum_of_u: Integers, n: int) -> Any:
    """The team's mean centre of mass x, which starts at 0."""
    return (sum_of_u - n * START_U) / (2 * n)
