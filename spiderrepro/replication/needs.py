"""What an analysis declares in its cell tagged `limits`, which runs before any analysis starts.

Each call takes team sizes and leashes, as numbers or lists. It raises TooLargeError for a
combination that is too large for that kind of work, and otherwise does nothing.
"""

from collections.abc import Callable, Iterable
from itertools import product

from spiderrepro import limits
from spiderrepro.team import effective_shape
from spiderrepro.validation import TooLargeError

Sizes = int | Iterable[int]

# Diagrams with one mark per state turn black, and slow, well before this.
LONGEST_DRAWN_LEASH = 20


def solved(n: Sizes, d: Sizes) -> None:
    """Raises TooLargeError unless these teams can be solved exactly at a finite rate."""
    _each(limits.require_exact, n, d)


def fractions(n: Sizes, d: Sizes) -> None:
    """Raises TooLargeError unless these teams can be solved in fractions for r -> 0."""
    _each(limits.require_rational, n, d)


def diffusion_constants(n: Sizes, d: Sizes) -> None:
    """Raises TooLargeError unless these teams' diffusion constants can be found exactly."""
    _each(limits.require_cell, n, d)


def simulated_periods(n: Sizes, d: Sizes) -> None:
    """Raises TooLargeError unless `simulate_steps` can run these teams."""
    _each(limits.require_finite_periods, n, d)


def drawn(d: int) -> None:
    """Requires that every state of two spiders on a leash can be drawn.

    Args:
        d: The leash length in sites.

    Raises:
        TooLargeError: The leash is longer than `LONGEST_DRAWN_LEASH`.
    """
    if d > LONGEST_DRAWN_LEASH:
        raise TooLargeError(f"d={d} is too long to draw: the limit is {LONGEST_DRAWN_LEASH}")


def _each(require: Callable[[int, int], None], *axes: Sizes) -> None:
    for n, d in product(*(axis if isinstance(axis, Iterable) else [axis] for axis in axes)):
        require(*effective_shape(n, d))
