"""The output folder: its results, and the record of which of them its report shows.

A result's folder is named after everything that it depends on, and appears in one rename with
checksums of its files. So it is whole or absent, and no later run touches what a report links to.
"""

import json
import os
import platform
import re
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

import psutil
from filelock import FileLock, Timeout

from spiderrepro._version import __version__
from spiderrepro.pipeline.profiles import Parameters, changes_from_standard, standard_name
from spiderrepro.replication.claims import claims_of
from spiderrepro.replication.project import DATA, Analysis, Result, analyses
from spiderrepro.replication.reference_run import differences_from_reference
from spiderrepro.report.assembly import report_sources
from spiderrepro.runtime import files
from spiderrepro.runtime.cache import Store
from spiderrepro.runtime.files import DamagedError
from spiderrepro.runtime.fingerprint import AROUND_ANALYSES, digest, libraries, source_fingerprint
from spiderrepro.runtime.tasks import available_cores

_PAUSES = 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10


class OutputFolder:
    """The paths within an output folder, which docs/files.md describes, and its lock."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.report = path / "report.html"
        self.claims = path / "claims.json"
        self.record = path / "run.json"
        self.results = path / "results"
        self.latest = path / "latest"
        work = path / ".spiderrepro"
        self._lock = work / "lock"
        self.scratch = work / "scratch"
        self.checkpoints = work / "resume"
        self.cache = Store(work / "cache")

    def last_run(self) -> dict[str, Any] | None:
        """Returns the record of the last finished build, or None if there was none."""
        if not self.record.exists():
            return None
        record = files.read_record(self.record, "results", "report_checksum", "report_fingerprint")
        shown = record["results"]
        if not isinstance(shown, dict) or not all(isinstance(name, str) for name in shown.values()):
            raise DamagedError(f"{self.record} is corrupt (its list of results is unreadable)")
        return record

    @contextmanager
    def claimed(self, force: bool) -> Iterator[None]:
        """Locks the folder for one build. The system frees the lock if its holder is killed."""
        if not force and not self._lock.parent.exists() and not self._holds_our_record():
            for path in (self.report, self.claims, self.record):
                if path.exists():
                    raise FileExistsError(
                        f"{path} exists and spiderrepro did not write it; choose another --out, "
                        "or replace it with --force"
                    )
        try:
            for folder in (self.checkpoints, self.results):
                folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise OSError(f"cannot write to the folder {self.path}: {error.strerror}") from None
        if self.latest.is_file():
            raise FileExistsError(f"{self.latest} is a file, and a build needs it as a folder")
        files.require_writable_folder(self.path)
        try:
            locks = files.can_lock(self.path, "a second run into it is not turned away")
            lock = FileLock(self._lock).acquire(timeout=0) if locks else nullcontext()
        except Timeout:
            raise OSError(
                f"another run is writing to {self.path}; wait for it, or choose another --out"
            ) from None
        with lock:
            shutil.rmtree(self.scratch, ignore_errors=True)
            self.scratch.mkdir(exist_ok=True)
            try:
                yield
            finally:
                shutil.rmtree(self.scratch, ignore_errors=True)

    def computations(self) -> list[Path]:
        """Lists the cache's entries and unfinished work. A build that finds none is a cold one."""
        return files.files_in(self.cache.folder) + files.files_in(self.checkpoints)

    def forget_computations(self) -> None:
        """Deletes the cache and all unfinished work. The results and the report stay."""
        for path in self.computations():
            path.unlink()

    def _holds_our_record(self) -> bool:
        try:
            return self.last_run() is not None
        except DamagedError:
            return False


def result_name(analysis: Analysis, parameters: Parameters) -> str:
    """Returns the name of a result's folder, which ends in a hash of all that it depends on."""
    # An analysis may read its claims, to draw the published values beside its own.
    inputs = analysis.source, json.dumps(parameters, sort_keys=True), repr(claims_of(analysis.name))
    code = source_fingerprint(*AROUND_ANALYSES), version("matplotlib")
    return f"{analysis.name}-{digest(*code, *inputs)[:12]}"


def report_fingerprint() -> str:
    """Returns a hash of the code, claims and written sources from which the report is made."""
    paths = [*report_sources(), *files.files_in(DATA, "claims/*.toml")]
    return digest(source_fingerprint("cli"), *map(files.with_line_feeds, paths))


def _checksum(manifest: dict[str, Any]) -> str:
    return digest(json.dumps(manifest, sort_keys=True))


def has_checksum(path: Path, checksum: str) -> bool:
    """Whether the file has this checksum, also if git has since changed its line endings."""
    readers = Path.read_bytes, files.with_line_feeds
    return path.is_file() and any(digest(read(path)) == checksum for read in readers)


def is_current(result: Result) -> bool:
    """Whether today's analysis and code would give this result for its parameters."""
    analysis = analyses()[result.manifest["analysis"]]
    return result.folder.name == result_name(analysis, result.manifest["parameters"])


def read_result(folder: Path) -> Result:
    """Reads a stored result, and raises DamagedError if a file of it is missing or changed."""
    manifest = files.read_record(folder / "manifest.json", "analysis", "parameters", "checksums")
    if manifest.pop("checksum", None) != _checksum(manifest):
        raise DamagedError(f"{folder / 'manifest.json'} is corrupt or was edited")
    for name, checksum in manifest["checksums"].items():
        path = folder / name
        if not path.is_file():
            raise DamagedError(f"{path} is missing")
        # Jupyter saves a notebook as soon as a reader opens it.
        if path.suffix != ".ipynb" and not has_checksum(path, checksum):
            raise DamagedError(f"{path} is corrupt or was edited")
    analysis = manifest["analysis"]
    profile = standard_name(analysis, manifest["parameters"])
    changes = changes_from_standard(analysis, manifest["parameters"])
    result = Result(folder, manifest, files.read_record(folder / "values.json"), profile, changes)
    if profile is None:
        return result
    return replace(result, differences=differences_from_reference(analysis, result))


def seal_result(draft: Path, folder: Path, facts: dict[str, Any]) -> Result:
    """Adds a manifest with checksums to a finished draft, and renames the draft to `folder`."""
    checksums = {}
    for path in files.files_in(draft):
        with path.open("rb+") as file:
            os.fsync(file.fileno())
            checksums[path.name] = digest(file.read())
    versions = {"spiderrepro": __version__, "Python": platform.python_version()} | libraries()
    versions |= {name: version(name) for name in ("matplotlib", "papermill", "jupytext")}
    manifest = {"format_version": files.FORMAT_VERSION, **facts, "checksums": checksums}
    manifest |= {"versions": versions, "hardware": hardware()}
    files.write_record(draft / "manifest.json", manifest | {"checksum": _checksum(manifest)})
    if folder.exists():
        _rename_when_free(folder, draft.with_name(f"{draft.name}.replaced"))
    _rename_when_free(draft, folder)
    return read_result(folder)


def _rename_when_free(folder: Path, target: Path) -> None:
    """Renames a folder. Windows refuses that while a dying kernel holds it, so this waits."""
    for pause in _PAUSES:
        with suppress(PermissionError):
            folder.rename(target)
            return
        time.sleep(pause)
    folder.rename(target)


def hardware() -> str:
    """Describes this machine for the report."""
    processor = platform.processor() or platform.machine()
    with suppress(OSError):
        named = re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text(encoding="utf-8"))
        processor = named[1] if named else processor
    memory = psutil.virtual_memory().total / 2**30
    return f"{processor}, {available_cores()} cores, {memory:.0f} GiB, {platform.system()}"
