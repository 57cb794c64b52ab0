"""The share of runs that have arrived, against time."""

from textwrap import fill

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogFormatter

from spiderrepro.display import marks
from spiderrepro.results import Deliveries, Delivery

_MOST_STEPS = 2000
_LONGEST_SHORT_LABEL = 32
_LINE_STYLES = "-", "--", ":", "-."
_MOST_LABELS = len(marks.COLOURS) * len(_LINE_STYLES)


def delivery_figure(delivery: Delivery) -> Figure:
    return deliveries_figure(Deliveries((delivery,)))


def deliveries_figure(deliveries: Deliveries) -> Figure:
    first, labelled = deliveries[0], 1 < len(deliveries) <= _MOST_LABELS
    # The title says what the teams share, and the legend how they differ.
    words = [str(delivery.team).split(", ") for delivery in deliveries]
    shared = [word for word in words[0] if all(word in others for others in words)]
    labels = [", ".join(word for word in own if word not in shared) for own in words]
    columns = 2 if max(map(len, labels)) <= _LONGEST_SHORT_LABEL else 1

    figure, (ax,) = marks.panels(height=3.3 + 0.2 * labelled * len(deliveries) / columns)
    title = [f"Delivery to $x$ = {first.distance:g}", f"{first.runs:,} runs", *shared]
    figure.suptitle(fill(", ".join(title), 85), fontsize=10)
    for series, delivery in enumerate(deliveries):
        _arrival_curve(ax, delivery, series, labels[series] or "as in the title")
    if not all(delivery.arrived.all() for delivery in deliveries):
        ax.axvline(first.max_time, color=marks.GREY, linewidth=0.9)
        ax.text(first.max_time, 1.02, "time limit", color=marks.GREY, ha="center", va="bottom")
    ax.set(xlabel="time $t$", ylabel="share arrived", xscale="log", ylim=(-0.02, 1.02))
    ax.xaxis.set_major_formatter("{x:g}")
    ax.xaxis.set_minor_formatter(LogFormatter(minor_thresholds=(2, 0.4)))
    if labelled:
        figure.legend(loc="outside lower center", ncols=columns)
    return figure


def _arrival_curve(ax: Axes, delivery: Delivery, series: int, label: str) -> None:
    """It ends at the last arrival, or at the time limit if runs were still under way."""
    times = np.sort(delivery.times[delivery.arrived])
    arrived = np.linspace(1, len(times), min(len(times), _MOST_STEPS)).round().astype(int)
    start = times[0] if len(times) else delivery.max_time / 10
    end = times[-1] if delivery.arrived.all() else delivery.max_time
    ax.step(
        [start, *times[arrived - 1], end],
        np.array([0, *arrived, len(times)]) / delivery.runs,
        where="post",
        color=marks.colour(series),
        linestyle=_LINE_STYLES[series // len(marks.COLOURS) % len(_LINE_STYLES)],
        label=label,
    )
