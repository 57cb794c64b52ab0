"""The report in a real browser. SPIDERREPRO_REPORT names a finished one to test instead."""

import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from tests.support import succeed

HOSTILE = "<img src=x onerror=alert(1)> *a* $x$ @rank2013 {{< meta title >}} | `b`.toml"


@pytest.fixture(scope="module")
def browser():
    names = "chromium", "chromium-browser", "google-chrome", "chrome"
    program = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    if "SPIDERREPRO_REPORT" in os.environ:
        return Path(os.environ["SPIDERREPRO_REPORT"]).resolve()
    out = tmp_path_factory.mktemp("report")
    succeed("reproduce", "fig09", "table1", "--profile", "quick", "--out", out)
    return out / "report.html"


def opened(browser, report, width=1366):
    """The page, and what it tried to load besides itself."""
    page, requests = browser.new_page(viewport={"width": width, "height": 800}, offline=True), []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(report.as_uri())
    return page, [url for url in requests[1:] if not url.startswith("data:")]


def test_the_page_is_whole_without_a_network(browser, report):
    page, requests = opened(browser, report)
    assert not requests
    images = page.eval_on_selector_all("img", "all => all.map(i => [i.naturalWidth, i.alt.length])")
    assert images
    assert all(width > 1000 and alt > 30 for width, alt in images)
    numerator, denominator = page.locator("math[display=block] mfrac").first.locator("> *").all()
    assert numerator.bounding_box()["y"] < denominator.bounding_box()["y"]
    text = page.inner_text("body")
    assert not any(leftover in text for leftover in ("{{", ":::", "\\", "$", "@fig", "nan"))


def test_the_first_screen_holds_the_tally_and_the_disagreements(browser, report):
    page, _ = opened(browser, report)
    assert "confirmed" in page.inner_text(".tally")
    disagreements = page.locator(".disagreements").first
    assert "Fig. 9" in disagreements.inner_text()
    box = disagreements.bounding_box()
    assert box["y"] + box["height"] < 800


@pytest.mark.parametrize("width", [320, 390, 768, 1366])
def test_nothing_makes_the_page_scroll_sideways(browser, report, width):
    page, _ = opened(browser, report, width)
    assert page.evaluate("document.documentElement.scrollWidth") <= width


@pytest.mark.parametrize("width", [390, 1366])
def test_no_number_is_split_over_two_lines(browser, report, width):
    page, _ = opened(browser, report, width)
    lines_taken = page.eval_on_selector_all(
        ".claims td",
        """cells => cells.flatMap(cell => [...cell.childNodes]).flatMap(node =>
            [...(node.data ?? "").matchAll(/[0-9][0-9.]+/g)].map(number => {
                const range = new Range();
                range.setStart(node, number.index);
                range.setEnd(node, number.index + number[0].length);
                return [number[0], range.getClientRects().length];
            }))""",
    )
    assert lines_taken
    assert [number for number, lines in lines_taken if lines > 1] == []


def test_a_users_text_stays_text(browser, tmp_path):
    (tmp_path / HOSTILE).write_text("[fig06]\nd = 3\n")
    succeed("reproduce", "fig06", "--profile", tmp_path / HOSTILE, "--out", tmp_path / "out")
    page, _ = opened(browser, tmp_path / "out/report.html")
    assert page.locator(".literal").inner_text() == HOSTILE
    assert page.locator(".literal *").count() == 0
