"""The command line's reader of data files, for Python."""

import os
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from bridgemin.api.results import warn_of
from bridgemin.options import Dialect
from bridgemin.reading.arrays import as_series
from bridgemin.reading.files import read_file

if TYPE_CHECKING:
    import pandas as pd


def read_points(
    path: str | os.PathLike[str],
    *,
    columns: Sequence[str | int] | None = None,
    value: str | int | None = None,
    step: float | str | timedelta | None = None,
    separator: str | None = None,
    header: int | Literal["none"] | None = None,
    encoding: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
    missing: str | float | Iterable[str | float] | None = None,
    time_format: str | None = None,
    timezone: str | None = None,
    where: Mapping[str, Any] | str | Iterable[str] | None = None,
    sheet: str | int | None = None,
    repeats: Literal["mean", "first", "last", "lowest", "highest"] | None = None,
) -> "pd.Series[float]":
    """Read a series from a data file, as the command line does.

    The separator, the header and the way that numbers and dates are written are found from the file. Where it could
    mean two things, the error names the argument that settles it. Skipped rows and doubtful values give a
    `BridgeminWarning`.

    Args:
        path: A text or JSON file, packed or not, or a workbook.
        columns: The time column and the value column, by name or by number from 1. A `+` joins several columns into
            the time, as in `("Date+Time", "Close")`.
        value: The value column alone, by name or by number from 1. The time is still found.
        step: For a file with no time column, how far apart the rows are: a number, or a duration such as `"5min"`.
        separator: The character between fields, in place of the guess.
        header: The line that names the columns, counted from 1, or `"none"`.
        encoding: The text's encoding, such as `"shift_jis"`.
        decimal: The decimal mark, where it is ambiguous.
        date_order: The order of day, month and year, where it is ambiguous.
        missing: Numbers or words that stand for no value. `"none"` says that a suspected code is a real value.
        time_format: A `strptime` format, `"unix"` for time since 1970, `"excel"` for a spreadsheet's serial dates, or
            `"number"` for plain numbers.
        timezone: The zone of times that have no offset, such as `"Europe/Berlin"`.
        where: Keep only these rows, as in `{"station": "A"}` or `"station=A"`. A column may have a list of values.
        sheet: The sheet of a workbook, by name or by number from 1; the file of a zip archive; or the list in JSON.
        repeats: What to keep of one time's several values. Without it, such a time is an error.

    Returns:
        The values in order of time, named after their column. The index holds dates if the file does, and durations
        if it has only times of day or `step` is one. `attrs["notes"]` lists what the command line prints as notes.

    Raises:
        ValueError: The file cannot be read, or could mean two things.
    """
    points = read_file(Path(path), Dialect.among(locals()))
    warn_of(points.warnings)
    return as_series(points)
