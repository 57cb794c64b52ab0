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
# How fast does a team diffuse when it is far from any substrate? The paper's Fig. 9 shows that the
# diffusion constant $D$ grows with the leash and levels off, and compares simulations with an
# approximate formula for two spiders. We find $D$ both exactly and by simulation.
#
# A team is $n$ two-legged spiders on parallel lanes, and a leash keeps all their legs within $d$
# sites of each other. A leg lets go of product at the rate 1, which sets the unit of time, and lets
# go of substrate at the rate $r$. On product alone, $D$ does not depend on $r$.
#
# The result is discussed in [its section of the report](../docs/report.html#fig09-diffusion).
#
# The paper is Rank, Reese and Frey, Phys. Rev. E 87, 032706 (2013). For the full rules of motion,
# see [the model](../docs/report.html#the-model).

# %% [markdown]
# For other teams, change `team_sizes` and the leashes in the next cell, and then choose "Run All
# Cells".

# %% tags=["parameters"]
team_sizes = [2, 3]  # numbers of spiders n; one curve each
longest_leash = 20  # D is solved exactly for every leash from 2 up to this one, in sites
simulated_leashes = [2, 3, 4, 6, 8, 12, 16, 20]  # leashes d that are also simulated, in sites
runs = 8_000  # simulated runs for each marker; errors fall as one over its square root
seed = 9  # seed of the random numbers; the same seed gives the same markers

# %% [markdown]
# The next cell refuses a team that is too large to solve, before any work starts.

# %% tags=["limits"]
from spiderrepro.replication import needs

needs.diffusion_constants(team_sizes, longest_leash)
needs.diffusion_constants(team_sizes, simulated_leashes)

# %%
import numpy as np

import spiderrepro as sr
from spiderrepro import closed_forms, theory
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import shown
from spiderrepro.simulation.transport import simulate_diffusion_constant

exhibit = Exhibit("fig09_diffusion", seed)
leashes = sorted({*range(2, longest_leash + 1), *simulated_leashes})

# %% [markdown]
# ## Exact values
#
# The team's position $x$ is the mean site of all its legs, counted from the start, and $D$ is
# defined by
#
# $$\langle x^2\rangle\simeq2Dt\quad\text{at late times }t.$$
#
# The arrangements of the legs repeat from one site to the next, so a linear system on one such
# repeat gives $D$ exactly. `beyond_diffusion` tests a closed form of that solution for a pair.
# Spiders with no leash are independent, and have $D=1/(8n)$.

# %%
exact = {}
unleashed = {}
for n in team_sizes:
    unleashed[n] = float(closed_forms.unleashed_diffusion_constant(n))
    for d in leashes:
        exact[n, d] = sr.diffusion_constant(n, d)
    for d in (leashes[0], leashes[-1]):
        print(f"n = {n}, d = {d}: D = {exact[n, d]:.5f}, and {unleashed[n]:.5f} with no leash")

# %% [markdown]
# ## Simulated values
#
# At $r=1$ substrate acts like product, so an ordinary simulation measures $D$. Let $M(\tau)$ be the
# mean squared change of $x$ over a long time $\tau$. It is $2D\tau$ plus a constant, which drops
# out of
#
# $$D=\frac{M(2\tau)-M(\tau)}{2\tau}.$$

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
# For two spiders the paper derives the approximation
#
# $$D\approx\frac1{16}-\frac1{32(d-1)},$$
#
# by the sum that `fig08_cell` repeats. Its *shortfall* is the share of the exact $D$ that it lacks.

# %%
paper = {}
shortfall = {}
if 2 in team_sizes:
    for d in leashes:
        paper[2, d] = float(theory.pair_diffusion_constant(d))
        shortfall[d] = 1 - paper[2, d] / exact[2, d]
    print("Shortfall:", ", ".join(f"{share:.1%} at d = {d}" for d, share in shortfall.items()))

# %% [markdown]
# The file `diffusion.csv` has all three, in squared sites per unit of time.
#
# | Column | Meaning |
# |---|---|
# | `n`, `d` | the team |
# | `exact` | the exact $D$ |
# | `paper` | the paper's formula, for pairs only |
# | `simulated`, `simulated_stderr` | the simulated $D$ and its standard error, where simulated |

# %%
rows = []
for n, d in exact:
    row = {"n": n, "d": d, "exact": exact[n, d]}
    row.update(paper=paper.get((n, d)), simulated=simulated.get((n, d)))
    rows.append(row)
exhibit.data("diffusion", rows, keys=["n", "d"])

# %% [markdown]
# ## The figure

# %%
figure, (ax,) = style.panels(height=3.2)
for n in team_sizes:
    colour = style.size_colour(n)
    ax.plot(leashes, [exact[n, d] for d in leashes], color=colour)
    estimates = [simulated[n, d] for d in simulated_leashes]
    style.points(ax, simulated_leashes, estimates, n - 1, color=colour, label=f"$n={n}$")
    ax.axhline(unleashed[n], color=colour, linestyle=":", linewidth=0.9)
if paper:
    name = "$n=2$, the\npaper's formula"
    ax.plot(leashes, list(paper.values()), "--", color=style.INK, label=name)
ax.set(xlabel=style.LEASH_LABEL, ylabel="diffusion constant $D$", ylim=(0, None))
style.whole_ticks(ax)
ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))

exhibit.figure(
    figure,
    "The diffusion constant D of a team on product, against its leash. Markers are simulated, "
    f"from {runs:,} runs each. We added the exact values, as solid lines. Dotted lines are the "
    "1/(8n) of spiders with no leash, which the paper draws solid.",
    shows="A team diffuses faster on a longer leash. The paper's formula for a pair is too low on "
    "short leashes.",
    alt="The diffusion constant rises with leash length towards a limit. Simulated points lie on "
    "the exact curves, and the paper's formula lies below them at short leashes.",
)

# %% [markdown]
# Compare each solid curve with the dotted line of the same colour: the distance between them is
# what the leash takes from $D$. For a pair, the exact curve and the paper's formula are easiest to
# tell apart on the shortest leashes.

# %% [markdown]
# ## The paper's claims
#
# - `grows-n2`, `grows-n3`: $D$ of two and of three spiders grows with the leash. We measure its
#   least increase from one leash to the next.
# - `limit-n2`, `limit-n3`: on long leashes $D$ levels off, for a pair at 1/16.

# %%
LONG_LEASH = 100  # long enough for D to be within 1% of its limit
for n in sorted({2, 3} & set(team_sizes)):
    increases = np.diff([exact[n, d] for d in leashes])
    exhibit.measure(f"grows-n{n}", increases.min(initial=np.inf))
    exhibit.measure(f"limit-n{n}", sr.diffusion_constant(n, LONG_LEASH))
exhibit.measured()

# %% [markdown]
# - `formula-d2`, `formula-d8`: the formula for a pair agrees well with simulation. We read "well"
#   as within 5%.

# %%
TESTED_LEASHES = 2, 8  # the shortest leash, and that of the paper's Fig. 2
for d in TESTED_LEASHES:
    if (2, d) in exact:
        exhibit.measure(f"formula-d{d}", exact[2, d], simulated.get((2, d)))
exhibit.measured("formula-d2", "formula-d8")

# %% [markdown]
# ## Numbers for the report
#
# The report quotes the values for the shortest leash, and the first leash on which the formula
# agrees well.

# %%
GOOD_AGREEMENT = 0.05  # the same 5% as in the claims
close = [d for d in shortfall if shortfall[d] <= GOOD_AGREEMENT]
if (2, 2) in simulated:
    exhibit.note(exact=shown(exact[2, 2], ".5f"), simulated=simulated[2, 2])
    exhibit.note(paper=shown(paper[2, 2], ".5f"), close_from=min(close, default="none"))
    exhibit.note(shortfall=shown(shortfall[2], ".0%"))

# %% [markdown]
# ## What we found

# %%
sentences = []
for n in team_sizes:
    sentences.append(
        f"For n = {n}, D is {exact[n, 2] / unleashed[n]:.0%} of its value with no leash at d = 2, "
        f"and {exact[n, leashes[-1]] / unleashed[n]:.0%} at d = {leashes[-1]}."
    )
if shortfall:
    sentences.append(f"For a pair with d = 2, the formula is {shortfall[2]:.0%} below the exact D.")
if close:
    sentences.append(f"The formula is within {GOOD_AGREEMENT:.0%} from d = {min(close)} on.")
exhibit.conclude(*sentences)
