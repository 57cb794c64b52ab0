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
# What does a team of molecular spiders do in the long run? The paper simulates teams for a million
# units of time in its Fig. 2. Its Table II lists the leashes that give the most steps along the
# substrate and the least scatter of the position. But the paper gives no formula for the late
# motion. Here we state such a formula, the *long-time law*, which needs only three numbers for a
# team. We then test the law against the runs of Fig. 2 and the rows of Table II. The argument for
# it is in [its section of the report](../docs/report.html#beyond-long-time), and the notebook
# `beyond_push` draws the idea.
#
# A team is $n$ two-legged spiders on parallel lanes, tied by a leash that keeps all their legs
# within $d$ sites of each other. A leg lets go of a used site (product) at rate 1, which sets the
# unit of time. It lets go of a fresh site (substrate) at the rate $r$, and cleaves it to product in
# doing so. The team's position $x$ is the mean site of its legs, counted from the start. Over many
# runs, $x$ has the mean $\langle x\rangle$ and the standard deviation $\sigma$, which we call the
# spread.
#
# A spider's legs are one or two sites apart, and cannot pass each other. A leg that has let go
# binds again at once, with equal chance to its old site or to the one other site within its reach.
# If the leash forbids that other site, the leg returns to its old one. Every spider starts with its
# legs two sites apart, the leading leg on the first substrate, and only product behind that leg.
#
# The paper is Rank, Reese and Frey, Phys. Rev. E 87, 032706 (2013). For the full rules of motion,
# see [the model](../docs/report.html#the-model).
#
# ## The law
#
# A lane's *front* is its first site that still holds substrate. The leash keeps the fronts of all
# lanes within $d$ sites of each other, which is little beside the distance gone at late times, so
# the law treats them as one front. Behind the front a team simply diffuses. At the front it also
# moves while it cleaves, so that diffusion has to supply only a part of its advance. Three numbers
# describe this:
#
# - $D$ is the team's diffusion constant on product, in sites squared per unit of time.
# - The *push* $p$ is how far the team is moved forward while it cleaves, for each site that the
#   front gains. Diffusion has to supply the rest, $1-p$. The *gear*, $1/(1-p)$, is the number of
#   sites that the front gains for each site gained by diffusion. For example, with $p=3/4$ an
#   advance of four sites consists of three sites of push and one of diffusion, so the gear is 4.
# - The *wait* $w$ is the time spent waiting for cleavages, for each site that the front gains, so
#   its unit is time per site.
#
# Let $B(u)$ be a Brownian motion with the diffusion constant $D$, so that $\langle B^2\rangle=2Du$.
# Let $M(u)$ be its running maximum: the furthest that it has been up to the time $u$. **The law
# says** that a team which has diffused for a time $u$ has its front at $f$ and is itself at $x$,
# while the clock shows the time $t$:
#
# $$f=\frac{M(u)}{1-p},\qquad x=f-[M(u)-B(u)],\qquad t=u+wf.$$
#
# So the front is the running maximum times the gear. The team lags behind its front as far as the
# Brownian motion lags behind its maximum, and the waits add to the time. Very late, the waits are a
# vanishing share of the time, and
#
# $$\langle x\rangle=\frac{p}{1-p}\,\sqrt{4Dt/\pi}.$$
#
# We call that limit an *endless trip*, as opposed to a finite trip, which ends at a given mean
# position.
#
# The law is an approximation for late times. For most teams with $r\le1$, it gives the mean and the
# variance to 2% from the time
#
# $$t=\max(3000/r,\;15d^2/r,\;1500\,nd^2r)$$
#
# on, which is $3000/r$ for the teams of Fig. 2. This bound was measured against exact solutions,
# and is not proved. Very long leashes, and many spiders on a very short one, need longer. A law's
# `holds_from` gives the time for its own team.
#
# ## Parameters
#
# For other teams, change `team_sizes`, `d` or `r` in the next cell, and then choose "Run All
# Cells". For example, `team_sizes = [1, 3]`, `d = 6` and `r = 0.02` compare three spiders with one.
# `duration` should be at least the time above, and the summary at the end says if it is too short.
#
# `exact_sizes` can stay as it is. It lists the sizes that are *solved*, which means that the
# equations for the probabilities of the team's states (the master equation) are solved numerically,
# with no random runs. We can solve two spiders up to $d=74$, three up to $d=9$ and four up to
# $d=4$, but the largest of these are slow. That is why three spiders are fitted at $d=8$, and
# solved only on the shorter leashes of `scans`.
#
# A *scan* solves one team size at one rate on every leash from 2 up to a longest one. `scans` and
# `displacement` serve only the second test, and do not depend on `team_sizes`, `d` or `r`. The row
# `[3, 0.02, 6]` scans three spiders at $r=0.02$ up to $d=6$. Removing rows saves time.
#
# The defaults are those of `fig02_transport` and `table2_optimal_leash`, so the command
# `spiderrepro reproduce` can reuse the work of those two notebooks.

# %% tags=["parameters"]
team_sizes = [1, 2, 3, 4]  # numbers of spiders n; each size is simulated and gets its own law
exact_sizes = [1, 2]  # sizes whose law is solved exactly; the other laws are fitted to the runs
d = 8  # leash length, in sites
r = 0.01  # cleavage rate; a leg lets go of product at rate 1
duration = 1e6  # length of each run, in units of the mean time until a leg lets go of product
runs = 14_000  # simulated runs of each team; a lone spider gets four times as many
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
]  # rows [n, r, longest d] of Table II; each is solved for all leashes from 2 to the longest
displacement = 1000.0  # mean position at which the scans compare the spread, in sites
seed = 2  # seed of the random numbers; with that of Fig. 2, the runs are those of Fig. 2

# %% [markdown]
# The next cell refuses teams that are too large to solve, before any work starts.

# %% tags=["limits"]
from spiderrepro.replication import needs

needs.solved(exact_sizes, d)
needs.diffusion_constants(team_sizes, d)
for size, _, longest in scans:
    needs.solved(size, longest)

# %%
import math
import warnings

import numpy as np
from scipy import stats

import spiderrepro as sr
from spiderrepro import law_predictions as predictions
from spiderrepro.law_predictions import FLOOR, SUPERDIFFUSIVE, Predictor, endless_relative_spread
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import label, shown
from spiderrepro.results import Estimate
from spiderrepro.simulation.estimators import jackknife_estimate

exhibit = Exhibit("beyond_long_time", seed)
# The law warns when it is used before it holds. We do that on purpose, to see where it fails.
warnings.filterwarnings("ignore", "the long-time law")

# %% [markdown]
# ## The runs
#
# We simulate each team as Fig. 2 does, and observe it at six times in each decade. With `leap=True`
# the simulator skips over long excursions on product, which is an approximation. In trials with up
# to four spiders, $d\le20$, $r\ge0.01$ and times up to about $10^5$, it changed the mean and
# $\sigma$ by less than 0.2% of $\sigma$. A lone spider is cheap to simulate and its mean is small,
# so it gets more runs.

# %%
decades = math.ceil(math.log10(10 * duration))  # from t = 0.1 or just before
times = np.geomspace(duration / 10**decades, 10 * duration, 6 * decades + 7)
times = times[times < 1.01 * duration]

ensembles = {}
for n in team_sizes:
    team = sr.Team(n, d, r)
    effort = 4 * runs if n == 1 else runs
    ensembles[n] = sr.simulate(team, times, runs=effort, leap=True, **exhibit.simulation())
    print(f"n = {n}: the mean position at the end is {ensembles[n].mean[-1]:.1f} sites")

# %% [markdown]
# ## The three numbers of each team
#
# $D$ is always solved exactly, from the team's hops on product alone. For the sizes in
# `exact_sizes`, the solver of the master equation also gives $p$ and $w$, and no runs are used. The
# push comes from the steady state of the team near its front, and the wait is chosen to make the
# law's $\langle x^2\rangle$ exact at one late time scale.
#
# For the other sizes we fit $p$ and $w$ to the simulated mean positions, by least squares on the
# gains of the mean from one time to the next. The fit uses the times from a tenth of `holds_from`
# to `duration`, since the mean obeys the law sooner than the variance does. The gear follows from
# $p$, so a fit of the push is also a fit of the gear. Everything else below is a prediction.
#
# A `Predictor` evaluates any function of a law. If the law was fitted, the predictor adds a
# standard error, which it finds by fitting again without each of 32 batches of the runs (a
# jackknife). That error follows the sign ±. The cell shows the law of the largest team.

# %%
laws = {}
predictors = {}
for n, ensemble in ensembles.items():
    if n in exact_sizes:
        laws[n] = sr.long_time(ensemble.team)
        predictors[n] = Predictor(laws[n])
    else:
        laws[n] = sr.long_time(ensemble)
        predictors[n] = Predictor(laws[n], fitted_to=ensemble)
laws[team_sizes[-1]]

# %% [markdown]
# ## First test: the shape of the distribution
#
# The law gives the whole distribution of $x$. We compare three of its statistics with the runs:
#
# $$\sigma,\qquad \text{skewness}=\frac{\langle(x-\langle x\rangle)^3\rangle}{\sigma^3},\qquad
# \text{excess kurtosis}=\frac{\langle(x-\langle x\rangle)^4\rangle}{\sigma^4}-3.$$
#
# The last two are 0 for a Gaussian. A positive skewness means a longer tail ahead than behind, and
# a negative excess kurtosis means a flat top with short tails.


# %%
def shape_row(n, column):
    """Returns a row of the table for n spiders, at the time `times[column]`."""
    t = times[column]
    row = {"t": f"{t:,.0f}", "n": n, "σ|exact": label("–")}
    if n in exact_sizes:
        row["σ|exact"] = shown(sr.moments(laws[n].team, t).variance[0] ** 0.5, ".0f")
    for name, of_law, of_runs, digits in [
        ("σ", predictions.spread, np.std, ".0f"),
        ("skewness", predictions.skewness, stats.skew, ".3f"),
        ("excess kurtosis", predictions.excess_kurtosis, stats.kurtosis, ".3f"),
    ]:
        predicted = predictors[n].predict(of_law, t)
        simulated = jackknife_estimate(of_runs, ensembles[n].positions[:, column])
        row[f"{name}|law"] = shown(predicted, digits)
        row[f"{name}|simulated"] = simulated
        if t >= laws[n].holds_from:  # Only then must the two agree.
            exhibit.cross_check(f"{name} of the law for n={n} at t={t:.3g}", predicted, simulated)
    return row


# %% [markdown]
# The table has the last time, and a time half a decade before it. Compare each column "law" with
# the column "simulated" beside it.

# %%
LAST = -1
HALF_A_DECADE_EARLIER = -4  # There are six times in a decade.
rows = [shape_row(n, column) for column in (LAST, HALF_A_DECADE_EARLIER) for n in team_sizes]
caption = (
    "The spread, skewness and excess kurtosis of the position, as the law predicts them and as the "
    "runs show them. The exact spread is given for the teams that we solved."
)
exhibit.table("shapes", caption, rows, keys=["t", "n"])

# %% [markdown]
# ## Two times that the law predicts
#
# The exponent $\alpha$ says how fast the runs spread out:
#
# $$\alpha=\frac{\mathrm{d}\,\ln\,\sigma^2}{\mathrm{d}\,\ln\,t}.$$
#
# It is 1 for diffusion, and the paper calls motion with $\alpha>1.1$ superdiffusive. Late in the
# law, $\alpha$ falls as
#
# $$\alpha-1=\sqrt{\tau/t},\qquad \tau=\frac{Dw^2}{\pi(1-p)^2\,[1-p+(1-2/\pi)p^2]^2},$$
#
# where $\tau$ is the time scale of that fall, and depends only on the three numbers. So
# superdiffusion ends near $t=100\,\tau$. We find that end from the full law. We also find when the
# skewness changes sign. Either time may lie far beyond the end of the runs. With fast cleavage it
# may not exist, and the table then says "none".

# %%
NONE_FOUND = label("none")


def in_millions(n, find_time):
    """Returns a table cell for the time that `find_time` finds in the law of n spiders."""
    time = predictors[n].predict(lambda law: find_time(law) / 1e6)
    if time is None:
        return NONE_FOUND
    return time if isinstance(time, Estimate) else shown(time, ".3g")


no_skew = {n: in_millions(n, predictions.time_of_no_skew) for n in team_sizes}
ends = {n: in_millions(n, predictions.end_of_superdiffusion) for n in team_sizes}
for n, end in ends.items():
    print(f"n = {n}: the end of superdiffusion, in millions of time units, is {end}")

# %% [markdown]
# The table has a row for each team, with its three numbers, the two times and the gear.

# %%
gears = {n: predictors[n].predict(predictions.gear) for n in team_sizes}
rows = []
for n, law in laws.items():
    solved = n in exact_sizes
    rows.append(
        {
            "n": n,
            "from": label("solver" if solved else "fit"),
            "D": shown(law.diffusion_constant, ".4f"),
            "p": shown(law.push, ".4f") if solved else Estimate(law.push, law.push_stderr),
            "wait": shown(law.wait, ".1f") if solved else Estimate(law.wait, law.wait_stderr),
            "gear": shown(gears[n], ".1f"),
            "times, in millions|no skew": no_skew[n],
            "times, in millions|α = 1.1": ends[n],
        }
    )

# %%
caption = (
    f"The law of each team, for d = {d} and r = {r:g}: its diffusion constant D, push p and wait, "
    "and the gear 1/(1 − p). The last two columns give the times at which, by the law, the "
    "skewness changes sign and superdiffusion ends."
)
if NONE_FOUND in no_skew.values():
    caption += " “None” under “no skew” means that we found no such time."
if NONE_FOUND in ends.values():
    caption += " “None” under “α = 1.1” means that the law's α never crosses 1.1."
if any(NONE_FOUND in (no_skew[n], ends[n]) for n in team_sizes if n not in exact_sizes):
    caption += " For a fitted law, it can also mean that the runs are too few to fix that time."
exhibit.table("laws", caption, rows, keys=["n"])

# %% [markdown]
# For the solved teams we can check the end of superdiffusion, by finding where the exact $\alpha$
# crosses 1.1.

# %%
end_errors = {}
for n in team_sizes:
    if n in exact_sizes and ends[n] is not NONE_FOUND:
        end = predictions.end_of_superdiffusion(laws[n])
        nearby = end * np.geomspace(1 / 3, 3, 9)
        exact_alpha = sr.moments(laws[n].team, nearby).alpha
        exact_end = predictions.last_crossing(nearby, exact_alpha, SUPERDIFFUSIVE)
        if np.isfinite(exact_end):
            end_errors[n] = abs(end / exact_end - 1)
            print(f"n = {n}: the law's time differs from the exact one by {end_errors[n]:.2%}")

# %% [markdown]
# ## Second test: the best leash
#
# On an endless trip, the *relative spread* $\sigma/\langle x\rangle$ depends on the push alone:
#
# $$\frac{\sigma^2}{\langle x\rangle^2}=\frac{\pi}{2}-1+\frac{\pi\,(1-p)}{2p^2}.$$
#
# On such a trip the relative spread falls as the gear rises, but never below the *floor*
# $\sqrt{\pi/2-1}\approx0.76$. So the leash with the highest gear should have the least spread. We
# test that on the finite trip of Table II, which ends when $\langle x\rangle$ reaches
# `displacement`. First we solve every leash of each scan for its push and for its exact $\sigma$.

# %%
pushes = {}
sigmas = {}
for n, rate, longest in scans:
    teams = [sr.Team(n, leash, rate) for leash in range(2, longest + 1)]
    pushes[n, rate] = {team.d: sr.long_time(team).push for team in teams}
    sigmas[n, rate] = {team.d: sr.randomness(team, displacement).sigma for team in teams}
print(f"Solved {sum(map(len, sigmas.values()))} teams.")

# %% [markdown]
# The table compares the leash with the highest gear and the leash with the least $\sigma$. Its
# column "gear" belongs to the first of these, and its two columns "σ there" to the second. The
# table leaves out a scan whose best leash is the longest one tried, since a longer leash might be
# better still. The columns "σ there" compare the formula above with the exact $\sigma$. They differ
# where the trip is too short for the waits to be negligible.

# %%
leash_rows = []
for (n, rate), push in pushes.items():
    sigma = sigmas[n, rate]
    by_gear = max(push, key=push.get)
    by_sigma = min(sigma, key=sigma.get)
    if max(sigma) in (by_gear, by_sigma):
        continue
    row = {"n": n, "r": f"{rate:g}"}
    row["d with the|highest gear"] = by_gear
    row["d with the|least σ"] = by_sigma
    row["gear"] = shown(1 / (1 - push[by_gear]), ".2f")
    from_gear = displacement * endless_relative_spread(push[by_sigma])
    row["σ there|from the gear"] = shown(from_gear, ".0f")
    row["σ there|exact"] = shown(sigma[by_sigma], ".0f")
    leash_rows.append(row)

agreeing = sum(row["d with the|highest gear"] == row["d with the|least σ"] for row in leash_rows)
caption = (
    f"The leash with the highest gear, and the leash with the least spread σ at ⟨x⟩ = "
    f"{displacement:g}. The σ “from the gear” uses the formula for an endless trip."
)
exhibit.table("leashes", caption, leash_rows, keys=["n", "r"])

# %% [markdown]
# ## When the floor sets in
#
# The floor binds only on an endless trip. On a finite trip the waits still matter, and the relative
# spread of a team with a high gear can be below the floor. By the law it rises above the floor at
# some multiple of the time at which its superdiffusion ends. That multiple depends on the gear
# alone, since $D$ and $w$ only set the units of length and time. The cell shows it for a few gears.

# %%
delays = {gear: predictions.floor_delay(gear) for gear in (10, 30, 100, 300)}
for gear, delay in delays.items():
    print(f"Gear {gear}: above the floor from {delay:.2g} times the end of superdiffusion on")

# %% [markdown]
# ## The data file
#
# `exponents.csv` has the law's $\alpha$ beside the simulated one, at the times after $100/r$.
#
# | Column | Meaning |
# |---|---|
# | `d`, `r`, `n` | the team |
# | `time` | the time $t$ |
# | `simulated_alpha`, `simulated_alpha_stderr` | $\alpha$ from the runs, and its standard error |
# | `law_alpha`, `law_alpha_stderr` | $\alpha$ from the law; only a fitted law has an error |

# %%
rows = []
for n, ensemble in ensembles.items():
    for k in np.flatnonzero(times > 100 / r):
        row = {"n": n, "time": times[k]}
        row["simulated_alpha"] = Estimate(ensemble.alpha[k], ensemble.alpha_stderr[k])
        row["law_alpha"] = predictors[n].predict(predictions.exponent, times[k])
        rows.append(row)
# The errors of these slopes vary much from seed to seed, so `keys=None` exempts this file from
# `spiderrepro check`, the command that compares results with the recorded reference run. That
# command still compares the same runs under Fig. 2, and the laws in the tables above.
exhibit.data("exponents", rows, keys=None, d=d, r=r)

# %% [markdown]
# ## The figure
#
# Panel (a) lays the law's density over a histogram of the last positions.


# %%
def draw_densities(ax):
    width = np.sqrt(duration) / 8
    for n, law in laws.items():
        colour = style.size_colour(n)
        positions = ensembles[n].positions[:, -1]
        edges = width * np.arange(positions.min() // width, positions.max() // width + 2)
        ax.hist(positions, edges, density=True, color=colour, alpha=0.3, histtype="stepfilled")
        x = np.linspace(edges[0], edges[-1], 400)
        ax.plot(x, law.density(x, duration), color=colour, label=f"$n={n}$")
    ax.set(xlabel=f"position $x$ at $t$ = {duration:,.0f}", ylabel="probability density")
    ax.legend()


# %% [markdown]
# Panel (b) compares the exponents. The law goes on where the runs end, so we draw it for two more
# decades.


# %%
def draw_exponents(ax):
    late = times > 10 / r
    law_times = np.geomspace(100 / r, 100 * max(duration, 100 / r), 60)
    for n, law in laws.items():
        colour = style.size_colour(n)
        simulated = list(map(Estimate, ensembles[n].alpha[late], ensembles[n].alpha_stderr[late]))
        style.points(ax, times[late], simulated, n - 1, color=colour, markersize=3)
        ax.plot(law_times, law.moments(law_times).alpha, color=colour, linewidth=1)
    ax.axhline(SUPERDIFFUSIVE, color=style.GREY, linestyle=":")
    ax.set(xscale="log", xlabel="time $t$", ylabel=r"exponent $\alpha$")


# %% [markdown]
# Panel (c) draws the formula for the relative spread, with a dot for each team that advances.


# %%
def draw_relative_spreads(ax):
    advancing = {n: law for n, law in laws.items() if r < 1 and law.push > 0}
    marked = [predictions.gear(law) for law in advancing.values()]
    curve = np.geomspace(min([1.25, *marked]), max([100, *marked]), 200)
    ax.plot(curve, [endless_relative_spread(1 - 1 / gear) for gear in curve], color=style.INK)
    for (n, law), gear in zip(advancing.items(), marked, strict=True):
        ax.plot(gear, endless_relative_spread(law.push), "o", color=style.size_colour(n), ms=6)
    ax.axhline(FLOOR, color=style.GREY, linestyle="--", zorder=1)
    ax.set(xscale="log", xlabel="gear", ylim=(0, None))
    ax.set_ylabel(r"$\sigma/\langle x\rangle$ on an endless trip")
    style.plain_log_ticks(ax.xaxis, [1, 3, 10, 30, 100])


# %%
figure, (densities, exponents, spreads) = style.mosaic("aa;bc", 5.8, [1, 1.1], [1.3, 1])
draw_densities(densities)
draw_exponents(exponents)
draw_relative_spreads(spreads)

caption = (
    f"The long-time law (lines) and simulated runs (shading and open markers), for d = {d} and "
    f"r = {r:g}. (a) The distribution of the position at the end of the runs. (b) The exponent α. "
    "Superdiffusion ends where α falls below the dotted line. (c) The relative spread on an "
    "endless trip, against the gear. The dashed line is the floor, and the dots mark the values "
    "that these teams approach."
)
if fitted := " and ".join(str(n) for n in team_sizes if n not in exact_sizes):
    caption += f" For n = {fitted}, the gear and the wait were fitted to the mean positions alone."
exhibit.figure(
    figure,
    caption,
    shows="Three numbers give the late motion of every team in Fig. 2.",
    alt="The law's densities follow the four simulated distributions, and its exponents fall "
    "towards one as the simulated ones do. The relative spread falls with the gear to a floor.",
)

# %% [markdown]
# Wherever the law holds, the lines follow the shading in (a) and the markers in (b). They may part
# at the left of (b), where it is too early for the law. In (c), see how little a higher gear helps
# once the gear is above 10.
#
# ## Numbers for the report
#
# The report quotes each team's gear, and by how many orders of magnitude its superdiffusion
# outlasts that of the smallest team. It also quotes some of the results above.

# %%
first_end = predictions.end_of_superdiffusion(laws[team_sizes[0]])


def orders_later(law):
    return np.log10(predictions.end_of_superdiffusion(law) / first_end)


for n in team_sizes:
    exhibit.note(**{f"gear_n{n}": shown(gears[n], ".2g")})
    if (orders := predictors[n].predict(orders_later)) is not None:
        exhibit.note(**{f"orders_n{n}": shown(orders, ".1f")})

# %%
if isinstance(no_skew[team_sizes[-1]], Estimate):
    exhibit.note(unskewed=shown(no_skew[team_sizes[-1]], ".1f"))
if end_errors:
    exhibit.note(end_error=shown(max(end_errors.values()), ".0%"))
exhibit.note(floor=shown(FLOOR, ".4f"), floor_delay=shown(delays[100], ".0f"))
exhibit.note(agreeing=label(agreeing), scans=label(len(leash_rows)))

# %% [markdown]
# To weigh a high gear against slow diffusion, the report compares the largest team with the
# smallest on an endless trip. Both means then grow as $\sqrt t$, so any time gives the same ratio.
# The report also quotes the relative spread of the largest team at the end of its runs.

# %%
smallest = laws[team_sizes[0]]
largest = team_sizes[-1]
if r < 1:
    baseline = predictions.endless_mean(smallest, 1)
    lead = predictors[largest].predict(lambda law: predictions.endless_mean(law, 1) / baseline)
    slower = smallest.diffusion_constant / laws[largest].diffusion_constant
    last = jackknife_estimate(lambda x: x.std() / x.mean(), ensembles[largest].positions[:, -1])
    exhibit.note(times_as_far=shown(lead, ".0f"), times_slower=shown(slower, ".1f"))
    exhibit.note(last_relative_spread=shown(last, ".2f"))

# %% [markdown]
# The report also shows that at the end of a finite trip, the relative spread can be above or below
# the floor. Its example is the pair with the highest gear in Table II, on the paper's trip and on a
# very short one.

# %%
HIGH_GEAR_PAIR = sr.Team(2, 12, 0.001)
TRIPS = {"slow_spread": 1000, "short_spread": 5}  # in sites
if (HIGH_GEAR_PAIR.n, HIGH_GEAR_PAIR.r) in pushes:
    for name, trip in TRIPS.items():
        relative_spread = sr.randomness(HIGH_GEAR_PAIR, trip).sigma / trip
        exhibit.note(**{name: shown(relative_spread, ".2f")})
        print(f"After {trip} sites the relative spread is {relative_spread:.2f}.")

# %% [markdown]
# ## What we found


# %%
def summary(n):
    """Returns a sentence on the law of n spiders."""
    law = laws[n]
    sentence = f"For n = {n} the gear is {predictions.gear(law):.3g}"
    if r < 1 and law.push > 0:
        sentence += f", so the relative spread tends to {endless_relative_spread(law.push):.2f}"
    if ends[n] is not NONE_FOUND:
        end = predictions.end_of_superdiffusion(law)
        sentence += f". By the law, superdiffusion ends at t ≈ {end:.2g}"
        if n in end_errors:
            sentence += f", which is {end_errors[n]:.0%} from the exact time"
        elif end < law.holds_from:
            sentence += ", but the law is not reliable so early"
    return f"{sentence}."


widest_gap = max(
    abs(predictions.spread(laws[n], duration) / ensembles[n].positions[:, -1].std() - 1)
    for n in team_sizes
)
holds_from = max(law.holds_from for law in laws.values())

# %%
exhibit.conclude(
    f"At t = {duration:,.0f}, the spread by the law differs from the simulated spread by at most "
    f"{widest_gap:.1%}.",
    f"These runs end too early to test the law, which holds only from t = {holds_from:,.0f} on."
    if duration < holds_from
    else None,
    *map(summary, team_sizes),
    f"The leash with the highest gear also has the least spread in {agreeing} of "
    f"{len(leash_rows)} scans."
    if leash_rows
    else None,
    f"By the law, no team's relative spread stays below {FLOOR:.4f} on an endless trip.",
)
