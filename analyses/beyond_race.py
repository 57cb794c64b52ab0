# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The race, and what a team costs in punctuality
#
# A lone spider and a team of `n` on a leash of `d` race over `track` sites. Then we test a formula
# for the scatter of the time of arrival on the `trips`, each given as [n, d, r, sites].

# %% tags=["parameters"]
n = 4
d = 5
r = 0.04
track = 100
trips = [
    [1.0, 2, 0.1, 30],
    [1, 2, 0.1, 100],
    [2, 3, 0.1, 100],
    [1, 2, 0.01, 100],
    [2, 5, 0.01, 100],
    [1, 2, 0.003, 100],
    [2, 8, 0.003, 100],
    [1, 2, 1, 5],
    [1, 2, 0.0001, 100],
]
runs = 12_000
seed = 29

# %% tags=["limits"]
import spiderrepro as sr
from spiderrepro import limits
from spiderrepro.replication import needs
from spiderrepro.validation import whole_number

whole_number("n", n, 2)
whole_number("track", track, 1, limits.MAX_DISTANCE)
if any(len(row) != 4 for row in trips):
    raise ValueError("each row of trips must be [n, d, r, sites]")
for *shape, sites in trips:
    needs.solved(sr.Team(*shape).n, sr.Team(*shape).d)
    whole_number("the sites of a trip", sites, 1, limits.MAX_DISTANCE)

# %%
import numpy as np

from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import label, shown
from spiderrepro.results import Estimate
from spiderrepro.simulation.estimators import ratio_estimate

exhibit = Exhibit("beyond_race", seed)


def deliver(team, sites, count):
    """Every run arrives in the end, so the time limit is set out of the way."""
    return sr.delivery(team, sites, runs=count, max_time=1e10, fast=True, **exhibit.simulation())


def in_thousands(time):
    return shown(Estimate(round(time.value, -3), time.stderr), ",.0f")


# %% [markdown]
# ## The race
#
# An arrival curve gives the share of runs that have arrived by each time. A lone spider is cheap,
# and gets more runs.

# %%
racers = {"lone": deliver(sr.Team(1, 2, r), track, 4 * runs)}
racers["team"] = deliver(sr.Team(n, d, r), track, runs)
means = {name: Estimate(trip.mean, trip.mean_stderr) for name, trip in racers.items()}
medians = {name: trip.quantile(0.5) for name, trip in racers.items()}

times, rows = track**2 * np.arange(0.25, 15.1, 0.25), []
for name, trip in racers.items():
    exhibit.note(**{f"{name}_mean": in_thousands(means[name])})
    exhibit.note(**{f"{name}_median": in_thousands(medians[name])})
    exhibit.note(**{f"{name}_early": shown(trip.share(2 * track**2), ".0%")})
    exhibit.note(**{f"{name}_late": shown(trip.share(10 * track**2), ".0%")})
    for t in times:
        rows.append({"n": trip.team.n, "d": trip.team.d, "time": t, "arrived": trip.share(t)})
exhibit.note(early=label(f"{2 * track**2:,}"), late=label(f"{10 * track**2:,}"))
exhibit.data("arrivals", rows, keys=["n", "d", "time"], r=r, sites=track)

# %% [markdown]
# The team is ahead between the two times at which the curves cross. We look on either side of its
# greatest lead. A crossing is no number of its own, since `check` compares the curves.

# %%
fine = np.geomspace(track**2 / 100, 100 * track**2, 2000)
lone, team = (np.searchsorted(np.sort(trip.times), fine) / trip.runs for trip in racers.values())
greatest_lead = np.argmax(team - lone)
before, after = np.split(fine[team < lone], [np.sum((team < lone)[:greatest_lead])])
ahead = (before[-1], after[0]) if len(before) and len(after) else None
if ahead:
    exhibit.note(ahead_from=label(f"{round(ahead[0], -3):,.0f}"))
    exhibit.note(ahead_until=label(f"{round(ahead[1], -3):,.0f}"))
ahead

# %% [markdown]
# ## The scatter of the time
#
# The long-time law gives its standard deviation as √((1 − push)/6) L²/D. That takes a team for a
# point, and leaves out the scatter of the waits, about √L/r. So we expect it to hold on a track of
# 30 sites and ten leashes or more, where the waits' scatter is under a quarter of it. We set those
# conditions after trial runs. The last two trips break one each.

# %%
rows, scatter = [], {}
for *shape, sites in trips:
    walker = sr.Team(*shape)
    law, trip = sr.long_time(walker), deliver(walker, sites, runs if walker.r > 1e-3 else runs // 8)
    formula = np.sqrt((1 - law.push) / 6) * sites**2 / law.diffusion_constant
    scatter[walker, sites] = Estimate(trip.std, trip.std_stderr)
    row = {"n": walker.n, "d": walker.d if walker.n > 1 else "–", "r": f"{walker.r:g}"}
    row |= {"sites": round(sites), "gear": shown(1 / (1 - law.push), ".2f")}
    row["mean time"] = shown(Estimate(trip.mean, trip.mean_stderr), ",.0f")
    row["standard deviation|simulated"] = scatter[walker, sites]
    row["standard deviation|formula"] = shown(formula, ",.0f")
    is_long, waits = sites >= max(30, 10 * walker.d), np.sqrt(sites) / walker.r
    row["conditions"] = label("met" if is_long and waits < formula / 4 else "not met")
    rows.append(row)
caption = "The time of arrival: its mean, and its standard deviation beside the formula's."
exhibit.table("scatter", caption, rows, keys=["n", "d", "r", "sites"])

# %% [markdown]
# The report quotes two pairs against a lone spider.

# %%
for name, pair in (("fast", sr.Team(2, 3, 0.1)), ("slow", sr.Team(2, 8, 0.003))):
    rivals = (pair, 100), (sr.Team(1, 2, pair.r), 100)
    if all(rival in scatter for rival in rivals):
        exhibit.note(**{f"{name}_scatter": shown(ratio_estimate(*map(scatter.get, rivals)), ".1f")})

# %% [markdown]
# ## The picture

# %%
figure, (ax,) = style.panels(height=3.3)
names = {"lone": "a lone spider", "team": f"{n} spiders, $d={d}$"}
latest = max(trip.quantile(0.92).value for trip in racers.values())
grid = np.linspace(0, latest, 400)
for name, trip in racers.items():
    colour = style.size_colour(trip.team.n)
    ax.plot(grid, [trip.share(t).value for t in grid], color=colour, linewidth=2, label=names[name])
    for time, marker in ((medians[name].value, "o"), (means[name].value, "D")):
        share = trip.share(time).value
        ax.plot([time, time], [0, share], ":", color=colour, linewidth=1)
        ax.plot(time, share, marker, color=colour, markerfacecolor="white", markersize=6)
for marker, text in (("o", "median"), ("D", "mean")):
    ax.plot([], [], marker, color=style.INK, markerfacecolor="white", markersize=6, label=text)
if ahead:
    ax.axvspan(*ahead, color=style.GREY, alpha=0.15, linewidth=0)
    ax.text(np.mean(ahead), 0.97, "the team is ahead", ha="center", va="top", fontsize=9)
ax.set(xlabel="time $t$", ylabel="share arrived", xlim=(0, latest), ylim=(0, 1))
ax.xaxis.set_major_formatter("{x:,.0f}")
ax.legend(loc="lower right")

exhibit.figure(
    figure,
    f"The share of runs that have covered {track} sites by each time, at r = {r:g}, from at least "
    f"{runs:,} runs each.",
    shows="This team is mostly early, and now and then very late.",
    alt="Two rising curves of the share arrived against time. The team's soon overtakes the lone "
    "spider's, and has the earlier median. It then flattens, so that the lone spider's passes it "
    "again, and has the earlier mean.",
)
