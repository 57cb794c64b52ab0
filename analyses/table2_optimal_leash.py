# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Table II: optimal leash lengths
#
# Each scan is [n, r, longest d]. Every leash from 2 to the longest is solved exactly for the mean
# steps and for σ. An optimum counts only if a longer leash was solved and found worse.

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
runs = 20_000
seed = 13

# %% tags=["limits"]
from spiderrepro.replication import needs

for size, _, longest in scans:
    needs.solved(size, longest)

# %%
import numpy as np

import spiderrepro as sr
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.optima import neighbourhood, optimum
from spiderrepro.simulation.estimators import jackknife_estimate
from spiderrepro.sweeps import sweep_teams

exhibit = Exhibit("table2_optimal_leash", seed)

teams = [sr.Team(n, d, r) for n, r, longest in scans for d in range(2, longest + 1)]
solved = sweep_teams(teams, exhibit.execution, displacement=displacement)
results = {(n, r): solved.where(n=n, r=r) for n, r, _ in scans}
exhibit.data("scans", solved.rows())

pairs = []
for (n, r), scan in results.items():
    best = optimum(scan, "mean_steps"), optimum(scan, "sigma")
    exhibit.measure(f"steps-n{n}-r{r:g}", best[0])
    exhibit.measure(f"sigma-n{n}-r{r:g}", best[1])
    pairs += [best] * (None not in best)
if len(pairs) > 2:
    for_steps, for_sigma = np.transpose(pairs)
    exhibit.measure("sigma-beyond", (for_sigma - for_steps).min())
    exhibit.measure("only-slightly", (for_sigma - for_steps).max())
    exhibit.measure("correlated", np.corrcoef(for_steps, for_sigma)[0, 1])
    logarithms = np.log([solved["mean_steps"], solved["sigma"]])
    exhibit.measure("steps-decide", np.corrcoef(logarithms)[0, 1] ** 2)

exhibit.table(
    "optima",
    "Exact optima, with the value there and how much worse the next shorter and longer leash are.",
    (
        {"n": n, "r": f"{r:g}"}
        | neighbourhood(scan, "mean_steps", "⟨S⟩")
        | neighbourhood(scan, "sigma", "σ")
        for (n, r), scan in results.items()
    ),
)

# %% [markdown]
# Where the paper's optimum is not the exact one, both leashes are simulated too. A tenth of the
# displacement takes a hundredth of the time, and the same leash wins there.

# %%
if (2, 0.2) in results and optimum(results[2, 0.2], "sigma"):
    for row in results[2, 0.2].rows()[:2]:
        team = sr.Team(2, row["d"], 0.2)
        near = sr.randomness(team, displacement / 10)
        x = sr.simulate(team, near.time, runs=runs, **exhibit.simulation()).positions[:, 0]
        estimate = jackknife_estimate(np.std, x)
        exhibit.cross_check(f"sigma for {team}", near.sigma, estimate)
        texts = {"sigma": f"{row['sigma']:.1f}", "near": f"{near.sigma:.1f}", "simulated": estimate}
        exhibit.note(**{f"{name}_d{team.d}": text for name, text in texts.items()})
    exhibit.note(best_fast=optimum(results[2, 0.2], "sigma"), near=f"{displacement / 10:g}")
if (2, 0.001) in results and 13 in (scan := results[2, 0.001])["d"]:
    excess = scan.where(d=13)["sigma"][0] / scan["sigma"].min() - 1
    exhibit.note(best_slow=optimum(scan, "sigma"), excess_at_13=f"{excess:.1%}")

# %%
sizes = sorted({n for n, _ in results})
rates = sorted({r for _, r in results})
figure, axes = style.panels(len(sizes), 2, height=2.5 * len(sizes) + 0.4, sharey=True)
labels = {}
for (n, r), scan in results.items():
    row, series = 2 * sizes.index(n), rates.index(r)
    losses = (
        1 - scan["mean_steps"] / scan["mean_steps"].max(),
        scan["sigma"] / scan["sigma"].min() - 1,
    )
    for ax, loss in zip(axes[row:], losses, strict=False):
        (labels[style.rate_label(r)],) = ax.plot(
            scan["d"], 100 * loss, ".-", color=style.colour(series)
        )
for k, ax in enumerate(axes):
    style.name_panel(ax, f"$n={sizes[k // 2]}$, " + (r"$\langle S\rangle$", r"$\sigma$")[k % 2])
    ax.set(xlabel=style.LEASH_LABEL, ylim=(-0.6, 15))
    style.whole_ticks(ax)
figure.supylabel("worse than the optimum (%)", fontsize=10)
figure.legend(labels.values(), labels, loc="outside lower center", ncols=6, columnspacing=1)

exhibit.figure(
    figure,
    "How sharp each optimum is. All points are exact.",
    alt="Loss relative to the best leash for mean steps and for spread. The optima become "
    "flatter and move to longer leashes as cleavage slows.",
)
