"""The figures that compare teams: of a sweep, and of deliveries.

The title says what all teams share, the axis what varies most, and the legend how curves differ.
"""

import math
import re
from collections.abc import Collection
from textwrap import fill
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from spiderrepro.results import marks
from spiderrepro.results.race import Race, Standing
from spiderrepro.results.ticks import space_ticks
from spiderrepro.team import Team, has_leash
from spiderrepro.team_names import PARAMETERS, named, parameter, values_of, varied

# In the order in which they are preferred for the axis.
_AXES = {
    "d": marks.LEASH_LABEL,
    "load": "load ($kT$ per site)",
    "r": "cleavage rate $r$",
    "n": "spiders $n$",
    "span": "span",
    "legs": "legs",
}
_LINE_STYLES = "-", "--", ":", "-."
_MOST_NAMES = len(marks.COLOURS) * len(_LINE_STYLES)
_LETTERS_IN_A_LINE = 85
_MOST_ARRIVAL_CURVES = 4
_MOST_STEPS = 2000


class Panel(NamedTuple):
    standings: list[Standing]
    best: Collection[Team | None]
    """The teams that get a star."""


def sweep(panels: list[Panel], displacement: float | None) -> Figure:
    """The steps, and with a `displacement` the spread."""
    teams = [one.team for one in panels[0].standings]
    if not teams:
        figure, (ax,) = marks.panels()
        marks.explain_gap(ax, "This sweep has no rows.")
        return figure
    labels = [marks.STEPS_LABEL]
    if displacement is not None:
        labels.append(rf"$\sigma$ at $\langle x\rangle = {displacement:g}$")
    across = _most_varied(teams) or ("d" if has_leash(teams[0].n) else "r")
    key = "Dots: exact. Open markers: simulated."
    if has_best := "d" in varied(teams):
        key += " Stars: best $d$ tried."
    names = list(_curves(panels[0].standings, across))
    figure, axes = _figure(f"{_shared(teams)}\n{key}", names, columns=len(labels))
    for ax, panel, label in zip(axes, panels, labels, strict=True):
        for series, own in enumerate(_curves(panel.standings, across).values()):
            _curve(ax, own, across, panel.best if has_best else (), series)
        _finish(ax, across, label)
    return figure


def deliveries(races: list[Race], times: list[NDArray], distance: float) -> Figure:
    """`times` are those of the runs of each entry, race after race."""
    standings = [one._replace(team=r.as_shown(one.team)) for r in races for one in r.entries]
    teams, max_time = [one.team for one in standings], races[0].max_time
    title = f"Delivery to $x$ = {distance:g}, {len(times[0]):,} runs, {_shared(teams)}"
    contested = [race for race in races if len(race.entries) > 1]
    if len(contested) == 1:
        title += f"\n{contested[0]} {_ties_in_words(len(contested[0].tied))}"
    winners = {race.as_shown(race.team) for race in contested if race.team}
    across = _most_varied(teams)
    if across and len(teams) > _MOST_ARRIVAL_CURVES:
        return _ranking(Panel(standings, winners), races[0], across, title)

    figure, (ax,) = _figure(title, [named(team, varied(teams)) for team in teams])
    by_deadline = races[0].by == "arrived"
    for series, (one, own) in enumerate(zip(standings, times, strict=True)):
        _arrival_curve(ax, own, max_time if by_deadline else min(own.max(), max_time), series)
        if by_deadline and one.team in winners:
            marks.star(ax, max_time, one.value.value, series, clip_on=False)
    if by_deadline or any(np.isinf(own).any() for own in times):
        ax.axvline(max_time, color=marks.GREY, linewidth=0.9)
        name = "deadline" if by_deadline else "time limit"
        ax.text(max_time, 1.02, name, color=marks.GREY, ha="right", va="bottom")
    ax.set(xlabel="time $t$", ylabel="share arrived", xscale="log", ylim=(-0.02, 1.02))
    space_ticks(ax)
    return figure


def _ties_in_words(count: int) -> str:
    others = "One other is" if count == 1 else f"{count} others are"
    return f"{others} within its errors." if count else ""


def _ranking(panel: Panel, race: Race, across: str, title: str) -> Figure:
    if len(panel.best) > 1:
        title += "\nStars: best at their rate and load."
    if any(one.is_bound for one in panel.standings):
        title += "\nArrows: lower bounds."
    curves = _curves(panel.standings, across)
    figure, (ax,) = _figure(title, list(curves))
    for series, own in enumerate(curves.values()):
        _curve(ax, own, across, panel.best, series)
    if race.by == "arrived":
        ax.set_ylim(*np.clip(ax.get_ylim(), 0, 1))
    else:
        ax.set_yscale("log")
    _finish(ax, across, race.measure)
    return figure


def _most_varied(teams: list[Team]) -> str | None:
    numbers = [name for name in _AXES if name in varied(teams)]
    return max(numbers, key=lambda name: len(values_of(teams, name)), default=None)


def _shared(teams: list[Team]) -> str:
    """But for what is as in the paper's spider."""
    team = max(teams, key=lambda team: team.n)  # It has a leash, if any has.
    same = [name for name in PARAMETERS if name not in varied(teams)]
    return named(team, [name for name in same if getattr(team, name) != getattr(Team, name, None)])


def _curves(standings: list[Standing], across: str) -> dict[str, list[Standing]]:
    """The teams of each curve from left to right, by its name."""
    others = [name for name in varied([one.team for one in standings]) if name != across]
    curves: dict[tuple, list[Standing]] = {}
    for one in standings:
        # Among teams on several leashes, a lone spider is a curve of its own even against n.
        is_apart = across == "n" and "d" in others and not has_leash(one.team.n)
        names = ["n", *others] if is_apart else others
        values = [parameter(one.team, name) for name in names]
        curves.setdefault((named(one.team, names), *values), []).append(one)
    by_name: dict[str, list[Standing]] = {}
    for (name, *_), own in curves.items():
        # Two rates can read alike, and are still two curves.
        while name in by_name:
            name += "′"
        by_name[name] = sorted(own, key=lambda one: getattr(one.team, across))
    return by_name


def _look(series: int) -> dict[str, Any]:
    """Once the colours are used up, they come again in another style of line."""
    style = _LINE_STYLES[series // len(marks.COLOURS) % len(_LINE_STYLES)]
    return {"color": marks.colour(series), "linestyle": style}


def _figure(title: str, names: list[str], columns: int = 1) -> tuple[Figure, list[Axes]]:
    """With a legend of the curves to come, and the room that it needs."""
    has_legend = 1 < len(names) <= _MOST_NAMES
    if len(names) > _MOST_NAMES:
        title += f"\nThe {len(names)} curves are too many to tell apart; see the table."
    side_by_side = max(1, _LETTERS_IN_A_LINE // (max(map(len, names)) + 10))
    legend_height = 0.2 * math.ceil(len(names) / side_by_side) if has_legend else 0
    figure, axes = marks.panels(1, columns, height=3.6 + legend_height)
    # No line ends inside "t = 5" or "0.5 ± 0.1".
    title = re.sub(" ([=±]) ", r"~\1~", title)
    lines = [fill(line.strip(", "), _LETTERS_IN_A_LINE) for line in title.splitlines() if line]
    figure.suptitle("\n".join(lines).replace("~", " "), fontsize=10)
    if has_legend:
        handles = [Line2D([], [], **_look(series)) for series in range(len(names))]
        figure.legend(handles, names, loc="outside lower center", ncols=side_by_side)
    return figure, axes


def _curve(
    ax: Axes, standings: list[Standing], across: str, best: Collection[Team | None], series: int
) -> None:
    """Their values against the parameter `across`, with stars on the `best`."""
    places: list[Any] = [parameter(one.team, across) for one in standings]
    values = np.array([one.value.value for one in standings])
    errors = np.array([one.value.stderr for one in standings])
    is_bound = np.array([one.is_bound for one in standings])
    look, coordinates = _look(series), ax.transData
    if places[0] is None:
        # Without a leash the value holds for every d, so its marks stand on the axis.
        ax.axhline(values[0], **look)
        ax.axhspan(*(values[0] + errors[0] * np.array([-1, 1])), alpha=0.2, linewidth=0, **look)
        places, coordinates = [0] * len(places), ax.get_yaxis_transform()
    else:
        # A line through lower bounds would show a trend that nobody has measured.
        ax.plot(places, np.where(is_bound, np.nan, values), marker=".", **look)
        simulated = (errors > 0) | is_bound
        points = np.array(places)[simulated], values[simulated], errors[simulated]
        marks.error_bars(ax, *points, series)

    for one, x, y in zip(standings, places, values, strict=True):
        if one.team in best:
            marks.star(ax, x, y, series, transform=coordinates, clip_on=False)
        if one.is_bound:
            arrow: Any = {"color": look["color"], "ha": "center", "va": "bottom", "fontsize": 14}
            ax.annotate("↑", (x, y), xycoords=coordinates, **arrow)


def _finish(ax: Axes, across: str, label: str) -> None:
    ax.set(xlabel=_AXES[across], ylabel=label, xscale="log" if across == "r" else "linear")
    space_ticks(ax, whole_x=across not in ("r", "load"))


def _arrival_curve(ax: Axes, all_times: NDArray, end: float, series: int) -> None:
    times = np.sort(all_times[np.isfinite(all_times)])
    arrived = np.linspace(1, len(times), min(len(times), _MOST_STEPS)).round().astype(int)
    start = times[0] if len(times) else end / 10
    shares = np.array([0, *arrived, len(times)]) / len(all_times)
    ax.step([start, *times[arrived - 1], end], shares, where="post", **_look(series))
