"""The figure that each kind of result draws of itself."""

import math
from functools import singledispatch
from itertools import groupby
from pathlib import Path
from textwrap import fill

import matplotlib as mpl
import numpy as np
from matplotlib import pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from spiderrepro.display import marks
from spiderrepro.display.delivery_plots import deliveries_figure, delivery_figure
from spiderrepro.display.showable import Showable
from spiderrepro.results import Ensemble, Estimate, Moments, Randomness, Sweep, Trajectory
from spiderrepro.runtime.files import require_writable, whole_file
from spiderrepro.slopes import obstacle_to_slopes
from spiderrepro.team import departures

_LABELS = {
    "mean": r"mean $\langle x\rangle$",
    "variance": "variance of $x$",
    "velocity": r"velocity $d\langle x\rangle/dt$",
    "alpha": r"exponent $\alpha$ of the variance",
}
_BINS = 40
_MOST_POINTS = 20_000


def require_plottable(path: Path, overwrite: bool) -> None:
    if path.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise ValueError(f"the plot {path} must end in .png, .pdf or .svg")
    require_writable(path, overwrite)


def save_plot(result: Showable, path: Path, overwrite: bool) -> None:
    """For the command line, whose figures must not depend on a user's settings."""
    mpl.use("agg")
    with plt.style.context(["default", marks.SETTINGS]), whole_file(path, overwrite) as scratch:
        marks.save_figure(result.plot(), scratch)


@singledispatch
def figure_of(result: Showable) -> Figure:
    raise NotImplementedError


figure_of.register(delivery_figure)
figure_of.register(deliveries_figure)


def _against_time(ax: Axes, name: str, times: NDArray, values: NDArray, errors: NDArray) -> None:
    order = np.argsort(times)
    # A logarithmic axis has no place for t = 0.
    order = order[times[order] > 0] if times.max() > 0 else order
    times, values, errors = times[order], values[order], errors[order]
    marks.band(ax, times, values, errors, 0, marker=".")
    ax.set(xlabel="time $t$", ylabel=_LABELS[name], xscale="log" if times[0] > 0 else "linear")
    if name == "alpha":
        ax.axhline(1, color=marks.GREY, linestyle=":", linewidth=0.9)
    elif np.all(values > 2 * errors):
        ax.set_yscale("log")


def _explain_gap(ax: Axes, text: str) -> None:
    ax.set_axis_off()
    ax.text(0.5, 0.5, fill(text, 36), ha="center", va="center", fontsize=9)


@figure_of.register
def _moments(moments: Moments) -> Figure:
    figure, axes = marks.panels(2, 2, height=5.4)
    figure.suptitle(f"Exact moments for {moments.team}", fontsize=10)
    for ax, name in zip(axes, _LABELS, strict=True):
        _against_time(ax, name, moments.times, getattr(moments, name), 0 * moments.times)
    return figure


@figure_of.register
def _ensemble(runs: Ensemble) -> Figure:
    figure, (distribution, mean, variance, alpha) = marks.panels(2, 2, height=5.4)
    figure.suptitle(
        fill(f"{runs.team}: {runs.runs:,} runs, bands of two standard errors", 85), fontsize=10
    )
    _against_time(mean, "mean", runs.times, runs.mean, runs.mean_stderr)
    _against_time(variance, "variance", runs.times, runs.variance, runs.variance_stderr)
    if obstacle := obstacle_to_slopes(runs.times, runs.positions):
        _explain_gap(alpha, f"No exponent: {obstacle}.")
    else:
        _against_time(alpha, "alpha", runs.times, runs.alpha, runs.alpha_stderr)

    if runs.positions is None:
        _explain_gap(distribution, "No distribution: the positions were not kept.")
        return figure
    x = runs.positions[:, runs.times.argmax()]
    # Each bin holds equally many of the values that x can take.
    step = 1 / (runs.team.legs * runs.team.n)
    width = step * math.ceil((np.ptp(x) + step) / (_BINS * step))
    edges = np.arange(x.min() - step / 2, x.max() + width, width)
    distribution.hist(x, edges, density=True, color=marks.BLUE)
    distribution.set(xlabel=f"position $x$ at $t$ = {runs.times.max():g}", ylabel="density")
    return figure


@figure_of.register
def _trajectory(run: Trajectory) -> Figure:
    figure, (ax,) = marks.panels()
    figure.suptitle(f"One run of {run.team}", fontsize=10)
    if departures(run.team):
        inside = np.concatenate([[False], run.holding.any(axis=(1, 2)), [False]])
        edges = np.append(run.times, run.duration)[np.flatnonzero(np.diff(inside))]
        (start, end), label = edges.reshape(-1, 2).T, "a leg is on substrate"
    else:
        (start, end), label = run.boundary_times.T, "boundary periods"
    shading = {"color": marks.ORANGE, "alpha": 0.3, "linewidth": 0, "label": label}
    spans = np.column_stack([start, end - start])
    ax.broken_barh(spans, (0, 1), transform=ax.get_xaxis_transform(), **shading)
    shown = np.append(np.arange(0, len(run.times), len(run.times) // _MOST_POINTS + 1), -1)
    times = np.append(run.times[shown], run.duration)
    x = np.append(run.positions[shown], run.positions[-1])
    ax.step(times, x, where="post", color=marks.BLUE, linewidth=0.8, label="position")
    ax.set(xlabel="time $t$", ylabel="position $x$", xlim=(0, run.duration))
    figure.legend(loc="outside lower center", ncols=2)
    return figure


@figure_of.register
def _randomness(result: Randomness) -> Figure:
    figure, (ax,) = marks.panels()
    figure.suptitle(rf"{result.team}: the mean position at $t^*$, $\pm\sigma$", fontsize=10)
    marks.points(ax, [result.time], [Estimate(result.displacement, result.sigma)], 0, capsize=4)
    ax.update_datalim([(0, 0)])
    ax.set(xlabel="time $t$", ylabel="position $x$", xlim=(0, 1.2 * result.time))
    return figure


@figure_of.register
def _estimate(estimate: Estimate) -> Figure:
    figure, (ax,) = marks.panels(height=2.4)
    marks.points(ax, [0], [estimate], 0, capsize=4)
    ax.set_xticks([0], [str(estimate)])
    ax.set(ylabel="value and standard error")
    return figure


@figure_of.register
def _sweep(sweep: Sweep) -> Figure:
    labels = {"mean_steps": marks.STEPS_LABEL}
    if sweep.displacement is not None:
        labels["sigma"] = rf"$\sigma$ at $\langle x\rangle = {sweep.displacement:g}$"
    figure, axes = marks.panels(1, len(labels), height=3.8)
    figure.suptitle("Dots: exact. Open markers: simulated. Stars: best $d$ tried.", fontsize=9)
    for series, ((n, r), group) in enumerate(
        groupby(sweep.rows(), lambda row: (row["n"], row["r"]))
    ):
        rows = list(group)
        for ax, name in zip(axes, labels, strict=True):
            d, values = [row["d"] for row in rows], [row[name] for row in rows]
            label = f"$n={n}$, {marks.rate_label(r)}" if ax is axes[0] else None
            ax.plot(d, values, ".-", color=marks.colour(series), label=label)
            simulated = [row for row in rows if row["method"] == "simulation"]
            estimates = [Estimate(row[name], row[f"{name}_stderr"]) for row in simulated]
            marks.points(ax, [row["d"] for row in simulated], estimates, series)
            best = [row for row in rows if row[f"optimal_{name}"]]
            marks.star(ax, [row["d"] for row in best], [row[name] for row in best], series)
            ax.set(xlabel=marks.LEASH_LABEL, ylabel=labels[name])
            marks.whole_ticks(ax)
    figure.legend(loc="outside lower center", ncols=4)
    return figure
