# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Exact diffusion constants
#
# How much does the leash slow a team's diffusion, exactly? The paper gives an approximate diffusion
# constant $D$ for two spiders, and simulates three. We test our exact formula for a pair, and solve
# larger teams numerically.
#
# A team is $n$ two-legged spiders on parallel lanes, and a leash keeps all their legs within $d$
# sites of each other. A leg lets go of product at the rate 1, which sets the unit of time, and lets
# go of substrate at the rate $r$. Far from substrate, the variance of the team's position, the mean
# site of its legs, grows as $2Dt$, whatever $r$ is.
#
# The formula is derived in [its section of the report](../docs/report.html#beyond-diffusion).
#
# The paper is Rank, Reese and Frey, Phys. Rev. E 87, 032706 (2013). For the full rules of motion,
# see [the model](../docs/report.html#the-model).

# %% [markdown]
# For other teams, change `team_sizes` and `leashes` in the next cell, and then choose "Run All
# Cells".

# %% tags=["parameters"]
team_sizes = [2, 3, 4]  # numbers of spiders n; one curve each
leashes = [2, 3, 4, 6, 8, 12, 16, 24, 32, 40]  # leashes d that are solved exactly, in sites
simulated_leashes = [2, 4]  # leashes that are also simulated as a check, in sites
runs = 10_000  # simulated runs for each team; errors fall as one over its square root
seed = 21  # seed of the random numbers; the same seed gives the same simulated values

# %% [markdown]
# The next cell refuses a team that is too large to solve, before any work starts.

# %% tags=["limits"]
from spiderrepro.replication import needs

needs.diffusion_constants(team_sizes, leashes)
needs.diffusion_constants(team_sizes, simulated_leashes)

# %%
import spiderrepro as sr
from spiderrepro import closed_forms
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import label, shown
from spiderrepro.simulation.transport import simulate_diffusion_constant

exhibit = Exhibit("beyond_diffusion", seed)
leashes = sorted({*leashes, *simulated_leashes})
longest = leashes[-1]

# %% [markdown]
# ## The closed form for a pair
#
# For two spiders the report derives
#
# $$D=\frac1{16}-\frac1{48(d-1)}.$$
#
# The numerical solver does not use this formula, so comparing the two tests both.

# %%
misfit = 0
for d in range(2, longest + 1):
    closed_form = float(closed_forms.exact_pair_diffusion_constant(d))
    misfit = max(misfit, abs(sr.diffusion_constant(2, d) / closed_form - 1))
print(f"The largest relative difference is {misfit:.0e}.")

# %% [markdown]
# ## Larger teams
#
# The arrangements of the legs repeat from one site to the next, so the solver needs only a linear
# system on one such repeat. It takes any team for which that system fits in memory.

# %%
exact = {(n, d): sr.diffusion_constant(n, d) for d in leashes for n in team_sizes}
unleashed = {n: float(closed_forms.unleashed_diffusion_constant(n)) for n in team_sizes}

lines = []
for d in leashes:
    lines.append({"d": d} | {f"n = {n}": shown(exact[n, d], ".7f") for n in team_sizes})
lines.append({"d": "no leash"} | {f"n = {n}": shown(unleashed[n], ".7f") for n in team_sizes})
exhibit.table("constants", "Exact diffusion constants.", lines, keys=["d"])

# %% [markdown]
# Simulation is a second route, as in `fig09_diffusion`. It tells us most on short leashes,
# where $D$ is furthest from its value with no leash.

# %%
simulated = {}
for n in team_sizes:
    for d in simulated_leashes:
        simulated[n, d] = simulate_diffusion_constant(n, d, runs, **exhibit.simulation())
        exhibit.cross_check(f"D for n={n}, d={d}", exact[n, d], simulated[n, d])
exhibit.cross_checked()

# %% [markdown]
# ## What the leash takes
#
# Spiders with no leash are independent, and have $D=1/(8n)$. The *deficit* is the share of that
# value which the leash takes away:
#
# $$\text{deficit}=1-8nD.$$
#
# For a pair the closed form makes it $1/(3(d-1))$. We multiply the deficit by $d-1$, to see whether
# it falls in the same way for larger teams.

# %%
deficit = {(n, d): 1 - 8 * n * exact[n, d] for n, d in exact}
scaled = {(n, d): deficit[n, d] * (d - 1) for n, d in exact}
slopes = ", ".join(f"{scaled[n, longest]:.2f} for n = {n}" for n in team_sizes)
print(f"At d = {longest}, the deficit times d - 1 is {slopes}.")

# %% [markdown]
# The file `diffusion.csv` has a row for each team.
#
# | Column | Meaning |
# |---|---|
# | `n`, `d` | the team |
# | `exact` | the exact $D$, in squared sites per unit of time |
# | `deficit` | $1-8nD$ |
# | `simulated`, `simulated_stderr` | the simulated $D$ and its standard error, where simulated |

# %%
rows = []
for n, d in exact:
    row = {"n": n, "d": d, "exact": exact[n, d], "deficit": deficit[n, d]}
    row["simulated"] = simulated.get((n, d))
    rows.append(row)
exhibit.data("diffusion", rows, keys=["n", "d"])

# %% [markdown]
# ## The figure

# %%
figure, (share, approach) = style.panels(1, 2, height=2.7)
for n in team_sizes:
    look = {"marker": ".", "color": style.size_colour(n), "label": f"$n={n}$"}
    share.plot(leashes, [1 - deficit[n, d] for d in leashes], **look)
    approach.plot(leashes, [scaled[n, d] for d in leashes], **look)
share.set(ylabel=r"$8nD$")
share.legend()
approach.set(ylabel=r"$(1-8nD)\,(d-1)$", ylim=(0, None))
for ax in (share, approach):
    ax.set(xscale="log", xlabel=style.LEASH_LABEL)
    style.plain_log_ticks(ax.xaxis, [d for d in (2, 4, 8, 16, 32, 64, 128) if d <= longest])

exhibit.figure(
    figure,
    "(a) The exact diffusion constant D as a share of 1/(8n), its value with no leash. (b) The "
    "share that the leash takes away, multiplied by d − 1. A level curve means that this share "
    "falls as 1/(d − 1).",
    shows="Of these teams, a larger one loses a larger share of its diffusion to the leash.",
    alt="The diffusion constant approaches its limit for every team size, with a shortfall "
    "inversely proportional to the leash length.",
)

# %% [markdown]
# A level curve in panel (b) means that the deficit falls as $1/(d-1)$. For a pair it is exactly
# level, at 1/3.

# %% [markdown]
# ## Numbers for the report
#
# The paper makes no claim about these exact values, so there is none to test.

# %%
exhibit.note(misfit=shown(misfit, ".0e"), longest=label(longest), slopes=label(slopes))

# %% [markdown]
# ## What we found

# %%
shortest = leashes[0]
taken = ", ".join(f"{abs(deficit[n, shortest]):.0%} for n = {n}" for n in team_sizes)
exhibit.conclude(
    f"For pairs with d up to {longest}, the closed form and the solver differ by a relative "
    f"{misfit:.0e} at most.",
    f"A leash of {shortest} sites lowers D from its value with no leash by {taken}.",
    f"At d = {longest}, the deficit times d − 1 is {slopes}.",
)
