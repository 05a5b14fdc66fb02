"""One time from several columns: a date and a time of day, or a year, a month, a day and so on."""

from functools import reduce

import numpy as np

from bridgemin.files.columns.column import SPAN_OF_HOURS, Column
from bridgemin.files.columns.names import words_of
from bridgemin.files.syntax.cells import Cells, as_cells, text_at, with_leading_zeros
from bridgemin.files.syntax.forms import is_clock, is_time
from bridgemin.names import DateOrder

# The column names for each part of a date. MM is the month if there is none yet, and otherwise the minute.
_PART_NAMES = {
    "year": {"year", "yr", "yy", "yyyy", "jahr"},
    "month": {"month", "mon", "mo", "mm", "monat"},
    "day": {"day", "dy", "dd", "da", "tag"},
    "day of the year": {"doy", "jday", "yday", "dayofyear", "julianday"},
    "hour": {"hour", "hr", "hh", "hhmm", "time", "stunde"},
    "minute": {"minute", "min", "mn", "mi", "mm"},
    "second": {"second", "sec", "ss"},
}


def _by_part(columns: list[Column]) -> dict[str, Column]:
    """The columns whose names are those of the parts of a date, from the year down."""
    parts: dict[str, Column] = {}
    for part, spellings in _PART_NAMES.items():
        for column in columns:
            if "".join(words_of(column.name)) in spellings and column not in parts.values():
                parts.setdefault(part, column)
    return parts


def names_a_part_of_a_date(column: Column) -> bool:
    return bool(_by_part([column]))


def clock_parts(columns: list[Column]) -> tuple[Column, ...]:
    """The columns of the hour, the minute and the second that exist. Empty if there is no hour."""
    parts = _by_part(columns)
    return tuple(parts[part] for part in ("hour", "minute", "second") if part in parts) if "hour" in parts else ()


def date_parts(columns: list[Column]) -> tuple[Column, ...]:
    """The columns that together give a date. Empty if they give none."""
    parts = _by_part(columns)
    return tuple(parts.values()) if "year" in parts and parts.keys() & {"month", "day of the year"} else ()


def join_time(cells: dict[Column, Cells], time_format: str | None) -> tuple[Cells, DateOrder | None]:
    """The parts as one text, and its date order if known. For a user's format, they are joined with spaces."""
    columns = list(cells)
    if len(columns) > 1 and not time_format:
        cells = {column: _with_minutes(own) if column.holds_spans_of_hours else own for column, own in cells.items()}
    if len(columns) == 1 or time_format:
        return _side_by_side(list(cells.values()), b" "), None
    named = _by_part(columns)
    if len(named) == len(columns) and "year" in named:
        columns = list(named.values())
    parts = [cells[column] for column in columns]
    if is_clock(text_at(parts[0], 0)) and len(parts) == 2:
        parts.reverse()
    if is_time(text_at(parts[0], 0)):
        return _with_clock(parts[0], parts[1:]), None

    year, *rest = map(_without_zero_decimals, parts)
    by_day_of_year = "day of the year" in named or (_is_whole(rest[0]) and _widest(rest[0]) == 3)
    if by_day_of_year:
        return _with_clock(_side_by_side([year, with_leading_zeros(rest[0], 3)], b"-"), rest[1:]), None
    day = rest[1] if len(rest) > 1 else np.array([b"1"])
    date = _side_by_side([with_leading_zeros(part, 2) for part in (year, rest[0], day)], b"-")
    return _with_clock(date, rest[2:]), "ymd"


def _with_minutes(spans: Cells) -> Cells:
    distinct, which = np.unique(spans, return_inverse=True)
    return as_cells([SPAN_OF_HOURS.sub(r"\1:00 - \2:00", span.decode()) for span in distinct.tolist()])[which]


def _with_clock(date: Cells, parts: list[Cells]) -> Cells:
    if not parts or is_clock(text_at(parts[0], 0)):
        return _side_by_side([date, *parts], b" ")
    parts = list(map(_without_zero_decimals, parts))
    if not _is_whole(parts[0]):
        return _side_by_side([date, *parts], b" ")
    if len(parts) == 1 and _widest(parts[0]) > 2:
        # HHMM or HHMMSS, which a spreadsheet strips of its leading zeros.
        pairs = (_widest(parts[0]) + 1) // 2
        packed = with_leading_zeros(parts[0], 2 * pairs).astype(f"S{2 * pairs}")
        parts = list(packed.view("S2").reshape(-1, pairs).T)
    elif len(parts) == 1:
        parts.append(np.array([b"00"]))
    clock = _side_by_side([with_leading_zeros(part, 2) for part in parts], b":")
    return _side_by_side([date, clock], b" ")


def _side_by_side(parts: list[Cells], between: bytes) -> Cells:
    return reduce(lambda left, right: np.strings.add(np.strings.add(left, between), right), parts)


def _without_zero_decimals(cells: Cells) -> Cells:
    """The cells without a final ".0". pandas writes 7 as 7.0 if its column has a missing value."""
    ending = np.strings.endswith(cells, b".0")
    return np.where(ending, np.strings.replace(cells, b".0", b""), cells) if ending.any() else cells


def _is_whole(cells: Cells) -> bool:
    return bool(np.strings.isdigit(cells).all())


def _widest(cells: Cells) -> int:
    return int(np.strings.str_len(cells).max())
