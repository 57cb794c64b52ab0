"""A profile gives every analysis its parameters: its defaults, a TOML file's, then overrides.

Parameters are checked before anything runs. A name means the same in every analysis.
"""

import sys
import tomllib
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

from spiderrepro import limits
from spiderrepro.pipeline.user_text import parse_number, parse_numbers, parse_toml, read_text
from spiderrepro.replication.project import DATA, Analysis, analyses, find_analysis
from spiderrepro.validation import (
    finite_number,
    known_name,
    positive_number,
    user_path,
    whole_number,
)

Check = Callable[[str, Any], Any]


def _whole(least: int, most: int | None = None) -> Check:
    return partial(whole_number, least=least, most=most)


def _list_of(check: Check) -> Check:
    def checked(name: str, values: Any) -> list:
        values = values if isinstance(values, list) else [values]
        if not values:
            raise ValueError(f"{name} is empty; give at least one value")
        return [check(f"each of {name}", value) for value in values]

    return checked


def _rising(check: Check) -> Check:
    return lambda name, values: sorted(set(_list_of(check)(name, values)))


def _rows(**columns: Check) -> Check:
    def checked(name: str, row: Any) -> list:
        if not isinstance(row, list) or len(row) != len(columns):
            raise ValueError(f"{name} must be a list [{', '.join(columns)}], not {row!r}")
        pairs = zip(columns.items(), row, strict=True)
        return [check(f"{column} in {name}", value) for (column, check), value in pairs]

    return _list_of(checked)


def _slow_rate(name: str, value: Any) -> float:
    if positive_number(name, value) >= 1:
        raise ValueError(f"{name} must be below 1, or the team does not advance; not {value}")
    return float(value)


def _duration(name: str, value: Any) -> float:
    if not 100 <= finite_number(name, value) <= limits.MAX_TIME:
        raise ValueError(f"{name} must be between 100 and {limits.MAX_TIME:g}, not {value}")
    return float(value)


_N, _D = _whole(1, limits.MAX_SPIDERS), _whole(2, limits.MAX_LEASH)
_PERIODS = _whole(1000, limits.MAX_PERIODS)
_CHECKS: dict[str, Check] = {
    "n": _N,
    "d": _D,
    "r": positive_number,
    "team_sizes": _rising(_N),
    "exact_sizes": _rising(_N),
    "leashes": _rising(_D),
    "simulated_leashes": _rising(_D),
    "longest_leash": _D,
    "rates": _rising(_slow_rate),
    "teams": _rows(n=_N, d=_D),
    "rows": _rows(n=_N, d=_D, periods=_PERIODS),
    "scans": _rows(n=_whole(2, limits.MAX_SPIDERS), r=_slow_rate, longest_d=_D),
    "runs": _whole(256, limits.MAX_KEPT_POSITIONS // 100),
    "periods": _PERIODS,
    "seed": _whole(0),
    "duration": _duration,
    "max_states": _whole(0, limits.MAX_EXACT_STATES),
}


def _like(default: Any) -> Check:
    if isinstance(default, list):
        return _list_of(_like(default[0] if default else 0.0))
    if isinstance(default, int):
        return _whole(0 if default >= 0 else -sys.maxsize)
    return positive_number if isinstance(default, float) and default > 0 else finite_number


def checked_parameter(analysis: str, name: str, value: Any, default: Any) -> Any:
    """`value` in canonical form. Names not listed above follow their default's type and sign."""
    return _CHECKS.get(name, _like(default))(f"{analysis}.{name}", value)


FORMAT_VERSION = 1
STANDARD = "full", "quick"
Parameters = dict[str, Any]


@dataclass(frozen=True)
class Profile:
    name: str
    parameters: dict[str, Parameters]

    def changed(self, analysis: Analysis, changes: Parameters) -> "Profile":
        defaults, values = analysis.defaults, dict(self.parameters.get(analysis.name, {}))
        for given, value in changes.items():
            name = known_name(f"parameter of {analysis.name}:", given, defaults)
            values[name] = checked_parameter(analysis.name, name, value, defaults[name])
        return Profile(self.name, self.parameters | {analysis.name: values})


@cache
def _standard(name: str) -> Profile:
    profile = Profile(name, {})
    for analysis in analyses().values():
        profile = profile.changed(analysis, analysis.defaults)
    return _with_tables(profile, parse_toml(read_text(DATA / "profiles" / f"{name}.toml")))


def _with_tables(profile: Profile, tables: dict[str, Any]) -> Profile:
    version = tables.pop("format_version", FORMAT_VERSION)
    if version != FORMAT_VERSION:
        raise ValueError(f"format_version is {version!r}; this spiderrepro reads {FORMAT_VERSION}")
    for name, changes in tables.items():
        if not isinstance(changes, dict):
            raise ValueError(
                f"unknown setting {name!r}. Only `base` and `format_version` stand at the top; "
                "a parameter goes below its analysis, such as [fig02_transport]"
            )
        profile = profile.changed(find_analysis(name), changes)
    return profile


def load_profile(name_or_path: str) -> Profile:
    path = user_path(name_or_path)
    if name_or_path in STANDARD or not (path.exists() or path.suffix):
        return _standard(known_name("profile", name_or_path, STANDARD))
    try:
        tables = {
            k if isinstance(v, dict) else k.lower(): v
            for k, v in parse_toml(read_text(path)).items()
        }
        if not tables:
            raise ValueError("the file sets nothing")
        base = known_name("base profile", str(tables.pop("base", "full")), STANDARD)
        return _with_tables(Profile(path.name, _standard(base).parameters), tables)
    except OSError as error:
        raise OSError(f"cannot read the profile {path}: {error.strerror}") from None
    except tomllib.TOMLDecodeError as error:
        raise ValueError(
            f"the profile {path} is not valid TOML: {error}. A profile has headings such as "
            "[fig02], each above lines such as r = 0.05; `spiderrepro reproduce --list` prints one"
        ) from None
    except (TypeError, ValueError) as error:
        raise ValueError(f"in the profile {path}: {error}") from None


def standard_name(analysis: str, parameters: Parameters) -> str | None:
    """The standard profile with exactly these parameters, if there is one."""
    return next((n for n in STANDARD if _standard(n).parameters[analysis] == parameters), None)


def changes_from_standard(analysis: str, parameters: Parameters) -> Parameters:
    """What differs from the nearest standard profile."""
    standards = (_standard(name).parameters[analysis] for name in STANDARD)
    return min(({k: v for k, v in parameters.items() if s.get(k) != v} for s in standards), key=len)


def with_overrides(profile: Profile, overrides: Iterable[str], chosen: list[Analysis]) -> Profile:
    """Applies `NAME=VALUE` to each chosen analysis that has NAME, or `ANALYSIS.NAME=VALUE`."""
    seen = set()
    for override in overrides:
        target, equals, text = (part.strip() for part in override.partition("="))
        owner, _, name = target.rpartition(".")
        if not equals:
            raise ValueError(f"--set takes NAME=VALUE, such as r=0.02, not {override!r}")
        if target.lower() in seen:
            warnings.warn(f"--set {target} is repeated, and only the last counts", stacklevel=1)
        seen.add(target.lower())
        candidates = [find_analysis(owner)] if owner else chosen
        if candidates[0] not in chosen:
            raise ValueError(f"--set {target} is for {candidates[0].name}, which is not being run")
        name = known_name("parameter", name, {n for a in candidates for n in a.defaults})
        for analysis in (analysis for analysis in candidates if name in analysis.defaults):
            try:
                value = _parse_value(text, isinstance(analysis.defaults[name], list))
            except ValueError as error:
                raise ValueError(f"--set {target}: {error}") from None
            profile = profile.changed(analysis, {name: value})
    return profile


def _parse_value(text: str, is_list: bool) -> Any:
    if text.startswith("["):
        return parse_toml(f"value = {text}")["value"]
    return parse_numbers(text) if is_list else parse_number(text)
