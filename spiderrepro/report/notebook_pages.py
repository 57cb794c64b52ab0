"""Turns an executed notebook into a page that needs no network, with pandoc."""

import ast
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Lock
from typing import Any

import nbformat

from spiderrepro.replication.project import REPORTS, Result
from spiderrepro.report.markup import anchor_of, as_plain_html, escape_html, tag
from spiderrepro.report.render import NO_USER_DATA, Renderer, RenderError, converted
from spiderrepro.runtime.files import read_source, write_text

_REPORT_FROM_ANALYSES = "../docs/report.html"
"""How a notebook links to the report. That address holds in Jupyter, and a page replaces it."""
_PARSING = Lock()
"""In some versions of Python, `ast.parse` raises SystemError if two threads call it at once."""
_PANDOC_OPTIONS = (
    "--from=ipynb",
    "--to=html",
    "--standalone",
    "--embed-resources",
    "--mathml",
    "--metadata=document-css:false",
    "--variable=lang:en",
)


def write_notebook_pages(results: dict[str, Result], renderer: Renderer) -> None:
    """Writes NAME.html beside each NAME.ipynb. A result never changes, so once is enough."""

    def write(name: str) -> None:
        notebook = results[name].folder / f"{name}.ipynb"
        download = {f"download {notebook.name}": notebook.name}
        page = notebook_page(notebook, renderer, "../../report.html", download)
        write_text(notebook.with_suffix(".html"), page)

    missing = [name for name, r in results.items() if not (r.folder / f"{name}.html").exists()]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(write, missing))


def notebook_page(path: Path, renderer: Renderer, report: str, files: dict[str, str]) -> str:
    """Returns the page of the executed notebook at `path`.

    `report` is the address of the report as seen from the page. `files` has the text and the
    address of each further link at the top of the page.
    """
    try:
        notebook = nbformat.reads(read_source(path), as_version=4)
    except ValueError as error:
        raise RenderError(f"cannot read the notebook {path}: {error}") from None
    with _PARSING:
        _merge_parameters(notebook.cells)
    for cell in notebook.cells:
        cell.metadata = {}  # The times of each cell would only swell the page.
        if cell.cell_type == "markdown":
            cell.source = cell.source.replace(f"]({_REPORT_FROM_ANALYSES}", f"]({report}")

    links = {"back to the report": f"{report}#{anchor_of(path.stem)}"} | files
    anchors = [tag("a", escape_html(text), href=address) for text, address in links.items()]
    command = [
        *renderer.pandoc,
        NO_USER_DATA,
        *_PANDOC_OPTIONS,
        f"--metadata=pagetitle:{path.stem}",
        f"--variable=include-before:{tag('p', ' · '.join(anchors), 'files')}",
    ]
    # pandoc starts beside the notebook, to find the images that a cell names by a relative path.
    page = converted(command, path.parent, nbformat.writes(notebook))
    # We add the style ourselves. pandoc would read its path as a URL in UTF-8, whatever the locale.
    style = tag("style", read_source(REPORTS / "style.css"))
    return as_plain_html(page.replace("</head>", f"{style}\n</head>", 1))


def _merge_parameters(cells: list[Any]) -> None:
    """Puts the values that were used into the parameters cell, and drops papermill's own cell."""

    def tagged(name: str) -> list[Any]:
        return [cell for cell in cells if name in cell.metadata.get("tags", [])]

    for injected in tagged("injected-parameters"):
        used = {line.targets[0].id: line.value for line in _statements(injected.source)}
        for cell in tagged("parameters"):
            cell.source = _with_values(cell.source, used)
        cells.remove(injected)


def _statements(code: str) -> list[Any]:
    return ast.parse(code).body


def _with_values(code: str, used: dict[str, ast.expr]) -> str:
    """Returns the assignments in `code` with the values that were used, and with their comments."""
    lines = code.split("\n")
    # From the end, so that a shorter assignment does not move those that are still to come.
    for statement in reversed(_statements(code)):
        name = statement.targets[0].id
        if name in used and ast.literal_eval(used[name]) != ast.literal_eval(statement.value):
            _, sign, comment = lines[statement.end_lineno - 1].partition("#")
            assignment = f"{name} = {ast.unparse(used[name])}  {sign}{comment}".rstrip()
            lines[statement.lineno - 1 : statement.end_lineno] = [assignment]
    return "\n".join(lines)
