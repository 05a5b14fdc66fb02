"""Points from a file: its one series, or one for each label in a column."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from bridgemin.errors import Refusal, UnreadFile, quoted
from bridgemin.files.checks.labels import rows_labelled
from bridgemin.files.columns.column import Column
from bridgemin.files.columns.selection import Selection, select_columns
from bridgemin.files.parsing import parse_points, settled_on_all
from bridgemin.files.source.containers import open_table
from bridgemin.files.source.text import Text, name_of
from bridgemin.files.syntax.cells import as_cells, rows_by_code, text_at
from bridgemin.files.syntax.missing import missing_cells
from bridgemin.files.table.across import header_across
from bridgemin.files.table.edges import first_line_of, without_footer
from bridgemin.files.table.layout import Layout, find_layout, without_comment_marks
from bridgemin.files.table.rows import is_text, is_value
from bridgemin.files.table.splitting import CellTable, read_table
from bridgemin.logbook import Logbook
from bridgemin.options import Dialect
from bridgemin.remarks import Place
from bridgemin.series.points import Points
from bridgemin.series.rows import Rows

NO_LABEL = "(no label)"


def read_file(path: Path | None, dialect: Dialect, fewest: int = 2, bars: bool = False) -> Points:
    """Read a file of points, or standard input if `path` is None.

    With `bars`, a table of open, high, low and close needs no columns to be named, and gives its lows and highs too.
    """
    return FileReading(path, dialect, bars).points(fewest)


@dataclass
class FileReading:
    """Takes one file through the stages, and keeps the result of each to be shown even if a later one refuses."""

    path: Path | None
    dialect: Dialect
    bars: bool
    # Whether to keep the text after it has been split. By default it is freed, since it may be large.
    keeps_text: bool = False
    # The name of a guide's column. Rows in which the series is empty are then dropped, and `source` keeps the text.
    beside: str | None = None
    source: Text | None = None
    # If this is a list, it collects the times of the rows whose value is empty, and they are not reported as missing.
    blanks: list[float] | None = None
    logbook: Logbook = field(init=False)
    text: Text | None = None
    layout: Layout | None = None
    selection: Selection | None = None
    rows_not_kept: int = 0

    def __post_init__(self) -> None:
        self.logbook = Logbook(Place(name_of(self.path)))

    def points(self, fewest: int = 2, in_order: bool = True, ignoring: str | None = None) -> Points:
        """The file's one series. `ignoring` names a column of labels that is not to split the rows into series.

        With `in_order`, the order of the rows is checked. That suits readings, but not the evaluations of a search.
        """
        with self._marking_refusals():
            found = self.rows(by=ignoring)
            if found is None:
                return Rows(np.empty(0), np.empty(0)).as_points(self.logbook, fewest=fewest)
            return parse_points(*found, self.logbook, fewest, in_order, self.blanks)

    def groups(self, by: str) -> dict[str, Points | Refusal]:
        """The series of each label in the column `by`, in the order of first appearance, or why it cannot be read."""
        with self._marking_refusals():
            found = self.rows(by)
            if found is None:
                raise self.logbook.refusal("too few points", "at least two distinct points are needed, found 0")
        table, selection = found[0], settled_on_all(*found)
        assert selection.by is not None
        labels = table.labels[selection.by]

        groups: dict[str, Points | Refusal] = {}
        for rows in sorted(filter(len, rows_by_code(labels.codes)), key=lambda rows: int(rows[0])):
            label = labels.names[labels.codes[rows[0]]] or NO_LABEL
            try:
                groups[label] = parse_points(
                    table.take(rows), selection, self.logbook.of_series(f"{by} = {quoted(label)}")
                )
            except Refusal as error:
                groups[label] = error
        return groups

    def rows(self, by: str | None) -> tuple[CellTable, Selection] | None:
        """The needed columns of the rows that `where` keeps. None if the file holds no value at all."""
        dialect, logbook = self.dialect, self.logbook
        self.text = self.source or without_comment_marks(open_table(self.path, dialect, logbook), dialect.header)
        is_shared = self.beside is not None or self.source is not None
        if is_shared:
            self.source = self.text
        self.layout = find_layout(self.text, dialect, logbook)
        if self.layout is None:
            return None
        if dialect.across and dialect.header is None and (found := header_across(self.layout)):
            self.layout = find_layout(self.text, replace(dialect, header=found[0]), logbook) or self.layout
        self.selection = selection = select_columns(
            self.text, self.layout, dialect, by, self.bars, logbook, self.beside
        )
        # The columns of the file in which a row's time and value are.
        chosen = selection.chosen
        if across := selection.across:
            chosen = (*filter(None, [across.start]), *across.times)
        self.layout = replace(self.layout, first_line=first_line_of(self.layout, chosen, dialect, logbook))
        self.text = without_footer(self.text, self.layout, chosen, logbook)

        columns = list(dict.fromkeys([*chosen, *(selection.bars or ())]))
        table = read_table(self.text, self.layout, columns, selection.label_columns, logbook)
        if not self.keeps_text:
            self.text = replace(self.text, data=b"")
        table = _without_repeated_headers(table, chosen, logbook)
        if across:
            table = across.unfolded(table, *selection.chosen)
        if selection.conditions:
            selection = settled_on_all(table, selection)
        for column, wanted in selection.conditions.items():
            kept = rows_labelled(table.labels[column], column, wanted, logbook.at(self.layout.top_line))
            self.rows_not_kept += int(np.count_nonzero(~kept))
            table = table.take(kept)
        if is_shared and not dialect.step:
            table = table.take(~missing_cells(table.cells[selection.value], ()))
        return table, selection

    @contextmanager
    def _marking_refusals(self) -> Iterator[None]:
        """Raise a refusal as `UnreadFile` once the file is open, since `read` then has something to show."""
        try:
            yield
        except Refusal as error:
            if self.text is None or error.remark.place.key:
                raise
            raise UnreadFile(
                error.remark, "-" if self.path is None else str(self.path), self.dialect.settings
            ) from None


def _without_repeated_headers(table: CellTable, chosen: tuple[Column, ...], logbook: Logbook) -> CellTable:
    """Drop rows that repeat the header, as in files joined end to end and in the logs of a device that restarts."""
    time, value = chosen[0], chosen[-1]
    if not value.name or (value.name[0].isdigit() and not is_text(time.name)):
        return table
    repeated = np.ones(len(table.lines), dtype=bool)
    for column in (time, value):
        repeated &= table.cells[column] == as_cells([column.name])[0]
    logbook.skipped(table.lines[repeated], "with the header again", harmless=True)

    # A repeated header may have a divider or a title above it, as the first header may.
    titles = []
    for header in np.flatnonzero(repeated).tolist():
        row = header - 1
        while row >= 0 and not repeated[row] and not any(is_value(text_at(table.cells[own], row)) for own in chosen):
            titles.append(row)
            row -= 1
    logbook.skipped(table.lines[sorted(titles)], "of text above a second header", harmless=True)
    repeated[titles] = True
    return table.take(~repeated)
