"""Renders the report with Quarto or, failing that, with pandoc."""

import json
import re
import shutil
import subprocess
import sysconfig
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pypandoc

from spiderrepro.runtime.environment import plain_environment

_INCLUDE = re.compile(r"\{\{< include (\S+) >\}\}")
_VARIABLE = re.compile(r"\{\{< var (\w+)\.(\w+) >\}\}")
_QUARTO_ERROR = re.compile(r"^ERROR\b", re.MULTILINE)
NO_USER_DATA = f"--data-dir={Path(__file__).parent}"
"""A folder with nothing for pandoc, in place of the user's templates, filters and styles."""


class RenderError(RuntimeError):
    """The report could not be built, or came out broken."""


class QuartoError(RenderError):
    """Quarto itself gave no page, which pandoc may still do."""


@dataclass(frozen=True)
class Renderer:
    """A program that can render the report: Quarto or pandoc."""

    name: str
    command: tuple[str, ...]
    description: str
    pandoc: tuple[str, ...]
    """The command for the notebooks' pages, whatever renders the report."""

    def render(self, project: Path) -> str:
        """Renders the Quarto project in this folder, and returns the page."""
        # Expanding first also finds a missing include or variable, which Quarto lets pass.
        expanded = _expanded(project)
        page = project / "index.html"
        page.unlink(missing_ok=True)
        if self.name == "quarto":
            done = _completed([*self.command, "render", "--fail-if-warnings"], project)
            # The launcher in quarto-cli before 1.8.26 exits 0 whatever Quarto did.
            if done.returncode or not page.exists() or _QUARTO_ERROR.search(_said(done)):
                raise QuartoError(f"{self.description} could not render: {_said(done)}")
        else:
            (project / "expanded.md").write_text(expanded, encoding="utf-8")
            command = [*self.command, "expanded.md", NO_USER_DATA, "--defaults=./_pandoc.yml"]
            page.write_text(converted(command, project), encoding="utf-8")
        return page.read_text(encoding="utf-8")


def find_renderer(choice: str) -> Renderer:
    """Returns the renderer `quarto` or `pandoc`. With `auto` it is Quarto, if that works."""
    pandoc = find_pandoc()
    if choice == "pandoc":
        return pandoc
    try:
        if (quarto := find_quarto()) is None:
            raise RenderError("Quarto is not installed; install it, or use --renderer pandoc")
        return Renderer("quarto", (quarto,), f"Quarto {_version(quarto)}", pandoc.command)
    except RenderError:
        if choice == "quarto":
            raise
        return replace(pandoc, description=f"{pandoc.description}, as no working Quarto was found")


def find_quarto() -> str | None:
    """Returns the path of the user's own Quarto, or else of the quarto-cli beside this Python."""
    return shutil.which("quarto") or shutil.which("quarto", path=sysconfig.get_path("scripts"))


def find_pandoc(reason: str = "") -> Renderer:
    """Returns the first pandoc that works: pypandoc's, the one on the PATH, or Quarto's own.

    The first can fail, since pypandoc ships an Intel program to Apple silicon.
    """
    shipped = shutil.which("pandoc", path=str(Path(pypandoc.__file__).parent / "files"))
    commands: Any = [(shipped,), (shutil.which("pandoc"),), (find_quarto(), "pandoc")]
    problems = ""
    for command in filter(all, commands):
        try:
            version = _version(*command)
            if int(version.split(".")[0]) >= 3:
                return Renderer("pandoc", command, f"pandoc {version}{reason}", command)
            problems += f"{command[0]} is version {version}. "
        except RenderError as error:
            problems += f"{error}. "
    raise RenderError(f"no usable pandoc was found. {problems}Install pandoc 3 or later, or Quarto")


def _version(*command: str) -> str:
    done = _completed([*command, "--version"])
    version = re.search(r"\d+(\.\d+)+", done.stdout)
    if done.returncode or version is None:
        raise RenderError(f"{command[0]} does not work: {_said(done)}")
    return version[0]


def converted(command: list[str], folder: Path, source: str = "") -> str:
    """Runs pandoc in `folder` with `source` as its input, and returns the page that it prints."""
    done = _completed(command, folder, source)
    # `quarto pandoc` may exit 0 after a failure, but a pandoc that fails prints no page.
    if done.returncode or not done.stdout.strip():
        raise RenderError(f"{Path(command[0]).name} failed in {folder}: {_said(done)}")
    return done.stdout


def _completed(
    command: list[str], folder: Path | None = None, source: str = ""
) -> subprocess.CompletedProcess:
    try:
        return subprocess.run(
            command,
            cwd=folder,
            env=plain_environment(),
            input=source,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
        )
    except OSError as error:
        raise RenderError(f"cannot run {command[0]}: {error.strerror}") from None


def _said(done: subprocess.CompletedProcess) -> str:
    """Returns a program's own message, without colours and without its stack trace."""
    text = re.sub(r"\x1b\[[\d;]*m", "", done.stderr.strip() or done.stdout)
    message = re.split("[Ss]tack trace", text)[0].strip()[-1500:]
    return message or f"it said nothing, and ended with status {done.returncode}"


def _expanded(project: Path) -> str:
    """Returns index.qmd with its includes and variables filled in, as Quarto would do."""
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
