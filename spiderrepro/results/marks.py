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

BLUE, VERMILION, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
ORANGE, SKY, INK, GREY = "#E69F00", "#56B4E9", "#222222", "#8C8C8C"
COLOURS = BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, INK, GREY
_MARKERS = "os^Dv<>p"
_WIDTH = 6.8

STEPS_LABEL, LEASH_LABEL = r"mean steps $\langle S\rangle$", "leash length $d$"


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
    """A notebook shows a cell's last value, and then every figure that is still open."""

    def _repr_html_(self) -> Any:
        if "inline" in plt.get_backend():
            plt.close(self)
        return super()._repr_html_()


def number(value: float) -> str:
    """0.001 as it is, and 2e-05 as 2×10⁻⁵."""
    if value >= 1e-3:
        return f"{value:g}"
    digits, exponent = f"{value:e}".split("e")
    power = "10" + str(int(exponent)).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return power if float(digits) == 1 else f"{float(digits):g}×{power}"


def rate_label(r: float) -> str:
    return f"$r$ = {number(r)}"


def colour(series: int) -> str:
    return COLOURS[series % len(COLOURS)]


def panels(rows: int = 1, columns: int = 1, height: float = 3.4, **options: Any) -> tuple:
    """A figure of the standard width, and its axes in reading order, lettered if several."""
    options = {"figsize": (_WIDTH, height), "layout": "constrained"} | options
    figure, grid = plt.subplots(rows, columns, squeeze=False, FigureClass=_ShownOnce, **options)
    axes = list(grid.flat)
    if len(axes) > 1:
        for letter, ax in zip(ascii_lowercase, axes, strict=False):
            ax.set_title(f"({letter})", loc="left")
    return figure, axes


def error_bars(ax: Axes, x: Any, y: Any, errors: Any, series: int, **options: Any) -> None:
    """Simulated values, as open markers with one standard error."""
    look: Any = {"fmt": _MARKERS[series % len(_MARKERS)], "color": colour(series)}
    ax.errorbar(x, y, errors, markerfacecolor="white", elinewidth=1, **(look | options))


def band(ax: Axes, x: Any, y: Any, error: Any, series: int, **options: Any) -> None:
    """A simulated curve, in a band of two standard errors."""
    y, error = np.asarray(y), np.asarray(error)
    ax.fill_between(x, y - 2 * error, y + 2 * error, color=colour(series), alpha=0.3, linewidth=0)
    ax.plot(x, y, color=colour(series), **options)


def star(ax: Axes, x: Any, y: Any, series: int, **options: Any) -> None:
    look: Any = {"color": colour(series), "markersize": 14, "markeredgecolor": "white", "zorder": 5}
    ax.plot(x, y, "*", **(look | options))


def explain_gap(ax: Axes, text: str) -> None:
    """In place of a panel that has nothing to show."""
    ax.set_axis_off()
    ax.text(0.5, 0.5, fill(text, 36), ha="center", va="center", fontsize=9)


def whole_ticks(ax: Axes) -> None:
    ax.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]


def save_figure(figure: Figure, path: Path) -> None:
    undated = {"CreationDate": None} if path.suffix == ".pdf" else None
    figure.savefig(path, dpi=200, metadata=undated, facecolor="white")
