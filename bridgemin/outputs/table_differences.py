"""The comparison of two versions of one CSV file, cell by cell."""

import csv
import io
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import zip_longest
from math import isfinite
from typing import NamedTuple

# The columns that identify a row.
KEY_COLUMNS = (
    "set",
    "method",
    "statistic",
    "model",
    "beta",
    "x0",
    "x1",
    "strategy",
    "n",
    "n_first",
    "t_left",
    "x_left",
    "first",
    "second",
)
NO_VALUE = "no value"
# The cells of a row, by column.
Row = dict[str, str]


@dataclass(frozen=True)
class Tolerance:
    """Numbers agree if |a - b| <= atol + rtol max(|a|, |b|). Any other text must be equal."""

    rtol: float
    atol: float

    def agree(self, one: str, other: str) -> bool:
        if one == other:
            return True
        try:
            a, b = float(one), float(other)
        except ValueError:
            return False
        return isfinite(a) and isfinite(b) and abs(a - b) <= self.atol + self.rtol * max(abs(a), abs(b))


class Version(NamedTuple):
    """The content of a file, and where it came from, for messages."""

    origin: str
    content: bytes


@dataclass
class Differences:
    """A lazy iterable of messages, one for each cell or row in which two versions of the file `name` differ.

    Rows are matched by their KEY_COLUMNS, and then by their order. `only` limits the columns that are compared.
    """

    name: str
    one: Version
    other: Version
    tolerance: Tolerance
    only: Collection[str] | None = None
    cells_compared: int = 0

    def __iter__(self) -> Iterator[str]:
        # Only rows that are not yet matched are held, so two tables in the same order take almost no memory.
        ours: dict[str, Row] = {}
        theirs: dict[str, Row] = {}
        for our_row, their_row in zip_longest(*(_keyed_rows(version.content) for version in (self.one, self.other))):
            for waiting, arrived in ((ours, our_row), (theirs, their_row)):
                if arrived is not None:
                    key, waiting[key] = arrived
                    if key in ours and key in theirs:
                        yield from self._within(key, ours.pop(key), theirs.pop(key))
        for unmatched, lacking in ((ours, self.other), (theirs, self.one)):
            yield from (f"{self.name}, {key}: the row is missing from {lacking.origin}" for key in unmatched)

    def _within(self, key: str, ours: Row, theirs: Row) -> Iterator[str]:
        for column in ours | theirs:
            if self.only is None or column in self.only:
                self.cells_compared += 1
                a, b = ours.get(column, NO_VALUE), theirs.get(column, NO_VALUE)
                if not self.tolerance.agree(a, b):
                    values = f"{a or 'empty'} in {self.one.origin}, {b or 'empty'} in {self.other.origin}"
                    yield f"{self.name}, {key}, {column}: {values}"


def with_columns(version: Version, count: int) -> Version:
    """The table with only its first `count` columns."""
    kept = io.StringIO()
    with suppress(csv.Error):
        csv.writer(kept).writerows(row[:count] for row in csv.reader(_as_text(version.content)))
    return version._replace(content=kept.getvalue().encode())


def _as_text(content: bytes) -> io.StringIO:
    return io.StringIO(content.decode("utf-8-sig", "replace").replace("\0", ""), newline="")


def _keyed_rows(content: bytes) -> Iterator[tuple[str, Row]]:
    """Each row under a label such as "strategy = eqd, n = 2". Rows that would share a label are numbered."""
    seen = Counter[str]()
    try:
        for row in csv.DictReader(_as_text(content), restkey="extra fields", restval=NO_VALUE):
            label = ", ".join(f"{column} = {_rounded(row[column])}" for column in KEY_COLUMNS if column in row)
            seen[label] += 1
            if not label or seen[label] > 1:
                label = f"{label or 'row'} #{seen[label]}"
            yield label, {column: str(value) for column, value in row.items()}
    except csv.Error as error:
        yield f"unreadable ({error})", {}


def _rounded(text: str) -> str:
    """Round a key, since computed ones such as bin edges may differ in their last digits. Adding 0 turns -0 into 0."""
    try:
        return f"{round(float(text), 12) + 0.0:.10g}"
    except ValueError:
        return text
