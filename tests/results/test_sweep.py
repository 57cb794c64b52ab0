"""A sweep's table and plot say which leashes are within the errors of the best one."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib import pyplot as plt

import spiderrepro as sr
from tests.support import succeed


@pytest.fixture(scope="module")
def exact():
    return sr.sweep(2, [2, 3, 4], [0.02, 0.3], displacement=5)


@pytest.fixture
def noisy(exact):
    """At the first rate, d = 2 is tied with the best d = 3 by the steps. Nothing else is tied."""
    steps = {
        "mean_steps": np.array([2.9, 3.0, 2.0, 3.0, 2.0, 1.0]),
        "mean_steps_stderr": np.array([0.1, 0, 0.1, 0.1, 0.1, 0.1]),
        "optimal_mean_steps": np.array([False, True, False, True, False, False]),
    }
    yield replace(exact, columns=exact.columns | steps)
    plt.close("all")


def stars(ax):
    """The place of each star, and whether it is open."""
    lines = [line for line in ax.lines if line.get_marker() == "*"]
    return {(*line.get_xydata()[0], line.get_markerfacecolor() == "white") for line in lines}


def test_the_table_marks_the_ties_of_one_size_and_rate(exact, noisy):
    title, _, *rows = repr(noisy).splitlines()
    assert title.endswith("~ is within the errors of that")
    assert ["~" in row for row in rows] == [True, False, False, False, False, False]
    assert "3 * (tied with 1)" in rows[1]
    assert noisy._repr_html_().count("tied with") == 1
    assert "~" not in repr(exact)


def test_the_plot_gives_a_tied_leash_an_open_star(exact, noisy):
    figure = noisy.plot()
    assert stars(figure.axes[0]) == {(2, 2.9, True), (3, 3, False), (2, 3, False)}
    assert "Open stars: within the errors" in figure.get_suptitle()
    assert "errors" not in exact.plot().get_suptitle()


def test_a_selection_remembers_the_ties_that_it_leaves_out(noisy):
    best = noisy.where(optimal_mean_steps=True)
    assert "* (tied with 1)" in repr(best.where(r=0.02))
    assert "not shown is within the errors" in best.plot().get_suptitle()


@pytest.mark.slow
def test_the_command_marks_a_tie_between_simulated_leashes():
    said = succeed(*"sweep --n 2 --d 3:5 --r 0.01 --max-states 0 --periods 1000".split())
    assert "* (tied with" in said
