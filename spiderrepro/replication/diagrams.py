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
"""A front so far ahead that a lane shows only product."""


def canvas(ax: Axes) -> None:
    """Hides the axes and fits them around a finished drawing, at equal scales in x and y.

    Args:
        ax: The axes, on which everything has been drawn.
    """
    ax.set_aspect("equal")
    ax.autoscale_view()
    ax.set_axis_off()


def lane(ax: Axes, u: int, front: int, sites: range, origin: Point, size: float, fill: str) -> None:
    """Draws one lane, with large orange dots for substrate and small grey ones for product.

    Args:
        ax: The axes to draw on.
        u: The sum of the sites of the spider's two legs.
        front: The first site that holds substrate.
        sites: The sites to draw.
        origin: Where the first site goes.
        size: The distance from one site to the next.
        fill: The colour of the two dots that mark the spider's legs.
    """
    for place, site in enumerate(sites):
        centre = origin[0] + place * size, origin[1]
        radius, face = (0.4, SUBSTRATE) if site >= front else (0.14, PRODUCT)
        ax.add_patch(Circle(centre, radius * size, facecolor=face, linewidth=0, zorder=3))
        if site in (left_leg(u), right_leg(u)):
            ax.add_patch(Circle(centre, 0.24 * size, facecolor=fill, linewidth=0, zorder=5))


def state(
    ax: Axes, u: Sequence[int], fronts: Sequence[int], sites: range, centre: Point, size: float = 1
) -> None:
    """Draws the lanes of a team with the legs on them, spider 1 on top.

    Args:
        ax: The axes to draw on.
        u: For each spider, the sum of the sites of its two legs.
        fronts: For each lane, the first site that holds substrate.
        sites: The sites to draw.
        centre: Where the middle of the drawing goes.
        size: The distance from one site to the next.
    """
    left = centre[0] - size * (len(sites) - 1) / 2
    top = centre[1] + 0.6 * size * (len(u) - 1)
    for i, (own, front) in enumerate(zip(u, fronts, strict=True)):
        lane(ax, own, front, sites, (left, top - 1.2 * size * i), size, INK)


def spider(ax: Axes, u: int, front: int, sites: range, y: float, body: Point, fill: str) -> None:
    """Draws a spider with legs and a body on its lane. The x of a site is its number.

    Args:
        ax: The axes to draw on.
        u: The sum of the sites of the spider's two legs.
        front: The first site that holds substrate.
        sites: The sites to draw.
        y: The height of the lane.
        body: Where the body goes.
        fill: The colour of the spider.
    """
    lane(ax, u, front, sites, (sites[0], y), 1, INK)
    legs = [left_leg(u), body[0], right_leg(u)], [y, body[1], y]
    ax.plot(*legs, color=fill, linewidth=2.2, zorder=4)
    ax.add_patch(Circle(body, 0.33, color=fill, zorder=5))


def cartoon(ax: Axes, u: Sequence[int], fronts: Sequence[int], sites: range) -> None:
    """Draws any number of spiders on lanes below each other, each tied to the cargo above them.

    The x of a site is its number. The first lane is at y = 0, and lanes are 2.4 apart.

    Args:
        ax: The axes to draw on.
        u: For each spider, the sum of the sites of its two legs.
        fronts: For each lane, the first site that holds substrate.
        sites: The sites to draw.

    Raises:
        ValueError: If `u` and `fronts` differ in length.
    """
    cargo = float(np.mean(u)) / 2, 2.3
    for i, (own, front) in enumerate(zip(u, fronts, strict=True)):
        y = -2.4 * i
        body = own / 2, y + 1.1
        spider(ax, own, front, sites, y, body, size_colour(len(u)))
        ax.plot(*zip(body, cargo, strict=True), color=INK, linewidth=0.8, zorder=1)
    ax.add_patch(Rectangle((cargo[0] - 0.4, cargo[1]), 0.8, 0.6, color=GREY))
    ax.text(cargo[0] + 0.6, cargo[1] + 0.3, "cargo", va="center", fontsize=9)


def tethered(ax: Axes, u: Sequence[int], fronts: Sequence[int], sites: range, slack: float) -> None:
    """Draws one or two spiders on facing lanes, at y = 2.6 and -2.6, with the cargo between them.

    Args:
        ax: The axes to draw on.
        u: For each spider, the sum of the sites of its two legs.
        fronts: For each lane, the first site that holds substrate.
        sites: The sites to draw.
        slack: How many sites apart the bodies are when the two equally long strings are taut.
    """
    lane_y = 2.6
    body_y = 1.5
    cargo = np.array([np.mean(u) / 2, 0])
    length = np.hypot(slack / 2, body_y)
    for own, front, side in zip(u, fronts, (1, -1), strict=False):
        body = own / 2, side * body_y
        spider(ax, own, front, sites, side * lane_y, body, size_colour(len(u)))
        ax.plot(*_string(cargo, np.array(body), length).T, color=INK, linewidth=0.9, zorder=1)
    ax.add_patch(Rectangle((cargo[0] - 0.35, -0.25), 0.7, 0.5, color=GREY))
    ax.text(cargo[0] + 0.7, -0.05, "cargo", va="center", fontsize=9)


def _string(start: NDArray, end: NDArray, length: float) -> NDArray:
    """Returns points on a curve of the given length, which bows out as far as it must."""
    along = np.linspace(0, 1, 60)[:, None]
    dx, dy = end - start

    def curve(bow: float) -> NDArray:
        return start + along * (end - start) + bow * np.sin(np.pi * along) * [-dy, dx]

    def excess(bow: float) -> float:
        return np.linalg.norm(np.diff(curve(bow), axis=0), axis=1).sum() - length

    return curve(scipy.optimize.brentq(excess, 0, length) if excess(0) < 0 else 0)


def labelled_state(
    ax: Axes, team: Sequence[Sequence[int]], sites: range, centre: Point, text: str
) -> None:
    """Draws a `state` under a line of text.

    Args:
        ax: The axes to draw on.
        team: The pair (u, fronts), as `state` takes them.
        sites: The sites to draw.
        centre: Where the middle of the lanes goes.
        text: The label.
    """
    state(ax, team[0], team[1], sites, centre)
    top = centre[1] + 0.6 * len(team[0]) + 0.3
    ax.text(centre[0], top, text, ha="center", va="bottom", fontsize=9)
    ax.update_datalim([(centre[0], top + 1.2)])


def gallery(ax: Axes, drawings: Sequence[tuple[Any, str]], sites: range, columns: int) -> None:
    """Fills the axes with rows of labelled states.

    Args:
        ax: The axes to draw on.
        drawings: Pairs of a team and its label, as `labelled_state` takes them.
        sites: The sites to draw.
        columns: The number of states in a row.
    """
    for place, (team, text) in enumerate(drawings):
        row, column = divmod(place, columns)
        labelled_state(ax, team, sites, (column * (len(sites) + 1.5), -6 * row), text)
    canvas(ax)


def link(ax: Axes, start: Point, end: Point, box: Point, **options: Any) -> None:
    """Draws an arrow between two drawings, which stops short of both.

    Args:
        ax: The axes to draw on.
        start: The centre of the first drawing.
        end: The centre of the second drawing.
        box: How far either drawing reaches from its centre, in x and in y.
        **options: Passed on to `arrow`.
    """
    way = np.subtract(end, start)
    inset = way / np.abs(way / box).max()
    arrow(ax, tuple(start + inset), tuple(end - inset), **options)


def arrow(ax: Axes, start: Point, end: Point, style: str = "-|>", **options: Any) -> None:
    """Draws an arrow from one point to another.

    Args:
        ax: The axes to draw on.
        start: The tail.
        end: The head.
        style: One of Matplotlib's arrow styles.
        **options: Further options of Matplotlib's `FancyArrowPatch`.
    """
    settings: Any = {
        "color": INK,
        "linewidth": 0.9,
        "mutation_scale": 8,
        "shrinkA": 0,
        "shrinkB": 0,
    }
    ax.add_patch(FancyArrowPatch(start, end, arrowstyle=style, **(settings | options)))


def staircase_points(d: int, window: range) -> list[tuple[int, int]]:
    """Lists the states of a pair that the leash allows within a square window.

    Args:
        d: The leash length in sites.
        window: The values of u to include for either spider.

    Returns:
        The states (u1, u2), in rising order.
    """
    return [(u1, u2) for u1 in window for u2 in partners(u1, d) if u2 in window]


def staircase(ax: Axes, d: int, window: range) -> None:
    """Draws the states of a pair and the walls around them, at the centres of mass c = u / 2.

    Args:
        ax: The axes to draw on.
        d: The leash length in sites.
        window: The values of u to include for either spider.
    """
    points = staircase_points(d, window)
    walls = []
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
    """Shades a square around each of some states of a `staircase`.

    Args:
        ax: The axes to draw on.
        points: The states (u1, u2).
        fill: The colour.
        alpha: The opacity.
    """
    for u1, u2 in points:
        corner = u1 / 2 - 0.25, u2 / 2 - 0.25
        ax.add_patch(Rectangle(corner, 0.5, 0.5, facecolor=fill, alpha=alpha, linewidth=0))


def substrate_box(ax: Axes, points: Sequence[Sequence[int]], track: int) -> None:
    """Draws the box of one substrate on a `staircase`, clear of the neighbouring boxes.

    Args:
        ax: The axes to draw on.
        points: The states (u1, u2) in which a leg stands on that substrate.
        track: 0 if the substrate is on the lane of spider 1, and 1 if on that of spider 2.
    """
    centres = np.array(points) / 2
    low, high = centres[:, track].min() - 0.2, centres[:, track].max() + 0.2
    for centre in centres:
        corners = np.array([centre - 0.25, centre + 0.25])
        corners[:, track] = corners[:, track].clip(low, high)
        (x, y), (width, height) = corners[0], corners[1] - corners[0]
        look: Any = {"facecolor": SUBSTRATE, "alpha": 0.45, "linewidth": 0, "antialiased": False}
        ax.add_patch(Rectangle((x, y), width, height, **look))
