"""Which edits recompute a number and which do not, and the cache's own safety."""

import json
import os
import pickle
import shutil
import subprocess
import sys

import numpy as np
import pytest

import spiderrepro as sr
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


@pytest.mark.slow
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


@pytest.mark.slow
def test_no_number_survives_an_edit_of_the_code(project):
    edit(project / "spiderrepro/exact/free_region.py", "range(80)", "range(81)")
    assert rebuilt(project)[1] == {SOLVE, SIMULATION}


@pytest.mark.slow
def test_an_analysis_that_has_rebound_a_rule_keeps_nothing(project):
    """The chain outlives the rule, whose module loads only after the kernel has started."""
    rebinding = """
from spiderrepro.exact import chain
chain.MOVE_PROBABILITY = 0.6
chain.chain_of(2, 3, track_periods=True)
chain.MOVE_PROBABILITY = 0.5
exhibit = """
    edit(project / "analyses/tiny.py", "\nexhibit = ", rebinding)
    edit(project / "analyses/tiny.py", "runs = 256", "runs = 288")
    (earlier,) = project.glob("spiderrepro-output/results/*/values.json")
    assert rebuilt(project)[1] == set()
    (later,) = set(project.glob("spiderrepro-output/results/*/values.json")) - {earlier}
    solved = [float(json.loads(path.read_bytes())["notes"]["solved"]) for path in (earlier, later)]
    assert solved[0] == pytest.approx(sr.mean_steps(sr.Team(2, 3, 0.1)))
    assert solved[1] != pytest.approx(solved[0])


SCRIPT = """
import importlib, os, pathlib, pickle
from functools import partial
import numpy as np
import spiderrepro as sr
from spiderrepro import team
from spiderrepro.runtime.cache import Store, use_cache
from spiderrepro.runtime.fingerprint import computation_key
from spiderrepro.runtime.tasks import Execution
from spiderrepro.runtime.watch import watch

def as_in_a_build():
    watch(sr)
    use_cache(Store(pathlib.Path("cache")))

def piece(value):
    return Execution(checkpoint="pieces").run("", partial(lambda _: np.array(value)), [0])

staircase_file = pathlib.Path(team.__file__).with_name("staircase.py")
"""


def printed(folder, code):
    environment = os.environ | {"PYTHONPATH": str(folder)}
    command = [sys.executable, "-c", SCRIPT + code]
    done = subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


CHANGES = {
    "none": "from spiderrepro import staircase; pickle.dumps(staircase)",
    "put back": "team.MOVE_PROBABILITY = 0.6; team.MOVE_PROBABILITY = 0.5",
    "method": "sr.Team.__str__ = repr",
    "reload": "importlib.reload(team)",
    "edit": "os.utime(team.__file__)",
    "edit, load, restore": "old = staircase_file.stat(); os.utime(staircase_file); "
    "sr.diffusion_constant; os.utime(staircase_file, ns=(old.st_atime_ns, old.st_mtime_ns))",
}


@pytest.mark.slow
@pytest.mark.parametrize("change", CHANGES)
def test_changed_code_neither_writes_nor_reads(tmp_path, change):
    code = f"""
as_in_a_build()
list(piece(1))
{CHANGES[change]}
sr.diffusion_constant(2, 4)
print(*piece(2))
list(Execution(checkpoint="more").run("", partial(np.array), [0]))
"""
    untouched = change == "none"
    assert printed(small_project(tmp_path, []), code) == ["1" if untouched else "2"]
    assert bool(stored_pieces(tmp_path / "more")) == untouched
    assert (tmp_path / "cache").exists() == untouched


@pytest.mark.slow
def test_a_notebook_outside_a_build_keeps_nothing(tmp_path):
    code = """
from spiderrepro import staircase
from spiderrepro.replication.exhibit import Exhibit
Exhibit("mine")
for staircase.MOVE_PROBABILITY in (0.6, 0.5):
    print(1 / sr.diffusion_constant(2, 4))
"""
    changed, right = map(float, printed(small_project(tmp_path, []), code))
    assert changed != pytest.approx(right)
    assert right == pytest.approx(18)
    assert not (tmp_path / "spiderrepro-output/.spiderrepro").exists()


def test_the_key_is_that_of_the_files_at_the_start_whatever_is_loaded(tmp_path):
    (small_project(tmp_path, []) / "spiderrepro/new.py").write_text("RATE = 1")
    key = printed(tmp_path, "print(computation_key())")
    code = "from spiderrepro import new; open(new.__file__, 'a').write('0'); "
    assert printed(tmp_path, code + "print(computation_key())") == key
    assert printed(tmp_path, "print(computation_key())") != key


@pytest.mark.slow
def test_an_edit_between_the_import_and_the_first_simulation_reaches_no_checkpoint(tmp_path):
    """This script imports nothing else, since that might read the key in the package's stead."""
    script = """
import sys, pathlib, spiderrepro as sr
if "edit" in sys.argv:
    rules = pathlib.Path("spiderrepro/team.py")
    rules.write_bytes(rules.read_bytes().replace(b"(3 - 2 * d)", b"(1 - 2 * d)"))
checkpoint = "pieces" if "resume" in sys.argv else None
print(sr.simulate(sr.Team(2, 2, 0.1), 100, runs=64, checkpoint=checkpoint).positions.tolist())
"""
    where = {"cwd": small_project(tmp_path, []), "capture_output": True, "check": True}
    old, resumed, fresh = (
        subprocess.run([sys.executable, "-B", "-c", script, *words], **where)
        for words in (["edit", "resume"], ["resume"], [])
    )
    assert b"no checkpoint is read or written" in old.stderr
    assert old.stdout != resumed.stdout == fresh.stdout


@pytest.mark.slow
def test_an_edit_during_a_build_is_not_stored_under_the_old_name(project):
    with (project / "analyses/tiny.py").open("a") as file:
        # An edit that is undone at once.
        file.write(f"__import__('os').utime({str(project / 'spiderrepro/team.py')!r})\n")
    assert "edited during the build" in refusal(*BUILD, source=project, cwd=project)


@pytest.mark.slow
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


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "compute"),
    [
        ("survival_probability", lambda team: sr.survival_probability(2, 2)),
        ("simulate", lambda team: vars(sr.simulate(team, [1, 2], runs=3))),
        ("trajectory", lambda team: vars(sr.trajectory(team, 5))),
        ("sweep_teams", lambda team: vars(sr.sweep(2, 2, 0.1))),
        ("_deliver", lambda team: vars(sr.delivery(team, 1, runs=3))),
    ],
)
def test_every_kind_of_result_comes_back_whole(calls, tmp_path, name, compute):
    first = compute(sr.Team(2, 2, 0.1))
    (entry,) = tmp_path.glob(f"{name}-*")
    identity = entry.stat().st_ino
    os.utime(entry, (0, 0))
    np.testing.assert_equal(compute(sr.Team(2, 2, 0.1)), first)
    # It was read, and not written again.
    assert entry.stat().st_mtime > 0
    assert entry.stat().st_ino == identity


def test_only_whole_names_leave_a_module_out_of_the_key(tmp_path):
    project = small_project(tmp_path, [])
    keys = printed(project, "print(computation_key())")
    for name in ("results/marks.py", "exact/marks.py"):
        with (project / "spiderrepro" / name).open("a") as file:
            file.write("changed = True\n")
        keys += printed(project, "print(computation_key())")
    assert keys[0] == keys[1] != keys[2]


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
