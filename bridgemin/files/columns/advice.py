"""What to say when the columns are unclear. The candidates are listed with their values, and none is preferred."""

import re

from bridgemin.errors import Refusal
from bridgemin.files.columns.column import (
    FEWEST_ROWS_OF_A_PATTERN,
    MOST_COLUMNS_LISTED,
    Column,
    columns_listed,
    unclear,
)
from bridgemin.files.columns.joining import date_parts
from bridgemin.files.columns.names import names_a_time
from bridgemin.files.syntax.missing import beyond_range
from bridgemin.remarks import Setting, Words

FEWEST_COLUMNS_ACROSS = 4
Parts = tuple[str | Setting, ...]
BY_COLUMNS: Parts = ("pick the time and the value with ", Setting("columns", ("TIME", "VALUE")))


def by_step(value: bool = True) -> Parts:
    """Advice to give `step`, and with `value` to name the column of values too."""
    both: Parts = (" and ", Setting("value", "COLUMN")) if value else ()
    return ("if the rows have no times and are S apart, give ", Setting("step", "S"), *both)


def is_no_reading(column: Column) -> bool:
    """Whether a column holds no readings, but a row counter, a second copy of the time, words or nothing."""
    is_time = column.holds_times or column.holds_unix_times or (names_a_time(column.name) and column.runs_one_way)
    # Cells such as "5 apples", or Low among numbers, count as readings. A later refusal explains what is wrong.
    numeric = sum(bool(re.match(r"\W{0,2}\d", cell)) for cell in column.sample)
    beyond = sum(bool(beyond_range(cell)) for cell in column.sample)
    return is_time or column.is_counter or not numeric or 2 * (numeric + beyond) <= len(column.sample)


def other_layout(columns: list[Column], separator: str) -> Words:
    """Advice on another layout that would explain why the columns are unclear, or "" if none is likely."""
    whole = [column for column in columns if len(column.numbers) and not any(column.numbers % 1)]
    if len(columns) == len(whole) == 2 and separator == ",":
        return ("if this is one column with decimal commas, give ", Setting("decimal", "comma"))
    if len(columns) >= FEWEST_COLUMNS_ACROSS and len(columns[0].sample) == 1:
        return ("if the series runs across a row, give ", Setting("across", True))
    return ""


def ask_for_the_value(columns: list[Column], time: tuple[Column, ...]) -> Refusal:
    """The refusal that asks for the column of values, in a table whose time is known or which has none."""
    passed_over = {*time, *date_parts(columns)}
    candidates = [column for column in columns if column not in passed_over and not is_no_reading(column)]
    cause = f"the file has {len(columns)} columns"
    if time:
        where = " and ".join(columns_listed([column]) for column in time)
        cause += f", with the time in column{'s' * (len(time) > 1)} {where}"
    if not candidates:
        cause += f", and the first rows show readings in none ({columns_listed(columns)})"
        return unclear(cause, ("name the value with ", *(_may_fill_later(columns) or [Setting("value", "COLUMN")])))
    fixed = [column for column in candidates if column.never_changes and len(column.sample) >= FEWEST_ROWS_OF_A_PATTERN]
    if len(fixed) == len(candidates):
        fixed = []
    varying = [column for column in candidates if column not in fixed]
    parts: list[str | Setting] = []
    for column in varying[:MOST_COLUMNS_LISTED]:
        number = f"column {column.number}: " if column.handle == column.name else ""
        parts += [" or ", Setting("value", column.handle), f" ({number}{column.first_values})"]
    if len(varying) > MOST_COLUMNS_LISTED:
        parts.append(" or a later column")
    if fixed:
        parts.append(f". The first rows show no change in {columns_listed(fixed)}")
    if later := _may_fill_later(columns):
        parts += [". The first rows are empty, and later ones may not be, for ", *later]
    if time:
        parts += [". For another time, give ", Setting("columns", ("TIME", "VALUE"))]
    return unclear(cause, ("pick the value with ", *parts[1:]))


def _may_fill_later(columns: list[Column]) -> Parts:
    """The options that pick columns which are empty at first, since a later block of rows may have the readings."""
    empty = [column for column in columns if column.name and not column.sample and column.may_be_read]
    parts = [part for column in empty[:MOST_COLUMNS_LISTED] for part in (" or ", Setting("value", column.handle))]
    return tuple(parts[1:])


def ask_for_the_time(columns: list[Column], value_is_known: bool) -> Refusal:
    filled = [column for column in columns if column.sample][:MOST_COLUMNS_LISTED]
    shown = ", ".join(f"{columns_listed([column])} ({column.first_values})" for column in filled)
    cause = f"the file has {len(columns)} columns, and none is clearly the time: {shown}"
    return unclear(cause, (*BY_COLUMNS, ", or ", *by_step(not value_is_known)))
