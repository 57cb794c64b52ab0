# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Fig. 3: boundary periods
#
# A spider's boundary period starts when it lands on substrate, and ends when it has stepped fully
# away. We derive a lone spider's chance p+ to step forward instead, and then count the steps of
# two spiders on a leash of `d` sites.

# %% tags=["parameters"]
d = 3
r = 0.1
periods = 400_000
seed = 3

# %% tags=["limits"]
from spiderrepro.replication import needs

needs.solved(2, d)

# %%
from fractions import Fraction

import numpy as np
from scipy import stats

import spiderrepro as sr
from spiderrepro import theory
from spiderrepro.classes import entry_states, from_notation, notation, shortest_period
from spiderrepro.exact.gate import step_probabilities, unbindings
from spiderrepro.replication import diagrams, style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import label, shown
from spiderrepro.results import Estimate
from spiderrepro.simulation.estimators import frequency_estimate
from spiderrepro.simulation.reference import step_frequency
from spiderrepro.simulation.steps import period_steps
from spiderrepro.team import START_U, leaving_u, on_substrate

exhibit = Exhibit("fig03_boundary_periods", seed)
single, rate = sr.Team(1, 2, r), Fraction(str(r))

# %% [markdown]
# ## The states of a lone spider
#
# Follow the rules from the start of a period until the spider has stepped or left. A state is the
# sum `u` of the spider's two sites, and its front: the first site that still holds substrate.

# %%
states = [((START_U,), 0)]
hops, cleavages = set(), set()
for state in states:  # The list grows as states turn up.
    (u,), front = state
    if on_substrate(u, 1) or u == leaving_u(1):
        continue
    for _, result in unbindings(state, 2, rate, must_move=False):
        if result[1] > front:
            cleavages.add((state, result))
        elif result != state:
            hops.add((state, result))
        if result not in states:
            states.append(result)

exhibit.measure("states", len(states))
exhibit.measure("after-cleavage", len({result for _, result in cleavages}))
exhibit.measured()

# %% [markdown]
# ## Its bias
#
# First passage on that graph gives p+ as a fraction, also under the older rule that a leg must
# move when it unbinds. Ours and the paper's are ratios of polynomials of low degree, so agreement
# at 100 rates makes them equal.


# %%
def bias(rate, must_move=False):
    return step_probabilities(1, 2, rate, must_move)[START_U,]


rates = np.array([Fraction(k, 100) for k in range(1, 101)])
free = np.array([bias(x) for x in rates])
forced = np.array([bias(x, must_move=True) for x in rates])
between_rules = float(max(abs(forced - free)))

exhibit.measure("bias", max(abs(free - theory.bias(rates))))
exhibit.measure("bias-forced", max(abs(forced - theory.bias_forced_move(rates))))
exhibit.measure("rules-close", between_rules)
exhibit.measure("bias-limit", sr.survival_probability(1, 2))
exhibit.measure("bias-limit-forced", float(bias(Fraction(1, 10**12), must_move=True)))
exhibit.measure("no-bias", f"{forced[-1]} and {free[-1]}")
exhibit.note(bias=bias(rate), r=label(f"{r:g}"), between_rules=shown(between_rules, ".3f"))
exhibit.measured("bias", "bias-forced", "rules-close", "bias-limit", "no-bias")

# %% [markdown]
# Simulation gives p+, and the mean number of steps in a period, by a second route.

# %%
frequency = step_frequency(single, [START_U], [0], periods, exhibit.next_seed())
simulated_steps = sr.simulate_steps(single, periods=periods, **exhibit.simulation())

exhibit.measure("bias-value", float(bias(rate)), frequency_estimate(frequency, periods))
exhibit.measure("mean-steps", sr.mean_steps(single), simulated_steps)
exhibit.measured("bias-value", "mean-steps")

# %% [markdown]
# ## Its steps in a period
#
# Each step restores the starting state, so the number of steps should be geometric. We count
# simulated periods by their steps, with one last bin for 12 or more.

# %%
steps = period_steps(single, periods // 4, exhibit.next_seed()).astype(int).ravel()
law = theory.step_probability(np.arange(12), theory.bias(r))
counts = np.bincount(np.minimum(steps, len(law)), minlength=len(law) + 1)
shares = [frequency_estimate(count / len(steps), len(steps)) for count in counts[:-1]]

rows = [{"steps": j, "law": law[j], "simulated": share} for j, share in enumerate(shares)]
exhibit.data("steps", rows, keys=["steps"], n=1, r=r)

# %% [markdown]
# If the law holds, χ² per degree of freedom is near 1, and the p-value is uniform between 0 and 1.
# Its error is then that of a uniform number.

# %%
fit = stats.chisquare(counts, len(steps) * np.append(law, 1 - law.sum()))
freedom = len(counts) - 1
exhibit.measure("geometric", simulated=Estimate(fit.statistic / freedom, np.sqrt(2 / freedom)))
exhibit.note(p_value=shown(Estimate(fit.pvalue, 1 / np.sqrt(12)), ".2f"))
exhibit.measured("geometric")

# %% [markdown]
# The bias is most sensitive to the rate at r = 1, where it vanishes. That makes a sharp test of
# the simulation.

# %%
frequency = step_frequency(sr.Team(1, 2, 1), [START_U], [0], periods, exhibit.next_seed())
exhibit.cross_check("p+ at r=1", free[-1], frequency_estimate(frequency, periods))
exhibit.cross_checked()

# %% [markdown]
# ## Two spiders
#
# A team's period can begin in many states, and the paper shows three. We write a lane with `o`
# for a free site and `x` for a leg, in capitals where there is substrate.

# %%
beginnings = set()
for u, fronts in entry_states(d, r):
    for last_site in (max(fronts), max(fronts) + 1):
        beginnings.add(notation(u, fronts, range(last_site - 4, last_site + 1)))

printed = {"xoXOO/oxxoO", "oxoXO/oxxOO", "oxoXO/oxoxO"}
exhibit.measure("entries", len(printed & beginnings))
exhibit.measured("entries")

# %% [markdown]
# A team's steps are its cleavages, less each spider's last, over n. The paper works two examples:
# one transition in its text, and in its figure a period that can go on in three ways. We let the
# rules lead through these states and then end the period, and count as for any other run.

# %%
pair = sr.Team(2, d, r)
transition = [from_notation("oxoXO/oxXOO"), from_notation("ooxXO/ooxoX")]
exhibit.measure("worked-count", Fraction(shortest_period(pair, transition).steps[0]))

story = {"α": "oxoxO/oxxOO", "β": "oxoxO/oxoXO", "γ": "oxoxO/oxoxO"}
endings = {"δ": "ooxxO/ooxoX", "ε": "ooxoX/ooxxO", "ζ": "oxxoO/xoxoO"}
earned = {}
for letter, ending in endings.items():
    visited = [from_notation(text) for text in (*story.values(), ending)]
    earned[letter] = Fraction(shortest_period(pair, visited).steps[0])
exhibit.measure("worked-period", ", ".join(map(str, earned.values())))
exhibit.measured("worked-count", "worked-period")

# %% [markdown]
# ## The picture
#
# First the lone spider's graph. The paper numbers its states (i) to (vii), which we place by
# front and then by position.


# %%
def draw_lone_spider(ax):
    numerals = ["(i) start", "(ii)", "(iii) drifts off", "(iv)", "(v)", "(vi)", "(vii) steps"]
    place = {}
    for state, text in zip(sorted(states, key=lambda s: s[::-1]), numerals, strict=True):
        (u,), front = state
        x, y = place[state] = (8.5, -3.6 * (u + 2)) if front else (0, -7.2 * (u + 1.5))
        diagrams.state(ax, [u], [front], range(-3, 3), (x, y))
        # On the side that the arrows leave free.
        corner, side = ((x + 0.4, y + 0.9), "left") if front else ((x - 0.5, y + 0.9), "right")
        ax.text(*corner, text, ha=side, fontsize=9)
        if front:
            ax.text(x + 3.9, y, u - leaving_u(1), va="center_baseline", fontweight="bold")
    ax.text(12.7, 9.6, "place", ha="center", fontsize=9, fontweight="bold")
    for before, after in hops:
        heads = "<|-|>" if (after, before) in hops else "-|>"
        diagrams.link(ax, place[before], place[after], (3.2, 0.9), style=heads)
    for before, after in cleavages:
        diagrams.link(ax, place[before], place[after], (3.2, 2), color=style.SUBSTRATE)
    ax.text(1, -7, "cleavage", color=style.SUBSTRATE, fontsize=9, fontweight="bold")
    ax.update_datalim([(14.5, 10.3), (0, -8)])
    diagrams.canvas(ax)


# %% [markdown]
# Then the pair's period, which branches after the cleavage.


# %%
def draw_pair(ax):
    events = {"α": "both diffuse", "β": "one attaches", "γ": "it cleaves", "δ": "it attaches again"}
    events.update(ε="the other attaches", ζ="it drifts off")
    events = {letter: f"({letter}) {text}" for letter, text in events.items()}
    for y, (letter, text) in zip((6, 0, -6), story.items(), strict=True):
        diagrams.labelled_state(ax, from_notation(text), range(5), (0, y), events[letter])
    for y in (6, 0):
        diagrams.arrow(ax, (0, y - 1.3), (0, y - 3.4))
    for y, (letter, text) in zip((6, 0, -6), endings.items(), strict=True):
        diagrams.labelled_state(ax, from_notation(text), range(5), (9, y), events[letter])
        diagrams.arrow(ax, (2.8, -5.6 + y / 15), (6.2, y - 0.3))
        steps = f"{earned[letter]} step" if earned[letter] else "no step"
        ax.text(9, y - 2, steps, ha="center", fontsize=9, fontweight="bold")
    ax.update_datalim([(12, -8)])
    diagrams.canvas(ax)


# %% [markdown]
# The third panel is the count of steps beside its law.

# %%
figure, (graph, worked, histogram) = style.mosaic("ab;cc", 6, [2.4, 1], [1, 1])
draw_lone_spider(graph)
draw_pair(worked)
for ax, name in ((graph, "one spider"), (worked, "a pair")):
    style.name_panel(ax, name)
    ax.set_anchor("N")
histogram.plot(law, "--", color=style.INK, label="expected from the bias")
style.points(histogram, range(len(law)), shares, 0, label="simulated")
histogram.set(xlabel="steps of one spider in a period", ylabel="probability", yscale="log")
histogram.legend(handlelength=1.5)
style.whole_ticks(histogram)

exhibit.figure(
    figure,
    "(a) A lone spider cleaves, and then hops among five places until it has stepped or drifted "
    "off. (b) A period of a pair, with three ways to go on and the steps earned so far. Only a "
    "spider that has cleaved earns one by attaching. We chose the legs to fit the paper's caption. "
    "We added (c): a lone spider's long periods are rare, here in "
    f"{len(steps):,} periods at r = {r:g}.",
    alt="A graph of a lone spider's seven states, a period of two spiders that branches into "
    "three outcomes, and simulated step counts that lie on a geometric law.",
)
