"""Drawings of states and staircases, made from the rules of motion."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import scipy
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Circle, FancyArrowPatch, Polygon, Rectangle
from numpy.typing import NDArray

from spiderrepro.replication.style import PRODUCT, SUBSTRATE, size_colour
from spiderrepro.results.marks import GREY, INK
from spiderrepro.staircase import partners
from spiderrepro.team import left_leg, right_leg

Point = tuple[float, float]
NO_SUBSTRATE = 10**9
"""A front so far ahead that a lane shows only product."""

# States are 1/2 apart, so this margin around them leaves a gap between two boxes.
_BOX_MARGIN = 0.18
_GAPS_ON_EACH_SIDE = 4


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


def tethered(
    ax: Axes,
    u: Sequence[int],
    fronts: Sequence[int],
    sites: range,
    slack: float,
    n: int | None = None,
) -> None:
    """Draws one or two spiders on facing lanes, at y = 2.6 and -2.6, with the cargo between them.

    Args:
        ax: The axes to draw on.
        u: For each spider, the sum of the sites of its two legs.
        fronts: For each lane, the first site that holds substrate.
        sites: The sites to draw.
        slack: How many sites apart the bodies are when the two equally long strings are taut.
        n: The size of the whole team, which sets the colour. By default, the number drawn.
    """
    lane_y = 2.6
    body_y = 1.5
    cargo = np.array([np.mean(u) / 2, 0])
    length = np.hypot(slack / 2, body_y)
    for own, front, side in zip(u, fronts, (1, -1), strict=False):
        body = own / 2, side * body_y
        spider(ax, own, front, sites, side * lane_y, body, size_colour(n or len(u)))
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
    width = len(sites) + 1.5
    # Long lanes are drawn smaller but their labels are not, so their rows need more room.
    height = max(6, columns * width / 12)
    for place, (team, text) in enumerate(drawings):
        row, column = divmod(place, columns)
        labelled_state(ax, team, sites, (column * width, -height * row), text)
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
    dot_size = min(4, 60 / len(window))
    ax.plot(*(np.array(points).T / 2), ".", color=INK, markersize=dot_size, zorder=4)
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


def substrate_box(ax: Axes, points: Sequence[Sequence[int]], track: int, **options: Any) -> None:
    """Draws the box of one substrate on a `staircase`, outlined and clear of its neighbours.

    Args:
        ax: The axes to draw on.
        points: The states (u1, u2) in which a leg stands on that substrate.
        track: 0 if the substrate is on the lane of spider 1, and 1 if on that of spider 2.
        **options: Further options of Matplotlib's `Polygon`.
    """
    centres = np.array(points) / 2
    own = centres[:, track]
    other = centres[:, 1 - track]
    # The box has a row for the spread spider, and a longer one for the relaxed spider after it.
    spread = other[own == own.min()]
    relaxed = other[own == own.max()]
    bottom = own.min() - _BOX_MARGIN
    ledge = own.max() - _BOX_MARGIN
    top = own.max() + _BOX_MARGIN
    levels = [bottom, ledge, ledge, top]
    left = np.repeat([spread.min(), relaxed.min()], 2) - _BOX_MARGIN
    right = np.repeat([spread.max(), relaxed.max()], 2) + _BOX_MARGIN
    corners = np.column_stack([[*left, *right[::-1]], [*levels, *levels[::-1]]])

    look: Any = {"facecolor": (SUBSTRATE, 0.45), "edgecolor": SUBSTRATE, "linewidth": 1}
    ax.add_patch(Polygon(corners if track == 1 else corners[:, ::-1], **(look | options)))


def gap_walk(ax: Axes, d: int, y: float) -> None:
    """Draws the gap between the fronts of a pair as a walk on a line, with an exit at each end.

    This is the paper's reaction scheme for slow cleavage, with the sign of the gap kept. Each
    circle is a gap, and each arrow is a cleavage, labelled with its chance. The gates are dark,
    and the gaps at which a period begins are grey. A long line has dots in place of its middle.

    Args:
        ax: The axes to draw on. The circles are one unit apart, and centred on x = 0.
        d: The leash length in sites.
        y: The height of the line.
    """
    end = min(d, _GAPS_ON_EACH_SIDE)
    centred: Any = {"ha": "center", "va": "center_baseline", "fontsize": 8.5}
    ax.text(0, y, "0" if end == d else "…", **centred)
    if end == d:
        ax.add_patch(Circle((0, y), 0.27, facecolor="white", edgecolor=INK, linewidth=0.9))
    for side in (-1, 1):
        for place in range(1, end + 1):
            x = side * place
            gap = side * (d - end + place)
            at_gate = place == end
            fill = INK if at_gate else "0.8" if place == end - 1 else "white"
            ax.add_patch(Circle((x, y), 0.27, facecolor=fill, edgecolor=INK, linewidth=0.9))
            ax.text(x, y, f"${gap}$", color="white" if at_gate else INK, **centred)
            _hop(ax, x - side, x, y, "½")
            _hop(ax, x, x - side, y, r"$\Pi$" if at_gate else "½")
        ax.text(side * end, y - 0.55, "gate", **centred)
        arrow(ax, (side * (end + 0.32), y), (side * (end + 1.3), y))
        ax.text(side * (end + 0.8), y + 0.25, r"$1-\Pi$", **centred)
        ax.text(side * (end + 1.85), y, "period\nends", ha="center", va="center", fontsize=8.5)
    ax.update_datalim([(-end - 2.3, y - 0.7), (end + 2.3, y + 0.6)])


def _hop(ax: Axes, start: float, end: float, y: float, chance: str) -> None:
    """Draws a labelled arrow between two gaps: above the line if it points right, else below."""
    way = end - start
    height = y + 0.1 * way
    arrow(ax, (start + 0.3 * way, height), (end - 0.3 * way, height), mutation_scale=6)
    ax.text((start + end) / 2, y + 0.34 * way, chance, ha="center", va="center", fontsize=9)


def label_points(
    ax: Axes, labels: Sequence[tuple[Point, str, str]], spacing: float, clearance: float = 1
) -> None:
    """Writes labels to the right of the axes, each joined to its point, so that none overlap.

    Call this once the limits and the scales of the axes are final.

    Args:
        ax: The axes to draw on.
        labels: For each label, its point, its text and its colour.
        spacing: The least distance between two labels, as a share of the height of the axes.
        clearance: How far a line stops short of its point, in typographic points.
    """
    ax.autoscale_view()
    labels = sorted(labels, key=lambda label: label[0][1])
    to_axes = ax.transScale + ax.transLimits
    wanted = np.array([to_axes.transform(point)[1] for point, _, _ in labels])
    # Heights are far enough apart if they still rise after subtracting the room that they need.
    room = spacing * np.arange(len(labels))
    heights = scipy.optimize.isotonic_regression(wanted - room).x + room
    for (point, text, colour), height in zip(labels, heights, strict=True):
        line = {"arrowstyle": "-", "color": GREY, "linewidth": 0.6, "relpos": (0, 0.5)}
        line |= {"shrinkA": 0, "shrinkB": clearance}
        look: Any = {"color": colour, "fontsize": 9, "va": "center", "annotation_clip": False}
        ax.annotate(text, point, (1.04, height), textcoords=ax.transAxes, arrowprops=line, **look)
