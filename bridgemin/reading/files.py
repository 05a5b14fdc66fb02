"""Points from a file: its one series, or one for each label in a column."""

from pathlib import Path

import numpy as np

from bridgemin.errors import Refusal, quoted
from bridgemin.options import Dialect
from bridgemin.reading.checks.labels import rows_labelled
from bridgemin.reading.columns.selection import Selection, select_columns
from bridgemin.reading.parsing import parse_points, settled_on_all
from bridgemin.reading.source.containers import open_table
from bridgemin.reading.source.text import name_of
from bridgemin.reading.syntax.cells import as_cells, rows_by_code
from bridgemin.reading.table.footer import without_footer
from bridgemin.reading.table.layout import find_layout
from bridgemin.reading.table.splitting import Table, read_table
from bridgemin.remarks import Place
from bridgemin.series.logbook import Logbook
from bridgemin.series.points import Points
from bridgemin.series.rows import Rows

NO_LABEL = "(no label)"


def read_file(path: Path | None, dialect: Dialect, fewest: int = 2, bars: bool = False) -> Points:
    """Read a file of points, or standard input if `path` is None.

    With `bars`, a table of open, high, low and close needs no columns to be named, and gives its lows and highs too.
    """
    logbook = Logbook(Place(name_of(path)))
    found = _read_rows(path, dialect, None, bars, logbook)
    if found is None:
        return Rows(np.empty(0), np.empty(0)).as_points(logbook, fewest=fewest)
    return parse_points(*found, logbook, fewest)


def read_groups(path: Path | None, dialect: Dialect, by: str, bars: bool = False) -> dict[str, Points | Refusal]:
    """The series of each label in the column `by`, in the order of first appearance, or why it cannot be read."""
    logbook = Logbook(Place(name_of(path)))
    found = _read_rows(path, dialect, by, bars, logbook)
    if found is None:
        raise logbook.refusal("too few points", "at least two distinct points are needed, found 0")
    table, selection = found[0], settled_on_all(*found)
    assert selection.by is not None
    labels = table.labels[selection.by]

    groups: dict[str, Points | Refusal] = {}
    for rows in sorted(filter(len, rows_by_code(labels.codes)), key=lambda rows: int(rows[0])):
        label = labels.names[labels.codes[rows[0]]] or NO_LABEL
        try:
            groups[label] = parse_points(table.take(rows), selection, logbook.of_series(f"{by} = {quoted(label)}"))
        except Refusal as error:
            groups[label] = error
    return groups


def _read_rows(
    path: Path | None, dialect: Dialect, by: str | None, bars: bool, logbook: Logbook
) -> tuple[Table, Selection] | None:
    """The needed columns of the rows that `where` keeps. None if the file holds no value at all."""
    text = open_table(path, dialect.sheet, logbook)
    layout = find_layout(text, dialect.columns, logbook)
    if layout is None:
        return None
    selection = select_columns(layout, dialect, by, bars, logbook)
    text = without_footer(text, layout, selection.time[0], logbook)
    columns = list(dict.fromkeys([*selection.time, selection.value, *(selection.bars or ())]))
    table = read_table(text, layout, columns, selection.label_columns, logbook)
    table = _without_repeated_headers(table, selection, logbook)
    if selection.conditions:
        selection = settled_on_all(table, selection)
    for column, wanted in selection.conditions.items():
        table = table.take(rows_labelled(table.labels[column], column, wanted, logbook.at(layout.top_line)))
    return table, selection


def _without_repeated_headers(table: Table, selection: Selection, logbook: Logbook) -> Table:
    """Files that were joined end to end have them, and so do the logs of a device that restarts."""
    if not selection.value.name or not selection.value.sample or selection.value.name[0].isdigit():
        return table
    repeated = np.ones(len(table.lines), dtype=bool)
    for column in (selection.time[0], selection.value):
        repeated &= table.cells[column] == as_cells([column.name])[0]
    logbook.skipped(table.lines[repeated], "with the header again", harmless=True)
    return table.take(~repeated)
