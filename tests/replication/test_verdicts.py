import tomllib
from pathlib import Path

import pytest

from spiderrepro.replication.claims import KINDS, OTHER_READING, Claim, Criterion, claims_of
from spiderrepro.replication.project import DATA, Result, analyses
from spiderrepro.replication.verdicts import Finding, deviation, judge, tally_text


@pytest.mark.parametrize(
    ("criterion", "measured", "stderr", "holds"),
    [
        (Criterion(equals="1/3"), "1/3", 0, True),
        (Criterion(equals=0), "1/1000", 0, False),
        (Criterion(one_of=[3, 4]), 5, 0, False),
        (Criterion(value=1, error=0.1), 1.29, 0, True),
        (Criterion(value=1, error=0.1), 1.31, 0, False),
        (Criterion(value=1, error=0.01), 20, 10, None),
        (Criterion(value=1, error=0.01), 40, 10, False),
        (Criterion(one_of=[3, 4]), 3, 2, None),
        (Criterion(below=2), 1, float("nan"), None),
        (Criterion(value=1, within=0.1), 0.8, 0.01, False),
        (Criterion(value=1, within=0.1), 1, 0.5, None),
        (Criterion(at_least=2), 2, 0, True),
        (Criterion(above=2), 2, 0, False),
        (Criterion(at_least=2), 2.1, 0.1, None),
        (Criterion(at_least=2), 1.9, 0.1, None),
        (Criterion(below=2), 1.5, 0.1, True),
        (Criterion(below=2), float("nan"), 0, False),
    ],
)
def test_criteria(criterion, measured, stderr, holds):
    assert criterion.holds(measured, stderr) is holds


@pytest.mark.parametrize(
    "written",
    [
        {},
        {"error": 0.1},
        {"within": 0.1},
        {"value": 1},
        {"value": 1, "within": float("inf")},
        {"at_most": float("inf")},
        {"equals": 3, "above": 5},
    ],
)
def test_a_criterion_must_be_able_to_fail_as_written(written):
    with pytest.raises(ValueError, match="can fail"):
        Criterion(**written)


@pytest.mark.parametrize(
    ("profile", "exact", "simulated", "verdict"),
    [
        ("full", 2.0, 2.1, "confirmed"),
        ("full", 0.5, 0.6, "disagrees"),
        ("full", 2.0, 3.0, "conflict"),
        ("full", None, 1.1, "inconclusive"),
        ("full", None, None, "not run"),
        (None, 2.0, 2.1, "changed parameters"),
    ],
)
def test_verdicts(profile, exact, simulated, verdict):
    claim = Claim("fig", "fig.x", "Fig. 0", "", "", "x", Criterion(at_least=1))
    apart = deviation(exact, simulated, 0.1) if exact else 0
    measured = {"exact": exact, "simulated": simulated, "stderr": 0.1, "deviation": apart}
    values = {"measurements": {"x": measured} if simulated else {}, "notes": {}}
    assert judge("x", claim, Result(Path(), {}, values, profile, {})).verdict == verdict


@pytest.mark.parametrize(
    ("first", "second", "verdict"),
    [
        (2, 2, "confirmed"),
        (2, 0, "qualified"),
        (0, 2, "qualified"),
        (0, 0, "disagrees"),
        (2, None, "not run"),
    ],
)
def test_a_claim_with_two_readings(first, second, verdict):
    bound = Criterion(at_least=1)
    claim = Claim("fig", "fig.x", "", "", "", "x", bound, other_criterion=bound, other_quantity="y")
    measurements = {
        key: {"exact": value, "simulated": None, "stderr": 0, "deviation": 0}
        for key, value in (("x", first), ("x" + OTHER_READING, second))
        if value is not None
    }
    result = Result(Path(), {}, {"measurements": measurements, "notes": {}}, "full", {})
    assert judge("x", claim, result).verdict == verdict


def test_the_tally_counts_values_and_statements_apart_and_nothing_else():
    claims = [Claim("", "", "", "", "", "", Criterion(above=0), kind=kind) for kind in KINDS]
    assert tally_text(
        [Finding(claim, "qualified", "qualified") for claim in claims]
    ).splitlines() == [
        "1 printed value: qualified 1",
        "1 worded statement: qualified 1",
        "Definitions and implied claims, which are not counted: 2",
    ]


def test_every_claim_states_its_kind():
    for path in DATA.glob("claims/*"):
        assert all("kind" in claim for claim in tomllib.loads(path.read_text("utf-8")).values())


def test_every_exhibit_of_the_paper_has_claims_and_no_other_analysis_has():
    of_the_paper = {name for name in analyses() if not name.startswith("beyond")}
    assert {path.stem for path in DATA.glob("claims/*")} == of_the_paper
    assert len(of_the_paper) == 11 + 2
    claims = [claim for name in of_the_paper for claim in claims_of(name).values()]
    assert all(claim.explanation for claim in claims if claim.expected != "confirmed")
