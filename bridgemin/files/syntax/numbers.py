"""Numbers as people write them: either decimal mark, grouped thousands, and a currency or a unit beside them."""

import re
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bridgemin.core.base import Floats, Ints
from bridgemin.errors import BadField, quoted
from bridgemin.files.syntax.cells import Cells, Shape, as_cells, plain, shapes_of, text_at, whole_numbers
from bridgemin.names import Decimal
from bridgemin.remarks import Setting

EXACT_DIGITS = 15
_INFINITY = re.compile(r"[+-]?(inf|infinity|\u221e)", re.IGNORECASE)
# \u20a0 to \u20c0 are Unicode's currency signs, the euro among them.
_CURRENCY = (
    r"(?:[A-Z]{1,2})?[$¢£¥฿\u20a0-\u20c0\uffe0\uffe1\uffe5\uffe6]|円|元|kr\.?|zł|Kč|Fr\.|Rs\.?"
    r"|USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|CNY|HKD|INR|BRL|MXN|SEK|NOK|DKK|PLN"
)
# Units after a number. K, M and B are left out as they may multiply it, and so are letters that agencies use as flags.
_UNIT = r"%|‰|° ?[CF]?|℃|℉|kg|lbs?|[mck]m|ft|[hk]?Pa|mbar|mV|kWh?|ppm|mg/d[lL]|mmol/[lL]|bpm|(?<= )[mVW]"
_WITH_UNIT = re.compile(
    rf"(?P<sign>[+-]?)(?:(?P<before>{_CURRENCY}) ?)?(?P<bare>[+-]?[\d.,](?:[\d.,' _eE+-]*[\d.])?)"
    rf" ?(?P<after>{_CURRENCY}|{_UNIT})?"
)
# Agencies mark a reading as estimated or provisional. A letter needs a decimal mark or a space, since 12A is a label.
_FLAGGED = re.compile(
    r"(?P<number>.*\d) ?(?P<flag>[*#†‡?!]{1,2}|\([A-Za-z]\)|\[[A-Za-z]\])"
    r"|(?P<lettered>.*\d[.,]\d+ ?|.*\d )(?P<letter>[EePpRrAb])"
)
# Accountants put a negative amount in brackets.
_BRACKETED = re.compile(rf"(?P<currency>{_CURRENCY})? ?\((?P<amount>[^-+()]+)\)")


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    # Groups of three, or of two and then three as in India.
    grouped = rf"[1-9]\d{{0,2}}(?:[{other} '_]\d{{3}})+|[1-9]\d?(?:{other}\d\d)+{other}\d{{3}}"
    return re.compile(rf"[+-]?(?:(?:\d+|(?P<grouped>{grouped}))(?:{mark}\d*)?|{mark}\d+)(?:[eE][+-]?\d+)?", re.ASCII)


_PATTERNS: dict[Decimal, re.Pattern[str]] = {"point": _pattern(r"\.", ","), "comma": _pattern(",", r"\.")}
_TO_PYTHON = {"point": str.maketrans("", "", ", '_"), "comma": str.maketrans(",", ".", ". '_")}


class NotANumber(BadField):
    """The field is no number under either decimal mark."""


class _Parts(NamedTuple):
    bare: str
    unit: str
    flag: str


def _parts_of(field: str) -> _Parts:
    """Separate a number from its currency or unit, and from its flag."""
    flag = ""
    if flagged := _FLAGGED.fullmatch(field):
        field, flag = (flagged["number"] or flagged["lettered"]).rstrip(), flagged["flag"] or flagged["letter"]
    if bracketed := _BRACKETED.fullmatch(field):
        amount = bracketed["amount"].strip()
        # A whole number in brackets is more often a footnote, or the number of a column.
        if bracketed["currency"] or not amount.isdigit():
            field = f"-{bracketed['currency'] or ''}{amount}"
    match = _WITH_UNIT.fullmatch(field)
    if match is None or (match["before"] and match["after"]):
        return _Parts(field, "", flag)
    return _Parts(match["sign"] + match["bare"], match["before"] or match["after"] or "", flag)


def is_bare_number(field: str) -> bool:
    text = plain(field)
    return any(pattern.fullmatch(text) for pattern in (*_PATTERNS.values(), _INFINITY))


def is_number(field: str) -> bool:
    return is_bare_number(_parts_of(plain(field)).bare)


@dataclass(frozen=True)
class Numbers:
    """A column's values under each decimal mark that suits all of its cells, and what stood beside them."""

    cells: Cells
    by_mark: dict[Decimal, Floats]
    unit: str
    # The rows that had a flag.
    flagged: Ints

    def settle(self, marks_elsewhere: set[Decimal], semicolons: bool) -> Floats:
        """The values under one decimal mark. If both suit, as for 1,234, the file's other column decides."""
        if len(self.by_mark) == 1:
            return next(iter(self.by_mark.values()))
        if len(marks_elsewhere) == 1:
            return self.by_mark[next(iter(marks_elsewhere))]
        with_point, with_comma = self.by_mark["point"], self.by_mark["comma"]
        ambiguous = with_point != with_comma
        # A plain 1.234 is ambiguous only in a file with semicolons, which go with decimal commas.
        if not semicolons:
            ambiguous &= np.strings.find(self.cells, b",") >= 0
        if not ambiguous.any():
            return with_point
        index = int(ambiguous.argmax())
        raise BadField(
            index,
            f"{quoted(text_at(self.cells, index))} may be {with_point[index]:g} or {with_comma[index]:g}",
            ("settle it with ", Setting("decimal", "point"), " or ", Setting("decimal", "comma")),
            kind="ambiguous decimal mark",
        )


def read_numbers(cells: Cells, decimal: Decimal | None) -> Numbers:
    """Read the cells under the `decimal` mark, or else under each mark that suits them all. Raises BadField."""
    by_mark = {mark: np.empty(len(cells)) for mark in ([decimal] if decimal else _PATTERNS)}
    first_unsuited: dict[Decimal, int] = {}
    units: dict[str, Shape] = {}
    flagged = [np.empty(0, dtype=np.int64)]
    for shape in shapes_of(cells):
        bare, unit, flag = _parts_of(shape.text)
        if flag:
            flagged.append(shape.rows)
        if unit not in units and (unit or shape.digits.any()):
            units[unit] = shape
        converted: dict[str, Floats] = {}
        for mark, values in by_mark.items():
            unsuited = _first_unsuited(shape, bare, mark)
            if unsuited is not None:
                first_unsuited[mark] = min(unsuited, first_unsuited.get(mark, unsuited))
            elif mark not in first_unsuited:
                template = bare.translate(_TO_PYTHON[mark])
                if template not in converted:
                    converted[template] = _convert(shape, template)
                values[shape.rows] = converted[template]
        if len(first_unsuited) == len(by_mark):
            raise _why_not(cells, max(first_unsuited.values()), decimal)

    by_mark = {mark: values for mark, values in by_mark.items() if mark not in first_unsuited}
    for values in by_mark.values():
        if np.isinf(values).any():
            index = int(np.isinf(values).argmax())
            raise BadField(index, f"{quoted(text_at(cells, index))} is too large for double precision")
    return Numbers(cells, by_mark, _the_one_unit(cells, units), np.sort(np.concatenate(flagged)))


def numbers_in(cells: Cells, decimal: Decimal | None) -> Floats:
    """The cells as floats, or NaN. Without `decimal`, a cell that suits both marks is read with the point."""
    values = np.full(len(cells), np.nan)
    for shape in shapes_of(cells):
        with suppress(BadField):
            values[shape.rows] = next(iter(read_numbers(cells[shape.rows], decimal).by_mark.values()))
    return values


def read_number(field: str) -> float:
    return float(read_numbers(as_cells([field]), None).settle(set(), semicolons=False)[0])


def _first_unsuited(shape: Shape, bare: str, mark: Decimal) -> int | None:
    match = _PATTERNS[mark].fullmatch(bare)
    # Nobody separates thousands just before an exponent, so 1,500e3 has a decimal comma.
    if match is None or (match["grouped"] and bare[match.end("grouped") :].lower().startswith("e")):
        return shape.first_row
    # The comma of 0,123 cannot separate thousands.
    if match["grouped"] and not shape.digits[:, 0].all():
        return int(shape.rows[shape.digits[:, 0].argmin()])
    return None


def _convert(shape: Shape, template: str) -> Floats:
    """Put each cell's digits into the template, which is their shape as Python would write it."""
    if shape.digits.shape[1] <= EXACT_DIGITS and "e" not in template.lower():
        # Both numbers are exact as doubles, so the quotient is correctly rounded. It is several times quicker.
        size = whole_numbers(shape.digits) / 10.0 ** len(template.partition(".")[2])
        return -size if template.startswith("-") else size
    characters = np.tile(np.frombuffer(template.encode(), dtype=np.uint8), (len(shape.rows), 1))
    characters[:, characters[0] == ord("9")] = shape.digits + np.uint8(ord("0"))
    with np.errstate(over="ignore"):
        return characters.view(f"S{len(template)}").ravel().astype(float)


def _the_one_unit(cells: Cells, units: dict[str, Shape]) -> str:
    """The column's one unit. Some cells may lack it, as when only the first has a currency, unless it is per cent."""
    named = [unit for unit in units if unit or "%" in units]
    if len(named) > 1:
        above, index = (units[unit].first_row for unit in named[:2])
        cause = f"{quoted(text_at(cells, index))} is not in the unit of {quoted(text_at(cells, above))} above it"
        remedy = ("write the column in one unit, or keep some of the rows with ", Setting("where"))
        raise BadField(index, cause, remedy, "mixed units")
    return named[0] if named else ""


def _why_not(cells: Cells, index: int, decimal: Decimal | None) -> BadField:
    field = text_at(cells, index)
    if _INFINITY.fullmatch(field):
        return NotANumber(index, f"{quoted(field)} is infinite")
    if not is_number(field):
        return NotANumber(index, f"{quoted(field)} is not a number")
    if decimal:
        return BadField(index, f"{quoted(field)} is not a number with a decimal {decimal}")
    return BadField(index, f"{quoted(field)} has another decimal mark than the lines above it")
