"""A law is solved where that is possible, and fitted otherwise."""

import pytest

import spiderrepro as sr
from spiderrepro import limits
from spiderrepro.replication.team_laws import solved_or_fitted_law
from spiderrepro.validation import TooLargeError
from tests.support import agrees

PAIR = sr.Team(2, 3, 0.1)


def no_simulation():
    pytest.fail("a seed was drawn")


def test_a_small_team_is_solved_and_uses_up_no_seed():
    assert solved_or_fitted_law(PAIR, 1000, no_simulation) == sr.long_time(PAIR)


def test_a_team_beyond_the_solver_is_fitted(monkeypatch):
    solved = sr.long_time(PAIR)
    monkeypatch.setattr(limits, "MAX_EXACT_STATES", 0)
    fitted = solved_or_fitted_law(PAIR, 4000, lambda: {"seed": 1})
    assert fitted.push_stderr > 0
    assert agrees(fitted.push, solved.push, fitted.push_stderr)


def test_a_team_without_a_diffusion_constant_is_refused_before_it_is_simulated():
    with pytest.raises(TooLargeError):
        solved_or_fitted_law(sr.Team(8, 200, 0.01), 1000, no_simulation)
