"""What only the analyses call. `check` holds their full-size results to the reference run."""

import numpy as np
from matplotlib import pyplot as plt

import spiderrepro as sr
from spiderrepro.replication import diagrams, style
from spiderrepro.simulation.estimators import mean_estimate
from spiderrepro.simulation.exponents import mean_alpha
from spiderrepro.simulation.reference import reference_positions
from spiderrepro.simulation.substrates_held import holding_substrate, substrates_held
from spiderrepro.staircase import partners
from tests.support import agrees

PAIR = sr.Team(2, 4, 0.1)


def test_the_plain_loop_has_the_exact_mean():
    found = mean_estimate(reference_positions(PAIR, [30], 4000, 1)[:, 0])
    assert agrees(found.value, sr.moments(PAIR, 30).mean[0], found.stderr)


def test_the_mean_exponent_of_a_decade_is_the_exact_one():
    found = mean_alpha(sr.simulate(PAIR, [10, 100], runs=4000), 10, 100)
    early, late = sr.moments(PAIR, [10, 100]).variance
    assert agrees(found.value, np.log10(late / early), found.stderr)


def test_a_lone_spider_holds_one_substrate_or_none_and_a_pair_at_times_two():
    assert substrates_held(sr.Team(1, 2, 0.1), 50, 128, 1).value == 1
    assert 1 < substrates_held(PAIR, 50, 128, 1).value < 2
    at_first, later = holding_substrate(PAIR, [0, 1000], 128, 1).mean(axis=0)
    assert at_first == 1 > 2 * later


def test_the_staircase_has_a_dot_for_each_arrangement_in_its_window():
    figure, (ax,) = style.panels()
    diagrams.staircase(ax, 2, range(-4, 5))
    dots = {tuple(2 * dot) for dot in ax.lines[0].get_xydata()}
    plt.close(figure)
    assert dots == {(u, v) for u in range(-4, 5) for v in partners(u, 2) if abs(v) <= 4}


def test_each_size_of_team_has_its_own_colour_and_none_has_the_substrates():
    assert len({style.SUBSTRATE, *map(style.size_colour, range(1, 9))}) == 9
