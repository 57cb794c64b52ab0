"""The paper's classes and worked examples, and the premises of its approximations."""

import math

import pytest

import spiderrepro as sr
from spiderrepro import theory
from spiderrepro.classes import class_transitions, from_notation, notation, shortest_period
from spiderrepro.exact.relaxation import equilibration_time, flatness_of_cells


def test_notation_reads_back():
    assert from_notation("oxoXO/oxXOO") == ((4, 3), (3, 2))
    assert notation(*from_notation("ooxXO/ooxoX"), range(5)) == "ooxXO/ooxoX"


def test_the_rules_give_the_reaction_scheme_of_their_own_leash_only():
    assert class_transitions(3) == theory.reaction_scheme(3) != class_transitions(4)


def test_a_period_counts_all_cleavages_but_the_last():
    states = [from_notation("xoXOOO"), from_notation("oooxoX")]
    run = shortest_period(sr.Team(1, 2, 0.1), states)
    assert run.fronts[-1, 0] - run.fronts[0, 0] == 4
    assert run.steps.tolist() == [3]


def test_a_route_cannot_restore_substrate():
    with pytest.raises(ValueError, match="do not lead there"):
        shortest_period(sr.Team(1, 2, 0.1), [from_notation("oxoX"), from_notation("xoXO")])


def test_on_a_long_leash_the_gate_relaxes_like_a_walk_between_walls():
    width = 4 * 40 - 4
    assert equilibration_time(40) == pytest.approx(2 * (width / math.pi) ** 2, rel=0.02)


def test_the_master_equation_gives_the_exact_d_and_flat_cells_the_papers():
    late = flatness_of_cells(3, 200)
    assert late.growth == pytest.approx(2 * sr.diffusion_constant(2, 3), rel=1e-6)
    assert late.flat_growth == pytest.approx(2 * theory.pair_diffusion_constant(3), rel=1e-6)
