"""What `spiderrepro reproduce` prints before and after a build."""

import json
from pathlib import Path

import click

from spiderrepro.pipeline.latest import latest_paths
from spiderrepro.pipeline.output_folder import OutputFolder
from spiderrepro.pipeline.profiles import Profile, overridden_edits
from spiderrepro.replication import verdicts
from spiderrepro.replication.project import Analysis, Result
from spiderrepro.replication.verdicts import Finding

_MOST_ANALYSES_WITH_PATHS = 5


def list_parameters(chosen: list[Analysis], profile: Profile) -> None:
    """Prints the parameters with their meanings, in the form of a profile's file."""
    for analysis in chosen:
        click.echo(f"[{analysis.name}]  # {analysis.title}")
        meanings = analysis.meanings
        for name, value in profile.parameters[analysis.name].items():
            comment = f"  # {meanings[name]}" if meanings[name] else ""
            click.echo(f"{name} = {json.dumps(value)}{comment}")
        click.echo()


def note_overridden_edits(chosen: list[Analysis], profile: Profile, final: Profile) -> None:
    """Says which edits of a notebook `profile` overrides. `final` is that profile after --set."""
    for analysis in chosen:
        for name in overridden_edits(profile, analysis):
            used = final.parameters[analysis.name][name]
            if used == profile.parameters[analysis.name][name]:
                click.echo(
                    f"Note: you have edited {name} in analyses/{analysis.name}.py, but the profile "
                    f"{profile.name} overrides it with {json.dumps(used)}. To use your value, "
                    "build with the full profile, or pass the value with --set.",
                    err=True,
                )


def describe_build(results: dict[str, Result], findings: list[Finding]) -> None:
    """Prints the tally of what was built, and all that sets it apart from the reference run."""
    click.echo(verdicts.tally_text([f for f in findings if f.claim.analysis in results]))
    for name, result in results.items():
        if result.profile is None:
            click.echo(
                f"{name} ran with changed parameters ({', '.join(result.changes)}), so it is "
                "not a replication of the paper's values."
            )
        if conflicts := verdicts.conflicts(result):
            _warn(f"two routes conflict in {name}, so at least one of them is wrong", conflicts)
        if result.differences:
            _warn(f"{name} differs from the reference run", list(result.differences))


def _warn(subject: str, cases: list[str]) -> None:
    others = f" ({len(cases):,} such numbers in all)" if len(cases) > 1 else ""
    click.echo(f"Warning: {subject}: {cases[0]}{others}.", err=True)


def name_files(results: list[Result], out: Path) -> None:
    """Prints where the report is, and the lasting paths of these results' figures and data."""
    folder = OutputFolder(out)
    if len(results) > _MOST_ANALYSES_WITH_PATHS:
        click.echo(f"The figures and data are in {folder.latest}")
    else:
        for result in results:
            for path in latest_paths(folder, result):
                click.echo(f"Wrote {path}")
    click.echo(f"Wrote {folder.report}")
