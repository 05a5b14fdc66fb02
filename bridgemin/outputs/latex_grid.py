"""Booktabs tabulars: from plain rows, or from columns that come in groups, each under a heading of its own."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from bridgemin.outputs.latex_text import escape

# The width of a page in characters. Groups of columns that do not fit across it go one below the other.
PAGE_WIDTH = 90


class Tabular(NamedTuple):
    """A LaTeX tabular: a letter for the alignment of each column, and the lines between its top and bottom rules."""

    alignments: str
    lines: list[str]

    @classmethod
    def of_rows(cls, alignments: str, header: Iterable[str], *blocks: Iterable[Sequence[str]]) -> "Tabular":
        """Make a tabular from a header and blocks of rows, with a little space between the blocks."""
        lines = [row(header), r"\midrule"]
        for position, block in enumerate(blocks):
            if position:
                lines.append(r"\addlinespace")
            lines += map(row, block)
        return cls(alignments, lines)

    @property
    def text(self) -> str:
        top, bottom = [rf"\begin{{tabular}}{{{self.alignments}}}", r"\toprule"], [r"\bottomrule", r"\end{tabular}"]
        return "\n".join([*top, *self.lines, *bottom])


class GroupedColumn(NamedTuple):
    """A column under the heading `group`, which it shares with its neighbours. Its cells are keyed by row label."""

    group: str
    heading: str
    cells: dict[Any, str]


def row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def grouped(columns: list[GroupedColumn], corner: str, label_alignment: str, cell_width: int) -> Tabular:
    """Groups of columns side by side, in as many bands, one below the other, as the width of a page calls for.

    Args:
        columns: The columns, with those of each group together.
        corner: The heading of the row labels.
        label_alignment: The alignment of the row labels: l or r.
        cell_width: The number of characters to allow for a cell.
    """
    groups = [list(group) for _, group in groupby(columns, key=lambda column: column.group)]
    group_width = cell_width * max(len(group) for group in groups)
    groups_across = max(1, PAGE_WIDTH // group_width)
    lines: list[str] = []
    most_columns = 0
    for start in range(0, len(groups), groups_across):
        band = groups[start : start + groups_across]
        if lines:
            lines.append(r"\midrule")
        lines += _band(band, corner)
        most_columns = max(most_columns, sum(len(group) for group in band))
    return Tabular(label_alignment + "c" * most_columns, lines)


def _band(groups: list[list[GroupedColumn]], corner: str) -> list[str]:
    spans = []
    rules = []
    # LaTeX counts columns from 1, and the first has the row labels.
    first = 2
    for group in groups:
        spans.append(rf"\multicolumn{{{len(group)}}}{{c}}{{{group[0].group}}}")
        rules.append(rf"\cmidrule(lr){{{first}-{first + len(group) - 1}}}")
        first += len(group)
    columns = [column for group in groups for column in group]
    lines = [row(["", *spans]), " ".join(rules), row([corner, *(column.heading for column in columns)]), r"\midrule"]
    labels = dict.fromkeys(label for column in columns for label in column.cells)
    for label in labels:
        lines.append(row([escape(str(label)), *(column.cells.get(label, "") for column in columns)]))
    return lines
