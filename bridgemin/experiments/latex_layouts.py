"""LaTeX layouts for the tables of errors, of quotients and of methods, arranged as in the paper."""

from collections.abc import Callable, Hashable, Iterable
from math import floor, isfinite, log10
from typing import Any

import pandas as pd

from bridgemin.outputs.latex_grid import GroupedColumn, Tabular, grouped
from bridgemin.outputs.latex_text import escape, math
from bridgemin.outputs.report import Table
from bridgemin.outputs.view import constant_columns, number

# The paper prints four decimals. Exact values have no sampling error, and deserve more.
PAPER_DECIMALS = 4
EXACT_DECIMALS = 6
# The number of decimals from which a column is written with powers of ten instead.
TOO_MANY_DECIMALS = 12
# The characters to allow for a cell of each kind, which decide how many groups stand side by side.
INTERVAL_WIDTH = 19
EXACT_WIDTH = 10
QUOTIENT_WIDTH = 25
METHOD_ERROR_WIDTH = 38
METHOD_COST_WIDTH = 19
POINTS_HEADING = r"\# points"
METHOD_HEADINGS = {"error": "error", "time_ratio": "time", "memory_ratio": "memory"}


def errors(table: Table) -> Tabular:
    """Lay out errors with a row for each n and a column for each strategy, grouped by model and bridge."""
    simulated = table.frame["mean"].notna().any()
    beside = [] if table.quotients is None else _quotient_columns(table, table.quotients)
    columns = []
    for group, part in _groups(table, table.frame):
        for strategy, rows in part.groupby("strategy", sort=False):
            name = escape(str(strategy))
            if simulated:
                text = _fixed_decimals(rows["mean"], PAPER_DECIMALS)
                heading = rf"{100 * rows['confidence'].iloc[0]:g}\% C.I. {name}"
                cells = "[" + rows["ci_low"].map(text) + ", " + rows["ci_high"].map(text) + "]"
            else:
                heading = name
                cells = rows["exact"].map(_fixed_decimals(rows["exact"], EXACT_DECIMALS))
            columns.append(GroupedColumn(group, heading, _by_n(rows, cells)))
        columns += [column for column in beside if column.group == group]
    return grouped(columns, POINTS_HEADING, "r", INTERVAL_WIDTH if simulated else EXACT_WIDTH)


def quotients(table: Table) -> Tabular:
    """Lay out quotients with a row for each n and a column for each strategy's error divided by the baseline's."""
    return grouped(_quotient_columns(table, table.frame), POINTS_HEADING, "r", QUOTIENT_WIDTH)


def methods(table: Table) -> Tabular:
    """Lay out one interval of each set of points, with a row for each method and columns for its error or costs."""
    columns = []
    for name, rows in table.frame.groupby("set", sort=False):
        group = f"Set {escape(str(name))}"
        if "probability" in rows:
            most_accurate = rows["probability"].iloc[rows["error"].abs().argmin()]
            group += f". Result: {math(f'{most_accurate:.15g}')}"
        for key, heading in METHOD_HEADINGS.items():
            if key in rows:
                cells = [math(f"{abs(value):.4g}") for value in rows[key]]
                columns.append(GroupedColumn(group, heading, dict(zip(rows["method"], cells, strict=True))))
    return grouped(columns, "method", "l", METHOD_ERROR_WIDTH if "error" in table.frame else METHOD_COST_WIDTH)


def _quotient_columns(table: Table, frame: pd.DataFrame) -> list[GroupedColumn]:
    shown = "quotient" if frame["quotient"].notna().any() else "exact"
    text = _fixed_decimals(frame[shown], PAPER_DECIMALS)
    columns = []
    for group, part in _groups(table, frame):
        for strategy, rows in part.groupby("strategy", sort=False):
            heading = rf"{escape(str(strategy))}\,/\,{escape(rows['baseline'].iloc[0])}"
            columns.append(GroupedColumn(group, heading, _by_n(rows, rows[shown].map(text))))
    return columns


def _groups(table: Table, frame: pd.DataFrame) -> list[tuple[str, pd.DataFrame]]:
    """The rows of each model and bridge, under a heading that says what sets them apart."""
    constant = set(constant_columns(table, table.frame))
    headings = pd.Series([_group_heading(row, constant) for row in frame.to_dict("records")], index=frame.index)
    return [(str(heading), rows) for heading, rows in frame.groupby(headings, sort=False)]


def _group_heading(row: dict[Hashable, Any], constant: set[str]) -> str:
    parts = []
    if "model" not in constant:
        parts.append(escape(row["model"]))
    if not constant.issuperset({"beta", "sigma2"}):
        if row["model"].startswith("ou"):
            parts.append(rf"$\beta = {number(row['beta'])}$")
        parts.append(rf"$\sigma^2 = {number(row['sigma2'])}$")
    if not parts or not constant.issuperset({"x0", "x1"}):
        parts.append(f"Bridge from $({row['t0']:.15g}, {row['x0']:.15g})$ to $({row['t1']:.15g}, {row['x1']:.15g})$")
    return ", ".join(parts)


def _fixed_decimals(values: "pd.Series[float]", usual: int) -> Callable[[float], str]:
    """A formatter for a column, with the `usual` decimals, or more if its smallest positive value is under 0.01.

    That value then keeps as many significant digits as 0.01 has with the usual decimals.
    """
    decimals = usual
    smallest = values[values > 0].min()
    if smallest < 0.01:
        decimals += floor(log10(0.01)) - floor(log10(smallest))

    def text(value: float) -> str:
        if not isfinite(value):
            return ""
        if decimals >= TOO_MANY_DECIMALS:
            return number(value)
        return f"{value:.{decimals}f}"

    return text


def _by_n(rows: pd.DataFrame, cells: Iterable[str]) -> dict[Any, str]:
    return dict(zip(rows["n"], map(math, cells), strict=True))
