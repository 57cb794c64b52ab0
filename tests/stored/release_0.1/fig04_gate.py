# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Fig. 4: the gate class
#
# Two spiders can leave the boundary only from the gate, where their fronts are `d` apart. From
# each of its states the chance of another step is solved in fractions, and simulated with the
# reference loop.

# %% tags=["parameters"]
d = 2
rates = [0.01, 0.1, 0.5]
runs = 100_000
seed = 4

# %%
from fractions import Fraction

import numpy as np

import spiderrepro as sr
from spiderrepro.classes import boundary_classes, notation
from spiderrepro.exact.boundary_periods import period_statistics
from spiderrepro.exact.gate import gate_states, step_probabilities, unbindings
from spiderrepro.replication import diagrams, style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.simulation.estimators import frequency_estimate
from spiderrepro.simulation.reference import step_frequency
from spiderrepro.team import on_substrate

exhibit = Exhibit("fig04_gate", seed)
states, sites = list(gate_states(2, d)), range(-d, d + 1)
names = {legs: notation(legs[::-1], (d, 0), sites) for legs in states}
limit = sr.survival_probability(2, d)

grid = np.geomspace(1e-4, 1, 41)
curves = [step_probabilities(2, d, Fraction(f"{rate:.6g}")) for rate in grid]
rows = [
    {"state": names[legs], "r": rate, "exact": float(chances[legs])}
    for rate, chances in zip(grid, curves, strict=True)
    for legs in states
]
simulated = {legs: [] for legs in states}
for rate in rates:
    for legs, chance in step_probabilities(2, d, Fraction(str(rate))).items():
        frequency = step_frequency(sr.Team(2, d, rate), legs, (0, d), runs, exhibit.next_seed())
        estimate = frequency_estimate(frequency, runs)
        simulated[legs].append(estimate)
        exhibit.cross_check(f"step chance from {names[legs]} at r={rate:g}", chance, estimate)
        rows.append(
            {"state": names[legs], "r": rate, "exact": float(chance), "simulated": estimate}
        )
exhibit.data("step_chances", rows)

# %%
classes = boundary_classes(d)
exhibit.measure("classes", len(classes))
exhibit.measure("class-both-attached", len(classes[0, 2]))
exhibit.measure("no-double-gate", len(classes.get((d, 2), [])))
exhibit.measure("gate-size", len(classes[d, 1]))
printed = ["ooxxO", "oxoxO", "oxxoO", "xoxoO", "xxooO"], ["oxxoO", "xoxoO", "xxooO"]
printed = {f"{u}/oxXOO" for u in printed[0]} | {f"{u}/xoXOO" for u in printed[1]}
exhibit.measure("gate-states", len(printed ^ {notation(*state, sites) for state in classes[d, 1]}))
exhibit.measure("survival", limit)
slow = step_probabilities(2, d, Fraction(1, 10**9))
exhibit.measure("collapse", float(max(abs(chance - limit) for chance in slow.values())))

ways = unbindings((states[0], 0), d, Fraction(1, 10), must_move=False)
forward = sum(rate for rate, (legs, _) in ways if on_substrate(legs[0], 1))
exhibit.measure("worked-example", forward / sum(rate for rate, _ in ways))

statistics = period_statistics(sr.Team(2, d, 1e-6))
# Each visit to level fronts ends in one cleavage, and began with one at gap 1.
exhibit.measure("scheme", statistics.cleavages[0].sum() / statistics.cleavages[1].sum())
exhibit.measure("transient", statistics.cleavages[:d, 1].sum() / statistics.cleavages.sum())
exhibit.measure("entry-class", statistics.endings[d - 1])
exhibit.note(survival=limit, decimal=f"{float(limit):.5f}", states=len(states))

# %%
figure, (ax, key) = style.panels(1, 2, height=3.8, width_ratios=[2.4, 1])
for series, legs in enumerate(states):
    ax.plot(grid, [float(chances[legs]) for chances in curves], color=style.colour(series))
    style.points(ax, rates, simulated[legs], series)
    y = -3.4 * series
    diagrams.state(key, legs[::-1], (d, 0), sites, (0, y))
    key.plot([-d - 4.5, -d - 1.5], [y, y], color=style.colour(series))
    key.text(-d - 5.2, y, str(series + 1), ha="right", va="center")
ax.axhline(float(limit), color=style.INK, linestyle="--", linewidth=0.8)
ax.annotate(rf"$\Pi={float(limit):.4f}$", (grid[0], float(limit) + 0.008), va="bottom")
ax.set(xscale="log", xlabel="cleavage rate $r$", ylabel="chance of another step")
diagrams.canvas(key)

exhibit.figure(
    figure,
    f"(a) The chance to survive the gate from each of its {len(states)} states, for n = 2 and "
    f"d = {d}. Lines are exact, and markers are {runs:,} simulated tries each. (b) The states.",
    alt="Step probabilities from each gate state fan out at high cleavage rates and merge into "
    "one value as the rate goes to zero.",
)
