"""Which pins nox installs where. That these have wheels cannot be tested without a network."""

import runpy
import tomllib
from collections import Counter
from unittest.mock import Mock

import pytest
from packaging.requirements import Requirement

from tests.support import ROOT

noxfile = runpy.run_path(str(ROOT / "noxfile.py"))


@pytest.mark.parametrize(
    ("system", "processor", "release", "python", "supported"),
    [
        ("Linux", "x86_64", (2, 36), (3, 15), True),
        ("Linux", "x86_64", (2, 36), (3, 16), False),
        ("Linux", "x86_64", (2, 17), (3, 13), True),
        ("Linux", "x86_64", (2, 17), (3, 14), False),
        ("Linux", "aarch64", (2, 17), (3, 11), False),
        ("Linux", "x86_64", (), (3, 13), False),
        ("Darwin", "x86_64", (15, 1), (3, 13), True),
        ("Darwin", "x86_64", (15, 1), (3, 14), False),
        ("Windows", "win-amd64", (), (3, 13), True),
        ("Windows", "win-arm64", (), (3, 13), False),
    ],
)
def test_a_platform_without_wheels_is_known(system, processor, release, python, supported):
    assert noxfile["is_supported"](system, processor, release, python) == supported


@pytest.mark.parametrize(("system", "processor", "release", "newest"), noxfile["PLATFORMS"])
def test_every_platform_has_one_pin_for_each_library(system, processor, release, newest):
    lines = noxfile["pins"](system, release).splitlines()
    assert "--only-binary :all:" in lines
    pins = [Requirement(line) for line in lines if line[:1].isalpha()]
    machine = {"sys_platform": system.lower(), "platform_machine": processor}
    for minor in range(11, newest[1] + 1):
        machine["python_version"] = f"3.{minor}"
        chosen = Counter(pin.name for pin in pins if not pin.marker or pin.marker.evaluate(machine))
        assert chosen == {pin.name: 1 for pin in pins}


def test_sessions_share_their_packages(tmp_path, monkeypatch):
    monkeypatch.setitem(noxfile["install"].__globals__, "ENVIRONMENT", tmp_path)
    monkeypatch.setitem(noxfile["install"].__globals__, "pinned", lambda session: ())
    session = Mock(posargs=["--renderer", "pandoc"])
    for name in ("reproduce", "check", "tests", "mutants", "tests"):
        noxfile[name](session)
    installed = [call.args[-1] for call in session.run.call_args_list if "pip" in call.args]
    assert installed == [".", ".[test]"]


def test_pip_is_kept_to_versions_that_have_wheels():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    intel_mac = {"sys_platform": "darwin", "platform_machine": "x86_64"}
    needs = [need for need in map(Requirement, project["dependencies"]) if need.name == "numba"]
    assert any(
        "0.63" not in n.specifier for n in needs if n.marker and n.marker.evaluate(intel_mac)
    )
    # No marker tells the version of glibc.
    assert "pip install --only-binary :all: ." in (ROOT / "README.md").read_text("utf-8")
