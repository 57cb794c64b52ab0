"""The graph of a lone spider's states, against the positions that `team.py` draws."""

from spiderrepro.exact.lone_spider import step_graph


def moves(pairs):
    return {(before.legs[0], before.front, after.legs[0], after.front) for before, after in pairs}


def test_a_cleaving_leg_rebinds_in_place_or_takes_its_other_site():
    expected = {(-2, 0, -2, 1), (-2, 0, -3, 1), (-1, 0, -1, 1), (-1, 0, 0, 1)}
    assert moves(step_graph().cleavages) == expected


def test_hops_make_a_walk_that_stops_at_both_ends():
    graph = step_graph()
    attached = {(-2, 0, -1, 0), (-1, 0, -2, 0)}
    free = {(u, 1, u + step, 1) for u in (-3, -2, -1) for step in (-1, 1)}
    assert moves(graph.hops) == attached | free
    assert graph.states[0] == ((-2,), 0)
    assert sorted(graph.states) == sorted({after for _, after in graph.hops})
