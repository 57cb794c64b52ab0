"""Moments of simulated positions x[run, time] and their slopes, with jackknife errors.

The slope at a time is that of the parabola through this time and its two neighbours. Exponents
such as alpha are slopes on logarithmic axes. For the velocity the parabola is drawn against
sqrt(t), which is exact both for a steady advance and for the growth as sqrt(t) at late times.

Any such formula has a discretisation error, which grows with the spacing of the times. We estimate
it as three times the difference from the slope of a spline, and include it in the slope's error.
If the times are so far apart that both slopes could miss a turn of the curve, there is a warning.
"""

import math
import warnings
from typing import NamedTuple

import numpy as np
import scipy  # Its submodules load on first use.
from numpy.typing import NDArray

CURVES = "mean", "variance", "square", "square_slope", "alpha", "velocity"
_SLOPES = slice(3, None)
_POINTS_OF_A_PARABOLA = 3
_FEWEST_RUNS = 3
_BLOCKS = 64

# About five times to a decade. On a wider grid, a dip of alpha can hide between two of them.
_WIDEST_RATIO = 1.62
# Up to this time the first hops bend the curves, and only steps up to `_FINE_STEP` resolve that.
_FIRST_HOPS_END = 10
_FINE_STEP = 0.5

# Differences of log t below which two times always count as one, and above which they never do.
_ALWAYS_ONE = 1e-3
_NEVER_ONE = math.log(1.05)
_SHARE_OF_MEAN_STEP = 0.1
_FEWEST_HOPS_IN_A_STEP = 30
# The parabola and the spline tend to err to the same side, so their gap alone would be too little.
_COST_OVER_GAP = 3
_ERRORS_THAT_NOISE_EXPLAINS = 2


class Curves(NamedTuple):
    """The values and the standard errors of each of `CURVES` by name, with one entry per time."""

    values: dict[str, NDArray]
    errors: dict[str, NDArray]


def well_spaced(times: NDArray, runs: int, least_share: float = _SHARE_OF_MEAN_STEP) -> list[int]:
    """Thin out times that nearly coincide, and return the indices of those that are kept.

    The times must be positive and rising. Times that are 5% apart are all kept, and of times within
    0.1% only one is. In between, a step must be at least `least_share` of the grid's mean step on a
    logarithmic axis, and long enough for about 30 hops in all runs together.
    """
    if len(times) < 2:
        return list(range(len(times)))
    logs = np.log(times)
    mean_step = (logs[-1] - logs[0]) / (len(times) - 1)
    # A team hops about once in a unit of time.
    step_for_hops = np.log(times + _FEWEST_HOPS_IN_A_STEP / runs) - logs
    least_step = np.maximum(least_share * mean_step, step_for_hops).clip(_ALWAYS_ONE, _NEVER_ONE)
    kept = [0]
    for k in range(1, len(times)):
        if logs[k] - logs[kept[-1]] >= least_step[k]:
            kept.append(k)
    kept[-1] = len(times) - 1  # so that every time lies between two that are kept
    return kept


def _knots(times: NDArray, runs: int) -> NDArray:
    """The indices of those rising times between which slopes are taken.

    Close times give a noisy slope, so they are left out if the others are dense enough.
    """
    later = np.flatnonzero(times > 0)
    knots = later[well_spaced(times[later], runs)]
    if len(knots) >= _POINTS_OF_A_PARABOLA and np.all(
        times[knots[1:]] <= _WIDEST_RATIO * times[knots[:-1]]
    ):
        return knots
    return later[well_spaced(times[later], runs, least_share=0)]


def _warn_of_wide_steps(times: NDArray) -> None:
    """Warn if the times are too far apart for reliable slopes, and name the stretch affected."""
    ratios = times[1:] / times[:-1]
    wide = np.flatnonzero(ratios > _WIDEST_RATIO)
    if len(wide):
        # The slope at either end of the grid rests on two steps.
        first = wide[0] if wide[0] > 1 else 0
        last = wide[-1] + 1 if wide[-1] < len(ratios) - 2 else -1
        warnings.warn(
            f"neighbouring times are up to a factor of {ratios.max():.3g} apart, so from "
            f"t = {times[first]:g} to {times[last]:g} velocity and alpha may be off by more than "
            "their errors; observe six times to a decade (--points)",
            stacklevel=6,  # the line that asked an ensemble for them
        )


def obstacle_to_slopes(times: NDArray, positions: NDArray | None) -> str | None:
    """The reason why these data give no velocity and no alpha, or None if they give both."""
    if positions is None:
        return "the positions were not kept; simulate with keep_positions=True (--positions)"
    if (count := len(_knots(np.unique(times), len(positions)))) < _POINTS_OF_A_PARABOLA:
        return f"a slope takes three clearly different times above 0, not {count}"
    if len(positions) < _FEWEST_RUNS:
        return f"their errors take three runs or more, not {len(positions)}"
    return None


def curves_of(times: NDArray, positions: NDArray | None, noise_only: bool = False) -> Curves:
    """Estimate the moments of simulated positions and their slopes, with standard errors.

    Args:
        times: The times of observation, in any order.
        positions: The positions x, as an array [run, time].
        noise_only: Leave the discretisation error out of the errors of the slopes.

    Returns:
        The curves "mean", "variance" and "square" (the mean of x^2), and the slopes
        "square_slope" (the exponent of the square), "alpha" (that of the variance) and "velocity".
        Each has one entry per time, in the order given. Slopes are NaN at t = 0.

    Raises:
        ValueError: If there are no positions, fewer than three runs, or fewer than three clearly
            different times above 0.
    """
    if obstacle := obstacle_to_slopes(times, positions):
        raise ValueError(f"this ensemble has no velocity and no alpha: {obstacle}")
    assert positions is not None
    rising, columns, order = np.unique(times, return_index=True, return_inverse=True)
    knots = _knots(rising, len(positions))
    _warn_of_wide_steps(rising[knots])

    blocks = min(_BLOCKS, len(positions))
    centre = positions.mean(axis=0)[columns]
    sums = np.empty((blocks, 3, len(rising)))
    for block in range(blocks):
        offset = positions[block::blocks, columns] - centre
        sums[block] = [(offset**power).sum(axis=0) for power in range(3)]
    total = sums.sum(axis=0)
    # [sample, curve, time]. The first sample is all runs, and each other lacks one block.
    samples = np.array([_curves(rising, knots, centre, part) for part in (total, *(total - sums))])
    values = samples[0]
    errors = _noise(samples)
    if not noise_only:
        errors[_SLOPES] = np.hypot(errors[_SLOPES], _cost_of_spacing(rising, knots, samples))
    return Curves(*(dict(zip(CURVES, part[:, order], strict=True)) for part in (values, errors)))


def _noise(samples: NDArray) -> NDArray:
    """The jackknife error of the first sample, from the others, which each lack one block."""
    without_one = samples[1:]
    return np.sqrt((len(without_one) - 1) * without_one.var(axis=0))


def _cost_of_spacing(times: NDArray, knots: NDArray, samples: NDArray) -> NDArray:
    """Estimate the discretisation error of each slope, as an array [slope, time].

    It is a multiple of the difference from a spline's slope, less what noise explains of that.
    """
    mean, variance, square = samples[:, :3].transpose(1, 0, 2)
    knots = knots[np.all(variance[:, knots] > 0, axis=0)]
    if len(knots) < _POINTS_OF_A_PARABOLA:
        return np.zeros_like(samples[0, _SLOPES])
    heights = np.array([np.log(square[:, knots]), np.log(variance[:, knots]), mean[:, knots]])
    # Through three points a cubic would be the parabola again, so straight lines stand in.
    degree = 3 if len(knots) > _POINTS_OF_A_PARABOLA else 1
    spline = scipy.interpolate.make_interp_spline(np.log(times[knots]), heights, degree, axis=2)
    covered = np.where(times >= times[knots[0]], times, np.nan)
    slopes = spline(np.log(covered), nu=1).transpose(1, 0, 2)
    slopes[:, 2] /= covered  # The velocity is against t, and not log t.

    gaps = samples[:, _SLOPES] - slopes
    # The slopes rest on the steps between knots, whatever other times lie close by.
    steps = np.interp(times, times[knots], np.gradient(times[knots]))
    surely_real = (times <= _FIRST_HOPS_END * math.exp(_ALWAYS_ONE)) & (steps > _FINE_STEP)
    noise = np.where(surely_real, 0, _ERRORS_THAT_NOISE_EXPLAINS * _noise(gaps))
    beyond_noise = np.sqrt(np.fmax(gaps[0] ** 2 - noise**2, 0))
    return _COST_OVER_GAP * beyond_noise


def _curves(times: NDArray, knots: NDArray, centre: NDArray, sums: NDArray) -> NDArray:
    """Compute `CURVES` from the sums over runs of (x - centre) to the powers 0, 1 and 2.

    Slopes are taken between the times at the indices `knots`.
    """
    count, first, second = sums
    mean = centre + first / count
    scatter = second - first**2 / count
    variance = scatter / (count - 1)
    square = scatter / count + mean**2

    log_knots = np.log(times[knots])
    # Before the first hop of any run the variance is 0, and has no logarithm.
    logarithms = np.log([np.where(y > 0, y, np.nan)[knots] for y in (square, variance)])
    exponents = np.gradient(logarithms, log_knots, axis=1, edge_order=2)
    roots = np.sqrt(times[knots])
    velocity = np.gradient(mean[knots], roots, edge_order=2) / (2 * roots)
    # The other times lie close to a knot, and get their slopes by interpolation.
    log_times = np.log(np.where(times > 0, times, np.nan))
    slopes = [np.interp(log_times, log_knots, slope) for slope in (*exponents, velocity)]
    return np.array([mean, variance, square, *slopes])
