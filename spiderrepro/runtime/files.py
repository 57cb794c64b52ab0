"""Writes files so that each appears whole or not at all, and a failure spares the old one."""

import csv
import json
import os
import re
import shutil
import sys
import uuid
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

# Hidden files, and what editors, git, patch, Windows and services that sync folders leave behind.
_LEFTOVER = re.compile(
    r"^[.#~]|[~#]$|\.(bak|orig|rej|tmp)$|^(thumbs\.db|desktop\.ini)$|conflicted copy|sync-conflict"
    r"|(^untitled\d*| \d+|_(backup|base|local|remote)_\d+)\.(py|qmd|toml)$"
)


def files_in(folder: Path, pattern: str = "*") -> list[Path]:
    """List the matching files in order, leaving out hidden files, backups and the like."""
    paths = sorted(folder.glob(pattern), key=Path.as_posix)
    return [path for path in paths if path.is_file() and not _LEFTOVER.search(path.name.lower())]


def read_source(path: Path) -> str:
    """Read a UTF-8 text file, with any line ending and with or without a byte-order mark."""
    try:
        return path.read_text(encoding="utf-8-sig")
    except UnicodeDecodeError as error:
        raise ValueError(f"{path} is not UTF-8 text, at byte {error.start}") from None


def with_line_feeds(path: Path) -> bytes:
    """Read a file's bytes with Unix line endings, for a checksum that git does not change."""
    return path.read_bytes().replace(b"\r\n", b"\n")


@contextmanager
def _probe(folder: Path) -> Iterator[BinaryIO]:
    """Yield a temporary file in `folder`.

    `tempfile` is no use here: on Windows it would try a denied folder two billion times.
    """
    path = folder / f".{uuid.uuid4().hex[:12]}.probe"
    try:
        with path.open("xb") as file:
            yield file
    finally:
        path.unlink(missing_ok=True)


def can_lock(folder: Path, otherwise: str) -> bool:
    """Whether the folder's disk has file locks, which some cluster disks lack.

    If it has none, a warning says so, and `otherwise` says what may then go wrong.
    """
    if sys.platform != "win32":
        import fcntl

        with _probe(folder) as probe:
            try:
                for lock in (fcntl.lockf, fcntl.flock):  # SQLite takes one, and filelock the other.
                    lock(probe, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    lock(probe, fcntl.LOCK_UN)
            except OSError:
                warnings.warn(f"the disk of {folder} has no locks, so {otherwise}", stacklevel=1)
                return False
    return True


def require_writable_folder(folder: Path) -> None:
    """Raise OSError unless a file can be created in this folder."""
    try:
        with _probe(folder):
            pass
    except OSError as error:
        raise OSError(f"cannot write to the folder {folder}: {error.strerror}") from None


def require_writable(path: Path, overwrite: bool) -> None:
    """Raise OSError unless we can write the file that a user has named, which may be a link.

    An existing file is refused unless `overwrite` is true.
    """
    target = _link_target(path)
    if target.is_dir():
        raise IsADirectoryError(f"{path} is a folder; give a file name")
    if os.path.lexists(path) and not overwrite:
        raise FileExistsError(
            f"{path} exists; choose another name, or replace it with --force (overwrite=True)"
        )
    if target.exists() and not target.is_file():
        raise OSError(f"{path} is a device or a pipe, or leads to one; give the name of a file")
    require_writable_folder(target.parent)


def _link_target(path: Path) -> Path:
    return Path(os.path.realpath(path)) if path.is_symlink() else path


@contextmanager
def users_file(path: Path, overwrite: bool) -> Iterator[Path]:
    """Yield a scratch path that becomes the user's file in one step on success.

    Unlike `whole_file`, it writes through a link, and replaces a file only with `overwrite`.
    """
    with whole_file(_link_target(path), path.suffix) as scratch:
        yield scratch
        require_writable(path, overwrite)


@contextmanager
def whole_file(path: Path, suffix: str = "") -> Iterator[Path]:
    """Yield a scratch path to write to, which becomes `path` in one step on success.

    A file that it replaces keeps its group and mode. A link is replaced and not followed, since an
    output folder may come from someone else.
    """
    scratch = path.with_name(f".{uuid.uuid4().hex[:12]}.writing{suffix}")
    try:
        if replaces := path.is_file():
            scratch.touch(mode=0o600)  # The file may be private.
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        if replaces:
            with suppress(AttributeError, OSError):  # Not on Windows, nor for another's group.
                os.chown(scratch, -1, path.stat().st_gid)
            with suppress(OSError):  # Some disks have no modes.
                shutil.copymode(path, scratch)
        scratch.replace(path)
    except OSError as error:
        if error.errno is None:
            raise
        raise OSError(f"cannot write {path}: {error.strerror}") from None
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    """Write a text as UTF-8, so that the file appears whole or not at all."""
    with whole_file(path) as scratch:
        scratch.write_bytes(text.encode())


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Write a header and rows as UTF-8 CSV, with Unix line endings."""
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(header)
        writer.writerows(rows)


FORMAT_VERSION = 1


class DamagedError(ValueError):
    """A stored file is not as it was written."""


def read_record(path: Path, *required: str) -> dict[str, Any]:
    """Read a JSON file that `write_record` wrote.

    It raises DamagedError if the file is unreadable or lacks a `required` entry, and ValueError if
    the file has a later format version.
    """
    try:
        record = json.loads(path.read_bytes())
        version = record["format_version"]
        if version <= FORMAT_VERSION:
            return {name: record[name] for name in required} | record
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise DamagedError(f"{path} is corrupt ({type(error).__name__}: {error})") from None
    raise ValueError(f"{path} has format version {version}; upgrade spiderrepro to read it")


def write_record(path: Path, record: dict[str, Any], indent: int | None = 1) -> None:
    """Write a dict as JSON, together with the format version."""
    write_text(path, json.dumps({"format_version": FORMAT_VERSION} | record, indent=indent) + "\n")
