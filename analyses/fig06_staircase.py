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
# Can two spiders on a leash be described as a single random walker? The paper's Fig. 6 shows that
# they can. The walker moves in the plane of the two spiders' centres of mass, and the leash
# confines it to a diagonal band with stepped walls, the *staircase*. We build that band from the
# rules of motion.
#
# The team has $n=2$ two-legged spiders on parallel lanes, and a leash keeps all their legs within
# $d$ sites of each other. There is no substrate here, so the rate $r$ at which a leg cleaves
# substrate plays no part.
#
# The idea is explained in [its section of the report](../docs/report.html#fig06-staircase).
#
# The paper is Rank, Reese and Frey, Phys. Rev. E 87, 032706 (2013). For the full rules of motion,
# see [the model](../docs/report.html#the-model).

# %% [markdown]
# For a pair on another leash, change `d` in the next cell, and then choose "Run All Cells". The
# team is always a pair, since a larger one would need more than two axes.

# %% tags=["parameters"]
d = 2  # leash length of the pair that is drawn, in sites
longest_leash = 40  # the widths of the stairs are counted for every leash up to this one, in sites

# %% [markdown]
# The next cell refuses a leash that is too long, before any work starts.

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
# ## One number for each spider
#
# A spider with its legs on the sites $\ell$ and $\rho$ has its centre of mass at
#
# $$c=\frac{\ell+\rho}{2}=\frac{u}{2}.$$
#
# The code works with the integer $u$. It is even for a *spread* spider, whose legs are two sites
# apart, and odd for a *relaxed* one, whose legs are side by side. So $u$ fixes both legs.

# %%
for u in range(4):
    print(f"u = {u}, c = {u / 2}: legs on the sites {left_leg(u)} and {right_leg(u)}")

# %% [markdown]
# ## The room that the leash leaves
#
# Hold spider 1 still, either spread at $c_1=0$ or relaxed at $c_1=1/2$. `partners` lists the values
# of $u$ for spider 2 that keep all four legs within $d$ sites.

# %%
SPREAD = 0  # the u of a spread spider
RELAXED = 1  # the u of a relaxed spider
room = {}
for u1 in (SPREAD, RELAXED):
    room[u1] = ", ".join(str(Fraction(u2, 2)) for u2 in partners(u1, d))
    print(f"With c1 = {Fraction(u1, 2)}, c2 can be {room[u1]}.")

# %% [markdown]
# The lengths of these two lists are the widths of the stairs. The file `widths.csv` has them for
# every leash up to `longest_leash`.
#
# | Column | Meaning |
# |---|---|
# | `n`, `d` | the team |
# | `relaxed` | the number of positions open to spider 2 when spider 1 is relaxed |
# | `spread` | the same when spider 1 is spread |

# %%
widths = {}
rows = []
for leash in range(2, longest_leash + 1):
    relaxed = len(partners(RELAXED, leash))
    spread = len(partners(SPREAD, leash))
    widths[leash] = relaxed, spread
    rows.append({"d": leash, "relaxed": relaxed, "spread": spread})
exhibit.data("widths", rows, keys=["d"], n=2)

# %% [markdown]
# ## The staircase
#
# Doing the same for every position of spider 1 gives all states of the pair. The file
# `staircase.csv` lists those in the figure.
#
# | Column | Meaning |
# |---|---|
# | `n`, `d` | the team |
# | `c1`, `c2` | the centres of mass of spiders 1 and 2, in sites |

# %%
window = range(-2 * d - 1, 2 * d + 3)  # the values of u to draw
states = [{"c1": u1 / 2, "c2": u2 / 2} for u1, u2 in diagrams.staircase_points(d, window)]
exhibit.data("staircase", states, n=2, d=d)

# %% [markdown]
# ## The figure
#
# We shade the two columns that were listed above, and draw the legs for up to five states of each.


# %%
def draw_column(plane, key, u1, fill):
    """Shades the states in which spider 1 has this u, and draws their legs in a row of the key."""
    column = [(u1, u2) for u2 in partners(u1, d)]
    diagrams.shade(plane, column, fill, alpha=0.45)
    sites = range(-d, d + 2)
    pitch = len(sites) + 1
    y = -0.95 * pitch * u1
    for place, u in enumerate(column[:: d - 1]):
        team = u, [diagrams.NO_SUBSTRATE] * 2
        diagrams.labelled_state(key, team, sites, (pitch * place, y), f"$c_2={u[1] / 2:g}$")
    box = {"facecolor": fill, "alpha": 0.45, "linewidth": 0}
    key.text(-0.4 * pitch, y + 0.45 * pitch, f"$c_1={u1 / 2:g}$", fontsize=9, bbox=box)
    key.update_datalim([(0, y + 0.6 * pitch)])


# %%
figure, (plane, key) = style.panels(2, 1, height=5.8, height_ratios=[1.15, 1])
diagrams.staircase(plane, d, window)
draw_column(plane, key, SPREAD, "0.75")
draw_column(plane, key, RELAXED, "0.3")
diagrams.canvas(key)

exhibit.figure(
    figure,
    f"Two spiders as one walker on a staircase, for d = {d}. (a) Each dot is a state that the "
    "leash allows, placed at the centres of mass of the two spiders. (b) The legs in states of the "
    "two shaded columns, with spider 1 on top. The paper draws such examples beside the "
    "staircase.",
    alt="Allowed states form a diagonal band with staircase walls. Two of its columns are shown "
    "as leg configurations, each labelled with its centres of mass.",
)

# %% [markdown]
# Short and tall columns alternate, which makes the walls stepped. A spread spider takes up more of
# the leash than a relaxed one, and so leaves its partner fewer positions.

# %% [markdown]
# ## The paper's claims
#
# - `one-coordinate`: the centre of mass fixes both legs. We count the pairs of legs that cannot be
#   recovered from it.
# - `beside-spread`, `beside-relaxed`: for $d=2$, spider 2 has three positions when $c_1=0$, and
#   five when $c_1=1/2$.
# - `widths`: on any leash the stairs are $4d-3$ and $4d-5$ states wide. We count the leashes for
#   which they are not.

# %%
LEFT_SITES = range(-10, 10)  # both signs, since rounding down treats them differently
lost = 0
for left in LEFT_SITES:
    for right in (left + 1, left + 2):
        u = left + right
        lost += (left_leg(u), right_leg(u)) != (left, right)
mismatches = sum(widths[leash] != theory.staircase_widths(leash) for leash in widths)

exhibit.measure("one-coordinate", lost)
exhibit.measure("beside-spread", room[SPREAD])
exhibit.measure("beside-relaxed", room[RELAXED])
exhibit.measure("widths", mismatches)
exhibit.measured()

# %% [markdown]
# ## What we found

# %%
formula = f"These widths are 4d − 3 and 4d − 5 for every leash from 2 to {longest_leash} sites."
exhibit.conclude(
    "Two centres of mass fix all four legs, so a pair is one walker." if lost == 0 else None,
    f"With d = {d}, a spider has {len(partners(RELAXED, d))} positions beside a relaxed partner, "
    f"and {len(partners(SPREAD, d))} beside a spread one.",
    formula if mismatches == 0 else None,
)
