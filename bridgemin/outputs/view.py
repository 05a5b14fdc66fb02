"""A table as people read it: rounded, without its uninformative columns, and not too long."""

import re
import sys
from dataclasses import dataclass, replace
from math import ceil, floor, isfinite, isnan, log10
from typing import TYPE_CHECKING, Any

from bridgemin.outputs.report import PROBABILITY_FLOOR, Table
from bridgemin.remarks import printable

if TYPE_CHECKING:
    import pandas as pd

# A ranked table of more than MOST_ROWS, which is about a screen, is cut to its LIKELIEST rows. So are raw draws.
MOST_ROWS = 40
LIKELIEST = 12
# The columns, besides a table's context, that say what a row is about. A choice of `digits` does not round them.
SETTINGS = ("t_left", "t_right", "x_left", "x_right", "level")
USUAL_DIGITS = 6
# The fewest significant digits that a value may keep with its column's decimals. Otherwise it is formatted alone.
FEWEST_DIGITS = 4
# Past these 15 digits, a float shows the noise of its binary form.
RELIABLE_DIGITS = sys.float_info.dig


@dataclass
class View:
    """A table as text: the lines above it, its headings, its cells, and whether each column holds numbers.

    `frame` has the unrounded values of the rows that are shown.
    """

    about: list[str]
    header: list[str]
    rows: list[list[str]]
    numeric: list[bool]
    frame: "pd.DataFrame"


def number(value: float, resolution: float | None = None) -> str:
    """Format a number to six significant digits, or enough to show `resolution`. A resolution of 0 gives all digits."""
    if isnan(value):
        return ""
    if value == 0:
        # Never "-0".
        return "0"
    if resolution == 0:
        return repr(float(value))
    digits = USUAL_DIGITS
    if resolution is not None and isfinite(value) and isfinite(resolution):
        digits = max(digits, ceil(log10(abs(value)) - log10(resolution)))
    if digits > RELIABLE_DIGITS:
        return repr(float(value))
    return f"{value:.{digits}g}"


def aligned(values: list[float], resolution: float | None = None) -> list[str]:
    """Format a column's values with a common number of decimals, wherever that hides no digits that matter."""
    texts = [number(value, resolution) for value in values]
    positional = {text: abs(value) for value, text in zip(values, texts, strict=True) if is_positional(text)}
    largest = max(positional.values(), default=0.0)
    if resolution == 0 or largest == 0:
        return texts
    for_largest = USUAL_DIGITS - 1 - floor(log10(largest))
    for_resolution = ceil(-log10(resolution)) if resolution and isfinite(resolution) else 0
    decimals = min(max(for_largest, for_resolution), max(map(decimals_of, positional)))
    if log10(largest) + decimals > RELIABLE_DIGITS:
        return texts
    return [_with_decimals(value, text, decimals) for value, text in zip(values, texts, strict=True)]


def is_positional(text: str) -> bool:
    """Whether this is a finite number with no exponent."""
    return re.fullmatch(r"[-.\d]+", text) is not None


def decimals_of(text: str) -> int:
    _, _, fraction = text.partition(".")
    return len(fraction)


def _with_decimals(value: float, text: str, decimals: int) -> str:
    """Format a value with its column's decimals or, if those do not suit it, return `text`, its own format."""
    keeps_enough = abs(value) >= 10.0 ** (FEWEST_DIGITS - 1 - decimals)
    if is_positional(text) and (keeps_enough or decimals_of(text) <= decimals):
        # Adding zero turns -0.0 into 0.0.
        return f"{value + 0.0:.{decimals}f}"
    return text


def constant_columns(table: Table, frame: "pd.DataFrame") -> list[str]:
    """The columns of the table's context on which all rows agree."""
    return [name for name in table.context if name in frame and frame[name].nunique(dropna=False) == 1]


def view(table: Table) -> View:
    """What the terminal, Markdown and LaTeX show of a table."""
    import pandas as pd

    about, frame = list(table.about), pd.DataFrame(table.columns)
    constant = constant_columns(table, frame)
    if context := _context_line(table, frame[constant]):
        about.append(context)
    if table.rank_by and len(frame) > MOST_ROWS:
        about.append(f"The likeliest {LIKELIEST} of {len(frame):,} rows; --format csv and --out have all.")
        frame = frame.nlargest(LIKELIEST, table.rank_by)
    elif table.is_raw and len(frame) > MOST_ROWS:
        about.append(f"The first {LIKELIEST} of {len(frame):,} rows; --format csv and --out have all.")
        frame = frame.head(LIKELIEST)
    frame = replace(table, columns=frame.copy(deep=False)).frame
    header = [str(name) for name in frame if name not in constant and name not in table.hidden]
    if not frame.empty:
        header = [name for name in header if frame[name].notna().any() or name in table.blanks]
    columns = [_cells(table, name, frame[name]) for name in header]
    return View(
        about=[printable(line) for line in about],
        header=header,
        rows=[list(row) for row in zip(*columns, strict=True)],
        numeric=[frame[name].dtype.kind in "fiu" for name in header],
        frame=frame,
    )


def _context_line(table: Table, constant: "pd.DataFrame") -> str:
    stated = []
    for name in map(str, constant):
        (cell,) = _cells(table, name, constant[name].head(1))
        if cell:
            stated.append(f"{name} = {cell}")
    return ", ".join(stated)


def _cells(table: Table, name: str, column: "pd.Series[Any]") -> list[str]:
    if column.dtype.kind != "f":
        return ["" if missing else printable(str(value)) for value, missing in zip(column, column.isna(), strict=True)]
    values = column.tolist()
    if table.digits is not None and name not in table.context + SETTINGS:
        return ["" if isnan(value) else f"{value:z.{table.digits}f}" for value in values]
    texts = [text or table.blanks.get(name, "") for text in aligned(values, table.resolution.get(name))]
    if name not in table.floored:
        return texts
    negligible = f"<{PROBABILITY_FLOOR:g}"
    return [negligible if value < PROBABILITY_FLOOR else text for value, text in zip(values, texts, strict=True)]
