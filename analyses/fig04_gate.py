# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Fig. 4: the gate
#
# When cleavage is slow, two spiders can leave the boundary only from the gate, where their fronts
# are `d` apart. We sort their states into the paper's classes, and find the chance Π that a
# period survives the gate.

# %% tags=["parameters"]
d = 2
rates = [0.01, 0.1, 0.5]
runs = 50_000
seed = 4

# %% tags=["limits"]
from spiderrepro.replication import needs

needs.drawn(d)

# %%
from fractions import Fraction

import numpy as np

import spiderrepro as sr
from spiderrepro import theory
from spiderrepro.classes import boundary_classes, class_transitions, notation
from spiderrepro.exact.boundary_periods import period_statistics
from spiderrepro.exact.gate import gate_states, step_probabilities, unbindings
from spiderrepro.replication import diagrams, style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import shown
from spiderrepro.simulation.estimators import frequency_estimate
from spiderrepro.simulation.reference import step_frequency
from spiderrepro.team import on_substrate

exhibit = Exhibit("fig04_gate", seed)

# %% [markdown]
# ## The classes
#
# A class is named by the gap between the fronts and the number of attached spiders. The paper
# draws the states of the gate; here `x` is a leg, and capitals are sites with substrate.

# %%
classes, sites = boundary_classes(d), range(-d, d + 1)
gate = {notation(u, fronts, sites) for u, fronts in classes[d, 1]}
printed = {"ooxxO/oxXOO", "oxoxO/oxXOO", "oxxoO/oxXOO", "xoxoO/oxXOO", "xxooO/oxXOO"}
printed |= {"oxxoO/xoXOO", "xoxoO/xoXOO", "xxooO/xoXOO"}

exhibit.measure("classes", len(classes))
exhibit.measure("class-both-attached", len(classes[0, 2]))
exhibit.measure("no-double-gate", len(classes.get((d, 2), [])))
exhibit.measure("gate-size", len(gate))
exhibit.measure("gate-states", len(gate ^ printed))
exhibit.note(states=len(gate))
exhibit.measured()

# %% [markdown]
# ## The reaction scheme
#
# Let every leg move, but let nobody cleave before all who can attach have done so. The changes of
# class that remain should be the arrows of the paper's scheme, for any leash.

# %%
wrong_arrows = 0
for leash in range(2, 7):
    wrong_arrows += len(class_transitions(leash) ^ theory.reaction_scheme(leash))
exhibit.measure("arrows", wrong_arrows)
exhibit.measured("arrows")

# %% [markdown]
# The full chain at a very small rate makes no such assumption, so it can test it. It counts the
# cleavages per period in each class, and the gaps at which periods end.

# %%
slow = period_statistics(sr.Team(2, d, 1e-6))
too_early = slow.cleavages[:d, 1].sum() / slow.cleavages.sum()
exhibit.measure("transient", too_early)
# Each visit to level fronts ends in one cleavage, and began with one at gap 1.
exhibit.measure("scheme", slow.cleavages[0].sum() / slow.cleavages[1].sum())
exhibit.measure("entry-class", slow.endings[d - 1])
exhibit.note(in_time=shown(1 - too_early, ".3%"), usual_entry=shown(slow.endings[d - 1], ".3%"))
exhibit.measured("transient", "scheme", "entry-class")

# %% [markdown]
# ## Surviving the gate
#
# The paper works out one transition from its state 1: the attached spider cleaves and steps on.
# Following all transitions gives a linear system for each state's chance of another step.

# %%
states = list(gate_states(2, d))  # (u of the attached spider, u of the other)
ways = unbindings((states[0], 0), d, Fraction(1, 10), must_move=False)
total = sum(rate for rate, _ in ways)
forward = sum(rate for rate, (legs, _) in ways if on_substrate(legs[0], 1))

limit = sr.survival_probability(2, d)
near_limit = step_probabilities(2, d, Fraction(1, 10**9)).values()

exhibit.measure("worked-example", forward / total)
exhibit.measure("survival", limit)
exhibit.measure("collapse", float(max(abs(chance - limit) for chance in near_limit)))
exhibit.note(survival=limit, decimal=shown(limit, ".5f"))
exhibit.measured("worked-example", "survival", "collapse")

# %% [markdown]
# At a finite rate the chance depends on the state. We solve it over four decades, and simulate
# it at a few rates.

# %%
grid = [float(f"{r:.6g}") for r in np.geomspace(1e-4, 1, 41)]
grid = sorted({*grid, *rates})
exact = {r: step_probabilities(2, d, Fraction(str(r))) for r in grid}
names = {legs: notation(legs[::-1], (d, 0), sites) for legs in states}

simulated = {}
for r in rates:
    for legs in states:
        frequency = step_frequency(sr.Team(2, d, r), legs, (0, d), runs, exhibit.next_seed())
        simulated[r, legs] = frequency_estimate(frequency, runs)
        name = f"step chance from {names[legs]} at r={r:g}"
        exhibit.cross_check(name, exact[r][legs], simulated[r, legs])
exhibit.cross_checked()

# %% [markdown]
# Both go into one data file.

# %%
rows = []
for r in grid:
    for legs in states:
        row = {"state": names[legs], "r": r, "exact": float(exact[r][legs])}
        row["simulated"] = simulated.get((r, legs))
        rows.append(row)
exhibit.data("step_chances", rows, keys=["state", "r"], n=2, d=d)

# %% [markdown]
# ## The picture
#
# The curves should merge into Π as the rate falls.

# %%
figure, (ax, key) = style.panels(2, 1, height=5.4, height_ratios=[1.3, 1])
ends = {}
for number, legs in enumerate(states, 1):
    curve = [float(exact[r][legs]) for r in grid]
    ax.plot(grid, curve, color=style.INK, linewidth=0.9)
    style.points(ax, rates, [simulated[r, legs] for r in rates], 0, color=style.INK)
    ends.setdefault(round(curve[-1], 2), []).append(str(number))
    row, column = divmod(number - 1, 4)
    centre = column * (len(sites) + 1.5), -4.6 * row
    diagrams.labelled_state(key, (legs[::-1], (d, 0)), sites, centre, str(number))
for end, numbers in ends.items():
    style.label_end(ax, grid, [end], ", ".join(numbers))
diagrams.canvas(key)
ax.axhline(float(limit), color=style.INK, linestyle="--", linewidth=0.8)
ax.annotate(rf"$\Pi={float(limit):.4f}$", (grid[0], float(limit) + 0.008), va="bottom")
ax.set(xscale="log", xlabel="cleavage rate $r$", ylabel="chance to survive")

exhibit.figure(
    figure,
    f"(a) The chance that a period survives the gate, for a pair with d = {d}, from each of the "
    f"{len(states)} arrangements of the legs in (b), which the paper draws in its text. Lines are "
    f"exact. We added the markers, from {runs:,} simulated tries each.",
    shows="When cleavage is slow, it does not matter where the legs stand.",
    alt="Step probabilities from each gate state fan out at high cleavage rates and merge into "
    "one value as the rate goes to zero.",
)
