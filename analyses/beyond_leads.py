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
# Up to which cleavage rate does a team beat a lone spider? The paper shows that at slow cleavage a
# team gets much further on an endless track. We call the factor by which a team beats a lone spider
# its *lead*. The paper leaves open at which rate that lead ends, and whether the team also reaches
# the end of a finite track sooner. We race teams of 2, 4 and 8 spiders against a lone spider with
# three aims: to go furthest, to arrive soonest by the mean time, and to arrive soonest by the
# median time. The results are discussed in
# [its section of the report](../docs/report.html#beyond-leads).
#
# A team is $n$ two-legged spiders on parallel lanes, whose leash keeps all legs within $d$ sites of
# each other. A leg lets go of a used site (product) at rate 1, which sets the unit of time. It lets
# go of a fresh site (substrate) at the rate $r$, and cleaves it to product in doing so. The team's
# position $x$ is the mean site of its legs, counted from the start.
#
# A spider's legs are one or two sites apart, and cannot pass each other. A leg that has let go
# binds again at once, with equal chance to its old site or to the one other site within its reach.
# If the leash forbids that other site, the leg returns to its old one. Every spider starts with its
# legs two sites apart, the leading leg on the first substrate, and only product behind that leg.
#
# The paper is Rank, Reese and Frey, Phys. Rev. E 87, 032706 (2013). For the full rules of motion,
# see [the model](../docs/report.html#the-model).
#
# ## Parameters
#
# There are two kinds of table in the next cell. After a change, choose "Run All Cells" in the Run
# menu.
#
# **The figure's teams** are in `furthest`, `soonest_by_mean` and `soonest_by_median`, one table for
# each aim. They always have 2, 4 and 8 spiders. A row such as `[0.01, 5, 8, 8]` means that at
# $r=0.01$ two spiders have a leash of 5 sites, and four and eight spiders a leash of 8. Change or
# add such a row for other rates and leashes.
#
# **Teams of any size** go into `further_ends`, `mean_ends` and `median_ends`. A row
# `[n, d, lower r, higher r]` races that team at both rates, prints both leads, and estimates the
# rate at which the lead ends. For that estimate the team should win at the lower rate and lose at
# the higher one. If it wins at both or loses at both, move the rates and run again. The closer they
# are to the end, the better the estimate. Give each size only one row in a table.
#
# **For example, to race three spiders with $d=6$ at $r=0.02$,** replace those three tables and the
# line `largest` with these lines:
#
# ```python
# further_ends = [[3, 6, 0.02, 0.4]]
# mean_ends = [[3, 6, 0.02, 0.04]]
# median_ends = [[3, 6, 0.02, 0.06]]
# largest = 3
# ```
#
# The three leads at $r=0.02$ then appear under "Where the lead ends" and "What we found". `largest`
# must be at least the size of your team, or its rows are left out. A low value saves time, and here
# it leaves just the pair in the figure. For the whole distribution of one team's times of arrival,
# set `n`, `d` and `r` in the notebook `beyond_race`.
#
# The default leashes of the figure's teams did best in a separate trial of leashes from 2 to 16
# sites, which is in `benchmarks/leashes.py`. The best of several noisy leads tends to be too high,
# so this notebook measures the leads again with other random numbers. These leashes need not be the
# best for another `track` or `cleavage_times`.

# %% tags=["parameters"]
furthest = [
    [0.003, 8, 10, 12],
    [0.01, 5, 8, 8],
    [0.03, 4, 5, 6],
    [0.1, 3, 4, 6],
    [0.2, 3, 4, 6],
    [0.4, 3, 4, 6],
    [0.6, 3, 5, 6],
]  # teams that race for distance; a row is a rate r and the leashes of 2, 4 and 8 spiders, in sites
soonest_by_mean = [
    [0.003, 8, 10, 12],
    [0.01, 6, 8, 10],
    [0.02, 4, 5, 8],
    [0.03, 4, 5, 6],
    [0.04, 4, 5, 6],
    [0.05, 4, 5, 6],
    [0.07, 4, 5, 8],
    [0.1, 4, 8, 6],
]  # teams that race for the mean time; a row is r and the leashes of 2, 4 and 8 spiders, in sites
soonest_by_median = [
    [0.003, 8, 10, 12],
    [0.01, 5, 6, 6],
    [0.02, 4, 5, 6],
    [0.03, 4, 5, 6],
    [0.04, 4, 4, 6],
    [0.05, 4, 5, 5],
    [0.07, 4, 5, 5],
    [0.1, 4, 4, 6],
]  # teams that race for the median time; a row is r and the leashes of 2, 4 and 8 spiders, in sites
further_ends = [
    [2, 3, 0.54, 0.58],
    [4, 4, 0.35, 0.65],
    [8, 6, 0.2, 0.35],
]  # a row is n, d, and a rate r on either side of the end of that team's lead in distance
mean_ends = [
    [2, 5, 0.017, 0.028],
    [4, 5, 0.025, 0.038],
    [8, 6, 0.031, 0.042],
]  # a row is n, d, and a rate r on either side of the end of that team's lead in mean time
median_ends = [
    [2, 4, 0.036, 0.054],
    [4, 5, 0.05, 0.063],
    [8, 6, 0.054, 0.065],
]  # a row is n, d, and a rate r on either side of the end of that team's lead in median time
largest = 8  # the tables above are used only for teams of up to this many spiders
cleavage_times = 3000.0  # duration of the race for distance, in units of the cleavage time 1/r
track = 100  # length of the track in the races for time, in sites
# In the figure, a race for distance makes 30 r times this many runs, but at least 256, and a race
# for time makes 8/n times as many. The teams in the three tables of ends get up to 6 times as many.
runs = 1_000  # sets the number of simulated runs; errors fall as one over its square root
seed = 28  # seed of the random numbers, which fixes every simulated value

# %% [markdown]
# The next cell stops at once if a row has the wrong form, or if a team is too large.

# %% tags=["limits"]
import spiderrepro as sr
from spiderrepro import limits
from spiderrepro.replication import needs
from spiderrepro.validation import whole_number

SIZES = 2, 4, 8  # the figure's fixed sizes; other sizes go into the three tables of ends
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
from spiderrepro.simulation.crossings import falling_log_crossing
from spiderrepro.simulation.estimators import ratio_estimate

exhibit = Exhibit("beyond_leads", seed)
sizes = [n for n in SIZES if n <= largest]
leads = {"further": {}, "mean": {}, "median": {}}


def teams_of(rows):
    """List the teams in a table whose rows are a rate and a leash for each team size."""
    return [sr.Team(n, d, r) for r, *leashes in rows for n, d in zip(sizes, leashes, strict=False)]


def lone_rival(team):
    """Return a lone spider with the team's cleavage rate. It feels no leash."""
    return sr.Team(1, 2, team.r)


# %% [markdown]
# ## Going further
#
# On an endless track, a team's *lead* is its mean position $\langle x\rangle$ divided by the mean
# position $\langle x\rangle_1$ of a lone spider at the same time, which is `cleavage_times` divided
# by $r$. Angle brackets are a mean over runs.
#
# $$\text{lead in distance}=\frac{\langle x\rangle}{\langle x\rangle_1}.$$
#
# In this race, a lone spider and a pair are *solved exactly*: we compute the mean from the
# equations for the probabilities of the team's states, so it has no statistical error. Larger teams
# are *simulated*: we average over random runs. Throughout the notebook, the number after ± is one
# standard error.


# %%
def mean_position(team, time, count):
    """Solve for the mean position, or estimate it from `count` runs."""
    if team.n <= 2:
        return Estimate(sr.moments(team, time).mean[0], 0)
    x = sr.simulate(team, time, runs=count, keep_positions=False, **exhibit.simulation())
    return Estimate(x.mean[0], x.mean_stderr[0])


def lead_in_distance(team, time, count):
    """Divide the team's mean position by a lone spider's."""
    together = mean_position(team, time, count)
    alone = mean_position(lone_rival(team), time, count)
    return ratio_estimate(together, alone)


# %% [markdown]
# At fast cleavage the mean position is small beside its spread, and runs are short. So we make the
# number of runs proportional to $r$.

# %%
FEWEST_RUNS = 256  # Fewer runs would make the error bars unreliable.

for team in teams_of(furthest):
    count = max(round(30 * runs * team.r), FEWEST_RUNS)
    leads["further"][team] = lead_in_distance(team, cleavage_times / team.r, count)
    print(f"{team}: the lead in distance is {leads['further'][team]}")

# %% [markdown]
# The paper says that the lead can reach orders of magnitude. At its leash and rate, that takes a
# large team and a long time. The lead is then so large that a few runs show it.

# %%
LATE_TEAM = sr.Team(8, 8, 0.01)
LATE_TIME = 2e7

late_lead = lead_in_distance(LATE_TEAM, LATE_TIME, count=64) if LATE_TEAM.n in sizes else None
if late_lead:
    print(f"{LATE_TEAM}: the lead in distance at t = {LATE_TIME:,.0f} is {late_lead}")

# %% [markdown]
# The shortest leash, $d=2$, can lose where a good leash wins. It blocks many hops, and so slows the
# team's diffusion at any rate. On that leash even four spiders have few enough states to be solved
# exactly. We solve them at the paper's rate, $r=0.01$, and at a faster one.

# %%
JAMMED_RATES = {"jammed": 0.05, "jammed_but_slow": 0.01}  # one on either side of breaking even
JAMMED_TIME = 1e6  # the duration of the paper's Fig. 2

jammed_leads = {}
for name, rate in JAMMED_RATES.items():
    together, alone = (sr.moments(sr.Team(n, 2, rate), JAMMED_TIME).mean[0] for n in (4, 1))
    jammed_leads[name] = together / alone
    print(f"At r = {rate}, four spiders get {together / alone:.2f} times as far as one.")
jammed_slowing = sr.diffusion_constant(1, 2) / sr.diffusion_constant(4, 2)
print(f"They diffuse {jammed_slowing:.1f} times more slowly.")

# %% [markdown]
# ## Arriving sooner
#
# Now the track has a wall at its start: no leg can bind behind the site on which the rear legs
# begin. Without the wall, a team could wander back so far that its mean time would be infinite. The
# team *arrives*, and its run ends, when $x$ first reaches `track`. Write $T$ for the mean or the
# median of the team's time of arrival, and $T_1$ for a lone spider's. Then
#
# $$\text{lead in time}=\frac{T_1}{T}.$$
#
# All of these times are simulated. `fast=True` chooses a faster program that makes no
# approximation, so its times have the model's exact distribution. Small teams are cheap, so a team
# of $n$ gets $8/n$ times `runs`.

# %%
NO_TIME_LIMIT = 1e10  # Every run arrives in the end, and a mean needs all of them.


@cache
def times_of(team, count):
    """Simulate the mean and the median time of arrival. Races that share a team share its runs."""
    trips = sr.delivery(
        team, track, runs=count, max_time=NO_TIME_LIMIT, fast=True, **exhibit.simulation()
    )
    return {"mean": Estimate(trips.mean, trips.mean_stderr), "median": trips.quantile(0.5)}


def lead_in_time(aim, team, count):
    """Divide a lone spider's mean or median time by the team's. Eight spiders get `count` runs."""
    alone = times_of(lone_rival(team), count * SIZES[-1])
    together = times_of(team, count * SIZES[-1] // team.n)
    return ratio_estimate(alone[aim], together[aim])


# %%
for aim, table in (("mean", soonest_by_mean), ("median", soonest_by_median)):
    for team in teams_of(table):
        leads[aim][team] = lead_in_time(aim, team, runs)

# %% [markdown]
# At very slow cleavage, a team and a lone spider both spend most of their time waiting for
# cleavages. We try one such team. Its times scatter little, so a few runs are enough.

# %%
WAITING_TEAM = sr.Team(4, 40, 1e-4)  # Such slow cleavage calls for a long leash.

alone = times_of(lone_rival(WAITING_TEAM), FEWEST_RUNS)
together = times_of(WAITING_TEAM, FEWEST_RUNS)
waiting_lead = ratio_estimate(alone["mean"], together["mean"])
print(f"{WAITING_TEAM}: the lead in the mean time is {waiting_lead}")

# %% [markdown]
# ## Where the lead ends
#
# The rates in the tables above are too far apart, and their leads too noisy, to say where a lead
# falls to 1. So each team in `further_ends`, `mean_ends` and `median_ends` gets more runs at its
# two rates. These rows have leashes of their own, which can differ from those of the nearest points
# in the figure.
#
# We draw a straight line through the two leads, with both $r$ and the lead on logarithmic axes, and
# find where it falls to 1. If both leads are on the same side of 1, the line is extrapolated, by at
# most half the distance between the two rates on the logarithmic axis. If it has not fallen through
# 1 within that range, the table says "elsewhere".


# %%
def precise_lead(aim, team):
    """Measure a lead again, with three to six times as many runs."""
    if aim == "further":
        count = max(round(100 * runs * team.r), FEWEST_RUNS)
        return lead_in_distance(team, cleavage_times / team.r, count)
    return lead_in_time(aim, team, 6 * runs)


# %%
measures = {
    "further": f"in distance at t = {cleavage_times:g}/r",
    "mean": f"in the mean time over {track} sites",
    "median": f"in the median time over {track} sites",
}
brackets = {"further": further_ends, "mean": mean_ends, "median": median_ends}
ends = {}
both_leads = {}
for aim, table in brackets.items():
    for n, d, *rates in sorted(row for row in table if row[0] <= largest):
        curve = {r: precise_lead(aim, sr.Team(n, d, r)) for r in rates}
        ends[aim, n, d] = falling_log_crossing(curve, level=1, margin=0.5)
        values = " and ".join(f"{lead} at r = {r:g}" for r, lead in curve.items())
        both_leads[aim, n, d] = f"For n = {n} and d = {d}, the lead {measures[aim]} is {values}."
print(*both_leads.values(), sep="\n")

# %%
AIMS = {"further": "further", "mean": "sooner, by the mean", "median": "sooner, by the median"}

rows_by_aim = {aim: {"aim": name} for aim, name in AIMS.items()}
for (aim, n, d), end in ends.items():
    row = rows_by_aim[aim]
    row[f"{n} spiders|d"] = label(d)
    if end is None:
        row[f"{n} spiders|r"] = label("elsewhere")
    else:
        row[f"{n} spiders|r"] = end if end.stderr else shown(end, ".2g")
caption = "The cleavage rate r up to which a team on the leash d beats a lone spider."
exhibit.table("ends", caption, rows_by_aim.values(), keys=["aim"], in_view=True)

# %% [markdown]
# ## The data
#
# `leads.csv` has one row for each point of the figure.
#
# - `aim`: `further` for the race for distance, and `mean` or `median` for the races for time.
# - `n`, `d`, `r`: the team's size, leash and cleavage rate.
# - `lead`, `lead_stderr`: the team's lead and its standard error, which is 0 for an exact value.
#   Above 1, the team wins.

# %%
rows = []
for aim, lead_of in leads.items():
    for team, lead in lead_of.items():
        rows.append({"aim": aim, "n": team.n, "d": team.d, "r": team.r, "lead": lead})
exhibit.data("leads", rows, keys=["aim", "n", "d", "r"])

# %% [markdown]
# Someone who builds a team needs its leash too, so the report lists the leash behind each point.

# %%
headings = {"further": "to go further", "mean": "by the mean time", "median": "by the median time"}
rows_by_rate = {}
for aim, lead_of in leads.items():
    for team in lead_of:
        row = rows_by_rate.setdefault(team.r, {"r": f"{team.r:g}"})
        row[f"{headings[aim]}|n = {team.n}"] = label(team.d)
caption = "The leash d of each team in the figure."
exhibit.table("leashes", caption, [rows_by_rate[r] for r in sorted(rows_by_rate)], keys=["r"])

# %% [markdown]
# ## The figure
#
# Each aim has a panel, and each team size a curve.


# %%
def draw_leads(ax, lead_of):
    """Draw the leads of all teams for one aim against their cleavage rate."""
    for n in sizes:
        teams = sorted((team for team in lead_of if team.n == n), key=lambda team: team.r)
        rates = [team.r for team in teams]
        values = [lead_of[team] for team in teams]
        colour = style.size_colour(n)
        ax.plot(rates, [lead.value for lead in values], color=colour, linewidth=1)
        style.points(ax, rates, values, n - 1, color=colour, markersize=3.5, label=f"{n} spiders")
    ax.axhline(1, color=style.size_colour(1), linestyle=":", label="a lone spider")
    ax.set(xscale="log", yscale="log", xlabel="cleavage rate $r$")
    ax.xaxis.set_major_formatter("{x:g}")


# %%
figure, axes = style.panels(1, 3, height=3.5, sharey=True)
names = "goes further", "sooner on average", "sooner in a typical run"
for ax, lead_of, name in zip(axes, leads.values(), names, strict=True):
    draw_leads(ax, lead_of)
    style.name_panel(ax, name)
axes[0].set(ylabel="times as far, or as fast")
style.plain_log_ticks(axes[0].yaxis, [0.3, 1, 3, 10, 30])
figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)

exhibit.figure(
    figure,
    "A team beats a lone spider above the dotted line. (a) The team's mean position divided by a "
    f"lone spider's, on an endless track at t = {cleavage_times:g}/r. (b, c) A lone spider's time "
    f"of arrival over {track} sites divided by the team's, for the mean and for the median time. "
    "Each point has a leash of its own. In (a) the lone spider and the pair are exact, and all "
    "else is simulated. Note that panel (a) has its own range of r.",
    shows="Even on the best leash that we found, a team helps only if cleavage is slow enough.",
    alt="Three panels of a team's lead over a lone spider against the cleavage rate. The lead in "
    "distance lasts to rates of some tenths, that in mean time to a few hundredths, and that in "
    "median time to nearly twice as much.",
)

# %% [markdown]
# Where a curve falls through the dotted line, that team stops being better than a lone spider.
#
# ## Numbers for the report
#
# No claim of the paper is tested here. The report quotes the rates at which the leads end, and its
# summary takes those of the largest team.


# %%
def with_known_digits(rate):
    """Show two digits of a rate if its error is less than a unit of the second, and else one."""
    unit = 10 ** np.floor(np.log10(rate.value) - 1)
    return shown(rate, ".2g" if rate.stderr < unit else ".1g")


quoted_ends = {(aim, n): with_known_digits(end) for (aim, n, _), end in ends.items() if end}
for (aim, n), end in quoted_ends.items():
    exhibit.note(**{f"{aim}_n{n}": end})
for aim in ("mean", "median"):
    exhibit.note(**{f"{aim}_until": label(quoted_ends.get((aim, sizes[-1]), "–"))})

# %%
listed_sizes = " or ".join(", ".join(map(str, sizes)).rsplit(", ", 1))
exhibit.note(track=label(track), sizes=label(listed_sizes))
exhibit.note(**{name: shown(lead, ".1f") for name, lead in jammed_leads.items()})
exhibit.note(jammed_slowing=shown(jammed_slowing, ".0f"))
exhibit.note(waiting_lead=shown(waiting_lead, ".2f"))
if late_lead:
    exhibit.note(late_lead=late_lead)

# %% [markdown]
# ## What we found

# %%
exhibit.conclude(
    *(sentence for (_, n, _), sentence in both_leads.items() if n not in SIZES),
    *(
        f"For {n} spiders with d = {d}, the lead {measures[aim]} ends near "
        f"r = {with_known_digits(end)}."
        for (aim, n, d), end in ends.items()
        if end
    ),
    f"At very slow cleavage, the team {WAITING_TEAM} has {waiting_lead} times a lone spider's "
    f"speed over {track} sites, by the mean time.",
)
