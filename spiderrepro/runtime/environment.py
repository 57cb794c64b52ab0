"""Keeps a user's settings away from what the command line computes, draws and renders.

The library never calls this: in a user's own program, the user's settings hold.
"""

import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import chdir, contextmanager

# Prefixes of the variables that configure Python, and the libraries and programs that we use.
_SETTINGS = (
    *("PYTHON", "NUMBA_", "SCIPY_", "TQDM_"),
    *("MPL", "MATPLOTLIB", "SOURCE_DATE_EPOCH"),
    *("IPY", "JPY_", "JUPY", "PAPERMILL_"),
    *("QUARTO_", "PANDOC", "LUA_"),
)
# These say where a program's parts are, or what the processor can do. Some machines need them.
# TQDM_DISABLE only hides the progress.
_INSTALLATION = (
    *("PYTHONHOME", "PYTHONPATH", "PYTHONPLATLIBDIR", "PYTHONUSERBASE"),
    *("PYTHONDONTWRITEBYTECODE", "PYTHONPYCACHEPREFIX", "TQDM_DISABLE"),
    *("NUMBA_CPU_", "NUMBA_ENABLE_AVX"),
    *("QUARTO_BIN_PATH", "QUARTO_SHARE_PATH", "QUARTO_CONDA_PREFIX", "QUARTO_PANDOC"),
    *("QUARTO_DENO", "QUARTO_ESBUILD", "QUARTO_DART_SASS", "QUARTO_TYPST"),
)

ONE_BLAS_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
"""Variables that hold BLAS to one thread, if they are set before NumPy loads.

They are the only way to limit Apple's Accelerate, which threadpoolctl cannot reach.
"""


def _is_setting(name: str) -> bool:
    """Whether an environment variable could change what we compute, draw or render."""
    return name.startswith(_SETTINGS) and not name.startswith(_INSTALLATION)


def plain_environment() -> dict[str, str]:
    """Return the environment for a process that we start, without the user's settings."""
    kept = {name: value for name, value in os.environ.items() if not _is_setting(name)}
    # In the C locale, pandoc garbles accents in its arguments, and finds no file that has one.
    return kept | {"LC_ALL": "en_US.UTF-8" if sys.platform == "darwin" else "C.UTF-8"}


def drop_settings() -> None:
    """Remove the user's settings from this process. Call it before NumPy is imported."""
    for name in list(filter(_is_setting, os.environ)):
        del os.environ[name]
    os.environ.update(ONE_BLAS_THREAD)


def plain_matplotlib(folder: str) -> dict[str, str]:
    """Return variables that give matplotlib `folder` for its settings, and only its own fonts."""
    return {"MPLCONFIGDIR": folder, "MPL_IGNORE_SYSTEM_FONTS": "1"}


@contextmanager
def in_empty_folder() -> Iterator[None]:
    """Work in an empty temporary folder meanwhile.

    matplotlib and Numba read settings from the working folder, and Numba does so at every
    compilation.
    """
    with tempfile.TemporaryDirectory() as empty, chdir(empty):
        os.environ.update(plain_matplotlib(empty))
        yield
