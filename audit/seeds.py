"""How often does `check` fail a right model? `python -m audit.seeds [BUILDS]`.

A rate below 1 in 100 would take hundreds of builds to count. So this makes a few with fresh
seeds, shows that their distances follow the law that the limits assume, and adds up the chances
that this law gives to each way of failing.
"""

import sys
import tempfile
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy import stats

from audit.builds import borrow_cache, build, results_in
from spiderrepro.pipeline.check import check_results
from spiderrepro.replication.claims import OTHER_READING, claims_of
from spiderrepro.replication.project import analyses
from spiderrepro.replication.reference_run import REFERENCE_ERRORS
from spiderrepro.replication.verdicts import CROSS_CHECK_ERRORS

# Most errors come from 64 blocks of runs, and are themselves a little noisy.
LAW = stats.t(63)


def fresh_results(out: Path, number: int) -> dict:
    """Builds the quick profile with other seeds, and marks the results as those of that profile."""
    seeds = {name: a.defaults["seed"] for name, a in analyses().items() if "seed" in a.defaults}
    changes = [f"--set={name}.seed={seed + 100 * number}" for name, seed in seeds.items()]
    build(out, *seeds, "--profile", "quick", *changes)
    return {name: replace(result, profile="quick") for name, result in results_in(out).items()}


def simulated_readings(results: dict):
    """Yields (name, criterion, value, stderr) of each test that a simulation decides."""
    for analysis, result in results.items():
        for key, claim in claims_of(analysis).items():
            other = key + OTHER_READING * bool(claim.other_quantity)
            for name, criterion in ((key, claim.criterion), (other, claim.other_criterion)):
                measured = result.values["measurements"].get(name)
                if criterion and measured and measured["exact"] is None:
                    yield (
                        f"{analysis}, {name}: {criterion}",
                        criterion,
                        measured["simulated"],
                        measured["stderr"],
                    )


def chance_of_another_verdict(criterion, values, errors) -> float:
    centre, error = np.mean(values), np.mean(errors)
    offsets = np.linspace(-10, 10, 2001)
    verdicts = [criterion.holds(centre + z * error, error) for z in offsets]
    differs = [verdict is None or verdict != verdicts[1000] for verdict in verdicts]
    return float(LAW.pdf(offsets)[differs].sum() * (offsets[1] - offsets[0]))


def describe(name: str, distances: list[float], limit: float, builds: int) -> float:
    """Prints the tails beside the law's, and returns the chance that a build passes the limit."""
    z = np.array(distances)
    print(
        f"{len(z) // builds} {name} each: rms {np.sqrt(np.mean(z**2)):.2f}, largest {z.max():.1f}"
    )
    for level in (2, 3, 4):
        print(f"  past {level}: {(z > level).sum()}, by the law {2 * LAW.sf(level) * len(z):.1f}")
    chance = 2 * LAW.sf(limit) * len(z) / builds
    print(f"  chance of one past {limit}: {chance:.3%}")
    return chance


def main(builds: int) -> int:
    to_reference, between_routes, readings, failed = [], [], defaultdict(list), 0
    with tempfile.TemporaryDirectory() as folder:
        borrow_cache(Path(folder))
        for number in range(1, builds + 1):
            results = fresh_results(Path(folder), number)
            outcome = check_results(results)
            print(f"build {number}:", "; ".join(outcome.problems) or "passed", flush=True)
            failed += bool(outcome.problems)
            to_reference += [pair.distance for pair in outcome.comparisons if pair.stderr]
            for result in results.values():
                between_routes += [pair["deviation"] for pair in result.values["cross_checks"]]
            for name, criterion, value, stderr in simulated_readings(results):
                readings[name, criterion].append((value, stderr))

    total = describe("comparisons with the reference", to_reference, REFERENCE_ERRORS, builds)
    total += describe("cross-checks", between_routes, CROSS_CHECK_ERRORS, builds)
    risks = {n: chance_of_another_verdict(c, *np.transpose(v)) for (n, c), v in readings.items()}
    print(f"{len(risks)} tests of claims: chance of another verdict {sum(risks.values()):.3%}")
    for name in sorted(risks, key=risks.get)[-3:]:
        print(f"  {name}: {risks[name]:.3%}")
    total += sum(risks.values())
    print(f"{failed} of {builds} builds failed. By these laws at most {total:.2%} do.")
    return int(failed > 0 or total >= 0.01)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 8))
