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
# A pair of spiders has just lost the boundary between product and substrate, and diffuses until it
# lands there again. Does a longer leash keep it closer to the boundary, or let it stray further?
# The paper's Fig. 10 shows by simulation that the mean squared distance is smaller on a longer
# leash. We solve the same problem exactly, and simulate it too.
#
# The team has $n=2$ two-legged spiders on parallel lanes, and a leash keeps all their legs within
# $d$ sites of each other. A leg lets go of product at the rate 1, which sets the unit of time. No
# leg is on substrate during the period, so the cleavage rate $r$ does not appear. As in the paper,
# the pair starts where slow cleavage leaves it, which `fig07_substrates` draws.
#
# See also [its section of the report](../docs/report.html#fig10-diffusive-period).
#
# The paper is Rank, Reese and Frey, Phys. Rev. E 87, 032706 (2013). For the full rules of motion,
# see [the model](../docs/report.html#the-model).

# %% [markdown]
# For other pairs, change `leashes` in the next cell, and then choose "Run All Cells". The team is
# always a pair here.

# %% tags=["parameters"]
leashes = [2, 3, 4, 8, 16]  # leash lengths d in sites; one curve each
duration = 1e4  # length of a run, in units of the mean time until a leg lets go of product
runs = 50_000  # simulated pairs for each leash; errors fall as one over its square root
seed = 10  # seed of the random numbers; the same seed gives the same markers

# %% [markdown]
# The next cell refuses a leash or a duration that is too long to solve, before any work starts.

# %% tags=["limits"]
from spiderrepro.exact.diffusive_period import require_solvable_period

require_solvable_period(max(leashes), duration)

# %%
from itertools import pairwise

import numpy as np

from spiderrepro import theory
from spiderrepro.exact.diffusive_period import DiffusivePeriod
from spiderrepro.fits import local_exponents
from spiderrepro.replication import diagrams, style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import shown
from spiderrepro.simulation.diffusive_period import absorbed_walks
from spiderrepro.simulation.estimators import mean_estimate

exhibit = Exhibit("fig10_diffusive_period", seed)
shortest = min(leashes)
longest = max(leashes)

# %% [markdown]
# ## How a period starts
#
# The pair is one walker on the staircase of `fig06_staircase`. It starts with equal chance in each
# state in which the rear spider has just drifted off, and it has *returned* when that spider lands
# on substrate. Its *distance* $x$ is the fewest hops to the last row of states before the
# substrate. A hop moves one of the four legs by a site, so it counts as 1/4 of a site.
#
# The paper names two effects in favour of a long leash: the pair starts nearer to the boundary,
# and more hops lead onto the substrate. Both can be counted.

# %%
periods = {d: DiffusivePeriod(d, duration) for d in leashes}
for d, period in periods.items():
    start = float(period.entry_distance())
    print(f"d = {d}: starts {start:.3f} sites away; {period.ways_back} hops lead onto substrate")

# %% [markdown]
# ## How it goes on
#
# The master equation gives the probability $P_i(t)$ that the pair is in the state $i$ at the time
# $t$ and has not yet returned. With $x_i$ the distance of that state, the mean squared distance and
# the share of pairs that are still away are
#
# $$\langle x^2\rangle=\sum_i P_i(t)\,x_i^2,\qquad Q=\sum_i P_i(t).$$
#
# So a pair that has returned counts as being at the distance 0.

# %%
times = np.geomspace(0.1, duration, 51)
squared = {}
surviving = {}
for d, period in periods.items():
    squared[d], surviving[d] = period.evolve(times)
    print(f"d = {d}: at the end, <x²> = {squared[d][-1]:.1f} and Q = {surviving[d][-1]:.3f}")

# %% [markdown]
# Simulated pairs, as in the paper, are a second route. We observe them at every fifth of these
# times, and compare the two routes at every tenth.

# %%
sampled = times[::5]
simulated = {}
for d, period in periods.items():
    walks = absorbed_walks(period.entries, d, sampled, runs, exhibit.next_seed())
    for k, t in enumerate(sampled):
        simulated[d, t] = mean_estimate(period.distance(walks[:, k]) ** 2)
    for t, value in zip(times[::10], squared[d][::10], strict=True):
        exhibit.cross_check(f"squared distance for d={d} at t={t:.3g}", value, simulated[d, t])
exhibit.cross_checked()

# %% [markdown]
# ## Is a longer leash always closer?
#
# We divide each curve by that of the next shorter leash. The longer leash is closer at all times
# if this ratio stays below 1.

# %%
highest_ratios = []
for shorter, longer in pairwise(sorted(periods)):
    highest_ratios.append(np.max(squared[longer] / squared[shorter]))
    print(f"d = {longer} over d = {shorter}: at most {highest_ratios[-1]:.3f}")
worst = max(highest_ratios, default=0.0)

# %% [markdown]
# The order of the curves also depends on counting the returned pairs as 0. Over the pairs that are
# still away, the mean squared distance is $\langle x^2\rangle/Q$.

# %%
still_away = {d: float(squared[d][-1] / surviving[d][-1]) for d in leashes}
for d in leashes:
    print(f"d = {d}: at the end, <x²>/Q = {still_away[d]:.1f}")

# %% [markdown]
# ## The data
#
# The file `distance.csv` has a row for each leash and each time.
#
# | Column | Meaning |
# |---|---|
# | `n`, `d` | the team |
# | `time` | the time since the pair left the boundary |
# | `exact` | the mean squared distance $\langle x^2\rangle$, in squared sites |
# | `not_returned` | $Q$, the exact share of pairs that are still away |
# | `simulated`, `simulated_stderr` | the simulated $\langle x^2\rangle$ and its standard error |

# %%
rows = []
for d in leashes:
    for k, t in enumerate(times):
        row = {"d": d, "time": t, "exact": squared[d][k], "not_returned": surviving[d][k]}
        row["simulated"] = simulated.get((d, t))
        rows.append(row)
exhibit.data("distance", rows, keys=["d", "time"], n=2)

# %% [markdown]
# ## The figure
#
# The curves lie close together, so a second panel divides each by that of the shortest leash.

# %%
figure, (ax, relative) = style.panels(1, 2, height=3.2)
greys = np.linspace(0, 0.7, len(periods))[::-1].astype(str)
labels = []
for series, (d, grey) in enumerate(zip(sorted(periods), greys, strict=True)):
    ax.plot(times, squared[d], color=grey)
    estimates = [simulated[d, t] for t in sampled]
    style.points(ax, sampled, estimates, series, color=grey, markersize=3, label=f"$d={d}$")
    ratio = squared[d] / squared[shortest]
    relative.plot(times, ratio, color=grey)
    labels.append(((times[-1], ratio[-1]), f"$d={d}$", style.INK))
ax.set(xscale="log", yscale="log", xlabel="time $t$", ylabel="mean squared distance")
ax.legend()
relative.set(xscale="log", xlabel="time $t$", ylabel=f"as a share of that for $d={shortest}$")
relative.margins(x=0)
diagrams.label_points(relative, labels, spacing=0.06)

exhibit.figure(
    figure,
    "(a) The mean squared distance of a pair from the boundary, against the time since the pair "
    f"left it. Markers are from {runs:,} runs each, on leashes of our choice. We added the exact "
    f"lines. We also added (b), which divides each line by that for d = {shortest}, so that their "
    "order can be seen.",
    shows="Of these pairs, the one on the longer leash stays closer to the boundary.",
    alt="The mean squared distance grows as the square root of time, and is lower for longer "
    "leashes. No two curves cross.",
)

# %% [markdown]
# In panel (b), a curve below 1 belongs to a pair that stays closer to the boundary than the pair on
# the shortest leash does. Two curves would cross if their order changed with time.

# %% [markdown]
# ## The paper's claims
#
# - `entry-distance`: a period starts at the mean distance
#   $\langle x_0\rangle=\frac14\left(3+\frac3{4d-5}\right)$. We measure the largest difference
#   between this formula and our count.
# - `closer`: that distance falls as the leash grows. We measure its largest change.
# - `more-ways`: a longer leash opens more ways back. We measure the least increase in the number of
#   hops that lead onto the substrate.

# %%
COUNTED_LEASHES = range(2, 21)  # these claims are about any leash, and counting is cheap
starts = {d: DiffusivePeriod(d, 1) for d in COUNTED_LEASHES}
distances = {d: start.entry_distance() for d, start in starts.items()}
misfit = max(abs(distances[d] - theory.entry_distance(d)) for d in COUNTED_LEASHES)
more_ways = min(np.diff([start.ways_back for start in starts.values()]))

exhibit.measure("entry-distance", misfit)
exhibit.measure("closer", float(max(np.diff(list(distances.values())))))
exhibit.measure("more-ways", more_ways)
exhibit.measured()

# %% [markdown]
# - `square-root`: $\langle x^2\rangle$ grows as $\sqrt t$. We measure the exponent of $t$ at the
#   last time, on the shortest leash.
# - `recurrence`: a pair returns for certain, but after an infinite mean time. Both hold if $Q$
#   falls as a power of $t$ with an exponent between $-1$ and 0.
# - `smaller-at-all-times`: $\langle x^2\rangle$ is always smaller on a longer leash. We measure the
#   highest of the ratios above.

# %%
growth = local_exponents(times, squared[shortest])[-1]
decay = local_exponents(times, surviving[shortest])[-1]
exhibit.measure("square-root", growth)
exhibit.measure("recurrence", decay)
exhibit.measure("smaller-at-all-times", worst)
exhibit.measured("square-root", "recurrence", "smaller-at-all-times")

# %% [markdown]
# ## Numbers for the report
#
# The last claim could depend on our choice of leashes, so the report also compares two long ones.
# Their curves cross at early times, which we sample finely.

# %%
LONG_LEASHES = 16, 32  # the longest leash of the report's figure, and twice that
EARLY_TIMES = np.append(np.geomspace(0.1, 100, 31), np.arange(110, 501, 10))
on_long, _ = DiffusivePeriod(LONG_LEASHES[0], EARLY_TIMES[-1]).evolve(EARLY_TIMES)
on_longer, _ = DiffusivePeriod(LONG_LEASHES[1], EARLY_TIMES[-1]).evolve(EARLY_TIMES)
excess = np.max(on_longer / on_long) - 1
excess_time = EARLY_TIMES[np.argmax(on_longer / on_long)]
print(f"The longer of the two exceeds the other by up to {excess:.1%}, at t = {excess_time:.0f}.")

# %%
exhibit.note(more_ways=more_ways, decay=shown(-decay, ".2f"), worst_ratio=shown(worst, ".3f"))
exhibit.note(excess=shown(excess, ".1%"), excess_time=shown(excess_time, ".0f"))
exhibit.note(**{f"still_away_{d}": shown(still_away[d], ".0f") for d in leashes})
exhibit.note(away_on_shortest=shown(surviving[shortest][-1], ".1%"))
exhibit.note(away_on_longest=shown(surviving[longest][-1], ".1%"))

# %% [markdown]
# ## What we found

# %%
sentences = [
    f"With d = {shortest}, at t = {duration:g}, the mean squared distance grows as t to the power "
    f"{growth:.2f}, and {surviving[shortest][-1]:.1%} of the pairs are still away."
]
if longest > shortest:
    sentences.append(f"With d = {longest}, {surviving[longest][-1]:.1%} are still away then.")
    if worst < 1:
        sentences.append("Of these leashes, a longer one keeps the pair closer up to that time.")
    else:
        sentences.append(
            f"At some times the mean squared distance is up to {worst - 1:.1%} larger on one of "
            "these leashes than on the next shorter one."
        )
exhibit.conclude(*sentences)
