"""Compiles a kernel with Numba, and keeps the machine code for later processes.

Numba's own cache misses an edit of a rule in another file, and raises where no folder is writable.
Here an entry is named by all the code that the kernel's module imports, the kernel's closure, the
processor and Numba's settings. Whatever goes wrong with an entry costs one compilation.

Entries are in spiderrepro/kernels under $XDG_CACHE_HOME or ~/.cache, and may be deleted.
"""

import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from types import FunctionType
from typing import Any

import llvmlite
from numba import config, njit
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys

from spiderrepro.runtime.fingerprint import numbers_fingerprint
from spiderrepro.runtime.source_files import edited_since_import
from spiderrepro.runtime.store import digest, private_store

# A way in for C would take time to compile, and nothing uses it.
_ONLY_FOR_PYTHON: dict[str, Any] = {"no_cfunc_wrapper": True}


def compiled(**options: Any) -> Callable[[Any], Any]:
    """Like `njit(nogil=True, **options)`, for the package's functions that Python calls.

    A closure may hold numbers, text, tuples and lists of these, and functions with such closures.
    """

    def compile_later(function: Any) -> Any:
        if config.DISABLE_JIT:  # type: ignore[attr-defined]
            return _refuse
        kernel = njit(nogil=True, **_ONLY_FOR_PYTHON, **options)(function)
        if function.__module__.startswith("spiderrepro."):
            kernel._cache = _OnDisk(function.__module__, _spelt_out([kernel, *options.items()]))
        return kernel

    return compile_later


def _refuse(*arguments: Any) -> None:
    raise RuntimeError("the simulations run only as compiled code; unset NUMBA_DISABLE_JIT")


def _spelt_out(value: Any) -> str:
    if value is None or isinstance(value, int | float | str):
        return repr(value)
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_spelt_out, value))}]"
    function = getattr(value, "py_func", None) or getattr(value, "_defn", value)
    if not isinstance(function, FunctionType):
        raise TypeError(f"a compiled kernel cannot hold {value!r}; pass it as an argument")
    if function.__closure__:
        # Machine code is linked by name, so each closure of one function needs a name of its own.
        held = _spelt_out([cell.cell_contents for cell in function.__closure__])
        function.__qualname__ = f"{function.__code__.co_qualname}_{digest(held)[:16]}"
    return f"{function.__module__}.{function.__qualname__}"


class _OnDisk(NullCache):
    """What Numba asks before it compiles a kernel, and tells afterwards."""

    def __init__(self, module: str, kernel: str) -> None:
        self._module, self._kernel = module, kernel

    def _key(self, signature: Any, context: Any) -> str:
        settings = [item for item in sorted(vars(config).items()) if item[0].isupper()]
        machine = sys.version, llvmlite.__version__, context.codegen().magic_tuple(), settings
        code = numbers_fingerprint(self._module), self._kernel, str(signature)
        return digest(*code, repr(machine))[:32]

    def load_overload(self, signature: Any, context: Any) -> CompileResult | None:
        # These are Numba's inner workings. If a release changes them, it just compiles.
        with suppress(Exception):
            store = private_store("kernels")
            if store and (entry := store.get(self._key(signature, context))):
                if edited_since_import():
                    return None
                # Numba's own cache would import its whole compiler here, and SciPy with it.
                rtsys.initialize(context)
                return CompileResult._rebuild(context, *pickle.loads(entry))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(Exception):
            store = private_store("kernels")
            if store and not (result.library.has_dynamic_globals or edited_since_import()):
                entry = serialize.dumps(result._reduce())
                store.put(self._key(signature, result.target_context), entry)
