"""Makes every file that the report's written sources include, from the results."""

import json
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from urllib.parse import quote

from spiderrepro.replication.claims import COUNTED, STANDARD_ERRORS
from spiderrepro.replication.project import REPORTS, Result, analyses, papers_analyses
from spiderrepro.replication.reference_run import REFERENCE_ERRORS
from spiderrepro.replication.verdicts import CROSS_CHECK_ERRORS, DIFFERS, Finding
from spiderrepro.report import first_screen, markup
from spiderrepro.report.claim_rows import claims
from spiderrepro.report.markup import anchor_of, div, escape, escape_html, raw, section_link, tag
from spiderrepro.report.overview import claims_by_exhibit
from spiderrepro.runtime.files import files_in, read_source

Files = dict[str, bytes]
"""Contents, by their path within the Quarto project."""
Links = Callable[[Result | None], dict[str, str]]
"""Gives the text and address of each link to a result's files, with its notebook's page first.
For None it gives the links to the files of the whole run."""

_ADDITIONS = "beyond_long_time", "beyond_leads", "beyond_scaling"
"""The analyses whose results the summary states under "What we add"."""
_DIFFERENCES_LISTED = 3


def output_links(result: Result | None, prefix: str = "") -> dict[str, str]:
    """Returns the `Links` of a build, which lead into its output folder.

    `prefix` is the address of that folder as seen from the page, with a closing slash.
    """
    if result is None:
        return {"the verdicts as claims.json": f"{prefix}claims.json"}
    name = result.manifest["analysis"]
    files = {"executed notebook": f"{name}.html", "download it": f"{name}.ipynb"}
    files |= {file: file for file in result.manifest["checksums"] if file.endswith(".csv")}
    if result.values["figure"]:
        files["figure as PDF"] = "figure.pdf"
    folder = f"{prefix}results/{quote(result.folder.name)}"
    return {text: f"{folder}/{quote(file)}" for text, file in files.items()}


def pictures(results: dict[str, Result]) -> Files:
    """Returns the figures that the report shows."""
    files = {}
    for name, result in results.items():
        for picture, suffix in (("figure.png", ""), ("headline.png", "_headline")):
            if picture in result.manifest["checksums"]:
                files[f"_generated/{name}{suffix}.png"] = (result.folder / picture).read_bytes()
    return files


def texts(
    results: dict[str, Result], findings: list[Finding], profile: str, renderer: str, links: Links
) -> Files:
    """Returns the generated Markdown, the conditions that are met, and the variables."""
    notebooks = {name: next(iter(links(result).values())) for name, result in results.items()}
    includes = {
        "headline": first_screen.headline(results.get(first_screen.TRANSPORT)),
        "warnings": first_screen.warnings(results, findings, profile),
        "summary": first_screen.where_it_is_off(results, findings),
        "differences": first_screen.where_this_build_differs(results, findings),
        "in_part": first_screen.what_holds_in_part(findings),
        "tally": first_screen.tally(findings),
        "overview": claims_by_exhibit(findings, notebooks),
        "unplaced": _without_a_section(results, links),
        "runs": _runs(results, links(None)),
    }
    for name in analyses():
        result = results.get(name)
        own = [finding for finding in findings if finding.claim.analysis == name]
        includes[name] = _exhibit(name, result, own, links)
        includes[f"{name}_claims"] = claims(own, result)
    files = {f"_generated/{name}.qmd": markdown for name, markdown in includes.items()}
    files["_generated/conditions.txt"] = "\n".join(conditions_met(results, findings))

    notes = {name: result.values["notes"] for name, result in results.items()}
    notes["run"] = _run_notes(results, findings, renderer)
    variables = {
        name: {k: escape(markup.with_minus(str(v))) for k, v in notes[name].items()}
        for name in notes
    }
    files["_variables.yml"] = json.dumps(variables, ensure_ascii=False, indent=1)
    return {path: f"{text}\n".encode() for path, text in files.items()}


def _run_notes(results: dict[str, Result], findings: list[Finding], renderer: str) -> dict:
    """Returns the facts about the whole build, which the prose reads as `var run.NAME`."""
    manifests = [result.manifest for result in results.values()]
    versions = dict.fromkeys(f"{k} {v}" for m in manifests for k, v in m["versions"].items())
    deviations = first_screen.cross_check_deviations(results)
    routes = Counter(finding.method for finding in findings)
    return {
        "claims": len(findings),
        "tested": sum(finding.method is not None for finding in findings),
        "not_counted": sum(finding.claim.kind not in COUNTED for finding in findings),
        "after_data": sum(finding.claim.after_data for finding in findings),
        "counted_after_data": sum(f.claim.after_data and f.claim.kind in COUNTED for f in findings),
        "exact_only": routes["exact"],
        "simulated_only": routes["simulation"],
        "both_routes": routes["exact and simulation"],
        "numbers": f"{sum(len(result.values['numbers']) for result in results.values()):,}",
        "renderer": renderer,
        "versions": ", ".join(versions),
        "hardware": "; ".join(dict.fromkeys(m["hardware"] for m in manifests)),
        "minutes": f"{sum(m['seconds'] for m in manifests) / 60:.1f}",
        "cross_checks": len(deviations),
        "worst_cross_check": f"{max(deviations, default=0):.1f}",
        "cross_check_limit": CROSS_CHECK_ERRORS,
        "claim_limit": STANDARD_ERRORS,
        "reference_limit": REFERENCE_ERRORS,
    }


def _exhibit(name: str, result: Result | None, findings: list[Finding], links: Links) -> str:
    """Returns an analysis's tables, figure and links, as divs for the filters in reports/."""
    blocks = [div(f'.part-of analysis="{name}"')]
    if result is None:
        title = escape(analyses()[name].title)
        absent = f"“{title}” is not in this build. Add it with `spiderrepro reproduce {name}`."
        return "\n\n".join([*blocks, div(".aside-note", absent)])
    if result.profile is None:
        listed = "; ".join(f"{key} = {json.dumps(value)}" for key, value in result.changes.items())
        blocks.append(div(".warning", f"**Changed parameters:** {escape(listed)}"))
    if result.differences:
        blocks.append(_differences(result.differences))

    may_blame = result.as_recorded and all(finding.shown != DIFFERS for finding in findings)
    may_blame = may_blame and name in papers_analyses()
    tables = result.values["tables"]
    of_the_paper = [key for key in tables if tables[key]["paper"]]
    blocks += [_table(name, key, result, may_blame) for key in of_the_paper]
    if result.values["figure"]:
        # Beside one of the paper's tables, a figure is a detail.
        blocks.append(_figure(name, result, folded=bool(of_the_paper)))
    blocks += [_table(name, key, result, may_blame) for key in tables if key not in of_the_paper]
    return "\n\n".join([*blocks, _links(links(result))])


def _without_a_section(results: dict[str, Result], links: Links) -> str:
    """Returns a section for each result that no written source includes, such as a user's copy."""
    written = "".join(
        map(read_source, files_in(REPORTS, "*.qmd") + files_in(REPORTS, "sections/*.qmd"))
    )
    sections = []
    for name, result in results.items():
        if f"_generated/{name}.qmd" not in written:
            # A copy still has the original's sentence on the result, which may no longer hold.
            figure = result.values["figure"] and result.values["figure"] | {"shows": ""}
            plain = replace(result, values=result.values | {"figure": figure})
            sections.append(f"### {escape(name)} {{#{anchor_of(name)}}}")
            sections.append(_exhibit(name, plain, [], links))
    return "\n\n".join(sections)


def _differences(differences: tuple[str, ...]) -> str:
    """Returns a box that names the first few numbers that differ from the reference run."""
    items = [f"- {escape(text)}" for text in differences[:_DIFFERENCES_LISTED]]
    if (more := len(differences) - len(items)) > 0:
        items.append(f"- and {more:,} more, which `spiderrepro check` reports")
    return div(".warning", "**These numbers differ from the reference run:**", "\n".join(items))


def _figure(name: str, result: Result, folded: bool) -> str:
    figure = result.values["figure"]
    alt = figure["alt"]
    caption = f"{figure['shows']} {figure['caption']}"
    if not result.as_recorded:
        # Other parameters or other code may overturn the result that both texts state.
        alt = "A figure that differs from the standard one. Its caption says what is drawn."
        caption = figure["caption"]
    image = f"![](_generated/{name}.png){{fig-alt={json.dumps(alt, ensure_ascii=False)}}}"
    number = re.match(r"fig0*(\d+)_", name)
    in_paper = f"Fig. {number[1]}" if number and name in papers_analyses() else ""
    return _float(f"fig-{anchor_of(name)}", in_paper, image, caption, folded)


def _table(name: str, key: str, result: Result, may_blame: bool) -> str:
    content = result.values["tables"][key]
    lines = zip(*content["columns"].values(), strict=True)
    rows = (markup.row(_cell(text or "", may_blame) for text in line) for line in lines)
    grid = raw(markup.table(list(content["columns"]), rows))
    folded = bool(result.values["figure"]) and not (content["paper"] or content["in_view"])
    identifier = f"tbl-{anchor_of(name)}-{key}"
    return _float(identifier, content["paper"], grid, content["caption"], folded)


def _cell(text: str, may_blame: bool) -> str:
    """Returns a table's cell as HTML. A very long one may wrap.

    A closing ✗ marks a disagreement with the paper, so it is dropped unless we `may_blame` that.
    """
    if not may_blame:
        text = text.removesuffix("✗")
    look = "verdict disagrees" if text.endswith("✗") else "long" if len(text) > 40 else ""
    return tag("span", escape_html(markup.with_minus(text)), look)


def _float(identifier: str, in_paper: str, body: str, caption: str, folded: bool) -> str:
    """Returns the div of a figure or table, which reports/crossrefs.lua numbers and lays out."""
    paper = f" paper={json.dumps(in_paper, ensure_ascii=False)}" if in_paper else ""
    return div(f"#{identifier}{' .folded' if folded else ''}{paper}", body, escape(caption))


def _links(files: dict[str, str]) -> str:
    anchors = [tag("a", escape_html(text), href=address) for text, address in files.items()]
    return raw(tag("p", " · ".join(anchors), "files"))


def _runs(results: dict[str, Result], files: dict[str, str]) -> str:
    """Returns a folded table of each analysis's profile, seed and time, and links to `files`."""
    rows = []
    for name, result in results.items():
        seed = result.manifest["parameters"].get("seed", "–")
        seconds = result.manifest["seconds"]
        cells = section_link(name, name), result.profile or "changed", escape_html(seed)
        rows.append(markup.row([*cells, f"{seconds:.0f}"]))
    listed = tag("div", markup.table(["Analysis", "Profile", "Seed", "Seconds"], rows), "runs")
    return "\n\n".join([raw(markup.fold("Seeds and times", listed)), _links(files)])


def conditions_met(results: dict[str, Result], findings: list[Finding]) -> list[str]:
    """Lists what a `findings` block may ask for, as "OF" or "OF PROFILE".

    Prose about an analysis, or about one of its notes, holds only for a result that has the
    standard parameters and the numbers of the reference run. Any result meets "built.NAME".
    """
    recorded = {name: result for name, result in results.items() if result.as_recorded}
    tested = [finding.method is not None for finding in findings]
    differing = first_screen.differing(results, findings)
    replicates = first_screen.replicates_paper(results, findings)
    of_the_build = {
        "paper": replicates,
        "no_conclusion": not replicates,
        "run.verdicts": any(tested),
        "run.untested": not all(tested),
        "run.differences": bool(differing),
        "run.qualified": bool(first_screen.what_holds_in_part(findings)),
        "run.additions": any(name in recorded for name in _ADDITIONS),
        "run.cross_checks": bool(first_screen.cross_check_deviations(results)),
    }
    met = [condition for condition, holds in of_the_build.items() if holds]
    met += [f"built.{name}" for name in results]
    for name, result in recorded.items():
        for subject in [name, *(f"{name}.{note}" for note in result.values["notes"])]:
            met += [subject, f"{subject} {result.profile}"]
    return met
