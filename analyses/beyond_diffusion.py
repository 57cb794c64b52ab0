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
# For two spiders the report derives D = 1/16 − 1/(48(d − 1)). We test that closed form, and see
# how larger teams approach the 1/(8n) of spiders with no leash.

# %% tags=["parameters"]
team_sizes = [2, 3, 4]
leashes = [2, 3, 4, 6, 8, 12, 16, 24, 32, 40]
simulated_leashes = [2, 4]
runs = 10_000
seed = 21

# %% tags=["limits"]
from spiderrepro.replication import needs

needs.diffusion_constants(team_sizes, leashes)
needs.diffusion_constants(team_sizes, simulated_leashes)

# %%
import spiderrepro as sr
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import label, shown
from spiderrepro.simulation.transport import simulate_diffusion_constant

exhibit = Exhibit("beyond_diffusion", seed)
leashes = sorted({*leashes, *simulated_leashes})
longest = leashes[-1]

# %% [markdown]
# ## The closed form
#
# The solver knows nothing of it, so the two should differ only by rounding.

# %%
misfit = 0
for d in range(2, longest + 1):
    closed_form = 1 / 16 - 1 / (48 * (d - 1))
    misfit = max(misfit, abs(sr.diffusion_constant(2, d) / closed_form - 1))
exhibit.note(misfit=shown(misfit, ".0e"), longest=label(longest))
misfit

# %% [markdown]
# ## Larger teams
#
# The same solver takes any team whose cell fits in memory.

# %%
exact, lines = {}, []
for d in leashes:
    lines.append({"d": d})
    for n in team_sizes:
        exact[n, d] = sr.diffusion_constant(n, d)
        lines[-1][f"n = {n}"] = shown(exact[n, d], ".7f")
lines.append({"d": "no leash"})
for n in team_sizes:
    lines[-1][f"n = {n}"] = shown(1 / (8 * n), ".7f")
exhibit.table("constants", "Exact diffusion constants.", lines, keys=["d"])

# %% [markdown]
# Simulation is the second route, on the short leashes where D is furthest from its limit.

# %%
simulated = {}
for n in team_sizes:
    for d in simulated_leashes:
        simulated[n, d] = simulate_diffusion_constant(n, d, runs, **exhibit.simulation())
        exhibit.cross_check(f"D for n={n}, d={d}", exact[n, d], simulated[n, d])
exhibit.cross_checked()

# %% [markdown]
# The deficit is the share of D that the leash takes. For two spiders it is 1/(3(d − 1)), so we
# multiply by d − 1 to see whether larger teams follow the same law.

# %%
deficit, scaled, rows = {}, {}, []
for n, d in exact:
    deficit[n, d] = 1 - 8 * n * exact[n, d]
    scaled[n, d] = deficit[n, d] * (d - 1)
    row = {"n": n, "d": d, "exact": exact[n, d], "deficit": deficit[n, d]}
    row["simulated"] = simulated.get((n, d))
    rows.append(row)

slopes = [f"{scaled[n, longest]:.2f} for n = {n}" for n in team_sizes]
exhibit.note(slopes=label(", ".join(slopes)))
exhibit.data("diffusion", rows, keys=["n", "d"])

# %% [markdown]
# ## The picture
#
# A deficit that falls as 1/d levels off in the second panel.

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
    "(a) The exact D as a share of its value without a leash. (b) The shortfall, times d − 1.",
    shows="The leash slows a larger team's diffusion by a larger share.",
    alt="The diffusion constant approaches its limit for every team size, with a shortfall "
    "inversely proportional to the leash length.",
)
