"""A sheet of an Excel or OpenDocument workbook, as text with a line for each row."""

import io
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from itertools import islice
from typing import TYPE_CHECKING, Any

from bridgemin.errors import UserError, listed, quoted
from bridgemin.files.source.grids import Numeral, as_lines
from bridgemin.files.source.text import Text
from bridgemin.files.table.rows import holds_a_point
from bridgemin.logbook import Logbook
from bridgemin.options import Dialect
from bridgemin.remarks import Setting

if TYPE_CHECKING:
    from python_calamine import CalamineWorkbook

# The number of first rows that are examined. A sheet holds a series if two of them hold a point.
SAMPLE_ROWS = 400
# A lone cell more than this many rows below the table is taken for a slip of the hand.
FAR_BELOW = 100


def sheet_as_text(file: str, data: bytes, dialect: Dialect, logbook: Logbook) -> Text:
    from python_calamine import CalamineWorkbook

    from bridgemin.files.source.sheet_repairs import Sheet, fill_merged_cells, restore_times

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        if dialect.sheet is None:
            name = _the_sheet_with_data(book, logbook)
        else:
            name = _named(book.sheet_names, dialect.sheet, logbook)
        cells = book.get_sheet_by_name(name)
        sheet = Sheet(data, name, dict(_filled_rows(cells)))
        fill_merged_cells(sheet, cells.merged_cell_ranges)
        restore_times(sheet, logbook)
    except (UserError, KeyboardInterrupt, SystemExit):
        raise
    # A panic in the library's Rust code is no Exception.
    except BaseException as error:
        cause, remedy = f"cannot read this spreadsheet ({error})", "save it again, or as CSV"
        if "Cell limit" in str(error):
            cause = "a cell of this spreadsheet lies so far from the others that the sheet is too large to read"
            remedy = "delete that cell, which Ctrl+End finds, or copy the table into a new workbook"
        raise logbook.refusal("damaged workbook", cause, remedy=remedy) from None
    rows = {row + 1: list(map(_written, own)) for row, own in sheet.rows.items()}
    _drop_stray_cells(rows, logbook)
    part = name if len(book.sheet_names) > 1 else None
    return Text(file, as_lines(rows, dialect.decimal, has_comments=True), kinds=("workbook",), part=part)


def _filled_rows(cells: Any) -> Iterator[tuple[int, list[Any]]]:
    """Each row that is not empty, with its number from 0. Its cells run from column A to the last that is filled."""
    if cells.start is None:
        return
    margin = [""] * cells.start[1]
    for number, row in enumerate(cells.iter_rows()):
        if row.count("") < len(row):
            while row[-1] == "":
                row.pop()
            yield number, margin + row


def _drop_stray_cells(rows: dict[int, list[str]], logbook: Logbook) -> None:
    lines = list(rows)
    while len(lines) > 1 and lines[-1] - lines[-2] > FAR_BELOW and sum(map(bool, rows[lines[-1]])) == 1:
        line = lines.pop()
        logbook.left_out("stray cell", f"this cell far below the table is not read: {quoted(rows.pop(line)[-1])}", line)


def _named(names: list[str], wanted: str, logbook: Logbook) -> str:
    for name in sorted(names, key=lambda name: name != wanted):
        if name.strip().casefold() == wanted.strip().casefold():
            return name
    by_number = {str(number): name for number, name in enumerate(names, 1)}
    if wanted in by_number:
        return by_number[wanted]
    raise logbook.refusal(
        "unknown sheet",
        f"there is no sheet {quoted(wanted)}",
        remedy=(Setting("sheet"), f" names one of {listed(names)}"),
    )


def _the_sheet_with_data(book: "CalamineWorkbook", logbook: Logbook) -> str:
    """The name of the one sheet that holds a series. A hidden sheet counts only if no visible one does."""
    from python_calamine import SheetTypeEnum, SheetVisibleEnum

    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if len(sheets) == 1:
        return sheets[0].name
    visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    hidden = [sheet.name for sheet in sheets if sheet.name not in visible]
    filled = _with_a_series(book, visible) or _with_a_series(book, hidden) or visible or hidden
    if len(filled) != 1:
        remedy = ("pick one with ", Setting("sheet", "NAME"))
        raise logbook.refusal("several sheets", f"the workbook has the sheets {listed(filled)}", remedy=remedy)
    others = "no other visible one" if hidden else "no other"
    logbook.note("guessed sheet", f"the sheet {quoted(filled[0])} is read, since {others} holds a series")
    return filled[0]


def _with_a_series(book: "CalamineWorkbook", names: list[str]) -> list[str]:
    def points_in(name: str) -> int:
        sample = islice(_filled_rows(book.get_sheet_by_name(name)), SAMPLE_ROWS)
        return sum(holds_a_point(list(map(_written, row))) for _, row in sample)

    return [name for name in names if points_in(name) >= 2]


def _written(cell: Any) -> str:
    if isinstance(cell, datetime) and cell.time() == time():
        return cell.date().isoformat()
    if isinstance(cell, date | time):
        return cell.isoformat()
    if isinstance(cell, timedelta):
        return "24:00:00" if cell.days else (datetime.min + cell).time().isoformat()
    if isinstance(cell, float):
        return Numeral(f"{cell:.0f}" if cell.is_integer() and abs(cell) < 1e20 else repr(cell))
    return str(cell)
