"""Finds the analyses, data and report sources, in a checkout or in an installed package."""

import ast
import re
from dataclasses import dataclass
from functools import cache
from typing import Any

from spiderrepro.errors import TooLargeError
from spiderrepro.runtime.source_files import PACKAGE
from spiderrepro.validation import unknown_name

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
        return (ROOT / "analyses" / f"{self.name}.py").read_text(encoding="utf-8") != self.source

    def _cell(self, tag: str) -> list[ast.stmt] | None:
        start = re.escape(f'# %% tags=["{tag}"]')
        cell = re.search(rf"^{start}\n(.*?)(?=^# %%|\Z)", self.source, re.MULTILINE | re.DOTALL)
        return ast.parse(cell[1]).body if cell else None

    @property
    def defaults(self) -> dict[str, Any]:
        """The parameters cell, which may hold only `name = literal` lines."""
        cell = self._cell("parameters")
        if cell is None:
            raise ValueError(f"the analysis {self.name} has no cell tagged 'parameters'")
        values = {}
        for line in cell:
            if not (isinstance(line, ast.Assign) and isinstance(line.targets[0], ast.Name)):
                raise ValueError(f"the parameters cell of {self.name} may only assign literals")
            values[line.targets[0].id] = ast.literal_eval(line.value)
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
    paths = (ROOT / "analyses").glob("*.py")
    ordered = sorted(paths, key=lambda path: (path.stem.startswith("beyond"), path.stem))
    return {path.stem: Analysis(path.stem, path.read_text(encoding="utf-8")) for path in ordered}


def find_analysis(name: str) -> Analysis:
    """By its full name or its short one: `fig02_transport` or `fig02`."""
    matches = [full for full in analyses() if name in (full, f"{full}.py", full.split("_")[0])]
    if len(matches) > 1:
        raise ValueError(f"{name!r} could be any of: {', '.join(matches)}")
    if not matches:
        short = [full.split("_")[0] for full in analyses() if not full.startswith("beyond")]
        raise unknown_name("analysis", name, [*analyses(), *short])
    return analyses()[matches[0]]
