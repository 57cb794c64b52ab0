"""A run of the tests fails if a test changes the clone."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT

pytestmark = pytest.mark.slow

TOY_TEST = """
from pathlib import Path

def test_that_passes():
    for name in {written}:
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text("toy")
    for name in {removed}:
        Path(name).unlink()
"""


def run_in_toy_clone(clone, written, removed=(), options=()):
    for folder in ("tests", "reports"):
        (clone / folder).mkdir()
    shutil.copy(ROOT / "tests/conftest.py", clone / "tests")
    for name in ("README.md", "reports/_variables.yml"):
        (clone / name).write_text("own")
        os.utime(clone / name, (0, 0))
    (clone / "tests/test_toy.py").write_text(TOY_TEST.format(written=written, removed=removed))
    command = [sys.executable, "-m", "pytest", *options]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    return subprocess.run(command, cwd=clone, env=environment, capture_output=True, text=True)


@pytest.mark.parametrize("options", [[], ["-n", "1"]], ids=["one process", "xdist"])
def test_a_changed_a_new_and_a_removed_file_fail_the_run(tmp_path, options):
    written = ["reports/_generated/summary.qmd", "reports/_variables.yml"]
    done = run_in_toy_clone(tmp_path, written, ["README.md"], options)
    assert done.returncode == 1
    assert "1 passed" in done.stdout
    assert "\n".join(["README.md", *written]) in done.stdout


def test_caches_and_the_environments_of_nox_may_change(tmp_path):
    done = run_in_toy_clone(tmp_path, [".nox/wheel/bin/python", ".hypothesis/examples", "run.log"])
    assert done.returncode == 0, done.stdout
