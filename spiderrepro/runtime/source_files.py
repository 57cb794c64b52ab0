"""The package's source as it was when the package was first imported.

`import spiderrepro` reads it before any other module, so that a later edit cannot lend its name
to code that is already loaded.
"""

import os
from pathlib import Path

PACKAGE = Path(__file__).parent.parent


def _files(folder: str) -> dict[str, tuple[int, int]]:
    """Each source file, with its size and the time of its last change."""
    files: dict[str, tuple[int, int]] = {}
    for entry in os.scandir(folder):
        if entry.is_dir() and entry.name not in ("_bundled", "__pycache__"):
            files |= _files(entry.path)
        elif entry.name.endswith(".py") and entry.is_file():
            files[entry.path] = entry.stat().st_size, entry.stat().st_mtime_ns
    return files


def _read(files: dict[str, tuple[int, int]]) -> dict[str, bytes]:
    sources = {}
    for file in files:
        name = file[len(str(PACKAGE)) + 1 : -len(".py")].replace(os.sep, ".")
        sources[f"spiderrepro.{name.removesuffix('.__init__')}"] = Path(file).read_bytes()
    return sources


_FILES = _files(str(PACKAGE))
SOURCES = _read(_FILES)
"""By the name of the module."""


def edited_since_import(*left_out: str) -> bool:
    """Whether any module, but for those in the folders `left_out`, now reads differently."""
    files = _files(str(PACKAGE))
    if files == _FILES:
        return False
    changed = {name for name, _ in _read(files).items() ^ SOURCES.items()}
    return any(name.split(".")[1] not in left_out for name in changed)
