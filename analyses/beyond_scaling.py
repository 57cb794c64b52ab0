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
# For two spiders and slow cleavage, ⟨S⟩√r is a function of z = d√r alone, which the report derives.
# We hold it against exact solutions at the leashes d = z/√r, for each z in `scaled_leashes`. Then
# we ask which leash is best on `trips` of several lengths. Below `slowest_for_sigma` the best
# leashes are long and costly, and only trips of up to 100 sites are solved.

# %% tags=["parameters"]
rates = [2e-5, 2e-4, 2e-3, 2e-2]
scaled_leashes = [0.1, 0.17, 0.24, 0.32, 0.46, 0.6]
longest_leash = 54
trips = [10, 30]
slowest_for_sigma = 2e-4

# %% tags=["limits"]
from spiderrepro.replication import needs

needs.solved(2, longest_leash)

# %%
import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import erf

import spiderrepro as sr
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import label, shown
from spiderrepro.replication.optima import climb
from spiderrepro.sweeps import sweep_teams

exhibit = Exhibit("beyond_scaling")

# %% [markdown]
# ## The closed form
#
# A boundary period ends in one of two ways: a spider cleaves while its partner is away, or the gap
# between the fronts has reached the gate. Nothing here is fitted.


# %%
def scaled_steps(z):
    """⟨S⟩√r."""
    gaps = np.sqrt(np.pi / 24) * erf(np.sqrt(6) * z)  # the integral of exp(-6u²) up to z
    return 1 / (9 * z / 2 + 3 / 8 * np.exp(-6 * z**2) / gaps)


peak = minimize_scalar(lambda z: -scaled_steps(z), (0.2, 0.4), tol=1e-10)
exhibit.note(peak_place=shown(peak.x, ".3f"), peak_height=shown(-peak.fun, ".3f"))
peak.x, -peak.fun

# %% [markdown]
# ## The exact curves

# %%
teams = []
for r in rates:
    leashes = {round(z / r**0.5) for z in scaled_leashes}
    teams += [sr.Team(2, d, r) for d in leashes if 2 <= d <= longest_leash]
solved = sweep_teams(teams, exhibit.execution)
exhibit.data("mean_steps", solved.rows(), keys=["n", "d", "r"])

# %% [markdown]
# If the form is the limit of small r, its error at a fixed z must fall as r does.

# %%
scans, errors, rows = {r: solved.where(r=r) for r in rates}, {}, []
for r, scan in scans.items():
    errors[r] = scaled_steps(scan["d"] * r**0.5) / (scan["mean_steps"] * r**0.5) - 1
    by_leash, row = dict(zip(scan["d"], errors[r], strict=True)), {"r": style.number(r)}
    for z in scaled_leashes:
        error = by_leash.get(round(z / r**0.5))
        row[f"error at d√r ≈|{z:g}"] = label("–") if error is None else shown(error, "+.1%")
    rows.append(row)
    if (at_peak := by_leash.get(round(0.32 / r**0.5))) is not None:
        exhibit.note(**{f"error_{round(-np.log10(r / 2))}": shown(abs(at_peak), ".1%")})
caption = "How far the closed form lies above the exact ⟨S⟩, at the nearest whole leash."
exhibit.table("errors", caption, rows, keys=["r"])

# %% [markdown]
# ## The best leash, and for what
#
# From a guess we solve neighbouring leashes until one beats both of its own. On an endless trip the
# least σ goes with the greatest push.

# %%
goals = {"most steps": sr.mean_steps, "endless trip": lambda team: sr.long_time(team).push}
goals |= {trip: lambda team, trip=trip: -sr.randomness(team, trip).sigma for trip in trips}

best = {goal: {} for goal in goals}
for r in rates:
    for goal, merit in goals.items():
        trip = goal if goal in trips else np.inf
        if r >= slowest_for_sigma or trip <= 100:
            guess = round(min(0.33 / r**0.5 + 1, 1.15 * np.sqrt(trip * np.log(1 / r))))
            if top := climb(lambda d, r=r, f=merit: f(sr.Team(2, d, r)), guess, longest_leash):
                best[goal][r] = top.d

names = {goal: f"{goal:,} sites" if goal in trips else goal for goal in goals}
rows = []
for r in rates:
    row = {"r": style.number(r), "d for the most steps|closed form": shown(peak.x / r**0.5, ".1f")}
    row["d for the most steps|exact"] = best["most steps"].get(r, label("–"))
    for goal in [*trips, "endless trip"]:
        row[f"exact d for the least σ|{names[goal]}"] = best[goal].get(r, label("–"))
    rows.append(row)
for goal, short in (("most steps", "steps"), ("endless trip", "push"), (10, "ten"), (30, "thirty")):
    for r, d in best.get(goal, {}).items():
        exhibit.note(**{f"{short}_{round(-np.log10(r / 2))}": d})
exhibit.table("peaks", "The best leashes of two spiders.", rows, keys=["r"])

# %% [markdown]
# ## The picture

# %%
figure, (curves, misfit, leash) = style.panels(1, 3, height=2.9)
z = np.linspace(0.01, 1.1 * max(scaled_leashes), 200)
curves.plot(z, scaled_steps(z), color=style.INK, label="closed form")
for series, (r, scan) in enumerate(scans.items()):
    look, z = {"color": style.colour(series), "marker": "o", "markersize": 3.5}, scan["d"] * r**0.5
    curves.plot(z, scan["mean_steps"] * r**0.5, linewidth=0.6, label=style.rate_label(r), **look)
    misfit.plot(z, 100 * errors[r], linewidth=0.6, **look)
curves.set(
    xlabel=r"$d\sqrt{r}$", ylabel=r"$\langle S\rangle\sqrt{r}$", xlim=(0, None), ylim=(0, None)
)
misfit.axhline(0, color=style.INK, linewidth=0.8)
misfit.set(xlabel=r"$d\sqrt{r}$", ylabel="its error (%)", xlim=(0, None))
figure.legend(loc="outside upper center", ncols=5, columnspacing=1)

leash.loglog(rates, peak.x / np.sqrt(rates), color=style.INK)
for (goal, found), marker in zip(best.items(), "o^svD<>p" * len(best), strict=False):
    look = {
        "color": style.GREY if goal in trips else style.INK,
        "linewidth": 0.6 * (goal in trips),
        "fillstyle": "none",
    }
    leash.plot(list(found), list(found.values()), marker=marker, label=names[goal], **look)
leash.set(xlabel="cleavage rate $r$", ylabel="best leash $d$", ylim=(2, 200))
leash.legend(loc="upper right", fontsize=7, labelspacing=0.2, handlelength=1, borderaxespad=0)
style.plain_log_ticks(leash.yaxis, [3, 10, 30, 100])

exhibit.figure(
    figure,
    "(a) Exact mean steps of two spiders, and the closed form. (b) Its error. (c) The exact leash "
    "with the most steps, and with the least σ on each trip. The black line is the closed form's "
    "peak.",
    alt="Rescaled curves of mean steps approach the closed form as cleavage slows. The best leash "
    "follows one over the root of the rate on long trips, and grows far more slowly on short ones.",
)
