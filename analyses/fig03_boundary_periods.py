# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Fig. 3: boundary periods
#
# The states of a lone spider in a boundary period and its chance p+ to step, derived from the
# rules in exact fractions; and one simulated boundary period of two spiders.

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
from spiderrepro.classes import entry_states, notation
from spiderrepro.exact.gate import step_probabilities, survival_probability, unbindings
from spiderrepro.replication import diagrams, style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.simulation.estimators import frequency_estimate
from spiderrepro.simulation.reference import step_frequency, trajectory
from spiderrepro.simulation.steps import period_steps
from spiderrepro.team import START_U, leaving_u, on_substrate

exhibit = Exhibit("fig03_boundary_periods", seed)
single, rate = sr.Team(1, 2, r), Fraction(str(r))


def bias(rate, must_move=False):
    return step_probabilities(1, 2, rate, must_move)[START_U,]


# Both sides are ratios of polynomials of low degree, so agreement at 100 rates makes them equal.
rates = [Fraction(k, 100) for k in range(1, 101)]
exhibit.measure("bias", max(abs(bias(x) - theory.bias(x)) for x in rates))
exhibit.measure("bias-forced", max(abs(bias(x, True) - theory.bias_forced_move(x)) for x in rates))
exhibit.measure("rules-close", float(max(abs(bias(x, True) - bias(x)) for x in rates)))
exhibit.measure("bias-limit", survival_probability(1, 2))
exhibit.measure("bias-limit-forced", float(bias(Fraction(1, 10**12), True)))
exhibit.measure("no-bias", f"{bias(Fraction(1), True)} and {bias(Fraction(1))}")

frequency = step_frequency(single, [START_U], [0], periods, exhibit.next_seed())
exhibit.measure("bias-value", float(bias(rate)), frequency_estimate(frequency, periods))
exhibit.measure(
    "mean-steps",
    sr.mean_steps(single),
    sr.simulate_steps(single, periods=periods, **exhibit.simulation()),
)

steps = period_steps(single, periods // 4, exhibit.next_seed()).astype(int).ravel()
law = np.array([theory.step_probability(j, theory.bias(r)) for j in range(12)])
counts = np.bincount(np.minimum(steps, len(law)), minlength=len(law) + 1)
fit = stats.chisquare(counts, len(steps) * np.append(law, 1 - law.sum()))
exhibit.measure("geometric", simulated=fit.pvalue)
shares = [frequency_estimate(count / len(steps), len(steps)) for count in counts[:-1]]
exhibit.data("steps", ({"steps": j, "law": law[j], "simulated": s} for j, s in enumerate(shares)))
exhibit.note(bias=bias(rate), r=f"{r:g}", periods=f"{len(steps):,}")

# %% [markdown]
# Follow the rules from the start of a period until the spider has stepped or left.

# %%
states, moves = [((START_U,), 0)], {}
for state in states:
    (u,), front = state
    if not (on_substrate(u, 1) or u == leaving_u(1)):
        for _, result in unbindings(state, 2, rate, must_move=False):
            if result != state:
                moves[state, result] = result[1] > front
                states += [result] * (result not in states)
exhibit.measure("states", len(states))
exhibit.measure("after-cleavage", len({after for (_, after), cleaves in moves.items() if cleaves}))

beginnings = {
    notation(u, fronts, range(last - 4, last + 1))
    for u, fronts in entry_states(d, r)
    for last in (max(fronts), max(fronts) + 1)
}
printed = {"xoXOO/oxxoO", "oxoXO/oxxOO", "oxoXO/oxoxO"}
exhibit.measure("entries", len(printed & beginnings))

run = trajectory(sr.Team(2, d, r), 3e5, exhibit.next_seed())
# The example is the shortest later period in which both spiders cleave, and which counts a step.
first, last = run.boundary_periods[: len(run.steps)].T
both_cleave = (run.fronts[last] > run.fronts[first]).all(axis=1)
candidates = np.flatnonzero(both_cleave & (run.steps > 0) & (first > 0))
if not len(candidates):
    raise ValueError(f"no boundary period with a step was seen at r={r:g}; choose r nearer 0.1")
example = min(candidates, key=lambda period: len(run.milestones(period)))
frames = run.milestones(example)

# %%
figure, (graph, story, histogram) = style.panels(3, 1, height=6.2, height_ratios=[1, 1.1, 1.1])
place = {state: np.array([7.5 * state[0][0], -5.0 * state[1]]) for state in states}
for state, centre in place.items():
    diagrams.state(graph, state[0], [state[1]], range(-3, 3), centre, size=0.9)
for (before, after), cleaves in moves.items():
    start, end = place[before], place[after]
    inset = np.array([0, -1]) if cleaves else np.array([2.85, 0]) * np.sign(end - start)
    offset = 0 if cleaves else np.array([0, 0.22]) * np.sign(end - start)[0]
    colour = style.VERMILION if cleaves else style.INK
    diagrams.arrow(graph, start + inset + offset, end - inset + offset, color=colour)
captions = {
    states[0]: "start",
    ((leaving_u(1),), 1): "period ends",
    ((START_U + 2,), 1): "one step",
}
for state, text in captions.items():
    graph.text(*(place[state] + [0, -1.7 if state[1] else 1.1]), text, ha="center", fontsize=9)
graph.text(-33, -0.3, "cleavages, rate $r/2$", color=style.VERMILION, fontsize=9)
graph.text(-33, 1.1, "hops, rate $1/2$", fontsize=9)
graph.update_datalim([(-33, 2.2), (0, -7)])

sites = range((run.u[frames].min() - 1) // 2, run.fronts[frames].max() + 1)
for k, (before, event) in enumerate(zip([None, *frames], frames, strict=False)):
    centre = (k % 5) * (len(sites) + 2), -5 * (k // 5)
    diagrams.state(story, run.u[event], run.fronts[event], sites, centre)
    text = "diffusing"
    if before is not None:
        lands = (on_substrate(run.u, run.fronts)[[before, event]].sum(axis=1) @ [-1, 1]) > 0
        cleaves = run.fronts[event].sum() > run.fronts[before].sum()
        text = "cleaves" if cleaves else "lands" if lands else "leaves"
    story.text(centre[0], centre[1] + 1.6, f"{k + 1}. {text}", ha="center", fontsize=9)
    story.update_datalim([(centre[0], centre[1] + 2.6)])
for ax, name in ((graph, "one spider"), (story, f"two spiders, $d={d}$")):
    style.name_panel(ax, name)
    diagrams.canvas(ax)

histogram.plot(law, "--", color=style.INK, label="paper: $p_+^j(1-p_+)$")
style.points(histogram, range(len(law)), shares, 0, label="simulated")
histogram.set(xlabel="steps $j$ of one spider in a period", ylabel="probability", yscale="log")
histogram.legend()

exhibit.figure(
    figure,
    f"Boundary periods at r = {r:g}. (a) Every state and transition of a lone spider up to its "
    "next step. (b) The landings, cleavages and departures in a simulated period of two spiders, "
    f"which counts as {run.steps[example]:g} steps. (c) The number of steps per period; this panel "
    "is our addition.",
    alt="A graph of a lone spider's states, a sequence of two-spider states through one boundary "
    "period, and simulated step counts that lie on a geometric law.",
)
