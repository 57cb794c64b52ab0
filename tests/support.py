"""What several test files share."""

import os
import shutil
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import numpy as np

ROOT = Path(__file__).parent.parent
ERRORS = 4
"""Standard errors allowed in a statistical test. Seeds are fixed, so none is flaky."""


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


def run(*arguments, **options):
    process = start(*arguments, **options)
    stdout, stderr = process.communicate(timeout=600)
    return subprocess.CompletedProcess(arguments, process.returncode, stdout, stderr)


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
    )
    return folder
