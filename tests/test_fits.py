"""Power laws and peaks, on curves whose answers are known."""

import numpy as np
import pytest

from spiderrepro import fits

X = np.geomspace(2, 200, 12)


def test_an_offset_is_recovered_where_it_misleads_a_plain_power_law():
    y = 3 * X**1.5 + 20
    a, b, c = fits.power_law_with_offset(X, y)
    assert (a, b.value, c) == pytest.approx((3, 1.5, 20))
    assert fits.power_law(X, y)[1].value < 1.4


def test_the_error_of_the_exponent_is_its_scatter_under_relative_noise():
    repeats = 400
    noise = 1 + 0.01 * np.random.default_rng(1).standard_normal((repeats, len(X)))
    found = [fits.power_law_with_offset(X, y)[1] for y in (3 * X**1.5 + 20) * noise]
    values = np.array([one.value for one in found])
    stated = np.sqrt(np.mean([one.stderr**2 for one in found]))
    assert values.mean() == pytest.approx(1.5, abs=4 * stated / np.sqrt(repeats))
    assert values.std() == pytest.approx(stated, rel=4 / np.sqrt(2 * repeats))


@pytest.mark.parametrize(("fit", "points"), [(fits.power_law, 2), (fits.power_law_with_offset, 3)])
def test_a_fit_needs_more_points_than_it_has_parameters(fit, points):
    with pytest.raises(ValueError, match=f"points or more, not {points}"):
        fit(X[:points], X[:points])


def test_only_a_dip_before_the_maximum_counts():
    assert fits.deepest_dip(np.array([0, 3, 2, 1, 4, 3.5, 9, 0])) == 2
    assert fits.deepest_dip(np.array([0, 1, 2, 0])) == 0
