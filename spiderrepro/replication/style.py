"""The look of the report's figures: the library's marks, and a few more.

A colour has one meaning throughout. Each size of team has its own, rates are shades of violet, and
orange is substrate. All else is black or grey. reports/team_drawing.js takes the same colours.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, to_hex

from spiderrepro.results import Estimate, marks
from spiderrepro.results.marks import *  # noqa: F403 (an analysis finds all marks here)

SUBSTRATE, PRODUCT = marks.ORANGE, "#B4BCC4"
_SIZES = (*marks.COLOURS[:4], marks.SKY, "#8A8A00", "#005A50", "#6B3E26")
_VIOLETS = LinearSegmentedColormap.from_list("rates", ["#1E0A46", "#5A2DB4", "#BEA5F0"])
# Evenly apart in shade, so that neighbours among the report's rates can be told apart.
_RATES = 2e-5, 2e-4, 2e-3, 1e-2, 2e-2


def size_colour(n: int) -> str:
    """Of a team of n spiders."""
    return _SIZES[(n - 1) % len(_SIZES)]


def rate_colour(r: float) -> str:
    """The slower the cleavage, the darker."""
    return to_hex(_VIOLETS(np.interp(np.log(r), np.log(_RATES), np.linspace(0, 1, len(_RATES)))))


def label_end(ax: Axes, x: Any, y: Any, text: str, color: str = marks.INK) -> None:
    """Names a curve at its last point, in place of a legend."""
    place: Any = {"xytext": (4, 0), "textcoords": "offset points", "va": "center"}
    ax.annotate(text, (x[-1], y[-1]), color=color, fontsize=8.5, annotation_clip=False, **place)


def points(ax: Axes, x: Any, estimates: Sequence[Estimate], series: int, **options: Any) -> None:
    values, errors = [one.value for one in estimates], [one.stderr for one in estimates]
    marks.error_bars(ax, x, values, errors, series, **options)


def mosaic(layout: str, height: float, heights: list[float], widths: list[float]) -> tuple:
    """Like `panels`, for panels that span cells: "aa;bc" puts (a) above (b) and (c)."""
    figure, (whole,) = marks.panels(height=height)
    whole.remove()
    axes = figure.subplot_mosaic(layout, height_ratios=heights, width_ratios=widths)
    for letter, ax in axes.items():
        ax.set_title(f"({letter})", loc="left")
    return figure, [axes[letter] for letter in sorted(axes)]


def name_panel(ax: Axes, text: str) -> None:
    ax.set_title(f"{ax.get_title('left')} {text}".strip())


def plain_log_ticks(axis: Any, ticks: Sequence[float]) -> None:
    axis.set_ticks(ticks, [f"{tick:g}" for tick in ticks])
    axis.set_ticks([], minor=True)
