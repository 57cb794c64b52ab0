"""Which pins nox installs where. That these have wheels cannot be tested without a network."""

import runpy
from collections import Counter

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
