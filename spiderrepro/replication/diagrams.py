"""Drawings of states and staircases, made from the rules of motion."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import scipy
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Circle, FancyArrowPatch, Rectangle
from numpy.typing import NDArray

from spiderrepro.replication.style import PRODUCT, SUBSTRATE, size_colour
from spiderrepro.results.marks import GREY, INK
from spiderrepro.staircase import partners
from spiderrepro.team import left_leg, right_leg

Point = tuple[float, float]
NO_SUBSTRATE = 10**9


def canvas(ax: Axes) -> None:
    """Call once everything is drawn."""
    ax.set_aspect("equal")
    ax.autoscale_view()
    ax.set_axis_off()


def lane(ax: Axes, u: int, front: int, sites: range, origin: Point, size: float, fill: str) -> None:
    """Large orange dots are substrate, and small grey ones product. Legs are dots of `fill`."""
    for place, site in enumerate(sites):
        centre = origin[0] + place * size, origin[1]
        radius, face = (0.4, SUBSTRATE) if site >= front else (0.14, PRODUCT)
        ax.add_patch(Circle(centre, radius * size, facecolor=face, linewidth=0, zorder=3))
        if site in (left_leg(u), right_leg(u)):
            ax.add_patch(Circle(centre, 0.24 * size, facecolor=fill, linewidth=0, zorder=5))


def state(
    ax: Axes, u: Sequence[int], fronts: Sequence[int], sites: range, centre: Point, size: float = 1
) -> None:
    """The lanes of a team, spider 1 on top."""
    left, top = centre[0] - size * (len(sites) - 1) / 2, centre[1] + 0.6 * size * (len(u) - 1)
    for i, (own, front) in enumerate(zip(u, fronts, strict=True)):
        lane(ax, own, front, sites, (left, top - 1.2 * size * i), size, INK)


def spider(ax: Axes, u: int, front: int, sites: range, y: float, body: Point, fill: str) -> None:
    """A spider with legs and a body, on its lane at the height y."""
    lane(ax, u, front, sites, (sites[0], y), 1, INK)
    legs = [left_leg(u), body[0], right_leg(u)], [y, body[1], y]
    ax.plot(*legs, color=fill, linewidth=2.2, zorder=4)
    ax.add_patch(Circle(body, 0.33, color=fill, zorder=5))


def cartoon(ax: Axes, u: Sequence[int], fronts: Sequence[int], sites: range) -> None:
    """Spiders with bodies, tied to their cargo. x is the site, and lanes are 2.4 apart."""
    cargo = float(np.mean(u)) / 2, 2.3
    for i, (own, front) in enumerate(zip(u, fronts, strict=True)):
        y, body = -2.4 * i, (own / 2, 1.1 - 2.4 * i)
        spider(ax, own, front, sites, y, body, size_colour(len(u)))
        ax.plot(*zip(body, cargo, strict=True), color=INK, linewidth=0.8, zorder=1)
    ax.add_patch(Rectangle((cargo[0] - 0.4, cargo[1]), 0.8, 0.6, color=GREY))
    ax.text(cargo[0] + 0.6, cargo[1] + 0.3, "cargo", va="center", fontsize=9)


def tethered(ax: Axes, u: Sequence[int], fronts: Sequence[int], sites: range, slack: float) -> None:
    """One or two spiders on facing lanes, at y = 2.6 and -2.6, with the cargo between them.

    Both strings are equally long, and taut when the bodies are `slack` sites apart.
    """
    lane_y, body_y = 2.6, 1.5
    cargo, length = np.array([np.mean(u) / 2, 0]), np.hypot(slack / 2, body_y)
    for own, front, side in zip(u, fronts, (1, -1), strict=False):
        y, body = side * lane_y, (own / 2, side * body_y)
        spider(ax, own, front, sites, y, body, size_colour(len(u)))
        ax.plot(*_string(cargo, np.array(body), length).T, color=INK, linewidth=0.9, zorder=1)
    ax.add_patch(Rectangle((cargo[0] - 0.35, -0.25), 0.7, 0.5, color=GREY))
    ax.text(cargo[0] + 0.7, -0.05, "cargo", va="center", fontsize=9)


def _string(start: NDArray, end: NDArray, length: float) -> NDArray:
    """Points on a curve of this length, which bows out as far as it must."""
    along, (dx, dy) = np.linspace(0, 1, 60)[:, None], end - start

    def curve(bow: float) -> NDArray:
        return start + along * (end - start) + bow * np.sin(np.pi * along) * [-dy, dx]

    def excess(bow: float) -> float:
        return np.linalg.norm(np.diff(curve(bow), axis=0), axis=1).sum() - length

    return curve(scipy.optimize.brentq(excess, 0, length) if excess(0) < 0 else 0)


def labelled_state(
    ax: Axes, team: Sequence[Sequence[int]], sites: range, centre: Point, text: str
) -> None:
    """A `state` under a line of text."""
    state(ax, team[0], team[1], sites, centre)
    top = centre[1] + 0.6 * len(team[0]) + 0.3
    ax.text(centre[0], top, text, ha="center", va="bottom", fontsize=9)
    ax.update_datalim([(centre[0], top + 1.2)])


def gallery(ax: Axes, drawings: Sequence[tuple[Any, str]], sites: range, columns: int) -> None:
    """Rows of labelled states, from pairs of a state and its text."""
    for place, (team, text) in enumerate(drawings):
        row, column = divmod(place, columns)
        labelled_state(ax, team, sites, (column * (len(sites) + 1.5), -6 * row), text)
    canvas(ax)


def link(ax: Axes, start: Point, end: Point, box: Point, **options: Any) -> None:
    """An arrow between two drawings, each of which reaches `box` from its centre."""
    way = np.subtract(end, start)
    inset = way / np.abs(way / box).max()
    arrow(ax, tuple(start + inset), tuple(end - inset), **options)


def arrow(ax: Axes, start: Point, end: Point, style: str = "-|>", **options: Any) -> None:
    settings: Any = {
        "color": INK,
        "linewidth": 0.9,
        "mutation_scale": 8,
        "shrinkA": 0,
        "shrinkB": 0,
    }
    ax.add_patch(FancyArrowPatch(start, end, arrowstyle=style, **(settings | options)))


def staircase_points(d: int, window: range) -> list[tuple[int, int]]:
    """The allowed (u1, u2) within a square window."""
    return [(u1, u2) for u1 in window for u2 in partners(u1, d) if u2 in window]


def staircase(ax: Axes, d: int, window: range) -> None:
    """The allowed states and their walls, in centres of mass c = u / 2."""
    points, walls = staircase_points(d, window), []
    for u1, u2 in points:
        for across, up in ((1, 0), (-1, 0), (0, 1), (0, -1)):
            if u2 + up not in partners(u1 + across, d):
                x, y = u1 / 2 + across / 4, u2 / 2 + up / 4
                walls.append([(x - up / 4, y - across / 4), (x + up / 4, y + across / 4)])
    ax.add_collection(LineCollection(walls, color=INK, linewidth=1.3, capstyle="projecting"))
    ax.plot(*(np.array(points).T / 2), ".", color=INK, markersize=4, zorder=4)
    edges = window[0] / 2 - 0.22, window[-1] / 2 + 0.22
    ax.set(xlim=edges, ylim=edges, aspect="equal", xlabel="$c_1$", ylabel="$c_2$")
    ax.locator_params(integer=True)


def shade(ax: Axes, points: Iterable[Sequence[int]], fill: str, alpha: float = 0.3) -> None:
    for u1, u2 in points:
        corner = u1 / 2 - 0.25, u2 / 2 - 0.25
        ax.add_patch(Rectangle(corner, 0.5, 0.5, facecolor=fill, alpha=alpha, linewidth=0))


def substrate_box(ax: Axes, points: Sequence[Sequence[int]], track: int) -> None:
    """A box around `points` that follows the walls, and stays clear of its neighbours."""
    centres = np.array(points) / 2
    low, high = centres[:, track].min() - 0.2, centres[:, track].max() + 0.2
    for centre in centres:
        corners = np.array([centre - 0.25, centre + 0.25])
        corners[:, track] = corners[:, track].clip(low, high)
        (x, y), (width, height) = corners[0], corners[1] - corners[0]
        look: Any = {"facecolor": SUBSTRATE, "alpha": 0.45, "linewidth": 0, "antialiased": False}
        ax.add_patch(Rectangle((x, y), width, height, **look))
