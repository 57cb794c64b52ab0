"""Renews data/reference and docs/report.html from a full run, and shows what moved.

`python -m audit.renew FOLDER` takes the run from that output folder.
"""

import sys
from datetime import date
from pathlib import Path

from audit.builds import results_in
from spiderrepro.pipeline.publish import publish_report
from spiderrepro.pipeline.stored import is_current
from spiderrepro.replication.numbers import Number
from spiderrepro.replication.reference import compare, numbers_of, recorded_numbers, write_reference
from spiderrepro.replication.sources import analyses
from spiderrepro.replication.verdicts import CROSS_CHECK_ERRORS, judge_all
from spiderrepro.report.render import find_renderer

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


def renew(out: Path) -> None:
    results = results_in(out)
    for name in analyses():
        if name not in results or results[name].profile != "full" or not is_current(results[name]):
            sys.exit(f"{out} holds no current result of {name} in the full profile.")
    faults = [f.claim.id for f in judge_all(results) if f.verdict != f.expected]
    for result in results.values():
        pairs = result.values["cross_checks"]
        faults += [pair["label"] for pair in pairs if pair["deviation"] > CROSS_CHECK_ERRORS]
    if faults:
        sys.exit(f"This run is no reference: it fails on {'; '.join(faults)}.")

    for name, result in results.items():
        print(f"{name}:", "\n".join(what_moved(numbers_of(result), recorded_numbers(name) or {})))
    made = next(iter(results.values())).manifest
    facts = {"date": str(date.today()), "versions": made["versions"], "hardware": made["hardware"]}
    write_reference(results, {"profile": "full"} | facts)
    print(f"Wrote data/reference and {publish_report(out, find_renderer('auto'))}")


if __name__ == "__main__":
    renew(Path(sys.argv[1]))
