"""The time of each row, from its cells or from its place in the table."""

import re
from fractions import Fraction

import numpy as np

from bridgemin.core.base import Bools, Floats, Ints
from bridgemin.errors import BadField, bad_value, quoted
from bridgemin.files.columns.column import Column
from bridgemin.files.columns.joining import clock_parts, join_time
from bridgemin.files.columns.selection import Selection
from bridgemin.files.named_zones import with_zone_column
from bridgemin.files.syntax.cells import Cells, rows_by_code, text_at
from bridgemin.files.syntax.epochs import CALENDAR_SECONDS
from bridgemin.files.syntax.forms import is_time
from bridgemin.files.syntax.missing import is_missing, missing_cells
from bridgemin.files.syntax.numbers import NotANumber, Numbers, is_number, read_numbers
from bridgemin.files.syntax.stamps import FORMAT_HINT
from bridgemin.files.syntax.time_formats import read_in_format
from bridgemin.files.table.splitting import CellTable
from bridgemin.logbook import Logbook
from bridgemin.names import NUMBER
from bridgemin.remarks import counted, listed_lines
from bridgemin.series.lengths import DAYS, Length
from bridgemin.series.stamps import Stamps
from bridgemin.series.zones import DAY_IN_SECONDS


def rows_with_a_time(table: CellTable, selection: Selection, logbook: Logbook) -> CellTable:
    """The rows that have a time. A blank time of day is read as midnight; a row that lacks another part is skipped."""
    words = [word for word in selection.dialect.missing if not is_number(word)]
    blank = {column: missing_cells(table.cells[column], words) for column in selection.time}
    clocks = _clock_columns(selection.time)
    untimed = np.zeros(len(table.lines), dtype=bool)
    for column in blank.keys() - clocks:
        untimed |= blank[column]
    logbook.skipped(table.lines[untimed], "with a missing time")

    unclocked = np.any([blank[column] & ~untimed for column in clocks], axis=0)
    if np.any(unclocked):
        lines = table.lines[unclocked]
        cause = f"a date without a time of day is read as its start, in {counted(len(lines), 'row')}"
        logbook.note("blank clock", f"{cause} ({listed_lines(lines)})")
        filled = {column: _with_midnight(table.cells[column], blank[column]) for column in clocks}
        table = CellTable(table.lines, table.cells | filled, table.labels)
    return table.take(~untimed)


def _clock_columns(time: tuple[Column, ...]) -> set[Column]:
    """The columns that give the time of day, if the time is joined from several."""
    if len(time) > 1 and time[0].holds_dates_alone:
        return set(time[1:])
    if len(time) < 2 or all(column.holds_clocks or not column.sample for column in time):
        return set()
    clocks = {*clock_parts(list(time)), *(column for column in time if column.holds_clocks)}
    return clocks if len(clocks) < len(time) else set()


def _with_midnight(cells: Cells, blank: Bools) -> Cells:
    """Fill the blank cells with midnight, written like the other times so that the same format reads it."""
    example = "00:00" if blank.all() else text_at(cells, int(blank.argmin()))
    midnight = re.sub(r"^[\d:.]+", lambda clock: re.sub(r"\d", "0", clock[0]), example)
    midnight = re.sub(r"(?i)^0+(.*?)[ap](\.?m)", r"12\1A\2", midnight)
    return np.where(blank, midnight.encode(), cells)


def read_times(table: CellTable, selection: Selection, logbook: Logbook) -> Numbers | Stamps:
    """Read the time columns as numbers or as stamps. Raises BadField."""
    dialect = selection.dialect
    cells, order = join_time({column: table.cells[column] for column in selection.time}, dialect.time_format, logbook)
    first = text_at(cells, 0)
    dated = is_time(first) and (dialect.date_order == "ymd" or not is_number(first))
    if dialect.time_format not in (None, NUMBER):
        return read_in_format(cells, dialect.time_format)
    if dialect.time_format is None and (dated or len(selection.time) > 1):
        return read_in_format(cells, None, order or dialect.date_order)
    try:
        return read_numbers(cells, dialect.decimal)
    except NotANumber as error:
        if error.index > 0 or is_number(first):
            raise
        raise BadField(0, f"{quoted(first)} is not a number or a date", FORMAT_HINT) from None


def with_zones(stamps: Stamps, table: CellTable, selection: Selection) -> Stamps:
    if selection.zone is None:
        return stamps
    labels = table.labels[selection.zone]
    rows = {
        name: own for name, own in zip(labels.names, rows_by_code(labels.codes), strict=False) if not is_missing(name)
    }
    return with_zone_column(stamps, rows, selection.zone.shown, selection.dialect.zone)


def times_a_step_apart(step: str, lines: Ints, logbook: Logbook) -> Floats | Stamps:
    """Times `step` apart, from 0. A row with a missing value counts as a step; a blank line or a comment does not."""
    strides = np.diff(lines)
    if len(strides) and len(after_a_gap := lines[1:][strides > strides.min()]):
        cause = f"no step is counted for the lines without data before {listed_lines(after_a_gap)}"
        logbook.warn("gaps between steps", cause, remedy="write NA for a reading that is missing")
    length, counts = Length.read(step), np.arange(len(lines), dtype=np.int64)
    if length.unit is None:
        # Three steps of 0.1 make 0.3 by division, but not by multiplication.
        numerator, denominator = Fraction(f"{length.amount:.15g}").as_integer_ratio()
        t = counts * float(numerator) / denominator if denominator < 2**53 else counts * length.amount
        return np.asarray(t, dtype=float)
    each = length.amount * DAYS[length.unit] * DAY_IN_SECONDS
    if each * len(lines) > CALENDAR_SECONDS[1]:
        raise bad_value(f"{len(lines):,} steps of {step} take over 8,000 years; give a plain number", "step")
    whole, nanoseconds = divmod(round(each * 10**9), 10**9)
    carried, nanoseconds_over = np.divmod(counts * nanoseconds, 10**9)
    return Stamps(counts * whole + carried, nanoseconds_over, np.zeros(len(lines), dtype=bool), dated=False)
