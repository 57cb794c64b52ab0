# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Table II: the best leash at each rate
#
# Which leash gives the most steps, and which the least spread σ? Each scan is [n, r, longest d].
# An optimum counts only if a longer leash was solved and found worse.

# %% tags=["parameters"]
scans = [
    [2, 0.001, 14],
    [2, 0.01, 7],
    [2, 0.02, 6],
    [2, 0.05, 5],
    [2, 0.1, 5],
    [2, 0.2, 5],
    [3, 0.01, 7],
    [3, 0.02, 6],
    [3, 0.1, 4],
    [3, 0.2, 4],
]
displacement = 1000.0
runs = 6_000
seed = 13

# %% tags=["limits"]
from spiderrepro.replication import needs

for size, _, longest in scans:
    needs.solved(size, longest)

# %%
import math
import re

import numpy as np

import spiderrepro as sr
from spiderrepro.replication import style
from spiderrepro.replication.claims import claims_of
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import label, shown
from spiderrepro.replication.optima import neighbourhood, optimum
from spiderrepro.simulation.estimators import jackknife_estimate, mean_estimate
from spiderrepro.sweeps import sweep_teams

exhibit = Exhibit("table2_optimal_leash", seed)
QUANTITIES = {"steps": ("mean_steps", "⟨S⟩"), "sigma": ("sigma", "σ")}

# %% [markdown]
# Neighbouring leashes can differ by less than any practical error bar, so we solve them all.

# %%
teams = [sr.Team(n, d, r) for n, r, longest in scans for d in range(2, longest + 1)]
solved = sweep_teams(teams, exhibit.execution, displacement=displacement)
results = {(n, r): solved.where(n=n, r=r) for n, r, _ in scans}
exhibit.data("scans", solved.rows(), keys=["n", "d", "r"])

# %% [markdown]
# The optima go beside the paper's, in its layout.

# %%
claims, published, best = claims_of("table2_optimal_leash"), {}, {}
rows = {r: {"r": f"{r:g}"} for r in sorted({r for _, r in results})}
for (n, r), scan in results.items():
    for kind, (column, symbol) in QUANTITIES.items():
        key = f"{kind}-n{n}-r{r:g}"
        best[n, r, kind] = optimum(scan, column)
        published[n, r, kind] = claims[key].published if key in claims else ""
        exhibit.measure(key, found := best[n, r, kind])
        differs = bool(key in claims and found and not claims[key].criterion.holds(found, 0))
        rows[r][f"n = {n}, for {symbol}|paper"] = label(published[n, r, kind] + " ✗" * differs)
        rows[r][f"n = {n}, for {symbol}|exact"] = best[n, r, kind] or label("–")
exhibit.table(
    "published",
    "The leash d with the most steps ⟨S⟩, and that with the least spread σ, as published and as we "
    "find them. ✗ marks a disagreement.",
    rows.values(),
    keys=["r"],
    paper="Table II",
)

# %% [markdown]
# Every row gets a simulated witness, at its best leash for σ and over the whole trip. Leaps make
# that affordable: the slowest team needs t ≈ 10⁸. The row on which we differ from the paper gets
# both leashes, and sixteen times the runs.

# %%
DISPUTED = 2, 0.2
witnesses = {}
for (n, r), scan in results.items():
    disputed = (n, r) == DISPUTED
    for row in scan.rows():
        if row["d"] == best[n, r, "sigma"] or (disputed and row["d"] == 2):
            team, effort = sr.Team(n, row["d"], r), runs if disputed else max(runs // 16, 256)
            x = sr.simulate(team, row["time"], runs=effort, leap=True, **exhibit.simulation())
            witnesses[team] = jackknife_estimate(np.std, x.positions[:, 0])
            mean = mean_estimate(x.positions[:, 0])
            exhibit.cross_check(f"mean at t* for {team}", displacement, mean)
            exhibit.cross_check(f"sigma for {team}", row["sigma"], witnesses[team])
exhibit.cross_checked()

# %% [markdown]
# How much does it cost to miss the optimum by one site?

# %%
rows = []
for (n, r), scan in results.items():
    row = {"n": n, "r": f"{r:g}"}
    for column, symbol in QUANTITIES.values():
        row |= neighbourhood(scan, column, symbol)
    if d := best[n, r, "sigma"]:
        row["simulated σ"] = witnesses[sr.Team(n, d, r)]
    rows.append(row)
exhibit.table(
    "optima",
    "Exact optima, with the value there, how much worse the next shorter and longer leash are, "
    "and a simulation of the least σ.",
    rows,
    keys=["n", "r"],
)

# %% [markdown]
# The figure shows the same for every leash, with one panel for each row of the table.

# %%
columns = min(len(results), 5)
lines = math.ceil(len(results) / columns)
figure, axes = style.panels(lines, columns, height=1.7 * lines + 0.8, sharey=True)
for ax, ((n, r), scan) in zip(axes, results.items(), strict=False):
    for series, (kind, (column, symbol)) in enumerate(QUANTITIES.items()):
        colour = ("0.65", style.INK)[series]
        loss = 100 * np.abs(scan[column] / scan[column][scan[f"optimal_{column}"]] - 1)
        ax.plot(scan["d"], loss, ".-", color=colour, label=f"{symbol}, exact")
        printed = [int(d) for d in re.findall(r"\d+", published[n, r, kind])]
        look = {"color": colour, "label": f"{symbol}, the paper's optimum"}
        ax.plot(printed, [-1.2 - 1.5 * series] * len(printed), "^", **look)
    ax.set_title(f"$n={n}$, $r={r:g}$", fontsize=8.5)
    ax.set(ylim=(-3.9, 15), yticks=[0, 5, 10, 15])
    ax.locator_params(axis="x", integer=True, nbins=4)
for ax in axes[len(results) :]:
    ax.set_visible(False)
figure.supxlabel(style.LEASH_LABEL, fontsize=10)
figure.supylabel("worse than the best (%)", fontsize=10)
figure.legend(handles=axes[0].lines, loc="outside upper center", ncols=4, columnspacing=1)

exhibit.figure(
    figure,
    "How sharp each optimum of Table II is. Triangles mark the leashes that the paper prints.",
    alt="Loss relative to the best leash for mean steps and for spread. The optima become "
    "flatter and move to longer leashes as cleavage slows.",
)

# %% [markdown]
# The paper says that the two optima lie close together. Only the full scans can tell how close.

# %%
pairs = [(best[n, r, "steps"], best[n, r, "sigma"]) for n, r in results]
found = np.array([pair for pair in pairs if None not in pair]).reshape(-1, 2)
if len(found) > 2:
    exhibit.measure("sigma-beyond", np.diff(found).min())
if len(found) == len(pairs) > 2:
    exhibit.measure("only-slightly", np.diff(found).max())
    exhibit.measure("correlated", np.corrcoef(found.T)[0, 1])
exhibit.measured("sigma-beyond", "only-slightly", "correlated")

# %% [markdown]
# It concludes that ⟨S⟩ largely decides σ. If so, little is lost by taking the leash with the most
# steps in place of the best one. We also ask how much of the variance of log σ a power of ⟨S⟩
# explains, over all the pairs solved.

# %%
losses = {}
for (n, r), scan in results.items():
    if best[n, r, "steps"] and best[n, r, "sigma"]:
        losses[n, r] = scan.where(d=best[n, r, "steps"])["sigma"][0] / scan["sigma"].min() - 1
if (2, 0.001) in losses:
    worst, twos = max(losses, key=losses.get), solved.where(n=2)
    exhibit.measure("steps-decide", losses[2, 0.001])
    exhibit.measure_other("steps-decide", losses[worst])
    correlation = np.corrcoef(np.log(twos["mean_steps"]), np.log(twos["sigma"]))[0, 1]
    exhibit.note(least_loss=shown(losses[2, 0.001], ".1%"), worst_loss=shown(losses[worst], ".0%"))
    exhibit.note(worst_row="n = {}, r = {:g}".format(*worst))
    exhibit.note(explained=shown(correlation**2, ".0%"))
if (3, 0.01) in losses:  # Only the full profile has every slow row.
    exhibit.note(slow_loss=shown(max(loss for (_, r), loss in losses.items() if r <= 0.01), ".1%"))
rows = [{"n": n, "r": r, "loss": loss} for (n, r), loss in losses.items()]
exhibit.data("losses", rows, keys=["n", "r"])

# %% [markdown]
# The report quotes the two rows in which the exact optimum is not the printed one.

# %%
if DISPUTED in results and best[*DISPUTED, "sigma"] == 3:
    for d in (2, 3):
        sigma = results[DISPUTED].where(d=d)["sigma"][0]
        exhibit.note(**{f"sigma_d{d}": shown(sigma, ".0f")})
        exhibit.note(**{f"simulated_d{d}": witnesses[sr.Team(2, d, 0.2)]})
if (2, 0.001) in results and 13 in (scan := results[2, 0.001])["d"]:
    excess = scan.where(d=13)["sigma"][0] / scan["sigma"].min() - 1
    exhibit.note(best_slow=best[2, 0.001, "sigma"], excess_at_13=shown(excess, ".1%"))
exhibit.measured("sigma-n2-r0.2", "sigma-n2-r0.001")
