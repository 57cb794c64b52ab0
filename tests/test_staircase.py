import numpy as np
import pytest

import spiderrepro as sr
from spiderrepro import theory
from spiderrepro.exact.diffusive_period import DiffusivePeriod
from spiderrepro.simulation.diffusive_period import absorbed_walks
from spiderrepro.simulation.estimators import mean_estimate
from spiderrepro.simulation.transport import simulate_diffusion_constant
from spiderrepro.staircase import partners
from tests.support import agrees


@pytest.mark.parametrize(
    ("n", "d", "value"), [(1, 9, 1 / 8), (3, 2, 0.01878354), (3, 4, 0.03454212)]
)
def test_computed_cross_checks(n, d, value):
    assert sr.diffusion_constant(n, d) == pytest.approx(value, abs=1e-8)


@pytest.mark.parametrize(("n", "d"), [(2, 2), (4, 3), (5, 4)])
def test_simulation_agrees(n, d):
    estimate = simulate_diffusion_constant(n, d, 20_000, seed=1)
    assert agrees(estimate.value, sr.diffusion_constant(n, d), estimate.stderr)
    if n == 2:
        assert not agrees(estimate.value, float(theory.pair_diffusion_constant(d)), estimate.stderr)


def test_the_largest_team_keeps_its_digits():
    # A computed cross-check: the same corrector problem, solved over the rationals.
    assert sr.diffusion_constant(40, 2) == pytest.approx(8.014212130e-19, rel=1e-7, abs=0)


@pytest.mark.parametrize(("n", "d"), [(41, 2), (35, 3), (4, 58)])
def test_a_team_past_the_limits_is_refused(n, d):
    with pytest.raises(sr.TooLargeError, match="Simulate"):
        sr.diffusion_constant(n, d)


def test_the_absorbed_walk_by_both_routes():
    period, times = DiffusivePeriod(3, 200), np.array([0.5, 10, 200])
    assert period.entry_distance() == theory.entry_distance(3)
    walks = absorbed_walks(period.entries, 3, times, 50_000, seed=1)
    for k, exact in enumerate(period.evolve(times)[0]):
        estimate = mean_estimate(period.distance(walks[:, k]) ** 2)
        assert agrees(estimate.value, exact, estimate.stderr)


def test_the_flat_sum_over_a_cell_of_two_columns_is_too_high_as_the_report_says():
    cell = [(u1, u2) for u1 in (0, 1) for u2 in partners(u1, 2)]
    growth = 0
    for u1, u2 in cell:
        for v1, v2 in ((u1 - 1, u2), (u1 + 1, u2), (u1, u2 - 1), (u1, u2 + 1)):
            if v2 in partners(v1, 2):
                growth += (((v1 + v2) / 4) ** 2 - ((u1 + u2) / 4) ** 2) / 2
    assert growth / (2 * len(cell)) == 3 / 64 > sr.diffusion_constant(2, 2)
