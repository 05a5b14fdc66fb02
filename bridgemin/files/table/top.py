"""The top of a table: its header, if it has one, and the line on which its data begin."""

from collections import Counter
from typing import NamedTuple

from bridgemin.errors import quoted
from bridgemin.files.columns.column import may_be_a_stamp
from bridgemin.files.columns.names import TIME_NAMES, are_units, key_of, names_a_time
from bridgemin.files.source.text import Text
from bridgemin.files.syntax.forms import is_time
from bridgemin.files.syntax.missing import is_missing
from bridgemin.files.syntax.numbers import is_bare_number
from bridgemin.files.table.rows import Row, holds_a_point, is_text, is_value
from bridgemin.names import NO_HEADER
from bridgemin.options import Dialect
from bridgemin.remarks import Setting

SHORTEST_FIXED_WIDTH = 8
_NO_TIMES: tuple[str | Setting, ...] = (Setting("step", "S"), " if the rows have no times and are S apart")


class Top(NamedTuple):
    """The header, the first line of data, and the number of fields that most rows of data have."""

    header: Row | None
    first_line: int
    width: int


def find_top(text: Text, rows: list[Row], comments: list[Row], dialect: Dialect) -> Top | None:
    """Find the top from the sample's rows and comments. None if they hold no value at all."""
    if isinstance(dialect.header, int):
        return _under_the_header(rows, comments, dialect.header)
    if text.stated.names and rows:
        return Top(None, rows[0].line, len(text.stated.names))
    points = _rows_with_points(rows, dialect)
    if not points:
        _refuse_stray_values(text, rows, comments)
        return None
    first_point, width = _first_usual_row(rows, points, may_have_header=dialect.header != NO_HEADER)
    above = [row for row in rows if row.line < first_point]
    if dialect.header == NO_HEADER:
        header = None
    elif _is_numbered_header(rows[0]):
        header = rows[0]
    else:
        header = find_header(above, [row for row in comments if row.line < first_point], dialect.named_columns, width)
    starts = [row.line for row in above if _starts_data(row, header) and not _has_units_and_settings(row, width)]
    return Top(header, min([first_point, *starts]), width)


def _under_the_header(rows: list[Row], comments: list[Row], line: int) -> Top | None:
    header = next((row for row in [*rows, *comments] if row.line == line), Row(line, []))
    below = [row for row in rows if row.line > line]
    if not below:
        return None
    # If no row shows a value, all are kept, and parsing the values will say what is wrong with them.
    data = [row for row in below if _starts_data(row, header)] or below
    return Top(header, data[0].line, Counter(len(row.fields) for row in data).most_common(1)[0][0])


def _rows_with_points(rows: list[Row], dialect: Dialect) -> list[Row]:
    """The rows that hold a point, or else those that would if their time could be read or if they had a value."""
    points = [row for row in rows if holds_a_point(row.fields, 1 if dialect.step else 2)]
    halves = [row for row in rows if len(row.fields) > 1 and sum(map(is_value, row.fields)) == 1]
    stamped = [row for row in halves if any(map(may_be_a_stamp, row.fields))]
    if len(stamped) > 2 * len(points):
        return stamped
    if dialect.time_format and len(halves) > 2 * len(points):
        return halves
    return points or [row for row in halves if _lacks_only_its_value(row.fields)]


def _lacks_only_its_value(fields: list[str]) -> bool:
    return is_time(fields[0]) or (is_value(fields[0]) and is_missing(fields[1])) or any(map(is_time, fields[2:]))


def _is_numbered_header(row: Row) -> bool:
    """Whether the row is pandas' default header: no name for the index, and then 0, 1, ..."""
    return row.fields == ["", *map(str, range(len(row.fields) - 1))]


def _first_usual_row(rows: list[Row], points: list[Row], may_have_header: bool) -> tuple[int, int]:
    """The line of the first point that is laid out as most are, or has no text, and the usual number of fields."""
    patterns = {row.line: tuple(map(is_text, row.fields)) for row in points}
    usual = Counter(patterns.values()).most_common(1)[0][0]
    if may_have_header and _is_numbered_header(rows[0]) and len(patterns) > 1:
        patterns.pop(rows[0].line, None)
    first_usual = next((line for line, pattern in patterns.items() if pattern == usual), points[0].line)
    # Numbers above a clear header, such as a station's position, are not the series.
    headers = [row.line for row in rows if row.line < first_usual and _is_clear_header(row.fields, len(usual))]
    start = max(headers, default=0)
    without_text = [line for line, pattern in patterns.items() if line > start and not any(pattern)]
    return min([first_usual, *without_text]), len(usual)


def _is_clear_header(fields: list[str], width: int) -> bool:
    return len(fields) == width and has_a_time_name(fields) and is_worded(fields)


def _has_units_and_settings(row: Row, width: int) -> bool:
    """Whether the row has units and then settings beyond the columns of data, as an oscilloscope's second row does."""
    over_the_data = row.fields[:width]
    return len(row.fields) > width and all(map(str.isalpha, over_the_data)) and are_units(over_the_data[-1:])


def _starts_data(row: Row, header: Row | None) -> bool:
    """Whether a row is data: under a header, unless it has only words or units; otherwise if it starts with a value."""
    if header is None:
        return not any(map(is_text, row.fields)) or (len(row.fields) > 1 and is_value(row.fields[0]))
    if row.line <= header.line or (are_units(row.fields) and row.fields != ["1"]):
        return False
    return any(map(is_value, row.fields)) or not any(map(is_text, row.fields))


def _seem_of_fixed_width(rows: list[Row]) -> bool:
    """Whether most rows are one field of one length, which is long enough for a time and a value run together."""
    lengths = Counter(len(row.fields[0]) for row in rows if len(row.fields) == 1 and not is_time(row.fields[0]))
    return any(length >= SHORTEST_FIXED_WIDTH and 2 * count > len(rows) for length, count in lengths.items())


def _refuse_stray_values(text: Text, rows: list[Row], comments: list[Row]) -> None:
    """Refuse a file that has no points but more than a header. A header alone counts as an empty file."""
    has_header = len(rows) > 1 and not all(map(is_value, rows[0].fields))
    for row in rows[1:] if has_header else rows:
        if any(map(is_value, row.fields)) or (row == rows[-1] and len(rows) > 2):
            if bad := next(filter(is_text, row.fields), None):
                cause = f"{quoted(bad)} is not a number or a date"
                remedy = ("give its ", Setting("separator"), " or its ", Setting("time_format"), ", or ", *_NO_TIMES)
            else:
                cause, remedy = "two columns are needed, t and x", ("give ", *_NO_TIMES)
            if _seem_of_fixed_width(rows[1:]):
                remedy = ("if this is a fixed-width file, convert it to CSV with pandas.read_fwf; otherwise ", *remedy)
            raise text.error(row.line, f"no line holds a time and a value; here {cause}", remedy)
    if len(rows) == 1 and sum(row.line > rows[0].line for row in comments) > 1:
        advice = ("if they are data, give ", Setting("header", rows[0].line))
        raise text.error(comments[-1].line, "every line under the header starts like a comment", advice)


def find_header(above: list[Row], commented: list[Row], wanted: tuple[str, ...], width: int) -> Row | None:
    """The header among the rows and comments above the data, if any. Most rows of data have `width` fields."""
    comments = [row for row in commented if len(row.fields) == width]
    # Columns that are wanted by number do not identify the header, and a row of data may happen to hold the numbers.
    names = ("t", "x") if all(map(str.isdigit, wanted)) else wanted
    for row in [*reversed(above), *reversed(comments)]:
        if _has_the_names(row, names):
            return row

    worded = [row for row in above if is_worded(row.fields) and not _is_a_setting(row, above, width)]
    # R leaves out the name of its first column, and the data may leave their last ones empty.
    wide_enough = [row for row in worded if len(row.fields) >= max(2, width - 1)]
    fitting = [row for row in wide_enough if len(row.fields) <= width or row == above[-1]]
    if timed := [row for row in [*comments, *fitting] if has_a_time_name(row.fields)]:
        return timed[-1]
    if above and _has_numbers_for_names(above[-1].fields, width):
        return above[-1]
    timed = [row for row in wide_enough if any(map(names_a_time, row.fields))]
    if timed and (not fitting or are_units(fitting[-1].fields) or timed[-1] in fitting):
        return timed[-1]
    if not fitting and width > 2:
        # With two columns, any comment of two words would fit.
        fitting = [row for row in comments if is_worded(row.fields)]
    if fitting:
        return _above_the_units(fitting)
    # An oscilloscope writes its settings beside the names and their units.
    has_units = len(above) > 1 and above[-2] in worded and are_units([above[-1].field(width - 1)])
    return above[-2] if has_units and len(above[-2].fields) == len(above[-1].fields) else None


def _is_a_setting(row: Row, above: list[Row], width: int) -> bool:
    """Whether the row is a key and its value, such as Datum,CD, and the header is further down.

    A header may itself have rows under it, but those hold units or the format of the dates.
    """
    below = [one for one in above if one.line > row.line]
    if not below or are_units(below[0].fields):
        return False
    is_too_narrow = len(row.fields) == 2 and width > 2
    is_interrupted = len(below[0].fields) == 1 or (width == 2 and len(below) > 1)
    # Datum is the German for a date, and also the level from which a gauge measures.
    is_a_datum = width == 2 and key_of(row.fields[0]) == "datum"
    if not (is_too_narrow or is_interrupted or is_a_datum):
        return False
    return any(_names_every_column(one.fields, width) for one in reversed(below))


def _names_every_column(fields: list[str], width: int) -> bool:
    if len(fields) != width or not all(map(is_text, fields)):
        return False
    starts_with_a_format = "." in fields[0]
    return not (starts_with_a_format or are_units(fields[:1]) or are_units(fields[-1:]))


def is_worded(fields: list[str]) -> bool:
    """Whether the fields could be names. A field such as 50% or 10cm could be one, though it reads as a number."""
    bare_values = any(is_bare_number(field) or is_time(field) for field in fields)
    return not bare_values and any(map(is_text, fields))


def has_a_time_name(fields: list[str]) -> bool:
    return not TIME_NAMES.isdisjoint(map(key_of, fields))


def _has_the_names(row: Row, wanted: tuple[str, ...]) -> bool:
    keys = set(map(key_of, row.fields))
    found = (key_of(name) in keys or keys.issuperset(map(key_of, name.split("+"))) for name in wanted)
    return all(found) and not all(map(is_value, row.fields))


def _has_numbers_for_names(fields: list[str], width: int) -> bool:
    """Whether the fields are a time's name and then numbers, as in time,10,20,50 for readings at three depths."""
    return len(fields) == width and key_of(fields[0]) in TIME_NAMES and all(map(is_bare_number, fields[1:]))


def _above_the_units(rows: list[Row]) -> Row:
    """The last row, or one just above it that has better names, since units and tickers stand under the names."""
    header = rows[-1]
    for upper in reversed(rows[:-1]):
        # The lowest rows of a stacked header name only some of the columns, and may stand under an empty row.
        is_partial = not any(header.fields[:2])
        if not is_partial and (upper.line != header.line - 1 or len(upper.fields) < len(header.fields)):
            break
        more_names = len(set(upper.fields)) - len(set(header.fields))
        # With two columns, the upper row may as well be a setting and its value.
        has_better_names = more_names > 0 or (more_names == 0 and len(header.fields) > 2)
        if not (is_partial or are_units(header.fields) or has_better_names):
            break
        header = upper
    return header


def names_of(header: Row, above: list[Row]) -> list[str]:
    """The header's names, completed from the rows of words next to it."""
    names = list(header.fields)
    beside = {row.line - header.line: row.fields for row in above if is_worded(row.fields)}
    for offset, lower in beside.items():
        if (offset == 1 or (offset > 1 and not any(lower[:2]))) and len(lower) > 1 and not are_units(lower):
            names = _told_apart(names, lower)
    if len(beside.get(-1, [])) > 1 and len(set(names)) < len(names):
        names = _told_apart(beside[-1], names, keep_lower=True)
    # pandas writes the name of the index on a line of its own, under the other names.
    last = beside.get(max(beside, default=0), [])
    if len(last) == 1 and max(beside) > 0 and names_a_time(last[0]) and not has_a_time_name(names):
        names[0] = last[0]
    return names


def _told_apart(upper: list[str], lower: list[str], keep_lower: bool = False) -> list[str]:
    """Tell repeated names apart by the word in the other row. An empty upper cell continues the one to its left."""
    width = max(len(upper), len(lower))
    lower = lower + [""] * (width - len(lower))
    spread: list[str] = []
    for position, name in enumerate(upper + [""] * (width - len(upper))):
        spread.append(spread[-1] if spread and not name and lower[position] else name)
    own = lower if keep_lower else spread
    counts = Counter(own)
    return [
        name if name and counts[name] == 1 else f"{above} {below}".strip()
        for name, above, below in zip(own, spread, lower, strict=True)
    ]
