"""What the tutorial says about measuring rates, and the manual's small examples."""

import numpy as np
import pytest

import spiderrepro as sr
from tests.project.test_docs import blocks, page
from tests.support import agrees

pytestmark = pytest.mark.slow


def mean_stay(team, on_substrate):
    """The mean time that a leg spends at a site, and its error, by what the site held at first."""
    run = sr.trajectory(team, 2e5, seed=1)
    stays = []
    for spider, leg in np.ndindex(run.legs.shape[1:]):
        moves = np.flatnonzero(np.diff(run.legs[:, spider, leg])) + 1
        chosen = run.holding[moves[:-1], spider, leg] == on_substrate
        stays.extend(np.diff(run.times[moves])[chosen])
    return np.mean(stays), np.std(stays) / np.sqrt(len(stays))


@pytest.mark.parametrize(
    ("gait", "on_substrate", "expected"),
    [("inchworm", False, 2), ("hand-over-hand", False, 4 / 3), ("inchworm", True, 1 / 0.5 + 1)],
)
def test_a_legs_stay_at_a_site_outlasts_its_first_unbinding(gait, on_substrate, expected):
    stay, stderr = mean_stay(sr.Team(1, 2, 0.5, gait=gait), on_substrate)
    assert agrees(stay, expected, stderr)
    assert not agrees(stay, 1 / 0.5 if on_substrate else 1, stderr)


def test_a_leash_makes_the_stay_longer():
    stay, stderr = mean_stay(sr.Team(2, 4, 0.5), on_substrate=False)
    assert stay > 2
    assert not agrees(stay, 2, stderr)


@pytest.mark.parametrize(("name", "start"), [("api", "4.56488"), ("races", "n=")])
def test_the_example_at_the_top_of_a_page_runs(name, start, capsys):
    exec(blocks(page(f"docs/{name}.md"), "python"), {})
    assert capsys.readouterr().out.startswith(start)
