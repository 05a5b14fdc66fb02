"""A block of regular lines, split into columns by NumPy without making an object of any line or field.

This is a fast path. `rows.split_row` defines what a line means, and any cells returned here must agree with it.
"""

import re
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from bridgemin import limits
from bridgemin.core.base import Ints
from bridgemin.files.syntax.cells import LONGEST_CELL, TO_NINES, WHITE_SPACE, Cells, as_cells
from bridgemin.files.table.rows import COMMENT_MARK, SPACE, STRAY_MARKS, split_line

_COMMENT_OR_REMARK = re.compile(rf"^[^\S\n]*{COMMENT_MARK}|# ", re.MULTILINE)
_NEWLINE, _QUOTE, _SPACE, _TAB = b'\n" \t'
_LAST_ASCII = 127


class _Fields(NamedTuple):
    """Where each field starts and ends among the block's bytes, with a row for each line."""

    starts: Ints
    ends: Ints


def split_block(block: str, separator: str, width: int, positions: list[int]) -> dict[int, Cells] | None:
    """The cells of the columns at `positions`. None unless every line is a plain row of the same width."""
    if max(positions) >= width or not separator.isascii() or any(mark in block for mark in STRAY_MARKS):
        return None
    # The search for one character is far quicker than for two, or for a pattern.
    marked = "#" in block or "%" in block or ("/" in block and "//" in block)
    if marked and _COMMENT_OR_REMARK.search(block):
        return None
    characters = np.frombuffer(block.encode(), dtype=np.uint8)
    if separator == SPACE:
        fields = _between_spaces(block, characters, width)
    else:
        fields = _between_separators(block, characters, separator, width)
    if fields is None or np.diff(fields.ends[:, -1], prepend=0).max() >= limits.LINE_LENGTH - 1:
        return None
    if np.max(fields.ends[:, positions] - fields.starts[:, positions]) > LONGEST_CELL:
        return None

    padded = np.append(characters, np.zeros(LONGEST_CELL, dtype=np.uint8))
    cells = {position: _cut(padded, fields.starts[:, position], fields.ends[:, position]) for position in positions}
    # A line with nothing in these columns may be one of separators alone, which is no row.
    if np.all([own == b"" for own in cells.values()], axis=0).any():
        return None
    return cells


def _between_separators(block: str, characters: NDArray[np.uint8], separator: str, width: int) -> _Fields | None:
    ends = np.flatnonzero((characters == ord(separator)) | (characters == _NEWLINE))
    quotes = np.flatnonzero(characters == _QUOTE) if '"' in block else np.empty(0, dtype=np.int64)
    if len(quotes):
        outside_quotes = np.searchsorted(quotes, ends) % 2 == 0
        ends = ends[outside_quotes]
    line_ends = characters[ends] == _NEWLINE
    lines = np.count_nonzero(characters == _NEWLINE)
    if np.count_nonzero(line_ends) != lines or len(ends) % lines or len(ends) < lines * width:
        return None
    if not line_ends.reshape(lines, -1)[:, -1].all():
        return None

    starts = np.append(0, ends[:-1] + 1)
    if len(quotes):
        quoted = (characters[starts] == _QUOTE) & (characters[ends - 1] == _QUOTE)
        # Any other quotation mark, such as a doubled one, needs more care.
        if 2 * np.count_nonzero(quoted) != len(quotes):
            return None
        starts, ends = starts + quoted, ends - quoted
    fields = _Fields(starts.reshape(lines, -1), ends.reshape(lines, -1))
    # Separators at the end of a line count for nothing.
    return None if np.any(fields.ends[:, width:] > fields.starts[:, width:]) else fields


def _between_spaces(block: str, characters: NDArray[np.uint8], width: int) -> _Fields | None:
    """The fields between spaces. The first line shows which words form one field, as a date and its time of day do."""
    first_row = split_line(block.partition("\n")[0], SPACE)
    if len(first_row) != width or any(mark in block for mark in ('"', "(", "[")):
        return None
    if ":" in block and not _lines_group_alike(block, first_row):
        return None
    in_word = (characters != _SPACE) & (characters != _TAB) & (characters != _NEWLINE)
    edges = np.flatnonzero(np.diff(in_word, prepend=False))
    line_ends = np.flatnonzero(characters == _NEWLINE)
    bounds = np.array(list(accumulate((field.count(" ") + 1 for field in first_row), initial=0)))
    if len(edges) != 2 * bounds[-1] * len(line_ends):
        return None
    starts = edges[0::2].reshape(len(line_ends), -1)
    ends = edges[1::2].reshape(len(line_ends), -1)
    if np.any(ends[:, -1] > line_ends) or np.any(starts[1:, 0] < line_ends[:-1]):
        return None
    # The words of one field must have a single space between them already.
    joined = np.setdiff1d(np.arange(bounds[-1]), bounds)
    if np.any(starts[:, joined] - ends[:, joined - 1] > 1) or np.any(characters[ends[:, joined - 1]] != _SPACE):
        return None
    return _Fields(starts[:, bounds[:-1]], ends[:, bounds[1:] - 1])


def _lines_group_alike(block: str, first_row: list[str]) -> bool:
    """Whether all lines group their words as the first does. That depends only on a line's shape, and there are few."""
    spaces = [field.count(" ") for field in first_row]
    shapes = set(block.translate(TO_NINES)[:-1].split("\n"))
    return all([field.count(" ") for field in split_line(shape, SPACE)] == spaces for shape in shapes)


def _cut(padded: NDArray[np.uint8], starts: Ints, ends: Ints) -> Cells:
    lengths = ends - starts
    longest = max(int(lengths.max()), 1)
    characters = sliding_window_view(padded, longest)[starts]
    if lengths.min() < longest:
        characters *= np.arange(longest) < lengths[:, None]
    cells: Cells = characters.view(f"S{longest}").ravel()
    if characters.max() > _LAST_ASCII:
        return as_cells([cell.decode() for cell in cells.tolist()])
    padded_with_spaces = np.any(padded[starts] <= _SPACE) or np.any(padded[ends - 1] <= _SPACE)
    return np.strings.strip(cells, WHITE_SPACE) if padded_with_spaces else cells
