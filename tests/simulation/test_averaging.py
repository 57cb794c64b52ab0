"""The average of several estimates."""

import pytest

from spiderrepro.results import Estimate
from spiderrepro.simulation.averaging import average_estimate


def test_the_values_count_equally_and_the_errors_add_in_quadrature():
    assert average_estimate([Estimate(10, 3), Estimate(20, 4)]) == Estimate(15, 2.5)


def test_an_average_of_nothing_is_refused():
    with pytest.raises(ValueError, match="at least one estimate"):
        average_estimate([])
