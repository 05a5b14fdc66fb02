"""Tables as booktabs tabulars to \\input, and the intervals in their cells."""

from collections.abc import Iterable
from math import floor, inf, isfinite, isnan, log10
from typing import NamedTuple

from bridgemin.outputs.latex_grid import Columns, LatexColumn, fitted
from bridgemin.outputs.latex_text import math, wrapped
from bridgemin.outputs.report import Table
from bridgemin.outputs.view import RELIABLE_DIGITS, SETTINGS, aligned, decimals_of, is_positional, number, view
from bridgemin.remarks import printable

HEADINGS = {"t_left": "from", "t_right": "to", "x_left": "from", "x_right": "to", "sigma2": r"$\sigma^2$"}
# The significant digits of a width to which the ends are shown. A column's decimals give its narrowest interval at
# least the first, and its widest at least the second; no interval gets more than the third.
NARROWEST_DIGITS = 2
WIDEST_DIGITS = 3
MOST_DIGITS = 4
# The decimals where no interval has a width, which are the paper's.
USUAL_DECIMALS = 4
# The number of decimals, or of digits before the point, from which a number is written with a power of ten.
TOO_MANY_PLACES = 12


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
            columns[name] = LatexColumn(heading, "r", [math(text) for text in texts[name]])
        else:
            columns[name] = LatexColumn(heading, "l", [wrapped(text) for text in texts[name]])
    for ends in INTERVALS:
        if numeric.get(ends.low) and numeric.get(ends.high):
            low, high = seen.frame[ends.low], seen.frame[ends.high]
            if ends.low in SETTINGS:
                intervals = _spans(low.tolist(), high.tolist(), table.resolution.get(ends.low))
            else:
                intervals = list(map(interval, low, high, interval_decimals(high - low, table.digits)))
            columns[ends.low] = LatexColumn(ends.heading, "c", list(map(math, intervals)))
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


def _with_labels(columns: list[LatexColumn]) -> Columns:
    """Take as the labels the fewest leading columns that tell all the rows apart."""
    count = 1
    while count < len(columns) and len(set(zip(*(one.cells for one in columns[:count]), strict=True))) < len(
        columns[0].cells
    ):
        count += 1
    return Columns(columns[:count], columns[count:])


def decimals_for(value: float, digits: int) -> int:
    """The decimals at which a positive value has so many significant digits."""
    return digits - 1 - floor(log10(value))


def interval_decimals(widths: Iterable[float], digits: int | None) -> list[int]:
    """The decimals of each interval in a column. `digits`, if the user chose it, overrides them all."""
    widths = list(widths)
    usable = [width for width in widths if 0 < width < inf]
    if digits is not None or not usable:
        return [USUAL_DECIMALS if digits is None else digits] * len(widths)
    common = max(decimals_for(min(usable), NARROWEST_DIGITS), decimals_for(max(usable), WIDEST_DIGITS))
    return [min(common, decimals_for(width, MOST_DIGITS)) if 0 < width < inf else common for width in widths]


def to_decimals(value: float, decimals: int) -> str:
    """A number rounded at this decimal place, or "" for NaN. A very large or very small one gets a power of ten."""
    if not isfinite(value):
        return number(value)
    is_very_small = decimals >= TOO_MANY_PLACES and 0 < abs(value) < 10.0**-USUAL_DECIMALS
    if is_very_small or abs(value) >= 10.0**TOO_MANY_PLACES:
        return f"{value:.{min(max(0, decimals + floor(log10(abs(value)))), RELIABLE_DIGITS)}e}"
    if value == 0 and decimals >= TOO_MANY_PLACES:
        return "0"
    return f"{value:z.{max(0, decimals)}f}"


def interval(low: float, high: float, decimals: int) -> str:
    """The text of an interval, for math mode. An end that is not known is a question mark."""
    if isnan(low) and isnan(high):
        return ""
    return f"[{to_decimals(low, decimals) or '?'}, {to_decimals(high, decimals) or '?'}]"
