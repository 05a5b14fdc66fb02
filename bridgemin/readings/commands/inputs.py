"""Reads the input files of `estimate`, `fill` and `backtest`: the series and its guide."""

import os
from collections.abc import Mapping
from typing import Any

from bridgemin.errors import Refusal
from bridgemin.files.guide import read_guide, read_guide_beside
from bridgemin.files.reader import FileReading
from bridgemin.files.source.text import path_of
from bridgemin.options import Dialect
from bridgemin.series.points import Points


def read_inputs(given: Mapping[str, Any]) -> tuple[dict[str, Points | Refusal], Points | None]:
    """The points of each series by name, or the reason why it cannot be read, and the guide if there is one."""
    path, dialect, by = path_of(given["file"]), Dialect.among(given), given.get("by")
    name, column = given["guide"], given["guide_value"]
    beside = column if name is not None and os.path.realpath(name) == os.path.realpath(given["file"]) else None
    reading = FileReading(path, dialect, bars=True, beside=beside)
    if by is not None:
        series = reading.groups(by)
    else:
        points = reading.points()
        series = {points.names[1]: points}
    if name is None:
        return series, None
    return series, read_guide_beside(reading, beside, by) if beside else read_guide(path_of(name), dialect, column)
