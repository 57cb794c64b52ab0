"""The results of `delivery`, as a sequence and as a table."""

import pytest

import spiderrepro as sr


@pytest.mark.filterwarnings("ignore:too few of")
def test_deliveries_are_a_sequence():
    trips = sr.delivery([sr.Team(n, 3, 0.1) for n in (1, 2, 3)], 2, runs=5)
    assert list(trips[1:]) == [trips[1], trips[-1]]
    assert trips[::2].to_dataframe()["n"].tolist() == [1, 3]
    assert next(reversed(trips)) is trips[2]
    assert trips.index(trips[1]) == 1
    assert len(trips[3:]) == 0


def test_a_delivery_has_the_columns_of_survival_analysis():
    table = sr.delivery(sr.Team(2, 3, 0.1), 5, runs=50, max_time=100).to_dataframe()
    late, arrived = table[~table.arrived], table[table.arrived]
    assert set(late.time) == {float("inf")}
    assert set(late.duration) == set(table.max_time) == {100}
    assert list(arrived.duration) == list(arrived.time) != []
