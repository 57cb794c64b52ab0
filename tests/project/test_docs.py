"""The manual's code runs, and its tables name what exists."""

import inspect
import re
import shlex
from collections import Counter
from contextlib import chdir
from dataclasses import fields

import pytest

import spiderrepro as sr
from audit.names import names_in
from spiderrepro.cli import commands
from spiderrepro.long_time_law import LongTime
from spiderrepro.replication.claims import COUNTED, claims_of
from spiderrepro.replication.project import analyses, find_analysis
from spiderrepro.replication.reference_run import recorded_numbers
from spiderrepro.results import (
    Deliveries,
    Delivery,
    Ensemble,
    Estimate,
    Moments,
    Randomness,
    Sweep,
    Trajectory,
)
from tests.support import ROOT, settings_restored, succeed, whole_project

RESULTS = [Ensemble, Estimate, Moments, Randomness, LongTime, Sweep, Trajectory]
RESULTS += [Delivery, Deliveries]


def page(name):
    return (ROOT / name).read_text(encoding="utf-8")


def blocks(text, language):
    found = re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    assert found
    return "".join(found)


def unmentioned(names, text):
    """Those that are not a whole word of some code in the text."""
    code = " ".join(re.findall(r"`([^`\n]+)`", text))
    return sorted(set(names) - set(re.findall(r"[\w-]+", code)))


def test_control_a_part_of_a_word_or_a_word_of_prose_is_no_mention():
    text = "`--max-time T` and `simulate_steps(team)` load it"
    names = ["--max", "--max-time", "load", "simulate", "simulate_steps"]
    assert unmentioned(names, text) == ["--max", "load", "simulate"]


@pytest.mark.slow
def test_the_tutorial_runs_and_prints_what_it_says(tmp_path, capsys):
    tutorial = page("docs/tutorial.md")
    # A build also writes into the reports folder of its project, so it gets a copy.
    project = whole_project(tmp_path / "project")
    printed = ""
    for line in blocks(tutorial, "sh").splitlines():
        arguments = shlex.split(line)[1:]
        source = project if arguments[0] == "reproduce" else ROOT
        printed += succeed(*arguments, source=source, cwd=tmp_path)
    with chdir(tmp_path), settings_restored():
        exec(blocks(tutorial, "python"), {})
    printed += capsys.readouterr().out
    for promised in re.findall(r"^```text\n(.*?)^```", tutorial, re.MULTILINE | re.DOTALL):
        assert promised in printed
    for promised in re.findall(r"print\(.*\)  # (.+)", tutorial):
        assert promised in printed


def test_the_reference_covers_the_public_surface():
    options = {
        name
        for c in commands.commands.values()
        for p in c.params
        for name in p.opts
        if name[0] == "-"
    }
    assert unmentioned(options, page("docs/commands.md")) == []
    assert unmentioned(sr.__all__, page("docs/api.md")) == []
    assert unmentioned(analyses(), page("analyses/README.md")) == []


@pytest.mark.parametrize("name", analyses())
def test_the_index_names_an_analysis_with_a_command_that_finds_it_and_with_its_files(name):
    (row,) = (line for line in page("analyses/README.md").splitlines() if f"]({name}.py)" in line)
    *_, command, files, _, _ = row.split("|")
    assert find_analysis(re.search(r"-- (\w+)", command)[1]).name == name
    shipped = {path.name for path in (ROOT / "docs/data" / name).iterdir()}
    assert set(re.findall(r"\w+\.csv", files)) == shipped


def test_the_readmes_python_runs(tmp_path):
    names = {}
    with chdir(tmp_path), settings_restored():
        exec(blocks(page("README.md"), "python"), names)
    assert names["team"] == sr.Team(2, 4, 0.01)


def test_the_toolkit_imports_and_every_call_that_it_lists_exists():
    toolkit = page("docs/toolkit.md")
    imports = blocks(toolkit, "python")
    calls = re.findall(r"`((?:\w+\.)?\w+)\(", toolkit)
    assert len(calls) > 25
    names = {}
    exec(f"{imports}exhibit = Exhibit", names)
    for call in calls:
        assert callable(eval(call, names))
    promised = {name for analysis in analyses().values() for name in names_in(analysis.source)}
    assert set(names_in(imports)) <= promised


@pytest.mark.parametrize("result", RESULTS, ids=lambda result: result.__name__)
def test_a_results_docstring_lists_its_fields(result):
    listed = set(re.findall(r"\w+", result.__doc__.partition("Attributes:")[2]))
    assert {field.name for field in fields(result) if field.name[0] != "_"} <= listed


def test_the_reference_shows_which_arguments_must_be_named():
    calls = re.findall(r"`(\w+)\(([^`]*)\)`", page("docs/api.md"))
    shown = {name: text for name, text in reversed(calls) if name in sr.__all__}
    assert len(shown) == 15
    for name, text in shown.items():
        parameters = inspect.signature(getattr(sr, name)).parameters.values()
        positional = [p.name for p in parameters if p.kind is p.POSITIONAL_OR_KEYWORD]
        assert re.findall(r"(?:^|, )(\w+)", text.partition("*")[0]) == positional


def test_the_readme_gives_the_tally_that_check_enforces():
    claims = [claim for name in analyses() for claim in claims_of(name).values()]
    for kind, name in COUNTED.items():
        expected = Counter(claim.expected for claim in claims if claim.kind == kind)
        counts = " | ".join(str(expected[v]) for v in ("confirmed", "qualified", "disagrees"))
        assert f"| {expected.total()} {name} | {counts} |" in page("README.md")
    after_data = sum(claim.after_data for claim in claims if claim.kind in COUNTED)
    assert f"For {after_data} of the table's claims" in " ".join(page("README.md").split())


@pytest.mark.parametrize(
    ("sentence", "note"),
    [
        ("further than a lone spider up to r ≈ NUMBER", "further_n2"),
        ("NUMBER by the mean time", "mean_n8"),
    ],
)
def test_the_readmes_limits_are_those_of_the_reference_run(sentence, note):
    text = " ".join(page("README.md").split())
    (quoted,) = re.findall(sentence.replace("NUMBER", r"(0\.\d+)"), text)
    value, stderr = recorded_numbers("beyond_leads")[f"note {note}"]
    decimals = len(quoted) - len("0.")
    assert quoted == f"{value:.{decimals}f}"
    assert stderr < 10**-decimals


def anchors(path):
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".html":
        return re.findall(r' id="([^"]+)"', text)
    headings = re.findall(r"^#+ (.+)", text.lower(), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]


def test_links_lead_to_files_and_their_headings():
    for path in [ROOT / "README.md", ROOT / "analyses/README.md", *ROOT.glob("docs/*.md")]:
        prose = re.sub(r"`[^`\n]+`", "", path.read_text("utf-8"))
        for link, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", prose):
            target = path.parent / link if link else path
            assert target.exists(), f"{link} in {path.name}"
            assert not anchor or anchor in anchors(target), f"{link}#{anchor} in {path.name}"
