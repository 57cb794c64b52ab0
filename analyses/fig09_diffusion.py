# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Fig. 9: diffusion constants
#
# D on product alone: exact, from the corrector problem on one cell of the staircase; simulated;
# and by the paper's approximation for two spiders.

# %% tags=["parameters"]
team_sizes = [2, 3]
longest_leash = 20
simulated_leashes = [2, 3, 4, 6, 8, 12, 16, 20]
runs = 25_000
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
from spiderrepro.simulation.transport import simulate_diffusion_constant

exhibit = Exhibit("fig09_diffusion", seed)
leashes = sorted({*range(2, longest_leash + 1), *simulated_leashes})

exact = {(n, d): sr.diffusion_constant(n, d) for n in team_sizes for d in leashes}
paper = {(2, d): float(theory.pair_diffusion_constant(d)) for d in leashes if 2 in team_sizes}
simulated = {
    (n, d): simulate_diffusion_constant(n, d, runs, **exhibit.simulation())
    for n in team_sizes
    for d in simulated_leashes
}

for (n, d), estimate in simulated.items():
    exhibit.cross_check(f"D for n={n}, d={d}", exact[n, d], estimate)
for d in (2, 8):
    if (2, d) in simulated:
        exhibit.measure(f"formula-d{d}", exact[2, d], simulated[2, d])
if (2, 2) in simulated:
    close = [d for d in leashes if paper[2, d] >= 0.95 * exact[2, d]]
    exhibit.note(
        exact=f"{exact[2, 2]:.5f}",
        simulated=simulated[2, 2],
        paper=f"{paper[2, 2]:.5f}",
        shortfall=f"{1 - paper[2, 2] / exact[2, 2]:.0%}",
        close_from=min(close, default="none"),
    )
for n in team_sizes:
    exhibit.measure(f"grows-n{n}", np.diff([exact[n, d] for d in leashes]).min(initial=np.inf))
for n in {2, 3} & set(team_sizes):
    exhibit.measure(f"limit-n{n}", sr.diffusion_constant(n, 100))
exhibit.data(
    "diffusion",
    (
        {"n": n, "d": d, "exact": value, "paper": paper.get((n, d))}
        | {"simulated": simulated.get((n, d))}
        for (n, d), value in exact.items()
    ),
)

# %%
figure, (ax,) = style.panels()
for series, n in enumerate(team_sizes):
    colour = style.colour(series)
    ax.plot(leashes, [exact[n, d] for d in leashes], color=colour, label=f"$n={n}$, exact")
    estimates = [simulated[n, d] for d in simulated_leashes]
    style.points(ax, simulated_leashes, estimates, series, label=f"$n={n}$, simulated")
    ax.axhline(1 / (8 * n), color=colour, linestyle=":", linewidth=0.9)
if paper:
    ax.plot(leashes, list(paper.values()), "--", color=style.INK, label="$n=2$, paper's formula")
ax.set(xlabel=style.LEASH_LABEL, ylabel="diffusion constant $D$", ylim=(0, None))
style.whole_ticks(ax)
ax.legend(loc="lower right", ncols=2)

exhibit.figure(
    figure,
    f"Diffusion constants. Each marker is from {runs:,} runs. Dotted lines are the values 1/(8n) "
    "of spiders with no leash.",
    alt="The diffusion constant rises with leash length towards a limit. Simulated points lie on "
    "the exact curves, and the paper's formula lies below them at short leashes.",
)
