"""Makes the table of the claims by exhibit: what was compared with what, and with which verdict."""

import tomllib
from collections import Counter

from spiderrepro.replication.claims import COUNTED
from spiderrepro.replication.project import REPORTS, analyses
from spiderrepro.replication.verdicts import Finding, tally
from spiderrepro.report.claim_rows import badge
from spiderrepro.report.markup import escape_html, raw, row, section_link, table, tag
from spiderrepro.runtime.files import read_source

_HEADINGS = "Exhibit", "What was compared with what", "Verdicts"
_ROUTES = {
    "exact": "with our exact calculation",
    "simulation": "with our simulation",
    "exact and simulation": "with both calculation and simulation",
}


def claims_by_exhibit(findings: list[Finding], notebooks: dict[str, str]) -> str:
    """Returns the table as Markdown, with a row for each built analysis that has claims.

    `notebooks` maps the name of each built analysis to the address of its notebook's page.
    """
    subjects = tomllib.loads(read_source(REPORTS / "_compared.toml"))
    rows = []
    for name, address in notebooks.items():
        if own := [finding for finding in findings if finding.claim.analysis == name]:
            exhibit = section_link(analyses()[name].title, name)
            exhibit += tag("span", tag("a", "notebook", href=address), "route")
            compared = escape_html(subjects.get(name, "")) + tag("span", _routes(own), "test")
            rows.append(row([exhibit, compared, _verdicts(own)]))
    return raw(tag("div", table(_HEADINGS, rows), "overview"))


def _routes(findings: list[Finding]) -> str:
    """Says what we compared the counted claims with, or the others if none is counted."""
    counted = [finding for finding in findings if finding.claim.kind in COUNTED]
    tested = [finding for finding in counted or findings if finding.method]
    if not tested:
        return "This build compared nothing."
    methods = Counter(finding.method for finding in tested)
    noun = "counted claim" if counted else "claim"
    parts = []
    for method, words in _ROUTES.items():
        if count := methods[method]:
            parts.append(f"{count} {noun}{'s' if count > 1 else ''} {words}")
    text = f"We compared {', and '.join(parts)}."
    if after_data := sum(finding.claim.after_data for finding in tested):
        text += (
            f" For {after_data} of them, we set or changed the criterion after seeing the result."
        )
    return text


def _verdicts(findings: list[Finding]) -> str:
    lines = []
    for kind, name in COUNTED.items():
        if own := [finding for finding in findings if finding.claim.kind == kind]:
            lines.append(_counts(name, own))
    if others := [finding for finding in findings if finding.claim.kind not in COUNTED]:
        lines.append(_counts("not counted", others))
    return "".join(lines)


def _counts(name: str, findings: list[Finding]) -> str:
    """Returns a badge for each verdict, which links to the first claim with that verdict."""
    links = []
    for verdict, count in tally(findings).items():
        first = next(finding for finding in findings if finding.shown == verdict)
        links.append(tag("a", badge(verdict, count), href=f"#{first.claim.id}"))
    return tag("span", " ".join([tag("span", f"{name}:", "route"), *links]), "counts")
