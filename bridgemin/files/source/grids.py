"""Cells that know whether they are numbers, as a workbook's and JSON's do, written as tab-separated text."""

from collections.abc import Iterable, Mapping

from bridgemin.files.syntax.cells import without_a_mark
from bridgemin.files.syntax.numbers import is_number
from bridgemin.files.table.rows import COMMENT


class Numeral(str):
    """A cell that is a number, written with a decimal point. Any other cell is text, however it looks."""

    __slots__ = ()


def as_lines(rows: Mapping[int, list[str]], decimal: str | None, has_comments: bool) -> bytes:
    """The rows as text. `rows` is keyed by line, from 1 and in order. `decimal` is the user's mark for text cells."""
    spell_out = decimal == "comma" or _may_have_decimal_commas(cell for row in rows.values() for cell in row)
    parts, previous = [], 1
    for line, row in rows.items():
        fields = [without_a_mark(cell) if spell_out and isinstance(cell, Numeral) else _field(cell) for cell in row]
        if not has_comments and fields and COMMENT.match(fields[0]):
            fields[0] = f'"{fields[0]}"'
        parts.append("\n" * (line - previous) + "\t".join(fields))
        previous = line
    return "".join([*parts, "\n"]).encode(errors="replace")


def _may_have_decimal_commas(cells: Iterable[str]) -> bool:
    return any(("," in cell or cell.count(".") > 1) and is_number(cell) for cell in cells)


def _field(cell: str) -> str:
    if isinstance(cell, Numeral):
        return cell
    field = " ".join(cell.split())
    return '"' + field.replace('"', '""') + '"' if '"' in field else field
