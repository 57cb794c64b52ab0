"""Reads `--set`."""

from collections.abc import Iterable
from typing import Any

from spiderrepro import limits
from spiderrepro.cli.typed_numbers import parse_number, parse_numbers
from spiderrepro.pipeline.profiles import Profile
from spiderrepro.pipeline.user_text import parse_toml
from spiderrepro.replication.sources import Analysis, find_analysis
from spiderrepro.validation import unknown_name


def with_overrides(profile: Profile, overrides: Iterable[str], chosen: list[Analysis]) -> Profile:
    """Applies `NAME=VALUE` to each chosen analysis that has NAME, or `ANALYSIS.NAME=VALUE`."""
    for override in overrides:
        target, equals, text = (part.strip() for part in override.partition("="))
        owner, _, name = target.rpartition(".")
        if not equals:
            raise ValueError(f"--set takes NAME=VALUE, such as r=0.02, not {override!r}")
        candidates = [find_analysis(owner)] if owner else chosen
        if candidates[0] not in chosen:
            raise ValueError(f"--set {target} is for {candidates[0].name}, which is not being run")
        owners = [analysis for analysis in candidates if name in analysis.defaults]
        if not owners:
            raise unknown_name("parameter", name, {n for a in candidates for n in a.defaults})
        for analysis in owners:
            try:
                value = _parse_value(text, isinstance(analysis.defaults[name], list))
            except ValueError as error:
                raise ValueError(f"--set {target}: {error}") from None
            profile = profile.changed(analysis, {name: value})
    return profile


def _parse_value(text: str, is_list: bool) -> Any:
    if text.startswith("["):
        return parse_toml(f"value = {text}")["value"]
    return parse_numbers(text, limits.MAX_SWEEP_TEAMS) if is_list else parse_number(text)
