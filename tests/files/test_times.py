"""Packed stamps, Unix time, changes of the clocks, and the axis of dates."""

from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

from bridgemin.errors import Refusal
from bridgemin.files.arrays import read_lists
from bridgemin.files.times import on_axis
from bridgemin.options import Dialect
from bridgemin.series.calendar import Calendar
from tests.files.layouts import DAYS, HOURS, newest_first, rows, unix
from tests.support import said


def as_file(times):
    return "".join(f"{time},{row / 8}\n" for row, time in enumerate(times))


MONTHS = [datetime(2025 + month // 12, month % 12 + 1, 1) for month in range(6, 18)]
PACKED = {"%Y%m%d%H": HOURS, "%y%m%d%H%M": HOURS, "%y%m%d": DAYS, "%d%m%Y": DAYS, "%Y%j": DAYS, "%Y%m": MONTHS}


@pytest.mark.parametrize("time_format", PACKED)
def test_packed_stamps_are_never_taken_for_numbers(read, refusal, time_format):
    times = PACKED[time_format]
    content = as_file(time.strftime(time_format) for time in times)
    assert f"--time-format {time_format} " in refusal(content)
    points = read(content, time_format=time_format)
    assert points.t.tolist() == [(time - times[0]) / timedelta(days=1) for time in times]
    assert on_axis(times[-1].strftime(time_format), points.calendar, "until") == points.t[-1]
    assert read(content, time_format="number").calendar is None


@pytest.mark.parametrize(
    ("time_format", "minutes", "written"),
    [("%H%M", 15, lambda time: int(f"{time:%H%M}")), ("%Y%m%d%H%M%S%f", 1, lambda time: f"{time:%Y%m%d%H%M%S}000")],
    ids=["a clock without its zeros", "milliseconds"],
)
def test_packed_times_of_day_are_noticed_too(read, refusal, time_format, minutes, written):
    content = as_file(written(datetime(2026, 1, 1) + timedelta(minutes=minutes * step)) for step in range(12))
    assert f"--time-format {time_format} " in refusal(content)
    assert np.diff(read(content, time_format=time_format).t) == pytest.approx(minutes / 1440)


def test_one_mistyped_stamp_does_not_make_numbers_of_the_rest(refusal):
    assert ":2: '20251327' is not a valid date" in refusal(rows("{t:%Y%m%d},{x}", DAYS).replace("1227", "1327"))


NUMBERS = {
    "Unix seconds": [unix(time) for time in HOURS],
    "Unix milliseconds": [1000 * unix(time) for time in HOURS],
    "hourly Unix seconds of 2027": range(1801011600, 1801020000, 3600),
    "a counter": range(100000, 100040),
    "years": range(1990, 2026),
    "powers of ten": [10**power for power in range(16)],
}


@pytest.mark.parametrize("name", NUMBERS)
def test_ordinary_numbers_stay_numbers(read, name):
    points = read(as_file(NUMBERS[name]))
    assert (points.t.tolist(), points.calendar, said(points.logbook.notes)) == (list(NUMBERS[name]), None, [])


def test_unix_time_is_exact_in_every_unit(read, refusal):
    content = as_file([1767225600, 1767225601500, 1767225602000001, 1767225603000000001])
    assert ":2: the times look like Unix time that changes here from seconds to milliseconds" in refusal(content)
    points = read(content, time_format="unix")
    seconds = [label[17:] for label in points.labels(points.t)]
    assert seconds == ["00.000000000Z", "01.500000000Z", "02.000001000Z", "03.000000001Z"]


# For each zone, a moment of UTC shortly before its clocks go back.
CHANGES = {
    "Europe/Berlin": datetime(2026, 10, 24, 21, tzinfo=UTC),
    "America/Los_Angeles": datetime(2025, 11, 2, 5, tzinfo=UTC),
    "Australia/Adelaide": datetime(2026, 4, 4, 12, 30, tzinfo=UTC),
    "America/Santiago": datetime(2024, 4, 6, 23, tzinfo=UTC),
}


@pytest.mark.parametrize("zone", CHANGES)
@pytest.mark.parametrize("minutes", [10, 30, 60], ids="every {} minutes".format)
@pytest.mark.parametrize("order", [str, newest_first], ids=["oldest first", "newest first"])
def test_the_rows_order_settles_the_repeated_hour(read, refusal, zone, minutes, order):
    times = [(CHANGES[zone] + timedelta(minutes=step)).astimezone(ZoneInfo(zone)) for step in range(0, 480, minutes)]
    content = order(as_file(f"{time:%F %T}" for time in times))
    assert "--timezone" in refusal(content)
    points = read(content, timezone=zone)
    assert points.labels(points.t).tolist() == [time.isoformat() for time in times]
    assert np.all(np.diff(points.x) > 0)


def test_a_step_back_on_another_night_is_only_disorder(read):
    assert read(as_file(f"2026-10-20 02:{minute}" for minute in (10, 50, 20, 55))).x.tolist() == [0, 0.25, 0.125, 0.375]


def test_a_repeated_date_is_no_change_of_the_clocks(read):
    # Cuba's clocks showed this midnight twice.
    assert len(read("2025-11-01,1\n2025-11-02,2\n2025-11-02,2\n2025-11-03,3\n").t) == 3


def test_a_zone_shortens_the_night_in_spring_and_refuses_the_skipped_hour(read, refusal):
    assert read(as_file(["2026-03-29 01:00", "2026-03-29 04:00"]), timezone="europe/berlin").t[1] == 2 / 24
    skipping = as_file(["2026-03-29 01:00", "2026-03-29 02:30"])
    assert ":2: the clocks of Europe/Berlin skipped 2026-03-29 02:30" in refusal(skipping, timezone="Europe/Berlin")
    assert read(skipping, timezone="+01:00").labels(np.zeros(1)) == ["2026-03-29T01:00:00+01:00"]


def test_a_lone_reading_in_the_repeated_hour_is_a_guess(read):
    points = read(as_file(["2026-10-25 00:30", "2026-10-25 02:30"]), timezone="Europe/Berlin")
    assert "the first is taken (line 2)" in said(points.logbook.warnings)[0]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"timezone": "Berlin"}, "did you mean Europe/Berlin"),
        ({"time_format": "YYYY"}, "such as"),
        ({"where": ("a",)}, "="),
    ],
    ids=["zone", "format", "condition"],
)
def test_a_bad_option_is_refused_before_any_file(given, message):
    with pytest.raises(Refusal, match=message):
        Dialect.among(given)


def test_points_in_a_config_follow_the_dialect():
    points = read_lists([2026013123.0, 2026020101.0], [1, 2], Dialect(time_format="%Y%m%d%H", timezone="+09:00"))
    assert points.place(1).time == "2026-02-01T01:00:00+09:00"


def test_no_year_overflows():
    points = read_lists(["1500-01-01T00:00:00.000000001", "1500-01-02T00:00:00"], [1, 2], Dialect())
    assert points.labels(points.t)[1] == "1500-01-02T00:00:00.000000"
    points = read_lists(["2026-01-01T00:00:00.000000001", "2026-01-02"], [1, 2], Dialect(timezone="Asia/Tokyo"))
    assert points.label(on_axis("9999-12-31", points.calendar, "until"))[:7] == "9999-12"


NOON = ["2026-03-01T12:00", "2026-03-03T00:00"]
DATES = {
    "minutes": np.array(NOON, dtype="datetime64[m]"),
    "nanoseconds": np.array(NOON, dtype="datetime64[ns]"),
    "an index": pd.DatetimeIndex(NOON),
    "a series with a zone": pd.Series(pd.DatetimeIndex(NOON, tz="Asia/Tokyo")),
    "a datetime and a date": [datetime(2026, 3, 1, 12), date(2026, 3, 3)],
    "timestamps with a zone": list(pd.DatetimeIndex(NOON, tz="America/New_York")),
}


@pytest.mark.parametrize("name", DATES)
def test_dates_go_to_days_and_back(name):
    t, calendar = Calendar.measure(DATES[name])
    assert t.tolist() == calendar.days(DATES[name]).tolist() == on_axis(NOON, calendar, "t").tolist() == [0, 1.5]
    assert list(calendar.dates(t)) == [pd.Timestamp(given) for given in DATES[name]]
    assert calendar.local_stamps(t).tolist() == [datetime.fromisoformat(text) for text in NOON]
    assert on_axis(calendar.dates(0.123456789), calendar, "t") == pytest.approx(0.123456789, abs=1e-11)
    assert calendar.dates(np.nan) is pd.NaT


def test_missing_dates_and_numbers_are_refused():
    with pytest.raises(ValueError, match="position 1 is missing"):
        Calendar.measure(pd.DatetimeIndex([NOON[0], None]))
    with pytest.raises(ValueError, match="dates are needed"):
        Calendar.measure(DATES["minutes"])[1].days([0.5])
