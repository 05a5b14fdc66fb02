"""Words in place of a number: those that mean no value, and those that mean a value beyond the sensor's range."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Literal

import numpy as np

from bridgemin.core.base import Bools
from bridgemin.errors import BadField
from bridgemin.files.syntax.cells import Cells, as_cells, plain, shapes_of
from bridgemin.files.syntax.numbers import read_numbers
from bridgemin.names import Decimal

# The value of `missing` which says that a suspected code is a real value.
NO_CODES = "none"

_MISSING = re.compile(
    r"|n/?a|n\.a\.|<na>|[+-]?nan|nat|null|\\N|nil|none|missing|unavailable|unknown|undefined|no ?data|\.\.?|\?"
    r"|[-\u2014]+|\*{2,}"
    # A spreadsheet's errors, in English and German, and the hashes of a column that is too narrow.
    r"|#n/a(?: .*)?|#nv|#[\w/]+[!?]|err:\d+|#{3,}",
    re.IGNORECASE,
)
# Weather services write these for a missing reading. Elsewhere in a file they are units or names.
_MISSING_READING = ("M", "MM")
_BELOW_RANGE = re.compile(
    r"[<\u2264][^<>]+|lo|low|under(?:[ _-]?(?:range|flow))?|below.*|bdl|bql|lo[dq]|n\.?d\.?|not detected|-ol|-over",
    re.IGNORECASE,
)
_ABOVE_RANGE = re.compile(
    r"[>\u2265][^<>]+|hi|high|\+?over(?:[ _-]?(?:range|flow|load))?|above.*|\+?ol|ovr|saturated", re.IGNORECASE
)


def is_missing(field: str) -> bool:
    return _MISSING.fullmatch(plain(field)) is not None


def beyond_range(field: str) -> Literal["below", "above"] | None:
    """On which side of the sensor's range a reading such as Low or >400 lies."""
    if is_missing(field):
        return None
    if _BELOW_RANGE.fullmatch(field):
        return "below"
    return "above" if _ABOVE_RANGE.fullmatch(field) else None


def missing_cells(cells: Cells, given: Sequence[str]) -> Bools:
    """Which cells hold a usual word for no value, or one of the words `given`, in any case."""
    missing = np.zeros(len(cells), dtype=bool)
    starts = np.ascontiguousarray(cells.astype("S2")).view(np.uint8).reshape(-1, 2)
    is_digit = (starts >= ord("0")) & (starts <= ord("9"))
    # No word for a missing value has a digit as its first or second character.
    worded = np.flatnonzero(~(is_digit[:, 0] | is_digit[:, 1]))
    for shape in shapes_of(cells[worded]):
        if is_missing(shape.text) or shape.text in _MISSING_READING:
            missing[worded[shape.rows]] = True
    if given:
        missing |= np.isin(np.strings.lower(cells), np.strings.lower(as_cells(given)))
    return missing


def numbers_among(given: Sequence[str]) -> list[float]:
    """The numbers that `missing` names, so that 99 also finds 99.00."""
    numbers = []
    marks: tuple[Decimal, ...] = ("point", "comma")
    for word in given:
        for mark in marks:
            with suppress(BadField):
                numbers.append(float(read_numbers(as_cells([word]), mark).by_mark[mark][0]))
                break
    return numbers
