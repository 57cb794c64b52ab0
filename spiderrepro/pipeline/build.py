"""`spiderrepro reproduce`: from a profile to a report."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from spiderrepro.pipeline import output_folder
from spiderrepro.pipeline.latest import copy_to_latest
from spiderrepro.pipeline.output_folder import OutputFolder
from spiderrepro.pipeline.profiles import Profile
from spiderrepro.pipeline.scheduler import run_analyses
from spiderrepro.replication.claims import claims_of
from spiderrepro.replication.project import Analysis, Result, analyses
from spiderrepro.replication.reference_run import recorded_numbers, recorded_parameters
from spiderrepro.replication.verdicts import Finding, claims_json, judge_all
from spiderrepro.report.assembly import build_report
from spiderrepro.report.render import QuartoError, Renderer, find_pandoc, find_renderer
from spiderrepro.runtime.cluster import NO_WORKERS, connect
from spiderrepro.runtime.files import DamagedError, write_record, write_text
from spiderrepro.runtime.fingerprint import digest
from spiderrepro.runtime.progress import tell
from spiderrepro.runtime.tasks import Execution


def reproduce(
    chosen: list[Analysis],
    profile: Profile,
    out: Path,
    renderer: str,
    workers: int | None,
    scheduler: str | None,
    force: bool,
    recompute: bool,
) -> tuple[dict[str, Result], list[Finding]]:
    """Runs the chosen analyses that are not up to date, and writes the output folder.

    Returns the results that the report shows, and the findings on all claims.
    """
    # Mistakes that would otherwise show only after the long work.
    for analysis in chosen:
        analysis.require_within_limits(profile.parameters[analysis.name])
    for name in analyses():
        claims_of(name)
        recorded_numbers(name)
        recorded_parameters(name)
    program = find_renderer(renderer)
    options = {"workers": Execution(workers).threads, "scheduler": scheduler}
    if scheduler:
        with connect(scheduler) as client:
            if not client.nthreads():
                tell(f"Note: {NO_WORKERS}.")

    folder = OutputFolder(out)
    with folder.claimed(force):
        results = _stored_results(chosen, profile, folder, force)
        if recompute:
            folder.forget_computations()
            results = {name: r for name, r in results.items() if analyses()[name] not in chosen}
        missing = [(a, profile.parameters[a.name]) for a in chosen if a.name not in results]
        print(f"Analyses: {len(missing)} to run, {len(chosen) - len(missing)} up to date.")
        results |= run_analyses(missing, folder, options)
        results = {name: results[name] for name in analyses() if name in results}

        findings = judge_all(results)

        def rendered_by(renderer: Renderer) -> str:
            print(f"Rendering with {renderer.description}.")
            project = folder.scratch / f"report-{renderer.name}"
            return build_report(results, findings, profile.name, renderer, project, out)

        try:
            page = rendered_by(program)
        except QuartoError as error:
            if renderer != "auto":
                raise
            print(error)
            program = find_pandoc(f", as {program.description} could not render")
            page = rendered_by(program)
        write_text(folder.report, page)
        write_text(folder.claims, claims_json(findings))
        record = {
            "profile": profile.name,
            "renderer": program.description,
            "results": {name: result.folder.name for name, result in results.items()},
            "report_checksum": digest(folder.report.read_bytes()),
            "report_fingerprint": output_folder.report_fingerprint(),
        }
        write_record(folder.record, record)
        for result in results.values():
            copy_to_latest(folder, result)
    return results, findings


def _stored_results(
    chosen: list[Analysis], profile: Profile, out: OutputFolder, force: bool
) -> dict[str, Result]:
    """Reads the current results of the chosen analyses, and of others in the last report."""

    def unless_damaged(read: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return read(*arguments)
        except DamagedError as error:
            if force:
                return None
            raise DamagedError(f"{error}. Run again with --force to replace it.") from None

    last_run = unless_damaged(out.last_run)
    names = last_run["results"] if last_run else {}
    names |= {a.name: output_folder.result_name(a, profile.parameters[a.name]) for a in chosen}
    results = {}
    for name in analyses():
        if name in names and (out.results / names[name]).exists():
            result = unless_damaged(output_folder.read_result, out.results / names[name])
            if result is not None and output_folder.is_current(result):
                results[name] = result
    return results
