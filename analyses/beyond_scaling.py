# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Scaling with the cleavage rate
#
# How does the best leash depend on the cleavage rate? The paper tabulates it for a few rates, and
# leaves the general relation open, but suggests that the steps at all rates share one rescaled
# curve. We test a formula for that curve against exact solutions for two spiders. Then we ask why
# the leash with the least spread is not quite the one with the most steps.
#
# A team is $n$ two-legged spiders on parallel lanes, whose leash keeps all legs within $d$ sites of
# each other. A leg lets go of a used site (product) at rate 1, which sets the unit of time. It lets
# go of a fresh site (substrate) at the rate $r$, and cleaves it to product in doing so. The *mean
# steps* $\langle S\rangle$ count how often a spider gets from one substrate to the next during one
# stay of the team at the edge of the substrate, which is called a *boundary period*. The *spread*
# $\sigma$ is the standard deviation of the team's position $x$, which is the mean site of its legs,
# counted from the start. Nothing here is simulated. The derivations are in
# [its section of the report](../docs/report.html#beyond-scaling) and in
# [the section on steps and spread](../docs/report.html#steps-and-push).
#
# The paper is Rank, Reese and Frey, Phys. Rev. E 87, 032706 (2013). For the full rules of motion,
# see [the model](../docs/report.html#the-model).
#
# ## Parameters
#
# The formula is for two spiders, so the team size is fixed. For other pairs, change `rates` in the
# next cell, and then choose "Run All Cells" in the Run menu. Lower `longest_leash` to save time.

# %% tags=["parameters"]
rates = [2e-5, 2e-4, 2e-3, 2e-2]  # cleavage rates r; a leg lets go of product at rate 1
scaled_leashes = [0.1, 0.17, 0.24, 0.32, 0.46, 0.6]  # values of d√r; the nearest whole d is solved
longest_leash = 54  # longest leash of a pair in the curves and the searches, in sites
trips = [10, 30]  # mean positions at which the spread is compared, in sites
# At slower cleavage we seek the best leash only for trips of up to 100 sites, where it is short.
slowest_for_sigma = 2e-4  # slowest rate r at which every kind of best leash is sought
trio_leashes = [2, 3, 4, 6]  # leashes solved for the return distance of three spiders, in sites

# %% [markdown]
# The next cell stops at once if a team is too large to solve.

# %% tags=["limits"]
from spiderrepro.replication import needs

needs.solved(2, longest_leash)
needs.solved(3, trio_leashes)

# %%
from functools import partial
from itertools import cycle

import numpy as np

import spiderrepro as sr
from spiderrepro.replication import scaling, style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import label, shown
from spiderrepro.replication.optima import climb
from spiderrepro.sweeps import sweep_teams

exhibit = Exhibit("beyond_scaling")

# %% [markdown]
# ## The formula
#
# For slow cleavage, the steps of a pair depend on the leash only through the *scaled leash*
# $z=d\sqrt r$:
#
# $$\frac1{\langle S\rangle\sqrt r}=\frac{9z}2+\frac38\,\frac{e^{-6z^2}}{\int_0^z e^{-6u^2}\,du}.$$
#
# The two terms are the two ways in which a boundary period can end. A spider may cleave while its
# partner has strayed, or one spider may get a whole leash ahead of the other. Nothing is fitted.
# We first find the peak of this curve.

# %%
peak_place, peak_height = scaling.peak_of_scaled_steps()
print(f"The formula peaks at z = {peak_place:.4f}, where ⟨S⟩√r = {peak_height:.4f}.")

# %% [markdown]
# ## The best leash, and for what
#
# To find a best leash exactly, we start from a guess and solve neighbouring leashes until one is
# better than both of its neighbours. The guess affects only how long that takes.

# %%
SHORT_TRIP = 100  # Up to this many sites, the best leash is cheap to solve at any rate.


def best_leashes(merit, trip=np.inf):
    """Return the leash of a pair that maximises merit(team), for each rate at which we find it."""
    found = {}
    for r in rates:
        if r >= slowest_for_sigma or trip <= SHORT_TRIP:
            guess = round(min(0.33 / r**0.5 + 1, 1.15 * np.sqrt(trip * np.log(1 / r))))
            if top := climb(lambda d, r=r: merit(sr.Team(2, d, r)), guess, longest_leash):
                found[r] = top.d
    return found


most_steps = best_leashes(sr.mean_steps)
for r, d in most_steps.items():
    print(f"r = {r:g}: the most steps are at d = {d}")

# %% [markdown]
# The other aim is the least spread at the time when the mean position has reached the length of a
# trip. On an endless trip we use the long-time law of `beyond_long_time`,
#
# $$\frac{\sigma^2}{\langle x\rangle^2}=\frac\pi2-1+\frac{\pi\,(1-p)}{2p^2}.$$
#
# The *push* $p$ is the share of the cleaved sites that the team gains without diffusion, and
# $1/(1-p)$ is called the *gear*. The relative spread is least where the push is greatest.


# %%
def minus_sigma(team, trip):
    """Return the spread at the end of a trip, negated so that more is better."""
    return -sr.randomness(team, trip).sigma


least_spread = {}
for trip in trips:
    least_spread[f"{trip:,} sites"] = best_leashes(partial(minus_sigma, trip=trip), trip)
least_spread["endless trip"] = best_leashes(lambda team: sr.long_time(team).push)

# %%
rows = []
for r in rates:
    row = {"r": style.number(r)}
    row["d for the most steps|closed form"] = shown(peak_place / r**0.5, ".1f")
    row["d for the most steps|exact"] = most_steps.get(r, label("–"))
    for name, found in least_spread.items():
        row[f"exact d for the least σ/⟨x⟩|{name}"] = found.get(r, label("–"))
    rows.append(row)
caption = (
    "The best leashes of two spiders. A dash means that the best leash is the shortest, d = 2, or "
    "that we did not seek it because long leashes are costly to solve."
)
exhibit.table("peaks", caption, rows, keys=["r"])

# %% [markdown]
# ## The exact curves
#
# At each rate we solve the leashes nearest to `scaled_leashes`, and the one with the most steps.

# %%
teams = [sr.Team(2, d, r) for r, d in most_steps.items()]
for r in rates:
    nearest = {round(z / r**0.5) for z in scaled_leashes}
    solvable = [d for d in nearest if 2 <= d <= longest_leash] or [2]
    teams += [sr.Team(2, d, r) for d in solvable]
solved = sweep_teams(teams, exhibit.execution)

# %% [markdown]
# `mean_steps.csv` has a row for each of these pairs.
#
# | Column | Meaning |
# |---|---|
# | `n`, `d`, `r` | the team size, the leash length and the cleavage rate |
# | `method`, `mean_steps_stderr` | always `exact` and 0, since every team is solved |
# | `mean_steps` | $\langle S\rangle$ |
# | `diffusion_constant` | $D$, the team's diffusion constant on product |
# | `optimal_mean_steps` | whether this is the leash with the most steps in the table above |

# %%
# The sweep's own flag marks the best of its few leashes, which need not be the best of all.
rows = [row | {"optimal_mean_steps": row["d"] == most_steps.get(row["r"])} for row in solved.rows()]
exhibit.data("mean_steps", rows, keys=["n", "d", "r"])

# %% [markdown]
# If the formula is the limit of slow cleavage, then its error at a fixed $z$ must vanish as $r$
# does. `errors.csv` holds that error for the same pairs.
#
# | Column | Meaning |
# |---|---|
# | `n`, `r`, `d`, `z` | the team size, the cleavage rate, the leash and the scaled leash |
# | `error` | the formula's steps divided by the exact steps, minus 1 |

# %%
errors, rows = {}, []
for row in solved.rows():
    r, d = row["r"], row["d"]
    z = d * r**0.5
    errors[r, d] = scaling.scaled_steps(z) / (row["mean_steps"] * r**0.5) - 1
    rows.append({"r": r, "d": d, "z": z, "error": errors[r, d]})
exhibit.data("errors", rows, keys=["r", "d"], n=2)

# %% [markdown]
# ## The figure

# %%
colours = style.rate_colours(rates)
FORMULA = {"color": "0.8", "linewidth": 4, "label": "formula"}


def draw_scaled_steps(ax):
    """Draw the exact steps of each rate over the formula, both scaled."""
    z = np.linspace(0.01, 1.1 * max(scaled_leashes), 200)
    ax.plot(z, scaling.scaled_steps(z), **FORMULA)
    for r, marker in zip(rates, cycle("os^Dv<")):
        scan = solved.where(r=r)
        look = {"color": colours[r], "marker": marker, "markersize": 3.5, "linewidth": 0.8}
        ax.plot(scan["d"] * r**0.5, scan["mean_steps"] * r**0.5, label=style.rate_label(r), **look)
    ax.set(xlabel=r"scaled leash $d\sqrt{r}$", ylabel=r"scaled steps $\langle S\rangle\sqrt{r}$")
    ax.set(xlim=(0, None), ylim=(0, None))
    ax.legend(loc="lower right")


# %%
def draw_best_leashes(ax):
    """Draw the best leash for each aim against the rate, over the peak of the formula."""
    ax.loglog(rates, peak_place / np.sqrt(rates), **FORMULA)
    look = {"color": style.INK, "markersize": 6, "zorder": 3}
    ax.plot(most_steps.keys(), most_steps.values(), ".", label="most steps", **look)
    for (name, found), marker in zip(least_spread.items(), cycle("svD^")):
        look = {"color": style.GREY, "marker": marker, "linewidth": 0.8}
        if name == "endless trip":
            look = {"color": style.INK, "marker": "o", "markersize": 7, "linewidth": 0}
        ax.plot(found.keys(), found.values(), fillstyle="none", label=f"least σ, {name}", **look)
    style.plain_log_ticks(ax.yaxis, [2, 5, 10, 20, 50, 100])
    top = 1.2 * max(peak_place / min(rates) ** 0.5, longest_leash)
    ax.set(xlabel="cleavage rate $r$", ylabel="best leash $d$", ylim=(1.5, top))
    ax.legend(handlelength=1.5)


# %%
figure, (curves, leashes) = style.panels(1, 2, height=3.7)
draw_scaled_steps(curves)
draw_best_leashes(leashes)
exhibit.figure(
    figure,
    f"Markers are exact values for two spiders, on leashes of up to {longest_leash} sites. (a) The "
    "mean steps against the leash, both multiplied by √r. (b) The leash with the most steps, and "
    "the leash with the least spread σ on trips of several lengths. The thick line is the leash at "
    "which the formula peaks. A best leash is left out if it is d = 2, or if it was too costly "
    "to seek.",
    shows="As cleavage slows, the steps of a pair approach one curve.",
    alt="Rescaled curves of mean steps approach the formula as cleavage slows. The best leash "
    "follows one over the root of the rate on an endless trip, and grows far more slowly on short "
    "trips.",
)

# %% [markdown]
# In panel (a), the markers of slow rates should lie on the grey curve. Panel (b) shows for which
# aims its peak is a good guide. At the default rates these are the steps and the endless trip,
# while a trip of 10 or 30 sites needs a much shorter leash if cleavage is very slow.
#
# ## Why a short trip needs a shorter leash
#
# The formula assumes that the gap $g$ between the two fronts has had time to spread over the whole
# leash. On a short trip it has not, because the fronts start level. To test that explanation, we
# let $g$ start at 0 and move by one site at each cleavage, and add up the two risks of the formula
# along the way. A cleavage ends the period with the probability $3/8$ at the gate, where $|g|=d$,
# and with the probability $(3/8)\,6rd$ elsewhere.


# %%
def periods_ended(d, r, trip):
    """Return the mean number of boundary periods that end during a pair's trip."""
    gaps = np.zeros(d + 1)  # the probability of each |g| from 0 to d
    gaps[0] = 1
    moves = (np.eye(d + 1, k=1) + np.eye(d + 1, k=-1)) / 2
    moves[0, 1] = moves[d, d - 1] = 1  # From either end, |g| can move only inwards.
    ended = 0
    for _ in range(round(2 * trip)):  # Each site of the trip is cleaved in both lanes.
        ended += 3 / 8 * (gaps[d] + (1 - gaps[d]) * 6 * r * d)
        gaps = gaps @ moves
    return ended


# %% [markdown]
# If the explanation is right, the leash on which the fewest periods end should be close to the
# exact leash with the least spread. The count is meant for slow cleavage, where few periods end.

# %%
for trip in [trip for trip in trips if trip <= SHORT_TRIP]:
    for r, exact in least_spread[f"{trip:,} sites"].items():
        safest = min(range(2, longest_leash + 1), key=partial(periods_ended, r=r, trip=trip))
        print(f"{trip:g} sites, r = {r:g}: least risk at d = {safest}, least spread at d = {exact}")

# %% [markdown]
# ## The steps and the gear
#
# If a boundary period cleaves $C$ sites in each lane, then the team must cover
#
# $$h=(1-p)\,C$$
#
# of them by diffusion. This is its *return distance*, and the gear is
# $C/h$. The report argues that $h$ tends to $2/n$ if first $r\to0$ and then $d\to\infty$. We solve
# for $h$ at each rate on a range of leashes, on the leash with the most steps, and on the next one.

# %%
SLOWEST = 1e-8  # This rate stands for the limit r → 0.
LONGEST_AT_FINITE_RATE = 16  # Longer leashes are costly, so we solve them only near the optimum.
WELL_PAST_THE_PEAK = 1.2  # The scaled leash at which a curve may end.

pair_leashes = [d for d in (2, 3, 4, 6, 8, 12, 16, 32, 48) if d <= longest_leash]
teams = [sr.Team(1, 2, r) for r in rates]
for d in pair_leashes:
    finite = [r for r in rates if d <= min(LONGEST_AT_FINITE_RATE, WELL_PAST_THE_PEAK / r**0.5)]
    teams += [sr.Team(2, d, r) for r in [SLOWEST, *finite]]
for r, d in most_steps.items():
    teams += [sr.Team(2, d, r), sr.Team(2, d + 1, r)]
teams += [sr.Team(3, d, SLOWEST) for d in trio_leashes]
distances = {team: scaling.return_distance(team) for team in dict.fromkeys(teams)}

# %% [markdown]
# `push_and_steps.csv` has a row for each of these teams.
#
# | Column | Meaning |
# |---|---|
# | `n`, `d`, `r` | the team size, the leash length and the cleavage rate |
# | `way_back` | $h$, in sites |
# | `F` | $h$ divided by its limit $2/n$. For a lone spider this is 1 at every rate. |

# %%
factors = {team: team.n * h / 2 for team, h in distances.items()}
rows = [
    {"n": team.n, "d": team.d, "r": team.r, "way_back": h, "F": factors[team]}
    for team, h in distances.items()
]
exhibit.data("push_and_steps", rows, keys=["n", "d", "r"])

# %% [markdown]
# The next figure shows whether the return distance is still shrinking where the steps peak.


# %%
def curve_of(n, r):
    """Return the leashes solved for one team size and rate, and the return distance on each."""
    found = {team.d: h for team, h in distances.items() if (team.n, team.r) == (n, r)}
    return sorted(found), [found[d] for d in sorted(found)]


# %%
figure, (ax,) = style.panels(height=3.6)
for n in (2, 3):
    look = {"color": style.size_colour(n), "linewidth": 5, "alpha": 0.4}
    ax.plot(*curve_of(n, SLOWEST), label=rf"$n={n}$, $r\to0$", **look)
for k, r in enumerate(rates):
    # The curves of slow rates nearly coincide, so each gets smaller markers than the one before.
    look = {"color": colours[r], "linewidth": 0.8, "markersize": max(7 - 1.5 * k, 3)}
    ax.plot(*curve_of(2, r), "o-", label=f"$n=2$, {style.rate_label(r)}", **look)
for r, d in most_steps.items():
    ax.plot(d, distances[sr.Team(2, d, r)], "*", color=colours[r], markersize=13)
ax.set(xscale="log", xlabel=style.LEASH_LABEL, ylabel="return distance $h$, in sites")
style.plain_log_ticks(ax.xaxis, pair_leashes)
ax.legend()
exhibit.extra_figure(
    "return_distance",
    figure,
    "The exact return distance against the leash. A star marks the leash with the most steps. A "
    "rate has no star if that leash is d = 2, or if it was too costly to seek.",
)

# %% [markdown]
# One site beyond the peak of the steps, both $C$ and $h$ have changed. If $h$ has fallen by the
# larger share, then the gear $C/h$ has risen, and the least spread lies on a longer leash than the
# most steps do.

# %%
sites_fall = {}
distance_fall = {}
for r, d in most_steps.items():
    here, further = sr.Team(2, d, r), sr.Team(2, d + 1, r)
    sites_fall[r] = 1 - scaling.sites_cleaved(further) / scaling.sites_cleaved(here)
    distance_fall[r] = 1 - distances[further] / distances[here]
    print(f"r = {r:g}, d = {d} to {d + 1}: C falls {sites_fall[r]:.1%}, h {distance_fall[r]:.1%}")

# %% [markdown]
# The paper explains the same shift differently: on a longer leash, the pairs of its Fig. 10 return
# to the substrate more easily. A random walker that starts a distance $h$ from a boundary has not
# reached it by a late time $t$ with the probability
#
# $$P_\text{away}=\frac h{\sqrt{\pi Dt}},$$
#
# where $D$ is its diffusion constant. So the pairs of Fig. 10 give a second measure of $h$. If the
# paper's effect is the same as ours, the two measures should be alike.

# %%
LATE = 2e4  # By this time a pair has crossed the longest of these leashes several times.
rows, gaps = [], []
for d in [d for d in (2, 4, 8, 16) if d <= longest_leash]:
    ours = distances[sr.Team(2, d, SLOWEST)]
    papers = scaling.return_distance_from_survivors(d, LATE)
    rows.append({"d": d, "from the gear": shown(ours, ".2f"), "from Fig. 10": shown(papers, ".2f")})
    gaps.append(abs(papers / ours - 1))
caption = (
    "A pair's return distance for r → 0, in sites, measured in two ways. The first is "
    "the number of sites that a period cleaves in each lane, divided by the gear. The second is "
    "√(πDt) times the share of Fig. 10's pairs that are still away at a late time t."
)
exhibit.table("ways-back", caption, rows, keys=["d"])

# %% [markdown]
# ## Numbers for the report
#
# The report quotes some of the results above. A number that belongs to one rate has that rate in
# its name, as in `error_0_002`.

# %%
exhibit.note(peak_place=shown(peak_place, ".2f"), peak_height=shown(peak_height, ".2f"))
exhibit.note(ways_back_gap=shown(max(gaps), ".0%"))
for r, d in most_steps.items():
    rate = np.format_float_positional(r).replace(".", "_")
    exhibit.note(**{f"error_{rate}": shown(abs(errors[r, d]), ".0%")})
    exhibit.note(**{f"sites_fall_{rate}": shown(sites_fall[r], ".1%")})
    exhibit.note(**{f"factor_fall_{rate}": shown(distance_fall[r], ".1%")})

LONGEST_SOLVED = sr.Team(2, 48, SLOWEST), sr.Team(3, 6, SLOWEST)  # They show how slowly F nears 1.
for team in LONGEST_SOLVED:
    if team in factors:
        exhibit.note(**{f"factor_n{team.n}_d{team.d}": shown(factors[team], ".2f")})

# %% [markdown]
# The report also says by how much the formula's leash can be too short. A hard case is a rate at
# which the exact best leash has only just grown by a site.

# %%
LAGGING_RATE = 0.0043  # At slightly faster cleavage, the most steps are at d = 5.
lagging = climb(lambda d: sr.mean_steps(sr.Team(2, d, LAGGING_RATE)), start=5, longest=10)
lagging_formula = peak_place / LAGGING_RATE**0.5
exhibit.note(lagging_formula=shown(lagging_formula, ".1f"), lagging_best=lagging.d)
print(f"The formula gives d = {lagging_formula:.1f}, and the exact best leash is {lagging.d}.")

# %% [markdown]
# At very slow cleavage, even a trip of hundreds of sites can count as short, in the sense that the
# least spread needs a shorter leash than the most steps do. This example is costly, so it runs only
# if the parameters allow such leashes.

# %%
SLOW_RATE = 1e-4  # the slowest rate of Fig. 5
LONG_TRIP = 400  # sites; on this trip the two best leashes are only one site apart
if slowest_for_sigma < 1e-3 and longest_leash > 33:
    stepping = climb(lambda d: sr.mean_steps(sr.Team(2, d, SLOW_RATE)), 32, longest_leash)
    steady = climb(lambda d: minus_sigma(sr.Team(2, d, SLOW_RATE), LONG_TRIP), 31, longest_leash)
    exhibit.note(slow_steps_best=stepping.d, slow_sigma_best=steady.d)
    print(f"The most steps are at d = {stepping.d}, and the least spread is at d = {steady.d}.")

# %% [markdown]
# Last, how far does a pair lead a lone spider if cleavage is far slower than in Fig. 2? At long
# times the mean position of either is
#
# $$\langle x\rangle=\frac p{1-p}\,\sqrt{4Dt/\pi},$$
#
# so the ratio of the two does not depend on the time $t$.

# %%
SLOW_PAIR = sr.Team(2, 48, 5e-5)  # Its leash is near the best for its rate.


def late_advance(team):
    """Return the factor that multiplies √(4t/π) in the mean position at long times."""
    law = sr.long_time(team)
    return law.diffusion_constant**0.5 * law.push / (1 - law.push)


if SLOW_PAIR.d <= longest_leash:
    lead = late_advance(SLOW_PAIR) / late_advance(sr.Team(1, 2, SLOW_PAIR.r))
    exhibit.note(lead=shown(lead, ".0f"))
    print(f"The pair ends up {lead:.0f} times as far.")

# %% [markdown]
# ## What we found


# %%
def finding_at(r):
    """Compare the formula with the exact best leashes at one rate."""
    d = most_steps[r]
    spreads = [f"{found[r]} ({name})" for name, found in least_spread.items() if r in found]
    return (
        f"At r = {r:g} the most steps are at d = {d}, where the formula's steps are off by "
        f"{abs(errors[r, d]):.0%}. The formula peaks at d = {peak_place / r**0.5:.1f}."
        + (f" The least spread is at d = {', '.join(spreads)}." if spreads else "")
    )


gear_still_rises = most_steps and all(distance_fall[r] > sites_fall[r] for r in most_steps)
exhibit.conclude(
    f"By the formula, a pair makes the most steps on a leash of {peak_place:.2f}/√r sites, and "
    f"they number {peak_height:.2f}/√r.",
    *map(finding_at, most_steps),
    "At each of these rates the return distance shrinks faster than the sites cleaved do, one site "
    "beyond the peak of the steps. So the gear is highest on a longer leash."
    if gear_still_rises
    else None,
    f"For r → 0, the two measures of the return distance agree within {max(gaps):.0%}.",
)
