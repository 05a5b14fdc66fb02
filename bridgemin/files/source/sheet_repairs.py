"""Restoring what a sheet shows but its cells lack as read: merged cells, dates before 1900 and long durations."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import Any, TypeAlias
from xml.etree.ElementTree import fromstring
from zipfile import ZipFile, is_zipfile

from bridgemin.logbook import Logbook
from bridgemin.names import SERIAL, SERIAL_ORIGINS

# The first and the last cell of a merged range, each as its row and its column, from 0.
Merged: TypeAlias = tuple[tuple[int, int], tuple[int, int]]
DAY = timedelta(days=1)
# To Excel, a time of day that has run past 24 hours is a date in its first year.
DAY_ZERO = datetime(1899, 12, 31)
FIRST_YEAR = 1900
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


@dataclass
class Sheet:
    """One sheet. `rows` has the rows that are not empty, by their numbers from 0. `data` is the whole workbook."""

    data: bytes
    name: str
    rows: dict[int, list[Any]]

    def column(self, position: int) -> dict[int, Any]:
        return {number: row[position] for number, row in self.rows.items() if position < len(row)}

    @cached_property
    def parts(self) -> dict[str, bytes]:
        """The files inside the workbook. The old format of Excel has none."""
        if not is_zipfile(io.BytesIO(self.data)):
            return {}
        with ZipFile(io.BytesIO(self.data)) as archive:
            return {name: archive.read(name) for name in archive.namelist()}


def fill_merged_cells(sheet: Sheet, ranges: list[Merged] | None) -> None:
    """Copy a cell that is merged downwards, as a date beside its hours often is, into each of its rows of data."""
    for (top, column), (bottom, _) in _merged_in_open_document(sheet) if ranges is None else ranges:
        if column >= len(sheet.rows.get(top, [])):
            continue
        for number in range(top + 1, min(bottom, next(reversed(sheet.rows))) + 1):
            row = sheet.rows.get(number, [])
            # A name that spans two rows of a header stays in the first.
            if not all(isinstance(cell, str) and not cell[:1].isdigit() for cell in row):
                row += [""] * (column + 1 - len(row))
                row[column] = sheet.rows[top][column]


def _merged_in_open_document(sheet: Sheet) -> Iterator[Merged]:
    content = sheet.parts.get("content.xml", b"")
    if b"number-rows-spanned" not in content:
        return
    tables = fromstring(content).iter(f"{_TABLE}table")
    top = 0
    for row in next(table for table in tables if table.get(f"{_TABLE}name") == sheet.name).iter(f"{_TABLE}table-row"):
        column = 0
        for cell in row:
            if (spanned := int(cell.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
                yield (top, column), (top + spanned - 1, column)
            column += int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        top += int(row.get(f"{_TABLE}number-rows-repeated", 1))


def restore_times(sheet: Sheet, logbook: Logbook) -> None:
    """Repair columns whose times of day are really dates before 1900, or durations of which some exceed a day."""
    rows = sheet.rows.values()
    timed = {position for row in rows for position, cell in enumerate(row) if isinstance(cell, time | timedelta)}
    early_dates = _dates_before_1900(sheet, timed) if timed else {}
    for position in sorted(timed):
        restored: dict[int, Any] = early_dates.get(position, {})
        if not restored:
            restored = _durations(sheet.column(position))
            # Up to 24:00 they may be the time that goes with a date.
            if not all(timedelta() <= duration <= DAY for duration in restored.values()):
                restored = {number: duration / DAY for number, duration in restored.items()}
                logbook.note("durations", f"the durations in column {position + 1} are read as numbers of days")
        for number, cell in restored.items():
            sheet.rows[number][position] = cell


def _dates_before_1900(sheet: Sheet, positions: set[int]) -> dict[int, dict[int, datetime]]:
    """The dates before 1900 in these columns, by column and row.

    They are stored as negative counts of days, of which the library gives only the time of day. So the workbook is
    read again without its styles, which gives the counts themselves.
    """
    from python_calamine import CalamineWorkbook

    sheets = (part for name, part in sheet.parts.items() if name.startswith("xl/worksheets/"))
    if "xl/workbook.bin" not in sheet.parts and not any(b"v>-" in part for part in sheets):
        return {}
    unstyled = io.BytesIO()
    with ZipFile(unstyled, "w") as archive:
        for name, part in sheet.parts.items():
            if not name.startswith("xl/styles."):
                archive.writestr(name, part)
    unstyled.seek(0)
    counts = CalamineWorkbook.from_filelike(unstyled).get_sheet_by_name(sheet.name)
    first_column = (counts.start or (0, 0))[1]
    rows = {number: row for number, row in enumerate(counts.iter_rows()) if number in sheet.rows}
    is_1904 = re.search(rb'date1904="(1|true)"', sheet.parts.get("xl/workbook.xml", b""))
    origin = datetime.fromisoformat(SERIAL_ORIGINS["excel-1904" if is_1904 else SERIAL])

    dates = {}
    for position in positions:
        clocks = [number for number, cell in sheet.column(position).items() if isinstance(cell, time)]
        days = {number: count for number in clocks if isinstance(count := rows[number][position - first_column], float)}
        if min(days.values(), default=0) < 0:
            dates[position] = {number: origin + _to_the_millisecond(count * DAY) for number, count in days.items()}
    return dates


def _to_the_millisecond(duration: timedelta) -> timedelta:
    return timedelta(milliseconds=round(duration / timedelta(milliseconds=1)))


def _durations(column: dict[int, Any]) -> dict[int, timedelta]:
    """The column's times as durations, by row. Empty if the column has real dates."""
    durations = {}
    for number, cell in column.items():
        if isinstance(cell, timedelta):
            durations[number] = cell
        elif isinstance(cell, time):
            durations[number] = datetime.combine(DAY_ZERO, cell) - DAY_ZERO
        elif isinstance(cell, date):
            if cell.year != FIRST_YEAR:
                return {}
            durations[number] = (cell if isinstance(cell, datetime) else datetime.combine(cell, time())) - DAY_ZERO
    return durations
