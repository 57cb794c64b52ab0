"""docs/report.html, and what a build leaves for Quarto."""

import os
import shutil
import subprocess
import sys

import pytest

from spiderrepro.replication.reference import REFERENCE
from spiderrepro.report.published import PUBLISHED, Shown, problems_of
from tests.support import edit, refusal, small_project, succeed

MINE = """
# %% [markdown]
# # Mine

# %% tags=["parameters"]
d = 3

# %%
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import shown
from spiderrepro.results import Estimate

exhibit = Exhibit("beyond_mine")
exhibit.note(seventh=shown(d / 7, ".3f"))
rows = [{"d": k, "our|value": Estimate(k / 8, 0.02)} for k in (d, d + 2)]
exhibit.table("values", "Values.", rows, keys=["d"], paper="Table II")
exhibit.data("curve", [{"y": 0.8125}])
"""
SECTION = """
::: {.findings of="beyond_mine"}
@tbl-beyond-mine-values has {{< var beyond_mine.seventh >}}.
:::

::: {.findings of="beyond_absent"}
Unfounded {{< var beyond_absent.x >}}.
:::

{{< include _generated/runs.qmd >}}
"""
IMPORTS = """
from pathlib import Path
from spiderrepro.pipeline.publish import publish_report
from spiderrepro.pipeline.stored import read_result
from spiderrepro.replication.reference import write_reference
from spiderrepro.report.published import PUBLISHED, problems_of
from spiderrepro.report.render import find_renderer
out = Path("spiderrepro-output")
"""
RECORD = "write_reference({p.name[:-13]: read_result(p) for p in out.glob('results/*')}, {})\n"
PUBLISH = "publish_report(out, find_renderer('pandoc'))\n"


def python(folder, code):
    """What the code prints, with the package in `folder`."""
    environment = os.environ | {"PYTHONPATH": str(folder)}
    command = [sys.executable, "-c", IMPORTS + code]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    return done.stdout + done.stderr


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = small_project(tmp_path_factory.mktemp("published"), [], {"beyond_mine": MINE})
    with (folder / "reports/index.qmd").open("a") as file:
        file.write(SECTION)
    succeed("reproduce", "--renderer", "pandoc", source=folder, cwd=folder)
    assert python(folder, RECORD + PUBLISH) == ""
    return folder


@pytest.fixture
def project(built, tmp_path):
    return shutil.copytree(built, tmp_path / "clone")


@pytest.mark.skipif(not REFERENCE.exists(), reason="no reference run has been recorded")
def test_the_published_report_shows_the_reference_run():
    page = PUBLISHED.read_text(encoding="utf-8")
    assert problems_of(page) == []
    assert len(Shown(page).numbers) > 200


def test_control_a_number_that_differs_from_the_reference_is_named(project):
    shutil.rmtree(project / "spiderrepro-output")
    ask = "print(problems_of(PUBLISHED.read_text('utf-8')))"
    assert python(project, ask) == "[]\n"
    edit(project / "docs/report.html", ">0.429<", ">0.439<")
    edit(project / "docs/report.html", ">0.625", ">0.626")
    edit(project / "data/reference/beyond_mine.csv", "0.8125", "0.8126")
    (project / "data/reference/provenance.json").unlink()
    problems = python(project, ask)
    assert "note seventh reads 0.439" in problems
    assert "our|value at d=5 reads 0.626" in problems
    assert "made from other numbers" in problems
    assert "provenance.json refers to nothing" in problems


def test_another_run_than_the_reference_is_not_published(project):
    before = (project / "docs/report.html").read_bytes()
    edit(project / "data/reference/beyond_mine.csv", "0.8125", "0.8126")
    assert "was not written" in python(project, PUBLISH)
    assert (project / "docs/report.html").read_bytes() == before


@pytest.mark.skipif(not shutil.which("quarto"), reason="Quarto is not installed")
def test_quarto_renders_the_sources_in_place(project):
    subprocess.run(["quarto", "render", "reports", "--fail-if-warnings"], cwd=project, check=True)
    page = (project / "reports/index.html").read_text(encoding="utf-8")
    assert ">0.429<" in page
    assert "Table\N{NO-BREAK SPACE}II</a>" in page.replace("&nbsp;", "\N{NO-BREAK SPACE}")
    assert "Unfounded" not in page
    assert 'href="../spiderrepro-output/results/beyond_mine-' in page
    succeed("check", source=project, cwd=project)


def test_what_is_generated_in_reports_does_not_make_a_build_stale(project):
    assert "0.429" in (project / "reports/_variables.yml").read_text().replace("\\", "")
    for name in ("_variables.yml", "index.html", "_generated/summary.qmd"):
        (project / "reports" / name).write_text("other")
    succeed("check", source=project, cwd=project)


def test_a_failed_render_leaves_its_sources_and_says_where(project):
    edit(project / "reports/index.qmd", "@tbl-beyond-mine-values", "@tbl-nowhere")
    message = refusal("reproduce", "--renderer", "pandoc", source=project, cwd=project)
    kept = project / message.strip().rpartition("the copy that failed in ")[2]
    assert "@tbl-nowhere" in (kept / "index.qmd").read_text(encoding="utf-8")
    assert (kept / "_generated/beyond_mine.qmd").is_file()
