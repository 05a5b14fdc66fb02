"""Closing lines that are not data: a row of totals, a count, a word on the source."""

import re
from dataclasses import replace

from bridgemin.errors import quoted
from bridgemin.reading.columns.column import Column
from bridgemin.reading.source.text import Text
from bridgemin.reading.table.layout import Layout
from bridgemin.reading.table.rows import STRAY_MARKS, is_text, is_value, split_line
from bridgemin.series.logbook import Logbook

TAIL_BYTES = 20_000
_SUMMARY = re.compile(
    r"\W*(?:grand |sub)?(?:totals?|totale|sum|summe|somme|suma|gesamt\w*|average|avg|mean|mittel\w*|durchschnitt"
    r"|moyenne|median|min|minimum|max|maximum|count|std|stdev|summary|overall|合計|合计|итого)\b",
    re.IGNORECASE,
)


def without_footer(text: Text, layout: Layout, time: Column, logbook: Logbook) -> Text:
    end = offset = len(text.data)
    closing: list[tuple[int, str]] = []
    # The first of these lines may have been cut, or else is the file's first.
    for raw in reversed(text.data[-TAIL_BYTES:].splitlines(keepends=True)[1:]):
        offset -= len(raw)
        line = raw.decode(text.encoding, "replace").strip(STRAY_MARKS)
        if not (fields := split_line(line, layout.separator)):
            continue
        # An odd quotation mark closes a field that began on an earlier line.
        if line.count('"') % 2 or not _is_closing(fields, time, len(layout.columns)):
            break
        number = text.line_at(offset)
        if number <= layout.first_line:
            break
        closing.append((number, line.strip()))
        end = offset
    else:
        # A table with no row of data at all is better refused by its first line.
        return text
    for number, line in reversed(closing):
        harmless = bool(_SUMMARY.match(line)) or not re.search(r"\d", line)
        cause = f"this closing line is not read as data: {quoted(line)}"
        logbook.left_out("closing line", cause, number, harmless=harmless)
    return replace(text, data=text.data[:end])


def _is_closing(fields: list[str], time: Column, width: int) -> bool:
    when = fields[time.position] if time.position < len(fields) else ""
    first = next(filter(None, fields))
    if is_value(when) or not any(map(is_text, fields)) or re.match(r"[+-]?\.?\d", first):
        return False
    if _SUMMARY.match(first) or _SUMMARY.match(when):
        return True
    if time.holds_times and is_text(when) and not re.search(r"\d", when):
        return True
    return len(fields) != width or not any(re.search(r"\d", field) for field in fields)
