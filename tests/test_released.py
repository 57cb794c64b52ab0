"""What programs written against versions 0.1 and 0.2 rely on."""

import json
import pkgutil
import shutil
import tomllib

import pytest

from spiderrepro.pipeline.profiles import load_profile
from tests.support import ROOT, small_project, succeed

FEWER = {"0.1": "[fig04]\nruns = 5000", "0.2": "[fig03]\nperiods = 40000"}


@pytest.mark.parametrize("release", ["0.1", "0.2"])
def test_every_name_that_its_analyses_use_is_still_there(release):
    names = (ROOT / f"tests/stored/names_{release}.txt").read_text().split()
    assert len(names) > 80
    for name in names:
        assert pkgutil.resolve_name(name) is not None


@pytest.mark.parametrize("release", ["0.1", "0.2"])
def test_a_released_analysis_runs_unedited_and_its_claims_hold(tmp_path, release):
    stored = ROOT / "tests/stored" / f"release_{release}"
    shutil.copytree(stored / "data", small_project(tmp_path, []) / "data", dirs_exist_ok=True)
    (analysis,) = stored.glob("*.py")
    shutil.copy(analysis, tmp_path / "analyses")
    (tmp_path / "reports/index.qmd").write_text("---\ntitle: Old\n---\n")
    (tmp_path / "data/profiles/quick.toml").write_text(FEWER[release])
    succeed(
        "reproduce", "--profile", "quick", "--renderer", "pandoc", source=tmp_path, cwd=tmp_path
    )
    claims = json.loads((tmp_path / "spiderrepro-output/claims.json").read_bytes())
    assert len(claims) > 3
    assert [claim["verdict"] for claim in claims] == [claim["expected"] for claim in claims]


@pytest.mark.parametrize("release", ["0.1", "0.2"])
def test_a_profile_that_it_listed_still_loads(release):
    path = ROOT / f"tests/stored/release_{release}/profile.toml"
    loaded = load_profile(str(path)).parameters
    for analysis, values in tomllib.loads(path.read_text("utf-8")).items():
        assert values.items() <= loaded[analysis].items()
