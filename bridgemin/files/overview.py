"""How a file was understood, for the command `read`. For a refused file, it has what was found up to then."""

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bridgemin.errors import Refusal
from bridgemin.files.columns.column import Column
from bridgemin.files.parsing import settled_on_all
from bridgemin.files.reader import FileReading
from bridgemin.files.syntax.cells import Cells, as_cells, as_written, text_at
from bridgemin.files.syntax.missing import missing_cells
from bridgemin.files.syntax.numbers import numbers_in
from bridgemin.files.syntax.time_formats import read_in_format
from bridgemin.files.table.splitting import CellTable, read_table
from bridgemin.logbook import Logbook
from bridgemin.names import NO_HEADER
from bridgemin.options import Dialect
from bridgemin.remarks import counted
from bridgemin.series.points import Points

# The number of columns that are split at a time, so that a wide file is never all in memory twice.
COLUMNS_AT_ONCE = 50
FIRST_LINES = 5


class ColumnOverview(NamedTuple):
    """One column, with the `role` that it is read in, if any, and the `span` of its cells in words."""

    column: Column
    role: str
    span: str


@dataclass(frozen=True)
class Overview:
    """A file's `points` or its `refusal`. `settled` has the options that would state what was guessed."""

    reading: FileReading
    columns: list[ColumnOverview]
    settled: Dialect
    points: Points | None
    refusal: Refusal | None

    @property
    def first_lines(self) -> list[tuple[int, str]]:
        """The first lines that are not blank, with their numbers. They are shown if no table was found."""
        if self.reading.text is None:
            return []
        filled = ((number, line.rstrip()) for number, line in enumerate(self.reading.text.open(), 1) if line.strip())
        return [(number, as_written(line)) for number, line in islice(filled, FIRST_LINES)]


def overview_of(path: Path | None, dialect: Dialect) -> Overview:
    reading = FileReading(path, dialect, bars=True, keeps_text=True)
    points, refusal = None, None
    try:
        points = reading.points()
    except Refusal as error:
        refusal = Refusal(error.remark)
    settled = _settled(reading, points)
    return Overview(reading, _columns(reading, settled), settled, points, refusal)


def _all_rows(reading: FileReading, columns: list[Column]) -> CellTable | None:
    """These columns in every row, or None if that fails. Remarks are dropped, as the first reading has made them."""
    if reading.text is None or reading.layout is None:
        return None
    try:
        return read_table(reading.text, reading.layout, columns, [], Logbook())
    except Refusal:
        return None


def _settled(reading: FileReading, points: Points | None) -> Dialect:
    text, layout, selection, dialect = reading.text, reading.layout, reading.selection, reading.dialect
    if selection and selection.across:
        selection = None
    if selection and (table := _all_rows(reading, list(selection.chosen))):
        dialect = settled_on_all(table, selection).dialect
    if selection and selection.time:
        time = "+".join(str(part.number) if "+" in part.name else part.handle for part in selection.time)
        dialect = replace(dialect, columns=(time, selection.value.handle), value=None)
    elif selection:
        dialect = replace(dialect, value=selection.value.handle)
    if points and points.calendar and points.calendar.time_format:
        dialect = replace(dialect, time_format=points.calendar.time_format)
    if text:
        dialect = replace(dialect, encoding=text.saved_as, sheet=text.part or dialect.sheet)
    if text and layout and text.saved_as and not text.stated.separator:
        dialect = replace(dialect, separator=layout.separator)
    if text and layout and not text.stated.names:
        dialect = replace(dialect, header=layout.header_line or NO_HEADER)
    return dialect


def _columns(reading: FileReading, settled: Dialect) -> list[ColumnOverview]:
    if reading.layout is None:
        return []
    roles: dict[Column, str] = {}
    if selection := reading.selection:
        roles |= dict.fromkeys([*selection.conditions], "picks rows")
        roles |= {selection.bars.low: "low", selection.bars.high: "high"} if selection.bars else {}
        roles |= {selection.zone: "zone"} if selection.zone else {}
        if across := selection.across:
            roles |= dict.fromkeys(across.times, "value") | dict.fromkeys(filter(None, [across.start]), "time")
        roles |= dict.fromkeys(selection.time, "time") | {selection.value: "value"}
    overviews = []
    for start in range(0, len(reading.layout.columns), COLUMNS_AT_ONCE):
        some = reading.layout.columns[start : start + COLUMNS_AT_ONCE]
        table = _all_rows(reading, some)
        for column in some:
            cells = table.cells[column] if table else as_cells(column.sample)
            overviews.append(ColumnOverview(column, roles.get(column, ""), _span(cells, settled)))
    return overviews


def _span(cells: Cells, dialect: Dialect) -> str:
    filled = cells[~missing_cells(cells, dialect.missing)]
    if not len(filled):
        return "empty"
    order = numbers_in(filled, dialect.decimal)
    if np.isnan(order).all():
        with suppress(Refusal):
            order = read_in_format(filled, dialect.time_format, dialect.date_order).seconds.astype(float)
    words = filled[np.isnan(order)]
    parts = []
    if len(words) < len(filled):
        least, most = text_at(filled, int(np.nanargmin(order))), text_at(filled, int(np.nanargmax(order)))
        parts.append(f"always {least}" if least == most else f"{least} to {most}")
    if len(words):
        parts.append(counted(len(np.unique(words)), "different text"))
    if len(filled) < len(cells):
        parts.append(f"{len(cells) - len(filled):,} missing")
    return as_written("; ".join(parts))
