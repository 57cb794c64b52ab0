"""Turns measurements into verdicts."""

import json
import math
from collections import Counter
from dataclasses import dataclass
from typing import Any

from spiderrepro.replication.claims import COUNTED, OTHER_READING, Claim, Criterion, claims_of
from spiderrepro.replication.project import Result, analyses
from spiderrepro.results import Estimate
from spiderrepro.runtime.files import FORMAT_VERSION

CONFIRMED, QUALIFIED, DISAGREES = "confirmed", "qualified", "disagrees"
INCONCLUSIVE, CONFLICT = "inconclusive", "conflict"
NOT_RUN, CHANGED = "not run", "changed parameters"
VERDICTS = CONFIRMED, QUALIFIED, DISAGREES, INCONCLUSIVE, CONFLICT, NOT_RUN, CHANGED

CROSS_CHECK_ERRORS = 4.5
"""Standard errors by which two routes may differ. docs/checking.md says why."""


def deviation(exact: float, simulated: float, stderr: float) -> float:
    """Standard errors between the two routes."""
    if stderr > 0 and math.isfinite(exact - simulated):
        return abs(exact - simulated) / stderr
    return 0 if exact == simulated else math.inf


@dataclass(frozen=True)
class Finding:
    claim: Claim
    verdict: str
    expected: str
    exact: Any = None
    simulated: Any = None
    stderr: float = 0
    explanation: str = ""
    ours: str = ""
    """Our result in the form in which the paper gives its own, if the quantity tested is not."""
    other_text: str = ""
    """The value of the claim's other quantity."""

    @property
    def method(self) -> str | None:
        routes = {"exact": self.exact, "simulation": self.simulated}
        return " and ".join(name for name, value in routes.items() if value is not None) or None


def value_text(value: Any, stderr: float) -> str:
    if isinstance(value, float):
        digits = 6 if abs(value) > 1e-4 else 2
        return str(Estimate(value, stderr)) if stderr else f"{value:.{digits}g}"
    return "" if value is None else str(value)


def deciding(measured: dict[str, Any]) -> tuple[Any, float]:
    """The exact value decides where there is one."""
    if measured["exact"] is None:
        return measured["simulated"], measured["stderr"]
    return measured["exact"], 0


def _verdict(readings: list[tuple[Criterion, dict[str, Any]]]) -> str:
    if any(measured["deviation"] > CROSS_CHECK_ERRORS for _, measured in readings):
        return CONFLICT
    holds = [criterion.holds(*deciding(measured)) for criterion, measured in readings]
    if None in holds:
        return INCONCLUSIVE
    return CONFIRMED if all(holds) else QUALIFIED if any(holds) else DISAGREES


def judge(key: str, claim: Claim, result: Result | None) -> Finding:
    if result is None:
        return Finding(claim, NOT_RUN, claim.expected)
    if result.profile is None:
        return Finding(claim, CHANGED, claim.expected)
    expected = NOT_RUN if claim.only_full and result.profile != "full" else claim.expected
    measured = other = result.values["measurements"].get(key)
    if claim.other_quantity:
        other = result.values["measurements"].get(key + OTHER_READING)
    if measured is None or other is None or expected == NOT_RUN:
        return Finding(claim, NOT_RUN, expected)

    readings = [(claim.criterion, measured)]
    if claim.other_criterion is not None:
        readings.append((claim.other_criterion, other))
    verdict = _verdict(readings)
    # These texts were written for the expected verdict, and would mislead beside another.
    explanation, ours = (
        claim.filled(text, result.values["notes"]) if verdict == expected else ""
        for text in (claim.explanation, claim.ours)
    )
    values = measured["exact"], measured["simulated"], measured["stderr"]
    other_text = value_text(*deciding(other)) if claim.other_quantity else ""
    return Finding(claim, verdict, expected, *values, explanation, ours, other_text)


def judge_all(results: dict[str, Result]) -> list[Finding]:
    return [
        judge(key, claim, results.get(name))
        for name in analyses()
        for key, claim in claims_of(name).items()
    ]


def tally(findings: list[Finding], kind: str | None = None) -> dict[str, int]:
    """The number of each verdict, among the claims of one kind or of all."""
    counts = Counter(f.verdict for f in findings if kind in (None, f.claim.kind))
    return {verdict: counts[verdict] for verdict in VERDICTS if counts[verdict]}


def tally_text(findings: list[Finding]) -> str:
    lines = []
    for kind, name in COUNTED.items():
        if counts := tally(findings, kind):
            verdicts = ", ".join(f"{verdict} {count}" for verdict, count in counts.items())
            lines.append(f"{sum(counts.values())} {name}: {verdicts}")
    others = sum(finding.claim.kind not in COUNTED for finding in findings)
    return "\n".join([*lines, f"{others} definitions and implied claims are tested, not counted."])


def claims_json(findings: list[Finding]) -> str:
    records = [
        {
            "id": finding.claim.id,
            "kind": finding.claim.kind,
            "source": finding.claim.source,
            "analysis": finding.claim.analysis,
            "statement": finding.claim.statement,
            "published": finding.claim.published,
            "from_formula": finding.claim.from_formula,
            "convention": finding.claim.convention or None,
            "after_data": finding.claim.after_data,
            "criterion": finding.claim.test,
            "reproduced": finding.simulated if finding.exact is None else finding.exact,
            "uncertainty": finding.stderr if finding.method == "simulation" else None,
            "exact": finding.exact,
            "simulated": finding.simulated,
            "simulated_stderr": finding.stderr or None,
            "method": finding.method,
            "other_criterion": finding.claim.other_test or None,
            "other_reproduced": finding.other_text or None,
            "verdict": finding.verdict,
            "expected": finding.expected,
            "explanation": finding.explanation,
            "format_version": FORMAT_VERSION,
        }
        for finding in findings
    ]
    return json.dumps(records, indent=1) + "\n"
