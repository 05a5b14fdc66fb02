"""The first and the last rows of data, settled once the columns are known.

Above them may stand titles, settings and units, and below them a row of totals, a count or a word on the source.
"""

import re
from dataclasses import replace

from bridgemin.errors import quoted
from bridgemin.files.columns.column import Column, may_be_a_stamp
from bridgemin.files.columns.names import are_units
from bridgemin.files.source.text import Text
from bridgemin.files.syntax.forms import is_time
from bridgemin.files.syntax.missing import beyond_range
from bridgemin.files.table.layout import Layout
from bridgemin.files.table.rows import STRAY_MARKS, Row, holds_a_point, is_text, is_value, split_line
from bridgemin.logbook import Logbook
from bridgemin.options import Dialect

TAIL_BYTES = 20_000
_SUMMARY = re.compile(
    r"\W*(?:grand |sub)?(?:totals?|totale|sum|summe|somme|suma|gesamt\w*|average|avg|mean|mittel\w*|durchschnitt"
    r"|moyenne|median|min|minimum|max|maximum|count|std|stdev|summary|overall|合計|合计|итого)\b",
    re.IGNORECASE,
)


def first_line_of(layout: Layout, chosen: tuple[Column, ...], dialect: Dialect, logbook: Logbook) -> int:
    """The first line of data, judged by the chosen columns alone. Each row above it gets a note or a warning."""
    unread, data = list(layout.unread), list(layout.data)
    while len(data) > 1 and _are_words(data[0], chosen):
        unread.append(data.pop(0))
    # Settings beside the first rows of a table without a header make those look unlike the others.
    while layout.header_line is None and unread and _are_alike(unread[-1], data[0], chosen):
        data.insert(0, unread.pop())

    for row in unread:
        if layout.header_line is not None and row.line < layout.header_line:
            may_be_data = dialect.header is None and holds_a_point(row.fields)
        elif layout.header_line is not None and _are_words(row, chosen):
            may_be_data = False
        else:
            may_be_data = any(map(is_value, row.fields))
        cause = f"not read as data: {quoted(layout.separator.join(row.fields))}"
        logbook.left_out("line above the table", cause, row.line, harmless=not may_be_data)
    return data[0].line


def _are_words(row: Row, chosen: tuple[Column, ...]) -> bool:
    """Whether the chosen cells are all words, as in a row of units. A word for the value alone may be a reading."""
    cells = [row.field(column.position) for column in chosen]
    words = all(is_text(cell) and not re.search(r"\d", cell) for cell in cells)
    return words and (len(chosen) > 1 or are_units(cells))


def _are_alike(row: Row, first: Row, chosen: tuple[Column, ...]) -> bool:
    pairs = [(row.field(column.position), first.field(column.position)) for column in chosen]
    return len(row.fields) >= len(first.fields) and all(is_value(a) and is_time(a) == is_time(b) for a, b in pairs)


def without_footer(text: Text, layout: Layout, chosen: tuple[Column, ...], logbook: Logbook) -> Text:
    end = offset = len(text.data)
    closing: list[tuple[int, str]] = []
    # The first of these lines may have been cut, or else is the file's first.
    for raw in reversed(text.data[-TAIL_BYTES:].splitlines(keepends=True)[1:]):
        offset -= len(raw)
        line = raw.decode(text.encoding, "replace").strip(STRAY_MARKS)
        if not (fields := split_line(line, layout.separator)):
            continue
        # An odd quotation mark closes a field that began on an earlier line.
        if line.count('"') % 2 or not _is_closing(Row(0, fields), chosen, layout.width):
            break
        number = text.line_at(offset)
        if number <= layout.first_line:
            break
        closing.append((number, line.strip()))
        end = offset
    else:
        # No row of data was found. The text is kept, so that the refusal names the table's first line.
        return text
    for number, line in reversed(closing):
        harmless = bool(_SUMMARY.match(line)) or not re.search(r"\d", line)
        cause = f"this closing line is not read as data: {quoted(line)}"
        logbook.left_out("closing line", cause, number, harmless=harmless)
    return replace(text, data=text.data[:end])


def _is_closing(row: Row, chosen: tuple[Column, ...], width: int) -> bool:
    """Whether a row is a closing line and not data. `chosen` has the time's columns, if any, and then the value's."""
    time, fields = chosen[0], row.fields
    when, value = row.field(time.position), row.field(chosen[-1].position)
    first = next(filter(None, fields))
    if is_value(when) or not any(map(is_text, fields)) or re.match(r"[+-]?\.?\d", first):
        return False
    if len(chosen) == 1 and beyond_range(value):
        return False
    if _SUMMARY.match(first) or _SUMMARY.match(when):
        return True
    if may_be_a_stamp(when) and not time.holds_times and time.holds_words and is_value(value):
        return False
    if time.holds_times and is_text(when) and not re.search(r"\d", when):
        return True
    return len(fields) != width or not any(re.search(r"\d", field) for field in fields)
