"""Ticks whose labels stay apart, whatever range an axis covers."""

import math

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter, ScalarFormatter


def space_ticks(ax: Axes, whole_x: bool = False) -> None:
    """Call once everything is drawn. With `whole_x`, the ticks along x are whole numbers."""
    for axis, set_scale in ((ax.xaxis, ax.set_xscale), (ax.yaxis, ax.set_yscale)):
        if axis.get_scale() == "log":
            ax.autoscale_view()
            low, high = axis.get_view_interval()
            if high > 10 * low:
                _logarithmic(axis, decades=math.log10(high) - math.log10(low))
                continue
            # Within a decade, a logarithmic axis has no round numbers to show.
            set_scale("linear")
        _linear(axis, whole=whole_x and axis is ax.xaxis)


def _logarithmic(axis: Axis, decades: float) -> None:
    axis.set_minor_formatter(NullFormatter())
    if decades < 2.5:
        axis.set_major_locator(LogLocator(subs=(1, 3)))
        axis.set_major_formatter("{x:g}")
    else:
        axis.set_major_locator(LogLocator(numticks=6))


def _linear(axis: Axis, whole: bool) -> None:
    axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1))
    # Longer numbers share a factor, which stands at the end of the axis.
    formatter = ScalarFormatter(useMathText=True)
    formatter.set_powerlimits((-3, 5))
    axis.set_major_formatter(formatter)
