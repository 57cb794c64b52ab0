"""Renders the report's sources with Quarto, or with pandoc where Quarto cannot be had."""

import json
import os
import re
import shutil
import subprocess
import sysconfig
from dataclasses import dataclass
from pathlib import Path

_INCLUDE = re.compile(r"\{\{< include (\S+) >\}\}")
_VARIABLE = re.compile(r"\{\{< var (\w+)\.(\w+) >\}\}")
# What _quarto.yml asks of Quarto.
_PANDOC_OPTIONS = (
    "--from=markdown",
    "--standalone",
    "--embed-resources",
    "--mathml",
    "--toc",
    "--toc-depth=3",
    "--css=style.css",
    "--lua-filter=crossrefs.lua",
    "--citeproc",
    "--fail-if-warnings",
)


class RenderError(RuntimeError):
    """The report could not be built, or came out broken."""


@dataclass(frozen=True)
class Renderer:
    name: str
    program: str
    description: str

    def render(self, project: Path) -> str:
        # Expanding first also finds a missing include or variable, which Quarto lets pass.
        expanded = _expanded(project)
        if self.name == "quarto":
            _run([self.program, "render", "--fail-if-warnings"], project)
        else:
            (project / "expanded.md").write_text(expanded, encoding="utf-8")
            _run([self.program, "expanded.md", "--output=index.html", *_PANDOC_OPTIONS], project)
        return (project / "index.html").read_text(encoding="utf-8")


def find_renderer(choice: str) -> Renderer:
    """`quarto`, `pandoc`, or `auto` for Quarto if it works and pandoc if not."""
    if choice != "pandoc":
        search = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")])
        quarto = shutil.which("quarto", path=search)
        try:
            if quarto:
                return Renderer("quarto", quarto, f"Quarto {_run([quarto, '--version']).strip()}")
        except RenderError:
            if choice == "quarto":
                raise
        if choice == "quarto":
            raise RenderError("Quarto is not installed; install it, or use --renderer pandoc")

    import pypandoc

    # pypandoc would prefer a newer pandoc on the PATH to the one that it ships.
    shipped = shutil.which("pandoc", path=str(Path(pypandoc.__file__).parent / "files"))
    pandoc = shipped or pypandoc.get_pandoc_path()
    version = _run([pandoc, "--version"]).split()[1]
    reason = "" if choice == "pandoc" else ", as no working Quarto was found"
    return Renderer("pandoc", pandoc, f"pandoc {version}{reason}")


def _run(command: list[str], folder: Path | None = None) -> str:
    try:
        done = subprocess.run(
            command, cwd=folder, capture_output=True, encoding="utf-8", errors="replace"
        )
    except OSError as error:
        raise RenderError(f"cannot run {command[0]}: {error.strerror}") from None
    if done.returncode:
        said = done.stderr.partition("stack traceback")[0].strip()[-1500:]
        raise RenderError(f"{Path(command[0]).name} failed: {said}")
    return done.stdout


def _expanded(project: Path) -> str:
    variables = json.loads((project / "_variables.yml").read_text(encoding="utf-8"))

    def included(name: str) -> str:
        if not (project / name).is_file():
            raise RenderError(f"the report includes {name}, which does not exist")
        text = (project / name).read_text(encoding="utf-8")
        return _INCLUDE.sub(lambda found: included(found[1]), text)

    def value(found: re.Match) -> str:
        if found[2] not in variables.get(found[1], {}):
            raise RenderError(f"the report uses {found[1]}.{found[2]}, which no analysis noted")
        return str(variables[found[1]][found[2]])

    return _VARIABLE.sub(value, included("index.qmd"))
