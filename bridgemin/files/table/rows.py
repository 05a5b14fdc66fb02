"""Splitting lines into rows of fields, and telling whether a field is a value, text or missing."""

import csv
import io
import re
from collections import deque
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from bridgemin import limits
from bridgemin.errors import BadField
from bridgemin.files.source.text import Text
from bridgemin.files.syntax.cells import TO_NINES
from bridgemin.files.syntax.forms import is_time
from bridgemin.files.syntax.missing import is_missing
from bridgemin.files.syntax.numbers import is_number

SPACE = " "
# Joined files leave a byte-order mark in the middle, DOS a Ctrl-Z at the end, and web pages a space of no width.
STRAY_MARKS = "\ufeff\u200b\x1a"
# Excel writes its errors, such as #N/A and #DIV/0!, with a leading #.
COMMENT_MARK = r"(?:#(?!N/A|[A-Z/0]+[!?])|//|%)[#/%]*"
COMMENT = re.compile(rf"\s*{COMMENT_MARK}")
REMARK = re.compile(r"(?<=[ \t])# .*")
_TOKEN = re.compile(r'"([^"]*)"|([^ \t]+)')


class Row(NamedTuple):
    line: int
    fields: list[str]

    def field(self, position: int) -> str:
        return self.fields[position] if position < len(self.fields) else ""


class Lines:
    """A text's lines, one at a time. A block of them may be looked at ahead, and then taken whole or one by one."""

    def __init__(self, text: Text) -> None:
        self._text = text
        self._stream = text.open()
        self._ahead: deque[str] = deque()
        # The number of the last line taken.
        self.number = 0

    def __iter__(self) -> Iterator[str]:
        return self

    def __next__(self) -> str:
        line = self._ahead.popleft() if self._ahead else self._stream.readline(limits.LINE_LENGTH)
        if not line:
            raise StopIteration
        self.number += 1
        if len(line) >= limits.LINE_LENGTH:
            cause = f"the line is longer than the limit of {limits.LINE_LENGTH:,} characters"
            raise self._text.error(self.number, cause)
        return line.removesuffix("\n").strip(STRAY_MARKS) + "\n"

    def next_block(self, characters: int) -> str:
        """The next block of whole lines. They are not counted: add to `number`, or pass them to `one_by_one`."""
        block = self._stream.read(characters) + self._stream.readline(limits.LINE_LENGTH)
        return block if not block or block.endswith("\n") else block + "\n"

    def put_back(self, lines: list[str]) -> None:
        """Put back the last lines that were taken, so that they come again."""
        self._ahead.extendleft(reversed(lines))
        self.number -= len(lines)

    def one_by_one(self, block: str) -> Iterator[str]:
        """The lines of the block that was just given."""
        self._ahead.extend(io.StringIO(block))
        while self._ahead:
            yield next(self)


def is_value(field: str) -> bool:
    """Whether the field is a number, a date or a time."""
    # Only a leading zero tells one digit from another here, so fields of one shape can share the answer.
    return _is_value(field[:2] + field[2:].translate(TO_NINES))


@lru_cache(maxsize=4096)
def _is_value(field: str) -> bool:
    return is_number(field) or is_time(field)


def is_text(field: str) -> bool:
    return not (is_value(field) or is_missing(field))


def holds_a_point(fields: list[str], fewest_values: int = 2) -> bool:
    """Whether the fields hold a time and a value. If the rows have no times, one value is enough."""
    return sum(map(is_value, fields)) >= fewest_values


def looks_like_data(fields: list[str], width: int) -> bool:
    """Whether a comment's fields may be a row of data that starts with a mark, as a spreadsheet's errors do."""
    return len(fields) == width and any(map(is_value, fields))


def split_row(line: str, separator: str, following: Iterator[str]) -> list[str]:
    """The fields, without empty ones at the end. A quoted field may go on into the lines that follow.

    A comment has no fields. Raises BadField.
    """
    if COMMENT.match(line):
        return []
    if separator == SPACE:
        fields = _split_on_space(REMARK.sub("", line.rstrip("\n")))
    elif '"' in line:
        fields = _split_quoted(line, separator, following)
    else:
        fields = [field.strip() for field in line.split(separator)]
    # In a header, a field that starts like a remark is a name, such as "# of visits".
    if fields and "#" in fields[-1] and (fields[-1][0] != "#" or any(map(is_value, fields))):
        fields[-1] = REMARK.sub("", " " + fields[-1]).strip()
    while fields and not fields[-1]:
        fields.pop()
    return fields


def split_line(line: str, separator: str) -> list[str]:
    """The fields of one line alone, for finding the layout. Quotes that do not close on it count for nothing."""
    try:
        return split_row(line, separator, iter(()))
    except BadField:
        # Most often the last quotation mark is to blame, as in a remark that was cut short.
        before, _, after = line.rpartition('"')
        return split_line(before + after if line.count('"') % 2 else line.replace('"', ""), separator)


def _split_quoted(line: str, separator: str, following: Iterator[str]) -> list[str]:
    without_padding = re.sub(rf'" +(?={re.escape(separator)}|$)', '"', line)
    reader = csv.reader(chain([without_padding], following), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        return [field.strip() for field in next(reader)]
    except csv.Error:
        raise BadField(0, "a quotation mark is not closed at the end of its field") from None


def _split_on_space(line: str) -> list[str]:
    """Split at spaces, but keep a time of day with its date, and a unit in brackets with its name."""
    fields: list[str] = []
    for inside_quotes, bare in _TOKEN.findall(line):
        if fields and _continues(fields[-1], bare):
            fields[-1] += " " + bare
        else:
            fields.append(inside_quotes.strip() or bare)
    return fields


def _continues(field: str, word: str) -> bool:
    if word.startswith(("(", "[")) and word.endswith((")", "]")):
        return not is_value(field)
    # The word may be a time of day, or AM, PM or a zone after one. A number there is the value, not an offset.
    may_go_on = ":" in word or (":" in field and word.isalpha() and len(word) > 1)
    return may_go_on and not is_number(field) and is_time(f"{field} {word}")
