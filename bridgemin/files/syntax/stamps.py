"""Dates and times of day as people write them, read into seconds since 1970."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bridgemin.core.base import Bools, Ints
from bridgemin.errors import BadField, quoted
from bridgemin.files.syntax.cells import Cells, shapes_of, text_at, whole_numbers
from bridgemin.files.syntax.days import read_days
from bridgemin.files.syntax.forms import USUAL, Matched, match_period, match_time
from bridgemin.logbook import Logbook
from bridgemin.names import DateOrder
from bridgemin.remarks import Setting, Words
from bridgemin.series.stamps import Stamps
from bridgemin.series.zones import DAY_IN_SECONDS, HOUR

FRACTION_DIGITS = 9
FORMAT_HINT = ("say how it is written with ", Setting("time_format"))
UNFIT = "does not fit the time format"
LEAP_SECOND = 60
_NAMES_OF_UTC = ("z", "utc", "gmt")
CELLS_TRIED = 200
MINUTES_A_DAY = 24 * 60
# The most minutes by which any zone is behind UTC.
LARGEST_OFFSET = 12 * 60
LEAST_SHARE_FORWARD = 0.9


def read_stamps(cells: Cells, order: DateOrder | None, pattern: str | None = None) -> Stamps:
    """Read the usual ways to write a time, or only `pattern`, whose groups are named alike. Raises BadField."""
    patterns = [pattern] if pattern else USUAL
    logbook = Logbook()
    verdict = judge_periods(cells, patterns, offsets_are_stated=pattern is not None)
    if verdict.ambiguous:
        cause = f"{quoted(text_at(cells, 0))} is read as a time with its offset from UTC"
        remedy = ("if it is a period, give the ", Setting("time_format"), " of its start")
        logbook.note("offset or period", cause, remedy=remedy)
    if verdict.are_periods:
        logbook.note("periods", f"a period such as {quoted(text_at(cells, 0))} stands for its start")
        cells = starts_of(cells, patterns)
    groups = _matched(cells, pattern)
    days = read_days(cells, groups, order, format_is_given=pattern is not None, logbook=logbook)

    seconds = days.days * DAY_IN_SECONDS
    nanoseconds = np.zeros(len(cells), dtype=np.int64)
    zoned = np.zeros(len(cells), dtype=bool)
    leaping = np.zeros(len(cells), dtype=bool)
    offsets: list[int] = []
    zone_names: dict[str, Ints] = {}
    for group in groups:
        rows = group.shape.rows
        if group.has("hour", "minute", "second"):
            second = group.number("second")
            seconds[rows] += _seconds_of_the_day(cells, group, second)
            if second.max() == LEAP_SECOND:
                leaping[rows[second == LEAP_SECOND]] = True
        if group.has("fraction"):
            nanoseconds[rows] = nanoseconds_of(group.shape.digits_of(group.match, "fraction"))
        if group.has("zone_name") and (name := group.match["zone_name"]).lower() not in _NAMES_OF_UTC:
            zone_names[name] = np.sort(np.append(zone_names[name], rows)) if name in zone_names else rows
        elif group.has("zone"):
            offset = _offset(group)
            seconds[rows] -= offset
            offsets += [int(offset[0]), int(offset.min()), int(offset.max())]
            zoned[rows] = True
    distinct_offsets = tuple(dict.fromkeys(offsets))
    stamps = Stamps(seconds, nanoseconds, zoned, groups[0].dated, days.order, distinct_offsets, zone_names, logbook)
    stamps = replace(stamps, are_periods=verdict.are_periods)
    return _with_room_for_leap_seconds(stamps, leaping) if leaping.any() else stamps


def _matched(cells: Cells, pattern: str | None) -> list[Matched]:
    groups: list[Matched] = []
    for shape in shapes_of(cells):
        match = match_time(shape.text, [pattern] if pattern else USUAL)
        if match is None and pattern:
            raise _bad(cells, shape.first_row, UNFIT)
        if match is None:
            raise _bad(cells, shape.first_row, "is not a date or time", FORMAT_HINT)
        groups.append(Matched(shape, match))
        if groups[-1].dated != groups[0].dated:
            raise _bad(cells, shape.first_row, "is unlike the first time: either every line has a date, or none")
    return groups


def nanoseconds_of(fraction: NDArray[np.uint8]) -> Ints:
    """The nanoseconds that the digits after the decimal mark of the seconds stand for."""
    kept = fraction[:, :FRACTION_DIGITS]
    return whole_numbers(kept) * np.int64(10 ** (FRACTION_DIGITS - kept.shape[1]))


def _bad(cells: Cells, index: int, cause: str, remedy: Words = "") -> BadField:
    return BadField(index, f"{quoted(text_at(cells, index))} {cause}", remedy)


def _seconds_of_the_day(cells: Cells, group: Matched, second: Ints) -> Ints:
    hour, minute = group.number("hour"), group.number("minute")
    valid = (minute < 60) & (second <= LEAP_SECOND)
    afternoon = group.has("half") and group.match["half"].lower().startswith("p")
    if group.has("half", "twelve_hours"):
        # Some devices write 13:00 PM.
        valid &= (hour <= 12) | (afternoon and not group.has("twelve_hours"))
        hour = np.where(hour <= 12, hour % 12 + 12 * afternoon, hour)
    seconds = HOUR * hour + 60 * minute + second
    # 24:00 is the end of the day. Without a date, 30:00:00 is a stopwatch's.
    if group.dated or not group.has("second"):
        valid &= seconds <= DAY_IN_SECONDS
    if not valid.all():
        raise _bad(cells, int(group.shape.rows[valid.argmin()]), "is not a time of day")
    return seconds


def _offset(group: Matched) -> Ints:
    size = HOUR * group.number("zone_hour") + 60 * group.number("zone_minute")
    return -size if group.match["sign"] == "-" else size


def _with_room_for_leap_seconds(stamps: Stamps, leaping: Bools) -> Stamps:
    """23:59:60 is read as 00:00:00. If another row has that time, 23:59:59 and 23:59:60 get half a second each."""
    taken = np.intersect1d(stamps.seconds[leaping], stamps.seconds[~leaping])
    if not len(taken):
        return stamps
    later_half = leaping & np.isin(stamps.seconds, taken)
    squeezed = later_half | np.isin(stamps.seconds, taken - 1)
    nanoseconds = np.where(squeezed, (stamps.nanoseconds + 10**FRACTION_DIGITS * later_half) // 2, stamps.nanoseconds)
    stamps.logbook.note("leap second", "a leap second and the second before it are read as half a second each")
    return replace(stamps, seconds=stamps.seconds - later_half, nanoseconds=nanoseconds)


class Verdict(NamedTuple):
    """Whether the cells are periods. `ambiguous` says that what is taken for an offset may be a period's end."""

    are_periods: bool
    ambiguous: bool = False


def judge_periods(cells: Cells, patterns: Sequence[str], offsets_are_stated: bool) -> Verdict:
    first = text_at(cells, 0)
    if match_period(first, patterns) is None:
        return Verdict(False)
    if match_time(first, patterns) is None:
        return Verdict(True)
    return Verdict(False) if offsets_are_stated else _ends_or_offsets(cells, patterns)


def _ends_or_offsets(cells: Cells, patterns: Sequence[str]) -> Verdict:
    """Judge whether 00:00-01:00 is a period or has an offset. An offset seldom changes; an end follows its start."""
    rows = np.union1d(np.arange(min(len(cells), CELLS_TRIED)), np.linspace(0, len(cells) - 1, CELLS_TRIED).astype(int))
    matches = (match_time(text_at(cells, row), patterns) for row in rows.tolist())
    with_offset = [match for match in matches if match and match.groupdict().get("zone_minute")]
    parts = [match.group("hour", "minute", "zone_hour", "zone_minute") for match in with_offset]
    if not parts:
        return Verdict(False)
    starts, ends = (np.array(parts, dtype=int).reshape(-1, 2, 2) @ [60, 1]).T
    if np.mean((ends > starts) | (ends == 0)) < LEAST_SHARE_FORWARD:
        return Verdict(False)
    distinct_ends, equally_long = len(set(ends)), len(set((ends - starts) % MINUTES_A_DAY)) == 1
    # After the T of ISO 8601, an offset is far the likelier.
    is_iso = re.search(r"\dT\d", text_at(cells, 0)) is not None
    if ends.max() > LARGEST_OFFSET or (distinct_ends > 1 and equally_long) or (distinct_ends > 2 and not is_iso):
        return Verdict(True)
    return Verdict(False, ambiguous=not is_iso)


def starts_of(cells: Cells, patterns: Sequence[str]) -> Cells:
    """The start of each period. A cell that is not a period stays as it is."""
    starts = cells.copy()
    characters = np.ascontiguousarray(cells).view(np.uint8).reshape(len(cells), -1)
    for shape in shapes_of(cells):
        if period := match_period(shape.text, patterns):
            end, zone_start, zone_end = (len(shape.text[:at].encode()) for at in (period.start_ends, *period.zone))
            kept = characters[shape.rows][:, np.r_[:end, zone_start:zone_end]]
            starts[shape.rows] = np.ascontiguousarray(kept).view(f"S{kept.shape[1]}").ravel()
    return starts
