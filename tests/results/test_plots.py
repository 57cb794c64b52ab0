"""The library's figures can be read: what is on the axes, and that no two labels collide."""

from dataclasses import replace
from itertools import combinations

import nbformat
import numpy as np
import pytest
from matplotlib import pyplot as plt
from nbclient import NotebookClient

import spiderrepro as sr
from spiderrepro.results import Deliveries, Delivery, Moments, Randomness, marks

TEAM = sr.Team(2, 4, 0.05)

pytestmark = pytest.mark.filterwarnings("ignore:neighbouring times")


@pytest.fixture(autouse=True)
def as_on_the_command_line():
    with plt.style.context(["default", marks.SETTINGS]):
        yield
    plt.close("all")


def shown_ticks(axis):
    low, high = sorted(axis.get_view_interval())
    ticks = [*axis.get_major_ticks(), *axis.get_minor_ticks()]
    return [t.label1 for t in ticks if low <= t.get_loc() <= high and t.label1.get_text()]


def overlapping(texts):
    boxes = [(text.get_text(), text.get_window_extent()) for text in texts if text.get_text()]
    return [(a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.overlaps(other)]


def axes_of(figure):
    """Each has labels, once it is drawn."""
    figure.draw_without_rendering()
    found = [axis for ax in figure.axes if ax.axison for axis in (ax.xaxis, ax.yaxis)]
    assert all(map(shown_ticks, found))
    return found


def tick_collisions(figure):
    return [pair for axis in axes_of(figure) for pair in overlapping(shown_ticks(axis))]


def collisions(figure):
    """Pairs of texts that overlap, and texts that leave the figure."""
    texts = [*figure.texts, *(text for legend in figure.legends for text in legend.get_texts())]
    for axis in axes_of(figure):
        texts += [*shown_ticks(axis), axis.label, axis.get_offset_text()]
    boxes = {text.get_text(): text.get_window_extent() for text in texts if text.get_text()}
    outside = [text for text, box in boxes.items() if box.x0 < -1 or box.x1 > figure.bbox.x1 + 1]
    return overlapping(texts) + outside


def trips(team, times):
    return Delivery(team, 30, 1e12, 0, "", np.asarray(times, float))


@pytest.mark.slow
@pytest.mark.parametrize(("start", "ratio"), [(1.3e4, 1.001), (3e-4, 2.5), (2200, 30), (10, 1e4)])
def test_labels_stay_and_stay_apart_over_any_range_and_at_any_size(start, ratio):
    t = np.geomspace(start, start * ratio, 5)
    scan = sr.sweep(2, 2, 0.1)
    rates = {name: np.repeat(column, 5) for name, column in scan.columns.items()}
    rates |= {"r": t, "mean_steps": t, "sigma": t, "sigma_stderr": 0 * t, "optimal_sigma": t < 0}
    results = [
        trips(TEAM, t),
        Moments(TEAM, t, t, t**2, -t, t),
        replace(scan, columns=rates, displacement=1000),
    ]
    for result in results:
        figure = result.plot()
        assert collisions(figure) == []
        figure.set_size_inches(3.4, 2.8)  # a journal's column
        assert tick_collisions(figure) == []
        figure.set_size_inches(6.8, 5.4)
        for ax in filter(lambda ax: ax.get_xscale() == "log", figure.axes):
            ax.set_xlim(start / 1e6, start * 1e9)
        assert tick_collisions(figure) == []
    with plt.style.context(["default", {"font.size": 20}]):
        assert tick_collisions(results[1].plot()) == []


@pytest.mark.slow
@pytest.mark.parametrize("scale", [1, 2e4, 1e9])
def test_no_labels_collide_on_linear_axes(scale):
    runs, run = sr.simulate(TEAM, [80, 90, 100], runs=50), sr.trajectory(TEAM, 100)
    results = [
        replace(runs, positions=scale * runs.positions),
        replace(run, times=scale * run.times, duration=scale * 100),
        Randomness(TEAM, scale, 7 * scale, scale),
        sr.long_time(sr.Team(1, 2, 0.5 / scale**0.5)),
    ]
    assert [collisions(result.plot()) for result in results] == [[]] * 4


def test_control_a_label_at_every_minor_tick_collides():
    figure = trips(TEAM, [2200, 9e4]).plot()
    figure.axes[0].xaxis.set_minor_formatter("{x:g}")
    assert collisions(figure)


def legend_of(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def test_a_grid_of_deliveries_is_drawn_against_the_leash_with_one_lone_spider():
    teams = [sr.Team(n, d, 0.02) for n in (1, 2, 3) for d in (3, 4, 6)]
    figure = Deliveries(tuple(trips(t, [t.n * t.d, t.n * t.d + 2]) for t in teams)).plot()
    (ax,) = figure.axes
    assert (ax.get_xlabel(), legend_of(figure)) == (marks.LEASH_LABEL, ["n=1", "n=2", "n=3"])
    assert [[3, 7], [4, 9], [6, 13]] in [line.get_xydata().tolist() for line in ax.lines]
    assert collisions(figure) == []


def test_against_the_team_size_a_lone_spider_is_named():
    teams = [sr.Team(n, d, r) for n in (1, 2, 3) for d in (3, 4) for r in (0.1, 0.2)]
    names = legend_of(Deliveries(tuple(trips(team, [1, 2]) for team in teams)).plot())
    assert names[:4] == ["n=1, r=0.1", "d=3, r=0.1", "d=4, r=0.1", "n=1, r=0.2"]


def test_a_scan_of_loads_names_the_load_of_zero():
    loads = np.arange(-0.3, 0.15, 0.1)
    four, five = (
        Deliveries(tuple(trips(replace(TEAM, load=f), [1, 2]) for f in own)).plot()
        for own in (loads[1:], loads)
    )
    assert legend_of(four) == ["load=-0.2", "load=-0.1", "load=0", "load=0.1"]
    assert five.axes[0].lines[0].get_xdata() == pytest.approx(loads)


def test_three_sizes_get_arrival_curves_and_the_title_names_the_deadline_and_counts_ties():
    shares = {1: 0.2, 2: 0.6, 3: 0.59}
    times = {n: np.where(np.arange(500) < 500 * s, 1e11, np.inf) for n, s in shares.items()}
    race = Deliveries(tuple(trips(replace(TEAM, n=n), own) for n, own in times.items()), "arrived")
    figure = race.plot()
    (ax,), title = figure.axes, " ".join(figure.get_suptitle().split())
    assert (ax.get_ylabel(), legend_of(figure)) == ("share arrived", ["n=1", "n=2", "n=3"])
    assert "Most arrivals by t = 1e+12" in title
    assert "One other is within its errors." in title
    stars = [line.get_xydata().tolist() for line in ax.lines if line.get_marker() == "*"]
    assert stars == [[[1e12, 0.6]], [[1e12, 0.59]]]
    assert collisions(figure) == []


def test_no_line_joins_lower_bounds_and_shares_are_drawn_against_the_leash():
    race = Deliveries(
        tuple(trips(sr.Team(2, d, 0.1), [d, 9 if d < 5 else np.inf]) for d in range(2, 7))
    )
    assert np.isnan(race.plot().axes[0].lines[0].get_ydata()).tolist() == [0, 0, 0, 1, 1]
    (ax,) = race.ranked_by("arrived").plot().axes
    assert ax.get_ylabel() == "share arrived by t = 1e+12"
    assert ax.lines[0].get_ydata().tolist() == [1, 1, 1, 0.5, 0.5]


def test_a_sweep_over_rates_on_one_leash_is_drawn_against_the_rate():
    scan = sr.sweep(2, 3, [0.01, 0.1, 0.3])
    (ax,) = scan.plot().axes
    assert "rate" in ax.get_xlabel()
    assert np.array_equal(ax.lines[0].get_data(), [scan["r"], scan["mean_steps"]])


@pytest.mark.slow
def test_every_curve_of_a_sweep_has_its_own_look():
    figure = sr.sweep(range(1, 4), range(2, 5), [0.1, 0.2, 0.3], max_states=10**5).plot()
    looks = {(line.get_color(), line.get_linestyle()) for line in figure.legends[0].get_lines()}
    assert len(looks) == 9
    assert looks <= {(line.get_color(), line.get_linestyle()) for line in figure.axes[0].lines}
    assert collisions(figure) == []


def test_nearly_equal_rates_are_two_curves_and_an_empty_sweep_says_so():
    scan = sr.sweep([1, 2], [2, 3, 4], [0.3, 0.1 * 3])
    assert legend_of(scan.plot()) == ["n=1, r=0.3", "n=1, r=0.3′", "n=2, r=0.3", "n=2, r=0.3′"]
    assert scan.where(n=5).plot().axes[0].texts[0].get_text() == "This sweep has no rows."


def test_without_a_hop_the_exponents_panel_says_why_it_is_empty():
    figure = sr.simulate(TEAM, np.geomspace(1e-9, 1e-8, 7), runs=10).plot()
    assert "too few runs have" in figure.axes[3].texts[0].get_text()


@pytest.mark.slow
def test_a_notebook_shows_each_plot_once(monkeypatch):
    monkeypatch.delenv("MPLBACKEND")  # A kernel draws inline only if this names no other way.
    cells = ["from spiderrepro.results import Estimate; a = Estimate(1, 0.1)", "a.plot()"]
    cells += ["figure = a.plot()", "a.plot(); a.plot()", "figure"]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    NotebookClient(notebook).execute()
    shown = [sum("image/png" in out.get("data", {}) for out in c.outputs) for c in notebook.cells]
    assert shown == [0, 1, 1, 2, 1]


def test_in_a_script_a_plot_waits_for_show():
    figure = sr.randomness(sr.Team(2, 3, 0.1), 5).plot()
    assert plt.fignum_exists(figure.number)
    plt.close(figure)


@pytest.mark.parametrize(("leashes", "by"), [((2, 3), "arrived"), ((2, 3, 4), "mean")])
def test_with_several_races_the_tied_teams_get_open_stars(leashes, by):
    """The two leashes give arrival curves, and the three a ranking. Only d = 3 at r = 0.1 ties."""
    soon = np.linspace(10, 20, 200)
    if by == "arrived":
        soon[-1] = np.inf
    late = np.where(np.arange(200) < 100, 1e3, np.inf)
    teams = [sr.Team(2, d, r) for r in (0.1, 0.2) for d in leashes]
    is_soon = [team.d == 2 or (team.d, team.r) == (3, 0.1) for team in teams]
    members = [trips(team, soon if ok else late) for team, ok in zip(teams, is_soon, strict=True)]
    figure = Deliveries(tuple(members), by).plot()
    stars = [line for line in figure.axes[0].lines if line.get_marker() == "*"]
    assert [star.get_markerfacecolor() == "white" for star in stars] == [False, True, False]
    assert "Open stars: within the errors of the best." in figure.get_suptitle()
    assert collisions(figure) == []
