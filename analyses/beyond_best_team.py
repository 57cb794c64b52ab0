# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The best team for a given cleavage rate
#
# Does every further spider make a team more predictable? The paper compares team sizes on one leash
# in its Fig. 2, and finds the best leash for two and three spiders in its Table II. Here we vary
# size and leash together. The results are discussed in
# [its section of the report](../docs/report.html#beyond-best-team).
#
# A team is $n$ two-legged spiders on parallel lanes, tied by a leash that keeps all their legs
# within $d$ sites of each other. A leg lets go of a used site (product) at rate 1, which sets the
# unit of time. It lets go of a fresh site (substrate) at the rate $r$, and cleaves it to product in
# doing so. The team's position $x$ is the mean site of its legs, counted from the start.
#
# The paper is Rank, Reese and Frey, Phys. Rev. E 87, 032706 (2013). For the full rules of motion,
# see [the model](../docs/report.html#the-model).
#
# ## Parameters
#
# For other teams, change `team_sizes`, `leashes` or `rates` in the next cell, and then choose "Run
# All Cells". Every combination of the three is computed.

# %% tags=["parameters"]
team_sizes = [1, 2, 3, 4]  # numbers of spiders n; one curve each
leashes = [2, 3, 4, 6, 8, 12]  # leash lengths d, in sites
rates = [0.01, 0.1]  # cleavage rates r, one panel each; a leg lets go of product at rate 1
scans = [[3, 0.01, 4]]  # rows [n, r, longest d] of teams to solve even if they exceed max_states
displacement = 100.0  # mean position at which the spread is measured, in sites
periods = 1_000  # boundary periods behind each simulated mean number of steps in the data file
runs = 1_500  # runs behind each simulated spread; errors fall as one over its square root
max_states = 50_000  # teams with up to this many states are solved, and larger ones simulated
seed = 24  # seed of the random numbers

# %% [markdown]
# The next cell refuses teams that are too large to simulate or to solve, before any work starts.

# %% tags=["limits"]
from spiderrepro.replication import needs

needs.simulated_periods(team_sizes, leashes)
for size, _, longest in scans:
    needs.solved(size, longest)

# %%
from itertools import product

import spiderrepro as sr
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import shown
from spiderrepro.replication.optima import contenders, estimates
from spiderrepro.sweeps import sweep_teams
from spiderrepro.team import effective_shape, effective_team

exhibit = Exhibit("beyond_best_team", seed)

# %% [markdown]
# ## The spread of every team
#
# Teams move at different speeds, so we compare them at the same distance, as the paper does. Let
# $t^*$ be the time at which the mean position over many runs reaches $L$, the `displacement`. The
# *spread* $\sigma$ is the standard deviation of the position at that time:
#
# $$\langle x(t^*)\rangle=L,\qquad \sigma^2=\langle x(t^*)^2\rangle-L^2.$$
#
# A lone spider feels no leash, so `effective_team` gives it just one leash length, $d=2$.

# %%
teams = [effective_team(sr.Team(*values)) for values in product(team_sizes, leashes, rates)]
in_scans = [sr.Team(n, d, r) for n, r, longest in scans for d in range(2, longest + 1)]
result = sweep_teams(
    teams,
    exhibit.execution,
    displacement=displacement,
    periods=periods,
    runs=runs,
    seed=exhibit.next_seed(),
    max_states=max_states,
    leap=True,
    solved_anyway=in_scans,
)
print(f"Of {len(result['n'])} teams, {sum(result['method'] == 'exact')} were solved exactly.")

# %% [markdown]
# ## The data file
#
# `teams.csv` has a row for each team. A column that ends in `_stderr` is the standard error of the
# column before it, and is 0 for an exact value.
#
# | Column | Meaning |
# |---|---|
# | `n`, `d`, `r` | the team |
# | `method` | whether it was solved exactly or simulated |
# | `mean_steps` | its mean steps from one substrate to the next, before it loses the substrate |
# | `time`, `sigma` | $t^*$, and the spread $\sigma$ in sites |
# | `diffusion_constant` | its diffusion constant on product |
# | `optimal_mean_steps` | whether this leash gave the most steps, of those tried at this $n$, $r$ |
# | `optimal_sigma` | whether it gave the least spread; both flags ignore the errors |
# | `leap` | whether the simulation skipped over long excursions on product |

# %%
exhibit.data("teams", result.rows(), keys=["n", "d", "r"])

# %% [markdown]
# ## The figure
#
# There is a panel for each rate, and a curve for each team size.


# %%
def draw_rate(ax, r):
    for n in team_sizes:
        scan = result.where(n=n, r=r)
        colour = style.size_colour(n)
        if n == 1:
            ax.axhline(scan["sigma"][0], color=colour, label="$n=1$")
            continue
        ax.plot(scan["d"], scan["sigma"], ".-", color=colour, label=f"$n={n}$")
        simulated = scan.where(method="simulation")
        style.points(ax, simulated["d"], estimates(simulated, "sigma"), n - 1, color=colour)
    ax.set(xlabel=style.LEASH_LABEL, yscale="log")
    style.name_panel(ax, style.rate_label(r))
    style.whole_ticks(ax)


# %%
figure, axes = style.panels(1, len(rates), height=3.5, sharey=True)
for ax, r in zip(axes, rates, strict=True):
    draw_rate(ax, r)
axes[0].set(ylabel=rf"spread $\sigma$ at $\langle x\rangle={displacement:g}$")
axes[0].yaxis.set_major_formatter("{x:g}")
axes[0].set_yticks([], minor=True)
axes[0].yaxis.get_major_locator().set_params(subs=(1, 2, 5))
figure.legend(handles=axes[0].get_legend_handles_labels()[0], loc="outside upper center", ncols=6)

caption = (
    f"The spread of the position when its mean has reached {displacement:g} sites. Dots are exact, "
    f"and open markers are from {runs:,} runs each."
)
if 1 in team_sizes:
    caption += " A lone spider has no leash, so its line is flat."
exhibit.figure(
    figure,
    caption,
    shows="At both rates, more spiders make a team more predictable, "
    "unless the leash is very short.",
    alt="The spread against leash length, for one to four spiders at two cleavage rates. Each "
    "further spider lowers it, except on the shortest leash.",
)

# %% [markdown]
# A lower curve is a more predictable team. The lowest point of a curve is that team's best leash,
# and where two curves meet, a further spider no longer helps.
#
# ## Numbers for the report
#
# The report quotes the spread of each team size at one setting. We fix that setting beforehand,
# because the least of several noisy values would come out too low.

# %%
QUOTED_RATE = 0.01  # the rate of Fig. 2
QUOTED_LEASH = 6  # the best leash of three spiders at that rate, by Table II
if QUOTED_RATE in rates and QUOTED_LEASH in leashes:
    for n in team_sizes:
        _, d = effective_shape(n, QUOTED_LEASH)
        (sigma,) = estimates(result.where(n=n, d=d, r=QUOTED_RATE), "sigma")
        exhibit.note(**{f"sigma_n{n}": shown(sigma, ".0f")})
        print(f"n = {n}: σ = {sigma}")

# %% [markdown]
# ## What we found
#
# For each team we give the leashes that are best within the errors, and the spread on them.


# %%
def summary(n, r):
    """Returns a sentence on the best of the leashes tried for n spiders at the rate r."""
    scan = result.where(n=n, r=r)
    if n == 1:
        return f"At r = {r:g}, a lone spider has a spread of {scan['sigma'][0]:.0f} sites."
    sigma = dict(zip(scan["d"], scan["sigma"], strict=True))
    best = [f"d = {d} (σ = {sigma[d]:.0f})" for d in contenders(scan, "sigma")]
    sentence = f"At r = {r:g}, the best of these leashes for {n} spiders is {' or '.join(best)}."
    return sentence + (" The errors do not tell them apart." if len(best) > 1 else "")


exhibit.conclude(*(summary(n, r) for r in rates for n in team_sizes))
