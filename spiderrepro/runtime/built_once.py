"""Keeps a compiled kernel or a Markov chain in memory, for all threads of a process to share."""

from collections.abc import Callable
from functools import cache, lru_cache, partial, wraps
from threading import Lock
from typing import Any


def built_once(most_kept: int | None = None) -> Callable[[Any], Any]:
    """Make a decorator that keeps a function's last `most_kept` values, or all of them.

    It works like `lru_cache`, except that a thread waits for a value that another thread is
    building.
    """

    def decorate(build: Callable[..., Any]) -> Callable[..., Any]:
        @lru_cache(most_kept)
        def slot(*args: Any, **kwargs: Any) -> tuple[Lock, Callable[[], Any]]:
            return Lock(), cache(partial(build, *args, **kwargs))

        @wraps(build)
        def shared(*args: Any, **kwargs: Any) -> Any:
            lock, value = slot(*args, **kwargs)
            with lock:
                return value()

        shared.cache_clear = slot.cache_clear  # type: ignore[attr-defined]
        return shared

    return decorate
