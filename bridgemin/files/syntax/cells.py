"""A column of text as one array, and the idea that lets NumPy read all of it at once.

A cell's *shape* is its text with every digit turned into 9: 2026-03-14 has the shape 9999-99-99. A million cells have
only a few shapes. So a regular expression is matched once for each shape, which tells where the digits of the year,
say, stand, and NumPy then takes those digits from all the cells of that shape.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from bridgemin.core.base import Ints, tiles

# The cells of one column, in UTF-8.
Cells: TypeAlias = NDArray[np.bytes_]

# Longer cells are cut short. They cannot be times or numbers, and each cell of an array takes the room of the longest.
LONGEST_CELL = 120
# The ASCII characters that `str.strip` removes. `bytes.strip` removes fewer by default.
WHITE_SPACE = bytes(code for code in range(ord(" ") + 1) if chr(code).isspace())
TO_NINES = str.maketrans("012345678", "999999999")
_FULL_WIDTH = {code: code - ord("\uff01") + ord("!") for code in range(ord("\uff01"), ord("\uff5e") + 1)}
_ARABIC_AND_PERSIAN = {ord(zero) + digit: ord(str(digit)) for zero in "\u0660\u06f0" for digit in range(10)}
_TYPOGRAPHIC = str.maketrans("\u2212\u2013\u2012\u00a0\u202f\u2009\u3000\u2019", "---    '", "\u200e\u200f")
_PLAIN = _FULL_WIDTH | _ARABIC_AND_PERSIAN | _TYPOGRAPHIC


def plain(field: str) -> str:
    """The field with ASCII digits, signs and spaces in place of their Unicode look-alikes."""
    return field if field.isascii() else field.translate(_PLAIN)


def as_cells(fields: Sequence[str]) -> Cells:
    longest = max(map(len, fields), default=0)
    if longest <= LONGEST_CELL and "".join(fields).isascii():
        return np.strings.strip(np.array(fields, dtype=f"S{max(longest, 1)}"), WHITE_SPACE)
    stripped = (plain(field).strip() for field in fields)
    shortened = (field if len(field) <= LONGEST_CELL else field[:LONGEST_CELL] + "..." for field in stripped)
    return np.array([field.encode(errors="replace") for field in shortened], dtype=np.bytes_)


def without_a_mark(number: str) -> str:
    """Write 1.234 as 1234e-0003, which reads alike under either decimal mark. The long exponent marks it as ours."""
    if "." not in number:
        return number
    negative, digits, exponent = Decimal(number).as_tuple()
    return f"{'-' * negative}{''.join(map(str, digits))}e{exponent:+05}"


def as_written(text: str) -> str:
    """Undo `without_a_mark`, in text that is to be shown."""
    return re.sub(r"\b\d+e[+-]\d{4}\b", lambda number: str(Decimal(number[0])), text)


def text_at(cells: Cells, index: int) -> str:
    return bytes(cells[index]).decode()


@dataclass(frozen=True)
class Shape:
    """The cells that have one shape: their positions in the column, and a row of digits for each."""

    text: str
    rows: Ints
    digits: NDArray[np.uint8]

    @property
    def first_row(self) -> int:
        return int(self.rows[0])

    def digits_of(self, match: re.Match[str], group: str) -> NDArray[np.uint8]:
        """The digits of a named group in a match of `text`. There are none if the group is absent."""
        if match.groupdict().get(group) is None:
            return self.digits[:, :0]
        start, end = match.span(group)
        return self.digits[:, self.text.count("9", 0, start) : self.text.count("9", 0, end)]


def whole_numbers(digits: NDArray[np.uint8]) -> Ints:
    """The number that each row of digits spells."""
    numbers = np.zeros(len(digits), dtype=np.int64)
    # A tile at a time, so that the numbers stay in the processor's cache from digit to digit.
    for tile in tiles(len(digits)):
        part = numbers[tile]
        for column in digits[tile].T:
            part *= 10
            part += column
    return numbers


def shapes_of(cells: Cells) -> Iterator[Shape]:
    """Each shape, in the order of its first cell."""
    if not len(cells):
        return
    characters = np.ascontiguousarray(cells).view(np.uint8).reshape(len(cells), -1)
    known: dict[bytes, int] = {}
    codes = np.concatenate([numbered(_masked(characters[tile]), known) for tile in tiles(len(cells))])
    for shape, rows in zip(known, rows_by_code(codes), strict=True):
        places = [place for place, character in enumerate(shape) if character == ord("9")]
        own = characters if len(known) == 1 else characters.take(rows, axis=0)
        yield Shape(shape.decode(), rows, own.take(places, axis=1) - np.uint8(ord("0")))


def _masked(characters: NDArray[np.uint8]) -> Cells:
    # Bytes below "0" wrap round to large ones. Arithmetic is several times quicker here than a table of bytes.
    digits = characters - np.uint8(ord("0"))
    masked = characters + (digits <= 9) * (np.uint8(9) - digits)
    return masked.view(f"S{characters.shape[1]}").ravel()


def numbered(cells: Cells, known: dict[bytes, int]) -> NDArray[np.int32]:
    """The number of each cell in `known`, to which new cells are added in the order of their first appearance."""
    codes = np.empty(len(cells), dtype=np.int32)
    for tile in tiles(len(cells)):
        part = cells[tile]
        # Neighbours are mostly alike, so only the first of each run is looked up.
        starts = np.flatnonzero(np.append(True, part[1:] != part[:-1]))
        keys = part[starts].tolist()
        for key in dict.fromkeys(keys):
            known.setdefault(key, len(known))
        of_runs = np.fromiter(map(known.__getitem__, keys), dtype=np.int32, count=len(keys))
        codes[tile] = np.repeat(of_runs, np.diff(starts, append=len(part)))
    return codes


def rows_by_code(codes: NDArray[np.int32]) -> list[Ints]:
    """For each code from 0 up, the positions that have it."""
    if not codes.any():
        return [np.arange(len(codes))]
    # NumPy sorts the smallest integer types in linear time.
    order = np.argsort(codes.astype(np.min_scalar_type(codes.max(initial=0))), kind="stable")
    return np.split(order, np.cumsum(np.bincount(codes))[:-1])


def with_leading_zeros(cells: Cells, width: int) -> Cells:
    """Pad the cells with zeros. NumPy 2.0's zfill cuts longer cells, so each gets a width of at least its own."""
    return np.strings.zfill(cells, np.maximum(np.strings.str_len(cells), width))
