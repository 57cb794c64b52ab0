# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Fig. 8: hops and cells
#
# The hops of two spiders on product, and the cells that tile the staircase. The paper's formula
# for D is rederived by its own route: a sum over one cell of flat density.

# %% tags=["parameters"]
d = 2
longest_leash = 40

# %% tags=["limits"]
from spiderrepro.replication import needs

needs.drawn(d)

# %%
import numpy as np

from spiderrepro import theory
from spiderrepro.replication import diagrams, style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.staircase import flat_cell_sum
from spiderrepro.states import hops
from spiderrepro.team import right_leg

exhibit = Exhibit("fig08_cell")
window = range(-2 * d, 2 * d + 2)
points = np.array(diagrams.staircase_points(d, window))
moves = hops(points, d)
bonds = {(*points[k], *target) for k, target in zip(moves.source, moves.target, strict=True)}
bonds = {bond for bond in bonds if all(u in window for u in bond)}
exhibit.measure("balance", sum((*bond[2:], *bond[:2]) not in bonds for bond in bonds))

total, size = flat_cell_sum(2, d)
exhibit.measure("cell-size", size)
exhibit.measure("cell-sum", total)
rows = [
    {"d": leash, "cell_sum": cell_sum, "cell_size": states, "flat_D": cell_sum / (2 * states)}
    | {"paper_D": float(theory.pair_diffusion_constant(leash))}
    for leash in range(2, longest_leash + 1)
    for cell_sum, states in [flat_cell_sum(2, leash)]
]
exhibit.measure("flat-formula", max(abs(row["flat_D"] - row["paper_D"]) for row in rows))
exhibit.data("cells", rows)

# %%
figure, (rates, cells) = style.panels(1, 2)
for ax in (rates, cells):
    diagrams.staircase(ax, d, window)
for bond in bonds:
    if bond[:2] < bond[2:]:
        start, end = np.reshape(bond, (2, 2)) / 2
        inset = 0.14 * (end - start)
        look = {"color": style.BLUE, "mutation_scale": 10 / d}
        diagrams.arrow(rates, start + inset, end - inset, "<|-|>", **look)
cell_of = right_leg(points.max(axis=1))
for cell in np.unique(cell_of):
    diagrams.shade(cells, points[cell_of == cell], (style.SKY, style.ORANGE)[cell % 2], alpha=0.4)
    cells.text(cell - 0.75, cell - 0.75, f"${cell}$", ha="center", va="center")

exhibit.figure(
    figure,
    f"The staircase for d = {d}. (a) Every arrow is a pair of hops, each of rate 1/2. (b) Cells of "
    f"{size} states, numbered by the site of the team's foremost leg.",
    alt="The staircase with two-way arrows between all neighbouring states, and again divided "
    "into identical cells.",
)
