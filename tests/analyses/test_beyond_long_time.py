"""`beyond_long_time` lays its law over the runs of Fig. 2 and the rows of Table II."""

import json

import pytest

from spiderrepro.pipeline.profiles import STANDARD, load_profile
from spiderrepro.replication.reference_run import recorded_numbers
from tests.support import small_project, succeed


@pytest.mark.parametrize("profile", STANDARD)
def test_every_parameter_is_that_of_fig_2_or_table_ii(profile):
    parameters = load_profile(profile).parameters
    own = dict(parameters["beyond_long_time"])
    for name in ("scans", "displacement"):
        assert own.pop(name) == parameters["table2_optimal_leash"][name]
    assert own.items() <= parameters["fig02_transport"].items()


@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_its_recorded_runs_are_those_of_fig_2(n):
    """Equal parameters are not enough: the times and the order of the seeds must agree too."""
    own = recorded_numbers("beyond_long_time")
    in_fig_2 = recorded_numbers("fig02_transport")[f"table final: skewness at n={n}"]
    assert own[f"table shapes: skewness|simulated at t=1,000,000 n={n}"] == in_fig_2


@pytest.mark.slow
def test_it_explains_a_team_that_is_never_superdiffusive(tmp_path):
    changes = "r=0.8", "team_sizes=1", "runs=256", "duration=2e4", "scans=[[2,0.2,3]]"
    options = [word for change in changes for word in ("--set", change)]
    # A build also writes into the reports folder of its project, so it gets a copy.
    project = small_project(tmp_path, ["beyond_long_time"])
    succeed("reproduce", *options, "--renderer", "pandoc", source=project, cwd=project)
    (values,) = project.glob("spiderrepro-output/results/beyond_long_time-*/values.json")
    tables = json.loads(values.read_bytes())["tables"]
    assert tables["shapes"]["columns"]["t"][0] == "20,000"
    table = tables["laws"]
    assert table["columns"]["times, in millions|α = 1.1"] == ["none"]
    assert "never crosses 1.1" in table["caption"]
