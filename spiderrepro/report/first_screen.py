"""Makes the generated parts of the report's summary: picture, tally, warnings and disagreements.

The paper is criticised only for a verdict that is the expected one. Any other verdict is listed as
a difference between this build and the reference run.
"""

from collections.abc import Iterable

from spiderrepro.replication import verdicts
from spiderrepro.replication.claims import COUNTED, Claim
from spiderrepro.replication.project import Result, papers_analyses
from spiderrepro.replication.verdicts import Finding
from spiderrepro.report.claim_rows import badges, how_it_differs, with_notes
from spiderrepro.report.markup import anchor_of, div, escape, escape_html, raw, tag

Results = dict[str, Result]
TRANSPORT = "fig02_transport"


def cross_check_deviations(results: Results) -> list[float]:
    """Returns how many standard errors lie between the two routes, for each value that has two."""
    return [pair["deviation"] for r in results.values() for pair in r.values["cross_checks"]]


def differing(results: Results, findings: list[Finding]) -> list[Finding]:
    """Returns the findings of the built analyses that are not what the reference run found."""
    return [f for f in findings if f.claim.analysis in results and how_it_differs(f)]


def replicates_paper(results: Results, findings: list[Finding]) -> bool:
    """Whether all the paper's exhibits repeat the reference run, and nothing casts doubt on it."""
    return (
        all(name in results and results[name].as_recorded for name in papers_analyses())
        and not differing(results, findings)
        and not any(map(verdicts.conflicts, results.values()))
    )


def tally(findings: list[Finding]) -> str:
    """Returns the count of each verdict, with a line for each kind of claim that is counted."""
    lines = []
    for kind, name in COUNTED.items():
        if count := sum(finding.claim.kind == kind for finding in findings):
            lines.append(tag("dt", f"{count} {name}") + tag("dd", badges(findings, kind)))
    return raw(tag("dl", "".join(lines), "tally"))


def where_it_is_off(results: Results, findings: list[Finding]) -> str:
    """Lists the expected disagreements with the paper. The text is empty if there is none."""
    items = []
    for finding in findings:
        if finding.shown == verdicts.DISAGREES:
            claim = finding.claim
            text = escape_html(f"{claim.statement} Our result disagrees.")
            if finding.explanation:
                text = with_notes(claim, claim.explanation, results[claim.analysis])
            items.append(_item(claim, text))
    return _listed(items, "disagreements")


def where_this_build_differs(results: Results, findings: list[Finding]) -> str:
    """Lists the claims for which this build does not repeat the reference run."""
    items = [
        _item(finding.claim, escape_html(f"“{finding.claim.statement}” {how_it_differs(finding)}"))
        for finding in differing(results, findings)
    ]
    return _listed(items, "differences")


def what_holds_in_part(findings: list[Finding]) -> str:
    """Lists the qualified claims that have a topic. The text is empty if there is none."""
    qualified = [f.claim for f in findings if f.shown == verdicts.QUALIFIED and f.claim.topic]
    # As Markdown, so that a figure that a topic mentions becomes a link.
    return "\n".join(f"- **[{escape(c.source)}](#{c.id}).** {escape(c.topic)}" for c in qualified)


def _item(claim: Claim, text: str) -> str:
    """Returns an item of a list, with a link to the claim's row before the text."""
    source = tag("a", escape_html(claim.source), href=f"#{claim.id}")
    return tag("li", f"{tag('b', source + '.')} {text}")


def _listed(items: list[str], classes: str) -> str:
    return raw(tag("ul", "\n".join(items), classes)) if items else ""


def warnings(results: Results, findings: list[Finding], profile: str) -> str:
    """Returns a box for each thing that sets this build apart from a replication of the paper."""
    texts = [
        _changed_parameters(results, profile),
        _missing_exhibits(results),
        _other_numbers(results),
        _conflicting_routes(results),
    ]
    if differing(results, findings):
        texts.append(
            "**Some claims do not come out as in the reference run.** They are [listed "
            "below](#where-this-build-differs), and do not count against the paper."
        )
    blocks = [div(".warning", text) for text in texts if text]
    if any(result.profile == "quick" for result in results.values()):
        quick = (
            "This is the quick profile. It makes fewer runs, and leaves out the largest teams "
            "and the passages that rest on them."
        )
        blocks.append(div(".aside-note", quick))
    return "\n\n".join(blocks)


def _section_links(names: Iterable[str]) -> str:
    return ", ".join(f"[{escape(name)}](#{anchor_of(name)})" for name in names)


def _changed_parameters(results: Results, profile: str) -> str:
    changed = [name for name, result in results.items() if result.profile is None]
    if not changed:
        return ""
    cause = "The parameters differ from the standard ones"
    if profile not in ("full", "quick"):
        cause = (
            f"Under the profile [{escape(profile)}]{{.literal}}, the parameters are not standard"
        )
    text = (
        f"{cause} in {_section_links(changed)}. The figures and tables there show the new results, "
        "and the passages that state the standard results are left out."
    )
    if set(changed).isdisjoint(papers_analyses()):
        return f"**Some parameters were changed.** {text}"
    return (
        f"**This is not a replication of the paper's values.** {text} "
        "A claim gets no verdict from changed parameters."
    )


def _missing_exhibits(results: Results) -> str:
    """Says which of the paper's exhibits a build holds. The text is empty if it holds them all."""
    exhibits = papers_analyses()
    built = sum(name in results for name in exhibits)
    if built == len(exhibits):
        return ""
    return (
        f"This build holds {built or 'none'} of the paper's {len(exhibits)} figures and tables, "
        f"and leaves out the sections on those that it lacks. It shows {_section_links(results)}."
    )


def _other_numbers(results: Results) -> str:
    names = [name for name, result in results.items() if result.differences]
    if not names:
        return ""
    return (
        f"**Some numbers differ from the reference run,** in {_section_links(names)}, although the "
        "parameters there are standard. The likely cause is an edit of the code. The passages that "
        "state the usual results are left out."
    )


def _conflicting_routes(results: Results) -> str:
    names = [name for name, result in results.items() if verdicts.conflicts(result)]
    if not names:
        return ""
    return (
        f"**Exact and simulated values conflict** in {_section_links(names)}. "
        "`spiderrepro check` says which values they are."
    )


def headline(result: Result | None) -> str:
    """Returns the small picture from Fig. 2 beside the summary, if that analysis made one."""
    if result is None or "headline.png" not in result.manifest["checksums"]:
        return ""
    parameters = result.manifest["parameters"]
    setting = f"d = {parameters['d']} and r = {parameters['r']:g}"
    changed = "" if result.profile else ", with changed parameters"
    alt = "The mean position against time, with one curve for each size of team."
    caption = f"How far teams get on average, for {setting}{changed}."
    image = f'<img src="_generated/{TRANSPORT}_headline.png" alt="{alt}">'
    return raw(tag("figure", image + tag("figcaption", escape_html(caption)), "headline"))
