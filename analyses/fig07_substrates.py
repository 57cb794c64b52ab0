# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Fig. 7: substrates on the staircase
#
# A substrate is a box around the states in which a right leg stands on it. Spider 1's front is
# `d` sites ahead of spider 2's, so the team is at the gate.

# %% tags=["parameters"]
d = 2

# %% tags=["limits"]
from spiderrepro.replication import needs

needs.drawn(d)

# %%
from fractions import Fraction

from spiderrepro.exact.diffusive_period import DiffusivePeriod
from spiderrepro.exact.gate import gate_states
from spiderrepro.replication import diagrams, style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.team import right_leg

exhibit = Exhibit("fig07_substrates")
fronts, window = (d, 0), range(-2 * d - 3, 2 * d)
points = diagrams.staircase_points(d, window)

boxes = {
    (lane, site): [point for point in points if right_leg(point[lane]) == site]
    for lane, front in enumerate(fronts)
    for site in range(front, d + 1)
}
# A right leg cannot pass a substrate, so only the first box of a lane can be entered.
reachable = [p for p in points if all(right_leg(u) <= b for u, b in zip(p, fronts, strict=True))]
in_one_box = {p for p in reachable if sum(p in box for box in boxes.values()) == 1}
gate = {legs[::-1] for legs in gate_states(2, d)}
# After the cleavage the front is one site further, which shifts u by 2.
exits = [(other + 2, hindmost + 2) for hindmost, other in DiffusivePeriod(d, 1).entries]

offsets = sorted({Fraction(u2, 2) for _, u2 in boxes[1, 0]})
exhibit.measure("box", " and ".join(map(str, offsets)))
exhibit.measure("one-box", len(in_one_box ^ gate))
exhibit.measure("exits", len(exits))
exhibit.data(
    "states",
    (
        {"c1": p[0] / 2, "c2": p[1] / 2, "boxes": sum(p in box for box in boxes.values())}
        | {"gate": p in gate, "exit": p in exits}
        for p in points
    ),
)

# %%
figure, (ax,) = style.panels(height=4.2)
diagrams.staircase(ax, d, window)
for (lane, site), box in boxes.items():
    (left, bottom), (right, top) = (
        [extreme(point[axis] for point in box) / 2 + margin for axis in (0, 1)]
        for extreme, margin in ((min, -0.2), (max, 0.2))
    )
    label = f"substrate on lane {lane + 1}" if site == fronts[lane] else None
    corners = [left, right, right, left], [bottom, bottom, top, top]
    ax.fill(*corners, color=style.colour(lane), alpha=0.25, label=label)
for group, marker, label in ((gate, "o", "gate class"), (exits, "v", "boundary period ends")):
    centres = [[u / 2 for u in axis] for axis in zip(*group, strict=True)]
    ax.plot(*centres, marker, color=style.INK, fillstyle="none", markersize=20 / d, label=label)
ax.legend(loc="center left", bbox_to_anchor=(1.02, 0.5), labelspacing=1)

exhibit.figure(
    figure,
    f"Substrates as boxes on the staircase, for d = {d} and fronts {d} sites apart. The "
    f"{len(gate)} circled states lie in exactly one box. Once that is cleaved, reaching one of the "
    f"{len(exits)} triangles ends the boundary period.",
    alt="The staircase with horizontal and vertical boxes for substrates. The states in the "
    "lowest box are circled, and the exit states lie two rows below them.",
)
