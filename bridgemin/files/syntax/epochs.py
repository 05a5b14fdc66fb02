"""Times that count from some date: Unix time, and the serial dates of spreadsheets."""

import re

import numpy as np

from bridgemin.core.base import Bools, Floats, Ints
from bridgemin.errors import BadField, quoted
from bridgemin.files.syntax.cells import Cells, Shape, shapes_of, text_at, whole_numbers
from bridgemin.files.syntax.numbers import read_numbers
from bridgemin.files.syntax.stamps import UNFIT, nanoseconds_of
from bridgemin.names import UNIX, UNIX_UNITS
from bridgemin.remarks import Setting
from bridgemin.series.stamps import Stamps
from bridgemin.series.zones import DAY_IN_SECONDS

_COUNT = re.compile(r"(?P<sign>[+-]?)(?P<whole>\d{1,20})(?:[.,]\d*)?")
DIGITS_FOR_THE_SIZE = 4
UNIT_NAMES = ("seconds", "milliseconds", "microseconds", "nanoseconds")
# The years 1979 to 2103 in Unix seconds. In this span, the size of a time shows its unit.
USUAL_SECONDS = (3e8, 4.2e9)
# The years 1 to 2286 in Unix seconds. A count outside this span is taken to be in a finer unit.
POSSIBLE_SECONDS = (-6.2e10, 1e10)
# The years 1 to 9999, in seconds since 1970.
CALENDAR_SECONDS = (-62_135_596_800, 253_402_300_799)
# Serial dates are often cut to a few decimals, so they are rounded to seconds if all steps exceed this many seconds.
FINEST_STEP_FOR_WHOLE_SECONDS = 30


def read_unix(cells: Cells, extra_digits: int | None) -> Stamps:
    """Read Unix times. `extra_digits` is 0 for seconds, 3 for milliseconds etc., or None to guess. Raises BadField."""
    shapes = [(shape, _match(cells, shape)) for shape in shapes_of(cells)]
    counts = np.empty(len(cells))
    for shape, match in shapes:
        leading = shape.digits[:, : min(len(match["whole"]), DIGITS_FOR_THE_SIZE)]
        counts[shape.rows] = _sign(match) * whole_numbers(leading) * 10.0 ** (len(match["whole"]) - leading.shape[1])
    units = _extra_digits(counts) if extra_digits is None else {extra_digits: np.ones(len(cells), dtype=bool)}

    seconds = np.zeros(len(cells), dtype=np.int64)
    nanoseconds = np.zeros(len(cells), dtype=np.int64)
    for extra, in_this_unit in units.items():
        _require_a_date(cells, counts * in_this_unit / 10**extra)
        for shape, match in shapes:
            own = slice(None) if len(units) == 1 else in_this_unit[shape.rows]
            rows, digits, second_digits = shape.rows[own], shape.digits[own], len(match["whole"]) - extra
            if second_digits < 0:
                digits = np.pad(digits, ((0, 0), (-second_digits, 0)))
            whole, fraction = np.hsplit(digits, [max(second_digits, 0)])
            carried, nanoseconds[rows] = np.divmod(_sign(match) * nanoseconds_of(fraction), 10**9)
            seconds[rows] = _sign(match) * whole_numbers(whole) + carried
    stamps = Stamps(seconds, nanoseconds, zoned=np.ones(len(cells), dtype=bool))
    if extra_digits is None and np.abs(seconds).max() < USUAL_SECONDS[0] * 2 and len(cells) > len(units) == 1:
        names = [part for name in UNIX_UNITS for part in (", ", Setting("time_format", name))]
        cause = f"Unix time this near 1970 does not show its unit, and is read as {UNIT_NAMES[max(units) // 3]}"
        stamps.logbook.note("Unix unit", cause, remedy=("to state it, give one of ", *names[1:]))
    return stamps


def _match(cells: Cells, shape: Shape) -> re.Match[str]:
    match = _COUNT.fullmatch(shape.text)
    if match is None:
        field = quoted(text_at(cells, shape.first_row))
        raise BadField(shape.first_row, f"{field} {UNFIT} {UNIX}, which takes plain digits")
    return match


def _sign(match: re.Match[str]) -> int:
    return -1 if match["sign"] == "-" else 1


def usual_units(counts: Floats) -> Ints:
    """For each count, the place in UNIT_NAMES of the unit that makes it a usual date, or -1."""
    least, most = USUAL_SECONDS
    units = np.full(len(counts), -1)
    for power in range(len(UNIT_NAMES)):
        units[(counts >= least * 1000**power) & (counts <= most * 1000**power)] = power
    return units


def _extra_digits(counts: Floats) -> dict[int, Bools]:
    """The rows in each unit. All get the coarsest unit that is possible, unless recent dates show several units."""
    least, most = counts.min(), counts.max()
    if most > 100 * least:
        units = usual_units(counts)
        # A clock that was never set starts at 0, in any unit.
        if np.all((units >= 0) | (np.abs(counts) < USUAL_SECONDS[0])) and len(np.unique(units[units >= 0])) > 1:
            return {3 * power: np.maximum(units, 0) == power for power in range(len(UNIT_NAMES))}
    earliest, latest = POSSIBLE_SECONDS
    fitting = (extra for extra in (0, 3, 6) if earliest <= least / 10**extra and most / 10**extra < latest)
    return {next(fitting, 9): np.ones(len(counts), dtype=bool)}


def _require_a_date(cells: Cells, seconds: Floats) -> None:
    outside = (seconds < CALENDAR_SECONDS[0]) | (seconds > CALENDAR_SECONDS[1])
    if outside.any():
        index = int(outside.argmax())
        raise BadField(index, f"{quoted(text_at(cells, index))} {UNFIT}: it is not between the years 1 and 9999")


def read_serial_dates(cells: Cells, origin: str) -> Stamps:
    """Read counts of days since `origin`, whose fraction is the time of day. Raises BadField."""
    days = read_numbers(np.strings.replace(cells, b",", b"."), "point").by_mark["point"]
    with np.errstate(over="ignore"):
        exact = days * DAY_IN_SECONDS + np.datetime64(origin, "s").astype(np.int64)
    _require_a_date(cells, exact)
    finest_step = np.diff(np.unique(exact)).min(initial=np.inf)
    milliseconds = 1000 * np.rint(exact) if finest_step > FINEST_STEP_FOR_WHOLE_SECONDS else np.rint(1000 * exact)
    seconds, rest = np.divmod(milliseconds.astype(np.int64), 1000)
    return Stamps(seconds, rest * 10**6, zoned=np.zeros(len(cells), dtype=bool))
