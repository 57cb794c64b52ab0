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
# How many more steps does a team make than a lone spider before it loses the substrate? The paper's
# Table I answers that for very slow cleavage, with exact fractions for six small teams and a
# simulation of each. Its appendix derives a formula for two spiders. We derive the fractions,
# repeat the simulations and check the appendix. The results are explained in
# [its section of the report](../docs/report.html#table1-mean-steps).
#
# **The model.** A team is $n$ two-legged spiders on parallel lanes of sites, on a leash that keeps
# all their legs within $d$ sites of each other. A leg lets go of *product* at rate 1. It lets go of
# *substrate* at the *cleavage rate* $r$, and turns that site into product. A lane's *front* is its
# first site that still holds substrate.
#
# A team's *boundary period* begins when a spider attaches to substrate, and ends when every spider
# that attached has drifted off again. A spider makes a *step* each time that it gets from one
# substrate to the next. The *mean steps* $\langle S\rangle$ are the steps in one period, averaged
# over the team's spiders and over periods. `fig03_boundary_periods` shows how they are counted.
#
# The paper is Rank, Reese and Frey, Phys. Rev. E 87, 032706 (2013). For the full rules of motion,
# see [the model](../docs/report.html#the-model).
#
# ## Parameters
#
# **For another team,** add a line such as `[2, 5, 100_000],` to `rows` in the next cell, and choose
# "Run All Cells" from the Run menu. That line stands for two spiders on a leash of five sites,
# simulated for 100,000 periods. Remove the other lines for a faster run.

# %% tags=["parameters"]
# Errors fall as one over the square root of the periods. These match the paper's error bars.
rows = [
    [1, 2, 2_100_000],
    [2, 2, 3_200_000],
    [2, 3, 3_000_000],
    [2, 4, 2_500_000],
    [3, 2, 1_650_000],
    [3, 3, 1_300_000],
]  # one team to a row: [number of spiders n, leash length d in sites, boundary periods to simulate]
r = 1e-6  # cleavage rate of the simulations; a leg lets go of product at rate 1
seed = 12  # seed of the random numbers; another whole number gives independent runs

# %% [markdown]
# The next cell refuses a team that is too large to solve or simulate, before any time is spent.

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
# A lone spider feels no leash, so we list it under the shortest, whatever its row says.
periods = {(n, d if n > 1 else 2): count for n, d, count in rows}
teams = list(periods)


def team_name(n, d):
    """Name a team as the table does."""
    return f"n = {n}, d = {d}" if n > 1 else "n = 1"


# %% [markdown]
# ## The limit of slow cleavage
#
# For $r\to0$, every spider that can reach its substrate does so long before the next cleavage. Only
# the fronts then matter. They make a random walk, which `sr.mean_steps_limit` solves in exact
# fractions.

# %%
limit = {(n, d): sr.mean_steps_limit(n, d) for n, d in teams}
for team, fraction in limit.items():
    print(f"{team_name(*team)}: ⟨S⟩ = {float(fraction):.4f} = {fraction}")

# %% [markdown]
# ## The approach to the limit
#
# The paper says of its simulations only that $r\lesssim10^{-4}$. So we solve each team with
# `sr.mean_steps` at two rates to a decade around that bound, and at our own rate `r`. In
# `approach.csv`, `exact` is $\langle S\rangle$ for `n` spiders on the leash `d` at the rate `r`.

# %%
STATED_BOUND = 1e-4
# Rounding makes the bound itself one of these rates.
rates = np.array([float(f"{rate:.12g}") for rate in np.geomspace(1e-7, 10**-3.5, 8)])

exact = {}
approach = []
for n, d in teams:
    exact[n, d] = {rate: sr.mean_steps(sr.Team(n, d, rate)) for rate in {*rates, r}}
    approach += [{"n": n, "d": d, "r": rate, "exact": exact[n, d][rate]} for rate in rates]
exhibit.data("approach", approach, keys=["n", "d", "r"])

# %% [markdown]
# ## Simulation
#
# This is the slow cell. It simulates each team at the rate `r`, for its row's number of periods.

# %%
simulated = {}
for (n, d), count in periods.items():
    simulated[n, d] = sr.simulate_steps(sr.Team(n, d, r), periods=count, **exhibit.simulation())
    print(f"{team_name(n, d)}: simulated {simulated[n, d]}, exact {exact[n, d][r]:.4f}")

# %% [markdown]
# `mean_steps.csv` has all values of $\langle S\rangle$ for one team in a row. A column that ends in
# `_stderr` is the standard error of the column before it.
#
# | Column | Meaning |
# |---|---|
# | `r`, `n`, `d` | our cleavage rate, the number of spiders and the leash length |
# | `limit` | the fraction for $r\to0$ |
# | `published` | the paper's simulated value, if it has one for this team |
# | `exact` | solved at the rate `r` |
# | `simulated` | simulated at the rate `r` |
# | `exact_at_bound` | solved at the paper's bound, $r=10^{-4}$ |

# %%
published = {(n, d): exhibit.published(f"simulated-n{n}-d{d}") for n, d in teams}

values = []
for n, d in teams:
    row = {"n": n, "d": d, "limit": limit[n, d], "published": published[n, d]}
    row["exact"] = exact[n, d][r]
    row["simulated"] = simulated[n, d]
    row["exact_at_bound"] = exact[n, d][STATED_BOUND]
    values.append(row)
exhibit.data("mean_steps", values, keys=["n", "d"], r=r)

# %% [markdown]
# ## The table
#
# The table has the paper's two columns, each with our values beside it. A dash means that the paper
# does not list the team.

# %%
claims = claims_of("table1_mean_steps")


def as_printed(*keys):
    """Return the paper's own text for the first of these claims that it makes."""
    return label(next((claims[key].published for key in keys if key in claims), "–"))


LIMIT_HEADING = "⟨S⟩ for r → 0"
RATE_HEADING = "⟨S⟩ for r ≲ 10⁻⁴" if r <= STATED_BOUND else "⟨S⟩ at a finite rate"

lines = []
for n, d in teams:
    line = {"team": team_name(n, d)}
    line[f"{LIMIT_HEADING}|published"] = as_printed(f"fraction-n{n}-d{d}", f"digits-n{n}-d{d}")
    line[f"{LIMIT_HEADING}|exact"] = limit[n, d]
    line[f"{LIMIT_HEADING}|decimal"] = shown(limit[n, d], ".4f")
    line[f"{RATE_HEADING}|published"] = as_printed(f"simulated-n{n}-d{d}")
    line[f"{RATE_HEADING}|exact"] = shown(exact[n, d][r], ".4f")
    line[f"{RATE_HEADING}|simulated"] = simulated[n, d]
    lines.append(line)

# %%
caption = (
    "Mean steps in a boundary period, as published and as we find them. The paper says only that "
    f"its simulations have r ≲ 10⁻⁴. Our last two columns are at r = {style.number(r)}."
)
exhibit.table("steps", caption, lines, keys=["team"], paper="Table I")

# %% [markdown]
# ## The figure
#
# The paper has no figure here. Ours asks at which rate its simulations can have been made. For each
# team that it lists, we measure how far the exact value at the rate $r$ lies from the published
# one, in units of the published error $\delta$:
#
# $$z(r)=\frac{\langle S\rangle_\text{exact}(r)-\langle S\rangle_\text{published}}{\delta}.$$
#
# A rate *fits* a team if $|z|\le3$.

# %%
distances = {}
for team, value in published.items():
    if value is not None:
        curve = np.array([exact[team][rate] for rate in rates])
        distances[team] = (curve - value.value) / value.stderr

# z falls as r grows, so a team stops fitting where z passes -3.
highest_fit = {team: np.interp(STANDARD_ERRORS, -z, rates) for team, z in distances.items()}
for team, z in distances.items():
    print(f"{team_name(*team)}: z = {z[rates == STATED_BOUND][0]:.1f} at the paper's bound")

# %%
RATE_UNIT = 1e-5
LINE_STYLES = {2: "-", 3: "-.", 4: ":"}  # by leash length, for the teams that the paper lists

if distances:
    figure, (ax,) = style.panels(height=2.8)
    ax.axhspan(-STANDARD_ERRORS, STANDARD_ERRORS, color=style.GREY, alpha=0.25, linewidth=0)
    for (n, d), z in distances.items():
        name = f"$n={n}$, $d={d}$" if n > 1 else "$n=1$"
        ax.plot(rates / RATE_UNIT, z, LINE_STYLES[d], color=style.size_colour(n), label=name)
    ax.set(xlim=(0, STATED_BOUND / RATE_UNIT), xlabel="cleavage rate $r$, in units of $10^{-5}$")
    ax.set(ylim=(-17, 4), ylabel="exact − published,\nin error bars")
    figure.legend(loc="outside right center")
    exhibit.figure(
        figure,
        "Which cleavage rates fit the paper's simulated values. Each line is a team's exact ⟨S⟩ "
        "minus the published one, in units of the published error bar. A rate fits a team while "
        f"its line is within the grey band of ±{STANDARD_ERRORS} error bars.",
        alt="All teams fit the published values at the smallest rates, and all but the lone spider "
        "leave the band of three error bars before a rate of one in ten thousand.",
    )

# %% [markdown]
# Read off where the first line leaves the band: all rates to the left of that fit every team shown.
# If the paper lists none of the teams in `rows`, there is nothing to compare and no figure.
#
# ## The paper's claims
#
# `exhibit.measure` records the quantity that tests a claim. The values that it must meet are in
# `data/claims/table1_mean_steps.toml`, and the verdicts are in the report. The published values
# shown here belong to the default parameters.
#
# ### The analytic column
#
# - `fraction-n1-d2` and the like: each printed fraction is the limit for $r\to0$.
# - `digits-n3-d3`: of its longest fraction, the paper prints only the first six digits above and
#   below the line. We compare those.
# - `decimals`: the decimals beside the fractions are right.
# - `teams-better`: every team makes more steps than a lone spider. We measure the least ratio.

# %%
for (n, d), fraction in limit.items():
    if (n, d) == (3, 3):
        digits = f"{str(fraction.numerator)[:6]}… / {str(fraction.denominator)[:6]}…"
        exhibit.measure("digits-n3-d3", digits)
        exhibit.note(numerator=str(fraction.numerator), denominator=str(fraction.denominator))
    else:
        exhibit.measure(f"fraction-n{n}-d{d}", fraction)
exhibit.measure("decimals", ", ".join(f"{float(value):.3f}" for value in limit.values()))

lone_limit = sr.mean_steps_limit(1, 2)
team_limits = [fraction for (n, _), fraction in limit.items() if n > 1]
if team_limits:
    exhibit.measure("teams-better", float(min(team_limits) / lone_limit))
    exhibit.note(worst_team=shown(min(team_limits), ".2f"))
exhibit.measured()

# %% [markdown]
# ### The simulated column
#
# - `simulated-n1-d2` and the like: each published simulation is right within its errors. We measure
#   $\langle S\rangle$ at the rate `r`, both exactly and by simulation.
# - `at-stated-bound`: the simulations belong to a rate $r\lesssim10^{-4}$. That is an upper bound,
#   so it is right if some rate below it fits every team. We measure the largest $|z|$ of any team,
#   at the rate where that is least.

# %%
keys = {(n, d): f"simulated-n{n}-d{d}" for n, d in teams}
for team, key in keys.items():
    exhibit.measure(key, exact[team][r], simulated[team])

if distances:
    largest_distance = np.abs(list(distances.values())).max(axis=0)  # one for each rate
    exhibit.measure("at-stated-bound", largest_distance[rates <= STATED_BOUND].min())
    exhibit.note(fits_up_to=style.number(float(f"{min(highest_fit.values()):.2g}")))
exhibit.measured(*keys.values(), "at-stated-bound")

# %% [markdown]
# At the bound itself, the exact values of the paper's teams lie below its simulated ones. To be
# sure of that, we simulate the most sensitive team there, for a quarter of the first row's periods.

# %%
SENSITIVE = 2, 4  # Of the paper's teams, this one is furthest from its published value.

if SENSITIVE in teams:
    team = sr.Team(*SENSITIVE, STATED_BOUND)
    exact_at_bound = exact[SENSITIVE][STATED_BOUND]
    simulated_at_bound = sr.simulate_steps(
        team, periods=max(rows[0][2] // 4, 1000), **exhibit.simulation()
    )
    exhibit.cross_check(f"<S> for {team}", exact_at_bound, simulated_at_bound)
    exhibit.note(at_bound=shown(exact_at_bound, ".3f"), at_bound_simulated=simulated_at_bound)
    exhibit.note(error_bars=shown(-distances[SENSITIVE][rates == STATED_BOUND][0], ".0f"))
exhibit.cross_checked()

# %% [markdown]
# ### The appendix
#
# For two spiders and $r\to0$, each cleavage changes the *gap* $k$ between the two fronts by one
# site. A period can end only at the *gate*, where $k=d$. There it survives the next cleavage with a
# chance $\Pi$, which `fig04_gate` derives. Let $\langle S(k)\rangle$ be the mean steps still to
# come at the gap $k$. The paper finds
#
# $$\langle S\rangle=\frac{d-1+\Pi}{1-\Pi},\qquad
# \langle S(d)\rangle=\frac{\Pi d}{1-\Pi},\qquad
# \langle S(k)\rangle=\langle S(k+1)\rangle+k+\frac12\quad(k<d-2).$$
#
# We test these on several leashes, whatever `rows` holds, and measure the largest error of each.
#
# - `closed-form`: the first formula. We compare it with the solution of the whole model at a tiny
#   rate, which counts the cleavages directly.
# - `appendix-gate` and `appendix-recursion`: the second and third. We compare them with the exact
#   solution of the gap's random walk.
# - `footnote`: in that walk a cleavage counts half a step, except that one into the gate counts
#   none and one out of it a whole step. A period begins at $k=d-1$, so $\langle S(d-1)\rangle$ must
#   then equal the whole model's $\langle S\rangle$.

# %%
APPENDIX_LEASHES = range(2, 9)  # from the shortest leash to that of Fig. 2
TINY_RATE = 1e-14  # so slow that ⟨S⟩ is at its limit to about ten digits

misfits = {"closed-form": [], "footnote": [], "appendix-gate": [], "appendix-recursion": []}
for d in APPENDIX_LEASHES:
    whole_model = sr.mean_steps(sr.Team(2, d, TINY_RATE))
    survival = sr.survival_probability(2, d)
    to_come = pair_steps_by_gap(d, into_gate=Fraction(0), out_of_gate=Fraction(1))  # by gap
    misfits["closed-form"].append(theory.pair_mean_steps(d, survival) / whole_model - 1)
    misfits["footnote"].append(to_come[d - 1] / whole_model - 1)
    misfits["appendix-gate"].append(to_come[d] - survival * d / (1 - survival))
    for k in range(d - 2):
        misfits["appendix-recursion"].append(to_come[k] - to_come[k + 1] - k - Fraction(1, 2))

for claim, errors in misfits.items():
    exhibit.measure(claim, max(map(abs, errors)))
exhibit.measured(*misfits)

# %% [markdown]
# - `appendix-prose`: one sentence of the appendix counts the other way round, with a whole step
#   into the gate and none out of it. We count that way too, for $d=2$, and compare the result with
#   the fraction in the table.

# %%
by_prose = pair_steps_by_gap(2, into_gate=Fraction(1), out_of_gate=Fraction(0))[1]
by_equations = pair_steps_by_gap(2, into_gate=Fraction(0), out_of_gate=Fraction(1))[1]
exhibit.measure("appendix-prose", by_prose)
exhibit.note(by_prose=by_prose, by_equations=by_equations)
exhibit.measured("appendix-prose")

# %% [markdown]
# ## What we found


# %%
def describe(n, d):
    """Say how many steps a team makes, in the limit and at the rate r."""
    gain = f", or {float(limit[n, d] / lone_limit):.1f} times a lone spider's" if n > 1 else ""
    return (
        f"For {team_name(n, d)}, the mean steps for r → 0 are {float(limit[n, d]):.3f}{gain}. At "
        f"r = {style.number(r)} they are {exact[n, d][r]:.3f}, and simulation gives "
        f"{simulated[n, d]}."
    )


exhibit.conclude(
    *(describe(n, d) for n, d in teams),
    f"For two spiders on leashes of {APPENDIX_LEASHES[0]} to {APPENDIX_LEASHES[-1]} sites, the "
    "formula (d − 1 + Π)/(1 − Π) differs from the whole model at very slow cleavage by a relative "
    f"error of at most {max(map(abs, misfits['closed-form'])):.0e}.",
)
