"""Nothing in a home folder, the working folder or the environment reaches a result."""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from spiderrepro.runtime.environment import plain_environment
from tests.support import ROOT, run, small_project, succeed

pytestmark = pytest.mark.slow

DRAWING = """
# %% tags=["parameters"]
seed = 1

# %%
import os, sys
from spiderrepro.replication import style
from spiderrepro.replication.exhibit import Exhibit

exhibit = Exhibit("drawing")
figure, ax = style.panels(1, 1)
figure.axes[0].plot([0.5, 1.5], [1e3, 2e3])
exhibit.figure(figure, "A line.", alt="A line that rises.")

# %%
assert __debug__
exhibit.note(order=list({"a", "b", "c", "d", "e", "f"}), intruders=hasattr(sys, "intruder"))
exhibit.note(jit=os.environ.get("NUMBA_DISABLE_JIT"), blas=os.environ["VECLIB_MAXIMUM_THREADS"])
"""
BUILD = "reproduce", "--renderer", "pandoc", "--out"
INTRUDER = "import sys; sys.intruder = True\n"
DARK = "text.usetex: True\ntext.color: white\nsavefig.facecolor: red\nbackend: module://absent\n"


@pytest.fixture
def odd_user(tmp_path):
    """Where to run, with settings in every place that our tools look."""
    files = {
        "work/matplotlibrc": DARK.encode("utf-16"),
        "work/sitecustomize.py": INTRUDER,
        "work/ipython_config.py": INTRUDER,
        "work/.numba_config.yaml": "disable_jit: 1",
        "work/jupytext.toml": "not TOML",
        "home/.config/matplotlib/matplotlibrc": DARK,
        "home/.config/matplotlib/stylelib/default.mplstyle": DARK.encode("utf-16"),
        "home/.ipython/profile_default/startup/mine.py": INTRUDER,
        "home/.jupyter/jupyter_config.py": "raise SystemExit",
        "home/.local/share/pandoc/templates/default.html5": "MINE $body$",
        "home/.local/share/pandoc/templates/styles.html": "MINE",
        "home/.local/share/pandoc/init.lua": "error('MINE')",
        "home/python/sitecustomize.py": INTRUDER,
        "home/startup.py": INTRUDER,
        "home/rc": DARK,
    }
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    home, temporary = tmp_path / "home", tmp_path / ("long" * 25)
    temporary.mkdir()
    environment = {
        "HOME": home,
        "XDG_CONFIG_HOME": home / ".config",
        "XDG_DATA_HOME": home / ".local/share",
        "TMPDIR": temporary,
        "PYTHONSTARTUP": home / "startup.py",
        "PYTHONOPTIMIZE": 1,
        "PYTHONHASHSEED": 7,
        "MATPLOTLIBRC": home / "rc",
        "MPLBACKEND": "absent",
        "NUMBA_DISABLE_JIT": 1,
        "VECLIB_MAXIMUM_THREADS": 7,
        "TQDM_NCOLS": "wide",
        "LC_ALL": "C",
    }
    return {"cwd": tmp_path / "work", "env": {k: str(v) for k, v in environment.items()}}


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A project, built for a user who has no settings."""
    folder = small_project(tmp_path_factory.mktemp("source") / "projet é", [], {"drawing": DRAWING})
    succeed(*BUILD, folder / "plain", source=folder)
    return folder


def test_a_build_is_the_same_for_any_user(tmp_path, source, odd_user):
    odd_user["env"]["PYTHONPATH"] = os.pathsep.join([str(source), str(tmp_path / "home/python")])
    succeed(*BUILD, tmp_path / "odd", **odd_user)

    (plain,), (odd,) = source.glob("plain/results/*"), tmp_path.glob("odd/results/drawing-*")
    for name in ("figure.png", "figure.pdf", "values.json"):
        assert (odd / name).read_bytes() == (plain / name).read_bytes()
    for page in (tmp_path / "odd/report.html", odd / "drawing.html"):
        text = re.sub(r"data:[^\"]+", "", page.read_text(encoding="utf-8"))
        assert "MINE" not in text
        assert "\N{REPLACEMENT CHARACTER}" not in text
    notes = json.loads((odd / "values.json").read_bytes())["notes"]
    assert (notes["intruders"], notes["jit"], notes["blas"]) == ("False", "None", "1")


def test_a_kernel_imports_as_python_does_and_ignores_the_environments_ipython(tmp_path):
    """The package is in site-packages, beside an old backport and a laboratory's import hook."""
    venv.create(tmp_path)
    paths = sysconfig.get_paths("venv", vars={"base": str(tmp_path)})
    site = small_project(Path(paths["purelib"]), [], {"drawing": f"{DRAWING}import laboratory\n"})
    files = {
        site / "libraries.pth": "\n".join(path for path in sys.path if "-packages" in path),
        site / "laboratory.pth": "import sys; sys.modules['laboratory'] = sys",
        site / "pathlib.py": "from collections import Sequence",
        tmp_path / "etc/ipython/ipython_config.py": "c.IPKernelApp.kernel_class = 'absent.Kernel'",
        tmp_path / "etc/ipython/startup/theirs.py": INTRUDER,
    }
    for path, text in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
    command = [Path(paths["scripts"], "python"), "-m", "spiderrepro", *BUILD, "out"]
    subprocess.run(command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": ""}, check=True)
    (values,) = tmp_path.glob("out/results/*/values.json")
    assert json.loads(values.read_bytes())["notes"]["intruders"] == "False"


def test_a_kernel_keeps_out_of_the_users_site_packages_if_the_build_does(tmp_path):
    asking = f"{DRAWING}exhibit.note(kept_out=sys.flags.no_user_site)\n"
    project = small_project(tmp_path, [], {"drawing": asking})
    succeed(*BUILD, tmp_path / "out", source=project, env={"PYTHONNOUSERSITE": "1"})
    (values,) = tmp_path.glob("out/results/*/values.json")
    assert json.loads(values.read_bytes())["notes"]["kept_out"] == "1"


@pytest.mark.skipif(
    sys.platform != "linux" or not shutil.which("localedef"), reason="it needs glibc's locales"
)
@pytest.mark.parametrize("encoding", ["utf-8", "latin-1"])
def test_a_build_in_a_latin_1_locale_finds_a_clone_with_an_accent(tmp_path, encoding):
    locale = "en_US.ISO-8859-1"
    if subprocess.call(["localedef", "-i", "en_US", "-f", "ISO-8859-1", tmp_path / locale]):
        pytest.skip("the sources of the locales are not installed")
    clone = small_project(tmp_path / os.fsdecode("clé".encode(encoding)), [], {"drawing": DRAWING})
    environment = {"LOCPATH": str(tmp_path), "LC_ALL": locale}
    asking = [sys.executable, "-c", "import sys; print(sys.getfilesystemencoding())"]
    assert subprocess.check_output(asking, env=os.environ | environment).strip() == b"iso8859-1"
    succeed(*BUILD, "out", source=clone, cwd=clone, env=environment)
    assert (clone / "out/report.html").exists()


def test_a_plot_is_the_same_for_any_user(tmp_path, odd_user):
    command = "simulate --n 1 --d 2 --r 0.1 --time 100 --plot".split()
    succeed(*command, tmp_path / "plain.png", apart=True)
    assert "Ignoring NUMBA_DISABLE_JIT" in run(*command, "odd.png", **odd_user).stderr
    assert (tmp_path / "work/odd.png").read_bytes() == (tmp_path / "plain.png").read_bytes()


def test_the_library_leaves_settings_alone_and_names_one_that_stops_it(tmp_path):
    (tmp_path / "matplotlibrc").write_text("text.color: red\nbackend: svg\n")
    program = """
import matplotlib
before = dict(matplotlib.rcParams)
import spiderrepro as sr
import spiderrepro.results.plots
sr.sweep, sr.simulate
assert dict(matplotlib.rcParams) == before
sr.simulate(sr.Team(2, 2, 0.1), 10, runs=1)
"""
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1", "PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-c", program]
    done = subprocess.run(
        command, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8"
    )
    assert "unset NUMBA_DISABLE_JIT" in done.stderr.splitlines()[-1]


def test_a_solver_gets_one_thread_of_every_blas_whatever_ran_first():
    program = """
from threadpoolctl import threadpool_info
from spiderrepro.runtime.solvers import solver
@solver("Counting")
def threads():
    return {pool["num_threads"] for pool in threadpool_info()}
threads()
import scipy.linalg
print(threads() - {1})
"""
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "2", "PYTHONPATH": str(ROOT)}
    assert (
        subprocess.check_output([sys.executable, "-c", program], env=environment).strip()
        == b"set()"
    )


def test_variables_that_locate_a_program_are_kept(monkeypatch):
    for name in ("QUARTO_PROFILE", "QUARTO_DENO", "NUMBA_OPT", "NUMBA_CPU_NAME"):
        monkeypatch.setenv(name, "set")
    kept = {name for name, value in plain_environment().items() if value == "set"}
    assert kept == {"QUARTO_DENO", "NUMBA_CPU_NAME"}
