# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Fig. 6: the staircase
#
# Two spiders are one walker in the plane of their centres of mass, confined by the leash.

# %% tags=["parameters"]
d = 2
longest_leash = 40

# %% tags=["limits"]
from spiderrepro.replication import needs

needs.drawn(d)
needs.diffusion_constants(2, longest_leash)

# %%
from fractions import Fraction

from spiderrepro import theory
from spiderrepro.replication import diagrams, style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.staircase import partners
from spiderrepro.team import left_leg, right_leg

exhibit = Exhibit("fig06_staircase")

# %% [markdown]
# ## One number per spider
#
# The sum `u` of a spider's two sites is twice its centre of mass c. If nothing is lost by
# keeping only `u`, both legs can be recovered from it.

# %%
lost = 0
for left in range(-10, 10):
    for right in (left + 1, left + 2):
        u = left + right
        lost += (left_leg(u), right_leg(u)) != (left, right)
exhibit.measure("one-coordinate", lost)
exhibit.measured()

# %% [markdown]
# ## The room that the leash leaves
#
# Fix spider 1, spread or relaxed. `partners` lists the values of `u` left to spider 2.

# %%
SPREAD, RELAXED = 0, 1
for claim, u1 in (("beside-spread", SPREAD), ("beside-relaxed", RELAXED)):
    centres = [str(Fraction(u2, 2)) for u2 in partners(u1, d)]
    exhibit.measure(claim, ", ".join(centres))
exhibit.measured("beside-spread", "beside-relaxed")

# %% [markdown]
# The lengths of these two lists are the widths of the stairs. The paper gives them for any leash.

# %%
rows, mismatches = [], 0
for leash in range(2, longest_leash + 1):
    relaxed, spread = len(partners(RELAXED, leash)), len(partners(SPREAD, leash))
    mismatches += (relaxed, spread) != theory.staircase_widths(leash)
    rows.append({"d": leash, "relaxed": relaxed, "spread": spread})
exhibit.measure("widths", mismatches)
exhibit.data("widths", rows, keys=["d"], n=2)

# %% [markdown]
# ## The staircase
#
# Doing the same for every place of spider 1 gives all states of the pair.

# %%
window = range(-2 * d - 1, 2 * d + 3)
states = [{"c1": u1 / 2, "c2": u2 / 2} for u1, u2 in diagrams.staircase_points(d, window)]
exhibit.data("staircase", states, n=2, d=d)

# %% [markdown]
# Below the staircase we draw the legs behind two of its columns, five states at most.

# %%
figure, (plane, key) = style.panels(2, 1, height=5.8, height_ratios=[1.15, 1])
diagrams.staircase(plane, d, window)
sites, no_substrate = range(-d, d + 2), [diagrams.NO_SUBSTRATE] * 2
pitch = len(sites) + 1
for u1, fill in ((SPREAD, "0.75"), (RELAXED, "0.3")):
    column = [(u1, u2) for u2 in partners(u1, d)]
    diagrams.shade(plane, column, fill, alpha=0.45)
    y = -0.95 * pitch * u1
    for place, u in enumerate(column[:: d - 1]):
        text = f"$c_2={u[1] / 2:g}$"
        diagrams.labelled_state(key, (u, no_substrate), sites, (pitch * place, y), text)
    box = {"facecolor": fill, "alpha": 0.45, "linewidth": 0}
    key.text(-0.4 * pitch, y + 0.45 * pitch, f"$c_1={u1 / 2:g}$", fontsize=9, bbox=box)
key.update_datalim([(0, 0.6 * pitch)])
diagrams.canvas(key)

exhibit.figure(
    figure,
    f"Two spiders as one walker on a staircase, for d = {d}. (a) Each dot is an arrangement that "
    "the leash allows, placed by the centres of the two spiders. (b) The legs in the two shaded "
    "columns, with spider 1 on top. The paper draws them around the plane.",
    alt="Allowed states form a diagonal band with staircase walls. Two of its columns are shown "
    "as leg configurations, each labelled with its centres of mass.",
)
