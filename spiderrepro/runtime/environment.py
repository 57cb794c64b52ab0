"""Keeps a user's settings away from what the command line computes, draws and renders.

The library never calls this: in a user's own program, the user's settings hold.
"""

import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import chdir, contextmanager

# How the variables begin that configure Python, and the libraries and programs that we use.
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
"""Read as NumPy loads. Apple's Accelerate is out of threadpoolctl's reach, and heeds only this."""


def _is_setting(name: str) -> bool:
    return name.startswith(_SETTINGS) and not name.startswith(_INSTALLATION)


def plain_environment() -> dict[str, str]:
    """For a process that we start."""
    kept = {name: value for name, value in os.environ.items() if not _is_setting(name)}
    # In the C locale, pandoc garbles accents in its arguments, and finds no file that has one.
    return kept | {"LC_ALL": "en_US.UTF-8" if sys.platform == "darwin" else "C.UTF-8"}


def drop_settings() -> None:
    """For this process, before it imports NumPy."""
    for name in list(filter(_is_setting, os.environ)):
        del os.environ[name]
    os.environ.update(ONE_BLAS_THREAD)


def plain_matplotlib(folder: str) -> dict[str, str]:
    """Variables that give matplotlib an empty folder for its settings, and only its own fonts."""
    return {"MPLCONFIGDIR": folder, "MPL_IGNORE_SYSTEM_FONTS": "1"}


@contextmanager
def in_empty_folder() -> Iterator[None]:
    """matplotlib and Numba read settings from the working folder, Numba at every compilation."""
    with tempfile.TemporaryDirectory() as empty, chdir(empty):
        os.environ.update(plain_matplotlib(empty))
        yield
