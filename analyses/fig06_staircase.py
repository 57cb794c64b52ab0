# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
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

# %%
from fractions import Fraction

from spiderrepro import theory
from spiderrepro.replication import diagrams, style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.staircase import partners
from spiderrepro.team import left_leg, right_leg

exhibit = Exhibit("fig06_staircase")
SPREAD, RELAXED = 0, 1

for claim, u in (("beside-spread", SPREAD), ("beside-relaxed", RELAXED)):
    exhibit.measure(claim, ", ".join(str(Fraction(other, 2)) for other in partners(u, d)))

widths = {
    leash: (len(partners(RELAXED, leash)), len(partners(SPREAD, leash)))
    for leash in range(2, longest_leash + 1)
}
exhibit.measure("widths", sum(found != theory.staircase_widths(k) for k, found in widths.items()))

leg_pairs = [(left, left + span) for left in range(-10, 10) for span in (1, 2)]
recovered = [(left_leg(sum(legs)), right_leg(sum(legs))) for legs in leg_pairs]
exhibit.measure("one-coordinate", sum(a != b for a, b in zip(leg_pairs, recovered, strict=True)))

window = range(-2 * d - 1, 2 * d + 3)
points = diagrams.staircase_points(d, window)
exhibit.data("staircase", ({"c1": u1 / 2, "c2": u2 / 2} for u1, u2 in points))
exhibit.data("widths", ({"d": k, "relaxed": a, "spread": b} for k, (a, b) in widths.items()))

# %%
figure, (plane, key) = style.panels(1, 2, height=3.7, width_ratios=[1.3, 1])
diagrams.staircase(plane, d, window)
sites = range(-d, d + 2)
for column, (u1, fill) in enumerate(((SPREAD, style.GREEN), (RELAXED, style.PURPLE))):
    diagrams.shade(plane, [(u1, u2) for u2 in partners(u1, d)], fill, alpha=0.45)
    x = column * (len(sites) + 1.5)
    for u2 in partners(u1, d):
        diagrams.state(key, (u1, u2), [diagrams.NO_SUBSTRATE] * 2, sites, (x, 3 * u2))
    top = 3 * partners(u1, d)[-1] + 1.5
    box = {"facecolor": fill, "alpha": 0.45, "linewidth": 0}
    key.text(x, top + 0.2, f"$c_1={u1 / 2:g}$", ha="center", bbox=box)
    key.update_datalim([(x, top + 1.5)])
diagrams.canvas(key)

exhibit.figure(
    figure,
    f"(a) The states of two spiders with d = {d}, by their centres of mass. (b) The legs in each "
    "state of the two shaded columns, with spider 1 on top.",
    alt="Allowed states form a diagonal band with staircase walls. Two of its columns are shown "
    "as leg configurations.",
)
