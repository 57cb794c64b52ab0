"""The scaling form and the way back, against the exact solver."""

import numpy as np
import pytest

import spiderrepro as sr
from spiderrepro.replication import scaling


def test_on_a_short_leash_the_form_is_the_limit_of_slow_cleavage():
    # There <S> = 8 d / 3, but for a constant.
    assert scaling.scaled_steps(1e-4) == pytest.approx(8e-4 / 3, rel=1e-6)


@pytest.mark.parametrize("z", [0.2, 0.32, 0.6])
def test_the_form_is_close_to_the_exact_steps_on_a_long_leash(z):
    d = 16
    root_r = z / d
    exact = sr.mean_steps(sr.Team(2, d, root_r**2)) * root_r
    # The form leaves out terms of the order of one site.
    assert scaling.scaled_steps(z) == pytest.approx(exact, rel=1 / d)


def test_the_peak_is_the_highest_point_of_the_form():
    z = np.linspace(0.01, 2, 20_000)
    values = scaling.scaled_steps(z)
    highest = z[values.argmax()], values.max()
    assert scaling.peak_of_scaled_steps() == pytest.approx(highest, abs=1e-4)


@pytest.mark.parametrize("r", [1e-3, 0.3])
def test_a_lone_spider_cleaves_one_site_more_than_it_steps_and_falls_back_by_two(r):
    spider = sr.Team(1, 2, r)
    assert scaling.sites_cleaved(spider) == pytest.approx(sr.mean_steps(spider) + 1)
    assert scaling.return_distance(spider) == pytest.approx(2)


def test_at_slow_cleavage_both_spiders_of_a_pair_cleave_in_every_period():
    cleaved = scaling.sites_cleaved(sr.Team(2, 3, 1e-8))
    assert cleaved == pytest.approx(float(sr.mean_steps_limit(2, 3)) + 1, rel=1e-5)


def test_the_return_distance_from_survivors_settles_near_that_from_the_gear():
    early, late = (scaling.return_distance_from_survivors(2, time) for time in (2e3, 8e3))
    assert early == pytest.approx(late, rel=0.01)
    # The two are defined differently, and the report claims only that they are alike.
    assert late == pytest.approx(scaling.return_distance(sr.Team(2, 2, 1e-8)), rel=0.1)
