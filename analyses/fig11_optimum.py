# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Fig. 11: the best leash
#
# The spread σ of a team when its mean position reaches `displacement`, beside its mean steps per
# boundary period. The paper's caption names neither n nor r, so these are our choice.

# %% tags=["parameters"]
n = 2
rates = [0.01, 0.02]
leashes = [2, 3, 4, 5, 6, 7, 8, 9, 10]
simulated_leashes = [3, 5, 8]
displacement = 1000.0
runs = 4_000
periods = 200_000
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
from spiderrepro.simulation.estimators import jackknife_estimate, mean_estimate

exhibit = Exhibit("fig11_optimum", seed)
leashes = sorted({*leashes, *simulated_leashes})

solved = sr.sweep(n, leashes, rates, displacement=displacement, **exhibit.simulation())
nearby = sr.sweep(n, leashes, rates[0], displacement=displacement / 10, **exhibit.simulation())

rows = solved.rows()
for row in rows:
    if row["d"] in simulated_leashes:
        team = sr.Team(n, row["d"], row["r"])
        x = sr.simulate(team, row["time"], runs=runs, **exhibit.simulation()).positions[:, 0]
        row["simulated_sigma"] = jackknife_estimate(np.std, x)
        row["simulated_steps"] = sr.simulate_steps(team, periods=periods, **exhibit.simulation())
        exhibit.cross_check(f"mean at t* for {team}", displacement, mean_estimate(x))
        exhibit.cross_check(f"sigma for {team}", row["sigma"], row["simulated_sigma"])
        exhibit.cross_check(f"<S> for {team}", row["mean_steps"], row["simulated_steps"])
exhibit.data("optimum", rows)
exhibit.data("shorter_displacement", nearby.rows())


# %%
def drop(sigma):
    """How far the least σ lies below the lower of the two ends of the scan."""
    return min(sigma[0], sigma[-1]) - sigma.min()


def depth(sigma):
    return drop(sigma) / min(sigma[0], sigma[-1])


scans = [solved.where(r=r) for r in rates]
first = scans[0]
before_peak = first["sigma"][: np.argmax(first["mean_steps"]) + 1]
exhibit.measure("sigma-minimum", min(depth(scan["sigma"]) for scan in scans))
exhibit.measure("steps-maximum", min(depth(1 / scan["mean_steps"]) for scan in scans))
exhibit.measure("falls-first", np.diff(before_peak).max(initial=-np.inf))
exhibit.measure("persists", depth(nearby["sigma"]))
exhibit.measure("less-pronounced", drop(nearby["sigma"]) - drop(first["sigma"]))
exhibit.note(
    r=f"{rates[0]:g}",
    depth_far=f"{depth(first['sigma']):.0%}",
    depth_near=f"{depth(nearby['sigma']):.0%}",
    best_steps=leashes[np.argmax(first["mean_steps"])],
    best_sigma=leashes[np.argmin(first["sigma"])],
    sigma=f"{first['sigma'].min():.1f}",
    time=f"{first['time'][np.argmin(first['sigma'])]:,.0f}",
)

# %%
figure, (spread, steps) = style.panels(2, 1, height=5, sharex=True)
for series, (r, scan) in enumerate(zip(rates, scans, strict=True)):
    sampled = [row for row in rows if row["r"] == r and row["d"] in simulated_leashes]
    for ax, name, twin in ((spread, "sigma", "sigma"), (steps, "mean_steps", "steps")):
        ax.plot(leashes, scan[name], ".-", color=style.colour(series), label=style.rate_label(r))
        style.points(ax, simulated_leashes, [row[f"simulated_{twin}"] for row in sampled], series)
        best = scan[f"optimal_{name}"]
        style.star(ax, scan["d"][best], scan[name][best], series)
spread.set(ylabel=rf"$\sigma$ at $\langle x\rangle={displacement:g}$")
spread.legend(loc="upper center", ncols=4)
steps.set(xlabel=style.LEASH_LABEL, ylabel=f"{style.STEPS_LABEL}, reversed")
steps.invert_yaxis()
style.whole_ticks(steps)

exhibit.figure(
    figure,
    f"(a) Randomness and (b) mean steps of {n} spiders, the latter upside down as in the paper. "
    "Lines are exact, open markers are simulated, and stars mark the optima.",
    alt="Both the spread of positions and the reversed mean steps have a minimum at a short "
    "leash; that of the spread lies at a slightly longer one.",
)
