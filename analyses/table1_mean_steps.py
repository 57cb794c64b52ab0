# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Table I: mean steps for slow cleavage
#
# Each row is [n, d, periods to simulate]. Its limit r → 0 is derived in fractions, and its value
# at the small rate `r` is both solved and simulated. The appendix is checked here too.

# %% tags=["parameters"]
rows = [
    [1, 2, 2_400_000],
    [2, 2, 3_600_000],
    [2, 3, 3_400_000],
    [2, 4, 2_800_000],
    [3, 2, 1_800_000],
    [3, 3, 1_500_000],
]
r = 1e-6
seed = 12

# %% tags=["limits"]
from spiderrepro.replication import needs

for size, leash, _ in rows:
    needs.solved(size, leash)

# %%
from fractions import Fraction

import numpy as np

import spiderrepro as sr
from spiderrepro import theory
from spiderrepro.exact.slow_cleavage import pair_steps_by_gap
from spiderrepro.replication import style
from spiderrepro.replication.claims import claims_of
from spiderrepro.replication.exhibit import Exhibit

exhibit = Exhibit("table1_mean_steps", seed)
STATED_BOUND = 1e-4

grid = np.geomspace(1e-7, 10**-3.5, 8)
results = {}
for n, d, periods in rows:
    key, team = f"n{n}-d{d}", sr.Team(n, d, r)
    results[key] = row = {
        "n": n,
        "d": d,
        "limit": sr.mean_steps_limit(n, d),
        "published": exhibit.published(f"simulated-{key}"),
        "exact": sr.mean_steps(team),
        "simulated": sr.simulate_steps(team, periods=periods, **exhibit.simulation()),
        "exact_at_bound": sr.mean_steps(sr.Team(n, d, STATED_BOUND)),
    }
    exhibit.measure(f"fraction-{key}", row["limit"])
    exhibit.measure(f"simulated-{key}", row["exact"], row["simulated"])
curves = {
    key: [sr.mean_steps(sr.Team(row["n"], row["d"], rate)) for rate in grid]
    for key, row in results.items()
}

limits = [row["limit"] for row in results.values()]
exhibit.measure("decimals", ", ".join(f"{float(limit):.3f}" for limit in limits))
exhibit.measure("teams-better", float(min(limits[1:], default=limits[0]) / limits[0]))
if "n3-d3" in results:
    fraction = results["n3-d3"]["limit"]
    digits = (str(part)[:6] for part in (fraction.numerator, fraction.denominator))
    exhibit.measure("digits-n3-d3", " / ".join(f"{part}…" for part in digits))
    exhibit.note(numerator=fraction.numerator, denominator=fraction.denominator)
if "n2-d4" in results:
    row, team = results["n2-d4"], sr.Team(2, 4, STATED_BOUND)
    at_bound = sr.simulate_steps(team, periods=rows[0][2] // 4, **exhibit.simulation())
    exhibit.measure("at-stated-bound", row["exact_at_bound"], at_bound)
    bars = (row["published"].value - row["exact_at_bound"]) / row["published"].stderr
    exhibit.note(at_bound=f"{row['exact_at_bound']:.3f}", at_bound_simulated=at_bound)
    exhibit.note(error_bars=f"{bars:.1f}", r=style.number(r))
    claims = claims_of("table1_mean_steps")
    fits = [
        [claims[f"simulated-{key}"].criterion.holds(value, 0) for value in curve]
        for key, curve in curves.items()
        if results[key]["published"]
    ]
    fitting = grid[np.all(fits, axis=0)]
    exhibit.note(fits_up_to=style.number(fitting.max(initial=0)))

exhibit.data("mean_steps", results.values())
exhibit.data(
    "approach",
    (
        {"n": row["n"], "d": row["d"], "r": rate, "exact": value}
        for key, row in results.items()
        for rate, value in zip(grid, curves[key], strict=True)
    ),
)
exhibit.table(
    "steps",
    "Mean steps per boundary period: the exact limit, the paper's simulation, and ours.",
    (
        {
            "n": row["n"],
            "d": row["d"] if row["n"] > 1 else "any",
            "r → 0": f"{float(row['limit']):.4f}",
            "published": f"{p.value:g} ± {p.stderr:g}" if (p := row["published"]) else "–",
            f"exact, r = {style.number(r)}": f"{row['exact']:.4f}",
            f"simulated, r = {style.number(r)}": row["simulated"],
            f"exact, r = {style.number(STATED_BOUND)}": f"{row['exact_at_bound']:.4f}",
        }
        for row in results.values()
    ),
)

# %% [markdown]
# The appendix counts no step on the way into the gate and a whole one on the way out; its prose
# says the opposite. The finite-r solver, which counts cleavages directly, is the judge.

# %%
NONE, WHOLE, leashes = Fraction(0), Fraction(1), range(2, 9)
steps = {d: pair_steps_by_gap(d, into_gate=NONE, out_of_gate=WHOLE) for d in leashes}
survival = {d: sr.survival_probability(2, d) for d in leashes}
direct = {d: sr.mean_steps(sr.Team(2, d, 1e-14)) for d in leashes}

recursion = (s[k] - s[k + 1] - k - Fraction(1, 2) for d, s in steps.items() for k in range(d - 2))
exhibit.measure("appendix-recursion", max(map(abs, recursion)))
from_gate = (steps[d][d] - survival[d] * d / (1 - survival[d]) for d in leashes)
exhibit.measure("appendix-gate", max(map(abs, from_gate)))
closed_form = (float(theory.pair_mean_steps(d, survival[d])) / direct[d] - 1 for d in leashes)
exhibit.measure("closed-form", max(map(abs, closed_form)))
exhibit.measure("footnote", max(abs(float(steps[d][d - 1]) / direct[d] - 1) for d in leashes))
by_prose = pair_steps_by_gap(2, into_gate=WHOLE, out_of_gate=NONE)[1]
exhibit.measure("appendix-prose", by_prose)
exhibit.note(by_prose=by_prose, by_equations=steps[2][1])

# %%
figure, axes = style.panels(-(-len(rows) // 3), 3, height=2.1 * -(-len(rows) // 3), sharex=True)
for ax, (key, row) in zip(axes, results.items(), strict=False):
    if published := row["published"]:
        edges = published.value - published.stderr, published.value + published.stderr
        ax.axhspan(*edges, color=style.GREY, alpha=0.35, linewidth=0)
    ax.semilogx(grid, curves[key], color=style.BLUE)
    style.points(ax, [r], [row["simulated"]], 0)
    ax.axvline(STATED_BOUND, color=style.INK, linestyle=":", linewidth=0.9)
    style.name_panel(ax, f"$n={row['n']}$" + f", $d={row['d']}$" * (row["n"] > 1))
figure.supxlabel("cleavage rate $r$", fontsize=10)
figure.supylabel(style.STEPS_LABEL, fontsize=10)

exhibit.figure(
    figure,
    "How the exact mean steps (lines) approach their limit. Grey bands are the paper's simulated "
    "values with their error bars, and markers are ours. The dotted line is the largest rate that "
    "the paper's table allows for.",
    alt="For each team the exact mean steps lie in the published error band at very slow cleavage, "
    "and for all but the lone spider drop out of it by a rate of one in ten thousand.",
)
