"""Times that run across the columns: a day a row and an hour a column, or a country a row and a year a column."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bridgemin.errors import BadField
from bridgemin.files.columns.column import SPAN_OF_HOURS, Column, columns_of
from bridgemin.files.columns.names import key_of, names_a_time
from bridgemin.files.syntax.cells import Cells, as_cells
from bridgemin.files.syntax.forms import MONTHS, is_clock, is_time
from bridgemin.files.syntax.numbers import is_number
from bridgemin.files.syntax.stamps import read_stamps
from bridgemin.files.table.layout import Layout
from bridgemin.files.table.splitting import CellTable, Labels
from bridgemin.series.stamps import Stamps

FEWEST_TIMES = 3
MINUTES_A_DAY = 24 * 60
# The counts at which columns numbered 1, 2, ... beside a date are its hours, half hours or quarter hours.
PARTS_OF_A_DAY = (24, 48, 96)
# A number after a prefix, as in H01, Hour 1, or the X2001 that R writes.
_NUMBERED = re.compile(r"[a-z]{1,6}[ _]?(\d+)")
_YEAR = re.compile(r"[12]\d{3}")
# A year that starts in this month or later is named after its end, as a water year is. Any other, after its start.
JULY = 7
# In an unfolded table, the days or years to add to each row's time.
_SHIFT = Column(-1, "shift", [])


class Across(NamedTuple):
    """The time that each column of values stands for. A `start` column gives the day or year in which those lie."""

    times: dict[Column, str]
    start: Column | None

    def columns(self, layout: Layout) -> tuple[Column, Column]:
        """The time and the value of the table once it is unfolded."""
        sample = [cell for column in self.times for cell in column.sample]
        return Column(len(layout.columns), "t", list(self.times.values())), Column(len(layout.columns) + 1, "x", sample)

    @property
    def shifts(self) -> list[int]:
        """The days or years to add to each column's time. They are 0 unless the columns pass midnight or New Year."""
        times, unshifted = list(self.times.values()), [0] * len(self.times)
        if self.start is None:
            return unshifted
        of_a_day = self.start.holds_times
        try:
            places = read_stamps(as_cells(times), None).seconds if of_a_day else [MONTHS[time[:3]] for time in times]
        except BadField:
            return unshifted
        steps_back = np.diff(places, prepend=places[0]) < 0
        # Columns in reverse, or in no order, go back more often or overlap.
        if np.count_nonzero(steps_back) != 1 or places[-1] > places[0]:
            return unshifted
        first_shift = -1 if not of_a_day and places[0] >= JULY else 0
        return [first_shift + int(passed) for passed in steps_back.cumsum()]

    def shifted(self, stamps: Stamps, table: CellTable) -> Stamps:
        """The stamps of the unfolded table, each moved to the day or year that its column belongs to."""
        if self.start is None or not any(self.shifts):
            return stamps
        moments, shifts = stamps.seconds.astype("datetime64[s]"), table.cells[_SHIFT].astype(np.int64)
        if self.start.holds_times:
            moments = moments + shifts.astype("timedelta64[D]")
        else:
            moments = moments.astype("datetime64[M]") + shifts.astype("timedelta64[Y]")
        return replace(stamps, seconds=moments.astype("datetime64[s]").astype(np.int64))

    def unfolded(self, table: CellTable, time: Column, value: Column) -> CellTable:
        """The table with one row for each cell of values, which keeps that cell's line and labels."""
        count = len(self.times)
        times: Cells = np.tile(as_cells(list(self.times.values())), len(table.lines))
        if self.start is not None:
            starts = table.cells[self.start].repeat(count)
            first, second = (starts, times) if self.start.holds_times else (times, starts)
            times = np.where(starts == b"", starts, np.strings.add(np.strings.add(first, b" "), second))
        values = np.column_stack([table.cells[column] for column in self.times]).ravel()
        labels = {column: Labels(own.codes.repeat(count), own.names) for column, own in table.labels.items()}
        shifts = np.tile(as_cells(list(map(str, self.shifts))), len(table.lines))
        return CellTable(table.lines.repeat(count), {time: times, value: values, _SHIFT: shifts}, labels)


def find_across(columns: list[Column]) -> Across | None:
    """The columns whose names are times, or None if there are too few."""
    names = {column: _without_prefix(column.name) for column in columns if column.name}
    dates = next(
        (column for column in columns if column.sample and column.holds_times and column.holds_dates_alone), None
    )
    years = next((column for column in columns if column.sample and all(map(_YEAR.fullmatch, column.sample[:3]))), None)
    numbers = {column: name for column, name in names.items() if is_number(name)}
    forms = [
        Across({column: name for column, name in names.items() if is_time(name) and not is_clock(name)}, None),
        Across({column: _as_clock(name) for column, name in names.items() if _as_clock(name)}, dates),
        Across(
            {column: name for column, name in names.items() if years and name[:3] in MONTHS and name.isalpha()}, years
        ),
        Across(_parts_of_a_day(numbers), dates) if dates else Across(numbers, None),
    ]
    return next((form for form in forms if len(form.times) >= FEWEST_TIMES), None)


def _without_prefix(name: str) -> str:
    key = key_of(name)
    return numbered[1] if (numbered := _NUMBERED.fullmatch(key)) and not is_time(key) else key


def _as_clock(name: str) -> str:
    """The time of day that a name gives or starts with, or "" if there is none."""
    if span := SPAN_OF_HOURS.fullmatch(name):
        return f"{span[1]}:00"
    start = name.partition("-")[0].strip()
    return start if is_clock(start) else ""


def _parts_of_a_day(numbers: dict[Column, str]) -> dict[Column, str]:
    """The time of day at which each numbered column starts, whether the numbers count from 0 or from 1."""
    counted = [float(name) if name.isdigit() else np.nan for name in numbers.values()]
    if len(counted) not in PARTS_OF_A_DAY or min(counted) > 1 or np.any(np.diff(counted) % len(counted) != 1):
        return {}
    starts = [int(number - min(counted)) * MINUTES_A_DAY // len(counted) for number in counted]
    return {column: f"{start // 60:02}:{start % 60:02}" for column, start in zip(numbers, starts, strict=True)}


def header_across(layout: Layout) -> tuple[int, Across] | None:
    """The number of the line whose fields are times, and those times. It may have been taken for a title or data."""
    if across := find_across(layout.columns):
        return layout.top_line, across
    for header in [*layout.unread[-1:], *layout.data[:1]] if layout.header_line is None else ():
        rows = [row.fields for row in layout.data if row.line > header.line]
        if rows and (across := find_across(columns_of(header.fields, rows))):
            return header.line, across
    return None


def seems_across(layout: Layout) -> bool:
    """Whether the times seem to run across the columns, in a table that could not be read otherwise."""
    if (found := header_across(layout)) is None:
        return False
    (_, across), columns = found, layout.columns
    times = list(across.times.values())
    if across.start is not None or not all(map(is_number, times)):
        return True
    # Plain numbers are times only if they rise evenly, and no column looks like a time.
    steps = np.diff([float(time) for time in times if time.replace(".", "", 1).isdigit()])
    is_even = len(steps) >= FEWEST_TIMES and steps.min() > 0 and np.allclose(steps, steps[0])
    return bool(is_even and not any(column.holds_times or names_a_time(column.name) for column in columns))
