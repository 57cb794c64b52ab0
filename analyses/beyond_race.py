# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The race, and what a team costs in punctuality
#
# Does a team reach the end of a track at a more predictable time than a lone spider does? The paper
# shows that a team's *position* at a given time is more predictable, for the distance gone. It does
# not study times of arrival. We simulate them, for the paper's own team and for a second team, and
# compare their whole distribution with the prediction of our long-time law.
#
# A team is $n$ two-legged spiders on parallel lanes, whose leash keeps all legs within $d$ sites of
# each other. A leg lets go of a used site (product) at rate 1, which sets the unit of time. It lets
# go of a fresh site (substrate) at the rate $r$, and cleaves it to product in doing so. Here the
# track has a wall at its start, behind which no leg can bind. The team's position $x$ is the mean
# site of its legs, counted from the start, and a run ends when $x$ first reaches $L$, the length of
# the track in sites. The distribution is derived in
# [its section of the report](../docs/report.html#beyond-race).
#
# The paper is Rank, Reese and Frey, Phys. Rev. E 87, 032706 (2013). For the full rules of motion,
# see [the model](../docs/report.html#the-model).
#
# ## Parameters
#
# For another team, change `n`, `d` and `r` in the next cell, and then choose "Run All Cells" in the
# Run menu. Your team appears in panel (b) of the figure. The paper's team stays in panel (a).

# %% tags=["parameters"]
n = 4  # spiders in the team of panel (b)
d = 5  # its leash length, in sites
r = 0.04  # its cleavage rate; a leg lets go of product at rate 1
track = 100  # length L of the track in both panels, in sites
trips = [
    [1, 2, 0.1, 30],
    [1, 2, 0.1, 100],
    [2, 3, 0.1, 100],
    [1, 2, 0.01, 100],
    [2, 5, 0.01, 100],
    [1, 2, 0.003, 100],
    [2, 8, 0.003, 100],
    [1, 2, 1, 5],
    [1, 2, 0.0001, 100],
]  # trips on which the law is tested; a row is n, d and r of a solvable team, and L in sites
# A lone spider in the figure gets 4 times `runs`, and a trip with r up to 0.001 gets an eighth.
runs = 12_000  # runs of each team
seed = 29  # seed of the random numbers, which fixes every simulated value

# %% [markdown]
# The next cell stops at once if a track is too long, or a team of `trips` too large to solve.

# %% tags=["limits"]
import spiderrepro as sr
from spiderrepro import limits
from spiderrepro.replication import needs
from spiderrepro.validation import whole_number

whole_number("n", n, 2)
whole_number("track", track, 1, limits.MAX_DISTANCE)
if any(len(row) != 4 for row in trips):
    raise ValueError("each row of trips must be [n, d, r, sites]")
for *shape, sites in trips:
    needs.solved(sr.Team(*shape).n, sr.Team(*shape).d)
    whole_number("the sites of a trip", sites, 1, limits.MAX_DISTANCE)

# %%
import numpy as np

from spiderrepro.arrival_law import ArrivalLaw
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit
from spiderrepro.replication.numbers import label, shown
from spiderrepro.replication.team_laws import solved_or_fitted_law
from spiderrepro.results import Estimate
from spiderrepro.simulation.crossings import interval_ahead
from spiderrepro.simulation.estimators import interquartile_estimate, mean_estimate, ratio_estimate

exhibit = Exhibit("beyond_race", seed)

# %% [markdown]
# ## The runs
#
# Each team of the figure races a lone spider with the same cleavage rate.

# %%
PAPERS_TEAM = sr.Team(4, 8, 0.01)  # the largest team of the paper's Fig. 2
NO_TIME_LIMIT = 1e10  # Every run arrives in the end, and a mean needs all of them.


def lone_rival(team):
    """Return a lone spider with the team's cleavage rate. It feels no leash."""
    return sr.Team(1, 2, team.r)


def deliver(team, sites, count):
    """Simulate `count` runs over a track of so many sites, and return their times of arrival."""
    return sr.delivery(
        team, sites, runs=count, max_time=NO_TIME_LIMIT, fast=True, **exhibit.simulation()
    )


# %% [markdown]
# First comes the race of the chosen team. A lone spider is cheap, so it gets more runs.

# %%
team = sr.Team(n, d, r)
arrivals = {}
arrivals[lone_rival(team)] = deliver(lone_rival(team), track, 4 * runs)
arrivals[team] = deliver(team, track, runs)
arrivals[team]

# %% [markdown]
# Next come the `trips`, on which we will test the law. Runs at very slow cleavage take long, so we
# make fewer of them.

# %%
VERY_SLOW = 1e-3

tests = {}
for *shape, sites in trips:
    walker = sr.Team(*shape)
    count = runs if walker.r > VERY_SLOW else max(runs // 8, 256)
    tests[walker, sites] = deliver(walker, sites, count)

# %% [markdown]
# Last comes the race of the paper's team.

# %%
for racer, count in ((lone_rival(PAPERS_TEAM), 4 * runs), (PAPERS_TEAM, runs)):
    if racer not in arrivals:
        arrivals[racer] = deliver(racer, track, count)
arrivals[PAPERS_TEAM]

# %% [markdown]
# ## Two measures of punctuality
#
# Write $T_q$ for the time by which the share $q$ of the runs have arrived, so that $T_{0.5}$ is the
# median. The middle half of the runs arrive within the *interquartile range*
#
# $$\text{IQR}=T_{0.75}-T_{0.25},$$
#
# which says how punctual a typical run is. The standard deviation is a second measure. It averages
# squared deviations, so a few very late runs can dominate it.


# %%
def statistics(runs_of_team):
    """Estimate the centre and the width of the times of arrival, each in two ways."""
    quartiles = runs_of_team.quantile(0.25), runs_of_team.quantile(0.75)
    return {
        "median": runs_of_team.quantile(0.5),
        "mean": Estimate(runs_of_team.mean, runs_of_team.mean_stderr),
        "interquartile range": interquartile_estimate(*quartiles),
        "standard deviation": Estimate(runs_of_team.std, runs_of_team.std_stderr),
    }


def has_quantile(runs_of_team, share):
    """Say whether ten runs or more lie beyond a quantile, as its error bar requires."""
    return runs_of_team.runs * min(share, 1 - share) >= 10


def team_cells(walker):
    """Return the cells that name a team in a table."""
    return {"n": walker.n, "d": walker.d if walker.n > 1 else "–", "r": f"{walker.r:g}"}


# %%
racers = dict.fromkeys([lone_rival(PAPERS_TEAM), PAPERS_TEAM, lone_rival(team), team])
measured = {racer: statistics(arrivals[racer]) for racer in racers}
for racer in racers:
    if has_quantile(arrivals[racer], 0.99):
        measured[racer]["99% arrived by"] = arrivals[racer].quantile(0.99)

rows = [team_cells(racer) | measured[racer] for racer in racers]
caption = (
    f"The simulated time of arrival over {track} sites, for the curves of the figure. The "
    "interquartile range is the width of the interval in which the middle half of the runs arrive."
)
exhibit.table("widths", caption, rows, keys=["n", "d", "r"], in_view=True)

# %% [markdown]
# A team that is mostly early and now and then very late has delivered more than a lone spider only
# for deadlines within some interval. We find that interval for the chosen team, from the crossings
# of the two curves of the share arrived.

# %%
deadlines = np.geomspace(track**2 / 100, 100 * track**2, 2000)
shares = {
    racer: np.searchsorted(np.sort(arrivals[racer].times), deadlines) / arrivals[racer].runs
    for racer in (team, lone_rival(team))
}
ahead = interval_ahead(deadlines, shares[team], shares[lone_rival(team)])
if ahead:
    print(f"The team is ahead for deadlines from t = {ahead[0]:,.0f} to {ahead[1]:,.0f}.")
else:
    print("The two curves do not cross twice, so there is no such interval.")

# %% [markdown]
# ## The distribution by the long-time law
#
# The [long-time law](../docs/report.html#beyond-long-time) describes a team by three numbers: its
# diffusion constant $D$ on product, the time $w$ for which it waits at each fresh site, and its
# *gear* $g$, the number of sites that it gains for each site that it has to wander. The law makes
# the time of arrival a fixed wait plus a random time of wandering,
#
# $$T=wL+\frac{L^2}{D}\sum_{k=1}^\infty\frac{G_k}{\pi^2\,(k-1/2)^2},$$
#
# where the $G_k$ are independent gamma variables of shape $1/g$. `ArrivalLaw` evaluates this
# distribution by a series, without sampling.
#
# If a team is too large to solve, we fit $w$ and $g$ to its simulated mean position on an endless
# track. Nothing is fitted to the times of arrival. If that fit fails, the figure shows no law for
# the team.

# %%
FIT_RUNS = 2048  # These fix the gear of the paper's team to about 3%.

laws = {}
for racer in racers:
    try:
        laws[racer] = ArrivalLaw(solved_or_fitted_law(racer, FIT_RUNS, exhibit.simulation), track)
        print(f"{racer} has a gear of {laws[racer].gear}.")
    except ValueError as error:
        print(f"{racer} has no law here: {error}")

# %% [markdown]
# ### How accurate is the law?
#
# The law takes a team for a point, so it needs a track of at least 30 sites and ten leash lengths.
# It also takes the waits for fixed, though their sum scatters by up to about $\sqrt L/r$. That
# scatter must be small beside the width that we ask the law for. We set these conditions after
# trial runs. Of the standard `trips`, the last two break one condition each.

# %%
test_laws = {(walker, sites): ArrivalLaw(sr.long_time(walker), sites) for walker, sites in tests}
tested = {trip: statistics(runs_of_team) for trip, runs_of_team in tests.items()}


def conditions(walker, sites, largest_scatter):
    """Say whether the track is long enough, and the scatter of the waits small enough."""
    is_long = sites >= max(30, 10 * walker.d)
    return label("met" if is_long and np.sqrt(sites) / walker.r < largest_scatter else "not met")


# %% [markdown]
# For the quantiles, the scatter of the waits must be under 0.4 of the law's interquartile range.

# %%
rows = []
for (walker, sites), law in test_laws.items():
    row = team_cells(walker) | {"sites": sites}
    for share in (0.1, 0.5, 0.9, 0.99):
        if has_quantile(tests[walker, sites], share):
            simulated = tests[walker, sites].quantile(share)
            ratio = ratio_estimate(Estimate(law.quantile(share), 0), simulated)
            row[f"quantile, law over simulated|{share:.0%}"] = shown(ratio, ".2f")
    row["interquartile range|simulated"] = tested[walker, sites]["interquartile range"]
    row["interquartile range|law"] = shown(law.interquartile_range, ",.0f")
    row["conditions"] = conditions(walker, sites, 0.4 * law.interquartile_range)
    rows.append(row)
caption = (
    "The law's quantiles of the time of arrival, divided by the simulated ones, and the "
    "interquartile range by both methods. The ratios have errors of up to several percent at 99%, "
    "and that quantile is left out where too few runs lie beyond it."
)
exhibit.table("quantiles", caption, rows, keys=["n", "d", "r", "sites"])

# %% [markdown]
# The law's standard deviation is
#
# $$\sigma_T=\frac{L^2}{D\sqrt{6g}},$$
#
# and for this the scatter of the waits must be under a quarter of $\sigma_T$.

# %%
rows = []
for (walker, sites), law in test_laws.items():
    row = team_cells(walker) | {"sites": sites}
    row["gear"] = shown(law.gear.value, ".2f")
    row["mean time"] = shown(tested[walker, sites]["mean"], ",.0f")
    row["standard deviation|simulated"] = tested[walker, sites]["standard deviation"]
    row["standard deviation|formula"] = shown(law.std, ",.0f")
    row["conditions"] = conditions(walker, sites, law.std / 4)
    rows.append(row)
caption = "The simulated mean and standard deviation of the time of arrival, and the law's formula."
exhibit.table("scatter", caption, rows, keys=["n", "d", "r", "sites"])

# %% [markdown]
# ## The data
#
# `arrivals.csv` holds the simulated curves of panel (b), and `arrivals_papers_team.csv` those of
# panel (a). Both have these columns.
#
# - `n`, `d`, `r`: the team. The rows with `n` equal to 1 are the lone spider's.
# - `sites`: the length of the track.
# - `time`: a time, in units of the mean time until a leg lets go of product.
# - `arrived`, `arrived_stderr`: the share of the runs that had arrived by then, and its error.

# %%
times = track**2 * np.arange(0.25, 15.1, 0.25)


def write_race(name, walker):
    """Write the share arrived at each time, for a team and its lone rival."""
    rows = [
        {"n": racer.n, "d": racer.d, "time": time, "arrived": arrivals[racer].share(time)}
        for racer in (lone_rival(walker), walker)
        for time in times
    ]
    return exhibit.data(name, rows, keys=["n", "d", "time"], r=walker.r, sites=track)


write_race("arrivals", team)

# %%
write_race("arrivals_papers_team", PAPERS_TEAM)

# %% [markdown]
# `arrivals_by_law.csv` holds the law's curves of both panels. Its columns are the same, but
# `arrived` is the law's prediction and has no error bar.

# %%
rows = [
    {"n": racer.n, "d": racer.d, "r": racer.r, "time": time, "arrived": share}
    for racer, law in laws.items()
    for time, share in zip(times, law.share(times), strict=True)
]
exhibit.data("arrivals_by_law", rows, keys=None, sites=track)

# %% [markdown]
# ## The figure
#
# Each curve is the share of the runs that have arrived by each time. The bars under the curves span
# the middle half of the runs.


# %%
def draw_racer(ax, racer, grid, bar_height):
    """Draw a team's simulated curve with its median, mean and middle half, and the law's curve."""
    runs_of_team = arrivals[racer]
    colour = style.size_colour(racer.n)
    name = f"{racer.n} spiders, $d={racer.d}$" if racer.n > 1 else "a lone spider"
    simulated = [runs_of_team.share(time).value for time in grid]
    ax.plot(grid, simulated, color=colour, linewidth=3.5, alpha=0.75, label=name)
    if racer in laws:
        ax.plot(grid, laws[racer].share(grid), color=style.INK, linewidth=0.7)
    for centre, marker in (("median", "o"), ("mean", "D")):
        time = measured[racer][centre].value
        share = runs_of_team.share(time).value
        ax.plot(time, share, marker, color=colour, markerfacecolor="white", markersize=6, zorder=3)
    quartiles = [runs_of_team.quantile(share).value for share in (0.25, 0.75)]
    ax.plot(quartiles, [bar_height] * 2, color=colour, linewidth=6, solid_capstyle="butt")


# %%
def draw_race(ax, walker, latest):
    """Draw a team and its lone rival up to the time `latest`."""
    grid = np.linspace(0, latest, 400)
    draw_racer(ax, lone_rival(walker), grid, bar_height=-0.045)
    draw_racer(ax, walker, grid, bar_height=-0.095)
    ax.axhline(0, color=style.GREY, linewidth=0.6)
    ax.set(xlabel="time $t$", xlim=(0, latest), ylim=(-0.14, 1.02), yticks=np.linspace(0, 1, 5))
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.locator_params(axis="x", nbins=4)
    ax.legend(loc="lower right", bbox_to_anchor=(1, 0.13))


# %%
figure, (left, right) = style.panels(1, 2, height=3.7, sharey=True)
latest = max(arrivals[racer].quantile(0.92).value for racer in racers)
draw_race(left, PAPERS_TEAM, latest)
draw_race(right, team, latest)
style.name_panel(left, f"the paper's team, {style.rate_label(PAPERS_TEAM.r)}")
style.name_panel(right, style.rate_label(r))
left.set(ylabel="share arrived")

hollow = {"color": style.INK, "markerfacecolor": "white", "markersize": 6}
key = left.plot([], [], color=style.INK, linewidth=0.7, label="long-time law")
key += left.plot([], [], "o", label="median", **hollow)
key += left.plot([], [], "D", label="mean", **hollow)
key += left.plot([], [], color=style.GREY, linewidth=6, label="middle half of the runs")
figure.legend(handles=key, loc="outside upper center", ncols=4)

exhibit.figure(
    figure,
    f"The share of the runs that have covered {track} sites by each time, for a lone spider and "
    f"(a) the paper's team, n = {PAPERS_TEAM.n}, d = {PAPERS_TEAM.d} at r = {PAPERS_TEAM.r:g}, or "
    f"(b) n = {n}, d = {d} at r = {r:g}. Coloured curves are simulated, from at least {runs:,} "
    "runs each, and the bars below them span the middle half of the arrivals. Thin black curves "
    "are the long-time law, where we could solve for its numbers or fit them to mean positions. "
    "Nothing is fitted to the times of arrival. The law rises too sharply on a short track or at "
    "very slow cleavage.",
    shows="At slow cleavage the paper's team is very punctual in most runs, and now and then very "
    "late. At faster cleavage, four spiders lose that advantage in punctuality.",
    alt="Two panels of the share arrived against time. In the first, the team's curve jumps to "
    "three quarters within a short interval and then creeps on, while the lone spider's rises "
    "gradually. In the second, the middle halves are equally wide. The team has the earlier median "
    "and the later mean. The law follows all four curves closely.",
)

# %% [markdown]
# A steep curve and a short bar mean that most runs are punctual. A mean far to the right of the
# median means that the remaining runs are very late.
#
# ## Numbers for the report
#
# The paper makes no claim about times of arrival, so there is none to test. The report quotes the
# four curves of the figure.


# %%
def rounded(time, digits=-3):
    """Show a time to the nearest thousand, or to the given number of decimal digits."""
    return shown(Estimate(round(time.value, digits), time.stderr), ",.0f")


early = 2 * track**2  # a deadline between the two medians of the standard race
late = 10 * track**2  # a deadline far in the tail of that race
exhibit.note(early=label(f"{early:,}"), late=label(f"{late:,}"))
for name, racer in (("lone", lone_rival(team)), ("team", team)):
    exhibit.note(**{f"{name}_mean": rounded(measured[racer]["mean"])})
    exhibit.note(**{f"{name}_median": rounded(measured[racer]["median"])})
    exhibit.note(**{f"{name}_early": shown(arrivals[racer].share(early), ".0%")})
    exhibit.note(**{f"{name}_late": shown(arrivals[racer].share(late), ".0%")})
if ahead:
    # The crossing is a label, because `check` already compares the curves that it comes from.
    exhibit.note(ahead_until=label(f"{round(ahead[1], -3):,.0f}"))

# %%
for name, racer in (("paper", PAPERS_TEAM), ("paper_lone", lone_rival(PAPERS_TEAM))):
    width = measured[racer]["interquartile range"]
    exhibit.note(**{f"{name}_width": rounded(width, -2 if racer.n > 1 else -3)})
    exhibit.note(**{f"{name}_median": rounded(measured[racer]["median"])})
    exhibit.note(**{f"{name}_std": rounded(measured[racer]["standard deviation"])})
for name, racer in (("paper", PAPERS_TEAM), ("team", team)):
    if racer in laws:
        exhibit.note(**{f"{name}_gear": shown(laws[racer].gear, ".0f")})

# %% [markdown]
# To say how late the late runs are, we take those that need over ten times the median of the
# paper's team, and find by how much they exceed that time on average.

# %%
RUNS_FOR_THE_TAIL = 10_000  # Only about one run in a hundred is that late.

very_late = 10 * measured[PAPERS_TEAM]["median"].value
for name, racer in (("paper", PAPERS_TEAM), ("paper_lone", lone_rival(PAPERS_TEAM))):
    excess = arrivals[racer].times[arrivals[racer].times > very_late] - very_late
    if runs >= RUNS_FOR_THE_TAIL and len(excess) > 1 and np.isfinite(excess).all():
        exhibit.note(**{f"{name}_excess": rounded(mean_estimate(excess), -4)})
        print(f"{racer}: {len(excess)} runs exceed t = {very_late:,.0f} by {mean_estimate(excess)}")

# %% [markdown]
# The report also compares the widths of some teams with a lone spider's.


# %%
def over_lone(width, walker):
    """Divide one of the two widths of a team in the figure by that of its lone rival."""
    return ratio_estimate(measured[walker][width], measured[lone_rival(walker)][width])


exhibit.note(team_scatter=shown(over_lone("standard deviation", team), ".1f"))

QUOTED_PAIRS = {"fast": sr.Team(2, 3, 0.1), "slow": sr.Team(2, 8, 0.003)}  # two of the `trips`
for name, pair in QUOTED_PAIRS.items():
    together = tested.get((pair, 100))
    alone = tested.get((lone_rival(pair), 100))
    if together and alone:
        for note, width in (("scatter", "standard deviation"), ("width", "interquartile range")):
            ratio = ratio_estimate(together[width], alone[width])
            exhibit.note(**{f"{name}_{note}": shown(ratio, ".1f")})

# %%
JAMMED_TEAM = sr.Team(PAPERS_TEAM.n, 2, PAPERS_TEAM.r)  # the paper's team on the shortest leash

jammed = ArrivalLaw(sr.long_time(JAMMED_TEAM), track)
jammed_width = jammed.interquartile_range / laws[lone_rival(JAMMED_TEAM)].interquartile_range
exhibit.note(jammed_width=shown(jammed_width, ".0f"))
print(f"{JAMMED_TEAM}: the interquartile range is {jammed_width:.1f} times a lone spider's.")

# %% [markdown]
# ## What we found

# %%
sentences = []
for walker in dict.fromkeys([PAPERS_TEAM, team]):
    sentences.append(
        f"For the team {walker} over {track} sites, the interquartile range of the time of arrival "
        f"is {over_lone('interquartile range', walker)} times a lone spider's, and the standard "
        f"deviation is {over_lone('standard deviation', walker)} times a lone spider's."
    )
if ahead:
    sentences.append(
        f"For deadlines between about {ahead[0]:,.0f} and {ahead[1]:,.0f}, a larger share of the "
        f"runs was in time for the team {team} than for a lone spider."
    )
exhibit.conclude(*sentences)
