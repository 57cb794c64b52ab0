# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Fig. 8: hops and cells
#
# How does the paper get a diffusion constant $D$ from the staircase of `fig06_staircase`? Its
# Fig. 8 shows the two ingredients: every hop has the same rate, and the staircase repeats in
# identical cells. The paper then sums over one cell, in which it takes the probability to be
# uniform. We repeat that sum, and test its premise.
#
# The team has $n=2$ two-legged spiders on parallel lanes, and a leash keeps all their legs within
# $d$ sites of each other. They are far from any substrate, so the cleavage rate $r$ plays no part.
# A leg lets go of a site at the rate 1, which sets the unit of time.
#
# The argument is in [its section of the report](../docs/report.html#fig08-cell).
#
# The paper is Rank, Reese and Frey, Phys. Rev. E 87, 032706 (2013). For the full rules of motion,
# see [the model](../docs/report.html#the-model).

# %% [markdown]
# For a pair on another leash, change `d` in the next cell, and then choose "Run All Cells". The
# team is always a pair here. `fig09_diffusion` treats larger teams.

# %% tags=["parameters"]
d = 2  # leash length of the pair that is drawn and tested, in sites
longest_leash = 40  # the sum over a cell is done for every leash up to this one, in sites

# %% [markdown]
# The next cell refuses a leash that is too long, before any work starts.

# %% tags=["limits"]
from spiderrepro.replication import needs

needs.drawn(d)
needs.diffusion_constants(2, longest_leash)

# %%
from collections import Counter
from fractions import Fraction

import numpy as np

from spiderrepro import theory
from spiderrepro.exact.gate import unbindings
from spiderrepro.exact.relaxation import flatness_of_cells
from spiderrepro.replication import diagrams, style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import shown
from spiderrepro.staircase import flat_cell_sum
from spiderrepro.team import right_leg

exhibit = Exhibit("fig08_cell")

# %% [markdown]
# ## The rate of a hop
#
# A state is the pair $(u_1,u_2)$, where a spider's $u$ is the sum of the sites of its legs, or
# twice its centre of mass $c$. We let each leg unbind and bind again in every way that the rules
# allow, and add up the rates that lead from one state to another.

# %%
window = range(-2 * d, 2 * d + 2)  # the values of u to draw
points = diagrams.staircase_points(d, window)
hop_rates = Counter()
for u in points:
    ways = unbindings((u, diagrams.NO_SUBSTRATE), d, r=Fraction(1), must_move=False)
    for rate, (result, _) in ways:
        if result != u and result in points:
            hop_rates[u, result] += rate
distinct_rates = ", ".join(map(str, sorted(set(hop_rates.values()))))
print(f"The rates of the {len(hop_rates)} hops in the figure: {distinct_rates}")

# %% [markdown]
# ## The paper's sum
#
# Let $x_i=(c_1+c_2)/2$ be the team's position in the state $i$, and $P_i$ the probability of that
# state. With hops at the rate 1/2 to each neighbour $j$, the mean squared position grows as
#
# $$\frac{\mathrm d\langle x^2\rangle}{\mathrm dt}=\sum_i P_i\,g_i,\qquad
# g_i=\frac12\sum_j\left(x_j^2-x_i^2\right).$$
#
# At late times this rate is $2D$. A *cell* is the set of the $N$ states whose foremost leg is on
# one site. If $P_i$ is the same for all states of a cell, then
#
# $$D\approx\frac1{2N}\sum_{i\in\text{cell}}g_i.$$
#
# This sum depends on where the staircase is cut into cells. Our cut gives the paper's value.

# %%
total, size = flat_cell_sum(2, d)
print(f"A cell has {size} states and the sum {total:g}, so D is about {total / (2 * size):.5f}.")

# %% [markdown]
# The file `cells.csv` has the same for every leash up to `longest_leash`.
#
# | Column | Meaning |
# |---|---|
# | `n`, `d` | the team |
# | `cell_sum` | the sum of $g_i$ over one cell |
# | `cell_size` | $N$, the number of states in a cell |
# | `flat_D` | the approximate $D$ from these two, in squared sites per unit of time |
# | `paper_D` | the paper's formula, $1/16-1/(32(d-1))$ |

# %%
rows = []
for leash in range(2, longest_leash + 1):
    cell_sum, cell_size = flat_cell_sum(2, leash)
    row = {"d": leash, "cell_sum": cell_sum, "cell_size": cell_size}
    row["flat_D"] = cell_sum / (2 * cell_size)
    row["paper_D"] = float(theory.pair_diffusion_constant(leash))
    rows.append(row)
exhibit.data("cells", rows, keys=["d"], n=2)

# %% [markdown]
# ## Is the probability uniform within a cell?
#
# We solve the master equation for $P_i$ up to a late time, and replace each $P_i$ by the mean
# $\bar P_i$ over its cell. Two numbers say how much that changes:
#
# $$\text{unevenness}=\sum_i\left|P_i-\bar P_i\right|,\qquad
# \text{shortfall}=1-\frac{\sum_i\bar P_i\,g_i}{\sum_i P_i\,g_i}.$$
#
# The unevenness falls as $1/\sqrt t$. But beside a wall $g_i$ is proportional to $x$, which grows
# as $\sqrt t$, so the shortfall does not go away.

# %%
LATE_TIME = 1000  # long after a pair on a short leash has forgotten its starting arrangement
late = flatness_of_cells(d, time=LATE_TIME)
shortfall = 1 - late.flat_growth / late.growth
print(f"unevenness {late.unevenness:.1%}, shortfall {shortfall:.1%}")

# %% [markdown]
# ## The figure


# %%
def draw_hops(ax):
    """Draws the staircase with a two-way arrow for each hop."""
    diagrams.staircase(ax, d, window)
    look = {"style": "<|-|>", "color": style.GREY, "mutation_scale": 8 / d}
    for u, result in hop_rates:
        if u < result:
            diagrams.link(ax, np.divide(u, 2), np.divide(result, 2), (0.07, 0.07), **look)


def draw_cells(ax):
    """Draws the staircase with its cells shaded and numbered."""
    diagrams.staircase(ax, d, window)
    look = {"ha": "center", "va": "center", "fontsize": 8, "zorder": 5}
    look["bbox"] = {"facecolor": "white", "linewidth": 0, "pad": 1}
    cell_of = right_leg(np.max(points, axis=1))
    for cell in np.unique(cell_of):
        fill = "0.45" if cell % 2 else "0.8"
        diagrams.shade(ax, np.array(points)[cell_of == cell], fill, alpha=0.4)
        if cell % (1 + d // 5) == 0:  # On a long leash there is no room for every number.
            ax.text(cell - 0.75, cell - 0.75, f"${cell}$", **look)


# %%
figure, (hops, cells) = style.panels(1, 2, height=3.3)
draw_hops(hops)
draw_cells(cells)

exhibit.figure(
    figure,
    f"The two ingredients of the paper's diffusion constant, for d = {d}. (a) The walker hops "
    "along every arrow, either way, at the rate 1/2. (b) The staircase repeats in identical cells "
    f"of {size} states, so a sum over one cell stands for all of them. Where to cut the cells is "
    "our choice: a cell holds the states whose foremost leg is on the site with its number.",
    alt="The staircase with two-way arrows between all neighbouring states, and again divided "
    "into identical cells.",
)

# %% [markdown]
# Shifting both spiders by one site moves each cell of panel (b) onto the next one, with all its
# hops. That is why a sum over one cell can stand for the whole staircase.

# %% [markdown]
# ## The paper's claims
#
# - `hop-rate`: every hop between neighbouring states has the rate 1/2.
# - `balance`: every hop can be undone. We count those that cannot.
# - `cell-size`, `cell-sum`: for $d=2$ a cell has eight states, and its sum is 1/2.
# - `flat-formula`: on any leash, uniform cells give the paper's formula for $D$. We measure the
#   largest difference between the last two columns of `cells.csv`.
# - `uniform-cells`: the probability is nearly uniform within a cell, and can be taken as constant
#   there. The unevenness tests the first half of that claim, and the shortfall tests the second.

# %%
one_way = [(u, result) for u, result in hop_rates if (result, u) not in hop_rates]
exhibit.measure("hop-rate", distinct_rates)
exhibit.measure("balance", len(one_way))
exhibit.measure("cell-size", size)
exhibit.measure("cell-sum", total)
exhibit.measure("flat-formula", max(abs(row["flat_D"] - row["paper_D"]) for row in rows))
exhibit.measure("uniform-cells", late.unevenness)
exhibit.measure_other("uniform-cells", shortfall)
exhibit.note(unevenness=shown(late.unevenness, ".1%"), shortfall=shown(shortfall, ".0%"))
exhibit.measured()

# %% [markdown]
# ## What we found

# %%
exhibit.conclude(
    f"Every hop has the rate {distinct_rates}, and can be undone." if not one_way else None,
    f"With d = {d}, a cell has {size} states. Taking their probabilities as equal gives "
    f"the approximation D ≈ {total / (2 * size):.5f}.",
    f"At t = {LATE_TIME} the probability departs from the mean of its cell by "
    f"{late.unevenness:.1%} on average. Ignoring that lowers the growth of the mean squared "
    f"position by {shortfall:.1%}.",
)
