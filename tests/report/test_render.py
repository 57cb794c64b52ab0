"""What pandoc is handed, and how its failures are seen."""

import base64
import os
import re
import sys
from dataclasses import replace
from types import SimpleNamespace

import nbformat
import pytest

from spiderrepro.report import notebook_pages
from spiderrepro.report.notebook_pages import write_notebook_pages
from spiderrepro.report.render import Renderer, RenderError, find_pandoc


def notebook_in(folder):
    nbformat.write(nbformat.v4.new_notebook(), folder / "mine.ipynb")
    return {"mine": SimpleNamespace(folder=folder)}


@pytest.fixture
def always_zero():
    """The real pandoc behind a launcher that drops its status, as that of quarto-cli does."""
    launcher = "import subprocess, sys; subprocess.run(sys.argv[1:])"
    command = sys.executable, "-c", launcher, *find_pandoc().command
    return Renderer("pandoc", command, "Quarto's pandoc", command)


@pytest.mark.parametrize("name", ["My%20Repo", "C# clé 100%", *(["what?"] * (os.name == "posix"))])
def test_a_page_gets_its_style_in_a_folder_of_any_name(tmp_path, monkeypatch, name):
    clone = tmp_path / name
    clone.mkdir()
    (clone / "style.css").write_text("p { color: teal }")
    monkeypatch.setattr(notebook_pages, "REPORTS", clone)
    write_notebook_pages(notebook_in(clone), find_pandoc())
    assert "teal" in (clone / "mine.html").read_text("utf-8")


def test_a_failure_with_status_zero_leaves_no_notebook_page(tmp_path, always_zero):
    results = notebook_in(tmp_path)
    failing = replace(always_zero, pandoc=(*always_zero.pandoc, "--template=none"))
    with pytest.raises(RenderError, match="none"):
        write_notebook_pages(results, failing)
    (tmp_path / "mine.ipynb").write_text("torn")
    with pytest.raises(RenderError, match=r"cannot read the notebook .*mine\.ipynb"):
        write_notebook_pages(results, always_zero)
    assert not (tmp_path / "mine.html").exists()


def test_a_warning_with_status_zero_fails_the_report(tmp_path, always_zero):
    (tmp_path / "_variables.yml").write_text("{}")
    (tmp_path / "_pandoc.yml").write_text("filters: [citeproc]\nfail-if-warnings: true")
    (tmp_path / "index.qmd").write_text("Spiders")
    assert always_zero.render(tmp_path) == "<p>Spiders</p>\n"
    (tmp_path / "index.qmd").write_text("See @nobody2000.")
    with pytest.raises(RenderError, match="nobody2000"):
        always_zero.render(tmp_path)


def test_a_page_embeds_an_image_that_lies_beside_its_notebook(tmp_path):
    picture = (notebook_pages.REPORTS / "live_team.png").read_bytes()
    (tmp_path / "sketch.png").write_bytes(picture)
    cell = nbformat.v4.new_markdown_cell("![A sketch](sketch.png)")
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), tmp_path / "mine.ipynb")
    write_notebook_pages({"mine": SimpleNamespace(folder=tmp_path)}, find_pandoc())
    assert base64.b64encode(picture) in (tmp_path / "mine.html").read_bytes()


def page_of(folder, *cells):
    nbformat.write(nbformat.v4.new_notebook(cells=list(cells)), folder / "my_own.ipynb")
    write_notebook_pages({"my_own": SimpleNamespace(folder=folder)}, find_pandoc())
    return (folder / "my_own.html").read_text("utf-8")


def test_a_page_shows_the_parameters_that_were_used_once_and_with_their_comments(tmp_path):
    written = "# Teams\nrows = [\n  [1, 2],\n]  # n and d\nr = 1e-2  # the rate\nruns = 5_000"
    injected = "# Parameters\nrows = [[3, 4]]\nr = 0.01\nruns = 256"
    page = page_of(
        tmp_path,
        nbformat.v4.new_code_cell(written, metadata={"tags": ["parameters"]}),
        nbformat.v4.new_code_cell(injected, metadata={"tags": ["injected-parameters"]}),
    )
    text = re.sub("<[^>]+>", "", page.partition("<body>")[2]).partition("# Teams")[2].strip()
    assert text.splitlines() == ["rows = [[3, 4]]  # n and d", "r = 1e-2  # the rate", "runs = 256"]


def test_a_page_links_to_the_report_of_its_build_and_needs_no_network(tmp_path):
    cell = nbformat.v4.new_markdown_cell("See [why](../docs/report.html#the-model): $$x^2$$")
    page = page_of(tmp_path, cell)
    assert 'href="../../report.html#the-model"' in page
    assert 'href="../../report.html#my-own"' in page
    assert "<msup>" in page
    assert "<script" not in page
    assert "xmlns" not in re.search("<html[^>]*>", page)[0]
