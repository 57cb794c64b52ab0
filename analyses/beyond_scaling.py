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
# For two spiders and slow cleavage, ⟨S⟩√r is a function of z = d√r alone, which the report derives.
# We hold it against exact solutions at the leashes d = z/√r, for each z in `scaled_leashes`. Then
# we ask which leash is best on `trips` of several lengths, and how the steps set the push. Below
# `slowest_for_sigma` the best leashes are long and costly, and only trips of up to 100 sites are
# solved. Three spiders are solved on the `trio_leashes`.

# %% tags=["parameters"]
rates = [2e-5, 2e-4, 2e-3, 2e-2]
scaled_leashes = [0.1, 0.17, 0.24, 0.32, 0.46, 0.6]
longest_leash = 54
trips = [10, 30]
slowest_for_sigma = 2e-4
trio_leashes = [2, 3, 4, 6]

# %% tags=["limits"]
from spiderrepro.replication import needs

needs.solved(2, longest_leash)
needs.solved(3, trio_leashes)

# %%
from itertools import cycle

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import erf

import spiderrepro as sr
from spiderrepro.exact.boundary_periods import period_statistics
from spiderrepro.exact.diffusive_period import DiffusivePeriod
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import label, shown
from spiderrepro.replication.optima import climb
from spiderrepro.sweeps import sweep_teams

exhibit = Exhibit("beyond_scaling")

# %% [markdown]
# ## The closed form
#
# A boundary period ends in one of two ways: a spider cleaves while its partner is away, or the gap
# between the fronts has reached the gate. Nothing here is fitted.


# %%
def scaled_steps(z):
    """⟨S⟩√r."""
    gaps = np.sqrt(np.pi / 24) * erf(np.sqrt(6) * z)  # the integral of exp(-6u²) up to z
    return 1 / (9 * z / 2 + 3 / 8 * np.exp(-6 * z**2) / gaps)


def error_of_form(d, r, exact):
    return scaled_steps(d * r**0.5) / (exact * r**0.5) - 1


peak = minimize_scalar(lambda z: -scaled_steps(z), (0.2, 0.4), tol=1e-10)
exhibit.note(peak_place=shown(peak.x, ".2f"), peak_height=shown(-peak.fun, ".2f"))
peak.x, -peak.fun

# %% [markdown]
# ## The exact curves

# %%
teams = []
for r in rates:
    leashes = {round(z / r**0.5) for z in scaled_leashes}
    teams += [sr.Team(2, d, r) for d in leashes if 2 <= d <= longest_leash]
solved = sweep_teams(teams, exhibit.execution)
exhibit.data("mean_steps", solved.rows(), keys=["n", "d", "r"])

# %% [markdown]
# If the form is the limit of small r, its error at a fixed z must fall as r does.

# %%
scans, rows = {r: solved.where(r=r) for r in rates}, []
for row in solved.rows():
    d, r = row["d"], row["r"]
    error = error_of_form(d, r, row["mean_steps"])
    rows.append({"r": r, "d": d, "z": d * r**0.5, "error": error})
exhibit.data("errors", rows, keys=["r", "d"], n=2)

# %% [markdown]
# ## The best leash, and for what
#
# From a guess we solve neighbouring leashes until one beats both of its own. On an endless trip the
# least σ/⟨x⟩ goes with the greatest push.

# %%
goals = {"most steps": sr.mean_steps, "endless trip": lambda team: sr.long_time(team).push}
goals |= {trip: lambda team, trip=trip: -sr.randomness(team, trip).sigma for trip in trips}

best = {goal: {} for goal in goals}
for r in rates:
    for goal, merit in goals.items():
        trip = goal if goal in trips else np.inf
        if r >= slowest_for_sigma or trip <= 100:
            guess = round(min(0.33 / r**0.5 + 1, 1.15 * np.sqrt(trip * np.log(1 / r))))
            if top := climb(lambda d, r=r, f=merit: f(sr.Team(2, d, r)), guess, longest_leash):
                best[goal][r] = top.d

names = {goal: f"{goal:,} sites" if goal in trips else goal for goal in goals}
rows = []
for r in rates:
    row = {"r": style.number(r), "d for the most steps|closed form": shown(peak.x / r**0.5, ".1f")}
    row["d for the most steps|exact"] = best["most steps"].get(r, label("–"))
    for goal in [*trips, "endless trip"]:
        row[f"exact d for the least σ/⟨x⟩|{names[goal]}"] = best[goal].get(r, label("–"))
    rows.append(row)
caption = "The best leashes of two spiders. A dash is d = 2, or a leash longer than we solved."
exhibit.table("peaks", caption, rows, keys=["r"])

# %% [markdown]
# The report quotes the closed form's error at the exact optimum. A note's name ends in its rate,
# as in error_0_002.


# %%
def note_at(r, **values):
    rate = np.format_float_positional(r).replace(".", "_")
    exhibit.note(**{f"{name}_{rate}": value for name, value in values.items()})


for r, d in best["most steps"].items():
    error = error_of_form(d, r, sr.mean_steps(sr.Team(2, d, r)))
    note_at(r, error=shown(abs(error), ".0%"))

# %% [markdown]
# Just after the best leash has grown by a site, the formula lags furthest behind it.

# %%
LAGGING = 0.0043
top = climb(lambda d: sr.mean_steps(sr.Team(2, d, LAGGING)), 5, 10)
exhibit.note(lagging_formula=shown(peak.x / LAGGING**0.5, ".1f"), lagging_best=top.d)
top.d

# %% [markdown]
# On a shorter trip the least σ comes on a shorter leash than the most steps do. At slow cleavage
# that holds up to trips of hundreds of sites.

# %%
if slowest_for_sigma < 1e-3 and longest_leash > 33:
    stepping = climb(lambda d: sr.mean_steps(sr.Team(2, d, 1e-4)), 32, longest_leash)
    steady = climb(lambda d: -sr.randomness(sr.Team(2, d, 1e-4), 400).sigma, 31, longest_leash)
    exhibit.note(slow_steps_best=stepping.d, slow_sigma_best=steady.d)

# %% [markdown]
# ## The steps and the gear
#
# The gear is the sites that a period cleaves in a lane, over the way back. So the way back is
# 1 − push times those sites. The report derives that it tends to 2/n as r → 0, and then d → ∞. F is
# the way back over that limit. For a lone spider it is 1 at every rate.


# %%
def sites_cleaved(team):
    return period_statistics(team).cleavages.sum() / team.n


def way_back(team):
    return (1 - sr.long_time(team).push) * sites_cleaved(team)


def factor(team):
    return team.n * way_back(team) / 2


SLOWEST = 1e-8
pair_leashes = [d for d in (2, 3, 4, 6, 8, 12, 16, 32, 48) if d <= longest_leash]
teams = [sr.Team(1, 2, r) for r in rates]
for d in pair_leashes:
    finite = [r for r in rates[1:] if d <= min(16, 1.2 / r**0.5)]
    teams += [sr.Team(2, d, r) for r in [SLOWEST, *finite]]
teams += [sr.Team(3, d, SLOWEST) for d in trio_leashes]
factors = {team: factor(team) for team in teams}

for n, d in ((2, 48), (3, 6)):
    if value := factors.get(sr.Team(n, d, SLOWEST)):
        exhibit.note(**{f"factor_n{n}_d{d}": shown(value, ".2f")})
rows = []
for team, value in factors.items():
    rows.append({"n": team.n, "d": team.d, "r": team.r, "way_back": 2 * value / team.n, "F": value})
exhibit.data("push_and_steps", rows, keys=["n", "d", "r"])

# %% [markdown]
# The gear is highest where the sites cleaved over F are. One site past the peak of the steps, those
# sites have hardly fallen. If F has fallen by more, the best leash for σ lies further on.

# %%
falls = {}
for r, d in best["most steps"].items():
    here, further = sr.Team(2, d, r), sr.Team(2, d + 1, r)
    falls[r] = [1 - value(further) / value(here) for value in (sites_cleaved, factor)]
    note_at(r, sites_fall=shown(falls[r][0], ".1%"), factor_fall=shown(falls[r][1], ".1%"))
falls

# %% [markdown]
# Why does F fall? The paper says that a longer leash makes it easier to return to the boundary. A
# walker that starts a distance h from a boundary is still away with chance h/√(πDt), so Fig. 10's
# walkers tell how far off a period starts in effect. If the paper's effect is ours, that and our
# way back should be alike.

# %%
LATE, rows, gaps = 2e4, [], []
for d in [d for d in (2, 4, 8, 16) if d <= longest_leash]:
    team = sr.Team(2, d, SLOWEST)
    law = sr.long_time(team)
    _, (still_away,) = DiffusivePeriod(d, LATE).evolve([LATE])
    ours = way_back(team)
    papers = still_away * np.sqrt(np.pi * law.diffusion_constant * LATE)
    rows.append({"d": d, "from the gear": shown(ours, ".2f"), "from Fig. 10": shown(papers, ".2f")})
    gaps.append(abs(papers / ours - 1))
exhibit.note(ways_back_gap=shown(max(gaps), ".0%"))
caption = (
    "A pair's way back to the boundary, in sites, measured in two ways for r → 0: as "
    "the sites cleaved per lane over the gear, and as √(πDt) times the share of Fig. 10's pairs "
    "still away."
)
exhibit.table("ways-back", caption, rows, keys=["d"])

# %% [markdown]
# In the end ⟨x⟩ grows as √D push / (1 − push). How far does a pair near its best leash then lead a
# lone spider, if cleavage is far slower than in Fig. 2?


# %%
def late_advance(team):
    law = sr.long_time(team)
    return law.diffusion_constant**0.5 * law.push / (1 - law.push)


if longest_leash >= 48:
    lead = late_advance(sr.Team(2, 48, 5e-5)) / late_advance(sr.Team(1, 2, 5e-5))
    exhibit.note(lead=shown(lead, ".0f"))

# %% [markdown]
# ## The picture

# %%
figure, (curves, leash, ratio) = style.mosaic("aa;bc", 6, [1, 1.1], [1, 1])
z = np.linspace(0.01, 1.1 * max(scaled_leashes), 200)
curves.plot(z, scaled_steps(z), color="0.75", linewidth=4, label="formula")
for (r, scan), marker in zip(scans.items(), cycle("os^D")):
    look = {"color": style.rate_colour(r), "linewidth": 0.8, "label": style.rate_label(r)}
    curves.plot(scan["d"] * r**0.5, scan["mean_steps"] * r**0.5, marker=marker, **look)
curves.set(xlabel=r"scaled leash $d\sqrt{r}$", ylabel=r"scaled steps $\langle S\rangle\sqrt{r}$")
curves.set(xlim=(0, None), ylim=(0, None))
figure.legend(loc="outside upper center", ncols=5, columnspacing=1)


def draw_way_back(n, r, marker, **look):
    found = {team.d: 2 * value / n for team, value in factors.items() if (team.n, team.r) == (n, r)}
    ratio.plot(list(found), list(found.values()), marker, linewidth=0.6, **look)


for r in rates:
    draw_way_back(2, r, ".-", color=style.rate_colour(r))
for n, marker in ((3, "s-"), (2, "o-")):
    label_text = rf"$n={n}$, $r\to0$"
    colour = style.size_colour(n)
    draw_way_back(n, SLOWEST, marker, color=colour, fillstyle="none", label=label_text)
ratio.set(xscale="log", xlabel=style.LEASH_LABEL, ylabel="way back, in sites")
ratio.legend()
style.plain_log_ticks(ratio.xaxis, [d for d in (2, 4, 8, 16, 48) if d <= longest_leash])

aims = {goal: name if goal == "most steps" else f"least σ, {name}" for goal, name in names.items()}
leash.loglog(rates, peak.x / np.sqrt(rates), color="0.75", linewidth=4)
for (goal, found), marker in zip(best.items(), "o^svD<>p" * len(best), strict=False):
    look = {"color": style.GREY, "linewidth": 0.6} if goal in trips else {"color": style.INK}
    look = {"linewidth": 0, "fillstyle": "none"} | look
    leash.plot(list(found), list(found.values()), marker=marker, label=aims[goal], **look)
leash.set(xlabel="cleavage rate $r$", ylabel="best leash $d$", ylim=(2, 500))
leash.legend(loc="upper right")
style.plain_log_ticks(leash.yaxis, [3, 10, 30, 100])

exhibit.figure(
    figure,
    "All values are exact, and for a pair unless marked. (a) The steps, scaled as the formula "
    "asks. (b) The best leash for the steps, and for the spread on several trips. The grey line is "
    "the formula's peak. (c) The way back, which is the sites that a period cleaves in each lane, "
    "divided by the gear. Violet lines are for the rates of (a).",
    shows="As cleavage slows, the steps of a pair approach one curve.",
    alt="Rescaled curves of mean steps approach the closed form as cleavage slows. The way back "
    "gets shorter as the leash grows. "
    "The best leash follows one over the root of the "
    "rate on long trips, and grows far more slowly on short ones.",
)
