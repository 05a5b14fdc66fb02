"""Local times and UTC, the abbreviations of zones, and the hour that comes twice when the clocks go back."""

import re
from bisect import bisect_right
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from difflib import get_close_matches
from functools import partial
from typing import NamedTuple

import numpy as np

from bridgemin.core.base import Ints
from bridgemin.errors import BadField, quoted
from bridgemin.remarks import Setting

HOUR = 3600
DAY_IN_SECONDS = 24 * HOUR
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
# The span in which Python can ask a zone for its offset.
_EARLIEST = int((datetime(1, 1, 3, tzinfo=UTC) - _EPOCH).total_seconds())
_LATEST = int((datetime(9999, 12, 29, tzinfo=UTC) - _EPOCH).total_seconds())
_FIXED_OFFSET = re.compile(r"(?:UTC|GMT)?(?P<sign>[+-])(?P<hours>[01]?\d)(?::?(?P<minutes>[0-5]\d))?", re.IGNORECASE)
# The least similarity, by difflib's ratio, at which a city is suggested for a misspelt name.
LEAST_LIKENESS = 0.8
HALF_A_YEAR = 182 * DAY_IN_SECONDS
# If a larger share of the steps go backwards, the file is unsorted and shows nothing about clock changes.
MOST_BACKWARD_SHARE = 0.1
# The most backward steps to try against all CHANGING_ZONES. It is enough for the clock changes of several decades.
MOST_STEPS_TRIED = 100
# The hours ahead of UTC that each abbreviation may mean. The first is used unless the user's zone picks another.
MEANINGS: dict[str, tuple[float, ...]] = {
    "z": (0,), "utc": (0,), "gmt": (0,), "wet": (0,), "west": (1,), "bst": (1, 6), "cet": (1,), "cest": (2,),
    "mez": (1,), "mesz": (2,), "eet": (2,), "eest": (3,), "msk": (3,), "wat": (1,), "sast": (2,), "cat": (2,),
    "eat": (3,), "idt": (3,), "ist": (5.5, 1, 2), "pkt": (5,), "ict": (7,), "wib": (7,), "hkt": (8,), "sgt": (8,),
    "myt": (8,), "pht": (8,), "jst": (9,), "kst": (9,), "awst": (8,), "acst": (9.5,), "acdt": (10.5,), "aest": (10,),
    "aedt": (11,), "nzst": (12,), "nzdt": (13,), "nst": (-3.5,), "ndt": (-2.5,), "ast": (-4, 3), "adt": (-3,),
    "est": (-5, 10), "edt": (-4, 11), "cst": (-6, 8, 9.5), "cdt": (-5, 10.5), "mst": (-7, 8), "mdt": (-6,),
    "pst": (-8, 8), "pdt": (-7,), "akst": (-9,), "akdt": (-8,), "hst": (-10,), "brt": (-3,), "art": (-3,),
}  # fmt: skip
# Abbreviations that have no usual meaning, so that the user's zone must pick one.
AMBIGUOUS = ("ist", "ast")
# Abbreviations whose second meaning is so common that a note says which was taken.
OFTEN_MISTAKEN = {"cst": "North America's", "bst": "Britain's"}

# The large zones, and one for each other rule by which clocks go back, now or in recent decades.
CHANGING_ZONES = (
    "Europe/Berlin", "Europe/London", "Europe/Helsinki", "Europe/Moscow", "America/New_York", "America/Chicago",
    "America/Denver", "America/Los_Angeles", "America/Mexico_City", "America/Havana", "America/Santiago",
    "America/Sao_Paulo", "America/Asuncion", "America/Nuuk", "Atlantic/Azores", "Asia/Jerusalem", "Asia/Beirut",
    "Asia/Tehran", "Asia/Amman", "Australia/Sydney", "Australia/Adelaide", "Pacific/Auckland", "Pacific/Fiji",
    "Africa/Cairo", "Africa/Casablanca",
)  # fmt: skip
# The zones to suggest when an abbreviation is given as `timezone`, or is ambiguous in a file.
ZONES_CALLED = {
    "ist": ("Asia/Kolkata", "Europe/Dublin", "Asia/Jerusalem"),
    "ast": ("America/Halifax", "Asia/Riyadh"),
    "cst": ("America/Chicago", "Asia/Shanghai"),
    "bst": ("Europe/London", "Asia/Dhaka"),
    "cest": ("Europe/Berlin",),
    "edt": ("America/New_York",),
    "cdt": ("America/Chicago",),
    "mdt": ("America/Denver",),
    "pst": ("America/Los_Angeles",),
    "pdt": ("America/Los_Angeles",),
}


class Placed(NamedTuple):
    """Times in seconds of UTC, and the rows in a repeated hour that were only guessed to be in its first pass."""

    seconds: Ints
    guessed: list[int]


def find_zone(name: str) -> tzinfo:
    """The zone with a name such as Europe/Berlin, in any case, or an offset such as +01:00. Raises ValueError."""
    from zoneinfo import ZoneInfo, available_timezones

    if name.upper() in ("UTC", "Z"):
        return UTC
    if fixed := _FIXED_OFFSET.fullmatch(name):
        size = timedelta(hours=int(fixed["hours"]), minutes=int(fixed["minutes"] or 0))
        return timezone(-size if fixed["sign"] == "-" else size)
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        known = {own.lower(): own for own in sorted(available_timezones())}
    if name.lower() in known:
        return ZoneInfo(known[name.lower()])
    raise ValueError(f"must be a time zone, not {quoted(name)}; {_what_was_meant(name.lower(), known)}")


def _what_was_meant(name: str, known: dict[str, str]) -> str:
    if name in ZONES_CALLED:
        return f"did you mean {' or '.join(ZONES_CALLED[name])}?"
    if name in MEANINGS:
        return f"give its offset, {offset_text(round(HOUR * MEANINGS[name][0]))}, or the name of its region and city"
    cities = {key.rpartition("/")[2]: own for key, own in reversed(known.items())}
    close = get_close_matches(name.rpartition("/")[2].replace(" ", "_")[:50], cities, n=1, cutoff=LEAST_LIKENESS)
    if close:
        return f"did you mean {cities[close[0]]}?"
    return "give a region and its largest city, as in Europe/Berlin, or an offset, as in +01:00"


def offset_text(seconds: int) -> str:
    hours, rest = divmod(abs(seconds), HOUR)
    text = f"{'-' if seconds < 0 else '+'}{hours:02}:{rest // 60:02}"
    return f"{text}:{rest % 60:02}" if rest % 60 else text


def seasons(zone: tzinfo, second: int) -> list[datetime]:
    """The local time at a moment, and two days and half a year either side, to show the zone's offsets and names."""
    around = (second + step for step in (0, -2 * DAY_IN_SECONDS, 2 * DAY_IN_SECONDS, -HALF_A_YEAR, HALF_A_YEAR))
    return [_clock_at(zone, own) for own in around]


def _clock_at(zone: tzinfo, second: int) -> datetime:
    return (_EPOCH + timedelta(seconds=min(max(second, _EARLIEST), _LATEST))).astimezone(zone)


def offset_of(clock: datetime) -> int:
    return int((clock.utcoffset() or timedelta()).total_seconds())


def _offset_at(zone: tzinfo, second: int) -> int:
    return offset_of(_clock_at(zone, second))


def offsets(zone: tzinfo, utc: Ints) -> Ints:
    """Seconds ahead of UTC at each moment. The zone is asked once for each day, and again where it changes."""
    days, day_of = np.unique(utc // DAY_IN_SECONDS, return_inverse=True)
    starts = (days * DAY_IN_SECONDS).tolist()
    at_start = np.array([_offset_at(zone, start) for start in starts], dtype=np.int64)
    at_end = np.array([_offset_at(zone, start + DAY_IN_SECONDS) for start in starts], dtype=np.int64)
    found: Ints = at_start[day_of]
    changing = (at_start != at_end)[day_of]
    found[changing] = [_offset_at(zone, second) for second in utc[changing].tolist()]
    return found


def _both_passes(zone: tzinfo, wall: Ints) -> tuple[Ints, Ints]:
    """The first and last moment of UTC at which the clocks show each time. For a skipped time, first > last."""
    by_old_offset = wall - offsets(zone, wall - DAY_IN_SECONDS)
    by_new_offset = wall - offsets(zone, wall + DAY_IN_SECONDS)
    near = np.flatnonzero(by_old_offset != by_new_offset)
    old, new = by_old_offset[near], by_new_offset[near]
    old_holds = old + offsets(zone, old) == wall[near]
    new_holds = new + offsets(zone, new) == wall[near]
    by_old_offset[near] = np.where(new_holds & ~old_holds, new, old)
    by_new_offset[near] = np.where(old_holds & ~new_holds, old, new)
    return by_old_offset, by_new_offset


def first_pass(zone: tzinfo, wall: Ints) -> Ints:
    """The first moment of UTC at which the clocks show each time, or jump past it."""
    first, last = _both_passes(zone, wall)
    for row in np.flatnonzero(first > last):
        around, old_offset = range(last[row], first[row] + 1), _offset_at(zone, int(last[row]))
        first[row] = around[bisect_right(around, old_offset, key=partial(_offset_at, zone))]
    return first


def to_utc(zone: tzinfo, wall: Ints, nanoseconds: Ints) -> Placed:
    """Convert local times to UTC. A repeated hour's second pass begins where the rows step back. Raises BadField."""
    utc, last = _both_passes(zone, wall)
    if np.any(utc > last):
        index = int(np.argmax(utc > last))
        raise BadField(
            index,
            f"the clocks of {zone} skipped {_written(wall[index])}",
            _one_offset_all_year(zone, wall[index]),
            kind="skipped hour",
        )
    repeated = np.flatnonzero(utc < last)
    if _newest_first(wall):
        repeated = repeated[::-1]
    guessed: list[int] = []
    nights = np.flatnonzero(np.abs(np.diff(wall[repeated])) > DAY_IN_SECONDS) + 1
    for rows in np.split(repeated, nights):
        steps = np.diff(wall[rows]) + np.diff(nanoseconds[rows]) / 1e9
        # With hourly readings, the step back is one of length zero.
        back = np.flatnonzero(steps < 0 if np.any(steps < 0) else steps == 0)
        if len(back) > 1:
            index = int(rows[back[1] + 1])
            cause = f"{_written(wall[index])} came twice in {zone}, and the rows' order does not tell which this is"
            remedy = ("put the rows in order, or ", *_one_offset_all_year(zone, wall[index]))
            raise BadField(index, cause, remedy, "repeated hour")
        if len(back):
            second_pass = rows[back[0] + 1 :]
            utc[second_pass] = last[second_pass]
        else:
            guessed += rows.tolist()
    return Placed(utc, guessed)


def _one_offset_all_year(zone: tzinfo, wall: np.int64) -> tuple[str, Setting]:
    in_winter = min(map(offset_of, seasons(zone, int(wall))))
    return "if this clock keeps one offset all year, give that, as in ", Setting("timezone", offset_text(in_winter))


def refuse_clock_change(wall: Ints, nanoseconds: Ints) -> None:
    """Raise BadField if rows that are otherwise in order step back within an hour that some zone repeats."""
    steps = np.diff(wall) + np.diff(nanoseconds) / 1e9
    if _newest_first(wall):
        steps = -steps
    most = max(1, MOST_BACKWARD_SHARE * len(steps))
    if np.count_nonzero(steps < 0) > most:
        return
    suspects = np.flatnonzero((steps < 0) & (steps >= -HOUR))
    # Equal times are no sign of a clock change if the file often repeats a row, or its readings are hours apart.
    if np.count_nonzero(steps == 0) <= most and np.any((steps > 0) & (steps <= HOUR)):
        suspects = np.append(suspects, np.flatnonzero(steps == 0))
    hours = wall[suspects] % DAY_IN_SECONDS // HOUR
    at_night = (hours >= 22) | (hours <= 3)
    for row in suspects[at_night][:MOST_STEPS_TRIED].tolist():
        pair = wall[row : row + 2]
        if fitting := [name for name in CHANGING_ZONES if np.all(np.less(*_both_passes(find_zone(name), pair)))]:
            choices = [part for name in fitting for part in (" or ", Setting("timezone", name))]
            remedy = ("name the zone of these local times. That hour came twice under ", *choices[1:])
            remedy += (", and in none with one offset all year, such as ", Setting("timezone", "UTC"))
            cause = f"{_written(wall[row + 1])} follows {_written(wall[row])}, as when the clocks go back"
            raise BadField(row + 1, cause, remedy, kind="repeated hour")


def _newest_first(wall: Ints) -> bool:
    return bool(np.count_nonzero(wall[1:] < wall[:-1]) > np.count_nonzero(wall[1:] > wall[:-1]))


def _written(second: np.int64) -> str:
    return str(np.datetime64(int(second), "s")).replace("T", " ")
