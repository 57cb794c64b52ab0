"""Named columns as a table, in plain text or in HTML."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

Columns = Mapping[str, Sequence[Any]]
_MOST_ROWS = 60


def _cells(columns: Columns, whole: bool = False) -> list[list[str]]:
    """Return the header and the rows as text. Of a long table, only the two ends are kept."""

    def text(value: Any) -> str:
        if value is None:
            return ""
        return f"{value:.7g}" if isinstance(value, float) else str(value)

    half = _MOST_ROWS // 2
    parts = list(columns.values())
    if parts and len(parts[0]) > _MOST_ROWS and not whole:
        parts = [[*part[:half], "...", *part[-half:]] for part in parts]
    rows = zip(*parts, strict=True)
    return [list(columns), *([text(value) for value in row] for row in rows)]


def text_table(title: str, columns: Columns, whole: bool = False) -> str:
    """Lay out a table as plain text. A long one shows only its two ends, unless `whole`."""
    rows = _cells(columns, whole)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    return "\n".join([title, *lines])


def html_table(title: str, columns: Columns) -> str:
    """Lay out a table as HTML. A long one shows only its two ends."""

    def line(cells: list[str], tag: str = "td") -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    header, *rows = _cells(columns)
    grid = f"<thead>{line(header, 'th')}</thead><tbody>{''.join(map(line, rows))}</tbody>"
    return f"<table><caption>{escape(title)}</caption>{grid}</table>"
