"""The figures that the results for one team draw of themselves.

A result hands over its numbers, so nothing here depends on a result's class.
"""

import math
from textwrap import fill

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from spiderrepro.results import marks
from spiderrepro.results.ticks import space_ticks
from spiderrepro.slopes import obstacle_to_slopes
from spiderrepro.team import Team

Table = dict[str, NDArray]
"""A column "time", and others such as "mean" and, if it was simulated, "mean_stderr"."""

_LABELS = {
    "mean": r"mean $\langle x\rangle$",
    "variance": "variance of $x$",
    "velocity": r"velocity $d\langle x\rangle/dt$",
    "alpha": r"exponent $\alpha$",
}
_BINS = 40
_MOST_POINTS = 20_000


def _against_time(ax: Axes, name: str, table: Table) -> None:
    """Draw the column `name` against time, on logarithmic axes where its values allow that."""
    times = table["time"]
    errors = table.get(f"{name}_stderr", np.zeros(len(times)))
    order = np.argsort(times)
    # A logarithmic axis has no place for t = 0.
    order = order[times[order] > 0] if times.max() > 0 else order
    times, values, errors = times[order], table[name][order], errors[order]
    marks.band(ax, times, values, errors, 0, marker=".")
    ax.set(xlabel="time $t$", ylabel=_LABELS[name], xscale="log" if times[0] > 0 else "linear")
    if name == "alpha":
        ax.axhline(1, color=marks.GREY, linestyle=":", linewidth=0.9)
    elif np.all(values > 2 * errors):
        ax.set_yscale("log")
    space_ticks(ax)


def moments(title: str, table: Table) -> Figure:
    """Draw the mean, variance, velocity and alpha against time, in four panels."""
    figure, axes = marks.panels(2, 2, height=5.4)
    figure.suptitle(title, fontsize=10)
    for ax, name in zip(axes, _LABELS, strict=True):
        _against_time(ax, name, table)
    return figure


def long_time(team: Team, table: Table, time: float, x: NDArray, density: NDArray) -> Figure:
    """Draw a long-time law: the density of x at `time`, and the moments against time."""
    figure, (ax, *others) = marks.panels(2, 2, height=5.4)
    figure.suptitle(f"Long-time law for {team}", fontsize=10)
    for other, name in zip(others, ("mean", "variance", "alpha"), strict=True):
        _against_time(other, name, table)
    ax.plot(x, density, color=marks.BLUE)
    ax.set(xlabel="position $x$", ylabel=f"density at $t$ = {time:.3g}")
    space_ticks(ax)
    return figure


def ensemble(team: Team, runs: int, table: Table, positions: NDArray | None) -> Figure:
    """Draw simulated runs: the last distribution of x, and the moments against time."""
    figure, (distribution, mean, variance, alpha) = marks.panels(2, 2, height=5.4)
    figure.suptitle(fill(f"{team}: {runs:,} runs, bands of two standard errors", 85), fontsize=10)
    _against_time(mean, "mean", table)
    _against_time(variance, "variance", table)
    if obstacle := obstacle_to_slopes(table["time"], positions):
        marks.explain_gap(alpha, f"No exponent: {obstacle}.")
    elif np.isnan(table["alpha"]).all():
        marks.explain_gap(alpha, "No exponent: too few runs have hopped by these times.")
    else:
        _against_time(alpha, "alpha", table)

    if positions is None:
        marks.explain_gap(distribution, "No distribution: the positions were not kept.")
        return figure
    x = positions[:, table["time"].argmax()]
    # Each bin holds equally many of the values that x can take.
    step = 1 / (team.legs * team.n)
    width = step * math.ceil((np.ptp(x) + step) / (_BINS * step))
    edges = np.arange(x.min() - step / 2, x.max() + width, width)
    distribution.hist(x, edges, density=True, color=marks.BLUE)
    distribution.set(xlabel="position $x$", ylabel=f"density at $t$ = {table['time'].max():g}")
    space_ticks(distribution)
    return figure


def trajectory(
    team: Team, times: NDArray, x: NDArray, duration: float, spans: NDArray, label: str
) -> Figure:
    """Draw x against time, and shade each of the time `spans`, which `label` explains."""
    figure, (ax,) = marks.panels()
    figure.suptitle(f"One run of {team}", fontsize=10)
    start, end = spans.T
    shading = {"color": marks.ORANGE, "alpha": 0.3, "linewidth": 0, "label": label}
    bars = np.column_stack([start, end - start])
    ax.broken_barh(bars, (0, 1), transform=ax.get_xaxis_transform(), **shading)
    shown = np.append(np.arange(0, len(times), len(times) // _MOST_POINTS + 1), -1)
    times = np.append(times[shown], duration)
    x = np.append(x[shown], x[-1])
    ax.step(times, x, where="post", color=marks.BLUE, linewidth=0.8, label="position")
    ax.set(xlabel="time $t$", ylabel="position $x$", xlim=(0, duration))
    space_ticks(ax)
    figure.legend(loc="outside lower center", ncols=2)
    return figure


def randomness(team: Team, time: float, displacement: float, sigma: float) -> Figure:
    """Draw the displacement at the time t*, with sigma as its error bar."""
    figure, (ax,) = marks.panels()
    figure.suptitle(rf"{team}: the mean position at $t^*$, $\pm\sigma$", fontsize=10)
    marks.error_bars(ax, [time], [displacement], [sigma], 0, capsize=4)
    ax.update_datalim([(0, 0)])
    ax.set(xlabel="time $t$", ylabel="position $x$", xlim=(0, 1.2 * time))
    space_ticks(ax)
    return figure


def estimate(value: float, stderr: float, label: str) -> Figure:
    """Draw one value with its error bar."""
    figure, (ax,) = marks.panels(height=2.4)
    marks.error_bars(ax, [0], [value], [stderr], 0, capsize=4)
    ax.set_xticks([0], [label])
    ax.set(ylabel="value and standard error")
    return figure
