"""The share of runs that have arrived, against time."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spiderrepro.display import marks
from spiderrepro.results import Deliveries, Delivery

_MOST_STEPS = 2000
_LINE_STYLES = "-", "--", ":", "-."
_MOST_LABELS = len(marks.COLOURS) * len(_LINE_STYLES)


def delivery_figure(delivery: Delivery) -> Figure:
    return deliveries_figure(Deliveries((delivery,)))


def deliveries_figure(deliveries: Deliveries) -> Figure:
    first, labelled = deliveries[0], len(deliveries) <= _MOST_LABELS
    legend_rows = (len(deliveries) + 1) // 2 if labelled else 0
    figure, (ax,) = marks.panels(height=3.2 + 0.19 * legend_rows)
    figure.suptitle(f"Delivery to $x$ = {first.distance:g}, {first.runs:,} runs", fontsize=10)
    for series, delivery in enumerate(deliveries):
        arrival_curve(ax, delivery, series, str(delivery.team))
    if not all(delivery.arrived.all() for delivery in deliveries):
        ax.axvline(first.max_time, color=marks.GREY, linewidth=0.9, label="time limit")
    ax.set(xlabel="time $t$", ylabel="share arrived", xscale="log", ylim=(-0.02, 1.02))
    if labelled:
        figure.legend(loc="outside lower center", ncols=2)
    return figure


def arrival_curve(ax: Axes, delivery: Delivery, series: int, label: str) -> None:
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
