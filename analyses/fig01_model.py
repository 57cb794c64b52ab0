# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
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
from spiderrepro.team import START_FRONT, START_U, leash_ceiling, left_leg, right_leg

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
exhibit.data("spans", rows, keys=["team_span"])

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

figure, (start, stretched) = style.panels(1, 2, height=2.6, sharey=True)
diagrams.tethered(start, [START_U] * len(taut), [START_FRONT] * len(taut), sites, slack)
diagrams.tethered(stretched, taut, right_leg(taut) + np.arange(len(taut)), sites, slack)
diagrams.arrow(stretched, (rear, -3.4), (front, -3.4), "|-|", mutation_scale=3)
stretched.text(front + 0.3, -3.4, f"${front - rear}$ sites", va="center", fontsize=9)
stretched.update_datalim([(rear, -3.7)])
for ax, name in ((start, "at the start"), (stretched, f"strings taut, $d={d}$")):
    style.name_panel(ax, name)
    diagrams.canvas(ax)

drawn = " Only the foremost and the hindmost spider are drawn." if n > 2 else ""
exhibit.figure(
    figure,
    f"A team of n = {n} spiders on a leash of d = {d} sites, (a) at the start and (b) as far apart "
    "as the leash allows. Each circle is a site, filled if a leg stands on it, and a hat marks "
    f"substrate. Later drawings leave out the bodies and the strings.{drawn}",
    alt="Two-legged spiders on parallel lanes, tied to one cargo by strings of equal length: "
    "slack at the start, and taut when the spiders are as far apart as the leash allows.",
)
