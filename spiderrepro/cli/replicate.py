"""`spiderrepro reproduce`, `check` and `cache`."""

import os
import shutil
from pathlib import Path
from typing import Any

import click

from spiderrepro.cli import options

_names_argument = click.argument("names", metavar="[ANALYSIS]...", nargs=-1)
_out_option = click.option(
    "--out", type=options.PATH, default="spiderrepro-output", help="The output folder."
)


@options.command(short_help="Run the analyses and build the report.")
@_names_argument
@click.option(
    "--profile",
    metavar="quick|full|FILE.toml",
    default="full",
    help="The parameters of every analysis.",
)
@click.option(
    "--set",
    "overrides",
    metavar="[ANALYSIS.]NAME=VALUE",
    multiple=True,
    help="Change a parameter. The analysis's claims then get no verdict.",
)
@_out_option
@click.option(
    "--renderer",
    type=click.Choice(["auto", "quarto", "pandoc"]),
    default="auto",
    help="auto takes Quarto if it works, else pandoc.",
)
@click.option("--list", "only_list", is_flag=True, help="Show analyses and parameters, and stop.")
@click.option("--force", is_flag=True, help="Replace corrupt results, and files in the way.")
@click.option("--recompute", is_flag=True, help="Empty the cache, and run even what is up to date.")
@options.worker
def reproduce(names: tuple, profile: str, overrides: tuple, only_list: bool, **how: Any) -> None:
    """Run the analyses that are not up to date, and write report.html and claims.json.

    Name analyses such as fig09, or `paper` for the paper's figures and tables. The default is all.

    \b
    Examples:
      spiderrepro reproduce
      spiderrepro reproduce --profile quick paper
      spiderrepro reproduce fig02 --set r=0.05 --set team_sizes=1,2,6 --out mine
    """
    from spiderrepro.cli import summary
    from spiderrepro.pipeline import build
    from spiderrepro.pipeline.profiles import load_profile, with_overrides
    from spiderrepro.replication.project import find_analyses

    chosen = find_analyses(names)
    loaded = load_profile(profile)
    settings = with_overrides(loaded, overrides, chosen)
    summary.note_overridden_edits(chosen, loaded, settings)
    if only_list:
        summary.list_parameters(chosen, settings)
        return
    results, findings = build.reproduce(chosen, settings, **how)
    summary.describe_build(results, findings)
    summary.name_files([results[analysis.name] for analysis in chosen], how["out"])


@options.command(short_help="Verify a finished run against the paper.")
@_names_argument
@_out_option
def check(names: tuple, out: Path) -> int:
    """Compare the reproduced values with the published ones, and with the reference run.

    Name analyses as for `reproduce` to check only those. The default is all.

    Exits 1 on an unexpected verdict, a number that differs from the reference, a conflict between
    two routes, or a result that is missing, stale, corrupt or from changed parameters.

    \b
    Examples:
      spiderrepro check --out quick
      spiderrepro check fig09
    """
    from spiderrepro.pipeline.check import check as outcome_of
    from spiderrepro.replication.project import find_analyses
    from spiderrepro.replication.verdicts import DISAGREES, tally_text

    outcome = outcome_of(out, [analysis.name for analysis in find_analyses(names)])
    click.echo(tally_text(outcome.findings))
    for finding in outcome.findings:
        if finding.shown == DISAGREES:
            click.echo(f"known disagreement: {finding.claim.id} ({finding.claim.source})")
    simulated = sum(comparison.stderr > 0 for comparison in outcome.comparisons)
    click.echo(
        f"Compared {len(outcome.comparisons):,} numbers with the reference run: "
        f"{len(outcome.comparisons) - simulated:,} exact and {simulated:,} simulated."
    )
    if outcome.without_reference:
        click.echo(f"The reference holds nothing for {', '.join(outcome.without_reference)}.")
    for problem in outcome.problems:
        click.echo(f"FAILED {problem}", err=True)
    if not outcome.problems:
        click.echo("Every verdict and number is as expected, and every result is current.")
    return 1 if outcome.problems else 0


@options.command(short_help="Show or clear the cache of computations.")
@_out_option
@click.option("--clear", is_flag=True, help="Delete it. Results and the report stay.")
def cache(out: Path, clear: bool) -> None:
    """Show how much the solves and simulations kept in an output folder take up.

    \b
    Example:
      spiderrepro cache --clear
    """
    from spiderrepro.pipeline.output_folder import OutputFolder
    from spiderrepro.runtime.cache import MOST_BYTES

    folder = OutputFolder(out)
    if clear and folder.cache.folder.is_dir():
        with folder.claimed(force=False):
            folder.forget_computations()
    if clear:
        # Version 0.2.0 kept compiled kernels and fingerprints there.
        home = Path(os.environ.get("XDG_CACHE_HOME", ""))
        home = home if home.is_absolute() else Path.home() / ".cache"
        for name in ("kernels", "fingerprints"):
            shutil.rmtree(home / "spiderrepro" / name, ignore_errors=True)
    sizes = folder.cache.sizes()
    click.echo(
        f"{folder.cache.folder} holds {len(sizes)} computations in "
        f"{sum(sizes.values()) / 1e6:.0f} MB, of at most {MOST_BYTES / 1e6:.0f} MB."
    )
