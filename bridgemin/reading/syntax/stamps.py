"""Dates and times of day as people write them, read into seconds since 1970."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bridgemin.core.base import Bools, Ints
from bridgemin.errors import BadField, quoted
from bridgemin.options import DateOrder
from bridgemin.reading.syntax.cells import Cells, Shape, plain, shapes_of, text_at, whole_numbers
from bridgemin.remarks import Setting, Words
from bridgemin.series.stamps import Stamps
from bridgemin.series.zones import DAY_IN_SECONDS, HOUR

FRACTION_DIGITS = 9
# As in POSIX, two-digit years run from 1969 to 2068. Over a longer span than this, that rule is likely wrong.
FIRST_SHORT_YEAR = 1969
LONGEST_SHORT_SPAN_IN_DAYS = 50 * 366
FORMAT_HINT = ("say how it is written with ", Setting("time_format"))
UNFIT = "does not fit the time format"

_ENGLISH_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_GERMAN_MONTHS = {"mär": 3, "mrz": 3, "mai": 5, "okt": 10, "dez": 12}
MONTHS = {name: number for number, name in enumerate(_ENGLISH_MONTHS, 1)} | _GERMAN_MONTHS
# Hours ahead of UTC. CST and CDT are taken to be North America's, and BST to be Britain's.
ZONE_NAMES = {
    "z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "cest": 2, "mez": 1, "mesz": 2, "eet": 2,
    "eest": 3, "jst": 9, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13, "est": -5, "edt": -4, "cst": -6, "cdt": -5,
    "mst": -7, "mdt": -6, "pst": -8, "pdt": -7, "akst": -9, "akdt": -8, "hst": -10,
}  # fmt: skip

# The names of months and zones are looked up after the match: listing them here would slow every start.
MONTH_NAME = r"(?P<month_name>[a-zä]{3})[a-z]*\.?"
ZONE = (
    r"(?P<zone>(?:utc|gmt)?(?P<sign>[+-])(?P<zone_hour>\d\d?)(?::?(?P<zone_minute>\d\d))?(?: utc)?"
    r"|(?P<zone_name>[a-z]{1,4}))"
)
_FRACTION = r"(?:[.,](?P<fraction>\d+))?"
_CLOCK = rf"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d){_FRACTION})?\s*(?P<half>[ap]\.?m\.?)?\s*{ZONE}?"
_PACKED_CLOCK = rf"(?P<hour>\d\d)(?P<minute>\d\d)(?:(?P<second>\d\d){_FRACTION})?{ZONE}?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_PACKED_DATE = r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)"
_DATES = (
    r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
    # Which of these three is the day is settled for the whole column.
    r"(?P<left>\d\d?)[-/.](?P<middle>\d\d?)[-/.](?P<right>\d{4}|\d\d)",
    r"(?P<year>\d{4})[-/m](?P<month>\d\d)",
    r"(?P<year>\d{4})-(?P<day_of_year>\d{3})",
    _PACKED_DATE,
    rf"(?P<day>\d\d?)\.?[- /]?{MONTH_NAME}[- /,]*(?P<year>\d{{4}}|\d\d)",
    rf"{MONTH_NAME}[- ](?:(?P<day>\d\d?),?[- ])?(?P<year>\d{{4}})",
    rf"(?P<year>\d{{4}})[- /]{MONTH_NAME}[- /](?P<day>\d\d?)",
    r"(?P<year>\d{4})年(?P<month>\d\d?)月(?:(?P<day>\d\d?)日)?",
)
_USUAL = (
    *(rf"{_WEEKDAY}{date}(?:(?:[t_]|,?\s+){_CLOCK})?" for date in _DATES),
    _CLOCK,
    rf"{_PACKED_DATE}[t_]{_PACKED_CLOCK}",
)


class _Matched(NamedTuple):
    shape: Shape
    match: re.Match[str]

    def has(self, *groups: str) -> bool:
        return any(self.match.groupdict().get(group) for group in groups)

    def number(self, group: str, default: int = 0) -> Ints:
        return self.shape.number(self.match, group, default)

    @property
    def dated(self) -> bool:
        return self.has("year", "left", "month", "month_name", "day", "day_of_year")

    def year_group(self, order: DateOrder | None) -> str:
        if not self.has("left"):
            return "year"
        return "left" if order == "ymd" else "right"

    def has_short_year(self, order: DateOrder | None) -> bool:
        return self.shape.digits_of(self.match, self.year_group(order)).shape[1] in (1, 2)


def _match(text: str, patterns: Sequence[str]) -> re.Match[str] | None:
    if not any(map(str.isdigit, text)):
        return None
    for pattern in patterns:
        match = re.fullmatch(pattern, text, re.IGNORECASE | re.ASCII)
        if match and _is_among(match, "month_name", MONTHS) and _is_among(match, "zone_name", ZONE_NAMES):
            return match
    return None


def _is_among(match: re.Match[str], group: str, known: dict[str, int]) -> bool:
    name = match.groupdict().get(group)
    return name is None or name.lower() in known


def is_time(field: str) -> bool:
    """A date, a time of day, or both."""
    return _match(plain(field), _USUAL) is not None


def is_clock(field: str) -> bool:
    """A time of day alone."""
    return _match(plain(field), [_CLOCK]) is not None


def read_stamps(cells: Cells, order: DateOrder | None, pattern: str | None = None) -> Stamps:
    """Read the usual ways to write a time, or only `pattern`, whose groups are named alike. Raises BadField."""
    groups: list[_Matched] = []
    for shape in shapes_of(cells):
        match = _match(shape.text, [pattern] if pattern else _USUAL)
        if match is None and pattern:
            raise _bad(cells, shape.first_row, UNFIT)
        if match is None:
            raise _bad(cells, shape.first_row, "is not a date or time", FORMAT_HINT)
        groups.append(_Matched(shape, match))
        if groups[-1].dated != groups[0].dated:
            raise _bad(cells, shape.first_row, "is unlike the first time: either every line has a date, or none")

    days, order = _days_in_the_one_order(cells, groups, order)
    seconds = days * DAY_IN_SECONDS
    nanoseconds = np.zeros(len(cells), dtype=np.int64)
    zoned = np.zeros(len(cells), dtype=bool)
    offsets: list[int] = []
    for group in groups:
        rows = group.shape.rows
        if group.has("hour", "minute", "second"):
            seconds[rows] += _seconds_of_the_day(cells, group)
        if group.has("fraction"):
            nanoseconds[rows] = nanoseconds_of(group.shape.digits_of(group.match, "fraction"))
        if group.has("zone"):
            offset = np.atleast_1d(_offset(group))
            seconds[rows] -= offset
            offsets += [int(offset[0]), int(offset.min()), int(offset.max())]
            zoned[rows] = True
    return Stamps(
        seconds, nanoseconds, zoned, all(group.dated for group in groups), order, tuple(dict.fromkeys(offsets))
    )


def nanoseconds_of(fraction: NDArray[np.uint8]) -> Ints:
    """From the digits after the decimal mark of the seconds."""
    kept = fraction[:, :FRACTION_DIGITS]
    return whole_numbers(kept) * np.int64(10 ** (FRACTION_DIGITS - kept.shape[1]))


def _bad(cells: Cells, index: int, cause: str, remedy: Words = "") -> BadField:
    return BadField(index, f"{quoted(text_at(cells, index))} {cause}", remedy)


def _seconds_of_the_day(cells: Cells, group: _Matched) -> Ints:
    hour, minute, second = (group.number(name) for name in ("hour", "minute", "second"))
    valid = (minute < 60) & (second < 60)
    if group.has("half"):
        valid &= hour <= 12
        hour = hour % 12 + (12 if group.match["half"].lower().startswith("p") else 0)
    seconds = HOUR * hour + 60 * minute + second
    # 24:00 is the end of the day.
    valid &= seconds <= DAY_IN_SECONDS
    if not valid.all():
        raise _bad(cells, int(group.shape.rows[valid.argmin()]), "is not a time of day")
    return seconds


def _offset(group: _Matched) -> Ints | int:
    if not group.has("sign"):
        return HOUR * ZONE_NAMES[group.match["zone"].lower()]
    size = HOUR * group.number("zone_hour") + 60 * group.number("zone_minute")
    return -size if group.match["sign"] == "-" else size


def _days_in_the_one_order(
    cells: Cells, groups: list[_Matched], given: DateOrder | None
) -> tuple[Ints, DateOrder | None]:
    """Days since 1970, under the one order of day and month that suits every cell, if an order is needed."""
    found: dict[DateOrder | None, Ints] = {}
    first_invalid = []
    for order in _possible_orders(groups, given):
        days = np.zeros(len(cells), dtype=np.int64)
        valid = np.ones(len(cells), dtype=bool)
        for group in groups:
            days[group.shape.rows], valid[group.shape.rows] = _days(group, order)
        if valid.all():
            found[order] = days
        else:
            first_invalid.append(int(valid.argmin()))
    if not found:
        index = max(first_invalid)
        cause = "is not a valid date"
        if given:
            cause += f" in the order {given}"
        elif index > 0 and len(first_invalid) > 1:
            cause += " in the order of the lines above it"
        raise _bad(cells, index, cause)

    chosen, days = next(iter(found.items()))
    differs = np.any([other != days for other in found.values()], axis=0)
    if differs.any():
        index = int(differs.argmax())
        choices = [part for order in found for part in (" or ", Setting("date_order", order))]
        cause = f"the order of day and month in {text_at(cells, index)!r} is ambiguous"
        raise BadField(index, cause, ("use ", *choices[1:]), kind="ambiguous dates")
    _check_century(cells, days, [group.shape.rows for group in groups if group.has_short_year(chosen)])
    return days, chosen


def _possible_orders(groups: list[_Matched], given: DateOrder | None) -> list[DateOrder | None]:
    if given or not any(group.has("left") for group in groups):
        return [given]
    # 01/02/03 is never year first unless the user says so; 01-02-03 may be.
    if groups[0].has("left") and groups[0].shape.text[groups[0].match.end("left")] != "-":
        return ["dmy", "mdy"]
    return ["ymd", "dmy", "mdy"]


def _days(group: _Matched, order: DateOrder | None) -> tuple[Ints, Bools]:
    """Days since 1970, and whether each is a real date. Times without a date fall on day 0."""
    year = group.number(group.year_group(order), default=1970)
    if group.has_short_year(order):
        year = FIRST_SHORT_YEAR + (year - FIRST_SHORT_YEAR) % 100
    if group.has("left"):
        month = group.number("left" if order == "mdy" else "middle")
        day = group.number({"dmy": "left", "mdy": "middle", "ymd": "right"}[order or "ymd"])
    else:
        named_month = MONTHS[group.match["month_name"].lower()] if group.has("month_name") else 1
        month = group.number("month", default=named_month)
        day = group.number("day_of_year" if group.has("day_of_year") else "day", default=1)

    months = 12 * (year - 1970) + month - 1
    days = _first_day(months) + day - 1
    end = _first_day(months + (12 if group.has("day_of_year") else 1))
    return days, (year >= 1) & (month >= 1) & (month <= 12) & (day >= 1) & (days < end)


def _first_day(months_since_1970: Ints) -> Ints:
    # The months of the span are far fewer than the rows.
    first = months_since_1970.min()
    span = np.arange(first, months_since_1970.max() + 1).astype("datetime64[M]")
    first_days: Ints = span.astype("datetime64[D]").astype(np.int64)
    return first_days[np.asarray(months_since_1970 - first, dtype=np.int64)]


def _check_century(cells: Cells, days: Ints, rows_with_short_years: list[Ints]) -> None:
    if not rows_with_short_years:
        return
    rows = np.concatenate(rows_with_short_years)
    if np.ptp(days[rows]) > LONGEST_SHORT_SPAN_IN_DAYS:
        latest = int(rows[days[rows].argmax()])
        raise BadField(latest, f"the century of {text_at(cells, latest)!r} is in doubt", "write years in four digits")
