# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Fig. 9: diffusion constants
#
# Far from the substrate a team diffuses. We find its constant D exactly and by simulation, and
# compare both with the paper's approximation for two spiders.

# %% tags=["parameters"]
team_sizes = [2, 3]
longest_leash = 20
simulated_leashes = [2, 3, 4, 6, 8, 12, 16, 20]
runs = 8_000
seed = 9

# %% tags=["limits"]
from spiderrepro.replication import needs

needs.diffusion_constants(team_sizes, longest_leash)
needs.diffusion_constants(team_sizes, simulated_leashes)

# %%
import numpy as np

import spiderrepro as sr
from spiderrepro import theory
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import shown
from spiderrepro.simulation.transport import simulate_diffusion_constant

exhibit = Exhibit("fig09_diffusion", seed)
leashes = sorted({*range(2, longest_leash + 1), *simulated_leashes})

# %% [markdown]
# ## Exact values
#
# The staircase is periodic, so a linear system on one cell gives D. It should grow with the leash,
# towards the 1/(8n) of spiders that have none.

# %%
exact = {}
for n in team_sizes:
    for d in leashes:
        exact[n, d] = sr.diffusion_constant(n, d)

for n in sorted({2, 3} & set(team_sizes)):
    increases = np.diff([exact[n, d] for d in leashes])
    exhibit.measure(f"grows-n{n}", increases.min(initial=np.inf))
    exhibit.measure(f"limit-n{n}", sr.diffusion_constant(n, 100))
exhibit.measured()

# %% [markdown]
# ## Simulated values
#
# At r = 1 substrate acts like product, so the variance of the position grows as 2Dt.

# %%
simulated = {}
for n in team_sizes:
    for d in simulated_leashes:
        simulated[n, d] = simulate_diffusion_constant(n, d, runs, **exhibit.simulation())
        exhibit.cross_check(f"D for n={n}, d={d}", exact[n, d], simulated[n, d])
exhibit.cross_checked()

# %% [markdown]
# ## The paper's formula
#
# It is for two spiders, and we set it beside both routes.

# %%
paper = {(2, d): float(theory.pair_diffusion_constant(d)) for d in leashes if 2 in team_sizes}
rows = []
for n, d in exact:
    row = {"n": n, "d": d, "exact": exact[n, d]}
    row.update(paper=paper.get((n, d)), simulated=simulated.get((n, d)))
    rows.append(row)
exhibit.data("diffusion", rows, keys=["n", "d"])

# %% [markdown]
# We read good agreement as 5%, and test it on the shortest leash and on that of Fig. 2.

# %%
for d in (2, 8):
    if (2, d) in exact:
        exhibit.measure(f"formula-d{d}", exact[2, d], simulated.get((2, d)))

if (2, 2) in simulated:
    close = [d for d in leashes if paper[2, d] >= 0.95 * exact[2, d]]
    exhibit.note(exact=shown(exact[2, 2], ".5f"), simulated=simulated[2, 2])
    exhibit.note(paper=shown(paper[2, 2], ".5f"), close_from=min(close, default="none"))
    exhibit.note(shortfall=shown(1 - paper[2, 2] / exact[2, 2], ".0%"))
exhibit.measured("formula-d2", "formula-d8")

# %% [markdown]
# ## The picture
#
# The simulated points tell the exact curve from the formula at short leashes.

# %%
figure, (ax,) = style.panels(height=3.2)
for n in team_sizes:
    colour = style.size_colour(n)
    ax.plot(leashes, [exact[n, d] for d in leashes], color=colour, label=f"$n={n}$, exact")
    estimates = [simulated[n, d] for d in simulated_leashes]
    style.points(ax, simulated_leashes, estimates, n - 1, color=colour, label=f"$n={n}$, simulated")
    ax.axhline(1 / (8 * n), color=colour, linestyle=":", linewidth=0.9)
if paper:
    ax.plot(leashes, list(paper.values()), "--", color=style.INK, label="$n=2$, paper's formula")
ax.set(xlabel=style.LEASH_LABEL, ylabel="diffusion constant $D$", ylim=(0, None))
style.whole_ticks(ax)
ax.legend(loc="lower right", ncols=2)

exhibit.figure(
    figure,
    f"Markers are from {runs:,} runs each. We added the exact values, as solid lines. So the "
    "1/(8n) of spiders with no leash is dotted here, where the paper draws it solid.",
    shows="A team diffuses faster on a longer leash. The paper's formula is low on a short one.",
    alt="The diffusion constant rises with leash length towards a limit. Simulated points lie on "
    "the exact curves, and the paper's formula lies below them at short leashes.",
)
