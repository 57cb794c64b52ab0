"""What git does to the files of a clone."""

import shutil
import subprocess

import pytest

from tests.support import ROOT


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_a_checkout_with_autocrlf_keeps_its_line_feeds(tmp_path):
    shutil.copy(ROOT / ".gitattributes", tmp_path)
    shutil.copy(ROOT / ".ci/run", tmp_path)
    for command in ("init -q", "add .", "checkout-index -a --prefix=clone/"):
        subprocess.run(
            ["git", "-c", "core.autocrlf=true", *command.split()], cwd=tmp_path, check=True
        )
    assert b"\r" not in (tmp_path / "clone/run").read_bytes()
