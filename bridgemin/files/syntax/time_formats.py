"""Times in a format that the user names: that of `strptime`, or a count since some date."""

import re
from contextlib import suppress
from datetime import datetime
from itertools import pairwise

from bridgemin.errors import BadField, quoted
from bridgemin.files.syntax.cells import Cells, as_cells, plain, text_at, with_leading_zeros
from bridgemin.files.syntax.epochs import read_serial_dates, read_unix
from bridgemin.files.syntax.forms import MONTH_NAME, ZONE
from bridgemin.files.syntax.stamps import UNFIT, read_stamps
from bridgemin.names import SERIAL_ORIGINS, UNIX, UNIX_UNITS, DateOrder
from bridgemin.series.stamps import Stamps

# Only some years have this week. In the others, strptime runs on into the next year.
LAST_WEEK = 53
_SHORTHANDS = {"%F": "%Y-%m-%d", "%T": "%H:%M:%S", "%R": "%H:%M", "%D": "%m/%d/%y", "%x": "%m/%d/%y", "%X": "%H:%M:%S"}
_TWO_DIGITS = {"%y", "%m", "%d", "%H", "%I", "%M", "%S"}
_DIRECTIVES = {
    "%Y": r"(?P<year>\d{4})",
    "%y": r"(?P<year>\d\d)",
    "%m": r"(?P<month>\d\d?)",
    "%b": MONTH_NAME,
    "%B": MONTH_NAME,
    "%d": r"(?P<day>\d\d?)",
    "%j": r"(?P<day_of_year>\d{1,3})",
    "%H": r"(?P<hour>\d\d?)",
    "%I": r"(?P<twelve_hours>(?P<hour>\d\d?))",
    "%p": r"(?P<half>[ap]m)",
    "%M": r"(?P<minute>\d\d?)",
    "%S": r"(?P<second>\d\d?)",
    "%f": r"(?P<fraction>\d+)",
    "%z": ZONE,
    "%Z": ZONE,
    "%a": r"\D+?",
    "%A": r"\D+?",
    "%%": "%",
}


def read_in_format(cells: Cells, time_format: str | None, order: DateOrder | None = None) -> Stamps:
    """Read times in `time_format`, or without one, in any of the usual forms. Raises BadField."""
    if time_format is None:
        return read_stamps(cells, order)
    if time_format in (UNIX, "%s", *UNIX_UNITS):
        return read_unix(cells, UNIX_UNITS.get(time_format))
    if time_format in SERIAL_ORIGINS:
        return read_serial_dates(cells, SERIAL_ORIGINS[time_format])
    pattern = _pattern_of(time_format)
    if pattern is None:
        return read_stamps(_through_strptime(cells, time_format), None)
    directives = re.findall("%.|.", time_format)
    if len(cells) and _TWO_DIGITS.issuperset(directives):
        # A spreadsheet strips 0015 of its zeros.
        cells = with_leading_zeros(cells, 2 * len(directives))
    return read_stamps(cells, None, pattern)


def _pattern_of(time_format: str) -> str | None:
    """The format as a regular expression. None if only `strptime` itself can read it, as with week numbers."""
    spelled_out = re.sub("%.", lambda match: _SHORTHANDS.get(match[0], match[0]), plain(time_format).strip())
    parts = []
    tokens = re.findall(r"%.|\s+|.", spelled_out)
    for previous, token in pairwise(["", *tokens]):
        if previous in _TWO_DIGITS | {"%Y", "%j"} and token in _TWO_DIGITS:
            # Where parts run together, only the first may lack a leading zero, so 130 is 1:30.
            # Parts that were joined from several columns have spaces between them.
            parts.append(r"(?:\s+|(?=\d\d))")
        if previous in _TWO_DIGITS | {"%Y"} and token == "%j":
            parts.append(r"\s*")
        if token.isspace():
            parts.append(r"\s+")
        elif token in _DIRECTIVES:
            parts.append(_DIRECTIVES[token])
        elif token.startswith("%") or token.isdigit():
            return None
        else:
            parts.append(re.escape(token))
    try:
        return re.compile("".join(parts)).pattern
    except re.error:
        # A part of the date is named twice.
        return None


def _through_strptime(cells: Cells, time_format: str) -> Cells:
    written, week = [], re.search("%[UVW]", time_format)
    # strptime reads a week only with a day of the week, so a week alone is given its first day.
    first_day, directive = "", ""
    if week and not re.search("%[aAuwdj]", time_format):
        first_day, directive = " 0" if week[0] == "%U" else " 1", " %w"
    for index in range(len(cells)):
        field = text_at(cells, index)
        try:
            moment = datetime.strptime(field + first_day, time_format + directive)
            if week and _week_in(field, time_format) == LAST_WEEK != int(moment.strftime(week[0])):
                raise ValueError(f"that year has no week {LAST_WEEK}")
        except (ValueError, re.error) as error:
            raise BadField(index, f"{quoted(field)} {UNFIT}: {error}") from None
        written.append(moment.isoformat())
    return as_cells(written)


def _week_in(field: str, time_format: str) -> int | None:
    """The number of the week as it is written. strptime gives it only if told that it is the day of the year."""
    with suppress(ValueError, re.error):
        return datetime.strptime(field, re.sub("%[UVW]", "%j", time_format).replace("%G", "%Y")).timetuple().tm_yday
    return None
