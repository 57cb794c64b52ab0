"""Writes Markdown and HTML that Quarto and pandoc read alike, and in which text stays text."""

import html
import re
from collections.abc import Iterable, Sequence
from itertools import groupby


def _one_line(text: object) -> str:
    printable = "".join(c if c.isprintable() else " " for c in str(text))
    # A relation stays on one line with its two sides.
    return re.sub(
        " ([±=≈≲]) ", "\N{NO-BREAK SPACE}\\1\N{NO-BREAK SPACE}", " ".join(printable.split())
    )


def escape(text: object) -> str:
    """Escapes a text for Markdown, so that no markup, shortcode, citation or line break acts."""
    return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", _one_line(text))


def escape_html(text: object) -> str:
    """Escapes a text for HTML. A narrow cell may wrap it before ± and ≈, or in a long fraction."""
    line = re.sub("\N{NO-BREAK SPACE}(?=[±≈])", " ", _one_line(text))
    return re.sub(r"\d{4}/", r"\g<0><wbr>", html.escape(line, quote=False))


def div(attributes: str, *blocks: str) -> str:
    """Puts blocks of Markdown into a fenced div with these attributes, such as ".warning"."""
    return "\n\n".join([f"::: {{{attributes}}}", *blocks, ":::"])


def raw(markup: str) -> str:
    """Wraps HTML as a block of Markdown, which the renderers pass on unchanged."""
    return f"```{{=html}}\n{markup}\n```"


def tag(name: str, content: str, classes: str = "", **attributes: object) -> str:
    """Returns an HTML element. Underscores in the names of attributes become hyphens."""
    given = {"class": classes} | {key.replace("_", "-"): v for key, v in attributes.items()}
    listed = "".join(f' {key}="{html.escape(str(v))}"' for key, v in given.items() if v)
    return f"<{name}{listed}>{content}</{name}>"


def row(cells: Iterable[str], cell_tag: str = "td", **attributes: str) -> str:
    """Returns a row of a table, from cells that are already HTML."""
    return tag("tr", "".join(tag(cell_tag, cell) for cell in cells), **attributes)


def table(headings: Sequence[str], rows: Iterable[str]) -> str:
    """Returns an HTML table. The neighbouring headings "a|b" and "a|c" share an upper one, "a"."""
    groups = [heading.rpartition("|")[0] for heading in headings]
    head = row((escape_html(heading.rpartition("|")[2]) for heading in headings), "th")
    if any(groups):
        upper = [(group, len(list(neighbours))) for group, neighbours in groupby(groups)]
        cells = [tag("th", escape_html(g), "group" if g else "", colspan=n) for g, n in upper]
        head = tag("tr", "".join(cells)) + head
    content = tag("thead", head) + tag("tbody", "\n".join(rows))
    return tag("table", content, data_quarto_disable_processing="true")


def fold(summary: str, content: str) -> str:
    """Returns HTML that shows only `summary` until the reader opens it."""
    return tag("details", tag("summary", summary) + content)


def with_minus(text: str) -> str:
    """Replaces the hyphen of each negative number by a minus sign."""
    return re.sub(r"(?<![^ (])-(?=\d)", "−", text)


def as_plain_html(page: str) -> str:
    """Removes the XML attributes that pandoc and Quarto put on the `html` element of a page.

    With `xmlns`, GNOME Web takes a page on disk for XHTML, and cannot parse it.
    """
    xml_attribute = re.compile(r'\s+xml(?:ns|:lang)="[^"]*"')
    return re.sub(r"<html\b[^>]*>", lambda found: xml_attribute.sub("", found[0]), page, count=1)


def anchor_of(analysis: str) -> str:
    """Returns the id of an analysis's section of the report, which is its name with hyphens."""
    return re.sub(r"[\W_]", "-", analysis)


def section_link(text: str, analysis: str) -> str:
    """Returns an HTML link to an analysis's section of the report."""
    return tag("a", escape_html(text), href=f"#{anchor_of(analysis)}")
