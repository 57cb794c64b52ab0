"""Renews data/reference, and the report, notebooks and data in docs/, and shows what moved.

`python -m audit.renew FOLDER` takes the run from that output folder. It also builds the quick
profile, to record how wide its error bars should be.
"""

import math
import shutil
import sys
import tempfile
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from audit.builds import build, results_in
from spiderrepro.pipeline.output_folder import OutputFolder, result_name
from spiderrepro.pipeline.profiles import STANDARD, load_profile
from spiderrepro.replication.numbers import Number
from spiderrepro.replication.project import ROOT, Result, analyses
from spiderrepro.replication.reference_run import REFERENCE, compare, numbers_of, recorded_numbers
from spiderrepro.replication.verdicts import conflicts, judge_all
from spiderrepro.report import includes
from spiderrepro.report.assembly import rendered
from spiderrepro.report.notebook_pages import notebook_page
from spiderrepro.report.render import Renderer, find_renderer
from spiderrepro.runtime.files import files_in, whole_file, write_csv, write_record, write_text
from spiderrepro.runtime.fingerprint import digest

PUBLISHED = ROOT / "docs" / "report.html"
PUBLISHED_DATA = ROOT / "docs" / "data"
PUBLISHED_NOTEBOOKS = ROOT / "docs" / "notebooks"
# The reference keeps nine digits.
_LAST_DIGIT = 1e-8


def what_moved(found: dict[str, Number], recorded: dict[str, Number]) -> list[str]:
    pairs = compare(found, recorded)
    moved = [pair for pair in pairs if not pair.agrees]
    nudged = [p for p in pairs if p.agrees and p.distance > (1e-4 if p.stderr else _LAST_DIGIT)]
    new, gone = found.keys() - recorded.keys(), recorded.keys() - found.keys()
    return [
        f"{len(pairs) - len(moved) - len(nudged)} unchanged, {len(nudged)} within their errors, "
        f"{len(moved)} moved, {len(new)} new, {len(gone)} gone",
        *(f"  moved: {pair}" for pair in moved),
        *(f"  gone: {name}" for name in sorted(gone)),
    ]


def write_reference(
    results: Mapping[str, Result], quick: Mapping[str, Result], facts: Mapping[str, Any]
) -> None:
    """Records the numbers and parameters of both profiles, and the `facts` of the run."""
    REFERENCE.mkdir(exist_ok=True)
    for path in files_in(REFERENCE, "*.csv"):
        if path.stem not in results:
            path.unlink()
    provenance = {}
    for name, result in results.items():
        _write_numbers(REFERENCE / f"{name}.csv", numbers_of(result), numbers_of(quick[name]))
        provenance[name] = {
            "result": result.folder.name,
            "seed": result.manifest["parameters"].get("seed"),
            "seconds": round(result.manifest["seconds"]),
        }
    write_record(REFERENCE / "provenance.json", {**facts, "analyses": provenance})
    record_parameters()


def record_parameters() -> None:
    """Makes the parameters that the files now give the standard ones."""
    profiles = {profile: load_profile(profile).parameters for profile in STANDARD}
    recorded = {name: {p: profiles[p][name] for p in STANDARD} for name in analyses()}
    write_record(REFERENCE / "parameters.json", {"analyses": recorded})


def _write_numbers(path: Path, numbers: Mapping[str, Number], quick: Mapping[str, Number]) -> None:
    rows = []
    for name, (value, stderr) in numbers.items():
        if isinstance(value, str):
            rows.append([name, "", "", value, ""])
        else:
            errors = stderr, quick[name].stderr if name in quick else math.nan
            full_error, quick_error = (f"{error:.3g}" if error else "" for error in errors)
            rows.append([name, f"{value:.9g}", full_error, "", quick_error])
    with whole_file(path) as scratch:
        write_csv(scratch, ["name", "value", "stderr", "text", "quick_stderr"], rows)


def seal(page: str) -> str:
    """Returns the published page's last line, which ties it to the other files of its run."""
    paths = files_in(REFERENCE, "*.csv") + files_in(PUBLISHED_DATA, "*/*.csv")
    paths += files_in(PUBLISHED_NOTEBOOKS, "*.html")
    numbers = [path.read_text(encoding="utf-8") for path in paths]
    return f"<!-- page and reference: {digest(page, *numbers)} -->\n"


def _repository_links(result: Result | None) -> dict[str, str]:
    """Returns the links to a result's files from docs/report.html, which has no build beside it."""
    if result is None:
        return {"provenance of this run": "../data/reference/provenance.json"}
    name = result.manifest["analysis"]
    tables = {path.name: f"data/{name}/{path.name}" for path in files_in(result.folder, "*.csv")}
    return {"notebook": f"notebooks/{name}.html"} | tables


def publish(results: dict[str, Result], out: Path, renderer: Renderer) -> None:
    """Writes the report into docs/, with the notebooks' pages and the data that it links to."""
    for published in (PUBLISHED_DATA, PUBLISHED_NOTEBOOKS):
        shutil.rmtree(published, ignore_errors=True)
        published.mkdir()
    for name, result in results.items():
        (PUBLISHED_DATA / name).mkdir()
        links = {f"analyses/{name}.py": f"../../analyses/{name}.py"}
        for path in files_in(result.folder, "*.csv"):
            shutil.copyfile(path, PUBLISHED_DATA / name / path.name)
            links[path.name] = f"../data/{name}/{path.name}"
        page = notebook_page(result.folder / f"{name}.ipynb", renderer, "../report.html", links)
        write_text(PUBLISHED_NOTEBOOKS / f"{name}.html", page)
    findings = judge_all(results)
    folder = OutputFolder(out)
    files = includes.pictures(results)
    files |= includes.texts(results, findings, "full", renderer.description, _repository_links)
    with folder.claimed(force=False):
        page = rendered(files, renderer, folder.scratch / "report", out, home=PUBLISHED.parent)
    page = page.rstrip() + "\n"  # Quarto ends without a line break.
    write_text(PUBLISHED, page + seal(page))


def renew(out: Path) -> None:
    """Makes the full build in `out` the reference run, unless it fails a test."""
    results = results_in(out)
    renderer = find_renderer("quarto")
    for name, parameters in load_profile("full").parameters.items():
        if name not in results or results[name].folder.name != result_name(
            analyses()[name], parameters
        ):
            sys.exit(f"{out} holds no current result of {name} in the full profile.")
        # This run becomes the standard, however it differs from the last one.
        results[name] = replace(results[name], profile="full", changes={}, differences=())
        if not results[name].manifest.get("cold"):
            sys.exit(f"{name} ran on a warm cache, so its time would mislead. Use --recompute.")
    faults = [f.claim.id for f in judge_all(results) if f.verdict != f.expected]
    faults += [conflict for result in results.values() for conflict in conflicts(result)]
    if faults:
        sys.exit(f"This run is no reference: it fails on {'; '.join(faults)}.")

    for name, result in results.items():
        print(f"{name}:", "\n".join(what_moved(numbers_of(result), recorded_numbers(name) or {})))
    made = next(iter(results.values())).manifest
    facts = {"date": str(date.today()), "versions": made["versions"], "hardware": made["hardware"]}
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(OutputFolder(out).cache.folder, OutputFolder(Path(folder)).cache.folder)
        build(Path(folder), "--profile", "quick")
        write_reference(results, results_in(Path(folder)), {"profile": "full"} | facts)
    publish(results, out, renderer)
    print(f"Wrote data/reference, {PUBLISHED}, its notebooks and its data")


if __name__ == "__main__":
    renew(Path(sys.argv[1]))
