"""Fills a copy of the Quarto project with results, and renders it."""

import json
import re
import shutil
from collections import Counter
from pathlib import Path

from spiderrepro.replication.claims import STANDARD_ERRORS
from spiderrepro.replication.result import Result
from spiderrepro.replication.sources import REPORTS, analyses
from spiderrepro.replication.verdicts import CROSS_CHECK_ERRORS, Finding
from spiderrepro.report import blocks
from spiderrepro.report.markdown import escape
from spiderrepro.report.page_check import require_sound_page
from spiderrepro.report.render import Renderer

_FINDINGS = re.compile(r'^::: \{\.findings of="(\w+)"\}\n(.*?)^:::\n', re.MULTILINE | re.DOTALL)


def build_report(
    results: dict[str, Result],
    findings: list[Finding],
    profile: str,
    renderer: Renderer,
    project: Path,
    out: Path,
) -> str:
    """The page, rendered in `project`, with links that hold from the folder `out`."""
    _stage_sources(project, {name for name, result in results.items() if result.profile})

    generated = {
        "summary": blocks.summary(results, findings, profile),
        "overview": blocks.overview(findings),
        "runs": blocks.runs(results),
    }
    for name in analyses():
        generated[name] = blocks.exhibit(name, results.get(name))
        generated[f"{name}_claims"] = blocks.claims(
            [f for f in findings if f.claim.analysis == name]
        )
    for name, markdown in generated.items():
        (project / "_generated" / f"{name}.qmd").write_text(f"{markdown}\n", encoding="utf-8")
    for name, result in results.items():
        if result.values["figure"]:
            shutil.copyfile(result.folder / "figure.png", project / "figures" / f"{name}.png")

    notes = {name: result.values["notes"] for name, result in results.items()}
    notes["run"] = _run_notes(results, findings, renderer)
    variables = {group: {k: escape(v) for k, v in texts.items()} for group, texts in notes.items()}
    (project / "_variables.yml").write_text(json.dumps(variables, ensure_ascii=False), "utf-8")

    page = renderer.render(project)
    require_sound_page(page, out, written_later={"claims.json"})
    return page


def _stage_sources(project: Path, standard: set[str]) -> None:
    """Prose about an analysis's findings holds only for the standard parameters."""
    for folder in ("_generated", "figures", "sections"):
        (project / folder).mkdir(parents=True)
    for path in filter(Path.is_file, [*REPORTS.glob("[!.]*"), *REPORTS.glob("sections/*.qmd")]):
        text = path.read_text(encoding="utf-8")
        kept = _FINDINGS.sub(lambda found: found[2] if found[1] in standard else "", text)
        (project / path.relative_to(REPORTS)).write_text(kept, encoding="utf-8")


def _run_notes(results: dict[str, Result], findings: list[Finding], renderer: Renderer) -> dict:
    manifests = [result.manifest for result in results.values()]
    versions = dict.fromkeys(f"{k} {v}" for m in manifests for k, v in m["versions"].items())
    deviations = blocks.cross_check_deviations(results)
    routes = Counter(finding.method for finding in findings)
    return {
        "claims": len(findings),
        "exact_only": routes["exact"],
        "simulated_only": routes["simulation"],
        "both_routes": routes["exact and simulation"],
        "renderer": renderer.description,
        "versions": ", ".join(versions),
        "hardware": "; ".join(dict.fromkeys(m["hardware"] for m in manifests)),
        "minutes": f"{sum(m['seconds'] for m in manifests) / 60:.1f}",
        "cross_checks": len(deviations),
        "worst_cross_check": f"{max(deviations, default=0):.1f}",
        "cross_check_limit": CROSS_CHECK_ERRORS,
        "claim_limit": STANDARD_ERRORS,
    }
