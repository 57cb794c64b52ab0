"""Names for teams in tables, legends and sentences, from the parameters that tell them apart."""

from collections.abc import Iterable, Sequence

from spiderrepro.team import Team, effective_team, has_leash

PARAMETERS = "n", "d", "r", "legs", "span", "gait", "load"


def parameter(team: Team, name: str) -> float | str | None:
    """The value of a team's parameter, or None for the leash of a lone spider."""
    return None if name == "d" and not has_leash(team.n) else getattr(team, name)


def values_of(teams: Sequence[Team], name: str) -> set:
    """The different values that one parameter has among the teams."""
    return {parameter(team, name) for team in teams} - {None}


def varied(teams: Sequence[Team]) -> list[str]:
    """The names of the parameters that differ among the teams."""
    return [name for name in PARAMETERS if len(values_of(teams, name)) > 1]


def named(team: Team, names: Iterable[str]) -> str:
    """A label that gives the team's values of the parameters `names`, such as "n=2, d=4"."""
    values = {name: parameter(team, name) for name in names}
    return ", ".join(
        value if isinstance(value, str) else f"{name}={value:g}"
        for name, value in values.items()
        if value is not None
    )


def distinct(teams: Sequence[Team]) -> list[int]:
    """The indices of the teams that do not repeat an earlier one.

    Lone spiders that differ only in their leash count as repeats.
    """
    first_places: dict[Team, int] = {}
    for place, team in enumerate(teams):
        first_places.setdefault(effective_team(team), place)
    return list(first_places.values())
