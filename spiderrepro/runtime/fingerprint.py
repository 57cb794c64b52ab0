"""Names the code behind a number, so that a number of other code is never reused."""

import hashlib
import platform
import uuid
from collections.abc import Collection, Iterator
from functools import cache
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from types import CodeType
from typing import Any

from spiderrepro.runtime.files import with_line_feeds

PACKAGE = Path(__file__).parent.parent
_LIBRARIES = "numpy", "scipy", "numba", "python-flint"
# These parts of the package only present numbers.
_PRESENTATION = "__main__", "cli", "pipeline", "report", "replication", "plots", "marks"
_THIS_PROCESS = uuid.uuid4().hex
_states_seen: dict[str, None] = {}


def digest(*parts: str | bytes) -> str:
    combined = hashlib.sha256()
    for part in parts:
        combined.update(hashlib.sha256(part.encode() if isinstance(part, str) else part).digest())
    return combined.hexdigest()


def source_files(left_out: Collection[str]) -> dict[str, Path]:
    """The package's modules by name, but for those with a part of their name `left_out`."""
    files = {}
    for path in sorted(PACKAGE.rglob("*.py"), key=Path.as_posix):
        parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
        if all(part.isidentifier() and part not in (*left_out, "_bundled") for part in parts):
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
def computing_modules() -> tuple[dict[str, Any], str]:
    """All that can change a number, loaded, and the fingerprint of its files at that moment."""
    modules = {name: import_module(name) for name in source_files(_PRESENTATION)}
    return modules, source_fingerprint(*_PRESENTATION)


def computation_key() -> str:
    """The one key of caches, checkpoints and Dask workers: libraries, files and loaded code.

    The loaded code differs from the files after an edit, or if a script has replaced a rule. Each
    state that it has been seen in counts, since a compiled kernel outlives the rule that it holds.
    """
    modules, files = computing_modules()
    # The runtime's variables change as it works.
    loaded = [vars(module) for name, module in modules.items() if ".runtime" not in name]
    _states_seen[digest(repr([list(_contents(names)) for names in loaded]))] = None
    return digest(files, *list(_states_seen))


def _contents(names: Any) -> Iterator[Any]:
    """The functions and constants of a module, and of its classes."""
    for name, value in sorted(names.items()):
        if isinstance(value, type) and value.__module__ == names.get("__name__"):
            yield from _contents(vars(value))
        elif callable(value) or isinstance(value, (int, float, tuple)):
            yield name, _spelt_out(value)


def _spelt_out(value: Any) -> Any:
    if getattr(value, "__module__", None) == "__main__":
        return _THIS_PROCESS  # A script's function may depend on anything.
    if isinstance(code := getattr(value, "__code__", value), CodeType):
        return _bytecode(code)
    if isinstance(value, tuple):
        return list(map(_spelt_out, value))
    return value if isinstance(value, (int, float, str, bytes)) else type(value).__name__


@cache
def _bytecode(code: CodeType) -> str:
    return digest(repr(_spelt_out((code.co_code, code.co_names, code.co_consts))))
