"""Booktabs tabulars that fit the text block of amsart, which is among the narrowest that journals use.

Columns that do not fit across the page go into further *bands*, one below the other, each with the row labels. Rows
that do not fit down the page go into further *pieces*, each with the headings. A page may break between two pieces.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from bridgemin.outputs.latex_text import width

# Sizes in points, in 10-point type. The text block is 360 by 584; this leaves room for an indent and for a caption.
PAGE_WIDTH = 348
PAGE_HEIGHT = 520
COLUMN_PADDING = 12
LINE_HEIGHT = 12
# The height of a tabular's rules, with the space around them and below the tabular.
RULES_HEIGHT = 26
# The largest share of the page's width for labels that are repeated in every band.
LABELS_SHARE = 0.55
_DIGIT = re.compile(r"\d")


@dataclass
class Column:
    """A column in LaTeX. Its alignment is l, c or r. Neighbours with the same `group` have it as a heading above them.

    A heading or a cell may have several lines.
    """

    heading: str
    alignment: str
    cells: list[str]
    group: str = ""

    @cached_property
    def width(self) -> float:
        # All digits are equally wide, so a long column has only a few shapes to measure.
        shapes = set(_DIGIT.sub("0", "\0".join(self.cells)).split("\0"))
        return COLUMN_PADDING + max(map(width, {self.heading, *shapes}))


class Columns(NamedTuple):
    """A table that is ready to be set: the columns that say what each row is about, and the others."""

    labels: list[Column]
    results: list[Column]


def tabular(alignments: str, head: Iterable[str], *blocks: Iterable[Sequence[str]]) -> str:
    """One tabular, from the lines of its head and from blocks of rows, with a little space between the blocks."""
    lines = [rf"\begin{{tabular}}{{{alignments}}}", r"\toprule", *head, r"\midrule"]
    for position, block in enumerate(blocks):
        if position:
            lines.append(r"\addlinespace")
        lines += map(row, block)
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}"])


def row(cells: Iterable[str]) -> str:
    return " & ".join(map(_stacked, cells)) + r" \\"


def _stacked(cell: str) -> str:
    if "\n" not in cell:
        return cell
    return r"\shortstack[l]{\strut " + cell.replace("\n", r"\\\strut ") + "}"


def fitted(table: Columns) -> str:
    """The table as tabulars that fit the page. Those that fit on one page together form one box."""
    pages: list[list[str]] = [[]]
    room = float(PAGE_HEIGHT)
    for band in _bands(table):
        for piece, height in _pieces(band):
            if height > room and pages[-1]:
                pages.append([])
                room = PAGE_HEIGHT
            pages[-1].append(piece)
            room -= height
    boxes = [page[0] if len(page) == 1 else "\\shortstack{%\n" + "\\\\[2ex]\n".join(page) + "}" for page in pages]
    return "\n\n\\medskip\n".join(boxes)


def _groups(columns: list[Column]) -> list[list[Column]]:
    return [list(group) for _, group in groupby(columns, key=lambda column: column.group)]


def _width(columns: list[Column]) -> float:
    """The width of some columns side by side. A group is at least as wide as its heading."""
    return sum(
        max(sum(column.width for column in group), COLUMN_PADDING + width(group[0].group)) for group in _groups(columns)
    )


def _bands(table: Columns) -> list[Columns]:
    """Fill each band with as many columns as fit. A group is divided only if it is too wide for a band of its own."""
    labels, results = table
    while len(labels) > 1 and _width(labels) > LABELS_SHARE * PAGE_WIDTH:
        labels, results = labels[:-1], labels[-1:] + results
    bands: list[list[Column]] = [[]]
    for group in _groups(results):
        stays_whole = group[0].group and _width(labels + group) <= PAGE_WIDTH
        for part in [group] if stays_whole else [[column] for column in group]:
            if bands[-1] and _width(labels + bands[-1] + part) > PAGE_WIDTH:
                bands.append([])
            bands[-1] += part
    return [Columns(labels, band) for band in bands]


def _pieces(band: Columns) -> Iterator[tuple[str, float]]:
    """The tabulars of one band, each with its height."""
    columns = band.labels + band.results
    alignments = "".join(column.alignment for column in columns)
    headings, groups = [column.heading for column in columns], [column.group for column in columns]
    head, head_height = [row(headings)], RULES_HEIGHT + _height(headings)
    rows = list(zip(*(column.cells for column in columns), strict=True))
    if any(groups):
        head = _group_headings(columns) + head
        head_height += _height(groups) + LINE_HEIGHT / 2
        # The rows are those of all the groups, and some may have nothing in this band.
        rows = [cells for cells in rows if any(cells[len(band.labels) :])]
    start, height = 0, head_height
    for position, cells in enumerate(rows):
        if height + _height(cells) > PAGE_HEIGHT and position > start:
            yield tabular(alignments, head, rows[start:position]), height
            start, height = position, head_height
        height += _height(cells)
    yield tabular(alignments, head, rows[start:]), height


def _height(cells: Iterable[str]) -> float:
    breaks = max(cell.count("\n") for cell in cells)
    # LaTeX puts a quarter of a line between the lines of a stack.
    return LINE_HEIGHT * (1 + 1.25 * breaks + 0.5 * bool(breaks))


def _group_headings(columns: list[Column]) -> list[str]:
    """The line of the groups' headings, and that of the rules under them."""
    spans, rules = [], []
    first = 1
    for group in _groups(columns):
        if group[0].group:
            spans.append(rf"\multicolumn{{{len(group)}}}{{c}}{{{_stacked(group[0].group)}}}")
            rules.append(rf"\cmidrule(lr){{{first}-{first + len(group) - 1}}}")
        else:
            spans += [""] * len(group)
        first += len(group)
    return [row(spans), " ".join(rules)]
