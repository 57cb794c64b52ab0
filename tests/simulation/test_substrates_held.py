"""How many substrates a team holds."""

import spiderrepro as sr
from spiderrepro.simulation.substrates_held import holding_substrate, substrates_held

PAIR = sr.Team(2, 4, 0.1)


def test_a_lone_spider_holds_one_substrate_or_none_and_a_pair_at_times_two():
    assert substrates_held(sr.Team(1, 2, 0.1), 50, 128, 1).value == 1
    assert 1 < substrates_held(PAIR, 50, 128, 1).value < 2
    at_first, later = holding_substrate(PAIR, [0, 1000], 128, 1).mean(axis=0)
    assert at_first == 1 > 2 * later
