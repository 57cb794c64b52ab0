"""The generated blocks of the report, as Markdown."""

import json

from spiderrepro.replication.result import Result
from spiderrepro.replication.sources import analyses
from spiderrepro.replication.verdicts import (
    CONFLICT,
    CROSS_CHECK_ERRORS,
    DISAGREES,
    Finding,
    tally,
)
from spiderrepro.report.markdown import div, escape, narrow_cell, span, table

Results = dict[str, Result]


def _badge(verdict: str, count: int | None = None) -> str:
    text = (
        verdict if count is None else f"**{count}** {verdict.replace(DISAGREES, 'in disagreement')}"
    )
    return span(text, "verdict", verdict.replace(" ", "-"))


def _badges(findings: list[Finding]) -> str:
    return " ".join(_badge(verdict, count) for verdict, count in tally(findings).items())


def _link(text: str, analysis: str) -> str:
    return f"[{escape(text)}](#{analysis.replace('_', '-')})"


def summary(results: Results, findings: list[Finding], profile: str) -> str:
    blocks = [div(".tally", _badges(findings))]
    changed = [name for name, result in results.items() if result.profile is None]
    if changed:
        blocks.append(
            div(
                ".warning",
                "**This is not a replication of the paper's values.** Under the profile "
                f"{span(escape(profile), 'literal')}, parameters were changed in "
                f"{', '.join(_link(name, name) for name in changed)}. Their claims get no verdict.",
            )
        )
    if len(results) < len(analyses()):
        blocks.append(
            div(".warning", f"This report holds {len(results)} of {len(analyses())} analyses.")
        )
    if any(result.profile == "quick" for result in results.values()):
        quick = "This is the quick profile: fewer runs, and the largest teams left out."
        blocks.append(div(".aside-note", quick))
    if any(d > CROSS_CHECK_ERRORS for d in cross_check_deviations(results)):
        conflict = "**Exact and simulated values conflict.** `spiderrepro check` says where."
        blocks.append(div(".warning", conflict))

    headings = "### Where the paper is off", "### Where its wording goes further than our numbers"
    for in_words, heading in enumerate(headings):
        items = [
            f"- **{_link(f.claim.source, f.claim.analysis)}.** "
            + escape(f.explanation or f"{f.claim.statement} Unexpected verdict: {f.verdict}.")
            for f in findings
            if f.verdict in (DISAGREES, CONFLICT) and (f.claim.kind == "worded") == in_words
        ]
        if items:
            blocks += [heading, div(".disagreements", "\n".join(items))]
    return "\n\n".join(blocks)


def cross_check_deviations(results: Results) -> list[float]:
    return [pair["deviation"] for r in results.values() for pair in r.values["cross_checks"]]


def overview(findings: list[Finding]) -> str:
    rows = [
        [_link(analysis.title, name), _badges([f for f in findings if f.claim.analysis == name])]
        for name, analysis in analyses().items()
        if not name.startswith("beyond")
    ]
    return div(".overview", table(["Exhibit", "Claims"], rows))


def exhibit(name: str, result: Result | None) -> str:
    """An analysis's figure, tables and files."""
    if result is None:
        return div(".warning", f"Not run. Add it with `spiderrepro reproduce {name}`.")
    blocks, label = [], name.replace("_", "-")
    if result.profile is None:
        listed = "; ".join(f"{key} = {json.dumps(value)}" for key, value in result.changes.items())
        blocks.append(div(".warning", f"**Changed parameters:** {escape(listed)}"))
    if figure := result.values["figure"]:
        # The alt text states a result, which other parameters may overturn.
        alt = figure["alt"] if result.profile else "A figure with changed parameters; see below."
        image = f"![](figures/{name}.png){{fig-alt={json.dumps(alt, ensure_ascii=False)}}}"
        blocks.append(div(f"#fig-{label}", image, escape(figure["caption"])))
    for key, content in result.values["tables"].items():
        cells = [[escape(cell or "") for cell in column] for column in content["columns"].values()]
        grid = table([escape(head) for head in content["columns"]], zip(*cells, strict=True))
        blocks.append(div(f"#tbl-{label}-{key}", grid, escape(content["caption"])))

    data = {file: file for file in result.manifest["checksums"] if file.endswith(".csv")}
    files = {f"{name}.ipynb": "executed notebook"} | data
    if figure:
        files["figure.pdf"] = "figure as PDF"
    links = [f"[{escape(text)}](results/{result.folder.name}/{f})" for f, text in files.items()]
    return "\n\n".join([*blocks, div(".files", " · ".join(links))])


def claims(findings: list[Finding]) -> str:
    rows = []
    for finding in findings:
        claim = finding.claim
        test = span(escape(f"{claim.source}. Test: {claim.quantity} {claim.criterion}."), "test")
        remark = span(escape(finding.explanation), "remark") if finding.explanation else ""
        values = claim.published, finding.exact_text, finding.simulated_text
        cells = [narrow_cell(value) or "–" for value in values]
        rows.append([f"{escape(claim.statement)} {test} {remark}", *cells, _badge(finding.verdict)])
    return div(".claims", table(["Claim", "Published", "Exact", "Simulated", "Verdict"], rows))


def runs(results: Results) -> str:
    rows = [
        [
            _link(name, name),
            result.profile or "changed",
            escape(result.manifest["parameters"].get("seed", "–")),
            f"{result.manifest['seconds']:.0f}",
        ]
        for name, result in results.items()
    ]
    return div(".runs", table(["Analysis", "Profile", "Seed", "Seconds"], rows))
