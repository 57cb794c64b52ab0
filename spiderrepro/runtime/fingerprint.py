"""Identifies the code that computed a number, so that no number from other code is reused."""

import hashlib
from collections.abc import Collection, Iterable
from functools import cache
from importlib.metadata import version
from pathlib import Path

from spiderrepro.runtime.files import files_in, with_line_feeds

PACKAGE = Path(__file__).parent.parent
AROUND_ANALYSES = "cli", "report"
"""The folders of the package that change no result of an analysis."""
# These folders and modules change no number.
_DRAWING = "results.plots", "results.comparisons", "results.marks", "results.ticks"
_PRESENTATION = *AROUND_ANALYSES, *_DRAWING, "pipeline", "replication", "runtime.environment"


def digest(*parts: str | bytes) -> str:
    """Return one SHA-256 checksum of several texts or byte strings, as hexadecimal digits."""
    combined = hashlib.sha256()
    for part in parts:
        combined.update(hashlib.sha256(part.encode() if isinstance(part, str) else part).digest())
    return combined.hexdigest()


def source_files(left_out: Collection[str]) -> dict[str, Path]:
    """Map the name of each module to its file, except for the folders and modules `left_out`."""
    excluded = {*left_out, "_bundled", "__main__"}
    files = {}
    for path in files_in(PACKAGE, "**/*.py"):
        parts = path.relative_to(PACKAGE).with_suffix("").parts
        if all(map(str.isidentifier, parts)) and excluded.isdisjoint([parts[0], ".".join(parts)]):
            files[".".join([PACKAGE.name, *parts]).removesuffix(".__init__")] = path
    return files


def source_fingerprint(*left_out: str) -> str:
    """Return a checksum of the source files as they are now, and of the libraries' versions."""
    sources = map(with_line_feeds, source_files(left_out).values())
    return digest(*sources, *libraries().values())


@cache
def libraries() -> dict[str, str]:
    """Return the version of each numerical library, by name."""
    return {name: version(name) for name in ("numpy", "scipy", "numba", "python-flint")}


def last_edits(paths: Iterable[Path]) -> list[int | None]:
    """Return the time of each file's last change, which shows even an edit that was undone."""
    return [path.stat().st_mtime_ns if path.exists() else None for path in paths]


# Read once, as the package loads: a process goes on running the code that it started with.
COMPUTING_FILES = source_files(_PRESENTATION)
_EDITS_AT_START = last_edits(COMPUTING_FILES.values())
_SOURCES_AT_START = digest(*map(with_line_feeds, COMPUTING_FILES.values()))


def sources_changed() -> bool:
    """Whether a computing module's file has been edited since the package was imported."""
    return last_edits(COMPUTING_FILES.values()) != _EDITS_AT_START


def computation_key() -> str:
    """Return the checksum of the code that this process runs, and of the libraries' versions.

    The cache, checkpoints and Dask workers all use this one key.
    """
    return digest(_SOURCES_AT_START, *libraries().values())
