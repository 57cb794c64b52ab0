"""The analyses, data and report sources of a checkout or an installed package."""

import ast
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from spiderrepro.runtime.files import files_in, read_source
from spiderrepro.runtime.fingerprint import PACKAGE
from spiderrepro.validation import TooLargeError, unknown_name

ROOT = PACKAGE / "_bundled" if (PACKAGE / "_bundled").is_dir() else PACKAGE.parent
DATA = ROOT / "data"
REPORTS = ROOT / "reports"

PAPER = "paper"
"""On the command line, this name stands for all of `papers_analyses`."""


@dataclass(frozen=True)
class Analysis:
    """One notebook in analyses/, with its source as it was when this process read it."""

    name: str
    source: str

    @property
    def title(self) -> str:
        heading = re.search(r"^# # (.+)$", self.source, re.MULTILINE)
        return heading[1] if heading else self.name

    @property
    def edited(self) -> bool:
        """Whether its file has changed since it was read."""
        return read_source(ROOT / "analyses" / f"{self.name}.py") != self.source

    @cached_property
    def notebook(self) -> Any:
        import jupytext  # Here, because every analysis loads this module and none needs it.

        return jupytext.reads(self.source, "py:percent")

    def _code(self, tag: str) -> str | None:
        """The code of the cells with this tag, or None if there is no such cell."""
        cells = [c.source for c in self.notebook.cells if tag in c.metadata.get("tags", [])]
        return "\n".join(cells) if cells else None

    def _statements(self, tag: str) -> list[Any]:
        return ast.parse(self._code(tag) or "", f"{self.name}, cell {tag}").body

    @property
    def defaults(self) -> dict[str, Any]:
        """The values in the parameters cell, which may hold only `name = literal` lines."""
        if self._code("parameters") is None:
            raise ValueError(f"the analysis {self.name} has no cell tagged 'parameters'")
        values = {}
        for line in self._statements("parameters"):
            try:
                values[line.targets[0].id] = ast.literal_eval(line.value)
            except (AttributeError, ValueError):
                rule = f"the parameters cell of {self.name} may only assign literals"
                raise ValueError(f"{rule}, unlike `{ast.unparse(line)}`") from None
        return values

    @property
    def meanings(self) -> dict[str, str]:
        """Each parameter's comment, which stands on the last line of its assignment."""
        lines = (self._code("parameters") or "").split("\n")
        return {
            statement.targets[0].id: lines[statement.end_lineno - 1].partition("#")[2].strip()
            for statement in self._statements("parameters")
        }

    def require_within_limits(self, parameters: dict[str, Any]) -> None:
        """Runs the cell tagged `limits`, and blames the parameters of the statement that fails."""
        scope = dict(parameters)
        for statement in self._statements("limits"):
            try:
                exec(compile(ast.Module([statement], []), self.name, "exec"), scope)
            except TooLargeError as error:
                used = [node.id for node in ast.walk(statement) if isinstance(node, ast.Name)]
                names = " or ".join(dict.fromkeys(name for name in used if name in parameters))
                raise TooLargeError(f"{self.name}: {error.cause}", f"Lower {names}") from None
            except ValueError as error:
                raise ValueError(f"{self.name}: {error}") from None


@cache
def analyses() -> dict[str, Analysis]:
    """Returns all analyses by name: the paper's exhibits first, then those beyond it."""
    paths = files_in(ROOT / "analyses", "*.py")
    ordered = sorted(paths, key=lambda path: (path.stem.startswith("beyond"), path.stem))
    return {path.stem: Analysis(path.stem, read_source(path)) for path in ordered}


def find_analysis(name: str) -> Analysis:
    """Returns the analysis with this full or short name, such as `fig02_transport` or `fig02`."""
    matches = [
        full
        for full in analyses()
        if name.lower().removesuffix(".py") in (full.lower(), full.lower().split("_")[0])
    ]
    if len(matches) > 1:
        # A user's copy of an exhibit does not take its short name away.
        matches = [full for full in matches if full in papers_analyses()] or matches
    if len(matches) > 1:
        raise ValueError(f"{name!r} could be any of: {', '.join(matches)}")
    if not matches:
        short = [full.split("_")[0] for full in analyses() if not full.startswith("beyond")]
        raise unknown_name("analysis", name, [*analyses(), *short, PAPER])
    return analyses()[matches[0]]


def papers_analyses() -> list[str]:
    """Returns the names of the analyses that rebuild the paper's figures and tables.

    A user's copy of one, such as `fig05_mine`, tests no claims and is not among them.
    """
    exhibits = [name for name in analyses() if re.match(r"(fig|table)\d", name)]
    return [name for name in exhibits if (DATA / "claims" / f"{name}.toml").exists()]


def find_analyses(names: Iterable[str]) -> list[Analysis]:
    """Returns the analyses that a command names, each once, or all of them if it names none."""
    # A user's own analysis may have that short name too, and then it is the one that is meant.
    paper_is_taken = any(full.lower().split("_")[0] == PAPER for full in analyses())
    found: list[Analysis] = []
    for name in names or analyses():
        if name.lower() == PAPER and not paper_is_taken:
            found += [analyses()[full] for full in papers_analyses()]
        else:
            found.append(find_analysis(name))
    return list(dict.fromkeys(found))


@dataclass(frozen=True)
class Result:
    """What a finished analysis has handed in."""

    folder: Path
    manifest: dict[str, Any]
    values: dict[str, Any]
    profile: str | None
    """`full`, `quick`, or None if the parameters are the user's own."""
    changes: dict[str, Any]
    """The parameters that differ from the nearest standard profile."""
    differences: tuple[str, ...] = ()
    """A sentence on each number that departs from the reference run, as after an edit of code."""

    @property
    def as_recorded(self) -> bool:
        """Whether this is the run that the report's prose was written for."""
        return self.profile is not None and not self.differences
