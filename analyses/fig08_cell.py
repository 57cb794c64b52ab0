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
# The paper finds the diffusion constant D by a sum over one cell of the staircase, in which it
# takes the density to be flat. We repeat that sum, and then test its premise.

# %% tags=["parameters"]
d = 2
longest_leash = 40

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
# Far from substrate, let each leg unbind and bind again in every way that the rules allow, and
# add up the rates that lead from one state to another.

# %%
window = range(-2 * d, 2 * d + 2)
points = diagrams.staircase_points(d, window)
hop_rates = Counter()
for u in points:
    for rate, (result, _) in unbindings((u, diagrams.NO_SUBSTRATE), d, Fraction(1), False):
        if result != u and result in points:
            hop_rates[u, result] += rate

one_way = [(u, result) for u, result in hop_rates if (result, u) not in hop_rates]
exhibit.measure("hop-rate", ", ".join(map(str, sorted(set(hop_rates.values())))))
exhibit.measure("balance", len(one_way))
exhibit.measured()

# %% [markdown]
# ## The paper's sum
#
# At unit density a cell adds a fixed amount to d⟨x²⟩/dt. Divided by twice the cell's size, that
# is the paper's D.

# %%
rows = []
for leash in range(2, longest_leash + 1):
    total, size = flat_cell_sum(2, leash)
    row = {"d": leash, "cell_sum": total, "cell_size": size, "flat_D": total / (2 * size)}
    row["paper_D"] = float(theory.pair_diffusion_constant(leash))
    rows.append(row)
exhibit.data("cells", rows, keys=["d"], n=2)

# %% [markdown]
# The paper prints the two ingredients for d = 2, and the result for any leash.

# %%
total, size = flat_cell_sum(2, d)
exhibit.measure("cell-size", size)
exhibit.measure("cell-sum", total)
exhibit.measure("flat-formula", max(abs(row["flat_D"] - row["paper_D"]) for row in rows))
exhibit.measured("cell-size", "cell-sum", "flat-formula")

# %% [markdown]
# ## Are the cells flat?
#
# Solve the master equation up to a late time, and compare the density with its mean over each
# cell. The difference shrinks as 1/√t, but the sum weights it by x, which grows as √t.

# %%
late = flatness_of_cells(d, time=1000)
shortfall = 1 - late.flat_growth / late.growth
exhibit.measure("uniform-cells", late.unevenness)
exhibit.measure_other("uniform-cells", shortfall)
exhibit.note(unevenness=shown(late.unevenness, ".1%"), shortfall=shown(shortfall, ".0%"))
exhibit.measured("uniform-cells")

# %% [markdown]
# ## The picture
#
# A cell is the set of states whose foremost leg is on one site.

# %%
figure, (bonds, cells) = style.panels(1, 2, height=3.3)
for ax in (bonds, cells):
    diagrams.staircase(ax, d, window)
for u, result in hop_rates:
    if u < result:
        look = {"style": "<|-|>", "color": style.GREY, "mutation_scale": 8 / d}
        diagrams.link(bonds, np.divide(u, 2), np.divide(result, 2), (0.07, 0.07), **look)
cell_of = right_leg(np.max(points, axis=1))
for cell in np.unique(cell_of):
    fill = "0.45" if cell % 2 else "0.8"
    diagrams.shade(cells, np.array(points)[cell_of == cell], fill, alpha=0.4)
    cells.text(cell - 0.75, cell - 0.75, f"${cell}$", ha="center", va="center", fontsize=8)

exhibit.figure(
    figure,
    f"How the walker moves on the staircase, for d = {d}. (a) It hops along every arrow, either "
    f"way, at the rate 1/2. (b) The staircase repeats in cells of {size} dots. Their outline is "
    "our choice: each is numbered by the site of the team's foremost leg.",
    alt="The staircase with two-way arrows between all neighbouring states, and again divided "
    "into identical cells.",
)
