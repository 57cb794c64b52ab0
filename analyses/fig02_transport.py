# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Fig. 2: transport by teams
#
# Do teams go further, faster and more predictably than a lone spider? Each team size is simulated
# `runs` times up to `duration`, and the sizes in `exact_sizes` are solved as well. Each row
# [n, time] of `followed` is then simulated `long_runs` times more, for its α at that late time.
# The largest solved team gets a second sample of `fresh_runs`.

# %% tags=["parameters"]
team_sizes = [1, 2, 3, 4]
exact_sizes = [1, 2]
d = 8
r = 0.01
duration = 1e6
runs = 14_000
followed = [[4, 9_000_000]]
long_runs = 4_096
fresh_runs = 40_000
seed = 2

# %% tags=["limits"]
from spiderrepro.replication import needs

needs.solved(exact_sizes, d)
if any(len(row) != 2 or row[0] < 1 or row[1] < 1 for row in followed):
    raise ValueError("each row of followed must be [n, time], both at least 1")

# %%
import math
from itertools import pairwise

import numpy as np
from matplotlib import pyplot as plt

import spiderrepro as sr
from spiderrepro.fits import crossings, deepest_dip, smooth_peak
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import label, shown
from spiderrepro.results import Estimate
from spiderrepro.simulation.estimators import difference_estimate as difference
from spiderrepro.simulation.estimators import least, mean_estimate, ratio_estimate
from spiderrepro.simulation.exponents import highest_decade, mean_alpha
from spiderrepro.simulation.reference import reference_positions
from spiderrepro.simulation.substrates_held import holding_substrate
from spiderrepro.simulation.transport import Transport
from spiderrepro.slopes import curves_of

exhibit = Exhibit("fig02_transport", seed)
SUPERDIFFUSIVE = 1.1
teams = {n: sr.Team(n, d, r) for n in team_sizes}
# The paper's statements are about these teams and this duration.
as_in_paper = (team_sizes, exact_sizes[:2], d, r, duration) == ([1, 2, 3, 4], [1, 2], 8, 0.01, 1e6)

# %% [markdown]
# ## Three routes to the curves
#
# First simulate, at six times to a decade. Leaps skip the long excursions on bare product. A lone
# spider is cheap, and its small mean needs more runs.

# %%
decades = math.ceil(math.log10(10 * duration))  # from t = 0.1 or just before
all_times = np.geomspace(duration / 10**decades, 10 * duration, 6 * decades + 7)
times = all_times[all_times < 1.01 * duration]

ensembles, simulated, rows = {}, {}, []
for n, team in teams.items():
    effort = 4 * runs if n == 1 else runs
    ensembles[n] = sr.simulate(team, times, runs=effort, leap=True, **exhibit.simulation())
    simulated[n] = curves = Transport(ensembles[n])
    for t in times:
        rows.append({"n": n, "time": t} | {name: curves.at(name, t) for name in curves.values})
exhibit.data("simulated", rows, keys=["n", "time"], d=d, r=r)

# %% [markdown]
# Small teams can be solved exactly. We follow them for one more decade.

# %%
exact = {n: sr.moments(teams[n], all_times) for n in exact_sizes if n in teams}
names, rows = ("mean", "variance", "velocity", "alpha"), []
for n, solution in exact.items():
    for k, t in enumerate(all_times):
        rows.append({"n": n, "time": t} | {name: getattr(solution, name)[k] for name in names})
exhibit.data("exact", rows, keys=["n", "time"], d=d, r=r)

# %% [markdown]
# The larger teams get a second route too: the plain loop, which plays every unbinding leg by leg.
# It is some hundred times slower, so it makes fewer runs and stops at t = 10⁴.

# %%
early = times[times < 1.01e4]
plain, rows = {}, []
for n in [n for n in teams if n not in exact]:
    x = reference_positions(teams[n], early, max(runs // 16, 256), exhibit.next_seed())
    plain[n] = curves_of(early, x)
    for k in range(6, len(early), 3):
        rows.append({"n": n, "time": early[k]})
        for name in ("mean", "variance", "square"):
            rows[-1][name] = Estimate(plain[n].values[name][k], plain[n].errors[name][k])
exhibit.data("plain_loop", rows, keys=["n", "time"], d=d, r=r)

# %% [markdown]
# The routes must agree on mean and variance, once in each decade.

# %%
for name in ("mean", "variance"):
    for k in range(0, len(times), 6):
        others = {n: getattr(solution, name)[k] for n, solution in exact.items()}
        if 0 < k < len(early):
            for n, (values, errors) in plain.items():
                others[n] = Estimate(values[name][k], errors[name][k])
        for n, other in others.items():
            place = f"{name} for n={n} at t={times[k]:.3g}"
            exhibit.cross_check(place, other, simulated[n].at(name, times[k]))
exhibit.cross_checked()

# %% [markdown]
# ## The figure
#
# Panel (a) needs the distribution at the last time. The bins are fixed, so that runs can be
# compared, and four counts are added to each variance, so that an empty bin has an error too.

# %%
width = float(f"{np.sqrt(duration) / 10:.1g}")
densities, rows = {}, []
for n, curves in simulated.items():
    x = curves.final
    edges = width * np.arange(min(-40, x.min() // width), max(75, x.max() // width + 1) + 1)
    counts, scale = np.histogram(x, edges)[0], len(x) * width
    densities[n] = counts / scale, edges
    for start, count in zip(edges, counts, strict=False):
        density = Estimate(count / scale, np.sqrt(count + 4) / scale)
        rows.append({"n": n, "from": start, "to": start + width, "density": density})
exhibit.data("distributions", rows, keys=["n", "from", "to"], d=d, r=r, time=duration)

# %% [markdown]
# Panel (f) shows a typical run of the smallest and of the largest team: of 21 runs, the one that
# ends nearest to the mean. A seed gives the plain loop and `trajectory` the same path.

# %%
samples, rows = {}, []
for n in (team_sizes[0], team_sizes[-1]):
    length = min(duration, 1e5)
    mean, seeds = simulated[n].at("mean", length).value, [exhibit.next_seed() for _ in range(21)]
    misses = {s: abs(reference_positions(teams[n], [length], 1, s)[0, 0] - mean) for s in seeds}
    samples[n] = run = sr.trajectory(teams[n], length, seed=min(misses, key=misses.get))
    for k in range(0, len(run.times), len(run.times) // 4000 + 1):
        inside = run.in_period[k].any()
        rows.append({"n": n, "time": run.times[k], "x": run.positions[k], "in_period": inside})
exhibit.data("paths", rows, keys=None, d=d, r=r)

# %% [markdown]
# Four of the panels are curves against time, drawn in the same way.


# %%
def draw_curve(ax, name, **axis):
    for n, curves in simulated.items():
        values, errors = curves.values[name], curves.errors[name]
        # A logarithmic axis cannot show a value that noise leaves open to be zero.
        resolved = np.where(values > 2.5 * errors, values, np.nan)
        style.band(ax, times, resolved, errors, n - 1, linewidth=2)
        if n in exact:
            solved = vars(exact[n]) | {"square": exact[n].variance + exact[n].mean ** 2}
            ax.plot(times, solved[name][: len(times)], color="black", linewidth=0.7)
        elif name in ("mean", "square"):
            look = {"color": "black", "fillstyle": "none", "markeredgewidth": 0.6}
            ax.plot(early[6::6], plain[n].values[name][6::6], "o", **look)
    ax.set(xlabel="time $t$", xscale="log", **axis)


def shade_spread(ax, n):
    """Where σ exceeds the mean, the band runs off the foot of the logarithmic axis."""
    source = exact.get(n, ensembles[n])
    mean, sigma = source.mean[: len(times)], np.sqrt(source.variance[: len(times)])
    look = {"color": style.size_colour(n), "alpha": 0.2, "linewidth": 0}
    ax.fill_between(times, np.maximum(mean - sigma, 1e-6), mean + sigma, **look)


def draw_spread(ax):
    """From the first cleavages on, before which the mean is next to nothing."""
    late = times >= min(1 / r, duration / 10)
    for n, ensemble in ensembles.items():
        mean, variance = exact.get(n, ensemble).mean, exact.get(n, ensemble).variance
        ratio = (mean / np.sqrt(variance))[: len(times)]
        ax.plot(times[late], ratio[late], color=style.size_colour(n), linewidth=2)
    ax.set(xlabel="time $t$", xscale="log", ylabel=r"$\langle x\rangle/\sigma$", ylim=(0, None))


def draw_path(ax, n):
    run, colour = samples[n], style.size_colour(n)
    for start, end in run.boundary_times:
        ax.axvspan(start, end, color=colour, alpha=0.2, linewidth=0)
    every = len(run.times) // 4000 + 1
    ax.plot(run.times[::every], run.positions[::every], color=colour, linewidth=0.8)
    ax.set(ylabel=f"$x$, $n={n}$", xlim=(0, run.duration))
    ax.locator_params(nbins=3)


# %% [markdown]
# The panels are in the paper's order.

# %%
layout = [["a", "b"], ["a", "sure"], ["c", "d"], ["e", "f"], ["e", "below"]]
figure, axes = plt.subplot_mosaic(layout, figsize=(6.8, 8.6), height_ratios=[2, 0.8, 2.3, 1, 1])
titles = (
    "where they end up",
    "how far, how surely",
    "mean square",
    "how the spread grows",
    "how fast",
    "single runs",
)
for letter, title in zip("abcdef", titles, strict=True):
    axes[letter].set_title(f"({letter}) {title}")
for n, (density, edges) in densities.items():
    filled = np.flatnonzero(density)
    bins = density[filled[0] : filled[-1] + 1], edges[filled[0] : filled[-1] + 2]
    axes["a"].stairs(*bins, color=style.size_colour(n), linewidth=1.4, label=f"$n={n}$")
axes["a"].set(xlabel=f"position $x$ at $t$ = {duration:,.0f}", ylabel="probability density")
axes["a"].legend()
draw_curve(axes["b"], "mean", ylabel=r"mean $\langle x\rangle$", yscale="log")
for n in {team_sizes[0], team_sizes[-1]}:
    shade_spread(axes["b"], n)
axes["sure"].sharex(axes["b"])
draw_spread(axes["sure"])
axes["b"].set(xlabel="", ylim=(0.1, None))
axes["b"].tick_params(labelbottom=False)
draw_curve(axes["c"], "square", ylabel=r"mean square $\langle x^2\rangle$", yscale="log")
draw_curve(axes["d"], "alpha", ylabel=r"exponent $\alpha$", ylim=(0, 2.1))
draw_curve(axes["e"], "velocity", ylabel="mean velocity", yscale="log")
axes["d"].axhline(SUPERDIFFUSIVE, color=style.GREY, linestyle=":")
for n, name in ((team_sizes[0], "f"), (team_sizes[-1], "below")):
    draw_path(axes[name], n)
axes["f"].tick_params(labelbottom=False)
axes["below"].set(xlabel="time $t$")

exhibit.figure(
    figure,
    f"Teams of n spiders with d = {d} and r = {r:g}, from at least {runs:,} runs each. Unlike the "
    "paper, we use wide bins and smooth no curve. We added exact values (black lines), and a "
    "second simulation (circles). (b) The smallest and the largest team have bands of ±σ, which "
    "leave the axis where σ exceeds the mean. We added the mean over σ. (d) Above the dotted line, "
    "motion is superdiffusive. (f) Of 21 runs, the one that ends nearest to the mean, with its "
    "boundary periods shaded.",
    shows="Here larger teams go further and faster, and keep going for longer.",
    alt="Six panels: distributions of position, mean, mean square, variance exponent, velocity "
    "and sample paths. Larger teams go further and stay superdiffusive for longer.",
)

# %% [markdown]
# The report's summary shows the means alone, on linear axes. They are exact where they can be.

# %%
figure, ax = plt.subplots(figsize=(3.3, 2.3))
for n, ensemble in ensembles.items():
    mean = exact[n].mean[: len(times)] if n in exact else ensemble.mean
    name = "1 spider" if n == 1 else f"{n} spiders"
    ax.plot(times, mean, color=style.size_colour(n), linewidth=2, label=name)
ax.set(xlabel="time $t$", ylabel=r"mean position $\langle x\rangle$", xlim=(0, None))
ax.ticklabel_format(axis="x", scilimits=(0, 4), useMathText=True)
ax.legend(loc="upper left", reverse=True)
exhibit.headline(figure)

# %% [markdown]
# ## The last distributions
#
# The table gives the exact value beside the simulated one, where there is one.

# %%
last, late, best, rows = len(times) - 1, len(times) - 2, {}, []
for n, curves in simulated.items():
    variance = curves.at("variance", duration)
    sigma = Estimate(variance.value**0.5, variance.stderr / (2 * variance.value**0.5))
    best[n] = {"mean": curves.at("mean", duration), "σ": sigma, "peak α": curves.peak("alpha")}
    solved, row = {}, {"n": n}
    if n in exact:
        solved = {"mean": exact[n].mean[last], "σ": exact[n].variance[last] ** 0.5}
        solved["peak α"] = exact[n].alpha[: last + 1][times > 1].max()
    for name, value in best[n].items():
        row[f"{name}|exact"] = shown(solved[name], ".4g") if solved else label("–")
        row[f"{name}|simulated"] = value
    best[n] |= {name: Estimate(value, 0) for name, value in solved.items()}
    rows.append(row | {"skewness": curves.skewness})
caption = f"The position at t = {duration:,.0f}, and the greatest α on the way."
exhibit.table("final", caption, rows, keys=["n"])

# %% [markdown]
# ## When the stall ends
#
# Before the first cleavage only the left leg flickers, and the variance rests at 1/16. The paper
# expects that to last until t ≲ 1/r. The stall is over when α is first back at 1. For a lone spider
# the report derives that time as (π/32)^(1/3) r^(-2/3).

# %%
if as_in_paper:
    around = np.geomspace(3, 3 / r, 40)
    stall = {n: crossings(around, sr.moments(teams[n], around).alpha, 1)[0] for n in (1, 2)}
    predicted = (np.pi / 32) ** (1 / 3) * r ** (-2 / 3)
    exhibit.note(stall_predicted=shown(predicted, ".1f"), stall_exact=shown(stall[1], ".1f"))
    row = {"r": r, "exact": stall[1], "predicted": predicted, "paper": 1 / r, "pair": stall[2]}
    exhibit.data("stall", [row], keys=["r"], d=d)

# %% [markdown]
# ## The paper's claims
#
# First the distributions and distances at t = 10⁶, from exact values where we have them.

# %%
measure, measure_other = exhibit.measure, exhibit.measure_other


def least_gain(values):
    """The least factor by which one more spider raises a value."""
    return least(ratio_estimate(more, fewer) for fewer, more in pairwise(values))


if as_in_paper:
    directed = {n: curves.mean_over_sigma for n, curves in simulated.items()}
    directed |= {n: ratio_estimate(best[n]["mean"], best[n]["σ"]) for n in exact}
    distance_gain = ratio_estimate(best[4]["mean"], best[1]["mean"])
    measure("single-gaussian", simulated=simulated[1].skewness)
    measure("single-centred", directed[1].value, simulated[1].mean_over_sigma)
    for n in (2, 3, 4):
        measure(f"skewed-n{n}", simulated=simulated[n].skewness)
    measure_other("skewed-n4", simulated=least(simulated[n].skewness for n in (2, 3)))
    measure("teams-shifted", simulated=least_gain(row["mean"] for row in best.values()))
    measure("distance", simulated=distance_gain)
    measure("predictable", simulated=least_gain(directed.values()))
    measure_other("predictable", simulated=ratio_estimate(best[4]["σ"], best[1]["σ"]))
    measure("less-random", sr.randomness(teams[1]).sigma / sr.randomness(teams[2]).sigma)
    wider = crossings(all_times, exact[2].variance / exact[1].variance, 1)[0]
    exhibit.note(times_as_far=shown(distance_gain, ".0f"))
    exhibit.note(times_as_wide=shown(ratio_estimate(best[4]["σ"], best[1]["σ"]), ".1f"))
    exhibit.note(times_as_sure=shown(ratio_estimate(directed[4], directed[1]), ".0f"))
    exhibit.note(distance_gain=distance_gain, pair_wider=shown(round(wider, -3), ",.0f"))
    exhibit.note(sigma_single=shown(best[1]["σ"], ".0f"), sigma_four=best[4]["σ"])
    exhibit.note(skew_four=simulated[4].skewness, peak_alpha=shown(best[4]["peak α"], ".1f"))
exhibit.measured()

# %% [markdown]
# Then the course of α: the first hop, the stall, the dip when the leash draws taut, and the peak.
# The highest point of a noisy curve says little, so simulated teams are compared over decades.

# %%
if as_in_paper:
    at_one, at_hundred = sr.moments(teams[1], [1, 100]).alpha
    first_hop_ends = crossings(all_times, exact[1].alpha, 0.9)[0]
    measure("first-hop", min(exact[n].alpha[0] for n in (1, 2)))
    measure_other("first-hop", at_one)
    measure("stall", max(stall.values()) * r)
    measure("early-regimes", max(first_hop_ends, stall[1] * r))
    measure_other("early-regimes", at_hundred)
    exhibit.note(alpha_1=shown(at_one, ".3f"), alpha_100=shown(at_hundred, ".2f"))
    exhibit.note(first_hop_ends=shown(first_hop_ends, ".1f"), stall_ends=shown(stall[1], ".0f"))

    after = all_times > stall[1]
    lone, pair, log_times = exact[1].alpha[after], exact[2].alpha[after], np.log(all_times[after])
    bottom = np.argmax((np.maximum.accumulate(pair) - pair)[: pair.argmax()])
    near = slice(bottom - 2, bottom + 3)
    measure("dip-single", deepest_dip(lone))
    measure("dip-team", deepest_dip(pair))
    measure("dip-time", np.exp(smooth_peak(log_times[near], -pair[near])[0]))
    measure("peak-time", np.exp(smooth_peak(log_times, pair)[0]))
    exhibit.note(lone_peak=shown(np.exp(smooth_peak(log_times, lone)[0]), ".0f"))

    def decade(n, start):
        return mean_alpha(ensembles[n], start, 10 * start)

    top = {n: highest_decade(ensemble) for n, ensemble in ensembles.items()}
    recoveries = [difference(decade(n, 10**2.5), decade(n, 10**1.5)) for n in (3, 4)]
    measure_other("dip-time", simulated=least(recoveries))
    measure_other("peak-time", simulated=least(difference(top[n], decade(n, 100)) for n in (3, 4)))
    measure("decline", simulated=least(difference(top[n], decade(n, 1e5)) for n in top))
    measure("peak-order", simulated=least(difference(top[4], top[n]) for n in (1, 2, 3)))
    measure("ballistic", simulated=best[4]["peak α"])
    square = np.log(exact[1].variance + exact[1].mean ** 2)
    steepest = Estimate(np.gradient(square, np.log(all_times))[after].max(), 0)
    steeper = [ratio_estimate(simulated[n].peak("square_slope"), steepest) for n in (2, 3, 4)]
    measure("square-rises", simulated=least(steeper))
exhibit.measured("first-hop", "stall", "dip-team", "dip-time", "peak-time", "decline", "ballistic")

# %% [markdown]
# The paper puts the decline down to teams that leave the boundary. Then fewer of them must hold
# substrate as α falls. And the long-time law, in which nothing else happens, must give that fall.

# %%
if as_in_paper:
    sooner, later = 1.0 * holding_substrate(teams[2], [3e3, 1e5], 256, exhibit.next_seed()).T
    measure("decline-cause", simulated=mean_estimate(sooner - later))
    exhibit.note(holding_early=shown(mean_estimate(sooner), ".0%"))
    exhibit.note(holding_late=shown(mean_estimate(later), ".0%"))
    law = sr.long_time(teams[2])
    holds = all_times >= law.holds_from
    misfit = law.moments(all_times[holds]).alpha - exact[2].alpha[holds]
    measure_other("decline-cause", np.abs(misfit).max())
exhibit.measured("decline-cause")

# %% [markdown]
# Last, how much longer and faster teams are. For solved teams we read off where α last falls below
# 1.1. A followed team is a witness at one late time, by the slope from half that time to twice it.
# Other slopes are read one time before the last, which has a neighbour on one side only.

# %%
if as_in_paper:
    ends = {n: crossings(all_times, exact[n].alpha, SUPERDIFFUSIVE)[-1] for n in (1, 2)}
    measure("longer-teams", simulated=least(simulated[n].at("alpha", times[late]) for n in (3, 4)))
    measure("longer-pair", ends[2] / ends[1])
    exhibit.note(end_single=shown(round(ends[1], -3), ",.0f"))
    exhibit.note(end_pair=shown(round(ends[2], -4), ",.0f"))
    exhibit.note(longer_pair=shown(ends[2] / ends[1], ".0f"))
    for n, time in followed if long_runs else []:
        team, around = sr.Team(n, d, r), [time / 2, 2 * time]
        long = sr.simulate(team, around, runs=long_runs, leap=True, **exhibit.simulation())
        witness = mean_alpha(long, *around)
        exhibit.note(**{f"late_alpha_n{n}": witness})
        if n == 4 and time >= 100 * ends[1]:
            measure("longer-large", simulated=witness)

    pair_gain = (exact[2].velocity / exact[1].velocity)[: last + 1].max()
    alone = Estimate(exact[1].velocity[late], 0)
    three, four = (ratio_estimate(simulated[n].at("velocity", times[late]), alone) for n in (3, 4))
    measure("velocity-teams", pair_gain)
    measure_other("velocity-teams", simulated=three)
    measure("velocity-four", simulated=four)
    exhibit.note(velocity_pair=shown(pair_gain, ".0f"), velocity_three=shown(three, ".0f"))
    exhibit.note(velocity_four=shown(four, ".0f"))
exhibit.measured("longer-teams", "longer-pair", "longer-large", "velocity-teams", "velocity-four")

# %% [markdown]
# ## A second sample
#
# In the full profile, the pair's last mean is the value on which the two routes are furthest apart.
# A bias of the leaps would show again in fresh runs, and chance would not.

# %%
if fresh_runs and exact:
    n = max(exact)
    solved, first = exact[n].mean[last], simulated[n].at("mean", duration)
    again = sr.simulate(teams[n], duration, runs=fresh_runs, leap=True, **exhibit.simulation())
    second = mean_estimate(again.positions[:, 0])
    exhibit.cross_check(f"last mean for n={n}, in fresh runs", solved, second)
    exhibit.note(first_gap=label(f"{abs(first.value - solved) / first.stderr:.1f}"))
    exhibit.note(solved_mean=shown(solved, ".1f"), fresh_mean=second)
    exhibit.note(fresh_runs=label(f"{fresh_runs:,}"))
exhibit.cross_checked()
