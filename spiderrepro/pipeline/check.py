"""`spiderrepro check`: is a folder complete and current, with the right numbers and verdicts?"""

from dataclasses import dataclass, field
from pathlib import Path

from spiderrepro.pipeline import output_folder
from spiderrepro.pipeline.output_folder import OutputFolder
from spiderrepro.replication import verdicts
from spiderrepro.replication.project import Result, analyses
from spiderrepro.replication.reference_run import (
    WIDEST_ERROR,
    Comparison,
    compare,
    numbers_of,
    recorded_numbers,
)
from spiderrepro.replication.verdicts import Finding
from spiderrepro.runtime.files import DamagedError


@dataclass
class Outcome:
    findings: list[Finding]
    problems: list[str] = field(default_factory=list)
    comparisons: list[Comparison] = field(default_factory=list)
    without_reference: list[str] = field(default_factory=list)


def check(folder: Path) -> Outcome:
    """Judges and compares the stored measurements afresh."""
    out = OutputFolder(folder)
    run = out.finished_run()
    results, unusable = {}, []
    for name in analyses():
        try:
            results[name] = _current_result(out, run["results"].get(name))
        except DamagedError as error:
            unusable.append(f"{name}: {error}")
    outcome = check_results(results)
    problems = outcome.problems = unusable + outcome.problems

    if not out.report.is_file() or not output_folder.has_checksum(
        out.report, run["report_checksum"]
    ):
        problems.append(f"{out.report} is missing, or is not the one that the last run wrote")
    elif run["report_fingerprint"] != output_folder.report_fingerprint():
        problems.append(f"{out.report} is stale: the code, claims or report sources have changed")
    if not unusable and not (
        out.claims.is_file()
        and out.claims.read_text(encoding="utf-8", errors="replace")
        == verdicts.claims_json(outcome.findings)
    ):
        problems.append(f"{out.claims} is missing, or does not match the results")
    return outcome


def check_results(results: dict[str, Result]) -> Outcome:
    outcome = Outcome(verdicts.judge_all(results))
    for name, result in results.items():
        outcome.problems += [f"{name}: {problem}" for problem in _problems_of(result)]
        if result.profile:
            _compare_with_reference(name, result, outcome)
    for finding in outcome.findings:
        result_of_claim = results.get(finding.claim.analysis)
        if result_of_claim and result_of_claim.profile and finding.verdict != finding.expected:
            outcome.problems.append(
                f"{finding.claim.id} ({finding.claim.source}): {finding.verdict}, expected "
                f"{finding.expected}; published {finding.claim.published}, reproduced "
                f"{finding.exact_text or finding.simulated_text or 'nothing'}"
            )
    return outcome


def _compare_with_reference(name: str, result: Result, outcome: Outcome) -> None:
    found, recorded = numbers_of(result), recorded_numbers(name)
    if recorded is None:
        outcome.without_reference.append(name)
        return
    comparisons = compare(found, recorded)
    outcome.comparisons += comparisons
    problems = [str(comparison) for comparison in comparisons if not comparison.agrees]
    problems += [f"{number} is not in the reference" for number in found if number not in recorded]
    usual = recorded if result.profile == "full" else recorded_numbers(name, "quick_stderr") or {}
    for number in found:
        if number in usual and found[number].stderr > WIDEST_ERROR * usual[number].stderr:
            errors = (
                f"{found[number].stderr:.2g}, where its profile gives {usual[number].stderr:.2g}"
            )
            problems.append(f"{number} has an error of {errors}")
    if result.profile == "full":
        problems += [f"{number} was not computed" for number in recorded if number not in found]
    outcome.problems += [f"{name}: {problem}" for problem in problems]


def _current_result(out: OutputFolder, stored_as: str | None) -> Result:
    if stored_as is None or not (out.results / stored_as).exists():
        raise DamagedError("its result is missing")
    result = output_folder.read_result(out.results / stored_as)
    if not output_folder.is_current(result):
        raise DamagedError("its result is stale: the analysis or the package has changed")
    return result


def _problems_of(result: Result) -> list[str]:
    problems = [] if result.profile else ["ran with changed parameters, so it replicates nothing"]
    return problems + [
        f"the two routes to {pair['label']} are {pair['deviation']:.1f} standard errors apart"
        for pair in result.values["cross_checks"]
        if pair["deviation"] > verdicts.CROSS_CHECK_ERRORS
    ]
