# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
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
# Those leashes were the best of 2 to 16 in a trial on other seeds, the benchmark `leashes`. The
# best of several noisy values is too good, so here they are measured afresh.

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
largest = 8
cleavage_times = 3000.0
track = 100
runs = 2_000
seed = 28

# %% tags=["limits"]
from spiderrepro import limits
from spiderrepro.replication import needs
from spiderrepro.validation import whole_number

SIZES = 2, 4, 8
whole_number("largest", largest, SIZES[0])
whole_number("track", track, 1, limits.MAX_DISTANCE)
for row in furthest + soonest_by_mean + soonest_by_median:
    if len(row) != 1 + len(SIZES):
        raise ValueError(f"a row must be [r, d for 2 spiders, for 4, for 8], not {row}")
needs.solved(2, [row[1] for row in furthest])

# %%
from functools import cache

import numpy as np

import spiderrepro as sr
from spiderrepro.fits import crossings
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
    count = max(round(20 * runs * team.r), 256)
    leads["further"][team] = lead_in_distance(team, cleavage_times / team.r, count)

# %% [markdown]
# A bad leash can lose where a good one wins.

# %%
jammed, alone = (sr.moments(sr.Team(n, 2, 0.05), 1e6).mean[0] for n in (4, 1))
exhibit.note(jammed=shown(jammed / alone, ".2f"))
jammed / alone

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
def times_of(team, count=None):
    count = count or runs * SIZES[-1] // team.n
    trips = sr.delivery(team, track, runs=count, max_time=1e10, fast=True, **exhibit.simulation())
    return {"mean": Estimate(trips.mean, trips.mean_stderr), "median": trips.quantile(0.5)}


for aim, rows in (("mean", soonest_by_mean), ("median", soonest_by_median)):
    for team in teams_of(rows):
        leads[aim][team] = ratio_estimate(times_of(lone(team))[aim], times_of(team)[aim])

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
caption = "The leash d of each team in the figure. A neighbouring one is often as good."
exhibit.table("leashes", caption, [by_rate[r] for r in sorted(by_rate)], keys=["r"])

# %% [markdown]
# ## Where the lead ends
#
# The report quotes the fastest rate at which any of these teams still leads, by interpolation.
# Its error is how far it moves if every lead moves by its own error.


# %%
def curve(aim, n):
    teams = sorted((team for team in leads[aim] if team.n == n), key=lambda team: team.r)
    return np.array([team.r for team in teams]), [leads[aim][team] for team in teams]


def end_of_lead(aim, n, errors_added=0):
    rates, values = curve(aim, n)
    shifted = np.array([lead.value + errors_added * lead.stderr for lead in values])
    return max(crossings(rates, shifted, 1), default=np.nan)


ends, relative_errors = {}, []
for aim in leads:
    own = {n: end_of_lead(aim, n) for n in sizes}
    n = max(own, key=lambda n: np.nan_to_num(own[n]))
    ends[aim] = n, own[n]
    for quoted in (2, n):
        width = end_of_lead(aim, quoted, 1) - end_of_lead(aim, quoted, -1)
        relative_errors.append(width / 2 / own[quoted])
    exhibit.note(**{f"{aim}_until": label(f"{own[n]:.2g}"), f"{aim}_size": label(n)})
    # Its leash, at the last rate at which it still won.
    winners = [team for team in leads[aim] if team.n == n and team.r < own[n]]
    leash = max(winners, key=lambda team: team.r).d if winners else "–"
    exhibit.note(**{f"{aim}_leash": label(leash)})
    exhibit.note(**{f"{aim}_pair_until": label(f"{own[2]:.2g}")})
    for team, lead in leads[aim].items():
        if (team.n, team.r) == (4, 0.03):
            exhibit.note(**{f"{aim}_lead": shown(lead, ".1f")})
exhibit.note(until_error=label(f"{np.fmax.reduce(relative_errors):.0%}"))
exhibit.note(track=label(track), largest=label(sizes[-1]))
ends

# %% [markdown]
# ## The picture
#
# Above the dotted line, a team beats a lone spider.

# %%
figure, axes = style.panels(1, 3, height=3.5, sharey=True)
names = "goes further", "sooner on average", "sooner in a typical run"
for ax, aim, name in zip(axes, leads, names, strict=True):
    for n in sizes:
        (rates, values), colour = curve(aim, n), style.size_colour(n)
        ax.plot(rates, [lead.value for lead in values], color=colour, linewidth=1)
        look = {"color": colour, "markersize": 3.5, "label": f"{n} spiders"}
        style.points(ax, rates, values, n - 1, **look)
    ax.axhline(1, color=style.size_colour(1), linestyle=":", label="a lone spider")
    n, end = ends[aim]
    if np.isfinite(end):
        line = {"arrowstyle": "-", "color": style.GREY, "linewidth": 0.7}
        text = f"$n={n}$, up to\n$r\\approx{end:.2g}$"
        ax.annotate(text, (end, 1), (end, 5), ha="center", fontsize=9, arrowprops=line)
    ax.set(xscale="log", yscale="log", xlabel="cleavage rate $r$")
    ax.xaxis.set_major_formatter("{x:g}")
    ax.set_xlim(right=3 * ax.get_xlim()[1])
    style.name_panel(ax, name)
axes[0].set(ylabel="times as far, or as fast")
style.plain_log_ticks(axes[0].yaxis, [0.3, 1, 3, 10, 30])
figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)

exhibit.figure(
    figure,
    "Each team is on the best leash that we found for its rate and aim, and wins above the dotted "
    "line. (a) Its mean position over a lone spider's, on an endless lane "
    f"at t = {cleavage_times:g}"
    f"/r. (b, c) A lone spider's time for {track} sites over the team's, by the mean and by the "
    "median. The pair in (a) is exact, and all else is simulated.",
    shows="A team helps only if cleavage is slow enough, and how slow depends on the aim.",
    alt="Three panels of a team's lead over a lone spider against the cleavage rate. The lead in "
    "distance lasts to rates of some tenths, that in mean time to a few hundredths, and that in "
    "median time to nearly twice as much.",
)
