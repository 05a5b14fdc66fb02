"""Comparisons as LaTeX tables, with the paper's values beside ours."""

from collections.abc import Callable, Sequence

from bridgemin.outputs.latex_grid import row as latex_row
from bridgemin.outputs.latex_grid import tabular
from bridgemin.outputs.latex_text import escape, math
from bridgemin.paper.verify.comparison import Comparison
from bridgemin.paper.verify.result_tables import RowKey

# A function from the key of a comparison to the LaTeX that heads its row or its column.
Heading = Callable[[RowKey], str]


def listed(comparisons: Sequence[Comparison]) -> str:
    """A tabular with one row for each comparison."""
    sources = _sources(comparisons)
    rows = [[_cell_name(found), *(_value(found, source) for source in sources)] for found in comparisons]
    return tabular("l" + "r" * len(sources), [latex_row(["", *sources])], rows)


def crossed(comparisons: Sequence[Comparison], corner: str, row: Heading, column: Heading) -> str:
    """A tabular with the paper's rows and columns. Each cell has the printed value above ours and the exact one."""
    cells = {(row(found.key), column(found.key)): found for found in comparisons}
    rows = list(dict.fromkeys(label for label, _ in cells))
    columns = list(dict.fromkeys(label for _, label in cells))
    blocks = []
    for row_label in rows:
        block: list[list[str]] = []
        for source in _sources(comparisons):
            values = [_value(cells.get((row_label, label)), source) for label in columns]
            block.append(["" if block else row_label, rf"\emph{{{source}}}", *values])
        blocks.append(block)
    return tabular("ll" + "c" * len(columns), [latex_row([corner, "", *columns])], *blocks)


def _cell_name(found: Comparison) -> str:
    """The cell's name in LaTeX, with a true minus sign before each negative number."""
    return escape(found.cell).replace(" -", " $-$")


def _sources(comparisons: Sequence[Comparison]) -> list[str]:
    if any(found.exact for found in comparisons):
        return ["paper", "ours", "exact"]
    return ["paper", "ours"]


def _value(found: Comparison | None, source: str) -> str:
    if found is None:
        return ""
    value = {"paper": found.printed, "ours": found.ours, "exact": found.exact}[source]
    text = math("0" if value == "0.000e+00" else value)
    if source == "ours" and found.problems:
        return rf"{text} \textbf{{fails}}"
    if source == "paper" and found.erratum:
        return rf"{text}\rlap{{$^\dagger$}}"
    return text
