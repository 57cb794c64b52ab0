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
# Teams of up to `max_states` states are solved and the rest simulated.

# %% tags=["parameters"]
team_sizes = [2, 3, 4]
leashes = [2, 3, 4, 5, 6, 8, 10, 12]
rates = [0.003, 0.01, 0.03, 0.1]
displacement = 100.0
periods = 4_000
runs = 4_000
max_states = 20_000
seed = 24

# %% tags=["limits"]
from spiderrepro.replication import needs

needs.simulated_periods(team_sizes, leashes)

# %%
import numpy as np
from matplotlib.colors import LogNorm

import spiderrepro as sr
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.optima import contenders, estimates

exhibit = Exhibit("beyond_best_team", seed)

effort = {"periods": periods, "runs": runs, "max_states": max_states}
teams = sr.sweep(
    team_sizes, leashes, rates, displacement=displacement, **effort, **exhibit.simulation()
)
exhibit.data("teams", teams.rows())


def largest_wins(scan):
    """The number of rates at which the largest team has the least σ."""
    winners = (scan.where(r=r)["n"][np.argmin(scan.where(r=r)["sigma"])] for r in rates)
    return sum(n == max(team_sizes) for n in winners)


exhibit.note(wins=largest_wins(teams), tight_wins=largest_wins(teams.where(d=min(leashes))))
exhibit.note(largest=max(team_sizes), rates=len(rates), trip=f"{displacement:g}")

rows = []
for r in rates:
    for n in team_sizes:
        scan = teams.where(n=n, r=r)
        best = np.argmin(scan["sigma"])
        sigma, time = estimates(scan, "sigma")[best], scan["time"][best]
        rows.append(
            {
                "r": f"{r:g}",
                "n": n,
                "d for most steps": ", ".join(map(str, contenders(scan, "mean_steps"))),
                "d for least σ": ", ".join(map(str, contenders(scan, "sigma"))),
                "σ": sigma if sigma.stderr else f"{sigma.value:.1f}",
                "time": f"{float(f'{time:.2g}'):,.0f}",
            }
        )
exhibit.table(
    "choices",
    "The best leashes of those tried; several where the noise cannot tell them apart. σ and the "
    f"time are for a mean trip of {displacement:g} sites with the least random of them.",
    rows,
)

# %%
figure, axes = style.panels(
    len(rates), 2, height=(0.33 * len(team_sizes) + 0.55) * len(rates) + 0.3
)
columns = (("mean_steps", r"$\langle S\rangle$", "cividis"), ("sigma", r"$\sigma$", "cividis_r"))
for k, ax in enumerate(axes):
    r, (name, symbol, colours) = rates[k // 2], columns[k % 2]
    cells, scale = teams.where(r=r), LogNorm(teams[name].min(), teams[name].max())
    image = ax.imshow(
        cells[name].reshape(len(team_sizes), -1), colours, scale, aspect="auto", origin="lower"
    )
    for row in cells.rows():
        x, y, value = leashes.index(row["d"]), team_sizes.index(row["n"]), row[name]
        ink = "black" if np.mean(image.to_rgba(value)[:3]) > 0.5 else "white"
        slant = "italic" if row["method"] == "simulation" else "normal"
        text = f"{value:.1f}" if value < 10 else f"{value:.0f}"
        box = {"fill": False, "edgecolor": ink, "pad": 2} if row[f"optimal_{name}"] else None
        ax.text(x, y, text, ha="center", va="center", color=ink, style=slant, fontsize=8, bbox=box)
    style.name_panel(ax, f"{symbol} at $r={r:g}$")
    ax.set_xticks(range(len(leashes)), leashes)
    ax.set_yticks(range(len(team_sizes)), team_sizes)
figure.supxlabel(style.LEASH_LABEL, fontsize=10)
figure.supylabel("team size $n$", fontsize=10)

exhibit.figure(
    figure,
    f"Mean steps per boundary period (left) and σ after a mean trip of {displacement:g} sites "
    "(right). Brighter is better, and a frame marks the best leash for each n. Upright numbers are "
    "exact and slanted ones simulated.",
    alt="Maps over team size and leash length for several cleavage rates. Larger teams do "
    "better, and the best leash is longer for slower cleavage.",
)
