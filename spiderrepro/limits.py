"""What is refused as too large, decided by arithmetic before anything is allocated."""

from math import comb

from spiderrepro.team import Team, effective_shape
from spiderrepro.validation import TooLargeError

MAX_SPIDERS = 64
# The simulation kernels keep up to 8d in 16 bits.
MAX_LEASH = 4_000
MAX_LEGS = 16
MAX_SPAN = 32
MAX_DISTANCE = 10**6
# A run keeps one byte for each site of each lane that it has reached.
MAX_TRACK_SITES = 10**9
MAX_RUNS = 10**9
MAX_PERIODS = 10**10
MAX_TIME = 1e12
MAX_TIME_POINTS = 100_000
MAX_TRIES_PER_RUN = 1e13
# About a year of one core.
MAX_TRIES = 1e17
MAX_FRONT_ARRANGEMENTS = 100_000
MAX_JAMMING = 1e6
MAX_KEPT_POSITIONS = 2 * 10**8
MAX_RECORDED_NUMBERS = 2 * 10**8
MAX_SWEEP_TEAMS = 100_000

MAX_EXACT_STATES = 1_200_000
MAX_CELL_STATES = 500_000
# Each state has up to 2n hops, and each hop stores n numbers.
MAX_CELL_STATES_TIMES_N_SQUARED = 2 * 10**7
# On the shortest leash D falls as 3^-n, and past this it is lost in the solver's residual.
MAX_CELL_SPIDERS = 40
MAX_RATIONAL_STATES = 2_000


def require_simulable(n: int, d: int) -> None:
    if n > MAX_SPIDERS:
        raise TooLargeError(f"teams are limited to n = {MAX_SPIDERS} spiders, not {n:,}")
    if d > MAX_LEASH:
        raise TooLargeError(
            f"the leash is limited to d = {MAX_LEASH:,}, not {d:,}",
            "For spiders with no leash use n = 1",
        )


def require_team(team: Team) -> None:
    require_simulable(*effective_shape(team.n, team.d))
    if team.legs > MAX_LEGS:
        raise TooLargeError(f"spiders are limited to {MAX_LEGS} legs, not {team.legs:,}")
    if team.span > MAX_SPAN:
        raise TooLargeError(f"the span is limited to {MAX_SPAN} sites, not {team.span:,}")


def require_affordable(
    team: Team, runs: int, duration: float, event_rate: float, other_way: str = ""
) -> None:
    if not event_rate * duration <= MAX_TRIES_PER_RUN:
        raise TooLargeError(
            f"one run of {team} to t = {duration:g} takes more than {MAX_TRIES_PER_RUN:g} events",
            f"Shorten the time or lower r{other_way}",
        )
    if runs * event_rate * duration > MAX_TRIES:
        raise TooLargeError(
            f"{runs:,} runs of {team} to t = {duration:g} take more than "
            f"{MAX_TRIES:g} events, about a year of one core",
            f"Use fewer or shorter runs{other_way}",
        )


def require_keepable(count: int, what: str, alternative: str) -> None:
    if count > MAX_KEPT_POSITIONS:
        cause = f"{count:,} {what} are more than the {MAX_KEPT_POSITIONS:,} that can be kept"
        raise TooLargeError(cause, alternative)


def require_track(team: Team, duration: float) -> None:
    """Only a load that pushes keeps a team moving for ever, at up to a span per unit of time."""
    if team.load < 0 and team.n * team.span * duration > MAX_TRACK_SITES:
        raise TooLargeError(
            f"pushed until t = {duration:g}, {team} may cover more than the "
            f"{MAX_TRACK_SITES:,} sites that a run can keep",
            "Shorten the time",
        )


def require_recordable(team: Team, duration: float) -> None:
    require_team(team)
    events = team.n * (team.legs - 1 + min(team.r, 1)) * duration
    if events * (1 + team.n * (team.legs + 1)) > MAX_RECORDED_NUMBERS:
        raise TooLargeError(
            f"a trajectory of about {events:.2g} events is past the {MAX_RECORDED_NUMBERS:,} "
            "numbers that can be recorded",
            "Shorten it, or observe chosen times with simulate and runs=1",
        )


def require_finite_periods(n: int, d: int) -> None:
    """A boundary period visits about as many arrangements of the fronts as there are."""
    require_simulable(n, d)
    if front_arrangements(n, d) > MAX_FRONT_ARRANGEMENTS:
        cause = f"its fronts have more than {MAX_FRONT_ARRANGEMENTS:,} arrangements"
    elif jamming(n, d) > MAX_JAMMING:
        cause = "so many spiders jam on so short a leash"
    else:
        return
    raise TooLargeError(
        f"boundary periods of n={n}, d={d} can be too long to simulate: {cause}",
        "Follow the team for a fixed time with simulate (spiderrepro simulate)",
    )


def jamming(n: int, d: int) -> float:
    """How rarely no leg stands on the hindmost site, which a team needs in order to advance."""
    return ((2 * d - 1) / (2 * d - 3)) ** n


def front_arrangements(n: int, d: int) -> int:
    return comb(d + n - 1, n - 1)


def exact_states(n: int, d: int) -> int:
    """Rough size of the finite-r chain.

    For each arrangement of the fronts it holds about 12 cells of the staircase's worth of states
    at the boundary, counting their flags, and d/5 cells of free ones.
    """
    return front_arrangements(n, d) * ((2 * d - 1) ** n - (2 * d - 3) ** n) * (60 + d) // 5


def cell_states(n: int, d: int) -> int:
    """States in one cell of the staircase, up to relabelling the spiders."""
    return comb(2 * d - 2 + n, n) - comb(2 * d - 4 + n, n)


def require_exact(n: int, d: int, alternative: str = "") -> None:
    require_simulable(n, d)
    _require(n, d, exact_states(n, d), MAX_EXACT_STATES, alternative)


def require_cell(n: int, d: int) -> None:
    require_simulable(n, d)
    alternative = "Simulate it with r = 1, where the variance grows as 2Dt"
    if n > MAX_CELL_SPIDERS:
        raise TooLargeError(f"D is solved up to n = {MAX_CELL_SPIDERS}, not {n}", alternative)
    limit = min(MAX_CELL_STATES, MAX_CELL_STATES_TIMES_N_SQUARED // n**2)
    _require(n, d, cell_states(n, d), limit, alternative)


def require_rational(n: int, d: int) -> None:
    require_simulable(n, d)
    alternative = "Estimate it with simulate_steps (spiderrepro sweep) at a small r"
    _require(n, d, 3 * n * cell_states(n, d) // 2, MAX_RATIONAL_STATES, alternative)


def _require(n: int, d: int, states: int, limit: int, alternative: str) -> None:
    if states > limit:
        size = f"about {states:,}" if states < 10**12 else f"over 1e{len(str(states)) - 1}"
        raise TooLargeError(
            f"n={n}, d={d} is too large to solve exactly: {size} states, "
            f"and the limit is {limit:,}",
            alternative,
        )
