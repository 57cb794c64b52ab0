# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Delivery on very long and very short tracks, and with a load
#
# Does a team bring its cargo to the end of a track sooner than a lone spider does, if the track is
# very long or very short, or if the cargo pulls back? The paper leaves this open, since it asks how
# far a team gets on an endless track without a load.
#
# A team is $n$ two-legged spiders on parallel lanes, whose leash keeps all legs within $d$ sites of
# each other. A leg lets go of a used site (product) at rate 1, which sets the unit of time. It lets
# go of a fresh site (substrate) at the rate $r$, and cleaves it to product in doing so. Here the
# track has a wall at its start, behind which no leg can bind. The team's position $x$ is the mean
# site of its legs, counted from the start, and a run ends when $x$ first reaches $L$, the length of
# the track in sites. The formula for the mean time is derived in
# [its section of the report](../docs/report.html#beyond-delivery).
#
# The paper is Rank, Reese and Frey, Phys. Rev. E 87, 032706 (2013). For the full rules of motion,
# see [the model](../docs/report.html#the-model).
#
# ## Parameters
#
# The notebook has three parts, and each has its own teams. For another team, change `teams` (very
# long tracks), `team_sizes` and `leashes` (short tracks), or `team_sizes` and `d` (loads) in the
# next cell. Then choose "Run All Cells" in the Run menu.

# %% tags=["parameters"]
# The first part: very long tracks. Each of `teams` is solved exactly at each of `rates`.
teams = [[2, 3], [2, 4], [2, 5], [2, 6], [2, 8], [3, 3], [3, 4], [3, 5], [3, 6]]  # rows of [n, d]
rates = [0.01, 0.02, 0.03, 0.05, 0.1]  # cleavage rates r; a leg lets go of product at rate 1
large_teams = [[4, 5], [8, 7]]  # rows of [n, d], for teams that may be too large to solve
close_rates = [0.03, 0.04]  # cleavage rates for the large teams, near the end of their lead
# The second part: short tracks.
team_sizes = [2, 4]  # spiders in a team; all haul loads, and the smallest team runs short tracks
leashes = [5]  # leash lengths on the short tracks, in sites
r = 0.01  # cleavage rate on the short tracks, and for the loads on the first of `distances`
other_rates = [0.003, 0.05]  # further cleavage rates on the short tracks
short_distances = [2, 5]  # lengths of tracks that are run only without a load, in sites
distances = [20, 100]  # lengths of further tracks, in sites; the first and last also get loads
# The third part: loads, in thermal energies kT per site.
d = 8  # leash length of the teams that haul a load, in sites
loads = [0.0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.6, 0.7]  # kT/site, 1st track
loads_per_spider = [0.0, 0.01, 0.02, 0.03, 0.06, 0.07, 0.08, 0.09, 0.1]  # kT/site, last track
runs = 256  # sets the number of runs; each simulation below makes 4 to 128 times as many
seed = 26  # seed of the random numbers, which fixes every simulated value

# %% [markdown]
# The next cell stops at once if a team is too large, or a track too long.

# %% tags=["limits"]
from spiderrepro import limits
from spiderrepro.replication import needs
from spiderrepro.validation import whole_number

for size, leash in teams:
    needs.solved(size, leash)
for size, leash in large_teams:
    needs.diffusion_constants(size, leash)
for distance in distances + short_distances:
    whole_number("each distance", distance, 1, limits.MAX_DISTANCE)

# %%
import warnings
from collections import defaultdict
from itertools import product

import numpy as np

import spiderrepro as sr
from spiderrepro.arrival_law import long_track_lead
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import label, shown
from spiderrepro.replication.team_laws import is_solvable, solved_or_fitted_law
from spiderrepro.results import Estimate
from spiderrepro.simulation.crossings import falling_crossing, falling_log_crossing
from spiderrepro.simulation.estimators import ratio_estimate

exhibit = Exhibit("beyond_delivery", seed)
distances = sorted(set(distances))
loads = sorted(set(loads))
sizes = [n for n in team_sizes if n > 1]


def lone_spider(rate):
    """Return a lone spider. It feels no leash, so its d has no effect."""
    return sr.Team(1, 2, rate)


# %% [markdown]
# ## Very long tracks
#
# The [long-time law](../docs/report.html#beyond-long-time) describes a team by three numbers. $D$
# is its diffusion constant on product, and $w$ is the time for which it waits at each fresh site.
# The *push* $p$ is the share of the cleaved sites that it gains without wandering, and $1/(1-p)$ is
# called its *gear*. The law gives the mean time of arrival over $L$ sites as
#
# $$\langle T\rangle = wL+\frac{(1-p)\,L^2}{2D}.$$
#
# On a very long track only the second term counts. A team's *lead* is the mean time of a lone
# spider, whose numbers are $D_1$ and $p_1$, divided by the team's mean time:
#
# $$\text{lead}=\frac{D}{D_1}\,\frac{1-p_1}{1-p}.$$

# %%
leads = {}
for (n, leash), rate in product(teams, rates):
    law = sr.long_time(sr.Team(n, leash, rate))
    leads[n, leash, rate] = long_track_lead(law, sr.long_time(lone_spider(rate)))

# %% [markdown]
# `leads.csv` has one row for each solved team and rate.
#
# - `n`, `d`, `r`: the team's size, leash and cleavage rate.
# - `lead`: how many times as fast as a lone spider the team is. Above 1, the team wins.

# %%
rows = [{"n": n, "d": leash, "r": rate, "lead": x.value} for (n, leash, rate), x in leads.items()]
exhibit.data("leads", rows, keys=["n", "d", "r"])

# %% [markdown]
# ### Do larger teams keep their lead at faster cleavage?
#
# If a team is too large to solve, we simulate its mean position on an endless track and fit $p$ and
# $w$ to that. We chose the standard `large_teams` after a trial with up to eight spiders on other
# seeds, so the values here are fresh measurements.

# %%
large_leads = {}
for (n, leash), rate in product(large_teams, close_rates):
    law = solved_or_fitted_law(sr.Team(n, leash, rate), 4 * runs, exhibit.simulation)
    large_leads[n, leash, rate] = long_track_lead(law, sr.long_time(lone_spider(rate)))

# %%
rows = []
for n, leash in large_teams:
    row = {"n": n, "d": leash}
    for rate in close_rates:
        lead = large_leads[n, leash, rate]
        heading = f"times as fast as one spider at|r = {rate:g}"
        row[heading] = lead if lead.stderr else shown(lead.value, ".2f")
    rows.append(row)
caption = (
    "A lone spider's mean time of arrival divided by that of a larger team, on a very long track. "
    "Values with an error come from a long-time law that was fitted to simulated positions."
)
exhibit.table("large", caption, rows, keys=["n", "d"])

# %% [markdown]
# ### Where does the lead end?
#
# For each solved team we interpolate, on logarithmic axes, the rate at which its lead falls to 1.
# The highest of these rates is the fastest cleavage at which a solved team still breaks even.

# %%
solved_curves = defaultdict(dict)
for (n, leash, rate), lead in (leads | large_leads).items():
    if not lead.stderr:
        solved_curves[n, leash][rate] = lead

crossings = [falling_log_crossing(curve, level=1) for curve in solved_curves.values()]
break_even = max((rate.value for rate in crossings if rate), default=None)
if break_even:
    print(f"The highest rate at which a solved team breaks even is r = {break_even:.3g}.")

# %% [markdown]
# ## Short tracks
#
# The law takes a team for a point, which is wrong on a short track. So here we simulate the
# smallest team and a lone spider. Short trips are cheap, and get more runs.

# %%
NO_TIME_LIMIT = 1e10  # Every run arrives in the end, and a mean needs all of them.

tracks = sorted({*short_distances, *distances})
walkers = [(1, 2), *product(sizes[:1], leashes)]
mean_times = {}
for (n, leash), rate, distance in product(walkers, sorted({r, *other_rates}), tracks):
    team = sr.Team(n, leash, rate)
    count = runs * (16 if distance > 30 else 128)
    trips = sr.delivery(
        team, distance, runs=count, max_time=NO_TIME_LIMIT, fast=True, **exhibit.simulation()
    )
    mean_times[team, distance] = Estimate(trips.mean, trips.mean_stderr)

# %% [markdown]
# We evaluate the formula for $\langle T\rangle$ on the same tracks, to see where it fails. The law
# warns about short tracks, and we turn that warning off.

# %%
warnings.filterwarnings("ignore", "the long-time law")
laws = {team: sr.long_time(team) for team, _ in mean_times if is_solvable(team)}
formula_times = {
    (team, distance): laws[team].mean_delivery_time(distance)
    for team, distance in mean_times
    if team in laws
}

# %% [markdown]
# `times.csv` has one row for each team and track.
#
# - `distance`: the length $L$ of the track, in sites.
# - `n`, `d`, `r`: the team.
# - `mean`, `mean_stderr`: the simulated mean time of arrival and its standard error.
# - `formula`: the law's mean time. It is missing for a team that is too large to solve.

# %%
rows = []
for (team, distance), mean in mean_times.items():
    row = {"distance": distance, "n": team.n, "d": team.d, "r": team.r}
    rows.append(row | {"mean": mean, "formula": formula_times.get((team, distance))})
exhibit.data("times", rows, keys=["distance", "n", "d", "r"])

# %%
rows_by_team = {}
for (team, distance), formula in formula_times.items():
    name = "n = 1" if team.n == 1 else f"n = {team.n}, d = {team.d}"
    row = rows_by_team.setdefault(team, {"team": name, "r": f"{team.r:g}"})
    ratio = ratio_estimate(Estimate(formula, 0), mean_times[team, distance])
    row[f"sites of track|{distance}"] = ratio
caption = "The formula's mean time of arrival divided by the simulated mean time."
exhibit.table("formula", caption, rows_by_team.values(), keys=["team", "r"])

# %% [markdown]
# A team's speed-up is the lone spider's simulated mean time divided by the team's. `speed_ups.csv`
# has one row for each team and track.
#
# - `n`, `d`, `r`: the team.
# - `distance`: the length of the track, in sites.
# - `speed_up`, `speed_up_stderr`: the ratio and its standard error. Above 1, the team wins.

# %%
speed_ups = defaultdict(list)
rows = []
for (team, distance), mean in mean_times.items():
    if team.n > 1:
        speed_up = ratio_estimate(mean_times[lone_spider(team.r), distance], mean)
        speed_ups[team].append(speed_up)
        rows.append({"distance": distance, "d": team.d, "r": team.r, "speed_up": speed_up})
exhibit.data("speed_ups", rows, keys=["distance", "d", "r"], n=max(walkers)[0])

# %% [markdown]
# ## With a load
#
# A load pulls the cargo back, so that a leg that rebinds favours its rear site by a Boltzmann
# factor. Because of the wall, a team arrives in the end under any load, but that can take extremely
# long. The load that it can haul therefore depends on a deadline. Cleaving the $L$ sites of a lane
# one after another takes the time $L/r$, and we set each deadline to a multiple of that, which we
# call the *allowance*.

# %%
in_time = {}


def haul(n, rate, track, forces, allowances, count):
    """Record in `in_time` the share of the runs that meet each deadline under each force."""
    loaded = [sr.Team(n, d, rate, load=force) for force in forces]
    latest = max(allowances) * track / rate
    hauls = sr.delivery(
        loaded, track, runs=count, max_time=latest, fast=True, **exhibit.simulation()
    )
    for allowance in allowances:
        shares = [trips.share(allowance * track / rate) for trips in hauls]
        in_time[track, rate, allowance, n] = dict(zip(forces, shares, strict=True))


# %% [markdown]
# On the first track, all teams haul the `loads`, with an early and a late deadline. On the last
# track, at the slowest rate, a lone spider and the largest team haul the `loads_per_spider`, with
# the early deadline only.

# %%
EARLY = 2  # We chose both allowances after trial runs, in which they ranked the teams differently.
LATE = 5

for n in [1, *sizes]:
    haul(n, r, distances[0], loads, (EARLY, LATE), 16 * runs)
if len(distances) > 1:
    for n, count in {1: 32 * runs, max(team_sizes): 8 * runs}.items():
        forces = [n * share for share in sorted(set(loads_per_spider))]
        haul(n, min(r, *other_rates), distances[-1], forces, (EARLY,), count)

# %% [markdown]
# `loads.csv` has one row for each team, deadline and load.
#
# - `n`, `d`, `r`: the team.
# - `distance`: the length of the track, in sites.
# - `deadline`: the time by which a run must arrive.
# - `load`: the force on the whole team, in thermal energies per site.
# - `arrived`, `arrived_stderr`: the share of the runs that met the deadline, and its error.

# %%
rows = []
for (track, rate, allowance, n), shares in in_time.items():
    for load, share in shares.items():
        row = {"n": n, "deadline": allowance * track / rate, "load": load, "arrived": share}
        rows.append(row | {"distance": track, "r": rate})
exhibit.data("loads", rows, keys=["distance", "r", "n", "deadline", "load"], d=d)

# %% [markdown]
# The load that a team can haul is the load at which half of its runs meet the deadline. We
# interpolate linearly between the two simulated loads on either side of it.

# %%
hauled_per_spider = {}
rows = []
for (track, rate, allowance, n), shares in sorted(in_time.items()):
    row = {"sites": track, "r": f"{rate:g}", "deadline": f"{allowance} × sites / r", "n": n}
    row["load"] = row["per spider"] = label("outside the range")
    if load := falling_crossing(shares, level=0.5):
        row["load"] = load
        row["per spider"] = ratio_estimate(load, Estimate(n, 0))
        hauled_per_spider[track, allowance, n] = row["per spider"]
    if 0 in shares:
        row["share in time, unloaded"] = shares[0]
    rows.append(row)
caption = (
    "The load under which half of the runs meet the deadline, in thermal energies per site. "
    f"The teams have a leash of d = {d}."
)
exhibit.table("hauled", caption, rows, keys=["sites", "r", "deadline", "n"])

# %% [markdown]
# ## The figure
#
# Panel (a) shows the leads on a very long track, and panel (b) the speed-ups on shorter tracks.


# %%
def draw_long_track(ax):
    """Draw the lead against the rate, with the best of the solved leashes for each team size."""
    for n in sorted({size for size, _ in teams if size > 1}):
        own_leashes = [leash for size, leash in teams if size == n]
        best = [max(leads[n, leash, rate].value for leash in own_leashes) for rate in rates]
        ax.plot(rates, best, ".-", color=style.size_colour(n), label=f"$n={n}$, best leash")
    for n, leash in large_teams:
        values = [large_leads[n, leash, rate] for rate in close_rates]
        look = {"color": style.size_colour(n), "label": f"$n={n}$, $d={leash}$"}
        style.points(ax, close_rates, values, n - 1, **look)
    ax.set(xscale="log", xlabel="cleavage rate $r$")
    style.plain_log_ticks(ax.xaxis, rates)
    style.name_panel(ax, "on a very long track")


# %%
def draw_short_tracks(ax):
    """Draw the simulated speed-ups, and the formula's on tracks of ten leash lengths or more."""
    colours = style.rate_colours(team.r for team in speed_ups)
    for series, (team, values) in enumerate(speed_ups.items()):
        name = style.rate_label(team.r) + (f", $d={team.d}$" if len(leashes) > 1 else "")
        style.points(ax, tracks, values, series, color=colours[team.r], label=name)
        if team in laws:
            lengths = np.geomspace(10 * team.d, 3000, 60).round()
            alone = np.array([laws[lone_spider(team.r)].mean_delivery_time(L) for L in lengths])
            together = np.array([laws[team].mean_delivery_time(L) for L in lengths])
            ax.plot(lengths, alone / together, color=colours[team.r])
    ax.set(xscale="log", xlabel="length of track $L$")
    style.name_panel(ax, "on shorter tracks")


# %%
figure, axes = style.panels(1, 2, height=3.9)
draw_long_track(axes[0])
draw_short_tracks(axes[1])
for ax in axes:
    ax.axhline(1, color=style.GREY, linestyle=":")
    ax.set(ylabel="times as fast as one spider", ylim=(0, max(ax.get_ylim()[1], 2.3)))
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=2, columnspacing=1)

simulated = " and ".join(f"n = {n}, d = {leash}" for n, leash in walkers[1:])
exhibit.figure(
    figure,
    "Both panels divide a lone spider's mean time of arrival by a team's, so the team wins above "
    "the dotted line. (a) The prediction of the long-time law. Lines join solved values, each for "
    "the best of the leashes tried. Open markers are the larger teams, whose law is fitted to "
    f"simulations if they are too large to solve. (b) For {simulated or 'no team'}. Markers are "
    "simulated. Lines are the formula for the mean time, on tracks of ten leash lengths or more.",
    shows="On a long track, a team arrives sooner on average only if cleavage is slow.",
    alt="On a long track the lead of a team falls as cleavage gets faster, and is gone between "
    "rates of 0.02 and 0.04. At slow cleavage a pair's lead grows with the length of the track.",
)

# %% [markdown]
# Above the dotted line of either panel, a team arrives sooner on average than a lone spider.
#
# ## Numbers for the report
#
# The paper makes no claim about delivery, so there is none to test. The report quotes these values.

# %%
QUOTED_TEAM = 8, 7, 0.03  # n, d and r of the best team in our trial, near the end of its lead

if QUOTED_TEAM in large_leads:
    exhibit.note(lead_of_eight=shown(large_leads[QUOTED_TEAM], ".1f"))
exhibit.note(break_even=label(f"{break_even:.1g}" if break_even else "–"))
for (track, allowance, n), load in hauled_per_spider.items():
    exhibit.note(**{f"hauled_{track}_n{n}_in_{allowance}": shown(load, ".3f")})

# %% [markdown]
# ## What we found

# %%
sentences = []
if break_even:
    sentences.append(
        "On a very long track, the last of the solved teams to lose its lead within the rates "
        f"tried does so near r = {break_even:.2g}."
    )
for team, values in speed_ups.items():
    sentences.append(
        f"The team {team} has {values[0]} times a lone spider's speed over {tracks[0]} sites, and "
        f"{values[-1]} times over {tracks[-1]} sites."
    )
for (track, allowance, n), load in hauled_per_spider.items():
    if n > 1 and (alone := hauled_per_spider.get((track, allowance, 1))):
        sentences.append(
            f"Over {track} sites with a deadline of {allowance} L/r, each of {n} spiders hauls "
            f"{load} thermal energies per site, and a lone spider {alone}."
        )
exhibit.conclude(*sentences)
