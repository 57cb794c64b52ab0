"""What programs written against versions 0.1 to 0.7 rely on."""

import json
import pkgutil
import shutil
import tomllib
from operator import attrgetter

import pytest

import spiderrepro as sr
from spiderrepro.exact.boundary_periods import period_statistics
from spiderrepro.exact.chain import chain_of
from spiderrepro.exact.relaxation import flatness_of_cells
from spiderrepro.pipeline.profiles import load_profile
from spiderrepro.replication.claims import claims_of
from spiderrepro.replication.optima import climb
from spiderrepro.replication.project import analyses
from spiderrepro.simulation.transport import Transport
from spiderrepro.slopes import curves_of
from spiderrepro.staircase import flat_cell_sum
from tests.support import ROOT, small_project, succeed

RELEASES = ["0.1", "0.2", "0.3", "0.4", "0.5", "0.6", "0.7"]
FEWER = {
    "0.1": "[fig04]\nruns = 5000",
    "0.2": "[fig03]\nperiods = 40000",
    "0.3": "[fig10]\nruns = 2000",
    "0.4": "",
    "0.5": "[fig04]\nruns = 5000",
    "0.6": "",
    "0.7": "",
}


@pytest.mark.parametrize("release", RELEASES)
def test_every_name_that_its_analyses_use_is_still_there(release):
    names = (ROOT / f"tests/stored/names_{release}.txt").read_text("utf-8").split()
    assert len(names) > 80
    for name in names:
        assert pkgutil.resolve_name(name) is not None


@pytest.mark.filterwarnings("ignore:neighbouring times")
def test_results_keep_the_attributes_that_analyses_read():
    team = sr.Team(2, 2, 0.1)
    ensemble = sr.simulate(team, [1, 2, 4, 8], runs=200)
    claim = next(iter(claims_of("table2_optimal_leash").values()))
    read = [
        (chain_of(2, 2, track_periods=False).phases[0], "spiders.u"),
        (claim, "criterion.holds published"),
        (climb(lambda d: d * (10 - d), 4, 9), "d"),
        (curves_of(ensemble.times, ensemble.positions), "errors values"),
        (flatness_of_cells(2, time=10), "flat_growth growth unevenness"),
        (period_statistics(team), "cleavages endings"),
        (sr.long_time(team), "density diffusion_constant holds_from moments randomness team"),
        (sr.long_time(team), "push push_stderr wait wait_stderr"),
        (Transport(ensemble), "errors final kurtosis mean_over_sigma skewness values"),
        (Transport(ensemble), "index peak_time"),
        (sr.trajectory(team, 10), "milestones"),
    ]
    for result, names in read:
        attrgetter(*names.split())(result)  # Raises if one is gone.
    _, size = flat_cell_sum(2, 2)
    assert size == 8


def test_these_are_all_the_releases_before_this_one():
    major, minor = map(int, sr.__version__.split(".")[:2])
    assert [f"{major}.{earlier}" for earlier in range(1, minor)] == RELEASES


@pytest.mark.parametrize("release", ["0.1", "0.3", "0.6", "0.7"])
def test_every_released_claim_keeps_its_id(release):
    released = (ROOT / f"tests/stored/claim_ids_{release}.txt").read_text("utf-8").split()
    assert len(released) > 120
    assert set(released) <= {claim.id for name in analyses() for claim in claims_of(name).values()}


@pytest.mark.slow
@pytest.mark.parametrize("release", RELEASES)
def test_a_released_analysis_runs_unedited_and_its_claims_hold(tmp_path, release):
    stored = ROOT / "tests/stored" / f"release_{release}"
    shutil.copytree(stored / "data", small_project(tmp_path, []) / "data", dirs_exist_ok=True)
    (analysis,) = stored.glob("*.py")
    shutil.copy(analysis, tmp_path / "analyses")
    (tmp_path / "reports/index.qmd").write_text("---\ntitle: Old\n---\n")
    # The claims of that release are judged on its own parameters, as those of a new analysis are.
    shutil.rmtree(tmp_path / "data/reference")
    (tmp_path / "data/profiles/quick.toml").write_text(FEWER[release])
    succeed(
        "reproduce", "--profile", "quick", "--renderer", "pandoc", source=tmp_path, cwd=tmp_path
    )
    claims = json.loads((tmp_path / "spiderrepro-output/claims.json").read_bytes())
    assert len(claims) >= 2
    assert [claim["verdict"] for claim in claims] == [claim["expected"] for claim in claims]


@pytest.mark.parametrize("release", RELEASES)
def test_a_profile_that_it_listed_still_loads(release):
    path = ROOT / f"tests/stored/release_{release}/profile.toml"
    loaded = load_profile(str(path)).parameters
    for analysis, values in tomllib.loads(path.read_text("utf-8")).items():
        assert values.items() <= loaded[analysis].items()
