"""A profile gives every analysis its parameters: its defaults, a TOML file's, then overrides.

The user may have edited the defaults or quick.toml. So whether parameters are standard is decided
by the record of the reference run, and not by those files.
"""

import tomllib
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any

from spiderrepro.pipeline.parameters import checked_parameter
from spiderrepro.pipeline.user_text import parse_number, parse_numbers, parse_toml, read_text
from spiderrepro.replication.project import DATA, Analysis, analyses, find_analysis
from spiderrepro.replication.reference_run import recorded_parameters
from spiderrepro.validation import (
    known_name,
    user_path,
)

FORMAT_VERSION = 1
STANDARD = "full", "quick"
Parameters = dict[str, Any]


@dataclass(frozen=True)
class Profile:
    """The parameters of every analysis, by its name."""

    name: str
    parameters: dict[str, Parameters]

    def changed(self, analysis: Analysis, changes: Parameters) -> "Profile":
        """Returns a copy in which one analysis has these changes, after checking them."""
        defaults = analysis.defaults
        values = dict(self.parameters.get(analysis.name, {}))
        for given, value in changes.items():
            name = known_name(f"parameter of {analysis.name}:", given, defaults)
            values[name] = checked_parameter(analysis.name, name, value, defaults[name])
        return Profile(self.name, self.parameters | {analysis.name: values})


@cache
def _from_files(name: str) -> Profile:
    """Returns the profile `full` or `quick` as the files give it now, with any edits."""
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
    """Returns the profile `full` or `quick`, or the one in a user's TOML file."""
    path = user_path(name_or_path)
    if name_or_path in STANDARD or not (path.exists() or path.suffix):
        return _from_files(known_name("profile", name_or_path, STANDARD))
    try:
        tables = {
            k if isinstance(v, dict) else k.lower(): v
            for k, v in parse_toml(read_text(path)).items()
        }
        if not tables:
            raise ValueError("the file sets nothing")
        base = known_name("base profile", str(tables.pop("base", "full")), STANDARD)
        return _with_tables(Profile(path.name, _from_files(base).parameters), tables)
    except OSError as error:
        raise OSError(f"cannot read the profile {path}: {error.strerror}") from None
    except tomllib.TOMLDecodeError as error:
        raise ValueError(
            f"the profile {path} is not valid TOML: {error}. A profile has headings such as "
            "[fig02], each above lines such as r = 0.05; `spiderrepro reproduce --list` prints one"
        ) from None
    except (TypeError, ValueError) as error:
        raise ValueError(f"in the profile {path}: {error}") from None


def _standards(analysis: str) -> dict[str, Parameters]:
    """Returns an analysis's standard parameters by profile.

    They are those of the reference run. A new analysis has none, and its own files decide.
    """
    recorded = recorded_parameters(analysis)
    return recorded or {name: _from_files(name).parameters[analysis] for name in STANDARD}


def standard_name(analysis: str, parameters: Parameters) -> str | None:
    """Returns the name of the standard profile with exactly these parameters, if there is one."""
    standards = _standards(analysis)
    return next((name for name in standards if standards[name] == parameters), None)


def changes_from_standard(analysis: str, parameters: Parameters) -> Parameters:
    """Returns what differs from the nearest standard profile. A deleted parameter is None."""

    def changes(standard: Parameters) -> Parameters:
        given = dict.fromkeys(standard) | parameters
        return {name: value for name, value in given.items() if standard.get(name) != value}

    return min(map(changes, _standards(analysis).values()), key=len)


def overridden_edits(profile: Profile, analysis: Analysis) -> list[str]:
    """Returns the parameters that the user has edited in the notebook, but the profile replaces."""
    standard = _standards(analysis.name)["full"]
    used = profile.parameters[analysis.name]
    in_notebook = _from_files("full").parameters[analysis.name]
    return [
        name for name, value in in_notebook.items() if value not in (standard.get(name), used[name])
    ]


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
