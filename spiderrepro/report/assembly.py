"""Fills a copy of the Quarto project with results, and renders it."""

import os
import shutil
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

from spiderrepro.replication.result import Result
from spiderrepro.replication.sources import REPORTS, ROOT
from spiderrepro.replication.verdicts import Finding
from spiderrepro.report import generated
from spiderrepro.report.links import OutputLinks
from spiderrepro.report.notebook_page import write_notebook_pages
from spiderrepro.report.page_check import require_sound_page
from spiderrepro.report.render import Renderer, RenderError
from spiderrepro.report.sources import report_sources, without_unmet_findings


def build_report(
    results: dict[str, Result],
    findings: list[Finding],
    profile: str,
    renderer: Renderer,
    project: Path,
    out: Path,
) -> str:
    """The page, rendered in `project`, with links that hold from the folder `out`."""
    write_notebook_pages(results)
    pictures = generated.pictures(results)
    if ROOT.name != "_bundled":
        # In a clone this completes reports/ for `quarto render`. The build does not depend on it.
        with suppress(OSError, ValueError):
            links = OutputLinks(
                quote(Path(os.path.relpath(out.resolve(), REPORTS)).as_posix()) + "/"
            )
            _write(REPORTS, pictures | generated.texts(results, findings, profile, "Quarto", links))

    texts = generated.texts(results, findings, profile, renderer.description, OutputLinks())
    return rendered(pictures | texts, renderer, project, out, home=out)


def rendered(
    files: generated.Files, renderer: Renderer, project: Path, out: Path, home: Path
) -> str:
    """The page from the written sources and the generated `files`, to be saved in `home`."""
    met = files["_generated/conditions.txt"].decode().splitlines()
    sources = {}
    for path in report_sources():
        content = path.read_bytes()
        if path.suffix == ".qmd":
            content = without_unmet_findings(content.decode(), met).encode()
        sources[path.relative_to(REPORTS).as_posix()] = content
    _write(project, sources | files)

    failed = out / ".spiderrepro" / f"failed-with-{renderer.name}"
    shutil.rmtree(failed, ignore_errors=True)
    try:
        page = renderer.render(project)
        require_sound_page(page, home, written_later={"claims.json"})
    except RenderError as error:
        shutil.copytree(project, failed)
        raise type(error)(
            f"{error}\nThe sources are in {REPORTS}, and the copy that failed in {failed}"
        ) from None
    return page


def _write(project: Path, files: generated.Files) -> None:
    for name, content in files.items():
        path = project / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
