"""The report's live team in a real browser: its rules against the library's, and its controls."""

from contextlib import ExitStack

import numpy as np
import pytest
from playwright.sync_api import expect

import spiderrepro as sr
from spiderrepro.replication import style
from spiderrepro.simulation.estimators import jackknife_estimate
from tests.support import ROOT, agrees

pytestmark = pytest.mark.slow

REPORTS = ROOT / "reports"
RULES = (REPORTS / "team_rules.js").read_text(encoding="utf-8")
TIMES, RUNS = [3, 30, 150], 10_000
POSITIONS = """([n, d, r, times, runs]) => {
    const random = seededRandom(1);
    return Array.from({ length: runs }, () => {
        const team = new SpiderTeam(n, d, r, random);
        return times.map((time) => (team.advanceTo(time), team.position));
    }).join(" ");
}"""


def with_rules(page, rules, function, argument):
    return page.evaluate(f"(given) => {{ {rules}\n return ({function})(given) }}", argument)


def has_exact_moments(page, rules, team):
    text = with_rules(page, rules, POSITIONS, [team.n, team.d, team.r, TIMES, RUNS])
    x = np.array([run.split(",") for run in text.split()], float)
    exact = sr.moments(team, TIMES)
    squares = (x - exact.mean) ** 2
    return all(
        agrees(values.mean(axis=0), expected, values.std(axis=0) / RUNS**0.5)
        for values, expected in ((x, exact.mean), (squares, exact.variance))
    )


@pytest.mark.parametrize("team", [(1, 2, 0.1), (2, 2, 0.2), (2, 5, 0.05), (3, 3, 0.2)])
def test_the_script_has_the_exact_mean_and_variance(page, team):
    assert has_exact_moments(page, RULES, sr.Team(*team))


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("legs[1] - site <= this.d", "legs[1] - site <= this.d + 1"),
        ("? this.r : 1", "? 1.2 * this.r : 1"),
        ("this.random() < 0.5", "this.random() < 0.55"),
    ],
)
def test_control_a_slightly_wrong_script_does_not(page, right, wrong):
    assert right in RULES
    assert not has_exact_moments(page, RULES.replace(right, wrong), sr.Team(2, 2, 0.2))


def test_a_boundary_period_has_the_exact_number_of_cleavages(page):
    count = """(periods) => Array.from({ length: periods }, (_, seed) => {
        const lone = new SpiderTeam(1, 2, 0.2, seededRandom(seed));
        while (lone.inBoundaryPeriod) lone.unbindSomeLeg();
        return lone.spiders[0].front;
    })"""
    steps = np.array(with_rules(page, RULES, count, RUNS)) - 1
    assert agrees(steps.mean(), sr.mean_steps(sr.Team(1, 2, 0.2)), steps.std() / RUNS**0.5)


@pytest.fixture
def opened(chromium, tmp_path):
    """Opens a page with the live team below its first screen."""
    figure = (REPORTS / "_live_team.qmd").read_text(encoding="utf-8")
    path = tmp_path / "page.html"
    path.write_text(
        f'<!doctype html><meta charset="utf-8"><base href="{REPORTS.as_uri()}/">'
        '<link rel="stylesheet" href="style.css"><p style="height: 200vh"></p>'
        + figure.removeprefix("```{=html}").removesuffix("```\n"),
        encoding="utf-8",
    )

    def open_page(**options):
        page = pages.enter_context(chromium.new_page(**options))
        page.add_init_script("Math.random = () => 0.5")  # It gives the page its seed.
        page.goto(path.as_uri())
        return page

    # A page left open would go on animating.
    with ExitStack() as pages:
        yield open_page


def moves(page):
    """Whether the time advances within a few frames."""
    before = page.inner_text(".readout")
    page.evaluate(
        "async () => { for (let i = 0; i < 10; i++) await new Promise(requestAnimationFrame) }"
    )
    return page.inner_text(".readout") != before


def test_it_starts_in_view_and_obeys_the_keyboard(opened):
    page = opened()
    assert not moves(page)
    page.locator("canvas").scroll_into_view_if_needed()
    assert moves(page)
    page.focus("[name=speed]")
    for key in ("Tab", "Enter"):
        page.keyboard.press(key)
    assert not moves(page)
    for key in ("Tab", "Space"):
        page.keyboard.press(key)
    assert page.inner_text(".readout") == "t = 0: team at 0.0, lone spider at 0.0"
    page.press("[name=r]", "Home")
    assert "r = 0.001" in page.inner_text(".controls")


def test_with_reduced_motion_it_waits_to_be_asked(opened):
    page = opened(reduced_motion="reduce", has_touch=True, viewport={"width": 390, "height": 800})
    page.locator("canvas").scroll_into_view_if_needed()
    assert not moves(page)
    still = page.inner_text(".readout")
    page.tap("[name=play]")
    # The clock first waits for the means of the still picture.
    expect(page.locator(".readout")).not_to_have_text(still, timeout=60_000)


def test_a_still_picture_stands_in_without_scripts_and_in_print(opened):
    def shown(page):
        return [part for part in ("img", "canvas", ".controls") if page.is_visible(part)]

    assert shown(opened(java_script_enabled=False)) == ["img"]
    page = opened()
    assert shown(page) == ["canvas", ".controls"]
    page.emulate_media(media="print")
    assert shown(page) == ["img"]


def test_the_drawing_keeps_its_white_ground_in_dark_high_contrast(opened):
    page = opened(forced_colors="active", color_scheme="dark")
    ground = "element => getComputedStyle(element).backgroundColor"
    assert page.eval_on_selector("html", ground) == "rgb(0, 0, 0)"
    assert page.eval_on_selector("canvas", ground) == "rgb(255, 255, 255)"


def test_by_default_the_team_is_ten_sites_ahead_after_ten_seconds_in_most_runs(opened):
    shown = opened().locator(".controls b").all_inner_texts()
    n, d, r, speed = (float(text.replace(",", "")) for text in shown)
    team, lone = (sr.simulate(sr.Team(size, d, r), 10 * speed, seed=size) for size in (n, 1))
    assert (team.positions - lone.positions > 10).mean() > 0.75


def mean_gap(team, duration=1.5e4):
    """The time outside boundary periods, over the number of periods."""
    periods = [sr.trajectory(team, duration, seed=seed).boundary_times for seed in range(128)]
    runs = np.array([[duration - np.diff(spans).sum(), len(spans)] for spans in periods])
    return jackknife_estimate(lambda runs: runs[:, 0].sum() / runs[:, 1].sum(), runs)


def test_the_broad_lines_are_the_mean_positions_in_the_colours_of_the_figures(opened):
    page = opened(reduced_motion="reduce")
    page.evaluate("() => { TeamDrawing.prototype.paths = (walkers) => { window.drawn = walkers } }")
    page.evaluate("document.querySelector('[name=reset]').click()")
    page.wait_for_function("drawn[0].path.at(-1).t > 9000")
    shown = "drawn.map(w => [w.model.n, w.path.at(-1).t, w.means.at(-1), w.others.length])"
    for n, time, mean, count in page.evaluate(shown):
        runs = sr.simulate(sr.Team(n, 6, 0.01), time, runs=10_000)
        assert agrees(mean, runs.mean[0], np.sqrt(runs.variance[0] / count))
    colours = page.evaluate("[TeamDrawing.SUBSTRATE, TeamDrawing.PALE, ...TeamDrawing.SIZES]")
    ours = style.SUBSTRATE, style.PRODUCT, *map(style.size_colour, range(1, 7))
    assert colours == [colour.lower() for colour in ours]


def test_each_setting_to_try_is_set_by_its_button_and_does_what_the_text_says(opened):
    page, teams = opened(), []
    for button in page.locator(".to-try button").all():
        button.click()
        n, d, r = map(float, page.locator(".controls b").all_inner_texts()[:3])
        assert [n, d, r] == [float(button.get_attribute(f"data-{name}")) for name in "ndr"]
        teams.append(sr.Team(n, d, r))
    good, tight, unanchored = (sr.simulate(team, 1e4, seed=1) for team in teams)
    assert tight.mean + 4 * tight.mean_stderr < good.mean - 4 * good.mean_stderr
    good_gap, tight_gap = (mean_gap(team) for team in teams[:2])
    assert tight_gap.value - good_gap.value > 3 * np.hypot(tight_gap.stderr, good_gap.stderr)
    assert abs(unanchored.mean) < 4 * unanchored.mean_stderr + 1
    assert unanchored.variance < sr.moments(sr.Team(1, 2, 1), 1e4).variance / 2


def test_after_going_back_the_labels_are_those_of_the_sliders(opened):
    page = opened()
    page.press("[name=n]", "Home")
    page.press("[name=d]", "End")
    page.goto((REPORTS / "style.css").as_uri())
    page.go_back()
    sliders = [page.input_value(f"[name={name}]") for name in "nd"]
    assert page.locator(".controls b").all_inner_texts()[:2] == sliders


@pytest.mark.parametrize("motion", ["no-preference", "reduce"])
def test_on_a_slow_device_the_graph_reaches_only_as_far_as_the_means(opened, motion):
    page = opened(reduced_motion=motion)
    page.evaluate("""() => {
        // Each look at the clock costs 3 ms, so a frame has time for only a few means.
        let now = 0;
        performance.now = () => (now += 3);
        document.querySelector("[name=reset]").click();
        window.drawn = [];
        TeamDrawing.prototype.paths = ([{ path, means }], axis) => {
            const clock = document.querySelector(".readout").textContent.match(/[0-9,]+/)[0];
            drawn.push([path.at(-1).t, path[means.length - 1].t, axis, +clock.replace(",", "")]);
        };
    }""")
    page.locator("canvas").scroll_into_view_if_needed()
    if motion == "reduce":  # It starts to play before the means of its still picture are done.
        press = "names => names.forEach(name => document.getElementsByName(name)[0].click())"
        page.evaluate(press, ["reset", "play"])
    page.wait_for_function("drawn.length > 30")
    runs, means, axis, clock = np.transpose(page.evaluate("drawn"))
    assert means[-1] > 0
    assert np.array_equal(runs, means)
    assert np.all(axis - means <= 0.5)
    if motion != "reduce":
        assert np.all(clock - means <= 1)


def test_on_a_phone_a_setting_to_try_shows_its_picture_at_the_usual_speed(opened):
    page = opened(viewport={"width": 375, "height": 600})
    usual = page.input_value("[name=speed]")
    page.press("[name=speed]", "Home")
    page.locator(".to-try button").last.click()
    assert page.input_value("[name=speed]") == usual
    box = page.locator("canvas").bounding_box()
    assert 0 <= round(box["y"]) <= 600 - round(box["height"])
