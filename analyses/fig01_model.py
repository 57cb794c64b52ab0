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
# sites of each other. A leg leaves a site of substrate at the rate $r$, and cleaves it to product
# in doing so. It leaves product at the rate 1. Nothing in this notebook depends on $r$.
#
# For the model in full, see [its section of the report](../docs/report.html#fig01-model).

# %% [markdown]
# To draw another team, change `n` or `d` in the next cell, and then choose "Run All Cells".

# %% tags=["parameters"]
n = 2  # number of spiders in the team; at most two of them are drawn
d = 4  # leash length in sites: the greatest distance between any two legs of the team

# %% [markdown]
# The next cell refuses a team that is too large, before any work starts.

# %% tags=["limits"]
from spiderrepro.replication import needs

needs.solved(n, d)

# %%
import numpy as np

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
# spider attached to substrate, and we work out the span of each.

# %%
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
rows = []
for span in np.unique(team_spans):
    rows.append({"team_span": span, "states": np.sum(team_spans == span)})
exhibit.data("spans", rows, keys=["team_span"], n=n, d=d)

# %% [markdown]
# ## The figure
#
# The leash acts between the foremost spider and the hindmost, so those are the two to draw.

# %%
taut = np.array([leash_ceiling(START_U, d) - 1, START_U])[:n]
rear, front = left_leg(taut.min()), right_leg(taut.max())
sites, slack = range(left_leg(START_U) - 1, front + 3), d - 2

figure, (start, stretched, frames) = style.mosaic("ab;cc", 4.5, [1.35, 1], [1, 1])
stretched.sharey(start)
diagrams.tethered(start, [START_U] * len(taut), [START_FRONT] * len(taut), sites, slack)
diagrams.tethered(stretched, taut, right_leg(taut) + np.arange(len(taut)), sites, slack)
diagrams.arrow(stretched, (rear, -3.4), (front, -3.4), "|-|", mutation_scale=3)
stretched.text(front + 0.3, -3.4, f"${front - rear}$ sites", va="center", fontsize=9)
stretched.update_datalim([(rear, -3.7)])
for ax, name in ((start, "at the start"), (stretched, f"strings taut, $d={d}$")):
    style.name_panel(ax, name)
    diagrams.canvas(ax)

# %% [markdown]
# Below it goes one visit of a lone spider to the substrate, frame by frame.

# %%
story = [
    (START_U - 1, 0, "hops", "On product, a leg\nlets go at rate 1."),
    (START_U, 0, "attaches", "A leg binds to\nsubstrate, and stays."),
    (START_U, 1, "cleaves", "At rate $r$ it lets go,\nand leaves product."),
    (leaving_u(1), 1, "drifts off", "Both legs are a site\nbehind where they\nwere on attaching."),
]
for place, (own, front, name, meaning) in enumerate(story):
    shift = 7 * place
    own, lane = own + 2 * shift, range(shift - 3, shift + 2)
    diagrams.spider(frames, own, front + shift, lane, 0, (own / 2, 1.1), style.size_colour(1))
    frames.text(shift - 1, 2, name, ha="center", fontweight="bold")
    frames.text(shift - 1, -0.9, meaning, ha="center", va="top", fontsize=9)
    if place:
        diagrams.arrow(frames, (shift - 5.1, 0.7), (shift - 3.9, 0.7))
frames.update_datalim([(-4, 2.8), (23, -3)])
style.name_panel(frames, "a lone spider meets substrate")
diagrams.canvas(frames)

drawn = " Only the foremost and the hindmost spider are drawn." if n > 2 else ""
exhibit.figure(
    figure,
    f"A team of n = {n} spiders on a leash of d = {d} sites, (a) at the start and (b) as far apart "
    "as the leash allows. Large orange dots are substrate, for which the paper draws hats. Grey "
    f"ones are product, and black ones the tips of legs.{drawn} We added (c). After cleaving, the "
    "spider may also attach again.",
    alt="Two-legged spiders on parallel lanes, tied to one cargo by strings of equal length: "
    "slack at the start, and taut when the spiders are as far apart as the leash allows. Four "
    "frames show a lone spider that hops, attaches, cleaves and drifts off.",
)

# %% [markdown]
# ## The paper's claims
#
# Both claims are definitions, which our rules of motion must obey.
#
# - `leg-spans`: the legs of a spider are either side by side or two sites apart.
# - `leash`: the widest span of the team is the leash length. We measure their difference.

# %%
exhibit.measure("leg-spans", leg_spans)
exhibit.measure("leash", team_spans.max() - d)
exhibit.note(widest=team_spans.max(), d=d)
exhibit.measured()

# %% [markdown]
# ## What we found

# %%
exhibit.conclude(
    f"With n = {n} and d = {d}, the team can reach {len(u):,} states at the boundary.",
    f"The widest of them spans {team_spans.max()} sites.",
    f"In all of them, the legs of each spider are {leg_spans} sites apart.",
)
