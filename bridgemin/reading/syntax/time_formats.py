"""Times in a format that the user names: that of `strptime`, or Unix time."""

import re
from datetime import datetime
from itertools import pairwise

import numpy as np

from bridgemin.errors import BadField, quoted
from bridgemin.options import UNIX, DateOrder
from bridgemin.reading.syntax.cells import Cells, as_cells, plain, shapes_of, text_at, whole_numbers, with_leading_zeros
from bridgemin.reading.syntax.stamps import MONTH_NAME, UNFIT, ZONE, nanoseconds_of, read_stamps
from bridgemin.series.stamps import Stamps

# Unix seconds have up to 11 digits, until the year 5138. Each finer unit has three more.
UNIX_SECOND_DIGITS = 11
_UNIX_TIME = re.compile(r"(?P<sign>[+-]?)(?P<whole>\d{1,20})(?:[.,]\d*)?")
_SHORTHANDS = {"%F": "%Y-%m-%d", "%T": "%H:%M:%S", "%R": "%H:%M", "%D": "%m/%d/%y"}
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
    "%I": r"(?P<hour>\d\d?)",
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
    """Without a format, the usual ways to write a time are read. Raises BadField."""
    if time_format is None:
        return read_stamps(cells, order)
    if time_format in (UNIX, "%s"):
        return _read_unix(cells)
    pattern = _pattern_of(time_format)
    if pattern is None:
        return read_stamps(_through_strptime(cells, time_format), None)
    directives = re.findall("%.|.", time_format)
    if len(cells) and _TWO_DIGITS.issuperset(directives):
        # A spreadsheet strips 0015 of its zeros.
        cells = with_leading_zeros(cells, 2 * len(directives))
    return read_stamps(cells, None, pattern)


def _pattern_of(time_format: str) -> str | None:
    """None if only `strptime` itself can read this format, as with week numbers."""
    spelled_out = re.sub("%.", lambda match: _SHORTHANDS.get(match[0], match[0]), plain(time_format).strip())
    parts = []
    tokens = re.findall(r"%.|\s+|.", spelled_out)
    for previous, token in pairwise(["", *tokens]):
        if previous in _TWO_DIGITS | {"%Y"} and token in _TWO_DIGITS:
            # Run together, only the first may lack its leading zero: 130 is 1:30. Joined columns have spaces.
            parts.append(r"(?:\s+|(?=\d\d))")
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
    for index in range(len(cells)):
        field = text_at(cells, index)
        try:
            written.append(datetime.strptime(field, time_format).isoformat())
        except (ValueError, re.error) as error:
            raise BadField(index, f"{quoted(field)} {UNFIT}: {error}") from None
    return as_cells(written)


def _read_unix(cells: Cells) -> Stamps:
    """Seconds, milli-, micro- or nanoseconds since 1970, told apart by the number of digits."""
    seconds = np.zeros(len(cells), dtype=np.int64)
    nanoseconds = np.zeros(len(cells), dtype=np.int64)
    for shape in shapes_of(cells):
        match = _UNIX_TIME.fullmatch(shape.text)
        if match is None:
            field = quoted(text_at(cells, shape.first_row))
            raise BadField(shape.first_row, f"{field} {UNFIT} unix, which takes plain digits")
        second_digits = len(match["whole"])
        while second_digits > UNIX_SECOND_DIGITS:
            second_digits -= 3
        sign = -1 if match["sign"] == "-" else 1
        carried, nanoseconds[shape.rows] = np.divmod(sign * nanoseconds_of(shape.digits[:, second_digits:]), 10**9)
        seconds[shape.rows] = sign * whole_numbers(shape.digits[:, :second_digits]) + carried
    return Stamps(seconds, nanoseconds, zoned=np.ones(len(cells), dtype=bool))
