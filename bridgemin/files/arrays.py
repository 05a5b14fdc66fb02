"""Points from Python's arrays or a config's lists, and the conversion of points to a pandas Series."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.errors import BadField, Refusal
from bridgemin.files.syntax.cells import as_cells
from bridgemin.files.syntax.missing import numbers_among
from bridgemin.files.syntax.numbers import is_number
from bridgemin.files.syntax.stamps import read_stamps
from bridgemin.files.syntax.time_formats import read_in_format
from bridgemin.files.times import measure_stamps, on_axis
from bridgemin.logbook import Logbook
from bridgemin.names import NO_EXAMPLE, NUMBER, Repeats
from bridgemin.options import Dialect
from bridgemin.remarks import Place, as_argument, once_each
from bridgemin.series.calendar import Calendar
from bridgemin.series.points import Limit, Points
from bridgemin.series.rows import Rows
from bridgemin.series.stamps import are_moments

if TYPE_CHECKING:
    import pandas as pd


def read_arrays(t: Any, x: Any, repeats: Repeats | None = None) -> Points:
    """The points with times or dates `t` and values `x`. If `x` is None, `t` is a pandas Series that holds both."""
    logbook = Logbook()
    if x is None:
        series = _require_series(t)
        times, calendar = measure_times(series.index, "t", logbook)
        values = np.full(len(series), np.nan)
        values[series.notna()] = finite_vector(series.dropna(), "x")
        if calendar is not None and calendar.utc and calendar.zone is None:
            calendar = replace(calendar, offsets=tuple(series.attrs.get("utc_offsets", ())))
        names = str(series.index.name or "t"), "x" if series.name is None else str(series.name)
        points = Rows(times, values, calendar, names).as_points(logbook, repeats=repeats)
        warned, extremes = tuple(series.attrs.get("doubted", ())), dict(series.attrs.get("columns_of_extremes", {}))
        if marks := series.attrs.get("censored"):
            points.censored = _limits_among(points, dict(zip(_keys_of(series), times.tolist(), strict=True)), marks)
        points.of_periods = series.attrs.get("of_periods", "start" if hasattr(series.index, "start_time") else None)
        return replace(points, already_warned_of=warned, columns_of_extremes=extremes)
    (times, calendar), values = measure_times(t, "t", logbook), finite_vector(x, "x")
    if len(times) != len(values):
        raise ValueError(f"t has {len(times)} values but x has {len(values)}")
    # Values that are all equal count as made up, since that is the paper's standard example.
    return Rows(
        times, values, calendar, made_up=len(values) > 1 and values[0] == values[1] and not np.ptp(values)
    ).as_points(logbook, repeats=repeats)


def _keys_of(series: Any) -> list[Any]:
    """The times of a Series as plain values, which stay the same if it is cut or moved to another zone."""
    index = series.index
    return list((index.as_unit("us").asi8 if hasattr(index, "as_unit") else index).tolist())


def _limits_among(points: Points, time_of: dict[Any, float], marks: list[Any]) -> dict[int, Limit]:
    """The censored points, from the marks of `as_series`. If a value has changed since, its limit is unknown."""
    limits = {}
    for key, *fields in marks:
        t, limit = time_of.get(key, np.nan), Limit(*fields)
        index = int(points.t.searchsorted(t))
        if t in points.t[index : index + 1]:
            is_same = points.x[index] == limit.taken
            limits[index] = limit if is_same else limit._replace(value=np.nan, taken=float(points.x[index]))
    return limits


def as_second_record(given: Any, argument: str) -> Any:
    """The points of a guide or an example, given as a Series or a pair of times and values. None and "none" stay."""
    if given is None or (argument == "like" and isinstance(given, str) and given == NO_EXAMPLE):
        return given
    try:
        return read_arrays(*given) if isinstance(given, tuple) and len(given) == 2 else read_arrays(given, None)
    except (TypeError, ValueError) as error:
        raise (TypeError if isinstance(error, TypeError) else ValueError)(f"{argument}: {error}") from None


def as_series(points: Points) -> "pd.Series[float]":
    """The points as a Series. Its `attrs` hold the notes, and what `read_arrays` needs to know about the file."""
    import pandas as pd

    time_name, value_name = points.names
    series = pd.Series(points.x, index=pd.Index(points.as_given(points.t), name=time_name), name=value_name)
    series.attrs["notes"] = once_each(points.logbook.notes, as_argument)
    if points.columns_of_extremes:
        series.attrs["columns_of_extremes"] = points.columns_of_extremes
    if points.censored:
        keys = _keys_of(series)
        series.attrs["censored"] = [(keys[index], *limit) for index, limit in points.censored.items()]
    if points.of_periods:
        series.attrs["of_periods"] = points.of_periods
    if points.wild:
        series.attrs["doubted"] = [float(points.x[run[0]]) for run in points.wild.values()]
    if points.calendar is not None and any(points.calendar.offsets):
        series.attrs["utc_offsets"] = list(points.calendar.offsets)
    return series


def measure_times(t: Any, name: str, logbook: Logbook) -> tuple[Floats, Calendar | None]:
    """The times and their calendar. Numbers stay as they are; dates, periods, durations and their text become days."""
    if are_moments(t) and np.size(t):
        return Calendar.measure(t)
    values = np.asarray(t)
    if values.ndim != 1 or not len(values) or not isinstance(values[0], str) or is_number(values[0]):
        return finite_vector(t, name), None
    try:
        return measure_stamps(read_stamps(as_cells(list(map(str, values))), None), None, None, logbook)
    except BadField as error:
        cause = replace(error.remark, remedy="make dates of the text first, as pandas.to_datetime does")
        raise ValueError(f"{name}, at position {error.index}: {cause}") from None


def with_bars(points: Points, bars: Any) -> Points:
    """Add each point's low and high from a DataFrame. A missing one is replaced by the point's own value."""
    table = bars.rename(columns=lambda name: str(name).lower())
    if not {"low", "high"} <= set(table.columns):
        raise ValueError(f"bars must have the columns low and high, not {', '.join(table.columns)}")
    times = on_axis(table.index, points.calendar, "the index of bars")
    rows = table.set_axis(times).groupby(level=0).agg({"low": "min", "high": "max"})
    if not np.isin(points.t, rows.index).all():
        raise ValueError("the index of bars must have every time of the series")
    lows, highs = rows.loc[points.t].to_numpy(float).T
    return replace(points, lows=np.fmin(lows, points.x), highs=np.fmax(highs, points.x))


def finite_vector(values: Any, name: str) -> Floats:
    """The values as a vector of finite floats. It is a copy, so that the caller may go on changing the original."""
    vector = real_vector(values, name)
    if not np.isfinite(vector).all():
        position = int(np.isfinite(vector).argmin())
        found = "a masked value" if np.ma.getmaskarray(values).ravel()[position] else vector[position]
        raise ValueError(f"{name} must be finite, but has {found} at position {position}")
    return vector


def real_vector(values: Any, name: str) -> Floats:
    """A copy of the values as a vector of floats, with NaN for None and for a masked value."""
    given = np.asarray(values)
    if given.dtype.kind in "Mmc":
        raise ValueError(f"{name} must hold real numbers, not {given.dtype}")
    try:
        vector = np.array(given, dtype=float, ndmin=1)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must hold real numbers: {error}") from None
    if vector.ndim != 1:
        raise ValueError(f"{name} must be one-dimensional, not of shape {vector.shape}")
    if isinstance(values, np.ma.MaskedArray):
        vector[np.ma.getmaskarray(values).ravel()] = np.nan
    return vector


def _require_series(given: Any) -> Any:
    if hasattr(given, "dims") and hasattr(given, "to_series"):
        # An xarray DataArray.
        given = given.to_series()
    # A Series cannot exist unless the caller has imported pandas, which is slow to import.
    pandas = sys.modules.get("pandas")
    if pandas is None or not isinstance(given, pandas.Series):
        hint = "; read_points makes a Series of a file" if isinstance(given, str | PathLike) else ""
        raise TypeError(f"give t and x, or a pandas Series alone, not a {type(given).__name__} alone{hint}")
    return given


def read_lists(t: Sequence[float | str], x: Sequence[float], dialect: Dialect, *key: str) -> Points:
    """The points that a config lists. `key` is their path in the config, for messages."""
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
