"""The walk of three fronts, against the exact fractions."""

import math

import pytest

import spiderrepro as sr
from spiderrepro.exact.trio_fronts import trio_steps_from_fronts


@pytest.mark.parametrize("d", [2, 3, 4])
def test_it_differs_from_the_exact_limit_only_by_the_chance_of_survival(d):
    exact_round_trip = (sr.mean_steps_limit(3, d) + 1) * (1 - sr.survival_probability(3, d))
    assert (trio_steps_from_fronts(d) + 1) * 3 / 8 == pytest.approx(exact_round_trip, rel=1e-12)


def test_the_steps_grow_as_the_leash_to_the_power_three_halves():
    growth = trio_steps_from_fronts(64) / trio_steps_from_fronts(32)
    assert math.log2(growth) == pytest.approx(1.5, abs=0.005)


@pytest.mark.parametrize("d", [1, 2.5, 1001])
def test_a_leash_out_of_range_is_refused(d):
    with pytest.raises(ValueError, match="the leash length d"):
        trio_steps_from_fronts(d)
