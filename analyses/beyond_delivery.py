# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Delivery on a short track
#
# Experiments use tracks of tens of sites, and ask when a cargo arrives. We compare teams of the
# paper's spider with a lone one, first without load and then with one.

# %% tags=["parameters"]
team_sizes = [2, 4]
leashes = [3, 8]
r = 0.01
other_rates = [0.003, 0.05]
distances = [20, 100]
d = 8
loads = [0.0, 0.1, 0.2, 0.3, 0.5, 0.7]
runs = 256
seed = 26

# %% tags=["limits"]
from spiderrepro import limits
from spiderrepro.validation import whole_number

for distance in distances:
    whole_number("each of distances", distance, 1, limits.MAX_DISTANCE)

# %%
from itertools import pairwise

import numpy as np

import spiderrepro as sr
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import label
from spiderrepro.results import Estimate
from spiderrepro.simulation.estimators import ratio_estimate

exhibit = Exhibit("beyond_delivery", seed)
distances, loads = sorted(set(distances)), sorted(set(loads))
sizes = [n for n in team_sizes if n > 1]

# %% [markdown]
# ## Without load
#
# Every run arrives sooner or later, so the time limit is set out of the way. The lone spider is the
# yardstick for all teams, and gets more runs.

# %%
trips = {}
for distance in distances:
    options = {"max_time": 1e10, **exhibit.simulation()}
    trips[distance, 1, 2] = sr.delivery(sr.Team(1, 2, r), distance, runs=2 * runs, **options)
    for n in sizes:
        for leash in leashes:
            team = sr.Team(n, leash, r)
            trips[distance, n, leash] = sr.delivery(team, distance, runs=runs, **options)
trips[distances[0], 1, 2]

# %% [markdown]
# A spider must cleave the sites of its lane one after another, which alone takes distance / r. We
# measure times in that unit, and call a run punctual if it takes at most twice as long.

# %%
slowness, punctual, rows = {}, {}, []
for key, trip in trips.items():
    distance, n, leash = key
    cleaving = distance / r
    slowness[key] = Estimate(trip.mean / cleaving, trip.mean_stderr / cleaving)
    punctual[key] = trip.share(2 * cleaving)
    row = {"distance": distance, "n": n, "d": leash, "mean": Estimate(trip.mean, trip.mean_stderr)}
    rows.append(row | {"median": trip.quantile(0.5), "punctual": punctual[key]})
exhibit.data("times", rows, keys=["distance", "n", "d"])

# %% [markdown]
# The report quotes the largest team of Fig. 2, four spiders on a leash of eight sites,
# for tracks of 20 and 100 sites.

# %%
for distance in (20, 100):
    alone, team = (distance, 1, 2), (distance, 4, 8)
    if team in trips:
        exhibit.note(**{f"speed_up_{distance}": ratio_estimate(slowness[alone], slowness[team])})

# %% [markdown]
# The same comparison at other rates shows what of it lasts.

# %%
rows = []
for rate in sorted(set(other_rates)):
    row = {"r": f"{rate:g}"}
    for distance in distances:
        teams = [sr.Team(1, 2, rate), sr.Team(4, 8, rate)]
        pair = sr.delivery(teams, distance, runs=runs, max_time=1e10, **exhibit.simulation())
        means = (Estimate(trip.mean, trip.mean_stderr) for trip in pair)
        row[f"times as fast over|{distance} sites"] = speed_up = ratio_estimate(*means)
        exhibit.note(**{f"speed_up_{distance}_{rate:g}".replace(".", "_"): speed_up})
    rows.append(row)
exhibit.table("rates", "Four spiders with d = 8, against one.", rows, keys=["r"])

# %% [markdown]
# ## With load
#
# The track has a beginning, so under any load a team arrives in the end, but that can take for
# ever. What it can haul therefore depends on a deadline. We try two, on the shortest track.

# %%
track = distances[0]
deadlines = [2 * track / r, 5 * track / r]
in_time, rows = {}, []
for n in [1, *sizes]:
    teams = [sr.Team(n, d, r, load=load) for load in loads]
    hauls = sr.delivery(teams, track, runs=runs, max_time=deadlines[-1], **exhibit.simulation())
    for deadline in deadlines:
        in_time[n, deadline] = [haul.share(deadline) for haul in hauls]
        for load, share in zip(loads, in_time[n, deadline], strict=True):
            rows.append({"n": n, "deadline": deadline, "load": load, "arrived": share})
exhibit.data("loads", rows, keys=["n", "deadline", "load"])

# %% [markdown]
# The load that a team can haul is the one at which half of the runs meet the deadline,
# interpolated between the two loads on either side. Its spiders share that load.


# %%
def half_load(shares):
    for (light, above), (heavy, below) in pairwise(zip(loads, shares, strict=True)):
        if above.value >= 0.5 > below.value:
            drop = above.value - below.value
            way = (above.value - 0.5) / drop
            error = np.hypot((1 - way) * above.stderr, way * below.stderr) / drop
            return Estimate(light + way * (heavy - light), error * (heavy - light))
    return label("outside the range")


rows = []
for n in [1, *sizes]:
    row = {"n": n}
    for deadline in deadlines:
        heading, load = f"deadline t = {deadline:,.0f}", half_load(in_time[n, deadline])
        row[f"{heading}|load"] = row[f"{heading}|per spider"] = load
        if isinstance(load, Estimate):
            row[f"{heading}|per spider"] = Estimate(load.value / n, load.stderr / n)
    rows.append(row)
caption = (
    f"The load, in kT per site, at which half of the runs cover {track} sites in time; d = {d}."
)
exhibit.table("hauled", caption, rows, keys=["n"])

# %% [markdown]
# ## The picture
#
# Each team size has a colour, and the lone spider, who has no leash, is a horizontal line.


# %%
def draw_against_leash(ax, values):
    for distance in distances:
        line = ":" if distance == track else "-"
        alone = values[distance, 1, 2]
        style.band(ax, [leashes[0], leashes[-1]], [alone.value] * 2, alone.stderr, 0, ls=line)
        for series, n in enumerate(sizes, 1):
            found = [values[distance, n, leash] for leash in leashes]
            ax.plot(leashes, [y.value for y in found], line, color=style.colour(series))
            style.points(ax, leashes, found, series)
    ax.set(xlabel=style.LEASH_LABEL, xticks=leashes)


def draw_against_load(ax):
    for series, n in enumerate([1, *sizes]):
        shares = in_time[n, deadlines[0]]
        ax.plot(loads, [share.value for share in shares], ":", color=style.colour(series))
        style.points(ax, loads, shares, series, label=f"$n={n}$")
    ax.set(xlabel="load ($kT$ per site)", ylabel="share punctual", ylim=(-0.03, 1.03))


# %%
figure, (time, reliability, hauling) = style.panels(1, 3, height=2.7, gridspec_kw={"wspace": 0.08})
draw_against_leash(time, slowness)
time.set(ylabel="mean time / (distance / $r$)", ylim=(1, None))
draw_against_leash(reliability, punctual)
reliability.set(ylabel="share punctual", ylim=(-0.03, 1.03))
draw_against_load(hauling)
for distance in distances:
    time.plot([], [], ":" if distance == track else "-", c=style.GREY, label=f"{distance} sites")
figure.legend(loc="outside lower center", ncols=5)

exhibit.figure(
    figure,
    f"Delivery at r = {r:g}. (a) Mean time, in units of the time that cleaving alone takes. (b) "
    "The share of punctual runs, which take at most two such units. (c) That share under load, for "
    f"d = {d}. Bars are one standard error, and the lone spider's bands two.",
    alt="On the short track teams and a lone spider take similar times. On the long one four "
    "spiders are faster and more often punctual. Larger teams stay punctual under heavier loads.",
)
