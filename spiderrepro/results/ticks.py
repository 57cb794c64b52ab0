"""Axes whose labels can be read, whatever range they cover and however large they are drawn."""

import math

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import MaxNLocator, ScalarFormatter

_MARGIN = 1.05


def space_ticks(ax: Axes, whole_x: bool = False) -> None:
    """Choose ticks whose labels do not collide. Call it once everything is drawn.

    Args:
        ax: The axes. A logarithmic axis that covers less than a decade becomes linear.
        whole_x: Whether the ticks along x must be whole numbers.
    """
    ax.autoscale_view()
    for name, axis in (("x", ax.xaxis), ("y", ax.yaxis)):
        low, high = axis.get_view_interval()
        if axis.get_scale() == "log":
            if high > 10 * low:
                ax.set(**{f"{name}lim": _over_two_powers_of_ten(low, high)})
                continue
            # Within a decade, a logarithmic axis has no round numbers to show.
            ax.set(**{f"{name}scale": "linear"})
        _linear(axis, whole=whole_x and name == "x")


def _over_two_powers_of_ten(low: float, high: float) -> tuple[float, float]:
    """Widen the limits of a logarithmic axis, if necessary, to include two powers of ten.

    With fewer, matplotlib would label the minor ticks too, and those labels collide.
    """
    first, last = 10.0 ** math.ceil(math.log10(low)), 10.0 ** math.floor(math.log10(high))
    if first < last:
        return low, high
    # The range holds one power of ten, so extend it to the nearer of the neighbouring ones.
    return (first / 10 / _MARGIN, high) if low * high < first**2 else (low, 10 * last * _MARGIN)


def _linear(axis: Axis, whole: bool) -> None:
    """Give a linear axis round ticks with short labels."""
    fewest = 1 if whole else 2  # One whole number is better than fractions of a site.
    locator = MaxNLocator("auto", steps=[1, 2, 5, 10], integer=whole, min_n_ticks=fewest)
    axis.set_major_locator(locator)
    # Longer numbers share a factor, which stands at the end of the axis.
    formatter = ScalarFormatter(useMathText=True)
    formatter.set_powerlimits((-3, 4))
    axis.set_major_formatter(formatter)
