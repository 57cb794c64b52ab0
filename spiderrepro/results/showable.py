"""What every result can do: show itself as a table, plot itself, and become a data frame."""

from typing import TYPE_CHECKING, Any, TypeAlias

from spiderrepro.results.tables import html_table, text_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

Plot: TypeAlias = "Figure"
"""matplotlib's figure, named without loading matplotlib."""


class Showable:
    def plot(self) -> Plot:
        """Draw this result in a new matplotlib figure, under your own plotting settings."""
        # Each result imports `plots` only in this method, since matplotlib is slow to load.
        raise NotImplementedError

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


def whole_table(result: Showable) -> str:
    """For a command, whose output may be all that its user keeps."""
    return text_table(result._title(), result._columns(), whole=True)
