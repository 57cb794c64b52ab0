# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Fig. 10: straying in a diffusive period
#
# Two spiders have just left the boundary, and walk on the staircase until they land on it again.
# Does a longer leash keep them closer to it?

# %% tags=["parameters"]
leashes = [2, 3, 4, 8, 16]
duration = 1e4
runs = 50_000
seed = 10

# %% tags=["limits"]
from spiderrepro.exact.diffusive_period import require_solvable_period

require_solvable_period(max(leashes), duration)

# %%
from itertools import pairwise

import numpy as np

from spiderrepro import theory
from spiderrepro.exact.diffusive_period import DiffusivePeriod
from spiderrepro.fits import local_exponents
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import shown
from spiderrepro.simulation.diffusive_period import absorbed_walks
from spiderrepro.simulation.estimators import mean_estimate

exhibit = Exhibit("fig10_diffusive_period", seed)

# %% [markdown]
# ## How a period starts
#
# The paper names two effects in favour of a long leash: the team starts nearer the boundary, and
# more hops lead back to it. Both can be counted on the staircase.

# %%
distances, misfits, ways_back = [], [], []
for d in range(2, 21):
    start = DiffusivePeriod(d, 1)
    distances.append(start.entry_distance())
    misfits.append(abs(start.entry_distance() - theory.entry_distance(d)))
    ways_back.append(start.ways_back)

exhibit.measure("entry-distance", max(misfits))
exhibit.measure("closer", float(max(np.diff(distances))))
exhibit.measure("more-ways", min(np.diff(ways_back)))
exhibit.note(more_ways=min(np.diff(ways_back)))
exhibit.measured()

# %% [markdown]
# ## How it goes on
#
# The master equation gives the mean squared distance, in which a walker that has returned counts
# as 0, and the share that has not returned. Late on they should go as √t and 1/√t.

# %%
times = np.geomspace(0.1, duration, 51)
periods, squared, surviving = {}, {}, {}
for d in leashes:
    periods[d] = DiffusivePeriod(d, duration)
    squared[d], surviving[d] = periods[d].evolve(times)

shortest = min(leashes)
decay = local_exponents(times, surviving[shortest])[-1]
exhibit.measure("square-root", local_exponents(times, squared[shortest])[-1])
exhibit.measure("recurrence", decay)
exhibit.note(decay=shown(-decay, ".2f"))
exhibit.measured("square-root", "recurrence")

# %% [markdown]
# Simulated walkers, as in the paper, are the second route. We watch them at every fifth time.

# %%
sampled, simulated = times[::5], {}
for d, period in periods.items():
    walks = absorbed_walks(period.entries, d, sampled, runs, exhibit.next_seed())
    for k, t in enumerate(sampled):
        simulated[d, t] = mean_estimate(period.distance(walks[:, k]) ** 2)
    for t, value in zip(times[::10], squared[d][::10], strict=True):
        exhibit.cross_check(f"squared distance for d={d} at t={t:.3g}", value, simulated[d, t])
exhibit.cross_checked()

# %% [markdown]
# Both go into one data file.

# %%
rows = []
for d in leashes:
    for k, t in enumerate(times):
        row = {"d": d, "time": t, "exact": squared[d][k], "not_returned": surviving[d][k]}
        row["simulated"] = simulated.get((d, t))
        rows.append(row)
exhibit.data("distance", rows, keys=["d", "time"], n=2)

# %% [markdown]
# ## Is a longer leash always closer?
#
# Divide each curve by that of the next shorter leash: the ratio should stay below 1. The answer
# could depend on our choice of leashes, so we also try d = 32 against d = 16.

# %%
ratios = {}
for shorter, longer in pairwise(sorted(periods)):
    ratios[longer, shorter] = squared[longer] / squared[shorter]
worst = np.max(list(ratios.values()), initial=0)

early = np.append(np.geomspace(0.1, 100, 31), np.arange(110, 501, 10))
at_16, _ = DiffusivePeriod(16, early[-1]).evolve(early)
at_32, _ = DiffusivePeriod(32, early[-1]).evolve(early)
beyond = at_32 / at_16

exhibit.measure("smaller-at-all-times", worst)
exhibit.note(worst_ratio=shown(worst, ".3f"), excess=shown(beyond.max() - 1, ".1%"))
exhibit.note(excess_time=shown(early[beyond.argmax()], ".0f"))
exhibit.measured("smaller-at-all-times")

# %% [markdown]
# The order also depends on counting returned walkers as 0. Here are the others alone, at the end.

# %%
still_away = {d: float(squared[d][-1] / surviving[d][-1]) for d in leashes}
exhibit.note(**{f"still_away_{d}": shown(still_away[d], ".0f") for d in leashes})
still_away

# %% [markdown]
# ## The picture
#
# The curves lie close together, so a second panel divides each by that of the shortest leash.

# %%
figure, (ax, relative) = style.panels(1, 2, height=3.2)
greys = np.linspace(0.7, 0, len(leashes)).astype(str)
for series, (d, grey) in enumerate(zip(leashes, greys, strict=True)):
    ax.plot(times, squared[d], color=grey)
    estimates = [simulated[d, t] for t in sampled]
    style.points(ax, sampled, estimates, series, color=grey, markersize=3, label=f"$d={d}$")
    ratio = squared[d] / squared[shortest]
    relative.plot(times, ratio, color=grey)
    if d != shortest:
        style.label_end(relative, times, ratio, f"$d={d}$")
ax.set(xscale="log", yscale="log", xlabel="time $t$", ylabel="mean squared distance")
ax.legend()
relative.set(xscale="log", xlabel="time $t$", ylabel=f"as a share of that for $d={shortest}$")

exhibit.figure(
    figure,
    "(a) The mean squared distance of a pair from the boundary, against the time since it left. "
    f"Markers are from {runs:,} runs each, on leashes of our choice. We added the exact lines, and "
    "(b), each over that of the shortest leash.",
    shows="Of these pairs, the one on the longer leash stays closer to the boundary.",
    alt="The mean squared distance grows as the square root of time, and is lower for longer "
    "leashes. No two curves cross.",
)
