"""A sheet of an Excel or OpenDocument workbook, as tab-separated text with a line for each row."""

import io
from datetime import date, datetime, time, timedelta
from typing import TYPE_CHECKING, Any

from bridgemin.errors import UserError, listed, quoted
from bridgemin.reading.table.rows import holds_a_point
from bridgemin.remarks import Setting
from bridgemin.series.logbook import Logbook

if TYPE_CHECKING:
    from python_calamine import CalamineWorkbook

# A sheet is taken to hold a series if two of its first rows hold a point.
SAMPLE_ROWS = 400


def sheet_as_text(data: bytes, wanted: str | None, logbook: Logbook) -> bytes:
    from python_calamine import CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        name = _the_sheet_with_data(book, logbook) if wanted is None else _named(book.sheet_names, wanted, logbook)
        rows = _rows(book, name)
    except (UserError, KeyboardInterrupt, SystemExit):
        raise
    # A panic in the library's Rust code is no Exception.
    except BaseException as error:
        raise logbook.refusal(
            "damaged workbook", f"cannot read this spreadsheet ({error})", remedy="save it again, or as CSV"
        ) from None
    return "".join("\t".join(map(_quoted_field, row)) + "\n" for row in rows).encode()


def _rows(book: "CalamineWorkbook", name: str, most: int | None = None) -> list[list[str]]:
    rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False, nrows=most)
    return [[_written(cell) for cell in row] for row in rows]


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
    if len(book.sheet_names) == 1:
        return book.sheet_names[0]
    filled = [name for name in book.sheet_names if sum(map(holds_a_point, _rows(book, name, SAMPLE_ROWS))) >= 2]
    if len(filled) != 1:
        names = filled or book.sheet_names
        remedy = ("pick one, as in ", Setting("sheet", names[0]))
        raise logbook.refusal("several sheets", f"the workbook has the sheets {listed(names)}", remedy=remedy)
    logbook.note("guessed sheet", f"the sheet {quoted(filled[0])} is read, since no other holds a series")
    return filled[0]


def _written(cell: Any) -> str:
    if isinstance(cell, datetime) and cell.time() == time():
        return cell.date().isoformat()
    if isinstance(cell, date | time):
        return cell.isoformat()
    if isinstance(cell, timedelta):
        # Less than a day may be the time that goes with a date. A longer duration is a number of days.
        within_a_day = timedelta() <= cell < timedelta(days=1)
        return (datetime.min + cell).time().isoformat() if within_a_day else repr(cell / timedelta(days=1))
    if isinstance(cell, float):
        return f"{cell:.0f}" if cell.is_integer() and abs(cell) < 1e20 else repr(cell)
    return " ".join(str(cell).split())


def _quoted_field(field: str) -> str:
    return '"' + field.replace('"', '""') + '"' if '"' in field else field
