# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Fig. 5: a leash can be too long
#
# Does a longer leash always keep a team at its substrate for more steps? The paper shows that for
# two spiders it does only in the limit of very slow cleavage. At the paper's finite rates the steps
# rise with the leash, peak, and fall again. The paper simulates these curves, and we also solve
# them exactly.
#
# A team is $n$ two-legged spiders on parallel lanes, whose leash keeps all legs within $d$ sites of
# each other. A leg lets go of a used site (product) at rate 1, which sets the unit of time. It lets
# go of a fresh site (substrate) at the rate $r$, and cleaves it to product in doing so. A *boundary
# period* is one stay of the team at the edge of the substrate. The *mean steps* $\langle S\rangle$
# count how often, in one such period, a spider gets from one substrate to the next, averaged over
# the team's spiders. The argument is in
# [its section of the report](../docs/report.html#fig05-validity).
#
# The paper is Rank, Reese and Frey, Phys. Rev. E 87, 032706 (2013). For the full rules of motion,
# see [the model](../docs/report.html#the-model).
#
# ## Parameters
#
# For another team, change `n` in the next cell, and then choose "Run All Cells" in the Run menu.
# Larger teams need shorter `leashes`: we can solve two spiders up to $d=74$, three up to $d=9$ and
# four up to $d=4$. For example, these three lines draw three spiders in under a minute:
#
# ```python
# n = 3
# rates = [0.003, 0.01, 0.03]
# leashes = [2, 3, 4, 5, 6]
# ```

# %% tags=["parameters"]
n = 2  # spiders in the team
rates = [1e-4, 1e-3, 1e-2]  # cleavage rates r; a leg lets go of product at rate 1
leashes = [2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 20, 24, 32, 40]  # leash lengths d solved, in sites
# Those longer than all of `leashes` are left out. If none remains, the shortest leash is simulated.
simulated_leashes = [2, 4, 6, 8, 12, 16, 24, 32]  # leash lengths that are also simulated, in sites
periods = 5_000  # boundary periods simulated for each marker; errors fall as one over its root
seed = 5  # seed of the random numbers, which fixes every simulated value

# %% [markdown]
# The next cell stops at once if a team is too large to solve.

# %% tags=["limits"]
from spiderrepro.replication import needs
from spiderrepro.validation import TooLargeError

try:
    needs.solved(n, leashes)
except TooLargeError as error:
    advice = "In the parameters cell, shorten the list in the line `leashes = ...`, or lower n"
    raise TooLargeError(error.cause, advice) from None

# %%
from fractions import Fraction

import numpy as np
from scipy.optimize import brentq

import spiderrepro as sr
from spiderrepro import theory
from spiderrepro.exact.relaxation import equilibration_time
from spiderrepro.fits import local_exponents
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import label, shown

exhibit = Exhibit("fig05_validity", seed)
is_pair = n == 2

# %% [markdown]
# Every simulated leash is solved too, so that the two methods can be compared.

# %%
rates = sorted(set(rates))
simulated_leashes = [d for d in simulated_leashes if d <= max(leashes)] or [min(leashes)]
leashes = np.unique([*leashes, *simulated_leashes])
print(f"We solve d = {leashes.tolist()}, and simulate d = {simulated_leashes}.")

# %% [markdown]
# ## The limit of very slow cleavage
#
# For $r\to0$, every spider that can reach its substrate gets there before the next cleavage. The
# mean steps are then a fraction that depends on $n$ and $d$ alone. Here it is for each leash.

# %%
limit = np.array([float(sr.mean_steps_limit(n, d)) for d in leashes])
for d, steps in zip(leashes, limit, strict=True):
    print(f"d = {d}: {steps:.2f} steps in the limit")

# %% [markdown]
# ## Finite rates
#
# A sweep solves the master equation of each team. The table shows, for each rate, the leash with
# the most steps among those solved. It is empty for a lone spider, which has no leash.

# %%
solved = sr.sweep(n, leashes, rates, periods=periods, **exhibit.simulation())
exact = {r: solved.where(r=r)["mean_steps"] for r in rates}
solved.where(optimal_mean_steps=True)

# %% [markdown]
# Simulation is an independent check. It should be within about three standard errors of the exact
# value.

# %%
simulated = {}
for r in rates:
    for d in simulated_leashes:
        team = sr.Team(n, d, r)
        simulated[r, d] = sr.simulate_steps(team, periods=periods, **exhibit.simulation())
        exhibit.cross_check(f"<S> for d={d}, r={r:g}", exact[r][leashes == d][0], simulated[r, d])
exhibit.cross_checked()

# %% [markdown]
# The *shortfall* is the share of the limit's steps that a finite rate loses:
#
# $$\text{shortfall}=1-\frac{\langle S\rangle}{\langle S\rangle_{r\to0}}.$$
#
# The cell shows it for each rate and leash.

# %%
shortfall = np.array([1 - exact[r] / limit for r in rates])
for r, shares in zip(rates, shortfall, strict=True):
    listed = ", ".join(f"{share:.0%} at d = {d}" for d, share in zip(leashes, shares, strict=True))
    print(f"Shortfall for r = {r:g}: {listed}")

# %% [markdown]
# ## Two further steps for a pair
#
# The two cells of this section do nothing for another team size.
#
# For $r\to0$, a pair's period can end only at the *gate*, where one lane's substrate is a whole
# leash ahead of the other's. If $\Pi$ is the chance that the period survives a cleavage there, then
#
# $$\langle S\rangle_{r\to0}=\frac{d-1+\Pi}{1-\Pi}.$$
#
# The paper calculates $\Pi$ up to $d=4$. For longer leashes it takes the value of a lone spider,
# $\Pi=5/8$, which makes the steps linear in $d$. This is the relative error of that approximation.

# %%
if is_pair:
    assumed = np.array([float(theory.pair_mean_steps(d, Fraction(5, 8))) for d in leashes])
    assumption_error = np.abs(1 - assumed / limit)
    for d, error in zip(leashes, assumption_error, strict=True):
        print(f"d = {d}: the approximation is off by {error:.2%}")

# %% [markdown]
# The paper explains the shortfall by the time $\tau$ that the legs need to equilibrate, which grows
# with the leash until it rivals the time $1/r$ of a cleavage. It does not compute that time. We
# hold one spider at the gate, let the other roam, and take the slowest relaxation time,
#
# $$\tau=1/|\lambda_1|,$$
#
# where $\lambda_1$ is the nonzero eigenvalue of the matrix of hopping rates that is closest to 0.

# %%
if is_pair:
    tau = np.array([equilibration_time(d) for d in leashes])
    for d, time in zip(leashes, tau, strict=True):
        print(f"d = {d}: τ = {time:.1f} units of time")

# %% [markdown]
# ## The data file
#
# `mean_steps.csv` has a row for each rate and leash.
#
# | Column | Meaning |
# |---|---|
# | `n`, `r`, `d` | the team size, the cleavage rate and the leash length |
# | `exact` | the mean steps, solved |
# | `limit` | the mean steps for $r\to0$ |
# | `limit_with_5_8` | the same with $\Pi=5/8$, for a pair only |
# | `simulated`, `simulated_stderr` | the simulated mean steps, and their standard error |
# | `shortfall` | 1 − `exact` / `limit` |
# | `equilibration_time` | $\tau$, for a pair only |

# %%
rows = []
for i, r in enumerate(rates):
    for k, d in enumerate(leashes):
        row = {"r": r, "d": d, "exact": exact[r][k], "limit": limit[k]}
        row["limit_with_5_8"] = assumed[k] if is_pair else None
        row["simulated"] = simulated.get((r, d))
        row["shortfall"] = shortfall[i, k]
        row["equilibration_time"] = tau[k] if is_pair else None
        rows.append(row)
exhibit.data("mean_steps", rows, keys=["r", "d"], n=n)

# %% [markdown]
# ## The figure
#
# The paper's panel shows the mean steps against the leash.

# %%
colours = style.rate_colours(rates)


def draw_steps(ax):
    """Draw the exact and simulated steps at each rate, below their limit."""
    line = "-" if len(leashes) > 1 else "."  # A line through one point would not show.
    ax.plot(leashes, limit, line, color=style.INK, label=r"$r\to0$, exact")
    if is_pair:
        ax.plot(leashes, assumed, "--", color=style.GREY, label=r"$r\to0$, $\Pi=5/8$")
    for series, r in enumerate(rates):
        ax.plot(leashes, exact[r], line, color=colours[r])
        estimates = [simulated[r, d] for d in simulated_leashes]
        name = style.rate_label(r)
        style.points(ax, simulated_leashes, estimates, series, color=colours[r], label=name)
    # The limit may leave the panel, but its start must show.
    top = 1.3 * max(solved["mean_steps"].max(), limit[0])
    ax.set(xlabel=style.LEASH_LABEL, ylabel=style.STEPS_LABEL, ylim=(0, top))
    style.whole_ticks(ax)
    if len(leashes) == 1:
        ax.set_xticks(leashes)


# %% [markdown]
# For a pair we add two panels. One tests the paper's explanation: if the shortfall depends only on
# $r\tau$, then the curves of all rates coincide. The other shows the error of taking $\Pi=5/8$.


# %%
def draw_collapse(ax):
    """Draw the steps, as a share of their limit, against r times the equilibration time."""
    for r in rates:
        ax.semilogx(r * tau, exact[r] / limit, ".-", color=colours[r])
    ax.set(xlabel=r"equilibration time / cleavage time, $r\tau$", ylim=(0, 1.02))
    ax.set(ylabel=r"$\langle S\rangle$ over its limit")


def draw_assumption_error(ax):
    """Draw the relative error that taking the survival probability as 5/8 causes in the limit."""
    ax.plot(leashes, 100 * assumption_error, ".-", color=style.INK)
    ax.set(xscale="log", xlabel=style.LEASH_LABEL)
    ax.set(ylabel=r"error from $\Pi=5/8$ (%)", ylim=(0, None))
    powers_of_two = 2 ** np.arange(1, int(np.log2(leashes[-1])) + 1)
    style.plain_log_ticks(ax.xaxis, leashes if leashes[-1] <= 8 else powers_of_two)


# %%
marks = f"Solid lines are exact, and open markers are simulated from {periods:,} periods each."
if is_pair:
    figure, (steps, collapse, error) = style.mosaic("aa;bc", 5.4, [1.3, 1], [1, 1])
    draw_collapse(collapse)
    draw_assumption_error(error)
    caption = (
        f"(a) Mean steps per boundary period of two spiders. {marks} The dashed line takes the "
        "survival probability Π as 5/8, as the paper does from d = 5 on. We added two panels: (b) "
        "the exact steps as a share of their limit for r → 0, against the ratio of the "
        "equilibration time τ to the cleavage time 1/r, and (c) how far the dashed line of (a) "
        "falls below the exact limit."
    )
else:
    figure, (steps,) = style.panels(height=3.8)
    who = f"{n} spiders" if n > 1 else "a lone spider, on which the leash has no effect"
    caption = f"Mean steps per boundary period of {who}. {marks}"

draw_steps(steps)
figure.legend(loc="outside upper center", ncols=5 if len(rates) <= 3 else 4, columnspacing=1.2)
exhibit.figure(
    figure,
    caption,
    shows="At slow cleavage a longer leash brings more steps, but only up to a point.",
    alt="Mean steps against leash length, with one curve for each cleavage rate and a black line "
    "for the limit of very slow cleavage.",
)

# %% [markdown]
# Look for the leash at which each coloured curve parts from the black line. For the paper's pair,
# faster cleavage makes the curve part sooner and peak on a shorter leash, and in panel (b) the
# three curves nearly coincide.
#
# ## The paper's claims
#
# The paper makes these claims for a pair at its own three rates, so with other parameters the
# tables below are no test of the paper. First, it says that the limit $r\to0$ is very good for slow
# cleavage and short leashes (`slow-agrees`), and that its error grows with the rate
# (`worse-with-r`) and with the leash (`worse-with-d`).

# %%
SHORT_LEASH = 4  # The paper solves the limit up to this leash.
slow_and_short = shortfall[0, leashes <= SHORT_LEASH].max(initial=0)
exhibit.measure("slow-agrees", slow_and_short)
exhibit.measure("worse-with-r", np.diff(shortfall, axis=0).min(initial=1))
exhibit.measure("worse-with-d", np.sum(np.diff(shortfall, axis=1) <= 0))
exhibit.note(slow_and_short=shown(slow_and_short, ".1%"), slowest=label(style.number(rates[0])))
exhibit.note(longest=label(leashes[-1]), shortfall=label(f"{shortfall[0, -1]:.0%}"))
exhibit.measured()

# %% [markdown]
# The remaining claims are measured only for a pair. In the limit $r\to0$, the paper says that $\Pi$
# tends to $5/8$ on a long leash (`survival-limit`), that the steps then grow linearly with the
# leash (`linear`), and that $5/8$ may be used from $d=5$ on (`assumption`).

# %%
LONG_LEASH = 40  # It stands for a very long leash, whichever are plotted.
SLOPE_OVER = 4  # sites before that leash, over which the slope is taken
if is_pair:
    rise = sr.mean_steps_limit(2, LONG_LEASH) - sr.mean_steps_limit(2, LONG_LEASH - SLOPE_OVER)
    worst_assumption = assumption_error[leashes > SHORT_LEASH].max(initial=0)
    exhibit.measure("survival-limit", float(sr.survival_probability(2, LONG_LEASH)))
    exhibit.measure("linear", float(rise) / SLOPE_OVER)
    exhibit.measure("assumption", worst_assumption)
    exhibit.note(assumption_error=shown(worst_assumption, ".2%"))
exhibit.measured("survival-limit", "linear", "assumption") if is_pair else None

# %% [markdown]
# The legs are said to take longer to equilibrate on a longer leash (`equilibration-grows`). We
# measure the exponent $b$ of $\tau\propto d^b$ each time that the leash doubles.

# %%
DOUBLINGS = [2, 4, 8, 16, 32]
if is_pair:
    exponents = local_exponents(DOUBLINGS, [equilibration_time(d) for d in DOUBLINGS])
    exhibit.measure("equilibration-grows", exponents.min())
    exhibit.note(exponent=shown(exponents[-1], ".1f"))
exhibit.measured("equilibration-grows") if is_pair else None

# %% [markdown]
# Last, the limit is said to fail where $\tau$ is comparable to $1/r$ (`equilibration`), so we find
# $r\tau$ where the steps are half their limit. And the steps are said to have a peak (`maximum`).
# Both tests need a range of leashes over which every curve falls through half its limit.

# %%
all_halved = is_pair and shortfall[:, 0].max() < 0.5 < shortfall[:, -1].min()
if all_halved:
    halfway = np.exp([np.interp(0.5, shortfall[i], np.log(r * tau)) for i, r in enumerate(rates)])
    exhibit.measure("equilibration", np.maximum(halfway, 1 / halfway).max())
    exhibit.note(halfway_from=shown(halfway.min(), ".2f"), halfway_to=shown(halfway.max(), ".2f"))
    exhibit.measure("maximum", sum(0 < exact[r].argmax() < len(leashes) - 1 for r in rates))
exhibit.measured("equilibration", "maximum") if all_halved else None

# %% [markdown]
# ## Numbers for the report
#
# Faster cleavage moves a pair's peak to a shorter leash, until it reaches the shortest, $d=2$. That
# happens at the rate at which $d=2$ and $d=3$ give equally many steps.

# %%
BRACKET = 0.01, 0.1  # In Table II, the peak is at d = 4 for the first rate and at 2 for the second.


def gain_from_a_third_site(r):
    """Return how many more steps a pair makes with d = 3 than with d = 2."""
    return sr.mean_steps(sr.Team(2, 3, r)) - sr.mean_steps(sr.Team(2, 2, r))


if is_pair:
    no_peak_from = brentq(gain_from_a_third_site, *BRACKET, xtol=1e-10)
    exhibit.note(no_peak_from=shown(no_peak_from, ".3f"))
    print(f"The leashes d = 2 and d = 3 give equally many steps at r = {no_peak_from:.4f}.")

# %% [markdown]
# ## What we found


# %%
def finding_at(r):
    """Say where the steps are greatest at one rate, and how they compare with the limit."""
    k = exact[r].argmax()
    steps = f"{exact[r][k]:.3g} steps in a period, against {limit[k]:.3g} for r → 0"
    if n == 1:
        return f"At r = {r:g} a lone spider makes {steps}."
    caveat = " That is the longest leash solved, so the peak may lie beyond it."
    return (
        f"At r = {r:g}, the best of the leashes solved for {n} spiders is d = {leashes[k]}, with "
        f"{steps}.{caveat if k == len(leashes) - 1 else ''}"
    )


exhibit.conclude(
    *map(finding_at, rates),
    f"The steps are half their limit where the equilibration time is {halfway.min():.2f}/r to "
    f"{halfway.max():.2f}/r."
    if all_halved and len(rates) > 1
    else None,
    f"For r → 0, taking Π as 5/8 changes the steps by at most {worst_assumption:.2%} on the "
    f"leashes solved beyond d = {SHORT_LEASH}."
    if is_pair and leashes[-1] > SHORT_LEASH
    else None,
)
