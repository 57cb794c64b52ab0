"""`reproduce` and `check`, on a copy of the project with two analyses."""

import json
import re
import shutil
from contextlib import suppress
from pathlib import Path

import pytest

from tests.support import edit, refusal, run, small_project, succeed

BUILD = "reproduce", "--renderer", "pandoc"


class Project:
    def __init__(self, folder):
        self.folder, self.out = folder, folder / "spiderrepro-output"
        self.where = {"source": folder, "cwd": folder}

    def verdicts(self):
        return {
            c["id"]: c["verdict"] for c in json.loads((self.out / "claims.json").read_text("utf-8"))
        }

    def file(self, pattern):
        (path,) = self.out.glob(f"results/{pattern}")
        return path


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    project = Project(
        small_project(tmp_path_factory.mktemp("built"), ["fig06_staircase", "fig07_substrates"])
    )
    succeed(*BUILD, **project.where)
    return project


@pytest.fixture
def project(built, tmp_path):
    return Project(shutil.copytree(built.folder, tmp_path / "moved here é"))


def test_a_run_is_complete_and_is_reused(project):
    assert set(project.verdicts().values()) == {"confirmed"}
    first = json.loads((project.out / "claims.json").read_text("utf-8"))[0]
    assert {"id", "source", "published", "reproduced", "method", "verdict"} <= set(first)
    cells = json.loads(project.file("fig06*/*.ipynb").read_text("utf-8"))["cells"]
    assert any("image/png" in out.get("data", {}) for c in cells for out in c.get("outputs", []))
    assert "as expected" in succeed("check", **project.where)
    assert "0 to run" in succeed(*BUILD, **project.where)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changed", "rerun"), [("analyses/fig06_staircase.py", 1), ("spiderrepro/team.py", 2)]
)
def test_a_change_makes_results_stale(project, changed, rerun):
    with (project.folder / changed).open("a") as file:
        file.write("changed = True\n")
    assert "fig06_staircase: its result is stale" in refusal("check", **project.where)
    assert f"{rerun} to run" in succeed(*BUILD, **project.where)
    succeed("check", **project.where)


@pytest.mark.slow
def test_control_a_slightly_wrong_leash_fails_the_check(project):
    edit(project.folder / "spiderrepro/team.py", "(3 - 2 * d)", "(2 - 2 * d)")
    succeed(*BUILD, "fig06", **project.where)
    assert "fig06.widths (Sec. III D): disagrees" in refusal("check", **project.where)


@pytest.mark.slow
def test_control_a_slightly_wrong_simulation_fails_the_check(tmp_path):
    project = Project(small_project(tmp_path, ["fig04_gate"]))
    edit(tmp_path / "analyses/fig04_gate.py", "runs = 50_000", "runs = 21_000")
    edit(tmp_path / "spiderrepro/simulation/leg_kernel.py", "min(team.r, ", "min(1.2 * team.r, ")
    done = run(*BUILD, **project.where)
    assert done.returncode == 0
    assert "changed parameters (runs)" in done.stdout
    assert re.search(r"two routes conflict in fig04_gate.*standard errors apart", done.stderr)
    assert "standard errors apart" in refusal("check", **project.where)
    assert "values conflict" in (project.out / "report.html").read_text(encoding="utf-8")


def test_control_a_wrong_number_fails_the_check_though_every_verdict_holds(project):
    reference = project.folder / "data/reference/fig06_staircase.csv"
    edit(reference, "relaxed at d=40,157,", "relaxed at d=40,158,")
    edit(reference, "spread at d=40,", "spread at d=41,")
    done = run("check", **project.where)
    assert done.returncode == 1
    assert "relaxed at d=40 is 157, and 158 in the reference: a relative 6.3e-03" in done.stderr
    assert "spread at d=40 is not in the reference" in done.stderr
    assert "spread at d=41 was not computed" in done.stderr
    assert re.search(r"Compared \d+ numbers", done.stdout)


@pytest.mark.slow
def test_changed_parameters_never_pass_for_a_replication(project):
    assert "not a replication" in succeed(*BUILD, "fig07", "--set", "d=3", **project.where)
    assert project.verdicts()["fig07.box"] == "changed parameters"
    assert project.verdicts()["fig06.widths"] == "confirmed"
    assert "changed parameters" in refusal("check", **project.where)
    assert "0 to run" in succeed(*BUILD, **project.where)


def test_what_was_not_run_is_not_passed(project):
    shutil.rmtree(project.file("fig07*"))
    assert "missing" in refusal("check", **project.where)
    succeed(*BUILD, "fig06", **project.where)
    assert project.verdicts()["fig07.box"] == "not run"
    assert "missing" in refusal("check", **project.where)


@pytest.mark.slow
def test_a_corrupt_result_is_named_and_kept_until_asked(project):
    for pattern in ("fig06*/widths.csv", "fig06*/values.json", "fig06*/manifest.json"):
        path = project.file(pattern)
        whole = path.read_bytes()
        path.write_text("{")
        assert path.name in refusal("check", **project.where)
        assert "--force" in refusal(*BUILD, **project.where)
        assert path.read_text("utf-8") == "{"
        path.write_bytes(whole)
    path.write_text("{")
    assert "1 to run" in succeed(*BUILD, "--force", **project.where)
    succeed("check", **project.where)


@pytest.mark.parametrize("name", ["claims.json", "report.html"])
def test_an_edited_summary_fails_the_check(project, name):
    edit(project.out / name, "confirmed", "disagrees")
    assert name in refusal("check", **project.where)


def test_someone_elses_report_is_not_overwritten(project):
    (project.folder / "report.html").write_text("precious")
    assert "--force" in refusal(*BUILD, "--out", ".", **project.where)
    assert (project.folder / "report.html").read_text("utf-8") == "precious"


SEEN_IN_RENDERING = [
    ("See @fig-nowhere.", "fig-nowhere"),
    ("See @nobody2000.", "nobody2000"),
    ("![](figures/none.png){fig-alt='x'}", "none.png"),
]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("renderer", "text", "cause"),
    [
        *((renderer, *fault) for renderer in ("pandoc", "quarto") for fault in SEEN_IN_RENDERING),
        # These are found before or after, whichever renders.
        ("pandoc", "See [this](#nowhere).", "#nowhere"),
        ("pandoc", "See [this](results/none.csv).", "none.csv"),
        ("quarto", "{{< var run.nothing >}}", "run.nothing"),
        ("quarto", "{{< include _none.qmd >}}", "_none.qmd"),
    ],
)
def test_a_broken_report_fails_and_the_last_one_stands(project, request, renderer, text, cause):
    if renderer == "quarto":
        request.getfixturevalue("quarto")
    good = (project.out / "report.html").read_bytes()
    with (project.folder / "reports/index.qmd").open("a") as file:
        file.write(f"{text}\n")
    assert cause in refusal("reproduce", "--renderer", renderer, **project.where)
    assert (project.out / "report.html").read_bytes() == good


@pytest.mark.slow
def test_a_failing_analysis_gives_its_cause_its_place_and_its_notebook(project):
    source = project.folder / "analyses/fig07_substrates.py"
    edit(source, "points = ", "np.ones(2) + np.ones(3)\npoints = ")
    line = source.read_text("utf-8").splitlines().index("np.ones(2) + np.ones(3)") + 1
    cause, place, kept = refusal(*BUILD, **project.where).splitlines()[-3:]
    assert "fig07_substrates failed: operands could not be broadcast" in cause
    assert place.endswith(f"line {line} of analyses/fig07_substrates.py: np.ones(2) + np.ones(3)")
    cells = json.loads((project.folder / kept.partition("kept as ")[2]).read_bytes())["cells"]
    (failed,) = (c for c in cells if any("ename" in output for output in c.get("outputs", [])))
    assert place.startswith(f"In cell [{failed['execution_count']}]")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("r = 1/50", "fig07_substrates may only assign literals, unlike `r = 1 / 50`"),
        ("import math", "unlike `import math`"),
        ("r = = 1", "invalid syntax (fig07_substrates, cell parameters"),
    ],
)
def test_a_mistake_in_a_parameters_cell_is_named(project, line, cause):
    cell = '# %% tags=["parameters"]'
    edit(project.folder / "analyses/fig07_substrates.py", cell, f"{cell}\n{line}")
    assert cause in refusal(*BUILD, **project.where)


def test_a_limits_cell_with_further_metadata_still_counts(project):
    source = project.folder / "analyses/fig07_substrates.py"
    edit(source, '# %% tags=["limits"]', '# %% Size editable=true tags=["mine", "limits"]')
    assert "too long to draw" in refusal(*BUILD, "fig07", "--set", "d=4000", **project.where)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("equals = 3", "equal = 3", "'exits': unknown field 'equal'. Did you mean 'equals'?"),
        ('quantity = "their number"', "", "'exits': the field 'quantity' is missing"),
        ("[exits]", "[exits]\nexpected = 'disagree'", "Did you mean 'disagrees'?"),
        ("[exits]", "[exits]\nexplanation = 'See {nope}.'", "fig07.exits uses {nope}"),
    ],
)
def test_a_mistake_in_a_claim_is_named(project, old, new, cause):
    edit(project.folder / "data/claims/fig07_substrates.toml", old, new)
    assert cause in refusal(*BUILD, **project.where)


@pytest.mark.slow
def test_another_python3_kernel_is_not_picked_up(project):
    foreign = project.folder / "jupyter/kernels/python3"
    foreign.mkdir(parents=True)
    spec = {"argv": ["false"], "language": "python", "display_name": "other"}
    (foreign / "kernel.json").write_text(json.dumps(spec))
    environment = {"JUPYTER_PATH": str(project.folder / "jupyter")}
    build = *BUILD, "fig06", "--set", "d=3", "--out", "{braces}"
    done = run(*build, env=environment, **project.where)
    assert done.returncode == 0, done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("on_ports", [False, True], ids=["as usual", "on ports, as on Windows"])
def test_analyses_share_no_state_and_a_dead_kernel_is_named(tmp_path, on_ports):
    marking = """
# %% tags=["parameters"]
seed = 0

# %%
import os, sys

assert not hasattr(sys, "mark")
if "NAME" == "c":
    os.write(2, b"a library's last words")
    os._exit(1)

from spiderrepro.replication.exhibit import Exhibit

sys.mark = Exhibit("NAME")
"""
    own = {name: marking.replace("NAME", name) for name in "ac"}
    project = Project(small_project(tmp_path, [], own=own))
    if on_ports:
        edit(tmp_path / "spiderrepro/pipeline/notebooks.py", 'os.name == "posix"', "False")
    done = run(*BUILD, "--workers", 1, **project.where)
    assert re.findall(r"(\w): done", done.stdout) == ["a"]
    assert "c failed: its kernel died" in done.stderr
    assert "from line 6 of analyses/c.py" in done.stderr
    assert "ends with:\n    a library's last words\n" in done.stderr


HEAD = '# %% tags=["parameters"]\nseed = 0\n\n# %%\nimport pathlib, sys, time\n'


@pytest.mark.slow
@pytest.mark.parametrize("call", ["sys.exit()", "sys.exit(3)", "exit(0)"])
def test_an_analysis_that_exits_has_failed(tmp_path, call):
    project = Project(small_project(tmp_path, [], own={"early": f"{HEAD}{call}\n"}))
    said = refusal(*BUILD, **project.where)
    assert "(SystemExit)\nIn cell [3], from line 5 of analyses/early.py" in said
    assert (project.out / "failed-early.ipynb").exists()
    assert not any(project.out.glob("results/*"))


@pytest.mark.slow
def test_a_failure_is_not_buried_under_the_kernels_that_it_stops(tmp_path):
    own = {
        "busy": f"{HEAD}pathlib.Path('../busy.began').touch()\ntime.sleep(600)\n",
        "wrong": f"{HEAD}while not pathlib.Path('../busy.began').exists(): time.sleep(0.1)\n1 / 0",
    }
    where = Project(small_project(tmp_path, [], own=own)).where
    said = refusal(*BUILD, "--workers", 2, apart=True, **where)
    assert "wrong failed: division by zero" in said
    assert "died" not in said


@pytest.mark.slow
def test_an_analysis_that_repeats_another_waits_for_it_and_a_warm_time_is_marked(tmp_path):
    source = f"""{HEAD}
import spiderrepro as sr
from spiderrepro.replication.exhibit import Exhibit

Exhibit("NAME").note(found=any(pathlib.Path("../../cache").glob("*")))
sr.diffusion_constant(2, 3 + seed)
"""
    names = "beyond_long_time", "fig02_transport"
    project = Project(small_project(tmp_path, [], {n: source.replace("NAME", n) for n in names}))
    (tmp_path / "data/claims/fig02_transport.toml").unlink()
    succeed(*BUILD, "--workers", 2, **project.where)
    found = [json.loads(project.file(f"{n}*/values.json").read_bytes())["notes"] for n in names]
    assert found == [{"found": "True"}, {"found": "False"}]

    def are_cold():
        manifests = project.out.glob("results/fig02*/manifest.json")
        return sorted(json.loads(path.read_bytes())["cold"] for path in manifests)

    assert are_cold() == [True]
    succeed(*BUILD, "fig02", "--set", "seed=1", **project.where)
    assert are_cold() == [False, True]


@pytest.mark.slow
def test_a_kernel_that_cannot_start_is_quoted(tmp_path):
    project = Project(small_project(tmp_path, [], own={"any": HEAD}))
    (tmp_path / "ipykernel.py").write_text("raise ImportError('a broken installation')")
    said = run(*BUILD, apart=True, **project.where).stderr
    assert "any failed: its kernel did not start" in said
    assert "    ImportError: a broken installation\n" in said


@pytest.mark.slow
def test_a_kernel_that_stalls_after_a_cell_is_waited_for(tmp_path):
    """As on a machine under load. The notebook's client would give up after four seconds."""
    stalling = """
# %% tags=["parameters"]
seed = 0

# %%
import time
from spiderrepro.replication.exhibit import Exhibit

Exhibit("stalling")
kernel = get_ipython().kernel
publish = kernel._publish_status
pauses = iter([4.5])
kernel._publish_status = lambda *status: (time.sleep(next(pauses, 0)), publish(*status))
"""
    project = Project(small_project(tmp_path, [], own={"stalling": stalling}))
    assert "stalling: done" in succeed(*BUILD, **project.where)


def test_what_other_programs_leave_behind_changes_nothing(project):
    folders = [project.folder / name for name in ("analyses", "data/claims", "reports")]
    folders += [project.folder / "reports/sections", project.folder / "spiderrepro/exact"]
    folders += [project.file("fig06*"), project.out / ".spiderrepro/resume"]
    for folder in folders:
        (folder / ".ipynb_checkpoints").mkdir()
        for suffix in (".py", ".toml", ".qmd"):
            with suppress(OSError):  # On Windows a link takes a privilege.
                (folder / f".#a{suffix}").symlink_to("nowhere")
            for name in (
                "._a{}",
                "a{}~",
                "#a{}#",
                "a (conflicted copy){}",
                "a 2{}",
                "a_BACKUP_12{}",
                "untitled{}",
                ".ipynb_checkpoints/a{}",
            ):
                (folder / name.format(suffix)).write_bytes(b"\0\5\26\7\xff")
        (folder / "Thumbs.db").write_bytes(b"\xff")
    succeed("check", **project.where)
    assert "0 to run" in succeed(*BUILD, **project.where)
    succeed("cache", "--clear", **project.where)


@pytest.mark.parametrize(
    "name", ["analyses/a.py", "data/claims/fig06_staircase.toml", "reports/a.qmd"]
)
def test_a_file_that_cannot_be_decoded_is_named(project, name):
    (project.folder / name).write_bytes("# für".encode("cp1252"))
    assert f"{Path(name)} is not UTF-8" in refusal(*BUILD, **project.where)


def test_line_endings_that_git_has_changed_change_nothing(project):
    texts = {".py", ".toml", ".qmd", ".css", ".csv", ".json", ".html", ".ipynb"}
    for path in project.folder.rglob("*"):
        if path.suffix in texts:
            path.write_bytes(re.sub(rb"\r?\n", b"\r\n", path.read_bytes()))
    succeed("check", **project.where)
    assert "0 to run" in succeed(*BUILD, **project.where)
