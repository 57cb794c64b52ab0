"""With MOVE_PROBABILITY edited in a copy of the package, every route follows it or refuses it.

A route that follows is compared with tests/leg_model.py, which shares no code with the package.
On product alone the new value only rescales time, so there the unedited package is the reference.
"""

import shutil
from fractions import Fraction
from functools import cache
from importlib import import_module

import numpy as np
import pytest

import spiderrepro
from spiderrepro.exact.diffusive_period import DiffusivePeriod
from spiderrepro.exact.relaxation import equilibration_time, flatness_of_cells
from spiderrepro.staircase import flat_cell_sum
from tests import leg_model
from tests.support import ROOT, agrees, edit, package_in, refusal

pytestmark = pytest.mark.slow


def edited_copy(folder, value):
    shutil.copytree(ROOT / "spiderrepro", folder / "spiderrepro")
    edit(folder / "spiderrepro/team.py", "MOVE_PROBABILITY = 0.5", f"MOVE_PROBABILITY = {value}")
    return folder


@pytest.fixture(scope="module", params=[1.0, 0.3])
def move(request):
    return request.param


@pytest.fixture(scope="module")
def project(move, tmp_path_factory):
    return edited_copy(tmp_path_factory.mktemp("edited"), move)


@pytest.fixture
def sr(project):
    """The edited package. While a test uses it, `edited` gives its modules."""
    with package_in(project):
        yield import_module("spiderrepro")


def edited(module):
    return import_module(f"spiderrepro.{module}")


@cache
def steps_by_brute_force(n, d, r, move):
    return leg_model.steps_per_period(*leg_model.period_chain(n, d, r, wall=4 * d, move=move))


@pytest.mark.parametrize(("n", "d", "r"), [(1, 2, 0.1), (2, 4, 0.1), (3, 2, 2.0)])
def test_mean_steps_follow(sr, move, n, d, r):
    expected = steps_by_brute_force(n, d, r, move)
    assert sr.mean_steps(sr.Team(n, d, r)) == pytest.approx(expected, rel=1e-5)
    assert sr.sweep(n, d, r)["mean_steps"][0] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(("n", "d"), [(1, 2), (2, 3), (3, 2)])
def test_the_fractions_for_slow_cleavage_follow(sr, move, n, d):
    steps = steps_by_brute_force(n, d, 1e-8, move)
    assert sr.mean_steps_limit(n, d) == pytest.approx(steps, rel=1e-4)
    if n == 2:
        # The paper's <S> = (Pi + d - 1) / (1 - Pi) does not depend on the rule of rebinding.
        survival = (steps - d + 1) / (steps + 1)
        assert sr.survival_probability(n, d) == pytest.approx(survival, rel=1e-4)


def test_the_chance_of_a_step_follows(sr, move):
    # A lone spider has just landed. It steps if it lands on site 1 before it is at (-3, -1).
    r = Fraction(1, 5)
    spiders = [(-2, 0, 0), (-1, 0, 0), (-2, -1, 1), (-2, 0, 1), (-1, 0, 1)]
    generator = np.zeros((len(spiders), len(spiders)))
    landing_rate = np.zeros(len(spiders))
    for row, spider in enumerate(spiders):
        for rate, _, after in leg_model.unbindings([spider], 2, float(r), move):
            generator[row, row] -= rate
            if after in spiders:
                generator[row, spiders.index(after)] += rate
            elif after == (-1, 1, 1):
                landing_rate[row] += rate
    expected = np.linalg.solve(-generator, landing_rate)[0]
    assert edited("exact.gate").step_probabilities(1, 2, r)[-2,] == pytest.approx(expected)


@pytest.mark.parametrize("time", [1e-14, 2.0])
def test_moments_follow(sr, move, time):
    exact = sr.moments(sr.Team(2, 3, 0.2), time)
    found = np.ravel([exact.mean, exact.variance, exact.velocity, exact.alpha])
    expected = leg_model.moments(2, 3, 0.2, time, reach=8, move=move)
    assert found == pytest.approx(expected, rel=1e-5, abs=0)


def test_randomness_follows(sr, move):
    found = sr.randomness(sr.Team(1, 2, 0.2), displacement=1)
    mean, variance, _, _ = leg_model.moments(1, 2, 0.2, found.time, reach=60, move=move)
    assert (mean, variance) == pytest.approx((1, found.sigma**2), rel=1e-5)


@pytest.mark.parametrize(
    ("module", "call"),
    [
        ("long_time_law", lambda m, sr: sr.long_time(sr.Team(2, 4, 0.1))),
        ("closed_forms", lambda m, sr: m.exact_pair_diffusion_constant(4)),
        ("closed_forms", lambda m, sr: m.unleashed_diffusion_constant(2)),
        ("replication.scaling", lambda m, sr: m.peak_of_scaled_steps()),
        ("replication.landmarks", lambda m, sr: m.predicted_stall_end(0.01)),
    ],
)
def test_a_formula_for_the_papers_rule_refuses(sr, module, call):
    with pytest.raises(NotImplementedError, match=f"spiderrepro/{module.replace('.', '/')}.py"):
        call(import_module(f"spiderrepro.{module}"), sr)


def test_the_walk_on_product_changes_only_its_pace(sr, move):
    pace = 2 * move
    assert sr.diffusion_constant(2, 4) == pytest.approx(pace / 18)
    assert edited("staircase").flat_cell_sum(2, 4)[0] == pytest.approx(
        pace * flat_cell_sum(2, 4)[0]
    )
    relaxation = edited("exact.relaxation")
    assert relaxation.equilibration_time(4) == pytest.approx(equilibration_time(4) / pace)
    growth = flatness_of_cells(3, 20 * pace).growth
    assert relaxation.flatness_of_cells(3, 20).growth == pytest.approx(pace * growth)


def test_both_routes_to_a_diffusive_period_change_only_their_pace(sr, move):
    times = np.array([0.5, 10, 200])
    squared, surviving = DiffusivePeriod(3, 400).evolve(2 * move * times)

    period = edited("exact.diffusive_period").DiffusivePeriod(3, 200)
    assert np.allclose(period.evolve(times), (squared, surviving), rtol=1e-9)

    runs = 20_000
    walks = edited("simulation.diffusive_period").absorbed_walks(period.entries, 3, times, runs, 1)
    samples = period.distance(walks.reshape(-1, 2)).reshape(runs, -1) ** 2
    assert agrees(samples.mean(axis=0), squared, samples.std(axis=0) / np.sqrt(runs))


def pair(sr, **changes):
    return sr.Team(2, 4, 0.1, **changes)


REFUSALS = {
    "simulate": ("fast/lanes.py", lambda sr: sr.simulate(pair(sr), 10)),
    "simulate with leaps": ("fast/leaps.py", lambda sr: sr.simulate(pair(sr), 1e6, leap=True)),
    "simulate with a load": ("leg_kernel.py", lambda sr: sr.simulate(pair(sr, load=0.1), 10)),
    "simulate_steps": ("fast/periods.py", lambda sr: sr.simulate_steps(pair(sr))),
    "sweep by simulation": ("fast/periods.py", lambda sr: sr.sweep(2, 4, 0.1, max_states=0)),
    "trajectory": ("leg_kernel.py", lambda sr: sr.trajectory(pair(sr), 10)),
    "delivery": ("leg_kernel.py", lambda sr: sr.delivery(pair(sr), 5)),
    "fast delivery": ("fast/finish_line.py", lambda sr: sr.delivery(pair(sr), 5, fast=True)),
    "flicker": (
        "fast/flicker.py",
        lambda sr: edited("simulation.fast.flicker").model_of(2, 4, 0.1),
    ),
    "period_steps": (
        "fast/periods.py",
        lambda sr: edited("simulation.steps").period_steps(pair(sr), 10, seed=1),
    ),
    "reference_positions": (
        "leg_kernel.py",
        lambda sr: edited("simulation.reference").reference_positions(pair(sr), [1], 10, 1),
    ),
    "step_frequency": (
        "leg_kernel.py",
        lambda sr: edited("simulation.reference").step_frequency(pair(sr), (-2, -2), (0, 4), 10, 1),
    ),
}


@pytest.mark.parametrize("route", REFUSALS)
def test_a_simulation_refuses_and_names_the_file_to_edit(sr, move, route):
    file, call = REFUSALS[route]
    with pytest.raises(NotImplementedError) as raised:
        call(sr)
    assert f"spiderrepro/team.py is {move}" in str(raised.value)
    path = f"spiderrepro/simulation/{file}"
    assert path in str(raised.value)
    assert "require_papers_move_probability(" in (ROOT / path).read_text(encoding="utf-8")


def test_the_command_line_gives_the_refusal_as_a_message(project):
    command = "simulate --n 2 --d 4 --r 0.1 --time 10".split()
    assert "spiderrepro/simulation/fast/lanes.py" in refusal(*command, source=project)


def test_this_file_knows_every_public_route():
    following = "diffusion_constant mean_steps mean_steps_limit moments randomness"
    following += " survival_probability sweep"
    refusing = [*REFUSALS, "long_time"]
    no_routes = "ConvergenceError Team TooLargeError __version__ load save"
    assert set(spiderrepro.__all__) <= {*following.split(), *refusing, *no_routes.split()}


@pytest.mark.parametrize("value", [0, 1.5])
def test_a_value_that_is_no_chance_of_moving_is_refused(tmp_path, value):
    with package_in(edited_copy(tmp_path, value)), pytest.raises(ValueError, match="at most 1"):
        import_module("spiderrepro")
