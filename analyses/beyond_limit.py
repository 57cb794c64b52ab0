# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Table I, extended
#
# How many steps does a team make before it loses the substrate, if cleavage is very slow? The
# paper's Table I answers that for up to three spiders on leashes of up to four sites, and the paper
# shows that the steps of a pair grow in proportion to the leash. We go on to longer leashes and to
# four spiders, and ask how the steps of three spiders grow. The argument is in
# [its section of the report](../docs/report.html#beyond-limit).
#
# A team is $n$ two-legged spiders on parallel lanes, tied by a leash that keeps all their legs
# within $d$ sites of each other. A leg lets go of a used site (product) at rate 1. It lets go of a
# fresh site (substrate) at the rate $r$, and cleaves it to product in doing so. A *boundary period*
# lasts from the moment at which a spider attaches to substrate until all that attached have drifted
# off. The *mean steps* $\langle S\rangle$ count how often in such a period a spider gets from one
# substrate to the next, on average over spiders and periods.
#
# The paper is Rank, Reese and Frey, Phys. Rev. E 87, 032706 (2013). For the full rules of motion,
# see [the model](../docs/report.html#the-model).
#
# ## Parameters
#
# For other teams, change the rows of `teams` in the next cell, and then choose "Run All Cells".

# %% tags=["parameters"]
teams = [
    [2, 2],
    [2, 4],
    [2, 6],
    [2, 8],
    [2, 12],
    [3, 2],
    [3, 3],
    [3, 4],
    [3, 5],
    [3, 6],
    [4, 2],
    [4, 3],
    [4, 4],
]  # rows [n, d] of the number of spiders and the leash in sites; each is solved and simulated
front_leashes = [4, 8, 16, 32, 64, 128, 256]  # leashes in sites, for the walk of three fronts
r = 1e-9  # cleavage rate of the simulations, to be kept tiny; a leg lets go of product at rate 1
periods = 8_000  # boundary periods simulated for each team; errors fall as one over its square root
seed = 22  # seed of the random numbers

# %% [markdown]
# The next cell refuses teams that are too large to solve or to simulate, before any work starts.

# %% tags=["limits"]
from spiderrepro.exact.trio_fronts import LONGEST_LEASH
from spiderrepro.replication import needs
from spiderrepro.validation import whole_number

for size, leash in teams:
    needs.fractions(size, leash)
    needs.simulated_periods(size, leash)
for leash in front_leashes:
    whole_number("each of front_leashes", leash, 2, LONGEST_LEASH)

# %%
import numpy as np

import spiderrepro as sr
from spiderrepro.exact.trio_fronts import trio_steps_from_fronts
from spiderrepro.fits import local_exponents
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import shown

exhibit = Exhibit("beyond_limit", seed)
teams = sorted({(n, d) for n, d in teams})

# %% [markdown]
# ## Exact values
#
# A lane's *front* is its first substrate. In the limit $r\to0$, every spider that can reach its
# front attaches before the next cleavage. A period can then end only at the *gate*, where one
# spider is attached and all other fronts are a whole leash ahead. The team survives a cleavage at
# the gate with a probability $\Pi$. If a round trip from the gate back to the gate takes $R$
# cleavages on average, a period has $R/(1-\Pi)$ cleavages. After its last cleavage a spider does
# not attach again, so $n$ of these cleavages are not steps:
#
# $$\langle S\rangle=\frac1n\left(\frac{R}{1-\Pi}-n\right).$$
#
# The solver finds $\Pi$ and $\langle S\rangle$ as exact fractions, which are too long to print.

# %%
survival = {(n, d): float(sr.survival_probability(n, d)) for n, d in teams}
limit = {(n, d): float(sr.mean_steps_limit(n, d)) for n, d in teams}

lines = {}
for n, d in teams:
    line = lines.setdefault(d, {"d": d})
    line[f"n = {n}|Π"] = shown(survival[n, d], ".6f")
    line[f"n = {n}|⟨S⟩"] = shown(limit[n, d], ".5f")
caption = "The probability Π that a team survives the gate, and its mean steps ⟨S⟩, for r → 0."
exhibit.table("limits", caption, [lines[d] for d in sorted(lines)], keys=["d"])

# %% [markdown]
# ## Three spiders on a long leash
#
# Only $\Pi$ is costly to solve, because it depends on all the legs. On a long leash it approaches
# the value for a lone spider, $5/8$. With that value we need only $R$, which follows from the
# random walk of the three fronts. The report argues that this walk gives
#
# $$\langle S\rangle\propto d^{3/2}.$$
#
# The cell shows $\langle S\rangle/d^{3/2}$ for each leash, which should level off.

# %%
exact_trio = {d: limit[n, d] for n, d in teams if n == 3}
from_fronts = {d: trio_steps_from_fronts(d) for d in sorted({*front_leashes, *exact_trio})}
for d, steps in from_fronts.items():
    print(f"d = {d}: ⟨S⟩/d^(3/2) = {steps / d**1.5:.3f}")

# %% [markdown]
# ## Simulated values
#
# A simulation at a tiny rate checks each exact value. With $r=10^{-9}$, the limit holds to far
# better than the error bars. The cell shows the largest differences, in standard errors.

# %%
simulated = {}
for n, d in teams:
    simulated[n, d] = sr.simulate_steps(sr.Team(n, d, r), periods=periods, **exhibit.simulation())
    exhibit.cross_check(f"<S> for n={n}, d={d}", limit[n, d], simulated[n, d])
exhibit.cross_checked()

# %% [markdown]
# The limit does not depend on the rate, so that check would not notice a simulator that used a
# wrong rate. We therefore also solve and simulate one team of each size far from the limit.

# %%
# Each team has enough periods to expose a rate that is 10% off.
FAR_FROM_THE_LIMIT = {
    sr.Team(1, 2, 0.5): 350_000,
    sr.Team(2, 2, 0.05): 90_000,
    sr.Team(3, 2, 0.03): 60_000,
    sr.Team(4, 2, 0.01): 45_000,
}
finite_rates = []
for team, count in FAR_FROM_THE_LIMIT.items():
    row = {"n": team.n, "d": team.d, "r": team.r, "exact": sr.mean_steps(team)}
    row["simulated"] = sr.simulate_steps(team, periods=count, **exhibit.simulation())
    exhibit.cross_check(f"<S> for {team}", row["exact"], row["simulated"])
    finite_rates.append(row)
exhibit.cross_checked()

# %% [markdown]
# ## The data files
#
# `limits.csv` has a row for each team.
#
# | Column | Meaning |
# |---|---|
# | `r` | the cleavage rate of the simulation |
# | `n`, `d` | the team |
# | `survival`, `limit` | the exact $\Pi$ and $\langle S\rangle$ for $r\to0$ |
# | `simulated`, `simulated_stderr` | the simulated $\langle S\rangle$, and its standard error |

# %%
rows = []
for n, d in teams:
    row = {"n": n, "d": d, "survival": survival[n, d], "limit": limit[n, d]}
    row["simulated"] = simulated[n, d]
    rows.append(row)
exhibit.data("limits", rows, keys=["n", "d"], r=r)

# %% [markdown]
# `fronts.csv` has a row for each leash of three spiders.
#
# | Column | Meaning |
# |---|---|
# | `n`, `r`, `d` | the team; a rate of 0 stands for the limit |
# | `fronts` | $\langle S\rangle$ from the walk of the fronts, with $\Pi=5/8$ |
# | `limit` | the exact $\langle S\rangle$, where it was solved |

# %%
rows = [{"d": d, "fronts": steps, "limit": exact_trio.get(d)} for d, steps in from_fronts.items()]
exhibit.data("fronts", rows, keys=["d"], n=3, r=0)

# %% [markdown]
# `finite_rates.csv` has the checks far from the limit.
#
# | Column | Meaning |
# |---|---|
# | `n`, `d`, `r` | the team |
# | `exact` | the exact $\langle S\rangle$ at that rate |
# | `simulated`, `simulated_stderr` | the simulated $\langle S\rangle$, and its standard error |

# %%
exhibit.data("finite_rates", finite_rates, keys=["n", "d", "r"])

# %% [markdown]
# ## The figure

# %%
figure, (ax,) = style.panels(height=3)
walked = list(from_fronts.values())
ax.plot(list(from_fronts), walked, ".--", color=style.INK, ms=3, label="three fronts alone")
for n in sorted({n for n, _ in teams}):
    colour = style.size_colour(n)
    leashes = [d for size, d in teams if size == n]
    ax.plot(leashes, [limit[n, d] for d in leashes], color=colour, label=f"$n={n}$")
    style.points(ax, leashes, [simulated[n, d] for d in leashes], n - 1, color=colour)
ax.set(xscale="log", yscale="log", xlabel=style.LEASH_LABEL, ylabel=style.STEPS_LABEL)
ax.legend(loc="upper left")
longest = max(*from_fronts, *(d for _, d in teams))
style.plain_log_ticks(ax.xaxis, [d for d in 2 ** np.arange(1, 10) if d <= longest])

exhibit.figure(
    figure,
    "The mean steps against the leash, on logarithmic axes. Solid lines are exact for r → 0, and "
    f"markers are from {periods:,} simulated periods at r = {style.number(r)}. The dashed line is "
    "for three spiders, from the walk of their fronts with Π taken as 5/8.",
    shows="For very slow cleavage, the steps of a larger team grow faster with the leash.",
    alt="In the limit of slow cleavage the mean steps grow as a power of the leash: the first for "
    "two spiders, and three halves for three.",
)

# %% [markdown]
# On these axes a power of $d$ is a straight line, and its slope is the exponent.
#
# ## Numbers for the report
#
# The report quotes the exponent and the factor of the power law, which we measure between the two
# longest standard leashes. It also says how much the value $5/8$ costs on the longest leash that we
# solve exactly.

# %%
LONG_LEASHES = [128, 256]
LONGEST_SOLVED = 6
if LONGEST_SOLVED in exact_trio and set(LONG_LEASHES) <= from_fronts.keys():
    (exponent,) = local_exponents(LONG_LEASHES, [from_fronts[d] for d in LONG_LEASHES])
    factor = from_fronts[LONG_LEASHES[-1]] / LONG_LEASHES[-1] ** 1.5
    misfit = 1 - from_fronts[LONGEST_SOLVED] / exact_trio[LONGEST_SOLVED]
    exhibit.note(exponent=shown(exponent, ".3f"), factor=shown(factor, ".2f"))
    exhibit.note(misfit=shown(misfit, ".1%"))

# %% [markdown]
# ## What we found


# %%
def growth(who, steps):
    """Returns a sentence on how `steps`, a dict by leash, grow between the two longest leashes."""
    leashes = sorted(steps)[-2:]
    if len(leashes) < 2:
        return f"{who} make {steps[leashes[0]]:.3g} steps in a period at d = {leashes[0]}."
    (power,) = local_exponents(leashes, [steps[d] for d in leashes])
    return (
        f"{who} make {steps[leashes[1]]:,.1f} steps in a period at d = {leashes[1]}. Between "
        f"d = {leashes[0]} and {leashes[1]}, their steps grow as d to the power {power:.2f}."
    )


# %%
sizes = sorted({n for n, _ in teams if n > 1})
exhibit.conclude(
    *(growth(f"{n} spiders", {d: limit[n, d] for size, d in teams if size == n}) for n in sizes),
    growth("By the walk of their fronts, 3 spiders", from_fronts),
)
