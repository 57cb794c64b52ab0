"""The report in a real browser. SPIDERREPRO_REPORT names a finished one to test instead."""

import os
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.support import small_project, succeed, whole_project

pytestmark = pytest.mark.slow

HOSTILE = "<img src=x onerror=alert(1)> *a* $x$ @rank2013 {{< meta title >}} | `b`.toml"
if os.name == "nt":  # No file name there can hold the others.
    HOSTILE = "&lt; _a_ $x$ @rank2013 {{ meta title }} [c](d) `b`.toml"


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    if "SPIDERREPRO_REPORT" in os.environ:
        return Path(os.environ["SPIDERREPRO_REPORT"]).resolve()
    # A build also writes into the reports folder of its project, so it gets a copy.
    project = whole_project(tmp_path_factory.mktemp("report"))
    succeed("reproduce", "fig06", "fig09", "--profile", "quick", source=project, cwd=project)
    return project / "spiderrepro-output/report.html"


def load(page, report, width=1366):
    page.set_viewport_size({"width": width, "height": 800})
    page.goto("about:blank")  # Otherwise the folds of the last test would be remembered.
    page.goto(report.as_uri())


def test_the_page_is_whole_without_a_network(page, report):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    load(page, report)
    assert [url for url in requests if not url.startswith(("data:", "about:"))] == [report.as_uri()]
    images = page.eval_on_selector_all("img", "all => all.map(i => [i.naturalWidth, i.alt.length])")
    assert images
    assert all(width > 1000 and alt > 30 for width, alt in images)
    numerator, denominator = page.locator("math[display=block] mfrac").first.locator("> *").all()
    assert numerator.bounding_box()["y"] < denominator.bounding_box()["y"]
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    text = page.inner_text("body")
    assert not any(leftover in text for leftover in ("{{", ":::", "\\", "$", "@fig"))
    assert not re.search(r"\bnan\b", text)


def test_the_system_and_the_verdict_come_before_the_errata_and_the_tally(page, report):
    load(page, report)
    assert "confirmed" in page.inner_text(".tally")
    assert "Fig. 9" in page.inner_text(".disagreements")
    parts = "#summary", ".conclusion", "#live-team", ".disagreements", ".tally"
    tops = [page.locator(part).bounding_box()["y"] for part in parts]
    assert tops == sorted(tops)


def test_no_claims_id_appears_in_prose(page, report):
    load(page, report)
    # A row links to itself, and shows its id for that.
    page.eval_on_selector_all(".claims .test a", "links => links.forEach(link => link.remove())")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert re.findall(r"(?:fig\d+|table\d)\.[a-z][\w-]+", page.inner_text("body")) == []


def test_the_conclusion_is_drawn_only_from_a_whole_replication(page, report):
    load(page, report)
    is_whole = page.locator(".warning").count() == 0
    assert ("stand" in page.inner_text(".conclusion")) == is_whole
    assert page.locator(".headline").count() == page.locator("#fig-fig02-transport").count()


def test_only_the_papers_exhibits_have_the_papers_numbers(page, report):
    load(page, report)
    labels = page.eval_on_selector_all(
        "figure.fig, figure.tbl",
        # A table that is folded has its label in the summary of the fold.
        """all => all.map(f => {
            const label = f.querySelector("figcaption strong")
                ?? f.closest("details").querySelector("summary strong");
            return [f.id, label.textContent];
        })""",
    )
    labels = {name: " ".join(label.split()) for name, label in labels}
    assert labels["fig-fig09-diffusion"] == "Fig. 9."
    assert len(set(labels.values())) == len(labels)
    for name, label in labels.items():
        in_paper = rf"Fig\. {int(name[7:9])}\." if name.startswith("fig-fig") else None
        assert re.fullmatch(in_paper or r"(Fig\.|Table) [A-HJ-UWYZ]+\.|Table II?\.", label)
    for link in page.locator("a[href^='#fig-'], a[href^='#tbl-']").all():
        # In "Figs. 6 to 8", the second link is only the number.
        number = link.text_content().split()[-1]
        assert labels[link.get_attribute("href")[1:]].endswith(f" {number}.")


def test_confirmed_claims_are_folded_until_linked_to_or_printed(page, report):
    load(page, report)
    assert page.locator("tr[data-verdict=disagrees]").first.is_visible()
    confirmed = page.locator("tr[data-verdict=confirmed]")
    assert not any(row.is_visible() for row in confirmed.all()[::10])
    name = confirmed.first.get_attribute("id")
    page.goto(f"{report.as_uri()}#{name}")
    confirmed.first.wait_for()
    assert name in confirmed.first.text_content()
    assert not confirmed.last.is_visible()
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert confirmed.last.is_visible()


def test_a_notebook_opens_as_a_page_with_its_download(page, report):
    load(page, report)
    page.click("a[href$='fig09_diffusion.html']")
    assert "Fig. 9" in page.inner_text("h1")
    assert page.locator(".sourceCode").count() > 0
    assert page.eval_on_selector(".output img", "image => image.naturalWidth") > 100
    assert page.get_attribute("a[href$='.ipynb']", "href") == "fig09_diffusion.ipynb"


@pytest.mark.parametrize("width", [320, 390, 768, 1366])
def test_nothing_makes_the_page_scroll_sideways(page, report, width):
    load(page, report, width)
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.evaluate("document.documentElement.scrollWidth") <= width


@pytest.mark.parametrize("width", [390, 1366])
def test_no_number_is_split_over_two_lines(page, report, width):
    load(page, report, width)
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    lines_taken = page.eval_on_selector_all(
        ".claims td, .claims td span",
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


def test_on_a_phone_a_figure_opens_at_full_size_and_closes(page, report):
    load(page, report, 375)
    page.click("#fig-fig09-diffusion img")
    assert page.locator("dialog img").bounding_box()["width"] > 700
    page.keyboard.press("Escape")
    assert not page.is_visible("dialog")


def test_on_a_tablet_an_enlarged_figure_is_larger_than_in_the_text(page, report):
    load(page, report, 768)
    in_text = page.locator("#fig-fig09-diffusion img")
    in_text.click()
    assert (
        page.locator("dialog img").bounding_box()["width"] > 1.4 * in_text.bounding_box()["width"]
    )


def settle(page):
    """Waits until the page has stood still for ten frames."""
    page.evaluate("""async () => {
        for (let still = 0; still < 10; ) {
            const before = scrollY;
            await new Promise(requestAnimationFrame);
            still = scrollY === before ? still + 1 : 0;
        }
    }""")


def test_an_enlarged_figure_opens_at_its_corner(page, report):
    load(page, report, 375)
    page.click("#fig-fig09-diffusion img")
    assert page.eval_on_selector("dialog", "box => (box.scrollLeft = 200, box.scrollLeft)") == 200
    page.keyboard.press("Escape")
    page.click("#fig-fig06-staircase img")
    assert page.eval_on_selector("dialog", "box => box.scrollLeft") == 0


def test_the_page_stands_still_behind_an_enlarged_figure(page, report):
    def is_moved_by_the_wheel():
        before = page.evaluate("scrollY")
        page.mouse.move(5, 5)
        page.mouse.wheel(0, -300)
        settle(page)
        return page.evaluate("scrollY") != before

    load(page, report, 375)
    page.click("#fig-fig09-diffusion img")
    assert not is_moved_by_the_wheel()
    page.keyboard.press("Escape")
    assert is_moved_by_the_wheel()


@pytest.mark.parametrize("beside", ["#the-tally", "#this-run"])
def test_back_from_a_folded_claim_returns_to_the_readers_place(page, report, beside):
    """The fold opens below the reader's place in one case, and above it in the other."""
    load(page, report)
    claim = page.locator("[id='fig09.grows-n2']")
    page.eval_on_selector(
        beside,
        """place => place.insertAdjacentHTML(
            "beforebegin", '<a id="start" href="#fig09.grows-n2">A claim</a>'
        )""",
    )
    link = page.locator("#start")
    link.evaluate("link => link.scrollIntoView({ block: 'center' })")
    place = link.bounding_box()["y"]
    link.click()
    settle(page)
    assert 0 < claim.bounding_box()["y"] < 100
    page.go_back()
    settle(page)
    assert link.bounding_box()["y"] == pytest.approx(place, abs=2)


def test_back_from_a_notebook_finds_the_same_folds_open(page, report):
    load(page, report)
    page.click(".claims:has([id='fig06.widths']) > details > summary")
    page.click(".files a[href$='fig09_diffusion.html']")
    page.go_back()
    assert page.locator("[id='fig06.widths']").is_visible()
    assert not page.locator("[id='fig09.grows-n2']").is_visible()


def test_a_figure_that_the_prose_mentions_is_a_link(page, report):
    load(page, report)
    assert page.locator("p a[href='#fig-fig06-staircase']").first.is_visible()


def test_on_a_phone_a_link_leads_back_to_the_contents(page, report):
    load(page, report, 375)
    page.locator("#fig-fig09-diffusion").scroll_into_view_if_needed()
    back = page.locator("a[href='#TOC']")
    expect(back).to_be_in_viewport()
    back.click()
    expect(page.locator("#TOC")).to_be_in_viewport(ratio=0.99)
    load(page, report)
    assert not back.is_visible()


def test_the_page_does_not_pass_for_xhtml(page, report):
    load(page, report)
    assert page.get_attribute("html", "xmlns") is None


def test_each_built_exhibit_has_a_row_in_view_and_no_heading_stands_above_nothing(page, report):
    load(page, report)
    row = page.locator(".overview tr", has_text="Fig. 9")
    assert row.is_visible()
    assert row.locator(".disagrees").inner_text() == "1 disagrees"
    assert row.get_by_text("notebook").get_attribute("href").endswith("fig09_diffusion.html")
    # Quarto wraps each section in an element, and pandoc does not.
    empty = "h2:has(+ h2), h3:has(+ h2), h3:has(+ h3), section > :is(h2, h3):only-child"
    assert page.locator(empty).all_inner_texts() == []
    assert page.locator("#fig11-optimum").count() == page.locator("#fig-fig11-optimum").count()


@pytest.mark.parametrize("width", [375, 1000, 1366])
def test_the_contents_lead_to_a_heading_that_clears_the_top_edge(page, report, width):
    load(page, report, width)
    link = page.locator("#TOC a:visible").nth(1)
    link.click()
    assert 10 < page.locator(link.get_attribute("href")).bounding_box()["y"] < 100


def test_a_users_text_stays_text(page, tmp_path):
    (tmp_path / HOSTILE).write_text("[fig06]\nd = 3\n")
    where = {"source": small_project(tmp_path, ["fig06_staircase"]), "cwd": tmp_path}
    succeed("reproduce", "--profile", tmp_path / HOSTILE, "--out", "out", **where)
    load(page, tmp_path / "out/report.html")
    assert page.locator(".literal").inner_text() == HOSTILE
    assert page.locator(".literal *").count() == 0
