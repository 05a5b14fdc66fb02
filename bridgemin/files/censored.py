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
from bridgemin.remarks import Setting, counted, listed_lines
from bridgemin.series.points import Limit, Points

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
        limits: What each censored row says, by its index.
        remarking: The columns of remarks that mark some rows as censored.
    """

    def __init__(self, cells: Cells, rules: Sequence[str], lines: Ints, logbook: Logbook) -> None:
        self.cells, self._rules, self._lines, self._logbook = cells, rules, lines, logbook
        self.limits: dict[int, Limit] = {}
        self.remarking: list[Column] = []
        self._stated = {
            word.strip().casefold(): float(v) for word, _, v in (one.rpartition("=") for one in rules) if word
        }
        self._takes_limits = AT_LIMIT in rules or HALF_LIMIT in rules
        # The censored rows, by what their cell says or would say.
        self._found: dict[str, Bools] = {}
        worded = [shape.rows for shape in shapes_of(cells) if not is_number(shape.text)] if rules else []
        for cell in np.unique(cells[np.concatenate(worded)]).tolist() if worded else []:
            limit = limit_in(field := cell.decode())
            if field.casefold() in self._stated or (limit and self._takes_limits):
                self._found[field] = cells == cell
                self.cells = np.where(self._found[field], as_cells([limit or "0"])[0], self.cells)

    def read_remarks(self, x: Floats, column: Column, labels: Labels, has_rivals: bool) -> None:
        """Find the rows that a remark marks as censored, and warn of those that no rule covers.

        If the values have rivals, which are other columns of numbers, then the remark may be about one of those.
        """
        for code, remark in enumerate(labels.names):
            sign = "<" if _BELOW.fullmatch(remark) else ">" if _ABOVE.fullmatch(remark) else ""
            if not (sign or remark.casefold() in self._stated) or not (rows := labels.codes == code).any():
                continue
            self.remarking.append(column)
            cause = f"{counted(int(rows.sum()), 'row')} with {quoted(remark)} in the column {column.shown}"
            if has_rivals and not _look_like_limits(x, rows, sign):
                cause += " have ordinary values, so that remark is taken to be about another column"
                self._logbook.warn("remark on another column", cause, remedy="otherwise, write it in the value's cell")
            elif remark.casefold() in self._stated:
                self._found[remark] = rows | self._found.get(remark, False)
            elif (rows := self._without_a_rule(x, rows, sign)).any():
                cause = (
                    f"{counted(int(rows.sum()), 'row')} with {quoted(remark)} in the column {column.shown} "
                    f"({listed_lines(self._lines[rows])}): the truth may be {'lower' if sign == '<' else 'higher'} "
                    "still, which the answer does not allow for"
                )
                has_limits = not (self._takes_limits or np.isnan(x[rows]).any())
                self._logbook.warn(f"remarked {sign}", cause, remedy=how_to_take(f"{sign}0" if has_limits else remark))

    def _without_a_rule(self, x: Floats, rows: Bools, sign: str) -> Bools:
        """Take the values in these rows for limits, and return the rows that are left. A 0 is no limit of detection."""
        for limit in np.unique(x[rows & ~np.isnan(x)]).tolist():
            field = f"{sign}{limit:.15g}"
            if (self._takes_limits and field != "<0") or field in self._stated:
                self._found[field] = (rows & (x == limit)) | self._found.get(field, False)
                rows = rows & (x != limit)
        return rows

    def substitute(self, x: Floats) -> None:
        """Put the substitutes into `x`, which was read from `cells`, and warn of them."""
        for field, rows in self._found.items():
            limit = float(x[rows][0]) if limit_in(field) else nan
            value = self._stated.get(field.casefold(), limit)
            side = beyond_range(field) or ("above" if value > np.nanmedian(x) else "below")
            if field.casefold() not in self._stated and HALF_LIMIT in self._rules and side == "below":
                if limit <= 0:
                    remedy = ("give ", Setting("censored", AT_LIMIT), " or ", Setting("censored", f"{field}=V"))
                    cause = f"{quoted(field)} cannot be halved, since its limit is not above 0"
                    raise self._logbook.refusal("no half", cause, int(self._lines[rows][0]), remedy)
                value /= 2
            x[rows] = value
            self.limits |= dict.fromkeys(np.flatnonzero(rows).tolist(), Limit(side == "above", limit, field, value))
        if self.limits:
            first, lines = self.limits[min(self.limits)], self._lines[sorted(self.limits)]
            cause = (
                f"{counted(len(lines), 'row')} beyond the measurable range ({listed_lines(lines)}): "
                f"{quoted(first.written)} is taken as {first.taken:.15g}"
                + (", and the others likewise" if len(self._found) > 1 else "")
            )
            remedy_in_words = "means depend on that choice, and the extreme on that side is unknown"
            self._logbook.warn("censored", cause, remedy=remedy_in_words)


def _look_like_limits(x: Floats, rows: Bools, sign: str) -> bool:
    """Whether the values in these rows are empty, or mostly lie in the outer quarter of the others on that side."""
    outwards = x if sign == ">" else -x
    marked, others = (outwards[own & ~np.isnan(x)] for own in (rows, ~rows))
    return not (len(marked) and len(others)) or bool(np.median(marked) >= np.quantile(others, 0.75))


def limits_of(points: Points, by_time: dict[float, Limit]) -> dict[int, Limit]:
    """The limits by the index of their point. A point that is the mean of several different readings has none."""
    indices = points.t.searchsorted(list(by_time)).tolist()
    return {
        index: limit for index, limit in zip(indices, by_time.values(), strict=True) if points.x[index] == limit.taken
    }
