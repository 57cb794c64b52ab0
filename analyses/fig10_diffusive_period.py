# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Fig. 10: randomness in a diffusive period
#
# Two spiders have just left the boundary. Their mean squared distance from it follows from the
# master equation, and from simulated walkers. A walker that has returned counts as distance 0.

# %% tags=["parameters"]
leashes = [2, 3, 4, 8, 16]
duration = 1e4
runs = 200_000
seed = 10

# %%
from itertools import pairwise

import numpy as np

from spiderrepro import theory
from spiderrepro.exact.diffusive_period import DiffusivePeriod
from spiderrepro.fits import local_exponents
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.simulation.diffusive_period import absorbed_walks
from spiderrepro.simulation.estimators import mean_estimate

exhibit = Exhibit("fig10_diffusive_period", seed)
times = np.geomspace(0.1, duration, 51)
sampled = times[::5]

periods = {d: DiffusivePeriod(d, duration) for d in leashes}
squared, surviving, simulated = {}, {}, {}
for d, period in periods.items():
    squared[d], surviving[d] = period.evolve(times)
    walks = absorbed_walks(period.entries, d, sampled, runs, exhibit.next_seed())
    simulated[d] = {
        t: mean_estimate(period.distance(walks[:, k]) ** 2) for k, t in enumerate(sampled)
    }
    for t, value in zip(sampled[::2], squared[d][::10], strict=True):
        exhibit.cross_check(f"squared distance for d={d} at t={t:.3g}", value, simulated[d][t])

exhibit.data(
    "distance",
    (
        {"d": d, "time": t, "exact": squared[d][k], "not_returned": surviving[d][k]}
        | {"simulated": simulated[d].get(t)}
        for d in leashes
        for k, t in enumerate(times)
    ),
)

# %%
starts = {d: DiffusivePeriod(d, 1) for d in range(2, 21)}
distances = [start.entry_distance() for start in starts.values()]
formula = [theory.entry_distance(d) for d in starts]
exhibit.measure("entry-distance", max(abs(a - b) for a, b in zip(distances, formula, strict=True)))
exhibit.measure("closer", float(max(np.diff(distances))))
exhibit.measure("more-ways", np.diff([start.ways_back for start in starts.values()]).min())

shortest = leashes[0]
exhibit.measure("square-root", local_exponents(times, squared[shortest])[-1])
exhibit.measure("recurrence", local_exponents(times, surviving[shortest])[-1])
ratios = [(squared[longer] / squared[shorter]).max() for shorter, longer in pairwise(leashes)]
exhibit.measure("smaller-at-all-times", max(ratios, default=None))
exhibit.note(worst_ratio=f"{max(ratios, default=1):.3f}")
still_away = (f"{squared[d][-1] / surviving[d][-1]:.0f} for d = {d}" for d in leashes[:2])
exhibit.note(still_away=" and ".join(still_away))

# %%
figure, (ax, relative) = style.panels(1, 2)
for series, d in enumerate(leashes):
    ax.plot(times, squared[d], color=style.colour(series), label=f"$d={d}$")
    style.points(ax, sampled, list(simulated[d].values()), series, markersize=3.5)
    relative.plot(times, squared[d] / squared[shortest], color=style.colour(series))
ax.set(xscale="log", yscale="log", xlabel="time $t$", ylabel="mean squared distance")
ax.legend()
relative.set(xscale="log", xlabel="time $t$", ylabel=f"relative to $d={shortest}$")

exhibit.figure(
    figure,
    "(a) Mean squared distance from the boundary in a diffusive period of two spiders. Lines "
    f"solve the master equation, and markers are from {runs:,} walkers each. (b) The same lines, "
    "divided by that of the shortest leash.",
    alt="The mean squared distance grows as the square root of time, and is lower for longer "
    "leashes.",
)
