"""Tables that pass midnight or New Year, weeks, lines quoted whole, and other files that are easily misread."""

import json
from datetime import date, timedelta

import pandas as pd
import pytest

from bridgemin.files.overview import overview_of
from bridgemin.options import Dialect


def times_of(points):
    return points.labels(points.t).tolist()


def kinds(remarks):
    return [remark.kind for remark in remarks]


def across(corner, names, starts):
    """A table whose values count up in the order of reading."""
    rows = [[start, *range(row * len(names), (row + 1) * len(names))] for row, start in enumerate(starts)]
    return "".join(",".join(map(str, row)) + "\n" for row in [[corner, *names], *rows])


@pytest.mark.parametrize("form", ["%H:%M", "%I:%M %p", "H%H"])
@pytest.mark.parametrize("first", [0, 1, 6, 23])
def test_hours_across_run_past_midnight(read, first, form):
    moments = pd.date_range(f"2026-02-28 {first}:00", periods=48, freq="h")
    points = read(across("date", moments[:24].strftime(form), ["28/02/2026", "01/03/2026"]), across=True)
    assert times_of(points) == list(moments.strftime("%Y-%m-%dT%H:%M:%S"))
    assert points.x.tolist() == list(range(48))
    assert ("rolled over" in kinds(points.logbook.notes)) == (first > 0)


@pytest.mark.parametrize("month", range(1, 13))
def test_months_across_run_past_december(read, month):
    months = pd.date_range(date(2023 if month >= 7 else 2024, month, 1), periods=24, freq="MS")
    points = read(across("year", months[:12].strftime("%b"), [2024, 2025]), across=True)
    assert times_of(points) == list(months.strftime("%Y-%m-%d"))
    assert points.x.tolist() == list(range(24))
    assert (f"the year {'before' if month >= 7 else 'after'} the one" in str(points.logbook.notes)) == (month > 1)


@pytest.mark.parametrize("names", [["Mar", "Feb", "Jan"], ["Apr", "Aug", "Dec", "Feb", "Jan"], ["Jan", "Mar", "Feb"]])
def test_columns_in_reverse_or_in_no_order_stay_in_their_year(read, names):
    assert {time[:4] for time in times_of(read(across("year", names, [2024]), across=True))} == {"2024"}


@pytest.mark.parametrize("empty", ["", "NA", "-999"])
@pytest.mark.parametrize(
    ("zone", "day"), [("Europe/Berlin", "2026-03-29"), ("Australia/Lord_Howe", "2026-10-04"), ("Iran", "2021-03-22")]
)
def test_empty_rows_at_skipped_times_are_left_out(read, refusal, zone, day, empty):
    walls = pd.date_range(pd.Timestamp(day) - pd.Timedelta("1h"), periods=24, freq="15min")
    real = walls.tz_localize(zone, nonexistent="NaT")
    content = "time,x\n" + "".join(
        f"{wall},{empty if pd.isna(t) else 5}\n" for wall, t in zip(walls, real, strict=True)
    )
    points = read(content, timezone=zone, missing=("-999",))
    assert list(points.as_given(points.t)) == list(real.dropna())
    assert len(points.warnings) == 1
    assert "skipped 20" in refusal(content.replace(f",{empty}\n", ",5\n"), timezone=zone)


@pytest.mark.parametrize(
    ("first", "second", "chosen"),
    [
        ("creationDate", "startDate", "startDate"),
        ("uploaded_at", "measured", "measured"),
        ("Received Time", "obs", "obs"),
        ("created_at", "updated_at", "created_at"),
        ("created_at", "due", "created_at"),
        ("start", "created", "start"),
    ],
)
def test_the_time_of_measuring_is_preferred(read, first, second, chosen):
    rows = "".join(f"2026-04-1{day} 15:00,2026-04-1{day} 06:00,{day % 3}\n" for day in range(5))
    assert read(f"{first},{second},pulse\n{rows}", value="pulse").names[0] == chosen


@pytest.mark.parametrize(
    ("form", "given"),
    [("%G-W%V", None), ("%GW%V", None), ("%G-W%V-%u", None), ("%GW%V%u", None), ("%V/%G", "%V/%G"), ("%Y.%W", "%Y.%W")],
)
def test_weeks(read, form, given):
    step = 5 if "%u" in form else 7
    days = [date(2014, 12, 29) + timedelta(step * row) for row in range(900)]
    content = "period,count\n" + "".join(f"{day:{form}},{day.day}\n" for day in days)
    assert times_of(read(content, time_format=given)) == list(map(str, days))


@pytest.mark.parametrize("week", ["2025-W53", "2025-W00", "2025-W45-8", "2025-W45-0"])
def test_a_week_that_does_not_exist_is_refused(refusal, week):
    assert f"data.csv:3: '{week}' is not a valid date" in refusal(f"week,x\n2025-W01,1\n{week},2\n")


def test_weeks_beside_dates_are_not_the_time(read):
    content = "week,day,clock,x\n2025-W45,2025-11-04,10:00,1\n2025-W45,2025-11-05,11:00,3\n"
    assert times_of(read(content, value="x")) == ["2025-11-04T10:00:00", "2025-11-05T11:00:00"]


@pytest.mark.parametrize(("start", "end"), [("", "\n"), ("\ufeff", "\r\n"), ("", ";;\n"), ("", "\r")])
@pytest.mark.parametrize("row", ['"{},""{}"""', '"{};{}"', '"""{}"",""{}"""'])
def test_lines_quoted_whole(read, row, start, end):
    pairs = [("time", "price"), ("2026-02-13", "87.77"), ("2026-02-14", "81.11")]
    points = read((start + "".join(row.format(*pair) + end for pair in pairs)).encode())
    assert (points.names, times_of(points)) == (pairs[0], ["2026-02-13", "2026-02-14"])
    assert points.x.tolist() == [87.77, 81.11]


def test_quoted_decimal_commas_are_not_rows(read, refusal):
    content = '"1,5"\n"2,5"\n"3,25"\n'
    assert "two columns are needed" in refusal(content)
    assert read(content, step="1").x.tolist() == [1.5, 2.5, 3.25]


@pytest.mark.parametrize(
    ("content", "name", "way"),
    [
        (b"CDF\x01\0\0\0\0", "NetCDF", "xarray"),
        (b"\x89HDF\r\n\x1a\n\0", "HDF5", "xarray"),
        ("202601010012.5\n202601010113.5\n202601010212.0\n", "fixed-width", "read_fwf"),
        ("ST0120260101-012\nST0120260102+003\nST0120260103+011\n", "fixed-width", "read_fwf"),
    ],
)
def test_other_formats_are_refused_by_name(refusal, content, name, way):
    message = refusal(content)
    assert name in message
    assert way in message


def test_typed_numbers_are_shown_and_matched_as_written(tmp_path):
    path = tmp_path / "data.json"
    path.write_text(json.dumps([{"t": t, "x": x, "depth": 0.5, "cost": "1,5"} for t, x in enumerate([26.7, -0.25])]))
    overview = overview_of(path, Dialect.among({"where": "depth=0.5"}))
    assert overview.points.x.tolist() == [26.7, -0.25]
    assert (overview.columns[1].column.first_values, overview.columns[1].span) == ("26.7, -0.25", "-0.25 to 26.7")
