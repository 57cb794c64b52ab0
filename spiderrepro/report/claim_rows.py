"""An analysis's claims: the paper's value beside ours, with the test and the verdict."""

import math
import re

from spiderrepro.replication import verdicts
from spiderrepro.replication.claims import COUNTED, Claim, Criterion
from spiderrepro.replication.project import Result
from spiderrepro.replication.verdicts import Finding
from spiderrepro.report.markup import escape_html, fold, raw, row, table, tag, with_minus

_FOLDED = verdicts.CONFIRMED, verdicts.NOT_RUN, verdicts.CHANGED
_HEADINGS = "Claim", "The paper", "Ours", "Verdict"


def badge(verdict: str, count: int | None = None) -> str:
    text = verdict
    if count is not None:
        plural = verdict == verdicts.DISAGREES and count > 1
        text = f"<b>{count}</b> {'disagree' if plural else verdict}"
    return tag("span", text, f"verdict {verdict.replace(' ', '-')}")


def badges(findings: list[Finding], kind: str | None = None) -> str:
    counts = verdicts.tally(findings, kind)
    return " ".join(map(badge, counts, counts.values()))


def _is_detail(finding: Finding) -> bool:
    repeats_another = finding.claim.kind not in COUNTED and finding.verdict == finding.expected
    return repeats_another or finding.verdict in _FOLDED


def claims(findings: list[Finding], result: Result | None) -> str:
    """Those that need a reader's attention, and then a fold with the rest."""
    folded = [f for f in findings if _is_detail(f)]
    parts = []
    if in_view := [f for f in findings if not _is_detail(f)]:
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
    """One of the claim's texts as HTML, in which r^(1/2) is a power."""
    raised = re.sub(r"\^\(([^()]*)\)", r"<sup>\1</sup>", escape_html(text))
    notes = {name: escape_html(with_minus(note)) for name, note in result.values["notes"].items()}
    return claim.filled(raised, notes)


def exact_text(value: object, criteria: list[Criterion], stderr: float = 0) -> str:
    """Three digits, or as many as a tolerance, a nearby bound or a simulation's error calls for."""
    if not isinstance(value, float) or not math.isfinite(value) or value == 0:
        return verdicts.value_text(value, 0)
    magnitude = math.floor(math.log10(abs(value)))
    digits, bounds = 3 if magnitude > -5 else 2, set()
    for criterion in criteria:
        bounds |= {criterion.at_least, criterion.at_most, criterion.above, criterion.below}
        for scale in filter(None, (criterion.error, criterion.within, stderr)):
            digits = max(digits, min(magnitude - math.floor(math.log10(scale)) + 2, 6))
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
    """The statement, the two values and one written sentence. The criteria are folded."""
    claim, ours = finding.claim, "–"
    about = escape_html(claim.statement)
    if result and finding.explanation:
        about += tag("span", with_notes(claim, claim.explanation, result), "remark")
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
    cells = about, published, ours, badge(finding.verdict) + tag("span", kind, "route")
    return row(cells, id=claim.id, data_verdict=finding.verdict)


def _routes(finding: Finding) -> dict[str, str]:
    claim, criteria = finding.claim, [finding.claim.criterion]
    if claim.other_criterion and not claim.other_quantity:
        criteria.append(claim.other_criterion)
    exact = exact_text(finding.exact, criteria, finding.stderr)
    texts = {"exact": exact, "simulated": verdicts.value_text(finding.simulated, finding.stderr)}
    return {way: escape_html(with_minus(text)) for way, text in texts.items() if text}


def _tests(finding: Finding) -> list[str]:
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
