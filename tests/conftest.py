"""Settings that keep the tests short, and a real browser for those of the report."""

import os
import shutil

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
