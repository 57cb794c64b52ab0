"""The software and hardware that made a result."""

import platform
import re
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

import psutil

from spiderrepro._version import __version__
from spiderrepro.runtime.tasks import available_cores

_LIBRARIES = "numpy", "scipy", "numba", "python-flint", "matplotlib", "papermill", "jupytext"


def hardware() -> str:
    processor = platform.processor() or platform.machine()
    with suppress(OSError):
        named = re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text(encoding="utf-8"))
        processor = named[1] if named else processor
    memory = psutil.virtual_memory().total / 2**30
    return f"{processor}, {available_cores()} cores, {memory:.0f} GiB, {platform.system()}"


def provenance() -> dict[str, Any]:
    versions = {"spiderrepro": __version__, "Python": platform.python_version()}
    return {
        "versions": versions | {name: version(name) for name in _LIBRARIES},
        "hardware": hardware(),
    }
