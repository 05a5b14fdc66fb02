"""Times in a format that the user names: that of `strptime`, or a count since some date."""

import re
from datetime import datetime
from itertools import pairwise

from bridgemin.errors import BadField, quoted
from bridgemin.files.syntax.cells import Cells, as_cells, plain, text_at, with_leading_zeros
from bridgemin.files.syntax.epochs import read_serial_dates, read_unix
from bridgemin.files.syntax.forms import MONTH_NAME, ZONE
from bridgemin.files.syntax.stamps import UNFIT, read_stamps
from bridgemin.names import SERIAL_ORIGINS, UNIX, UNIX_UNITS, DateOrder
from bridgemin.series.stamps import Stamps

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
    written = []
    # strptime reads a week only with a day of the week, so a week alone is given its Monday.
    is_weekly = re.search("%[VW]", time_format) and not re.search("%[aAuwdj]", time_format)
    monday, directive = (" 1", " %u") if is_weekly else ("", "")
    for index in range(len(cells)):
        field = text_at(cells, index)
        try:
            written.append(datetime.strptime(field + monday, time_format + directive).isoformat())
        except (ValueError, re.error) as error:
            raise BadField(index, f"{quoted(field)} {UNFIT}: {error}") from None
    return as_cells(written)
