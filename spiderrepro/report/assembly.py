"""Fills a copy of the Quarto project with results, renders it, and checks the page."""

import os
import re
import shutil
from contextlib import suppress
from functools import partial
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

from spiderrepro.replication.project import REPORTS, ROOT, Result
from spiderrepro.replication.verdicts import Finding
from spiderrepro.report import includes
from spiderrepro.report.markup import as_plain_html
from spiderrepro.report.notebook_pages import write_notebook_pages
from spiderrepro.report.render import Renderer, RenderError
from spiderrepro.runtime.files import files_in, read_source


def build_report(
    results: dict[str, Result],
    findings: list[Finding],
    profile: str,
    renderer: Renderer,
    project: Path,
    out: Path,
) -> str:
    """Renders the report in the folder `project`, and returns a page to be saved in `out`."""
    write_notebook_pages(results, renderer)
    pictures = includes.pictures(results)
    if ROOT.name != "_bundled":
        # In a clone this completes reports/ for `quarto render`. The build does not depend on it.
        with suppress(OSError, ValueError):
            prefix = quote(Path(os.path.relpath(out.resolve(), REPORTS)).as_posix()) + "/"
            links = partial(includes.output_links, prefix=prefix)
            _write(REPORTS, pictures | includes.texts(results, findings, profile, "Quarto", links))

    texts = includes.texts(results, findings, profile, renderer.description, includes.output_links)
    return rendered(pictures | texts, renderer, project, out, home=out)


def rendered(
    files: includes.Files, renderer: Renderer, project: Path, out: Path, home: Path
) -> str:
    """Renders the written sources with the generated `files`, and returns a page for `home`.

    Raises:
        RenderError: If rendering fails, or the page has a link or picture that leads nowhere. A
            copy of the sources that failed is then kept in `out`.
    """
    met = files["_generated/conditions.txt"].decode().splitlines()
    sources = {}
    for path in report_sources():
        text = without_unmet_findings(read_source(path), met) if path.suffix == ".qmd" else None
        content = path.read_bytes() if text is None else text.encode()
        sources[path.relative_to(REPORTS).as_posix()] = content
    _write(project, sources | files)

    failed = out / ".spiderrepro" / f"failed-with-{renderer.name}"
    shutil.rmtree(failed, ignore_errors=True)
    try:
        page = as_plain_html(renderer.render(project))
        if problems := broken_parts(page, home):
            raise RenderError(f"the report came out broken: {'; '.join(problems)}")
    except RenderError as error:
        shutil.copytree(project, failed)
        raise type(error)(
            f"{error}\nThe sources are in {REPORTS}, and the copy that failed in {failed}"
        ) from None
    return page


def _write(project: Path, files: includes.Files) -> None:
    for name, content in files.items():
        path = project / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)


_NOT_WRITTEN_BY_HAND = "_variables.yml", "index.html"
_FINDINGS = re.compile(r':::+ *\{\.findings of="([\w.]+)"(?: profile="(\w+)")?\}')


def report_sources() -> list[Path]:
    """Lists the report's written sources, without the files that a build or Quarto adds."""
    paths = files_in(REPORTS) + files_in(REPORTS / "sections", "*.qmd")
    return [path for path in paths if path.name not in _NOT_WRITTEN_BY_HAND]


def without_unmet_findings(text: str, met: list[str]) -> str:
    """Removes the `findings` blocks whose conditions are not `met` from Markdown.

    This cannot wait for reports/conditions.lua, since a block may use variables that do not exist.
    """
    kept = []
    depth = 0  # The number of open divs, counted from the block that is being removed.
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


class _Page(HTMLParser):
    """Collects a page's ids, links and faults. Quarto exits with 0 in spite of such faults."""

    def __init__(self) -> None:
        super().__init__()
        self.ids: set[str] = set()
        self.links: list[str] = []
        self.problems: list[str] = []
        self._in_bold = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: value or "" for name, value in attrs}
        self.ids.add(attributes.get("id", ""))
        self._in_bold = tag == "strong"
        if tag == "a" and "href" in attributes:
            self.links.append(attributes["href"])
        if "data-cites" in attributes:
            self.links += [f"#ref-{key}" for key in attributes["data-cites"].split()]
        resource = attributes.get("href" if tag == "link" else "src")
        if resource is not None and not resource.startswith("data:"):
            self.problems.append(f"{resource} is missing, or not embedded")
        if tag == "img" and not attributes.get("alt"):
            self.problems.append("a figure has no alt text")

    def handle_data(self, data: str) -> None:
        if self._in_bold and data.startswith(("?@", "?var:")):
            self.problems.append(f"{data[1:]} refers to nothing")
        self._in_bold = False


def broken_parts(html: str, folder: Path) -> list[str]:
    """Lists the links of a page in `folder` that lead nowhere, and the files that it lacks."""
    page = _Page()
    page.feed(html)
    for link in page.links:
        address = urlsplit(link)
        if address.scheme or link == "claims.json":  # That is written after the page.
            continue
        found = (folder / unquote(address.path)).exists() if address.path else link[1:] in page.ids
        if not found:
            page.problems.append(f"{link} refers to nothing")
    return list(dict.fromkeys(page.problems))
