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
# The paper concludes that a team does better than a lone spider mainly because it can reach more
# substrates at once. It simulates only one kind of spider. A longer span, a third leg or another
# gait also changes how many substrates a spider can hold, so such spiders put the explanation to a
# test. The results are discussed in [its section of the report](../docs/report.html#beyond-gaits).
#
# A team is $n$ spiders on parallel lanes, tied by a leash that keeps all their legs within $d$
# sites of each other. A leg lets go of a used site (product) at rate 1, which sets the unit of
# time. It lets go of a fresh site (substrate) at the rate $r$, and cleaves it to product in doing
# so. The team's position $x$ is the mean site of its legs, counted from the start. Over many runs,
# $x$ has the mean $\langle x\rangle$ and the standard deviation $\sigma$, which we call the spread.
#
# The paper is Rank, Reese and Frey, Phys. Rev. E 87, 032706 (2013). For the full rules of motion,
# see [the model](../docs/report.html#the-model).
#
# ## Parameters
#
# For other teams, change `team_sizes`, `d` or `r` in the next cell, and then choose "Run All
# Cells". For another kind of spider, edit `spiders` further down.

# %% tags=["parameters"]
team_sizes = [2, 3, 4]  # numbers of spiders n in a team; a lone spider is always added
d = 6  # leash length in sites, at least the longest span of a spider, which is 4
r = 0.05  # cleavage rate; a leg lets go of product at rate 1
duration = 2000.0  # time of the comparison; in a unit of time, a leg lets go of product once
runs = 400  # runs of each team; lone spiders and the checks take from 1/8 to 24 times as many
late_duration = 50_000.0  # time of a second, later comparison, in the same units
leashes = [2, 6, 40]  # has no effect; it is kept so that profiles which set it still load
seed = 25  # seed of the random numbers

# %% [markdown]
# The next cell refuses a team that is too large, or whose leash is too short for its spiders,
# before any work starts.

# %% tags=["limits"]
import spiderrepro as sr
from spiderrepro import limits

limits.require_team(sr.Team(max(team_sizes), d, r, legs=3, span=4))

# %%
from dataclasses import replace

from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import label
from spiderrepro.results import Estimate
from spiderrepro.simulation.estimators import (
    difference_estimate,
    jackknife_estimate,
    mean_estimate,
    ratio_estimate,
)
from spiderrepro.simulation.substrates_held import substrates_held

exhibit = Exhibit("beyond_gaits", seed)
FEWEST_RUNS = 128  # An error from the jackknife needs this many.

# %% [markdown]
# ## Four kinds of spider
#
# A spider's *span* is the greatest distance between its legs. The paper's spider has two legs that
# cannot pass each other, and a span of 2. Our second kind has a span of 3. The third has three legs
# and a span of 4, so that it too can stretch by two sites. The legs of the fourth kind may pass
# each other, which is called walking *hand over hand*. Each kind walks alone and in teams.

# %%
spiders = {
    "the paper's": {},
    "span 3": {"span": 3},
    "three legs": {"legs": 3, "span": 4},
    "hand-over-hand": {"gait": "hand-over-hand"},
}
sizes = sorted({1, *team_sizes})
largest = sizes[-1]
teams = {(kind, n): sr.Team(n, d, r, **design) for kind, design in spiders.items() for n in sizes}
{kind: teams[kind, largest] for kind in spiders}

# %% [markdown]
# ## Substrates held at once
#
# We count the legs that are on substrate, and average over the moments at which there is at least
# one. By this measure the paper's lone spider holds exactly one substrate. The cell shows the count
# for each lone spider.

# %%
held = {}
for key, team in teams.items():
    held[key] = substrates_held(team, duration, max(runs // 8, FEWEST_RUNS), exhibit.next_seed())
for kind in spiders:
    print(f"{kind}: the mean number of substrates that a lone spider holds is {held[kind, 1]}")

# %% [markdown]
# ## How far they get, and how predictably
#
# The mean position $\langle x\rangle$ also rewards a spider for mere long strides. The ratio
# $\langle x\rangle/\sigma$, which is the inverse of the relative spread, does not. It says how
# predictable the position is for the distance gone. We solve for one or two of the paper's spiders,
# and simulate all other teams.

# %%
LONGEST_SOLVED_LEASH = 20  # Beyond this, simulating a pair is quicker.


def advance(team, time, count):
    """Returns estimates of ⟨x⟩ and of ⟨x⟩/σ at `time`, exactly or from `count` runs."""
    has_papers_spiders = team == sr.Team(team.n, team.d, team.r)
    if has_papers_spiders and team.n <= 2 and team.d <= LONGEST_SOLVED_LEASH:
        exact = sr.moments(team, time)
        return Estimate(exact.mean[0], 0), Estimate(exact.mean[0] / exact.variance[0] ** 0.5, 0)
    x = sr.simulate(team, time, runs=count, **exhibit.simulation()).positions[:, 0]
    return mean_estimate(x), jackknife_estimate(lambda x: x.mean() / x.std(), x)


# %% [markdown]
# Lone spiders scatter most for their distance, so they get eight times the runs. A team's *gain* is
# its mean position over that of a lone spider of the same kind. The cell shows the largest teams'
# gains.

# %%
mean = {}
mean_over_sigma = {}
for key, team in teams.items():
    mean[key], mean_over_sigma[key] = advance(team, duration, 8 * runs if team.n == 1 else runs)

gain = {(kind, n): ratio_estimate(mean[kind, n], mean[kind, 1]) for kind, n in teams if n > 1}
for (kind, n), value in gain.items():
    if n == largest:
        print(f"{kind}: {n} spiders get {value} times as far as one")

# %% [markdown]
# ## A second setting
#
# A result at one setting may be an accident. So we compare the largest team with a lone spider
# again, at faster cleavage, on a longer leash and in a shorter time.

# %%
second_r = min(4 * r, 0.5)  # Near a rate of 1 nothing advances, and a gain has no meaning.
second_d = d + 2
second_time = duration / 4


def gain_of(team, time, count):
    """Returns the team's gain from `count` runs, and six times as many of a lone spider."""
    together, _ = advance(team, time, count)
    alone, _ = advance(replace(team, n=1), time, 6 * count)
    return ratio_estimate(together, alone)


# %%
extra_held = {}
second_gain = {}
for kind, design in spiders.items():
    team = sr.Team(largest, second_d, second_r, **design)
    by_team = substrates_held(team, second_time, FEWEST_RUNS, exhibit.next_seed())
    by_one = substrates_held(replace(team, n=1), second_time, FEWEST_RUNS, exhibit.next_seed())
    extra_held[kind] = difference_estimate(by_team, by_one)
    second_gain[kind] = gain_of(team, second_time, 4 * runs)
    print(f"{kind}: the gain at the second setting is {second_gain[kind]}")

# %% [markdown]
# ## A later time
#
# Early on, a team that seldom loses the substrate is limited by its waits for cleavage, so its gain
# may still grow. We therefore compare two gaits again at `late_duration`. The paper's spider is
# cheap to simulate, and gets more runs.

# %%
late_runs = {"the paper's": 8 * runs, "hand-over-hand": max(runs // 3, FEWEST_RUNS)}
late_gain = {
    kind: gain_of(teams[kind, largest], late_duration, count) for kind, count in late_runs.items()
}
for kind, value in late_gain.items():
    print(f"{kind}: the gain at t = {late_duration:,.0f} is {value}")

# %% [markdown]
# The table collects these results for the largest team.

# %%
rows = []
for kind in spiders if largest > 1 else []:
    row = {"spider": kind}
    row["substrates held|alone"] = held[kind, 1]
    row["substrates held|team"] = held[kind, largest]
    row[f"times as far, at t =|{duration:,.0f}"] = gain[kind, largest]
    row[f"times as far, at t =|{late_duration:,.0f}"] = late_gain.get(kind, label("–"))
    row["second setting|extra held"] = extra_held[kind]
    row["second setting|times as far"] = second_gain[kind]
    rows.append(row)
caption = (
    f"A team of {largest} against a lone spider of its kind, for d = {d} and r = {r:g}. The second "
    f"setting is r = {second_r:g}, d = {second_d} and t = {second_time:g}. “Extra held” is how "
    "many more substrates the team holds there than the lone spider."
)
exhibit.table("gains", caption, rows, keys=["spider"], in_view=True)

# %% [markdown]
# ## The data file
#
# `teams.csv` has a row for each team at the first setting. A column that ends in `_stderr` is the
# standard error of the column before it, and is 0 for an exact value.
#
# | Column | Meaning |
# |---|---|
# | `d`, `r`, `time` | the leash, the cleavage rate and the time of the comparison |
# | `spider`, `n` | the kind of spider, and how many there are |
# | `held` | the mean number of legs on substrate, while there is at least one |
# | `mean` | the mean position $\langle x\rangle$, in sites |
# | `mean_over_sigma` | $\langle x\rangle/\sigma$ |
# | `gain` | $\langle x\rangle$ over that of a lone spider of the same kind |

# %%
rows = []
for kind, n in teams:
    row = {"spider": kind, "n": n, "held": held[kind, n], "mean": mean[kind, n]}
    row["mean_over_sigma"] = mean_over_sigma[kind, n]
    row["gain"] = gain.get((kind, n))
    rows.append(row)
exhibit.data("teams", rows, keys=["spider", "n"], d=d, r=r, time=duration)

# %% [markdown]
# ## The figure
#
# Each panel plots one measure of success against the substrates held. The shape of a marker gives
# the kind of spider, and its colour the size of the team.


# %%
def draw_against_held(ax, values, name):
    for series, kind in enumerate(spiders):
        across = [held[kind, n].value for n in sizes]
        ax.plot(across, [values[kind, n].value for n in sizes], color=style.GREY, linewidth=0.8)
        for n, x in zip(sizes, across, strict=True):
            style.points(ax, [x], [values[kind, n]], series, color=style.size_colour(n))
    ax.set(xlabel="substrates held at once", ylabel=name, ylim=(0, None))
    style.whole_ticks(ax)


# %%
figure, (far, predictable) = style.panels(1, 2, height=3.3, sharex=True)
draw_against_held(far, mean, r"mean position $\langle x\rangle$")
draw_against_held(predictable, mean_over_sigma, r"mean over spread, $\langle x\rangle/\sigma$")
for series, kind in enumerate(spiders):
    style.points(far, [], [], series, color=style.GREY, label=kind)
figure.legend(loc="outside lower center", ncols=4, columnspacing=1)

exhibit.figure(
    figure,
    f"Four kinds of spider at t = {duration:g}, for d = {d} and r = {r:g}. Each line joins teams "
    f"of one kind, with n = {', '.join(map(str, sizes))} in the colours of Fig. 2. (a) How far "
    "they get. (b) How predictable their position is for that distance. Bars are one standard "
    "error.",
    shows="At this setting, a team that holds more substrates tends to have a smaller relative "
    "spread, whatever its kind of spider.",
    alt="Mean position, and mean over spread, each against the substrates held. "
    "The kinds of spider lie far apart in the first, and roughly on one curve in the second.",
)

# %% [markdown]
# If the number of substrates held decided everything, the four lines of a panel would lie on one
# curve. For $d=6$, $r=0.05$ and $t=2000$ they roughly do in (b), but not in (a).
#
# ## What we found
#
# We count a gain as clear if it exceeds 1 by three standard errors.


# %%
def comparison(gains, setting):
    """Returns a sentence on which kinds of spider clearly gain from being in the largest team."""
    clear = [kind for kind, value in gains.items() if value.value - 3 * value.stderr > 1]
    listed = ", ".join(f"{value} ({kind})" for kind, value in gains.items())
    return (
        f"At {setting}, a team of {largest} clearly gets further than a lone spider for "
        f"{len(clear)} of {len(gains)} kinds. The gains are {listed}."
    )


# %%
sentences = [f"A lone spider ({kind}) reaches ⟨x⟩ = {mean[kind, 1].value:.1f}." for kind in spiders]
if largest > 1:
    first_gain = {kind: gain[kind, largest] for kind in spiders}
    sentences = [
        comparison(first_gain, f"r = {r:g}, d = {d} and t = {duration:,.0f}"),
        comparison(late_gain, f"the same rate and leash and t = {late_duration:,.0f}"),
        comparison(second_gain, f"r = {second_r:g}, d = {second_d} and t = {second_time:,.0f}"),
    ]
exhibit.conclude(*sentences)
