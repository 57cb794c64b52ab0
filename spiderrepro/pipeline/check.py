"""`spiderrepro check`: is a folder complete and current, with the expected verdicts?"""

from pathlib import Path

from spiderrepro.pipeline.output_folder import OutputFolder
from spiderrepro.pipeline.stored import is_current, read_result, report_fingerprint
from spiderrepro.replication.result import Result
from spiderrepro.replication.sources import analyses
from spiderrepro.replication.verdicts import (
    CROSS_CHECK_ERRORS,
    Finding,
    claims_json,
    judge_all,
)
from spiderrepro.runtime.fingerprint import digest
from spiderrepro.runtime.records import DamagedError


def check(folder: Path) -> tuple[list[Finding], list[str]]:
    """The findings, judged afresh from the stored measurements, and every problem."""
    out = OutputFolder(folder)
    run = out.last_run()
    if run is None:
        raise FileNotFoundError(f"{folder} holds no finished run; start with spiderrepro reproduce")

    results, problems = {}, []
    for name in analyses():
        try:
            results[name] = _current_result(out, run["results"].get(name))
        except DamagedError as error:
            problems.append(f"{name}: {error}")
    all_present = not problems
    for name, result in results.items():
        problems += [f"{name}: {problem}" for problem in _problems_of(result)]

    findings = judge_all(results)
    for finding in findings:
        result_of_claim = results.get(finding.claim.analysis)
        if result_of_claim and result_of_claim.profile and finding.verdict != finding.expected:
            problems.append(
                f"{finding.claim.id} ({finding.claim.source}): {finding.verdict}, expected "
                f"{finding.expected}; published {finding.claim.published}, reproduced "
                f"{finding.exact_text or finding.simulated_text or 'nothing'}"
            )

    if not out.report.is_file() or digest(out.report.read_bytes()) != run["report_checksum"]:
        problems.append(f"{out.report} is missing, or is not the one that the last run wrote")
    elif run["report_fingerprint"] != report_fingerprint():
        problems.append(f"{out.report} is stale: the code, claims or report sources have changed")
    if all_present and not (
        out.claims.is_file()
        and out.claims.read_text(encoding="utf-8", errors="replace") == claims_json(findings)
    ):
        problems.append(f"{out.claims} is missing, or does not match the results")
    return findings, problems


def _current_result(out: OutputFolder, stored_as: str | None) -> Result:
    if stored_as is None or not (out.results / stored_as).exists():
        raise DamagedError("its result is missing")
    result = read_result(out.results / stored_as)
    if not is_current(result):
        raise DamagedError("its result is stale: the analysis or the package has changed")
    return result


def _problems_of(result: Result) -> list[str]:
    problems = [] if result.profile else ["ran with changed parameters, so it replicates nothing"]
    return problems + [
        f"exact and simulated {pair['label']} are {pair['deviation']:.1f} standard errors apart"
        for pair in result.values["cross_checks"]
        if pair["deviation"] > CROSS_CHECK_ERRORS
    ]
