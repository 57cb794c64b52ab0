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
# Spider 1's front is `d` sites ahead of spider 2's, so the team is at the gate. We find that
# class of states again, from the geometry of the staircase alone.

# %% tags=["parameters"]
d = 2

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
# It holds the states (u1, u2) in which a right leg stands on it. The first box of lane 2 is at
# site 0, so its centres of mass are also its offsets from the substrate.

# %%
fronts, window = (d, 0), range(-2 * d - 3, 2 * d)
points = diagrams.staircase_points(d, window)
boxes = {}
for lane, front in enumerate(fronts):
    for site in range(front, d + 1):
        boxes[lane, site] = [u for u in points if right_leg(u[lane]) == site]

offsets = sorted({Fraction(u2, 2) for _, u2 in boxes[1, 0]})
exhibit.measure("box", " and ".join(map(str, offsets)))
exhibit.measured()

# %% [markdown]
# ## The gate and the ways out
#
# A right leg cannot pass a substrate, so only the first box of a lane can be entered. The states
# that then lie in exactly one box should be the gate class. Once that box is cleaved, the period
# ends where a diffusive one starts.

# %%
depth = {u: sum(u in box for box in boxes.values()) for u in points}
unreachable = [u for u in points if np.any(right_leg(np.array(u)) > fronts)]
in_one_box = {u for u in points if depth[u] == 1 and u not in unreachable}
gate = [(other, hindmost) for hindmost, other in gate_states(2, d)]
# After the cleavage the front is one site further, which shifts u by 2.
exits = [(other + 2, hindmost + 2) for hindmost, other in DiffusivePeriod(d, 1).entries]

exhibit.measure("one-box", len(in_one_box ^ set(gate)))
exhibit.measure("exits", len(exits))
exhibit.note(in_one_box=len(in_one_box))
exhibit.measured("one-box", "exits")

# %% [markdown]
# The data file says the same of every state in the picture.

# %%
rows = []
for u in points:
    row = {"c1": u[0] / 2, "c2": u[1] / 2, "boxes": depth[u]}
    row.update(gate=u in gate, exit=u in exits, reachable=u not in unreachable)
    rows.append(row)
exhibit.data("states", rows, keys=["c1", "c2"], n=2, d=d)

# %% [markdown]
# ## The picture
#
# The gate's states are numbered as in the paper.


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
