"""Figures for `--plot`."""

from itertools import groupby
from pathlib import Path

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure

from spiderrepro.replication import style
from spiderrepro.results import Ensemble, Estimate, Sweep
from spiderrepro.runtime.files import require_writable, whole_file


def require_plottable(path: Path, overwrite: bool) -> None:
    if path.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise ValueError(f"the plot {path} must end in .png, .pdf or .svg")
    require_writable(path, overwrite)


def save_plot(result: Ensemble | Sweep, path: Path, overwrite: bool) -> None:
    mpl.use("agg")
    style.use_style()
    figure = _ensemble_figure(result) if isinstance(result, Ensemble) else _sweep_figure(result)
    with whole_file(path, overwrite) as scratch:
        style.save_figure(figure, scratch)


def _ensemble_figure(ensemble: Ensemble) -> Figure:
    figure, (mean, variance) = style.panels(1, 2)
    figure.suptitle(f"{ensemble.team}: {ensemble.runs:,} runs, bands of two standard errors")
    for ax, name, label in (
        (mean, "mean", r"mean $\langle x\rangle$"),
        (variance, "variance", "variance of $x$"),
    ):
        values = getattr(ensemble, name)
        style.band(ax, ensemble.times, values, getattr(ensemble, f"{name}_stderr"), 0, marker=".")
        ax.set(
            xlabel="time $t$", ylabel=label, xscale="log" if ensemble.times.min() > 0 else "linear"
        )
        ax.set_yscale("log" if np.all(values > 0) else "linear")
    return figure


def _sweep_figure(sweep: Sweep) -> Figure:
    labels = {"mean_steps": style.STEPS_LABEL}
    if sweep.displacement is not None:
        labels["sigma"] = rf"$\sigma$ at $\langle x\rangle = {sweep.displacement:g}$"
    figure, axes = style.panels(1, len(labels), height=3.8)
    figure.suptitle("Dots: exact. Open markers: simulated. Stars: best $d$ tried.", fontsize=9)
    for series, ((n, r), group) in enumerate(
        groupby(sweep.rows(), lambda row: (row["n"], row["r"]))
    ):
        rows = list(group)
        for ax, name in zip(axes, labels, strict=True):
            d, values = [row["d"] for row in rows], [row[name] for row in rows]
            label = f"$n={n}$, {style.rate_label(r)}" if ax is axes[0] else None
            ax.plot(d, values, ".-", color=style.colour(series), label=label)
            simulated = [row for row in rows if row["method"] == "simulation"]
            estimates = [Estimate(row[name], row[f"{name}_stderr"]) for row in simulated]
            style.points(ax, [row["d"] for row in simulated], estimates, series)
            best = [row for row in rows if row[f"optimal_{name}"]]
            style.star(ax, [row["d"] for row in best], [row[name] for row in best], series)
            ax.set(xlabel=style.LEASH_LABEL, ylabel=labels[name])
            style.whole_ticks(ax)
    figure.legend(loc="outside lower center", ncols=4)
    return figure
