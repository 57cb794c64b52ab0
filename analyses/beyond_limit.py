# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Table I, extended
#
# The limit r → 0 for longer leashes and larger teams, each given as [n, d].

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
r = 1e-9
periods = 15_000
seed = 22

# %% tags=["limits"]
from spiderrepro.replication import needs

for size, leash in teams:
    needs.fractions(size, leash)
    needs.simulated_periods(size, leash)

# %%
import spiderrepro as sr
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import label, shown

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

n, d = max(limit, key=limit.get)
exhibit.note(n=label(n), d=label(d), steps=label(f"{limit[n, d]:.2f}"))
caption = "Survival probability of the gate and mean steps for r → 0."
exhibit.table("limits", caption, [lines[d] for d in sorted(lines)], keys=["d"])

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
exhibit.data("limits", rows, keys=["n", "d"])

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
# One curve for each team size shows how much a further spider adds.

# %%
figure, (ax,) = style.panels(height=2.2)
for series, n in enumerate(sorted({n for n, _ in teams})):
    leashes = [d for size, d in teams if size == n]
    ax.plot(leashes, [limit[n, d] for d in leashes], color=style.colour(series), label=f"$n={n}$")
    style.points(ax, leashes, [simulated[n, d] for d in leashes], series)
ax.set(xlabel=style.LEASH_LABEL, ylabel=style.STEPS_LABEL, ylim=(0, None))
ax.legend(loc="lower right")
style.whole_ticks(ax)

exhibit.figure(
    figure,
    f"Mean steps for r → 0. Lines are exact; markers are from {periods:,} periods at "
    f"r = {style.number(r)}.",
    alt="In the limit of slow cleavage the mean steps grow with the leash, linearly for two "
    "spiders and faster for three and four.",
)
