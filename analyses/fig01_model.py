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
# A team of `n` two-legged spiders walks on parallel lanes. Strings to one cargo keep all legs
# within `d` sites of each other. We check that the rules of motion do what the sketch shows.

# %% tags=["parameters"]
n = 2
d = 4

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
# A spider is one integer `u`, the sum of the sites of its legs. The exact solver lists every
# state that the team can reach at the boundary, and we count them by how far their legs spread.

# %%
phases = chain_of(n, d, track_periods=False).phases
u = np.concatenate([phase.spiders.u for phase in phases])  # [state, spider]
team_spans = right_leg(u.max(axis=1)) - left_leg(u.min(axis=1))

rows = []
for span in np.unique(team_spans):
    rows.append({"team_span": span, "states": np.sum(team_spans == span)})
exhibit.data("spans", rows, keys=["team_span"], n=n, d=d)

# %% [markdown]
# The widest team should span `d`, and each spider one site or two.

# %%
leg_spans = np.unique(right_leg(u) - left_leg(u))
exhibit.measure("leg-spans", " or ".join(map(str, leg_spans)))
exhibit.measure("leash", team_spans.max() - d)
exhibit.note(widest=team_spans.max(), d=d)
exhibit.measured()

# %% [markdown]
# ## The sketch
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
