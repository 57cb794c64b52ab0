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
# How many steps does a spider make before it loses the substrate, and how are the steps of a team
# counted? The paper's Fig. 3 draws the states through which a lone spider passes on the way to a
# step, and an example for two spiders. Its text gives a formula for the chance of a step. We derive
# both from the rules of motion. The results are explained in
# [its section of the report](../docs/report.html#fig03-boundary-periods).
#
# **The model.** A spider walks on a *lane* of sites, with two legs that are one or two sites apart.
# A leg lets go of *product* at rate 1. It lets go of *substrate* at the *cleavage rate* $r$, and
# turns that site into product. It then binds, with equal chance, to the site it left or to the one
# other site within its reach. The *front* is the first site that still holds substrate. A team is
# $n$ spiders on parallel lanes, on a leash that keeps all their legs within $d$ sites of each
# other.
#
# A spider's *boundary period* begins when it *attaches* to substrate. Each time that it gets from
# one substrate to the next, it has made a *step*. The period ends when the spider *drifts off*,
# which means that its legs are apart and its leading leg is two sites short of the front.
#
# The paper is Rank, Reese and Frey, Phys. Rev. E 87, 032706 (2013). For the full rules of motion,
# see [the model](../docs/report.html#the-model).
#
# ## Parameters
#
# This notebook is about one spider and two. **For another rate or leash,** change the line `r` or
# `d` in the next cell, and choose "Run All Cells" from the Run menu. The paper's two diagrams are
# the same for all values, but the chance of a step and the number of steps depend on `r`. For the
# steps of larger teams, see `table1_mean_steps`.

# %% tags=["parameters"]
d = 3  # leash length of the pair, in sites; it decides in which states a period can begin
r = 0.1  # cleavage rate; a leg lets go of product at rate 1
periods = 400_000  # trials of each simulation; errors fall as one over its square root
seed = 3  # seed of the random numbers; another whole number gives independent runs

# %% [markdown]
# The next cell refuses a leash that is too long to solve, before any time is spent on it.

# %% tags=["limits"]
from spiderrepro.replication import needs

needs.solved(2, d)

# %%
from fractions import Fraction

import numpy as np

import spiderrepro as sr
from spiderrepro import theory
from spiderrepro.classes import entry_states, from_notation, notation, shortest_period
from spiderrepro.exact.gate import step_probabilities
from spiderrepro.exact.lone_spider import step_graph
from spiderrepro.replication import diagrams, style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import label, shown
from spiderrepro.simulation.estimators import frequency_estimate
from spiderrepro.simulation.reference import step_frequency
from spiderrepro.simulation.steps import period_steps
from spiderrepro.simulation.summaries import goodness_of_fit
from spiderrepro.team import START_FRONT, START_U, leaving_u

exhibit = Exhibit("fig03_boundary_periods", seed)
single = sr.Team(1, 2, r)  # A lone spider feels no leash, so its d does not matter.

# %% [markdown]
# ## The states of a lone spider
#
# `step_graph` follows the rules from the start of a period until the spider has stepped or drifted
# off. A state is given by the front and by `u`, the sum of the sites of the two legs. To print one,
# we write `x` for a leg and `o` for a free site, in capitals where there is substrate.

# %%
graph = step_graph()
[notation(u, [front], range(-3, 3)) for u, front in graph.states]

# %% [markdown]
# ## Its chance of a step
#
# The *bias* $p_+$ is the chance that a spider which has just attached makes a step before it
# drifts off. This is a first-passage problem on the graph, and `step_probabilities` solves it in
# exact fractions. The paper gives one formula for its own rule, and one for an older rule by which
# a leg must move when it lets go:
#
# $$p_+=\frac{5+3r}{8+8r},\qquad p_+^\text{must move}=\frac{5+r}{8+4r}.$$


# %%
def bias(rate, must_move=False):
    """Return a lone spider's exact chance of a step, for a cleavage rate that is a fraction."""
    return step_probabilities(1, 2, rate, must_move)[START_U,]


exact_bias = bias(Fraction(str(r)))
print(f"from the graph: {exact_bias} ≈ {float(exact_bias):.5f}")
print(f"by the paper's formula: {theory.bias(r):.5f}")

# %% [markdown]
# Each step brings the spider back to the state in which it began, one site further on. So the
# number $S$ of steps in a period should have a geometric distribution:
#
# $$P(S=j)=p_+^{\,j}\,(1-p_+),\qquad\langle S\rangle=\frac{p_+}{1-p_+}.$$
#
# Two simulations check $p_+$ and the mean $\langle S\rangle$.

# %%
frequency = step_frequency(single, [START_U], [START_FRONT], periods, exhibit.next_seed())
simulated_bias = frequency_estimate(frequency, periods)

exact_steps = sr.mean_steps(single)
simulated_steps = sr.simulate_steps(single, periods=periods, **exhibit.simulation())

print(f"bias: exact {float(exact_bias):.5f}, simulated {simulated_bias}")
print(f"mean steps: exact {exact_steps:.4f}, simulated {simulated_steps}")

# %% [markdown]
# ## The distribution of its steps
#
# A third simulation counts the periods by their number of steps. In `steps.csv`:
#
# - `n` and `r` are the number of spiders and the cleavage rate, and `steps` is $j$;
# - `law` is the geometric probability $P(S=j)$;
# - `simulated` is the share of periods with $j$ steps, and `simulated_stderr` its standard error.

# %%
LONG_PERIOD = 12  # Periods with this many steps or more are rare, and share one last bin.

# `period_steps` makes four runs, so each needs a quarter of the periods.
steps = period_steps(single, periods // 4, exhibit.next_seed()).astype(int).ravel()
counts = np.bincount(np.minimum(steps, LONG_PERIOD), minlength=LONG_PERIOD + 1)
shares = [frequency_estimate(count / len(steps), len(steps)) for count in counts[:-1]]
law = theory.step_probability(np.arange(LONG_PERIOD), theory.bias(r))

rows = [{"steps": j, "law": law[j], "simulated": share} for j, share in enumerate(shares)]
exhibit.data("steps", rows, keys=["steps"], n=1, r=r)

# %%
figure, (ax,) = style.panels(height=2.4)
ax.plot(law, "--", color=style.INK, label="geometric distribution")
seen = np.flatnonzero(counts[:-1])  # A logarithmic axis cannot show an empty bin.
style.points(ax, seen, [shares[j] for j in seen], 0, label="simulated")
ax.set(xlabel="steps of one spider in a period", ylabel="probability", yscale="log")
ax.legend(handlelength=1.5)
style.whole_ticks(ax)

caption = (
    f"The steps of a lone spider in {len(steps):,} boundary periods at r = {r:g}. On this axis a "
    "geometric distribution is a straight line, because each further step has the same chance."
)
exhibit.extra_figure("steps", figure, caption)

# %% [markdown]
# ## The steps of a pair
#
# A team is in a boundary period while any of its spiders is. A cleavage becomes a step only when
# that spider attaches to its next substrate, which never happens after its last cleavage of the
# period. So if spider $i$ cleaves $c_i$ times in a period, the team of $n$ spiders makes
#
# $$S=\frac1n\sum_{i=1}^n\max(c_i-1,\,0)$$
#
# steps. The paper's example is a period of two spiders that passes through the states α, β and γ,
# and can go on to δ, ε or ζ. We let the rules lead through these states and then end the period in
# the fewest moves, and count the steps as in any other run. A slash separates the two lanes.

# %%
# The example keeps its leash whatever d is. On the shortest leash, the quickest way to end the
# period after ε includes a further step, which is not part of the example.
EXAMPLE_LEASH = 3
pair = sr.Team(2, EXAMPLE_LEASH, r)

beginning = {"α": "oxoxO/oxxOO", "β": "oxoxO/oxoXO", "γ": "oxoxO/oxoxO"}
endings = {"δ": "ooxxO/ooxoX", "ε": "ooxoX/ooxxO", "ζ": "oxxoO/xoxoO"}


# %%
def steps_through(*states):
    """Return the pair's steps in the shortest period that visits these states."""
    run = shortest_period(pair, [from_notation(text) for text in states])
    return Fraction(run.steps[0])


earned = {letter: steps_through(*beginning.values(), ending) for letter, ending in endings.items()}
for letter, count in earned.items():
    print(f"The period through {letter} has S = {count} steps.")

# %% [markdown]
# A lone spider always begins its period in the same state, but a pair does not. Here we count the
# states in which a pair's period can begin on the leash `d`, with the two spiders told apart.

# %%
first_states = set(entry_states(d, r))
print(f"With d = {d}, a pair's period can begin in {len(first_states)} states.")

# %% [markdown]
# ## The figure
#
# Panel (a) is the lone spider's graph. The paper numbers its states (i) to (vii). We put the states
# before the cleavage on the left and those after it on the right, each in order of position.

# %%
NAMES = ["(i) start", "(ii)", "(iii) drifts off", "(iv)", "(v)", "(vi)", "(vii) steps"]
in_order = sorted(graph.states, key=lambda state: (state.front, state.legs))
names = dict(zip(in_order, NAMES, strict=True))

centres = {}
for state in graph.states:
    (u,) = state.legs
    centres[state] = (8.5, -3.6 * (u + 2)) if state.front else (0, -7.2 * (u + 1.5))


# %%
def draw_states(ax):
    """Draw each state with its name, and number the five places after the cleavage."""
    for state, (x, y) in centres.items():
        (u,) = state.legs
        diagrams.state(ax, [u], [state.front], range(-3, 3), (x, y))
        # Each name goes on the side that the arrows leave free.
        if state.front:
            ax.text(x + 0.4, y + 0.9, names[state], ha="left", fontsize=9)
            ax.text(x + 3.9, y, u - leaving_u(1), va="center_baseline", fontweight="bold")
        else:
            ax.text(x - 0.5, y + 0.9, names[state], ha="right", fontsize=9)
    ax.text(12.7, 9.6, "place", ha="center", fontsize=9, fontweight="bold")


def draw_moves(ax):
    """Draw hops as black arrows and cleavages as orange ones."""
    for before, after in graph.hops:
        heads = "<|-|>" if (after, before) in graph.hops else "-|>"
        diagrams.link(ax, centres[before], centres[after], (3.2, 0.9), style=heads)
    for before, after in graph.cleavages:
        diagrams.link(ax, centres[before], centres[after], (3.2, 2), color=style.SUBSTRATE)
    ax.text(1, -7, "cleavage", color=style.SUBSTRATE, fontsize=9, fontweight="bold")


# %% [markdown]
# Panel (b) is the pair's period, which branches after the cleavage.

# %%
EVENTS = {
    "α": "(α) both diffuse",
    "β": "(β) lower attaches",
    "γ": "(γ) lower cleaves",
    "δ": "(δ) lower attaches",
    "ε": "(ε) upper attaches",
    "ζ": "(ζ) lower drifts off",
}
HEIGHTS = 6, 0, -6


def draw_pair(ax):
    """Draw the beginning of the period on the left, and its three endings on the right."""
    for y, (letter, text) in zip(HEIGHTS, beginning.items(), strict=True):
        diagrams.labelled_state(ax, from_notation(text), range(5), (0, y), EVENTS[letter])
    for y in HEIGHTS[:-1]:
        diagrams.arrow(ax, (0, y - 1.3), (0, y - 3.4))
    for y, (letter, text) in zip(HEIGHTS, endings.items(), strict=True):
        diagrams.labelled_state(ax, from_notation(text), range(5), (9, y), EVENTS[letter])
        diagrams.arrow(ax, (2.8, -5.6 + y / 15), (6.2, y - 0.3))
        count = f"{earned[letter]} step" if earned[letter] else "no step"
        ax.text(9, y - 2, count, ha="center", fontsize=9, fontweight="bold")


# %%
figure, (left, right) = style.panels(1, 2, height=3.9)
draw_states(left)
draw_moves(left)
left.update_datalim([(14.5, 10.3), (0, -8)])
draw_pair(right)
right.update_datalim([(12, -8)])
for ax, name in ((left, "one spider"), (right, "a pair")):
    diagrams.canvas(ax)
    style.name_panel(ax, name)
    ax.set_anchor("N")

exhibit.figure(
    figure,
    "Black dots are legs, orange discs are substrate, and grey dots are product. (a) A lone spider "
    "cleaves, and then hops among five places until it has stepped or drifted off. (b) How the "
    "steps of a pair are counted. The lower spider attaches and cleaves, and then one of three "
    "things happens. The team earns half a step only in (δ), where the spider that has cleaved "
    "reaches its next substrate. We read (δ), (ε) and (ζ) in the paper's caption as alternatives, "
    "and chose the positions of the legs to fit that caption.",
    alt="A graph of a lone spider's seven states, and a period of two spiders that branches into "
    "three outcomes, of which one earns half a step.",
)

# %% [markdown]
# In (a), state (vii) is state (i) moved on by one site, so a step lets the period go on. In (b),
# both (δ) and (ε) keep the pair in its boundary period, but only (δ) completes a step.
#
# ## The paper's claims
#
# `exhibit.measure` records the quantity that tests a claim. The values that it must meet are in
# `data/claims/fig03_boundary_periods.toml`, and the verdicts are in the report. The published
# values shown here belong to the default parameters.
#
# - `states`: a lone spider passes through seven states on the way to a step.
# - `after-cleavage`: a cleavage leads to one of four of them.

# %%
exhibit.measure("states", len(graph.states))
exhibit.measure("after-cleavage", len({after for _, after in graph.cleavages}))
exhibit.measured("states", "after-cleavage")

# %% [markdown]
# - `bias` and `bias-forced`: the two formulas for $p_+$ are right. We measure their largest
#   difference from our exact fractions at 100 rates up to 1. Both sides are ratios of polynomials
#   of low degree, so agreement at 100 rates makes them equal at every rate.
# - `rules-close`: the two rules give nearly the same bias. We measure the largest difference.
# - `bias-limit` and `bias-limit-forced`: for $r\to0$, the bias is 5/8 under both rules.
# - `no-bias`: at $r=1$ it is 1/2 under both.

# %%
rates = np.array([Fraction(k, 100) for k in range(1, 101)])
free = np.array([bias(rate) for rate in rates])
forced = np.array([bias(rate, must_move=True) for rate in rates])
between_rules = float(max(abs(forced - free)))

exhibit.measure("bias", max(abs(free - theory.bias(rates))))
exhibit.measure("bias-forced", max(abs(forced - theory.bias_forced_move(rates))))
exhibit.measure("rules-close", between_rules)
exhibit.measure("bias-limit", sr.survival_probability(1, 2))
exhibit.measure("bias-limit-forced", float(bias(Fraction(1, 10**12), must_move=True)))
exhibit.measure("no-bias", f"{forced[-1]} and {free[-1]}")
exhibit.measured("bias", "bias-forced", "rules-close", "bias-limit", "bias-limit-forced", "no-bias")

# %% [markdown]
# - `bias-value` and `mean-steps`: the formulas give the right $p_+$ and $\langle S\rangle$ at
#   $r=0.1$. Each is measured both exactly and by simulation.
# - `geometric`: the steps in a period have a geometric distribution. We measure Pearson's $\chi^2$
#   per degree of freedom, which is near 1 if they do. It needs several periods in every bin.

# %%
chi_squared, p_value = goodness_of_fit(counts, np.append(law, 1 - law.sum()))

exhibit.measure("bias-value", float(exact_bias), simulated_bias)
exhibit.measure("mean-steps", exact_steps, simulated_steps)
exhibit.measure("geometric", simulated=chi_squared)
exhibit.measured("bias-value", "mean-steps", "geometric")

# %% [markdown]
# A given percentage error in the simulated rate shifts $p_+$ most at $r=1$, where the spider has no
# preference. So that rate makes a sharp test of the simulation.

# %%
unbiased = sr.Team(1, 2, 1)
frequency = step_frequency(unbiased, [START_U], [START_FRONT], periods, exhibit.next_seed())
exhibit.cross_check("p+ at r=1", free[-1], frequency_estimate(frequency, periods))
exhibit.cross_checked()

# %% [markdown]
# - `entries`: a pair's period can begin in many states, and the paper prints three. We count how
#   many of these can begin a period on the leash `d`. The paper names no leash for them.
# - `worked-count`: a transition that the paper prints, in which one spider's front advances by two
#   sites, is one step of the pair.
# - `worked-period`: the endings δ, ε and ζ of panel (b) earn 1/2, 0 and 0 steps.

# %%
PRINTED_ENTRIES = {"xoXOO/oxxoO", "oxoXO/oxxOO", "oxoXO/oxoxO"}
PRINTED_TRANSITION = "oxoXO/oxXOO", "ooxXO/ooxoX"

entries = set()
for u, fronts in first_states:
    # The paper prints five sites, which end at the leading front or one site after it.
    for last_site in (max(fronts), max(fronts) + 1):
        entries.add(notation(u, fronts, range(last_site - 4, last_site + 1)))

exhibit.measure("entries", len(PRINTED_ENTRIES & entries))
exhibit.measure("worked-count", steps_through(*PRINTED_TRANSITION))
exhibit.measure("worked-period", ", ".join(map(str, earned.values())))
exhibit.measured("entries", "worked-count", "worked-period")

# %% [markdown]
# ## Numbers for the report
#
# The report takes its numbers from `exhibit.note`, and `shown` says how each is rounded.

# %%
exhibit.note(
    r=label(f"{r:g}"),
    bias=exact_bias,
    between_rules=shown(between_rules, ".3f"),
    p_value=shown(p_value, ".2f"),
)

# %% [markdown]
# ## What we found

# %%
exhibit.conclude(
    f"A lone spider passes through {len(graph.states)} states on its way to a step.",
    f"At r = {r:g} its chance of a step is exactly {exact_bias}, or {float(exact_bias):.4f}. "
    f"Simulation gives {simulated_bias}.",
    f"On average it makes {exact_steps:.3f} steps in a boundary period. Simulation gives "
    f"{simulated_steps}.",
    f"Even for very slow cleavage its chance of a step is only {sr.survival_probability(1, 2)}, "
    f"which gives {sr.mean_steps_limit(1, 2)} steps in a period.",
    f"A pair on a leash of {d} sites can begin its period in {len(first_states)} states.",
    f"A pair earns {earned['δ']} step when a spider that has cleaved reaches its next substrate. "
    f"It earns {earned['ε']} when a spider attaches for the first time in the period.",
)
