"""Points that a config lists."""

from collections.abc import Sequence

import numpy as np

from bridgemin.errors import BadField, Refusal
from bridgemin.option_values import NUMBER
from bridgemin.options import Dialect
from bridgemin.reading.syntax.cells import as_cells
from bridgemin.reading.syntax.missing import numbers_among
from bridgemin.reading.syntax.time_formats import read_in_format
from bridgemin.reading.times import measure_stamps
from bridgemin.remarks import Place
from bridgemin.series.logbook import Logbook
from bridgemin.series.points import Points
from bridgemin.series.rows import Rows


def read_lists(t: Sequence[float | str], x: Sequence[float], dialect: Dialect, *key: str) -> Points:
    """`key` is where the config has them."""
    time_format = None if dialect.time_format == NUMBER else dialect.time_format
    logbook, calendar = Logbook(), None
    try:
        if any(isinstance(time, str) for time in t) or (t and time_format):
            written = [str(time).removesuffix(".0") if isinstance(time, float) else str(time) for time in t]
            stamps = read_in_format(as_cells(written), time_format, dialect.date_order)
            times, calendar = measure_stamps(stamps, dialect.zone, time_format, logbook)
        else:
            times = np.array(t, dtype=float)
        rows = Rows(times, np.array(x, dtype=float), calendar, made_up=True)
        return rows.as_points(logbook, numbers_among(dialect.missing), repeats=dialect.repeats)
    except BadField as error:
        raise error.at(Place(key=(*key, "t", error.index))) from None
    except Refusal as error:
        raise Refusal(error.remark.at(Place(key=key))) from None
