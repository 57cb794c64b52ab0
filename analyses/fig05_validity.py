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
# For r → 0 the mean steps of two spiders grow with the leash for ever. At a finite rate they peak.
# We solve both cases, and test the paper's explanation of the difference.

# %% tags=["parameters"]
rates = [1e-4, 1e-3, 1e-2]
leashes = [2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 20, 24, 32, 40]
simulated_leashes = [2, 4, 6, 8, 12, 16, 24, 32]
periods = 5_000
seed = 5

# %% tags=["limits"]
from spiderrepro.replication import needs

needs.solved(2, leashes)
needs.solved(2, simulated_leashes)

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
leashes = np.unique([*leashes, *simulated_leashes])

# %% [markdown]
# ## The limit r → 0
#
# The paper solves it up to d = 4. For longer leashes it assumes that the gate's chance of survival
# is a lone spider's 5/8, which makes ⟨S⟩ linear in d. We can solve every leash.

# %%
limit = np.array([float(sr.mean_steps_limit(2, d)) for d in leashes])
assumed = np.array([float(theory.pair_mean_steps(d, Fraction(5, 8))) for d in leashes])
assumption_error = np.abs(1 - assumed / limit)
worst_assumption = assumption_error[leashes >= 5].max(initial=0)

exhibit.measure("survival-limit", float(sr.survival_probability(2, 40)))
exhibit.measure("linear", float(sr.mean_steps_limit(2, 40) - sr.mean_steps_limit(2, 36)) / 4)
exhibit.measure("assumption", worst_assumption)
exhibit.note(assumption_error=shown(worst_assumption, ".2%"))
exhibit.measured()

# %% [markdown]
# ## Finite rates
#
# The paper has only simulations here. A sweep solves each team exactly.

# %%
solved = sr.sweep(2, leashes, rates, periods=periods, **exhibit.simulation())
exact = {r: solved.where(r=r)["mean_steps"] for r in rates}
solved.where(optimal_mean_steps=True)

# %% [markdown]
# Simulation is the second route.

# %%
simulated = {}
for r in rates:
    for d in simulated_leashes:
        team = sr.Team(2, d, r)
        simulated[r, d] = sr.simulate_steps(team, periods=periods, **exhibit.simulation())
        exhibit.cross_check(f"<S> for d={d}, r={r:g}", exact[r][leashes == d][0], simulated[r, d])
exhibit.cross_checked()

# %% [markdown]
# The shortfall from the limit should start small, and grow with both the rate and the leash.

# %%
shortfall = {r: 1 - exact[r] / limit for r in rates}
by_rate = np.array([shortfall[r] for r in sorted(rates)])  # [rate, leash]
slow_and_short = by_rate[0, leashes <= 4].max(initial=0)

exhibit.measure("slow-agrees", slow_and_short)
exhibit.measure("worse-with-r", np.diff(by_rate, axis=0).min(initial=1))
exhibit.measure("worse-with-d", np.sum(np.diff(by_rate, axis=1) <= 0))
exhibit.note(slow_and_short=shown(slow_and_short, ".1%"), slowest=label(style.number(min(rates))))
exhibit.note(longest=label(leashes[-1]), shortfall=label(f"{by_rate[0, -1]:.0%}"))
exhibit.measured("slow-agrees", "worse-with-r", "worse-with-d")

# %% [markdown]
# ## Why the limit fails
#
# The paper's reason is that the legs take longer to equilibrate on a longer leash, until that time
# rivals the 1/r of a cleavage. It does not compute the time. We take the slowest relaxation time
# of the legs while one spider is held at the gate.

# %%
settling = np.array([equilibration_time(d) for d in leashes])
doublings = 2 ** np.arange(1, 6)
exponents = local_exponents(doublings, [equilibration_time(d) for d in doublings])
exhibit.measure("equilibration-grows", exponents.min())
exhibit.note(exponent=shown(exponents[-1], ".1f"))

rows = []
for r in rates:
    for k, d in enumerate(leashes):
        row = {"r": r, "d": d, "exact": exact[r][k], "limit": limit[k]}
        row.update(limit_with_5_8=assumed[k], simulated=simulated.get((r, d)))
        row.update(shortfall=shortfall[r][k], equilibration_time=settling[k])
        rows.append(row)
exhibit.data("mean_steps", rows, keys=["r", "d"], n=2)

# %% [markdown]
# If that is the reason, ⟨S⟩ falls to half its limit where that time is about 1/r, whatever the
# rate. This test and that of the peaks need leashes long enough for the slowest rate.

# %%
if by_rate[0, -1] > 0.5:
    halfway = np.exp([np.interp(0.5, shortfall[r], np.log(r * settling)) for r in rates])
    exhibit.measure("equilibration", np.maximum(halfway, 1 / halfway).max())
    exhibit.note(halfway_from=shown(halfway.min(), ".2f"), halfway_to=shown(halfway.max(), ".2f"))
    exhibit.measure("maximum", sum(0 < exact[r].argmax() < len(leashes) - 1 for r in rates))
exhibit.measured("equilibration-grows", "equilibration", "maximum")

# %% [markdown]
# Faster cleavage moves the peak to a shorter leash, until it reaches the shortest of all.


# %%
def gain_from_a_third_site(r):
    return sr.mean_steps(sr.Team(2, 3, r)) - sr.mean_steps(sr.Team(2, 2, r))


no_peak_from = brentq(gain_from_a_third_site, 0.01, 0.1, xtol=1e-10)
exhibit.note(no_peak_from=shown(no_peak_from, ".3f"))
no_peak_from

# %% [markdown]
# ## The picture
#
# Against r times the equilibration time, the curves of all rates should fall together.

# %%
figure, (ax, collapse, error) = style.mosaic("aa;bc", 5.4, [1.3, 1], [1, 1])
ax.plot(leashes, limit, color=style.INK, label=r"$r\to0$, exact")
ax.plot(leashes, assumed, "--", color=style.GREY, label=r"$r\to0$, $\Pi=5/8$")
for series, r in enumerate(rates):
    colour, estimates = style.rate_colour(r), [simulated[r, d] for d in simulated_leashes]
    ax.plot(leashes, exact[r], color=colour)
    style.points(ax, simulated_leashes, estimates, series, color=colour, label=style.rate_label(r))
    collapse.semilogx(r * settling, exact[r] / limit, color=colour)
ax.set(xlabel=style.LEASH_LABEL, ylabel=style.STEPS_LABEL, ylim=(0, 1.3 * exact[min(rates)].max()))
style.whole_ticks(ax)
figure.legend(loc="outside upper center", ncols=5)
error.loglog(leashes, 100 * assumption_error, ".-", color=style.INK)
error.set(xlabel=style.LEASH_LABEL, ylabel=r"error of $\Pi=5/8$ (%)")
style.plain_log_ticks(error.xaxis, 2 ** np.arange(1, int(np.log2(leashes[-1])) + 1))
collapse.set(xlabel="equilibration time / cleavage time", ylim=(0, 1.02))
collapse.set(ylabel=r"$\langle S\rangle$ over its limit")

exhibit.figure(
    figure,
    f"(a) Mean steps of a pair. Markers are from {periods:,} simulated periods each. Solid lines "
    "are our exact values; from d = 5 on, the paper's theory is the dashed one, which takes Π as "
    "5/8. We added (b), the curves against the ratio of two times, and (c), the error of that 5/8.",
    shows="At slow cleavage a longer leash brings more steps, but only up to a point.",
    alt="Mean steps follow a straight line in leash length at first, then peak and fall. Against "
    "the product of rate and equilibration time, the curves of all rates nearly coincide.",
)
