"""Tables as booktabs tabulars, to \\input."""

from typing import NamedTuple

from bridgemin.outputs.latex_grid import Column, Columns, fitted
from bridgemin.outputs.latex_numbers import interval, interval_decimals
from bridgemin.outputs.latex_text import math, wrapped
from bridgemin.outputs.report import Table
from bridgemin.outputs.view import SETTINGS, aligned, decimals_of, is_positional, view
from bridgemin.remarks import printable

HEADINGS = {"t_left": "from", "t_right": "to", "x_left": "from", "x_right": "to", "sigma2": r"$\sigma^2$"}


class Ends(NamedTuple):
    """Two neighbouring columns of numbers that are shown as one column of intervals."""

    low: str
    high: str
    heading: str


INTERVALS = (
    Ends("ci_low", "ci_high", "C.I."),
    Ends("t_left", "t_right", "interval"),
    Ends("x_left", "x_right", "interval"),
)


def as_latex(table: Table) -> str:
    """One or more tabulars that fit a page, under comments that hold the table's title and the lines about it."""
    columns = (table.layout or _plain)(table)
    comments = [_comment(line) for line in (table.title, *view(table).about, r"Needs \usepackage{booktabs}.")]
    return "\n".join([*comments, fitted(columns)]) + "\n"


def _comment(text: str) -> str:
    # TeX can read ^^M as the end of a line, which would end the comment.
    return "% " + printable(text).replace("^^", "^ ^ ")


def _plain(table: Table) -> Columns:
    """The default layout, with the rows and columns that the terminal shows."""
    seen = view(table)
    texts = {name: [cells[position] for cells in seen.rows] for position, name in enumerate(seen.header)}
    numeric = dict(zip(seen.header, seen.numeric, strict=True))
    columns = {}
    for name in seen.header:
        heading = HEADINGS.get(name) or wrapped(name.replace("_", " "))
        if numeric[name]:
            columns[name] = Column(heading, "r", [math(text) for text in texts[name]])
        else:
            columns[name] = Column(heading, "l", [wrapped(text) for text in texts[name]])
    for ends in INTERVALS:
        if numeric.get(ends.low) and numeric.get(ends.high):
            low, high = seen.frame[ends.low], seen.frame[ends.high]
            if ends.low in SETTINGS:
                intervals = _spans(low.tolist(), high.tolist(), table.resolution.get(ends.low))
            else:
                intervals = list(map(interval, low, high, interval_decimals(high - low, table.digits)))
            columns[ends.low] = Column(ends.heading, "c", list(map(math, intervals)))
            del columns[ends.high]
    return _with_labels(list(columns.values()))


def _spans(starts: list[float], ends: list[float], resolution: float | None) -> list[str]:
    """Intervals of times or of values, such as bins. Both ends get the decimals of the one that needs more."""
    texts = aligned(starts + ends, resolution)
    spans = []
    for start, end, *pair in zip(starts, ends, texts, texts[len(starts) :], strict=False):
        if all(map(is_positional, pair)):
            pair = [f"{value:z.{max(map(decimals_of, pair))}f}" for value in (start, end)]
        spans.append("[{}, {}]".format(*pair))
    return spans


def _with_labels(columns: list[Column]) -> Columns:
    """Take as the labels the fewest leading columns that tell all the rows apart."""
    count = 1
    while count < len(columns) and len(set(zip(*(one.cells for one in columns[:count]), strict=True))) < len(
        columns[0].cells
    ):
        count += 1
    return Columns(columns[:count], columns[count:])
