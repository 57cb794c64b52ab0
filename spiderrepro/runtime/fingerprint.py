"""Identifies the code behind a result, so that a result of other code is never reused.

Code is compared as a syntax tree without docstrings, so comments and layout do not count.
"""

import ast
import hashlib
from collections.abc import Iterable
from functools import cache
from importlib.metadata import version
from threading import Lock

from spiderrepro.runtime.source_files import SOURCES

_NUMERICAL_LIBRARIES = "numpy", "scipy", "numba", "python-flint"
# Results import this to show themselves. It changes no number.
_DISPLAY = "spiderrepro.display"
# Python 3.11 can fail with a SystemError if two threads parse at once.
_parsing = Lock()


def digest(*parts: str | bytes) -> str:
    combined = hashlib.sha256()
    for part in parts:
        combined.update(hashlib.sha256(part.encode() if isinstance(part, str) else part).digest())
    return combined.hexdigest()


@cache
def _parsed(module: str) -> tuple[str, set[str]]:
    """A module's code in a standard form, and the modules of the package that it imports."""
    with _parsing:
        tree, imported = ast.parse(SOURCES[module]), set()
    nodes: list[ast.AST] = [tree]
    for node in nodes:  # The list grows. Expressions hold no docstring and no import.
        nodes += [part for part in ast.iter_child_nodes(node) if not isinstance(part, ast.expr)]
        if isinstance(body := getattr(node, "body", None), list):
            body[:] = [line for line in body if not _is_docstring(line)]
        if isinstance(node, ast.Import):
            imported |= {alias.name for alias in node.names}
        if isinstance(node, ast.ImportFrom):
            imported |= {str(node.module), *(f"{node.module}.{alias.name}" for alias in node.names)}
    return ast.unparse(tree), imported & SOURCES.keys()


def _is_docstring(line: ast.stmt) -> bool:
    return isinstance(line, ast.Expr) and isinstance(line.value, ast.Constant)


@cache
def _library_versions() -> str:
    return " ".join(map(version, _NUMERICAL_LIBRARIES))


def _fingerprint(modules: Iterable[str]) -> str:
    return digest(_library_versions(), *(name + _parsed(name)[0] for name in sorted(modules)))


@cache
def numbers_fingerprint(module: str) -> str:
    """Covers what can change the numbers that `module` computes: all that it imports, in turn."""
    if module not in SOURCES:
        return code_fingerprint()
    modules = [module]
    for name in modules:  # The list grows as imports turn up.
        modules += [m for m in _parsed(name)[1] if m not in modules and not m.startswith(_DISPLAY)]
    return _fingerprint(modules)


@cache
def code_fingerprint(*left_out: str) -> str:
    """Covers the whole package, but for the folders `left_out`."""
    return _fingerprint(name for name in SOURCES if name.split(".")[1] not in left_out)
