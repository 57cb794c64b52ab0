# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The gear, in pictures
#
# A boundary period cleaves more sites than the spider then has to wander back. So wandering moves
# the front as if through a gear. We draw one period, and then a random walk of `hops` hops with a
# team whose gear is `gear`. The records of `runs` such walks give the floor of the spread.

# %% tags=["parameters"]
gear = 20.0
hops = 2_000
runs = 20_000
seed = 27

# %% tags=["limits"]
from spiderrepro import limits

limits.require_keepable(runs * hops, "hops", "Lower runs or hops")

# %%
import numpy as np
from scipy import stats

import spiderrepro as sr
from spiderrepro.replication import diagrams, style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import shown
from spiderrepro.simulation.estimators import jackknife_estimate
from spiderrepro.team import landing_u, leaving_u

exhibit = Exhibit("beyond_push", seed)

# %% [markdown]
# ## A lone spider's gear
#
# At very slow cleavage a period cleaves one site more than it has steps. The way back is from where
# the spider drifts off to where it attaches. Their ratio should be the solver's 1/(1 − push).

# %%
cleaved = sr.mean_steps_limit(1, 2) + 1
way_back = (landing_u(0) - leaving_u(0)) // 2
solved = 1 / (1 - sr.long_time(sr.Team(1, 2, 1e-8)).push)
if abs(cleaved / way_back - solved) > 1e-6:
    raise ValueError(f"the picture gives a gear of {cleaved / way_back}, and the solver {solved}")
exhibit.note(cleaved=cleaved, way_back=way_back, lone_gear=cleaved / way_back)
cleaved, way_back, solved

# %% [markdown]
# ## The record of a random walk
#
# It should be half a bell curve, whose spread is √(π/2 − 1) of its mean. A record of k hops on a
# lattice stands for those between k and k + 1 on a line.

# %%
rng = np.random.default_rng(exhibit.next_seed())
moves = 2 * rng.integers(2, size=(runs, hops), dtype=np.int8) - 1
records = np.array([row.cumsum().max(initial=0) for row in moves]) + 0.5
spread = jackknife_estimate(lambda sample: sample.std() / sample.mean(), records)
exhibit.cross_check("the spread of a record over its mean", np.sqrt(np.pi / 2 - 1), spread)
exhibit.note(record_spread=shown(spread, ".2f"))
spread

# %% [markdown]
# ## The picture
#
# First a period of three cleavages, and the way back from its end.


# %%
def draw_period(ax):
    front, sites = 3, range(-2, 6)
    frames = [
        (landing_u(0), 0, "It attaches,\nand a period starts."),
        (leaving_u(front), front, "It cleaves three sites,\nand drifts off."),
        (landing_u(front), front, "It wanders two sites\nforward, and attaches."),
    ]
    for row, (u, own_front, text) in enumerate(frames):
        y = -3.1 * row
        diagrams.spider(ax, u, own_front, sites, y, (u / 2, y + 1.1), style.size_colour(1))
        ax.text(-3, y + 0.4, text, ha="right", va="center", fontsize=9)
    left_at, back_at = leaving_u(front) / 2, landing_u(front) / 2
    bars = [
        (-0.4, front - 0.6, -3.9, f"{front} sites cleaved"),
        (left_at, back_at, -7.1, f"the way back: {way_back} sites"),
    ]
    for start, end, y, text in bars:
        diagrams.arrow(ax, (start, y), (end, y), "|-|", mutation_scale=2)
        ax.text(6, y, text, va="center", fontsize=9, fontweight="bold")
        ax.plot([end + 0.2, 5.8], [y, y], ":", color=style.GREY, linewidth=0.7)
    ax.update_datalim([(-10, 1.5), (13, -7.5)])
    diagrams.canvas(ax)


# %% [markdown]
# Then a walk: of the first 21, the one whose record is nearest to the mean. The team's front is the
# record times the gear, and the team lags behind it by as much as the walk behind its record.

# %%
typical = np.abs(records[:21] - records.mean()).argmin()
walk = np.append(0, moves[typical].cumsum())
record = np.maximum.accumulate(walk)
team = gear * record - (record - walk)
curves = zip(walk, record, gear * record, team, strict=True)
rows = [dict(zip(("walk", "record", "front", "team"), values, strict=True)) for values in curves]
exhibit.data("walk", rows, keys=None, gear=gear)

figure, (period, plain, geared, bell) = style.mosaic("aaa;bcd", 5.2, [1.05, 1], [1, 1, 1])
draw_period(period)
plain.plot(walk, color=style.GREY, linewidth=0.7, label="walk")
plain.plot(record, color=style.INK, label="record")
geared.plot(gear * record, color=style.SUBSTRATE, linewidth=2.2, label="front")
geared.plot(team, color=style.size_colour(4), linewidth=0.9, label="team")
for ax in (plain, geared):
    ax.set(xlabel="time spent wandering", xticks=[], ylabel="sites")
    ax.set_ylim(top=1.3 * ax.get_ylim()[1])
    ax.legend(loc="upper left", reverse=ax is plain, handlelength=1, borderaxespad=0.1)

scaled = np.linspace(0, 4, 200)
edges = np.arange(0, 4 * records.mean(), max(round(records.mean() / 5), 1)) / records.mean()
bell.hist(records / records.mean(), edges, density=True, color="0.8")
bell.plot(scaled, stats.halfnorm(scale=np.sqrt(np.pi / 2)).pdf(scaled), color=style.INK)
bell.errorbar(1, 0.12, xerr=spread.value, fmt="o", color=style.INK, capsize=3)
bell.text(1, 0.16, f"$1\\pm{spread.value:.2f}$", ha="center", fontsize=9)
bell.set(xlabel="record / mean record", yticks=[], ylabel="share of walks", xlim=(0, 4))

names = "one period of a lone spider", "a walk", f"a gear of {gear:g}", "many records"
for ax, name in zip((period, plain, geared, bell), names, strict=True):
    style.name_panel(ax, name)

exhibit.figure(
    figure,
    "(a) Here the front moves by three sites, for two of wandering. One site came free. (b) "
    "A plain random walk, and its "
    "record: the furthest that it has been. (c) The team that this walk drives, by the long-time "
    f"law. Its front is the record, {gear:g} times as large, and its dips are those of the walk. "
    f"(d) The last records of {runs:,} walks, with their mean and spread, under half a bell curve.",
    shows="In the long run, a good team is the record of a random walk, magnified.",
    alt="Four panels. Three drawings show a lone spider that attaches, cleaves three sites and "
    "drifts off, and then wanders two sites forward to attach again. A jagged random walk runs "
    "under the rising steps of its record. A team's path clings to a twentyfold copy of those "
    "steps. A histogram of many records follows half a bell curve.",
)
