"""The rows, tables and conditional prose of the report, without a build."""

import re
import tomllib
from dataclasses import replace
from pathlib import Path

import pytest

from spiderrepro.replication.claims import Claim, Criterion
from spiderrepro.replication.project import REPORTS, Result, papers_analyses
from spiderrepro.replication.verdicts import Finding
from spiderrepro.report.assembly import without_unmet_findings
from spiderrepro.report.claim_rows import claims, exact_text
from spiderrepro.report.first_screen import (
    replicates_paper,
    tally,
    warnings,
    what_holds_in_part,
    where_it_is_off,
    where_this_build_differs,
)
from spiderrepro.report.includes import conditions_met, output_links, texts
from spiderrepro.report.markup import as_plain_html, table
from spiderrepro.report.overview import claims_by_exhibit

MOVED = ("note peak is 2, and 1 in the reference",)


def result(profile="quick", differences=(), **notes):
    values = {"notes": notes, "numbers": {}, "cross_checks": []}
    return Result(Path(), {"analysis": "fig01_model"}, values, profile, {}, differences)


def finding(exact, verdict="confirmed", ours="", as_recorded=True, **fields):
    texts = "fig01_model", "fig01.x", "Fig. 1", "<b>It</b> holds.", "4d − 3", "the misfit"
    claim = Claim(*texts, Criterion(above=0), ours=ours, **fields)
    return Finding(claim, verdict, claim.expected, exact, ours=ours, as_recorded=as_recorded)


def qualified(exact=1.0, **fields):
    second = {"other_criterion": Criterion(below=0), "expected": "qualified"}
    return finding(exact, "qualified", **second | fields)


def is_in_view(one):
    return "holds." in claims([one], result()).partition("<details>")[0]


@pytest.mark.parametrize(
    ("exact", "criterion", "text"),
    [
        (3.174802, {"above": 0}, "3.17"),
        (9.660123, {"value": 9.785, "error": 0.008}, "9.6601"),
        (0.999721, {"below": 1}, "0.9997"),
        (24441.38, {"above": 0}, "24,441"),
        (1.2345e-15, {"below": 1e-9}, "1.2e-15"),
        ("291/61", {"equals": "291/61"}, "291/61"),
    ],
)
def test_an_exact_value_has_the_digits_that_matter(exact, criterion, text):
    assert exact_text(exact, [Criterion(**criterion)]) == text


def test_a_row_shows_like_beside_like_and_what_it_rests_on():
    marks = {"from_formula": True, "convention": "a cut", "after_data": True, "kind": "implied"}
    plain, marked = (
        claims([finding(1.0, ours="4d − {k}", **m)], result(k="3")) for m in ({}, marks)
    )
    assert plain.count("<td>4d − 3</td>") == 2
    assert "&lt;b&gt;It" in plain
    for words in ("from its formula", "answer: a cut", "after seeing", "implied, not counted"):
        assert words in marked
        assert words not in plain


def test_a_qualified_row_says_which_reading_holds():
    row = claims([qualified(-1.0)], result())
    assert "<b>fails</b>: the misfit is above 0" in row
    assert "<b>holds</b>: it is below 0" in row
    statement, _, test = row.rpartition("<details>")
    assert "holds." in statement
    assert "misfit" in test
    assert "misfit" not in statement


def test_the_tally_counts_two_kinds_apart_and_leaves_out_the_rest():
    kinds = "printed", "printed", "worded", "definition", "implied"
    text = tally([finding(1.0, kind=kind) for kind in kinds])
    assert "2 printed values" in text
    assert "1 worded statements" in text
    assert text.count("confirmed<") == 2


def test_a_fold_counts_its_claims_as_the_tally_does():
    kinds = "printed", "printed", "worded", "definition", "implied"
    summary = claims([finding(1.0, kind=kind) for kind in kinds], result()).split("</summary>")[0]
    counts = "printed values 2 confirmed · worded statements 1 confirmed · 2 not counted"
    assert re.sub("<[^>]*>", "", summary).endswith(counts)


def test_the_summary_names_a_qualified_claim_in_words():
    text = what_holds_in_part([qualified(topic="It <stalls>.")])
    assert text == r"- **[Fig\. 1](#fig01.x).** It \<stalls\>\."


def test_only_disagreements_and_differences_from_the_reference_stay_unfolded():
    assert is_in_view(finding(-1.0, "disagrees", expected="disagrees"))
    assert is_in_view(qualified(expected="confirmed", kind="implied"))
    assert is_in_view(finding(1.0, "inconclusive"))
    assert not is_in_view(qualified())
    assert not is_in_view(finding(1.0))
    assert not is_in_view(finding(None, "changed parameters"))


def test_an_expected_disagreement_is_held_against_the_paper():
    results = {"fig01_model": result()}
    findings = [finding(-1.0, "disagrees", expected="disagrees")]
    assert "#fig01.x" in where_it_is_off(results, findings)
    assert where_this_build_differs(results, findings) == ""


@pytest.mark.parametrize(
    ("surprise", "words"),
    [
        (finding(-1.0, "disagrees"), "its test fails, and in the reference it holds"),
        (finding(1.0, expected="disagrees"), "its test holds, and in the reference it fails"),
        (qualified(expected="confirmed", topic="It stalls."), "holds on one reading"),
        (finding(1.0, "conflict"), "values that conflict"),
        (finding(-1.0, "disagrees", expected="disagrees", as_recorded=False), "have changed"),
        (qualified(topic="It stalls.", as_recorded=False), "have changed"),
    ],
)
def test_any_other_verdict_is_a_difference_from_the_reference(surprise, words):
    results = {"fig01_model": result()}
    assert where_it_is_off(results, [surprise]) == what_holds_in_part([surprise]) == ""
    assert words in where_this_build_differs(results, [surprise])
    assert "do not count against the paper" in warnings(results, [surprise], "full")
    row = claims([surprise], result())
    assert words in row
    for part in (row, tally([surprise]), claims_by_exhibit([surprise], {"fig01_model": "x.html"})):
        assert surprise.shown in part
        assert not re.search("disagrees|qualified|confirmed", part)


def generated_exhibit(findings=(), **state):
    """The Markdown of an analysis whose figure and table both state a result."""
    made = result(**state)
    made.manifest.update(checksums={}, parameters={}, versions={}, hardware="", seconds=1)
    made.values["figure"] = {"shows": "It peaks.", "caption": "Steps.", "alt": "A peak."}
    columns = {"d": ["2 ✗"]}
    made.values["tables"] = {"t": {"columns": columns, "caption": "Leashes.", "paper": "Table I"}}
    files = texts({"fig01_model": made}, list(findings), "full", "pandoc", output_links)
    return files["_generated/fig01_model.qmd"].decode()


@pytest.mark.parametrize("words", ["It peaks", "A peak", "✗", "disagrees"])
def test_an_exhibit_states_its_result_only_if_it_is_as_recorded(words):
    assert words in generated_exhibit()
    assert words not in generated_exhibit(profile=None)
    assert words not in generated_exhibit(differences=MOVED)


def test_a_table_marks_no_disagreement_beside_an_unexpected_verdict():
    assert "✗" not in generated_exhibit([finding(-1.0, "disagrees")])


def test_the_page_says_which_numbers_differ_from_the_reference():
    box = generated_exhibit(differences=MOVED * 5)
    assert box.count("note peak is 2") == 3
    assert "and 2 more" in box
    top = warnings({"fig01_model": result(differences=MOVED)}, [], "full")
    assert r"differ from the reference run,** in [fig01\_model](#fig01-model)" in top


def test_the_warning_on_parameters_names_only_a_profile_of_the_users_own():
    results = {"fig01_model": result(profile=None)}
    assert "not a replication" in warnings(results, [], "full")
    assert "profile" not in warnings(results, [], "quick")
    assert "profile [mine]" in warnings(results, [], "mine")
    assert "not a replication" not in warnings({"beyond_race": result(profile=None)}, [], "full")


def test_the_conclusion_needs_every_exhibit_unchanged_and_as_expected(monkeypatch):
    monkeypatch.setattr("spiderrepro.report.first_screen.papers_analyses", lambda: ["fig01_model"])
    assert replicates_paper({"fig01_model": result()}, [finding(1.0)])
    assert not replicates_paper({"beyond_x": result()}, [])
    assert not replicates_paper({"fig01_model": result(profile=None)}, [])
    assert not replicates_paper({"fig01_model": result(differences=MOVED)}, [])
    assert not replicates_paper({"fig01_model": result()}, [finding(-1.0, "disagrees")])


def test_an_exhibits_row_says_what_was_compared_and_leads_to_its_claims_and_notebook():
    simulated = replace(finding(None, kind="worded", after_data=True), simulated=1.0)
    findings = [finding(1.0), finding(1.0), simulated, finding(1.0, kind="implied")]
    text = claims_by_exhibit(findings, {"fig01_model": "one.html", "beyond_race": "race.html"})
    assert re.findall('href="([^"]+)"', text) == ["#fig01-model", "one.html", *["#fig01.x"] * 3]
    words = re.sub("<[^>]*>", "", text)
    assert "2 counted claims with our exact calculation, and 1 counted claim with our sim" in words
    assert "For 1 of them, we set or changed the criterion" in words
    assert "printed values: 2 confirmedworded statements: 1 confirmednot counted: 1 conf" in words


def test_each_exhibit_of_the_paper_says_what_its_claims_are_about():
    subjects = tomllib.loads((REPORTS / "_compared.toml").read_text(encoding="utf-8"))
    assert list(subjects) == papers_analyses()
    assert subjects["fig01_model"] in claims_by_exhibit([finding(1.0)], {"fig01_model": "x.html"})


@pytest.mark.parametrize(
    ("condition", "kept"),
    [
        ('of="a"', True),
        ('of="a.peak"', True),
        ('of="a" profile="quick"', True),
        ('of="a" profile="full"', False),
        ('of="a.dip"', False),
        ('of="changed"', False),
        ('of="moved"', False),
        ('of="absent"', False),
    ],
)
def test_prose_is_kept_only_where_it_holds(condition, kept):
    others = {"changed": result(profile=None), "moved": result(differences=MOVED)}
    met = conditions_met({"a": result(peak="1")} | others, [])
    text = f"before\n::: {{.findings {condition}}}\n::: {{.fold}}\nx\n:::\ny\n:::\nafter\n"
    assert without_unmet_findings(text, met) == (text if kept else "before\nafter\n")


def test_columns_share_an_upper_heading():
    upper, lower = table(["r", "two|S", "two|σ", "three|S"], []).split("</tr>")[:2]
    assert 'colspan="2">two<' in upper
    assert 'colspan="1">three<' in upper
    assert lower == "<tr><th>r</th><th>S</th><th>σ</th><th>S</th>"


def test_only_the_html_element_loses_its_xml_attributes():
    start = '<html xmlns="http://www.w3.org/1999/xhtml" lang="en" xml:lang="en">'
    formula = '<math xmlns="http://www.w3.org/1998/Math/MathML"></math>'
    assert as_plain_html(start + formula) == '<html lang="en">' + formula
