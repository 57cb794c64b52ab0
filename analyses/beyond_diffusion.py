# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Exact diffusion constants
#
# The closed form for two spiders is compared with the corrector problem, and larger teams with
# their limit 1/(8n).

# %% tags=["parameters"]
team_sizes = [2, 3, 4]
leashes = [2, 3, 4, 6, 8, 12, 16, 24, 32, 40]
simulated_leashes = [2, 4]
runs = 50_000
seed = 21

# %% tags=["limits"]
from spiderrepro.replication import needs

needs.diffusion_constants(team_sizes, leashes)

# %%
import spiderrepro as sr
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.simulation.transport import simulate_diffusion_constant

exhibit = Exhibit("beyond_diffusion", seed)
leashes = sorted({*leashes, *simulated_leashes})

exact = {(n, d): sr.diffusion_constant(n, d) for n in team_sizes for d in leashes}
deficit = {(n, d): 1 - 8 * n * value for (n, d), value in exact.items()}
simulated = {
    (n, d): simulate_diffusion_constant(n, d, runs, **exhibit.simulation())
    for n in team_sizes
    for d in simulated_leashes
}
for (n, d), estimate in simulated.items():
    exhibit.cross_check(f"D for n={n}, d={d}", exact[n, d], estimate)

longest = leashes[-1]
misfit = max(
    abs(sr.diffusion_constant(2, d) / (1 / 16 - 1 / (48 * (d - 1))) - 1)
    for d in range(2, longest + 1)
)
exhibit.note(
    misfit=f"{misfit:.0e}",
    longest=longest,
    slopes=", ".join(f"{deficit[n, longest] * (longest - 1):.3f} for n = {n}" for n in team_sizes),
)
exhibit.data(
    "diffusion",
    (
        {"n": n, "d": d, "exact": value, "deficit": deficit[n, d]}
        | {"simulated": simulated.get((n, d))}
        for (n, d), value in exact.items()
    ),
)
exhibit.table(
    "constants",
    "Exact diffusion constants.",
    [{"d": d} | {f"n = {n}": f"{exact[n, d]:.7f}" for n in team_sizes} for d in leashes]
    + [{"d": "no leash"} | {f"n = {n}": f"{1 / (8 * n):.7f}" for n in team_sizes}],
)

# %%
figure, (share, approach) = style.panels(1, 2, height=3)
for series, n in enumerate(team_sizes):
    share.plot(leashes, [1 - deficit[n, d] for d in leashes], ".-", label=f"$n={n}$")
    approach.plot(
        leashes, [deficit[n, d] * (d - 1) for d in leashes], ".-", color=style.colour(series)
    )
share.set(ylabel=r"$8nD$")
share.legend()
approach.set(ylabel=r"$(1-8nD)\,(d-1)$", ylim=(0, None))
for ax in (share, approach):
    ax.set(xscale="log", xlabel=style.LEASH_LABEL)
    style.plain_log_ticks(ax.xaxis, [d for d in (2, 4, 8, 16, 32, 64, 128) if d <= longest])

exhibit.figure(
    figure,
    "(a) The exact D as a share of its value without a leash. (b) The shortfall, times d − 1.",
    alt="The diffusion constant approaches its limit for every team size, with a shortfall "
    "inversely proportional to the leash length.",
)
