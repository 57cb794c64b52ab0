"""Refuses teams that are too large for an analysis, before any analysis starts."""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

from spiderrepro import limits
from spiderrepro.errors import TooLargeError
from spiderrepro.team import effective_shape

# Diagrams with one mark per state turn black, and slow, well before this.
LONGEST_DRAWN_LEASH = 20


def _drawn(n: int, d: int) -> None:
    if d > LONGEST_DRAWN_LEASH:
        raise TooLargeError(f"d={d} is too long to draw: the limit is {LONGEST_DRAWN_LEASH}")


_solved = partial(limits.require_exact, alternative="")
_rational, _cell = limits.require_rational, limits.require_cell
_periods = limits.require_finite_periods

# For each analysis: a limit, and the parameters or fixed numbers that give it n and d.
_NEEDS: dict[str, list[tuple[Callable[[int, int], None], int | str, str]]] = {
    "fig01_model": [(_solved, "n", "d")],
    "fig02_transport": [(_solved, "exact_sizes", "d")],
    "fig03_boundary_periods": [(_solved, 2, "d")],
    "fig04_gate": [(_drawn, 2, "d")],
    "fig05_validity": [(_solved, 2, "leashes"), (_solved, 2, "simulated_leashes")],
    "fig06_staircase": [(_drawn, 2, "d")],
    "fig07_substrates": [(_drawn, 2, "d")],
    "fig08_cell": [(_drawn, 2, "d")],
    "fig09_diffusion": [
        (_cell, "team_sizes", "longest_leash"),
        (_cell, "team_sizes", "simulated_leashes"),
    ],
    "fig11_optimum": [(_solved, "n", "leashes"), (_solved, "n", "simulated_leashes")],
    "table1_mean_steps": [(_solved, "rows", "rows")],
    "table2_optimal_leash": [(_solved, "scans", "scans")],
    "beyond_best_team": [(_periods, "team_sizes", "leashes")],
    "beyond_blanks": [(_solved, "scans", "scans"), (_periods, "n", "leashes")],
    "beyond_diffusion": [(_cell, "team_sizes", "leashes")],
    "beyond_limit": [(_rational, "teams", "teams")],
    "beyond_scaling": [(_solved, 2, "longest_leash")],
}
_LEASH_COLUMN = {"teams": 1, "rows": 1, "scans": 2}


def _shapes(parameters: dict[str, Any], n: int | str, d: str) -> list[tuple[int, ...]]:
    if d in _LEASH_COLUMN:
        return [(row[0], row[_LEASH_COLUMN[d]]) for row in parameters[d]]
    axes = parameters[n] if isinstance(n, str) else n, parameters[d]
    return list(product(*(axis if isinstance(axis, list) else [axis] for axis in axes)))


def require_teams_fit(analysis: str, parameters: dict[str, Any]) -> None:
    for require, n, d in _NEEDS.get(analysis, []):
        for shape in _shapes(parameters, n, d):
            try:
                require(*effective_shape(*shape))
            except TooLargeError as error:
                cause = str(error).partition(". ")[0]
                names = " or ".join(dict.fromkeys(x for x in (n, d) if isinstance(x, str)))
                raise TooLargeError(f"{analysis}: {cause}. Lower {names}.") from None
