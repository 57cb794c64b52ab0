"""Every file that the report's written sources include, made from the results."""

import json
import re
from collections import Counter
from collections.abc import Callable
from urllib.parse import quote

from spiderrepro.replication.claims import COUNTED, STANDARD_ERRORS
from spiderrepro.replication.project import Result, analyses
from spiderrepro.replication.reference_run import REFERENCE_ERRORS
from spiderrepro.replication.verdicts import CROSS_CHECK_ERRORS, Finding
from spiderrepro.report import first_screen, markup
from spiderrepro.report.claim_rows import claims
from spiderrepro.report.first_screen import section_link
from spiderrepro.report.markup import div, escape, escape_html, raw, tag

Files = dict[str, bytes]
"""Contents, by their path within the Quarto project."""
Links = Callable[[Result | None], dict[str, str]]
"""The text and address of each link to a result's files, or for None to those of the whole run."""


def output_links(result: Result | None, prefix: str = "") -> dict[str, str]:
    """`prefix` is the address of the output folder as seen from the page, with a closing slash."""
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
    files = {}
    for name, result in results.items():
        for picture, suffix in (("figure.png", ""), ("headline.png", "_headline")):
            if picture in result.manifest["checksums"]:
                files[f"_generated/{name}{suffix}.png"] = (result.folder / picture).read_bytes()
    return files


def texts(
    results: dict[str, Result], findings: list[Finding], profile: str, renderer: str, links: Links
) -> Files:
    includes = {
        "headline": first_screen.headline(results.get(first_screen.TRANSPORT)),
        "warnings": first_screen.warnings(results, findings, profile),
        "summary": first_screen.where_it_is_off(results, findings),
        "in_part": first_screen.what_holds_in_part(findings),
        "tally": first_screen.tally(findings),
        "overview": first_screen.overview(findings),
        "runs": _runs(results, links(None)),
    }
    for name in analyses():
        result = results.get(name)
        includes[name] = _exhibit(name, result, links(result) if result else {})
        own = [finding for finding in findings if finding.claim.analysis == name]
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
    manifests = [result.manifest for result in results.values()]
    versions = dict.fromkeys(f"{k} {v}" for m in manifests for k, v in m["versions"].items())
    deviations = first_screen.cross_check_deviations(results)
    routes = Counter(finding.method for finding in findings)
    return {
        "claims": len(findings),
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


def _exhibit(name: str, result: Result | None, files: dict[str, str]) -> str:
    """`files` maps the text of each link to its address. reports/crossrefs.lua reads the divs."""
    if result is None:
        return div(".warning", f"Not run. Add it with `spiderrepro reproduce {name}`.")
    blocks, label = [], name.replace("_", "-")
    if result.profile is None:
        listed = "; ".join(f"{key} = {json.dumps(value)}" for key, value in result.changes.items())
        blocks.append(div(".warning", f"**Changed parameters:** {escape(listed)}"))
    tables = result.values["tables"]
    of_the_paper = [key for key in tables if tables[key]["paper"]]
    blocks += [_table(label, key, result) for key in of_the_paper]
    if result.values["figure"]:
        # Beside one of the paper's tables, a figure is a detail.
        blocks.append(_figure(name, label, result, folded=bool(of_the_paper)))
    blocks += [_table(label, key, result) for key in tables if key not in of_the_paper]
    return "\n\n".join([*blocks, _links(files)])


def _figure(name: str, label: str, result: Result, folded: bool) -> str:
    figure = result.values["figure"]
    alt, caption = figure["alt"], f"{figure['shows']} {figure['caption']}"
    if result.profile is None:
        # Other parameters may overturn the result that both texts state.
        alt, caption = "A figure with changed parameters; see below.", figure["caption"]
    image = f"![](_generated/{name}.png){{fig-alt={json.dumps(alt, ensure_ascii=False)}}}"
    number = re.match(r"fig0*(\d+)_", name)
    in_paper = f"Fig. {number[1]}" if number else ""
    return _float(f"fig-{label}", in_paper, image, caption, folded)


def _table(label: str, key: str, result: Result) -> str:
    content = result.values["tables"][key]
    cells = zip(*content["columns"].values(), strict=True)
    rows = (markup.row(map(_cell, line)) for line in cells)
    grid = raw(markup.table(list(content["columns"]), rows))
    folded = bool(result.values["figure"]) and not (content["paper"] or content["in_view"])
    return _float(f"tbl-{label}-{key}", content["paper"], grid, content["caption"], folded)


def _cell(text: str | None) -> str:
    """A cell that ends in ✗ disagrees with the paper, and a very long one may wrap."""
    text = text or ""
    look = "verdict disagrees" if text.endswith("✗") else "long" if len(text) > 40 else ""
    return tag("span", escape_html(markup.with_minus(text)), look)


def _float(identifier: str, in_paper: str, body: str, caption: str, folded: bool) -> str:
    paper = f" paper={json.dumps(in_paper, ensure_ascii=False)}" if in_paper else ""
    return div(f"#{identifier}{' .folded' if folded else ''}{paper}", body, escape(caption))


def _links(files: dict[str, str]) -> str:
    anchors = [tag("a", escape_html(text), href=address) for text, address in files.items()]
    return raw(tag("p", " · ".join(anchors), "files"))


def _runs(results: dict[str, Result], files: dict[str, str]) -> str:
    rows = []
    for name, result in results.items():
        seed, seconds = result.manifest["parameters"].get("seed", "–"), result.manifest["seconds"]
        cells = section_link(name, name), result.profile or "changed", escape_html(seed)
        rows.append(markup.row([*cells, f"{seconds:.0f}"]))
    listed = tag("div", markup.table(["Analysis", "Profile", "Seed", "Seconds"], rows), "runs")
    return "\n\n".join([raw(markup.fold("Seeds and times", listed)), _links(files)])


def conditions_met(results: dict[str, Result], findings: list[Finding]) -> list[str]:
    """What a `findings` block may ask for, as "OF" or "OF PROFILE".

    Prose about an analysis, or about one of its notes, holds only for the standard parameters.
    """
    met = ["paper" if first_screen.replicates_paper(results, findings) else "no_conclusion"]
    for name, result in results.items():
        if result.profile:
            for subject in [name, *(f"{name}.{note}" for note in result.values["notes"])]:
                met += [subject, f"{subject} {result.profile}"]
    return met
