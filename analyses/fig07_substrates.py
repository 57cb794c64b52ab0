# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Fig. 7: substrates on the staircase
#
# Where are the substrates, when a pair of spiders is drawn as one walker on the staircase of
# `fig06_staircase`? The paper's Fig. 7 shows that each substrate is a box in that plane, and that
# one such box is the *gate* of `fig04_gate`, where only the rear spider can attach. We find the
# gate again from this geometry alone, and mark the states in which a diffusive period begins.
#
# The team has $n=2$ two-legged spiders on parallel lanes, and a leash keeps all their legs within
# $d$ sites of each other. A leg lets go of substrate at the rate $r$, and cleaves it to product in
# doing so. The picture does not depend on $r$.
#
# For how to read it, see [its section of the report](../docs/report.html#fig07-substrates).
#
# The paper is Rank, Reese and Frey, Phys. Rev. E 87, 032706 (2013). For the full rules of motion,
# see [the model](../docs/report.html#the-model).

# %% [markdown]
# For a pair on another leash, change `d` in the next cell, and then choose "Run All Cells". The
# team is always a pair, since a larger one would need more than two axes.

# %% tags=["parameters"]
d = 2  # leash length in sites

# %% [markdown]
# The next cell refuses a leash that is too long to draw, before any work starts.

# %% tags=["limits"]
from spiderrepro.replication import needs

needs.drawn(d)

# %%
from fractions import Fraction

import numpy as np

from spiderrepro.exact.diffusive_period import DiffusivePeriod
from spiderrepro.exact.gate import gate_states
from spiderrepro.replication import diagrams, style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.team import right_leg

exhibit = Exhibit("fig07_substrates")

# %% [markdown]
# ## A substrate is a box
#
# A state is a point $(c_1,c_2)$, the centres of mass of the two spiders. The code uses the integers
# $u=2c$. A spider whose right leg is on the site $s$ has its left leg one or two sites behind, so
#
# $$c=s-\frac12\quad\text{or}\quad c=s-1.$$
#
# The *box* of a substrate holds all states in which a right leg stands on it, wherever the other
# spider is. The substrate of lane 2 begins at site 0. That of lane 1 begins at site $d$, a whole
# leash ahead, so the pair is at the gate. In the code the lanes are numbered 0 and 1.

# %%
fronts = d, 0
window = range(-2 * d - 3, 2 * d)  # the values of u to draw
points = diagrams.staircase_points(d, window)
boxes = {}
for lane, front in enumerate(fronts):
    for site in range(front, d + 1):
        boxes[lane, site] = [u for u in points if right_leg(u[lane]) == site]
        print(f"lane {lane + 1}, site {site}: {len(boxes[lane, site])} states in the picture")

# %% [markdown]
# ## The gate
#
# A right leg cannot pass a substrate without cleaving it, so only the first box of each lane can
# be entered. The paper says that the gate consists of the states that lie in exactly one box. We
# list those, to compare them with the gate as `fig04_gate` finds it.

# %%
depth = {u: sum(u in box for box in boxes.values()) for u in points}
unreachable = [u for u in points if np.any(right_leg(np.array(u)) > fronts)]
in_one_box = {u for u in points if depth[u] == 1 and u not in unreachable}
gate = [(other, hindmost) for hindmost, other in gate_states(2, d)]
print(f"{len(in_one_box)} reachable states lie in one box, and the gate has {len(gate)}.")

# %% [markdown]
# ## The exits
#
# Once spider 2 has cleaved site 0, its front is at site 1. The boundary period ends if the spider
# falls back until its legs are apart, with the right one two sites short of that front. These
# states are the *exits*, and the diffusive periods of `fig10_diffusive_period` start from them.

# %%
# DiffusivePeriod puts the front at site 0. Ours is one site further, which adds 2 to each u.
exits = [(other + 2, hindmost + 2) for hindmost, other in DiffusivePeriod(d, 1).entries]
print("The exits (c1, c2) are", ", ".join(f"({u1 / 2:g}, {u2 / 2:g})" for u1, u2 in exits))

# %% [markdown]
# ## The data
#
# The file `states.csv` describes every state in the figure.
#
# | Column | Meaning |
# |---|---|
# | `n`, `d` | the team |
# | `c1`, `c2` | the centres of mass of spiders 1 and 2, in sites |
# | `boxes` | the number of boxes that hold the state |
# | `gate` | whether the state belongs to the gate |
# | `exit` | whether the boundary period ends there, once the gate's substrate is cleaved |
# | `reachable` | whether the pair can get there without cleaving |

# %%
rows = []
for u in points:
    row = {"c1": u[0] / 2, "c2": u[1] / 2, "boxes": depth[u]}
    row.update(gate=u in gate, exit=u in exits, reachable=u not in unreachable)
    rows.append(row)
exhibit.data("states", rows, keys=["c1", "c2"], n=2, d=d)

# %% [markdown]
# ## The figure
#
# The boxes come first. That of lane 1 lies on top of the others, so it is only outlined.


# %%
def draw_boxes(ax):
    """Draws the staircase, and the whole box of each substrate that reaches into the picture."""
    diagrams.staircase(ax, d, window)
    whole = diagrams.staircase_points(d, range(window.start, window.stop + 4 * d))
    gate_box = {"facecolor": (style.SUBSTRATE, 0.7)}
    later_box = {"facecolor": (style.SUBSTRATE, 0.2)}
    upright_box = {"facecolor": "none", "edgecolor": style.INK, "linestyle": "--", "zorder": 2}
    for lane, site in boxes:
        look = upright_box if lane == 0 else gate_box if site == 0 else later_box
        box = [u for u in whole if right_leg(u[lane]) == site]
        diagrams.substrate_box(ax, box, lane, **look)


# %% [markdown]
# The states of the gate are circles, numbered as in `fig04_gate` if there is room.

# %%
numbered = d <= 3


def mark_states(ax):
    """Marks the gate and the exits, and names them and the boxes."""
    size = 132 / len(window)
    look = {"color": style.INK, "markerfacecolor": "white", "linestyle": "", "zorder": 5}
    ax.plot(*np.array(gate).T / 2, "o", markersize=size, **look)
    ax.plot(*np.array(exits).T / 2, "v", markersize=0.7 * size, **look)
    if numbered:
        centred = {"ha": "center", "va": "center_baseline", "fontsize": 0.7 * size, "zorder": 6}
        for number, (u1, u2) in enumerate(gate, 1):
            ax.text(u1 / 2, u2 / 2, str(number), **centred)
    names = {
        "lane 1's first substrate,\nout of reach": max(boxes[0, d]),
        "lane 2's next substrate": max(u for u in boxes[1, 1] if u[1] == 0),
        "lane 2's first substrate:\nthe gate": max(gate),
        "the exits, where a\ndiffusive period begins": max(exits),
    }
    labels = [(np.divide(u, 2), name, style.INK) for name, u in names.items()]
    diagrams.label_points(ax, labels, spacing=0.12, clearance=0.6 * size)


# %% [markdown]
# Below the plane go the legs in three corners of the gate's box, and in three exits.

# %%
drawings = []
for u in (gate[0], gate[4 * d - 4], gate[-1]):
    name = f"state {gate.index(u) + 1}" if numbered else f"○ $({u[0] / 2:g}, {u[1] / 2:g})$"
    drawings.append(((u, fronts), name))
for u in exits[:: 2 * d - 3]:
    drawings.append(((u, (d, 1)), f"▽ $({u[0] / 2:g}, {u[1] / 2:g})$"))

figure, (plane, key) = style.panels(2, 1, height=6.2, height_ratios=[1.9, 1])
draw_boxes(plane)
mark_states(plane)
diagrams.gallery(key, drawings, range(-d - 1, d + 1), columns=3)

exhibit.figure(
    figure,
    f"The gate on the staircase, for d = {d}. (a) A box holds the states in which a leg stands on "
    f"one substrate. The {d + 1} horizontal orange boxes are substrates of lane 2, and the upright "
    f"dashed box is the first substrate of lane 1. The {len(gate)} circles in the darkest box are "
    "the gate. The pair cannot reach any other box without cleaving. Our triangles mark the exits "
    "that the paper describes: the boundary period ends there if the pair falls back after the "
    "cleavage. (b) The legs in three states of the gate and three exits, with spider 1 on top. "
    "Pairs of numbers are (c₁, c₂).",
    alt="The staircase with separate horizontal boxes for the substrates of lane 2, and an upright "
    "box for that of lane 1. The states in the lowest box are circled, and the exits lie two rows "
    "below that box.",
)

# %% [markdown]
# The gate is the lowest box. Once that box is cleaved, the walker either climbs into the next box,
# or falls to the row of triangles and starts a diffusive period.

# %% [markdown]
# ## The paper's claims
#
# - `box`: a substrate at the site $s$ covers the centres $s-1$ and $s-1/2$. We read them off the
#   box at site 0.
# - `one-box`: the states of the gate are those in exactly one box. We count the states that are in
#   only one of the two lists.
# - `exits`: for $d=2$, a diffusive period is entered at three points.

# %%
offsets = sorted({Fraction(u2, 2) for _, u2 in boxes[1, 0]})
exhibit.measure("box", " and ".join(map(str, offsets)))
exhibit.measure("one-box", len(in_one_box ^ set(gate)))
exhibit.measure("exits", len(exits))
exhibit.note(in_one_box=len(in_one_box))
exhibit.measured()

# %% [markdown]
# ## What we found

# %%
same_states = "They are exactly the states of the gate."
exhibit.conclude(
    f"With d = {d}, {len(in_one_box)} reachable states lie in exactly one box.",
    same_states if in_one_box == set(gate) else None,
    f"A boundary period that ends from the gate does so in one of {len(exits)} states.",
)
