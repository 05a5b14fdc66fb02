"""Times that read as numbers but are not: packed dates such as 2026013123, and Unix times whose unit changes."""

from datetime import datetime
from typing import NamedTuple

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.errors import BadField
from bridgemin.files.syntax.cells import Cells
from bridgemin.files.syntax.epochs import UNIT_NAMES, USUAL_SECONDS, usual_units
from bridgemin.files.syntax.time_formats import read_in_format
from bridgemin.logbook import Logbook
from bridgemin.names import NUMBER, SERIAL, SERIAL_ORIGINS, UNIX
from bridgemin.remarks import Setting

# The formats of packed dates that start with the year, by their number of digits.
_YEAR_FIRST = {8: "%Y%m%d", 10: "%Y%m%d%H", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}
# Formats that ordinary numbers often fit by chance. They are suspected only if they make the steps more even.
_OTHER_FORMATS = {
    3: ("%H%M",),
    4: ("%H%M",),
    5: ("%y%m%d", "%H%M%S"),
    6: ("%Y%m", "%y%m%d", "%d%m%y", "%H%M%S"),
    7: ("%Y%j", "%d%m%Y", "%m%d%Y"),
    8: ("%d%m%Y", "%m%d%Y", "%y%m%d%H"),
    10: ("%y%m%d%H%M",),
    12: ("%y%m%d%H%M%S",),
}
UNIX_DIGITS = 10
WITH_MILLISECONDS = 17
# The ranges of the month, day, hour, minute and second.
_PAIRS = ((1, 12), (1, 31), (0, 24), (0, 59), (0, 59))
FIRST_YEAR = 1700
LAST_YEAR = 2199
# The first year of a date of ten digits. Unix seconds up to 2030 begin like earlier years.
FIRST_YEAR_OF_TEN_DIGITS = 1890
# The share of times that must be valid dates. It is below 1 so that one mistyped date does not hide the rest.
LEAST_SHARE_THAT_FITS = 0.9
# One of _OTHER_FORMATS is suspected if it makes the steps this many times more even, or exactly even.
MORE_EVEN = 5
# The fewest times for that test, since a few steps may be even by chance.
FEWEST_TIMES = 6
TIMES_TRIED = 5000
# The years 1950 to 2050, as a spreadsheet's serial dates.
SERIAL_DAYS = (18_264, 55_153)


class Packed(NamedTuple):
    cells: Cells
    time_format: str


def packed_dates(t: Floats) -> Packed | None:
    """The times as text with their format if they are surely packed dates, or None. Raises BadField if they may be."""
    if not len(t) or t.min() < 0:
        return None
    _refuse_a_change_of_unit(t)
    digits = len(f"{t.max():.0f}")
    # A double has lost the last digits of these, so they must be read again as text.
    if digits == WITH_MILLISECONDS and _fit_year_first(t // 1000, digits - 3):
        raise _may_be_dates(t, "%Y%m%d%H%M%S%f")
    if digits not in _YEAR_FIRST | _OTHER_FORMATS or np.any(t != np.rint(t)):
        return None
    if digits in _YEAR_FIRST and _fit_year_first(t, digits):
        if digits != UNIX_DIGITS:
            return Packed(_as_text(t, digits), _YEAR_FIRST[digits])
        raise _may_be_dates(t, _YEAR_FIRST[digits])
    distinct = np.unique(t[:TIMES_TRIED])
    for time_format in _OTHER_FORMATS.get(digits, ()):
        if _more_even_as_dates(distinct, time_format):
            raise _may_be_dates(t, time_format)
    return None


def note_serial_dates(t: Floats, logbook: Logbook) -> None:
    if len(t) and SERIAL_DAYS[0] <= t.min() and t.max() <= SERIAL_DAYS[1]:
        date = np.datetime64(SERIAL_ORIGINS[SERIAL]) + int(t[0])
        cause = f"times such as {t[0]:.10g} are read as plain numbers, though a spreadsheet writes {date} like that"
        logbook.note("serial dates", cause, remedy=("if they are dates, give ", Setting("time_format", SERIAL)))


def _may_be_dates(t: Floats, time_format: str) -> BadField:
    cause = f"times such as {t[0]:.0f} look like packed dates or times of day"
    return _ask_for_the_format(0, cause, time_format)


def _ask_for_the_format(index: int, cause: str, time_format: str) -> BadField:
    as_dates, as_numbers = Setting("time_format", time_format), Setting("time_format", NUMBER)
    remedy = ("give ", as_dates, " if they are, or ", as_numbers, " if they are plain numbers")
    return BadField(index, cause, remedy, kind="packed times")


def _as_text(t: Floats, digits: int) -> Cells:
    return np.strings.zfill(t.astype(np.int64).astype(f"S{digits}"), digits)


def _fit_year_first(t: Floats, digits: int) -> bool:
    year, rest = np.divmod(t.astype(np.int64), 10 ** (digits - 4))
    first_year = FIRST_YEAR_OF_TEN_DIGITS if digits == UNIX_DIGITS else FIRST_YEAR
    fits = (year >= first_year) & (year <= LAST_YEAR)
    for (least, most), digits_after in zip(_PAIRS, range(digits - 6, -1, -2), strict=False):
        pair, rest = np.divmod(rest, 10**digits_after)
        fits &= (pair >= least) & (pair <= most)
    return bool(fits.mean() >= LEAST_SHARE_THAT_FITS)


def _more_even_as_dates(distinct: Floats, time_format: str) -> bool:
    """Whether the steps are more even in this format. As numbers, packed times jump at each new hour, day or month."""
    if len(distinct) < FEWEST_TIMES or _unevenness(distinct) == 1:
        return False
    digits = len(datetime(2000, 1, 1).strftime(time_format))
    try:
        seconds = np.unique(read_in_format(_as_text(distinct, digits), time_format).seconds)
    except BadField:
        return False
    if len(seconds) < len(distinct):
        return False
    as_dates = _unevenness(seconds.astype(float))
    return _unevenness(distinct) > MORE_EVEN * as_dates or as_dates == 1


def _unevenness(increasing: Floats) -> float:
    steps = np.diff(increasing)
    return float(steps.max() / steps.min())


def _refuse_a_change_of_unit(t: Floats) -> None:
    if t.min() < USUAL_SECONDS[0] or t.max() / 100 < t.min():
        return
    unit = usual_units(t)
    if unit.min() < 0 or len(np.unique(t / 1000.0**unit)) == 1:
        return
    index = int(np.argmax(unit != unit[0]))
    change = f"Unix time that changes here from {UNIT_NAMES[unit[0]]} to {UNIT_NAMES[unit[index]]}"
    raise _ask_for_the_format(index, f"the times look like {change}", UNIX)
