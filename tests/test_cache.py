"""Which edits recompute a number and which do not, and the cache's own safety."""

import os
import pickle
import shutil
import subprocess
import sys

import numpy as np
import pytest

import spiderrepro as sr
from spiderrepro.runtime import cache as cache_module
from spiderrepro.runtime.cache import cached, use_cache
from spiderrepro.runtime.store import Store
from tests.support import edit, refusal, small_project, succeed

ANALYSIS = """
# %% tags=["parameters"]
runs = 256

# %%
import spiderrepro as sr
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit

exhibit = Exhibit("tiny")
team = sr.Team(2, 3, 0.1)
ensemble = sr.simulate(team, 100, runs=runs, **exhibit.simulation())
exhibit.note(solved=sr.mean_steps(team), simulated=ensemble.mean[0])
figure, (ax,) = style.panels(height=1)
ax.hist(ensemble.positions)
exhibit.figure(figure, "A caption.", "Some alt text.")
"""
BUILD = "reproduce", "--renderer", "pandoc"
SOLVE, SIMULATION = "period_statistics", "simulate"


def entries(project):
    """Each computation with its file's identity, which changes if it is written again."""
    folder = project / "spiderrepro-output/.spiderrepro/cache"
    return {(path.name, path.stat().st_ino) for path in folder.iterdir()}


def rebuilt(project, *options):
    """What the build said, and what it computed."""
    before = entries(project)
    said = succeed(*BUILD, *options, source=project, cwd=project)
    return said, {name.split("-")[0] for name, _ in entries(project) - before}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = small_project(tmp_path_factory.mktemp("cached"), [], own={"tiny": ANALYSIS})
    succeed(*BUILD, source=folder, cwd=folder)
    return folder


@pytest.fixture
def project(built, tmp_path):
    return shutil.copytree(built, tmp_path / "copy")


def test_edits_of_the_presentation_run_the_notebook_and_compute_nothing(project):
    edit(project / "analyses/tiny.py", "A caption.", "Another caption.")
    edit(project / "spiderrepro/display/plots.py", "_BINS = 40", "_BINS = 30")
    edit(project / "spiderrepro/replication/claims.py", "ERRORS = 3", "ERRORS = 4")
    edit(project / "spiderrepro/report/links.py", "figure as PDF", "PDF")
    edit(project / "spiderrepro/cli/options.py", "Local cores", "Cores")
    said, computed = rebuilt(project)
    assert "1 to run" in said
    assert computed == set()
    assert "Another caption" in (project / "spiderrepro-output/report.html").read_text("utf-8")


def test_a_comment_or_docstring_changes_nothing(project):
    edit(project / "spiderrepro/team.py", "A spider team and", "A team and")
    edit(project / "spiderrepro/team.py", "START_U = -2", "\n# Spread.\nSTART_U = -2")
    assert "0 to run" in rebuilt(project)[0]


@pytest.mark.parametrize(
    ("module", "old", "new", "recomputed"),
    [
        ("team", "MOVE_PROBABILITY = 0.5", "MOVE_PROBABILITY = 0.4", {SOLVE, SIMULATION}),
        ("exact/tail", "range(80)", "range(81)", {SOLVE}),
        ("simulation/random_lanes", "(c << 3)", "(c << 5)", {SIMULATION}),
    ],
)
def test_no_number_survives_an_edit_of_its_code(project, module, old, new, recomputed):
    edit(project / f"spiderrepro/{module}.py", old, new)
    assert rebuilt(project)[1] == recomputed


def test_an_edit_after_the_import_does_not_leave_an_old_kernel_under_the_new_name(project):
    code = (
        "import pathlib, spiderrepro as sr; rules = pathlib.Path('spiderrepro/team.py');"
        "rules.write_text(rules.read_text().replace('(2 * d - 1)', '(2 * d + 3)'));"
        "print(sr.simulate(sr.Team(2, 3, 0.1), 1000, runs=32).mean)"
    )
    where = {"cwd": project, "env": os.environ | {"XDG_CACHE_HOME": str(project / "kernels")}}
    during, after = (subprocess.check_output([sys.executable, "-c", code], **where) for _ in "12")
    assert during != after


def test_an_edit_during_a_build_is_not_stored_under_the_old_name(project):
    with (project / "analyses/tiny.py").open("a") as file:
        file.write(f"open({str(project / 'spiderrepro/team.py')!r}, 'a').write('edited = True')\n")
    assert "edited during the build" in refusal(*BUILD, source=project, cwd=project)


def test_it_can_be_cleared_and_a_current_result_recomputed(project):
    where = {"source": project, "cwd": project, "env": {"XDG_CACHE_HOME": str(project / "own")}}
    folder = project / "spiderrepro-output"
    assert "holds 2 computations" in succeed("cache", **where)
    (folder / ".spiderrepro/cache/left-over").touch()
    assert "1 to run" in succeed(*BUILD, "--recompute", **where)
    assert "holds 2 computations" in succeed("cache", **where)
    assert "holds 0 computations" in succeed("cache", "--clear", **where)
    assert not any((project / "own/spiderrepro/kernels").iterdir())
    succeed("check", **where)


@pytest.fixture
def calls(tmp_path):
    use_cache(Store(tmp_path, most_bytes=30_000))
    yield []
    use_cache(None)


def counted(calls):
    @cached
    def filled(values, size=10, workers=None):
        calls.append(size)
        return np.full(size, sum(values))

    return filled


def test_an_entry_serves_the_same_arguments_alone(calls):
    filled = counted(calls)
    assert filled([1, 2])[0] == filled(np.array([1, 2]), size=10, workers=3)[0] == 3
    assert len(calls) == 1
    assert filled([1, 2 + 1e-15])[0] > 3
    long = np.zeros(5000)
    assert filled(long)[0] != filled(np.where(np.arange(5000) == 2500, 1, long))[0]
    assert filled(x for x in [1])[0] != filled(x for x in [2])[0]


def test_every_kind_of_result_comes_back_whole(calls, tmp_path):
    team = sr.Team(2, 2, 0.1)
    for compute in (
        lambda: sr.survival_probability(2, 2),
        lambda: vars(sr.simulate(team, [1, 2], runs=3)),
        lambda: vars(sr.trajectory(team, 5)),
        lambda: vars(sr.sweep(2, 2, 0.1)),
    ):
        first = compute()
        stored = {path: path.stat().st_ino for path in tmp_path.iterdir()}
        np.testing.assert_equal(compute(), first)
        assert stored == {path: path.stat().st_ino for path in tmp_path.iterdir()}


def test_damage_costs_only_time(calls, tmp_path):
    filled = counted(calls)
    filled([7.0])
    (path,) = tmp_path.iterdir()
    whole = path.read_bytes()
    for data in (b"", whole[:-9], whole.replace(np.float64(7).tobytes(), bytes(8))):
        path.write_bytes(data)
        assert filled([7.0])[0] == 7
    assert len(calls) == 4


def test_an_entry_cannot_run_code(tmp_path):
    class Trap:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "sprung"),)

    Store(tmp_path).put("trap", Trap())
    assert pickle.dumps(Trap()) in (tmp_path / "trap").read_bytes()
    assert Store(tmp_path).get("trap") is None
    assert not (tmp_path / "sprung").exists()


def test_the_least_recently_used_entry_goes_first(calls, tmp_path):
    filled = counted(calls)
    for age, size in enumerate((1000, 1001, 1002)):
        filled([1], size)
        os.utime(max(tmp_path.iterdir(), key=os.path.getsize), (age, age))
    for size in (1000, 1003, 1000, 1002, 1001):
        filled([1], size)
    assert calls == [1000, 1001, 1002, 1003, 1001]
    assert sum(map(os.path.getsize, tmp_path.iterdir())) <= 30_000


def test_nothing_is_kept_from_code_that_was_edited_while_it_ran(calls, tmp_path, monkeypatch):
    monkeypatch.setattr(cache_module, "edited_since_import", lambda: True)
    counted(calls)([1])
    assert not any(tmp_path.iterdir())


def test_stored_fingerprints_are_those_of_a_fresh_parse(project):
    code = "from spiderrepro.runtime import fingerprint as f; {}; print(f.code_fingerprint())"
    where = {"cwd": project, "env": os.environ | {"XDG_CACHE_HOME": str(project / "own")}}

    def fingerprint(first="pass"):
        return subprocess.check_output([sys.executable, "-c", code.format(first)], **where)

    parsed = fingerprint()
    assert fingerprint("del f.ast") == parsed
    (entry,) = (project / "own/spiderrepro/fingerprints").iterdir()
    entry.write_bytes(entry.read_bytes().replace(b"a", b"b"))
    assert fingerprint() == parsed
    edit(project / "spiderrepro/team.py", "START_U = -2", "START_U = -3")
    assert fingerprint() != parsed
