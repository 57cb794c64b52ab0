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
# $d$ sites of each other. A leg leaves substrate at the rate $r$, and cleaves it to product in
# doing so. The picture does not depend on $r$.
#
# For how to read it, see [its section of the report](../docs/report.html#fig07-substrates).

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
# The states of the gate are numbered as in the paper.


# %%
def draw_plane(ax):
    diagrams.staircase(ax, d, window)
    for (lane, _), box in boxes.items():
        diagrams.substrate_box(ax, box, lane)
    # The upright box lies wholly on the others, so it needs an outline.
    (left, bottom), (right, top) = np.array(min(boxes[0, d])) / 2, np.array(max(boxes[0, d])) / 2
    outline = [left - 0.2] * 2 + [right + 0.2] * 2, [top + 1, bottom - 0.17, bottom - 0.17, top + 1]
    ax.plot(*outline, "--", color=style.INK, linewidth=0.8)
    ax.plot(*np.array(unreachable).T / 2, "x", color=style.GREY, markersize=10 / d, zorder=5)
    look = {"color": style.INK, "markerfacecolor": "white", "linestyle": "", "zorder": 5}
    ax.plot(*np.array(gate).T / 2, "o", markersize=24 / d, **look)
    ax.plot(*np.array(exits).T / 2, "v", markersize=14 / d, **look)
    centred = {"ha": "center", "va": "center_baseline", "fontsize": 16 / d, "zorder": 6}
    for number, (u1, u2) in enumerate(gate, 1):
        ax.text(u1 / 2, u2 / 2, str(number), **centred)
    names = {
        "lane 1's substrate,\nout of reach": max(boxes[0, d]),
        "lane 2's next substrate": max(boxes[1, 1], key=lambda u: (-u[1], u[0])),
        "lane 2's first substrate:\nthe gate": max(gate),
        "the period ends": max(exits),
    }
    for name, (u1, u2) in names.items():
        line = {"arrowstyle": "-", "color": style.GREY, "linewidth": 0.7, "shrinkB": 7}
        beside = window[-1] / 2 + 0.6, u2 / 2
        ax.annotate(name, (u1 / 2, u2 / 2), beside, arrowprops=line, va="center", fontsize=9)


# %% [markdown]
# Below them go the legs in up to eight states of the gate, and four exits.

# %%
drawings = []
for number, u in enumerate(gate[:8], 1):
    drawings.append(((u, fronts), str(number)))
for u in exits[:4]:
    drawings.append(((u, (d, 1)), f"▽ at $c_1={u[0] / 2:g}$"))

figure, (plane, key) = style.panels(2, 1, height=6.8, height_ratios=[1.15, 1])
draw_plane(plane)
diagrams.gallery(key, drawings, range(-d - 1, d + 1), columns=4)

exhibit.figure(
    figure,
    f"The gate on the staircase, for d = {d}. (a) Each box, here all in orange, holds the "
    f"arrangements in which a leg stands on one substrate: {d + 1} across for lane 2, and one "
    f"upright and dashed for lane 1. The {len(gate)} numbered ones, which the paper encircles, are "
    "the gate. We added crosses where no leg can get without cleaving, and triangles where the "
    "period then ends. (b) The legs, with spider 1 on top.",
    alt="The staircase with three horizontal boxes for the substrates of lane 2, and a vertical "
    "one for that of lane 1. The states in the lowest box are numbered, those above it are "
    "crossed, and the exits lie two rows below it.",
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
