import json
import os
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest

import spiderrepro as sr
from tests.support import ROOT, succeed


@pytest.fixture(scope="module")
def sweep():
    return sr.sweep([1, 2], range(2, 6), [0.02, 0.01], displacement=20, max_states=1600, seed=3)


@pytest.fixture(scope="module")
def ensemble():
    return sr.simulate(sr.Team(3, 4, 1 / 3), [1, 10], runs=50, seed=2**70)


def test_files_are_lossless(tmp_path, sweep, ensemble):
    for name, result in (("sweep", sweep), ("ensemble", ensemble)):
        sr.save(result, tmp_path / f"{name}.npz")
        np.testing.assert_equal(vars(sr.load(tmp_path / f"{name}.npz")), vars(result))


def test_pandas_reads_the_tables(tmp_path, sweep, ensemble):
    sr.save(sweep, tmp_path / "sweep.csv")
    table = pd.read_csv(tmp_path / "sweep.csv")
    assert list(table["sigma"]) == pytest.approx(sweep["sigma"], rel=1e-14)
    assert table["optimal_sigma"].dtype == bool
    assert table.loc[0, ["seed", "package_version", "format_version"]].tolist() == [
        3,
        sr.__version__,
        1,
    ]

    sr.save(ensemble, tmp_path / "runs.csv", per_run=True)
    table = pd.read_csv(tmp_path / "runs.csv")
    assert np.allclose(table.pivot(index="run", columns="time", values="x"), ensemble.positions)


def test_files_of_format_1_still_open():
    ensemble = sr.load(ROOT / "tests/stored/ensemble_format_1.npz")
    assert (ensemble.team, ensemble.seed, ensemble.runs) == (sr.Team(2, 4, 0.01), 1, 8)
    assert ensemble.mean == pytest.approx(ensemble.positions.mean(axis=0))
    sweep = sr.load(ROOT / "tests/stored/sweep_format_1.npz")
    assert sweep.where(d=4)["mean_steps"] == pytest.approx(4.564884)


def test_files_of_format_2_still_open():
    stored = ROOT / "tests/stored"
    leapt = sr.load(stored / "ensemble_with_leaps_format_2.npz")
    assert (leapt.leap, leapt.team, leapt.positions.shape) == (True, sr.Team(2, 3, 0.2), (8, 2))
    other = sr.load(stored / "ensemble_of_another_spider_format_2.npz")
    assert other.team == sr.Team(2, 5, 0.1, 3, 4, "hand-over-hand", 0.25)
    assert other.mean == pytest.approx(other.positions.mean(axis=0))
    one, both = (sr.load(stored / f"{kind}_format_2.npz") for kind in ("delivery", "deliveries"))
    assert (one.team.load, one.distance, one.max_time, one.runs) == (0.5, 3, 150, 8)
    assert 0 < one.arrived.sum() < 8
    np.testing.assert_equal(vars(both[1]), vars(one))


def test_only_what_needs_format_2_is_written_in_it(tmp_path, ensemble):
    other = sr.simulate(sr.Team(3, 4, 0.1, span=3), 1, runs=2)
    for result, version in ((ensemble, 1), (other, 2)):
        sr.save(result, tmp_path / "moments.csv", overwrite=True)
        table = pd.read_csv(tmp_path / "moments.csv")
        assert table["format_version"][0] == version
        assert ("span" in table) == (version == 2)


def test_pickles_of_the_first_release_still_work():
    team, runs, scan = pickle.loads((ROOT / "tests/stored/results_format_1.pickle").read_bytes())
    assert {team} == {runs.team} == {sr.Team(2, 4, 0.01)}
    assert np.array_equal(sr.simulate(team, runs.times, runs=8, seed=1).positions, runs.positions)
    assert repr(runs).startswith("8 simulated runs of n=2, d=4, r=0.01, seed 1\n")
    assert scan["mean_steps"] == pytest.approx(sr.mean_steps(team))


def test_a_file_is_replaced_only_on_request(tmp_path, ensemble):
    path = tmp_path / "mine.csv"
    path.write_text("precious")
    with pytest.raises(FileExistsError):
        sr.save(ensemble, path)
    assert path.read_text("utf-8") == "precious"
    sr.save(ensemble, path, overwrite=True)
    assert [file.name for file in tmp_path.iterdir()] == ["mine.csv"]
    assert path.read_text("utf-8").startswith("time,mean")


def test_damage_to_a_file_never_passes_unnoticed(tmp_path, ensemble):
    path = tmp_path / "result.npz"
    sr.save(ensemble, path)
    whole = path.read_bytes()
    for place in range(0, len(whole), 7):
        for data in (
            whole[:place],
            whole[:place] + bytes([whole[place] ^ 16]) + whole[place + 1 :],
        ):
            path.write_bytes(data)
            try:
                loaded = sr.load(path)
            except ValueError as error:
                assert "corrupt" in str(error)
            else:
                np.testing.assert_equal(vars(loaded), vars(ensemble))


def test_a_newer_format_asks_for_an_upgrade(tmp_path):
    np.savez(tmp_path / "new.npz", header=json.dumps({"format_version": 99}))
    with pytest.raises(ValueError, match="upgrade"):
        sr.load(tmp_path / "new.npz")


def test_results_show_as_tables(sweep, ensemble):
    team = sr.Team(1, 2, 0.1)
    for result in (sweep, ensemble, sr.moments(team, [1, 2]), sr.randomness(team, 5)):
        assert result._repr_html_().startswith("<table>")
        assert "array(" not in repr(result)
    assert "±" in repr(sweep)


def test_a_tilde_is_the_home_folder(ensemble, tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    sr.save(ensemble, "~/runs.npz")
    assert np.array_equal(sr.load("~/runs.npz").positions, ensemble.positions)
    sr.simulate(ensemble.team, 1, runs=1, checkpoint="~/work")
    assert {path.name for path in tmp_path.iterdir()} == {"runs.npz", "work"}


@pytest.mark.skipif(os.name != "posix", reason="links and modes are those of POSIX")
def test_replacing_a_file_writes_through_a_link_and_keeps_the_mode(tmp_path):
    (tmp_path / "kept").mkdir()
    for name in ("a.csv", "a.png"):
        target = tmp_path / "kept" / name[2:]
        target.write_text("stale")
        target.chmod(0o640)
        (tmp_path / name).symlink_to(target)
    succeed(*"sweep --n 2 --d 2 --r 0.1 --out a.csv --plot a.png --force".split(), cwd=tmp_path)
    for name, start in (("a.csv", b"n,d,r"), ("a.png", b"\x89PNG")):
        assert (tmp_path / name).is_symlink()
        assert (tmp_path / name).read_bytes().startswith(start)
        assert (tmp_path / name).stat().st_mode & 0o777 == 0o640
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "pipe.csv").symlink_to("pipe")
    with pytest.raises(OSError, match="a device or a pipe"):
        sr.save(sr.sweep(2, 2, 0.1), tmp_path / "pipe.csv", overwrite=True)


@pytest.mark.skipif(os.name != "posix", reason="groups are those of POSIX")
def test_replacing_a_file_keeps_its_group(tmp_path, ensemble):
    path = tmp_path / "shared.csv"
    path.touch()
    others = {*os.getgroups(), *([4242] if os.geteuid() == 0 else [])} - {path.stat().st_gid}
    if not others:
        pytest.skip("this user has only one group")
    os.chown(path, -1, min(others))
    sr.save(ensemble, path, overwrite=True)
    assert (path.stat().st_gid, path.stat().st_size > 0) == (min(others), True)


def test_printing_and_saving_show_a_warning_even_where_it_is_an_error(tmp_path):
    trips = sr.delivery(sr.Team(2, 3, 0.1), 2, runs=50)
    with warnings.catch_warnings(record=True, action="error") as shown:
        assert "q90" in repr(trips)
        sr.save(trips, tmp_path / "few.csv")
    assert "too few of 50 runs" in str(shown[0].message)
    assert len(pd.read_csv(tmp_path / "few.csv")) == 1
