from fractions import Fraction

import pytest

import spiderrepro as sr
from spiderrepro import theory
from spiderrepro.exact.gate import step_probabilities


def test_survival_probability_is_the_published_fraction():
    assert sr.survival_probability(2, 2) == Fraction(115, 176)
    assert sr.survival_probability(1, 50) == Fraction(5, 8)


@pytest.mark.parametrize(
    ("n", "d", "published"),
    [
        (1, 2, "5/3"),
        (2, 2, "291/61"),
        (2, 3, "3170931/443341"),
        (2, 4, "4055316673/414459263"),
        (3, 2, "340881/48391"),
    ],
)
def test_table_one(n, d, published):
    assert sr.mean_steps_limit(n, d) == Fraction(published)


def test_the_fraction_that_table_one_cuts_short():
    limit = sr.mean_steps_limit(3, 3)
    assert (str(limit.numerator)[:6], str(limit.denominator)[:6]) == ("163745", "134258")


@pytest.mark.parametrize(("n", "d"), [(2, 7), (3, 3), (4, 2), (5, 2)])
def test_the_limit_is_that_of_the_full_chain(n, d):
    assert sr.mean_steps(sr.Team(n, d, 1e-13)) == pytest.approx(sr.mean_steps_limit(n, d), rel=1e-8)


def test_bias_under_both_rebinding_rules():
    r = Fraction(3, 7)
    assert step_probabilities(1, 2, r)[-2,] == theory.bias(r)
    assert step_probabilities(1, 2, r, must_move=True)[-2,] == theory.bias_forced_move(r)


def test_too_large_a_team_names_the_alternative():
    with pytest.raises(sr.TooLargeError, match="simulate_steps"):
        sr.mean_steps_limit(8, 30)
