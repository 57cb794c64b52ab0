"""The rows, tables and conditional prose of the report, without a build."""

import re
from pathlib import Path

import pytest

from spiderrepro.replication.claims import Claim, Criterion
from spiderrepro.replication.project import Result
from spiderrepro.replication.verdicts import Finding
from spiderrepro.report.assembly import without_unmet_findings
from spiderrepro.report.claim_rows import claims, exact_text
from spiderrepro.report.first_screen import replicates_paper, tally, what_holds_in_part
from spiderrepro.report.includes import conditions_met
from spiderrepro.report.markup import as_plain_html, table


def result(profile="quick", **notes):
    values = {"notes": notes, "numbers": {}, "cross_checks": []}
    return Result(Path(), {"analysis": "fig01_model"}, values, profile, {})


def finding(exact, verdict="confirmed", ours="", **fields):
    texts = "fig01_model", "fig01.x", "Fig. 1", "<b>It</b> holds.", "4d − 3", "the misfit"
    claim = Claim(*texts, Criterion(above=0), ours=ours, **fields)
    return Finding(claim, verdict, claim.expected, exact, ours=ours)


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
    row = claims([finding(-1.0, "qualified", other_criterion=Criterion(below=0))], result())
    assert "<b>fails</b>: the misfit is above 0" in row
    assert "<b>holds</b>: it is below 0" in row
    in_view, _, folded = row.partition("<details>")
    assert "holds." in in_view
    assert "misfit" in folded
    assert "misfit" not in in_view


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
    claim = {"other_criterion": Criterion(below=0), "topic": "It <stalls>."}
    text = what_holds_in_part([finding(1.0, "qualified", **claim)])
    assert '<a href="#fig01.x">Fig. 1</a>.</b> It &lt;stalls&gt;.' in text


@pytest.mark.parametrize(("expected", "in_view"), [("qualified", False), ("confirmed", True)])
def test_an_uncounted_claim_is_folded_unless_its_verdict_is_a_surprise(expected, in_view):
    fields = {"other_criterion": Criterion(below=0), "kind": "implied", "expected": expected}
    rows = claims([finding(1.0, "qualified", **fields)], result())
    assert ("holds." in rows.partition("<details>")[0]) == in_view


def test_the_conclusion_needs_every_exhibit_unchanged_and_as_expected(monkeypatch):
    monkeypatch.setattr("spiderrepro.report.first_screen.analyses", lambda: ["fig01", "beyond_x"])
    assert replicates_paper({"fig01": result()}, [finding(1.0)])
    assert not replicates_paper({"beyond_x": result()}, [])
    assert not replicates_paper({"fig01": result(profile=None)}, [])
    assert not replicates_paper({"fig01": result()}, [finding(-1.0, "disagrees")])


@pytest.mark.parametrize(
    ("condition", "kept"),
    [
        ('of="a"', True),
        ('of="a.peak"', True),
        ('of="a" profile="quick"', True),
        ('of="a" profile="full"', False),
        ('of="a.dip"', False),
        ('of="changed"', False),
        ('of="absent"', False),
    ],
)
def test_prose_is_kept_only_where_it_holds(condition, kept):
    met = conditions_met({"a": result(peak="1"), "changed": result(profile=None)}, [])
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
