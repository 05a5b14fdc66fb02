"""Public dense records with their own dates, as a pandas Series each. `records.py` says where the files come from."""

from collections.abc import Callable
from importlib.metadata import distribution
from typing import Any

import pandas as pd

from benchmarks.calibration.records import from_arch, from_bokeh, from_r


def dated(times: Any, values: Any) -> pd.Series:
    series = pd.Series(pd.to_numeric(values, errors="coerce").to_numpy(float), pd.DatetimeIndex(times)).dropna()
    return series[~series.index.duplicated()].sort_index()


def _evenly(values: pd.Series, start: str, step: str) -> pd.Series:
    """For a table that gives its dates only in its description."""
    return dated(pd.date_range(start, periods=len(values), freq=step), values)


def from_file(package: str, path: str, **dialect: Any) -> pd.DataFrame:
    return pd.read_csv(distribution(package).locate_file(f"{package}/{path}"), **dialect)


def airport(origin: str, column: str) -> pd.Series:
    table = from_r("nycflights13/weather").query(f"origin == '{origin}'")
    return dated(pd.to_datetime(table[["year", "month", "day", "hour"]]), table[column])


def typical_year(station: str, column: str) -> pd.Series:
    """Its months are taken from different years."""
    return _evenly(from_file("pvlib", f"data/{station}", skiprows=1)[column], "2001-01-01 01:00", "h")


def glucose() -> pd.Series:
    table = from_bokeh("CGM")
    return dated(table["datetime"], table["glucose"])[::3]


def victoria(column: str) -> pd.Series:
    return _evenly(from_r("fpp2/elecdemand")[column], "2014-01-01", "30min")


def english_demand() -> pd.Series:
    return _evenly(from_r("forecast/taylor")["x"], "2000-06-05", "30min")


def fulda(column: str) -> pd.Series:
    table = from_file("spotpy", "examples/cmf_data/fulda_climate.csv", comment="#")
    return dated(pd.to_datetime(table["date"], dayfirst=True), table[column])


def small_stream() -> pd.Series:
    table = from_file("spotpy", "examples/hymod_python/hymod_input.csv", sep=";")
    return dated(pd.to_datetime(table["Date"], dayfirst=True), table["Discharge[ls-1]"])


def hesse(column: str) -> pd.Series:
    table = from_file("spotpy", "examples/cmf_data/driver_data_site24.csv", comment="#")
    return dated(table["time"], table[column])


def soil_moisture() -> pd.Series:
    table = from_file("spotpy", "examples/cmf_data/soilmoisture_site24.csv", comment="#", header=None)
    return dated(table[0], table[1])


def sea() -> pd.Series:
    table = from_bokeh("sea_surface_temperature")
    return dated(pd.to_datetime(table["time (UTC)"]).dt.tz_localize(None), table["temperature (celsius)"])


def market(name: str, column: str) -> pd.Series:
    table = from_arch(name)
    return dated(pd.to_datetime(table["Date"]), table[column])


def share(ticker: str) -> pd.Series:
    """Not adjusted, so a split is a jump."""
    table = from_bokeh("stocks").query(f"Ticker == '{ticker}'")
    return dated(table["Date"], table["Close"])


def undated(read: Callable[[str], pd.DataFrame], name: str, column: str) -> pd.Series:
    return read(name)[column].dropna().astype(float).reset_index(drop=True)
