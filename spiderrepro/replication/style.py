"""The look of the report's figures: the library's marks, under the same settings for all."""

from collections.abc import Sequence
from typing import Any

from matplotlib import pyplot as plt
from matplotlib.axes import Axes

from spiderrepro.display.marks import (
    BLUE,
    COLOURS,
    GREEN,
    GREY,
    INK,
    LEASH_LABEL,
    ORANGE,
    PURPLE,
    SETTINGS,
    SKY,
    STEPS_LABEL,
    VERMILION,
    band,
    colour,
    number,
    panels,
    points,
    rate_label,
    save_figure,
    star,
    whole_ticks,
)

__all__ = [
    "BLUE",
    "COLOURS",
    "GREEN",
    "GREY",
    "INK",
    "LEASH_LABEL",
    "ORANGE",
    "PURPLE",
    "SKY",
    "STEPS_LABEL",
    "VERMILION",
    "band",
    "colour",
    "mosaic",
    "name_panel",
    "number",
    "panels",
    "plain_log_ticks",
    "points",
    "rate_label",
    "save_figure",
    "star",
    "use_style",
    "whole_ticks",
]


def use_style() -> None:
    plt.style.use(["default", SETTINGS])


def mosaic(layout: str, height: float, heights: list[float], widths: list[float]) -> tuple:
    """Like `panels`, for panels that span cells: "aa;bc" puts (a) above (b) and (c)."""
    figure, (whole,) = panels(height=height)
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
