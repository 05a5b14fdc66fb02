"""Booktabs tabulars that fit the text block of amsart, which is among the narrowest that journals use.

Columns that do not fit across the page go into further *bands*, one below the other, each with the row labels. A group
of columns is never divided: it is set in smaller type or, if that is not enough, its columns become rows. Rows that do
not fit down the page go into further *pieces*, each with the headings. A page may break between two pieces.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, product
from typing import NamedTuple

from bridgemin.outputs.latex_text import width

# Sizes in points, in 10-point type. The text block is 360 by 584; this leaves room for an indent and for a caption.
PAGE_WIDTH = 348
PAGE_HEIGHT = 520
LINE_HEIGHT = 12
# The height of a tabular's rules, with the space around them and below the tabular.
RULES_HEIGHT = 26
# The largest share of the page's width for labels that are repeated in every band.
LABELS_SHARE = 0.55
_DIGIT = re.compile(r"\d")


class TypeSize(NamedTuple):
    """The LaTeX that selects a size of type, its width over that of 10-point type, and the space between columns."""

    commands: str
    scale: float
    padding: float


NORMAL_SIZE = TypeSize("", 1.0, 12)
TYPE_SIZES = (
    NORMAL_SIZE,
    TypeSize(r"\small\setlength{\tabcolsep}{4pt}", 0.93, 8),
    TypeSize(r"\footnotesize\setlength{\tabcolsep}{3pt}", 0.86, 6),
)


@dataclass
class LatexColumn:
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
        return max(map(width, {self.heading, *shapes}))


class Columns(NamedTuple):
    """A table that is ready to be set: the columns that say what each row is about, and the others.

    `side_by_side` asks for one band, if smaller type allows it.
    """

    labels: list[LatexColumn]
    results: list[LatexColumn]
    side_by_side: bool = False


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
    for band, size in _all_bands(table):
        for piece, height in _pieces(band):
            if height > room and pages[-1]:
                pages.append([])
                room = PAGE_HEIGHT
            pages[-1].append(f"{{{size.commands}%\n{piece}}}" if size.commands else piece)
            room -= height
    boxes = [page[0] if len(page) == 1 else "\\shortstack{%\n" + "\\\\[2ex]\n".join(page) + "}" for page in pages]
    return "\n\n\\medskip\n".join(boxes)


def _groups(columns: list[LatexColumn]) -> list[list[LatexColumn]]:
    return [list(group) for _, group in groupby(columns, key=lambda column: column.group)]


def _width(columns: list[LatexColumn], size: TypeSize) -> float:
    """The width of some columns side by side. A group is at least as wide as its heading."""
    total = 0.0
    for group in _groups(columns):
        own = sum(size.scale * column.width + size.padding for column in group)
        total += max(own, size.scale * width(group[0].group) + size.padding)
    return total


def _all_bands(table: Columns) -> Iterator[tuple[Columns, TypeSize]]:
    """The table's bands, each with its size of type. Neighbours have one size: the largest that keeps groups whole."""

    def size_for(groups: Iterable[list[LatexColumn]]) -> TypeSize | None:
        wholes = [table.labels + group for group in groups if len(group) > 1 and group[0].group]
        return next((size for size in TYPE_SIZES if all(_width(one, size) <= PAGE_WIDTH for one in wholes)), None)

    if table.side_by_side and (size := size_for([table.results])):
        yield table, size
        return
    # A table of labels alone has one empty group.
    for fits, neighbours in groupby(_groups(table.results) or [[]], key=lambda group: bool(size_for([group]))):
        groups = list(neighbours)
        part = Columns(table.labels, [column for group in groups for column in group])
        size = size_for(groups) or NORMAL_SIZE
        yield from ((band, size) for band in _bands(part if fits else _with_groups_as_columns(part), size))


def _with_groups_as_columns(table: Columns) -> Columns:
    """The same cells, with one column for each group, and with a row for each heading under each of the old rows."""
    headings = list(dict.fromkeys(column.heading for column in table.results))
    places = list(product(range(len(table.results[0].cells)), headings))
    labels = [replace(label, cells=[label.cells[row] for row, _ in places]) for label in table.labels]
    labels.append(LatexColumn("", "l", [heading for _, heading in places]))
    results = []
    for group in _groups(table.results):
        cells = {column.heading: column.cells for column in group}
        results.append(
            LatexColumn(group[0].group, "c", [cells[name][row] if name in cells else "" for row, name in places])
        )
    return Columns(labels, results)


def _bands(table: Columns, size: TypeSize) -> list[Columns]:
    """Fill each band with as many groups, or columns without a group, as fit."""
    labels, results, _ = table
    while len(labels) > 1 and _width(labels, size) > LABELS_SHARE * PAGE_WIDTH:
        labels, results = labels[:-1], labels[-1:] + results
    bands: list[list[LatexColumn]] = [[]]
    for group in _groups(results):
        for part in [group] if group[0].group else [[column] for column in group]:
            if bands[-1] and _width(labels + bands[-1] + part, size) > PAGE_WIDTH:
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


def _group_headings(columns: list[LatexColumn]) -> list[str]:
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
