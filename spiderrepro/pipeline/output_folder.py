"""The output folder, and the record of which results its report shows."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from spiderrepro.runtime.files import require_writable_folder
from spiderrepro.runtime.records import DamagedError, read_record
from spiderrepro.runtime.store import MOST_PRIVATE_BYTES, Store, private_store


class OutputFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.report, self.claims = path / "report.html", path / "claims.json"
        self.record, self.results = path / "run.json", path / "results"
        work = path / ".spiderrepro"
        self._lock, self.scratch = work / "lock", work / "scratch"
        self.checkpoints, self.cache = work / "resume", Store(work / "cache")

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

    def forget_computations(self) -> None:
        """Empties the caches, and drops unfinished work. Results and the report stay."""
        for cache in filter(None, (self.cache, *map(private_store, MOST_PRIVATE_BYTES))):
            cache.clear()
        for path in self.checkpoints.glob("*"):
            path.unlink()

    def _holds_our_record(self) -> bool:
        try:
            return self.last_run() is not None
        except DamagedError:
            return False
