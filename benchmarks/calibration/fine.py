"""Records so fine that a day's extreme in them is nearly that of the series, and diaries of them."""

from functools import cache, partial

import pandas as pd

from benchmarks.calibration import dated_records as data
from benchmarks.calibration.diaries import Diary, at_hours, at_random, by_day, every
from benchmarks.calibration.records import from_bokeh

# A Flemish station that is offline repeats its last value. Runs of this many rows, three hours, are dropped.
OFFLINE_ROWS = 36
# The stations are set end to end, with a hole between them that no window can span.
STATION_DAYS = 28


@cache
def _mast() -> pd.DataFrame:
    return data.from_file("brightwind", "demo_datasets/demo_data.csv", encoding="utf-8-sig")


def mast(column: str) -> pd.Series:
    return data.dated(pd.to_datetime(_mast()["Timestamp"]), _mast()[column])


@cache
def flanders(column: str) -> pd.Series:
    table = data.from_file("metobs_toolkit", "datafiles/demo_datafile.csv", sep=";")
    station = table["Vlinder"].factorize()[0]
    times = pd.to_datetime(table["Datum"] + " " + table["Tijd (UTC)"]) + pd.to_timedelta(STATION_DAYS * station, "D")
    air = table["Temperatuur"]
    is_online = air.groupby((air != air.shift()).cumsum()).transform("size") < OFFLINE_ROWS
    return data.dated(times[is_online], table[column][is_online])


def glucose() -> pd.Series:
    table = from_bokeh("CGM")
    return data.dated(table["datetime"], table["glucose"])


def solar_plant(file: str, column: str) -> pd.Series:
    table = data.from_file("pvanalytics", f"data/{file}.csv")
    return data.dated(pd.to_datetime(table["measured_on"]).dt.tz_localize(None), table[column])


IN_VIEW = [
    Diary("A mast's air", partial(mast, "T2m"), at_hours((7, 13, 19), 14)),
    Diary("A mast's air", partial(mast, "T2m"), every(36, 56, "every 6 hours for 14 days")),
    Diary("A mast's air", partial(mast, "T2m"), at_random(45, 42, "7 hours")),
    Diary("Its wind", partial(mast, "Spd80mN"), every(48, 40, "every 8 hours, 40 times"), floor=0),
    Diary("Glucose", glucose, by_day(5, 5), floor=0),
    Diary("Air in Flanders", partial(flanders, "Temperatuur"), at_hours((8, 14, 20), 6)),
    Diary("Air in Flanders", partial(flanders, "Temperatuur"), every(60, 28, "every 5 hours, 28 times")),
    Diary("Humidity there", partial(flanders, "Vochtigheid"), every(36, 40, "every 3 hours, 40 times"), 0, 100),
]

# No constant of `learned` was chosen on these.
SET_ASIDE = [
    Diary("The mast's humidity", partial(mast, "RH2m"), every(30, 50, "every 5 hours, 50 times"), 0, 100),
    Diary("Pressure in Flanders", partial(flanders, "Luchtdruk"), every(72, 24, "every 6 hours, 24 times")),
    Diary("Wind in Flanders", partial(flanders, "Windsnelheid"), at_random(40, 48, "4 hours"), floor=0),
    Diary("A solar plant", partial(solar_plant, "serf_east_15min_ac_power", "ac_power"), at_random(60, 16, "4 hours")),
    Diary("Air in Melbourne", partial(data.victoria, "Temperature"), at_hours((7, 13, 19), 14)),
    Diary("Electricity in England", data.english_demand, every(10, 67, "every 5 hours for 2 weeks"), floor=0),
]
