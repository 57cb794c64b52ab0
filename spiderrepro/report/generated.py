"""Every file that the report's written sources include, made from the results."""

import json
from collections import Counter

from spiderrepro.replication.claims import COUNTED, STANDARD_ERRORS
from spiderrepro.replication.reference import REFERENCE_ERRORS
from spiderrepro.replication.result import Result
from spiderrepro.replication.sources import analyses
from spiderrepro.replication.verdicts import CROSS_CHECK_ERRORS, Finding
from spiderrepro.report import blocks, first_screen
from spiderrepro.report.claim_rows import claims
from spiderrepro.report.links import Links
from spiderrepro.report.markdown import escape
from spiderrepro.report.shown_numbers import tagged_notes
from spiderrepro.report.sources import conditions_met

Files = dict[str, bytes]
"""Contents, by their path within the Quarto project."""


def pictures(results: dict[str, Result]) -> Files:
    files = {}
    for name, result in results.items():
        if result.values["figure"]:
            files[f"_generated/{name}.png"] = (result.folder / "figure.png").read_bytes()
    if transport := results.get(first_screen.TRANSPORT):
        files["_generated/headline.png"] = first_screen.headline_picture(transport)
    return files


def texts(
    results: dict[str, Result], findings: list[Finding], profile: str, renderer: str, links: Links
) -> Files:
    includes = {
        "headline": first_screen.headline(results.get(first_screen.TRANSPORT)),
        "summary": first_screen.summary(results, findings, profile),
        "overview": first_screen.overview(findings),
        "runs": blocks.runs(results, links.of_run()),
    }
    for name in analyses():
        result = results.get(name)
        includes[name] = blocks.exhibit(
            name, result, links.of_result(name, result) if result else {}
        )
        own = [finding for finding in findings if finding.claim.analysis == name]
        includes[f"{name}_claims"] = claims(own, result)
    files = {f"_generated/{name}.qmd": markdown for name, markdown in includes.items()}
    files["_generated/conditions.txt"] = "\n".join(conditions_met(results, findings))

    variables = {name: tagged_notes(result, escape) for name, result in results.items()}
    variables["run"] = {k: escape(v) for k, v in _run_notes(results, findings, renderer).items()}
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
