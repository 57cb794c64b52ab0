# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Scaling with the cleavage rate
#
# Two spiders, solved exactly. For each rate the leashes d = z/√r cover the peak of the mean
# steps. A spline through them gives its place and height, with d treated as continuous.

# %% tags=["parameters"]
rates = [2e-5, 6e-5, 2e-4, 6e-4, 2e-3, 6e-3, 2e-2]
scaled_leashes = [0.05, 0.1, 0.17, 0.24, 0.29, 0.33, 0.38, 0.46, 0.6, 0.8]
longest_leash = 74

# %% tags=["limits"]
from spiderrepro.replication import needs

needs.solved(2, longest_leash)

# %%
import numpy as np
from scipy.interpolate import CubicSpline

import spiderrepro as sr
from spiderrepro.fits import local_exponents, power_law, power_law_with_offset, smooth_peak
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.sweeps import sweep_teams

exhibit = Exhibit("beyond_scaling")
if len(rates) < 4:
    raise ValueError(f"the fits need four rates or more, not {len(rates)}")

leashes = {r: {2, 3, 4, 5, *(round(z / r**0.5) for z in scaled_leashes)} for r in rates}
teams = [sr.Team(2, d, r) for r in rates for d in leashes[r] if 2 <= d <= longest_leash]
solved = sweep_teams(teams, exhibit.execution)
scans = {r: solved.where(r=r) for r in rates}
best_d, best_steps = np.transpose([smooth_peak(s["d"], s["mean_steps"]) for s in scans.values()])
for r, d in zip(rates, best_d, strict=True):
    if not 2 < d < scans[r]["d"][-1]:
        raise ValueError(f"at r={r:g} the peak is not between d=2 and longest_leash")

exhibit.data("mean_steps", solved.rows())
peaks = [
    {"r": r, "best_d": d, "best_steps": steps}
    for r, d, steps in zip(rates, best_d, best_steps, strict=True)
]
exhibit.data("peaks", peaks)

# %% [markdown]
# If the curves collapse, their shape relative to the peak does not depend on r. Two cuts test
# that: the height at half the best leash, and at twice it where the scan reaches so far.

# %%
shapes = [
    (scan["d"] / d, scan["mean_steps"] / steps)
    for scan, d, steps in zip(scans.values(), best_d, best_steps, strict=True)
]
rising, falling = np.transpose(
    [CubicSpline(*shape, extrapolate=False)([0.5, 2]) for shape in shapes]
)


def spread(heights):
    return f"{np.nanmin(heights):.2f} to {np.nanmax(heights):.2f}"


def height(value):
    return "–" if np.isnan(value) else f"{value:.3f}"


scale, d_exponent = power_law(rates, best_d)
_, steps_exponent = power_law(rates, best_steps)
a, shifted_exponent, offset = power_law_with_offset(np.array(rates), best_d)
local = local_exponents(rates, best_d)
exhibit.note(
    decades=f"{np.log10(rates[-1] / rates[0]):.0f}",
    slowest=style.number(rates[0]),
    fastest=style.number(rates[-1]),
    d_exponent=d_exponent,
    steps_exponent=steps_exponent,
    shifted_exponent=shifted_exponent,
    a=f"{a:.3f}",
    offset=f"{offset:.2f}",
    local_slow=f"{local[0]:.3f}",
    local_steps=f"{local_exponents(rates, best_steps)[0]:.3f}",
    rising=spread(rising),
    falling=spread(falling),
)
exhibit.table(
    "peaks",
    "The peak of the mean steps of two spiders, and their relative height on either side of it.",
    (
        {"r": style.number(r), "best d": f"{d:.2f}", "d √r": f"{d * r**0.5:.3f}"}
        | {"⟨S⟩": f"{steps:.2f}", "⟨S⟩ √r": f"{steps * r**0.5:.3f}"}
        | {"at d/2": height(left), "at 2d": height(right)}
        for r, d, steps, left, right in zip(rates, best_d, best_steps, rising, falling, strict=True)
    ),
)

# %%
figure, (by_root, by_peak, law, slopes) = style.panels(2, 2, height=5.8)
for series, (r, scan) in enumerate(scans.items()):
    look = {"color": style.colour(series), "marker": ".", "linewidth": 1}
    by_root.plot(scan["d"] * r**0.5, scan["mean_steps"] * r**0.5, label=style.rate_label(r), **look)
    by_peak.plot(*shapes[series], **look)
by_root.set(xlabel=r"$d\sqrt{r}$", ylabel=r"$\langle S\rangle\sqrt{r}$", ylim=(0, None))
by_peak.set(
    xlabel=r"$d/d_\mathrm{opt}$", ylabel=r"$\langle S\rangle/\langle S\rangle_\mathrm{max}$"
)
figure.legend(loc="outside upper center", ncols=4)

law.loglog(rates, best_d, "o", color=style.INK, label="exact")
law.loglog(
    rates, scale * np.array(rates) ** d_exponent.value, ":", color=style.GREY, label="$ar^b$"
)
fine = np.geomspace(rates[0], rates[-1])
law.loglog(fine, a * fine**shifted_exponent.value + offset, color=style.GREY, label="$ar^b+c$")
law.set(xlabel="cleavage rate $r$", ylabel=r"$d_\mathrm{opt}$")
law.legend()
style.plain_log_ticks(law.yaxis, [d for d in (3, 5, 10, 20, 50) if d < 1.2 * best_d[0]])
middles = np.sqrt(np.multiply(rates[1:], rates[:-1]))
slopes.semilogx(middles, local, "o-", color=style.INK, label=r"$d_\mathrm{opt}$")
height_slopes = local_exponents(rates, best_steps)
slopes.semilogx(
    middles, height_slopes, "s-", color=style.GREY, label=r"$\langle S\rangle_\mathrm{max}$"
)
slopes.axhline(-0.5, color=style.INK, linestyle=":", linewidth=0.9)
slopes.set(xlabel="cleavage rate $r$", ylabel="local exponent")
slopes.legend()

exhibit.figure(
    figure,
    "Exact mean steps of two spiders, (a) rescaled by √r and (b) by their own peak. (c) The "
    "optimal leash with two fits. (d) The slopes between neighbouring rates on logarithmic axes.",
    alt="Rescaled curves of mean steps approach a common shape as cleavage slows. The optimal "
    "leash grows with a local exponent that tends to minus one half.",
)
