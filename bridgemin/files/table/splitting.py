"""The rows of a file, split into the columns that are needed.

Lines are split a block at a time. Only a block with something irregular in it, such as a comment, a short row or a
fault, is gone through line by line.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bridgemin.core.base import Bools, Ints
from bridgemin.errors import BadField
from bridgemin.files.columns.column import Column
from bridgemin.files.source.text import Text
from bridgemin.files.syntax.cells import Cells, as_cells, as_written, numbered
from bridgemin.files.table.blocks import split_block
from bridgemin.files.table.layout import Layout
from bridgemin.files.table.rows import COMMENT, Lines, Row, is_value, looks_like_data, split_line, split_row
from bridgemin.files.table.uneven import may_be_shifted, warn_of_shifted_rows
from bridgemin.logbook import Logbook

# The size of a block, a few thousand lines. It fits the processor's cache, and one odd line slows little else.
BLOCK_CHARACTERS = 2**17


class Labels(NamedTuple):
    """A column with few distinct cells. Row i holds `names[codes[i]]`."""

    codes: NDArray[np.int32]
    names: list[str]


@dataclass(frozen=True)
class CellTable:
    lines: Ints
    cells: dict[Column, Cells]
    labels: dict[Column, Labels]

    def take(self, rows: Ints | Bools) -> "CellTable":
        if rows.dtype == bool and rows.all():
            return self
        cells = {column: own[rows] for column, own in self.cells.items()}
        labels = {column: Labels(own.codes[rows], own.names) for column, own in self.labels.items()}
        return CellTable(self.lines[rows], cells, labels)


def read_table(text: Text, layout: Layout, columns: list[Column], labels: list[Column], logbook: Logbook) -> CellTable:
    """Split every row, and keep the cells of `columns` as they are and those of `labels` as codes."""
    positions = sorted({column.position for column in (*columns, *labels)})
    line_parts: list[Ints] = []
    cell_parts: dict[Column, list[Cells]] = {column: [] for column in columns}
    code_parts: dict[Column, list[NDArray[np.int32]]] = {column: [] for column in labels}
    known: dict[Column, dict[bytes, int]] = {column: {} for column in labels}

    source = Lines(text)
    careful = _LineByLine(source, layout, [column.position for column in columns])
    for _ in islice(source, layout.first_line - 1):
        pass
    while lines := source.next_block(BLOCK_CHARACTERS):
        if block := split_block(lines, layout.separator, layout.width, positions):
            numbers = source.number + 1 + np.arange(len(block[positions[0]]))
            source.number += len(numbers)
        else:
            numbers, block = careful.split(lines, positions)
        line_parts.append(numbers)
        for column, cells in cell_parts.items():
            cells.append(block[column.position])
        for column, codes in code_parts.items():
            codes.append(numbered(block[column.position], known[column]))

    logbook.skipped(careful.commented_out, "marked as a comment")
    warn_of_shifted_rows(careful.shifted, layout, logbook)
    # Each column's parts are let go as soon as they are joined.
    whole_cells = {column: np.concatenate(cell_parts.pop(column)) for column in columns}
    names = {column: [as_written(name.decode()) for name in known[column]] for column in labels}
    whole_labels = {column: Labels(np.concatenate(code_parts[column]), names[column]) for column in labels}
    return CellTable(np.concatenate(line_parts), whole_cells, whole_labels)


@dataclass
class _LineByLine:
    """Splits irregular blocks, and gathers the lines to warn of. `chosen` has the positions of the time and value."""

    source: Lines
    layout: Layout
    chosen: list[int]
    commented_out: list[int] = field(default_factory=list)
    shifted: list[int] = field(default_factory=list)

    def split(self, lines: str, positions: list[int]) -> tuple[Ints, dict[int, Cells]]:
        """The line number of each row, and the cells at each of the `positions`."""
        rows = []
        for line in self.source.one_by_one(lines):
            number = self.source.number
            if mark := COMMENT.match(line):
                if looks_like_data(split_line(line[mark.end() :], self.layout.separator), self.layout.width):
                    self.commented_out.append(number)
            elif fields := self._fields(line):
                rows.append(Row(number, fields))
                if len(fields) != self.layout.width and may_be_shifted(fields, self.layout, max(self.chosen)):
                    self.shifted.append(number)
        cells = {position: as_cells([row.field(position) for row in rows]) for position in positions}
        return np.array([row.line for row in rows], dtype=np.int64), cells

    def _fields(self, line: str) -> list[str]:
        """The fields of a line. A quoted field may go on into later lines, but never swallows a row of data."""
        if '"' not in line:
            return split_line(line, self.layout.separator)
        swallowed: list[str] = []

        def following() -> Iterator[str]:
            for later in self.source:
                swallowed.append(later)
                if self._holds_data(later):
                    return
                yield later

        try:
            return split_row(line, self.layout.separator, following())
        except BadField:
            self.source.put_back(swallowed)
            return split_line(line, self.layout.separator)

    def _holds_data(self, line: str) -> bool:
        row = Row(0, split_line(line, self.layout.separator))
        return len(row.fields) >= self.layout.width - 1 and all(is_value(row.field(at)) for at in self.chosen[:2])
