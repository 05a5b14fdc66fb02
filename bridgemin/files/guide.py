"""Reading a guide or an example from a file of its own, or a guide from another column of the series' file."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from bridgemin.errors import Refusal, UnreadFile, bad_value, quoted
from bridgemin.files.reader import FileReading
from bridgemin.names import ROLES
from bridgemin.options import Dialect
from bridgemin.remarks import Remark, Setting, ShellOnly
from bridgemin.series.points import Points


def read_second_record(path: Path | None, dialect: Dialect, value: str | None, option: str) -> Points:
    """Read the file of `option`. Its layout may differ, so that in the series' `dialect` is only the second try."""
    without_layout = Dialect(value=value, missing=dialect.missing, timezone=dialect.timezone, repeats=dialect.repeats)
    with_layout = replace(dialect, value=value, columns=None, where=(), sheet=None, step=None, across=False)
    reading = FileReading(path, without_layout, bars=True)
    try:
        return reading.points()
    except Refusal as error:
        remark = error.remark
    if with_layout != without_layout and path is not None:
        try:
            return FileReading(path, with_layout, bars=True).points()
        except Refusal:
            pass
    if remark.place.key or reading.text is None:
        raise Refusal(remark)
    how = ShellOnly(
        ". If it needs other options than the series, clean it first with: bridgemin read FILE --format csv"
    )
    raise Refusal(Remark(remark.kind, (f"in the {ROLES[option]}, ", _advising(f"{option}_value", remark), how)))


def _advising(option: str, part: Any) -> Any:
    """A copy of a remark, or of a part of one, that advises this `option` wherever it advised `value`."""
    if isinstance(part, Remark):
        return replace(part, cause=_advising(option, part.cause), remedy=_advising(option, part.remedy))
    if isinstance(part, Setting) and part.name == "value":
        return replace(part, name=option)
    return tuple(_advising(option, one) for one in part) if isinstance(part, tuple) else part


def read_guide_beside(main: FileReading, value: str, by: str | None) -> Points:
    """Read a guide from the column `value` of the file that `main` has read, using all rows whatever their `by`."""
    dialect = main.dialect
    if dialect.across:
        raise bad_value(("a file that is read with ", Setting("across", True), " has no other column"), "guide_value")
    named = {"columns": (dialect.columns[0], value)} if dialect.columns else {"value": value}
    reading = FileReading(main.path, replace(dialect, **named), bars=False, source=main.source)
    try:
        guide = reading.points(in_order=by is None, ignoring=by)
    except UnreadFile as error:
        raise Refusal(Remark(error.remark.kind, ("in the guide, ", error.remark))) from None
    assert reading.selection is not None
    assert main.selection is not None
    if reading.selection.value.position == main.selection.value.position:
        raise bad_value(f"{quoted(value)} is the column of the series itself", "guide_value")
    return guide
