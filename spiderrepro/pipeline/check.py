"""`spiderrepro check`: is a folder complete and current, with the right numbers and verdicts?"""

from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

from spiderrepro.pipeline import output_folder
from spiderrepro.pipeline.output_folder import OutputFolder
from spiderrepro.replication import verdicts
from spiderrepro.replication.project import PAPER, Result, analyses, papers_analyses
from spiderrepro.replication.reference_run import Comparison, held_to_reference
from spiderrepro.replication.verdicts import Finding
from spiderrepro.runtime.files import DamagedError, with_line_feeds

_MOST_NAMED = 3


@dataclass
class Outcome:
    """What a check found. It has passed if there are no `problems`."""

    findings: list[Finding]
    problems: list[str] = field(default_factory=list)
    comparisons: list[Comparison] = field(default_factory=list)
    without_reference: list[str] = field(default_factory=list)


def check(folder: Path, names: Collection[str] = ()) -> Outcome:
    """Judges and compares afresh the stored measurements of the named analyses, or of all."""
    out = OutputFolder(folder)
    if (run := out.last_run()) is None:
        raise FileNotFoundError(f"{folder} holds no finished run; start with spiderrepro reproduce")
    names = names or analyses()
    built = [name for name in analyses() if name in run["results"]]
    results = {}
    unusable = {}
    for name in built:
        try:
            results[name] = _current_result(out.results / run["results"][name])
        except DamagedError as error:
            unusable[name] = f"{name}: {error}"
    outcome = check_results({name: results[name] for name in results if name in names})
    problems = outcome.problems
    problems += [unusable[name] for name in unusable if name in names]
    if absent := [name for name in names if name not in built]:
        problems.append(_partial_build(built, absent))

    if not output_folder.has_checksum(out.report, run["report_checksum"]):
        problems.append(f"{out.report} is missing, or is not the one that the last run wrote")
    elif run["report_fingerprint"] != output_folder.report_fingerprint():
        problems.append(f"{out.report} is stale: the code, claims or report sources have changed")
    claims = with_line_feeds(out.claims) if out.claims.is_file() else b""
    if not unusable and claims != verdicts.claims_json(verdicts.judge_all(results)).encode():
        problems.append(f"{out.claims} is missing, or does not match the results")
    return outcome


def _partial_build(built: list[str], absent: list[str]) -> str:
    """Says in one line what a build lacks, and how to check what it has."""
    lacking = ", ".join(absent) if len(absent) <= _MOST_NAMED else f"{len(absent)} analyses"
    paper = papers_analyses()
    if len(paper) > 1 and set(paper) <= set(built):
        built = [PAPER, *(name for name in built if name not in paper)]
    listed = " ".join(built)
    return (
        f"this is a partial build, with {lacking} missing. To check what is there, add its "
        f"names to this command, as in `check {listed}`, or with nox `-s check -- {listed}`"
    )


def check_results(results: dict[str, Result]) -> Outcome:
    """Holds these results to their claims, to the reference run and to their cross-checks."""
    outcome = Outcome([f for f in verdicts.judge_all(results) if f.claim.analysis in results])
    for name, result in results.items():
        problems = verdicts.conflicts(result)
        if result.profile is None:
            problems.append("ran with changed parameters, so it replicates nothing")
        else:
            comparisons, differences = held_to_reference(name, result)
            outcome.comparisons += comparisons
            if not comparisons:
                outcome.without_reference.append(name)
            problems += differences
        outcome.problems += [f"{name}: {problem}" for problem in problems]
    for finding in outcome.findings:
        if results[finding.claim.analysis].profile and finding.verdict != finding.expected:
            reproduced = verdicts.value_text(*verdicts.deciding(vars(finding)))
            outcome.problems.append(
                f"{finding.claim.id} ({finding.claim.source}): {finding.verdict}, expected "
                f"{finding.expected}; published {finding.claim.published}, reproduced "
                f"{reproduced or 'nothing'}"
            )
    return outcome


def _current_result(folder: Path) -> Result:
    if not folder.exists():
        raise DamagedError("its result is missing")
    result = output_folder.read_result(folder)
    if not output_folder.is_current(result):
        raise DamagedError("its result is stale: the analysis or the package has changed")
    return result
