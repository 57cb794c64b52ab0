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
# Which leash makes a team's position most predictable? The paper shows that the spread of the
# position has a minimum, on a leash slightly longer than the one with the most steps. Its caption
# names neither the team size nor the rate, so we use values from its Table II.
#
# A team is $n$ two-legged spiders on parallel lanes, whose leash keeps all legs within $d$ sites of
# each other. A leg lets go of a used site (product) at rate 1, which sets the unit of time. It lets
# go of a fresh site (substrate) at the rate $r$, and cleaves it to product in doing so. The *mean
# steps* $\langle S\rangle$ count how often a spider gets from one substrate to the next during one
# stay of the team at the edge of the substrate, which is called a *boundary period*. The count is
# averaged over the team's spiders. The argument is in
# [its section of the report](../docs/report.html#fig11-optimum).
#
# The paper is Rank, Reese and Frey, Phys. Rev. E 87, 032706 (2013). For the full rules of motion,
# see [the model](../docs/report.html#the-model).
#
# ## Parameters
#
# For another team, change `n` or `rates` in the next cell, and then choose "Run All Cells" in the
# Run menu. Larger teams need shorter `leashes`: we can solve three spiders up to $d=9$, and four up
# to $d=4$.

# %% tags=["parameters"]
n = 2  # spiders in the team
rates = [0.01, 0.02]  # cleavage rates r, one curve each; a leg lets go of product at rate 1
leashes = [2, 3, 4, 5, 6, 7, 8, 9, 10]  # leash lengths d that are solved exactly, in sites
# Those longer than all of `leashes` are left out. If none remains, the shortest leash is simulated.
simulated_leashes = [3, 5, 8]  # leash lengths that are also simulated, in sites
displacement = 1000.0  # length of the trip: the mean position at which σ is taken, in sites
runs = 1_000  # simulated trips for each marker of the spread
periods = 50_000  # simulated boundary periods for each marker of the steps
seed = 11  # seed of the random numbers, which fixes every simulated value

# %% [markdown]
# The next cell stops at once if a team is too large to solve.

# %% tags=["limits"]
from spiderrepro.replication import needs
from spiderrepro.validation import TooLargeError

try:
    needs.solved(n, leashes)
except TooLargeError as error:
    advice = "In the parameters cell, shorten the list in the line `leashes = ...`, or lower n"
    raise TooLargeError(error.cause, advice) from None

# %%
import numpy as np

import spiderrepro as sr
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import label, shown
from spiderrepro.simulation.estimators import jackknife_estimate, mean_estimate

exhibit = Exhibit("fig11_optimum", seed)

# %% [markdown]
# Every simulated leash is solved too, so that the two methods can be compared.

# %%
rates = sorted(set(rates))
simulated_leashes = [d for d in simulated_leashes if d <= max(leashes)] or [min(leashes)]
leashes = sorted({*leashes, *simulated_leashes})
print(f"We solve d = {leashes}, and simulate d = {simulated_leashes}.")

# %% [markdown]
# ## The spread at equal distance
#
# A team's position $x$ is the mean site of its legs, counted from the start. Angle brackets are a
# mean over runs. To compare teams fairly, each runs until the time $t^*$ at which its mean position
# equals `displacement`. The *spread* is the standard deviation of the position at that time:
#
# $$\sigma=\sqrt{\langle x(t^*)^2\rangle-\langle x(t^*)\rangle^2}.$$
#
# A sweep solves each team exactly for $\langle S\rangle$, $t^*$ and $\sigma$.

# %%
solved = sr.sweep(n, leashes, rates, displacement=displacement, **exhibit.simulation())
scans = {r: solved.where(r=r) for r in rates}
solved

# %% [markdown]
# The paper also speaks of shorter trips, so at the slowest rate we solve a tenth of the trip too.

# %%
short_trip = displacement / 10
nearby = sr.sweep(n, leashes, rates[0], displacement=short_trip, **exhibit.simulation())
nearby

# %% [markdown]
# ## A check by simulation
#
# We simulate some of the teams up to their exact $t^*$. The mean position must then equal
# `displacement`, and the spread and the steps must match the solver's, within about three standard
# errors. With `leap=True`, a team that is far from the substrate moves in large jumps to save time.

# %%
rows = solved.rows()
for row in rows:
    if row["d"] in simulated_leashes:
        team = sr.Team(n, row["d"], row["r"])
        ensemble = sr.simulate(team, row["time"], runs=runs, leap=True, **exhibit.simulation())
        x = ensemble.positions[:, 0]
        row["simulated_sigma"] = jackknife_estimate(np.std, x)
        row["simulated_steps"] = sr.simulate_steps(team, periods=periods, **exhibit.simulation())
        exhibit.cross_check(f"mean at t* for {team}", displacement, mean_estimate(x))
        exhibit.cross_check(f"sigma for {team}", row["sigma"], row["simulated_sigma"])
        exhibit.cross_check(f"<S> for {team}", row["mean_steps"], row["simulated_steps"])
exhibit.cross_checked()

# %% [markdown]
# ## The data files
#
# `optimum.csv` has a row for each team.
#
# | Column | Meaning |
# |---|---|
# | `n`, `d`, `r` | the team size, the leash length and the cleavage rate |
# | `method` | always `exact`, since every team is solved |
# | `mean_steps`, `time`, `sigma` | the exact $\langle S\rangle$, $t^*$ and $\sigma$ |
# | `diffusion_constant` | $D$, the team's diffusion constant on product |
# | `optimal_mean_steps`, `optimal_sigma` | whether this is the best leash solved at its rate |
# | `simulated_sigma`, `simulated_steps` | the simulated $\sigma$ and $\langle S\rangle$ |
# | names that end in `_stderr` | standard errors, which are 0 for exact values |

# %%
exhibit.data("optimum", rows, keys=["n", "d", "r"])

# %% [markdown]
# `shorter_displacement.csv` is for the tenth of the trip. It has the same columns, without the
# simulated ones.

# %%
exhibit.data("shorter_displacement", nearby.rows(), keys=["n", "d", "r"])

# %% [markdown]
# ## The figure
#
# The paper draws $\langle S\rangle$ upside down, in the panel of $\sigma$. We give each its own
# panel, the right way up.

# %%
colours = style.rate_colours(rates)


def draw(ax, exact_column, simulated_column):
    """Draw one quantity against the leash at each rate, with a star on the best leash."""
    for series, (r, scan) in enumerate(scans.items()):
        ax.plot(leashes, scan[exact_column], ".-", color=colours[r], label=style.rate_label(r))
        best = scan[f"optimal_{exact_column}"]
        ax.plot(scan["d"][best], scan[exact_column][best], "*", color=colours[r], markersize=14)
        sampled = {row["d"]: row.get(simulated_column) for row in rows if row["r"] == r}
        estimates = [sampled[d] for d in simulated_leashes]
        style.points(ax, simulated_leashes, estimates, series, color=colours[r])
    ax.set(xlabel=style.LEASH_LABEL)
    style.whole_ticks(ax)


# %%
figure, (spread, steps) = style.panels(1, 2, height=3.3)
draw(spread, "sigma", "simulated_sigma")
draw(steps, "mean_steps", "simulated_steps")
spread.set(ylabel=rf"spread $\sigma$ at $\langle x\rangle={displacement:g}$")
steps.set(ylabel=style.STEPS_LABEL)
figure.legend(handles=spread.get_legend_handles_labels()[0], loc="outside upper center", ncols=4)

who = f"{n} spiders" if n > 1 else "a lone spider"
stars = "Stars mark the best of the leashes shown." if n > 1 else "The leash has no effect on it."
exhibit.figure(
    figure,
    f"(a) The spread at a mean position of {displacement:g} sites, and (b) the mean steps per "
    f"boundary period, of {who}. {stars} Lines are exact, and open markers are simulated. The "
    "paper draws both in one panel, with the steps upside down. Its caption names neither n nor r.",
    shows="At these rates the spread is least on a leash one site longer than the leash with the "
    "most steps.",
    alt="The spread of positions and the mean steps against the leash length, with one curve for "
    "each cleavage rate and a star on its best leash.",
)

# %% [markdown]
# Compare the stars of one colour in the two panels. For a pair at $r=0.01$ and $0.02$, over 1000
# sites, the star of the spread is one site to the right of the star of the steps.
#
# ## The paper's claims
#
# We measure how deep a minimum is from the lower of the curve's two ends, $y_\text{end}$. The paper
# does not say whether it means an absolute or a relative depth, so we use both:
#
# $$\text{drop}=y_\text{end}-y_\text{min},\qquad\text{depth}=\frac{\text{drop}}{y_\text{end}}.$$


# %%
def drop(values):
    """Return how far the minimum lies below the lower end, or 0 if it is at an end."""
    return min(values[0], values[-1]) - values.min()


def depth(values):
    """Return the drop as a share of the lower end."""
    return drop(values) / min(values[0], values[-1])


# %% [markdown]
# The paper says that $\sigma$ has a minimum (`sigma-minimum`) and $\langle S\rangle$ a maximum
# (`steps-maximum`). It argues that $\sigma$ falls for as long as the steps rise (`falls-first`),
# and shows it rising beyond its minimum (`rises-after`).

# %%
far = scans[rates[0]]["sigma"]
peak = np.argmax(scans[rates[0]]["mean_steps"])
rises = [np.diff(scan["sigma"][scan["sigma"].argmin() :]) for scan in scans.values()]

exhibit.measure("sigma-minimum", min(depth(scan["sigma"]) for scan in scans.values()))
exhibit.measure("steps-maximum", min(depth(1 / scan["mean_steps"]) for scan in scans.values()))
exhibit.measure("falls-first", np.diff(far[: peak + 1]).max(initial=-np.inf))
exhibit.measure("rises-after", min(rise.min() if len(rise) else 0.0 for rise in rises))
exhibit.measured()

# %% [markdown]
# On a shorter trip, the minimum is said to remain (`persists`), but to be less pronounced
# (`less-pronounced`). We test the second claim with the drop, and again with the depth.

# %%
near = nearby["sigma"]
exhibit.measure("persists", depth(near))
exhibit.measure("less-pronounced", drop(near) - drop(far))
exhibit.measure_other("less-pronounced", depth(near) - depth(far))
exhibit.measured("persists", "less-pronounced")

# %% [markdown]
# ## Numbers for the report
#
# The report quotes these results for the slowest rate.

# %%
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

# %% [markdown]
# ## What we found


# %%
def finding_at(r):
    """Name the two best leashes at one rate."""
    sigma = scans[r]["sigma"]
    if n == 1:
        return f"At r = {r:g} a lone spider has a spread of {sigma[0]:.0f} sites."
    for_steps = leashes[scans[r]["mean_steps"].argmax()]
    for_sigma = leashes[sigma.argmin()]
    caveat = " A leash longer than those solved may be better still."
    return (
        f"At r = {r:g}, among the leashes solved for {n} spiders, the most steps are at d = "
        f"{for_steps}. The least spread, {sigma.min():.0f} sites, is at d = {for_sigma}."
        f"{caveat if leashes[-1] in (for_steps, for_sigma) else ''}"
    )


exhibit.conclude(
    *map(finding_at, rates),
    f"At r = {rates[0]:g}, the minimum of the spread is {drop(far):.0f} sites deep "
    f"({depth(far):.1%}) on a trip of {displacement:g} sites, and {drop(near):.0f} sites deep "
    f"({depth(near):.1%}) on a trip of {short_trip:g}."
    if drop(far) > 0 and drop(near) > 0
    else None,
)
