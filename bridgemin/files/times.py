"""Times on the axis of a series: those of its rows, and those that are given beside it, such as `until`."""

from contextlib import suppress
from dataclasses import replace
from datetime import tzinfo
from typing import Any

import numpy as np

from bridgemin.core.base import Bools, Floats, Ints
from bridgemin.errors import BadField, quoted, refusal
from bridgemin.files.named_zones import with_named_zones
from bridgemin.files.syntax.cells import as_cells, text_at
from bridgemin.files.syntax.days import NO_YEAR, SHORTEST_STEP_TO_A_NEW_YEAR
from bridgemin.files.syntax.numbers import read_number
from bridgemin.files.syntax.time_formats import read_in_format
from bridgemin.logbook import Logbook
from bridgemin.option_values import number
from bridgemin.remarks import DEMAND, Place, Setting, listed_lines
from bridgemin.series import zones
from bridgemin.series.calendar import Calendar
from bridgemin.series.stamps import Stamps, are_moments

YEARS_TO_A_LEAP_DAY = 4


def measure_stamps(
    stamps: Stamps, zone: tzinfo | None, time_format: str | None, logbook: Logbook, lines: Ints | None = None
) -> tuple[Floats, Calendar]:
    """The stamps of a series' rows in days, and their calendar. Raises BadField."""
    stamps = with_named_zones(stamps, zone)
    logbook.take_over(stamps.logbook)
    if zone is not None:
        stamps, guessed = _in_utc(stamps, zone)
        if len(guessed):
            where = "" if lines is None else f" ({listed_lines(lines[guessed])})"
            cause = f"nothing shows which pass of the repeated hour is meant, so the first is taken{where}"
            logbook.warn("repeated hour", cause)
    elif (unlike := stamps.zoned != stamps.zoned[0]).any():
        remedy = ("name the zone of the others with ", Setting("timezone"))
        raise BadField(int(unlike.argmax()), "only some of the times have a time zone", remedy, "mixed zones")
    elif stamps.dated and not stamps.zoned[0]:
        zones.refuse_clock_change(stamps.seconds, stamps.nanoseconds)
    t, calendar = Calendar.of(stamps, zone, time_format)
    if not calendar.dated and np.any(np.diff(t) < 0):
        logbook.warn("clocks out of order", "times have no date and are out of order; all are taken as one day's")
    return t, calendar


def are_skipped(stamps: Stamps, zone: tzinfo) -> Bools:
    """Which stamps are local times that the zone's clocks never showed."""
    utc = zones.first_pass(zone, stamps.seconds)
    return np.asarray(~stamps.zoned & (utc + zones.offsets(zone, utc) != stamps.seconds))


def _in_utc(stamps: Stamps, zone: tzinfo) -> tuple[Stamps, Ints]:
    """The stamps in UTC, and the rows in a repeated hour whose offset had to be guessed. Raises BadField."""
    if not stamps.dated:
        raise BadField(0, (Setting("timezone"), " needs dates, and these times have none"), kind="zone without dates")
    local = np.flatnonzero(~stamps.zoned)
    try:
        placed = zones.to_utc(zone, stamps.seconds[local], stamps.nanoseconds[local])
    except BadField as error:
        error.index = int(local[error.index])
        raise
    seconds = stamps.seconds.copy()
    seconds[local] = placed.seconds
    return replace(stamps, seconds=seconds, zoned=np.ones_like(stamps.zoned)), local[placed.guessed]


def on_axis(given: Any, calendar: Calendar | None, name: str) -> Any:
    """The value of the option `name` on the data's axis: one time or an array, as numbers, dates or text.

    Text is written as the data's times are, or as an ISO date.
    """
    shape = np.shape(given)
    # A column from another library is not flattened, since its time zone is stored in its type.
    flat = given if len(shape) == 1 else np.ravel(given)
    try:
        if calendar is not None and are_moments(flat):
            return calendar.days(flat).reshape(shape)[()]
        if are_moments(flat):
            raise ValueError(f"{quoted(given)} is not")
        return np.reshape([_read_one(value, calendar) for value in np.ma.asarray(flat).tolist()], shape)[()]
    except ValueError as error:
        cause = error.remark.cause if isinstance(error, BadField) else str(error)
        kind = "a number" if calendar is None else "a date" if calendar.dated else "a time of day"
        raise refusal(DEMAND, f"must be {kind}, as t is", Place(key=(name,)), cause) from None


def _read_one(value: Any, calendar: Calendar | None) -> float:
    if calendar is None:
        return read_number(value) if isinstance(value, str) else number()(value)
    cells = as_cells([value if isinstance(value, str) else f"{number()(value):.17g}"])
    try:
        stamps = read_in_format(cells, calendar.time_format, calendar.order)
    except BadField:
        stamps = read_in_format(cells, None, calendar.order)
    if any(note.kind == NO_YEAR for note in stamps.logbook.notes):
        return _in_the_year_of_the_data(text_at(cells, 0), calendar)
    return float(calendar.place(with_named_zones(stamps, calendar.zone))[0])


def _in_the_year_of_the_data(written: str, calendar: Calendar) -> float:
    """The time of a date without a year, in the first year in which it is not long before the first reading."""
    first_year = int(str(calendar.stamps(np.zeros(1))[0])[:4])
    for year in range(first_year, first_year + YEARS_TO_A_LEAP_DAY + 1):
        with suppress(BadField):
            stamps = read_in_format(as_cells([f"{year} {written}"]), f"%Y {calendar.time_format}")
            if (t := float(calendar.place(with_named_zones(stamps, calendar.zone))[0])) > -SHORTEST_STEP_TO_A_NEW_YEAR:
                return t
    raise ValueError(f"{quoted(written)} is in none of the data's years")
