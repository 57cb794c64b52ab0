# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The gear, in pictures
#
# Why does a team of molecular spiders advance at all in the long run, when it spends nearly all its
# time in unbiased diffusion? The paper gives no formula for that late motion. Our answer is that
# the edge of the substrate works like a gear. This notebook draws the idea, and `beyond_long_time`
# tests it on real teams. The argument is in
# [its section of the report](../docs/report.html#beyond-push).
#
# A team is $n$ two-legged spiders on parallel lanes, tied by a leash of $d$ sites. A leg lets go of
# a used site (product) at rate 1. It lets go of a fresh site (substrate) at the rate $r$, and
# cleaves it to product in doing so. The team's position $x$ is the mean site of its legs, counted
# from the start. The *front* is the place where the substrate begins. The *gear* is the number of
# sites that the front gains for each site that the team gains by diffusion.
#
# The paper is Rank, Reese and Frey, Phys. Rev. E 87, 032706 (2013). For the full rules of motion,
# see [the model](../docs/report.html#the-model).
#
# ## Parameters
#
# In these pictures a team is nothing but its gear. For another team, change `gear` in the next
# cell, and then choose "Run All Cells". The gear of a small team is
# `1 / (1 - sr.long_time(sr.Team(n, d, r)).push)`.

# %% tags=["parameters"]
gear = 20.0  # gear of the team that is drawn, a pure number; the four spiders of Fig. 2 have 20
hops = 2_000  # hops of one site in each random walk; it takes hundreds to resemble diffusion
runs = 20_000  # random walks in the histogram of running maxima
seed = 27  # seed of the random numbers

# %% [markdown]
# The next cell refuses more hops than fit in memory, before any work starts.

# %% tags=["limits"]
from spiderrepro import limits

limits.require_keepable(runs * hops, "hops", "Lower runs or hops")

# %%
import numpy as np
from scipy import stats

import spiderrepro as sr
from spiderrepro import law_predictions
from spiderrepro.law_predictions import FLOOR, endless_relative_spread
from spiderrepro.replication import diagrams, style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import shown
from spiderrepro.simulation.estimators import jackknife_estimate
from spiderrepro.team import landing_u, leaving_u

exhibit = Exhibit("beyond_push", seed)

# %% [markdown]
# ## A lone spider's gear
#
# A *boundary period* lasts from the moment at which a spider attaches to the substrate until it
# drifts off. In that time it makes on average $\langle S\rangle$ steps from one substrate to the
# next. Each step follows a cleavage, and one last cleavage is followed by drifting off. The spider
# must then diffuse forward by the *return distance* $h$ before it can attach again. So
#
# $$\text{gear}=\frac{\langle S\rangle+1}{h}.$$
#
# We evaluate this for very slow cleavage. The model's coordinate $u$ counts half sites.

# %%
cleaved = sr.mean_steps_limit(1, 2) + 1
return_distance = (landing_u(0) - leaving_u(0)) // 2
lone_gear = cleaved / return_distance
print(f"{cleaved} sites are cleaved for {return_distance} of diffusion: a gear of {lone_gear}.")

# %% [markdown]
# The exact solver finds the gear in another way, from the drift in the steady state. The two values
# must agree.

# %%
VERY_SLOW = 1e-8  # a cleavage rate at which the limit holds to more than six digits
solved_gear = law_predictions.gear(sr.long_time(sr.Team(1, 2, VERY_SLOW)))
if abs(lone_gear - solved_gear) > 1e-6:
    raise ValueError(f"the picture gives a gear of {lone_gear}, and the solver {solved_gear}")
print(f"The solver gives {solved_gear:.6f}.")

# %% [markdown]
# ## The running maximum of a random walk
#
# If we cut all boundary periods out of a run and join the rest, an unbiased random walk $B$
# remains. Its *running maximum* $M$ is the furthest that it has been so far. Over many long walks,
# $M$ is distributed like the positive half of a Gaussian. Its relative spread, the standard
# deviation over the mean, is therefore
#
# $$\frac{\sigma_M}{\langle M\rangle}=\sqrt{\pi/2-1}\approx0.756.$$
#
# We check this on simulated walks. A maximum of $k$ sites on a lattice stands for all maxima from
# $k$ to $k+1$ on a line, so we add half a site.

# %%
rng = np.random.default_rng(exhibit.next_seed())
moves = 2 * rng.integers(2, size=(runs, hops), dtype=np.int8) - 1
maxima = np.array([row.cumsum().max(initial=0) for row in moves]) + 0.5
relative_spread = jackknife_estimate(lambda sample: sample.std() / sample.mean(), maxima)
exhibit.cross_check("the relative spread of a running maximum", FLOOR, relative_spread)
print(f"The relative spread of the simulated maxima is {relative_spread}.")

# %% [markdown]
# ## The team that one walk drives
#
# By the long-time law, the team's front $f$ is the running maximum times the gear. The team's
# position $x$ lags behind the front as far as the walk lags behind its maximum:
#
# $$f=\text{gear}\times M,\qquad x=f-(M-B).$$
#
# To draw a typical walk, we look at the first few and take the one whose maximum is nearest to the
# mean. `walk.csv` has a row for its start and one for each hop. All positions are in sites.
#
# | Column | Meaning |
# |---|---|
# | `gear` | the parameter |
# | `walk` | the position $B$ of the random walk |
# | `record` | its running maximum $M$ |
# | `front` | the team's front $f$ |
# | `team` | the team's position $x$ |

# %%
CANDIDATES = 21  # enough walks for one of them to end near the mean
typical = np.abs(maxima[:CANDIDATES] - maxima.mean()).argmin()
walk = np.append(0, moves[typical].cumsum())
running_maximum = np.maximum.accumulate(walk)
front = gear * running_maximum
team = front - (running_maximum - walk)

rows = [
    {"walk": walk[k], "record": running_maximum[k], "front": front[k], "team": team[k]}
    for k in range(len(walk))
]
exhibit.data("walk", rows, keys=None, gear=gear)

# %% [markdown]
# ## The figure
#
# Panel (a) draws a boundary period of three cleavages, and the return that follows it.


# %%
def draw_period(ax):
    cleavages = 3
    frames = [
        (landing_u(0), 0, "It attaches,\nand a period starts."),
        (leaving_u(cleavages), cleavages, "It cleaves three sites,\nand drifts off."),
        (landing_u(cleavages), cleavages, "It diffuses two sites\nforward, and attaches."),
    ]
    for row, (u, own_front, text) in enumerate(frames):
        y = -3.1 * row
        diagrams.spider(ax, u, own_front, range(-2, 6), y, (u / 2, y + 1.1), style.size_colour(1))
        ax.text(-3, y + 0.4, text, ha="right", va="center", fontsize=9)
    draw_bar(ax, -0.4, cleavages - 0.6, -3.9, f"{cleavages} sites cleaved")
    left_at = leaving_u(cleavages) / 2
    back_at = landing_u(cleavages) / 2
    draw_bar(ax, left_at, back_at, -7.1, f"return distance: {return_distance} sites")
    ax.update_datalim([(-10, 1.5), (14, -7.5)])
    diagrams.canvas(ax)


def draw_bar(ax, start, end, y, text):
    diagrams.arrow(ax, (start, y), (end, y), "|-|", mutation_scale=2)
    ax.plot([end + 0.2, 5.8], [y, y], ":", color=style.GREY, linewidth=0.7)
    ax.text(6, y, text, va="center", fontsize=9, fontweight="bold")


# %% [markdown]
# Panels (b) and (c) show the walk and the team side by side.


# %%
def draw_paths(plain, geared):
    plain.plot(walk, color=style.GREY, linewidth=0.7, label="walk")
    plain.plot(running_maximum, color=style.INK, label="running maximum")
    geared.plot(front, color=style.SUBSTRATE, linewidth=2.2, label="front")
    geared.plot(team, color=style.size_colour(4), linewidth=0.9, label="team")
    for ax in (plain, geared):
        bottom, top = ax.get_ylim()
        ax.set_ylim(top=top + 0.25 * (top - bottom))  # room for the legend
        ax.set(xlabel="time spent diffusing", xticks=[], ylabel="sites")
        ax.legend(loc="upper left", reverse=ax is plain, handlelength=1, borderaxespad=0.1)


# %% [markdown]
# Panel (d) compares the maxima of all the walks with half a Gaussian.


# %%
def draw_maxima(ax):
    mean = maxima.mean()
    edges = np.arange(0, 4 * mean, max(round(mean / 5), 1)) / mean
    ax.hist(maxima / mean, edges, density=True, color="0.8")
    scaled = np.linspace(0, 4, 200)
    ax.plot(scaled, stats.halfnorm(scale=np.sqrt(np.pi / 2)).pdf(scaled), color=style.INK)
    ax.errorbar(1, 0.12, xerr=relative_spread.value, fmt="o", color=style.INK, capsize=3)
    ax.text(1, 0.16, f"$1\\pm{relative_spread.value:.2f}$", ha="center", fontsize=9)
    ax.set(xlabel="maximum / its mean", yticks=[], ylabel="share of walks", xlim=(0, 4))


# %%
figure, axes = style.mosaic("aaa;bcd", 5.2, [1.05, 1], [1.1, 1, 0.9])
draw_period(axes[0])
draw_paths(axes[1], axes[2])
draw_maxima(axes[3])
names = "one period of a lone spider", "a random walk", f"a gear of {gear:g}", "many walks"
for ax, name in zip(axes, names, strict=True):
    style.name_panel(ax, name)

exhibit.figure(
    figure,
    "(a) Large orange dots are substrate. In this example the front gains three sites, and "
    "diffusion has to supply only two. (b) An unbiased random walk and its running maximum, the "
    "furthest that it has been so far. (c) The team that this walk drives, by the long-time law. "
    f"Its front is {gear:g} times the running maximum, and the team dips behind the front by as "
    "many sites as the walk dips below its maximum. Note the scale. (d) The running maxima of "
    f"{runs:,} walks after {hops:,} hops, and half a Gaussian (line). The bar marks their mean and "
    "standard deviation.",
    shows="In the long run, a team with a high gear follows the running maximum of a random walk, "
    "magnified.",
    alt="Four panels. Three drawings show a lone spider that attaches, cleaves three sites and "
    "drifts off, and then diffuses two sites forward to attach again. A jagged random walk runs "
    "under the rising steps of its running maximum. A team's path clings to a twentyfold copy of "
    "those steps. A histogram of many maxima follows half a bell curve.",
)

# %% [markdown]
# The steps in (c) are those of (b) times the gear, while the dips have the same size in both
# panels. So the higher the gear, the more closely the team follows the running maximum, and the
# more its distribution resembles (d).
#
# ## Numbers for the report

# %%
exhibit.note(cleaved=cleaved, way_back=return_distance, lone_gear=lone_gear)
exhibit.note(record_spread=shown(relative_spread, ".2f"))

# %% [markdown]
# ## What we found

# %%
exhibit.conclude(
    f"At very slow cleavage a lone spider cleaves {cleaved} sites on average for each "
    f"{return_distance} that it diffuses forward. Its gear is {lone_gear}, as the solver confirms.",
    f"After {hops:,} hops, the running maximum of a random walk has a relative spread of "
    f"{relative_spread}. The value for an endless walk is {FLOOR:.4f}.",
    f"By the law, a team with a gear of {gear:g} ends up with a relative spread of "
    f"{endless_relative_spread(1 - 1 / gear):.3f}."
    if gear > 1
    else f"A team with a gear of {gear:g} does not advance on average.",
)
