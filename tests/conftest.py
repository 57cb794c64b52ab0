"""Settings that keep the tests short, a guard on the clone, and a browser for the report."""

import os
import shutil
from pathlib import Path

import pytest

from spiderrepro.runtime.environment import ONE_BLAS_THREAD

# The command line starts many times, and would compile its modules each time.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
# On Windows a pipe would carry the system's code page, and the tests read UTF-8.
os.environ["PYTHONIOENCODING"] = "utf-8"
# Idle BLAS threads spin, on cores that other tests need.
os.environ.update(ONE_BLAS_THREAD)
# Left to itself, matplotlib would open windows wherever there is a desktop.
os.environ["MPLBACKEND"] = "agg"

CLONE = Path(__file__).resolve().parent.parent
# Git's own files, the caches of tools, and nox's environments, which CI uses beside the tests.
UNGUARDED_FOLDERS = {
    *(".git", ".nox", ".venv", "__pycache__", ".hypothesis", ".import_linter_cache"),
    *(".mypy_cache", ".pytest_cache", ".ruff_cache"),
}
FILES_AT_START = pytest.StashKey[dict]()
CHANGED_FILES = pytest.StashKey[list]()


def files_in_clone():
    """The size and time of last change of each file, also of those that git ignores."""
    found = {}
    for folder, subfolders, names in os.walk(CLONE):
        subfolders[:] = [name for name in subfolders if name not in UNGUARDED_FOLDERS]
        # The output of this very run may be going to a log.
        for path in (Path(folder, name) for name in names if not name.endswith(".log")):
            status = path.lstat()
            found[path.relative_to(CLONE).as_posix()] = status.st_size, status.st_mtime_ns
    return found


def pytest_sessionstart(session):
    if not hasattr(session.config, "workerinput"):  # With xdist, the main process keeps watch.
        session.config.stash[FILES_AT_START] = files_in_clone()


@pytest.hookimpl(tryfirst=True)  # Before other plugins write their reports.
def pytest_sessionfinish(session):
    """Fails the run if a file of the clone was added, changed or removed during it."""
    if (before := session.config.stash.get(FILES_AT_START, None)) is None:
        return
    if changed := sorted({name for name, _ in before.items() ^ files_in_clone().items()}):
        session.config.stash[CHANGED_FILES] = changed
        session.exitstatus = session.exitstatus or pytest.ExitCode.TESTS_FAILED


def pytest_terminal_summary(terminalreporter, config):
    if changed := config.stash.get(CHANGED_FILES, []):
        terminalreporter.section("FAILED: the clone changed during the tests", red=True)
        terminalreporter.line("\n".join(changed))
        terminalreporter.line("Unless you changed these yourself, a test must work in a copy.")


def pytest_addoption(parser):
    parser.addoption("--require-quarto", action="store_true", help="Skip no test of Quarto.")


@pytest.fixture
def skip_quarto_test(request):
    return pytest.fail if request.config.getoption("--require-quarto") else pytest.skip


@pytest.fixture
def quarto(skip_quarto_test):
    from spiderrepro.report.render import find_quarto

    return find_quarto() or skip_quarto_test("Quarto is not installed")


@pytest.fixture(scope="module")
def chromium():
    from playwright.sync_api import sync_playwright

    names = "chromium", "chromium-browser", "google-chrome", "chrome"
    program = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture(scope="module")
def page(chromium):
    """One tab for a whole file, since each new one starts a process."""
    with chromium.new_page(offline=True) as tab:
        yield tab
