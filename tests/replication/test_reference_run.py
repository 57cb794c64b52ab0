"""The comparison of numbers with the reference run, and the tools that keep it honest."""

import json
import math
from fractions import Fraction

import pytest

from audit.mutants import MUTANTS
from audit.renew import what_moved
from spiderrepro.pipeline.check import check_results
from spiderrepro.replication import reference_run
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import Number, label, shown
from spiderrepro.replication.project import Result, analyses
from spiderrepro.replication.reference_run import Comparison, provenance_of, recorded_numbers
from spiderrepro.results import Estimate
from tests.support import ROOT


@pytest.mark.parametrize(
    ("found", "recorded", "agrees"),
    [
        (Number(1000.001), Number(1000), True),
        (Number(1000.003), Number(1000), False),
        (Number(2e-16), Number(0), True),
        (Number(1e-8), Number(0), False),
        (Number(129, 3), Number(100, 4), True),
        (Number(131, 3), Number(100, 4), False),
        (Number(2719, 18), Number(2444, 12), False),
        (Number(105, 1), Number(100), True),
        (Number(math.nan, 1), Number(100, 1), False),
        (Number(math.nan), Number(math.nan), True),
        (Number(math.inf), Number(1), False),
        (Number("115/176"), Number("115/176"), True),
        (Number("115/177"), Number("115/176"), False),
        (Number("1/2"), Number(0.25), False),
    ],
)
def test_what_agrees(found, recorded, agrees):
    assert Comparison("x", found, recorded).agrees is agrees


def test_a_failure_names_the_number_both_values_and_the_distance():
    said = str(Comparison("mean at n=4", Number(2719, 18), Number(2444, 12)))
    assert (
        said
        == "mean at n=4 is 2719 ± 18, and 2444 ± 12 in the reference: 12.7 standard errors apart"
    )


def test_every_way_of_handing_in_a_number_records_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exhibit = Exhibit("mine")
    exhibit.measure("a", Fraction(1, 3), Estimate(0.3, 0.1))
    exhibit.note(share=shown(0.123456, ".0%"), runs=label(1000), text="5 or 6")
    row = {"d": 2, "x": Estimate(1, 0.5), "y": 2.0, "y_stderr": 0.25, "how": "exact", "best": True}
    exhibit.data("scan", [row], keys=["d"])
    exhibit.data("sample", [{"x": 1}], keys=None)
    exhibit.table("t", "", [{"z": 7}])
    values = json.loads(
        (tmp_path / "spiderrepro-output/notebooks/mine/values.json").read_text("utf-8")
    )
    assert values["notes"]["share"] == "12%"
    assert values["numbers"] == {
        "claim a: exact": ["1/3", 0],
        "claim a: simulated": [0.3, 0.1],
        "note share": [0.123456, 0],
        "note text": ["5 or 6", 0],
        "scan.csv: x at d=2": [1, 0.5],
        "scan.csv: y at d=2": [2, 0.25],
        "table t: z at row 1": [7, 0],
    }
    with pytest.raises(ValueError, match="two rows"):
        exhibit.data("scan", [row, row], keys=["d"])


def test_every_analysis_has_reference_numbers_from_its_present_seed():
    for name, analysis in analyses().items():
        assert recorded_numbers(name)
        assert provenance_of(name)["seed"] == analysis.defaults.get("seed")


def test_no_analysis_reads_the_reference():
    for analysis in analyses().values():
        assert "reference_run" not in analysis.source
        assert "data/reference" not in analysis.source


def test_a_damaged_reference_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(reference_run, "REFERENCE", tmp_path)
    (tmp_path / "mine.csv").write_text("name,value,stderr,text\nx,fast,,\n")
    with pytest.raises(ValueError, match=r"mine\.csv is corrupt"):
        recorded_numbers("mine")


def test_a_renewal_shows_what_moved():
    before = {"same": Number(1), "noisy": Number(1, 1), "wrong": Number(1), "old": Number(1)}
    after = {"same": Number(1), "noisy": Number(2, 1), "wrong": Number(2), "new": Number(1)}
    summary, moved, gone = what_moved(after, before)
    assert summary == "1 unchanged, 1 within their errors, 1 moved, 1 new, 1 gone"
    assert "wrong is 2, and 1 in the reference" in moved
    assert "old" in gone


@pytest.mark.parametrize("name", MUTANTS)
def test_each_wrong_model_still_fits_the_code(name):
    mutant = MUTANTS[name]
    assert (ROOT / "spiderrepro" / mutant.file).read_text(encoding="utf-8").count(mutant.old) == 1


@pytest.mark.parametrize("profile", ["full", "quick"])
def test_an_error_bar_far_wider_than_its_profile_gives_fails(tmp_path, monkeypatch, profile):
    monkeypatch.setattr(reference_run, "REFERENCE", tmp_path)
    (tmp_path / "mine.csv").write_text("name,value,stderr,text,quick_stderr\nx,5,0.1,,0.4\n")

    def problems(stderr):
        values = {"numbers": {"x": [5, stderr]}, "cross_checks": []}
        return check_results({"mine": Result(tmp_path, {}, values, profile, {})}).problems

    usual = {"full": 0.1, "quick": 0.4}[profile]
    assert problems(2 * usual) == []
    assert problems(4 * usual) == [f"mine: x has an error of {4 * usual}, where {usual} is usual"]
