"""Which edits recompute a number and which do not, and the cache's own safety."""

import os
import pickle
import shutil
import subprocess
import sys

import numpy as np
import pytest

import spiderrepro as sr
from spiderrepro.runtime import fingerprint
from spiderrepro.runtime.cache import Store, cached, use_cache
from tests.support import edit, refusal, small_project, stored_pieces, succeed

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
    edit(project / "spiderrepro/results/plots.py", "_BINS = 40", "_BINS = 30")
    edit(project / "spiderrepro/replication/claims.py", "ERRORS = 3", "ERRORS = 4")
    edit(project / "spiderrepro/report/includes.py", "figure as PDF", "PDF")
    edit(project / "spiderrepro/cli/options.py", "Local cores", "Cores")
    said, computed = rebuilt(project)
    assert "1 to run" in said
    assert computed == set()
    assert "Another caption" in (project / "spiderrepro-output/report.html").read_text("utf-8")


def test_no_number_survives_an_edit_of_the_code(project):
    edit(project / "spiderrepro/exact/free_region.py", "range(80)", "range(81)")
    assert rebuilt(project)[1] == {SOLVE, SIMULATION}


SCRIPT = """
import pathlib
import spiderrepro as sr
from spiderrepro import team
from spiderrepro.runtime.cache import Store, use_cache

rules = pathlib.Path(team.__file__)
right = rules.read_text()

def mean():
    use_cache(Store(pathlib.Path("cache")))
    print(sr.simulate(sr.Team(2, 3, 0.1), 1000, runs=64, checkpoint="pieces").mean[0])
"""
LONGER = "team.leash_ceiling = lambda u, d: ((u - 1) & -2) + (2 * d + slack)\n"
EDIT = "rules.write_text(right.replace('(2 * d - 1)', '(2 * d + 3)'))\n"


def means(folder, code):
    environment = os.environ | {"PYTHONPATH": str(folder)}
    command = [sys.executable, "-B", "-c", SCRIPT + code]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return [float(line) for line in done.stdout.split()], done.stderr


@pytest.fixture
def right():
    return sr.simulate(sr.Team(2, 3, 0.1), 1000, runs=64).mean[0]


def test_a_rule_that_one_script_replaces_changes_no_other(tmp_path, right):
    (longer,), _ = means(small_project(tmp_path, []), f"slack = 3\n{LONGER}mean()")
    (less_long,), _ = means(tmp_path, f"slack = 1\n{LONGER}mean()")
    (plain,), said = means(tmp_path, "mean()")
    assert len({longer, less_long, plain}) == 3
    assert plain == right
    assert "holds work of other code" in said


def test_an_edit_that_is_undone_changes_no_other_process(tmp_path, right):
    undone = (
        "import importlib; importlib.reload(team); rules.write_text(right); sr.Team = team.Team\n"
    )
    assert means(small_project(tmp_path, []), f"{EDIT}{undone}mean()")[0] != [right]
    assert means(tmp_path, "mean()")[0] == [right]


def test_a_checkpoint_is_kept_though_the_source_is_edited(tmp_path, right):
    assert means(small_project(tmp_path, []), f"{EDIT}mean()")[0] == [right]
    assert stored_pieces(tmp_path / "pieces")
    assert means(tmp_path, "mean()")[0] != [right]


def test_a_rule_that_is_put_back_lives_on_in_no_checkpoint(tmp_path, right):
    code = f"slack, rule = 3, team.leash_ceiling\n{LONGER}sr.simulate(sr.Team(2, 3, 0.1), 1)\n"
    code += "for module in list(__import__('sys').modules.values()):\n"
    code += "    if 'leash_ceiling' in vars(module): module.leash_ceiling = rule\n"
    assert means(small_project(tmp_path, []), f"{code}mean()")[0] != [right]
    assert means(tmp_path, "mean()")[0] == [right]


def test_a_function_from_a_users_module_gives_the_process_a_key_of_its_own(monkeypatch):
    def key(process):
        monkeypatch.setattr(fingerprint, "_history", {})
        monkeypatch.setattr(fingerprint, "_THIS_PROCESS", process)
        return fingerprint.computation_key()

    assert key("one") == key("other")
    monkeypatch.setattr("spiderrepro.team.leash_floor", lambda u, d: u)
    assert key("one") != key("other")


def test_an_edit_during_a_build_is_not_stored_under_the_old_name(project):
    with (project / "analyses/tiny.py").open("a") as file:
        # An edit that is undone at once.
        file.write(f"__import__('os').utime({str(project / 'spiderrepro/team.py')!r})\n")
    assert "edited during the build" in refusal(*BUILD, source=project, cwd=project)


def test_it_can_be_cleared_and_a_current_result_recomputed(project):
    where = {"source": project, "cwd": project}
    assert "holds 2 computations" in succeed("cache", **where)
    (project / "spiderrepro-output/.spiderrepro/cache/left-over").touch()
    assert "1 to run" in succeed(*BUILD, "--recompute", **where)
    assert "holds 2 computations" in succeed("cache", **where)
    assert "holds 0 computations" in succeed("cache", "--clear", **where)
    succeed("check", **where)


def test_clearing_removes_what_version_0_2_left_in_the_users_cache(tmp_path):
    for name in ("spiderrepro/kernels", "spiderrepro/fingerprints", "other"):
        (tmp_path / name).mkdir(parents=True)
        (tmp_path / name / "entry").touch()
    succeed("cache", "--clear", cwd=tmp_path, env={"XDG_CACHE_HOME": str(tmp_path)})
    assert list(tmp_path.rglob("entry")) == [tmp_path / "other/entry"]


@pytest.fixture
def calls(tmp_path):
    use_cache(Store(tmp_path, most_bytes=30_000))
    yield []
    use_cache(None)


def counted(calls, home="spiderrepro.team"):
    def filled(values, size=10, workers=None):
        calls.append(size)
        return np.full(size, sum(values))

    filled.__module__ = home
    return cached(filled)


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


def test_nothing_is_kept_of_a_notebooks_own_function(calls, tmp_path):
    counted(calls, home="__main__")([1])
    assert not any(tmp_path.iterdir())
