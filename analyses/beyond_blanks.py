# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The blanks of Table II
#
# Which leash is best for three spiders? The paper's Table II gives the best leash at six cleavage
# rates, but for three spiders it leaves two of them blank: $r=0.05$ and $r=0.001$. We fill in both.
# We then ask whether one curve gives the steps of three spiders at all slow rates, as it does for a
# pair. The results are discussed in [its section of the report](../docs/report.html#beyond-blanks).
#
# A team is $n$ two-legged spiders on parallel lanes, tied by a leash that keeps all their legs
# within $d$ sites of each other. A leg lets go of a used site (product) at rate 1. It lets go of a
# fresh site (substrate) at the rate $r$, and cleaves it to product in doing so. The team's position
# $x$ is the mean site of its legs, counted from the start. The table has two measures of a good
# leash:
#
# - The *mean steps* $\langle S\rangle$ should be many. They count how often a spider gets from one
#   substrate to the next in a *boundary period*, which ends when the team loses the substrate.
# - The *spread* $\sigma$ should be small. It is the standard deviation of the team's position $x$
#   over many runs, at the time when the mean $\langle x\rangle$ reaches `displacement`.
#
# The paper is Rank, Reese and Frey, Phys. Rev. E 87, 032706 (2013). For the full rules of motion,
# see [the model](../docs/report.html#the-model).
#
# ## Parameters
#
# For another team, change `scans` in the next cell if the team is small enough to solve, and
# otherwise `n`, `r` and `leashes`. Then choose "Run All Cells".

# %% tags=["parameters"]
scans = [[3, 0.05, 5]]  # rows [n, r, longest d]; each is solved for all leashes from 2 to that d
n = 3  # number of spiders in the simulated team
r = 0.001  # its cleavage rate; a leg lets go of product at rate 1
leashes = [7, 10, 13, 16, 20, 26]  # its leash lengths d, in sites
collapse_rates = [1e-2, 1e-3, 1e-4]  # rates at which we test whether one curve fits three spiders
displacement = 1000.0  # mean position at which the spread is measured, in sites
periods = 5_000  # periods simulated for each leash; the last test takes a fifth, but at least 1000
runs = 2_000  # runs behind each simulated spread; errors fall as one over its square root
seed = 23  # seed of the random numbers

# %% [markdown]
# The next cell refuses teams that are too large to solve or to simulate, before any work starts.

# %% tags=["limits"]
from spiderrepro.replication import needs

for size, _, longest in scans:
    needs.solved(size, longest)
needs.simulated_periods(n, leashes)

# %%
import spiderrepro as sr
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import shown
from spiderrepro.replication.optima import (
    contenders,
    estimates,
    fitted_optimum,
    neighbourhood,
    optimum,
)
from spiderrepro.results import Estimate
from spiderrepro.simulation.averaging import average_estimate
from spiderrepro.simulation.estimators import ratio_estimate
from spiderrepro.sweeps import sweep_teams

exhibit = Exhibit("beyond_blanks", seed)

# %% [markdown]
# ## The faster rate, solved exactly
#
# At $r=0.05$ the best leashes of three spiders are short, so we can solve each team. The table
# gives the best leash by each measure, the value there, and how much worse its two neighbours are.

# %%
teams = [sr.Team(size, d, rate) for size, rate, longest in scans for d in range(2, longest + 1)]
solved = sweep_teams(teams, exhibit.execution, displacement=displacement)

rows = []
for size, rate, _ in scans:
    scan = solved.where(n=size, r=rate)
    row = {"n": size, "r": f"{rate:g}"}
    row |= neighbourhood(scan, "mean_steps", "⟨S⟩")
    row |= neighbourhood(scan, "sigma", "σ")
    rows.append(row)
caption = (
    "The leashes with the most steps ⟨S⟩ and the least spread σ, solved exactly. The columns "
    "“at d ∓ 1” say how much worse the next shorter and the next longer leash are."
)
exhibit.table("exact", caption, rows, keys=["n", "r"])

# %% [markdown]
# ## The slow rate, simulated
#
# At $r=0.001$ the best leashes are too long for the solver, so we simulate them. With
# `max_states=0` no team is solved, and with `leap=True` the runs skip over long excursions.

# %%
effort = {"periods": periods, "runs": runs, "max_states": 0, "leap": True}
simulated = sr.sweep(n, leashes, r, displacement=displacement, **effort, **exhibit.simulation())
simulated

# %% [markdown]
# The peak of $\langle S\rangle$ is too flat to read from single noisy points. So we fit a parabola
# on logarithmic axes, whose vertex $d_0$ is the best leash:
#
# $$\ln\langle S\rangle=c-a\,(\ln d-\ln d_0)^2.$$
#
# The fit needs four points near the peak, and the highest must not be at an end of `leashes`. Its
# vertex depends a little on which points we use, so the report rounds it to a whole leash.

# %%
NEAR_THE_PEAK = 2 / 3  # We fit the points above this share of the highest, chosen after a run.
high = simulated["mean_steps"] > NEAR_THE_PEAK * simulated["mean_steps"].max()
peak = None
if high.sum() >= 4 and optimum(simulated, "mean_steps") not in (leashes[0], None):
    points = (simulated[column][high] for column in ("d", "mean_steps", "mean_steps_stderr"))
    peak = fitted_optimum(*points)
    print(f"The fitted peak of the steps is at a leash of {peak} sites.")

# %% [markdown]
# The minimum of $\sigma$ is flatter still, so for the blank in Table II we give a range of leashes.
# We quote the mean spread over that range, because the least of several noisy values would come out
# too low. The range belongs to that one team and trip, and is not used for any other.

# %%
FLAT_FROM = 13  # We chose this range after a trial with another seed.
FLAT_TO = 20
sigma = dict(zip(leashes, estimates(simulated, "sigma"), strict=True))
inside = [value for d, value in sigma.items() if FLAT_FROM <= d <= FLAT_TO]
level = None
if len(inside) >= 3 and (n, r, displacement) == (3, 0.001, 1000):
    level = average_estimate(inside)
    print(f"From d = {FLAT_FROM} to {FLAT_TO}, the spread averages {level} sites.")

# %% [markdown]
# ## Does one curve fit three spiders?
#
# For a pair, the steps at all slow rates fall on one curve of the scaled leash $z=d\sqrt r$, as
# `beyond_scaling` shows. For three spiders, `beyond_limit` finds $\langle S\rangle\propto d^{3/2}$
# when $r\to0$. If they too had one curve $f$, it would have to be
#
# $$\langle S\rangle=r^{-3/4}f(z),$$
#
# since only that power of $r$ cancels when $f(z)\propto z^{3/2}$. So we test whether
# $\langle S\rangle\,r^{3/4}$ is the same at each rate, for one value of $z$.

# %%
SCALED_LEASH = 0.5  # near the best leash of three spiders
effort = {"periods": max(periods // 5, 1000), "max_states": 200_000}
rows = []
scaled_steps = {}
for rate in collapse_rates:
    d = max(round(SCALED_LEASH / rate**0.5), 2)
    (steps,) = estimates(sr.sweep(3, d, rate, **effort, **exhibit.simulation()), "mean_steps")
    scaled_steps[rate] = scaled = ratio_estimate(steps, Estimate(rate**-0.75, 0))
    row = {"r": f"{rate:g}", "d": d}
    row["⟨S⟩"] = steps if steps.stderr else shown(steps.value, ".2f")
    row["⟨S⟩ × r to the power 3/4"] = scaled if scaled.stderr else shown(scaled.value, ".3f")
    rows.append(row)
caption = (
    f"The mean steps of three spiders, on the whole leash nearest to d√r = {SCALED_LEASH}. If one "
    "curve fitted all rates, the last column would be constant. A value without an error is exact."
)
exhibit.table("collapse", caption, rows, keys=["r"], in_view=True)

# %% [markdown]
# ## The data file
#
# `scans.csv` has a row for each solved or simulated team. A column that ends in `_stderr` is the
# standard error of the column before it, and is 0 for an exact value.
#
# | Column | Meaning |
# |---|---|
# | `n`, `d`, `r` | the team |
# | `method` | whether it was solved exactly or simulated |
# | `mean_steps` | $\langle S\rangle$ |
# | `time`, `sigma` | the time at which $\langle x\rangle$ reaches `displacement`, and $\sigma$ |
# | `diffusion_constant` | the team's diffusion constant on product |
# | `optimal_mean_steps` | whether this leash gave the most steps, of those tried at this $n$, $r$ |
# | `optimal_sigma` | whether it gave the least spread; both flags ignore the errors |
# | `leap` | whether the simulation skipped over long excursions on product |

# %%
exhibit.data("scans", solved.rows() + simulated.rows(), keys=["n", "d", "r"])

# %% [markdown]
# ## The figure
#
# The figure shows both measures for the simulated team.

# %%
figure, (left, right) = style.panels(1, 2, height=2.7)
style.points(left, leashes, estimates(simulated, "mean_steps"), 0, color=style.size_colour(n))
style.points(right, leashes, list(sigma.values()), 0, color=style.size_colour(n))
left.set(xlabel=style.LEASH_LABEL, ylabel=style.STEPS_LABEL)
right.set(xlabel=style.LEASH_LABEL, ylabel=rf"$\sigma$ at $\langle x\rangle={displacement:g}$")
style.whole_ticks(left)
style.whole_ticks(right)
caption = (
    f"Simulations for n = {n} and r = {r:g}. (a) The mean steps, from {periods:,} boundary periods "
    f"for each leash. (b) The spread, from {runs:,} runs for each. Bars are one standard error."
)
if level:
    right.axvspan(FLAT_FROM, FLAT_TO, color=style.GREY, alpha=0.3, linewidth=0)
    caption += " The spread that we quote is the mean of the points in the grey band."

exhibit.figure(
    figure,
    caption,
    shows="For this team, a wide range of leashes gives about the same spread.",
    alt="Mean steps have a broad maximum in leash length, and the spread a flat minimum near it.",
)

# %% [markdown]
# The best leash is at the top of (a) or at the bottom of (b). Where the error bars of neighbouring
# points overlap, the runs do not tell those leashes apart.
#
# ## Numbers for the report

# %%
SOLVED_BLANK = {"n": 3, "r": 0.05}  # the blank of Table II that we solve
if any({"n": size, "r": rate} == SOLVED_BLANK for size, rate, _ in scans):
    for name in ("mean_steps", "sigma"):
        if d := optimum(solved.where(**SOLVED_BLANK), name):
            exhibit.note(**{f"exact_{name}": d})
if peak:
    exhibit.note(steps=shown(peak, ".0f"))
if level:
    exhibit.note(level=shown(Estimate(round(level.value, -1), level.stderr), ".0f"))

# %% [markdown]
# ## What we found


# %%
def summary(scan):
    """Returns sentences on the best leashes of a scan, with all that are within its errors."""
    steps = contenders(scan, "mean_steps")
    spread = contenders(scan, "sigma")
    text = (
        f"For n = {scan['n'][0]} and r = {scan['r'][0]:g}, of the leashes tried, "
        f"d = {' or '.join(map(str, steps))} gives the most steps, and "
        f"d = {' or '.join(map(str, spread))} the least spread."
    )
    if len(steps) > 1 or len(spread) > 1:
        text += " Leashes joined by “or” are within two standard errors of the best."
    if scan["d"][-1] in steps + spread:
        text += " A longer leash than we tried may be better still."
    return text


# %%
scaled = ", ".join(f"{value.value:.2f} at r = {rate:g}" for rate, value in scaled_steps.items())
exhibit.conclude(
    *(summary(solved.where(n=size, r=rate)) for size, rate, _ in scans),
    summary(simulated) if n > 1 else "A lone spider feels no leash.",
    f"The parabola puts the most steps near d = {peak.value:.0f}." if peak and n > 1 else None,
    f"From d = {FLAT_FROM} to {FLAT_TO} the mean spread is {level} sites." if level else None,
    f"For three spiders, ⟨S⟩ times r to the power 3/4 is {scaled}. One curve for all rates would "
    "make these values equal, within their errors."
    if len(scaled_steps) > 1
    else None,
)
