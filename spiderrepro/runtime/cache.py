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
    global _cache
    _cache = cache


def cached(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    """For a pure function of numbers, arrays, teams and lists of these.

    It keeps nothing for a function outside the computing modules, such as one in a notebook: the
    key would not follow an edit of that.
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
    """None if the arguments do not fit the function, or cannot be identified."""
    with suppress(TypeError):
        call = inspect.signature(function).bind(*args, **kwargs)
        call.apply_defaults()
        key = digest(computation_key(), function.__module__, _as_text(call.arguments))
        return f"{function.__name__}-{key[:32]}"
    return None


def _as_text(value: Any) -> str:
    """Raises TypeError for anything whose text might not identify it, such as a generator."""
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
        self._uncounted_bytes = most_bytes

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
                self._uncounted_bytes += len(data)
                # Listing a thousand entries takes longer than most of them took to compute.
                if self._uncounted_bytes > self._most_bytes / 100:
                    self._shrink()

    def sizes(self) -> dict[Path, int]:
        """Bytes per entry, the least recently used first."""
        found = []
        for path in files_in(self.folder):
            with suppress(FileNotFoundError):
                status = path.stat()
                found.append((status.st_mtime_ns, path, status.st_size))
        return {path: size for _, path, size in sorted(found)}

    def _shrink(self) -> None:
        sizes = self.sizes()
        total, self._uncounted_bytes = sum(sizes.values()), 0
        for path, size in sizes.items():
            if total <= self._most_bytes:
                break
            path.unlink(missing_ok=True)
            total -= size


def _header(key: str, data: bytes) -> bytes:
    return f"spiderrepro cache {FORMAT_VERSION} {digest(key, data)}".encode()
