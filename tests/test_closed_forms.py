"""Our own closed forms, each against a solver that does not use it."""

import pytest

import spiderrepro as sr
from spiderrepro import closed_forms, theory
from spiderrepro.exact.boundary_periods import period_statistics


@pytest.mark.parametrize("d", [2, 3, 4, 17, 40])
def test_the_diffusion_constant_of_a_pair_is_that_of_the_solver(d):
    closed_form = closed_forms.exact_pair_diffusion_constant(d)
    assert sr.diffusion_constant(2, d) == pytest.approx(float(closed_form), rel=1e-12)
    assert closed_form > theory.pair_diffusion_constant(d)


@pytest.mark.parametrize("n", [1, 2, 3])
def test_a_team_on_a_long_leash_diffuses_like_one_with_none(n):
    # The leash takes a share of D that falls as 1/(d - 1), so two leashes give the limit.
    limit = 2 * sr.diffusion_constant(n, 41) - sr.diffusion_constant(n, 21)
    assert limit == pytest.approx(float(closed_forms.unleashed_diffusion_constant(n)), rel=1e-3)


@pytest.mark.parametrize("d", [2, 3, 6])
def test_the_share_of_cleavages_at_the_gate_gives_the_mean_steps(d):
    slow = period_statistics(sr.Team(2, d, 1e-8))
    share = closed_forms.pair_gate_share(d)
    assert slow.cleavages[d].sum() / slow.cleavages.sum() == pytest.approx(float(share), rel=1e-4)

    # A cleavage ends the period if it is at the gate and the pair does not survive it.
    survival = sr.survival_probability(2, d)
    cleavages = 1 / (share * (1 - survival))
    steps = (cleavages - 2) / 2
    assert steps == theory.pair_mean_steps(d, survival)
    assert slow.steps == pytest.approx(float(steps), rel=1e-4)


@pytest.mark.parametrize(
    ("closed_form", "too_small", "cause"),
    [
        (closed_forms.unleashed_diffusion_constant, 0, "team size"),
        (closed_forms.exact_pair_diffusion_constant, 1, "leash length"),
        (closed_forms.pair_gate_share, 1, "leash length"),
    ],
)
def test_an_impossible_team_is_refused(closed_form, too_small, cause):
    with pytest.raises(ValueError, match=cause):
        closed_form(too_small)
    with pytest.raises(ValueError, match=cause):
        closed_form(2.5)
