"""What every result can do: show itself as a table, plot itself, and become a data frame."""

from typing import TYPE_CHECKING, Any, TypeAlias

from spiderrepro.results.tables import html_table, text_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

Plot: TypeAlias = "Figure"
"""matplotlib's figure, named without loading matplotlib."""


class Showable:
    """The base of all results. A subclass supplies `plot`, `_title` and `_columns`."""

    def plot(self) -> Plot:
        """Draw this result under your own plotting settings.

        Returns:
            A new matplotlib figure.

        Raises:
            NotImplementedError: If a subclass has no plot of its own.
        """
        # Each result imports `plots` only in this method, since matplotlib is slow to load.
        raise NotImplementedError

    def to_dataframe(self) -> "DataFrame":
        """Convert this result to a table of numbers.

        Returns:
            A pandas data frame.

        Raises:
            ImportError: If pandas is not installed.
        """
        try:
            from pandas import DataFrame
        except ImportError:
            raise ImportError("to_dataframe needs pandas; run `pip install pandas`") from None
        return DataFrame(self._data())

    def _title(self) -> str:
        """Return the heading of the printed table."""
        raise NotImplementedError

    def _columns(self) -> dict[str, Any]:
        """Return the columns of the printed table, by name."""
        raise NotImplementedError

    def _data(self) -> dict[str, Any]:
        """Return the columns of the data frame, which may be more than are printed."""
        return self._columns()

    def _named(self, *names: str) -> dict[str, Any]:
        """Return these attributes by name."""
        return {name: getattr(self, name) for name in names}

    def __repr__(self) -> str:
        return text_table(self._title(), self._columns())

    def _repr_html_(self) -> str:
        return html_table(self._title(), self._columns())


def whole_table(result: Showable) -> str:
    """Return a result's table with no row left out, since a command's user may keep only that."""
    return text_table(result._title(), result._columns(), whole=True)
