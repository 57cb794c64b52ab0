# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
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
runs = 1_500
seed = 25

# %% tags=["limits"]
import spiderrepro as sr
from spiderrepro import limits

limits.require_team(sr.Team(max(team_sizes), d, r, legs=3, span=4))

# %%
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import label
from spiderrepro.simulation.estimators import (
    difference_estimate,
    jackknife_estimate,
    mean_estimate,
    ratio_estimate,
)
from spiderrepro.simulation.substrates_held import substrates_held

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
# not, and says how directed the motion is. Lone spiders scatter most, so they get more runs.

# %%
mean, directed = {}, {}
for key, team in teams.items():
    count = 8 * runs if team.n == 1 else runs
    x = sr.simulate(team, duration, runs=count, **exhibit.simulation()).positions[:, 0]
    mean[key] = mean_estimate(x)
    directed[key] = jackknife_estimate(lambda x: x.mean() / x.std(), x)

gain, rows = {}, []
for name, n in teams:
    row = {"spider": name, "n": n, "held": held[name, n], "mean": mean[name, n]}
    if n > 1:
        gain[name, n] = ratio_estimate(mean[name, n], mean[name, 1])
    rows.append(row | {"mean_over_sigma": directed[name, n], "gain": gain.get((name, n))})
exhibit.data("teams", rows, keys=["spider", "n"])

# %% [markdown]
# ## What a further substrate is worth
#
# If that number were all that matters, each further substrate would add as much to ⟨x⟩/σ for one
# spider as for another. We compare the largest team with the lone spider.

# %%
largest, worth, rows = sizes[-1], {}, []
for name in spiders if largest > 1 else []:
    more_held = difference_estimate(held[name, largest], held[name, 1])
    more_directed = difference_estimate(directed[name, largest], directed[name, 1])
    worth[name] = ratio_estimate(more_directed, more_held)
    row = {"spider": name, "n": largest}
    row["substrates held|alone"], row["substrates held|team"] = held[name, 1], held[name, largest]
    row["gain in ⟨x⟩"], row["⟨x⟩/σ per further substrate"] = gain[name, largest], worth[name]
    rows.append(row)
exhibit.note(d=label(d), r=label(f"{r:g}"), duration=label(f"{duration:g}"))
exhibit.table("gains", "The largest team against its lone spider.", rows, keys=["spider", "n"])

# %% [markdown]
# A sharper test takes two teams that hold about equally many: three of the paper's spiders, and
# one hand-over-hand spider.

# %%
if 3 in sizes:
    trio, lone = ("the paper's", 3), ("hand-over-hand", 1)
    exhibit.note(trio_held=held[trio], trio_mean=mean[trio], trio_directed=directed[trio])
    exhibit.note(lone_held=held[lone], lone_mean=mean[lone], lone_directed=directed[lone])
    print(f"held: {held[trio]} and {held[lone]}; ⟨x⟩/σ: {directed[trio]} and {directed[lone]}")

# %% [markdown]
# ## The picture
#
# If the number held decided everything, the four lines of each panel would lie on one curve.

# %%
figure, axes = style.panels(1, 3, height=2.7, sharex=True, gridspec_kw={"wspace": 0.08})
quantities = {
    r"mean position $\langle x\rangle$": mean,
    r"gain $\langle x\rangle/\langle x\rangle_{n=1}$": gain,
    r"$\langle x\rangle/\sigma$": directed,
}
for ax, (quantity, values) in zip(axes, quantities.items(), strict=True):
    for series, name in enumerate(spiders):
        keys = [key for key in values if key[0] == name]
        across, up = [held[key].value for key in keys], [values[key] for key in keys]
        ax.plot(across, [y.value for y in up], color=style.colour(series), linewidth=0.8)
        style.points(ax, across, up, series, label=name if ax is axes[0] else None)
    ax.set(xlabel="substrates held at once", ylabel=quantity, ylim=(0, None))
    style.whole_ticks(ax)
figure.legend(loc="outside lower center", ncols=4)

exhibit.figure(
    figure,
    f"Four kinds of spider at t = {duration:g}, for d = {d} and r = {r:g}. From left to right, "
    f"each line joins teams of n = {', '.join(map(str, sizes))}; (b) leaves out n = 1. Bars are "
    "one standard error.",
    alt="Mean position, gain from a team and mean over spread, each against the substrates held. "
    "Mean over spread rises along nearly one line for the three inchworms, and more slowly for "
    "the hand-over-hand spider.",
)
