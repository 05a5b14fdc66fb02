"""Reads the input files of `estimate`, `fill` and `backtest`: the series, and its guide or its example."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from bridgemin.errors import Refusal, UnreadFile, bad_value, quoted
from bridgemin.files.reader import FileReading
from bridgemin.files.source.text import path_of
from bridgemin.names import NO_EXAMPLE, ROLES
from bridgemin.options import Dialect
from bridgemin.remarks import Remark, Setting, ShellOnly
from bridgemin.series.points import Points

# The options for reading that say nothing of a layout, and so hold for a second file too.
SHARED_OPTIONS = ("missing", "timezone", "repeats", "censored")


def read_inputs(given: Mapping[str, Any]) -> tuple[dict[str, Points | Refusal], dict[str, Any]]:
    """Each series' points by name, or the reason why it cannot be read; and the options `guide` and `like` as read."""
    path, dialect, by = path_of(given["file"]), Dialect.among(given), given.get("by")
    name, column = given["guide"], given["guide_value"]
    beside = column if name is not None and os.path.realpath(name) == os.path.realpath(given["file"]) else None
    reading = FileReading(path, dialect, bars=True, beside=beside)
    if by is not None:
        series = reading.groups(by)
    else:
        points = reading.points()
        series = {points.names[1]: points}
    records = {"guide": None, "like": given["like"]}
    if beside:
        records["guide"] = read_guide_beside(reading, beside, by)
    elif name is not None:
        records["guide"] = read_second_record(path_of(name), dialect, column, "guide")
    if given["like"] not in (None, NO_EXAMPLE):
        # The series' own file, as in a backtest, has been read already.
        is_same = given["like_value"] is None and by is None and given["like"] == given["file"]
        path = path_of(given["like"])
        records["like"] = points if is_same else read_second_record(path, dialect, given["like_value"], "like")
    elif given["like_value"] is not None:
        raise bad_value(("this names a column of the example, so give its file with ", Setting("like")), "like_value")
    return series, records


def read_second_record(path: Path | None, dialect: Dialect, value: str | None, option: str) -> Points:
    """Read the file of `option`. Its layout may differ, so that in the series' `dialect` is only the second try."""
    without_layout = Dialect(value=value, **{name: getattr(dialect, name) for name in SHARED_OPTIONS})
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
