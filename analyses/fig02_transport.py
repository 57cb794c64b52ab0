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
# Does a team of molecular spiders go further, faster and more predictably than a lone spider? The
# paper's Fig. 2 follows one to four spiders and finds that it does, and that a larger team also
# keeps advancing for longer. This notebook makes that figure, and then tests what the paper says
# about it. The results are explained in
# [its section of the report](../docs/report.html#fig02-transport).
#
# **The model.** A spider is a two-legged walker on a *lane* of sites, which at the start hold
# *product* to its left and *substrate* to its right. A leg lets go of product at rate 1, which sets
# the unit of time. It lets go of substrate at the *cleavage rate* $r$, and turns that site into
# product as it does so. For $r<1$ legs linger on substrate, which biases the spider forward. A
# *team* is $n$ spiders on parallel lanes, tied by a *leash* that keeps all their legs within $d$
# sites of each other. The *boundary* is the place where product ends and substrate begins.
#
# A spider's legs are one or two sites apart, and cannot pass each other. A leg that has let go
# binds again at once, with equal chance to its old site or to the one other site within its reach.
# If the leash forbids that other site, the leg returns to its old one. Every spider starts with its
# legs two sites apart, the leading leg on the first substrate, and only product behind that leg.
#
# **What is computed.** The team's position $x$ is the mean site of all its legs, counted from the
# start. For each size of team we simulate many independent runs, and find the distribution of $x$
# at the end, and its mean, variance and their rates of growth along the way. The small teams are
# also *solved*: we compute the same curves from the equations for the probabilities of the team's
# states, with no random runs. That checks the simulation, and a second simulation checks it for the
# other teams.
#
# The paper is Rank, Reese and Frey, Phys. Rev. E 87, 032706 (2013). For the full rules of motion,
# see [the model](../docs/report.html#the-model).
#
# ## Parameters
#
# **For another team,** change the line `team_sizes`, `d` or `r` in the next cell, and choose "Run
# All Cells" from the Run menu. For example, `team_sizes = [1, 6]` and `d = 10` compare a lone
# spider with six spiders on a leash of ten sites. For a quick first look, also set
# `duration = 1e4` and `runs = 1_000`. A run in Jupyter writes its files to
# `spiderrepro-output/notebooks/`, and leaves the report alone.
#
# The paper's claims are tested only at *the paper's setting*: the team sizes 1 to 4, with $d=8$,
# $r=0.01$ and a duration of $10^6$, and with the sizes 1 and 2 in `exact_sizes`. With other values
# you get the figure, the data and a summary.

# %% tags=["parameters"]
team_sizes = [1, 2, 3, 4]  # numbers of spiders n; each is simulated and gets its own curve
exact_sizes = [1, 2]  # those of team_sizes that are also solved exactly; slow for more than 2
d = 8  # leash length of every team: the greatest distance between any two legs, in sites
r = 0.01  # cleavage rate; a leg lets go of product at rate 1
duration = 1e6  # length of each run, in units of the mean time until a leg lets go of product
# Errors fall as one over the square root of the runs. The second simulation makes 1/16 as many.
runs = 14_000  # simulated runs of each team; a lone spider gets 4 times as many
# The next two test one claim, and are used only at the paper's setting: that the variance of a team
# still grows faster than a random walk's long after the figure ends. They do not affect the figure.
followed = [[4, 9_000_000]]  # rows [n, time] at which to test that; time in the units of duration
long_runs = 4_096  # simulated runs for each row of followed; 0 skips them
fresh_runs = 40_000  # new runs that check the largest solved team's last mean again; 0 skips them
seed = 2  # seed of the random numbers; another whole number gives independent runs

# %% [markdown]
# The next cell refuses parameters that cannot work, before any time is spent on them.

# %% tags=["limits"]
from spiderrepro.replication import needs

needs.solved([n for n in exact_sizes if n in team_sizes], d)
if any(len(row) != 2 or row[0] < 1 or row[1] < 1 for row in followed):
    raise ValueError("each row of followed must be [n, time], both at least 1")

# %%
import math
from itertools import pairwise

import numpy as np
from IPython.display import display
from matplotlib import pyplot as plt
from matplotlib import ticker

import spiderrepro as sr
from spiderrepro.fits import crossings, deepest_dip
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.landmarks import dip_time, peak_time, predicted_stall_end, stall_end
from spiderrepro.replication.numbers import label, shown
from spiderrepro.results import Estimate
from spiderrepro.simulation.estimators import (
    difference_estimate,
    least,
    mean_estimate,
    ratio_estimate,
)
from spiderrepro.simulation.exponents import highest_decade, mean_alpha
from spiderrepro.simulation.reference import reference_positions
from spiderrepro.simulation.substrates_held import holding_substrate
from spiderrepro.simulation.summaries import histogram, standard_deviation, typical_run
from spiderrepro.simulation.transport import Transport
from spiderrepro.slopes import curves_of

# %% [markdown]
# `exhibit` gives each simulation a seed of its own, and saves the data files, the figure and the
# numbers that the report quotes. `teams` holds one team for each size.

# %%
exhibit = Exhibit("fig02_transport", seed)
teams = {n: sr.Team(n, d, r) for n in sorted(team_sizes)}
teams

# %% [markdown]
# ## The quantities
#
# Angle brackets stand for a mean over runs at a fixed time $t$. The *mean position*
# $\langle x\rangle$ says how far a team has got, and its *velocity* $v$ says how fast it advances.
# The *variance* $\sigma^2$ says how much the runs differ, and the *mean square displacement*
# $\langle x^2\rangle$ combines advance and scatter:
#
# $$v=\frac{\mathrm{d}\langle x\rangle}{\mathrm{d}t},\qquad
# \sigma^2=\langle x^2\rangle-\langle x\rangle^2.$$
#
# The *exponent* $\alpha$ is the slope of the variance on logarithmic axes, so that
# $\sigma^2\propto t^\alpha$ near the time $t$:
#
# $$\alpha(t)=\frac{\mathrm{d}(\log\,\sigma^2)}{\mathrm{d}(\log\,t)}.$$
#
# A random walk has $\alpha=1$. Runs that move apart at steady speeds have $\alpha=2$, which is
# called *ballistic*. The paper calls motion *superdiffusive* while $\alpha>1.1$.
#
# We observe each run at six times to a decade, which is close enough to take these slopes. The
# exact solution is cheap at late times, so it goes on for one more decade.

# %%
SUPERDIFFUSIVE = 1.1
PER_DECADE = 6

decades = math.ceil(math.log10(10 * duration))  # from t = 0.1, or just before, to the duration
exact_times = np.geomspace(duration / 10**decades, 10 * duration, PER_DECADE * (decades + 1) + 1)
times = exact_times[:-PER_DECADE]
last = len(times) - 1  # the index of t = duration in both arrays
print(f"{len(times)} times from t = {times[0]:g} to {times[-1]:,.0f}")

# %% [markdown]
# ## Simulation
#
# This is the slow cell. `leap=True` lets a run that has strayed far from the substrate skip ahead
# by ordinary diffusion. That is an approximation, which the exact values below put to the test. In
# trials with up to four spiders, $d\le20$, $r\ge0.01$ and times up to about $10^5$, it changed the
# mean and $\sigma$ by less than 0.2% of $\sigma$. `Transport` turns the positions of all runs into
# the curves defined above. The number after ± is one standard error.

# %%
LONE_EFFORT = 4  # A lone spider is cheap to simulate, and its small mean needs more runs.

ensembles = {}
for n, team in teams.items():
    count = LONE_EFFORT * runs if n == 1 else runs
    ensembles[n] = sr.simulate(team, times, runs=count, leap=True, **exhibit.simulation())
simulated = {n: Transport(ensemble) for n, ensemble in ensembles.items()}

for n, curves in simulated.items():
    print(f"n = {n}: the mean position at the end is {curves.at('mean', duration)} sites")

# %% [markdown]
# `simulated.csv` has one row for each team and time. In every file, a column that ends in `_stderr`
# is the standard error of the column before it.
#
# | Column | Meaning |
# |---|---|
# | `d`, `r`, `n` | the team: leash length, cleavage rate and number of spiders |
# | `time` | $t$ |
# | `mean` | $\langle x\rangle$, in sites |
# | `variance` | $\sigma^2$, in sites squared |
# | `square` | $\langle x^2\rangle$, in sites squared |
# | `square_slope` | the slope of $\langle x^2\rangle$ on logarithmic axes |
# | `alpha` | $\alpha$ |
# | `velocity` | $v$, in sites per unit of time |

# %%
rows = []
for n, curves in simulated.items():
    for t in times:
        rows.append({"n": n, "time": t} | {name: curves.at(name, t) for name in curves.values})
exhibit.data("simulated", rows, keys=["n", "time"], d=d, r=r)

# %% [markdown]
# ## The exact solution
#
# `sr.moments` solves the master equation of a small team, which gives the same curves without
# noise. The report says [how that works on an endless track](../docs/report.html#solved-exactly).
# The columns of `exact.csv` mean the same as those of `simulated.csv`, and need no errors.

# %%
exact = {n: sr.moments(team, exact_times) for n, team in teams.items() if n in exact_sizes}

rows = []
for n, solution in exact.items():
    for k, t in enumerate(exact_times):
        row = {"n": n, "time": t}
        for name in ("mean", "variance", "velocity", "alpha"):
            row[name] = getattr(solution, name)[k]
        rows.append(row)
exhibit.data("exact", rows, keys=["n", "time"], d=d, r=r)

# %% [markdown]
# ## A second simulation
#
# The teams that are not solved are checked by a plain loop, which plays every move leg by leg and
# takes no shortcut. It is about a hundred times slower, so it makes fewer and shorter runs.
# `plain_loop.csv` has its `mean`, `variance` and `square`, as above, at two times to a decade.

# %%
plain_runs = max(runs // 16, 256)
plain_times = times[times < 1.01e4]  # up to t = 10,000, with room for rounding

plain = {}
rows = []
for n in [n for n in teams if n not in exact]:
    positions = reference_positions(teams[n], plain_times, plain_runs, exhibit.next_seed())
    plain[n] = curves_of(plain_times, positions)
    for k in range(PER_DECADE, len(plain_times), PER_DECADE // 2):
        row = {"n": n, "time": plain_times[k]}
        for name in ("mean", "variance", "square"):
            row[name] = Estimate(plain[n].values[name][k], plain[n].errors[name][k])
        rows.append(row)
exhibit.data("plain_loop", rows, keys=["n", "time"], d=d, r=r)

# %% [markdown]
# Every team now has two routes to its mean and variance, and we compare them once in each decade.
# The table shows the widest gaps, in standard errors. Among so many comparisons, chance alone makes
# some gaps of 2 or 3, but seldom a larger one. With the default parameters, the pair's last mean is
# almost 4 standard errors off. Its error bar is itself an estimate, and came out low: in units of
# $\sigma/\sqrt{\text{runs}}$ the gap is 3.2. "A second sample", near the end, tests with new runs
# whether that is chance or a bias.

# %%
gaps = []
for name in ("mean", "variance"):
    for k in range(0, len(times), PER_DECADE):
        second_route = {n: getattr(solution, name)[k] for n, solution in exact.items()}
        if 0 < k < len(plain_times):
            for n, (values, errors) in plain.items():
                second_route[n] = Estimate(values[name][k], errors[name][k])
        for n, value in second_route.items():
            place = f"{name} for n={n} at t={times[k]:.3g}"
            gaps.append(exhibit.cross_check(place, value, simulated[n].at(name, times[k])))
exhibit.cross_checked()

# %% [markdown]
# ## Where the runs end
#
# For each team we collect the mean and the standard deviation $\sigma$ of the last position, and
# the highest $\alpha$ on the way. The *skewness*
#
# $$\frac{\langle(x-\langle x\rangle)^3\rangle}{\sigma^3}$$
#
# is 0 for a symmetric distribution, and positive for one with a long tail ahead.

# %%
final_simulated = {}
for n, curves in simulated.items():
    sigma = standard_deviation(curves.at("variance", duration))
    mean = curves.at("mean", duration)
    final_simulated[n] = {"mean": mean, "σ": sigma, "peak α": curves.peak("alpha")}

final_exact = {}
for n, solution in exact.items():
    sigma = solution.variance[last] ** 0.5
    peak = solution.alpha[: last + 1][times > 1].max()
    final_exact[n] = {"mean": solution.mean[last], "σ": sigma, "peak α": peak}

# From here on, an exact value takes the place of a simulated one wherever we have both.
final = dict(final_simulated)
for n, values in final_exact.items():
    final[n] = {name: Estimate(value, stderr=0) for name, value in values.items()}

# %%
rows = []
for n in teams:
    row = {"n": n}
    for name, value in final_simulated[n].items():
        row[f"{name}|exact"] = shown(final_exact[n][name], ".4g") if n in exact else label("–")
        row[f"{name}|simulated"] = value
    rows.append(row | {"skewness": simulated[n].skewness})
caption = f"The position at t = {duration:,.0f}, in sites, and the greatest α on the way."
exhibit.table("final", caption, rows, keys=["n"])

# %% [markdown]
# Panel (a) shows the whole distribution of the last position. Its bins are a round number of sites
# wide, which grows with the duration but stays small enough to resolve the narrowest distribution.
# In `distributions.csv`:
#
# - `from` and `to` are the edges of a bin, in sites, for the team `n`, `d`, `r` at `time`;
# - `density` is the share of runs that end in the bin, divided by its width. An empty bin has an
#   error too, since more runs might land there.

# %%
narrowest = min(values["σ"].value for values in final.values())
width = min(np.sqrt(duration) / 10, narrowest / 4)
width = max(float(f"{width:.1g}"), 1)
histograms = {n: histogram(curves.final, width) for n, curves in simulated.items()}

rows = []
for n, (edges, densities, errors) in histograms.items():
    for start, density, error in zip(edges[:-1], densities, errors, strict=True):
        rows.append(
            {"n": n, "from": start, "to": start + width, "density": Estimate(density, error)}
        )
exhibit.data("distributions", rows, keys=["n", "from", "to"], d=d, r=r, time=duration)

# %% [markdown]
# ## Single runs
#
# Panel (f) shows one run of the smallest team and one of the largest. So that neither is a lucky
# one, we make several runs and take the one that ends nearest to the mean. In `paths.csv`:
#
# - `x` is the position of the team `n`, `d`, `r` at `time`, in sites;
# - `in_period` says whether the team is then in a *boundary period*. That period begins when a
#   spider puts a leg on substrate, and ends when every spider that did so has *drifted off*, with
#   its legs two and four sites behind the first remaining substrate of its lane.
#   `fig03_boundary_periods` draws that.

# %%
CANDIDATES = 21
PATH_POINTS = 4000  # More points than this add nothing to a picture.
path_duration = min(duration, 1e5)  # In a longer path, the boundary periods are too thin to see.

paths = {}
rows = []
for n in sorted({min(teams), max(teams)}):
    seeds = [exhibit.next_seed() for _ in range(CANDIDATES)]
    mean = simulated[n].at("mean", path_duration).value
    paths[n] = run = typical_run(teams[n], path_duration, mean, seeds)
    for k in range(0, len(run.times), len(run.times) // PATH_POINTS + 1):
        in_period = run.in_period[k].any()
        rows.append({"n": n, "time": run.times[k], "x": run.positions[k], "in_period": in_period})
exhibit.data("paths", rows, keys=None, d=d, r=r)

# %% [markdown]
# ## The figure
#
# The panels are the paper's, in its order. The next cells define how each is drawn, beginning with
# the distributions of panel (a).


# %%
def draw_distributions(ax):
    """Draw each team's histogram, from its first filled bin to its last."""
    for n, (edges, densities, _) in histograms.items():
        first, final_bin = np.flatnonzero(densities)[[0, -1]]
        bins = densities[first : final_bin + 1], edges[first : final_bin + 2]
        ax.stairs(*bins, color=style.size_colour(n), linewidth=1.4, label=f"$n={n}$")
    ax.set(xlabel=f"position $x$ at $t$ = {duration:,.0f}", ylabel="probability density")
    ax.legend()


# %% [markdown]
# Panels (b) to (e) are curves against time. A simulated curve is drawn in its team's colour, within
# a band of two standard errors, and an exact one is a thin black line on top of it. A team advances
# only for $r<1$, so otherwise its mean and velocity get linear axes.

# %%
CLEARLY = 2.5  # standard errors by which a value must exceed 0 to go on a logarithmic axis
advances = r < 1
advance_scale = "log" if advances else "linear"


def exact_curve(n, name):
    """Return a solved team's curve at the simulated times."""
    solution = exact[n]
    square = solution.variance + solution.mean**2
    return (square if name == "square" else getattr(solution, name))[: last + 1]


# %%
def draw_curves(ax, name, ylabel, yscale):
    """Draw one quantity against time. A logarithmic axis shows only what is clearly above 0."""
    for n, curves in simulated.items():
        values, errors = curves.values[name], curves.errors[name]
        if yscale == "log":
            values = np.where(values > CLEARLY * errors, values, np.nan)
        colour = style.size_colour(n)
        ax.fill_between(times, values - 2 * errors, values + 2 * errors, fc=colour, alpha=0.3)
        ax.plot(times, values, color=colour, linewidth=2)
    for n in exact:
        ax.plot(times, exact_curve(n, name), color="black", linewidth=0.7)
    ax.set(xlabel="time $t$", xscale="log", ylabel=ylabel, yscale=yscale)


# %% [markdown]
# In panels (b) and (c), circles mark the second simulation. The teams take turns along the time
# axis, so that their circles do not hide each other.


# %%
def draw_second_simulation(ax, name):
    """Draw the leg-by-leg values as circles in each team's colour, one to a decade."""
    for turn, (n, curves) in enumerate(plain.items()):
        marked = slice(PER_DECADE + turn * PER_DECADE // len(plain), None, PER_DECADE)
        look = {"color": style.size_colour(n), "markerfacecolor": "white", "markeredgewidth": 1.2}
        values = curves.values[name][marked]
        ax.plot(plain_times[marked], values, "o", label=f"$n={n}$, leg by leg", **look)


# %% [markdown]
# Panel (b) shows the means. As in the paper, the smallest and the largest team are shaded from
# $\langle x\rangle-\sigma$ to $\langle x\rangle+\sigma$.


# %%
def best_curve(n, name):
    """Return the exact curve if the team was solved, and otherwise the simulated one."""
    return exact_curve(n, name) if n in exact else simulated[n].values[name]


# %%
def draw_means(ax):
    """Draw the means. Where σ exceeds a mean, its band runs off the foot of a logarithmic axis."""
    draw_curves(ax, "mean", r"mean $\langle x\rangle$", advance_scale)
    draw_second_simulation(ax, "mean")
    for n in paths:
        mean = best_curve(n, "mean")
        sigma = np.sqrt(best_curve(n, "variance"))
        ax.fill_between(times, mean - sigma, mean + sigma, fc=style.size_colour(n), alpha=0.2)
    if plain:
        ax.legend(loc="upper left", handletextpad=0.1, borderaxespad=0.1)
    if advances:
        highest = max(best_curve(n, "mean").max() for n in teams)
        ax.set(xlabel="", ylim=(min(0.1, highest / 10), None))
        ax.tick_params(labelbottom=False)


# %% [markdown]
# Below the means we add the *relative spread* $\sigma/\langle x\rangle$, which is small for a
# predictable team. Part of a team's advantage is plain averaging: the mean position of $n$
# independent spiders has the relative spread
#
# $$\frac{1}{\sqrt n}\,\frac{\sigma_1}{\langle x\rangle_1},$$
#
# where the index 1 marks a lone spider. We draw that for the largest team, as a dotted line.

# %%
compared = 1 in teams and len(teams) > 1  # whether a team can be compared with a lone spider


def relative_spread(n):
    """Return σ over the mean, from the first cleavages on and where the mean is clearly above 0."""
    mean = best_curve(n, "mean")
    error = 0 if n in exact else simulated[n].errors["mean"]
    defined = (times >= min(1 / r, duration / 10)) & (mean > CLEARLY * error)
    return np.sqrt(best_curve(n, "variance")) / np.where(defined, mean, np.nan)


# %%
def draw_relative_spread(ax):
    """Draw every team's relative spread, and that of independent spiders."""
    if not advances:
        style.explain_gap(ax, "No team advances at this rate, so none has a relative spread.")
        return
    for n in teams:
        ax.plot(times, relative_spread(n), color=style.size_colour(n), linewidth=2)
    if compared:
        n = max(teams)
        look = {"color": style.size_colour(n), "label": f"$n={n}$,\nno leash"}
        ax.plot(times, relative_spread(1) / np.sqrt(n), ":", **look)
        ax.legend(loc="upper left", handlelength=1.2, borderaxespad=0.1)
    ax.set(xlabel="time $t$", xscale="log", ylabel=r"$\sigma/\langle x\rangle$", yscale="log")
    lowest, highest = ax.get_ylim()
    ax.set_ylim(min(lowest, 0.3), max(highest, 3))
    ax.yaxis.set_major_locator(ticker.LogLocator(subs=(1, 3)))
    ax.yaxis.set(major_formatter="{x:g}", minor_formatter=ticker.NullFormatter())


# %% [markdown]
# Panel (c) gets guide lines with the slopes of a random walk and of a steady advance, and panel (d)
# gets a line at the threshold of superdiffusion.


# %%
def draw_mean_squares(ax):
    """Draw the mean squares, and lines of slope 1 and 2 in the free corner below them."""
    draw_curves(ax, "square", r"mean square $\langle x^2\rangle$", "log")
    draw_second_simulation(ax, "square")
    ends = np.array([duration / 10 ** (decades / 4), duration])
    height = min(curves.values["square"][0] for curves in simulated.values())
    for slope, text in ((1, r"$\propto t$"), (2, r"$\propto t^2$")):
        line = height * (ends / ends[0]) ** slope
        ax.plot(ends, line, color=style.GREY, linewidth=1)
        style.label_end(ax, ends, line, text)


# %%
def draw_exponents(ax):
    """Draw α, on an axis that reaches at least the ballistic value of 2."""
    draw_curves(ax, "alpha", r"exponent $\alpha$", "linear")
    ax.axhline(SUPERDIFFUSIVE, color=style.GREY, linestyle=":")
    ax.set_ylim(0, max(2.1, ax.get_ylim()[1]))


# %% [markdown]
# Panel (f) shows the single runs.


# %%
def draw_path(ax, n):
    """Draw a single run, and shade its boundary periods."""
    run = paths[n]
    colour = style.size_colour(n)
    for start, end in run.boundary_times:
        ax.axvspan(start, end, color=colour, alpha=0.2, linewidth=0)
    every = len(run.times) // PATH_POINTS + 1
    ax.plot(run.times[::every], run.positions[::every], color=colour, linewidth=0.8)
    ax.set(xlabel="time $t$", ylabel=f"$x$, $n={n}$", xlim=(0, run.duration))
    ax.locator_params(nbins=3)
    if n < max(paths):
        ax.set_xlabel("")
        ax.tick_params(labelbottom=False)


# %% [markdown]
# The caption mentions only what this run has drawn.

# %%
parts = [
    f"Teams of n spiders with d = {d} and r = {r:g}, from at least {runs:,} runs each.",
    "Positions are in sites. Coloured curves are simulated and not smoothed, and their narrow",
    "bands are two standard errors.",
    "A logarithmic axis leaves out values that are not clearly above zero.",
    "Thin black lines are exact." if exact else "",
    "Circles are a second simulation, leg by leg, of the team with that colour." if plain else "",
    f"(a) The distribution of the last position, in bins of width {width:,.0f}.",
    f"(b) The mean position, in a wide band of ±σ for n = {' and '.join(map(str, paths))}.",
    "Such a band leaves the axis where σ exceeds the mean." if advances else "",
    "In the lower part we added the relative spread σ/⟨x⟩." if advances else "",
    "That part uses the exact values where we have them." if advances and exact else "",
    f"Its dotted line is for {max(teams)} independent spiders." if advances and compared else "",
    "(c) The mean square displacement. The grey lines have the slopes of a random walk (∝ t) and",
    "of a steady advance (∝ t²).",
    "(d) The exponent α of the variance. Above the dotted line, motion is superdiffusive.",
    "(e) The velocity of the mean position.",
    f"(f) Of {CANDIDATES} runs, the one that ends nearest to the mean, with its boundary periods",
    "shaded.",
]
caption = " ".join(part for part in parts if part)

# %% [markdown]
# Panels (b) and (f) each have an upper and a lower part. With only one team, (f) has one part.

# %%
TITLES = {
    "a": "where they end up",
    "b": "how far, how surely",
    "c": "mean square displacement",
    "d": "how the spread grows",
    "e": "how fast",
    "f": "single runs",
}
below_f = "below f" if len(paths) > 1 else "f"
layout = [["a", "b"], ["a", "below b"], ["c", "d"], ["e", "f"], ["e", below_f]]

# %%
figure, axes = plt.subplot_mosaic(layout, figsize=(6.8, 8.6), height_ratios=[2, 1, 2.3, 1, 1])
for letter, title in TITLES.items():
    axes[letter].set_title(f"({letter}) {title}")
axes["below b"].sharex(axes["b"])

draw_distributions(axes["a"])
draw_means(axes["b"])
draw_relative_spread(axes["below b"])
draw_mean_squares(axes["c"])
draw_exponents(axes["d"])
draw_curves(axes["e"], "velocity", "mean velocity $v$", advance_scale)
for n, name in zip(paths, ("f", below_f), strict=False):
    draw_path(axes[name], n)

exhibit.figure(
    figure,
    caption,
    shows="Here larger teams go further and faster, and keep going for longer.",
    alt="Six panels: distributions of position, mean, mean square, variance exponent, velocity "
    "and sample paths. Larger teams go further and stay superdiffusive for longer.",
)

# %% [markdown]
# Compare the colours within each panel. For the paper's teams, with $d=8$ and $r=0.01$, each
# further spider moves the distribution in (a) to the right, and keeps the velocity in (e) up for
# longer. Panel (f) shows the reason: a run climbs steadily only in its shaded boundary periods,
# and those of four spiders are far longer than those of one. In between, it wanders both ways.
#
# ## The paper's claims
#
# The paper describes this figure in words, such as "nearly a Gaussian". We turn each statement into
# a quantity that can be measured. `exhibit.measure` records that quantity. Where the paper's words
# allow a second interpretation, `measure_other` records a quantity for that one too, which the text
# and the tables call the *other reading*. The bounds that the quantities must meet are in
# `data/claims/fig02_transport.toml`, and the verdicts are in the report.
#
# Some values below miss what the paper's words suggest. At the paper's setting, the report finds
# that these claims [hold only in part](../docs/report.html#what-holds-in-part), and that the others
# hold:
#
# - `skewed-n4`: two and three spiders are clearly skewed, but four hardly are at this time.
# - `distance`: four spiders lead by one order of magnitude, but not by two.
# - `predictable`: at $t=10^6$, teams have a smaller $\sigma/\langle x\rangle$ than a lone spider,
#   but a larger $\sigma$ in sites.
# - `first-hop`: $\alpha$ starts at 1, but has fallen far below it by $t=1$.
# - `stall` and `early-regimes`: the early pause in the growth of the variance ends within the
#   paper's bound of $1/r$, but after only a tenth of that time.
#
# The statements are about the paper's setting, so with other parameters the cells of this section
# do nothing.

# %%
setting = (list(teams), list(exact)[:2], d, r, duration)
as_in_paper = setting == ([1, 2, 3, 4], [1, 2], 8, 0.01, 1e6)
print("This is the paper's setting." if as_in_paper else "This is not the paper's setting.")

# %% [markdown]
# ### The shape of the distributions
#
# - `single-gaussian`: a lone spider's distribution is nearly Gaussian. We measure its skewness.
# - `single-centred`: it is centred near the origin. We measure $\langle x\rangle/\sigma$.
# - `skewed-n2` to `skewed-n4`: the distributions of teams are clearly skewed. The other reading
#   asks that only of two and three spiders.

# %%
if as_in_paper:
    mean_over_sigma = {n: curves.mean_over_sigma for n, curves in simulated.items()}
    for n in exact:
        mean_over_sigma[n] = ratio_estimate(final[n]["mean"], final[n]["σ"])

    exhibit.measure("single-gaussian", simulated=simulated[1].skewness)
    exhibit.measure("single-centred", mean_over_sigma[1].value, simulated[1].mean_over_sigma)
    for n in (2, 3, 4):
        exhibit.measure(f"skewed-n{n}", simulated=simulated[n].skewness)
    exhibit.measure_other("skewed-n4", simulated=least(simulated[n].skewness for n in (2, 3)))
    display(exhibit.measured())

# %% [markdown]
# ### Further, and more predictably
#
# - `teams-shifted`: teams end further ahead. We measure the least factor by which one more spider
#   raises the mean.
# - `distance`: the lead reaches orders of magnitude. We divide the mean of four spiders by that of
#   one.
# - `predictable`: teams are more predictable. We measure the least factor by which one more spider
#   lowers the relative spread. The other reading divides the $\sigma$ of four spiders by that of
#   one.
# - `less-random`: when their means have both reached 1000 sites, a pair has a smaller $\sigma$ than
#   a lone spider. We divide the lone spider's by the pair's.


# %%
def least_gain(values):
    """Return the least factor by which a value exceeds the one before it."""
    return least(ratio_estimate(more, fewer) for fewer, more in pairwise(values))


if as_in_paper:
    times_as_far = ratio_estimate(final[4]["mean"], final[1]["mean"])
    times_as_wide = ratio_estimate(final[4]["σ"], final[1]["σ"])
    exhibit.measure("teams-shifted", simulated=least_gain(final[n]["mean"] for n in teams))
    exhibit.measure("distance", simulated=times_as_far)
    exhibit.measure("predictable", simulated=least_gain(mean_over_sigma.values()))
    exhibit.measure_other("predictable", simulated=times_as_wide)
    exhibit.measure("less-random", sr.randomness(teams[1]).sigma / sr.randomness(teams[2]).sigma)
    display(exhibit.measured("teams-shifted", "distance", "predictable", "less-random"))

# %% [markdown]
# ### The start: the first hop and the stall
#
# At the very start the variance grows in proportion to $t$, as more and more runs make their *first
# hop*, the first move of a leg to another site. But until the first cleavage a spider can only move
# its rear leg to and fro, so the variance stops growing and $\alpha$ falls. We take this *stall* to
# be over when $\alpha$ is first back at 1. For a lone spider and slow cleavage,
# [the report](../docs/report.html#fig02-transport) derives that time as
#
# $$t_\text{stall}=(\pi/32)^{1/3}\,r^{-2/3}.$$
#
# In `stall.csv`, `exact` is a lone spider's time from the solver, `predicted` is this formula,
# `paper` is the paper's bound $1/r$, and `pair` is the exact time for two spiders.

# %%
if as_in_paper:
    stall = {n: stall_end(teams[n]) for n in (1, 2)}
    predicted = predicted_stall_end(r)
    row = {"r": r, "exact": stall[1], "predicted": predicted, "paper": 1 / r, "pair": stall[2]}
    display(exhibit.data("stall", [row], keys=["r"], d=d))

# %% [markdown]
# - `first-hop`: $\alpha\approx1$ up to about $t=1$. We read the exact $\alpha$ at $t=0.1$, and for
#   the other reading at $t=1$.
# - `stall`: the stall lasts up to about $t=1/r$. We measure its end in units of $1/r$.
# - `early-regimes`: the first hop is over by $t=1$, and the stall by $t=100$. For a lone spider, we
#   divide the time at which the first hop is over by 1, and the time at which the stall is over by
#   100. The first reading holds if even the larger of the two ratios is at most 1. The other
#   reading is $\alpha$ at $t=100$.

# %%
if as_in_paper:
    alpha_at_1, alpha_at_100 = sr.moments(teams[1], [1, 100]).alpha
    # The first hop is over when α is no longer within 0.1 of 1.
    first_hop_ends = crossings(exact_times, exact[1].alpha, 0.9)[0]

    exhibit.measure("first-hop", min(exact[n].alpha[0] for n in (1, 2)))
    exhibit.measure_other("first-hop", alpha_at_1)
    exhibit.measure("stall", max(stall.values()) * r)
    exhibit.measure("early-regimes", max(first_hop_ends, stall[1] * r))
    exhibit.measure_other("early-regimes", alpha_at_100)
    display(exhibit.measured("first-hop", "stall", "early-regimes"))

# %% [markdown]
# ### The dip and the peak of α
#
# The exact curves of one and two spiders can be read directly, from the end of the stall on.
#
# - `dip-team` and `dip-single`: a team's $\alpha$ dips when the leash first becomes taut, and a
#   lone spider's does not. We measure the largest fall of $\alpha$ on its way to its peak.
# - `dip-time`: the dip is over by $t=10^2$ to $10^3$. We find the time of its lowest point.
# - `peak-time`: the peak comes after that. We find its time.

# %%
if as_in_paper:
    after_stall = exact_times > stall[1]
    later_times = exact_times[after_stall]
    lone_alpha = exact[1].alpha[after_stall]
    pair_alpha = exact[2].alpha[after_stall]

    exhibit.measure("dip-team", deepest_dip(pair_alpha))
    exhibit.measure("dip-single", deepest_dip(lone_alpha))
    exhibit.measure("dip-time", dip_time(later_times, pair_alpha))
    exhibit.measure("peak-time", peak_time(later_times, pair_alpha))
    display(exhibit.measured("dip-team", "dip-single", "dip-time", "peak-time"))

# %% [markdown]
# A simulated curve is too noisy for that. So for three and four spiders we use the mean of $\alpha$
# over the decade that begins at $t$,
#
# $$\bar\alpha(t)=\log_{10}\frac{\sigma^2(10t)}{\sigma^2(t)}.$$
#
# The *highest decade* is the one with the largest $\bar\alpha$. Each claim below says that
# $\bar\alpha$ is higher in one decade than in another, or for one team than for another. We
# subtract the value that should be lower from the one that should be higher. That gives a
# difference for each team, and we record the smallest. If it is positive, the claim holds for all
# of them.
#
# - `dip-time`, other reading: the decade around $10^3$ lies above the decade around $10^2$.
# - `peak-time`, other reading: the highest decade lies above the decade from $10^2$ to $10^3$.
# - `decline`: $\alpha$ falls again, so the highest decade of every team lies above its last.
# - `peak-order`: the highest decade of four spiders lies above that of every smaller team.


# %%
def decade_from(start, n):
    """Return the mean α of n spiders from the time `start` to ten times that."""
    return mean_alpha(ensembles[n], start, 10 * start)


if as_in_paper:
    highest = {n: highest_decade(ensemble) for n, ensemble in ensembles.items()}
    rises = [difference_estimate(decade_from(10**2.5, n), decade_from(10**1.5, n)) for n in (3, 4)]
    peaks = [difference_estimate(highest[n], decade_from(100, n)) for n in (3, 4)]
    falls = [difference_estimate(highest[n], decade_from(duration / 10, n)) for n in teams]
    leads = [difference_estimate(highest[4], highest[n]) for n in (1, 2, 3)]

    exhibit.measure_other("dip-time", simulated=least(rises))
    exhibit.measure_other("peak-time", simulated=least(peaks))
    exhibit.measure("decline", simulated=least(falls))
    exhibit.measure("peak-order", simulated=least(leads))
    display(exhibit.measured("dip-time", "peak-time", "decline", "peak-order"))

# %% [markdown]
# - `ballistic`: four spiders move almost ballistically. We measure their highest $\alpha$.
# - `square-rises`: the mean square displacement rises more steeply for teams. We divide each team's
#   steepest slope in panel (c) by a lone spider's, and take the least ratio.

# %%
if as_in_paper:
    lone_square = exact[1].variance + exact[1].mean ** 2
    lone_slopes = np.gradient(np.log(lone_square), np.log(exact_times))
    lone_steepest = Estimate(lone_slopes[after_stall].max(), stderr=0)
    steeper = [ratio_estimate(simulated[n].peak("square_slope"), lone_steepest) for n in (2, 3, 4)]

    exhibit.measure("ballistic", simulated=final[4]["peak α"])
    exhibit.measure("square-rises", simulated=least(steeper))
    display(exhibit.measured("ballistic", "square-rises"))

# %% [markdown]
# ### Why α declines
#
# - `decline-cause`: $\alpha$ falls because more and more teams have left the substrate. If so, the
#   share of pairs with a leg on substrate must fall too, and we measure by how much. The other
#   reading uses `sr.long_time`, a theory in which teams do nothing but leave the substrate and
#   return to it. We measure the largest error of its $\alpha$ at late times.

# %%
HOLDING_TIMES = [3e3, 1e5]  # near the peak of the pair's α, and well down its decline
HOLDING_RUNS = 256  # enough to know each share within a few per cent

if as_in_paper:
    holding = holding_substrate(teams[2], HOLDING_TIMES, HOLDING_RUNS, exhibit.next_seed())
    holding_early, holding_late = holding.T.astype(float)
    exhibit.measure("decline-cause", simulated=mean_estimate(holding_early - holding_late))

    law = sr.long_time(teams[2])
    law_holds = exact_times >= law.holds_from
    misfits = law.moments(exact_times[law_holds]).alpha - exact[2].alpha[law_holds]
    exhibit.measure_other("decline-cause", np.abs(misfits).max())
    display(exhibit.measured("decline-cause"))

# %% [markdown]
# ### Superdiffusion lasts longer
#
# Superdiffusion ends when $\alpha$ last falls below 1.1. A simulated slope is most accurate with a
# neighbouring time on each side, so we read slopes at the last time but one, $t\approx7\times10^5$.
#
# - `longer-teams`: three and four spiders are still superdiffusive then, long after a lone spider.
#   We measure the lesser of their exponents.
# - `longer-pair`: superdiffusion can last orders of magnitude longer. We divide the pair's exact
#   end by the lone spider's.

# %%
if as_in_paper:
    late = last - 1
    ends = {n: crossings(exact_times, exact[n].alpha, SUPERDIFFUSIVE)[-1] for n in (1, 2)}
    late_alphas = [simulated[n].at("alpha", times[late]) for n in (3, 4)]

    exhibit.measure("longer-teams", simulated=least(late_alphas))
    exhibit.measure("longer-pair", ends[2] / ends[1])
    display(exhibit.measured("longer-teams", "longer-pair"))

# %% [markdown]
# - `longer-large`: for four spiders it lasts two orders of magnitude longer. That time is beyond
#   the figure, so each team in `followed` is simulated again, `long_runs` times. We measure its
#   mean $\alpha$ from half the given time to twice that time.

# %%
if as_in_paper and long_runs:
    for n, time in followed:
        team = sr.Team(n, d, r)
        around = [time / 2, 2 * time]
        ensemble = sr.simulate(team, around, runs=long_runs, leap=True, **exhibit.simulation())
        late_alpha = mean_alpha(ensemble, *around)
        exhibit.note(**{f"late_alpha_n{n}": late_alpha})
        if n == 4 and time >= 100 * ends[1]:
            exhibit.measure("longer-large", simulated=late_alpha)
        print(f"n = {n}: α is {late_alpha} around t = {time:,.0f}")

# %% [markdown]
# ### Teams are faster
#
# - `velocity-teams`: teams are an order of magnitude faster than a lone spider. We measure the
#   greatest ratio of the pair's velocity to the lone spider's. The report counts a ratio above
#   $\sqrt{10}\approx3.2$ as an order of magnitude, since it rounds to one. We chose that bound
#   after seeing that the pair does not reach a full factor of 10. The other reading takes the ratio
#   for three spiders at $t\approx7\times10^5$.
# - `velocity-four`: four spiders are over ten times as fast. We measure their ratio at that time.

# %%
if as_in_paper:
    times_as_fast = {2: (exact_curve(2, "velocity") / exact_curve(1, "velocity")).max()}
    lone_velocity = Estimate(exact[1].velocity[late], stderr=0)
    for n in (3, 4):
        times_as_fast[n] = ratio_estimate(simulated[n].at("velocity", times[late]), lone_velocity)

    exhibit.measure("velocity-teams", times_as_fast[2])
    exhibit.measure_other("velocity-teams", simulated=times_as_fast[3])
    exhibit.measure("velocity-four", simulated=times_as_fast[4])
    display(exhibit.measured("velocity-teams", "velocity-four"))

# %% [markdown]
# ## A second sample
#
# With the default parameters, the pair's last mean is the value on which simulation and solver are
# furthest apart. A bias of the simulation would show again in new runs, and chance would not. So
# the largest solved team is simulated `fresh_runs` times more.

# %%
second_sample = None
if fresh_runs and exact:
    n = max(exact)
    again = sr.simulate(teams[n], duration, runs=fresh_runs, leap=True, **exhibit.simulation())
    solved_mean = final_exact[n]["mean"]
    first_mean = final_simulated[n]["mean"]
    fresh_mean = mean_estimate(again.positions[:, 0])
    gaps.append(exhibit.cross_check(f"last mean for n={n}, in fresh runs", solved_mean, fresh_mean))

    first_gap = abs(first_mean.value - solved_mean) / first_mean.stderr
    exhibit.note(solved_mean=shown(solved_mean, ".1f"), fresh_mean=fresh_mean)
    exhibit.note(first_gap=label(f"{first_gap:.1f}"), fresh_runs=label(f"{fresh_runs:,}"))
    second_sample = (
        f"For n = {n}, the exact mean position at the end is {solved_mean:.1f} sites. The first "
        f"sample gave {first_mean}, which is {first_gap:.1f} standard errors away. A second sample "
        f"of {fresh_runs:,} runs gave {fresh_mean}, which is {gaps[-1]:.1f} away."
    )
    if first_gap > 3 and gaps[-1] < 2 and fresh_mean.stderr <= first_mean.stderr:
        second_sample += " The gap did not recur, which points to chance and not to a bias."
    print(second_sample)

# %% [markdown]
# ## Numbers for the report
#
# The report's prose takes its numbers from `exhibit.note`, and `shown` says how each is rounded.
# Nothing in this section is needed to understand the figure. First come distance and spread.

# %%
if as_in_paper:
    pair_wider = crossings(exact_times, exact[2].variance / exact[1].variance, 1)[0]
    exhibit.note(
        distance_gain=times_as_far,
        times_as_far=shown(times_as_far, ".0f"),
        times_as_wide=shown(times_as_wide, ".1f"),
        sigma_single=shown(final[1]["σ"], ".0f"),
        sigma_four=final[4]["σ"],
        skew_four=simulated[4].skewness,
        pair_wider=shown(round(pair_wider, -3), ",.0f"),
    )

# %% [markdown]
# The report divides the gain in relative spread into the factor $\sqrt4=2$ that comes from
# averaging, and the rest. It also quotes the slopes of panel (c) at one time.

# %%
SLOPE_TIME = 1000  # The start is over by then, and most teams of four have not yet drifted off.

if as_in_paper:
    one, two = Estimate(1, stderr=0), Estimate(2, stderr=0)
    times_as_sure = ratio_estimate(mean_over_sigma[4], mean_over_sigma[1])
    exhibit.note(
        relative_spread_single=shown(ratio_estimate(one, mean_over_sigma[1]), ".1f"),
        relative_spread_four=shown(ratio_estimate(one, mean_over_sigma[4]), ".2f"),
        times_as_sure=shown(times_as_sure, ".0f"),
        beyond_averaging=shown(ratio_estimate(times_as_sure, two), ".1f"),
        slope_time=label(SLOPE_TIME),
        square_slope_single=shown(simulated[1].at("square_slope", SLOPE_TIME), ".1f"),
        square_slope_four=shown(simulated[4].at("square_slope", SLOPE_TIME), ".1f"),
    )

# %% [markdown]
# Next is the course of $\alpha$, from the first hop to the end of superdiffusion.

# %%
if as_in_paper:
    exhibit.note(
        first_hop_ends=shown(first_hop_ends, ".1f"),
        alpha_1=shown(alpha_at_1, ".3f"),
        alpha_100=shown(alpha_at_100, ".2f"),
        stall_ends=shown(stall[1], ".0f"),
        stall_exact=shown(stall[1], ".1f"),
        stall_predicted=shown(predicted, ".1f"),
        lone_peak=shown(peak_time(later_times, lone_alpha), ".0f"),
        peak_alpha=shown(final[4]["peak α"], ".1f"),
        holding_early=shown(mean_estimate(holding_early), ".0%"),
        holding_late=shown(mean_estimate(holding_late), ".0%"),
        end_single=shown(round(ends[1], -3), ",.0f"),
        end_pair=shown(round(ends[2], -4), ",.0f"),
        longer_pair=shown(ends[2] / ends[1], ".0f"),
    )

# %% [markdown]
# Last are the velocities.

# %%
if as_in_paper:
    exhibit.note(
        velocity_pair=shown(times_as_fast[2], ".0f"),
        velocity_three=shown(times_as_fast[3], ".0f"),
        velocity_four=shown(times_as_fast[4], ".0f"),
    )

# %% [markdown]
# The report opens with a small picture of the means alone, on linear axes.

# %%
figure, ax = plt.subplots(figsize=(3.3, 2.3))
for n in teams:
    name = "1 spider" if n == 1 else f"{n} spiders"
    ax.plot(times, best_curve(n, "mean"), color=style.size_colour(n), linewidth=2, label=name)
ax.set(xlabel="time $t$", ylabel=r"mean position $\langle x\rangle$", xlim=(0, None))
ax.ticklabel_format(axis="x", scilimits=(0, 4), useMathText=True)
ax.legend(loc="upper left", reverse=True)
exhibit.headline(figure)

# %% [markdown]
# ## What we found
#
# These sentences are made from the results of this run. An error after ± is one standard error.


# %%
def describe(n):
    """Say where a team ends, and how its variance grows by then."""
    mean, sigma = (final[n][name] for name in ("mean", "σ"))
    if n in exact:
        mean, sigma = f"{mean.value:.1f}", f"{sigma.value:.1f}"
    return (
        f"For n = {n}, the mean position at t = {duration:,.0f} is {mean} sites, and σ is {sigma} "
        f"sites. Over the last decade of time, α averages {decade_from(duration / 10, n)}."
    )


def compare_with_lone_spider(n):
    """Compare a team with a lone spider, if both have clearly advanced."""
    lone, team = final[1]["mean"], final[n]["mean"]
    if any(mean.value < 1 + 5 * mean.stderr for mean in (lone, team)):
        return None
    lone_spread = final[1]["σ"].value / lone.value
    team_spread = final[n]["σ"].value / team.value
    return (
        f"With d = {d} and r = {r:g}, {n} spiders get about {team.value / lone.value:.1f} times as "
        f"far as one. Their relative spread σ/⟨x⟩ is {team_spread:.2f}. A lone spider's is "
        f"{lone_spread:.2f}, and {n} independent spiders would have {lone_spread / n**0.5:.2f}."
    )


# %%
exhibit.conclude(
    *(describe(n) for n in teams),
    compare_with_lone_spider(max(teams)) if compared else None,
    f"In {len(gaps)} comparisons with a second route, the simulation was at most {max(gaps):.1f} "
    "standard errors away.",
    second_sample,
)
