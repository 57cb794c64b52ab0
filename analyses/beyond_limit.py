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
# The limit r → 0 for longer leashes and larger teams, each given as [n, d]. For three spiders, the
# walk of the fronts alone takes us on to the `front_leashes`.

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
]
front_leashes = [4, 8, 16, 32, 64, 128, 256]
r = 1e-9
periods = 8_000
seed = 22

# %% tags=["limits"]
from spiderrepro.replication import needs
from spiderrepro.validation import whole_number

for size, leash in teams:
    needs.fractions(size, leash)
    needs.simulated_periods(size, leash)
for leash in front_leashes:
    whole_number("each of front_leashes", leash, 2, 1000)

# %%
from itertools import combinations_with_replacement

import numpy as np
from scipy import sparse

import spiderrepro as sr
from spiderrepro.exact.slow_cleavage import next_fronts
from spiderrepro.fits import local_exponents
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import shown

exhibit = Exhibit("beyond_limit", seed)
teams = sorted({(n, d) for n, d in teams})

# %% [markdown]
# ## Exact values
#
# The gate's chance of survival Π and the mean steps are fractions, too long to print.

# %%
survival, limit, lines = {}, {}, {}
for n, d in teams:
    survival[n, d] = float(sr.survival_probability(n, d))
    limit[n, d] = float(sr.mean_steps_limit(n, d))
    line = lines.setdefault(d, {"d": d})
    line[f"n = {n}|Π"] = shown(survival[n, d], ".6f")
    line[f"n = {n}|⟨S⟩"] = shown(limit[n, d], ".5f")

caption = "Survival probability of the gate and mean steps for r → 0."
exhibit.table("limits", caption, [lines[d] for d in sorted(lines)], keys=["d"])

# %% [markdown]
# ## Three spiders on a long leash
#
# The fronts stand at 0 ≤ a ≤ b ≤ d, counted from the hindmost. Each that is less than d ahead is as
# likely as another to advance next. A period can end only at the gate (0, d, d), and on a long
# leash it survives there with a lone spider's chance, 5/8.


# %%
def steps_from_fronts(d):
    states = [(0, a, b) for a, b in combinations_with_replacement(range(d + 1), 2)]
    number = {fronts: k for k, fronts in enumerate(states)}
    moves = []
    for fronts in states:
        results = next_fronts(fronts, d)
        moves += [(number[fronts], number[result], 1 / len(results)) for result in results]
    source, target, chance = zip(*moves, strict=True)
    walk = sparse.csc_array((chance, (source, target)))

    # The gate is the last state. The mean numbers of cleavages to reach it solve m = 1 + walk m.
    elsewhere = sparse.eye_array(len(states) - 1, format="csc") - walk[:-1, :-1]
    to_gate = sparse.linalg.spsolve(elsewhere, np.ones(len(states) - 1))
    round_trip = 1 + to_gate[number[0, d - 1, d - 1]]
    # Each spider's last cleavage is no step.
    return (round_trip / (1 - 5 / 8) - 3) / 3


trio = {d: limit[n, d] for n, d in teams if n == 3}
front_leashes = sorted(set(front_leashes))
walked = {d: steps_from_fronts(d) for d in sorted({*front_leashes, *trio})}
rows = [{"d": d, "fronts": steps, "limit": trio.get(d)} for d, steps in walked.items()]
exhibit.data("fronts", rows, keys=["d"], n=3, r=0)

# %% [markdown]
# The report derives the exponent 3/2. The factor before it is measured, and the full solver says
# how much the 5/8 costs.

# %%
if 6 in trio and {128, 256} <= walked.keys():
    exhibit.note(factor=shown(walked[256] / 256**1.5, ".2f"))
    (exponent,) = local_exponents([128, 256], [walked[128], walked[256]])
    exhibit.note(exponent=shown(exponent, ".3f"), misfit=shown(1 - walked[6] / trio[6], ".1%"))
{d: steps / d**1.5 for d, steps in walked.items()}

# %% [markdown]
# ## Simulated values
#
# The rate `r` is so small that the limit holds to far better than the error bar.

# %%
simulated, rows = {}, []
for n, d in teams:
    simulated[n, d] = sr.simulate_steps(sr.Team(n, d, r), periods=periods, **exhibit.simulation())
    exhibit.cross_check(f"<S> for n={n}, d={d}", limit[n, d], simulated[n, d])
    row = {"n": n, "d": d, "survival": survival[n, d], "limit": limit[n, d]}
    row["simulated"] = simulated[n, d]
    rows.append(row)
exhibit.data("limits", rows, keys=["n", "d"], r=r)

# %% [markdown]
# The limit does not depend on the rate, so that test is blind to a wrong one. Each team size is
# therefore also solved and simulated far from the limit, with enough periods to show a rate
# that is 10% off.

# %%
rows = []
for n, rate, count in ((1, 0.5, 350_000), (2, 0.05, 90_000), (3, 0.03, 60_000), (4, 0.01, 45_000)):
    team = sr.Team(n, 2, rate)
    row = {"n": n, "d": 2, "r": rate, "exact": sr.mean_steps(team)}
    row["simulated"] = sr.simulate_steps(team, periods=count, **exhibit.simulation())
    exhibit.cross_check(f"<S> for {team}", row["exact"], row["simulated"])
    rows.append(row)
exhibit.data("finite_rates", rows, keys=["n", "d", "r"])

# %% [markdown]
# ## The picture
#
# On logarithmic axes a power of d is a straight line.

# %%
figure, (ax,) = style.panels(height=3)
ax.plot(list(walked), list(walked.values()), "--", color=style.INK, label="three fronts alone")
for n in sorted({n for n, _ in teams}):
    colour = style.size_colour(n)
    leashes = [d for size, d in teams if size == n]
    ax.plot(leashes, [limit[n, d] for d in leashes], color=colour, label=f"$n={n}$")
    style.points(ax, leashes, [simulated[n, d] for d in leashes], n - 1, color=colour)
ax.set(xscale="log", yscale="log", xlabel=style.LEASH_LABEL, ylabel=style.STEPS_LABEL)
ax.legend(loc="upper left")
style.plain_log_ticks(ax.xaxis, [d for d in 2 ** np.arange(1, 10) if d <= max(walked)])

exhibit.figure(
    figure,
    f"Mean steps for r → 0. Solid lines are exact; markers are from {periods:,} periods at "
    f"r = {style.number(r)}. The dashed line takes Π as 5/8.",
    shows="For very slow cleavage, the more spiders, the faster the steps grow with the leash.",
    alt="In the limit of slow cleavage the mean steps grow as a power of the leash: the first for "
    "two spiders, and three halves for three.",
)
