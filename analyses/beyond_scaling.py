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
# How does the best leash of two spiders grow as cleavage slows? A leg explores the leash in a time
# of order d², and a cleavage takes 1/r, so we solve the leashes d = z/√r for each z in
# `scaled_leashes`. The best leash for σ is found for rates down to `slowest_for_sigma`.

# %% tags=["parameters"]
rates = [2e-5, 6e-5, 2e-4, 6e-4, 2e-3, 6e-3, 2e-2]
scaled_leashes = [0.05, 0.1, 0.17, 0.24, 0.29, 0.33, 0.38, 0.46, 0.6, 0.8]
longest_leash = 74
slowest_for_sigma = 2e-4

# %% tags=["limits"]
from spiderrepro.replication import needs

needs.solved(2, longest_leash)
if len(rates) < 4:
    raise ValueError(f"the fits need four rates or more, not {len(rates)}")

# %%
import numpy as np
from scipy.interpolate import CubicSpline

import spiderrepro as sr
from spiderrepro.fits import local_exponents, power_law, smooth_peak
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import label, shown
from spiderrepro.replication.optima import climb
from spiderrepro.sweeps import sweep_teams

exhibit = Exhibit("beyond_scaling")

# %% [markdown]
# First the curves of ⟨S⟩ against d.

# %%
teams = []
for r in rates:
    leashes = {2, 3, 4, 5} | {round(z / r**0.5) for z in scaled_leashes}
    teams += [sr.Team(2, d, r) for d in leashes if 2 <= d <= longest_leash]
solved = sweep_teams(teams, exhibit.execution)
scans = {r: solved.where(r=r) for r in rates}
exhibit.data("mean_steps", solved.rows(), keys=["n", "d", "r"])

# %% [markdown]
# A spline through a curve says roughly where it peaks. From there we solve neighbouring leashes
# until one beats both of its own, which makes that whole number exact. A parabola through the three
# interpolates between whole leashes, for the fits. A curve that ends within a fifth of its peak is
# not trusted.

# %%
for_steps = {}
for r, scan in scans.items():
    rough = smooth_peak(scan["d"], scan["mean_steps"])[0]
    if scan["d"][-1] > 1.2 * rough:
        peak = climb(lambda d, r=r: sr.mean_steps(sr.Team(2, d, r)), round(rough), longest_leash)
        if peak:
            for_steps[r] = peak
if len(for_steps) < 3:
    raise ValueError("fewer than three rates peak well between d=2 and longest_leash")
for_steps

# %% [markdown]
# The least σ after 1000 sites lies a little further out, and is found in the same way.

# %%
for_sigma = {}
for r, steps in for_steps.items():
    if r >= slowest_for_sigma:
        start = round(1.1 * steps.place + 0.8)
        if peak := climb(
            lambda d, r=r: -sr.randomness(sr.Team(2, d, r)).sigma, start, longest_leash
        ):
            for_sigma[r] = peak
for_sigma

# %% [markdown]
# If the curves collapse, their shape relative to the peak does not depend on r. Two cuts test
# that: the height at half the best leash, and at twice it where the scan reaches so far.

# %%
shapes, cuts, rows = {}, {"at d/2": [], "at 2d": []}, []
for r, peak in for_steps.items():
    shapes[r] = scans[r]["d"] / peak.place, scans[r]["mean_steps"] / peak.height
    row = {"r": style.number(r), "most steps|exact d": peak.d}
    row["most steps|interpolated"] = shown(peak.place, ".2f")
    row["most steps|⟨S⟩"] = shown(peak.height, ".2f")
    # The first cut uses only the rising side, so that it is the same however far the scan goes.
    x, y = shapes[r]
    rising = CubicSpline(x[x < 1.3], y[x < 1.3], extrapolate=False)
    heights = float(rising(0.5)), float(CubicSpline(x, y, extrapolate=False)(2))
    for name, height in zip(cuts, heights, strict=True):
        row[f"share of that ⟨S⟩|{name}"] = label("–") if np.isnan(height) else shown(height, ".3f")
        cuts[name].append(height)
    if r in for_sigma:
        row["least σ|exact d"] = for_sigma[r].d
        row["least σ|interpolated"] = shown(for_sigma[r].place, ".2f")
    rows.append(row)
exhibit.table(
    "peaks",
    "The best leashes of two spiders, and how far the mean steps fall on either side of theirs.",
    rows,
    keys=["r"],
)

# %% [markdown]
# Now fit power laws. The data have no noise, so a fit's error measures their curvature. Adding one
# slower rate at a time shows where the exponent is heading.

# %%
laws = {
    "d": {r: peak.place for r, peak in for_steps.items()},
    "steps": {r: peak.height for r, peak in for_steps.items()},
    "sigma": {r: peak.place for r, peak in for_sigma.items()},
}
rows = []
for name, law in laws.items():
    x, y = list(law), list(law.values())
    for first in reversed(range(len(x) - 2)):
        _, fit = power_law(x[first:], y[first:])
        local = local_exponents(x[first:], y[first:])[0]
        rows.append(
            {"of": name, "slowest": x[first], "fit": fit.value, "error": fit.stderr, "local": local}
        )
        # The prose quotes the widest fit, which is the last.
        exhibit.note(**{f"{name}_exponent": label(fit), f"{name}_local": label(f"{local:.3f}")})
        exhibit.note(**{f"{name}_slowest": label(style.number(x[first]))})
exhibit.note(fastest=label(style.number(rates[-1])))
for name, heights in zip(("rising", "falling"), cuts.values(), strict=True):
    exhibit.note(**{name: label(f"{np.nanmin(heights):.2f} to {np.nanmax(heights):.2f}")})
peaks = [{"r": r, "best_d": p.place, "best_steps": p.height} for r, p in for_steps.items()]
exhibit.data("peaks", peaks, keys=["r"])
exhibit.data("exponents", rows, keys=["of", "slowest"])

# %% [markdown]
# The upper panels test the collapse, and the lower ones the power law.

# %%
figure, (by_root, by_peak, leash, slopes) = style.panels(2, 2, height=5.2)
for series, (r, scan) in enumerate(scans.items()):
    look = {"color": style.colour(series), "marker": ".", "linewidth": 1}
    by_root.plot(scan["d"] * r**0.5, scan["mean_steps"] * r**0.5, label=style.rate_label(r), **look)
    if r in shapes:
        by_peak.plot(*shapes[r], **look)
by_root.set(xlabel=r"$d\sqrt{r}$", ylabel=r"$\langle S\rangle\sqrt{r}$", ylim=(0, None))
by_peak.set(xlabel=r"$d/d_\mathrm{opt}$", ylabel=r"$\langle S\rangle$ over its peak")
figure.legend(loc="outside upper center", ncols=4)

for name, text, marker, ink in (
    ("d", "most steps", "o", style.INK),
    ("sigma", "least σ", "s", style.GREY),
):
    x, y = np.array(list(laws[name])), list(laws[name].values())
    leash.loglog(x, y, f"{marker}-", color=ink, label=text)
    slopes.semilogx(np.sqrt(x[1:] * x[:-1]), local_exponents(x, y), f"{marker}-", color=ink)
leash.set(xlabel="cleavage rate $r$", ylabel=r"best leash $d_\mathrm{opt}$")
leash.legend()
longest = max(laws["d"].values())
style.plain_log_ticks(leash.yaxis, [d for d in (3, 5, 10, 20, 40) if d < 1.2 * longest])
slopes.axhline(-0.5, color=style.INK, linestyle=":", linewidth=0.9)
slopes.set(xlabel="cleavage rate $r$", ylabel=r"local exponent of $d_\mathrm{opt}$")

left_out = ", ".join(style.number(r) for r in rates if r not in for_steps)
exhibit.figure(
    figure,
    "Exact mean steps of two spiders, (a) rescaled by √r and (b) by their own peak. (c) The best "
    "leashes, interpolated between whole numbers. (d) Their slopes on logarithmic axes."
    + f" At r = {left_out} the peak is too near an end of the scan, so only (a) shows that curve."
    * bool(left_out),
    alt="Rescaled curves of mean steps approach a common shape as cleavage slows. The optimal "
    "leash grows with a local exponent that tends to minus one half.",
)
