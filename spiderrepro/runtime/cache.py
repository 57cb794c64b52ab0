"""The cache of computations, which only the kernels of a build turn on (`pipeline/kernel.py`).

An entry is one file that appears in one rename and starts with its own checksum, so a kill or
damage costs only the time to compute it again. The least recently used entries make room.
"""

import inspect
import io
import os
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import numpy as np

from spiderrepro.runtime.files import files_in, whole_file
from spiderrepro.runtime.fingerprint import COMPUTING_FILES, computation_key, digest
from spiderrepro.runtime.watch import code_is_untouched
from spiderrepro.team import Team

_HOW_IT_RUNS = {"workers", "client", "checkpoint", "progress", "execution"}

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

_cache: "Store | None" = None


def use_cache(cache: "Store | None") -> None:
    """Make `cached` functions use this store from now on. None turns the cache off."""
    global _cache
    _cache = cache


def cached(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    """Decorate a function so that a build keeps its results.

    The function must be pure, and take numbers, arrays, teams and lists of these. Nothing is kept
    for a function outside the computing modules, such as one in a notebook, because the key would
    not change when that function is edited.
    """

    @wraps(function)
    def remembering(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Value:
        if _cache is None or function.__module__ not in COMPUTING_FILES or not code_is_untouched():
            return function(*args, **kwargs)
        if (key := _key_of_call(function, args, kwargs)) is None:
            return function(*args, **kwargs)
        if (value := _cache.get(key)) is None:
            value = function(*args, **kwargs)
            if code_is_untouched():
                _cache.put(key, value)
        return value

    return remembering


def _key_of_call(function: Callable[..., Any], args: tuple, kwargs: dict[str, Any]) -> str | None:
    """Return the cache key of a call, or None if its arguments are invalid or unidentifiable."""
    with suppress(TypeError):
        call = inspect.signature(function).bind(*args, **kwargs)
        call.apply_defaults()
        key = digest(computation_key(), function.__module__, _as_text(call.arguments))
        return f"{function.__name__}-{key[:32]}"
    return None


def _as_text(value: Any) -> str:
    """Return a text that identifies a value, leaving out the arguments that say how work runs.

    It raises TypeError for anything whose text might not identify it, such as a generator.
    """
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return _as_text([item for item in sorted(value.items()) if item[0] not in _HOW_IT_RUNS])
    if isinstance(value, list | tuple | range):
        return f"[{', '.join(map(_as_text, value))}]"
    if value is None or isinstance(value, int | float | str | Team):
        return repr(value)
    raise TypeError


FORMAT_VERSION = 1
MOST_BYTES = 10**9

_STORABLE = {"Fraction", "dtype", "ndarray", "scalar", "_frombuffer", "_reconstruct"}


class _ResultsOnly(pickle.Unpickler):
    """An unpickler that loads only results and arrays.

    An output folder may come from someone else, so an entry must not be able to run code.
    """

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
    """A folder of cache entries, which is kept to about `most_bytes`."""

    def __init__(self, folder: Path, most_bytes: int = MOST_BYTES) -> None:
        self.folder = folder
        self._most_bytes = most_bytes
        # The size of the folder is not known yet, so the first new entry has it counted.
        self._uncounted_bytes = most_bytes

    def get(self, key: str) -> Any:
        """Return the stored value, or None if it is absent or damaged."""
        path = self.folder / key
        with suppress(OSError, pickle.UnpicklingError):
            header, _, data = path.read_bytes().partition(b"\n")
            if header == _header(key, data):
                os.utime(path)
                return _ResultsOnly(io.BytesIO(data)).load()
        return None

    def put(self, key: str, value: Any) -> None:
        """Store a value, unless it is too large or the disk refuses it."""
        data = pickle.dumps(value)
        # A full disk must not cost the caller the value that it has just computed.
        with suppress(OSError):
            if len(data) < self._most_bytes:
                self.folder.mkdir(parents=True, exist_ok=True)
                with whole_file(self.folder / key) as scratch:
                    scratch.write_bytes(_header(key, data) + b"\n" + data)
                self._uncounted_bytes += len(data)
                # Listing a thousand entries takes longer than most of them took to compute.
                if self._uncounted_bytes > self._most_bytes / 100:
                    self._shrink()

    def sizes(self) -> dict[Path, int]:
        """Return the size of each entry in bytes, with the least recently used first."""
        found = []
        for path in files_in(self.folder):
            with suppress(FileNotFoundError):
                status = path.stat()
                found.append((status.st_mtime_ns, path, status.st_size))
        return {path: size for _, path, size in sorted(found)}

    def _shrink(self) -> None:
        """Delete the least recently used entries until the rest fit."""
        sizes = self.sizes()
        total = sum(sizes.values())
        self._uncounted_bytes = 0
        for path, size in sizes.items():
            if total <= self._most_bytes:
                break
            path.unlink(missing_ok=True)
            total -= size


def _header(key: str, data: bytes) -> bytes:
    """Return the first line of an entry, which holds its checksum."""
    return f"spiderrepro cache {FORMAT_VERSION} {digest(key, data)}".encode()
