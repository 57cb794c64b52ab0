"""What tells several teams apart, and their names in tables, legends and sentences."""

from collections.abc import Iterable, Sequence

from spiderrepro.team import Team, effective_team, has_leash

PARAMETERS = "n", "d", "r", "legs", "span", "gait", "load"


def parameter(team: Team, name: str) -> float | str | None:
    """None for a leash that the team does not have."""
    return None if name == "d" and not has_leash(team.n) else getattr(team, name)


def values_of(teams: Sequence[Team], name: str) -> set:
    return {parameter(team, name) for team in teams} - {None}


def varied(teams: Sequence[Team]) -> list[str]:
    return [name for name in PARAMETERS if len(values_of(teams, name)) > 1]


def named(team: Team, names: Iterable[str]) -> str:
    """Such as "n=2, d=4"."""
    values = {name: parameter(team, name) for name in names}
    return ", ".join(
        value if isinstance(value, str) else f"{name}={value:g}"
        for name, value in values.items()
        if value is not None
    )


def distinct(teams: Sequence[Team]) -> list[int]:
    """The places of those that are no repeat, as a lone spider is on every leash but the first."""
    first_places: dict[Team, int] = {}
    for place, team in enumerate(teams):
        first_places.setdefault(effective_team(team), place)
    return list(first_places.values())
