"""The report's written sources, and which of their prose holds for a given run."""

import re
from pathlib import Path

from spiderrepro.replication.result import Result
from spiderrepro.replication.sources import REPORTS
from spiderrepro.replication.verdicts import Finding
from spiderrepro.report.first_screen import replicates_paper

_NOT_WRITTEN_BY_HAND = "_variables.yml", "index.html"
_FINDINGS = re.compile(r':::+ *\{\.findings of="([\w.]+)"(?: profile="(\w+)")?\}')


def report_sources() -> list[Path]:
    """Without what a build or Quarto has left among them."""
    paths = sorted([*REPORTS.glob("[!.]*"), *REPORTS.glob("sections/*.qmd")])
    return [path for path in paths if path.is_file() and path.name not in _NOT_WRITTEN_BY_HAND]


def conditions_met(results: dict[str, Result], findings: list[Finding]) -> list[str]:
    """What a `findings` block may ask for, as "OF" or "OF PROFILE".

    Prose about an analysis, or about one of its notes, holds only for the standard parameters.
    """
    met = ["paper" if replicates_paper(results, findings) else "no_conclusion"]
    for name, result in results.items():
        if result.profile:
            for subject in [name, *(f"{name}.{note}" for note in result.values["notes"])]:
                met += [subject, f"{subject} {result.profile}"]
    return met


def without_unmet_findings(text: str, met: list[str]) -> str:
    kept, depth = [], 0
    for line in text.splitlines(keepends=True):
        if depth and line.startswith(":::"):
            depth += 1 if line.strip().strip(":") else -1
        elif not depth:
            found = _FINDINGS.match(line)
            if found and " ".join(filter(None, found.groups())) not in met:
                depth = 1
            else:
                kept.append(line)
    return "".join(kept)
