"""The analyses, data and report sources of a checkout or an installed package."""

import ast
import re
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from spiderrepro.runtime.files import files_in, read_source
from spiderrepro.runtime.fingerprint import PACKAGE
from spiderrepro.validation import TooLargeError, unknown_name

ROOT = PACKAGE / "_bundled" if (PACKAGE / "_bundled").is_dir() else PACKAGE.parent
DATA, REPORTS = ROOT / "data", ROOT / "reports"


@dataclass(frozen=True)
class Analysis:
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

    def _cell(self, tag: str) -> list[Any] | None:
        """The statements of the cells with this tag, if there are any such cells."""
        cells = [c.source for c in self.notebook.cells if tag in c.metadata.get("tags", [])]
        return ast.parse("\n".join(cells), f"{self.name}, cell {tag}").body if cells else None

    @property
    def defaults(self) -> dict[str, Any]:
        """The parameters cell, which may hold only `name = literal` lines."""
        cell = self._cell("parameters")
        if cell is None:
            raise ValueError(f"the analysis {self.name} has no cell tagged 'parameters'")
        values = {}
        for line in cell:
            try:
                values[line.targets[0].id] = ast.literal_eval(line.value)
            except (AttributeError, ValueError):
                rule = f"the parameters cell of {self.name} may only assign literals"
                raise ValueError(f"{rule}, unlike `{ast.unparse(line)}`") from None
        return values

    def require_within_limits(self, parameters: dict[str, Any]) -> None:
        """Runs the cell tagged `limits`, and blames the parameters of the statement that fails."""
        scope = dict(parameters)
        for statement in self._cell("limits") or []:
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
    """The paper's exhibits first, then those beyond it."""
    paths = files_in(ROOT / "analyses", "*.py")
    ordered = sorted(paths, key=lambda path: (path.stem.startswith("beyond"), path.stem))
    return {path.stem: Analysis(path.stem, read_source(path)) for path in ordered}


def find_analysis(name: str) -> Analysis:
    """By its full name or its short one: `fig02_transport` or `fig02`."""
    matches = [
        full
        for full in analyses()
        if name.lower().removesuffix(".py") in (full.lower(), full.lower().split("_")[0])
    ]
    if len(matches) > 1:
        raise ValueError(f"{name!r} could be any of: {', '.join(matches)}")
    if not matches:
        short = [full.split("_")[0] for full in analyses() if not full.startswith("beyond")]
        raise unknown_name("analysis", name, [*analyses(), *short])
    return analyses()[matches[0]]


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
