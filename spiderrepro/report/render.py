"""Renders the report with Quarto or, failing that, pandoc; and the notebooks with pandoc."""

import json
import re
import shutil
import subprocess
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import pypandoc

from spiderrepro.replication.project import REPORTS, Result
from spiderrepro.report.markup import escape_html, tag
from spiderrepro.runtime.environment import plain_environment
from spiderrepro.runtime.files import read_source, write_text

_INCLUDE = re.compile(r"\{\{< include (\S+) >\}\}")
_VARIABLE = re.compile(r"\{\{< var (\w+)\.(\w+) >\}\}")
_QUARTO_ERROR = re.compile(r"^ERROR\b", re.MULTILINE)
_NO_USER_DATA = f"--data-dir={Path(__file__).parent}"
"""A folder with nothing for pandoc, in place of the user's templates, filters and styles."""


class RenderError(RuntimeError):
    """The report could not be built, or came out broken."""


class QuartoError(RenderError):
    """Quarto itself gave no page, which pandoc may still do."""


@dataclass(frozen=True)
class Renderer:
    name: str
    command: tuple[str, ...]
    description: str
    pandoc: tuple[str, ...]
    """The command for the notebooks' pages, whatever renders the report."""

    def render(self, project: Path) -> str:
        # Expanding first also finds a missing include or variable, which Quarto lets pass.
        expanded, page = _expanded(project), project / "index.html"
        page.unlink(missing_ok=True)
        if self.name == "quarto":
            done = _completed([*self.command, "render", "--fail-if-warnings"], project)
            # The launcher in quarto-cli before 1.8.26 exits 0 whatever Quarto did.
            if done.returncode or not page.exists() or _QUARTO_ERROR.search(_said(done)):
                raise QuartoError(f"{self.description} could not render: {_said(done)}")
        else:
            (project / "expanded.md").write_text(expanded, encoding="utf-8")
            command = [*self.command, "expanded.md", _NO_USER_DATA, "--defaults=./_pandoc.yml"]
            page.write_text(_converted(command, project), encoding="utf-8")
        return page.read_text(encoding="utf-8")


def find_renderer(choice: str) -> Renderer:
    """`quarto`, `pandoc`, or `auto` for Quarto if it works and pandoc if not."""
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
    """The user's own, or else that of quarto-cli beside this Python. Nothing else chooses."""
    return shutil.which("quarto") or shutil.which("quarto", path=sysconfig.get_path("scripts"))


def find_pandoc(reason: str = "") -> Renderer:
    """The shipped one, the PATH's or Quarto's own: Apple silicon is shipped an Intel program."""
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


def _converted(command: list[str], folder: Path) -> str:
    """The page that pandoc prints."""
    done = _completed(command, folder)
    # `quarto pandoc` may exit 0 after a failure, but a pandoc that fails prints no page.
    if done.returncode or not done.stdout.strip():
        raise RenderError(f"{Path(command[0]).name} failed in {folder}: {_said(done)}")
    return done.stdout


def _completed(command: list[str], folder: Path | None = None) -> subprocess.CompletedProcess:
    try:
        return subprocess.run(
            command,
            cwd=folder,
            env=plain_environment(),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
        )
    except OSError as error:
        raise RenderError(f"cannot run {command[0]}: {error.strerror}") from None


def _said(done: subprocess.CompletedProcess) -> str:
    """A program's own message, without colours and the trace of its insides."""
    text = re.sub(r"\x1b\[[\d;]*m", "", done.stderr.strip() or done.stdout)
    message = re.split("[Ss]tack trace", text)[0].strip()[-1500:]
    return message or f"it said nothing, and ended with status {done.returncode}"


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


def write_notebook_pages(results: dict[str, Result], renderer: Renderer) -> None:
    """NAME.html beside each NAME.ipynb. A result never changes, so once is enough."""
    missing = {name: r for name, r in results.items() if not (r.folder / f"{name}.html").exists()}
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(partial(_write_page, renderer.pandoc), missing, missing.values()))


def _write_page(pandoc: tuple[str, ...], name: str, result: Result) -> None:
    notebook = result.folder / f"{name}.ipynb"
    back = tag("a", "the report", href=f"../../report.html#{name.replace('_', '-')}")
    download = tag("a", f"download {escape_html(notebook.name)}", href=notebook.name)
    command = [
        *pandoc,
        _NO_USER_DATA,
        *("--from=ipynb", "--to=html", "--standalone", "--embed-resources", "--mathml"),
        *("--metadata=document-css:false", f"--metadata=pagetitle:{name}", "--variable=lang:en"),
        f"--variable=include-before:{tag('p', f'{back} · {download}', 'files')}",
    ]
    # It starts beside the notebook, to find the images that this names by a relative path.
    page = _converted([*command, f"./{notebook.name}"], result.folder)
    # We add the style ourselves. pandoc would read its path as a URL in UTF-8, whatever the locale.
    style = tag("style", read_source(REPORTS / "style.css"))
    write_text(notebook.with_suffix(".html"), page.replace("</head>", f"{style}\n</head>", 1))
