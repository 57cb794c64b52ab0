"""One look for every figure, in the colour-blind-safe palette of Okabe and Ito.

Exact results are lines, simulated ones are points or bands, and the paper's are dashed.
"""

from pathlib import Path
from string import ascii_lowercase
from textwrap import fill
from typing import Any

import numpy as np
from cycler import cycler
from matplotlib import pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure

BLUE = "#0072B2"
VERMILION = "#D55E00"
GREEN = "#009E73"
PURPLE = "#CC79A7"
ORANGE = "#E69F00"
SKY = "#56B4E9"
INK = "#222222"
GREY = "#8C8C8C"
COLOURS = BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, INK, GREY
_MARKERS = "os^Dv<>p"
_WIDTH = 6.8  # inches

STEPS_LABEL = r"mean steps $\langle S\rangle$"
LEASH_LABEL = "leash length $d$"


SETTINGS: dict[str, Any] = {
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "figure.constrained_layout.use": True,
    "font.size": 10,
    "legend.fontsize": 8.5,
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "lines.markersize": 4.5,
    "pdf.fonttype": 42,
    "xtick.labelsize": 9,
    "ytick.labelsize": 9,
}


class _ShownOnce(Figure):
    """A figure that a notebook shows only once.

    A notebook shows a cell's last value, and then every figure that is still open. So this figure
    closes itself when it is shown as that value.
    """

    def _repr_html_(self) -> Any:
        if "inline" in plt.get_backend():
            plt.close(self)
        return super()._repr_html_()


def number(value: float) -> str:
    """Write a positive number for a label.

    Args:
        value: The number.

    Returns:
        Plain digits from 0.001 up, and below that a power of ten such as 2×10⁻⁵.
    """
    if value >= 1e-3:
        return f"{value:g}"
    digits, exponent = f"{value:e}".split("e")
    power = "10" + str(int(exponent)).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return power if float(digits) == 1 else f"{float(digits):g}×{power}"


def rate_label(r: float) -> str:
    """Write a cleavage rate for a legend or a title.

    Args:
        r: The rate.

    Returns:
        A label such as "$r$ = 0.01".
    """
    return f"$r$ = {number(r)}"


def colour(series: int) -> str:
    """Choose a colour from the palette, which repeats after eight.

    Args:
        series: The number of the curve, counted from 0.

    Returns:
        The colour as a hexadecimal code.
    """
    return COLOURS[series % len(COLOURS)]


def panels(rows: int = 1, columns: int = 1, height: float = 3.4, **options: Any) -> tuple:
    """Make a figure of the standard width. If it has several panels, they get letters.

    Args:
        rows: The number of rows of panels.
        columns: The number of columns of panels.
        height: The height of the figure, in inches.
        **options: Further keywords for `matplotlib.pyplot.subplots`.

    Returns:
        The figure, and a list of its axes in reading order.
    """
    options = {"figsize": (_WIDTH, height), "layout": "constrained"} | options
    figure, grid = plt.subplots(rows, columns, squeeze=False, FigureClass=_ShownOnce, **options)
    axes = list(grid.flat)
    if len(axes) > 1:
        for letter, ax in zip(ascii_lowercase, axes, strict=False):
            ax.set_title(f"({letter})", loc="left")
    return figure, axes


def error_bars(ax: Axes, x: Any, y: Any, errors: Any, series: int, **options: Any) -> None:
    """Draw simulated values as open markers with error bars.

    Args:
        ax: The axes to draw in.
        x: The horizontal positions.
        y: The values.
        errors: Their standard errors.
        series: The number of the curve, which sets the colour and the marker.
        **options: Further keywords for `Axes.errorbar`.
    """
    look: Any = {"fmt": _MARKERS[series % len(_MARKERS)], "color": colour(series)}
    ax.errorbar(x, y, errors, markerfacecolor="white", elinewidth=1, **(look | options))


def band(ax: Axes, x: Any, y: Any, error: Any, series: int, **options: Any) -> None:
    """Draw a simulated curve in a band of two standard errors to either side.

    Args:
        ax: The axes to draw in.
        x: The horizontal positions.
        y: The values.
        error: Their standard errors.
        series: The number of the curve, which sets the colour.
        **options: Further keywords for the line.
    """
    y, error = np.asarray(y), np.asarray(error)
    ax.fill_between(x, y - 2 * error, y + 2 * error, color=colour(series), alpha=0.3, linewidth=0)
    ax.plot(x, y, color=colour(series), **options)


def star(ax: Axes, x: Any, y: Any, series: int, **options: Any) -> None:
    """Mark an optimum with a star.

    Args:
        ax: The axes to draw in.
        x: The horizontal position.
        y: The vertical position.
        series: The number of the curve, which sets the colour.
        **options: Further keywords for `Axes.plot`.
    """
    look: Any = {"color": colour(series), "markersize": 14, "markeredgecolor": "white", "zorder": 5}
    ax.plot(x, y, "*", **(look | options))


def explain_gap(ax: Axes, text: str) -> None:
    """Replace a panel that has nothing to show by a text that says why.

    Args:
        ax: The axes of that panel.
        text: The explanation.
    """
    ax.set_axis_off()
    ax.text(0.5, 0.5, fill(text, 36), ha="center", va="center", fontsize=9)


def whole_ticks(ax: Axes) -> None:
    """Put the ticks of the horizontal axis on whole numbers.

    Args:
        ax: The axes, whose horizontal scale must be linear.
    """
    ax.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]


def save_figure(figure: Figure, path: Path) -> None:
    """Write a figure to a file. A PDF gets no date, so that the same figure gives the same bytes.

    Args:
        figure: The figure.
        path: The file, whose suffix chooses the format.
    """
    undated = {"CreationDate": None} if path.suffix == ".pdf" else None
    figure.savefig(path, dpi=200, metadata=undated, facecolor="white")
