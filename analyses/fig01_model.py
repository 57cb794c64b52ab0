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
# A team of `n` spiders, drawn at its start and with its leash of `d` sites taut. The spans are
# measured over all states that the rules of motion allow.

# %% tags=["parameters"]
n = 2
d = 4

# %% tags=["limits"]
from spiderrepro.replication import needs

needs.solved(n, d)

# %%
import numpy as np

from spiderrepro import limits
from spiderrepro.exact.chain import chain_of
from spiderrepro.replication import diagrams, style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.team import START_FRONT, START_U, leash_ceiling, left_leg, right_leg

exhibit = Exhibit("fig01_model")

limits.require_exact(n, d, "Draw a smaller team")
u = np.concatenate([phase.spiders.u for phase in chain_of(n, d, track_periods=False).phases])
leg_spans = right_leg(u) - left_leg(u)
team_spans = right_leg(u.max(axis=1)) - left_leg(u.min(axis=1))

exhibit.measure("leg-spans", " or ".join(map(str, np.unique(leg_spans))))
exhibit.measure("leash", team_spans.max() - d)
spans, counts = np.unique(team_spans, return_counts=True)
exhibit.data("spans", ({"team_span": s, "states": c} for s, c in zip(spans, counts, strict=True)))

# %%
taut = np.linspace(leash_ceiling(START_U, d) - 1, START_U, n).round().astype(int)
rear, front = left_leg(taut.min()), right_leg(taut.max())
sites = range(rear - 1, front + 3)

figure, (start, stretched) = style.panels(1, 2, height=0.9 * n + 1.2, sharey=True)
diagrams.cartoon(start, [START_U] * n, [START_FRONT] * n, sites)
diagrams.cartoon(stretched, taut, right_leg(taut) + np.arange(n) % 2, sites)
below = -2.4 * (n - 1) - 0.9
diagrams.arrow(stretched, (rear, below), (front, below), "|-|", mutation_scale=3)
stretched.text((rear + front) / 2, below - 0.2, f"span ${front - rear}$", ha="center", va="top")
stretched.update_datalim([(rear, below - 0.9)])
for ax, name in ((start, "at the start"), (stretched, f"leash taut, $d={d}$")):
    style.name_panel(ax, name)
    diagrams.canvas(ax)

exhibit.figure(
    figure,
    f"A team with n = {n} and leash length d = {d}, one lane per spider. Filled circles are "
    "legs, and hats mark sites that still hold substrate.",
    alt="Two-legged spiders on parallel lanes, tied to one cargo: side by side at the start, and "
    "as far apart as the leash allows.",
)
