"""What works in a user's notebook, program and clone, and on a disk without locks."""

import errno
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import nbformat
import pytest
from matplotlib import pyplot as plt
from nbclient import NotebookClient

import spiderrepro as sr
from spiderrepro.pipeline.output_folder import OutputFolder
from spiderrepro.pipeline.profiles import load_profile, with_overrides
from spiderrepro.replication.project import find_analysis
from spiderrepro.runtime.files import can_lock, require_writable_folder
from tests.support import ROOT, stored_pieces, succeed

TEAM = sr.Team(2, 3, 0.1)


@pytest.mark.slow
def test_a_notebook_shows_each_plot_once(monkeypatch):
    monkeypatch.delenv("MPLBACKEND")  # A kernel draws inline only if this names no other way.
    cells = ["from spiderrepro.results import Estimate; a = Estimate(1, 0.1)", "a.plot()"]
    cells += ["figure = a.plot()", "a.plot(); a.plot()", "figure"]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    NotebookClient(notebook).execute()
    shown = [sum("image/png" in out.get("data", {}) for out in c.outputs) for c in notebook.cells]
    assert shown == [0, 1, 1, 2, 1]


def test_in_a_script_a_plot_waits_for_show():
    figure = sr.randomness(TEAM, 5).plot()
    assert plt.fignum_exists(figure.number)
    plt.close(figure)


@pytest.mark.filterwarnings("ignore:too few of")
def test_deliveries_are_a_sequence():
    trips = sr.delivery([sr.Team(n, 3, 0.1) for n in (1, 2, 3)], 2, runs=5)
    assert list(trips[1:]) == [trips[1], trips[-1]]
    assert trips[::2].to_dataframe()["n"].tolist() == [1, 3]
    assert next(reversed(trips)) is trips[2]
    assert trips.index(trips[1]) == 1
    assert len(trips[3:]) == 0


def test_a_delivery_has_the_columns_of_survival_analysis():
    table = sr.delivery(TEAM, 5, runs=50, max_time=100).to_dataframe()
    late, arrived = table[~table.arrived], table[table.arrived]
    assert set(late.time) == {float("inf")}
    assert set(late.duration) == set(table.max_time) == {100}
    assert list(arrived.duration) == list(arrived.time) != []


def test_the_start_method_is_left_to_the_user():
    code = "import multiprocessing, spiderrepro as sr; sr.sweep(2, 2, 0.1);"
    code += "print(multiprocessing.get_start_method(allow_none=True))"
    assert subprocess.check_output([sys.executable, "-c", code]).strip() == b"None"


def test_names_are_the_same_in_any_case(tmp_path):
    assert sr.Team(2, 3, 0.1, gait="Hand-Over-Hand") == sr.Team(2, 3, 0.1, gait="hand-over-hand")
    assert load_profile("Quick") == load_profile("quick")
    (tmp_path / "mine.toml").write_text('Base = "QUICK"\n[FIG02]\nR = 0.05\n')
    mine = with_overrides(
        load_profile(str(tmp_path / "mine.toml")), ["Fig02.D=5"], [find_analysis("fig02")]
    )
    quick = load_profile("quick").parameters["fig02_transport"]
    assert mine.parameters["fig02_transport"] == quick | {"r": 0.05, "d": 5}
    assert "[fig06" in succeed("Reproduce", "FIG06", "--LIST", "--renderer", "Pandoc")


@pytest.mark.parametrize("kind", ["lockf", "flock"])
def test_a_disk_without_locks_is_used_with_a_warning(tmp_path, monkeypatch, kind):
    def refuse(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(pytest.importorskip("fcntl"), kind, refuse)
    with pytest.warns(UserWarning, match="no locks, so a second run with this checkpoint"):
        sr.simulate(TEAM, 10, runs=3, checkpoint=tmp_path / "a?#%20.resume")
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


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_a_checkout_with_autocrlf_keeps_its_line_feeds(tmp_path):
    shutil.copy(ROOT / ".gitattributes", tmp_path)
    shutil.copy(ROOT / ".ci/run", tmp_path)
    for command in ("init -q", "add .", "checkout-index -a --prefix=clone/"):
        subprocess.run(
            ["git", "-c", "core.autocrlf=true", *command.split()], cwd=tmp_path, check=True
        )
    assert b"\r" not in (tmp_path / "clone/run").read_bytes()
