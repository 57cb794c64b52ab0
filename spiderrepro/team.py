"""A spider team and its rules of motion.

The paper's spider is one integer, u = left leg + right leg: spread if u is even, relaxed if odd.
Its lane holds product below site b, the front, and substrate from b on. Each leg has one other site
that it could take, so every move changes u by one. With the front at b = 0:

    site      -4  -3  -2  -1 | 0
    u = -6     x   .   x   . | .     spread, and out of its boundary period (`leaving_u`)
    u = -5     .   x   x   . | .     relaxed
    u = -4     .   x   .   x | .     spread
    u = -3     .   .   x   x | .     relaxed
    u = -2     .   .   x   . | x     spread, and just landed on substrate (`landing_u`)
    u = -1     .   .   .   x | x     relaxed, and as far as it can get without cleaving

A leg unbinds at rate 1 from product, and at rate r from substrate, which it then cleaves. It
rebinds to its old site or to the other one with probability 1/2 each, and to the old one if the
leash forbids the other. The leash keeps all legs of the team within d sites of each other.

The rules below are plain integer arithmetic, so that they work on Python ints, on NumPy arrays,
in Numba loops and on the vectors of the fast kernels. Those vectors have no division, so the rules
write u >> 1 for u // 2, u & 1 for u % 2, and u & -2 for u rounded down to an even number.

docs/model.md has the same rules as a short program, leg by leg. simulation/leg_kernel.py states
them for any other spider, and for a load. The fast kernels take the leash from this file, but
restate the move itself. "Trying another rule" in docs/architecture.md says which file states what.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

from spiderrepro.validation import (
    MisfitError,
    finite_number,
    known_name,
    positive_number,
    whole_number,
)

Integers = Any

MOVE_PROBABILITY = 0.5
"""The chance that an unbound leg tries its other site. On product this is also the hop rate.

The exact solvers follow another value. A route that has 1/2 built in refuses it, by calling
`require_papers_move_probability`. docs/architecture.md lists the routes.
"""
if not 0 < MOVE_PROBABILITY <= 1:
    raise ValueError(f"MOVE_PROBABILITY must be above 0 and at most 1, not {MOVE_PROBABILITY}")
MOVE_PROBABILITY = float(MOVE_PROBABILITY)  # An edit to 1 would make the tables of rates integer.

START_U = -2
START_FRONT = 0
"""Every spider starts spread, with its right leg on the first substrate."""

WALL_U = START_U - 1
"""The lowest u on a track that begins under the left leg, as that of a delivery does."""

GAITS = "inchworm", "hand-over-hand"

# A distance that was computed, such as 0.1 * 3, still means the position that it rounds to.
_ROUNDING = 1e-7


@dataclass(frozen=True, repr=False)
class Team:
    """`n` spiders on a leash of `d` sites that cleave substrate at rate `r`.

    The defaults give the paper's team. `simulate`, `trajectory` and `delivery` take any other.

    Args:
        n: The number of spiders, 1 or more.
        d: The greatest distance in sites between any two legs, 2 or more. A lone spider feels none.
        r: The rate at which a leg cleaves substrate and lets go. It lets go of product at rate 1.
        legs: The number of a spider's legs, 2 or more.
        span: The greatest distance between two legs of one spider. The leash is at least as long.
        gait: "inchworm", whose legs keep their order, or "hand-over-hand", whose legs may pass.
        load: A force on the cargo, in kT per site. A positive one pulls back.

    Raises:
        TypeError: If the gait is not a string, or another argument is not a number.
        ValueError: If a value is out of range, or if leash, span and legs do not fit together.

    Example:
        >>> sr.Team(n=2, d=4, r=0.01)
        Team(n=2, d=4, r=0.01)
        >>> sr.Team(n=2, d=6, r=0.01, legs=3, span=4, load=0.5)
        Team(n=2, d=6, r=0.01, legs=3, span=4, load=0.5)
    """

    n: int
    d: int
    r: float
    legs: int = 2
    span: int = 2
    gait: str = "inchworm"
    load: float = 0.0

    def __post_init__(self) -> None:
        n, d = checked_shape(self.n, self.d)
        legs, span, gait = _checked_spider(self.legs, self.span, self.gait)
        if has_leash(n) and d < span:
            raise MisfitError(f"the leash length d must be at least the span, {span}, not {d}")
        r = positive_number("the cleavage rate r", self.r)
        load = finite_number("the load", self.load) or 0.0  # not -0.0
        # A frozen dataclass forbids assignment, so store the checked values directly.
        vars(self).update(n=n, d=d, r=r, legs=legs, span=span, gait=gait, load=load)

    def __repr__(self) -> str:
        # Caches and checkpoints know a team by this text.
        changes = "".join(f", {name}={value!r}" for name, value in departures(self).items())
        return f"Team(n={self.n}, d={self.d}, r={self.r!r}{changes})"

    def __str__(self) -> str:
        return ", ".join([f"n={self.n}, d={self.d}, r={self.r:g}", *_in_words(self)])


def _checked_spider(legs: int, span: int, gait: str) -> tuple[int, int, str]:
    """Return the legs, span and gait, after checking that such a spider can move."""
    legs = whole_number("the number of legs", legs, 2)
    span = whole_number("the span", span, 1)
    if not isinstance(gait, str):
        raise TypeError(f"the gait must be {' or '.join(map(repr, GAITS))}, not {gait!r}")
    gait = known_name("gait", gait, GAITS)
    # An inchworm that fills its span has no site to move to.
    least = legs if gait == "inchworm" else legs - 1
    if span < least:
        raise MisfitError(
            f"{gait} spiders with {legs} legs need a span of {least} or more, not {span}"
        )
    return legs, span, gait


def checked_team(team: Team) -> Team:
    """Return `team`, or raise TypeError if it is not a `Team`."""
    if not isinstance(team, Team):
        raise TypeError(f"expected a Team, such as Team(n=2, d=4, r=0.01), not {team!r}")
    return team


def departures(team: Team) -> dict[str, Any]:
    """The fields in which a team differs from the paper's, with their values."""
    checked_team(team)
    values = {name: getattr(team, name) for name in ("legs", "span", "gait", "load")}
    return {name: value for name, value in values.items() if value != getattr(Team, name)}


def _in_words(team: Team) -> list[str]:
    """The team's `departures` as texts, such as "legs=3"."""
    changes = departures(team).items()
    return [value if name == "gait" else f"{name}={value:g}" for name, value in changes]


def require_papers_team(team: Team, subject: str, alternative: str) -> None:
    """Raise ValueError unless the team has the paper's spiders and no load.

    The message says that `subject`, a plural noun, is undefined, and then offers `alternative`.
    """
    if departures(team):
        raise ValueError(
            f"{subject} are defined only for the paper's spider without load, and not for "
            f"{', '.join(_in_words(team))}. {alternative}."
        )


def require_papers_move_probability(route: str, file: str) -> None:
    """Refuse an edited `MOVE_PROBABILITY`, on behalf of code that has the value 1/2 built in.

    Args:
        route: That code's name in a sentence, such as "the vector kernel".
        file: The file that holds it, as a path from the root of the project.

    Raises:
        NotImplementedError: If `MOVE_PROBABILITY` is not 1/2. The message names the file to edit.
    """
    if MOVE_PROBABILITY != 0.5:
        raise NotImplementedError(
            f"{route} has a move probability of 1/2 built in, but MOVE_PROBABILITY in "
            f"spiderrepro/team.py is {MOVE_PROBABILITY}. To use that value, change the rule in "
            f"{file}, and then remove its call of require_papers_move_probability. "
            "The exact solvers follow the new value as they are."
        )


def checked_shape(n: int, d: int) -> tuple[int, int]:
    """Return the team size and the leash length as ints, after checking their range."""
    return whole_number("the team size n", n, 1), whole_number("the leash length d", d, 2)


def has_leash(n: int) -> bool:
    """Whether a team of n spiders feels its leash. A lone spider does not, whatever its d."""
    return n > 1


def effective_shape(n: int, d: int) -> tuple[int, int]:
    """The team size and the leash length that determine a team's motion.

    Args:
        n: The number of spiders.
        d: The leash length in sites.

    Returns:
        (n, d) as ints. A lone spider feels no leash, and always gets d = 2.

    Raises:
        TypeError: If n or d is not a number.
        ValueError: If n or d is not a whole number, or if n < 1 or d < 2.
    """
    n, d = checked_shape(n, d)
    return n, d if has_leash(n) else 2


def effective_team(team: Team) -> Team:
    """The team with its `effective_shape`, so that lone spiders on different leashes are equal.

    Args:
        team: Any team.

    Returns:
        An equal team if it has several spiders, and otherwise the same spider with d = 2.
    """
    return replace(team, d=effective_shape(team.n, team.d)[1])


def has_papers_spiders(team: Team) -> bool:
    """Whether the team has the paper's two-legged spiders. It may carry any load."""
    return departures(team).keys() <= {"load"}


def shape_of(team: Team) -> tuple[int, int]:
    """The team's `effective_shape`, for code that describes a spider by the integer u.

    Raises:
        ValueError: If the team has other spiders than the paper's, or a load.
    """
    require_papers_team(
        team,
        "exact solutions and mean steps",
        "Use simulate, trajectory or delivery (spiderrepro simulate or deliver)",
    )
    return effective_shape(team.n, team.d)


def starting_legs(team: Team) -> list[int]:
    """The sites of a spider's legs at the start, from the hindmost to the foremost.

    The foremost leg is on the first substrate, and the hindmost is a span behind it. Any other legs
    stand directly behind the foremost.
    """
    return [-team.span, *range(2 - team.legs, 1)]


def mean_position(travelled: Integers, team: Team) -> Any:
    """The position x of a team whose legs have gained `travelled` sites in total."""
    return travelled / (team.n * team.legs)


def sites_to_gain(distance: float, team: Team) -> int:
    """The number of sites that the legs have gained in total when x first reaches `distance`."""
    return max(math.ceil(distance * team.n * team.legs - _ROUNDING), 1)


def left_leg(u: Integers) -> Integers:
    """The site of the left leg of a spider at u."""
    return (u - 1) >> 1


def right_leg(u: Integers) -> Integers:
    """The site of the right leg of a spider at u."""
    return (u >> 1) + 1


def right_leg_step(u: Integers) -> Integers:
    """The change of u when the right leg takes its other site. The left leg's is the opposite.

    It is +1 for a relaxed spider, which spreads, and -1 for a spread one, which relaxes.
    """
    return 2 * (u & 1) - 1


def leash_ceiling(lowest_u: Integers, d: Integers) -> Integers:
    """The highest u that the leash allows if the team's hindmost spider is at `lowest_u`."""
    # A spider whose right leg is on site s has u = 2 s - 1 at most, and here s = left_leg + d.
    return ((lowest_u - 1) & -2) + (2 * d - 1)


def leash_floor(highest_u: Integers, d: Integers) -> Integers:
    """The lowest u that the leash allows if the team's foremost spider is at `highest_u`."""
    # A spider whose left leg is on site s has u = 2 s + 1 at least, and here s = right_leg - d.
    return (highest_u & -2) + (3 - 2 * d)


def leash_allows(new_u: Integers, lowest_u: Integers, highest_u: Integers, d: Integers) -> Any:
    """Whether a spider may move to `new_u`, given the team's extremes before the move."""
    return (new_u >= leash_floor(highest_u, d)) & (new_u <= leash_ceiling(lowest_u, d))


def landing_u(front: Integers) -> Integers:
    """The u at which a spider lands on the substrate at `front`, and starts its boundary period."""
    return 2 * front - 2


def leaving_u(front: Integers) -> Integers:
    """The u that ends a boundary period: spread, with the right leg two sites behind `front`."""
    return 2 * front - 6


def on_substrate(u: Integers, front: Integers) -> Any:
    """Whether a spider at u has its right leg on the substrate that begins at `front`."""
    return u >= landing_u(front)


def needs_cleavage(u: Integers, front: Integers, step: Integers) -> Any:
    """Whether this change of u takes a leg off substrate, and so comes at the slow rate."""
    return on_substrate(u, front) & (step == right_leg_step(u))


def can_reach_substrate(front: Integers, hindmost_front: Integers, d: Integers) -> Any:
    """Whether the leash lets a spider touch its substrate before the hindmost lane advances."""
    furthest_of_hindmost = landing_u(hindmost_front) + 1
    return landing_u(front) <= leash_ceiling(furthest_of_hindmost, d)


def position(sum_of_u: Integers, n: int) -> Any:
    """The position x of a team of n spiders, from the sum of their u. It is 0 at the start."""
    return (sum_of_u - n * START_U) / (2 * n)
