"""Mean and variance of the team's position at any time, and the randomness that follows.

They come from inverting the Laplace transforms of <x> and <x^2>. The second resolvent identity
(Dyson's equation) gives those.

A team differs from the free walk on the staircase only in that an attached right leg moves at
rate r/2, not 1/2. (Every such 1/2 is `MOVE_PROBABILITY`.) Let w be the transform of a moment of the
free walk, as a function of its start, and p the transform of the probability of a state. Then

    moment = w(start) + sum over attached spiders of p (r - 1)/2 (w(moved) - w(here)).

So p is needed only on the held states, in which a spider is attached. The staircase repeats, which
makes w a polynomial in x with periodic coefficients. At the Laplace frequency s it is x/s + phi1
for the mean, and x^2/s + 2 x phi1 + phi2 for the square.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import brentq

from spiderrepro import limits, validation
from spiderrepro import team as rules
from spiderrepro.exact.chain import Phase, chain_of
from spiderrepro.exact.free_region import factorise
from spiderrepro.exact.laplace import Inversion
from spiderrepro.exact.resolvent import Inverse, Resolvent
from spiderrepro.results import Moments, Randomness
from spiderrepro.runtime.solvers import solver
from spiderrepro.staircase import Cell
from spiderrepro.states import hops
from spiderrepro.team import MOVE_PROBABILITY, START_FRONT, START_U, Team, shape_of
from spiderrepro.validation import ConvergenceError, Numbers, TooLargeError


class _SlowedMoves:
    """The moves of attached right legs in one phase.

    Move k starts in the held state `source[k]`, at the position `x[k]`, and adds `shift[k]` to it.
    Within the staircase's cell it leads from the state `here[k]` to `moved[k]`.
    """

    def __init__(self, phase: Phase, cell: Cell, d: int) -> None:
        u = phase.spiders.u
        moves = hops(u, d)
        mover = moves.source, moves.spider
        slowed = rules.needs_cleavage(u[mover], phase.spiders.front[mover], moves.step)
        self.source = moves.source[slowed]
        self.x = rules.position(u[self.source].sum(axis=1), u.shape[1])
        self.shift = moves.step[slowed] / (2 * u.shape[1])
        self.here = cell.find(u[self.source])
        self.moved = cell.find(moves.target[slowed])


class MomentTransforms:
    """The Laplace transforms of <x> and <x^2>, at any frequency s."""

    def __init__(self, n: int, d: int, r: float) -> None:
        self._r = r
        self._cell = Cell(n, d)
        self._chain = chain = chain_of(n, d, track_periods=False)
        self._slowed = [_SlowedMoves(phase, self._cell, d) for phase in chain.phases]
        self._on_axis: Inverse | None = None
        # The start is a unit of flux into phase 0, as if the last phase's cleavage had led there.
        start = np.full((1, n), START_U)
        self._start_in_cell = self._cell.find(start)[0]
        self._start = [np.zeros(phase.cleavages.shape[0]) for phase in chain.phases]
        self._start[-1][chain.phases[0].held.find(chain.codes.encode(START_FRONT, start))] = 1

    def push(self) -> float:
        """How far the substrate moves a team for each site that its fronts gain.

        On product, x + chi does not drift (staircase.py). So the push is the drift that the slowed
        moves give it, summed over the steady state's times in one round of cleavages.
        """
        chi = self._cell.corrector()
        pushes = []
        for times in Resolvent(self._chain, self._r, 0.0).steady_states([1e-9, 1e-12]):
            drifts = (
                time[moves.source] @ (moves.shift + chi[moves.moved] - chi[moves.here])
                for moves, time in zip(self._slowed, times, strict=True)
            )
            pushes.append((self._r - 1) * MOVE_PROBABILITY * float(sum(drifts)))
        rough, fine = pushes
        # The drifts are of order 1 / r, and cancel to order 1.
        if not abs(rough - fine) + 5e-16 / self._r <= 1e-6:
            raise ConvergenceError(f"the push at r = {self._r:g} is lost in rounding")
        return fine + 0.0  # not -0.0

    def rough_mean(self, s: float) -> float:
        """The transform of <x> at a real s, to a low accuracy that is enough to locate t*."""
        return self._transforms(s, 1e-4, with_square=False)[0]

    def mean_and_square(self, s: complex) -> NDArray:
        """The transforms of <x> and <x^2> at s, as an array of two entries."""
        # Times in held states are of order 1 / r, and their terms cancel to order 1.
        return self._transforms(s, min(max(1e-9 * self._r, 1e-15), 1e-11), with_square=True)

    def _transforms(self, s: complex, accuracy: float, with_square: bool) -> NDArray:
        """Evaluate the module's formula for the mean, and for the square if it is asked for."""
        # 1. The free walk: w at the start, where x = 0.
        phi1, phi2, phi2_constant = self._periodic_parts(s)
        mean = phi1[self._start_in_cell]
        square = phi2[self._start_in_cell] + phi2_constant

        # 2. The occupation p of the held states.
        # A contour starts on the real axis, and what is learnt there serves its other nodes.
        resolvent = Resolvent(self._chain, self._r, s, self._on_axis if s.imag else None)
        if not s.imag:
            self._on_axis = resolvent.inverse
        occupation = resolvent.occupation(self._start, accuracy)

        # 3. Each slowed move adds p (r - 1)/2 times its change of w.
        rate_change = (self._r - 1) * MOVE_PROBABILITY
        changes = []
        for moves, time in zip(self._slowed, occupation, strict=True):
            weight = rate_change * time[moves.source]
            change = moves.shift / s + phi1[moves.moved] - phi1[moves.here]
            mean += weight @ change
            square += weight @ (
                2 * moves.x * change
                + moves.shift * (moves.shift / s + 2 * phi1[moves.moved])
                + (phi2[moves.moved] - phi2[moves.here])
            )
            changes.append(change)
        if not with_square:
            return np.array([mean])

        # 4. Held states count x from the hindmost front, so the term 2 x change lacks that front.
        # Feeding in each of its advances as a new source gives p weighted by it.
        advances = [
            phase.advances @ (self._r * time)
            for phase, time in zip(self._chain.phases, occupation, strict=True)
        ]
        by_front = resolvent.occupation(advances, accuracy)
        for moves, time, change in zip(self._slowed, by_front, changes, strict=True):
            square += 2 * rate_change * time[moves.source] @ change
        return np.array([mean, square])

    def _periodic_parts(self, s: complex) -> tuple[NDArray, NDArray, complex]:
        """Solve for phi1, the varying part of phi2, and the constant part of phi2.

        The constant is kept apart because it is so large that the rest would be lost in rounding.
        With Q for the cell's generator, and sums over the hops of a state, the equations are

            (s - Q) phi1 = sum of rate * shift / s,
            (s - Q) phi2 = sum of rate * shift * (shift / s + 2 phi1 after the hop).
        """
        cell = self._cell
        factors = factorise(s * sparse.eye_array(len(cell.table)) - cell.generator)

        def varying_part(source: NDArray) -> NDArray:
            solution = factors.solve(source - cell.equilibrium @ source)
            return solution - cell.equilibrium @ solution

        phi1 = varying_part(cell.rate_of_change(cell.shift / s))
        spreading = cell.rate_of_change(cell.shift * (cell.shift / s + 2 * phi1[cell.target]))
        return phi1, varying_part(spreading), cell.equilibrium @ spreading / s


_TOLERANCE = 1e-6
# Nodes are solved until the error is this small, or until more of them would not help.
_AIM = 1e-7
_DIGITS_TO_TRY = (12, 15)
# One contour serves times up to this many times its earliest.
_WINDOW = 10.001


class _Instant(NamedTuple):
    """The moments at one time, or their relative errors."""

    mean: float
    variance: float
    velocity: float
    alpha: float


class _Displacement:
    """Inverts one team's transforms to the tolerance."""

    def __init__(self, team: Team) -> None:
        n, d = shape_of(team)
        limits.require_exact(n, d, "Estimate its moments with simulate (spiderrepro simulate)")
        self.team = team
        self.transforms = MomentTransforms(n, d, team.r)

    def inversion(self, earliest: float, latest: float, digits: float) -> Inversion:
        """Set up the inverse Laplace transform for the times from `earliest` to `latest`."""
        # The n cleavages of a round act like a clock, whose poles lie off the real axis.
        # They matter until the clock has lost its phase. Cleavage or hopping sets its pace.
        n = self.team.n
        pace = min(self.team.r, 2 * MOVE_PROBABILITY)
        clock_runs = earliest * pace < 300
        sector = max(math.pi / 2 - math.pi / n, math.pi / 8) if clock_runs else 0
        return Inversion(self.transforms.mean_and_square, earliest, latest, digits, sector)

    def window(self, times: list[float]) -> list[_Instant]:
        """The moments at rising times that one contour can serve."""
        probes = [*times[:: 1 + len(times) // 20], times[-1]]
        for digits in _DIGITS_TO_TRY:
            inversion = self.inversion(times[0], times[-1], digits)
            # Solve more nodes, each for whichever of some 20 times has the largest error.
            while True:
                error, worst = max((np.max(_evaluate(inversion, t)[1]), t) for t in probes)
                if error <= _AIM or not inversion.refine(worst):
                    break
            # If any time then misses the tolerance, try a finer contour.
            values, errors = zip(*(_evaluate(inversion, time) for time in times), strict=True)
            if np.max(errors) <= _TOLERANCE:
                return list(values)
        raise self.failure(times[np.argmax(np.max(errors, axis=1))])

    def failure(self, time: float) -> ConvergenceError:
        """Make the error for moments that miss the tolerance near `time`."""
        return ConvergenceError(
            f"the moments of {self.team} near t = {time:.3g} do not converge to {_TOLERANCE:g}; "
            "estimate them with simulate"
        )

    def rough_arrival(self, displacement: float) -> float:
        """Estimate when the mean reaches `displacement`, taking it locally for a power of t."""
        time = 4 * displacement / self.team.r
        power = 0.5
        last_time = last_smoothed = 0.0  # No guess yet.
        for _ in range(40):
            # If the mean grows as t^power, s times its transform is Gamma(1 + power) mean(1 / s).
            time = min(time, 10 * limits.MAX_TIME)
            smoothed = self.transforms.rough_mean(1 / time) / time
            # The last two guesses give the power, and the power gives the next guess.
            if last_time not in (0, time):
                slope = math.log(abs(smoothed / last_smoothed)) / math.log(time / last_time)
                power = min(max(slope, 0.25), 1)
            factor = (displacement * math.gamma(1 + power) / abs(smoothed)) ** (1 / power)
            if time * factor > 5 * limits.MAX_TIME and time > limits.MAX_TIME:
                raise TooLargeError(
                    f"{self.team} does not reach a mean of {displacement:g} by "
                    f"t = {limits.MAX_TIME:g}, the limit",
                    "Choose a smaller displacement",
                )
            if last_time > 0 and 0.7 < factor < 1.4:
                return time * factor
            last_time, last_smoothed = time, smoothed
            time *= factor
        return time


def _evaluate(inversion: Inversion, time: float) -> tuple[_Instant, _Instant]:
    """The moments at one time, and their relative errors."""
    # <x> and <x^2>, and how fast they grow.
    level = inversion(time)
    mean, square = level.values
    mean_error, square_error = level.errors
    slope = inversion(time, derivative=1)
    velocity, growth = slope.values
    velocity_error, growth_error = slope.errors

    variance = square - mean**2
    alpha = time * (growth - 2 * mean * velocity) / variance
    # A mean that vanishes, as at r = 1, is measured against the width of the distribution.
    length = max(abs(mean), 0.01 * math.sqrt(abs(variance)))
    return _Instant(mean, variance, velocity, alpha), _Instant(
        mean=mean_error / length,
        variance=(square_error + 2 * abs(mean) * mean_error) / abs(variance),
        velocity=time * velocity_error / length,
        alpha=time * (growth_error + 2 * abs(mean) * velocity_error) / abs(variance),
    )


def _first_event(team: Team, time: float) -> _Instant:
    """The moments to first order in time, in which one leg at most has left its starting site."""
    velocity = MOVE_PROBABILITY * (1 - team.r) / 2
    spreading = MOVE_PROBABILITY * (1 + team.r) / (4 * team.n)
    return _Instant(mean=velocity * time, variance=spreading * time, velocity=velocity, alpha=1)


@solver("Solving for the moments")
def moments(team: Team, times: Numbers) -> Moments:
    """The exact mean, variance, velocity and exponent alpha of the position x.

    Args:
        team: The team. For one too large to solve, use `simulate`.
        times: One time or many, in any order.

    Returns:
        A `Moments` with the arrays `times`, `mean`, `variance`, `velocity` and `alpha`, in the
        order of the times given.

    Raises:
        ValueError: If a time is negative, or the team has other spiders than the paper's or a load.
        TooLargeError: If the team has too many states to solve, or a time is past the limit.
        ConvergenceError: If the result does not reach its tolerance of 1e-6.

    Example:
        >>> exact = sr.moments(sr.Team(n=1, d=2, r=0.01), [1e3, 1e4])
        >>> print(exact.mean[1].round(3), exact.variance[1].round())
        9.037 1949.0
    """
    points = validation.time_points(times, limits.MAX_TIME)
    motion = _Displacement(team)
    # The first instants need no solver. For the other times, each decade gets one contour.
    known = {t: _first_event(team, t) for t in points if t * team.n * (1 + team.r) < 1e-12}
    pending = sorted(set(points) - set(known))
    while pending:
        window = [time for time in pending if time <= _WINDOW * pending[0]]
        known.update(zip(window, motion.window(window), strict=True))
        pending = pending[len(window) :]
    return Moments(team, np.array(points), *np.array([known[time] for time in points]).T)


def require_advancing(team: Team) -> None:
    """Raise ValueError unless the team is the paper's and advances, which requires r < 1."""
    shape_of(team)
    if team.r >= 1:
        raise ValueError(f"a team advances only for r < 1, so {team} has no t* and no sigma")


@solver("Solving for t* and sigma")
def randomness(team: Team, displacement: float = 1000) -> Randomness:
    """The exact time t* at which the mean of x reaches a displacement, and x's spread sigma then.

    Args:
        team: The team, which advances only for r < 1.
        displacement: The mean position, in sites, that defines t*.

    Returns:
        A `Randomness`, whose `time` is t* and whose `sigma` is the standard deviation of x at t*.

    Raises:
        ValueError: If r is 1 or more, the displacement is not positive, or the team has other
            spiders than the paper's or a load.
        TooLargeError: If the team has too many states to solve, or t* is past the limit on times.
        ConvergenceError: If the result does not reach its tolerance of 1e-6.

    Example:
        >>> round(sr.randomness(sr.Team(n=2, d=5, r=0.01)).sigma, 1)
        1072.3
    """
    displacement = validation.positive_number("displacement", displacement)
    require_advancing(team)
    motion = _Displacement(team)
    # Look for t* within a factor `reach` of `centre`.
    centre = motion.rough_arrival(displacement)
    reach = 2.0
    digits = list(_DIGITS_TO_TRY)
    for _ in range(30):
        earliest, latest = centre / reach, centre * reach
        inversion = motion.inversion(earliest, latest, digits[0])
        # Solve more nodes until both t* and the variance at t* are accurate.
        while True:
            arrival = _crossing(inversion, displacement, earliest, latest)
            then, errors = _evaluate(inversion, arrival)
            arrival_error = inversion(arrival).errors[0] / abs(then.velocity * arrival)
            error = np.max([errors.variance, arrival_error])
            if error <= _AIM or not inversion.refine(arrival):
                break
        if arrival in (earliest, latest):
            # t* is outside the window, so move that.
            centre = earliest / 2.5 if arrival == earliest else latest * 2.5
            reach = 3
        elif error <= _TOLERANCE:
            return Randomness(team, displacement, float(arrival), math.sqrt(then.variance))
        elif digits := digits[1:]:
            # Try a finer contour, on a narrow window.
            centre = arrival
            reach = 1.01
        else:
            break
    raise motion.failure(centre)


def _crossing(inversion: Inversion, displacement: float, earliest: float, latest: float) -> float:
    """The time at which the mean reaches `displacement`, or the window's end nearest to it."""

    def excess(time: float) -> float:
        return float(inversion(time).values[0] - displacement)

    if not excess(earliest) < 0:
        return earliest
    if not excess(latest) > 0:
        return latest
    return brentq(excess, earliest, latest, xtol=1e-13 * earliest)
