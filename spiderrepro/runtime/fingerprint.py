"""Names the code behind a number, so that a number of other code is never reused."""

import hashlib
import platform
import sys
import uuid
from collections.abc import Collection, Iterator
from functools import cache, partial
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any

from spiderrepro.runtime.files import files_in, with_line_feeds

PACKAGE = Path(__file__).parent.parent
_LIBRARIES = "numpy", "scipy", "numba", "python-flint"
# These parts of the package change no number.
_PRESENTATION = "cli", "pipeline", "report", "replication", "plots", "marks", "environment"
# With the public functions, these load all computing modules, so that processes have one key.
_FOR_ANALYSES = (
    *("classes", "fits", "exact.diffusive_period", "exact.relaxation", "simulation.exponents"),
    *("simulation.diffusive_period", "simulation.reference", "simulation.substrates_held"),
)
_TRUSTED = {"spiderrepro", "numpy", "scipy", "numba", "llvmlite", *sys.stdlib_module_names}
_THIS_PROCESS = uuid.uuid4().hex
_history: dict[str, dict[str, None]] = {}
"""For each computing module, its file when first seen, and every state that it was seen in."""


def digest(*parts: str | bytes) -> str:
    combined = hashlib.sha256()
    for part in parts:
        combined.update(hashlib.sha256(part.encode() if isinstance(part, str) else part).digest())
    return combined.hexdigest()


def source_files(left_out: Collection[str]) -> dict[str, Path]:
    """The package's modules by name, but for those with a part of their name `left_out`."""
    files = {}
    for path in files_in(PACKAGE, "**/*.py"):
        parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
        if all(
            part.isidentifier() and part not in (*left_out, "_bundled", "__main__")
            for part in parts
        ):
            files[".".join(parts).removesuffix(".__init__")] = path
    return files


def source_fingerprint(*left_out: str) -> str:
    """Of the files as they are now, and the numerical libraries."""
    sources = [with_line_feeds(path) for path in source_files(left_out).values()]
    return digest(*sources, *(software()[name] for name in _LIBRARIES))


@cache
def software() -> dict[str, str]:
    libraries = {name: version(name) for name in _LIBRARIES}
    return {"Python": platform.python_version()} | libraries


@cache
def computing_files() -> dict[str, Path]:
    return source_files(_PRESENTATION)


def note_loaded_code() -> None:
    """Call before computing. A compiled kernel outlives a rule that was replaced, and put back."""
    for name in computing_files().keys() & sys.modules.keys():
        if name not in _history:
            _history[name] = {digest(with_line_feeds(computing_files()[name])): None}
        if ".runtime" not in name:  # Its variables change as it works.
            _history[name][digest(repr(list(_contents(vars(sys.modules[name])))))] = None


@cache
def _load_all() -> str:
    for name in (*_FOR_ANALYSES, *import_module("spiderrepro")._HOMES.values()):
        import_module(f"spiderrepro.{name}")
    return source_fingerprint(*_PRESENTATION)


def computation_key() -> str:
    """The one key of caches, checkpoints and Dask workers: libraries, files and loaded code.

    The loaded code differs from the files after an edit, or if a script has replaced a rule.
    """
    files = _load_all()
    note_loaded_code()
    return digest(files, repr(sorted(_history.items())))


def _contents(names: Any) -> Iterator[Any]:
    """The functions and constants of a module, and of its classes."""
    for name, value in sorted(names.items()):
        if isinstance(value, type) and value.__module__ == names.get("__name__"):
            yield from _contents(vars(value))
        elif callable(value) or isinstance(value, (int, float, tuple)):
            yield name, _spelt_out(value)


def _spelt_out(value: Any) -> Any:
    home = value.__globals__["__name__"] if isinstance(value, FunctionType) else "builtins"
    if isinstance(value, partial) or home.partition(".")[0] not in _TRUSTED:
        return _THIS_PROCESS  # A user's function may depend on anything.
    if isinstance(code := getattr(value, "__code__", value), CodeType):
        return _bytecode(code), _spelt_out(getattr(value, "__wrapped__", None))
    if hasattr(value, "__wrapped__") and not isinstance(value, (type, staticmethod)):
        return _spelt_out(value.__wrapped__)
    if isinstance(value, tuple):
        return list(map(_spelt_out, value))
    return value if isinstance(value, (int, float, str, bytes)) else type(value).__name__


@cache
def _bytecode(code: CodeType) -> str:
    return digest(repr(_spelt_out((code.co_code, code.co_names, code.co_consts))))
