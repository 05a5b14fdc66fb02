"""LaTeX layouts for the tables of errors and of quotients, arranged as in the paper.

There is a row for each value of one setting, usually n, and a column for each strategy. The columns are grouped by the
other settings.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from bridgemin.experiments.comparison.settings import ASSUMED, PATH_SETTINGS, as_seen_along
from bridgemin.outputs.latex_grid import Column, Columns
from bridgemin.outputs.latex_numbers import USUAL_DECIMALS, decimals_for, interval, interval_decimals, to_decimals
from bridgemin.outputs.latex_text import math, width, wrapped
from bridgemin.outputs.report import Table

# Exact values have no sampling error, and deserve more decimals than the paper's four.
EXACT_DECIMALS = 6
# Every value of a column keeps as many significant digits as this one has with the column's usual decimals.
SMALL_VALUE = 0.01
# The widest heading of a group that stays on one line, in points.
WIDEST_HEADING = 230
CORNERS = {
    "n": r"\# points",
    "x0": "$x_0$",
    "x1": "$x_1$",
    "sigma2": r"$\sigma^2$",
    "beta": r"$\beta$",
    "model": "model",
}


@dataclass(frozen=True)
class Layout:
    """`along` is the setting that runs down the table."""

    along: str
    quotient_intervals: bool

    def errors(self, table: Table, quotients: pd.DataFrame | None = None) -> Columns:
        """The intervals of the mean errors, or without paths the exact errors. Any `quotients` stand beside them."""
        results = []
        for group, rows in self._lines(table.frame):
            heading = wrapped(rows["strategy"].iloc[0])
            if table.frame["mean"].notna().any():
                heading = rf"{100 * rows['confidence'].iloc[0]:g}\% C.I. {heading}"
                decimals = interval_decimals(rows["ci_high"] - rows["ci_low"], table.digits)
                texts = list(map(interval, rows["ci_low"], rows["ci_high"], decimals))
            else:
                texts = _numbers(rows["exact"], EXACT_DECIMALS, table.digits)
            results.append(self._column(table, rows, texts, heading, group))
        if quotients is not None:
            groups = [column.group for column in results]
            results = sorted(results + self._quotients(table, quotients), key=lambda column: groups.index(column.group))
        return Columns([self._labels(table)], results)

    def quotients(self, table: Table) -> Columns:
        """Each strategy's error divided by the baseline's."""
        return Columns([self._labels(table)], self._quotients(table, table.frame))

    def _quotients(self, table: Table, frame: pd.DataFrame) -> list[Column]:
        columns = []
        for group, rows in self._lines(frame):
            names = [wrapped(rows[key].iloc[0]) for key in ("strategy", "baseline")]
            heading = _joined([names[0] + r"\,/", r"\," + names[1]], "", "")
            if frame["quotient"].isna().all():
                texts = _numbers(rows["exact"], USUAL_DECIMALS, table.digits)
            elif self.quotient_intervals:
                decimals = interval_decimals(rows["ci_high"] - rows["ci_low"], table.digits)
                values = map(to_decimals, rows["quotient"], decimals)
                intervals = map(interval, rows["ci_low"], rows["ci_high"], decimals)
                texts = [r"\ ".join(filter(None, pair)) for pair in zip(values, intervals, strict=True)]
                heading += rf" ({100 * rows['confidence'].iloc[0]:g}\% C.I.)"
            else:
                texts = _numbers(rows["quotient"], USUAL_DECIMALS, table.digits)
            columns.append(self._column(table, rows, texts, heading, group))
        return columns

    def _values_along(self, table: Table) -> list[Any]:
        return list(dict.fromkeys(as_seen_along(self.along, table.frame)[self.along]))

    def _labels(self, table: Table) -> Column:
        values = self._values_along(table)
        if self.along == "model":
            return Column(CORNERS["model"], "l", list(map(wrapped, values)))
        return Column(
            CORNERS[self.along], "r", [str(one) if self.along == "n" else math(f"{one:.15g}") for one in values]
        )

    def _column(self, table: Table, rows: pd.DataFrame, texts: list[str], heading: str, group: str) -> Column:
        cells = dict(zip(rows[self.along], map(math, texts), strict=True))
        return Column(heading, "c", [cells.get(value, "") for value in self._values_along(table)], group)

    def _lines(self, frame: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
        """The rows of each column, with the heading of its group, which says what sets the group apart."""
        frame = as_seen_along(self.along, frame)
        varying = {name for name in PATH_SETTINGS if name in frame and frame[name].nunique() > 1} - {self.along}
        headings = pd.Series([self._heading(row, varying) for row in frame.to_dict("records")], index=frame.index)
        for heading, group in frame.groupby(headings, sort=False):
            for _, rows in group.groupby("strategy", sort=False):
                yield str(heading), rows

    def _heading(self, row: dict[Hashable, Any], varying: set[str]) -> str:
        def shown(name: str) -> str:
            return CORNERS[name].strip("$") if name == self.along else f"{row[name]:.15g}"

        parts = [wrapped(row["model"])] if "model" in varying else []
        if varying & {"beta", "sigma2"}:
            if self.along != "beta" and row["beta"]:
                parts.append(math(rf"\beta = {shown('beta')}"))
            if self.along != "sigma2":
                parts.append(math(rf"\sigma^2 = {shown('sigma2')}"))
        if ASSUMED in varying:
            parts.append("assuming " + math(rf"\sigma^2 = {shown(ASSUMED)}"))
        if not parts or varying & {"x0", "x1"}:
            start, end = (math(f"({shown(t)}, {shown(x)})") for t, x in (("t0", "x0"), ("t1", "x1")))
            parts.append(_joined([f"Bridge from {start}", f"to {end}"], "", " "))
        if self.along != "n":
            parts.append(f"$n = {row['n']}$")
        return _joined(parts, ",", " ")


def _joined(parts: list[str], separator: str, space: str) -> str:
    """The parts on one line or, if that is too wide, each on its own."""
    line = (separator + space).join(parts)
    return line if width(line) <= WIDEST_HEADING else (separator + "\n").join(parts)


def _numbers(values: "pd.Series[float]", usual: int, digits: int | None) -> list[str]:
    """A column with the `usual` decimals, or more if it has small values. `digits`, if given, overrides them."""
    smallest = values[values > 0].min()
    if digits is not None:
        decimals = digits
    elif smallest < SMALL_VALUE:
        decimals = usual + decimals_for(smallest, 1) - decimals_for(SMALL_VALUE, 1)
    else:
        decimals = usual
    return [to_decimals(value, decimals) for value in values]
