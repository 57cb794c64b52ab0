"""Applies small wrong models, one at a time: `python -m audit.mutants [NAME ...]`.

Each goes into a copy of the project, which then runs an analysis of the quick profile and
`spiderrepro check`. What one analysis catches, the whole profile catches. A wrong model counts as
caught only by a number: a crash, or an analysis left out, does not count.
"""

import shutil
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from audit.builds import borrow_cache, build, spiderrepro
from spiderrepro.replication.project import ROOT
from spiderrepro.validation import unknown_name


class Mutant(NamedTuple):
    """One wrong model: the text `old` in `file` becomes `new`, and `analysis` must catch it."""

    fault: str
    analysis: str
    file: str
    old: str
    new: str


MUTANTS = {
    "vector-rate-n4": Mutant(
        "four spiders cleave 10% too slowly in simulate",
        "fig02",
        "simulation/positions.py",
        "job = team, ",
        "job = Team(team.n, team.d, team.r * (0.9 if team.n == 4 else 1)), ",
    ),
    "vector-rate-n3": Mutant(
        "three spiders cleave 10% too fast in simulate",
        "fig02",
        "simulation/positions.py",
        "job = team, ",
        "job = Team(team.n, team.d, team.r * (1.1 if team.n == 3 else 1)), ",
    ),
    "vector-leash": Mutant(
        "the vector kernel's leash is one site too long",
        "fig09",
        "simulation/fast/lanes.py",
        "ir.IntType(bits)), LANES)",
        "ir.IntType(bits)), LANES) + 1",
    ),
    "fast-wall": Mutant(
        "on the fast route of delivery, the wall is one site too far back",
        "beyond_delivery",
        "simulation/fast/finish_line.py",
        "teams.behind(WALL_U)",
        "teams.behind(WALL_U - 2)",
    ),
    "vector-start": Mutant(
        "leaping runs start relaxed, not spread",
        "fig02",
        "simulation/fast/leaps.py",
        "u[i, lane] = START_U",
        "u[i, lane] = START_U + 1",
    ),
    "leap-diffusion": Mutant(
        "leaps take D to be 10% larger than it is",
        "fig02",
        "simulation/fast/leaps.py",
        "= 2 * _diffusion_constant(n, d)",
        "= 2.2 * _diffusion_constant(n, d)",
    ),
    "leg-coin": Mutant(
        "a leg rebinds to the foremost site with chance 0.54, not 1/2",
        "fig04",
        "simulation/leg_kernel.py",
        "coin = uniform(state.random)",
        "coin = uniform(state.random) ** 0.9",
    ),
    "leg-rate-n1": Mutant(
        "a lone spider cleaves 10% too fast in the leg-by-leg kernel",
        "fig03",
        "simulation/leg_kernel.py",
        "min(team.r, ",
        "min(team.r * (1.1 if team.n == 1 else 1), ",
    ),
    "period-rate-n3": Mutant(
        "three spiders cleave 10% too fast in simulate_steps",
        "beyond_limit",
        "simulation/steps.py",
        "(n, d, team.r, ",
        "(n, d, team.r * (1.1 if n == 3 else 1), ",
    ),
    "period-coin": Mutant(
        "in simulate_steps a cleaving leg takes its forward site with chance 0.53, not 1/2",
        "beyond_limit",
        "simulation/fast/periods.py",
        "choice & 1,",
        "((cleaving.get() < 0) & (choice & 240).equals(0)).choose(choice.like(1), choice & 1),",
    ),
    "period-flicker": Mutant(
        "by a slow cleavage the left leg has changed sites with chance 0.55, not 1/2",
        "table1",
        "simulation/fast/flicker.py",
        "flip = 0.5 if",
        "flip = 0.55 if",
    ),
    "period-count": Mutant(
        "simulate_steps counts the second spider's last cleavage as a step",
        "table1",
        "simulation/fast/periods.py",
        "    return is_repeat\n",
        "    return is_repeat | (spider == 1)\n",
    ),
    "solver-rate-n2": Mutant(
        "two spiders cleave 10% too slowly in mean_steps",
        "fig05",
        "exact/boundary_periods.py",
        "max(team.r, ",
        "max(team.r * (0.9 if n == 2 else 1), ",
    ),
    "solver-rate-n3": Mutant(
        "three spiders cleave 10% too slowly in randomness",
        "table2",
        "exact/displacement.py",
        "MomentTransforms(n, d, team.r)",
        "MomentTransforms(n, d, team.r * (0.9 if n == 3 else 1))",
    ),
    "solver-leash": Mutant(
        "D of three spiders is solved for a leash one site too long",
        "beyond_diffusion",
        "staircase.py",
        "cell = Cell(n, d)",
        "cell = Cell(n, d + (n == 3))",
    ),
    "solver-coin": Mutant(
        "in the chain a cleaving leg moves with chance 0.55, not 1/2",
        "fig03",
        "exact/chain.py",
        "MOVE_PROBABILITY, 1 - MOVE_PROBABILITY)",
        "0.55, 0.45)",
    ),
    "solver-start": Mutant(
        "exact moments start relaxed, not spread",
        "fig11",
        "exact/displacement.py",
        "np.full((1, n), START_U)",
        "np.full((1, n), START_U + 1)",
    ),
    "solver-count": Mutant(
        "mean_steps counts each spider's last cleavage as a step",
        "fig03",
        "exact/boundary_periods.py",
        "status != FRESH",
        "status >= FRESH",
    ),
    "few-runs": Mutant(
        "the delivery analysis makes far too few runs, so that its errors hide any fault",
        "beyond_delivery",
        "../analyses/beyond_delivery.py",
        "\nmean_times = {}\n",
        "\nruns = 12\nmean_times = {}\n",
    ),
    "law-push": Mutant(
        "the corrector of the staircase is 1% too small in the push",
        "beyond_long_time",
        "exact/displacement.py",
        "chi = self._cell.corrector()",
        "chi = 0.99 * self._cell.corrector()",
    ),
}


def failures(project: Path, *analyses: str) -> list[str]:
    """Build the analyses in a copy of the project, and return the failures that `check` finds."""
    out = project / "out"
    (out / "run.json").unlink(missing_ok=True)
    build(out, *analyses, "--profile", "quick", source=project)
    done = spiderrepro("check", *analyses, "--out", out, source=project)
    if "Compared" not in done.stdout:
        sys.exit(f"The check did not run:\n{done.stderr}")
    return [line for line in done.stderr.splitlines() if line.startswith("FAILED")]


def main(names: list[str]) -> int:
    """Try each of the named wrong models, and return the exit status: 1 if any was missed."""
    for name in set(names) - set(MUTANTS):
        sys.exit(str(unknown_name("wrong model", name, MUTANTS)))
    for name in names:
        mutant = MUTANTS[name]
        places = (ROOT / "spiderrepro" / mutant.file).read_text(encoding="utf-8").count(mutant.old)
        if places != 1:
            sys.exit(f"{name} must change one place in {mutant.file}, but it matches {places}.")
    missed = []
    with tempfile.TemporaryDirectory() as folder:
        project = Path(folder)
        for part in ("analyses", "data", "reports", "spiderrepro"):
            shutil.copytree(ROOT / part, project / part, ignore=shutil.ignore_patterns("*.pyc"))
        borrow_cache(project / "out")
        if found := failures(project, *{MUTANTS[name].analysis for name in names}):
            sys.exit(f"The right model fails too, so nothing would be shown: {found[0]}")
        print("The right model passes.", flush=True)

        for name in names:
            mutant = MUTANTS[name]
            path = project / "spiderrepro" / mutant.file
            right = path.read_text(encoding="utf-8")
            path.write_text(right.replace(mutant.old, mutant.new), encoding="utf-8")
            found = failures(project, mutant.analysis)
            path.write_text(right, encoding="utf-8")
            print(f"{name}: {mutant.fault}")
            print(
                f"  {len(found)} failures, the first: {found[0]}" if found else "  MISSED",
                flush=True,
            )
            if not found:
                missed.append(name)
    print(f"Caught {len(names) - len(missed)} of {len(names)} wrong models.")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or list(MUTANTS)))
