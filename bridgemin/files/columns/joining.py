"""One time from several columns: a date and a time of day, or a year, a month, a day and so on."""

from functools import reduce

import numpy as np

from bridgemin.errors import BadField
from bridgemin.files.columns.column import SPAN_OF_HOURS, Column
from bridgemin.files.columns.names import words_of
from bridgemin.files.syntax.cells import Cells, as_cells, text_at, with_leading_zeros
from bridgemin.files.syntax.forms import is_clock, is_time
from bridgemin.logbook import Logbook
from bridgemin.names import DateOrder
from bridgemin.remarks import Setting

# The column names for each part of a date. MM is the month if there is none yet, and otherwise the minute.
_PART_NAMES = {
    "year": {"year", "yr", "yy", "yyyy", "jahr"},
    "quarter": {"quarter", "qtr", "quartal", "trimestre"},
    "month": {"month", "mon", "mo", "mm", "monat"},
    "week": {"week", "wk", "ww", "weekofyear", "epiweek", "woche", "kw", "kalenderwoche", "semaine", "semana"},
    "day": {"day", "dy", "dd", "da", "tag"},
    "day of the year": {"doy", "jday", "yday", "dayofyear", "julianday"},
    "hour": {"hour", "hr", "hh", "hhmm", "time", "stunde"},
    "minute": {"minute", "min", "mn", "mi", "mm"},
    "second": {"second", "sec", "ss"},
}
# Words that may stand beside the name of a part, as in "ISO week no".
_FILLERS = {"iso", "calendar", "epi", "mmwr", "no", "nr", "num", "number"}
_CLOCK_PARTS = ("hour", "minute", "second")
# The order of the parts whose names say nothing.
_BY_POSITION = ("year", "month", "day", *_CLOCK_PARTS)
# The parts that each of these stands in place of.
_REPLACES = {"quarter": ("month",), "week": ("month",), "day of the year": ("month", "day")}


def _by_part(columns: list[Column]) -> dict[str, Column]:
    """The columns whose names are those of the parts of a date, from the year down."""
    parts: dict[str, Column] = {}
    for part, spellings in _PART_NAMES.items():
        for column in columns:
            name = "".join(word for word in words_of(column.name) if word not in _FILLERS)
            if name in spellings and column not in parts.values():
                parts.setdefault(part, column)
    return parts


def names_a_part_of_a_date(column: Column) -> bool:
    return bool(_by_part([column]))


def clock_parts(columns: list[Column]) -> tuple[Column, ...]:
    """The columns of the hour, the minute and the second that exist. Empty if there is no hour."""
    parts = _by_part(columns)
    return tuple(parts[part] for part in _CLOCK_PARTS if part in parts) if "hour" in parts else ()


def date_parts(columns: list[Column]) -> tuple[Column, ...]:
    """The columns that together give a date. Empty if they give none."""
    parts = _by_part(columns)
    if "year" not in parts:
        return ()
    if parts.keys() & {"month", "day of the year"}:
        return tuple(column for part, column in parts.items() if part not in ("quarter", "week"))
    return next(((parts["year"], parts[part]) for part in ("week", "quarter") if part in parts), ())


def join_time(cells: dict[Column, Cells], time_format: str | None, logbook: Logbook) -> tuple[Cells, DateOrder | None]:
    """The parts as one text, and its date order if known. For a user's format, they are joined with spaces."""
    columns = list(cells)
    if len(columns) > 1 and not time_format:
        cells = {column: _with_minutes(own) if column.holds_spans_of_hours else own for column, own in cells.items()}
    if len(columns) == 1 or time_format:
        return _side_by_side(list(cells.values()), b" "), None
    parts = list(cells.values())
    if is_clock(text_at(parts[0], 0)) and len(parts) == 2:
        parts.reverse()
    if is_time(text_at(parts[0], 0)):
        return _with_clock(parts[0], parts[1:]), None
    named = _by_part(columns)
    if columns[4:5] == [named.get("month")]:
        # After a year, a month, a day and an hour, MM is the minute.
        del named["month"]
    by_part = _parts_of({column: _without_zero_decimals(own) for column, own in cells.items()}, named)
    if "week" in by_part or ("month" in by_part and "month" not in named):
        cause = f"the columns of the time are read as the {', '.join(by_part).replace('week', 'ISO week')}"
        logbook.note("parts of a date", cause, remedy=("for anything else, give a ", Setting("time_format")))
    return _from_parts(by_part)


def _parts_of(cells: dict[Column, Cells], named: dict[str, Column]) -> dict[str, Cells]:
    """The part of a date that each column holds: the one that it is named after, or else the first that is left."""
    parts = {part: cells[column] for part, column in named.items()}
    for own in (own for column, own in cells.items() if column not in named.values()):
        taken = {*parts, *(implied for part in parts for implied in _REPLACES.get(part, ()))}
        part = next((part for part in _BY_POSITION if part not in taken), "rest")
        is_day_of_year = part == "month" and _is_whole(own) and _widest(own) == 3
        parts["day of the year" if is_day_of_year else part] = own
    return {part: parts[part] for part in _PART_NAMES if part in parts} | parts


def _from_parts(parts: dict[str, Cells]) -> tuple[Cells, DateOrder | None]:
    clock = [own for part, own in parts.items() if part in _CLOCK_PARTS]
    match [part for part in parts if part not in _CLOCK_PARTS]:
        case ["year", "quarter"]:
            return _side_by_side([parts["year"], np.strings.lstrip(parts["quarter"], b"Qq0")], b"-Q"), None
        case ["year", "week"] | ["year", "week", "day"]:
            week = _side_by_side([parts["year"], with_leading_zeros(np.strings.lstrip(parts["week"], b"Ww"), 2)], b"-W")
            return _with_clock(_side_by_side([week, parts["day"]], b"-") if "day" in parts else week, clock), None
        case ["year", "day" | "day of the year" as day]:
            return _with_clock(_side_by_side([parts["year"], with_leading_zeros(parts[day], 3)], b"-"), clock), None
        case ["year", "month"] | ["year", "month", "day"]:
            date = [parts["year"], parts["month"], parts.get("day", np.array([b"1"]))]
            return _with_clock(_side_by_side([with_leading_zeros(part, 2) for part in date], b"-"), clock), "ymd"
    cause = f"by their names these columns are the {', '.join(parts)}, which do not make a date"
    raise BadField(0, cause, ("join others with ", Setting("columns"), ", or give a ", Setting("time_format")))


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
