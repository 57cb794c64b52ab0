"""Writes docs/report.html from the run that data/reference records."""

from pathlib import Path

from spiderrepro.pipeline.output_folder import OutputFolder
from spiderrepro.pipeline.stored import read_result
from spiderrepro.replication.sources import analyses
from spiderrepro.replication.verdicts import judge_all
from spiderrepro.report import generated
from spiderrepro.report.assembly import rendered
from spiderrepro.report.links import RepositoryLinks
from spiderrepro.report.published import PUBLISHED, problems_of
from spiderrepro.report.render import Renderer, RenderError
from spiderrepro.runtime.files import write_text


def publish_report(folder: Path, renderer: Renderer) -> Path:
    """`folder` holds a finished full run. The old page stays unless the new one is right."""
    out = OutputFolder(folder)
    run = out.last_run()
    if run is None:
        raise FileNotFoundError(f"{folder} holds no finished run; start with spiderrepro reproduce")
    stored = run["results"]
    results = {
        name: read_result(out.results / stored[name]) for name in analyses() if name in stored
    }
    files = generated.pictures(results)
    links = RepositoryLinks()
    files |= generated.texts(
        results, judge_all(results), run["profile"], renderer.description, links
    )

    PUBLISHED.parent.mkdir(exist_ok=True)
    with out.claimed(force=False):
        page = rendered(files, renderer, out.scratch / "report", out.path, home=PUBLISHED.parent)
    if problems := problems_of(page):
        raise RenderError(f"{PUBLISHED} was not written: " + "; ".join(problems[:10]))
    write_text(PUBLISHED, page)
    return PUBLISHED
