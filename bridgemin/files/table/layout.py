"""Where the table is in a file, settled on its first lines: the separator, the names and the first line of data.

Each of these is taken from the user's options, or else from what the kind of file states, and only then guessed.
"""

import re
from dataclasses import dataclass, replace

from bridgemin.files.checks.codes import declared_in
from bridgemin.files.columns.column import Column, columns_of
from bridgemin.files.columns.names import names_a_time
from bridgemin.files.source.text import Text
from bridgemin.files.syntax.forms import is_time
from bridgemin.files.syntax.missing import numbers_among
from bridgemin.files.table.rows import (
    COMMENT,
    COMMENT_MARK,
    SPACE,
    Lines,
    Row,
    holds_a_point,
    is_text,
    looks_like_data,
    split_line,
)
from bridgemin.files.table.separator import find_separator, separator_around, separator_without_times
from bridgemin.files.table.top import find_top, names_of
from bridgemin.logbook import Logbook
from bridgemin.options import Dialect
from bridgemin.remarks import Setting

SAMPLE_LINES = 400
# The most characters in the sample, so that very wide lines end it sooner.
SAMPLE_CHARACTERS = 500_000
# The most columns beyond the usual width. Fields further to the right are ignored.
MOST_EXTRA_COLUMNS = 50


@dataclass(frozen=True)
class Sample:
    """The lines that hold something, and the comments among them without their marks, by line number."""

    lines: dict[int, str]
    comments: dict[int, str]

    def rows(self, separator: str) -> list[Row]:
        return [Row(number, fields) for number, line in self.lines.items() if (fields := split_line(line, separator))]

    def commented_rows(self, separator: str) -> list[Row]:
        return [Row(number, split_line(line, separator) or line.split()) for number, line in self.comments.items()]

    def above(self, number: int) -> list[str]:
        return [line for own, line in (self.lines | self.comments).items() if own < number]


def take_sample(text: Text, start: int) -> Sample:
    """The lines from `start` on, and those that come just before it."""
    sample = Sample({}, {})
    lines = Lines(text)
    count = size = 0
    for line in lines:
        if mark := COMMENT.match(line):
            _keep_the_latest(sample.comments, lines.number, line[mark.end() :], start)
        elif not line.strip(" \t\n,;"):
            continue
        elif lines.number < start:
            _keep_the_latest(sample.lines, lines.number, line, start)
        else:
            sample.lines[lines.number] = line
            count, size = count + 1, size + len(line)
        if count == SAMPLE_LINES or size > SAMPLE_CHARACTERS:
            break
    return sample


def _keep_the_latest(kept: dict[int, str], number: int, line: str, start: int) -> None:
    """Add a line, and drop the earliest if there are too many. The one at `start` stays, as it may be the header."""
    kept[number] = line
    if len(kept) > SAMPLE_LINES:
        del kept[next(own for own in kept if own != start)]


@dataclass(frozen=True)
class Layout:
    """How a table is laid out.

    Attributes:
        separator: One character. A space stands for any run of spaces and tabs.
        header_line: The line that names the columns, or None.
        first_line: The first line of data.
        columns: Every column that any row of the sample has.
        width: How many of them the header names or most rows have, whichever is more.
        named: How many of them the header names.
        data: The rows of the sample, from the first line of data on.
        unread: The rows above the data, other than the header, and comments there that look like data.
        declared: The codes that the file itself gives for no value.
    """

    separator: str
    header_line: int | None
    first_line: int
    columns: list[Column]
    width: int
    named: int
    data: list[Row]
    unread: list[Row]
    declared: list[float]

    @property
    def top_line(self) -> int:
        return self.header_line or self.first_line


def without_comment_marks(text: Text, header: int | str | None) -> Text:
    """The text with its comment marks removed, if every line under the user's `header` starts like a comment."""
    if not isinstance(header, int) or any(number > header for number in take_sample(text, header).lines):
        return text
    return replace(text, data=re.sub(rf"(?m)(?:^|(?<=\r))[ \t]*{COMMENT_MARK}".encode(), b"", text.data))


def find_layout(text: Text, dialect: Dialect, logbook: Logbook) -> Layout | None:
    """The layout of the table, or None if the file holds no value at all."""
    start = dialect.header if isinstance(dialect.header, int) else 1
    sample = take_sample(text, start)
    separator = dialect.separator or text.stated.separator or _guess_separator(text, sample, start, dialect)
    rows, comments = sample.rows(separator), sample.commented_rows(separator)
    if rows and len(rows[-1].fields) == 1 and not dialect.step and not any(holds_a_point(row.fields) for row in rows):
        # Splitting drops the empty value of a row such as "8,". Here it is the only sign of a second column.
        rows = [Row(n, [*own, ""] if sample.lines[n].rstrip(" \n").endswith(separator) else own) for n, own in rows]
    top = find_top(text, rows, comments, dialect)
    if top is None and start > 1:
        raise logbook.refusal("no data", (Setting("header", start), " leaves no lines under it"))
    if top is None:
        return None

    header, first_line = top.header, top.first_line
    data = [row for row in rows if row.line >= first_line]
    unread = [row for row in rows if row.line < first_line and row != header]
    if header:
        names = _one_for_each_column(Row(header.line, names_of(header, unread)), data, separator, logbook)
        between = [row for row in comments if header.line < row.line < first_line]
        unread += [row for row in between if looks_like_data(row.fields, len(names))]
    else:
        names = list(text.stated.names or ()) if dialect.header is None else []
        if not (names or dialect.header):
            _warn_of_numbered_header(data, logbook)
    width = max(len(names), top.width)
    widest = min(max(len(row.fields) for row in data), width + MOST_EXTRA_COLUMNS)
    columns = columns_of(names + [""] * (max(width, widest) - len(names)), [row.fields for row in data])
    declared = numbers_among([text.stated.null]) if text.stated.null else declared_in(sample.above(first_line))
    header_line = header.line if header else None
    return Layout(separator, header_line, first_line, columns, width, len(names), data, unread, declared)


def _guess_separator(text: Text, sample: Sample, start: int, dialect: Dialect) -> str:
    lines = [line for number, line in sample.lines.items() if number >= start]
    if not lines:
        return SPACE
    if dialect.step:
        return separator_without_times(lines, dialect.decimal)
    if " " in (dialect.time_format or "") and (around := separator_around(str(dialect.time_format), lines)):
        return around
    separator = find_separator(lines)
    if separator is None:
        remedy = ("say which with ", Setting("separator", ","), " or ", Setting("separator", "space"))
        raise text.error(max(sample.lines), "commas and spaces could each be the separator", remedy)
    return separator


def _one_for_each_column(header: Row, data: list[Row], separator: str, logbook: Logbook) -> list[str]:
    """The header's names, matched to the columns from the left, except where R has left its row labels unnamed."""
    names, rows = header.fields, [row.fields for row in data]
    widest = max(map(len, rows))
    if len(names) > widest and names[-1].startswith("#"):
        # With no column under it, this is a remark.
        names = names[:-1]
    if separator == SPACE and len(names) > widest:
        # Names with spaces in them cannot be matched to the columns.
        return _with_date_and_time_as_one(names, rows[0]) or []
    mostly_wider = 2 * sum(len(fields) > len(names) for fields in rows) > len(rows)
    if not names or widest != len(names) + 1 or not mostly_wider:
        return names
    first = Column(0, "", [fields[0] for fields in rows])
    last = [fields[-1] for fields in rows if len(fields) == widest]
    split_decimal = separator == "," and all(map(str.isdigit, last))
    if not first.counts_rows or split_decimal or all(map(is_text, last)):
        return names
    remedy = ("if it is not, give ", Setting("columns"), " by their numbers")
    logbook.warn("row labels", "the first column has no name, so it is taken for row labels", header.line, remedy)
    return ["", *names]


def _with_date_and_time_as_one(names: list[str], fields: list[str]) -> list[str] | None:
    """The names with those of a date and its time of day joined, since between spaces the two are one field."""
    if len(names) != len(fields) + 1:
        return None
    for position, field in enumerate(fields):
        pair = names[position : position + 2]
        if " " in field and is_time(field) and all(map(names_a_time, pair)):
            return [*names[:position], "+".join(pair), *names[position + 2 :]]
    return None


def _warn_of_numbered_header(data: list[Row], logbook: Logbook) -> None:
    first, *rest = data
    if first.fields == ["0", "1"] and rest and all("." in row.fields[0] for row in rest):
        remedy = ("if pandas wrote it as a header, give ", Setting("header", first.line))
        logbook.warn("numbered header", "read as a point", first.line, remedy)
