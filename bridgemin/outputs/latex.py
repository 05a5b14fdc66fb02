"""Tables as booktabs tabulars, to \\input."""

from typing import NamedTuple

from bridgemin.outputs.latex_grid import Tabular
from bridgemin.outputs.latex_text import escape, math
from bridgemin.outputs.report import Table
from bridgemin.outputs.view import view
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


class Column(NamedTuple):
    """A column in LaTeX. Its alignment is l, c or r."""

    heading: str
    alignment: str
    cells: list[str]


def as_latex(table: Table) -> str:
    """A tabular, under comments that hold the table's title and the lines about it."""
    tabular = (table.layout or _plain)(table)
    comments = [_comment(line) for line in (table.title, *view(table).about, r"Needs \usepackage{booktabs}.")]
    return "\n".join([*comments, tabular.text]) + "\n"


def _comment(text: str) -> str:
    # TeX can read ^^M as the end of a line, which would end the comment.
    return "% " + printable(text).replace("^^", "^ ^ ")


def _plain(table: Table) -> Tabular:
    """The default layout, with the rows and columns that the terminal shows."""
    seen = view(table)
    texts = {name: [cells[position] for cells in seen.rows] for position, name in enumerate(seen.header)}
    numeric = dict(zip(seen.header, seen.numeric, strict=True))
    columns = {}
    for name in seen.header:
        heading = HEADINGS.get(name, escape(name.replace("_", " ")))
        if numeric[name]:
            columns[name] = Column(heading, "r", [math(text) for text in texts[name]])
        else:
            columns[name] = Column(heading, "l", [escape(text) for text in texts[name]])
    for ends in INTERVALS:
        if numeric.get(ends.low) and numeric.get(ends.high):
            intervals = list(map(_interval, texts[ends.low], texts[ends.high]))
            columns[ends.low] = Column(ends.heading, "c", intervals)
            del columns[ends.high]
    headings, alignments, cells = ([getattr(one, part) for one in columns.values()] for part in Column._fields)
    return Tabular.of_rows("".join(alignments), headings, zip(*cells, strict=True))


def _interval(low: str, high: str) -> str:
    if not low and not high:
        return ""
    return math(f"[{low or '?'}, {high or '?'}]")
