"""Lines to rows of fields, what kind of thing each field is, and which separator does that."""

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
from bridgemin.reading.source.text import Text
from bridgemin.reading.syntax.missing import is_missing
from bridgemin.reading.syntax.numbers import is_number
from bridgemin.reading.syntax.stamps import is_time

SPACE = " "
# These never occur inside a number, as commas and spaces do.
SURE_SEPARATORS = ("\t", ";", "|")
# Joined files leave a byte-order mark in the middle, DOS a Ctrl-Z at the end, and web pages a space of no width.
STRAY_MARKS = "\ufeff\u200b\x1a"
# Excel writes its errors, such as #N/A and #DIV/0!, with a leading #.
COMMENT_MARK = r"(?:#(?!N/A|[A-Z/0]+[!?])|//|%)[#/%]*"
COMMENT = re.compile(rf"\s*{COMMENT_MARK}")
REMARK = re.compile(r"(?<=[ \t])# .*")
_TOKEN = re.compile(r'"([^"]*)"|([^ \t]+)')
TO_NINES = str.maketrans("012345678", "999999999")


class Row(NamedTuple):
    line: int
    fields: list[str]


class Lines:
    """A text's lines, one at a time. A block of them may be looked at ahead, and then taken whole or one by one."""

    def __init__(self, text: Text) -> None:
        self._text = text
        self._stream = text.open()
        self._ahead: deque[str] = deque()
        # That of the last line taken.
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
        """Whole lines, each with its end. They are not counted: add to `number`, or go through `one_by_one`."""
        block = self._stream.read(characters) + self._stream.readline(limits.LINE_LENGTH)
        return block if not block or block.endswith("\n") else block + "\n"

    def one_by_one(self, block: str) -> Iterator[str]:
        """The lines of the block that was just given."""
        self._ahead.extend(io.StringIO(block))
        while self._ahead:
            yield next(self)


def is_value(field: str) -> bool:
    """A number, a date or a time."""
    # Only a leading zero tells one digit from another here, so fields of one shape can share the answer.
    return _is_value(field[:2] + field[2:].translate(TO_NINES))


@lru_cache(maxsize=4096)
def _is_value(field: str) -> bool:
    return is_number(field) or is_time(field)


def is_text(field: str) -> bool:
    return not (is_value(field) or is_missing(field))


def holds_a_point(fields: list[str]) -> bool:
    return sum(map(is_value, fields)) >= 2


def looks_like_data(fields: list[str], width: int) -> bool:
    """For a comment, which may be a row that starts with a mark by chance, as a spreadsheet's errors do."""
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
    if fields and "#" in fields[-1]:
        fields[-1] = REMARK.sub("", " " + fields[-1]).strip()
    while fields and not fields[-1]:
        fields.pop()
    return fields


def split_line(line: str, separator: str) -> list[str]:
    """The fields of one line alone, for finding the layout. Quotes that do not close on it count for nothing."""
    try:
        return split_row(line, separator, iter(()))
    except BadField:
        return split_line(line.replace('"', ""), separator)


def _split_quoted(line: str, separator: str, following: Iterator[str]) -> list[str]:
    without_padding = re.sub(rf'" +(?={re.escape(separator)}|$)', '"', line)
    reader = csv.reader(chain([without_padding], following), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        return [field.strip() for field in next(reader)]
    except csv.Error:
        raise BadField(0, "a quotation mark is not closed at the end of its field") from None


def _split_on_space(line: str) -> list[str]:
    """A time of day stays with its date, and a unit in brackets with its name."""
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
    # A time of day, or AM, PM or a zone after it. A number there is the value, though it could be an offset.
    may_go_on = ":" in word or (":" in field and word.isalpha() and len(word) > 1)
    return may_go_on and not is_number(field) and is_time(f"{field} {word}")


def find_separator(lines: list[str]) -> str | None:
    """The separator under which the lines hold points. None if commas and spaces do so equally well."""
    present = [mark for mark in (*SURE_SEPARATORS, ",") if any(mark in line for line in lines)]
    split = {mark: [split_line(line, mark) for line in lines] for mark in (*present, SPACE)}
    points = {mark: list(filter(holds_a_point, split.get(mark, []))) for mark in (*SURE_SEPARATORS, ",", SPACE)}
    most = max(map(len, points.values()))
    for mark in present:
        if 4 * len(points[mark]) < len(lines) and _parts_odd_times(mark, split, 4 * most < len(lines)):
            return mark
    if most == 0:
        return next((mark for mark in present if mark in lines[-1]), SPACE)
    if _tabs_only_align(points["\t"], points[SPACE]):
        points["\t"] = []
    for mark in SURE_SEPARATORS:
        if 2 * len(points[mark]) > most:
            return mark

    by_commas, by_spaces = _readable(points[","]), _readable(points[SPACE])
    if by_commas == by_spaces:
        by_commas, by_spaces = _headers(split.get(",", [])), _headers(split[SPACE])
    if by_commas == by_spaces:
        return None
    return "," if by_commas > by_spaces else SPACE


def _parts_odd_times(mark: str, split: dict[str, list[list[str]]], no_rival: bool) -> bool:
    """Whether this is the separator though it gives no points, because the times need a format to be read."""
    rows = split[mark]
    if 4 * sum(len(row) > 1 and any(map(is_value, row)) for row in rows) <= 3 * len(rows):
        return False
    if no_rival:
        return True
    # Spaces find numbers inside a time such as "Jan 3 2026 at 12h". But they leave the true separator in a word.
    if mark == "\t":
        return all(map(is_text, rows[0])) and len(split[SPACE][0]) < len(split[SPACE][-1]) and len(rows[0]) > 1
    others = [other for other in split if other not in (mark, SPACE)]
    return not others and all(any(mark in word and is_text(word) for word in row) for row in split[SPACE][-2:])


def _tabs_only_align(by_tabs: list[list[str]], by_spaces: list[list[str]]) -> bool:
    """Whether tabs, or tabs and spaces, are used to line the columns up."""
    if len(set(map(len, by_spaces))) != 1 or len(by_spaces) < len(by_tabs):
        return False
    return len(set(map(len, by_tabs))) > 1 or len(by_tabs) < len(by_spaces)


def _readable(rows: list[list[str]]) -> float:
    """The number of rows, each counted by the share of its fields that are not text."""
    return sum(1 - sum(map(is_text, row)) / len(row) for row in rows)


def _headers(rows: list[list[str]]) -> int:
    return sum(len(row) > 1 and all(map(is_text, row)) for row in rows)
