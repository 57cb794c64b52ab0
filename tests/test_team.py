import dataclasses
import math
import random
import subprocess
import sys
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import spiderrepro as sr
from spiderrepro.simulation.estimators import mean_estimate
from spiderrepro.simulation.reference import trajectory
from spiderrepro.team import left_leg, right_leg
from tests import leg_model
from tests.support import ROOT, agrees


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ((0, 2, 0.1), ValueError, "team size"),
        ((2.5, 2, 0.1), ValueError, "whole"),
        ((2, 1, 0.1), ValueError, "leash"),
        ((2, math.inf, 0.1), ValueError, "finite"),
        ((2, 2, 0), ValueError, "greater than 0"),
        ((2, 2, math.nan), ValueError, "finite"),
        ((True, 2, 0.1), TypeError, "number"),
        ((2, 2, "0.1"), TypeError, "number"),
    ],
)
def test_impossible_teams_are_refused(arguments, error, cause):
    with pytest.raises(error, match=cause):
        sr.Team(*arguments)


def test_a_team_is_a_frozen_value():
    team = sr.Team(np.int64(2), 4.0, np.float32(0.5))
    assert repr(team) == "Team(n=2, d=4, r=0.5)"
    with pytest.raises(dataclasses.FrozenInstanceError):
        team.n = 3


@settings(derandomize=True, deadline=None, max_examples=60, database=None)
@given(st.integers(1, 6), st.integers(2, 9), st.floats(0.02, 5), st.integers(0, 2**32))
def test_trajectories_obey_the_rules(n, d, r, seed):
    run = trajectory(sr.Team(n, d, r), 200, seed)
    left, right = left_leg(run.u), right_leg(run.u)
    assert set(np.unique(right - left)) <= {1, 2}
    assert (right.max(axis=1) - left.min(axis=1) <= d).all()
    assert (np.diff(run.fronts, axis=0) >= 0).all()
    assert (right <= run.fronts).all()
    assert run.in_period[right == run.fronts].all()
    assert not run.in_period[right < run.fronts - 2].any()
    assert run.positions[0] == 0

    states = np.stack([left, right, run.fronts], axis=2).tolist()
    for before, after in pairwise(states):
        moves = leg_model.unbindings(before, d, r)
        assert after in [[*before[:i], list(new), *before[i + 1 :]] for _, i, new in moves]


@pytest.fixture(scope="module")
def program():
    """The names that the program in docs/model.md defines."""
    page = (ROOT / "docs/model.md").read_text(encoding="utf-8")
    names = {"__name__": "model"}
    exec(page.split("```python\n")[1].split("```")[0], names)
    return names


@pytest.mark.parametrize(("n", "d"), [(1, 2), (2, 4), (3, 2)])
def test_the_manuals_program_has_the_rates_of_the_leg_model(program, n, d):
    rng = random.Random(1)
    team = [program["Spider"](-2, 0, 0)] * n
    for _ in range(2000):
        found = list(program["unbindings"](team, d, 0.3))
        moves = leg_model.unbindings(team, d, 0.3)
        expected = [(rate, [*team[:i], new, *team[i + 1 :]]) for rate, i, new in moves]
        assert sorted(found) == sorted(expected)
        _, team = rng.choice(found)


def test_the_manuals_program_has_the_exact_moments(program, monkeypatch):
    monkeypatch.setitem(program, "random", random.Random(1))
    x = np.array([program["position_after"](2, n=2, d=3, r=0.2) for _ in range(2000)])
    exact = sr.moments(sr.Team(2, 3, 0.2), 2)
    for samples, expected in ((x, exact.mean), ((x - exact.mean) ** 2, exact.variance)):
        estimate = mean_estimate(samples)
        assert agrees(estimate.value, expected, estimate.stderr)


def test_the_science_loads_no_plotting_notebook_or_cluster_library():
    code = (
        "import sys, spiderrepro as sr; [getattr(sr, name) for name in sr.__all__];"
        "print({'matplotlib', 'papermill', 'dask', 'distributed'} & set(sys.modules))"
    )
    assert (
        subprocess.check_output([sys.executable, "-c", code], encoding="utf-8").strip() == "set()"
    )
