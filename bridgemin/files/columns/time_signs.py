"""How the time column is recognised: by its cells, its name and its order."""

import numpy as np

from bridgemin.errors import quoted
from bridgemin.files.columns.advice import BY_COLUMNS
from bridgemin.files.columns.column import Column, may_be_a_stamp, unclear
from bridgemin.files.columns.joining import clock_parts, date_parts
from bridgemin.files.columns.names import TIME_NAMES, names_a_handling, names_a_time, names_an_axis, names_an_end

# The most by which times in one format differ in length: hour, day and month may each lack a leading zero.
LEEWAY_OF_A_STAMP = 3
STEP_DECIMALS = 6


def without_ends(columns: list[Column]) -> list[Column]:
    """The columns without the date or time of day at which a period ends, since a period stands for its start.

    A column of weeks is dropped too if another has dates, which say more.
    """
    if any(column.holds_times and not (column.holds_weeks or column.holds_clocks) for column in columns):
        columns = [column for column in columns if not column.holds_weeks]
    dates = [column for column in columns if column.holds_dates_alone]
    clocks = [column for column in columns if column.holds_clocks]
    if not (dates and clocks) or max(len(dates), len(clocks)) != 2:
        return columns
    ends = []
    for pair in (dates, clocks):
        named = [column for column in pair if names_an_end(column.name)]
        if len(pair) == 2 and len(named) == 1:
            ends += named
        # Without such names, two clocks may be a day's sunrise and sunset. But then its date would not repeat.
        elif len(pair) == 2 and (len(dates) == len(clocks) or len(set(dates[0].sample)) < len(dates[0].sample)):
            ends.append(pair[1])
    return [column for column in columns if column not in ends]


def has_ends(columns: list[Column]) -> bool:
    """Whether a column of times is named as the end of a period."""
    return any(names_an_end(column.name) and column.holds_times and not column.never_changes for column in columns)


def date_and_clock(columns: list[Column]) -> tuple[Column, Column] | None:
    dates = [column for column in columns if column.holds_dates_alone]
    clocks = [column for column in columns if column.holds_clocks]
    return (dates[0], clocks[0]) if len(dates) == len(clocks) == 1 else None


def likely_time(columns: list[Column]) -> tuple[Column, ...]:
    """The column or columns that most likely hold the time. Empty if none shows any sign of it."""
    dated = [column for column in columns if column.holds_times]
    if not dated and (parts := date_parts(columns)):
        return parts
    by_name = [column for column in columns if names_a_time(column.name) and column.key != "t"]
    stamped = [column for column in columns if column.holds_unix_times or _holds_odd_stamps(column)]
    axes = [column for column in columns if names_an_axis(column.name) and column.runs_one_way]
    dated.sort(key=lambda column: column.key not in TIME_NAMES)
    # A time that never changes may be when the file was made, or where its span begins.
    changing = [column for column in dated + by_name if not column.never_changes]
    if changing and names_a_handling(changing[0].name):
        moments = [one for one in changing if (one.holds_times and not one.holds_clocks) or one.counts_from_1970]
        changing = [column for column in moments if not names_a_handling(column.name)] or changing
    named_t = [column for column in columns if column.key == "t"]
    candidates = changing or dated or by_name or stamped or named_t or (axes if len(axes) == 1 else [])
    if candidates and candidates[0].holds_dates_alone:
        whole = [column for column in columns if column.holds_whole_numbers and column is not candidates[0]]
        return (candidates[0], *clock_parts(whole))
    return tuple(candidates[:1])


def _holds_odd_stamps(column: Column) -> bool:
    """Whether it holds times in an unknown format. Unlike serial numbers or addresses, times vary little in length."""
    lengths = [len(cell) for cell in column.sample]
    stamped = not column.never_changes and all(map(may_be_a_stamp, column.sample))
    return stamped and max(lengths) - min(lengths) <= LEEWAY_OF_A_STAMP and not column.identifies_a_series


def has_t(columns: list[Column]) -> bool:
    """Whether a column called t is the time. A capital T is not, if another column looks like a time."""
    others = [column for column in columns if column.key != "t"]
    has_rival = any(other.key in TIME_NAMES or other.holds_times or other.counts_from_1970 for other in others)
    return len(others) < len(columns) and not (_has_capital_t(columns) and has_rival)


def _has_capital_t(columns: list[Column]) -> bool:
    """Whether no column is called t in lower case. A capital T is as likely a temperature as a time."""
    return not any(column.key == "t" and column.name.startswith("t") for column in columns)


def is_second_the_time(first: Column, second: Column) -> bool:
    """Whether the second of two columns is the time, and the first the value. Raises Refusal if either may be."""
    if first.holds_times != second.holds_times:
        return second.holds_times
    if _is_stamped(second) and not names_a_time(first.name):
        return True
    if not first.name and second.counts_from_1970 and _is_more_orderly(second, first):
        return True
    by_name = second.key in TIME_NAMES and first.key not in TIME_NAMES
    if by_name and second.key == "t" and _has_capital_t([second]):
        raise unclear(f"either {quoted(first.name)} or {quoted(second.name)} may be the time", BY_COLUMNS)
    return by_name


def _is_more_orderly(one: Column, other: Column) -> bool:
    def steps_evenly(column: Column) -> bool:
        return len(set(np.diff(column.numbers).round(STEP_DECIMALS))) == 1

    return not other.runs_one_way or (steps_evenly(one) and not steps_evenly(other) and not other.holds_whole_numbers)


def _is_stamped(column: Column) -> bool:
    stamped = column.holds_unix_times or any(map(may_be_a_stamp, column.sample[:1]))
    return stamped and names_a_time(column.name)
