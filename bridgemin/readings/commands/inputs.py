"""Reads the input files of `estimate`, `fill` and `backtest`: the series, and its guide or its example."""

import os
from collections.abc import Mapping
from typing import Any

from bridgemin.errors import Refusal, bad_value
from bridgemin.files.guide import read_guide_beside, read_second_record
from bridgemin.files.reader import FileReading
from bridgemin.files.source.text import path_of
from bridgemin.names import NO_EXAMPLE
from bridgemin.options import Dialect
from bridgemin.remarks import Setting
from bridgemin.series.points import Points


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
