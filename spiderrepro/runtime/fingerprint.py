"""Identifies the code behind a result, so that a result of other code is never reused.

Code is compared as a syntax tree without docstrings, so comments and layout do not count.
"""

import ast
import sys
from collections.abc import Iterable
from functools import cache
from importlib.metadata import version
from threading import Lock

from spiderrepro.runtime.source_files import SOURCES, edited_since_import
from spiderrepro.runtime.store import digest, private_store

_NUMERICAL_LIBRARIES = "numpy", "scipy", "numba", "python-flint"
# Results import this to show themselves. It changes no number.
_DISPLAY = "spiderrepro.display"
# Python 3.11 can fail with a SystemError if two threads parse at once.
_parsing = Lock()


@cache
def _outlines() -> dict[str, tuple[str, list[str]]]:
    """Of every module. Parsing would take a third of a short command's time, so they are stored."""
    store = private_store("fingerprints")
    key = digest(sys.version, *(part for item in sorted(SOURCES.items()) for part in item))[:32]
    with _parsing:
        if not (outlines := store and store.get(key)):
            outlines = {module: _outline(source) for module, source in SOURCES.items()}
            if store and not edited_since_import():
                store.put(key, outlines)
    return outlines


def _outline(source: bytes) -> tuple[str, list[str]]:
    """A digest of the code in a standard form, and the modules of the package that it imports."""
    try:
        tree, imported = ast.parse(source), set()
    except SyntaxError:
        # That is for whoever imports the module to report.
        return digest(source), []
    nodes: list[ast.AST] = [tree]
    for node in nodes:  # The list grows. Expressions hold no docstring and no import.
        nodes += [part for part in ast.iter_child_nodes(node) if not isinstance(part, ast.expr)]
        if isinstance(body := getattr(node, "body", None), list):
            body[:] = [line for line in body if not _is_docstring(line)]
        if isinstance(node, ast.Import):
            imported |= {alias.name for alias in node.names}
        if isinstance(node, ast.ImportFrom):
            imported |= {str(node.module), *(f"{node.module}.{alias.name}" for alias in node.names)}
    return digest(ast.unparse(tree)), sorted(imported & SOURCES.keys())


def _is_docstring(line: ast.stmt) -> bool:
    return isinstance(line, ast.Expr) and isinstance(line.value, ast.Constant)


@cache
def _library_versions() -> str:
    return " ".join(map(version, _NUMERICAL_LIBRARIES))


def _fingerprint(modules: Iterable[str]) -> str:
    return digest(_library_versions(), *(name + _outlines()[name][0] for name in sorted(modules)))


@cache
def numbers_fingerprint(module: str) -> str:
    """Covers what can change the numbers that `module` computes: all that it imports, in turn."""
    if module not in SOURCES:
        return code_fingerprint()
    modules = [module]
    for name in modules:  # The list grows as imports turn up.
        imported = _outlines()[name][1]
        modules += [m for m in imported if m not in modules and not m.startswith(_DISPLAY)]
    return _fingerprint(modules)


@cache
def code_fingerprint(*left_out: str) -> str:
    """Covers the whole package, but for the folders `left_out`."""
    return _fingerprint(name for name in SOURCES if name.split(".")[1] not in left_out)
