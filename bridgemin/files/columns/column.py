"""One column of a file, as far as its name and its first rows show it."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.errors import Refusal, nearest_hint, quoted, refusal
from bridgemin.files.columns import names
from bridgemin.files.syntax.cells import as_cells, as_written, plain
from bridgemin.files.syntax.epochs import usual_units
from bridgemin.files.syntax.forms import WEEK, is_clock, is_time
from bridgemin.files.syntax.missing import beyond_range, is_missing
from bridgemin.files.syntax.numbers import is_number, numbers_in
from bridgemin.files.table.rows import is_text, is_value
from bridgemin.remarks import Setting, Words, some_of

MOST_COLUMNS_LISTED = 30
# The fewest digits with which text may be a time, in a format that the user has to name.
FEWEST_DIGITS_OF_A_STAMP = 4
# The least mean number of rows for each distinct value, if whole numbers are to count as labels.
ROWS_FOR_EACH_LABEL = 3
FIRST_VALUES = 3
LONG_CELL = 30
# The fewest rows that show a counter or a constant. Fewer readings may run 1, 2, 3, or be equal, by chance.
FEWEST_ROWS_OF_A_PATTERN = 6
SPAN_OF_HOURS = re.compile(r"(\d\d?) ?- ?(\d\d?)")
_DOTTED_CLOCK = re.compile(r"(?:[01]?\d|2[0-4])\.([0-5]\d)\.[0-5]\d")
_HAS_A_CLOCK = re.compile(r":|\dT\d|[-/.]\d+,? +(?:klo? )?\d\d?\.\d\d")
# A time written in digits alone, such as 1767225600 or 20260101.
_LONG_STAMP = re.compile(r"\d{8,}(?:\.\d*)?")


def unclear(cause: Words, remedy: Words = "") -> Refusal:
    """The refusal for a file in which it is not clear which columns to read."""
    return refusal("unclear columns", cause, remedy=remedy)


@dataclass(frozen=True, eq=False)
class Column:
    """A column. `position` counts from 0, `name` may be empty, and `sample` has its first cells, less missing ones."""

    position: int
    name: str
    sample: list[str]
    has_namesake: bool = False

    @property
    def key(self) -> str:
        return names.key_of(self.name)

    @property
    def number(self) -> int:
        """The position counted from 1, as in options and messages."""
        return self.position + 1

    @property
    def handle(self) -> str:
        """What an option calls the column: its name if that is unique, and otherwise its number."""
        return self.name if self.name and not self.has_namesake else str(self.number)

    @property
    def shown(self) -> str:
        return quoted(self.name, 40) if self.name else str(self.number)

    @property
    def first_values(self) -> str:
        cells = [as_written(cell) if is_value(cell) else quoted(cell, LONG_CELL) for cell in self.sample[:FIRST_VALUES]]
        if sum(map(len, cells)) > LONG_CELL:
            del cells[2:]
        return ("; " if "," in "".join(cells) else ", ").join(cells)

    @cached_property
    def numbers(self) -> Floats:
        """The cells of the sample that are numbers, as floats."""
        values = numbers_in(as_cells(self.sample), None)
        return values[~np.isnan(values)]

    @property
    def runs_one_way(self) -> bool:
        steps = np.diff(self.numbers)
        return bool(steps.any() and (np.all(steps >= 0) or np.all(steps <= 0)))

    @property
    def never_changes(self) -> bool:
        return len(set(self.sample)) <= 1

    @property
    def is_counter(self) -> bool:
        """Whether it holds whole numbers that rise or fall by one from each row to the next."""
        steps = set(np.diff(self.numbers).tolist())
        is_likely = (
            self.position == 0 or names.names_a_counter(self.name) or len(self.sample) >= FEWEST_ROWS_OF_A_PATTERN
        )
        return is_likely and self.holds_whole_numbers and steps in ({1}, {-1})

    @property
    def holds_unix_times(self) -> bool:
        """Whether it holds Unix times, or other times in digits alone, such as 20260314."""
        long = all(_LONG_STAMP.fullmatch(cell) for cell in self.sample)
        return long and (self.runs_one_way or names.names_a_time(self.name)) and bool(self.sample)

    @property
    def counts_from_1970(self) -> bool:
        """Whether it holds times in digits alone that have the size of a recent Unix time."""
        return self.holds_unix_times and bool(np.all(usual_units(self.numbers) >= 0))

    @cached_property
    def holds_times(self) -> bool:
        return any(is_time(cell) and not is_number(cell) for cell in self.sample[:1])

    @property
    def holds_weeks(self) -> bool:
        return any(re.fullmatch(WEEK, cell, re.IGNORECASE) for cell in self.sample[:1])

    @property
    def holds_clocks(self) -> bool:
        """Whether it holds times of day, written out or packed, as 71500 is under the name Time."""
        if self.holds_spans_of_hours or self.holds_dotted_clocks:
            return True
        return any(is_clock(cell) or (self.key == "time" and _is_whole(cell, 1, 6)) for cell in self.sample[:1])

    @cached_property
    def holds_dotted_clocks(self) -> bool:
        """Whether it holds times like 13.05.00. They are no dates if some minutes can be neither month nor day."""
        clocks = [_DOTTED_CLOCK.fullmatch(cell) for cell in self.sample]
        return all(clocks) and any(clock and not 0 < int(clock[1]) <= 31 for clock in clocks)

    @property
    def holds_spans_of_hours(self) -> bool:
        """Whether it holds spans of one hour, such as 00 - 01 for the first hour of the day."""
        spans = [SPAN_OF_HOURS.fullmatch(plain(cell)) for cell in self.sample]
        return bool(spans) and all(span and (int(span[2]) - int(span[1])) % 24 == 1 for span in spans)

    @property
    def holds_dates_alone(self) -> bool:
        if self.holds_times:
            return not (self.holds_dotted_clocks or any(map(_HAS_A_CLOCK.search, self.sample)))
        return names.names_a_time(self.name) and any(_is_whole(cell, 8, 8) for cell in self.sample[:1])

    @cached_property
    def holds_words(self) -> bool:
        return 2 * sum(map(is_text, self.sample)) > len(self.sample)

    @cached_property
    def may_be_read(self) -> bool:
        """Whether it may be the time or the value. Text such as "5 apples" counts, so as to be refused, not skipped."""
        if not self.sample:
            return not names.names_a_remark(self.name)
        if names.names_a_time(self.name) and any(map(may_be_a_stamp, self.sample)):
            return True
        return any(is_value(cell) or re.match(r"\W{0,2}\d", cell) for cell in self.sample)

    @property
    def awaits_values(self) -> bool:
        """Whether its first rows may be those of a sensor that was off, or out of its range."""
        return all(map(beyond_range, self.sample))

    @property
    def holds_few_whole_numbers(self) -> bool:
        return self.holds_whole_numbers and ROWS_FOR_EACH_LABEL * len(set(self.sample)) <= len(self.sample)

    @property
    def counts_rows(self) -> bool:
        """Whether it holds row labels, or row numbers from 0 or 1. Other numbers and dates may well be the time."""
        counts = ({str(number) for number in range(start, start + len(self.sample))} for start in (0, 1))
        return all(map(is_text, self.sample)) or set(self.sample) in counts

    @cached_property
    def identifies_a_series(self) -> bool:
        """Whether its name says that it labels series. Numbers under "sensor" may be readings, unless few and whole."""
        if not names.names_a_series(self.name):
            return False
        return self.holds_words or names.names_a_code(self.name) or self.holds_few_whole_numbers

    @property
    def is_bookkeeping(self) -> bool:
        """Whether it holds a label, a flag or the number of the record, and so no measurement."""
        if names.names_a_counter(self.name) and self.holds_whole_numbers and len(set(self.sample)) == len(self.sample):
            return True
        return self.identifies_a_series or (names.names_a_flag(self.name) and self.holds_whole_numbers)

    @property
    def holds_whole_numbers(self) -> bool:
        # The sample of a short file may end with a closing line of text, which is ignored.
        closed = len(self.sample) > FEWEST_ROWS_OF_A_PATTERN and is_text(self.sample[-1])
        return all(map(str.isdigit, self.sample[:-1] if closed else self.sample))


def _is_whole(cell: str, fewest_digits: int, most_digits: int) -> bool:
    return cell.isdigit() and fewest_digits <= len(cell) <= most_digits


def may_be_a_stamp(field: str) -> bool:
    return is_text(field) and sum(map(str.isdigit, field)) >= FEWEST_DIGITS_OF_A_STAMP


def columns_of(header: list[str], rows: list[list[str]]) -> list[Column]:
    columns, counts = [], Counter(header)
    for position, name in enumerate(header):
        sample = [row[position] for row in rows if position < len(row) and not is_missing(row[position])]
        columns.append(Column(position, as_written(name), sample, counts[name] > 1))
    return columns


def columns_listed(columns: list[Column]) -> str:
    numbered = [f"{column.number} {column.shown}" if column.name else column.shown for column in columns]
    return some_of(numbered, MOST_COLUMNS_LISTED)


def named(name: str, columns: list[Column]) -> list[Column]:
    exact = [column for column in columns if column.name == name]
    return exact or [column for column in columns if column.name and column.key == names.key_of(name)]


def find_column(name: str, columns: list[Column]) -> Column:
    """The column with this name, or with this number counted from 1. Raises Refusal."""
    matches = named(name, columns)
    if len(matches) > 1:
        numbers = " and ".join(str(column.number) for column in matches[:2])
        raise unclear(f"two columns are named {quoted(name)}", f"give the number of one: {numbers}")
    if matches:
        return matches[0]
    if name.isascii() and _is_whole(name, 1, 9) and 1 <= int(name) <= len(columns):
        return columns[int(name) - 1]
    known = [column.name for column in columns if column.name]
    if not known:
        remedy = (f"give a number from 1 to {len(columns)}, or say which line has the names with ", Setting("header"))
        raise unclear(f"there is no column {quoted(name)}", remedy)
    hint = nearest_hint(name, known)
    guess = f"{hint} The" if hint.endswith("?") else "the"
    raise unclear(f"there is no column {quoted(name)}", f"{guess} columns are {columns_listed(columns)}")
