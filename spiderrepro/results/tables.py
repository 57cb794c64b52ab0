"""What every result can do: show itself as a table, plot itself, and become a data frame."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import TYPE_CHECKING, Any

Columns = Mapping[str, Sequence[Any]]
_MOST_ROWS = 60


def _cells(columns: Columns) -> list[list[str]]:
    def text(value: Any) -> str:
        if value is None:
            return ""
        return f"{value:.7g}" if isinstance(value, float) else str(value)

    half, parts = _MOST_ROWS // 2, list(columns.values())
    if parts and len(parts[0]) > _MOST_ROWS:
        parts = [[*part[:half], "...", *part[-half:]] for part in parts]
    rows = zip(*parts, strict=True)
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


if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


class Showable:
    def plot(self) -> "Figure":
        """Draw this result in a new matplotlib figure, under your own plotting settings."""
        from spiderrepro.results import plots  # Matplotlib is slow to import.

        return getattr(plots, type(self).__name__.lower())(self)

    def to_dataframe(self) -> "DataFrame":
        """This result as a table of numbers. It needs pandas."""
        try:
            from pandas import DataFrame
        except ImportError:
            raise ImportError("to_dataframe needs pandas; run `pip install pandas`") from None
        return DataFrame(self._data())

    def _title(self) -> str:
        raise NotImplementedError

    def _columns(self) -> dict[str, Any]:
        """The table to read."""
        raise NotImplementedError

    def _data(self) -> dict[str, Any]:
        """The table to compute with, where that holds more."""
        return self._columns()

    def _named(self, *names: str) -> dict[str, Any]:
        return {name: getattr(self, name) for name in names}

    def __repr__(self) -> str:
        return text_table(self._title(), self._columns())

    def _repr_html_(self) -> str:
        return html_table(self._title(), self._columns())
