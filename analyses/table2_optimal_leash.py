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
# Which leash gives the most steps, and which gives the least spread? The paper lists both for two
# and three spiders at several cleavage rates, and finds that they lie close together. Its entries
# are simulated. Neighbouring leashes can differ by less than a practical error bar, so we solve
# them exactly.
#
# A team is $n$ two-legged spiders on parallel lanes, whose leash keeps all legs within $d$ sites of
# each other. A leg lets go of a used site (product) at rate 1, which sets the unit of time. It lets
# go of a fresh site (substrate) at the rate $r$, and cleaves it to product in doing so. The *mean
# steps* $\langle S\rangle$ count how often a spider gets from one substrate to the next during one
# stay of the team at the edge of the substrate, averaged over the team's spiders. The results are
# discussed in [its section of the report](../docs/report.html#table2-optimal-leash).
#
# The paper is Rank, Reese and Frey, Phys. Rev. E 87, 032706 (2013). For the full rules of motion,
# see [the model](../docs/report.html#the-model).
#
# ## Parameters
#
# For another team, change or add a row of `scans` in the next cell, and then choose "Run All Cells"
# in the Run menu. For example, the row `[3, 0.05, 4]` solves three spiders at $r=0.05$ on the
# leashes 2, 3 and 4. We can solve two spiders up to $d=74$, three up to $d=9$ and four up to $d=4$.

# %% tags=["parameters"]
# A leg lets go of product at rate 1. Each scan starts at a leash of 2 sites.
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
]  # one row for each scan: [team size n, cleavage rate r, longest leash d in sites]
displacement = 1000.0  # length of the trip: the mean position at which σ is taken, in sites
runs = 6_000  # simulated trips for a pair at rate 0.2; other scans get a sixteenth, at least 256
seed = 13  # seed of the random numbers, which fixes every simulated value

# %% [markdown]
# The next cell stops at once if a team in `scans` is too large to solve.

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
# The two aims, each with its column in a sweep and its symbol.
AIMS = {"steps": ("mean_steps", "⟨S⟩"), "sigma": ("sigma", "σ")}

# %% [markdown]
# ## Solving every leash
#
# A team's position $x$ is the mean site of its legs, counted from the start. Angle brackets are a
# mean over runs. Each team runs until the time $t^*$ at which its mean position equals
# `displacement`. Its *spread* is the standard deviation of the position at that time:
#
# $$\sigma=\sqrt{\langle x(t^*)^2\rangle-\langle x(t^*)\rangle^2}.$$

# %%
teams = [sr.Team(n, d, r) for n, r, longest in scans for d in range(2, longest + 1)]
solved = sweep_teams(teams, exhibit.execution, displacement=displacement)
results = {(n, r): solved.where(n=n, r=r) for n, r, _ in scans}
print(f"We solved {len(teams)} teams.")

# %% [markdown]
# A leash counts as the best only if a longer one was solved and found worse. Otherwise it is `None`
# here, and the scan needs longer leashes.

# %%
best = {}
for (n, r), scan in results.items():
    for aim, (column, _) in AIMS.items():
        best[n, r, aim] = optimum(scan, column)
    for_steps, for_sigma = best[n, r, "steps"], best[n, r, "sigma"]
    print(f"n = {n}, r = {r:g}: most steps at d = {for_steps}, least spread at d = {for_sigma}")

# %% [markdown]
# What is lost by choosing the leash $d_S$ with the most steps, when the aim is the least spread?
#
# $$\text{loss}=\frac{\sigma(d_S)}{\min_d\sigma(d)}-1.$$

# %%
losses = {}
for (n, r), scan in results.items():
    if best[n, r, "steps"] and best[n, r, "sigma"]:
        losses[n, r] = scan.where(d=best[n, r, "steps"])["sigma"][0] / scan["sigma"].min() - 1
        print(f"n = {n}, r = {r:g}: the loss is {losses[n, r]:.1%}")

# %% [markdown]
# ## A check by simulation
#
# In each scan we simulate the leash with the least spread, over the whole trip. The mean position
# at $t^*$ must equal `displacement`, and the spread must match the solver's. With `leap=True`, a
# team that is far from the substrate moves in large jumps, which makes $t^*\approx10^8$ affordable.
#
# For a pair at $r=0.2$, over 1000 sites, the paper has $d=2$ where we find 3. So in that scan we
# simulate $d=2$ as well, and use sixteen times as many runs.

# %%
DISPUTED = 2, 0.2  # the team size and the rate
simulated = {}
for (n, r), scan in results.items():
    disputed = (n, r) == DISPUTED
    effort = runs if disputed else max(runs // 16, 256)
    for row in scan.rows():
        if row["d"] == best[n, r, "sigma"] or (disputed and row["d"] == 2):
            team = sr.Team(n, row["d"], r)
            trips = sr.simulate(team, row["time"], runs=effort, leap=True, **exhibit.simulation())
            x = trips.positions[:, 0]
            simulated[team] = jackknife_estimate(np.std, x)
            exhibit.cross_check(f"mean at t* for {team}", displacement, mean_estimate(x))
            exhibit.cross_check(f"sigma for {team}", row["sigma"], simulated[team])
exhibit.cross_checked()

# %% [markdown]
# ## The data files
#
# `scans.csv` has a row for each team.
#
# | Column | Meaning |
# |---|---|
# | `n`, `d`, `r` | the team size, the leash length and the cleavage rate |
# | `method` | always `exact`, so the columns that end in `_stderr` are 0 |
# | `mean_steps`, `time`, `sigma` | $\langle S\rangle$, $t^*$ and $\sigma$ |
# | `diffusion_constant` | $D$, the team's diffusion constant on product |
# | `optimal_mean_steps`, `optimal_sigma` | whether this is the best leash of its scan |

# %%
exhibit.data("scans", solved.rows(), keys=["n", "d", "r"])

# %% [markdown]
# `losses.csv` has a row for each scan in which both best leashes were found.
#
# | Column | Meaning |
# |---|---|
# | `n`, `r` | the team size and the cleavage rate |
# | `loss` | the share by which the spread on the leash with the most steps exceeds the least one |

# %%
rows = [{"n": n, "r": r, "loss": loss} for (n, r), loss in losses.items()]
exhibit.data("losses", rows, keys=["n", "r"])

# %% [markdown]
# ## The table
#
# The paper's entries are stored as claims, with names such as `sigma-n2-r0.2`. Its entries for the
# spread belong to a trip of 1000 sites, so we leave them out for any other trip. ✗ marks an entry
# that we know to be off, if this run confirms that. We allow one site either way for a "~".

# %%
PAPERS_TRIP = 1000
claims = claims_of("table2_optimal_leash")
printed = {}
for n, r, aim in best:
    key = f"{aim}-n{n}-r{r:g}"
    if key in claims and (aim == "steps" or displacement == PAPERS_TRIP):
        printed[n, r, aim] = claims[key]
print(f"The paper prints {len(printed)} of these {len(best)} leashes.")

# %%
rows = {r: {"r": f"{r:g}"} for r in sorted({r for _, r in results})}
for (n, r, aim), d in best.items():
    claim = printed.get((n, r, aim))
    entry = claim.published if claim else ""
    if claim and claim.expected == "disagrees" and d and not claim.criterion.holds(d, 0):
        entry += " ✗"
    heading = f"n = {n}, for {AIMS[aim][1]}"
    rows[r][f"{heading}|paper"] = label(entry)
    rows[r][f"{heading}|exact"] = d or label("–")
caption = (
    "The leash d with the most steps ⟨S⟩, and the leash with the least spread σ at a mean position "
    f"of {displacement:g} sites, as published and as we find them."
)
if None in best.values():
    caption += " A dash means that the longest leash solved was the best so far."
exhibit.table("published", caption, rows.values(), keys=["r"], paper="Table II")

# %% [markdown]
# A second table tells what it costs to miss each optimum by one site.

# %%
rows = []
for (n, r), scan in results.items():
    row = {"n": n, "r": f"{r:g}"}
    for column, symbol in AIMS.values():
        row |= neighbourhood(scan, column, symbol)
    if d := best[n, r, "sigma"]:
        row["simulated σ"] = simulated[sr.Team(n, d, r)]
    rows.append(row)
caption = (
    "Each exact optimum, the value there, and how much worse the leashes one site shorter and one "
    "site longer are. The last column checks the least σ by simulation."
)
exhibit.table("optima", caption, rows, keys=["n", "r"])

# %% [markdown]
# ## The figure
#
# The figure shows the same cost for every leash, with one panel for each scan.


# %%
def cost(scan, column):
    """Return how much worse each leash of a scan is than its best, as a share of the best."""
    return np.abs(scan[column] / scan[column][scan[f"optimal_{column}"]] - 1)


def draw_scan(ax, n, r):
    """Draw the cost of each leash for both aims, above triangles at the paper's entries."""
    scan = results[n, r]
    for series, (aim, (column, symbol)) in enumerate(AIMS.items()):
        colour = ("0.65", style.INK)[series]
        ax.plot(scan["d"], 100 * cost(scan, column), ".-", color=colour, label=f"{symbol}, exact")
        if claim := printed.get((n, r, aim)):
            entries = [int(d) for d in re.findall(r"\d+", claim.published)]
            heights = [-1.2 - 1.5 * series] * len(entries)
            ax.plot(entries, heights, "^", color=colour, label=f"{symbol}, the paper's optimum")
    ax.set_title(f"$n={n}$, $r={r:g}$", fontsize=8.5)
    ax.set(ylim=(-3.9, 15), yticks=[0, 5, 10, 15])
    ax.locator_params(axis="x", integer=True, nbins=4)


# %%
columns = min(len(results), 5)
lines = math.ceil(len(results) / columns)
figure, axes = style.panels(lines, columns, height=1.7 * lines + 0.8, sharey=True)
for ax, (n, r) in zip(axes, results, strict=False):
    draw_scan(ax, n, r)
for ax in axes[len(results) :]:
    ax.set_visible(False)
figure.supxlabel(style.LEASH_LABEL, fontsize=10)
figure.supylabel("worse than the best (%)", fontsize=10)
one_of_each = {line.get_label(): line for ax in axes for line in ax.lines}
figure.legend(handles=one_of_each.values(), loc="outside upper center", ncols=4, columnspacing=1)

exhibit.figure(
    figure,
    "How many fewer steps (grey) and how much more spread (black) each leash gives than the best "
    "one solved. Curves are cut off at 15%."
    + (" Triangles mark the leashes that the paper prints in Table II." if printed else ""),
    shows="At slow cleavage the optima are flat, so missing one by a site costs little.",
    alt="The loss relative to the best leash, for the mean steps and for the spread, with one "
    "panel for each team size and rate.",
)

# %% [markdown]
# Each curve touches zero at its best leash. The flatter it is there, the less the exact choice
# matters, and the harder it is to find by simulation.
#
# ## The paper's claims
#
# Each entry of the paper's table is a claim that a certain leash is the best. The entries for
# the spread can be compared with ours only if `displacement` is 1000.

# %%
for (n, r, aim), d in best.items():
    exhibit.measure(f"{aim}-n{n}-r{r:g}", d)
exhibit.measured()

# %% [markdown]
# The paper also says that the best leash for $\sigma$ lies beyond that for the steps
# (`sigma-beyond`), but only slightly (`only-slightly`), and that the two are strongly correlated
# (`correlated`). We test the last two only if every scan has found both of its optima.

# %%
for_steps = np.array([best[n, r, "steps"] for n, r in losses])
for_sigma = np.array([best[n, r, "sigma"] for n, r in losses])
if len(losses) > 2:
    exhibit.measure("sigma-beyond", (for_sigma - for_steps).min())
if len(losses) == len(results) > 2:
    exhibit.measure("only-slightly", (for_sigma - for_steps).max())
    if np.ptp(for_steps) and np.ptp(for_sigma):  # Constants have no correlation.
        exhibit.measure("correlated", np.corrcoef(for_steps, for_sigma)[0, 1])
exhibit.measured("sigma-beyond", "only-slightly", "correlated")

# %% [markdown]
# The paper concludes that the steps mainly determine the spread (`steps-decide`). If so, the loss
# defined above is small. We test that at the table's slowest rate, for which the paper's argument
# is best suited, and again in the scan with the greatest loss.

# %%
SLOWEST = 2, 0.001  # the team size and the rate
worst = max(losses, key=losses.get, default=None)
if SLOWEST in losses:
    exhibit.measure("steps-decide", losses[SLOWEST])
    exhibit.measure_other("steps-decide", losses[worst])
    exhibit.note(least_loss=shown(losses[SLOWEST], ".1%"), worst_loss=shown(losses[worst], ".0%"))
    exhibit.note(worst_row="n = {}, r = {:g}".format(*worst))
exhibit.measured("steps-decide")

# %% [markdown]
# ## Numbers for the report
#
# In the paper's favour, we ask how much of the variance of $\ln\sigma$ a straight line in
# $\ln\langle S\rangle$ explains, over all the pairs solved. That is the square of their correlation
# coefficient. We also note the greatest loss at slow cleavage.

# %%
SLOW = 0.01  # The report calls rates up to this one slow.
if SLOWEST in losses:
    pairs = solved.where(n=2)
    correlation = np.corrcoef(np.log(pairs["mean_steps"]), np.log(pairs["sigma"]))[0, 1]
    exhibit.note(explained=shown(correlation**2, ".0%"))
    print(f"The steps explain {correlation**2:.0%} of the variance.")
if (3, SLOW) in losses:  # Only the full profile has every slow row.
    slow_loss = max(loss for (_, r), loss in losses.items() if r <= SLOW)
    exhibit.note(slow_loss=shown(slow_loss, ".1%"))

# %% [markdown]
# The report quotes the two scans in which our best leash for the spread is not the printed one. It
# also says how flat the optima of the slowest scan are.

# %%
if DISPUTED in results and best[*DISPUTED, "sigma"] == 3:
    for d in (2, 3):
        sigma = results[DISPUTED].where(d=d)["sigma"][0]
        exhibit.note(**{f"sigma_d{d}": shown(sigma, ".0f")})
        exhibit.note(**{f"simulated_d{d}": simulated[sr.Team(2, d, 0.2)]})

# %%
PRINTED_LEASH = 13  # The paper has "~13" for the spread in the slowest scan.
if SLOWEST in results and PRINTED_LEASH in results[SLOWEST]["d"]:
    scan = results[SLOWEST]
    excess = cost(scan, "sigma")[scan["d"] == PRINTED_LEASH][0]
    exhibit.note(best_slow=best[*SLOWEST, "sigma"], excess_at_13=shown(excess, ".1%"))
if SLOWEST in losses:
    scan = results[SLOWEST]
    one_site_off = [
        cost(scan, column)[abs(scan["d"] - best[*SLOWEST, aim]) == 1].max()
        for aim, (column, _) in AIMS.items()
    ]
    exhibit.note(flat_loss=shown(max(one_site_off), ".1%"))

# %% [markdown]
# ## What we found


# %%
def finding_for(n, r):
    """Name the two best leashes of one scan."""
    if (n, r) not in losses:
        return f"For n = {n} and r = {r:g}, longer leashes must be solved to find both optima."
    return (
        f"For n = {n} and r = {r:g}, the most steps are at d = {best[n, r, 'steps']} and the least "
        f"spread is at d = {best[n, r, 'sigma']}. Choosing by the steps adds {losses[n, r]:.1%} to "
        "the spread."
    )


exhibit.conclude(*(finding_for(n, r) for n, r in results))
