"""Which of the lines above the data names the columns, and the names when several lines share that job."""

from collections import Counter

from bridgemin.files.columns.names import TIME_NAMES, are_units, key_of, names_a_time
from bridgemin.files.syntax.forms import is_time
from bridgemin.files.syntax.numbers import is_bare_number
from bridgemin.files.table.rows import Row, is_text, is_value


def find_header(above: list[Row], commented: list[Row], wanted: tuple[str, ...], width: int) -> Row | None:
    """The header among the rows and comments above the data, if any. Most rows of data have `width` fields."""
    comments = [row for row in commented if len(row.fields) == width]
    # Columns that are wanted by number do not identify the header, and a row of data may happen to hold the numbers.
    names = ("t", "x") if all(map(str.isdigit, wanted)) else wanted
    for row in [*reversed(above), *reversed(comments)]:
        if _has_the_names(row, names):
            return row

    worded = [row for row in above if is_worded(row.fields)]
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
        if upper.line != header.line - 1 or len(upper.fields) < len(header.fields):
            break
        more_names = len(set(upper.fields)) - len(set(header.fields))
        # With two columns, the upper row may as well be a setting and its value.
        if not (are_units(header.fields) or more_names > 0 or (more_names == 0 and len(header.fields) > 2)):
            break
        header = upper
    return header


def names_of(header: Row, above: list[Row]) -> list[str]:
    """The header's names, completed from the rows of words next to it."""
    names = list(header.fields)
    beside = {row.line - header.line: row.fields for row in above if is_worded(row.fields)}
    lower = beside.get(1, [])
    if len(lower) > 1 and not are_units(lower):
        names = _told_apart(names, lower)
    elif len(beside.get(-1, [])) > 1 and len(set(names)) < len(names):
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
