"""Two versions of one CSV file, cell by cell."""

import csv
import io
from collections import Counter
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from math import isfinite
from typing import NamedTuple

# The columns that say which row this is.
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


class Differences(NamedTuple):
    messages: list[str]
    cells_compared: int


def compare_tables(
    name: str, one: Version, other: Version, tolerance: Tolerance, only: Collection[str] | None = None
) -> Differences:
    """Rows are matched by their KEY_COLUMNS, and then by their order. `only` limits the columns that are compared."""
    ours, theirs = _keyed_rows(one.content), _keyed_rows(other.content)
    messages = []
    cells = 0
    for key in ours | theirs:
        if key not in ours or key not in theirs:
            lacking = other if key in ours else one
            messages.append(f"{name}, {key}: the row is missing from {lacking.origin}")
            continue
        for column in ours[key] | theirs[key]:
            if only is not None and column not in only:
                continue
            cells += 1
            a, b = ours[key].get(column, NO_VALUE), theirs[key].get(column, NO_VALUE)
            if not tolerance.agree(a, b):
                values = f"{a or 'empty'} in {one.origin}, {b or 'empty'} in {other.origin}"
                messages.append(f"{name}, {key}, {column}: {values}")
    return Differences(messages, cells)


def with_columns(version: Version, count: int) -> Version:
    """The table with only its first so many columns."""
    kept = io.StringIO()
    with suppress(csv.Error):
        csv.writer(kept).writerows(row[:count] for row in csv.reader(_as_text(version.content)))
    return version._replace(content=kept.getvalue().encode())


def _as_text(content: bytes) -> io.StringIO:
    return io.StringIO(content.decode("utf-8-sig", "replace").replace("\0", ""), newline="")


def _keyed_rows(content: bytes) -> dict[str, dict[str, str]]:
    """Each row under a label such as "strategy = eqd, n = 2". Rows that would share a label are numbered."""
    rows: dict[str, dict[str, str]] = {}
    seen = Counter[str]()
    try:
        for row in csv.DictReader(_as_text(content), restkey="extra fields", restval=NO_VALUE):
            label = ", ".join(f"{column} = {_rounded(row[column])}" for column in KEY_COLUMNS if column in row)
            seen[label] += 1
            if not label or seen[label] > 1:
                label = f"{label or 'row'} #{seen[label]}"
            rows[label] = {column: str(value) for column, value in row.items()}
    except csv.Error as error:
        rows[f"unreadable ({error})"] = {}
    return rows


def _rounded(text: str) -> str:
    """The edges of bins are computed, and may differ in their last digits. Adding 0 turns -0 into 0."""
    try:
        return f"{round(float(text), 12) + 0.0:.10g}"
    except ValueError:
        return text
