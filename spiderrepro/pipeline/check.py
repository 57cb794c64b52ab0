"""`spiderrepro check`: is a folder complete and current, with the right numbers and verdicts?"""

from dataclasses import dataclass, field
from pathlib import Path

from spiderrepro.pipeline import output_folder
from spiderrepro.pipeline.output_folder import OutputFolder
from spiderrepro.replication import verdicts
from spiderrepro.replication.project import Result, analyses
from spiderrepro.replication.reference_run import Comparison, held_to_reference
from spiderrepro.replication.verdicts import Finding
from spiderrepro.runtime.files import DamagedError, with_line_feeds


@dataclass
class Outcome:
    findings: list[Finding]
    problems: list[str] = field(default_factory=list)
    comparisons: list[Comparison] = field(default_factory=list)
    without_reference: list[str] = field(default_factory=list)


def check(folder: Path) -> Outcome:
    """Judges and compares the stored measurements afresh."""
    out = OutputFolder(folder)
    if (run := out.last_run()) is None:
        raise FileNotFoundError(f"{folder} holds no finished run; start with spiderrepro reproduce")
    results, unusable = {}, []
    for name in analyses():
        try:
            results[name] = _current_result(out, run["results"].get(name))
        except DamagedError as error:
            unusable.append(f"{name}: {error}")
    outcome = check_results(results)
    problems = outcome.problems = unusable + outcome.problems

    if not output_folder.has_checksum(out.report, run["report_checksum"]):
        problems.append(f"{out.report} is missing, or is not the one that the last run wrote")
    elif run["report_fingerprint"] != output_folder.report_fingerprint():
        problems.append(f"{out.report} is stale: the code, claims or report sources have changed")
    claims = with_line_feeds(out.claims) if out.claims.is_file() else b""
    if not unusable and claims != verdicts.claims_json(outcome.findings).encode():
        problems.append(f"{out.claims} is missing, or does not match the results")
    return outcome


def check_results(results: dict[str, Result]) -> Outcome:
    outcome = Outcome(verdicts.judge_all(results))
    for name, result in results.items():
        problems = _problems_of(result)
        if result.profile:
            comparisons, differences = held_to_reference(name, result)
            outcome.comparisons += comparisons
            if not comparisons:
                outcome.without_reference.append(name)
            problems += differences
        outcome.problems += [f"{name}: {problem}" for problem in problems]
    for finding in outcome.findings:
        result_of_claim = results.get(finding.claim.analysis)
        if result_of_claim and result_of_claim.profile and finding.verdict != finding.expected:
            reproduced = verdicts.value_text(*verdicts.deciding(vars(finding)))
            outcome.problems.append(
                f"{finding.claim.id} ({finding.claim.source}): {finding.verdict}, expected "
                f"{finding.expected}; published {finding.claim.published}, reproduced "
                f"{reproduced or 'nothing'}"
            )
    return outcome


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
