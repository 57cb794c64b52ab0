# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # When does a team help?
#
# Teams race a lone spider in three ways: who is furthest after `cleavage_times` / r on an endless
# lane, and who covers `track` sites soonest, by the mean and by the median time. Each row below is
# a rate, and then a leash for each of 2, 4 and 8 spiders. Teams of over `largest` are left out.
#
# For the standard time and track, those leashes were the best of 2 to 16 in a trial on other seeds,
# the benchmark `leashes`. The best of several noisy values is too good, so here they are measured
# afresh. A row of `further_ends` and the like is [n, d, and two rates on either side of the end of
# that team's lead].

# %% tags=["parameters"]
furthest = [
    [0.003, 8, 10, 12],
    [0.01, 5, 8, 8],
    [0.03, 4, 5, 6],
    [0.1, 3, 4, 6],
    [0.2, 3, 4, 6],
    [0.4, 3, 4, 6],
    [0.6, 3, 5, 6],
]
soonest_by_mean = [
    [0.003, 8, 10, 12],
    [0.01, 6, 8, 10],
    [0.02, 4, 5, 8],
    [0.03, 4, 5, 6],
    [0.04, 4, 5, 6],
    [0.05, 4, 5, 6],
    [0.07, 4, 5, 8],
    [0.1, 4, 8, 6],
]
soonest_by_median = [
    [0.003, 8, 10, 12],
    [0.01, 5, 6, 6],
    [0.02, 4, 5, 6],
    [0.03, 4, 5, 6],
    [0.04, 4, 4, 6],
    [0.05, 4, 5, 5],
    [0.07, 4, 5, 5],
    [0.1, 4, 4, 6],
]
further_ends = [[2.0, 3, 0.54, 0.58], [4, 4, 0.35, 0.65], [8, 6, 0.2, 0.35]]
mean_ends = [[2.0, 5, 0.017, 0.028], [4, 5, 0.025, 0.038], [8, 6, 0.031, 0.042]]
median_ends = [[2.0, 4, 0.036, 0.054], [4, 5, 0.05, 0.063], [8, 6, 0.054, 0.065]]
largest = 8
cleavage_times = 3000.0
track = 100
runs = 1_000
seed = 28

# %% tags=["limits"]
import spiderrepro as sr
from spiderrepro import limits
from spiderrepro.replication import needs
from spiderrepro.validation import whole_number

SIZES = 2, 4, 8
whole_number("largest", largest, SIZES[0])
whole_number("track", track, 1, limits.MAX_DISTANCE)
for row in furthest + soonest_by_mean + soonest_by_median:
    if len(row) != 1 + len(SIZES):
        raise ValueError(f"a row must be [r, d for 2 spiders, for 4, for 8], not {row}")
    for size, leash in zip(SIZES, row[1:], strict=True):
        limits.require_team(sr.Team(size, leash, row[0]))
for row in further_ends + mean_ends + median_ends:
    if len(row) != 4 or row[2] >= row[3]:
        raise ValueError(f"a row must be [n, d, and two rates, the lower first], not {row}")
    limits.require_team(sr.Team(*row[:3]))
needs.solved(2, [row[1] for row in furthest])
needs.solved(2, [row[1] for row in further_ends if row[0] == 2])

# %%
from functools import cache

import numpy as np

from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import label, shown
from spiderrepro.results import Estimate
from spiderrepro.simulation.estimators import ratio_estimate

exhibit = Exhibit("beyond_leads", seed)
sizes = [n for n in SIZES if n <= largest]


def teams_of(rows):
    return [sr.Team(n, d, r) for r, *leashes in rows for n, d in zip(sizes, leashes, strict=False)]


def lone(team):
    return sr.Team(1, 2, team.r)


# %% [markdown]
# ## Going further
#
# One or two spiders are solved. At fast cleavage a mean is small beside the spread, and runs are
# short, so the number of runs grows with r.


# %%
def mean_position(team, time, count):
    if team.n <= 2:
        return Estimate(sr.moments(team, time).mean[0], 0)
    x = sr.simulate(team, time, runs=count, keep_positions=False, **exhibit.simulation())
    return Estimate(x.mean[0], x.mean_stderr[0])


def lead_in_distance(team, time, count):
    return ratio_estimate(mean_position(team, time, count), mean_position(lone(team), time, count))


leads = {"further": {}, "mean": {}, "median": {}}
for team in teams_of(furthest):
    count = max(round(30 * runs * team.r), 256)
    leads["further"][team] = lead_in_distance(team, cleavage_times / team.r, count)

# %% [markdown]
# The shortest leash can lose where a good one wins. It slows diffusion whatever the rate, and only
# slow cleavage gives it the gear to make up for that.

# %%
for name, rate in (("jammed", 0.05), ("jammed_but_slow", 0.01)):
    jammed, alone = (sr.moments(sr.Team(n, 2, rate), 1e6).mean[0] for n in (4, 1))
    exhibit.note(**{name: shown(jammed / alone, ".1f")})
slowing = sr.diffusion_constant(1, 2) / sr.diffusion_constant(4, 2)
exhibit.note(jammed_slowing=shown(slowing, ".0f"))
slowing

# %% [markdown]
# The paper speaks of orders of magnitude. At its leash and rate, that takes a large team and time.

# %%
if 8 in sizes:
    exhibit.note(late_lead=lead_in_distance(sr.Team(8, 8, 0.01), time=2e7, count=64))

# %% [markdown]
# ## Arriving sooner
#
# Every run arrives in the end, so the time limit is set out of the way. Small teams are cheap, and
# get more runs.


# %%
@cache
def times_of(team, count):
    trips = sr.delivery(team, track, runs=count, max_time=1e10, fast=True, **exhibit.simulation())
    return {"mean": Estimate(trips.mean, trips.mean_stderr), "median": trips.quantile(0.5)}


def lead_in_time(aim, team, effort):
    alone, together = (times_of(one, effort * SIZES[-1] // one.n) for one in (lone(team), team))
    return ratio_estimate(alone[aim], together[aim])


for aim, rows in (("mean", soonest_by_mean), ("median", soonest_by_median)):
    for team in teams_of(rows):
        leads[aim][team] = lead_in_time(aim, team, runs)

rows = []
for aim, own in leads.items():
    rows += [{"aim": aim, "n": t.n, "d": t.d, "r": t.r, "lead": lead} for t, lead in own.items()]
exhibit.data("leads", rows, keys=["aim", "n", "d", "r"])

# %% [markdown]
# At very slow cleavage everyone mostly waits. Such times scatter little, so a few runs will do.

# %%
waiting = sr.Team(4, 40, 1e-4)
waiting_times = [times_of(team, count=256)["mean"] for team in (lone(waiting), waiting)]
exhibit.note(waiting_lead=shown(ratio_estimate(*waiting_times), ".2f"))

# %% [markdown]
# A builder needs the leashes too.

# %%
headings = {"further": "to go further", "mean": "by the mean time", "median": "by the median time"}
by_rate = {}
for aim, own in leads.items():
    for team in own:
        row = by_rate.setdefault(team.r, {"r": f"{team.r:g}"})
        row[f"{headings[aim]}|n = {team.n}"] = label(team.d)
caption = "The leash d of each team in the figure."
exhibit.table("leashes", caption, [by_rate[r] for r in sorted(by_rate)], keys=["r"])

# %% [markdown]
# ## Where the lead ends
#
# The curves above are too coarse and noisy for that. So each team gets more runs at two rates on
# either side of the end, and we interpolate between those on logarithmic axes.


# %%
def end_of_lead(aim, n, d, *rates):
    """The rate at which the lead is 1, or None if it does not fall from one rate to the other."""
    teams = [sr.Team(n, d, r) for r in rates]
    if aim == "further":
        counts = [max(round(100 * runs * r), 256) for r in rates]
        pair = map(lead_in_distance, teams, [cleavage_times / r for r in rates], counts)
    else:
        pair = (lead_in_time(aim, team, 6 * runs) for team in teams)
    above, below = pair
    if not above.value > below.value > 0:
        return None
    drop, width = np.log(above.value / below.value), np.log(rates[1] / rates[0])
    way = np.log(above.value) / drop
    if not -0.5 < way < 1.5:
        return None
    noise = np.hypot((1 - way) * above.stderr / above.value, way * below.stderr / below.value)
    rate = rates[0] * np.exp(way * width)
    return Estimate(rate, rate * width * noise / drop)


def known_digits(rate):
    """Two, if the error is less than a unit of the second."""
    unit = 10 ** np.floor(np.log10(rate.value) - 1)
    return shown(rate, ".2g" if rate.stderr < unit else ".1g")


ends, rows = {}, []
for aim, given in zip(leads, (further_ends, mean_ends, median_ends), strict=True):
    rows.append({"aim": aim if aim == "further" else f"sooner, by the {aim}"})
    for size, leash, *rates in sorted(row for row in given if row[0] <= largest):
        n, end = round(size), end_of_lead(aim, size, leash, *rates)
        rows[-1][f"{n} spiders|d"] = label(round(leash))
        rows[-1][f"{n} spiders|r"] = label("elsewhere")
        if end:
            ends[aim, n] = known_digits(end)
            rows[-1][f"{n} spiders|r"] = end if end.stderr else ends[aim, n]
            exhibit.note(**{f"{aim}_n{n}": ends[aim, n]})
caption = "The cleavage rate r up to which a team on the leash d beats a lone spider."
exhibit.table("ends", caption, rows, keys=["aim"], in_view=True)

# %% [markdown]
# The summary quotes the largest team, which in time has the highest limits.

# %%
for aim in ("mean", "median"):
    exhibit.note(**{f"{aim}_until": label(ends.get((aim, sizes[-1]), "–"))})
listed = " or ".join(", ".join(map(str, sizes)).rsplit(", ", 1))
exhibit.note(track=label(track), sizes=label(listed))

# %% [markdown]
# ## The picture
#
# Above the dotted line, a team beats a lone spider.

# %%
figure, axes = style.panels(1, 3, height=3.5, sharey=True)
names = "goes further", "sooner on average", "sooner in a typical run"
for ax, aim, name in zip(axes, leads, names, strict=True):
    for n in sizes:
        teams = sorted((team for team in leads[aim] if team.n == n), key=lambda team: team.r)
        rates, values = [team.r for team in teams], [leads[aim][team] for team in teams]
        colour = style.size_colour(n)
        ax.plot(rates, [lead.value for lead in values], color=colour, linewidth=1)
        look = {"color": colour, "markersize": 3.5, "label": f"{n} spiders"}
        style.points(ax, rates, values, n - 1, **look)
    ax.axhline(1, color=style.size_colour(1), linestyle=":", label="a lone spider")
    ax.set(xscale="log", yscale="log", xlabel="cleavage rate $r$")
    ax.xaxis.set_major_formatter("{x:g}")
    style.name_panel(ax, name)
axes[0].set(ylabel="times as far, or as fast")
style.plain_log_ticks(axes[0].yaxis, [0.3, 1, 3, 10, 30])
figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)

exhibit.figure(
    figure,
    "A team wins above the dotted line. (a) Its mean position over a lone spider's, on an endless "
    f"lane at t = {cleavage_times:g}/r. (b, c) A lone spider's time for {track} sites over the "
    "team's, by the mean and by the median. The pair in (a) is exact, and all else is simulated.",
    shows="Even on the best leash that we found, a team helps only if cleavage is slow enough.",
    alt="Three panels of a team's lead over a lone spider against the cleavage rate. The lead in "
    "distance lasts to rates of some tenths, that in mean time to a few hundredths, and that in "
    "median time to nearly twice as much.",
)
