"""The generated parts of the report's summary: picture, tally, warnings and disagreements."""

from spiderrepro.replication import verdicts
from spiderrepro.replication.claims import COUNTED
from spiderrepro.replication.project import Result, analyses
from spiderrepro.replication.verdicts import Finding
from spiderrepro.report.claim_rows import badges, with_notes
from spiderrepro.report.markup import div, escape, escape_html, raw, row, table, tag

Results = dict[str, Result]
TRANSPORT = "fig02_transport"


def section_link(text: str, analysis: str) -> str:
    return tag("a", escape_html(text), href=f"#{analysis.replace('_', '-')}")


def cross_check_deviations(results: Results) -> list[float]:
    return [pair["deviation"] for r in results.values() for pair in r.values["cross_checks"]]


def _routes_conflict(results: Results) -> bool:
    return any(apart > verdicts.CROSS_CHECK_ERRORS for apart in cross_check_deviations(results))


def _of_the_paper() -> list[str]:
    return [name for name in analyses() if not name.startswith("beyond")]


def replicates_paper(results: Results, findings: list[Finding]) -> bool:
    """Whether all exhibits ran unchanged, and gave the verdicts that the prose was written for."""
    return (
        all(name in results and results[name].profile for name in _of_the_paper())
        and all(finding.verdict == finding.expected for finding in findings)
        and not _routes_conflict(results)
    )


def tally(findings: list[Finding]) -> str:
    lines = []
    for kind, name in COUNTED.items():
        if count := sum(finding.claim.kind == kind for finding in findings):
            lines.append(tag("dt", f"{count} {name}") + tag("dd", badges(findings, kind)))
    return raw(tag("dl", "".join(lines), "tally"))


def where_it_is_off(results: Results, findings: list[Finding]) -> str:
    texts = {}
    for finding in findings:
        claim = finding.claim
        if finding.verdict in (verdicts.DISAGREES, verdicts.CONFLICT):
            texts[claim.id] = escape_html(f"{claim.statement} Verdict: {finding.verdict}.")
            if finding.explanation:
                texts[claim.id] = with_notes(claim, claim.explanation, results[claim.analysis])
    return _listed(findings, texts, "disagreements")


def what_holds_in_part(findings: list[Finding]) -> str:
    qualified = [f.claim for f in findings if f.verdict == verdicts.QUALIFIED and f.claim.topic]
    return _listed(findings, {claim.id: escape_html(claim.topic) for claim in qualified}, "in-part")


def _listed(findings: list[Finding], texts: dict[str, str], classes: str) -> str:
    """The texts of some claims, by their ids, each after a link to its row."""
    items = []
    for claim in (finding.claim for finding in findings if finding.claim.id in texts):
        source = tag("b", tag("a", escape_html(claim.source), href=f"#{claim.id}") + ".")
        items.append(tag("li", f"{source} {texts[claim.id]}"))
    return raw(tag("ul", "\n".join(items), classes))


def warnings(results: Results, findings: list[Finding], profile: str) -> str:
    """All that sets this build apart from a whole replication."""
    texts = []
    changed = [name for name, result in results.items() if result.profile is None]
    if changed:
        links = ", ".join(f"[{escape(name)}](#{name.replace('_', '-')})" for name in changed)
        texts.append(
            "**This is not a replication of the paper's values.** Under the profile "
            f"[{escape(profile)}]{{.literal}}, parameters were changed in {links}. "
            "Their claims get no verdict."
        )
    if len(results) < len(analyses()):
        texts.append(f"This report holds {len(results)} of {len(analyses())} analyses.")
    if _routes_conflict(results):
        texts.append("**Exact and simulated values conflict.** `spiderrepro check` says where.")
    judged = [f for f in findings if f.claim.analysis in results.keys() - changed]
    if any(finding.verdict != finding.expected for finding in judged):
        texts.append(
            "**Some verdicts are not those that the text was written for.** "
            "`spiderrepro check` lists them."
        )
    blocks = [div(".warning", text) for text in texts]
    if any(result.profile == "quick" for result in results.values()):
        quick = (
            "This is the quick profile. It makes fewer runs, and leaves out the largest teams "
            "and the passages that rest on them."
        )
        blocks.append(div(".aside-note", quick))
    return "\n\n".join(blocks)


def overview(findings: list[Finding]) -> str:
    rows = []
    for name in _of_the_paper():
        own = [finding for finding in findings if finding.claim.analysis == name]
        counts = [badges(own, kind) for kind in COUNTED]
        if any(counts):
            rows.append(row([section_link(analyses()[name].title, name), *counts]))
    headings = ["Exhibit", *(name.capitalize() for name in COUNTED.values())]
    return raw(tag("div", table(headings, rows), "overview"))


def headline(result: Result | None) -> str:
    if result is None or "headline.png" not in result.manifest["checksums"]:
        return ""
    d, r = (result.manifest["parameters"][name] for name in "dr")
    changed = "" if result.profile else ", with changed parameters"
    alt = "The mean position against time, with one curve for each size of team."
    caption = f"How far teams get on average, for d = {d} and r = {r:g}{changed}."
    image = f'<img src="_generated/{TRANSPORT}_headline.png" alt="{alt}">'
    return raw(tag("figure", image + tag("figcaption", escape_html(caption)), "headline"))
