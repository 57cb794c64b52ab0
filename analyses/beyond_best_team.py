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
# The spread σ after a trip of `displacement` sites, over team size and leash. Teams of up to
# `max_states` states are solved, and so is each scan [n, r, longest d]. The others are simulated.

# %% tags=["parameters"]
team_sizes = [1, 2, 3, 4]
leashes = [2, 3, 4, 6, 8, 12]
rates = [0.01, 0.1]
scans = [[3, 0.01, 4]]
displacement = 100.0
periods = 1_000
runs = 1_500
max_states = 50_000
seed = 24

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
from spiderrepro.replication.optima import estimates
from spiderrepro.sweeps import sweep_teams
from spiderrepro.team import effective_shape, effective_team

exhibit = Exhibit("beyond_best_team", seed)

# %% [markdown]
# Every team gets every leash, but for a lone spider, who feels none.

# %%
teams = [effective_team(sr.Team(*values)) for values in product(team_sizes, leashes, rates)]
in_scans = [sr.Team(n, d, r) for n, r, longest in scans for d in range(2, longest + 1)]

options = {"displacement": displacement, "runs": runs, "periods": periods, "leap": True}
options |= {"max_states": max_states, "solved_anyway": in_scans}
result = sweep_teams(teams, exhibit.execution, seed=exhibit.next_seed(), **options)
exhibit.data("teams", result.rows(), keys=["n", "d", "r"])

# %% [markdown]
# The report quotes what the spiders bring at the rate of Fig. 2. It takes d = 6, the best leash of
# three spiders in Table II, so that no pick among noisy values enters.

# %%
if 0.01 in rates and 6 in leashes:
    for n in team_sizes:
        (sigma,) = estimates(result.where(n=n, d=effective_shape(n, 6)[1], r=0.01), "sigma")
        exhibit.note(**{f"sigma_n{n}": shown(sigma, ".0f")})

# %% [markdown]
# The figure has a panel for each rate.

# %%
figure, axes = style.panels(1, len(rates), height=3.5, sharey=True)
for ax, r in zip(axes, rates, strict=True):
    for n in team_sizes:
        scan = result.where(n=n, r=r)
        look = {"color": style.size_colour(n), "label": f"$n={n}$"}
        if n == 1:
            ax.axhline(scan["sigma"][0], **look)
            continue
        ax.plot(scan["d"], scan["sigma"], ".-", **look)
        simulated = scan.where(method="simulation")
        style.points(ax, simulated["d"], estimates(simulated, "sigma"), n - 1, color=look["color"])
    ax.set(xlabel=style.LEASH_LABEL, yscale="log")
    style.name_panel(ax, style.rate_label(r))
    style.whole_ticks(ax)
axes[0].set(ylabel=rf"spread $\sigma$ at $\langle x\rangle={displacement:g}$")
axes[0].yaxis.set_major_formatter("{x:g}")
axes[0].set_yticks([], minor=True)
axes[0].yaxis.get_major_locator().set_params(subs=(1, 2, 5))
figure.legend(handles=axes[0].get_legend_handles_labels()[0], loc="outside upper center", ncols=6)

exhibit.figure(
    figure,
    f"The spread after a mean trip of {displacement:g} sites. Dots are exact, and open markers are "
    f"from {runs:,} runs each. A lone spider has no leash, so its line is flat.",
    shows="At both rates, more spiders make a team more predictable, "
    "unless the leash is very short.",
    alt="The spread against leash length, for one to four spiders at two cleavage rates. Each "
    "further spider lowers it, except on the shortest leash.",
)
