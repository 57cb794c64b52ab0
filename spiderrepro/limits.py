"""Limits on the size of a request, checked by arithmetic before anything is allocated.

Each function `require_...` returns nothing, and raises `TooLargeError` past its limit. The error
names the limit and, where there is one, an alternative.
"""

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
    """Refuse a team size or a leash length that is too large for any computation."""
    if n > MAX_SPIDERS:
        raise TooLargeError(f"teams are limited to n = {MAX_SPIDERS} spiders, not {n:,}")
    if d > MAX_LEASH:
        raise TooLargeError(
            f"the leash is limited to d = {MAX_LEASH:,}, not {d:,}",
            "For spiders with no leash use n = 1",
        )


def require_team(team: Team) -> None:
    """Refuse a team that is too large for any computation.

    Args:
        team: Any team.

    Raises:
        TooLargeError: If its size, leash, number of legs or span is past the limit.
    """
    require_simulable(*effective_shape(team.n, team.d))
    if team.legs > MAX_LEGS:
        raise TooLargeError(f"spiders are limited to {MAX_LEGS} legs, not {team.legs:,}")
    if team.span > MAX_SPAN:
        raise TooLargeError(f"the span is limited to {MAX_SPAN} sites, not {team.span:,}")


def require_affordable(
    team: Team, runs: int, duration: float, event_rate: float, other_way: str = ""
) -> None:
    """Refuse runs that would take too many events, singly or together.

    `event_rate` is the number of events per unit of time. `other_way` is appended to the advice.
    """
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
    """Refuse to keep more simulated numbers than fit into memory.

    Args:
        count: How many numbers would be kept.
        what: Their name in the message, such as "positions".
        alternative: A sentence that says what to do instead.

    Raises:
        TooLargeError: If `count` is above `MAX_KEPT_POSITIONS`.
    """
    if count > MAX_KEPT_POSITIONS:
        cause = f"{count:,} {what} are more than the {MAX_KEPT_POSITIONS:,} that can be kept"
        raise TooLargeError(cause, alternative)


def require_track(team: Team, duration: float) -> None:
    """Refuse a run that could cover more sites than the leg kernel can store.

    Only a load that pushes keeps a team moving for ever, at up to a span per unit of time.
    """
    if team.load < 0 and team.n * team.span * duration > MAX_TRACK_SITES:
        raise TooLargeError(
            f"pushed until t = {duration:g}, {team} may cover more than the "
            f"{MAX_TRACK_SITES:,} sites that a run can keep",
            "Shorten the time",
        )


def require_recordable(team: Team, duration: float) -> None:
    """Refuse a trajectory that would have too many numbers to record."""
    require_team(team)
    events = team.n * (team.legs - 1 + min(team.r, 1)) * duration
    if events * (1 + team.n * (team.legs + 1)) > MAX_RECORDED_NUMBERS:
        raise TooLargeError(
            f"a trajectory of about {events:.2g} events is past the {MAX_RECORDED_NUMBERS:,} "
            "numbers that can be recorded",
            "Shorten it, or observe chosen times with simulate and runs=1",
        )


def require_finite_periods(n: int, d: int) -> None:
    """Refuse a team whose boundary periods can be too long to simulate.

    A period visits about as many arrangements of the fronts as there are, and jamming slows it too.
    """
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
    """Estimate the factor by which crowding on the leash slows a team down.

    A team can advance only when no leg stands on its hindmost site. This is about one over the
    chance of that.
    """
    return ((2 * d - 1) / (2 * d - 3)) ** n


def front_arrangements(n: int, d: int) -> int:
    """The number of arrangements of n fronts within d sites, up to shifts and relabelling."""
    return comb(d + n - 1, n - 1)


def exact_states(n: int, d: int) -> int:
    """Estimate the size of the Markov chain that the exact solvers at finite r build.

    For each arrangement of the fronts, the chain has about as many states at the boundary as 12
    cells of the staircase have, counting the spiders' statuses, and d/5 cells of free states.

    Args:
        n: The number of spiders.
        d: The leash length in sites.

    Returns:
        The approximate number of states, to compare with `MAX_EXACT_STATES`.
    """
    return front_arrangements(n, d) * ((2 * d - 1) ** n - (2 * d - 3) ** n) * (60 + d) // 5


def cell_states(n: int, d: int) -> int:
    """The number of states in one cell of the staircase, up to relabelling of the spiders."""
    return comb(2 * d - 2 + n, n) - comb(2 * d - 4 + n, n)


def require_exact(n: int, d: int, alternative: str = "") -> None:
    """Refuse a team that is too large for the exact solvers at finite r.

    Args:
        n: The number of spiders.
        d: The leash length in sites.
        alternative: A sentence for the error, which says what to do instead.

    Raises:
        TooLargeError: If `exact_states` is above `MAX_EXACT_STATES`.
    """
    require_simulable(n, d)
    _require(n, d, exact_states(n, d), MAX_EXACT_STATES, alternative)


def require_cell(n: int, d: int) -> None:
    """Refuse a team that is too large for the exact diffusion constant."""
    require_simulable(n, d)
    alternative = "Simulate it with r = 1, where the variance grows as 2Dt"
    if n > MAX_CELL_SPIDERS:
        raise TooLargeError(f"D is solved up to n = {MAX_CELL_SPIDERS}, not {n}", alternative)
    limit = min(MAX_CELL_STATES, MAX_CELL_STATES_TIMES_N_SQUARED // n**2)
    _require(n, d, cell_states(n, d), limit, alternative)


def require_rational(n: int, d: int) -> None:
    """Refuse a team that is too large to solve in exact fractions."""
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
