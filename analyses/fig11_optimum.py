# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Fig. 11: the most predictable team
#
# The spread σ of a team when its mean position reaches `displacement`, beside its mean steps per
# boundary period. The paper's caption names neither n nor r, so these are our choice.

# %% tags=["parameters"]
n = 2
rates = [0.01, 0.02]
leashes = [2, 3, 4, 5, 6, 7, 8, 9, 10]
simulated_leashes = [3, 5, 8]
displacement = 1000.0
runs = 1_000
periods = 50_000
seed = 11

# %% tags=["limits"]
from spiderrepro.replication import needs

needs.solved(n, leashes)
needs.solved(n, simulated_leashes)

# %%
import numpy as np

import spiderrepro as sr
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import label, shown
from spiderrepro.simulation.estimators import jackknife_estimate, mean_estimate

exhibit = Exhibit("fig11_optimum", seed)
leashes = sorted({*leashes, *simulated_leashes})

# %% [markdown]
# A sweep solves every leash for ⟨S⟩, for the time t* of the trip, and for σ at that time.

# %%
solved = sr.sweep(n, leashes, rates, displacement=displacement, **exhibit.simulation())
solved

# %% [markdown]
# The paper says that the minimum of σ survives a shorter trip, so we solve a tenth of it too.

# %%
nearby = sr.sweep(n, leashes, rates[0], displacement=displacement / 10, **exhibit.simulation())
exhibit.data("shorter_displacement", nearby.rows(), keys=["n", "d", "r"])

# %% [markdown]
# Some leashes are simulated as well. At the exact t* the mean must be the displacement.

# %%
rows = solved.rows()
for row in rows:
    if row["d"] in simulated_leashes:
        team = sr.Team(n, row["d"], row["r"])
        x = sr.simulate(team, row["time"], runs=runs, leap=True, **exhibit.simulation()).positions
        row["simulated_sigma"] = jackknife_estimate(np.std, x[:, 0])
        row["simulated_steps"] = sr.simulate_steps(team, periods=periods, **exhibit.simulation())
        exhibit.cross_check(f"mean at t* for {team}", displacement, mean_estimate(x[:, 0]))
        exhibit.cross_check(f"sigma for {team}", row["sigma"], row["simulated_sigma"])
        exhibit.cross_check(f"<S> for {team}", row["mean_steps"], row["simulated_steps"])
exhibit.data("optimum", rows, keys=["n", "d", "r"])
exhibit.cross_checked()

# %% [markdown]
# The paper draws ⟨S⟩ upside down, in the panel of σ. We give each its own panel, right way up.

# %%
scans = [solved.where(r=r) for r in rates]
figure, (spread, steps) = style.panels(1, 2, height=3.3)
for series, (r, scan) in enumerate(zip(rates, scans, strict=True)):
    sampled = [row for row in rows if row["r"] == r and row["d"] in simulated_leashes]
    for ax, name, twin in ((spread, "sigma", "sigma"), (steps, "mean_steps", "steps")):
        colour, best = style.rate_colour(r), scan["d"][scan[f"optimal_{name}"]]
        ax.plot(leashes, scan[name], ".-", color=colour, label=style.rate_label(r))
        estimates = [row[f"simulated_{twin}"] for row in sampled]
        style.points(ax, simulated_leashes, estimates, series, color=colour)
        for d in best:
            ax.axvline(d, color=colour, linestyle=":", linewidth=1)
        ax.set(xlabel=style.LEASH_LABEL)
        style.whole_ticks(ax)
spread.set(ylabel=rf"spread $\sigma$ at $\langle x\rangle={displacement:g}$")
figure.legend(handles=spread.get_legend_handles_labels()[0], loc="outside upper center", ncols=4)
steps.set(ylabel=style.STEPS_LABEL)

exhibit.figure(
    figure,
    f"(a) The spread and (b) the mean steps of {n} spiders. The paper draws the steps upside down, "
    "over the spread, and its caption names neither n nor r. Lines are exact, open markers are "
    "simulated, and dotted lines mark the best leash.",
    shows="At these rates the spread is least on a leash just longer than "
    "the one with the most steps.",
    alt="The spread of positions has a minimum at a short leash, and the mean steps have a "
    "maximum at a slightly shorter one.",
)

# %% [markdown]
# A minimum is real if it lies below both ends of the scan. Its depth can be given in sites, or as
# a share of σ, and the paper does not say which it means by "less pronounced".


# %%
def drop(values):
    return min(values[0], values[-1]) - values.min()


def depth(values):
    return drop(values) / min(values[0], values[-1])


far, near = scans[0]["sigma"], nearby["sigma"]
peak = np.argmax(scans[0]["mean_steps"])
exhibit.measure("sigma-minimum", min(depth(scan["sigma"]) for scan in scans))
exhibit.measure("steps-maximum", min(depth(1 / scan["mean_steps"]) for scan in scans))
exhibit.measure("falls-first", np.diff(far[: peak + 1]).max(initial=-np.inf))
rises = [np.diff(scan["sigma"][scan["sigma"].argmin() :]) for scan in scans]
exhibit.measure("rises-after", min(rise.min() if len(rise) else 0.0 for rise in rises))
exhibit.measure("persists", depth(near))
exhibit.measure("less-pronounced", drop(near) - drop(far))
exhibit.measure_other("less-pronounced", depth(near) - depth(far))
exhibit.note(
    r=label(f"{rates[0]:g}"),
    drop_far=shown(drop(far), ".0f"),
    drop_near=shown(drop(near), ".0f"),
    depth_far=shown(depth(far), ".1%"),
    depth_near=shown(depth(near), ".1%"),
    best_steps=leashes[peak],
    best_sigma=leashes[np.argmin(far)],
    best_near=leashes[np.argmin(near)],
    sigma=shown(far.min(), ".0f"),
)
exhibit.measured()
