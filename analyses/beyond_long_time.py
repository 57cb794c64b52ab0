# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Three numbers for a team
#
# At long times a team is described by its diffusion constant, a gear and a wait. We lay that law
# over the runs of Fig. 2, and then ask it for the best leashes of Table II, whose scans are
# [n, r, longest d]. The parameters are those of these two analyses, so a build starts it after
# them, and reuses their work. A test fails if the two sets of parameters differ.

# %% tags=["parameters"]
team_sizes = [1, 2, 3, 4]
exact_sizes = [1, 2]
d = 8
r = 0.01
duration = 1e6
runs = 14_000
scans = [
    [2, 0.001, 14],
    [2, 0.01, 7],
    [2, 0.02, 6],
    [2, 0.05, 5],
    [2, 0.1, 5],
    [2, 0.2, 5],
    [3, 0.01, 7],
    [3, 0.02, 6],
    [3, 0.1, 4],
    [3, 0.2, 4],
]
displacement = 1000.0
seed = 2

# %% tags=["limits"]
from spiderrepro.replication import needs

needs.solved(exact_sizes, d)
needs.diffusion_constants(team_sizes, d)
for size, _, longest in scans:
    needs.solved(size, longest)

# %%
import math
import warnings
from dataclasses import replace

import numpy as np
from scipy import stats

import spiderrepro as sr
from spiderrepro.fits import crossings
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import label, shown
from spiderrepro.results import Estimate
from spiderrepro.simulation.estimators import jackknife_estimate

exhibit = Exhibit("beyond_long_time", seed)
# We look at the law before its time too, on purpose.
warnings.filterwarnings("ignore", "the long-time law")

# %% [markdown]
# ## The law of each team
#
# For the sizes in `exact_sizes` it is solved, and nothing is fitted. For the others the push and
# the wait are fitted to the late means alone.

# %%
decades = math.ceil(math.log10(10 * duration))  # from t = 0.1 or just before
times = np.geomspace(duration / 10**decades, 10 * duration, 6 * decades + 7)
times = times[times < 1.01 * duration]

ensembles, laws = {}, {}
for n in team_sizes:
    team, effort = sr.Team(n, d, r), 4 * runs if n == 1 else runs
    ensembles[n] = sr.simulate(team, times, runs=effort, leap=True, **exhibit.simulation())
    laws[n] = sr.long_time(team if n in exact_sizes else ensembles[n])
laws[team_sizes[-1]]

# %% [markdown]
# All else is predicted. A prediction from a fitted law has an error, which we get by a jackknife:
# we fit again without each of 32 batches of the runs.


# %%
def predicted(n, quantity):
    if n in exact_sizes:
        return quantity(laws[n])
    return Estimate(quantity(laws[n]), np.std(list(map(quantity, refits[n]))) * 31**0.5)


def without(ensemble, batch):
    x = ensemble.positions[np.arange(ensemble.runs) % 32 != batch]
    return replace(ensemble, runs=len(x), positions=x, mean=x.mean(axis=0))


refits = {}
for n in set(team_sizes) - set(exact_sizes):
    refits[n] = [sr.long_time(without(ensembles[n], batch)) for batch in range(32)]

# %% [markdown]
# The data file has each law beside the runs, at the late times. `check` leaves it out, since these
# errors include the cost of the spacing, which varies much by seed. It compares the runs under
# Fig. 2, and the laws in the tables below.

# %%
rows, late = [], np.flatnonzero(times > 100 / r)
for n, ensemble in ensembles.items():
    for k in late:
        row = {"n": n, "time": times[k]}
        row["simulated_alpha"] = Estimate(ensemble.alpha[k], ensemble.alpha_stderr[k])
        row["law_alpha"] = predicted(n, lambda law, t=times[k]: law.moments(t).alpha[0])
        rows.append(row)
exhibit.data("exponents", rows, keys=None, d=d, r=r)

# %% [markdown]
# ## The shape of the distribution
#
# We compare spread, skewness and kurtosis at the last time, and again at a third of it.


# %%
def grid(law, time):
    moments = law.moments(time)
    return moments.mean + moments.variance**0.5 * np.linspace(-8, 8, 4001)


def shape(law, time):
    """σ, skewness and excess kurtosis of the law's density."""
    x = grid(law, time)
    weights = law.density(x, time)
    weights /= weights.sum()
    second, third, fourth = (weights @ (x - weights @ x) ** power for power in (2, 3, 4))
    return second**0.5, third / second**1.5, fourth / second**2 - 3


STATISTICS = {"σ": np.std, "skewness": stats.skew, "excess kurtosis": stats.kurtosis}
rows = []
for column in (-1, -4):
    for n, ensemble in ensembles.items():
        t, x = times[column], ensemble.positions[:, column]
        row = {"t": f"{t:,.0f}", "n": n, "σ|exact": label("–")}
        if n in exact_sizes:
            row["σ|exact"] = shown(sr.moments(ensemble.team, t).variance[0] ** 0.5, ".0f")
        for k, (name, statistic) in enumerate(STATISTICS.items()):
            law = predicted(n, lambda law, t=t, k=k: shape(law, t)[k])
            row[f"{name}|law"] = shown(law, ".3f" if k else ".0f")
            row[f"{name}|simulated"] = simulated = jackknife_estimate(statistic, x)
            exhibit.cross_check(f"{name} of the law for n={n} at t={t:.3g}", law, simulated)
        rows.append(row)
exhibit.table("shapes", "What the law predicts, and what the runs show.", rows, keys=["t", "n"])

# %% [markdown]
# ## When the skewness changes sign, and when superdiffusion ends
#
# Late in the law, α − 1 = √(τ/t), which defines each team's time scale τ. With fast cleavage a team
# may never be superdiffusive, or never change its skew. The table then says so.


# %%
def time_scale(law):
    rest = 1 - law.push
    spread = rest + (1 - 2 / np.pi) * law.push**2
    return law.diffusion_constant / np.pi * (law.wait / (rest * spread)) ** 2


def last_crossing(times, values, level):
    """NaN if there is none."""
    return max(crossings(times, values, level), default=np.nan)


def end_of_superdiffusion(law):
    # Before its first cleavage, at t ≈ 1/r, a team knows nothing of the law.
    around = np.maximum(time_scale(law), 1 / r) * np.geomspace(1, 1000, 31)
    return last_crossing(around, law.moments(around).alpha, 1.1)


def unskewed_at(law):
    around = np.maximum(0.03 * time_scale(law), 1 / r) * np.geomspace(1, 3e4, 19)
    return last_crossing(around, np.array([shape(law, t)[1] for t in around]), 0)


def cell(value):
    if isinstance(value, Estimate):
        return value if np.isfinite(value.stderr) else NONE_FOUND
    return shown(value, ".3g") if np.isfinite(value) else NONE_FOUND


NONE_FOUND = label("none")
MILESTONES = {"no skew": unskewed_at, "α = 1.1": end_of_superdiffusion}
first_end, rows = end_of_superdiffusion(laws[team_sizes[0]]), []
for n, law in laws.items():
    row = {"n": n, "from": label("solver" if n in exact_sizes else "fit")}
    row["D"] = shown(law.diffusion_constant, ".4f")
    if n in exact_sizes:
        row["p"], row["wait"] = shown(law.push, ".4f"), shown(law.wait, ".1f")
    else:
        row["p"] = Estimate(law.push, law.push_stderr)
        row["wait"] = Estimate(law.wait, law.wait_stderr)
    for name, when in MILESTONES.items():
        row[f"times, in millions|{name}"] = cell(predicted(n, lambda law, f=when: f(law) / 1e6))
    orders = predicted(n, lambda law: np.log10(end_of_superdiffusion(law) / first_end))
    exhibit.note(**{f"orders_n{n}": shown(orders, ".1f")})
    gear = predicted(n, lambda law: 1 / (1 - law.push))
    row["gear"] = shown(gear, ".1f")
    exhibit.note(**{f"gear_n{n}": shown(gear, ".2g")})
    rows.append(row)
if isinstance(unskewed := rows[-1]["times, in millions|no skew"], Estimate):
    exhibit.note(unskewed=shown(unskewed, ".1f"))
caption = (
    f"The three numbers of teams with d = {d} and r = {r:g}, and the times at which the law has "
    "their skewness change sign and their superdiffusion end."
)
for name, meaning in (
    ("no skew", "its skewness keeps its sign"),
    ("α = 1.1", "its α never crosses 1.1, so it has no superdiffusion that could end"),
):
    if any(row[f"times, in millions|{name}"] is NONE_FOUND for row in rows):
        caption += f" Where a team has none under “{name}”, the law says that {meaning}."
exhibit.table("laws", caption, rows, keys=["n"])

# %% [markdown]
# For the solved teams, the exact α shows how good that end is.

# %%
misses = []
for n in set(team_sizes) & set(exact_sizes):
    if np.isfinite(end := end_of_superdiffusion(laws[n])):
        around = end * np.geomspace(1 / 3, 3, 9)
        misses.append(end / last_crossing(around, sr.moments(laws[n].team, around).alpha, 1.1) - 1)
misses = [abs(miss) for miss in misses if np.isfinite(miss)]
if misses:
    exhibit.note(end_error=shown(max(misses), ".0%"))
misses

# %% [markdown]
# ## What decides σ
#
# On an endless trip σ/⟨x⟩ is a function of the push alone. We apply it to the trip of
# Table II, and ask whether the leash with the greatest push is the one with the least exact σ.


# %%
def relative_spread(push):
    return np.sqrt(np.pi / 2 - 1 + np.pi * (1 - push) / (2 * push**2))


def sigma_from(push):
    return displacement * relative_spread(push)


exhibit.note(floor=shown(relative_spread(1), ".4f"))
rows, agreeing = [], 0
for n, rate, longest in scans:
    teams = {leash: sr.Team(n, leash, rate) for leash in range(2, longest + 1)}
    push = {leash: sr.long_time(team).push for leash, team in teams.items()}
    sigma = {leash: sr.randomness(team, displacement).sigma for leash, team in teams.items()}
    pushing, steady = max(push, key=push.get), min(sigma, key=sigma.get)
    if max(pushing, steady) < longest:
        agreeing += pushing == steady
        row = {"n": n, "r": f"{rate:g}", "d with the|highest gear": pushing}
        row |= {"d with the|least σ": steady, "gear": shown(1 / (1 - push[pushing]), ".2f")}
        row["σ there|from the gear"] = shown(sigma_from(push[steady]), ".0f")
        rows.append(row | {"σ there|exact": shown(sigma[steady], ".0f")})
exhibit.note(agreeing=label(agreeing), scans=label(len(rows)))
if [2, 0.001] in [scan[:2] for scan in scans]:
    for name, trip in (("slow_spread", 1000), ("short_spread", 5)):
        sigma = sr.randomness(sr.Team(2, 12, 0.001), trip).sigma
        exhibit.note(**{name: shown(sigma / trip, ".2f")})
caption = "The leash with the highest gear, against each optimum for σ in Table II."
exhibit.table("leashes", caption, rows, keys=["n", "r"])

# %% [markdown]
# While the waits still matter, a team can be below that floor. The higher its gear, the closer it
# ends to the floor, and the longer it takes to get above it. Once the gear is high, that time over
# the end of superdiffusion depends on the gear alone, so any team's D and wait will do to find it.


# %%
def floor_delay(gear):
    law = replace(sr.long_time(sr.Team(1, 2, 0.01)), push=1 - 1 / gear)
    around = time_scale(law) * np.geomspace(1, 1e8, 81)
    late = law.moments(around)
    above_floor = last_crossing(around, np.sqrt(late.variance) / late.mean, relative_spread(1))
    return above_floor / last_crossing(around, late.alpha, 1.1)


exhibit.note(floor_delay=shown(floor_delay(100), ".0f"))
{gear: floor_delay(gear) for gear in (10, 30, 100, 300)}

# %% [markdown]
# ## The picture
#
# The law goes on where the runs end, so its α is drawn for two more decades.

# %%
figure, (density, alpha, floor) = style.mosaic("aa;bc", 5.8, [1, 1.1], [1.3, 1])
for n, law in laws.items():
    ensemble, colour, late = ensembles[n], style.size_colour(n), times > 10 / r
    x, width = ensemble.positions[:, -1], np.sqrt(duration) / 8
    edges = width * np.arange(x.min() // width, x.max() // width + 2)
    density.hist(x, edges, density=True, color=colour, alpha=0.3, histtype="stepfilled")
    x = np.linspace(edges[0], edges[-1], 400)
    density.plot(x, law.density(x, duration), color=colour, label=f"$n={n}$")
    slopes = list(map(Estimate, ensemble.alpha[late], ensemble.alpha_stderr[late]))
    style.points(alpha, times[late], slopes, n - 1, color=colour, markersize=3)
    holding = np.geomspace(100 / r, 100 * duration, 60)
    alpha.plot(holding, law.moments(holding).alpha, color=colour, linewidth=1)
    if (gear := 1 / (1 - law.push)) > 1:
        floor.plot(gear, relative_spread(law.push), "o", color=colour, markersize=6, zorder=3)
density.set(xlabel=f"position $x$ at $t$ = {duration:,.0f}", ylabel="probability density")
density.legend()
alpha.axhline(1.1, color=style.GREY, linestyle=":")
alpha.set(xscale="log", xlabel="time $t$", ylabel=r"exponent $\alpha$", ylim=(1, 2.1))
gears = np.geomspace(1.25, 100, 100)
floor.plot(gears, relative_spread(1 - 1 / gears), color=style.INK)
floor.axhline(relative_spread(1), color=style.GREY, linestyle="--")
floor.set(xlabel="gear", ylabel=r"$\sigma/\langle x\rangle$ on an endless trip", ylim=(0, None))
floor.set_xscale("log")
style.plain_log_ticks(floor.xaxis, [1, 3, 10, 30, 100])

fitted = " and ".join(str(n) for n in team_sizes if n not in exact_sizes)
exhibit.figure(
    figure,
    f"The law (lines) over simulated runs (shading and open markers), for d = {d} and r = {r:g}. "
    "(a) The last distributions. (b) Superdiffusion ends at the dotted line. (c) The spread for "
    "the distance gone, on an endless trip. It has the dashed floor, and dots mark where these "
    "teams will end up. "
    + (
        f"For n = {fitted} the gear and the wait were fitted, to the means alone." if fitted else ""
    ),
    shows="Three numbers give the late motion of every team in Fig. 2.",
    alt="The law's densities follow the four simulated distributions, and its exponents fall "
    "towards one as the simulated ones do. The relative spread falls with the gear to a floor.",
)
