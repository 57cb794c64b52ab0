# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The blanks of Table II
#
# Three spiders at the two rates that the paper leaves out. The scan [n, r, longest d] is solved
# exactly. At the slow rate `r` the best leashes are too long for that, so `leashes` are simulated.

# %% tags=["parameters"]
scans = [[3, 0.05, 5]]
n = 3
r = 0.001
leashes = [7, 9, 11, 13, 15, 18, 22]
displacement = 1000.0
periods = 8_000
runs = 6_000
seed = 23

# %% tags=["limits"]
from spiderrepro.replication import needs

for size, _, longest in scans:
    needs.solved(size, longest)
needs.simulated_periods(n, leashes)

# %%
import spiderrepro as sr
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.optima import contenders, estimates, neighbourhood
from spiderrepro.sweeps import sweep_teams

exhibit = Exhibit("beyond_blanks", seed)

teams = [sr.Team(size, d, rate) for size, rate, longest in scans for d in range(2, longest + 1)]
solved = sweep_teams(teams, exhibit.execution, displacement=displacement)
effort = {"periods": periods, "runs": runs, "max_states": 0}
simulated = sr.sweep(n, leashes, r, displacement=displacement, **effort, **exhibit.simulation())

exhibit.data("scans", solved.rows() + simulated.rows())
exhibit.note(
    r=f"{r:g}",
    steps=", ".join(map(str, contenders(simulated, "mean_steps"))),
    sigma=", ".join(map(str, contenders(simulated, "sigma"))),
    tried=", ".join(map(str, leashes)),
)
exhibit.table(
    "exact",
    "Exact optima, with the value there and how much worse the next shorter and longer leash are.",
    (
        {"n": size, "r": f"{rate:g}"}
        | neighbourhood(solved.where(n=size, r=rate), "mean_steps", "⟨S⟩")
        | neighbourhood(solved.where(n=size, r=rate), "sigma", "σ")
        for size, rate, _ in scans
    ),
)

# %%
figure, axes = style.panels(1, 2, height=3)
labels = {
    "mean_steps": style.STEPS_LABEL,
    "sigma": rf"$\sigma$ at $\langle x\rangle={displacement:g}$",
}
for ax, (name, label) in zip(axes, labels.items(), strict=True):
    style.points(ax, leashes, estimates(simulated, name), 0)
    ax.set(xlabel=style.LEASH_LABEL, ylabel=label)
    style.whole_ticks(ax)

exhibit.figure(
    figure,
    f"Simulated (a) mean steps and (b) randomness of {n} spiders at r = {r:g}, with one standard "
    "error.",
    alt="Mean steps have a broad maximum in leash length, and the spread a very flat minimum.",
)
