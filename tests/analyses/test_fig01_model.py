"""Fig. 1 is only a drawing, so it does not need the solver."""

import pytest

from tests.support import small_project, succeed


@pytest.mark.slow
def test_a_team_too_large_to_solve_is_drawn_without_the_count_of_states(tmp_path):
    where = {"source": small_project(tmp_path, ["fig01_model"]), "cwd": tmp_path}
    team = "--set", "n=4", "--set", "d=7"
    succeed("reproduce", *team, "--renderer", "pandoc", "--out", "out", **where)
    (result,) = (tmp_path / "out/results").glob("fig01_model-*")
    assert (result / "figure.pdf").exists()
    assert not (result / "spans.csv").exists()
