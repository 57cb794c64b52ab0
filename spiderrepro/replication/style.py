"""The look of the report's figures: the library's marks, and a few more.

A colour has one meaning throughout. Each size of team has its own, rates are shades of violet and
magenta, and orange is substrate. All else is black or grey. reports/team_drawing.js takes the same
colours.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, to_hex

from spiderrepro.results import Estimate, marks
from spiderrepro.results.marks import *  # noqa: F403 (an analysis finds all marks here)

SUBSTRATE = marks.ORANGE
PRODUCT = "#B4BCC4"
_SIZES = (*marks.COLOURS[:4], marks.SKY, "#8A8A00", "#005A50", "#6B3E26")

# From dark to light. Violet and magenta alternate, so neighbours differ in hue as well.
_SHADES = "#2B0075", "#800C66", "#6633EE", "#D818B4", "#A585FF", "#F5A3F5"
# Which shades a few rates get. The palest is hard to see on white, so it is used last.
_SHADES_FOR = {1: (2,), 2: (0, 3), 3: (0, 3, 4), 4: (0, 2, 3, 4), 5: (0, 1, 2, 3, 4)}
_SCALE = LinearSegmentedColormap.from_list("rates", _SHADES)
# The rate at which `rate_colour` reaches each shade.
_RATES = 2e-5, 2e-4, 2e-3, 2e-2, 0.1, 1.0


def size_colour(n: int) -> str:
    """Return the colour of a team, which is the same in every figure.

    Args:
        n: The number of spiders. The colours repeat after eight.

    Returns:
        A colour in the form "#rrggbb".
    """
    return _SIZES[(n - 1) % len(_SIZES)]


def rate_colours(rates: Iterable[float]) -> dict[float, str]:
    """Return a colour for each of the cleavage rates that share a figure.

    Slower cleavage is darker. Only the order of the rates counts, so up to six are easy to tell
    apart, however close their values are. Any more are spread evenly over the same shades.

    Args:
        rates: The rates, in any order.

    Returns:
        A dictionary from each rate to its colour, in the form "#rrggbb".
    """
    ordered = sorted(set(rates))
    if len(ordered) in _SHADES_FOR:
        colours = [_SHADES[k] for k in _SHADES_FOR[len(ordered)]]
    else:
        colours = [to_hex(_SCALE(place)) for place in np.linspace(0, 1, len(ordered))]
    return dict(zip(ordered, colours, strict=True))


def rate_colour(r: float) -> str:
    """Return the colour of one cleavage rate on a fixed scale, on which slower is darker.

    Close rates get close colours, so use `rate_colours` where several share a figure.

    Args:
        r: The rate. The scale runs from 2e-5 to 1.

    Returns:
        A colour in the form "#rrggbb".
    """
    place = np.interp(np.log(r), np.log(_RATES), np.linspace(0, 1, len(_RATES)))
    return to_hex(_SCALE(place))


def label_end(ax: Axes, x: Any, y: Any, text: str, color: str = marks.INK) -> None:
    """Name a curve at its last point, in place of a legend.

    Args:
        ax: The panel that holds the curve.
        x: The horizontal coordinates of the curve.
        y: Its vertical coordinates.
        text: Its name.
        color: The colour of the text.
    """
    place: Any = {"xytext": (4, 0), "textcoords": "offset points", "va": "center"}
    ax.annotate(text, (x[-1], y[-1]), color=color, fontsize=8.5, annotation_clip=False, **place)


def points(ax: Axes, x: Any, estimates: Sequence[Estimate], series: int, **options: Any) -> None:
    """Draw simulated values as open markers, with bars of one standard error.

    Args:
        ax: The panel to draw in.
        x: The horizontal coordinate of each value.
        estimates: The values, with their standard errors.
        series: A number from 0 up, which chooses the marker and the default colour.
        **options: Passed on to Matplotlib's `errorbar`.
    """
    values = [one.value for one in estimates]
    errors = [one.stderr for one in estimates]
    marks.error_bars(ax, x, values, errors, series, **options)


def mosaic(layout: str, height: float, heights: list[float], widths: list[float]) -> tuple:
    """Make a figure of the standard width whose lettered panels may span several cells.

    Args:
        layout: The letter of the panel in each cell. "aa;bc" puts (a) above (b) and (c).
        height: The height of the figure, in inches.
        heights: The relative height of each row.
        widths: The relative width of each column.

    Returns:
        The figure, and a list of its panels in alphabetical order.
    """
    figure, (whole,) = marks.panels(height=height)
    whole.remove()
    axes = figure.subplot_mosaic(layout, height_ratios=heights, width_ratios=widths)
    for letter, ax in axes.items():
        ax.set_title(f"({letter})", loc="left")
    return figure, [axes[letter] for letter in sorted(axes)]


def name_panel(ax: Axes, text: str) -> None:
    """Write a title above a panel, after its letter if it has one.

    Args:
        ax: The panel.
        text: The title.
    """
    ax.set_title(f"{ax.get_title('left')} {text}".strip())


def plain_log_ticks(axis: Any, ticks: Sequence[float]) -> None:
    """Label a logarithmic axis with plain numbers, such as 2, 4 and 8, and with no others.

    Args:
        axis: The `xaxis` or `yaxis` of a panel.
        ticks: The values to label.
    """
    axis.set_ticks(ticks, [f"{tick:g}" for tick in ticks])
    axis.set_ticks([], minor=True)
