"""The figure that each kind of result draws of itself, in a function named after its class."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import groupby
from textwrap import fill
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogFormatter
from numpy.typing import NDArray

from spiderrepro.results import marks
from spiderrepro.slopes import obstacle_to_slopes
from spiderrepro.team import departures

if TYPE_CHECKING:
    from spiderrepro import results
    from spiderrepro.long_time_law import LongTime

_LABELS = {
    "mean": r"mean $\langle x\rangle$",
    "variance": "variance of $x$",
    "velocity": r"velocity $d\langle x\rangle/dt$",
    "alpha": r"exponent $\alpha$ of the variance",
}
_BINS = 40
_MOST_POINTS = 20_000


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


def moments(moments: results.Moments) -> Figure:
    figure, axes = marks.panels(2, 2, height=5.4)
    figure.suptitle(f"{moments.method} moments for {moments.team}", fontsize=10)
    for ax, name in zip(axes, _LABELS, strict=True):
        _against_time(ax, name, moments.times, getattr(moments, name), 0 * moments.times)
    return figure


def longtime(law: LongTime) -> Figure:
    curves = law.moments(law.holds_from * np.geomspace(1, 1e4, 25))
    figure, (ax, *others) = marks.panels(2, 2, height=5.4)
    figure.suptitle(f"Long-time law for {law.team}", fontsize=10)
    for other, name in zip(others, ("mean", "variance", "alpha"), strict=True):
        _against_time(other, name, curves.times, getattr(curves, name), 0 * curves.times)
    x = curves.mean[6] + curves.variance[6] ** 0.5 * np.linspace(-4, 4, 400)
    ax.plot(x, law.density(x, curves.times[6]), color=marks.BLUE)
    ax.set(xlabel=f"position $x$ at $t$ = {curves.times[6]:.3g}", ylabel="density")
    return figure


def ensemble(runs: results.Ensemble) -> Figure:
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


def trajectory(run: results.Trajectory) -> Figure:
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


def randomness(result: results.Randomness) -> Figure:
    figure, (ax,) = marks.panels()
    figure.suptitle(rf"{result.team}: the mean position at $t^*$, $\pm\sigma$", fontsize=10)
    marks.error_bars(ax, [result.time], [result.displacement], [result.sigma], 0, capsize=4)
    ax.update_datalim([(0, 0)])
    ax.set(xlabel="time $t$", ylabel="position $x$", xlim=(0, 1.2 * result.time))
    return figure


def estimate(estimate: results.Estimate) -> Figure:
    figure, (ax,) = marks.panels(height=2.4)
    marks.error_bars(ax, [0], [estimate.value], [estimate.stderr], 0, capsize=4)
    ax.set_xticks([0], [str(estimate)])
    ax.set(ylabel="value and standard error")
    return figure


def sweep(sweep: results.Sweep) -> Figure:
    labels = {"mean_steps": marks.STEPS_LABEL}
    if sweep.displacement is not None:
        labels["sigma"] = rf"$\sigma$ at $\langle x\rangle = {sweep.displacement:g}$"
    figure, axes = marks.panels(1, len(labels), height=3.8)
    figure.suptitle("Dots: exact. Open markers: simulated. Stars: best $d$ tried.", fontsize=9)
    scans = groupby(sweep.rows(), lambda row: (row["n"], row["r"]))
    for series, ((n, r), group) in enumerate(scans):
        rows = list(group)
        for ax, name in zip(axes, labels, strict=True):
            d, values = [row["d"] for row in rows], [row[name] for row in rows]
            label = f"$n={n}$, {marks.rate_label(r)}" if ax is axes[0] else None
            ax.plot(d, values, ".-", color=marks.colour(series), label=label)
            simulated = [row for row in rows if row["method"] == "simulation"]
            columns = "d", name, f"{name}_stderr"
            x, y, errors = ([row[column] for row in simulated] for column in columns)
            marks.error_bars(ax, x, y, errors, series)
            best = [row for row in rows if row[f"optimal_{name}"]]
            marks.star(ax, [row["d"] for row in best], [row[name] for row in best], series)
            ax.set(xlabel=marks.LEASH_LABEL, ylabel=labels[name])
            marks.whole_ticks(ax)
    figure.legend(loc="outside lower center", ncols=4)
    return figure


_MOST_STEPS = 2000
_LONGEST_SHORT_LABEL = 32
_LINE_STYLES = "-", "--", ":", "-."
_MOST_LABELS = len(marks.COLOURS) * len(_LINE_STYLES)


def delivery(trips: results.Delivery) -> Figure:
    return deliveries([trips])


def deliveries(deliveries: Sequence[results.Delivery]) -> Figure:
    first, labelled = deliveries[0], 1 < len(deliveries) <= _MOST_LABELS
    # The title says what the teams share, and the legend how they differ.
    words = [str(delivery.team).split(", ") for delivery in deliveries]
    shared = [word for word in words[0] if all(word in others for others in words)]
    labels = [", ".join(word for word in own if word not in shared) for own in words]
    columns = 2 if max(map(len, labels)) <= _LONGEST_SHORT_LABEL else 1

    figure, (ax,) = marks.panels(height=3.3 + 0.2 * labelled * len(deliveries) / columns)
    title = [f"Delivery to $x$ = {first.distance:g}", f"{first.runs:,} runs", *shared]
    figure.suptitle(fill(", ".join(title), 85), fontsize=10)
    for series, delivery in enumerate(deliveries):
        _arrival_curve(ax, delivery, series, labels[series] or "as in the title")
    if not all(delivery.arrived.all() for delivery in deliveries):
        ax.axvline(first.max_time, color=marks.GREY, linewidth=0.9)
        ax.text(first.max_time, 1.02, "time limit", color=marks.GREY, ha="center", va="bottom")
    ax.set(xlabel="time $t$", ylabel="share arrived", xscale="log", ylim=(-0.02, 1.02))
    ax.xaxis.set_major_formatter("{x:g}")
    ax.xaxis.set_minor_formatter(LogFormatter(minor_thresholds=(2, 0.4)))
    if labelled:
        figure.legend(loc="outside lower center", ncols=columns)
    return figure


def _arrival_curve(ax: Axes, delivery: results.Delivery, series: int, label: str) -> None:
    """It ends at the last arrival, or at the time limit if runs were still under way."""
    times = np.sort(delivery.times[delivery.arrived])
    arrived = np.linspace(1, len(times), min(len(times), _MOST_STEPS)).round().astype(int)
    start = times[0] if len(times) else delivery.max_time / 10
    end = times[-1] if delivery.arrived.all() else delivery.max_time
    ax.step(
        [start, *times[arrived - 1], end],
        np.array([0, *arrived, len(times)]) / delivery.runs,
        where="post",
        color=marks.colour(series),
        linestyle=_LINE_STYLES[series // len(marks.COLOURS) % len(_LINE_STYLES)],
        label=label,
    )
