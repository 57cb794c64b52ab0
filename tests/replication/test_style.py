"""The colours of the report's figures."""

from spiderrepro.replication import style


def test_each_size_of_team_has_its_own_colour_and_none_has_the_substrates():
    assert len({style.SUBSTRATE, *map(style.size_colour, range(1, 9))}) == 9
