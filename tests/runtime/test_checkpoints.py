"""Whose work a checkpoint serves, and whose a finished command removes."""

import sqlite3
from contextlib import closing
from functools import partial
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest

import spiderrepro as sr
from spiderrepro.runtime.checkpoints import Checkpoints, SharedFile, clean_up
from spiderrepro.runtime.tasks import Execution
from tests.support import refusal, run, stored_pieces, succeed


def test_a_checkpoint_serves_only_its_own_job_and_skips_damaged_pieces(tmp_path):
    calls, path = [], tmp_path / "pieces"

    def piece(job, number):
        calls.append((job, number))
        return np.array([job * 1000.5 + number])

    def total(job):
        return sum(Execution(1, checkpoint=path).run("", partial(piece, job), range(3)))

    assert total(1) == total(1) != total(2)
    assert len(calls) == 6
    path.write_bytes(path.read_bytes().replace(np.float64(1001.5).tobytes(), bytes(8)))
    assert total(1) == 3004.5
    assert calls[6:] == [(1, 1)]
    path.write_text("not a database, " * 100)
    with pytest.raises(ValueError, match="corrupt"):
        total(1)


def test_a_checkpoint_that_is_called_kept_is_kept(tmp_path):
    checkpoint = tmp_path / "x.csv.resume"
    sr.sweep(2, 4, 0.1, checkpoint=checkpoint)
    with closing(sqlite3.connect(checkpoint)) as store, store:
        store.execute("UPDATE pieces SET key = 'other code' || key")
    before = stored_pieces(checkpoint)
    done = run(*"sweep --n 2 --d 4 --r 0.1 --out x.csv".split(), cwd=tmp_path)
    assert done.returncode == 0
    assert "kept but not used" in done.stderr
    assert stored_pieces(checkpoint) == before


@pytest.mark.parametrize("leashes", ["5", "2:3"], ids=["other work", "a part of the same"])
def test_a_short_job_leaves_the_work_of_a_long_one(tmp_path, monkeypatch, leashes):
    checkpoint, sweep = tmp_path / "x.csv.resume", "sweep --n 2 --r 0.1 --out x.csv --d".split()
    with monkeypatch.context() as patch:
        patch.setattr("spiderrepro.saving.save", Mock(side_effect=OSError("the disk is full")))
        refusal(*sweep, "2:4", "--runs", "1e3", cwd=tmp_path)
    before = stored_pieces(checkpoint)
    assert len(before) == 6
    assert "is kept, for other work" in run(*sweep, leashes, cwd=tmp_path).stderr
    assert stored_pieces(checkpoint) == before
    succeed(*sweep, "2:4", "--runs", "1000", "--force", "--workers", "1", cwd=tmp_path)
    assert not checkpoint.exists()


def test_jobs_that_have_stored_nothing_yet_outlive_the_end_of_another(tmp_path):
    stores = [Checkpoints(SharedFile(tmp_path / "x", job)) for job in ("long", "longer")]
    clean_up(SharedFile(tmp_path / "x", "short"))
    for store in stores:
        store.put("first", np.arange(3))
        store.close()
    assert len(stored_pieces(tmp_path / "x")) == 2


def test_a_piece_that_a_job_has_borrowed_outlives_its_maker(tmp_path):
    maker, borrower = (SharedFile(tmp_path / "x", job) for job in ("maker", "borrower"))
    with closing(Checkpoints(maker)) as store:
        store.put("shared", np.arange(3))
    for _ in range(2):
        with closing(Checkpoints(borrower)) as store:
            assert store.get("shared").tolist() == [0, 1, 2]
        clean_up(maker)


def test_a_path_whose_address_would_name_a_server_is_cleaned_up(tmp_path, monkeypatch):
    """So does a UNC path on Windows, and SQLite refuses such an address."""
    monkeypatch.setattr(Path, "as_uri", lambda path: f"file://server/{path.as_posix()}")
    succeed(*"sweep --n 2 --d 2 --r 0.1 --out x.csv".split(), cwd=tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["x.csv"]
