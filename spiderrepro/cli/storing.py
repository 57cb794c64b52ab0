"""Runs a command's computation, so that it can resume, and writes the files asked for."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

import spiderrepro as sr
from spiderrepro.runtime.cluster import connect


def run_and_store(
    compute: Callable[..., Any],
    per_run: bool,
    seed: int,
    out: Path | None,
    plot: Path | None,
    force: bool,
    workers: int | None,
    scheduler: str | None,
) -> Any:
    from spiderrepro.results import Ensemble
    from spiderrepro.storage import require_savable

    if out is not None:
        require_savable(out, force)
    if plot is not None:
        from spiderrepro.display.plots import require_plottable, save_plot

        require_plottable(plot, force)
    target = out or plot
    checkpoint = target.with_name(f"{target.name}.resume") if target else None

    with ExitStack() as stack:
        client = stack.enter_context(connect(scheduler)) if scheduler else None
        result = compute(seed=seed, workers=workers, client=client, checkpoint=checkpoint)
    click.echo(repr(result))
    if out is not None:
        only_moments = isinstance(result, Ensemble) and not per_run
        stored = replace(result, positions=None) if only_moments else result
        sr.save(stored, out, overwrite=force, per_run=per_run)
        click.echo(f"Wrote {out}")
    if plot is not None:
        save_plot(result, plot, force)
        click.echo(f"Wrote {plot}")
    if checkpoint is not None:
        checkpoint.unlink(missing_ok=True)
    return result
