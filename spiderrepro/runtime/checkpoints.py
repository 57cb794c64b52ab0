"""Finished pieces of long work, kept in one SQLite file so that the work can resume.

SQLite's transactions make a piece whole or absent after a kill or a full disk. Several
jobs may share a file, and use each other's pieces. A piece's key consists of the key of the code,
the piece's name, a bar, and the job that made it. So a finished job can remove just its own work.
"""

import io
import sqlite3
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from spiderrepro.runtime.files import can_lock, require_writable_folder
from spiderrepro.runtime.fingerprint import computation_key, digest
from spiderrepro.runtime.watch import code_is_untouched
from spiderrepro.validation import user_path

FORMAT_VERSION = 1
_APPLICATION_ID = int.from_bytes(b"spdr")


@dataclass(frozen=True)
class SharedFile:
    """The path of a checkpoint that other jobs may use too, and a name for this one."""

    path: Path
    job: str

    def __fspath__(self) -> str:
        return str(self.path)


class Checkpoints:
    """An open checkpoint file, which is created if it does not exist."""

    def __init__(self, file: str | PathLike) -> None:
        self._path = user_path(file)
        self._code = computation_key()
        self._job = file.job if isinstance(file, SharedFile) else ""
        self._usable = code_is_untouched()
        self._open()

    def _open(self) -> None:
        """Connect to the file, set it up if it is new, and refuse one that is not a checkpoint."""
        path = self._path
        require_writable_folder(path.parent)
        locks = can_lock(path.parent, "a second run with this checkpoint could spoil it")
        address = path if locks else f"{path.absolute().as_uri()}?nolock=1"
        with self._explained():
            self._store = sqlite3.connect(address, uri=not locks, timeout=60, isolation_level=None)
            self._store.execute("BEGIN IMMEDIATE")
            if not self._store.execute("SELECT count(*) FROM sqlite_master").fetchone()[0]:
                self._store.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
                self._store.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
                self._store.execute("CREATE TABLE pieces (key TEXT PRIMARY KEY, checksum, data)")
            self._store.execute("COMMIT")
            if self._store.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
                self.close()
                raise ValueError(f"{path} is not a spiderrepro checkpoint; choose another file")

    def warn_of_unusable_work(self) -> None:
        """Warn if this process cannot use the file, or the file holds work of other code."""
        if not self._usable:
            cause = "the package was changed after this process started"
            warnings.warn(f"{cause}, so no checkpoint is read or written", stacklevel=1)
        elif self._holds_others_than(f"{self._code}%"):
            cause = f"the checkpoint {self._path} holds work of other code or library versions"
            fate = "is kept but not used; delete the file once you no longer need that work"
            warnings.warn(f"{cause}, which {fate}", stacklevel=1)

    def _holds_others_than(self, pattern: str) -> bool:
        """Whether the file has a piece whose key does not match this SQL pattern."""
        with self._explained():
            query = "SELECT count(*) FROM pieces WHERE key NOT LIKE ?"
            return self._store.execute(query, (pattern,)).fetchone()[0] > 0

    @contextmanager
    def _explained(self) -> Iterator[None]:
        """Turn SQLite's errors into errors that name the file and the likely cause."""
        try:
            yield
        except sqlite3.OperationalError as error:
            raise OSError(f"cannot write the checkpoint {self._path}: {error}") from None
        except sqlite3.DatabaseError as error:
            raise ValueError(
                f"{self._path} is a corrupt checkpoint, or another kind of file ({error}); "
                "move it away to start afresh"
            ) from None

    def get(self, name: str) -> NDArray | None:
        """Return the piece of this name, whichever job made it, or None if there is no sound one.

        Another job's piece is also stored as our own, since that job removes it when it ends.
        """
        start = f"{self._code}{name}|"
        with self._explained():
            query = "SELECT key, checksum, data FROM pieces WHERE key BETWEEN ? AND ?"
            rows = self._store.execute(query, (start, f"{start}~")).fetchall()
        whole = {key: data for key, checksum, data in rows if checksum == digest(data)}
        if not (whole and self._usable):
            return None
        piece = np.load(io.BytesIO(next(iter(whole.values()))))
        if start + self._job not in whole:
            self.put(name, piece)
        return piece

    def put(self, name: str, piece: NDArray) -> None:
        """Store a finished piece under this name."""
        if not self._usable:
            return
        buffer = io.BytesIO()
        np.save(buffer, piece)
        data = buffer.getvalue()
        row = f"{self._code}{name}|{self._job}", digest(data), data
        statement = "REPLACE INTO pieces VALUES (?, ?, ?)"
        with self._explained():
            try:
                self._store.execute(statement, row)
            except sqlite3.OperationalError:
                # Another job may have deleted the file while it held nothing of ours.
                self.close()
                self._open()
                self._store.execute(statement, row)

    def remove_own_work(self) -> None:
        """Delete this job's pieces, and the whole file if it holds no others."""
        own = f"{self._code}%|{self._job}"
        if self._holds_others_than(own):
            self._store.execute("DELETE FROM pieces WHERE key LIKE ?", (own,))
        else:
            self.close()
            self._path.unlink()

    def close(self) -> None:
        self._store.close()


def clean_up(file: PathLike) -> None:
    """Remove the pieces of a job that is done.

    The file is deleted too, unless it holds work of another job or of other code.
    """
    if Path(file).exists():
        with suppress(OSError, ValueError, sqlite3.Error), closing(Checkpoints(file)) as store:
            store.remove_own_work()
