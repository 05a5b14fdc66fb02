"""A file of any kind that holds a table, opened as text: packed files, workbooks, JSON and well logs.

What is inside is told by the first bytes, never by the name, so all of this works on standard input too.
"""

import re
from dataclasses import replace
from pathlib import Path

from bridgemin import limits
from bridgemin.files.source.archives import packing_of, unpack
from bridgemin.files.source.json_files import json_as_table
from bridgemin.files.source.text import Text, decode, name_of, read_bytes, within_limit
from bridgemin.files.source.well_logs import as_table, is_well_log
from bridgemin.files.source.workbooks import sheet_as_text
from bridgemin.files.table.rows import is_value
from bridgemin.logbook import Logbook
from bridgemin.options import Dialect
from bridgemin.remarks import Setting, listed_lines

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
# The most layers of packing; a packed workbook has two. There must be a limit, since an archive can hold itself.
MOST_LAYERS = 3
# The start of XML or HTML. The <DATE> in a trading terminal's header does not match, since no tag is closed.
_MARKUP = re.compile(rb"(?is)(?:\xef\xbb\xbf)?\s*<(?:\?xml|!doctype \w+|html|(?=[\w!].*?(?:</\w|/>)))")
OPENING_BYTES = 2**16
# A line that is one quoted field, after any byte-order mark and before any empty fields.
_QUOTED_LINE = re.compile(rb'(?:^|(?<=[\r\n])|(?<=^\xef\xbb\xbf))"((?:[^"\r\n]|"")*+)"[,; \t]*(?![^\r\n])')


def open_table(path: Path | None, dialect: Dialect, logbook: Logbook) -> Text:
    """The file's table as text. Its lines keep the numbers that they have in the file, or as rows of the sheet."""
    name, data = name_of(path), read_bytes(path, limits.POINT_FILE_BYTES)
    packings: list[str] = []
    member = None
    for _ in range(MOST_LAYERS):
        packing = packing_of(data)
        unpacked = unpack(data, packing, name, dialect.sheet) if packing else None
        if packing is None or unpacked is None:
            break
        data = unpacked.data
        packings.append(packing)
        if unpacked.member:
            member, dialect = unpacked.member, replace(dialect, sheet=None)

    if packing_of(data) == "zip" or data.startswith(_OLD_EXCEL):
        text = within_limit(sheet_as_text(name, data, dialect, logbook), limits.POINT_FILE_LINES)
    else:
        text = _open_text(decode(name, data, limits.POINT_FILE_LINES, dialect.encoding), dialect, logbook)
    if not (dialect.step or text.stated.separator):
        text = _without_quotes_around_rows(text, logbook)
    return replace(text, kinds=(*packings, *text.kinds), part=member or text.part)


def _open_text(text: Text, dialect: Dialect, logbook: Logbook) -> Text:
    text = _without_nul_bytes(text, logbook)
    # A separator says that this is a plain table, however it begins.
    if dialect.separator is None and (table := json_as_table(text, dialect, logbook)):
        return within_limit(table, limits.POINT_FILE_LINES)
    if dialect.separator is None and (markup := _MARKUP.match(text.data, 0, OPENING_BYTES)):
        kind, reader = ("HTML", "read_html") if b"html" in markup[0].lower() else ("XML", "read_xml")
        remedy = f"export the data as CSV or JSON, or in Python read the file with pandas.{reader} and pass the columns"
        raise logbook.refusal("markup", f"this is {kind}, which bridgemin does not read", remedy=remedy)
    if dialect.sheet is not None:
        cause = (Setting("sheet"), " is for workbooks, archives and JSON, and this is none of them")
        raise logbook.refusal("no workbook", cause)
    return as_table(text) if is_well_log(text) else replace(text, kinds=("text",))


def _without_quotes_around_rows(text: Text, logbook: Logbook) -> Text:
    """Unquote the lines if most are one quoted field, as a spreadsheet saves a table that it read into one column."""
    opening = text.data[:OPENING_BYTES]
    fields = [field.decode("latin-1") for field in _QUOTED_LINE.findall(opening)]
    rows = [field for field in fields if re.search(r"[,;|\t]", field) and not is_value(field)]
    if 2 * len(rows) <= sum(bool(line.strip(b",; \t")) for line in opening.splitlines()):
        return text
    logbook.note("quoted rows", "each line is one quoted field, so the table is read from inside the quotes")
    return replace(text, data=_QUOTED_LINE.sub(lambda line: line[1].replace(b'""', b'"'), text.data))


def _without_nul_bytes(text: Text, logbook: Logbook) -> Text:
    """Drop the NUL bytes that a power cut leaves, and the start of their line, which may end in half a number."""
    if b"\0" not in text.data:
        return text
    lines = text.data.splitlines(keepends=True)
    damaged = [index for index, line in enumerate(lines) if b"\0" in line]
    # Some programs end or pad every line with NUL bytes, and those lines are whole.
    padding = rb"(?<!\0)\0++(?=[\r\n])" if 2 * len(damaged) > len(lines) else rb"(?<!\0)\0(?=[\r\n])"
    cut_short = []
    for index in damaged:
        before, _, after = re.sub(padding, b"", lines[index]).rpartition(b"\0")
        lines[index] = after
        if before.strip(b"\0"):
            cut_short.append(index + 1)
    where = listed_lines([index + 1 for index in damaged])
    logbook.left_out("NUL bytes", f"skipped NUL bytes, as a power cut leaves them ({where})")
    logbook.skipped(cut_short, "cut short by NUL bytes")
    return replace(text, data=b"".join(lines))
