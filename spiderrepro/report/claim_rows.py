"""Lists an analysis's claims: the paper's value beside ours, with the test and the verdict."""

import math
import re

from spiderrepro.replication import verdicts
from spiderrepro.replication.claims import COUNTED, Claim, Criterion
from spiderrepro.replication.project import Result
from spiderrepro.replication.verdicts import Finding
from spiderrepro.report.markup import escape_html, fold, raw, row, table, tag, with_minus

_HEADINGS = "Claim", "The paper", "Ours", "Verdict"
_OUTCOMES = {
    verdicts.CONFIRMED: "holds",
    verdicts.QUALIFIED: "holds on one reading",
    verdicts.DISAGREES: "fails",
    verdicts.INCONCLUSIVE: "is too noisy to decide",
    verdicts.CONFLICT: "has exact and simulated values that conflict",
    verdicts.NOT_RUN: "is not run",
}


def badge(verdict: str, count: int | None = None) -> str:
    """Returns a verdict as a coloured label, after the number of its claims if that is given."""
    text = verdict
    if count is not None:
        plurals = {verdicts.DISAGREES: "disagree", verdicts.DIFFERS: "differ from reference"}
        text = f"<b>{count}</b> {plurals.get(verdict, verdict) if count > 1 else verdict}"
    return tag("span", text, f"verdict {verdict.replace(' ', '-')}")


def badges(findings: list[Finding], kind: str | None = None) -> str:
    """Returns a badge for each verdict among the claims of one kind, or of all kinds."""
    counts = verdicts.tally(findings, kind)
    return " ".join(map(badge, counts, counts.values()))


def how_it_differs(finding: Finding) -> str:
    """Says how a finding of a built analysis differs from the reference run, or returns ""."""
    if finding.shown in (finding.expected, verdicts.CHANGED):
        return ""
    if finding.verdict == finding.expected:
        return "Its test comes out as usual, but from an analysis whose numbers have changed."
    here, usually = _OUTCOMES[finding.verdict], _OUTCOMES[finding.expected]
    return f"In this build its test {here}, and in the reference it {usually}."


def claims(findings: list[Finding], result: Result | None) -> str:
    """Returns a table of the disagreements and differences, and then a fold with the other claims.

    The text is empty for an analysis without claims.
    """
    if not findings:
        return ""
    in_view = [
        finding
        for finding in findings
        if result and (finding.shown == verdicts.DISAGREES or how_it_differs(finding))
    ]
    folded = [finding for finding in findings if finding not in in_view]
    parts = []
    if in_view:
        parts.append(table(_HEADINGS, (_row(f, result) for f in in_view)))
    if folded:
        # Counted as in the tally, so that these and the rows in view add up to its numbers.
        counts = [
            f"{name} {own}" for kind, name in COUNTED.items() if (own := badges(folded, kind))
        ]
        if uncounted := sum(f.claim.kind not in COUNTED for f in folded):
            counts.append(f"{uncounted} not counted")
        summary = f"{'Other claims' if in_view else 'Claims'}: {' · '.join(counts)}"
        parts.append(fold(summary, table(_HEADINGS, (_row(f, result) for f in folded))))
    return raw(tag("div", "\n".join(parts), "claims"))


def with_notes(claim: Claim, text: str, result: Result) -> str:
    """Returns one of a claim's texts as HTML, with its notes filled in and r^(1/2) as a power."""
    raised = re.sub(r"\^\(([^()]*)\)", r"<sup>\1</sup>", escape_html(text))
    notes = {name: escape_html(with_minus(note)) for name, note in result.values["notes"].items()}
    return claim.filled(raised, notes)


def exact_text(value: object, criteria: list[Criterion], stderr: float = 0) -> str:
    """Rounds an exact value for display.

    It keeps three digits, or as many as a tolerance, a nearby bound or a simulated error needs.
    """
    if not isinstance(value, float) or not math.isfinite(value) or value == 0:
        return verdicts.value_text(value, 0)
    magnitude = math.floor(math.log10(abs(value)))
    digits = 3 if magnitude > -5 else 2
    bounds = set()
    for criterion in criteria:
        bounds |= {criterion.at_least, criterion.at_most, criterion.above, criterion.below}
        for scale in filter(None, (criterion.error, criterion.within, stderr)):
            digits = max(digits, min(magnitude - math.floor(math.log10(scale)) + 2, 6))
    # Rounding must not move the value onto a bound, or across one.
    while digits < 12 and (rounded := float(f"{value:.{digits}g}")) != value:
        if rounded not in bounds and all(
            c.holds(rounded, 0) == c.holds(value, 0) for c in criteria
        ):
            break
        digits += 1
    if digits <= magnitude < 7:
        return f"{value:,.0f}"
    return f"{value:.{digits}g}"


def _row(finding: Finding, result: Result | None) -> str:
    """Returns a claim's row: its statement, the two values and the verdict. Its test is folded."""
    claim = finding.claim
    about = escape_html(claim.statement)
    if result and finding.explanation:
        about += tag("span", with_notes(claim, claim.explanation, result), "remark")
    if result and (difference := how_it_differs(finding)):
        about += tag("span", difference, "remark")

    ours = "–"
    if result and finding.ours:
        ours = with_notes(claim, claim.ours, result)
    elif finding.method:
        ours = "".join(value + tag("span", way, "route") for way, value in _routes(finding).items())

    lines = _tests(finding)
    if claim.convention:
        chosen = "Rests on a convention that we chose because it gives the paper’s answer"
        lines.append(f"{chosen}: {escape_html(claim.convention)}")
    lines.append(tag("a", escape_html(claim.id), href=f"#{claim.id}"))
    criterion = "criterion set after seeing the result" if claim.after_data else "criterion"
    summary = f"{escape_html(claim.source)} · {criterion}"
    about += fold(summary, "".join(tag("span", line, "test") for line in lines))

    published = escape_html(claim.published) or "–"
    if claim.from_formula:
        published += tag("span", "evaluated from its formula", "route")
    kind = f"{claim.kind}, {'counted' if claim.kind in COUNTED else 'not counted'}"
    cells = about, published, ours, badge(finding.shown) + tag("span", kind, "route")
    return row(cells, id=claim.id, data_verdict=finding.shown)


def _routes(finding: Finding) -> dict[str, str]:
    """Returns our values as HTML, under the names "exact" and "simulated"."""
    claim = finding.claim
    criteria = [claim.criterion]
    if claim.other_criterion and not claim.other_quantity:
        criteria.append(claim.other_criterion)
    exact = exact_text(finding.exact, criteria, finding.stderr)
    texts = {"exact": exact, "simulated": verdicts.value_text(finding.simulated, finding.stderr)}
    return {way: escape_html(with_minus(text)) for way, text in texts.items() if text}


def _tests(finding: Finding) -> list[str]:
    """Returns a sentence on each reading of the claim that is tested."""
    claim = finding.claim
    first, second = escape_html(claim.test), escape_html(claim.other_test)
    if routes := _routes(finding):
        first += f" ({', '.join(f'{way}: {value}' for way, value in routes.items())})"
    if not second:
        return [f"Tests whether {first}."]
    if finding.other_text:
        second += f" ({escape_html(with_minus(finding.other_text))})"
    outcomes = ["", ""]
    if finding.verdict == verdicts.QUALIFIED:
        outcomes = [" <b>holds</b>", " <b>fails</b>"]
        if not claim.criterion.holds(*verdicts.deciding(vars(finding))):
            outcomes.reverse()
    return [f"One reading{outcomes[0]}: {first}.", f"Another{outcomes[1]}: {second}."]
