"""One column of a file, as far as its name and its first rows show it."""

import re
from dataclasses import dataclass
from functools import cached_property

from bridgemin.errors import Refusal, nearest_hint, quoted, refusal
from bridgemin.reading.columns import names
from bridgemin.reading.syntax.missing import beyond_range, is_missing
from bridgemin.reading.syntax.numbers import is_number
from bridgemin.reading.syntax.stamps import is_clock, is_time
from bridgemin.reading.table.rows import is_text, is_value
from bridgemin.remarks import Setting, Words, some_of

MOST_COLUMNS_LISTED = 30
# Text with this many digits may be a time, in a format that has to be named.
FEWEST_DIGITS_OF_A_STAMP = 4
# Numbers that serve as labels repeat at least this often.
ROWS_FOR_EACH_LABEL = 3


def unclear(cause: Words, remedy: Words = "") -> Refusal:
    """The header, or its absence, does not say which columns to read."""
    return refusal("unclear columns", cause, remedy=remedy)


@dataclass(frozen=True, eq=False)
class Column:
    """`position` counts from 0, `name` may be empty, and `sample` holds the first cells that are not missing."""

    position: int
    name: str
    sample: list[str]

    @property
    def key(self) -> str:
        return names.key_of(self.name)

    @property
    def handle(self) -> str:
        """What an option calls it."""
        return self.name or str(self.position + 1)

    @property
    def shown(self) -> str:
        return quoted(self.name, 40) if self.name else str(self.position + 1)

    @cached_property
    def holds_times(self) -> bool:
        return any(is_time(cell) and not is_number(cell) for cell in self.sample[:1])

    @property
    def holds_clocks(self) -> bool:
        """Times of day, written out or packed, as 71500 is under the name Time."""
        return any(is_clock(cell) or (self.key == "time" and _is_whole(cell, 1, 6)) for cell in self.sample[:1])

    @property
    def holds_dates_alone(self) -> bool:
        if self.holds_times:
            return not any(":" in cell or re.search(r"\dT\d", cell) for cell in self.sample)
        return names.names_a_time(self.name) and any(_is_whole(cell, 8, 8) for cell in self.sample[:1])

    @cached_property
    def holds_words(self) -> bool:
        return 2 * sum(map(is_text, self.sample)) > len(self.sample)

    @cached_property
    def may_be_read(self) -> bool:
        """Whether it may be the time or the value. Text such as "5 apples" may: it is refused, not passed over."""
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
        """Row labels, or the row numbers from 0 or 1. Other numbers and dates may well be the time itself."""
        counts = ({str(number) for number in range(start, start + len(self.sample))} for start in (0, 1))
        return all(map(is_text, self.sample)) or set(self.sample) in counts

    @cached_property
    def identifies_a_series(self) -> bool:
        """By its name. Numbers under a name like "sensor" may also be its readings, unless they are few and whole."""
        if not names.names_a_series(self.name):
            return False
        if self.holds_words or names.names_a_code(self.name):
            return True
        return self.holds_few_whole_numbers

    @property
    def is_bookkeeping(self) -> bool:
        """A label, a flag or the number of the record: something that is not a measurement."""
        if names.names_a_counter(self.name) and self.holds_whole_numbers and len(set(self.sample)) == len(self.sample):
            return True
        return self.identifies_a_series or (names.names_a_flag(self.name) and self.holds_whole_numbers)

    @property
    def holds_whole_numbers(self) -> bool:
        return all(map(str.isdigit, self.sample))


def _is_whole(cell: str, fewest_digits: int, most_digits: int) -> bool:
    return cell.isdigit() and fewest_digits <= len(cell) <= most_digits


def may_be_a_stamp(field: str) -> bool:
    return is_text(field) and sum(map(str.isdigit, field)) >= FEWEST_DIGITS_OF_A_STAMP


def columns_of(header: list[str], rows: list[list[str]]) -> list[Column]:
    columns = []
    for position, name in enumerate(header):
        cells = (row[position] for row in rows if position < len(row))
        columns.append(Column(position, name, [cell for cell in cells if not is_missing(cell)]))
    return columns


def columns_listed(columns: list[Column]) -> str:
    return some_of([column.shown for column in columns], MOST_COLUMNS_LISTED)


def named(name: str, columns: list[Column]) -> list[Column]:
    exact = [column for column in columns if column.name == name]
    return exact or [column for column in columns if column.name and column.key == names.key_of(name)]


def find_column(name: str, columns: list[Column]) -> Column:
    """By its name, or by its number from 1."""
    matches = named(name, columns)
    if len(matches) > 1:
        numbers = " and ".join(str(column.position + 1) for column in matches[:2])
        raise unclear(
            f"two columns are named {quoted(name)}", ("give ", Setting("columns"), f" the number of one: {numbers}")
        )
    if matches:
        return matches[0]
    if name.isascii() and _is_whole(name, 1, 9) and 1 <= int(name) <= len(columns):
        return columns[int(name) - 1]
    known = [column.name for column in columns if column.name]
    if not known:
        raise unclear(f"there is no column {quoted(name)}", f"give numbers from 1 to {len(columns)}")
    hint = nearest_hint(name, known)
    guess = f"{hint} The" if hint.endswith("?") else "the"
    raise unclear(f"there is no column {quoted(name)}", f"{guess} columns are {columns_listed(columns)}")
