# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The blanks of Table II
#
# Three spiders at the two rates that the paper leaves out. The scan [n, r, longest d] is solved
# exactly. At the slow rate `r` the best leashes are too long for that, so `leashes` are simulated.

# %% tags=["parameters"]
scans = [[3, 0.05, 5]]
n = 3
r = 0.001
leashes = [11, 13, 15, 18, 22, 27]
displacement = 1000.0
periods = 5_000
runs = 1_000
seed = 23

# %% tags=["limits"]
from spiderrepro.replication import needs

for size, _, longest in scans:
    needs.solved(size, longest)
needs.simulated_periods(n, leashes)

# %%
import numpy as np

import spiderrepro as sr
from spiderrepro.fits import smooth_peak
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import label, shown
from spiderrepro.replication.optima import estimates, fitted_optimum, neighbourhood
from spiderrepro.sweeps import sweep_teams

exhibit = Exhibit("beyond_blanks", seed)

# %% [markdown]
# The faster rate is solved like the rows of Table II.

# %%
teams = [sr.Team(size, d, rate) for size, rate, longest in scans for d in range(2, longest + 1)]
solved = sweep_teams(teams, exhibit.execution, displacement=displacement)
rows = []
for size, rate, _ in scans:
    scan, row = solved.where(n=size, r=rate), {"n": size, "r": f"{rate:g}"}
    row |= neighbourhood(scan, "mean_steps", "⟨S⟩")
    rows.append(row | neighbourhood(scan, "sigma", "σ"))
exhibit.table(
    "exact",
    "Exact optima, with the value there and how much worse the next shorter and longer leash are.",
    rows,
    keys=["n", "r"],
)

# %% [markdown]
# The slow rate is simulated.

# %%
effort = {"periods": periods, "runs": runs, "max_states": 0, "leap": True}
simulated = sr.sweep(n, leashes, r, displacement=displacement, **effort, **exhibit.simulation())
exhibit.data("scans", solved.rows() + simulated.rows(), keys=["n", "d", "r"])
simulated

# %% [markdown]
# The peak of ⟨S⟩ is too flat to read from single points. A parabola on logarithmic axes uses all
# points at once. The noise in σ is as large as its whole dip, so we fit no optimum to that.

# %%
fitted = {}
if len(leashes) >= 5:
    points = (simulated[column] for column in ("d", "mean_steps", "mean_steps_stderr"))
    fitted["mean_steps"] = peak = fitted_optimum(*points)
    nearest = np.abs(simulated["d"] - peak.value).argmin()
    exhibit.note(steps=peak, height=estimates(simulated, "mean_steps")[nearest])
    exhibit.note(r=label(f"{r:g}"), fitted=label(f"{leashes[0]} to {leashes[-1]}"))
fitted

# %% [markdown]
# A parabola is only an approximation. To see its bias, fit it to an exact curve of two spiders,
# over a like range around its peak.

# %%
pair = sr.sweep(2, range(3, 9), 0.01, **exhibit.simulation())
true_place = smooth_peak(pair["d"], pair["mean_steps"])[0]
near = (pair["d"] > 0.6 * true_place) & (pair["d"] < 1.7 * true_place)
place = fitted_optimum(pair["d"][near], pair["mean_steps"][near], pair["mean_steps"][near]).value
exhibit.note(bias=shown(abs(place / true_place - 1), ".1%"))
place, true_place

# %% [markdown]
# The figure shows the simulated points and the fitted optimum.

# %%
figure, axes = style.panels(1, 2, height=2.7)
labels = style.STEPS_LABEL, rf"$\sigma$ at $\langle x\rangle={displacement:g}$"
for ax, name, text in zip(axes, ("mean_steps", "sigma"), labels, strict=True):
    style.points(ax, leashes, estimates(simulated, name), 0)
    if best := fitted.get(name):
        edges = best.value - 2 * best.stderr, best.value + 2 * best.stderr
        ax.axvspan(*edges, color=style.GREY, alpha=0.3, linewidth=0)
    ax.set(xlabel=style.LEASH_LABEL, ylabel=text, xlim=(leashes[0] - 1, leashes[-1] + 1))
    style.whole_ticks(ax)

exhibit.figure(
    figure,
    f"Simulated (a) mean steps and (b) randomness of {n} spiders at r = {r:g}, with one standard "
    "error." + " The grey band spans two standard errors of the fitted optimum." * bool(fitted),
    alt="Mean steps have a broad maximum in leash length. The spread is flat within its errors.",
)
