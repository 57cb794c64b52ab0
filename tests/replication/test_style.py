"""The colours of the report's figures."""

from itertools import combinations, product

import numpy as np
import pytest
from matplotlib.colors import to_rgb

from spiderrepro.replication import style

# Distances are in Oklab, where black to white is 1 and a just noticeable difference is about 0.02.
TO_CONES = [[0.4122, 0.5363, 0.0514], [0.2119, 0.6807, 0.1074], [0.0883, 0.2817, 0.6300]]
TO_OKLAB = [[0.2105, 0.7936, -0.0041], [1.9780, -2.4286, 0.4506], [0.0259, 0.7828, -0.8087]]
HANDFULS = [
    [0.01],
    [0.011, 0.01],
    [0.03, 0.1, 0.3],
    [1e-4, 1e-3, 1e-2],
    [0.5, 0.6, 0.7, 0.8],
    [2e-2, 1e-2, 2e-3, 2e-4, 2e-5],
    [0.010, 0.011, 0.012, 0.013, 0.014, 0.015],
]


def oklab(colour):
    rgb = np.array(to_rgb(colour))
    linear = np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92)
    return TO_OKLAB @ np.cbrt(TO_CONES @ linear)


def distance(one, other):
    return np.linalg.norm(oklab(one) - oklab(other))


def test_each_size_of_team_has_its_own_colour_and_none_has_the_substrates():
    assert len({style.SUBSTRATE, *map(style.size_colour, range(1, 9))}) == 9


@pytest.mark.parametrize("rates", HANDFULS[1:])
def test_any_handful_of_rates_is_easy_to_tell_apart(rates):
    colours = style.rate_colours(rates)
    assert min(distance(colours[a], colours[b]) for a, b in combinations(rates, 2)) > 0.15


@pytest.mark.parametrize("rates", HANDFULS)
def test_no_rate_looks_like_a_team_the_substrate_or_the_page(rates):
    taken = [*map(style.size_colour, range(1, 9)), style.SUBSTRATE, style.INK, style.GREY, "white"]
    pairs = product(style.rate_colours(rates).values(), taken)
    assert min(distance(*pair) for pair in pairs) > 0.12


@pytest.mark.parametrize("rates", [*HANDFULS[1:], np.geomspace(1e-4, 1, 9)])
def test_slower_cleavage_is_darker(rates):
    colours = style.rate_colours(rates)
    lightness = [oklab(colours[r])[0] for r in sorted(rates)]
    assert np.all(np.diff(lightness) > 0.03)


def test_a_repeated_rate_counts_once():
    assert style.rate_colours([0.1, 0.3, 0.1]) == style.rate_colours([0.3, 0.1])


def test_the_fixed_scale_goes_on_through_fast_cleavage():
    colours = [style.rate_colour(r) for r in (1e-4, 1e-3, 0.02, 0.1, 0.3, 1)]
    assert min(distance(*pair) for pair in combinations(colours, 2)) > 0.06
    assert np.all(np.diff([oklab(colour)[0] for colour in colours]) > 0)
