"""Turns measurements into verdicts."""

import json
import math
from collections import Counter
from dataclasses import dataclass
from typing import Any

from spiderrepro.replication.claims import Claim, claims_of
from spiderrepro.replication.result import Result
from spiderrepro.replication.sources import analyses
from spiderrepro.results import Estimate
from spiderrepro.runtime.records import FORMAT_VERSION

CONFIRMED, DISAGREES, INCONCLUSIVE = "confirmed", "disagrees", "inconclusive"
CONFLICT, NOT_RUN, CHANGED = "conflict", "not run", "changed parameters"
VERDICTS = CONFIRMED, DISAGREES, INCONCLUSIVE, CONFLICT, NOT_RUN, CHANGED

CROSS_CHECK_ERRORS = 4.5
"""Several hundred comparisons of two right answers pass this about 99 times in 100."""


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

    @property
    def method(self) -> str | None:
        routes = {"exact": self.exact, "simulation": self.simulated}
        return " and ".join(name for name, value in routes.items() if value is not None) or None

    @property
    def exact_text(self) -> str:
        return _text(self.exact, 0)

    @property
    def simulated_text(self) -> str:
        return _text(self.simulated, self.stderr)


def _text(value: Any, stderr: float) -> str:
    if isinstance(value, float):
        return (
            str(Estimate(value, stderr)) if stderr else f"{value:.{6 if abs(value) > 1e-4 else 2}g}"
        )
    return "" if value is None else str(value)


def judge(key: str, claim: Claim, result: Result | None) -> Finding:
    """The exact value decides where there is one, provided that the simulation agrees with it."""
    if result is None:
        return Finding(claim, NOT_RUN, claim.expected)
    if result.profile is None:
        return Finding(claim, CHANGED, claim.expected)
    expected = NOT_RUN if claim.only_full and result.profile != "full" else claim.expected
    measured = result.values["measurements"].get(key)
    if measured is None or expected == NOT_RUN:
        return Finding(claim, NOT_RUN, expected)

    exact, simulated, stderr = measured["exact"], measured["simulated"], measured["stderr"]
    holds = claim.criterion.holds(*((simulated, stderr) if exact is None else (exact, 0)))
    verdict = {True: CONFIRMED, False: DISAGREES, None: INCONCLUSIVE}[holds]
    if measured["deviation"] > CROSS_CHECK_ERRORS:
        verdict = CONFLICT
    explanation = claim.explained(result.values["notes"]) if verdict == expected else ""
    return Finding(claim, verdict, expected, exact, simulated, stderr, explanation)


def judge_all(results: dict[str, Result]) -> list[Finding]:
    return [
        judge(key, claim, results.get(name))
        for name in analyses()
        for key, claim in claims_of(name).items()
    ]


def tally(findings: list[Finding]) -> dict[str, int]:
    counts = Counter(finding.verdict for finding in findings)
    return {verdict: counts[verdict] for verdict in VERDICTS if counts[verdict]}


def tally_text(findings: list[Finding]) -> str:
    counts = ", ".join(f"{verdict} {count}" for verdict, count in tally(findings).items())
    return f"{len(findings)} claims: {counts}"


def claims_json(findings: list[Finding]) -> str:
    records = [
        {
            "id": finding.claim.id,
            "source": finding.claim.source,
            "analysis": finding.claim.analysis,
            "statement": finding.claim.statement,
            "published": finding.claim.published,
            "criterion": f"{finding.claim.quantity} {finding.claim.criterion}",
            "reproduced": finding.simulated if finding.exact is None else finding.exact,
            "uncertainty": finding.stderr if finding.method == "simulation" else None,
            "exact": finding.exact,
            "simulated": finding.simulated,
            "simulated_stderr": finding.stderr or None,
            "method": finding.method,
            "verdict": finding.verdict,
            "expected": finding.expected,
            "explanation": finding.explanation,
            "format_version": FORMAT_VERSION,
        }
        for finding in findings
    ]
    return json.dumps(records, indent=1) + "\n"
