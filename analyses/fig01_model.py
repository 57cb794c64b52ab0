# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Fig. 1: the spider team
#
# What is a spider team, and how far apart does its leash let the spiders get? The paper's Fig. 1
# is a sketch of two spiders tied to one cargo, which defines the leash length. We draw that sketch
# from the rules of motion, and check that the rules do what it shows.
#
# A team is $n$ two-legged spiders on parallel lanes, and a leash keeps all their legs within $d$
# sites of each other. A leg lets go of substrate at the rate $r$, and cleaves it to product in
# doing so. A leg lets go of product at the rate 1. Nothing in this notebook depends on $r$.
#
# The sketch is explained in [its section of the report](../docs/report.html#fig01-model).
#
# The paper is Rank, Reese and Frey, Phys. Rev. E 87, 032706 (2013). For the full rules of motion,
# see [the model](../docs/report.html#the-model).

# %% [markdown]
# To draw another team, change `n` or `d` in the next cell, and then choose "Run All Cells".

# %% tags=["parameters"]
n = 2  # number of spiders in the team; at most two of them are drawn
d = 4  # leash length in sites: the greatest distance between any two legs of the team

# %% [markdown]
# The next cell refuses a leash that is too long to draw, before any work starts.

# %% tags=["limits"]
from spiderrepro.validation import whole_number

d = whole_number("the leash length d of a drawing", d, 2, 100)

# %%
import numpy as np
from IPython.display import display

import spiderrepro as sr
from spiderrepro import limits
from spiderrepro.exact.chain import chain_of
from spiderrepro.replication import diagrams, style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.team import START_FRONT, START_U, leash_ceiling, leaving_u, left_leg, right_leg

exhibit = Exhibit("fig01_model")

# %% [markdown]
# ## Every state at the boundary
#
# The code describes a spider by one integer $u$, the sum of the sites of its two legs. Its left
# and right legs are then on the sites
#
# $$\ell(u)=\left\lfloor\frac{u-1}{2}\right\rfloor,\qquad
# \rho(u)=\left\lfloor\frac{u}{2}\right\rfloor+1.$$
#
# The *span* of the team is the distance from its hindmost leg to its foremost one,
# $\rho(\max u)-\ell(\min u)$. The exact solver lists every state that the team can reach with a
# spider attached to substrate, and we work out the span of each. A large team has too many states
# to list. It is still drawn, but the count and the claims that rest on it are left out.

# %%
try:
    limits.require_exact(n, d)
    counted = True
except sr.TooLargeError:
    counted = False
    print("This team has too many states to list.")

if counted:
    phases = chain_of(n, d, track_periods=False).phases
    u = np.concatenate([phase.spiders.u for phase in phases])  # [state, spider]
    team_spans = right_leg(u.max(axis=1)) - left_leg(u.min(axis=1))
    leg_spans = " or ".join(map(str, np.unique(right_leg(u) - left_leg(u))))
    print(f"{len(u):,} states, with spans from {team_spans.min()} to {team_spans.max()} sites")

# %% [markdown]
# The file `spans.csv` counts the states by their span.
#
# | Column | Meaning |
# |---|---|
# | `n`, `d` | the team |
# | `team_span` | the distance in sites from the hindmost leg to the foremost |
# | `states` | the number of states with that span, not counting relabellings of the spiders |

# %%
if counted:
    rows = []
    for span in np.unique(team_spans):
        rows.append({"team_span": span, "states": np.sum(team_spans == span)})
    display(exhibit.data("spans", rows, keys=["team_span"], n=n, d=d))

# %% [markdown]
# ## The figure
#
# The leash acts between the foremost spider and the hindmost, so those are the two to draw: once
# at the start, and once with the foremost as far ahead as the leash allows.


# %%
def draw_team(start, stretched):
    """Draws the team at the start in one panel, and with its strings taut in the other."""
    taut = np.array([leash_ceiling(START_U, d) - 1, START_U] if n > 1 else [START_U])
    rear = left_leg(taut.min())
    front = right_leg(taut.max())
    slack = d - 2 if n > 1 else 0
    level = [START_U] * len(taut), [START_FRONT] * len(taut)
    diagrams.tethered(start, *level, range(rear - 1, 5), slack, n)
    fronts = right_leg(taut) + np.arange(len(taut))
    diagrams.tethered(stretched, taut, fronts, range(rear - 1, max(front + 3, 5)), slack, n)
    y = -3.4 if n > 1 else -1
    diagrams.arrow(stretched, (rear, y), (front, y), "|-|", mutation_scale=3)
    stretched.text(front + 0.3, y, f"${front - rear}$ sites", va="center", fontsize=9)
    stretched.update_datalim([(rear, y - 0.3)])


# %% [markdown]
# Below the team goes one visit of a lone spider to the substrate, frame by frame. Each frame has
# the spider's $u$, the first site of substrate, a title and an explanation.

# %%
FRAMES = [
    (START_U - 1, 0, "hops", "On product, a leg\nlets go at rate 1."),
    (START_U, 0, "attaches", "A leg binds to\nsubstrate, and stays."),
    (START_U, 1, "cleaves", "At rate $r$ it lets go,\nand the site is\nnow product."),
    (
        leaving_u(1),
        1,
        "drifts off",
        "The legs are apart, the\nnearer one two sites\nfrom substrate.",
    ),
]


def draw_visit(ax):
    """Draws the frames side by side, with arrows between them."""
    for place, (own, front, name, meaning) in enumerate(FRAMES):
        shift = 7 * place
        shifted = own + 2 * shift
        lane = range(shift - 3, shift + 2)
        body = shifted / 2, 1.1
        diagrams.spider(ax, shifted, front + shift, lane, 0, body, style.size_colour(1))
        ax.text(shift - 1, 2, name, ha="center", fontweight="bold")
        ax.text(shift - 1, -0.9, meaning, ha="center", va="top", fontsize=9)
        if place:
            diagrams.arrow(ax, (shift - 5.1, 0.7), (shift - 3.9, 0.7))
    ax.update_datalim([(-4, 2.8), (23, -3)])


# %%
widths = [8, max(d + 4, 8) if n > 1 else 8]  # the sites in each panel, so that both have one scale
figure, (start, stretched, visit) = style.mosaic("ab;cc", 4.5, [1.35, 1], widths)
stretched.sharey(start)
draw_team(start, stretched)
draw_visit(visit)
style.name_panel(start, "at the start")
style.name_panel(stretched, f"strings taut, $d={d}$" if n > 1 else "its widest span")
style.name_panel(visit, "a lone spider meets substrate")
for ax in (start, stretched, visit):
    diagrams.canvas(ax)

if n == 1:
    team = "A lone spider, which feels no leash, (a) at the start and (b) with its widest span."
else:
    team = f"A team of n = {n} spiders on a leash of d = {d} sites, (a) at the start and (b) as "
    team += "far apart as the leash allows."
if n > 2:
    team += " Only the foremost and the hindmost spider are drawn."
exhibit.figure(
    figure,
    f"{team} Large orange dots are substrate, for which the paper draws hats. Grey dots are "
    "product, and black dots are the tips of legs. We added (c), which shows what it means for a "
    "spider to attach and to drift off. After cleaving, the spider may instead attach to the next "
    "substrate.",
    alt="Two-legged spiders on parallel lanes, tied to one cargo by strings of equal length: "
    "slack at the start, and taut when the spiders are as far apart as the leash allows. Four "
    "frames show a lone spider that hops, attaches, cleaves and drifts off.",
)

# %% [markdown]
# The bar in panel (b) runs from the hindmost leg to the foremost. For two or more spiders, its
# length is the leash length $d$.

# %% [markdown]
# ## The paper's claims
#
# Both claims are definitions, which our rules of motion must obey.
#
# - `leg-spans`: the legs of a spider are either side by side or two sites apart.
# - `leash`: the widest span of the team is the leash length. We measure their difference.

# %%
if counted:
    exhibit.measure("leg-spans", leg_spans)
    exhibit.measure("leash", team_spans.max() - d)
    exhibit.note(widest=team_spans.max(), d=d)
    display(exhibit.measured())

# %% [markdown]
# ## What we found

# %%
if counted:
    sentences = [
        f"With n = {n} and d = {d}, the team can reach {len(u):,} states at the boundary.",
        f"The widest of them spans {team_spans.max()} sites.",
        f"In all of them, the legs of each spider are {leg_spans} sites apart.",
    ]
else:
    sentences = [
        f"A team with n = {n} and d = {d} has too many states to list, so we only drew it."
    ]
exhibit.conclude(*sentences)
