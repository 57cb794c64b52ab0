# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Fig. 2: transport by teams
#
# Each team size is simulated `runs` times up to `duration`. The sizes in `exact_sizes` are also
# solved exactly, and followed for one more decade to see their superdiffusion end.

# %% tags=["parameters"]
team_sizes = [1, 2, 3, 4]
exact_sizes = [1, 2]
d = 8
r = 0.01
duration = 1e6
runs = 20_000
seed = 2

# %% tags=["limits"]
from spiderrepro.replication import needs

needs.solved(exact_sizes, d)

# %%
from itertools import pairwise

import numpy as np

import spiderrepro as sr
from spiderrepro.fits import crossings, deepest_dip
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.simulation.estimators import difference_estimate, greatest, least, ratio_estimate
from spiderrepro.simulation.reference import trajectory
from spiderrepro.simulation.transport import Transport

exhibit = Exhibit("fig02_transport", seed)
SUPERDIFFUSIVE = 1.1

all_times = np.geomspace(0.1, 10 * duration, round(6 * np.log10(100 * duration)) + 1)
times = all_times[all_times < 1.01 * duration]
teams = {n: sr.Team(n, d, r) for n in team_sizes}
exact = {n: sr.moments(teams[n], all_times) for n in exact_sizes if n in teams}
simulated = {
    n: Transport(sr.simulate(team, times, runs=runs, **exhibit.simulation()))
    for n, team in teams.items()
}
sample_time = min(duration, 2e5)
samples = {
    n: trajectory(teams[n], sample_time, exhibit.next_seed())
    for n in (team_sizes[0], team_sizes[-1])
}

for n, solution in exact.items():
    for k in range(0, len(times), 6):
        for name in ("mean", "variance"):
            value, estimate = getattr(solution, name)[k], simulated[n].at(name, times[k])
            exhibit.cross_check(f"{name} for n={n} at t={times[k]:.3g}", value, estimate)

# %%
figure, (spread, mean, square, alpha, velocity, paths) = style.panels(3, 2, height=8.2)
panels = {"mean": mean, "square": square, "alpha": alpha, "velocity": velocity}
histograms = []
for series, (n, curves) in enumerate(simulated.items()):
    density, edges = np.histogram(curves.final, bins=40, density=True)
    spread.stairs(density, edges, color=style.colour(series), linewidth=1.4, label=f"$n={n}$")
    bins = zip(edges, edges[1:], density, strict=False)
    histograms += [{"n": n, "from": a, "to": b, "density": value} for a, b, value in bins]
    for name, ax in panels.items():
        values, errors = curves.values[name], curves.errors[name]
        # A logarithmic axis cannot show a value that noise leaves open to be zero.
        resolved = np.where(values > 2.5 * errors, values, np.nan)
        style.band(ax, times, resolved, errors, series, linewidth=2)
    if n in samples:
        centre, sigma = curves.values["mean"], np.sqrt(curves.values["variance"])
        shading = {"color": style.colour(series), "alpha": 0.12, "linewidth": 0}
        mean.fill_between(times, centre - sigma, centre + sigma, times > 0.99 / r, **shading)
        x, sample = samples[n].positions, samples[n]
        shown = slice(None, None, len(x) // 4000 + 1)
        for start, end in sample.boundary_periods:
            strip = (0.055, 0.095) if series else (0.005, 0.045)
            paths.axvspan(*sample.times[[start, end]], *strip, color=style.colour(series), lw=0.3)
        paths.plot(sample.times[shown], x[shown], color=style.colour(series), linewidth=0.8)
for solution in exact.values():
    values = vars(solution) | {"square": solution.variance + solution.mean**2}
    for name, ax in panels.items():
        (line,) = ax.plot(times, values[name][: len(times)], color="black", linewidth=0.7)
if exact:
    mean.legend([line], ["exact"])

spread.set(xlabel=f"position $x$ at $t$ = {duration:,.0f}", ylabel="probability density")
spread.legend()
mean.set(ylabel=r"mean $\langle x\rangle$", yscale="log", ylim=(1e-2, None))
square.set(ylabel=r"mean square $\langle x^2\rangle$", yscale="log")
alpha.set(ylabel=r"exponent $\alpha$ of the variance", ylim=(0, 2.1))
alpha.axhline(SUPERDIFFUSIVE, color=style.GREY, linestyle=":")
velocity.set(ylabel=r"velocity $d\langle x\rangle/dt$", yscale="log")
for ax in panels.values():
    ax.set(xlabel="time $t$", xscale="log")
paths.set(xlabel="time $t$", ylabel="position $x$")
paths.margins(y=0.15)
paths.locator_params(axis="x", nbins=3)

exhibit.figure(
    figure,
    f"Transport for d = {d} and r = {r:g}, from {runs:,} runs per team. Coloured curves are "
    "simulated, in bands of two standard errors that are mostly thinner than the line; black "
    "lines are exact. The pale areas in (b) span one standard deviation of x, from t = 1/r on. "
    "Above the dotted line in (d) the motion counts as superdiffusive. (f) One run of the smallest "
    "and the largest team; the strips below mark their boundary periods.",
    alt="Six panels: distributions of position, mean, mean square, variance exponent, velocity "
    "and sample paths. Larger teams go further and stay superdiffusive for longer.",
)

# %%
exhibit.data(
    "simulated",
    (
        {"n": n, "time": t} | {name: curves.at(name, t) for name in curves.values}
        for n, curves in simulated.items()
        for t in times
    ),
)
names = "mean", "variance", "velocity", "alpha"
exhibit.data(
    "exact",
    (
        {"n": n, "time": t} | {name: getattr(solution, name)[k] for name in names}
        for n, solution in exact.items()
        for k, t in enumerate(all_times)
    ),
)
exhibit.data("distributions", histograms)
exhibit.data(
    "paths",
    (
        {"n": n, "time": sample.times[k], "x": x[k], "in_period": sample.in_period[k].any()}
        for n, sample in samples.items()
        for x in [sample.positions]
        for k in range(0, len(x), len(x) // 4000 + 1)
    ),
)
peaks = {n: curves.peak("alpha") for n, curves in simulated.items()}
exhibit.table(
    "final",
    f"Simulated position at t = {duration:,.0f}, and the greatest exponent α on the way.",
    (
        {
            "n": n,
            "mean": curves.at("mean", duration),
            "σ": f"{curves.final.std():.0f}",
            "skewness": curves.skewness,
            "excess kurtosis": curves.kurtosis,
            "peak α": peaks[n],
        }
        for n, curves in simulated.items()
    ),
)

# %% [markdown]
# The paper's statements are about these four teams and this duration. The last time has only a
# one-sided derivative, so late slopes are read one point before it.

# %%
if (team_sizes, d, r, duration) == ([1, 2, 3, 4], 8, 0.01, 1e6) and {1, 2} <= set(exact):
    one, four, late = simulated[1], simulated[4], times[-2]
    everyone, together = list(simulated.values()), [simulated[n] for n in (2, 3, 4)]
    neighbours = list(pairwise(everyone))

    def least_gain(quantity):
        return least(ratio_estimate(quantity(b), quantity(a)) for a, b in neighbours)

    measure = exhibit.measure
    measure("single-gaussian", simulated=one.skewness)
    measure("single-centred", simulated=one.mean_over_sigma)
    for n in (2, 3, 4):
        measure(f"skewed-n{n}", simulated=simulated[n].skewness)
    measure("teams-shifted", simulated=least_gain(lambda curves: curves.at("mean", duration)))
    steeper = (ratio_estimate(c.peak("square_slope"), one.peak("square_slope")) for c in together)
    measure("square-rises", simulated=least(steeper))
    measure("less-random", sr.randomness(teams[1]).sigma / sr.randomness(teams[2]).sigma)
    measure("predictable", simulated=least_gain(lambda curves: curves.mean_over_sigma))
    distance_gain = ratio_estimate(four.at("mean", duration), one.at("mean", duration))
    measure("distance", simulated=distance_gain)

    measure("first-hop", min(solution.alpha[one.index(0.1)] for solution in exact.values()))
    stall_ends = crossings(all_times, exact[1].alpha, 1)[0]
    measure("stall", max(solution.alpha.min() for solution in exact.values()))
    first_hop_ends = crossings(all_times, exact[1].alpha, 0.9)[0]
    measure("early-regimes", max(first_hop_ends, stall_ends * r))
    measure("dip-team", deepest_dip(exact[2].alpha[all_times > stall_ends]))
    measure("dip-single", deepest_dip(exact[1].alpha[all_times > stall_ends]))
    measure("peak-time", simulated=min(curves.peak_time("alpha") for curves in together))
    runner_up = greatest(peaks[n] for n in (1, 2, 3))
    measure("peak-order", simulated=difference_estimate(peaks[4], runner_up))
    measure("ballistic", simulated=peaks[4])
    decline = (difference_estimate(peaks[n], c.at("alpha", late)) for n, c in simulated.items())
    measure("decline", simulated=least(decline))

    ends = {n: crossings(all_times, exact[n].alpha, SUPERDIFFUSIVE)[-1] for n in (1, 2)}
    measure("longer-pair", ends[2] / ends[1])
    measure("longer-teams", simulated=least(simulated[n].at("alpha", late) for n in (3, 4)))
    gains = [ratio_estimate(c.at("velocity", late), one.at("velocity", late)) for c in together]
    measure("velocity-teams", simulated=least(gains))
    measure("velocity-four", simulated=gains[-1])

    exhibit.note(
        distance_gain=distance_gain,
        distance_orders=f"{np.log10(distance_gain.value):.1f}",
        longer_orders=f"{np.log10(ends[2] / ends[1]):.1f}",
        velocity_gain=gains[-1],
        late=f"{round(late, -4):,.0f}",
        peak_alpha=peaks[4],
        end_single=f"{round(ends[1], -3):,.0f}",
        end_pair=f"{round(ends[2], -4):,.0f}",
        sigma_single=f"{one.final.std():.0f}",
        sigma_four=f"{four.final.std():.0f}",
        stall_ends=f"{stall_ends:.0f}",
        first_hop_ends=f"{first_hop_ends:.1f}",
        kurtosis_four=four.kurtosis,
        skew_pair=simulated[2].skewness,
        skew_four=four.skewness,
    )
