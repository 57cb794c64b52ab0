"""The report's Lua filters, on small documents, under Quarto and under pandoc."""

import re
import shutil

import pytest

from spiderrepro.replication.project import REPORTS
from spiderrepro.report.assembly import broken_parts
from spiderrepro.report.render import RenderError, find_renderer

pytestmark = pytest.mark.slow

EXHIBITS = """
![An *ordinary* figure](live_team.png){#fig-a}

::: {#fig-b}
![](live_team.png){fig-alt="Spiders"}

A figure in a div.
:::

| x |
|---|
| 1 |

: An ordinary table {#tbl-c}

::: {#fig-five paper="Fig. 5"}
![](live_team.png){fig-alt="Spiders"}

Own caption: Fig. 5 and Table II.
:::

::: {#fig-eight paper="Fig. 8"}
![](live_team.png){fig-alt="Spiders"}

Cells.
:::

::: {#tbl-two paper="Table II"}
Numbers.

Leashes.
:::
"""
# Each line of Markdown, and how it must read, with a link written as <text|id>.
REFERENCES = {
    "@fig-a and @Tbl-c.": "<Fig. A|fig-a> and <Table A|tbl-c>.",
    "[@fig-a; @fig-b]": "<Fig. A|fig-a>, <Fig. B|fig-b>",
    "[-@fig-b]": "<B|fig-b>",
    "(see @fig-a, panel b)": "(see <Fig. A|fig-a>, panel b)",
    "(Fig. 5(b)) and *Table\nII*": "(<Fig. 5|fig-five>(b)) and <Table II|tbl-two>",
    "Fig. 5's peak": "<Fig. 5|fig-five>’s peak",
    "Figs. 5 to 8.": "<Figs. 5|fig-five> to <8|fig-eight>.",
    "Figs. 4, 5 and 8": "Figs. 4, <5|fig-five> and <8|fig-eight>",
    "Figs. 5 and 8 and Table II": "<Figs. 5|fig-five> and <8|fig-eight> and <Table II|tbl-two>",
    "Fig. 5 and 8 spiders": "<Fig. 5|fig-five> and 8 spiders",
    "Fig. 50, Fig. 5.1, Table I, Table III": "Fig. 50, Fig. 5.1, Table I, Table III",
    "[see Fig. 5](#fig-a)": "<see Fig. 5|fig-a>",
    "[Fig. 5]{.literal}": "Fig. 5",
}
SECTIONS = """
## Kept

Links: [one](#lacking), [two](#row), [three](#present). [Yes.]{.findings of="there"}
[No.]{.findings of="absent"}

::: {.fold summary="Emptied"}
::: {.findings of="absent"}
Unfounded.
:::
:::

## Mixed

### Present

::: {.part-of analysis="there"}
:::

### Lacking

::: {.part-of analysis="absent"}
:::

```{=html}
<p id="row">Unfounded.</p>
```

## Chapter

### Section

::: {.part-of analysis="absent"}
:::

## Empty {.optional}

### Empty too {.optional}

## Filled {.optional}

Words.
"""


@pytest.fixture(params=["pandoc", "quarto"])
def render(request, tmp_path):
    if request.param == "quarto":
        request.getfixturevalue("quarto")
    for pattern in ("*.lua", "_quarto.yml", "_pandoc.yml", "*.css", "*.png", "*.bib"):
        for path in REPORTS.glob(pattern):
            shutil.copy(path, tmp_path)
    (tmp_path / "_generated").mkdir()
    (tmp_path / "_generated/conditions.txt").write_text("there\nbuilt.there\n")
    (tmp_path / "_variables.yml").write_text("{}")

    def rendered(markdown):
        header = "---\ntitle: Small\nbibliography: references.bib\n---\n\n"
        (tmp_path / "index.qmd").write_text(header + markdown, encoding="utf-8")
        page = find_renderer(request.param).render(tmp_path)
        assert broken_parts(page, tmp_path) == []
        return page.rpartition("</nav>")[2]

    return rendered


def words_of(html):
    marked = re.sub(r'<a\s+href="#([^"]+)"[^>]*>(.*?)</a>', r"⟦\2|\1⟧", html, flags=re.DOTALL)
    plain = re.sub("<[^>]*>", "", marked).replace("&nbsp;", " ")
    return " ".join(plain.replace("⟦", "<").replace("⟧", ">").split())


def test_references_and_mentions_become_links_and_lose_no_text(render):
    lines = "\n\n".join(f"Line {line} ends." for line in REFERENCES)
    page = render(f"## About Fig. 5 {{#top}}\n\n{lines}\n{EXHIBITS}")
    words = words_of(page)
    assert re.findall(r"Line (.*?) ends\.", words) == list(REFERENCES.values())
    assert "About Fig. 5" in words
    assert "Own caption: Fig. 5 and <Table II|tbl-two>." in words
    assert "Fig. A. An ordinary figure Fig. B." in words
    assert 'alt="An ordinary figure"' in page
    assert "Table A. An ordinary table x 1" in words


@pytest.mark.parametrize(
    ("markdown", "message"),
    [
        ("[see @fig-a]", r"\(see @fig-a, panel b\)"),
        ("[@fig-a, panel b]", r"\(see @fig-a, panel b\)"),
        ("[@rank2013; @fig-a]", "only figures and tables"),
        ("[@fig-a; @fig-nowhere]", "@fig-nowhere refers to nothing"),
        ("@sec-top", r"\[text\]\(#id\)"),
        ("![](live_team.png){#fig-x}", "not a figure with a caption"),
        ("::: {#fig-x}\n![Spiders](live_team.png)\n:::", "#fig-x has no caption"),
        ("::: {#tbl-two}\nMore.\n\nAgain.\n:::", "#tbl-two|'tbl-two'"),
    ],
)
def test_what_cannot_be_rendered_in_full_is_refused(render, markdown, message):
    with pytest.raises(RenderError, match=message):
        render(f"{markdown}\n{EXHIBITS}")


def test_sections_without_results_are_left_out_and_nothing_links_to_them(render):
    words = words_of(render(SECTIONS))
    assert words == "Kept Links: one, two, <three|present>. Yes. Mixed Present Filled Words."
