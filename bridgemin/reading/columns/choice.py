"""Which of a file's columns are the time and the value."""

from typing import NamedTuple

import numpy as np

from bridgemin.errors import quoted
from bridgemin.reading.columns.advice import BY_COLUMNS, ask_for_the_time, ask_for_the_value, by_step, is_no_reading
from bridgemin.reading.columns.bars import find_bars
from bridgemin.reading.columns.column import (
    FEWEST_ROWS_OF_A_PATTERN,
    Column,
    columns_listed,
    find_column,
    may_be_a_stamp,
    named,
    unclear,
)
from bridgemin.reading.columns.joining import clock_parts, date_parts
from bridgemin.reading.columns.names import INDEX_NAMES, TIME_NAMES, names_a_counter, names_a_time, names_an_axis
from bridgemin.remarks import Setting

# An hour, a day and a month may each lack a leading zero.
LEEWAY_OF_A_STAMP = 3
STEP_DECIMALS = 6


class Choice(NamedTuple):
    """`time` has several columns if they are to be joined, and none if the rows are a step apart."""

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


def choose(columns: list[Column], set_aside: list[Column], take_close: bool, first_is_time: bool) -> Choice:
    """Without being told. Columns that are `set_aside` pick rows, and so are neither."""
    if _has_t(columns) and any(column.key == "x" for column in columns) and not first_is_time:
        return Choice((find_column("t", columns),), find_column("x", columns))

    used = _used(columns)
    if len(used) < 2:
        cause = f"two columns are needed, a time and a value, but there is only {columns_listed(used)}"
        raise unclear(cause, ("if that is several, name the ", Setting("separator"), ", or ", *by_step(value=False)))
    candidates = _narrowed([column for column in used if column not in set_aside])
    pair = _date_and_clock(candidates) if len(candidates) > 2 else None
    choice = None
    if first_is_time:
        others = [column for column in candidates if column is not columns[0]]
        choice = Choice((columns[0],), others[0]) if len(others) == 1 else None
    elif pair and len(candidates) == 3:
        choice = Choice(pair, next(column for column in candidates if column not in pair))
    elif len(candidates) == 2:
        choice = _in_order(*candidates)
    if choice and not (len(used) > len(choice.time) + 1 and _is_bookkeeping_beside(choice)):
        return choice

    time = (columns[0],) if first_is_time else pair or _likely_time(candidates)
    if not time:
        raise ask_for_the_time(columns, value_is_known=False)
    bars = find_bars(columns)
    if take_close and bars:
        return Choice(time, bars.close)
    raise ask_for_the_value(columns, time)


def choose_time(columns: list[Column], value: Column, set_aside: list[Column], first_is_time: bool) -> Choice:
    """For a value that the user has named."""
    others = [column for column in columns if column is not value and column not in set_aside]
    if first_is_time and columns[0] is not value:
        return Choice((columns[0],), value)
    if _has_t(others):
        return Choice((find_column("t", others),), value)
    readable = [column for column in others if column.sample and column.may_be_read]
    if time := _date_and_clock(readable) or _likely_time(readable):
        return Choice(time, value)

    readable = [column for column in readable if column in _used(columns) and not column.identifies_a_series]
    in_order = [column for column in readable if column.runs_one_way]
    # A counter is the time only if nothing else runs one way.
    leads = bool(in_order) and in_order[0] is readable[0] and (len(in_order) == 1 or not in_order[0].is_counter)
    if leads or (len(readable) == 1 and readable[0].position < value.position):
        return Choice((readable[0],), value)
    raise ask_for_the_time(columns, value_is_known=True)


def choose_value(columns: list[Column], set_aside: list[Column]) -> Column:
    """For a table without times."""
    filled = [column for column in columns if column.sample and column not in set_aside]
    readings = [column for column in filled if not is_no_reading(column)]
    if len(filled) == 1 or (len(readings) == 1 and sum(column.may_be_read for column in filled) == 1):
        return (readings or filled)[0]
    raise ask_for_the_value(columns, ())


def _used(columns: list[Column]) -> list[Column]:
    """Without empty columns that have no name, and without the index that pandas and R write."""
    used = [column for column in columns if column.name or column.sample]
    is_indexed = len(used) > 2 and any(column.key for column in used) and used[0].key in INDEX_NAMES
    return used[1:] if is_indexed and used[0].counts_rows else used


def _is_bookkeeping_beside(choice: Choice) -> bool:
    """Whether the only other column of numbers is no value either."""
    value = choice.value
    counts = value.is_counter and len(value.sample) >= FEWEST_ROWS_OF_A_PATTERN
    has_own_name = value.name and not (names_a_counter(value.name) or names_a_time(value.name))
    return choice.time[0].holds_times and (counts or value.holds_unix_times) and not has_own_name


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
    if not dated and (parts := date_parts(columns)):
        return parts
    by_name = [column for column in columns if names_a_time(column.name) and column.key != "t"]
    stamped = [column for column in columns if column.holds_unix_times or _holds_odd_stamps(column)]
    axes = [column for column in columns if names_an_axis(column.name) and column.runs_one_way]
    dated.sort(key=lambda column: column.key not in TIME_NAMES)
    # A time that never changes may be when the file was made, or where its span begins.
    changing = [column for column in dated + by_name if not column.never_changes]
    named_t = [column for column in columns if column.key == "t"]
    candidates = changing or dated or by_name or stamped or named_t or (axes if len(axes) == 1 else [])
    if candidates and candidates[0].holds_dates_alone:
        return (candidates[0], *clock_parts([c for c in columns if c.holds_whole_numbers and c is not candidates[0]]))
    return tuple(candidates[:1])


def _holds_odd_stamps(column: Column) -> bool:
    """Times in a format that has to be named. Unlike serial numbers and addresses, they all have about one length."""
    lengths = [len(cell) for cell in column.sample]
    stamped = not column.never_changes and all(map(may_be_a_stamp, column.sample))
    return stamped and max(lengths) - min(lengths) <= LEEWAY_OF_A_STAMP and not column.identifies_a_series


def _has_t(columns: list[Column]) -> bool:
    keys = {column.key for column in columns}
    has_rival = keys & TIME_NAMES - {"t"} or any(
        c.key != "t" and (c.holds_times or c.counts_from_1970) for c in columns
    )
    return "t" in keys and not (_has_capital_t(columns) and has_rival)


def _has_capital_t(columns: list[Column]) -> bool:
    """A T is as likely a temperature as a time."""
    return not any(column.key == "t" and column.name.startswith("t") for column in columns)


def _in_order(first: Column, second: Column) -> Choice:
    if first.holds_times != second.holds_times:
        second_is_time = second.holds_times
    elif (not first.name and second.counts_from_1970 and _is_more_orderly(second, first)) or (
        _is_stamped(second) and not names_a_time(first.name)
    ):
        second_is_time = True
    else:
        second_is_time = second.key in TIME_NAMES and first.key not in TIME_NAMES
        if second_is_time and second.key == "t" and _has_capital_t([second]):
            raise unclear(f"either {quoted(first.name)} or {quoted(second.name)} may be the time", BY_COLUMNS)
    return Choice((second,), first) if second_is_time else Choice((first,), second)


def _is_more_orderly(one: Column, other: Column) -> bool:
    def steps_evenly(column: Column) -> bool:
        return len(set(np.diff(column.numbers).round(STEP_DECIMALS))) == 1

    return not other.runs_one_way or (steps_evenly(one) and not steps_evenly(other) and not other.holds_whole_numbers)


def _is_stamped(column: Column) -> bool:
    stamped = column.holds_unix_times or any(map(may_be_a_stamp, column.sample[:1]))
    return stamped and names_a_time(column.name)
