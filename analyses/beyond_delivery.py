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
# An experiment asks when a cargo reaches the end of a track. The long-time law gives the mean of
# that time, and so a rule for when a team beats a lone spider. We apply it to `teams`, each given
# as [n, d], and try to break it with `large_teams` and with short tracks. Last comes a load.

# %% tags=["parameters"]
teams = [[2, 3], [2, 4], [2, 5], [2, 6], [2, 8], [3, 3], [3, 4], [3, 5], [3, 6]]
rates = [0.01, 0.02, 0.03, 0.05, 0.1]
large_teams = [[4, 5], [8, 7]]
close_rates = [0.03, 0.04]
team_sizes = [2, 4]
leashes = [5]
r = 0.01
other_rates = [0.003, 0.05]
short_distances = [2, 5]
distances = [20, 100]
d = 8
loads = [0.0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.6, 0.7]
loads_per_spider = [0.0, 0.01, 0.02, 0.03, 0.06, 0.07, 0.08, 0.09, 0.1]
runs = 256
seed = 26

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
from itertools import pairwise, product

import numpy as np

import spiderrepro as sr
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import label, shown
from spiderrepro.results import Estimate
from spiderrepro.simulation.estimators import ratio_estimate

exhibit = Exhibit("beyond_delivery", seed)
distances, loads = sorted(set(distances)), sorted(set(loads))
sizes = [n for n in team_sizes if n > 1]
# We look at the formula on short tracks too, on purpose.
warnings.filterwarnings("ignore", "the long-time law")

# %% [markdown]
# ## The rule
#
# Over L sites the mean time is wait × L + (1 − push) L²/(2D). On a long track only the second term
# counts, so the larger D/(1 − push) wins. A team's lead is that number over a lone spider's.


# %%
def lead(law):
    lone = sr.long_time(sr.Team(1, 2, law.team.r))
    return law.diffusion_constant / lone.diffusion_constant * (1 - lone.push) / (1 - law.push)


leads = {}
for (n, leash), rate in product(teams, rates):
    leads[n, leash, rate] = lead(sr.long_time(sr.Team(n, leash, rate)))
rows = [{"n": n, "d": leash, "r": rate, "lead": x} for (n, leash, rate), x in leads.items()]
exhibit.data("leads", rows, keys=["n", "d", "r"])

# %% [markdown]
# ## Can a larger team break it?
#
# The `large_teams` are tried at the `close_rates`, near which a team stops paying. The law of one
# that is too large to solve is fitted to simulated means. We chose these teams after a trial with
# up to eight spiders, on other seeds.


# %%
def is_solvable(team):
    return limits.exact_states(team.n, team.d) <= limits.MAX_EXACT_STATES


def law_of(team):
    if is_solvable(team):
        return sr.long_time(team)
    times = np.geomspace(300, 10_000, 10) / team.r
    return sr.long_time(sr.simulate(team, times, runs=4 * runs, leap=True, **exhibit.simulation()))


large_leads, rows = {}, []
for n, leash in large_teams:
    rows.append({"n": n, "d": leash})
    for rate in close_rates:
        law = law_of(sr.Team(n, leash, rate))
        value = Estimate(lead(law), lead(law) * law.push_stderr / (1 - law.push))
        large_leads[n, leash, rate] = value
        rows[-1][f"times as fast as one spider at|r = {rate:g}"] = (
            value if value.stderr else shown(value.value, ".2f")
        )
if (8, 7, 0.03) in large_leads:
    exhibit.note(lead_of_eight=shown(large_leads[8, 7, 0.03], ".1f"))
caption = "Larger teams on a very long track. Values with an error come from a fitted law."
exhibit.table("large", caption, rows, keys=["n", "d"])

# %% [markdown]
# The report quotes the fastest rate at which any solved team still leads, by interpolation.

# %%
solved = leads | {team: x.value for team, x in large_leads.items() if not x.stderr}
break_even = []
for shape in {team[:2] for team in solved}:
    curve = sorted((value, team[2]) for team, value in solved.items() if team[:2] == shape)
    if curve[0][0] < 1 < curve[-1][0]:
        break_even.append(np.exp(np.interp(0, *np.log(curve).T)))
exhibit.note(break_even=label(f"{max(break_even, default=np.nan):.1g}"))
max(break_even, default=None)

# %% [markdown]
# ## Can a short track break it?
#
# We simulate the smallest team and a lone spider. Every run arrives sooner or later, so the time
# limit is set out of the way. Short trips are cheap, and get more runs.

# %%
tracks, all_rates = sorted({*short_distances, *distances}), sorted({r, *other_rates})
walkers = [(1, 2), *((n, leash) for n in sizes[:1] for leash in leashes)]
trips = {}
for (n, leash), rate, distance in product(walkers, all_rates, tracks):
    team, count = sr.Team(n, leash, rate), runs * (16 if distance > 30 else 128)
    trip = sr.delivery(team, distance, runs=count, max_time=1e10, fast=True, **exhibit.simulation())
    trips[team, distance] = Estimate(trip.mean, trip.mean_stderr)
laws = {team: sr.long_time(team) for team, _ in trips if is_solvable(team)}

# %% [markdown]
# The formula goes beside the simulated means.

# %%
rows, lines = [], {}
for (team, distance), mean in trips.items():
    formula = laws[team].mean_delivery_time(distance) if team in laws else None
    row = {"distance": distance, "n": team.n, "d": team.d, "r": team.r}
    rows.append(row | {"mean": mean, "formula": formula})
    if formula:
        name = "n = 1" if team.n == 1 else f"n = {team.n}, d = {team.d}"
        line = lines.setdefault(team, {"team": name, "r": f"{team.r:g}"})
        line[f"sites of track|{distance}"] = ratio_estimate(Estimate(formula, 0), mean)
exhibit.data("times", rows, keys=["distance", "n", "d", "r"])
caption = "How good the formula is: its mean time over the simulated one."
exhibit.table("formula", caption, lines.values(), keys=["team", "r"])

# %% [markdown]
# A team's speed-up is the lone spider's mean time over its own.

# %%
speed_ups, rows = {}, []
for (team, distance), mean in trips.items():
    if team.n > 1:
        speed_up = ratio_estimate(trips[sr.Team(1, 2, team.r), distance], mean)
        speed_ups.setdefault(team, []).append(speed_up)
        rows.append({"distance": distance, "d": team.d, "r": team.r, "speed_up": speed_up})
exhibit.data("speed_ups", rows, keys=["distance", "d", "r"], n=max(walkers)[0])

# %% [markdown]
# ## With load
#
# The track has a beginning, so under any load a team arrives in the end, but that can take for
# ever. What it can haul therefore depends on a deadline. Cleaving the sites of a lane one after
# another takes distance / r, and we allow twice or five times that. The `loads_per_spider` are for
# a second setting, the longest track at the slowest rate.

# %%
in_time, rows = {}, []


def haul(n, rate, track, forces, allowances, count):
    """Notes the shares that arrive within each of `allowances` times track / rate."""
    teams, latest = [sr.Team(n, d, rate, load=f) for f in forces], max(allowances) * track / rate
    hauls = sr.delivery(
        teams, track, runs=count, max_time=latest, fast=True, **exhibit.simulation()
    )
    for allowance in allowances:
        deadline = allowance * track / rate
        shares = {f: trip.share(deadline) for f, trip in zip(forces, hauls, strict=True)}
        in_time[track, rate, allowance, n] = shares
        for load, share in shares.items():
            rows.append({"n": n, "deadline": deadline, "load": load, "arrived": share})
            rows[-1] |= {"distance": track, "r": rate}


for n in [1, *sizes]:
    haul(n, r, distances[0], loads, (2, 5), 16 * runs)
if len(distances) > 1:
    for n, count in {1: 32 * runs, max(team_sizes): 8 * runs}.items():
        forces = [n * share for share in sorted(set(loads_per_spider))]
        haul(n, min(r, *other_rates), distances[-1], forces, (2,), count)
exhibit.data("loads", rows, keys=["distance", "r", "n", "deadline", "load"], d=d)

# %% [markdown]
# The load that a team can haul is the one at which half of the runs meet the deadline,
# interpolated between the two loads on either side. Its spiders share that load.


# %%
def half_load(shares):
    for (light, above), (heavy, below) in pairwise(shares.items()):
        if above.value >= 0.5 > below.value:
            drop = above.value - below.value
            way = (above.value - 0.5) / drop
            error = np.hypot((1 - way) * above.stderr, way * below.stderr) / drop
            return Estimate(light + way * (heavy - light), error * (heavy - light))
    return None


rows = []
for (track, rate, allowance, n), shares in sorted(in_time.items()):
    row = {"sites": track, "r": f"{rate:g}", "deadline": f"{allowance} × sites / r", "n": n}
    row["load"] = row["per spider"] = label("outside the range")
    if load := half_load(shares):
        each = Estimate(load.value / n, load.stderr / n)
        row["load"], row["per spider"] = load, each
        exhibit.note(**{f"hauled_{track}_n{n}_in_{allowance}": shown(each, ".3f")})
    if 0 in shares:
        row["share in time, unloaded"] = shares[0]
    rows.append(row)
caption = (
    f"The load under which half of the runs are in time, in thermal energies per site; d = {d}."
)
exhibit.table("hauled", caption, rows, keys=["sites", "r", "deadline", "n"])

# %% [markdown]
# ## The picture
#
# Above the dotted line of either panel, a team arrives sooner than a lone spider.

# %%
figure, (rule, short) = style.panels(1, 2, height=3.9)
for n in sorted({2, 3} & dict(teams).keys()):
    best = [max(leads[n, leash, rate] for size, leash in teams if size == n) for rate in rates]
    rule.plot(rates, best, ".-", color=style.size_colour(n), label=f"$n={n}$, best leash")
for n, leash in large_teams:
    values = [large_leads[n, leash, rate] for rate in close_rates]
    look = {"color": style.size_colour(n), "label": f"$n={n}$, $d={leash}$"}
    style.points(rule, close_rates, values, n - 1, **look)
rule.set(xscale="log", xlabel="cleavage rate $r$")
style.name_panel(rule, "on a very long track")
style.plain_log_ticks(rule.xaxis, rates)

for series, (team, values) in enumerate(speed_ups.items()):
    name = style.rate_label(team.r) + (f", $d={team.d}$" if len(leashes) > 1 else "")
    style.points(short, tracks, values, series, color=style.rate_colour(team.r), label=name)
    if team in laws:
        lone, lengths = laws[sr.Team(1, 2, team.r)], np.geomspace(10 * team.d, 3000, 60)
        ratios = [lone.mean_delivery_time(L) / laws[team].mean_delivery_time(L) for L in lengths]
        short.plot(lengths, ratios, color=style.rate_colour(team.r))
short.set(xscale="log", xlabel="length of track $L$")
style.name_panel(short, "on shorter tracks")
for ax in (rule, short):
    ax.axhline(1, color=style.GREY, linestyle=":")
    ax.set(ylabel="times as fast as one spider", ylim=(0, max(ax.get_ylim()[1], 2.3)))
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=2, columnspacing=1)

simulated = " and ".join(f"n = {n}, d = {leash}" for n, leash in walkers[1:])
exhibit.figure(
    figure,
    "Both panels divide a lone spider's mean time by a team's, so above the dotted line the team "
    "wins. "
    "(a) By the long-time law. Lines join exact values, each for the best of the leashes tried. "
    f"(b) For {simulated or 'no team'}. Markers are simulated. Lines are the formula, where the "
    "track is long enough for it.",
    shows="On a long track, a team arrives sooner on average only if cleavage is slow.",
    alt="On a long track the lead of a team falls as cleavage gets faster, and is gone between "
    "rates of 0.02 and 0.04. At slow cleavage a pair's lead grows with the length of the track.",
)
