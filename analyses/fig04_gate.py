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
# How likely is a pair of spiders to stay at the boundary, at the one moment when it can lose it?
# When cleavage is slow, a boundary period can end only from the *gate*. There the front of one
# lane, its first site of substrate, is a whole leash ahead of the other, so that only the rear
# spider can attach. The paper's Fig. 4 shows, for the shortest leash, that the chance to survive
# the gate tends to one value $\Pi$ as cleavage slows down, wherever the legs stand.
#
# The team has $n=2$ two-legged spiders on parallel lanes, and a leash keeps all their legs within
# $d$ sites of each other. A leg leaves substrate at the rate $r$, and cleaves it to product in
# doing so. It leaves product at the rate 1.
#
# The argument is in [its section of the report](../docs/report.html#fig04-gate).

# %% [markdown]
# For a pair on another leash, change `d` in the next cell, and then choose "Run All Cells". The
# team is always a pair here. `table1_mean_steps` treats larger teams.

# %% tags=["parameters"]
d = 2  # leash length in sites
rates = [0.01, 0.1, 0.5]  # cleavage rates r to simulate, in units of the rate of leaving product
runs = 50_000  # simulated tries from each state of the gate at each rate, for one marker each
seed = 4  # seed of the random numbers; the same seed gives the same markers

# %% [markdown]
# The next cell refuses a leash that is too long to draw, before any work starts.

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
# ## The classes of states
#
# The paper sorts the states at the boundary into classes $[\Delta_\sigma]$, where $\Delta$ is the
# gap between the two fronts and $\sigma$ is the number of attached spiders. The gate is $[d_1]$.

# %%
classes = boundary_classes(d)
for (gap, attached), members in classes.items():
    print(f"gap {gap}, {attached} attached: {len(members)} states")

# %% [markdown]
# Here are the states of the gate, in the paper's order. The code describes a spider by $u$, the
# sum of the sites of its legs, and a state of the gate by the $u$ of the attached spider and that
# of its partner. In a state's name, each word is a lane, with the attached spider's lane last. An
# `x` is a leg, an `o` is a free site, and capitals are substrate.

# %%
sites = range(-d, d + 1)
states = list(gate_states(2, d))
names = {legs: notation(legs[::-1], (d, 0), sites) for legs in states}
print(*names.values(), sep=", ")

# %% [markdown]
# ## The chance to survive the gate
#
# A period survives the gate if the attached spider cleaves and then reaches its next substrate
# before it drifts off. Let $p_i$ be the chance of that from the state $i$, and $k_{ij}$ the rate
# of the move from $i$ to $j$. Averaging over the next move gives the linear equations
#
# $$p_i=\frac{\sum_j k_{ij}\,p_j}{\sum_j k_{ij}},$$
#
# with $p=1$ once the spider has landed and $p=0$ once it has drifted off. We solve them in exact
# fractions, for rates over four decades.

# %%
grid = [float(f"{r:.6g}") for r in np.geomspace(1e-4, 1, 41)]
grid = sorted({*grid, *rates})
exact = {r: step_probabilities(2, d, Fraction(str(r))) for r in grid}
for r in (grid[0], grid[-1]):
    chances = [float(chance) for chance in exact[r].values()]
    print(f"At r = {r:g} the chances run from {min(chances):.4f} to {max(chances):.4f}.")

# %% [markdown]
# In the limit $r\to0$ the legs visit all states of the gate many times before the cleavage, which
# therefore finds each state equally often. Averaging over them gives $\Pi$.

# %%
limit = sr.survival_probability(2, d)
print(f"Π = {limit} = {float(limit):.5f}")

# %% [markdown]
# Simulation is a second route to the same chances. It starts `runs` pairs in each state, moves
# them leg by leg, and counts the share that survive.

# %%
simulated = {}
for r in rates:
    for legs in states:
        frequency = step_frequency(sr.Team(2, d, r), legs, (0, d), runs, exhibit.next_seed())
        simulated[r, legs] = frequency_estimate(frequency, runs)
        name = f"step chance from {names[legs]} at r={r:g}"
        exhibit.cross_check(name, exact[r][legs], simulated[r, legs])
exhibit.cross_checked()

# %% [markdown]
# ## At which gaps do the spiders cleave?
#
# The paper's classes assume that cleavage is slow. The exact solver assumes nothing of the kind,
# so solving it at a very small rate tests that picture. It gives the mean number of cleavages in
# a boundary period, by the gap and the number of attached spiders.

# %%
SLOW_RATE = 1e-6  # slow enough to stand for the limit, to about one part in a thousand
slow = period_statistics(sr.Team(2, d, SLOW_RATE))
for gap, cleavages in enumerate(slow.cleavages.sum(axis=1)):
    print(f"gap {gap}: {cleavages:.3f} cleavages in a period")

# %% [markdown]
# ## The data
#
# The file `step_chances.csv` has a row for each state of the gate and each rate.
#
# | Column | Meaning |
# |---|---|
# | `n`, `d` | the team |
# | `state` | the name of the state, as listed above |
# | `r` | the cleavage rate |
# | `exact` | the chance to survive the gate from that state |
# | `simulated`, `simulated_stderr` | the simulated chance and its standard error, at `rates` only |

# %%
rows = []
for r in grid:
    for legs in states:
        row = {"state": names[legs], "r": r, "exact": float(exact[r][legs])}
        row["simulated"] = simulated.get((r, legs))
        rows.append(row)
exhibit.data("step_chances", rows, keys=["state", "r"], n=2, d=d)

# %% [markdown]
# ## The figure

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

# %% [markdown]
# The curves fan out at fast cleavage, where the starting state matters, and merge into $\Pi$ as
# the rate falls.

# %% [markdown]
# ## The paper's claims
#
# The paper works with $d=2$, so its values apply to that leash only. First come its classes.
#
# - `classes`: the states at the boundary form five classes.
# - `class-both-attached`: the class with level fronts and both spiders attached has four states.
# - `no-double-gate`: with the fronts $d$ apart, both spiders cannot be attached.
# - `gate-size`, `gate-states`: the gate has eight states, and they are those that the paper draws.
#   We count the states that are in only one of the two lists.

# %%
PAPERS_GATE = {"ooxxO/oxXOO", "oxoxO/oxXOO", "oxxoO/oxXOO", "xoxoO/oxXOO", "xxooO/oxXOO"}
PAPERS_GATE |= {"oxxoO/xoXOO", "xoxoO/xoXOO", "xxooO/xoXOO"}
gate = {notation(u, fronts, sites) for u, fronts in classes[d, 1]}

exhibit.measure("classes", len(classes))
exhibit.measure("class-both-attached", len(classes[0, 2]))
exhibit.measure("no-double-gate", len(classes.get((d, 2), [])))
exhibit.measure("gate-size", len(gate))
exhibit.measure("gate-states", len(gate ^ PAPERS_GATE))
exhibit.measured()

# %% [markdown]
# Next comes the paper's reaction scheme, which says how a pair moves between the classes.
#
# - `arrows`: if no spider cleaves until all that can attach have done so, the rules allow exactly
#   the arrows of the scheme. We count the arrows that differ.
# - `transient`: short of the gate, both spiders almost always attach before either cleaves. We
#   measure the share of cleavages that come too early.
# - `scheme`: a cleavage narrows the gap as often as it widens it. Each visit to the gap 0 begins
#   with a cleavage at the gap 1 and ends with one at the gap 0, so their ratio should be 1/2.
# - `entry-class`: every period begins with the fronts $d-1$ apart, which is where the last ended.

# %%
SCHEME_LEASHES = range(2, 7)  # enough for every kind of arrow to occur several times
wrong_arrows = 0
for leash in SCHEME_LEASHES:
    wrong_arrows += len(class_transitions(leash) ^ theory.reaction_scheme(leash))
too_early = slow.cleavages[:d, 1].sum() / slow.cleavages.sum()

exhibit.measure("arrows", wrong_arrows)
exhibit.measure("transient", too_early)
exhibit.measure("scheme", slow.cleavages[0].sum() / slow.cleavages[1].sum())
exhibit.measure("entry-class", slow.endings[d - 1])
exhibit.measured("arrows", "transient", "scheme", "entry-class")

# %% [markdown]
# Last come the chances.
#
# - `worked-example`: from state 1, the next event is a cleavage with a step forward with the
#   chance $r/(2(3+r))$.
# - `survival`: $\Pi=115/176$.
# - `collapse`: the chances from all states tend to $\Pi$. We measure their largest distance from
#   it at a tiny rate.

# %%
EXAMPLE_RATE = Fraction(1, 10)  # the claim evaluates the paper's formula at this rate
ways = unbindings((states[0], 0), d, EXAMPLE_RATE, must_move=False)
total = sum(rate for rate, _ in ways)
forward = sum(rate for rate, (legs, _) in ways if on_substrate(legs[0], 1))

TINY_RATE = Fraction(1, 10**9)  # fractions have no rounding error, so any rate can be solved
near_limit = step_probabilities(2, d, TINY_RATE).values()

exhibit.measure("worked-example", forward / total)
exhibit.measure("survival", limit)
exhibit.measure("collapse", float(max(abs(chance - limit) for chance in near_limit)))
exhibit.measured("worked-example", "survival", "collapse")

# %% [markdown]
# ## Numbers for the report
#
# The report's prose and its table of claims quote these values.

# %%
exhibit.note(states=len(gate), survival=limit, decimal=shown(limit, ".5f"))
exhibit.note(in_time=shown(1 - too_early, ".3%"), usual_entry=shown(slow.endings[d - 1], ".3%"))

# %% [markdown]
# ## What we found

# %%
fastest = [float(chance) for chance in exact[grid[-1]].values()]
exhibit.conclude(
    f"The gate of a pair with d = {d} has {len(states)} states.",
    f"As r tends to 0, the chance to survive the gate tends to Π = {float(limit):.4f} from all of "
    "them.",
    f"At r = {grid[-1]:g} the state matters: the chance is between {min(fastest):.2f} and "
    f"{max(fastest):.2f}.",
)
