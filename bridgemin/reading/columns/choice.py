"""Which of a file's columns are the time and the value."""

import re
from typing import NamedTuple

from bridgemin.errors import quoted
from bridgemin.reading.columns.bars import find_bars
from bridgemin.reading.columns.column import (
    Column,
    columns_listed,
    find_column,
    may_be_a_stamp,
    named,
    unclear,
)
from bridgemin.reading.columns.joining import clock_parts, date_parts
from bridgemin.reading.columns.names import INDEX_NAMES, TIME_NAMES, names_a_time
from bridgemin.remarks import Setting

# Digits alone, as in 1767225600 or 20260101.
_LONG_STAMP = re.compile(r"\d{8,}(?:\.\d*)?")
_PICK = ("pick the time and the value with ", Setting("columns", ("TIME", "VALUE")))


class Choice(NamedTuple):
    """`time` has several columns if they are to be joined."""

    time: tuple[Column, ...]
    value: Column


def choose_named(columns: list[Column], wanted: tuple[str, str]) -> Choice:
    time_name, value_name = wanted
    parts = [time_name] if named(time_name, columns) else time_name.split("+")
    time = tuple(find_column(part.strip(), columns) for part in parts)
    value = find_column(value_name, columns)
    if len({*time, value}) <= len(time):
        raise unclear((Setting("columns"), " names the same column twice"))
    pair = _date_and_clock([column for column in columns if column is not value])
    if len(time) == 1 and pair and time[0] in pair and _needs_both(time[0], *pair):
        return Choice(pair, value)
    return Choice(time, value)


def choose(columns: list[Column], set_aside: list[Column], take_close: bool) -> Choice:
    """Without being told. Columns that are `set_aside` pick rows, and so are neither."""
    keys = {column.key for column in columns}
    if {"t", "x"} <= keys and not (_has_capital_t(columns) and keys & TIME_NAMES - {"t"}):
        return Choice((find_column("t", columns),), find_column("x", columns))

    used = [column for column in columns if column.name or column.sample]
    if len(used) > 2 and any(keys) and used[0].key in INDEX_NAMES and used[0].counts_rows:
        del used[0]
    candidates = _narrowed([column for column in used if column not in set_aside])
    pair = _date_and_clock(candidates) if len(candidates) > 2 else None
    if pair and len(candidates) == 3:
        return Choice(pair, next(column for column in candidates if column not in pair))
    if len(candidates) == 2:
        return _in_order(*candidates)

    time = pair or _likely_time(candidates)
    bars = find_bars(columns)
    if take_close and bars and time:
        return Choice(time, bars.close)
    values = [bars.close] if bars else [column for column in candidates if column not in time]
    values.sort(key=_unlikeliness_as_value)
    remedy = _PICK
    if time and values:
        example = "+".join(column.handle for column in time), values[0].handle
        remedy = ("pick the time and the value, as in ", Setting("columns", example))
    if len(used) < 2:
        raise unclear(f"two columns are needed, a time and a value, but there is only {columns_listed(used)}")
    raise unclear(f"the file has {len(used)} columns ({columns_listed(used)})", remedy)


def _narrowed(columns: list[Column]) -> list[Column]:
    """Without remarks, labels and flags, as long as more than two are left."""
    if len(columns) <= 2:
        return columns
    readable = [column for column in columns if column.may_be_read]
    if len(readable) == 1:
        readable = [column for column in columns if column.may_be_read or column.awaits_values]
    if len(readable) <= 2:
        return readable if len(readable) == 2 else columns
    measured = [column for column in readable if column.holds_times or not column.is_bookkeeping]
    # A column that looks like bookkeeping may be the time, unless another clearly is.
    if len(measured) >= 2 and any(column.holds_times or names_a_time(column.name) for column in measured):
        return measured
    return readable


def _date_and_clock(columns: list[Column]) -> tuple[Column, Column] | None:
    dates = [column for column in columns if column.holds_dates_alone]
    clocks = [column for column in columns if column.holds_clocks]
    return (dates[0], clocks[0]) if len(dates) == len(clocks) == 1 else None


def _needs_both(given: Column, date: Column, clock: Column) -> bool:
    """Whether the one that the user named cannot be the time alone: dates that repeat, or clocks of several days."""
    distinct_dates = len(set(date.sample))
    if given is date:
        return distinct_dates < len(set(zip(date.sample, clock.sample, strict=False)))
    return distinct_dates > 1


def _likely_time(columns: list[Column]) -> tuple[Column, ...]:
    """Empty if nothing shows it."""
    dated = [column for column in columns if column.holds_times]
    by_name = [column for column in columns if names_a_time(column.name)]
    if not dated and (parts := date_parts(columns)):
        return parts
    if dated and dated[0].holds_dates_alone:
        return (dated[0], *clock_parts([column for column in columns if column.holds_whole_numbers]))
    return tuple((dated or by_name)[:1])


def _has_capital_t(columns: list[Column]) -> bool:
    """A T is as likely a temperature as a time."""
    return not any(column.key == "t" and column.name.startswith("t") for column in columns)


def _in_order(first: Column, second: Column) -> Choice:
    if first.holds_times != second.holds_times:
        second_is_time = second.holds_times
    elif _is_stamped(second) and not names_a_time(first.name):
        second_is_time = True
    else:
        second_is_time = second.key in TIME_NAMES and first.key not in TIME_NAMES
        if second_is_time and second.key == "t" and _has_capital_t([second]):
            raise unclear(f"either {quoted(first.name)} or {quoted(second.name)} may be the time", _PICK)
    return Choice((second,), first) if second_is_time else Choice((first,), second)


def _is_stamped(column: Column) -> bool:
    stamped = any(may_be_a_stamp(cell) or _LONG_STAMP.fullmatch(cell) for cell in column.sample[:1])
    return stamped and names_a_time(column.name)


def _unlikeliness_as_value(column: Column) -> tuple[bool, bool, bool]:
    """Sorts first the column that a message should suggest."""
    never_changes = len(set(column.sample)) <= 1
    return column.holds_words or column.holds_times, never_changes, column.holds_few_whole_numbers
