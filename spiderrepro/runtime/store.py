"""A folder of values that can be computed again, the least recently used of which make room.

An entry is one file that appears in one rename and starts with its own checksum, so a kill or
damage costs only the time to compute it again.
"""

import hashlib
import io
import os
import pickle
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from spiderrepro.runtime.files import whole_file

FORMAT_VERSION = 1
MOST_BYTES = 10**9
MOST_PRIVATE_BYTES = {"kernels": 10**8, "fingerprints": 10**6}

_STORABLE = {"Fraction", "dtype", "ndarray", "scalar", "_frombuffer", "_reconstruct"}


def digest(*parts: str | bytes) -> str:
    combined = hashlib.sha256()
    for part in parts:
        combined.update(hashlib.sha256(part.encode() if isinstance(part, str) else part).digest())
    return combined.hexdigest()


class _ResultsOnly(pickle.Unpickler):
    """An output folder may come from someone else, so an entry must not be able to run code."""

    def find_class(self, module: str, name: str) -> Any:
        package = module.split(".")[0]
        if package in ("numpy", "fractions") and name in _STORABLE:
            return super().find_class(module, name)
        if package == "spiderrepro" and name.isidentifier() and not module.endswith("__main__"):
            found = super().find_class(module, name)
            if hasattr(found, "__dataclass_fields__") or hasattr(found, "_fields"):
                return found
        raise pickle.UnpicklingError(f"{module}.{name} is not a result")


class Store:
    def __init__(self, folder: Path, most_bytes: int = MOST_BYTES) -> None:
        self.folder, self._most_bytes = folder, most_bytes

    def get(self, key: str) -> Any:
        """The stored value, or None."""
        path = self.folder / key
        with suppress(OSError, pickle.UnpicklingError):
            header, _, data = path.read_bytes().partition(b"\n")
            if header == _header(key, data):
                os.utime(path)
                return _ResultsOnly(io.BytesIO(data)).load()
        return None

    def put(self, key: str, value: Any) -> None:
        data = pickle.dumps(value)
        # A full disk must not cost the caller the value that it has just computed.
        with suppress(OSError):
            if len(data) < self._most_bytes:
                self.folder.mkdir(parents=True, exist_ok=True)
                with whole_file(self.folder / key) as scratch:
                    scratch.write_bytes(_header(key, data) + b"\n" + data)
                self._shrink()

    def sizes(self) -> dict[Path, int]:
        """Bytes per entry, the least recently used first."""
        found = []
        for path in self.folder.glob("*"):
            with suppress(FileNotFoundError):
                status = path.stat()
                found.append((status.st_mtime_ns, path, status.st_size))
        return {path: size for _, path, size in sorted(found)}

    def clear(self) -> None:
        for path in self.sizes():
            path.unlink(missing_ok=True)

    def _shrink(self) -> None:
        sizes = self.sizes()
        total = sum(sizes.values())
        for path, size in sizes.items():
            if total <= self._most_bytes:
                break
            path.unlink(missing_ok=True)
            total -= size


def private_store(name: str) -> Store | None:
    """In the user's cache folder. None unless only this user can write there: it is trusted."""
    with suppress(OSError, RuntimeError):
        home = Path(os.environ.get("XDG_CACHE_HOME", ""))
        folder = (home if home.is_absolute() else Path.home() / ".cache") / "spiderrepro" / name
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        status = folder.stat()
        if sys.platform == "win32" or (status.st_uid == os.getuid() and not status.st_mode & 0o022):
            return Store(folder, MOST_PRIVATE_BYTES[name])
    return None


def _header(key: str, data: bytes) -> bytes:
    return f"spiderrepro cache {FORMAT_VERSION} {digest(key, data)}".encode()
