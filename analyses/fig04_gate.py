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
# $d$ sites of each other. A leg lets go of substrate at the rate $r$, and cleaves it to product in
# doing so. A leg lets go of product at the rate 1, which is the unit of all rates.
#
# The argument is in [its section of the report](../docs/report.html#fig04-gate).
#
# The paper is Rank, Reese and Frey, Phys. Rev. E 87, 032706 (2013). For the full rules of motion,
# see [the model](../docs/report.html#the-model).

# %% [markdown]
# For a pair on another leash, change `d` in the next cell, and then choose "Run All Cells". The
# team is always a pair here. `table1_mean_steps` treats larger teams.

# %% tags=["parameters"]
d = 2  # leash length in sites
rates = [0.01, 0.1, 0.5]  # cleavage rates r to simulate; a leg lets go of product at rate 1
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
from spiderrepro import closed_forms, theory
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
# with $p=1$ once the spider has attached again and $p=0$ once it has drifted off. We solve them in
# exact fractions, for rates over four decades.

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
SLOW_RATE = 1e-6  # so slow that the legs have time to settle between cleavages
slow = period_statistics(sr.Team(2, d, SLOW_RATE))
for gap, cleavages in enumerate(slow.cleavages.sum(axis=1)):
    print(f"gap {gap}: {cleavages:.3f} cleavages in a period")

# %% [markdown]
# ## Why a longer leash gives more steps
#
# For slow cleavage, the signed gap between the fronts makes a symmetric random walk between the two
# gates at $-d$ and $d$. [The report](../docs/report.html#fig04-gate) shows that one cleavage in
# $2d$ then happens at a gate. Each of those ends the period with the chance $1-\Pi$, so a period
# has
#
# $$\langle C\rangle=\frac{2d}{1-\Pi}$$
#
# cleavages on average. We compare that with the solver's count above.

# %%
gate_share = closed_forms.pair_gate_share(d)
walk_cleavages = float(1 / (gate_share * (1 - limit)))
solved_cleavages = slow.cleavages.sum()
print(f"{walk_cleavages:.3f} cleavages by the walk, and {solved_cleavages:.3f} by the solver")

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
#
# The first panel draws the walk of the gap for two leashes: ours, and another for comparison.


# %%
def draw_walks(ax):
    """Draws the walk of the gap on the shortest leash, and below it on a longer one."""
    for row, leash in enumerate([2, d if d > 2 else 4]):
        y = -2.1 * row
        diagrams.gap_walk(ax, leash, y)
        share = closed_forms.pair_gate_share(leash)
        title = f"$d={leash}$: one cleavage in {1 / share} is at a gate"
        ax.text(0, y + 0.7, title, ha="center", fontsize=9)
    ax.update_datalim([(0, 1)])
    diagrams.canvas(ax)


# %% [markdown]
# The second panel has a curve for each state. The attached spider has its legs together in the
# first $4d-3$ states, and apart in the others. We number five of the first kind and three of the
# second, evenly spaced. For $d=2$ those are all the states.

# %%
together = states[: 4 * d - 3][:: d - 1]
apart = states[4 * d - 3 :][:: 2 * d - 3]
numbers = {legs: str(states.index(legs) + 1) for legs in together + apart}
print("Numbered states:", ", ".join(numbers.values()))


# %%
def draw_chances(ax):
    """Draws the chance to survive from each state against the rate."""
    curves = {legs: [float(exact[r][legs]) for r in grid] for legs in states}
    for legs in states:
        if legs not in numbers:
            ax.plot(grid, curves[legs], color="0.88", linewidth=0.5, zorder=1)
    labels = []
    kinds = [(together, style.INK, "together"), (apart, style.GREY, "apart")]
    for series, (members, colour, kind) in enumerate(kinds):
        for legs in members:
            ax.plot(grid, curves[legs], color=colour, linewidth=1.1)
            name = f"attached spider's legs {kind}" if legs == members[0] else None
            estimates = [simulated[r, legs] for r in rates]
            style.points(ax, rates, estimates, series, color=colour, label=name)
            labels.append(((grid[-1], curves[legs][-1]), numbers[legs], colour))
    name = rf"$\Pi={float(limit):.4f}$"
    ax.axhline(float(limit), color=style.INK, linestyle="--", linewidth=0.8, label=name)
    ax.set(xscale="log", xlim=(grid[0], grid[-1]))
    ax.set(xlabel="cleavage rate $r$", ylabel="chance to survive")
    ax.legend(loc="upper left")
    diagrams.label_points(ax, labels, spacing=0.065)


# %%
figure, (walks, chances, key) = style.panels(3, 1, height=7.4, height_ratios=[2.3, 2.7, 1.7])
draw_walks(walks)
draw_chances(chances)
drawings = [((legs[::-1], (d, 0)), number) for legs, number in numbers.items()]
diagrams.gallery(key, drawings, sites, columns=4)
style.name_panel(walks, "the gap between the fronts, for slow cleavage")
style.name_panel(chances, f"surviving the gate, $d={d}$")
style.name_panel(key, "states of the gate")

unnumbered = "" if len(numbers) == len(states) else " Faint lines are the states not drawn in (c)."
exhibit.figure(
    figure,
    "(a) Our drawing of the paper's reaction scheme for a pair, on two leashes. The number in a "
    "circle is the gap, which is the site of one front minus that of the other. An arrow is a "
    "cleavage, with its chance. After a diffusive period the pair starts at a grey circle. "
    "(b) The paper's Fig. 4: the chance to "
    f"survive the gate from each of its {len(states)} states, for d = {d}. Lines are exact. We "
    f"added the markers, from {runs:,} simulated tries each.{unnumbered} (c) The legs in the "
    "numbered states, with the attached spider on the lower lane.",
    shows="When cleavage is slow, a pair can lose the boundary only at the gate, and its chance to "
    "survive there does not depend on where the legs stand.",
    alt="The gap between the fronts as a row of circles joined by arrows, with a gate and an exit "
    "at each end. Below it, the chances to survive from the states of the gate fan out at high "
    "cleavage rates, and merge into one value as the rate goes to zero.",
)

# %% [markdown]
# In panel (a), a longer leash puts the two exits further apart. In panel (b), the curves fan out at
# fast cleavage, where the starting state matters, and merge into $\Pi$ as the rate falls.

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
#   with a cleavage at a gap of ±1 and ends with one at the gap 0. So there should be half as many
#   cleavages at the gap 0 as at the gaps ±1 together, and we measure that ratio.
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
exhibit.note(cleavages=shown(solved_cleavages, ".1f"), steps=shown(slow.steps, ".1f"))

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
    f"For slow cleavage, one cleavage in {1 / gate_share} is at the gate, and a boundary period "
    f"has {walk_cleavages:.1f} cleavages on average.",
)
