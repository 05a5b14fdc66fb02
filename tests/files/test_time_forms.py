"""Nothing in a time is silently lost: periods, zones, units, years and leap seconds."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridgemin.files.syntax.cells import as_cells
from bridgemin.files.syntax.time_formats import read_in_format
from bridgemin.files.times import on_axis
from bridgemin.remarks import as_flag
from bridgemin.series.zones import find_zone
from tests.files.layouts import HOURS, newest_first, unix
from tests.support import said


def as_file(times, header=""):
    return header + "".join(f"{time};{row / 8:.2f}\n" for row, time in enumerate(times))


def moments(points):
    return points.calendar.stamps(points.t).tolist()


PERIODS = [
    "{0:%F %H:%M}-{1:%H:%M}",
    "{0:%F %H:%M} - {1:%H:%M}",
    "{0:%F %H:%M}\u2013{1:%H:%M}",
    "{0:%F};{0:%H:%M}-{1:%H:%M}",
    "{0:%F};{0:%H:%M} - {1:%H:%M}",
    "{0:%d.%m.%Y %H:%M} - {1:%d.%m.%Y %H:%M}",
    "{0:%d/%m/%Y %H:%M} - {1:%d/%m/%Y %H:%M} (UTC)",
    "{0:%FT%TZ}/{1:%FT%TZ}",
    "{0:%FT%T}+00:00/PT1H",
    "{0:%F};{0:%H} - {1:%H}",
    "{0:%F %T} to {1:%F %T}",
    "{0:%F %I:%M %p}-{1:%I:%M %p}",
]


@pytest.mark.parametrize("template", PERIODS)
def test_a_period_stands_for_its_start(read, template):
    points = read(as_file(template.format(hour, hour + timedelta(hours=1)) for hour in HOURS))
    assert moments(points) == HOURS
    assert "stands for its start" in said(points.logbook.notes)[-1]


def test_quarters_and_zones_in_brackets(read):
    assert read(as_file(["2025-Q4", "2026-Q1", "2026Q2"])).t.tolist() == [0, 92, 182]
    hours = ["01:00 - 02:00 (CEST)", "02:00 (CEST) - 02:00 (CET)", "02:00 (CET) - 03:00", "03:00 - 04:00"]
    points = read(as_file(f"2025-10-26 {hour}" for hour in hours), timezone="Europe/Berlin")
    assert points.t * 24 == pytest.approx(range(4))


def test_what_may_be_either_gets_a_note_and_a_format(read):
    content = as_file(f"2026-03-0{day} 06:00-07:00" for day in (1, 2))
    assert "if it is a period, give the --time-format" in said(read(content).logbook.notes)[0]
    assert moments(read(content, time_format="%F %R"))[0] == datetime(2026, 3, 1, 6)
    journey = as_file(["2026-03-01T01:00-05:00", "2026-03-02T02:00-06:00", "2026-03-03T01:30-08:00"])
    assert moments(read(journey))[0] == datetime(2026, 3, 1, 6)


@pytest.mark.parametrize(("name", "labels"), [("operator", ["JST", "MST"]), ("zone", ["WEST", "EAST"])])
def test_labels_that_look_like_zones_are_none(read, name, labels):
    content = as_file((f"{time};{labels[row // 6]}" for row, time in enumerate(HOURS)), f"time;{name};x\n")
    assert moments(read(content)) == HOURS


def test_a_zone_after_a_period_is_that_of_its_start(read):
    points = read(as_file(["2026-03-29 01:00-03:00 CET", "2026-03-29 03:00-04:00 CEST"]))
    assert moments(points) == [datetime(2026, 3, 29, 0), datetime(2026, 3, 29, 1)]


@pytest.mark.parametrize("zone", ["America/New_York", "Atlantic/Azores", "America/St_Johns"])
@pytest.mark.parametrize("hours", [1, 24])
def test_an_offset_is_no_end_of_a_period(read, zone, hours):
    start = datetime(2026, 2, 1, tzinfo=ZoneInfo(zone))
    times = [(start + timedelta(hours=hours * step)).astimezone(UTC) for step in range(0, 1500 // hours + 1)]
    times = sorted(set(times))
    written = (time.astimezone(ZoneInfo(zone)).isoformat(" ", "minutes") for time in times)
    assert moments(read(as_file(written))) == [time.replace(tzinfo=None) for time in times]


AUTUMN = [datetime(2025, 11, 2, 6, tzinfo=UTC) + timedelta(minutes=30 * step) for step in range(8)]
DENVER = [time.astimezone(ZoneInfo("America/Denver")) for time in AUTUMN]


@pytest.mark.parametrize(("name", "form"), [("tz_cd", "%Z"), ("z", "%Z"), ("UTC offset", "%z")])
@pytest.mark.parametrize("timezone", [None, "America/Denver"])
def test_a_column_of_zones_is_heeded(read, name, form, timezone):
    points = read(as_file((f"{time:%F %R};{time:{form}}" for time in DENVER), f"time;{name};x\n"), timezone=timezone)
    assert (moments(points), said(points.warnings)) == ([time.replace(tzinfo=None) for time in AUTUMN], [])


def test_a_column_that_is_named_for_zones_is_never_ignored(read, refusal):
    def content(winter, summer):
        return as_file([f"2026-03-29 01:00;{winter}", f"2026-03-29 03:00;{summer}"], "time;Time Zone;x\n")

    assert read(content("cet", "cest")).t[1] == read(content(1, 2)).t[1] == 1 / 24
    assert "the zone 'Winter' is ambiguous; say which zone it is with --timezone" in refusal(
        content("Winter", "Summer")
    )
    assert read(content("Winter", "Summer"), timezone="Europe/Berlin").t[1] == 1 / 24


def test_a_column_of_zones_yields_to_what_else_is_known(read):
    times = ["2026-07-01 10:00;EST", "2026-07-01 11:00;EST"]
    assert read(as_file(times)).label(0.0) == "2026-07-01T10:00:00"
    assert read(as_file(times), timezone="America/New_York").label(0.0) == "2026-07-01T11:00:00-04:00"
    overruled = read(as_file(times), timezone="UTC")
    assert (overruled.label(0.0), "overrules" in said(overruled.warnings)[0]) == ("2026-07-01T10:00:00Z", True)
    assert read(as_file([times[0], "2026-07-01 11:00;EDT"], "time_utc;tz;x\n")).t[1] == 1 / 24


@pytest.mark.parametrize(
    ("name", "timezone", "hour_of_utc"),
    [
        ("CST", None, 18),
        ("CST", "Asia/Shanghai", 4),
        ("CST", "+08:00", 4),
        ("CST", "America/Chicago", 18),
        ("CST", "America/New_York", 18),
        ("CST", "America/Havana", 17),
        ("BST", "Asia/Dhaka", 6),
        ("IST", "Asia/Kolkata", 6.5),
        ("IST", "Europe/Dublin", 11),
        ("KST", "Asia/Seoul", 3),
        ("CET", "Asia/Tokyo", 11),
    ],
)
def test_the_users_zone_says_what_a_name_means(read, name, timezone, hour_of_utc):
    points = read(as_file(f"2026-07-0{day} 12:00 {name}" for day in (1, 2)), timezone=timezone)
    assert moments(points)[0] == datetime(2026, 7, 1) + timedelta(hours=hour_of_utc)
    assert on_axis(f"2026-07-03 12:00 {name}", points.calendar, "until") == 2


def test_an_ambiguous_name_is_never_guessed(read, refusal):
    content = as_file(["2026-07-01 12:00 IST", "2026-07-02 12:00 IST"])
    assert read(content).label(0.0) == "2026-07-01T12:00:00"
    assert "--timezone Asia/Kolkata or --timezone Europe/Dublin" in refusal(content, timezone="UTC")


@pytest.mark.parametrize(
    ("given", "advice"),
    [
        ("IST", "Asia/Kolkata"),
        ("KST", r"\+09:00"),
        ("Europe/Berln", "Europe/Berlin"),
        ("new york", "America/New_York"),
        ("Europe/Munich", "largest city"),
        ("Mars", "largest city"),
    ],
)
def test_only_related_zones_are_suggested(given, advice):
    with pytest.raises(ValueError, match=advice):
        find_zone(given)


def test_a_change_of_the_clocks_suggests_the_zones_that_had_it(refusal):
    message = refusal(as_file(f"{time:%F %R}" for time in DENVER))
    assert ("America/Denver" in message, "Europe" in message) == (True, False)
    assert "--timezone -07:00" in refusal(as_file(["2026-03-08 01:00", "2026-03-08 02:30"]), timezone="America/Denver")


@pytest.mark.parametrize("years", [(1960, 1980), (1969, 1972), (1970, 2026), (1900, 1910), (2020, 2026)], ids=str)
@pytest.mark.parametrize("unit", [1, 10**3, 10**6, 10**9])
def test_unix_time_has_one_unit(read, years, unit):
    times = [datetime(year, month, 1) for year in range(*years) for month in (1, 2, 7)]
    assert moments(read(as_file(unit * unix(time) for time in times), time_format="unix")) == times


def test_the_unit_can_be_stated(read, refusal):
    assert "--time-format unix-ms" in read(as_file([0, 1500]), time_format="unix").logbook.notes[0].worded(as_flag)
    assert read(as_file([-500, 1500]), time_format="unix-ms").label(0.0) == "1969-12-31T23:59:59.500Z"
    assert "not between the years" in refusal(as_file([0, 10**15]), time_format="unix-s")


@pytest.mark.parametrize("time_format", ["%b %d %H:%M", "%j %H", "%m/%d"])
@pytest.mark.parametrize("order", [str, newest_first], ids=["oldest first", "newest first"])
def test_a_format_with_no_year_runs_on_into_the_next(read, time_format, order):
    times = [datetime(2025, 11, 1) + timedelta(days=20 * step) for step in range(30)]
    points = read(order(as_file(time.strftime(time_format) for time in times)), time_format=time_format)
    assert points.t.tolist() == list(range(0, 600, 20))


def test_a_format_with_no_year_has_room_for_a_leap_day(read):
    points = read(as_file(["Dec 31", "Feb 28", "Feb 29", "Mar 01"]), time_format="%b %d")
    assert points.t.tolist() == [0, 59, 60, 61]
    assert on_axis(["Dec 30", "Mar 02"], points.calendar, "until").tolist() == [-1, 62]


@pytest.mark.parametrize("order", [str, newest_first], ids=["oldest first", "newest first"])
@pytest.mark.parametrize("time_format", [None, "%x"])
def test_the_order_of_the_rows_settles_the_century(read, order, time_format):
    times = [datetime(year, 1, 31) for year in range(1950, 2020)]
    assert moments(read(order(as_file(f"{time:%D}" for time in times)), time_format=time_format)) == times


FORMATS = [
    "%Y %j",
    "%Y%j%H%M",
    "%j/%y",
    "%Y-%m-%d %j",
    "%x %I:%M",
    "%x %I:%M %p",
    "%x %X",
    "%x %I%p",
    "%y%j %X.%f",
    "%c",
]


@given(st.datetimes(datetime(1969, 1, 1), datetime(2068, 12, 31)), st.sampled_from(FORMATS))
def test_a_format_reads_what_strptime_reads(time, time_format):
    for written in (time.strftime(time_format), time.replace(hour=12).strftime(time_format)):
        seconds = read_in_format(as_cells([written]), time_format).seconds[0]
        assert seconds == unix(datetime.strptime(written, time_format).replace(microsecond=0))


def test_a_leap_second_is_read(read):
    each_second = [f"2016-12-31T23:59:{second}Z" for second in (58, 59, 60)] + ["2017-01-01T00:00:00Z"]
    assert read(as_file(each_second)).t * 86400 == pytest.approx([0, 1, 1.5, 2])
    assert read(as_file(each_second[:3])).t * 86400 == pytest.approx([0, 1, 2])


def test_a_stopwatch_runs_past_a_day(read):
    assert read(as_file(["12:00:00", "36:00:00", "108:00:00"])).t.tolist() == [0, 1, 4]


@pytest.mark.parametrize("order", [str, newest_first], ids=["oldest first", "newest first"])
@pytest.mark.parametrize(("row", "year"), [(3, 2015), (3, 2035), (0, 2035), (11, 2015)])
def test_one_row_out_of_order_is_named(read, order, row, year):
    times = [time.replace(year=year) if own == row else time for own, time in enumerate(HOURS)]
    (warning,) = read(order(as_file(times))).logbook.warnings
    assert (warning.place.line, str(year) in warning.cause) == (row + 1 if order is str else 12 - row, True)


def test_two_mistyped_rows_together_are_named(read):
    times = [time.replace(year=2062) if row in (3, 4) else time for row, time in enumerate(HOURS)]
    assert ":4: t = 2062-12-31T21:00:00 is out of order" in said(read(as_file(times)).warnings)[0]


def test_files_joined_in_the_wrong_order_get_no_warning(read):
    assert read(as_file(HOURS[6:] + HOURS[:6])).logbook.warnings == []


@pytest.mark.parametrize("decimals", [5, 11])
def test_serial_dates_get_a_note_and_a_format(read, decimals):
    content = as_file(f"{(time - datetime(1899, 12, 30)) / timedelta(days=1):.{decimals}f}" for time in HOURS)
    assert (
        "writes 2025-12-31 like that; if they are dates, give --time-format excel"
        in said(read(content).logbook.notes)[0]
    )
    assert (
        moments(read(content, time_format="excel"))
        == moments(read(content.replace(".", ","), time_format="excel"))
        == HOURS
    )
    assert moments(read(content, time_format="excel-1904"))[0] == HOURS[0] + timedelta(days=1462)
    assert read(content, time_format="number").logbook.notes == []
