"""Moments as plain integers, and how the dates of NumPy, pandas and other libraries become them."""

from dataclasses import dataclass, field
from datetime import date, time, timedelta, tzinfo
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bridgemin.core.base import Bools, Ints
from bridgemin.errors import quoted
from bridgemin.logbook import Logbook
from bridgemin.names import DateOrder
from bridgemin.series.zones import find_zone


@dataclass(frozen=True)
class Stamps:
    """Whole seconds since 1970, and the nanoseconds beyond them: one integer would not hold every year.

    The seconds are in UTC where a stamp is `zoned`, and in wall-clock time elsewhere.
    """

    seconds: Ints
    nanoseconds: Ints
    zoned: Bools
    dated: bool = True
    order: DateOrder | None = None
    # The distinct offsets from UTC that the stamps were written with, in seconds, starting with the first stamp's.
    offsets: tuple[int, ...] = ()
    # The rows that carry each zone name. They are not `zoned` yet, since the user's zone decides what CST means.
    zone_names: dict[str, Ints] = field(default_factory=dict)
    logbook: Logbook = field(default_factory=Logbook)
    are_periods: bool = False


def split(moments: NDArray[np.datetime64]) -> tuple[Ints, Ints]:
    """Whole seconds since 1970, and the nanoseconds beyond them."""
    seconds = moments.astype("datetime64[s]")
    return seconds.astype(np.int64), (moments - seconds).astype("timedelta64[ns]").astype(np.int64)


def are_moments(given: Any) -> bool:
    """Whether these are dates, periods, durations or times of day, and so neither numbers nor text."""
    if getattr(getattr(given, "dtype", None), "kind", None) in ("M", "m"):
        return True
    values = np.asarray(given)
    if values.dtype != object or not values.size:
        return values.dtype.kind in "Mm"
    first = values.flat[0]
    return isinstance(first, date | time | timedelta | np.datetime64 | np.timedelta64) or hasattr(first, "start_time")


def lacks_a_length(dtype: np.dtype[Any]) -> bool:
    """Whether this is a timedelta64 that is no fixed number of seconds: one in months, in years or without a unit."""
    return dtype.kind == "m" and np.datetime_data(dtype)[0] in ("M", "Y", "generic")


def as_moments(given: Any) -> tuple[NDArray[Any], tzinfo | None]:
    """A caller's dates as datetime64, or durations as timedelta64, and their zone. With one, the moments are in UTC.

    A period stands for its start, and a time of day for the time since midnight. Raises ValueError.
    """
    if np.ma.is_masked(given):
        raise ValueError("some of the dates are masked")
    if hasattr(given, "to_index"):
        # An xarray DataArray.
        given = given.to_index()
    zone = _zone_of_column(given)
    # Given a datetime64 dtype, pandas converts a column with a zone without making an object of each date.
    unit = getattr(getattr(given, "dtype", None), "unit", None) if zone else None
    values = np.asarray(given, dtype=unit and f"datetime64[{unit}]")
    if lacks_a_length(values.dtype):
        raise ValueError(f"{values.dtype} has no fixed length; give dates, or durations in weeks or a shorter unit")
    if values.dtype.kind in "Mm" or not values.size:
        return values if values.size else values.astype("datetime64[s]"), zone
    if not are_moments(values) or any(isinstance(value, int | float) for value in values.flat):
        raise ValueError(f"dates are needed here, not {quoted(values.ravel()[:1].tolist()[0])}")

    import pandas as pd

    objects: list[Any] = [value.start_time if isinstance(value, pd.Period) else value for value in values.flat]
    if isinstance(objects[0], time | timedelta | np.timedelta64):
        durations = [str(value) if isinstance(value, time) else value for value in objects]
        return pd.to_timedelta(durations).to_numpy(), None
    try:
        index = pd.DatetimeIndex(objects)
    except (TypeError, ValueError):
        if not all(getattr(moment, "tzinfo", None) for moment in objects):
            raise ValueError("these are not all dates, or only some of them have a time zone") from None
        # The dates have different zones or offsets, so they are converted to UTC.
        index = pd.DatetimeIndex(pd.to_datetime(objects, utc=True))
    return (index if index.tz is None else index.tz_convert(None)).to_numpy(), index.tz


def _zone_of_column(given: Any) -> tzinfo | None:
    """The time zone in a column's type, if any. It is lost when the column becomes a NumPy array."""
    # Arrow calls that `type`, and pandas may wrap an Arrow type.
    kind = getattr(given, "dtype", getattr(given, "type", None))
    kind = getattr(kind, "pyarrow_dtype", kind)
    zone: tzinfo | str | None = getattr(kind, "tz", None) or getattr(kind, "time_zone", None)
    return find_zone(zone) if isinstance(zone, str) else zone
