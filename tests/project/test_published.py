"""docs/report.html, and what a build leaves for Quarto."""

import csv
import re
import shutil
import subprocess

import pytest

from audit import renew
from audit.renew import PUBLISHED, PUBLISHED_DATA, PUBLISHED_NOTEBOOKS, seal
from spiderrepro.replication.claims import claims_of
from spiderrepro.replication.project import analyses
from spiderrepro.report.assembly import broken_parts
from tests.project.test_released import RELEASES
from tests.support import ROOT, edit, refusal, small_project, succeed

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


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = small_project(tmp_path_factory.mktemp("published"), [], {"beyond_mine": MINE})
    with (folder / "reports/index.qmd").open("a") as file:
        file.write(SECTION)
    succeed("reproduce", "--renderer", "pandoc", source=folder, cwd=folder)
    return folder


@pytest.fixture
def project(built, tmp_path):
    return shutil.copytree(built, tmp_path / "clone")


def published():
    """The page, and its last line."""
    *lines, last = PUBLISHED.read_text(encoding="utf-8").splitlines(keepends=True)
    return "".join(lines), last


def test_the_published_report_shows_the_reference_run_and_the_expected_verdicts():
    page, last_line = published()
    assert last_line == seal(page)
    assert "rendered with Quarto" in " ".join(page.split())
    assert broken_parts(page, PUBLISHED.parent) == []
    assert PUBLISHED.stat().st_size < 5_000_000
    shown = dict(re.findall(r'<tr id="([^"]+)" data-verdict="([^"]+)"', page))
    assert shown == {c.id: c.expected for name in analyses() for c in claims_of(name).values()}


def test_the_published_report_links_to_every_shipped_table():
    linked = set(re.findall(r'href="data/([^"]+\.csv)"', published()[0]))
    shipped = {path.relative_to(PUBLISHED_DATA).as_posix() for path in PUBLISHED_DATA.glob("*/*")}
    assert linked == shipped
    with (PUBLISHED_DATA / "fig02_transport/simulated.csv").open(encoding="utf-8") as file:
        assert {"n", "d", "r"} <= set(next(csv.reader(file)))


@pytest.mark.parametrize("name", analyses())
def test_the_report_and_a_shipped_notebook_link_to_each_other(name):
    report = published()[0]
    page = (PUBLISHED_NOTEBOOKS / f"{name}.html").read_text(encoding="utf-8")
    assert f'href="notebooks/{name}.html"' in report
    assert broken_parts(page, PUBLISHED_NOTEBOOKS) == []
    sections = set(re.findall(r'href="\.\./report\.html#([^"]+)"', page))
    assert name.replace("_", "-") in sections
    assert sections <= set(re.findall(r' id="([^"]+)"', report))
    # Formulas are MathML, and pandoc leaves one that it cannot convert in a span.
    assert '<span class="math' not in page
    # An error output would hold a warning, or a path of the machine that made the page.
    assert "stderr" not in re.findall(r'class="output stream (\w+)', page)


@pytest.mark.parametrize("release", ["0.5", "0.6", RELEASES[-1]])
def test_links_into_a_released_report_still_work(release):
    released = (ROOT / f"tests/stored/anchors_{release}.txt").read_text("utf-8").split()
    assert len(released) > 90
    assert set(released) - set(re.findall(r' id="([^"]+)"', published()[0])) == set()


def test_control_an_edit_of_the_page_or_the_reference_breaks_the_seal(tmp_path, monkeypatch):
    page, last_line = published()
    assert seal(page.replace("3636", "3637")) != last_line
    monkeypatch.setattr(renew, "REFERENCE", shutil.copytree(renew.REFERENCE, tmp_path / "copy"))
    assert seal(page) == last_line
    edit(tmp_path / "copy/fig06_staircase.csv", "d=40,157,", "d=40,158,")
    assert seal(page) != last_line


@pytest.mark.slow
def test_quarto_renders_the_sources_in_place(quarto, project):
    command = [quarto, "render", "reports", "--fail-if-warnings"]
    subprocess.run(command, cwd=project, check=True)
    page = (project / "reports/index.html").read_text(encoding="utf-8")
    assert "0.429" in page
    assert "Table\N{NO-BREAK SPACE}II</a>" in page.replace("&nbsp;", "\N{NO-BREAK SPACE}")
    assert "Unfounded" not in page
    assert 'href="../spiderrepro-output/results/beyond_mine-' in page
    succeed("check", source=project, cwd=project)


@pytest.mark.slow
def test_what_is_generated_in_reports_does_not_make_a_build_stale(project):
    assert "0.429" in (project / "reports/_variables.yml").read_text("utf-8").replace("\\", "")
    for name in ("_variables.yml", "index.html", "_generated/summary.qmd"):
        (project / "reports" / name).write_text("other")
    succeed("check", source=project, cwd=project)


@pytest.mark.slow
def test_a_failed_render_leaves_its_sources_and_says_where(project):
    edit(project / "reports/index.qmd", "@tbl-beyond-mine-values", "@tbl-nowhere")
    message = refusal("reproduce", "--renderer", "pandoc", source=project, cwd=project)
    kept = project / message.strip().rpartition("the copy that failed in ")[2]
    assert "@tbl-nowhere" in (kept / "index.qmd").read_text(encoding="utf-8")
    assert (kept / "_generated/beyond_mine.qmd").is_file()
