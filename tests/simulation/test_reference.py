"""The plain loop against which the fast kernels are checked."""

import spiderrepro as sr
from spiderrepro.simulation.estimators import mean_estimate
from spiderrepro.simulation.reference import reference_positions
from tests.support import agrees

PAIR = sr.Team(2, 4, 0.1)


def test_the_plain_loop_has_the_exact_mean():
    found = mean_estimate(reference_positions(PAIR, [30], 4000, 1)[:, 0])
    assert agrees(found.value, sr.moments(PAIR, 30).mean[0], found.stderr)
