"""Exponents of the variance, averaged over a decade."""

import numpy as np

import spiderrepro as sr
from spiderrepro.simulation.exponents import mean_alpha
from tests.support import agrees

PAIR = sr.Team(2, 4, 0.1)


def test_the_mean_exponent_of_a_decade_is_the_exact_one():
    found = mean_alpha(sr.simulate(PAIR, [10, 100], runs=4000), 10, 100)
    early, late = sr.moments(PAIR, [10, 100]).variance
    assert agrees(found.value, np.log10(late / early), found.stderr)
