"""What several test files share."""

import io
import os
import shutil
import sqlite3
import subprocess
import sys
import time
import warnings
from contextlib import ExitStack, chdir, closing, contextmanager, redirect_stderr, redirect_stdout
from importlib import import_module, invalidate_caches
from pathlib import Path
from unittest.mock import patch

import numpy as np

ROOT = Path(__file__).parent.parent
ERRORS = 4
"""Standard errors allowed in a statistical test. Seeds are fixed, so none is flaky."""

EMPTY_ANALYSIS = """
# %% tags=["parameters"]
seed = 1

# %%
from spiderrepro.replication.exhibit import Exhibit

Exhibit("empty")
"""


def agrees(value, expected, stderr):
    return bool(np.all(np.abs(np.subtract(value, expected)) <= ERRORS * np.asarray(stderr)))


def start(*arguments, source=ROOT, env=(), **options):
    """The command line as a real process, from the package in `source`."""
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "spiderrepro", *map(str, arguments)],
        env=os.environ | {"PYTHONPATH": str(source)} | dict(env),
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        **options,
    )


def run(*arguments, source=ROOT, cwd=".", apart=False, **options):
    """The command line in this process, which spares its imports and compiled kernels.

    It gets a process of its own if it is to run `apart`, or has options for one, such as `env`.
    """
    if apart or options:
        process = start(*arguments, source=source, cwd=cwd, **options)
        stdout, stderr = process.communicate(timeout=600)
        return subprocess.CompletedProcess(arguments, process.returncode, stdout, stderr)
    with (
        package_in(source),
        settings_restored(),
        chdir(cwd),
        redirect_stdout(io.StringIO()) as stdout,
        redirect_stderr(io.StringIO()) as stderr,
    ):
        status = import_module("spiderrepro.cli").run(list(map(str, arguments)))
    return subprocess.CompletedProcess(arguments, status, stdout.getvalue(), stderr.getvalue())


@contextmanager
def package_in(source):
    """Meanwhile `spiderrepro` is the copy in that folder, imported afresh."""

    def unload():
        names = [name for name in sys.modules if name.partition(".")[0] == "spiderrepro"]
        return {name: sys.modules.pop(name) for name in names}

    with ExitStack() as stack:
        stack.enter_context(patch.object(sys, "path", [str(source), *sys.path]))
        if source != ROOT:
            stack.callback(sys.modules.update, unload())
            stack.callback(unload)
            invalidate_caches()
        yield


@contextmanager
def settings_restored():
    """Those that a command may change, since it counts on having the process to itself."""
    with patch.dict(os.environ), patch("signal.signal"), warnings.catch_warnings():
        yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


def succeed(*arguments, **options):
    done = run(*arguments, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def refusal(*arguments, **options):
    """The message of a command that must fail cleanly."""
    done = run(*arguments, **options)
    assert done.returncode in (1, 2), done.stdout + done.stderr
    assert "Traceback" not in done.stderr
    return done.stderr


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)


def stored_pieces(checkpoint):
    """The keys in a checkpoint that another process may be writing, by row number."""
    if not checkpoint.exists():
        return {}
    try:
        with closing(sqlite3.connect(checkpoint)) as store:
            return dict(store.execute("SELECT rowid, key FROM pieces"))
    except sqlite3.OperationalError:
        return {}


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def whole_project(folder):
    """A copy of the project with all its analyses, for a build that must not touch the clone."""
    for part in ("spiderrepro", "analyses", "data", "reports"):
        shutil.copytree(ROOT / part, folder / part, ignore=shutil.ignore_patterns("_generated"))
    return folder


def small_project(folder, names, own=()):
    """A copy of the project with only some analyses, which a test may then change.

    `own` maps the names of further analyses to their source.
    """
    for part in ("spiderrepro", "data", "reports"):
        shutil.copytree(ROOT / part, folder / part, ignore=shutil.ignore_patterns("_generated"))
    (folder / "analyses").mkdir()
    for name in names:
        shutil.copy(ROOT / "analyses" / f"{name}.py", folder / "analyses")
    for name, source in dict(own).items():
        (folder / "analyses" / f"{name}.py").write_text(source, encoding="utf-8")
    (folder / "data/profiles/quick.toml").write_text("")
    blocks = ["warnings", "summary", "tally", *names, *own, *(f"{name}_claims" for name in names)]
    (folder / "reports/index.qmd").write_text(
        "---\ntitle: Small\nbibliography: references.bib\n---\n\n"
        + "".join(f"## {name} {{#{name.replace('_', '-')}}}\n\n" for name in [*names, *own])
        + "".join(f"{{{{< include _generated/{block}.qmd >}}}}\n\n" for block in blocks)
        + "## Differences {#where-this-build-differs}\n\n"
        + "{{< include _generated/differences.qmd >}}\n\n"
        + "{{< include _generated/unplaced.qmd >}}\n\n"
    )
    return folder
