"""Drawings of states and staircases."""

from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from matplotlib import pyplot as plt
from matplotlib.colors import same_color
from matplotlib.patches import Circle, FancyArrowPatch, Rectangle
from matplotlib.text import Text

import spiderrepro as sr
from spiderrepro import theory
from spiderrepro.replication import diagrams, style
from spiderrepro.staircase import partners
from spiderrepro.team import right_leg


@pytest.fixture
def ax():
    figure, (axes,) = style.panels()
    yield axes
    plt.close(figure)


def circles(ax, colour):
    """Returns the centres of the circles of one colour."""
    found = [patch for patch in ax.patches if isinstance(patch, Circle)]
    return {tuple(one.center) for one in found if same_color(one.get_facecolor(), colour)}


def test_the_staircase_has_a_dot_for_each_arrangement_in_its_window(ax):
    diagrams.staircase(ax, 2, range(-4, 5))
    dots = {tuple(2 * dot) for dot in ax.lines[0].get_xydata()}
    assert dots == {(u, v) for u in range(-4, 5) for v in partners(u, 2) if abs(v) <= 4}


def test_a_cartoon_puts_each_spider_and_its_substrate_on_its_own_lane(ax):
    diagrams.cartoon(ax, u=[2, -1], fronts=[3, 0], sites=range(-1, 4))
    assert circles(ax, style.INK) == {(0, 0), (2, 0), (-1, -2.4), (0, -2.4)}
    assert circles(ax, style.SUBSTRATE) == {(3, 0), *((site, -2.4) for site in range(4))}
    assert circles(ax, style.PRODUCT) == {(-1, -2.4), *((site, 0) for site in range(-1, 3))}


def test_a_cartoon_ties_every_body_to_a_cargo_at_the_mean_position(ax):
    diagrams.cartoon(ax, u=[2, -1, 5], fronts=[4, 4, 4], sites=range(-1, 5))
    bodies = circles(ax, style.size_colour(3))
    assert sorted(x for x, _ in bodies) == [-0.5, 1, 2.5]

    (cargo,) = (patch for patch in ax.patches if isinstance(patch, Rectangle))
    assert cargo.get_center()[0] == pytest.approx(1)
    strings = [line.get_xydata() for line in ax.lines if same_color(line.get_color(), style.INK)]
    assert {tuple(start) for start, _ in strings} == bodies
    assert {tuple(end) for _, end in strings} == {(1, cargo.get_y())}


def test_a_cartoon_needs_a_front_for_every_spider(ax):
    with pytest.raises(ValueError, match="shorter"):
        diagrams.cartoon(ax, u=[0, 0], fronts=[1], sites=range(3))


@pytest.mark.parametrize(("n", "size"), [(None, 2), (4, 4)])
def test_two_tethered_spiders_take_the_colour_of_their_whole_team(ax, n, size):
    diagrams.tethered(ax, [0, 2], [3, 3], range(-2, 4), slack=2, n=n)
    assert circles(ax, style.size_colour(size)) == {(0, 1.5), (1, -1.5)}


@pytest.mark.parametrize("track", [0, 1])
@pytest.mark.parametrize("d", [2, 5])
def test_boxes_hold_their_own_states_and_do_not_touch(ax, d, track):
    points = diagrams.staircase_points(d, range(-15, 15))
    for site in (0, 1):
        box = [u for u in points if right_leg(u[track]) == site]
        diagrams.substrate_box(ax, box, track)
        outline = ax.patches[-1].get_path()
        assert [u for u in points if outline.contains_point(np.divide(u, 2))] == box
    first, second = (patch.get_path() for patch in ax.patches)
    assert not first.intersects_path(second)


@pytest.mark.parametrize("d", [2, 3, 4])
def test_the_drawn_walk_of_the_gap_gives_the_papers_mean_steps(ax, d):
    diagrams.gap_walk(ax, d, 0)
    survival = sr.survival_probability(2, d)
    chances = {"½": Fraction(1, 2), r"$\Pi$": survival, r"$1-\Pi$": 1 - survival}
    labels = [text for text in ax.texts if text.get_text() in chances]
    arrows = [patch for patch in ax.patches if isinstance(patch, FancyArrowPatch)]
    assert len(labels) == len(arrows)

    # Read the chain off the picture. A label above the line belongs to an arrow to the right.
    moves = np.zeros((2 * d + 1, 2 * d + 1))
    for text in labels:
        x, y = text.get_position()
        if abs(x) < d:
            way = np.sign(y)
            moves[round(x - way / 2) + d, round(x + way / 2) + d] = chances[text.get_text()]
    cleavages = np.linalg.solve(np.eye(2 * d + 1) - moves, np.ones(2 * d + 1))

    assert circles(ax, style.INK) == {(-d, 0), (d, 0)}
    starts = circles(ax, "0.8")
    assert len(starts) == 2
    for gap, _ in starts:
        steps = (cleavages[gap + d] - 2) / 2
        assert steps == pytest.approx(float(theory.pair_mean_steps(d, survival)))


def test_a_long_walk_keeps_its_ends_and_leaves_out_its_middle(ax):
    diagrams.gap_walk(ax, 20, 0)
    names = {text.get_text() for text in ax.texts}
    assert {"$-20$", "$-19$", "…", "$19$", "$20$"} <= names
    assert "0" not in names


def test_labels_of_close_points_keep_their_order_and_do_not_overlap(ax):
    ends = {"b": 10.1, "a": 10, "c": 10.2, "far": 1000}
    for end in ends.values():
        ax.plot([0, 1], [1, end])
    ax.set_yscale("log")
    diagrams.label_points(ax, [((1, y), name, "black") for name, y in ends.items()], spacing=0.07)
    ax.figure.draw_without_rendering()

    # The extent of the annotation itself would include its line.
    boxes = {text.get_text(): Text.get_window_extent(text) for text in ax.texts}
    assert sorted(boxes, key=lambda name: boxes[name].y0) == ["a", "b", "c", "far"]
    assert not any(first.overlaps(second) for first, second in combinations(boxes.values(), 2))
    level = ax.transData.transform((1, 1000))[1]
    assert boxes["far"].y0 < level < boxes["far"].y1
