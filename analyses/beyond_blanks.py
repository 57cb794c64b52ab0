# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The blanks of Table II
#
# Three spiders at the two rates that the paper leaves out. The scan [n, r, longest d] is solved
# exactly. At the slow rate `r` the best leashes are too long for that, so `leashes` are simulated.
# Last, we ask whether one curve fits the steps of three spiders at the `collapse_rates`.

# %% tags=["parameters"]
scans = [[3, 0.05, 5]]
n = 3
r = 0.001
leashes = [7, 10, 13, 16, 20, 26]
collapse_rates = [1e-2, 1e-3, 1e-4]
displacement = 1000.0
periods = 5_000
runs = 2_000
seed = 23

# %% tags=["limits"]
from spiderrepro.replication import needs

for size, _, longest in scans:
    needs.solved(size, longest)
needs.simulated_periods(n, leashes)

# %%
from statistics import fmean

import numpy as np

import spiderrepro as sr
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import shown
from spiderrepro.replication.optima import estimates, fitted_optimum, neighbourhood, optimum
from spiderrepro.results import Estimate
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
if (3, 0.05) in (scan[:2] for scan in map(tuple, scans)):
    for name in ("mean_steps", "sigma"):
        if d := optimum(solved.where(n=3, r=0.05), name):
            exhibit.note(**{f"exact_{name}": d})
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
# that reach two thirds of the highest, a share that we chose after seeing them. Its place depends a
# little on that share, so we quote a whole leash.

# %%
peak = None
high = simulated["mean_steps"] > 2 / 3 * simulated["mean_steps"].max()
if high.sum() >= 4 and optimum(simulated, "mean_steps") not in (leashes[0], None):
    points = (simulated[column][high] for column in ("d", "mean_steps", "mean_steps_stderr"))
    peak = fitted_optimum(*points)
    exhibit.note(steps=shown(peak, ".0f"))
peak

# %% [markdown]
# The minimum of σ is flatter still, so we give a range. We chose it after a trial on another seed.
# Its level is the mean over the range, since the least of several noisy values is too low.

# %%
FLAT = 13, 20
sigma = dict(zip(leashes, estimates(simulated, "sigma"), strict=True))
inside = [value for d, value in sigma.items() if FLAT[0] <= d <= FLAT[1]]
level = None
if len(inside) >= 3 and (n, r, displacement) == (3, 0.001, 1000):
    error = np.linalg.norm([value.stderr for value in inside]) / len(inside)
    level = Estimate(fmean(value.value for value in inside), error)
    exhibit.note(level=shown(Estimate(round(level.value, -1), level.stderr), ".0f"))
level

# %% [markdown]
# For r → 0 the steps of three spiders grow as d^(3/2). If one curve of d√r fitted every rate, then
# ⟨S⟩ r^(3/4) would be the same at the same d√r. We try 0.5, which is near the best leash.

# %%
rows = []
for rate in collapse_rates:
    effort = {"periods": max(periods // 5, 1000), "max_states": 200_000}
    scan = sr.sweep(3, max(round(0.5 / rate**0.5), 2), rate, **effort, **exhibit.simulation())
    (found,) = estimates(scan, "mean_steps")
    scaled = Estimate(found.value * rate**0.75, found.stderr * rate**0.75)
    row = {"r": f"{rate:g}", "d": scan["d"][0]}
    row["⟨S⟩"] = found if found.stderr else shown(found.value, ".2f")
    row["⟨S⟩ × r to the power 3/4"] = scaled if scaled.stderr else shown(scaled.value, ".3f")
    rows.append(row)
caption = "Three spiders at d√r ≈ 0.5. If one curve fitted them, the last column would be constant."
exhibit.table("collapse", caption, rows, keys=["r"], in_view=True)

# %% [markdown]
# The figure shows the simulated points and that range.

# %%
figure, (steps, spread) = style.panels(1, 2, height=2.7)
style.points(steps, leashes, estimates(simulated, "mean_steps"), 0, color=style.size_colour(n))
style.points(spread, leashes, list(sigma.values()), 0, color=style.size_colour(n))
steps.set(xlabel=style.LEASH_LABEL, ylabel=style.STEPS_LABEL)
spread.set(xlabel=style.LEASH_LABEL, ylabel=rf"$\sigma$ at $\langle x\rangle={displacement:g}$")
caption = (
    f"Simulated for {n} spiders at r = {r:g}: (a) mean steps from {periods:,} periods a leash, and "
    f"(b) the spread from {runs:,} runs."
)
if level:
    spread.axvspan(*FLAT, color=style.GREY, alpha=0.3, linewidth=0)
    caption += " The spread that we quote is the mean within the band."

exhibit.figure(
    figure,
    caption,
    shows="For this team, a wide range of leashes gives about the same spread.",
    alt="Mean steps have a broad maximum in leash length, and the spread a flat minimum near it.",
)
