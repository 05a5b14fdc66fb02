"""Which separator a table has, when the user has not said."""

from contextlib import suppress

from bridgemin.errors import BadField
from bridgemin.files.syntax.cells import as_cells
from bridgemin.files.syntax.forms import is_time
from bridgemin.files.syntax.time_formats import read_in_format
from bridgemin.files.table.rows import SPACE, holds_a_point, is_text, is_value, split_line

# Separators that never occur inside a number, as commas and spaces may.
SURE_SEPARATORS = ("\t", ";", "|")


def find_separator(lines: list[str]) -> str | None:
    """The separator under which the lines hold points. None if commas and spaces do so equally well."""
    present = [mark for mark in (*SURE_SEPARATORS, ",") if any(mark in line for line in lines)]
    split = {mark: [split_line(line, mark) for line in lines] for mark in (*present, SPACE)}
    points = {mark: list(filter(holds_a_point, split.get(mark, []))) for mark in (*SURE_SEPARATORS, ",", SPACE)}
    most = max(map(len, points.values()))
    for mark in present:
        if 4 * len(points[mark]) < len(lines) and _separates_odd_times(mark, split, 4 * most < len(lines)):
            return mark
    if most == 0:
        return next((mark for mark in present if mark in lines[-1]), SPACE)
    if _tabs_only_align(points["\t"], points[SPACE], split.get("\t", [])):
        points["\t"] = []
    for mark in SURE_SEPARATORS:
        if 2 * len(points[mark]) > most:
            return mark

    by_commas, by_spaces = _readable(points[","]), _readable(points[SPACE])
    if by_commas == by_spaces:
        by_commas, by_spaces = _headers(split.get(",", [])), _headers(split[SPACE])
    if by_commas == by_spaces:
        return None
    return "," if by_commas > by_spaces else SPACE


def _separates_odd_times(mark: str, split: dict[str, list[list[str]]], no_rival: bool) -> bool:
    """Whether this is the separator though it gives no points, because the times need a format to be read."""
    rows = split[mark]
    if 4 * sum(len(row) > 1 and any(map(is_value, row)) for row in rows) <= 3 * len(rows):
        return False
    if no_rival:
        return True
    # Splitting at spaces finds numbers in a time like "Jan 3 2026 at 12h", but leaves the true separator in a word.
    if mark == "\t":
        return all(map(is_text, rows[0])) and len(split[SPACE][0]) < len(split[SPACE][-1]) and len(rows[0]) > 1
    others = [other for other in split if other not in (mark, SPACE)]
    return not others and all(any(mark in word and is_text(word) for word in row) for row in split[SPACE][-2:])


def _tabs_only_align(by_tabs: list[list[str]], by_spaces: list[list[str]], all_by_tabs: list[list[str]]) -> bool:
    """Whether tabs, or tabs and spaces, are used to line the columns up."""
    if len(set(map(len, by_spaces))) != 1 or len(by_spaces) < len(by_tabs):
        return False
    # A row without a value holds no point, though spaces may find one inside its time.
    unvalued = sum(len(row) > 1 and not holds_a_point(row) and any(map(is_time, row)) for row in all_by_tabs)
    return len(set(map(len, by_tabs))) > 1 or len(by_tabs) + unvalued < len(by_spaces)


def _readable(rows: list[list[str]]) -> float:
    """The number of rows, each counted by the share of its fields that are not text."""
    return sum(1 - sum(map(is_text, row)) / len(row) for row in rows)


def _headers(rows: list[list[str]]) -> int:
    return sum(len(row) > 1 and all(map(is_text, row)) for row in rows)


def separator_without_times(lines: list[str], decimal: str | None) -> str:
    """The separator of a table without times. It may have one column only, in which a comma may be the decimal mark."""
    marks = SURE_SEPARATORS if decimal == "comma" else (*SURE_SEPARATORS, ",")
    return next((mark for mark in marks if 2 * sum(mark in line for line in lines) > len(lines)), SPACE)


def separator_around(time_format: str, lines: list[str]) -> str | None:
    """The separator that leaves a time in this format whole, where spaces would split it into numbers."""

    def fits(field: str) -> bool:
        with suppress(BadField):
            read_in_format(as_cells([field]), time_format)
            return True
        return False

    # Take a line that is most likely data: below the header, and above any closing line.
    middle = lines[2 * (len(lines) - 1) // 3]
    present = [mark for mark in (*SURE_SEPARATORS, ",") if mark in middle]
    return next((mark for mark in present if any(map(fits, split_line(middle, mark)))), None)
