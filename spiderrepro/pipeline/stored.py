"""The output folder: finished results, and the record of which ones the report shows.

A result's folder is named after everything that it depends on, and appears in one rename with
checksums of its files. So it is whole or absent, and no later run touches what a report links to.
"""

import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from spiderrepro.pipeline.profiles import Parameters, standard_name
from spiderrepro.replication.claims import claims_of
from spiderrepro.replication.sources import DATA, REPORTS, Analysis, analyses
from spiderrepro.runtime.files import require_writable_folder, write_text
from spiderrepro.runtime.fingerprint import code_fingerprint, digest

FORMAT_VERSION = 1


class DamagedError(ValueError):
    """A stored file is not as it was written."""


def result_name(analysis: Analysis, parameters: Parameters) -> str:
    # An analysis may draw the published values beside its own.
    published = [(c.criterion.value, c.criterion.error) for c in claims_of(analysis.name).values()]
    inputs = json.dumps([parameters, [pair for pair in published if pair[1]]], sort_keys=True)
    return f"{analysis.name}-{digest(code_fingerprint(), analysis.source, inputs)[:12]}"


def report_fingerprint() -> str:
    paths = sorted([*REPORTS.glob("*.*"), *DATA.glob("claims/*.toml")])
    return digest(code_fingerprint(), *(path.read_bytes() for path in paths if path.is_file()))


def read_record(path: Path, *required: str) -> dict[str, Any]:
    try:
        record = json.loads(path.read_bytes())
        version = record["format_version"]
        if version <= FORMAT_VERSION:
            return {name: record[name] for name in required} | record
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise DamagedError(f"{path} is corrupt ({type(error).__name__}: {error})") from None
    raise ValueError(f"{path} has format version {version}; upgrade spiderrepro to read it")


def write_record(path: Path, record: dict[str, Any]) -> None:
    write_text(path, json.dumps({"format_version": FORMAT_VERSION} | record, indent=1) + "\n")


def _checksum(manifest: dict[str, Any]) -> str:
    return digest(json.dumps(manifest, sort_keys=True))


@dataclass(frozen=True)
class Result:
    folder: Path
    manifest: dict[str, Any]
    values: dict[str, Any]

    @property
    def profile(self) -> str | None:
        """`full`, `quick`, or None if the parameters are the user's own."""
        return standard_name(self.manifest["analysis"], self.manifest["parameters"])

    @property
    def is_current(self) -> bool:
        """Whether today's analysis and code would give this result for its parameters."""
        analysis = analyses()[self.manifest["analysis"]]
        return self.folder.name == result_name(analysis, self.manifest["parameters"])

    @classmethod
    def read(cls, folder: Path) -> "Result":
        manifest = read_record(folder / "manifest.json", "analysis", "parameters", "checksums")
        if manifest.pop("checksum", None) != _checksum(manifest):
            raise DamagedError(f"{folder / 'manifest.json'} is corrupt or was edited")
        for name, checksum in manifest["checksums"].items():
            path = folder / name
            if not path.is_file():
                raise DamagedError(f"{path} is missing")
            # Jupyter saves a notebook as soon as a reader opens it.
            if path.suffix != ".ipynb" and digest(path.read_bytes()) != checksum:
                raise DamagedError(f"{path} is corrupt or was edited")
        return cls(folder, manifest, read_record(folder / "values.json"))

    @classmethod
    def seal(cls, draft: Path, folder: Path, facts: dict[str, Any]) -> "Result":
        checksums = {}
        for path in sorted(filter(Path.is_file, draft.iterdir())):
            with path.open("rb+") as file:
                os.fsync(file.fileno())
                checksums[path.name] = digest(file.read())
        manifest = {"format_version": FORMAT_VERSION, **facts, "checksums": checksums}
        write_record(draft / "manifest.json", manifest | {"checksum": _checksum(manifest)})
        if folder.exists():
            folder.rename(draft.with_name(f"{draft.name}.replaced"))
        draft.rename(folder)
        return cls.read(folder)


class OutputFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.report, self.claims = path / "report.html", path / "claims.json"
        self.record, self.results = path / "run.json", path / "results"
        work = path / ".spiderrepro"
        self._lock, self.scratch, self.checkpoints = (
            work / "lock",
            work / "scratch",
            work / "resume",
        )

    def last_run(self) -> dict[str, Any] | None:
        if not self.record.exists():
            return None
        record = read_record(self.record, "results", "report_checksum", "report_fingerprint")
        shown = record["results"]
        if not isinstance(shown, dict) or not all(isinstance(name, str) for name in shown.values()):
            raise DamagedError(f"{self.record} is corrupt (its list of results is unreadable)")
        return record

    @contextmanager
    def claimed(self, force: bool) -> Iterator[None]:
        """Sole use of the folder. The system frees the lock if its holder is killed."""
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
        require_writable_folder(self.path)
        try:
            lock = FileLock(self._lock).acquire(timeout=0)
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

    def _holds_our_record(self) -> bool:
        try:
            return self.last_run() is not None
        except DamagedError:
            return False
