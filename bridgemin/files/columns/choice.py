"""Which of a file's columns are the time and the value."""

from typing import NamedTuple

from bridgemin.files.columns.advice import ask_for_the_time, ask_for_the_value, by_step, is_no_reading
from bridgemin.files.columns.bars import find_bars
from bridgemin.files.columns.column import (
    FEWEST_ROWS_OF_A_PATTERN,
    Column,
    columns_listed,
    find_column,
    named,
    unclear,
)
from bridgemin.files.columns.names import INDEX_NAMES, names_a_counter, names_a_time
from bridgemin.files.columns.time_signs import date_and_clock, has_t, is_second_the_time, likely_time, without_ends
from bridgemin.remarks import Setting


class Choice(NamedTuple):
    """The chosen columns. `time` has several if they are to be joined, and none if the rows are a step apart."""

    time: tuple[Column, ...]
    value: Column


def choose_named(columns: list[Column], wanted: tuple[str, str]) -> Choice:
    time_name, value_name = wanted
    is_one_name = any("+" in column.name for column in named(time_name, columns))
    parts = [time_name] if is_one_name else time_name.split("+")
    time = tuple(find_column(part.strip(), columns) for part in parts)
    value = find_column(value_name, columns)
    if len({*time, value}) <= len(time):
        raise unclear((Setting("columns"), " names the same column twice"))
    pair = date_and_clock(without_ends([column for column in columns if column is not value]))
    if len(time) == 1 and pair and time[0] in pair and _needs_both(time[0], *pair):
        return Choice(pair, value)
    return Choice(time, value)


def choose(columns: list[Column], set_aside: list[Column], take_close: bool, first_is_time: bool) -> Choice:
    """Guess the time and the value. The columns that are `set_aside`, such as those that pick rows, are neither."""
    if has_t(columns) and any(column.key == "x" for column in columns) and not first_is_time:
        return Choice((find_column("t", columns),), find_column("x", columns))

    used = _used(columns)
    if len(used) < 2:
        cause = f"two columns are needed, a time and a value, but there is only {columns_listed(used)}"
        raise unclear(cause, ("if that is several, name the ", Setting("separator"), ", or ", *by_step(value=False)))
    candidates = _narrowed(without_ends([column for column in used if column not in set_aside]))
    pair = date_and_clock(candidates) if len(candidates) > 2 else None
    choice = None
    if first_is_time:
        others = [column for column in candidates if column is not columns[0]]
        choice = Choice((columns[0],), others[0]) if len(others) == 1 else None
    elif pair and len(candidates) == 3:
        choice = Choice(pair, next(column for column in candidates if column not in pair))
    elif len(candidates) == 2:
        first, second = candidates
        choice = Choice((second,), first) if is_second_the_time(first, second) else Choice((first,), second)
    if choice and not (len(used) > len(choice.time) + 1 and _is_bookkeeping_beside(choice)):
        return choice

    time = (columns[0],) if first_is_time else pair or likely_time(candidates)
    if not time:
        raise ask_for_the_time(columns, value_is_known=False)
    bars = find_bars(columns)
    if take_close and bars:
        return Choice(time, bars.close)
    raise ask_for_the_value(columns, time)


def choose_time(columns: list[Column], value: Column, set_aside: list[Column], first_is_time: bool) -> Choice:
    """Guess the time, when the user has named the value."""
    others = [column for column in columns if column is not value and column not in set_aside]
    if first_is_time and columns[0] is not value:
        return Choice((columns[0],), value)
    if has_t(others):
        return Choice((find_column("t", others),), value)
    readable = without_ends([column for column in others if column.sample and column.may_be_read])
    if time := date_and_clock(readable) or likely_time(readable):
        return Choice(time, value)

    readable = [column for column in readable if column in _used(columns) and not column.identifies_a_series]
    in_order = [column for column in readable if column.runs_one_way]
    # A counter is the time only if nothing else runs one way.
    leads = bool(in_order) and in_order[0] is readable[0] and (len(in_order) == 1 or not in_order[0].is_counter)
    if leads or (len(readable) == 1 and readable[0].position < value.position):
        return Choice((readable[0],), value)
    raise ask_for_the_time(columns, value_is_known=True)


def choose_value(columns: list[Column], set_aside: list[Column]) -> Column:
    """Guess the value, in a table without times."""
    filled = [column for column in columns if column.sample and column not in set_aside]
    readings = [column for column in filled if not is_no_reading(column)]
    if len(filled) == 1 or (len(readings) == 1 and sum(column.may_be_read for column in filled) == 1):
        return (readings or filled)[0]
    raise ask_for_the_value(columns, ())


def _used(columns: list[Column]) -> list[Column]:
    """The columns, except empty ones that have no name and the index that pandas and R write."""
    used = [column for column in columns if column.name or column.sample]
    is_indexed = len(used) > 2 and any(column.key for column in used) and used[0].key in INDEX_NAMES
    return used[1:] if is_indexed and used[0].counts_rows else used


def _is_bookkeeping_beside(choice: Choice) -> bool:
    """Whether the chosen value is only a row counter or a Unix time beside the dates, and so no reading."""
    value = choice.value
    counts = value.is_counter and len(value.sample) >= FEWEST_ROWS_OF_A_PATTERN
    has_own_name = value.name and not (names_a_counter(value.name) or names_a_time(value.name))
    return choice.time[0].holds_times and (counts or value.holds_unix_times) and not has_own_name


def _narrowed(columns: list[Column]) -> list[Column]:
    """The columns without those of remarks, labels and flags, provided that at least two are left."""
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


def _needs_both(given: Column, date: Column, clock: Column) -> bool:
    """Whether the `given` column cannot be the time alone: its dates repeat, or its times of day span several days."""
    distinct_dates = len(set(date.sample))
    if given is date:
        return distinct_dates < len(set(zip(date.sample, clock.sample, strict=False)))
    return distinct_dates > 1
