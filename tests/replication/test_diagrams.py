"""Drawings of states and staircases."""

from matplotlib import pyplot as plt

from spiderrepro.replication import diagrams, style
from spiderrepro.staircase import partners


def test_the_staircase_has_a_dot_for_each_arrangement_in_its_window():
    figure, (ax,) = style.panels()
    diagrams.staircase(ax, 2, range(-4, 5))
    dots = {tuple(2 * dot) for dot in ax.lines[0].get_xydata()}
    plt.close(figure)
    assert dots == {(u, v) for u in range(-4, 5) for v in partners(u, 2) if abs(v) <= 4}
