"""Readings beyond the range of a sensor or an assay, such as <0.5 or Low, and the values that stand in for them.

Substituting the limit, half of it or a stated value is the usual practice of laboratories and of glucose software.
"""

import re
from collections.abc import Sequence
from math import nan

import numpy as np

from bridgemin.core.base import Bools, Floats, Ints
from bridgemin.errors import quoted
from bridgemin.files.columns.column import Column
from bridgemin.files.syntax.cells import Cells, as_cells, shapes_of
from bridgemin.files.syntax.missing import beyond_range
from bridgemin.files.syntax.numbers import is_number
from bridgemin.files.table.splitting import Labels
from bridgemin.logbook import Logbook
from bridgemin.names import AT_LIMIT, HALF_LIMIT
from bridgemin.remarks import Setting, Words, counted, listed_lines
from bridgemin.series.points import Limit

_SIGN = re.compile(r"(?:[<>]=?|[\u2264\u2265]|below|above) *", re.IGNORECASE)
# The remarks that mean a limit of measurement. L and H do not: they mark low tides, or results outside a normal range.
_BELOW = re.compile(
    r"(?:<=?|\u2264) ?[a-z]{0,4}|bdl|bql|n\.?d\.?|non[ _-]?detect\w*|not detected|less than.*", re.IGNORECASE
)
_ABOVE = re.compile(r"(?:>=?|\u2265) ?[a-z]{0,4}|(?:greater|more) than.*", re.IGNORECASE)


def limit_in(field: str) -> str | None:
    """The number in a cell such as <0.5, as it is written."""
    sign = _SIGN.match(field)
    return field[sign.end() :] if sign and is_number(field[sign.end() :]) else None


def how_to_take(field: str) -> tuple[str | Setting, ...]:
    """The options that take a censored reading, for a message."""
    if limit_in(field) is None:
        return "to take such readings as a value V, give ", Setting("censored", f"{field}=V")
    half = (", or as half of it with ", Setting("censored", HALF_LIMIT)) if beyond_range(field) == "below" else ()
    return "take such readings as their limit with ", Setting("censored", AT_LIMIT), *half


class Censoring:
    """The censored rows of a column of values, under the `rules` of the option `censored`.

    Attributes:
        cells: The cells, with each censored one replaced by its limit, or by 0 if the user states its value.
        limits: For each value that has been substituted, what its readings say.
        remarking: The columns of remarks that mark some rows as censored.
    """

    def __init__(self, cells: Cells, rules: Sequence[str]) -> None:
        self.cells, self._rules = cells, rules
        self.limits: dict[float, Limit] = {}
        self.remarking: list[Column] = []
        self._stated = {
            word.strip().casefold(): float(v) for word, _, v in (one.rpartition("=") for one in rules) if word
        }
        self._takes_limits = AT_LIMIT in rules or HALF_LIMIT in rules
        self._found: dict[str, Bools] = {}
        worded = [shape.rows for shape in shapes_of(cells) if not is_number(shape.text)] if rules else []
        for cell in np.unique(cells[np.concatenate(worded)]).tolist() if worded else []:
            limit = limit_in(field := cell.decode())
            if field.casefold() in self._stated or (limit and self._takes_limits):
                self._found[field] = cells == cell
                self.cells = np.where(self._found[field], as_cells([limit or "0"])[0], self.cells)

    def substitute(self, x: Floats, labels: dict[Column, Labels], lines: Ints, logbook: Logbook) -> None:
        """Put the substitutes into `x`, which was read from `cells`, and warn of them."""
        taken = np.zeros(len(x), dtype=bool)
        for field, rows in (self._found | self._remarked(x, labels, lines, logbook)).items():
            limit = float(x[rows][0]) if limit_in(field) else nan
            value = self._stated.get(field.casefold(), limit)
            side = beyond_range(field) or ("above" if value > np.nanmedian(x) else "below")
            if field.casefold() not in self._stated and HALF_LIMIT in self._rules and side == "below":
                if limit <= 0:
                    remedy = ("give ", Setting("censored", AT_LIMIT), " or ", Setting("censored", f"{field}=V"))
                    raise logbook.refusal("no half", f"half of the limit is not {field}", int(lines[rows][0]), remedy)
                value /= 2
            x[rows], self.limits[value], taken = value, Limit(side == "above", limit, field), taken | rows
        if taken.any():
            value = float(x[taken][0])
            cause = (
                f"{counted(int(taken.sum()), 'row')} beyond the measurable range ({listed_lines(lines[taken])}): "
                f"{quoted(self.limits[value].written)} is taken as {value:.15g}"
                + (", and the others likewise" if len(self.limits) > 1 else "")
            )
            logbook.warn(
                "censored", cause, remedy="means depend on that choice, and the extreme on that side is unknown"
            )

    def _remarked(self, x: Floats, labels: dict[Column, Labels], lines: Ints, logbook: Logbook) -> dict[str, Bools]:
        """The rows that a remark marks as censored, by what their cell would say. Without a rule, warn of them."""
        found: dict[str, Bools] = {}
        for column, (codes, names) in labels.items():
            for sign, side, pattern in (("<", "lower", _BELOW), (">", "higher", _ABOVE)):
                marks = [code for code, name in enumerate(names) if pattern.fullmatch(name)]
                if not marks or not (rows := np.isin(codes, marks) & ~np.isnan(x)).any():
                    continue
                self.remarking.append(column)
                for limit in np.unique(x[rows]).tolist():
                    if self._takes_limits or f"{sign}{limit:.15g}" in self._stated:
                        found[f"{sign}{limit:.15g}"] = rows & (x == limit)
                        rows = rows & (x != limit)
                if rows.any():
                    cause: Words = (
                        f"{counted(int(rows.sum()), 'row')} with {quoted(names[codes[rows][0]])} in the column "
                        f"{column.shown} ({listed_lines(lines[rows])}): the truth may be {side} still, "
                        "which the answer does not allow for"
                    )
                    logbook.warn(f"remarked as {side}", cause, remedy=how_to_take(f"{sign}0"))
        return found
