# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Table I and the appendix: mean steps for slow cleavage
#
# Each row is [n, d, periods to simulate]. We derive its limit r → 0 in fractions, and both solve
# and simulate it at the small rate `r`. The appendix is checked here too.

# %% tags=["parameters"]
rows = [
    [1, 2, 2_100_000],
    [2, 2, 3_200_000],
    [2, 3, 3_000_000],
    [2, 4, 2_500_000],
    [3, 2, 1_650_000],
    [3, 3, 1_300_000],
]
r = 1e-6
seed = 12

# %% tags=["limits"]
from spiderrepro.replication import needs

for size, leash, _ in rows:
    needs.solved(size, leash)
    needs.fractions(size, leash)
    needs.simulated_periods(size, leash)

# %%
from fractions import Fraction

import numpy as np

import spiderrepro as sr
from spiderrepro import theory
from spiderrepro.exact.slow_cleavage import pair_steps_by_gap
from spiderrepro.replication import style
from spiderrepro.replication.claims import STANDARD_ERRORS, claims_of
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import label, shown

exhibit = Exhibit("table1_mean_steps", seed)
periods = {(n, d): count for n, d, count in rows}

# %% [markdown]
# ## The analytic column
#
# For r → 0 the fronts make a random walk, which can be solved in whole numbers. The paper prints
# only the first digits of its longest fraction.


# %%
def first_digits(fraction):
    return f"{str(fraction.numerator)[:6]}… / {str(fraction.denominator)[:6]}…"


limit = {(n, d): sr.mean_steps_limit(n, d) for n, d in periods}
for (n, d), fraction in limit.items():
    if (n, d) == (3, 3):
        exhibit.measure("digits-n3-d3", first_digits(fraction))
        exhibit.note(numerator=str(fraction.numerator), denominator=str(fraction.denominator))
    else:
        exhibit.measure(f"fraction-n{n}-d{d}", fraction)

worst_team = min((limit[n, d] for n, d in limit if n > 1), default=0)
exhibit.measure("decimals", ", ".join(f"{float(value):.3f}" for value in limit.values()))
exhibit.measure("teams-better", float(worst_team / sr.mean_steps_limit(1, 2)))
exhibit.note(worst_team=shown(worst_team, ".2f"))
exhibit.measured()

# %% [markdown]
# ## The approach to the limit
#
# The paper's simulations are labelled only r ≲ 10⁻⁴, so we solve each team at rates around that.

# %%
STATED_BOUND = 1e-4
grid = np.array([float(f"{rate:.12g}") for rate in np.geomspace(1e-7, 10**-3.5, 8)])
exact, approach = {}, []
for n, d in periods:
    exact[n, d] = {rate: sr.mean_steps(sr.Team(n, d, rate)) for rate in {*grid, r}}
    for rate in grid:
        approach.append({"n": n, "d": d, "r": rate, "exact": exact[n, d][rate]})
exhibit.data("approach", approach, keys=["n", "d", "r"])

# %% [markdown]
# ## The simulated column
#
# Our own simulations run at the rate `r`. In the full profile they are as precise as the paper's.

# %%
simulated, published, table = {}, {}, []
for (n, d), count in periods.items():
    simulated[n, d] = sr.simulate_steps(sr.Team(n, d, r), periods=count, **exhibit.simulation())
    published[n, d] = exhibit.published(f"simulated-n{n}-d{d}")
    exhibit.measure(f"simulated-n{n}-d{d}", exact[n, d][r], simulated[n, d])
    row = {"n": n, "d": d, "limit": limit[n, d], "published": published[n, d]}
    row.update(exact=exact[n, d][r], simulated=simulated[n, d])
    row.update(exact_at_bound=exact[n, d][STATED_BOUND])
    table.append(row)
exhibit.data("mean_steps", table, keys=["n", "d"], r=r)

# %% [markdown]
# The label is an upper bound, so it is right if some rate below it fits every row. We measure the
# distance from each published value in that value's error bars.

# %%
error_bars = {}
for team, value in published.items():
    if value is not None:
        curve = np.array([exact[team][rate] for rate in grid])
        error_bars[team] = (curve - value.value) / value.stderr

if error_bars:
    worst_row = np.abs(list(error_bars.values())).max(axis=0)  # [rate]
    fits_up_to = min(np.interp(STANDARD_ERRORS, -bars, grid) for bars in error_bars.values())
    exhibit.measure("at-stated-bound", worst_row[grid <= STATED_BOUND].min())
    exhibit.note(fits_up_to=style.number(float(f"{fits_up_to:.2g}")))
exhibit.measured("at-stated-bound")

# %% [markdown]
# At the bound itself the table would look different. We simulate its most sensitive row there.

# %%
if (2, 4) in periods:
    team, at_bound = sr.Team(2, 4, STATED_BOUND), exact[2, 4][STATED_BOUND]
    estimate = sr.simulate_steps(team, periods=rows[0][2] // 4, **exhibit.simulation())
    exhibit.cross_check(f"<S> for {team}", at_bound, estimate)
    exhibit.note(at_bound=shown(at_bound, ".3f"), at_bound_simulated=estimate)
    exhibit.note(error_bars=shown(-error_bars[2, 4][grid == STATED_BOUND][0], ".0f"))
exhibit.cross_checked()

# %% [markdown]
# ## The table
#
# It has the paper's two columns, each with ours beside it.

# %%
ANALYTIC, SIMULATED = "⟨S⟩ for r → 0", "⟨S⟩ for r ≲ 10⁻⁴"
claims, lines = claims_of("table1_mean_steps"), []
for (n, d), fraction in limit.items():
    printed = claims.get(f"fraction-n{n}-d{d}") or claims.get(f"digits-n{n}-d{d}")
    printed_run = claims.get(f"simulated-n{n}-d{d}")
    line = {"team": "n = 1" if (n, d) == (1, 2) else f"n = {n}, d = {d}"}
    line[f"{ANALYTIC}|published"] = label(printed.published if printed else "–")
    line[f"{ANALYTIC}|exact"] = fraction
    line[f"{ANALYTIC}|decimal"] = shown(fraction, ".4f")
    line[f"{SIMULATED}|published"] = label(printed_run.published if printed_run else "–")
    line[f"{SIMULATED}|exact"] = shown(exact[n, d][r], ".4f")
    line[f"{SIMULATED}|simulated"] = simulated[n, d]
    lines.append(line)

caption = (
    "Mean steps in a boundary period, as published and as we find them. The paper does not give "
    f"the rate of its simulations; our last two columns are at r = {style.number(r)}."
)
exhibit.table("steps", caption, lines, keys=["team"], paper="Table I")

# %% [markdown]
# ## The appendix
#
# Its equations count no step on the way into the gate and a whole one on the way out. The judge
# is the full chain at a tiny rate, which counts cleavages directly.

# %%
NONE, HALF, WHOLE = Fraction(0), Fraction(1, 2), Fraction(1)
misfits = {"closed-form": [], "footnote": [], "appendix-gate": [], "appendix-recursion": []}
for d in range(2, 9):
    direct = sr.mean_steps(sr.Team(2, d, 1e-14))
    survival = sr.survival_probability(2, d)
    to_come = pair_steps_by_gap(d, into_gate=NONE, out_of_gate=WHOLE)  # [gap]
    misfits["closed-form"].append(theory.pair_mean_steps(d, survival) / direct - 1)
    misfits["footnote"].append(to_come[d - 1] / direct - 1)
    misfits["appendix-gate"].append(to_come[d] - survival * d / (1 - survival))
    for gap in range(d - 2):
        misfits["appendix-recursion"].append(to_come[gap] - to_come[gap + 1] - gap - HALF)

for claim, values in misfits.items():
    exhibit.measure(claim, max(map(abs, values)))
exhibit.measured(*misfits)

# %% [markdown]
# Its prose says the opposite, so we count that way too.

# %%
by_prose = pair_steps_by_gap(2, into_gate=WHOLE, out_of_gate=NONE)[1]
by_equations = pair_steps_by_gap(2, into_gate=NONE, out_of_gate=WHOLE)[1]
exhibit.measure("appendix-prose", by_prose)
exhibit.note(by_prose=by_prose, by_equations=by_equations)
exhibit.measured("appendix-prose")

# %% [markdown]
# ## Which rates fit
#
# The exact values leave the published ones linearly in r.

# %%
figure, (ax,) = style.panels(height=2.8)
ax.axhspan(-STANDARD_ERRORS, STANDARD_ERRORS, color=style.GREY, alpha=0.25, linewidth=0)
for (n, d), distance in error_bars.items():
    name = f"$n={n}$, $d={d}$" if n > 1 else "$n=1$"
    ax.plot(
        grid / 1e-5, distance, ("-", "-.", ":")[(d - 2) % 3], color=style.size_colour(n), label=name
    )
ax.set(xlim=(0, STATED_BOUND / 1e-5), xlabel="cleavage rate $r$, in units of $10^{-5}$")
ax.set(ylim=(-17, 4), ylabel="exact − published,\nin error bars")
figure.legend(loc="outside right center")

exhibit.figure(
    figure,
    "Which cleavage rates fit the paper's simulated values. The band is "
    f"{STANDARD_ERRORS} of its error bars to either side.",
    alt="All teams fit the published values at the smallest rates, and all but the lone spider "
    "leave the band of three error bars before a rate of one in ten thousand.",
)
