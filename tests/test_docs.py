"""The manual's code runs, and its tables name what exists."""

import inspect
import re
import shlex
import subprocess
import sys
from collections import Counter

import spiderrepro as sr
from spiderrepro.cli import commands
from spiderrepro.replication.claims import COUNTED, claims_of
from spiderrepro.replication.project import analyses
from tests.support import ROOT, succeed


def page(name):
    return (ROOT / name).read_text(encoding="utf-8")


def blocks(text, language):
    found = re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    assert found
    return "".join(found)


def test_the_tutorial_runs_and_prints_what_it_says(tmp_path):
    tutorial = page("docs/tutorial.md")
    printed = "".join(
        succeed(*shlex.split(line)[1:], cwd=tmp_path)
        for line in blocks(tutorial, "sh").splitlines()
    )
    code = [sys.executable, "-X", "utf8", "-c", blocks(tutorial, "python")]
    printed += subprocess.check_output(code, cwd=tmp_path, encoding="utf-8")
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
    assert [name for name in options if name not in page("docs/commands.md")] == []
    assert [name for name in sr.__all__ if name not in page("docs/api.md")] == []
    assert [name for name in analyses() if name not in page("docs/exhibits.md")] == []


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


def test_links_lead_to_files():
    for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for link in re.findall(r"\]\(([^)#:]+)[)#]", path.read_text(encoding="utf-8")):
            assert (path.parent / link).exists(), f"{link} in {path.name}"
