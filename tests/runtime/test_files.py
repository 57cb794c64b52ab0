"""Folders that cannot be locked or written to."""

import errno
import os
import tempfile
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

import spiderrepro as sr
from spiderrepro.pipeline.output_folder import OutputFolder
from spiderrepro.runtime.files import can_lock, require_writable_folder
from tests.support import stored_pieces


@pytest.mark.parametrize("kind", ["lockf", "flock"])
def test_a_disk_without_locks_is_used_with_a_warning(tmp_path, monkeypatch, kind):
    def refuse(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(pytest.importorskip("fcntl"), kind, refuse)
    with pytest.warns(UserWarning, match="no locks, so a second run with this checkpoint"):
        sr.simulate(sr.Team(2, 3, 0.1), 10, runs=3, checkpoint=tmp_path / "a?#%20.resume")
    assert stored_pieces(tmp_path / "a?#%20.resume")
    with pytest.warns(UserWarning, match="not turned away"), OutputFolder(tmp_path).claimed(False):
        assert (tmp_path / "results").is_dir()


def test_a_folder_that_windows_denies_is_tried_once(tmp_path, monkeypatch):
    """There `os.access` ignores the rights, so `tempfile` takes a denial for a clash of names."""
    denied = Mock(side_effect=PermissionError(errno.EACCES, "Access is denied"))
    windows = SimpleNamespace(**vars(os) | {"name": "nt", "open": denied})
    monkeypatch.setattr(tempfile, "_os", windows)
    monkeypatch.setattr(tempfile, "TMP_MAX", 100)
    with monkeypatch.context() as patch, pytest.raises(OSError, match=r"folder.*is denied"):
        patch.setattr(Path, "open", denied)
        require_writable_folder(tmp_path)
    assert denied.call_count == 1


def test_trying_a_folder_leaves_nothing_in_it(tmp_path):
    require_writable_folder(tmp_path)
    assert can_lock(tmp_path, "nothing is lost")
    assert list(tmp_path.iterdir()) == []
