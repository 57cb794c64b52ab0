"""Checks the rendered page, since Quarto exits 0 on a dangling reference or a missing figure."""

from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

from spiderrepro.report.render import RenderError


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.ids: set[str] = set()
        self.links: list[str] = []
        self.problems: list[str] = []
        self._in_bold = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: value or "" for name, value in attrs}
        self.ids.add(attributes.get("id", ""))
        self._in_bold = tag == "strong"
        if tag == "a" and "href" in attributes:
            self.links.append(attributes["href"])
        if "data-cites" in attributes:
            self.links += [f"#ref-{key}" for key in attributes["data-cites"].split()]
        resource = attributes.get("href" if tag == "link" else "src")
        if resource is not None and not resource.startswith("data:"):
            self.problems.append(f"{resource} is missing, or not embedded")
        if tag == "img" and not attributes.get("alt"):
            self.problems.append("a figure has no alt text")

    def handle_data(self, data: str) -> None:
        if self._in_bold and data.startswith(("?@", "?var:")):
            self.problems.append(f"{data[1:]} refers to nothing")
        self._in_bold = False


def broken_parts(html: str, folder: Path, written_later: set[str]) -> list[str]:
    """Every link must lead somewhere, from `folder`, and nothing may need the network."""
    page = _Page()
    page.feed(html)
    for link in page.links:
        address = urlsplit(link)
        if address.scheme or link in written_later:
            continue
        found = (folder / unquote(address.path)).exists() if address.path else link[1:] in page.ids
        if not found:
            page.problems.append(f"{link} refers to nothing")
    return list(dict.fromkeys(page.problems))


def require_sound_page(html: str, folder: Path, written_later: set[str]) -> None:
    if problems := broken_parts(html, folder, written_later):
        raise RenderError(f"the report came out broken: {'; '.join(problems)}")
