"""Holds docs/report.html, the report that is read without a build, to data/reference."""

from html.parser import HTMLParser

from spiderrepro.replication.claims import claims_of
from spiderrepro.replication.reference import recorded_numbers
from spiderrepro.replication.sources import ROOT, analyses
from spiderrepro.report.page_check import broken_parts
from spiderrepro.report.shown_numbers import checksum, reads_as

PUBLISHED = ROOT / "docs" / "report.html"
MOST_BYTES = 5_000_000


class Shown(HTMLParser):
    """The numbers and verdicts on a page, and the checksums of the results behind it."""

    def __init__(self, page: str) -> None:
        super().__init__()
        self.numbers: list[list[str]] = []
        """Analysis, name and text."""
        self.verdicts: dict[str, str] = {}
        self.checksums: dict[str, str] = {}
        self._in_number = False
        self.feed(page)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: value or "" for name, value in attrs}
        if "data-number" in attributes:
            self.numbers.append([*attributes["data-number"].split("/", 1), ""])
            self._in_number = True
        if "data-verdict" in attributes:
            self.verdicts[attributes["id"]] = attributes["data-verdict"]
        if "data-checksum" in attributes:
            self.checksums[attributes["data-analysis"]] = attributes["data-checksum"]

    def handle_data(self, data: str) -> None:
        if self._in_number:
            self.numbers[-1][2] += data

    def handle_endtag(self, tag: str) -> None:
        self._in_number &= tag != "span"


def problems_of(page: str) -> list[str]:
    """What keeps `page` from being docs/report.html. Empty if nothing does."""
    shown, problems = Shown(page), broken_parts(page, PUBLISHED.parent, written_later=set())
    if (size := len(page.encode())) >= MOST_BYTES:
        problems.append(f"it has {size:,} bytes, and must stay under {MOST_BYTES:,}")

    reference = {name: recorded_numbers(name) or {} for name in analyses()}
    for analysis, name, text in shown.numbers:
        recorded = reference.get(analysis, {}).get(name)
        if recorded is None:
            problems.append(f"{analysis}: {name} is not in the reference")
        elif not reads_as(text, recorded):
            problems.append(
                f"{analysis}: {name} reads {text}, but the reference has {recorded.value}"
            )
    for analysis, numbers in reference.items():
        if shown.checksums.get(analysis) != checksum(numbers):
            problems.append(f"{analysis}: the page was made from other numbers than the reference")
        for claim in claims_of(analysis).values():
            if (verdict := shown.verdicts.get(claim.id, "missing")) != claim.expected:
                problems.append(f"{claim.id} is {verdict}, expected {claim.expected}")
    return list(dict.fromkeys(problems))
