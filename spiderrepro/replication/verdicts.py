"""Turns measurements into verdicts."""

import json
import math
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

from spiderrepro.replication.claims import COUNTED, OTHER_READING, Claim, Criterion, claims_of
from spiderrepro.replication.project import Result, analyses
from spiderrepro.results import Estimate
from spiderrepro.runtime.files import FORMAT_VERSION

CONFIRMED = "confirmed"
QUALIFIED = "qualified"
DISAGREES = "disagrees"
INCONCLUSIVE = "inconclusive"
CONFLICT = "conflict"
NOT_RUN = "not run"
CHANGED = "changed parameters"
DIFFERS = "differs from reference"
"""Shown in place of a verdict on the paper that the reference run does not support."""
VERDICTS = CONFIRMED, QUALIFIED, DISAGREES, DIFFERS, INCONCLUSIVE, CONFLICT, NOT_RUN, CHANGED

CROSS_CHECK_ERRORS = 4.5
"""Standard errors by which two routes may differ. docs/checking.md says why."""


def deviation(exact: float, simulated: float, stderr: float) -> float:
    """Returns the distance between two values, in units of the standard error."""
    if stderr > 0 and math.isfinite(exact - simulated):
        return abs(exact - simulated) / stderr
    return 0 if exact == simulated else math.inf


@dataclass(frozen=True)
class Finding:
    """A claim with its measured values and its verdict."""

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
    as_recorded: bool = True
    """False if some number of the same analysis contradicts the reference run."""

    @property
    def shown(self) -> str:
        """The verdict to display. An edit of ours or the user's must never count against the paper.

        So a verdict on the paper is shown only if it is the expected one, and a criticism only if
        the analysis also has the numbers of the reference run.
        """
        if self.verdict not in (CONFIRMED, QUALIFIED, DISAGREES):
            return self.verdict
        is_supported = self.as_recorded or self.verdict == CONFIRMED
        return self.verdict if self.verdict == self.expected and is_supported else DIFFERS

    @property
    def method(self) -> str | None:
        """The routes that gave a value, such as "exact and simulation"."""
        routes = {"exact": self.exact, "simulation": self.simulated}
        return " and ".join(name for name, value in routes.items() if value is not None) or None


def value_text(value: Any, stderr: float) -> str:
    """Returns a measured value as text, with its error if it has one."""
    if isinstance(value, float):
        digits = 6 if abs(value) > 1e-4 else 2
        return str(Estimate(value, stderr)) if stderr else f"{value:.{digits}g}"
    return "" if value is None else str(value)


def deciding(measured: dict[str, Any]) -> tuple[Any, float]:
    """Returns the value that decides a verdict, with its error: the exact one, if there is one."""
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
    """Tests a claim on what its analysis measured under `key`."""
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
    values = measured["exact"], measured["simulated"], measured["stderr"]
    finding = Finding(
        claim,
        _verdict(readings),
        expected,
        *values,
        other_text=value_text(*deciding(other)) if claim.other_quantity else "",
        as_recorded=result.as_recorded,
    )
    # The claim's texts were written for the expected verdict, and would mislead beside another.
    if finding.shown != expected:
        return finding
    explanation = claim.filled(claim.explanation, result.values["notes"])
    ours = claim.filled(claim.ours, result.values["notes"])
    return replace(finding, explanation=explanation, ours=ours)


def conflicts(result: Result) -> list[str]:
    """Returns a sentence on each value for which two routes conflict, the worst first."""
    pairs = sorted(result.values["cross_checks"], key=lambda pair: -pair["deviation"])
    return [
        f"the two routes to {pair['label']} are {pair['deviation']:.1f} standard errors apart"
        for pair in pairs
        if pair["deviation"] > CROSS_CHECK_ERRORS
    ]


def judge_all(results: dict[str, Result]) -> list[Finding]:
    """Judges every claim of the project. Those of an analysis without a result are not run."""
    return [
        judge(key, claim, results.get(name))
        for name in analyses()
        for key, claim in claims_of(name).items()
    ]


def tally(findings: list[Finding], kind: str | None = None) -> dict[str, int]:
    """Counts the verdicts as they are shown, among the claims of one kind or of all kinds."""
    counts = Counter(f.shown for f in findings if kind in (None, f.claim.kind))
    return {verdict: counts[verdict] for verdict in VERDICTS if counts[verdict]}


def tally_text(findings: list[Finding]) -> str:
    """Returns the tally for the terminal, with a line for each kind of claim."""
    lines = []
    for kind, name in COUNTED.items():
        if counts := tally(findings, kind):
            verdicts = ", ".join(f"{verdict} {count}" for verdict, count in counts.items())
            total = sum(counts.values())
            lines.append(f"{total} {name.removesuffix('s') if total == 1 else name}: {verdicts}")
    if others := sum(finding.claim.kind not in COUNTED for finding in findings):
        lines.append(f"Definitions and implied claims, which are not counted: {others}")
    return "\n".join(lines) or "No claim of the paper was tested."


def claims_json(findings: list[Finding]) -> str:
    """Returns the text of claims.json, whose fields docs/files.md describes."""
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
