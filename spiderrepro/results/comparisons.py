"""The figures that compare teams, for a sweep and for deliveries.

The title names the parameters that all teams share. The parameter with the most values goes on the
horizontal axis, and the legend names the parameters in which the curves differ.
"""

import math
import re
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

# The parameters that can go on the horizontal axis, in order of preference.
_AXIS_LABELS = {
    "d": marks.LEASH_LABEL,
    "load": "load ($kT$ per site)",
    "r": "cleavage rate $r$",
    "n": "spiders $n$",
    "span": "span",
    "legs": "legs",
}
_LINE_STYLES = "-", "--", ":", "-."
_MOST_LEGEND_ENTRIES = len(marks.COLOURS) * len(_LINE_STYLES)
_LETTERS_IN_A_LINE = 85
_MOST_ARRIVAL_CURVES = 4
_MOST_STEPS_IN_A_CURVE = 2000
_KEY_TO_TIES = "Open stars: within the errors of the best."

Winners = dict[Team, list[Team]]
"""Each best team, and the teams that are within its errors."""


class Panel(NamedTuple):
    """The values that one panel shows, and the teams that get a star in it."""

    standings: list[Standing]
    winners: Winners


def sweep(panels: list[Panel], displacement: float | None) -> Figure:
    """Draw a sweep: a panel of the mean steps, and with a `displacement` a panel of sigma."""
    teams = [one.team for one in panels[0].standings]
    if not teams:
        figure, (ax,) = marks.panels()
        marks.explain_gap(ax, "This sweep has no rows.")
        return figure
    y_labels = [marks.STEPS_LABEL]
    if displacement is not None:
        y_labels.append(rf"$\sigma$ at $\langle x\rangle = {displacement:g}$")
    x_name = _most_varied_parameter(teams) or ("d" if has_leash(teams[0].n) else "r")

    title = f"{_name_shared_parameters(teams)}\nDots: exact. Open markers: simulated."
    has_stars = "d" in varied(teams)
    if has_stars:
        title += " Stars: best $d$ tried."
        title += _explain_ties([panel.winners for panel in panels], teams)

    names = list(_group_into_curves(panels[0].standings, x_name))
    figure, axes = _figure_with_legend(title, names, columns=len(y_labels))
    for ax, panel, y_label in zip(axes, panels, y_labels, strict=True):
        stars = _star_styles(panel.winners) if has_stars else {}
        for series, curve in enumerate(_group_into_curves(panel.standings, x_name).values()):
            _draw_curve(ax, curve, x_name, stars, series)
        _label_axes(ax, x_name, y_label)
    return figure


def deliveries(races: list[Race], times: list[NDArray], distance: float) -> Figure:
    """Draw the arrival curves of a few teams, or for many teams the measure that ranks them.

    `times` holds the times of arrival of each entry, race after race.
    """
    standings = [
        entry._replace(team=race.as_shown(entry.team)) for race in races for entry in race.entries
    ]
    teams = [one.team for one in standings]
    shared = _name_shared_parameters(teams)
    title = f"Delivery to $x$ = {distance:g}, {len(times[0]):,} runs, {shared}"
    contests = [race for race in races if len(race.entries) > 1]
    if len(contests) == 1:
        title += f"\n{contests[0]}"
    winners = {
        race.as_shown(race.team): [race.as_shown(team) for team in race.tied]
        for race in contests
        if race.team
    }

    x_name = _most_varied_parameter(teams)
    if len(teams) <= _MOST_ARRIVAL_CURVES:
        x_name = None
    # Arrival curves have a place for a star only at a deadline.
    if x_name is None and races[0].by != "arrived":
        winners = {}
    if winners and len(contests) > 1:
        title += "\nStars: best at their rate and load."
    title += _explain_ties([winners], teams)

    panel = Panel(standings, winners)
    if x_name is None:
        return _arrival_figure(panel, times, races[0], title)
    return _ranking_figure(panel, x_name, races[0], title)


def _arrival_figure(panel: Panel, times: list[NDArray], race: Race, title: str) -> Figure:
    """Draw the share of each team's runs that has arrived, against time."""
    teams = [one.team for one in panel.standings]
    figure, (ax,) = _figure_with_legend(title, [named(team, varied(teams)) for team in teams])
    has_deadline = race.by == "arrived"
    stars = _star_styles(panel.winners)
    for series, (one, own_times) in enumerate(zip(panel.standings, times, strict=True)):
        end = race.max_time if has_deadline else min(own_times.max(), race.max_time)
        _draw_arrival_curve(ax, own_times, end, series)
        if one.team in stars:
            _draw_star(ax, race.max_time, one.value.value, series, is_open=stars[one.team])
    if has_deadline or any(np.isinf(own_times).any() for own_times in times):
        ax.axvline(race.max_time, color=marks.GREY, linewidth=0.9)
        name = "deadline" if has_deadline else "time limit"
        ax.text(race.max_time, 1.02, name, color=marks.GREY, ha="right", va="bottom")
    ax.set(xlabel="time $t$", ylabel="share arrived", xscale="log", ylim=(-0.02, 1.02))
    space_ticks(ax)
    return figure


def _ranking_figure(panel: Panel, x_name: str, race: Race, title: str) -> Figure:
    """Draw the measure that ranks the teams, against the parameter `x_name`."""
    if any(one.is_bound for one in panel.standings):
        title += "\nArrows: lower bounds."
    curves = _group_into_curves(panel.standings, x_name)
    figure, (ax,) = _figure_with_legend(title, list(curves))
    stars = _star_styles(panel.winners)
    for series, curve in enumerate(curves.values()):
        _draw_curve(ax, curve, x_name, stars, series)
    if race.by == "arrived":
        ax.set_ylim(*np.clip(ax.get_ylim(), 0, 1))
    else:
        ax.set_yscale("log")
    _label_axes(ax, x_name, race.measure)
    return figure


def _star_styles(winners: Winners) -> dict[Team, bool]:
    """Map each team that gets a star to whether that star is open, which marks a tie."""
    tied = [team for teams in winners.values() for team in teams]
    return dict.fromkeys(winners, False) | dict.fromkeys(tied, True)


def _explain_ties(winners_by_panel: list[Winners], teams: list[Team]) -> str:
    """Return the title's lines on ties, which are empty if there is none among these teams."""
    shown = set(teams)
    has_open_star = has_hidden_tie = False
    for winners in winners_by_panel:
        for best, tied in winners.items():
            has_open_star |= not shown.isdisjoint(tied)
            has_hidden_tie |= best in shown and not shown.issuperset(tied)
    lines = f"\n{_KEY_TO_TIES}" if has_open_star else ""
    if has_hidden_tie:
        lines += "\nA team that is not shown is within the errors of the best."
    return lines


def _most_varied_parameter(teams: list[Team]) -> str | None:
    """Return the numerical parameter with the most values, or None if none of them varies."""
    candidates = [name for name in _AXIS_LABELS if name in varied(teams)]
    return max(candidates, key=lambda name: len(values_of(teams, name)), default=None)


def _name_shared_parameters(teams: list[Team]) -> str:
    """Name the values that all teams share, leaving out those of the paper's spider."""
    team = max(teams, key=lambda team: team.n)  # It has a leash, if any has.
    same = [name for name in PARAMETERS if name not in varied(teams)]
    return named(team, [name for name in same if getattr(team, name) != getattr(Team, name, None)])


def _group_into_curves(standings: list[Standing], x_name: str) -> dict[str, list[Standing]]:
    """Map the name of each curve to its teams, which differ only in `x_name` and rise in it."""
    others = [name for name in varied([one.team for one in standings]) if name != x_name]
    curves: dict[tuple, list[Standing]] = {}
    for one in standings:
        # Among teams on several leashes, a lone spider is a curve of its own even against n.
        is_apart = x_name == "n" and "d" in others and not has_leash(one.team.n)
        names = ["n", *others] if is_apart else others
        values = [parameter(one.team, name) for name in names]
        curves.setdefault((named(one.team, names), *values), []).append(one)
    by_name: dict[str, list[Standing]] = {}
    for (name, *_), curve in curves.items():
        # Two rates can read alike, and are still two curves.
        while name in by_name:
            name += "′"
        by_name[name] = sorted(curve, key=lambda one: getattr(one.team, x_name))
    return by_name


def _line_style(series: int) -> dict[str, Any]:
    """Return a curve's colour and dashes. Once the colours are used up, the dashes change."""
    dashes = _LINE_STYLES[series // len(marks.COLOURS) % len(_LINE_STYLES)]
    return {"color": marks.colour(series), "linestyle": dashes}


def _figure_with_legend(
    title: str, names: list[str], columns: int = 1
) -> tuple[Figure, list[Axes]]:
    """Return an empty figure and its axes, with a title and a legend of the curves to come."""
    has_legend = 1 < len(names) <= _MOST_LEGEND_ENTRIES
    if len(names) > _MOST_LEGEND_ENTRIES:
        title += f"\nThe {len(names)} curves are too many to tell apart; see the table."
    side_by_side = max(1, _LETTERS_IN_A_LINE // (max(map(len, names)) + 10))
    legend_height = 0.2 * math.ceil(len(names) / side_by_side) if has_legend else 0
    figure, axes = marks.panels(1, columns, height=3.6 + legend_height)
    # No line ends inside "t = 5" or "0.5 ± 0.1".
    title = re.sub(" ([=±]) ", r"~\1~", title)
    lines = [fill(line.strip(", "), _LETTERS_IN_A_LINE) for line in title.splitlines() if line]
    figure.suptitle("\n".join(lines).replace("~", " "), fontsize=10)
    if has_legend:
        handles = [Line2D([], [], **_line_style(series)) for series in range(len(names))]
        figure.legend(handles, names, loc="outside lower center", ncols=side_by_side)
    return figure, axes


def _draw_curve(
    ax: Axes, standings: list[Standing], x_name: str, stars: dict[Team, bool], series: int
) -> None:
    """Draw the teams' values against the parameter `x_name`, with their stars and arrows."""
    places: list[Any] = [parameter(one.team, x_name) for one in standings]
    values = np.array([one.value.value for one in standings])
    errors = np.array([one.value.stderr for one in standings])
    is_bound = np.array([one.is_bound for one in standings])
    style = _line_style(series)
    if places[0] is None:
        # Without a leash the value holds for every d, so its marks stand on the axis.
        ax.axhline(values[0], **style)
        ax.axhspan(values[0] - errors[0], values[0] + errors[0], alpha=0.2, linewidth=0, **style)
        places = [0] * len(places)
        coordinates = ax.get_yaxis_transform()
    else:
        # A line through lower bounds would show a trend that nobody has measured.
        ax.plot(places, np.where(is_bound, np.nan, values), marker=".", **style)
        simulated = (errors > 0) | is_bound
        points = np.array(places)[simulated], values[simulated], errors[simulated]
        marks.error_bars(ax, *points, series)
        coordinates = ax.transData

    for one, x, y in zip(standings, places, values, strict=True):
        if one.team in stars:
            _draw_star(ax, x, y, series, is_open=stars[one.team], transform=coordinates)
        if one.is_bound:
            arrow: Any = {"color": style["color"], "ha": "center", "va": "bottom", "fontsize": 14}
            ax.annotate("↑", (x, y), xycoords=coordinates, **arrow)


def _draw_star(ax: Axes, x: float, y: float, series: int, is_open: bool, **options: Any) -> None:
    """Draw a filled star for a best team, or an open one for a team that is tied with it."""
    if is_open:
        options |= {"markerfacecolor": "white", "markeredgecolor": marks.colour(series)}
        options |= {"markersize": 11, "zorder": 4}
    marks.star(ax, x, y, series, clip_on=False, **options)


def _label_axes(ax: Axes, x_name: str, y_label: str) -> None:
    ax.set(xlabel=_AXIS_LABELS[x_name], ylabel=y_label, xscale="log" if x_name == "r" else "linear")
    space_ticks(ax, whole_x=x_name not in ("r", "load"))


def _draw_arrival_curve(ax: Axes, all_times: NDArray, end: float, series: int) -> None:
    """Draw the share of the runs that has arrived, as a step function up to the time `end`."""
    times = np.sort(all_times[np.isfinite(all_times)])
    steps = min(len(times), _MOST_STEPS_IN_A_CURVE)
    arrived = np.linspace(1, len(times), steps).round().astype(int)
    start = times[0] if len(times) else end / 10
    shares = np.array([0, *arrived, len(times)]) / len(all_times)
    ax.step([start, *times[arrived - 1], end], shares, where="post", **_line_style(series))
