"""Builds in scratch folders, for the tools beside this file."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from spiderrepro.pipeline.output_folder import OutputFolder, read_result
from spiderrepro.replication.project import ROOT, Result


def spiderrepro(*arguments: object, source: Path = ROOT) -> subprocess.CompletedProcess:
    """Runs the command line of the package in `source`."""
    command = [sys.executable, "-P", "-m", "spiderrepro", *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": str(source), "PYTHONIOENCODING": "utf-8"}
    return subprocess.run(command, env=environment, capture_output=True, encoding="utf-8")


def build(out: Path, *arguments: object, source: Path = ROOT) -> None:
    done = spiderrepro("reproduce", *arguments, "--renderer", "pandoc", "--out", out, source=source)
    if done.returncode:
        sys.exit(f"The build failed:\n{done.stderr[-2000:]}")


def borrow_cache(out: Path) -> None:
    """Copies the cache of the last ordinary build to `out`. Changed code finds nothing in it."""
    cache = OutputFolder(ROOT / "spiderrepro-output").cache.folder
    if cache.is_dir():
        shutil.copytree(cache, OutputFolder(out).cache.folder)


def results_in(out: Path) -> dict[str, Result]:
    folder = OutputFolder(out)
    shown = folder.last_run()["results"]
    return {name: read_result(folder.results / stored) for name, stored in shown.items()}
