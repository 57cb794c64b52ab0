"""Sweeps over team size, leash and rate."""

import pytest

import spiderrepro as sr
from spiderrepro.exact import chain
from tests.support import agrees


@pytest.fixture(scope="module")
def sweep():
    return sr.sweep([1, 2], range(2, 6), [0.02, 0.01], displacement=20, max_states=1600, seed=3)


@pytest.mark.slow
def test_a_sweep_solves_what_it_can_and_simulates_the_rest(sweep):
    scan = sweep.where(n=2, r=0.01)
    assert list(scan["method"]) == ["exact", "exact", "exact", "simulation"]
    assert list(scan["d"][scan["optimal_mean_steps"]]) == [4]
    assert not sweep.where(n=1)["optimal_mean_steps"].any()
    solved, simulated = scan.rows()[2:]
    assert solved["mean_steps"] == sr.mean_steps(sr.Team(2, 4, 0.01))
    team = sr.Team(2, 5, 0.01)
    assert agrees(simulated["mean_steps"], sr.mean_steps(team), simulated["mean_steps_stderr"])
    assert agrees(simulated["sigma"], sr.randomness(team, 20).sigma, simulated["sigma_stderr"])


def test_a_team_gets_the_same_numbers_in_any_sweep(sweep):
    alone = sr.sweep(2, 5, 0.01, displacement=20, max_states=0, seed=3, workers=1)
    assert alone["sigma"] == sweep.where(n=2, d=5, r=0.01)["sigma"]


@pytest.mark.parametrize("workers", [1, 2])
def test_a_sweep_over_rates_builds_each_of_its_two_chains_once(monkeypatch, workers):
    built, whole = [], chain.Chain
    monkeypatch.setattr(chain, "Chain", lambda *shape: built.append(shape) or whole(*shape))
    chain.chain_of.cache_clear()
    sr.sweep(2, 3, [0.02, 0.05, 0.1], displacement=10, workers=workers)
    assert built == [(2, 3, True), (2, 3, False)]
