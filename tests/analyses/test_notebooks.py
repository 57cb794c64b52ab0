"""What every analysis offers to someone who opens it as a notebook."""

import re
import tomllib

import jupytext
import nbformat
import papermill
import pytest
from jupytext.config import load_jupytext_config

from spiderrepro.replication.project import analyses
from tests.support import ROOT, succeed

pytestmark = pytest.mark.parametrize("analysis", analyses().values(), ids=analyses())


def test_saving_it_after_a_run_changes_nothing(analysis):
    config = load_jupytext_config(str(ROOT / "analyses" / f"{analysis.name}.py"))
    notebook = jupytext.reads(analysis.source, "py:percent", config=config)
    # JupyterLab adds all this as it runs a notebook.
    notebook.metadata.kernelspec.display_name = "Python 3 (ipykernel)"
    notebook.metadata.language_info = {"name": "python", "version": "3.99"}
    for cell in notebook.cells:
        cell.metadata.update(editable=True, slideshow={"slide_type": ""})
    assert jupytext.writes(notebook, "py:percent", config=config) == analysis.source


def test_papermill_and_the_list_show_the_meaning_of_every_parameter(analysis, tmp_path):
    nbformat.write(analysis.notebook, tmp_path / "notebook.ipynb")
    found = papermill.inspect_notebook(str(tmp_path / "notebook.ipynb"))
    assert {name: found[name]["help"] for name in found} == analysis.meanings
    listed = succeed("reproduce", analysis.name, "--list")
    assert tomllib.loads(listed) == {analysis.name: analysis.defaults}
    for name, meaning in analysis.meanings.items():
        assert meaning
        assert re.search(rf"^{name} = .*  # {re.escape(meaning)}$", listed, re.MULTILINE)


def test_it_opens_with_a_link_to_its_section_and_ends_with_what_we_found(analysis):
    cells = analysis.notebook.cells
    assert f"](../docs/report.html#{analysis.name.replace('_', '-')})" in cells[0].source
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    assert re.findall(r"^## (.+)", prose, re.MULTILINE)[-1] == "What we found"
    assert "exhibit.conclude(" in cells[-1].source
