"""Small tables for terminals and notebooks."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

Columns = Mapping[str, Sequence[Any]]
_MOST_ROWS = 60


def _cells(columns: Columns) -> list[list[str]]:
    def text(value: Any) -> str:
        if value is None:
            return ""
        return f"{value:.7g}" if isinstance(value, float) else str(value)

    rows = list(zip(*columns.values(), strict=True))
    if len(rows) > _MOST_ROWS:
        rows = [*rows[: _MOST_ROWS // 2], ("...",) * len(columns), *rows[-_MOST_ROWS // 2 :]]
    return [list(columns), *([text(value) for value in row] for row in rows)]


def text_table(title: str, columns: Columns) -> str:
    rows = _cells(columns)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    return "\n".join([title, *lines])


def html_table(title: str, columns: Columns) -> str:
    header, *rows = _cells(columns)
    head = "".join(f"<th>{escape(name)}</th>" for name in header)
    body = "".join(
        "<tr>" + "".join(f"<td>{escape(cell)}</td>" for cell in row) + "</tr>" for row in rows
    )
    return (
        f"<table><caption>{escape(title)}</caption>"
        f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    )


class Tabular:
    """A result that shows itself as a table."""

    def _title(self) -> str:
        raise NotImplementedError

    def _columns(self) -> Columns:
        raise NotImplementedError

    def __repr__(self) -> str:
        return text_table(self._title(), self._columns())

    def _repr_html_(self) -> str:
        return html_table(self._title(), self._columns())
