"""The usual ways to write a date, a time of day or a period, as patterns whose groups name the parts."""

import re
from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bridgemin.core.base import Ints
from bridgemin.files.syntax.cells import TO_NINES, Shape, plain, whole_numbers
from bridgemin.series.zones import MEANINGS

_ENGLISH_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_GERMAN_MONTHS = {"mär": 3, "mrz": 3, "mai": 5, "okt": 10, "dez": 12}
MONTHS = {name: number for number, name in enumerate(_ENGLISH_MONTHS, 1)} | _GERMAN_MONTHS

# The names of months and zones are looked up after the match: listing them here would slow every start.
MONTH_NAME = r"(?P<month_name>[a-zä]{3})[a-z]*\.?"
ZONE = (
    r"(?P<zone>(?:utc|gmt)?(?P<sign>[+-])(?P<zone_hour>\d\d?)(?::?(?P<zone_minute>\d\d))?(?: utc)?"
    r"|\(?(?P<zone_name>[a-z]{1,4})\)?)"
)
_FRACTION = r"(?:[.,](?P<fraction>\d+))?"
_CLOCK = rf"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d){_FRACTION})?\s*(?P<half>[ap]\.?m\.?)?\s*{ZONE}?"
_DOTTED_CLOCK = rf"(?P<hour>\d\d?)\.(?P<minute>\d\d)(?:\.(?P<second>\d\d){_FRACTION})?\s*(?P<half>[ap]\.?m\.?)?"
_PACKED_CLOCK = rf"(?P<hour>\d\d)(?P<minute>\d\d)(?:(?P<second>\d\d){_FRACTION})?{ZONE}?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_PACKED_DATE = r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)"
WEEK = r"(?P<year>\d{4})[- ]?w(?P<week>\d\d?)(?:-?(?P<weekday>\d))?"
_DATES = (
    r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
    # Which of these three is the day is settled for the whole column.
    r"(?P<left>\d\d?)[-/.](?P<middle>\d\d?)[-/.](?P<right>\d{4}|\d\d)",
    r"(?P<year>\d{4})[-/m](?P<month>\d\d)",
    r"(?P<year>\d{4})-(?P<day_of_year>\d{3})",
    r"(?P<year>\d{4})[- ]?q(?P<quarter>\d)",
    r"q(?P<quarter>\d)[- /]?(?P<year>\d{4})",
    WEEK,
    _PACKED_DATE,
    rf"(?P<day>\d\d?)\.?[- /]?{MONTH_NAME}[- /,]*(?P<year>\d{{4}}|\d\d)",
    rf"{MONTH_NAME}[- ](?:(?P<day>\d\d?),?[- ])?(?P<year>\d{{4}})",
    rf"(?P<year>\d{{4}})[- /]{MONTH_NAME}[- /](?P<day>\d\d?)",
    r"(?P<year>\d{4})年(?P<month>\d\d?)月(?:(?P<day>\d\d?)日)?",
)
USUAL = (
    *(rf"{_WEEKDAY}{date}(?:(?:[t_]|,?\s+){_CLOCK})?" for date in _DATES),
    _CLOCK,
    # A time with dots needs a date before it. Alone, 1.00.00 could be a date, and 13.05 a number.
    *(rf"{_WEEKDAY}{date},?\s+(?:klo? )?{_DOTTED_CLOCK}" for date in _DATES[:2]),
    # A stopwatch, past 99 hours.
    rf"(?P<hour>\d{{3,5}}):(?P<minute>\d\d):(?P<second>\d\d){_FRACTION}",
    rf"{_PACKED_DATE}[t_]{_PACKED_CLOCK}",
)
# What may stand between the start of a period and its end, and the length that ISO 8601 allows in place of the end.
_UNTIL = re.compile(r" ?(?:/|--?|~) ?| (?:to|bis) ")
_DURATION = re.compile(r"P[\dYMWDTHS.]+")
LONGEST_PERIOD = 80


class Matched(NamedTuple):
    """The cells of one shape, and how that shape fits a form."""

    shape: Shape
    match: re.Match[str]

    def has(self, *groups: str) -> bool:
        return any(self.match.groupdict().get(group) for group in groups)

    def number(self, group: str, default: int = 0) -> Ints:
        digits = self.shape.digits_of(self.match, group)
        return whole_numbers(digits) if digits.size else np.broadcast_to(np.int64(default), len(self.shape.rows))

    @property
    def dated(self) -> bool:
        return _is_dated(self.match)


class Period(NamedTuple):
    """Positions in a period's text: the end of its start time, and the span of a zone written once for both ends."""

    start_ends: int
    zone: tuple[int, int] = (0, 0)


def match_time(text: str, patterns: Sequence[str] = USUAL) -> re.Match[str] | None:
    if not any(map(str.isdigit, text)):
        return None
    for pattern in patterns:
        match = re.fullmatch(pattern, text, re.IGNORECASE | re.ASCII)
        if match and _is_among(match, "month_name", MONTHS) and _is_among(match, "zone_name", MEANINGS):
            return match
    return None


def _is_among(match: re.Match[str], group: str, known: Collection[str]) -> bool:
    name = match.groupdict().get(group)
    return name is None or name.lower() in known


def _is_dated(match: re.Match[str]) -> bool:
    return any(map(match.groupdict().get, ("year", "left", "month", "month_name", "day", "day_of_year")))


def match_period(text: str, patterns: Sequence[str] = USUAL) -> Period | None:
    """Match a period: a time, and then another time, a time of day if the first has one, or a duration."""
    if len(text) > LONGEST_PERIOD:
        return None
    for until in _UNTIL.finditer(text):
        start = match_time(text[: until.start()], patterns)
        if start is None:
            continue
        rest = text[until.end() :]
        if _DURATION.fullmatch(rest):
            return Period(until.start())
        began, end = start.groupdict(), match_time(rest, [*patterns, _CLOCK])
        if end is None or not (_is_dated(end) == _is_dated(start) or (began.get("hour") and _is_dated(start))):
            continue
        if end.groupdict().get("half") and not began.get("half"):
            # 11:00-1:00 PM does not say on which side of noon it starts.
            continue
        if "zone" in began and not began["zone"] and end.groupdict().get("zone"):
            return Period(until.start(), (until.end() + end.start("zone"), until.end() + end.end("zone")))
        return Period(until.start())
    return None


def is_time(field: str) -> bool:
    """Whether the field is a date, a time of day, both, or a period."""
    return _is_time(plain(field).translate(TO_NINES))


@lru_cache(maxsize=4096)
def _is_time(shape: str) -> bool:
    return bool(match_time(shape) or match_period(shape))


def is_clock(field: str) -> bool:
    """Whether the field is a time of day alone, or a period between two times of day."""
    return bool(match_time(plain(field), [_CLOCK]) or match_period(plain(field), [_CLOCK]))
