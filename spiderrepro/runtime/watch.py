"""Notices when the code that a process runs may no longer be that of its source files.

The key of the cache and checkpoints covers only the files, so such a process must neither use nor
keep numbers under that key. Putting a rule back does not help, since a compiled kernel or a built
chain may still hold the other rule.
"""

from importlib import import_module
from types import ModuleType
from typing import Any

from spiderrepro.runtime.fingerprint import sources_changed

_touched = False
_class_members: list[tuple[type, str, Any]] = []


def code_is_untouched() -> bool:
    """Whether the files are as at the start, and no name under `watch` has been rebound."""
    global _touched
    rebound = any(vars(owner).get(name) is not value for owner, name, value in _class_members)
    if rebound or sources_changed():
        _touched = True
    return not _touched


def watch(module: ModuleType) -> None:
    """From now on, notice if a name is rebound in this module, its classes or its submodules."""
    for name, value in vars(module).items():
        if _is_submodule(module, name, value):
            watch(value)
        elif isinstance(value, type) and value.__module__ == module.__name__:
            _class_members.extend((value, *member) for member in vars(value).items())
    module.__class__ = _WatchedModule


class _WatchedModule(ModuleType):
    """A module that notes every assignment to one of its names."""

    def __setattr__(self, name: str, value: Any) -> None:
        global _touched
        if _is_submodule(self, name, value):
            # Python has just loaded it, from a file that may have been edited since the start.
            _touched |= sources_changed()
            watch(value)
        else:
            _touched = True
        super().__setattr__(name, value)

    def __reduce__(self) -> tuple:
        # By name, as Dask sends any other module.
        return import_module, (self.__name__,)


def _is_submodule(parent: ModuleType, name: str, value: Any) -> bool:
    """Whether `value` is a submodule of `parent` that is not yet watched."""
    return type(value) is ModuleType and value.__name__ == f"{parent.__name__}.{name}"
