# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Other spiders: does the paper's explanation hold?
#
# The paper concludes that a team does better because it reaches more substrates at once. A longer
# span, a third leg and another gait change that number too, so they put the idea to a test.

# %% tags=["parameters"]
team_sizes = [2, 3, 4]
d = 6
r = 0.05
duration = 2000.0
runs = 400
late_duration = 50_000.0
leashes = [2, 6, 40]
seed = 25

# %% tags=["limits"]
import spiderrepro as sr
from spiderrepro import limits

limits.require_team(sr.Team(max(team_sizes), d, r, legs=3, span=4))

# %%
from dataclasses import replace

import numpy as np

from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import label, shown
from spiderrepro.results import Estimate
from spiderrepro.simulation.estimators import (
    difference_estimate,
    jackknife_estimate,
    mean_estimate,
    ratio_estimate,
)
from spiderrepro.simulation.substrates_held import holding_substrate, substrates_held

exhibit = Exhibit("beyond_gaits", seed)

# %% [markdown]
# ## Four spiders
#
# Each walks alone and in teams. The three-legged one has span 4, which leaves it two sites of
# slack, as many as a two-legged one of span 3.

# %%
spiders = {
    "the paper's": {},
    "span 3": {"span": 3},
    "three legs": {"legs": 3, "span": 4},
    "hand-over-hand": {"gait": "hand-over-hand"},
}
sizes = sorted({1, *team_sizes})
teams = {}
for name, design in spiders.items():
    for n in sizes:
        teams[name, n] = sr.Team(n, d, r, **design)
teams["three legs", sizes[-1]]

# %% [markdown]
# ## Substrates held at once
#
# We count the legs on substrate whenever there is at least one. The paper's lone spider holds
# exactly one.

# %%
held = {}
for key, team in teams.items():
    held[key] = substrates_held(team, duration, max(runs // 8, 128), exhibit.next_seed())
held["hand-over-hand", 1]

# %% [markdown]
# ## How far they get, and how surely
#
# The mean position ⟨x⟩ also rewards a spider for mere long strides. Its ratio to the spread σ does
# not, and says how directed the motion is. One or two of the paper's spiders are solved. Other lone
# spiders scatter most, so they get more runs.


# %%
def advance(team, time, count):
    """⟨x⟩ and ⟨x⟩/σ."""
    if team.n <= 2 and team == sr.Team(team.n, team.d, team.r) and team.d <= 20:
        exact = sr.moments(team, time)
        return Estimate(exact.mean[0], 0), Estimate(exact.mean[0] / exact.variance[0] ** 0.5, 0)
    x = sr.simulate(team, time, runs=count, **exhibit.simulation()).positions[:, 0]
    return mean_estimate(x), jackknife_estimate(lambda x: x.mean() / x.std(), x)


mean, directed = {}, {}
for key, team in teams.items():
    mean[key], directed[key] = advance(team, duration, 8 * runs if team.n == 1 else runs)

gain, rows = {}, []
for name, n in teams:
    row = {"spider": name, "n": n, "held": held[name, n], "mean": mean[name, n]}
    if n > 1:
        gain[name, n] = ratio_estimate(mean[name, n], mean[name, 1])
    rows.append(row | {"mean_over_sigma": directed[name, n], "gain": gain.get((name, n))})
exhibit.data("teams", rows, keys=["spider", "n"], d=d, r=r, time=duration)

# %% [markdown]
# ## Second settings
#
# Does every team still hold more and get further at four times the rate, on a longer leash and
# in a quarter of the time?


# %%
def gain_of(team, time, count):
    together, _ = advance(team, time, count)
    alone, _ = advance(replace(team, n=1), time, 6 * count)
    return ratio_estimate(together, alone)


largest, faster = sizes[-1], {}
for name, design in spiders.items():
    alone, together = (sr.Team(n, d + 2, min(4 * r, 0.5), **design) for n in (1, largest))
    more = [
        substrates_held(team, duration / 4, 128, exhibit.next_seed()) for team in (together, alone)
    ]
    faster[name] = difference_estimate(*more), gain_of(together, duration / 4, 4 * runs)
faster

# %% [markdown]
# Early on, no team can pass the r t sites that cleavage allows a lane, which flatters the slow
# ones. So we compare two gaits again, much later. The paper's spider is cheap, and gets more runs.

# %%
late = {}
for name, count in (("the paper's", 8 * runs), ("hand-over-hand", max(runs // 3, 128))):
    late[name] = gain_of(teams[name, largest], late_duration, count)

rows = []
for name in spiders if largest > 1 else []:
    row = {"spider": name}
    row["substrates held|alone"], row["substrates held|team"] = held[name, 1], held[name, largest]
    row[f"times as far, at t =|{duration:,.0f}"] = gain[name, largest]
    row[f"times as far, at t =|{late_duration:,.0f}"] = late.get(name, label("–"))
    row["second setting|extra held"], row["second setting|times as far"] = faster[name]
    rows.append(row)
caption = (
    f"A team of {largest} against a lone spider of its kind, for d = {d} and r = {r:g}. The "
    f"second setting is r = {alone.r:g}, d = {alone.d} and t = {duration / 4:g}."
)
exhibit.table("gains", caption, rows, keys=["spider"], in_view=True)

# %% [markdown]
# The paper's own word is reach. A spider's substrate is within reach if its front is less than a
# leash ahead of the hindmost. If that number alone decided how directed the motion is, ⟨x⟩/σ would
# follow it from leash to leash. Here we average over all time, since a team that has lost the
# substrate holds none.


# %%
def within_reach(team):
    counts = []
    for _ in range(32):
        run = sr.trajectory(team, duration, seed=exhibit.next_seed())
        reached = (run.fronts - run.fronts.min(axis=1, keepdims=True) < team.d).sum(axis=1)
        counts.append(np.average(reached, weights=np.diff(run.times, append=duration)))
    # Where every run has all within reach, the error is that of one run that has not.
    return Estimate(np.mean(counts), max(mean_estimate(np.array(counts)).stderr, 1 / 32))


def held_over_all_time(team):
    """The number held while any is, times the share of the time for which any is."""
    count = substrates_held(team, duration, max(runs // 8, 128), exhibit.next_seed())
    times = (np.arange(200) + 0.5) * duration / 200
    holding = holding_substrate(team, times.tolist(), 2 * runs, exhibit.next_seed())
    share = mean_estimate(holding.mean(axis=1))
    return ratio_estimate(count, ratio_estimate(Estimate(1, 0), share))


rows = []
for leash in leashes:
    team = sr.Team(largest, leash, r)
    row = {"d": leash, "within_reach": within_reach(team), "held": held_over_all_time(team)}
    _, row["mean_over_sigma"] = advance(team, duration, 4 * runs)
    exhibit.note(**{f"held_d{leash}": shown(row["held"], ".1f")})
    rows.append(row)
exhibit.data("leashes", rows, keys=["d"], n=largest, r=r, time=duration)

headings = "d", "substrates|within reach", "substrates|held", "mean over spread"
caption = (
    f"{largest} of the paper's spiders at r = {r:g}. The substrates are counted over all times up "
    f"to t = {duration:g}, and the last column is for that time. A substrate is within reach if it "
    "lies less than a leash ahead of the hindmost front."
)
lines = [dict(zip(headings, row.values(), strict=True)) for row in rows]
exhibit.table("leashes", caption, lines, keys=["d"], in_view=True)

# %% [markdown]
# ## The picture
#
# If the number held decided everything, the four lines of each panel would lie on one curve.

# %%
figure, axes = style.panels(1, 2, height=3.3, sharex=True)
quantities = {r"mean position $\langle x\rangle$": mean, "mean over spread": directed}
for ax, (quantity, values) in zip(axes, quantities.items(), strict=True):
    for series, name in enumerate(spiders):
        keys = [key for key in values if key[0] == name]
        across, up = [held[key].value for key in keys], [values[key] for key in keys]
        ax.plot(across, [y.value for y in up], color=style.GREY, linewidth=0.8)
        for n, x, y in zip(sizes, across, up, strict=True):
            style.points(ax, [x], [y], series, color=style.size_colour(n))
        if ax is axes[0]:
            style.points(ax, [], [], series, color=style.GREY, label=name)
    ax.set(xlabel="substrates held, while any is", ylabel=quantity, ylim=(0, None))
    style.whole_ticks(ax)
figure.legend(loc="outside lower center", ncols=4, columnspacing=1)

exhibit.figure(
    figure,
    f"Four kinds of spider at t = {duration:g}, for d = {d} and r = {r:g}. From left to right, "
    f"each line joins teams of n = {', '.join(map(str, sizes))}, in the "
    "colours of Fig. 2. Bars are "
    "one standard error.",
    shows="On one leash, a team that holds more substrates is more predictable for its distance.",
    alt="Mean position, and mean over spread, each against the substrates held. "
    "The kinds of spider lie far apart in the first, and nearly on one curve in the second.",
)
