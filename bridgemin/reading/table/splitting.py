"""The rows of a file, split into the columns that are needed.

Lines are split a block at a time. Only a block with something irregular in it, such as a comment, a short row or a
fault, is gone through line by line.
"""

from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from bridgemin.core.base import Bools, Ints
from bridgemin.errors import BadField
from bridgemin.reading.columns.column import Column
from bridgemin.reading.source.text import Text
from bridgemin.reading.syntax.cells import Cells, as_cells, numbered
from bridgemin.reading.table.blocks import split_block
from bridgemin.reading.table.layout import Layout
from bridgemin.reading.table.rows import COMMENT, SPACE, Lines, looks_like_data, split_line, split_row
from bridgemin.series.logbook import Logbook

# Some thousand lines: few enough to stay in the processor's cache, and for one odd line to slow little else.
BLOCK_CHARACTERS = 2**17


@dataclass(frozen=True)
class Labels:
    """A column with few distinct cells. Row i holds `names[codes[i]]`."""

    codes: NDArray[np.int32]
    names: list[str]


@dataclass(frozen=True)
class Table:
    lines: Ints
    cells: dict[Column, Cells]
    labels: dict[Column, Labels]

    def take(self, rows: Ints | Bools) -> "Table":
        if rows.dtype == bool and rows.all():
            return self
        cells = {column: own[rows] for column, own in self.cells.items()}
        labels = {column: Labels(own.codes[rows], own.names) for column, own in self.labels.items()}
        return Table(self.lines[rows], cells, labels)


@dataclass(frozen=True)
class _Block:
    lines: Ints
    # By the column's position.
    cells: dict[int, Cells]


def read_table(text: Text, layout: Layout, columns: list[Column], labels: list[Column], logbook: Logbook) -> Table:
    positions = sorted({column.position for column in (*columns, *labels)})
    line_parts: list[Ints] = []
    cell_parts: dict[Column, list[Cells]] = {column: [] for column in columns}
    code_parts: dict[Column, list[NDArray[np.int32]]] = {column: [] for column in labels}
    known: dict[Column, dict[bytes, int]] = {column: {} for column in labels}
    commented_out: list[int] = []

    source = Lines(text)
    for _ in islice(source, layout.first_line - 1):
        pass
    while lines := source.next_block(BLOCK_CHARACTERS):
        if split := split_block(lines, layout.separator, len(layout.columns), positions):
            count = len(split[positions[0]])
            block = _Block(source.number + 1 + np.arange(count), split)
            source.number += count
        else:
            block = _split_one_by_one(source, lines, layout, positions, commented_out, logbook)
        line_parts.append(block.lines)
        for column, cells in cell_parts.items():
            cells.append(block.cells[column.position])
        for column, codes in code_parts.items():
            codes.append(numbered(block.cells[column.position], known[column]))

    logbook.skipped(commented_out, "marked as a comment")
    # Each column's parts are let go as soon as they are joined.
    whole_cells = {column: np.concatenate(cell_parts.pop(column)) for column in columns}
    names = {column: [name.decode() for name in known[column]] for column in labels}
    whole_labels = {column: Labels(np.concatenate(code_parts[column]), names[column]) for column in labels}
    return Table(np.concatenate(line_parts), whole_cells, whole_labels)


def _split_one_by_one(
    source: Lines, lines: str, layout: Layout, positions: list[int], commented_out: list[int], logbook: Logbook
) -> _Block:
    width = len(layout.columns)
    numbers, rows = [], []
    for line in source.one_by_one(lines):
        number = source.number
        if mark := COMMENT.match(line):
            if looks_like_data(split_line(line[mark.end() :], layout.separator), width):
                commented_out.append(number)
            continue
        try:
            row = split_row(line, layout.separator, source)
        except BadField as error:
            raise error.at(logbook.at(number)) from None
        # Between spaces, a missing field cannot be told from its neighbours.
        if len(row) > width or (layout.separator == SPACE and 1 < len(row) < width):
            cause = f"expected {width} fields, found {len(row)}"
            raise logbook.refusal("uneven row", cause, number, "mend the line, or put a # before it to skip it")
        if row:
            numbers.append(number)
            rows.append(row + [""] * (width - len(row)))
    cells = {position: as_cells([row[position] for row in rows]) for position in positions}
    return _Block(np.array(numbers, dtype=np.int64), cells)
