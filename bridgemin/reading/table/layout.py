"""Where the table is in a file, settled on its first lines: the separator, the names and the first line of data."""

from collections import Counter
from dataclasses import dataclass

from bridgemin.errors import quoted
from bridgemin.reading.checks.codes import declared_in
from bridgemin.reading.columns.column import Column, columns_of, may_be_a_stamp
from bridgemin.reading.columns.names import are_units, names_a_time
from bridgemin.reading.source.text import Text
from bridgemin.reading.source.well_logs import WellLog
from bridgemin.reading.syntax.missing import is_missing, numbers_among
from bridgemin.reading.syntax.stamps import is_time
from bridgemin.reading.table.header import find_header, has_a_time_name, is_worded, names_of
from bridgemin.reading.table.rows import (
    COMMENT,
    SPACE,
    Lines,
    Row,
    find_separator,
    holds_a_point,
    is_text,
    is_value,
    looks_like_data,
    split_line,
)
from bridgemin.series.logbook import Logbook

SAMPLE_LINES = 400
# Very wide lines end the sample sooner.
SAMPLE_CHARACTERS = 500_000


@dataclass(frozen=True)
class Layout:
    separator: str
    # The header's line, or the first line of data if there is no header.
    top_line: int
    first_line: int
    columns: list[Column]
    # The codes that the file itself gives for no value.
    declared: list[float]


@dataclass(frozen=True)
class _Sample:
    """The first lines that hold something, and the comments among them without their marks, by line number."""

    lines: dict[int, str]
    comments: dict[int, str]


def find_layout(text: Text, wanted: tuple[str, str] | None, logbook: Logbook) -> Layout | None:
    """None if the file holds no value at all."""
    sample = _take_sample(text)
    separator = find_separator(list(sample.lines.values()))
    if separator is None:
        raise text.error(max(sample.lines), "commas and spaces could each be the separator", "add a header line")
    rows = [Row(number, fields) for number, line in sample.lines.items() if (fields := split_line(line, separator))]
    points = _rows_with_points(rows)
    if not points:
        _refuse_stray_values(text, rows, sample)
        return None

    comments = [Row(number, split_line(line, separator) or line.split()) for number, line in sample.comments.items()]
    first_point, width = _first_usual_row(rows, points)
    above = [row for row in rows if row.line < first_point]
    comments = [row for row in comments if row.line < first_point]
    header = rows[0] if _is_numbered_header(rows[0]) else find_header(above, comments, wanted, width)
    first_line = min([first_point, *(row.line for row in above if _starts_data(row, header))])
    above = [row for row in above if row.line < first_line]
    data = [row.fields for row in rows if row.line >= first_line]

    if header:
        names = _one_for_each_column(Row(header.line, names_of(header, above)), data, separator, logbook)
        hidden = [row for row in comments if row.line > header.line and looks_like_data(row.fields, len(names))]
    else:
        names, hidden = [""] * width, []
        _doubt_a_first_row_of_0_and_1(data, first_line, logbook)
    _tell_of_unread([row for row in above if row != header] + hidden, header, separator, logbook)
    top_line = header.line if header else first_line
    return Layout(separator, top_line, first_line, columns_of(names, data), _declared_codes(text, sample, first_line))


def _take_sample(text: Text) -> _Sample:
    sample = _Sample({}, {})
    lines = Lines(text)
    size = 0
    for line in lines:
        if mark := COMMENT.match(line):
            sample.comments[lines.number] = line[mark.end() :]
            # Those nearest the data matter most.
            if len(sample.comments) > SAMPLE_LINES:
                del sample.comments[next(iter(sample.comments))]
        elif line.strip(" \t\n,;"):
            sample.lines[lines.number] = line
            size += len(line)
        if len(sample.lines) == SAMPLE_LINES or size > SAMPLE_CHARACTERS:
            break
    return sample


def _rows_with_points(rows: list[Row]) -> list[Row]:
    """Failing those, the rows that would hold a point if their time could be read, or if they had a value."""
    points = [row for row in rows if holds_a_point(row.fields)]
    halves = [row for row in rows if len(row.fields) > 1 and sum(map(is_value, row.fields)) == 1]
    stamped = [row for row in halves if any(map(may_be_a_stamp, row.fields))]
    if len(stamped) > 2 * len(points):
        return stamped
    return points or [row for row in halves if _lacks_only_its_value(row.fields)]


def _lacks_only_its_value(fields: list[str]) -> bool:
    return is_time(fields[0]) or (is_value(fields[0]) and is_missing(fields[1])) or any(map(is_time, fields[2:]))


def _is_numbered_header(row: Row) -> bool:
    """pandas names columns 0, 1, ... if nobody else has, and leaves the index without a name."""
    return row.fields == ["", *map(str, range(len(row.fields) - 1))]


def _first_usual_row(rows: list[Row], points: list[Row]) -> tuple[int, int]:
    """The line of the first point that is laid out as most are, or has no text, and the usual number of fields."""
    patterns = {row.line: tuple(map(is_text, row.fields)) for row in points}
    usual = Counter(patterns.values()).most_common(1)[0][0]
    if _is_numbered_header(rows[0]) and len(patterns) > 1:
        patterns.pop(rows[0].line, None)
    first_usual = next((line for line, pattern in patterns.items() if pattern == usual), points[0].line)
    # Numbers above a clear header, such as a station's position, are not the series.
    headers = [row.line for row in rows if row.line < first_usual and _is_clear_header(row.fields, len(usual))]
    start = max(headers, default=0)
    without_text = [line for line, pattern in patterns.items() if line > start and not any(pattern)]
    return min([first_usual, *without_text]), len(usual)


def _is_clear_header(fields: list[str], width: int) -> bool:
    return len(fields) == width and has_a_time_name(fields) and is_worded(fields)


def _starts_data(row: Row, header: Row | None) -> bool:
    """Under a header, only rows of words or units are not data. Without one, data begin with a value."""
    if header is None:
        return not any(map(is_text, row.fields)) or (len(row.fields) > 1 and is_value(row.fields[0]))
    if row.line <= header.line or are_units(row.fields):
        return False
    return any(map(is_value, row.fields)) or not any(map(is_text, row.fields))


def _one_for_each_column(header: Row, data: list[list[str]], separator: str, logbook: Logbook) -> list[str]:
    """The header's names, matched to the columns. R leaves out the name of its row labels."""
    names = header.fields
    widest = max(map(len, data))
    if separator == SPACE and len(names) > widest:
        # Names with spaces in them cannot be matched to the columns.
        return _with_date_and_time_as_one(names, data[0]) or [""] * widest
    mostly_wider = 2 * sum(len(fields) > len(names) for fields in data) > len(data)
    if widest != len(names) + 1 or not mostly_wider:
        return names
    first = Column(0, "", [fields[0] for fields in data])
    last = [fields[-1] for fields in data]
    split_decimal = separator == "," and all(map(str.isdigit, last))
    if first.counts_rows and not split_decimal and not all(map(is_text, last)):
        logbook.warn("row labels", "the first column has no name, so it is taken for row labels", header.line)
        return ["", *names]
    raise logbook.refusal(
        "short header",
        f"the header has {len(names)} names but the rows have {widest} fields",
        header.line,
        "name every column, and put quotes round numbers that hold the separator",
    )


def _with_date_and_time_as_one(names: list[str], fields: list[str]) -> list[str] | None:
    """Between spaces, a date and its time of day are one field, though they may have a name each."""
    if len(names) != len(fields) + 1:
        return None
    for position, field in enumerate(fields):
        pair = names[position : position + 2]
        if " " in field and is_time(field) and all(map(names_a_time, pair)):
            return [*names[:position], "+".join(pair), *names[position + 2 :]]
    return None


def _doubt_a_first_row_of_0_and_1(data: list[list[str]], line: int, logbook: Logbook) -> None:
    first, *rest = data
    if first == ["0", "1"] and rest and all("." in fields[0] for fields in rest):
        logbook.warn("numbered header", "read as a point", line, "if pandas wrote it as a header, remove it")


def _tell_of_unread(rows: list[Row], header: Row | None, separator: str, logbook: Logbook) -> None:
    """A warning for a row that may have been meant as data, and a note for the others."""
    for row in rows:
        above_the_header = header is not None and row.line < header.line
        doubtful = holds_a_point(row.fields) if above_the_header else any(map(is_value, row.fields))
        cause = f"not read as data: {quoted(separator.join(row.fields))}"
        logbook.left_out("line above the table", cause, row.line, harmless=not doubtful)


def _declared_codes(text: Text, sample: _Sample, first_line: int) -> list[float]:
    if isinstance(text, WellLog) and text.null:
        return numbers_among([text.null])
    return declared_in(line for number, line in (sample.lines | sample.comments).items() if number < first_line)


def _refuse_stray_values(text: Text, rows: list[Row], sample: _Sample) -> None:
    """A header alone is an empty file; anything more is a fault."""
    has_header = len(rows) > 1 and not all(map(is_value, rows[0].fields))
    for row in rows[1:] if has_header else rows:
        if any(map(is_value, row.fields)) or (row == rows[-1] and len(rows) > 2):
            bad = next(filter(is_text, row.fields), None)
            cause = f"{quoted(bad)} is not a number or a date" if bad else "two columns are needed, t and x"
            raise text.error(row.line, f"no line holds a time and a value; here {cause}")
    if len(rows) == 1 and sum(number > rows[0].line for number in sample.comments) > 1:
        raise text.error(max(sample.comments), "every line under the header starts like a comment")
