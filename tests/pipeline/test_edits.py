"""A reader edits a notebook and builds it. No edit may lead to a false verdict on the paper."""

import json
import re
import shutil

import nbformat
import pytest
from nbclient import NotebookClient

from spiderrepro.replication.project import Analysis
from tests.support import ROOT, edit, refusal, run, small_project, succeed, whole_project

BUILD = "reproduce", "--renderer", "pandoc"
FIG07 = "analyses/fig07_substrates.py"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """A project of two analyses, of which only Fig. 7 has been built."""
    folder = tmp_path_factory.mktemp("built")
    small_project(folder, ["fig06_staircase", "fig07_substrates"])
    succeed(*BUILD, "fig07", source=folder, cwd=folder)
    return folder


@pytest.fixture
def clone(built, tmp_path):
    return shutil.copytree(built, tmp_path / "clone")


def inside(folder):
    return {"source": folder, "cwd": folder}


def assign(path, name, value):
    """Edits one line of a parameters cell, and leaves its comment."""
    text = path.read_text("utf-8")
    text, count = re.subn(rf"(?m)^{name} = [^#\n]*?(?=  #|$)", f"{name} = {value}", text, count=1)
    assert count == 1
    path.write_text(text, encoding="utf-8")


def verdicts_on_the_page(folder):
    page = (folder / "spiderrepro-output/report.html").read_text("utf-8")
    return set(re.findall(r'data-verdict="([^"]+)"', page)) - {"not run"}


def test_a_partial_build_is_checked_by_name(clone):
    assert "as expected" in succeed("check", "fig07", **inside(clone))
    (line,) = refusal("check", **inside(clone)).splitlines()
    assert "fig06_staircase missing" in line
    assert "`check fig07_substrates`" in line
    assert "fig06_staircase missing" in refusal("check", "paper", **inside(clone))


def test_a_check_by_name_still_fails_on_a_wrong_number(clone):
    reference = clone / "data/reference/fig07_substrates.csv"
    reference.write_text(reference.read_text("utf-8") + "note gone,1,,,\n", encoding="utf-8")
    assert "note gone was not computed" in refusal("check", "fig07", **inside(clone))


@pytest.mark.slow
@pytest.mark.parametrize("edited", ["the notebook", "the profile"])
def test_an_edit_of_a_parameter_acts_like_set(clone, edited):
    if edited == "the notebook":
        assign(clone / FIG07, "d", 3)
    else:
        (clone / "data/profiles/quick.toml").write_text("[fig07]\nd = 3")
    said = succeed(*BUILD, "--profile", "quick", "fig07", **inside(clone))
    assert "fig07_substrates ran with changed parameters (d)" in said
    assert verdicts_on_the_page(clone) == {"changed parameters"}
    assert "changed parameters" in refusal("check", "fig07", **inside(clone))


@pytest.mark.slow
def test_an_edit_of_code_is_a_difference_from_the_reference_and_no_fault_of_the_paper(clone):
    edit(clone / FIG07, "exhibit = Exhibit(", "d = 3\nexhibit = Exhibit(")
    done = run(*BUILD, "fig07", **inside(clone))
    assert "Warning: fig07_substrates differs from the reference run" in done.stderr
    assert "differs from reference" in done.stdout
    assert "disagrees" not in done.stdout
    assert verdicts_on_the_page(clone) - {"confirmed"} == {"differs from reference"}


@pytest.mark.slow
@pytest.mark.parametrize("profile", ["full", "quick"])
def test_an_edit_of_code_that_only_drops_numbers_is_a_difference_too(clone, profile):
    (clone / "data/profiles/quick.toml").write_text("[fig06]\nlongest_leash = 39")
    record = clone / "data/reference/parameters.json"
    recorded = json.loads(record.read_bytes())
    recorded["analyses"]["fig06_staircase"]["quick"]["longest_leash"] = 39
    record.write_text(json.dumps(recorded))
    source = clone / "analyses/fig06_staircase.py"
    edit(source, "exhibit = Exhibit(", "longest_leash = 3\nexhibit = Exhibit(")
    said = run(*BUILD, "fig06", "--profile", profile, **inside(clone)).stderr
    assert "fig06_staircase differs from the reference run" in said
    assert "was not computed" in said


@pytest.mark.slow
def test_a_duplicate_is_shown_without_the_originals_number_and_result(tmp_path):
    clone = whole_project(tmp_path / "clone")
    original = clone / "analyses/fig06_staircase.py"
    copy = shutil.copy(original, original.with_stem("fig06_staircase-Copy1"))
    edit(copy, "    alt=", '    shows="The result of the original.",\n    alt=')
    assert "[fig06_staircase]" in succeed("reproduce", "fig06", "--list", **inside(clone))
    succeed(*BUILD, copy.stem, **inside(clone))
    assert (clone / "spiderrepro-output/latest" / copy.stem / "figure.pdf").exists()
    page = " ".join((clone / "spiderrepro-output/report.html").read_text("utf-8").split())
    (caption,) = re.findall("<figcaption>.*?</figcaption>", page.partition('id="your-own-an')[2])
    assert "staircase" in caption
    assert "The result of the original" not in caption
    assert not re.search(r"Fig\.\W+6|Fig\.&nbsp;6", caption)


def test_a_profile_that_overrides_an_edit_says_so(clone):
    (clone / "data/profiles/quick.toml").write_text("[fig07]\nd = 2")
    listing = "reproduce", "fig07", "--list"
    assert run(*listing, "--profile", "quick", **inside(clone)).stderr == ""
    assign(clone / FIG07, "d", 3)
    said = run(*listing, "--profile", "quick", **inside(clone)).stderr
    assert f"edited d in {FIG07}, but the profile quick overrides it with 2" in said
    assert run(*listing, **inside(clone)).stderr == ""
    assert run(*listing, "--profile", "quick", "--set", "d=4", **inside(clone)).stderr == ""


@pytest.mark.slow
def test_a_new_analysis_takes_its_standard_from_its_own_file(clone):
    source = (clone / FIG07).read_text("utf-8")
    (clone / "analyses/mine.py").write_text(source, encoding="utf-8")
    assign(clone / "analyses/mine.py", "d", 3)
    assert "changed parameters" not in succeed(*BUILD, "mine", **inside(clone))
    assert "The reference holds nothing for mine" in succeed("check", "mine", **inside(clone))


@pytest.mark.slow
def test_the_latest_files_keep_their_paths_whatever_the_parameters(clone):
    latest = clone / "spiderrepro-output/latest/fig07_substrates"
    first = (latest / "states.csv").read_bytes()
    (stored,) = clone.glob("spiderrepro-output/results/fig07*")
    for folder in (stored, latest):
        (folder / "earlier.csv").write_text("from other parameters")
    (latest / "mine.csv").write_text("precious")

    said = succeed(*BUILD, "fig07", "--set", "d=3", **inside(clone))
    printed = {clone / path for path in re.findall("Wrote (.+)", said)}
    assert {latest / "figure.pdf", latest / "states.csv"} <= printed
    assert (latest / "states.csv").read_bytes() != first
    assert not (latest / "earlier.csv").exists()
    assert (latest / "mine.csv").read_text() == "precious"

    assert "0 to run" in succeed(*BUILD, "fig07", **inside(clone))
    assert (latest / "states.csv").read_bytes() == first


@pytest.mark.slow
def test_the_tutorials_own_figure_runs_in_a_notebook_and_builds_with_no_verdict(
    tmp_path, monkeypatch
):
    path = small_project(tmp_path, ["fig05_validity"]) / "analyses/fig05_validity.py"
    tutorial = (ROOT / "docs/tutorial.md").read_text("utf-8")
    edits = re.findall(r"^\s*(\w+) = (.+)$", tutorial.split("```")[3], re.MULTILINE)
    assert ("n", "3") in edits
    for name, value in edits:
        assign(path, name, value)

    # Jupyter starts a notebook's kernel in the notebook's own folder.
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    notebook = Analysis(path.stem, path.read_text("utf-8")).notebook
    NotebookClient(notebook, resources={"metadata": {"path": path.parent}}).execute()
    figure = tmp_path.resolve() / "spiderrepro-output/notebooks/fig05_validity/figure.pdf"
    assert json.dumps(f"Saved as {figure}")[1:-1] in nbformat.writes(notebook, ensure_ascii=True)
    assert figure.read_bytes().startswith(b"%PDF")
    assert [file.name for file in path.parent.iterdir()] == [path.name]

    (printed,) = re.findall(r"Wrote (.+figure\.pdf)", succeed(*BUILD, "fig05", **inside(tmp_path)))
    assert printed.replace("\\", "/") in tutorial
    assert (tmp_path / printed).read_bytes().startswith(b"%PDF")
    assert verdicts_on_the_page(tmp_path) == {"changed parameters"}
