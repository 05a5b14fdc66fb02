"""LaTeX layouts for the tables of a comparison, arranged as in the paper.

There is a row for each value of one setting, usually n, and a column for each strategy. The columns are grouped by the
other settings.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from bridgemin.experiments.comparison.settings import ASSUMED, PATH_SETTINGS, as_seen_along, as_text, assumes_another
from bridgemin.experiments.config.comparison_configs import FREE_END, CellContent
from bridgemin.outputs.latex import USUAL_DECIMALS, decimals_for, interval, interval_decimals, to_decimals
from bridgemin.outputs.latex_grid import Columns, LatexColumn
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
    "statistic": "",
}
STATISTICS = {"std": "standard deviation", "rms": "root mean square", "median": "median"}


@dataclass(frozen=True)
class TableShape:
    """How to arrange a table.

    Attributes:
        along: The column whose values run down the table.
        as_in_paper: Whether to keep the paper's shape, in which quotients have no intervals.
        contents: What a cell holds, one line for each.
    """

    along: str
    as_in_paper: bool
    contents: Sequence[CellContent]

    def errors(self, table: Table, quotients: pd.DataFrame | None = None) -> Columns:
        """A column for each strategy. Any `quotients` stand beside them."""
        frame = table.frame.rename(columns={"estimate": "mean"})
        results = [
            self._column(table, rows, group, wrapped(rows["strategy"].iloc[0]), self._contents(frame, "mean"), "mean")
            for group, rows in self._lines(frame)
        ]
        if quotients is not None:
            groups = [column.group for column in results]
            results = sorted(results + self._quotients(table, quotients), key=lambda column: groups.index(column.group))
        elif self.as_in_paper and len(results) > 1 and frame["strategy"].nunique() == 1:
            # As in Table 5, the one strategy heads the columns of the settings.
            results = [replace(column, heading=column.group, group=column.heading) for column in results]
        return self._with_labels(table, results)

    def quotients(self, table: Table) -> Columns:
        """Each strategy's error divided by the baseline's."""
        return self._with_labels(table, self._quotients(table, table.frame))

    def _quotients(self, table: Table, frame: pd.DataFrame) -> list[LatexColumn]:
        columns = []
        for group, rows in self._lines(frame):
            names = [wrapped(rows[key].iloc[0]) for key in ("strategy", "baseline")]
            above, below = [f"error({name})" for name in names] if self.as_in_paper else names
            name = _joined([above + r"\,/", r"\," + below], "", "")
            columns.append(self._column(table, rows, group, name, self._contents(frame, "quotient"), "quotient"))
        return columns

    def _contents(self, frame: pd.DataFrame, value: str) -> Sequence[CellContent]:
        """The contents that were asked for and that the table has. `value` is its column of simulated values."""
        if frame[value].isna().all():
            return ["exact"]
        has_exact = "exact" in frame and frame["exact"].notna().any()
        return [content for content in self.contents if content != "exact" or has_exact] or ["interval"]

    def _column(
        self, table: Table, rows: pd.DataFrame, group: str, name: str, contents: Sequence[CellContent], value: str
    ) -> LatexColumn:
        labels, lines = zip(*(self._line(content, rows, value, table.digits) for content in contents), strict=True)
        if len(contents) > 1:
            heading = "\n".join([name, *(label or value for label in labels)])
        elif rows[value].isna().all() or not labels[0]:
            heading = name
        else:
            heading = f"{name} ({labels[0]})" if value == "quotient" else f"{labels[0]} {name}"
        texts = ["\n".join(map(math, cell)) for cell in zip(*lines, strict=True)]
        cells = dict(zip(rows[self.along], texts, strict=True))
        return LatexColumn(heading, "c", [cells.get(one, "") for one in self._values_along(table)], group)

    def _line(self, content: CellContent, rows: pd.DataFrame, value: str, digits: int | None) -> tuple[str, list[str]]:
        """The label of one kind of content, and its text in each row."""
        if content == "exact":
            return "exact", _numbers(rows["exact"], USUAL_DECIMALS if value == "quotient" else EXACT_DECIMALS, digits)
        if content == "interval" and value == "quotient" and self.as_in_paper:
            return "", _numbers(rows[value], USUAL_DECIMALS, digits)
        decimals = interval_decimals(rows["ci_high"] - rows["ci_low"], digits)
        values = list(map(to_decimals, rows[value], decimals))
        if content == "interval":
            label = rf"{100 * rows['confidence'].iloc[0]:g}\% C.I."
            intervals = list(map(interval, rows["ci_low"], rows["ci_high"], decimals))
            return label, _side_by_side(values, intervals) if value == "quotient" else intervals
        if "se" not in rows:
            return "estimate", values
        errors = [error and f"({error})" for error in map(to_decimals, rows["se"], decimals)]
        return "with s.e." if value == "quotient" else "mean (s.e.)", _side_by_side(values, errors)

    def _values_along(self, table: Table) -> list[Any]:
        return list(dict.fromkeys(as_seen_along(self.along, table.frame)[self.along]))

    def _with_labels(self, table: Table, results: list[LatexColumn]) -> Columns:
        values = self._values_along(table)
        if self.along in ("model", "statistic"):
            alignment, labels = "l", [wrapped(one) if self.along == "model" else _statistic(one) for one in values]
        else:
            alignment, labels = "r", [str(one) if self.along == "n" else math(as_text(one)) for one in values]
        # Blank lines raise a label to the first line of its row.
        padding = "\n" * max(cell.count("\n") for column in results for cell in column.cells)
        corner = LatexColumn(CORNERS[self.along], alignment, [label + padding for label in labels])
        return Columns([corner], results, side_by_side=self.as_in_paper)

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
            return CORNERS[name].strip("$") if name == self.along else as_text(row[name])

        parts = [wrapped(row["model"])] if "model" in varying else []
        if varying & {"beta", "sigma2"}:
            if self.along != "beta" and row["beta"]:
                parts.append(math(rf"\beta = {shown('beta')}"))
            if self.along != "sigma2":
                parts.append(math(rf"\sigma^2 = {shown('sigma2')}"))
        if not parts or varying & {"x0", "x1"}:
            start, end = (math(f"({shown(t)}, {shown(x)})") for t, x in (("t0", "x0"), ("t1", "x1")))
            if shown("x1") == FREE_END:
                parts.append(_joined([f"From {start}", "to a free end"], "", " "))
            else:
                parts.append(
                    _joined([f"{'Path' if self.along == 'x1' else 'Bridge'} from {start}", f"to {end}"], "", " ")
                )
        # The paper's Table 5 leaves the one assumed variance to its caption.
        if assumes_another(row, self.along) and (ASSUMED in varying or not self.as_in_paper):
            parts.append("assuming " + math(rf"\sigma^2 = {shown(ASSUMED)}"))
        if self.along != "n":
            parts.append(f"$n = {row['n']}$")
        return _joined(parts, ",", " ")


def _statistic(name: str) -> str:
    """A row of the table `distribution`, in words and symbols."""
    if name.startswith("above_"):
        return rf"$P(\mathrm{{error}} > {math(name.removeprefix('above_')).strip('$')})$"
    return f"{math(name[1:])} quantile" if name.startswith("q") else STATISTICS[name]


def _side_by_side(first: list[str], second: list[str]) -> list[str]:
    return [r"\ ".join(filter(None, pair)) for pair in zip(first, second, strict=True)]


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
