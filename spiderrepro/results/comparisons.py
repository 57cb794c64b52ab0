"""The figures that compare teams: of a sweep, and of deliveries.

A team is a row, which holds its parameters and its results by name. The title says what all teams
share, the axis what varies most, and the legend how the curves differ.
"""

import math
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from spiderrepro.results import marks
from spiderrepro.results.ticks import space_ticks
from spiderrepro.team import Team

Row = dict[str, Any]

# In the order in which they are preferred for the axis.
_AXES = {
    "d": marks.LEASH_LABEL,
    "load": "load ($kT$ per site)",
    "r": "cleavage rate $r$",
    "n": "spiders $n$",
    "span": "span",
    "legs": "legs",
}
_PARAMETERS = "n", "d", "r", "legs", "span", "gait", "load"
_LINE_STYLES = "-", "--", ":", "-."
_MOST_NAMES = len(marks.COLOURS) * len(_LINE_STYLES)
_LETTERS_IN_A_LINE = 85
_MOST_ARRIVAL_CURVES = 4
_MOST_STEPS = 2000


def sweep(rows: list[Row], displacement: float | None) -> Figure:
    labels = {"mean_steps": marks.STEPS_LABEL}
    if displacement is not None:
        labels["sigma"] = rf"$\sigma$ at $\langle x\rangle = {displacement:g}$"
    across = _most_varied(rows) or ("d" if rows[0]["d"] else "r")
    curves = _curves(rows, across)
    key = "Dots: exact. Open markers: simulated."
    if has_best := "d" in _varied(rows):
        key += " Stars: best $d$ tried."
    figure, axes = _figure(f"{_shared(rows)}\n{key}", list(curves), columns=len(labels))
    for ax, (name, label) in zip(axes, labels.items(), strict=True):
        for series, own in enumerate(curves.values()):
            _curve(ax, own, across, name, f"optimal_{name}" if has_best else "", series)
        _finish(ax, across, label)
    return figure


def deliveries(rows: list[Row], distance: float, max_time: float) -> Figure:
    """A row has `times`, their mean as `time` with its error, and whether it is the `soonest`."""
    title = f"Delivery to $x$ = {distance:g}, {len(rows[0]['times']):,} runs, {_shared(rows)}"
    across = _most_varied(rows)
    if across and (len(rows) > _MOST_ARRIVAL_CURVES or len(_values(rows, across)) > 2):
        return _mean_times(rows, across, title)

    figure, (ax,) = _figure(title, [_name(row, _varied(rows)) for row in rows])
    for series, row in enumerate(rows):
        _arrival_curve(ax, row["times"], max_time, series)
    if any(map(_is_bound, rows)):
        ax.axvline(max_time, color=marks.GREY, linewidth=0.9)
        ax.text(max_time, 1.02, "time limit", color=marks.GREY, ha="right", va="bottom")
    ax.set(xlabel="time $t$", ylabel="share arrived", xscale="log", ylim=(-0.02, 1.02))
    space_ticks(ax)
    return figure


def _mean_times(rows: list[Row], across: str, title: str) -> Figure:
    key = "Stars: soonest at their rate and load." * any(row["soonest"] for row in rows)
    key += " Arrows: lower bounds." * any(map(_is_bound, rows))
    curves = _curves(rows, across)
    figure, (ax,) = _figure(f"{title}\n{key}", list(curves))
    for series, own in enumerate(curves.values()):
        _curve(ax, own, across, "time", "soonest", series)
    ax.set_yscale("log")
    _finish(ax, across, "mean time of arrival")
    return figure


def _is_bound(row: Row) -> bool:
    return bool(np.isinf(row.get("times", 0)).any())


def _values(rows: list[Row], name: str) -> set:
    """A lone spider's leash is None, and is no value."""
    return {row.get(name) for row in rows} - {None}


def _varied(rows: list[Row]) -> list[str]:
    return [name for name in _PARAMETERS if len(_values(rows, name)) > 1]


def _most_varied(rows: list[Row]) -> str | None:
    numbers = [name for name in _AXES if name in _varied(rows)]
    return max(numbers, key=lambda name: len(_values(rows, name)), default=None)


def _name(row: Row, parameters: list[str]) -> str:
    given = [name for name in parameters if row[name] is not None]
    return ", ".join(row[name] if name == "gait" else f"{name}={row[name]:g}" for name in given)


def _shared(rows: list[Row]) -> str:
    """But for what is as in the paper's spider."""
    same = {name: _values(rows, name) for name in _PARAMETERS}
    row = {name: values.pop() for name, values in same.items() if len(values) == 1}
    return _name(row, [name for name in row if row[name] != getattr(Team, name, None)])


def _curves(rows: list[Row], across: str) -> dict[str, list[Row]]:
    """The rows of each curve from left to right, by its name."""
    others = [name for name in _varied(rows) if name != across]
    curves: dict[str, list[Row]] = {}
    for row in rows:
        # Among teams on several leashes, a lone spider is a curve of its own even against n.
        is_apart = across == "n" and "d" in others and row["d"] is None
        curves.setdefault(_name(row, ["n"] * is_apart + others), []).append(row)
    return {name: sorted(own, key=lambda row: row[across]) for name, own in curves.items()}


def _look(series: int) -> dict[str, Any]:
    """Once the colours are used up, they come again in another style of line."""
    style = _LINE_STYLES[series // len(marks.COLOURS) % len(_LINE_STYLES)]
    return {"color": marks.colour(series), "linestyle": style}


def _figure(title: str, names: list[str], columns: int = 1) -> tuple[Figure, list[Axes]]:
    """With a legend of the curves to come, and the room that it needs."""
    named = 1 < len(names) <= _MOST_NAMES
    if len(names) > _MOST_NAMES:
        title += f"\nThe {len(names)} curves are too many to tell apart; see the table."
    side_by_side = max(1, _LETTERS_IN_A_LINE // (max(map(len, names)) + 10))
    legend_height = 0.2 * math.ceil(len(names) / side_by_side) if named else 0
    figure, axes = marks.panels(1, columns, height=3.6 + legend_height)
    lines = [fill(line.strip(", "), _LETTERS_IN_A_LINE) for line in title.splitlines() if line]
    figure.suptitle("\n".join(lines), fontsize=10)
    if named:
        handles = [Line2D([], [], **_look(series)) for series in range(len(names))]
        figure.legend(handles, names, loc="outside lower center", ncols=side_by_side)
    return figure, axes


def _curve(ax: Axes, rows: list[Row], across: str, name: str, star_if: str, series: int) -> None:
    """The result `name` against the parameter `across`, with stars where `star_if` is true."""
    places, look = [row[across] for row in rows], _look(series)
    values, errors = (np.array([row[key] for row in rows]) for key in (name, f"{name}_stderr"))
    coordinates = ax.transData
    if places == [None]:
        # A lone spider does equally well on every leash, so its marks stand on the axis.
        ax.axhline(values[0], **look)
        ax.axhspan(*(values + errors * [-1, 1]), color=look["color"], alpha=0.2, linewidth=0)
        places, coordinates = [0], ax.get_yaxis_transform()
    else:
        ax.plot(places, values, marker=".", **look)
        simulated = errors > 0
        points = np.array(places)[simulated], values[simulated], errors[simulated]
        marks.error_bars(ax, *points, series)

    for row, x, y in zip(rows, places, values, strict=True):
        if row.get(star_if):
            marks.star(ax, x, y, series, transform=coordinates, clip_on=False)
        if _is_bound(row):
            arrow: Any = {"color": look["color"], "ha": "center", "va": "bottom", "fontsize": 14}
            ax.annotate("↑", (x, y), xycoords=coordinates, **arrow)


def _finish(ax: Axes, across: str, label: str) -> None:
    ax.set(xlabel=_AXES[across], ylabel=label, xscale="log" if across == "r" else "linear")
    space_ticks(ax, whole_x=across not in ("r", "load"))


def _arrival_curve(ax: Axes, all_times: NDArray, max_time: float, series: int) -> None:
    """It ends at the last arrival, or at the time limit if runs were still under way."""
    times = np.sort(all_times[np.isfinite(all_times)])
    arrived = np.linspace(1, len(times), min(len(times), _MOST_STEPS)).round().astype(int)
    start = times[0] if len(times) else max_time / 10
    end = min(all_times.max(), max_time)
    shares = np.array([0, *arrived, len(times)]) / len(all_times)
    ax.step([start, *times[arrived - 1], end], shares, where="post", **_look(series))
