"""The report that a command or an experiment hands over for output: tables, the data of figures, and remarks."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Protocol

from bridgemin.logbook import Logbook

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure as Canvas

    from bridgemin.outputs.latex_grid import Columns

# The absolute accuracy of computed probabilities. The digits of smaller ones mean nothing.
PROBABILITY_FLOOR = 1e-12
TABLE_FORMATS = ("csv", "tex")
FIGURE_FORMATS = ("png", "pdf")


@dataclass
class Table:
    """A table of results. The columns are tidy and complete; the other fields shape only what people read.

    Attributes:
        title: The line above the table.
        columns: A DataFrame, or a mapping from each column's name to its values. With a mapping, pandas is not
            imported until `frame` is used.
        about: Lines under the title that say how the numbers were made.
        layout: A function that arranges the table for LaTeX. By default it looks as it does in the terminal.
        context: Columns to state once, above the table, when all rows agree on them.
        hidden: Columns that only CSV and JSON have.
        resolution: The smallest difference that matters in a column, where six digits may not show it. 0 asks for
            all digits.
        floored: Columns of probabilities, in which a value under PROBABILITY_FLOOR is shown only as being under it.
        rank_by: The column by which a long table is ranked, so that only its top rows are shown.
        spelled: For each column of times that are still numbers, a function that writes them as dates. That is delayed
            because the terminal may show twelve rows of a million, and converting all would dominate time and memory.
        dates: For each column of dates, which is text in `frame`, a function that returns it as date objects.
        digits: The decimals of every result, if the user chose them. Settings, such as times, keep their own.
        blanks: For a column in which an empty cell has a meaning, the word that people read in its place.
        is_raw: Whether the rows are raw draws, of which only the first few are shown.
    """

    title: str
    columns: "pd.DataFrame | Mapping[str, Any]"
    about: list[str] = field(default_factory=list)
    layout: "Callable[[Table], Columns] | None" = None
    context: tuple[str, ...] = ()
    hidden: tuple[str, ...] = ()
    resolution: dict[str, float] = field(default_factory=dict)
    floored: tuple[str, ...] = ()
    rank_by: str | None = None
    spelled: Mapping[str, Callable[[Any], Any]] = field(default_factory=dict)
    dates: Mapping[str, Callable[[], Any]] = field(default_factory=dict)
    digits: int | None = None
    blanks: Mapping[str, str] = field(default_factory=dict)
    is_raw: bool = False

    @property
    def frame(self) -> "pd.DataFrame":
        """The columns as a DataFrame. It is made once, so changes to it last."""
        import pandas as pd

        if not isinstance(self.columns, pd.DataFrame):
            self.columns = pd.DataFrame(dict(self.columns))
        for name, spell in self.spelled.items():
            self.columns[name] = spell(self.columns[name].to_numpy())
        self.spelled = {}
        return self.columns

    def frame_with_dates(self) -> "pd.DataFrame":
        """A copy of `frame` with date objects in place of text, for a caller in Python."""
        return self.frame.assign(**{name: make() for name, make in self.dates.items()})


class Figure(Protocol):
    """The data of a plot. Each kind of plot is defined in the product that uses it."""

    def draw(self, canvas: "Canvas") -> None:
        """Draw the plot on an empty Matplotlib figure."""


@dataclass
class Report:
    """Everything that one run reports.

    Attributes:
        name: The name of the run. The first table and the first figure take it as the name of their files.
        tables: The tables by key, the main one first.
        figures: For each key, a function that makes the figure, so that it costs nothing unless it is wanted.
        logbook: The notes, which --quiet leaves out, and the warnings, which are always printed.
        unprinted: The keys of tables that only --out writes.
        used: What the run chose for itself, such as a fitted variance, as plain data for the manifest.
        summary: The answer in plain sentences. If there are any, the terminal shows them in place of the tables.
        sections: A function that makes the sections of a page to hand over. By default they are the tables.
    """

    name: str
    tables: dict[str, Table] = field(default_factory=dict)
    figures: dict[str, Callable[[], Figure]] = field(default_factory=dict)
    logbook: Logbook = field(default_factory=Logbook)
    unprinted: set[str] = field(default_factory=set)
    used: dict[str, Any] = field(default_factory=dict)
    summary: list[str] = field(default_factory=list)
    sections: Callable[[], list[Table]] | None = None

    def stems(self, outputs: Mapping[str, object]) -> Iterator[tuple[str, str]]:
        """The key of each of `outputs`, which are the tables or the figures, and the stem of its file names."""
        for position, key in enumerate(outputs):
            yield key, self.name if position == 0 else f"{self.name}-{key}"

    def file_names(self) -> list[str]:
        """The files that --out writes for this report."""
        tables = [f"{stem}.{ending}" for _, stem in self.stems(self.tables) for ending in TABLE_FORMATS]
        figures = [f"{stem}.{ending}" for _, stem in self.stems(self.figures) for ending in FIGURE_FORMATS]
        return tables + figures
