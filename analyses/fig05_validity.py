# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Fig. 5: where slow cleavage is a good approximation
#
# The mean steps per boundary period of two spiders against the leash length: exact at each
# cleavage rate, simulated, and in the limit r → 0.

# %% tags=["parameters"]
rates = [1e-4, 1e-3, 1e-2]
leashes = [2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 20, 24, 28, 32, 36, 40]
simulated_leashes = [2, 4, 6, 8, 12, 16, 24, 32]
periods = 8_000
seed = 5

# %% tags=["limits"]
from spiderrepro.replication import needs

needs.solved(2, leashes)
needs.solved(2, simulated_leashes)

# %%
from fractions import Fraction

import numpy as np

import spiderrepro as sr
from spiderrepro import theory
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit

exhibit = Exhibit("fig05_validity", seed)
leashes = sorted({*leashes, *simulated_leashes})

solved = sr.sweep(2, leashes, rates, periods=periods, **exhibit.simulation())
exact = {r: solved.where(r=r)["mean_steps"] for r in rates}
limit = np.array([float(sr.mean_steps_limit(2, d)) for d in leashes])
assumed = np.array([float(theory.pair_mean_steps(d, Fraction(5, 8))) for d in leashes])
simulated = {
    (r, d): sr.simulate_steps(sr.Team(2, d, r), periods=periods, **exhibit.simulation())
    for r in rates
    for d in simulated_leashes
}

for (r, d), estimate in simulated.items():
    exhibit.cross_check(f"<S> for d={d}, r={r:g}", exact[r][leashes.index(d)], estimate)
exhibit.data(
    "mean_steps",
    (
        {"r": r, "d": d, "exact": exact[r][k], "limit": limit[k], "limit_with_5_8": assumed[k]}
        | {"simulated": simulated.get((r, d))}
        for r in rates
        for k, d in enumerate(leashes)
    ),
)

# %%
d = np.array(leashes)
assumption_error = 1 - assumed / limit
shortfall = np.array([1 - exact[r] / limit for r in rates])
if len(leashes) > 1 and len(rates) > 1 and d[0] <= 4 and d[-1] >= 5:
    exhibit.measure("survival-limit", float(sr.survival_probability(2, leashes[-1])))
    exhibit.measure("assumption", np.abs(assumption_error[d >= 5]).max())
    exhibit.measure("linear", (limit[-1] - limit[-2]) / (d[-1] - d[-2]))
    exhibit.measure("slow-agrees", shortfall[0, d <= 4].max())
    exhibit.measure("worse-with-r", np.diff(shortfall, axis=0).min())
    exhibit.measure("worse-with-d", np.diff(shortfall, axis=1).min())
    peaks = [int(np.argmax(exact[r])) for r in rates]
    exhibit.measure("maximum", sum(0 < peak < len(d) - 1 for peak in peaks))
    exhibit.note(
        assumption_error=f"{np.abs(assumption_error[d >= 5]).max():.2%}",
        slowest=style.number(rates[0]),
        longest=d[-1],
        shortfall=f"{shortfall[0, -1]:.0%}",
    )

# %%
figure, (ax, error) = style.panels(1, 2, width_ratios=[1.7, 1])
ax.plot(d, limit, color=style.INK, label=r"$r\to0$, exact")
ax.plot(d, assumed, "--", color=style.GREY, label=r"$r\to0$, $\Pi=5/8$")
for series, r in enumerate(rates):
    ax.plot(d, exact[r], color=style.colour(series), label=style.rate_label(r))
    style.points(ax, simulated_leashes, [simulated[r, d] for d in simulated_leashes], series)
ax.set(xlabel=style.LEASH_LABEL, ylabel=style.STEPS_LABEL, ylim=(0, 1.3 * exact[rates[0]].max()))
ax.legend(loc="upper left")
style.whole_ticks(ax)
error.loglog(d, 100 * np.abs(assumption_error), ".-", color=style.INK)
error.set(xlabel=style.LEASH_LABEL, ylabel=r"error of assuming $\Pi=5/8$ (%)")
style.plain_log_ticks(error.xaxis, 2 ** np.arange(1, int(np.log2(d[-1])) + 1))

exhibit.figure(
    figure,
    "(a) Mean steps of two spiders. Lines are exact, and markers are simulated from "
    f"{periods:,} periods each. (b) How far the r → 0 result falls short if Π is taken to be 5/8.",
    alt="Mean steps follow a straight line in leash length at first, then peak and fall; the "
    "slower the cleavage, the later the peak. The error of the simple limit falls quickly.",
)
