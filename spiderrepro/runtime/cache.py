"""Keeps each costly computation under its arguments and the code that can change its numbers.

The cache is off unless an analysis turns it on.
"""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np

from spiderrepro.runtime.fingerprint import numbers_fingerprint
from spiderrepro.runtime.source_files import edited_since_import
from spiderrepro.runtime.store import Store, digest
from spiderrepro.team import Team

_HOW_IT_RUNS = {"workers", "client", "checkpoint", "progress", "execution"}

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

_cache: Store | None = None


def use_cache(cache: Store | None) -> None:
    global _cache
    _cache = cache


def cached(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    """For a pure function of numbers, arrays, teams and lists of these."""
    signature = inspect.signature(function)

    @wraps(function)
    def remembering(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Value:
        if (cache := _cache) is None or edited_since_import():
            return function(*args, **kwargs)
        try:
            call = signature.bind(*args, **kwargs)
            call.apply_defaults()
            arguments = _spelt_out(call.arguments)
        except TypeError:
            return function(*args, **kwargs)
        code = numbers_fingerprint(function.__module__)
        key = f"{function.__name__}-{digest(code, function.__module__, arguments)[:32]}"
        if (value := cache.get(key)) is None:
            value = function(*args, **kwargs)
            if not edited_since_import():
                cache.put(key, value)
        return value

    return remembering


def _spelt_out(value: Any) -> str:
    """Raises TypeError for anything whose text might not identify it, such as a generator."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return _spelt_out([item for item in sorted(value.items()) if item[0] not in _HOW_IT_RUNS])
    if isinstance(value, list | tuple | range):
        return f"[{', '.join(map(_spelt_out, value))}]"
    if value is None or isinstance(value, int | float | str | Team):
        return repr(value)
    raise TypeError
