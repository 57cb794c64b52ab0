# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The best team for a given cleavage rate
#
# Mean steps, and the spread σ after a trip of `displacement` sites, over team size and leash.
# Teams of up to `max_states` states are solved, and so is each scan [n, r, longest d]. The rest
# are simulated.

# %% tags=["parameters"]
team_sizes = [1, 2, 3, 4]
leashes = [2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 14, 16]
rates = [0.003, 0.01, 0.03, 0.1]
scans = [[3, 0.01, 6]]
displacement = 100.0
periods = 2_000
runs = 2_000
max_states = 20_000
seed = 24

# %% tags=["limits"]
from spiderrepro.replication import needs

needs.simulated_periods(team_sizes, leashes)
for size, _, longest in scans:
    needs.solved(size, longest)

# %%
from itertools import product

import numpy as np
from matplotlib.colors import LogNorm

import spiderrepro as sr
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import label
from spiderrepro.replication.optima import contenders, estimates
from spiderrepro.simulation.estimators import difference_estimate
from spiderrepro.sweeps import sweep_teams

exhibit = Exhibit("beyond_best_team", seed)

# %% [markdown]
# A lone spider feels no leash, so one will do. The best leashes lie near 0.5/√r, so we stop well
# past that.

# %%
teams = []
for n, d, r in product(team_sizes, leashes, rates):
    if d == leashes[0] or (n > 1 and d <= 3 + 0.75 / r**0.5):
        teams.append(sr.Team(n, d, r))
in_scans = [sr.Team(n, d, r) for n, r, longest in scans for d in range(2, longest + 1)]
len(teams), len(in_scans)

# %% [markdown]
# Now solve or simulate them all.

# %%
options = {"displacement": displacement, "runs": runs, "leap": True}
options |= {"max_states": max_states, "solved_anyway": in_scans}
result = sweep_teams(teams, exhibit.execution, periods=periods, seed=exhibit.next_seed(), **options)
exhibit.data("teams", result.rows(), keys=["n", "d", "r"])

# %% [markdown]
# The least of several noisy values is too low. So a simulated team must beat a solved one by two
# errors to win, and it then runs again on a new seed.

# %%
winners = []
for r, n in product(rates, team_sizes):
    scan = result.where(n=n, r=r)
    winners.append(sr.Team(n, scan["d"][np.argmin(scan["sigma"] + 2 * scan["sigma_stderr"])], r))
again = sweep_teams(winners, exhibit.execution, periods=1000, seed=exhibit.next_seed(), **options)

# %% [markdown]
# For each rate and team size, which leashes are best? The noise often leaves a range, and another
# run would give another. So this table is not compared with the reference; the data above are.


# %%
def best_leashes(scan, name):
    """With ≥ where the longest leash tried is a contender, so that the best may lie beyond."""
    best, top = contenders(scan, name), scan[f"optimal_{name}"].argmax()
    if set(scan["method"][max(top - 1, 0) : top + 2]) == {"exact"}:
        # It beats both neighbours exactly, whatever noise does further out.
        best = [scan["d"][top]]
    if best[-1] == scan["d"][-1]:
        return f"≥ {best[0]}"
    return f"{best[0]} to {best[-1]}" if len(best) > 1 else str(best[0])


rows = []
for r, n in product(rates, team_sizes):
    scan, winner = result.where(n=n, r=r), again.where(n=n, r=r)
    (sigma,), (time,) = estimates(winner, "sigma"), winner["time"]
    row = {"r": f"{r:g}", "n": n}
    row["d for most steps"] = label(best_leashes(scan, "mean_steps") if n > 1 else "any")
    row["d for least σ"] = label(best_leashes(scan, "sigma") if n > 1 else "any")
    row["the winner|d"] = label(winner["d"][0] if n > 1 else "any")
    row["the winner|σ"] = label(sigma if sigma.stderr else f"{sigma.value:.1f}")
    rows.append(row | {"the winner|time": label(f"{float(f'{time:.2g}'):,.0f}")})
exhibit.table(
    "choices",
    "The best leashes: a range where the noise cannot tell them apart, and ≥ where it reaches the "
    f"longest tried. σ and the time are for a mean trip of {displacement:g} sites. A "
    "simulated winner was run afresh for them.",
    rows,
    keys=["r", "n"],
)

# %% [markdown]
# Is the largest team always the least random, and is it so on the shortest leash too?


# %%
def largest_wins(scan):
    """At how many rates it leads every other team by three standard errors."""
    wins = 0
    for r in rates:
        *others, largest = [estimates(scan.where(n=n, r=r), "sigma")[0] for n in team_sizes]
        leads = [difference_estimate(other, largest) for other in others]
        wins += all(lead.value > 3 * lead.stderr for lead in leads)
    return wins


wins, tight_wins = largest_wins(again), largest_wins(result.where(d=leashes[0]))
exhibit.note(wins=label(wins), tight_wins=label(tight_wins), rates=label(len(rates)))
exhibit.note(largest=label(team_sizes[-1]))
wins, tight_wins

# %% [markdown]
# The map has a row for each rate and team size, and a column for every whole leash.

# %%
lines, axis = list(product(rates, team_sizes)), np.arange(leashes[0], leashes[-1] + 1)


def draw_map(ax, name, text, colours):
    grid = np.full((len(lines), len(axis)), np.nan)
    scale = LogNorm(result[name].min(), result[name].max())
    for row in result.rows():
        x, y, value = row["d"], lines.index((row["r"], row["n"])), row[name]
        grid[y, slice(None) if row["n"] == 1 else x - axis[0]] = value
        is_bright = (scale(value) > 0.55) != colours.endswith("_r")
        look = {"color": "black" if is_bright else "white", "fontsize": 6.5}
        look["style"] = "italic" if row["method"] == "simulation" else "normal"
        if row[f"optimal_{name}"]:
            look["bbox"] = {"fill": False, "edgecolor": look["color"], "pad": 1, "linewidth": 0.7}
        ax.text(x, y, f"{value:.{int(value < 10)}f}", ha="center", va="center_baseline", **look)
    image = ax.pcolormesh(axis, range(len(lines)), grid, cmap=colours, norm=scale)
    for y in range(len(team_sizes), len(lines), len(team_sizes)):
        ax.axhline(y - 0.5, color="white", linewidth=2)
    names = [f"$r={r:g}$,  $n={n}$" if n == team_sizes[0] else f"${n}$" for r, n in lines]
    ax.set_yticks(range(len(lines)), names, fontsize=7.5)
    ax.set(xticks=axis[:: len(axis) // 20 + 1], ylim=(len(lines) - 0.5, -0.5))
    bar = ax.figure.colorbar(image, label=text, pad=0.015, aspect=25)
    ticks = [tick for tick in (1, 3, 10, 30, 100, 300, 1000) if scale.vmin <= tick <= scale.vmax]
    style.plain_log_ticks(bar.ax.yaxis, ticks)


# %% [markdown]
# In both maps, brighter is better.

# %%
figure, (steps, spread) = style.panels(2, 1, height=0.29 * len(lines) + 1.4)
draw_map(steps, "mean_steps", style.STEPS_LABEL, "cividis")
draw_map(spread, "sigma", rf"$\sigma$ at $\langle x\rangle={displacement:g}$", "cividis_r")
spread.set(xlabel=style.LEASH_LABEL)

exhibit.figure(
    figure,
    f"(a) Mean steps per boundary period, and (b) σ after a mean trip of {displacement:g} sites. "
    "Brighter is better, and a frame marks the best value in a row, which noise may have picked. "
    "Upright numbers are exact, "
    "slanted ones are simulated, and white cells were not computed. A lone spider has no leash.",
    alt="Maps over team size and leash length for several cleavage rates. Larger teams do "
    "better, and the best leash is longer for slower cleavage.",
)
