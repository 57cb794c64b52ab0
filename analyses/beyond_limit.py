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
# The limit r → 0 for longer leashes and larger teams, in exact fractions. Each is also simulated
# at a rate `r` so small that the limit holds to far better than the error bar.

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
periods = 30_000
seed = 22

# %% tags=["limits"]
from spiderrepro.replication import needs

for size, leash in teams:
    needs.fractions(size, leash)

# %%
import spiderrepro as sr
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit

exhibit = Exhibit("beyond_limit", seed)

rows = []
for n, d in sorted(teams):
    limit = sr.mean_steps_limit(n, d)
    estimate = sr.simulate_steps(sr.Team(n, d, r), periods=periods, **exhibit.simulation())
    exhibit.cross_check(f"<S> for n={n}, d={d}", limit, estimate)
    survival = float(sr.survival_probability(n, d))
    rows.append(
        {"n": n, "d": d, "survival": survival, "limit": float(limit), "simulated": estimate}
    )

exhibit.data("limits", rows)
best = max(rows, key=lambda row: row["limit"])
exhibit.note(n=best["n"], d=best["d"], steps=f"{best['limit']:.2f}")
exhibit.table(
    "limits",
    "Survival probability of the gate and mean steps for r → 0.",
    (
        {"n": row["n"], "d": row["d"], "Π": f"{row['survival']:.6f}"}
        | {"exact ⟨S⟩": f"{row['limit']:.5f}", "simulated": row["simulated"]}
        for row in rows
    ),
)

# %%
figure, (ax,) = style.panels(height=3)
for series, n in enumerate(sorted({row["n"] for row in rows})):
    own = [row for row in rows if row["n"] == n]
    leashes = [row["d"] for row in own]
    ax.plot(leashes, [row["limit"] for row in own], color=style.colour(series), label=f"$n={n}$")
    style.points(ax, leashes, [row["simulated"] for row in own], series)
ax.set(xlabel=style.LEASH_LABEL, ylabel=style.STEPS_LABEL, ylim=(0, None))
ax.legend()
style.whole_ticks(ax)

exhibit.figure(
    figure,
    f"Mean steps for r → 0. Lines are exact; markers are from {periods:,} periods at "
    f"r = {style.number(r)}.",
    alt="In the limit of slow cleavage the mean steps grow with the leash, linearly for two "
    "spiders and faster for three and four.",
)
