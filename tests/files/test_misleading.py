"""Files that invite a wrong reading or wrong advice. Most kinds have a file in misleading/; the rest are here."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from bridgemin import read_points
from bridgemin.remarks import as_flag

TIMES = pd.date_range("2026-03-13", periods=72, freq="h")
VALUES = (20 + 3 * np.sin(np.arange(72) / 5) + np.random.default_rng(0).normal(0, 0.1, 72)).round(2)
LOWEST = int(VALUES.argmin())


def csv(**columns):
    return pd.DataFrame(columns).to_csv(index=False)


def told(points):
    return " ".join(warning.worded(as_flag) for warning in points.warnings)


def is_the_series(points):
    return points.x.tolist() == VALUES.tolist() and points.calendar.stamps(points.t).tolist() == list(TIMES)


def labelled(label, rows, usual="", column="flag"):
    return csv(time=TIMES, level=VALUES, **{column: np.where(np.isin(np.arange(72), rows), label, usual)})


@pytest.mark.parametrize("label", ["Low", "below limit", "<LOD", "BDL"])
def test_a_flag_that_the_truth_is_lower_says_so_and_offers_no_way_to_drop_it(read, label):
    warned = told(read(labelled(label, [LOWEST]), value="level"))
    assert "may be lower still" in warned
    assert "--where" not in warned


def test_rows_are_offered_for_dropping_only_if_their_label_says_that_they_are_no_readings(read):
    assert "--where" not in told(read(labelled("E", [LOWEST]), value="level"))
    warned = told(read(labelled("Calibration", [LOWEST], "EGV"), value="level"))
    assert f"the lowest reading is {np.delete(VALUES, LOWEST).min()}" in warned
    assert "--where flag=EGV" in warned


def test_the_flag_of_another_column_is_passed_over(read):
    flags = np.where(np.arange(72) == LOWEST, "T", "")
    content = csv(time=TIMES, level=VALUES, snow=VALUES[::-1], **{"snow flag": flags})
    assert not read(content, value="level").warnings
    assert "'T'" in told(read(content.replace("snow flag", "level flag"), value="level"))


@pytest.mark.parametrize(
    ("column", "usual", "label"), [("status", "ok", "invalid"), ("quality", "", "BAD"), ("valid", "true", "false")]
)
@pytest.mark.parametrize("rows", [[5], range(40)], ids=["one", "most"])
def test_invalid_rows_get_a_warning_whatever_their_values(read, column, usual, label, rows):
    assert f"with '{label}' in the column '{column}'" in told(read(labelled(label, rows, usual, column), value="level"))


SECONDS = 600 * np.arange(72)
RESTARTS = {
    "a counter": np.append(SECONDS[:40], SECONDS[:32] + 17),
    "a clock without a battery": TIMES[:40].append(pd.date_range("2000-01-01", periods=32, freq="h")),
}


@pytest.mark.parametrize("name", RESTARTS)
def test_a_clock_that_restarts_is_refused_at_its_line(refusal, name):
    assert refusal(csv(time=RESTARTS[name], level=VALUES)).startswith("data.csv:42: the time goes back")


@pytest.mark.parametrize("every", [1, 5])
def test_a_clock_of_twelve_hours_is_refused(refusal, every):
    times = pd.date_range("2026-03-13 07:00", periods=72, freq=f"{every * 61}min")
    assert "12-hour clock" in refusal(csv(time=times.strftime("%Y-%m-%d %I:%M"), level=VALUES))


ORDERS = {
    "reversed": np.arange(72)[::-1],
    "shuffled": np.random.default_rng(0).permutation(72),
    "overlapping downloads": np.r_[0:50, 30:72],
    "the later download first": np.r_[30:72, 0:50],
    "days in any order": np.r_[48:72, 0:48],
    "mornings and then evenings": np.r_[0:72:2, 1:72:2],
}


@pytest.mark.parametrize("name", ORDERS)
def test_rows_that_are_merely_out_of_order_are_read(read, name):
    assert is_the_series(read(csv(time=TIMES[ORDERS[name]], level=VALUES[ORDERS[name]])))


@pytest.mark.parametrize("form", ["{0:02}:00", "{0:02}:00-{1:02}:00", "{0}", "H{1}", "Hour {1}", "{0}-{1}"])
def test_hours_across_the_columns_are_named_and_read(read, refusal, form):
    hours = {form.format(hour, hour + 1): VALUES[hour::24] for hour in range(24)}
    content = csv(meter="A", date=TIMES[::24].date, **hours, total=99)
    assert "--across" in refusal(content)
    points = read(content, across=True)
    assert is_the_series(points)
    assert "'total' are left out" in told(points)


def test_months_across_the_columns_go_with_the_year_of_their_row(read):
    months = dict(
        zip(pd.date_range("2020", periods=12, freq="MS").strftime("%b"), VALUES.reshape(6, 12).T, strict=True)
    )
    points = read(csv(Year=range(2020, 2026), **months, Annual=1), across=True)
    assert points.x.tolist() == VALUES.tolist()
    assert points.label(points.t[13]) == "2021-02-01"


@pytest.mark.parametrize("order", [(0, 1, 2, 3), (2, 3, 0, 1), (0, 2, 1, 3), (0, 1, 3)])
@pytest.mark.parametrize("options", [{}, {"value": "level"}])
def test_a_period_with_a_start_and_an_end_stands_for_its_start(read, order, options):
    ends = TIMES + pd.Timedelta(hours=1)
    columns = [("Start date", TIMES.date), ("Start time", TIMES.time), ("End date", ends.date), ("End time", ends.time)]
    assert is_the_series(read(csv(**dict(columns[index] for index in order), level=VALUES), **options))


def test_clocks_with_dots_are_read_beside_a_date_or_in_a_column_of_their_own(read):
    clocks = [f"{hour}.00.00" for hour in TIMES.hour]
    assert is_the_series(read(csv(Date=TIMES.strftime("%d.%m.%Y"), Time=clocks, level=VALUES)))
    stamps = (TIMES.strftime("%d.%m.%Y ") + clocks).str.removesuffix(" 0.00.00")
    assert is_the_series(read(csv(Aika=stamps, level=VALUES)))


STAMPS = TIMES.strftime("%Y-%m-%dT%H:%M").tolist()
RECORDS = [{"time": time, "level": value} for time, value in zip(STAMPS, VALUES.tolist(), strict=True)]


def test_what_is_nested_in_a_row_goes_by_its_keys(read):
    rows = [
        [one["time"], [7] * (row % 2), dict([("level", one["level"]), ("other", 0)][:: 1 if row % 3 else -1])]
        for row, one in enumerate(RECORDS)
    ]
    assert is_the_series(read(json.dumps(rows), value="level"))


def test_a_list_that_only_wraps_the_readings_is_passed_over_and_a_truth_value_is_no_zone(read):
    records = [one | {"timezone_known": True} for one in RECORDS]
    answer = {"series": [{"id": 1, "values": records}] + [{"id": row, "values": []} for row in range(2, 100)]}
    assert is_the_series(read(json.dumps(answer), value="level"))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('<?xml version="1.0"?>\n<data><r t="1" x="2"/></data>', "this is XML"),
        ("<!DOCTYPE html>\n<html><body>Not found</body></html>", "this is HTML"),
        ("date,pace\n2026-03-13,5:47\n2026-03-14,5:51\n2026-03-15,6:02", "a duration"),
    ],
)
def test_what_cannot_be_read_is_named_and_gets_no_option_that_cannot_work(refusal, content, words):
    message = refusal(content, value="2")
    assert words in message
    assert "--" not in message


@pytest.mark.parametrize("rows", [slice(30, 50), slice(52, 72), slice(0, 20)])
@pytest.mark.parametrize(("factor", "extreme"), [(0.01, "minimum"), (100, "maximum")])
def test_a_long_run_in_another_unit_gets_a_warning(read, rows, factor, extreme):
    prices = VALUES.copy()
    prices[rows] *= factor
    warned = told(read(csv(time=TIMES, price=prices.round(4))))
    assert "a run of 20 readings" in warned
    assert f"decides the {extreme}" in warned


FOLDER = Path(__file__).parent / "misleading"


def read(shell, content, *words):
    return shell.table("read", shell.write("a.csv", content), *words)


@pytest.mark.parametrize(
    ("names", "rows", "dates"),
    [
        ("year+week", ["2025,1", "2025,11"], ["2024-12-30", "2025-03-10"]),
        ("ISO week no+Year", ["52,2026", "53,2026"], ["2026-12-21", "2026-12-28"]),
        ("season+KW", ["2025,1", "2025,2"], ["2024-12-30", "2025-01-06"]),
        ("year+week+day", ["2025,2,3", "2025,3,1"], ["2025-01-08", "2025-01-13"]),
        ("MMWR Year+MMWR Week", ["2025,1", "2025,2"], ["2024-12-30", "2025-01-06"]),
        ("Y+M+D+hh+mm", ["2025,3,4,1,10", "2025,3,4,2,5"], ["2025-03-04T01:10:00", "2025-03-04T02:05:00"]),
        ("year+quarter", ["2025,2", "2025,3"], ["2025-04-01", "2025-07-01"]),
        ("year+day", ["2025,2", "2025,11"], ["2025-01-02", "2025-01-11"]),
        ("a+day+month", ["2025,2,3", "2025,4,5"], ["2025-03-02", "2025-05-04"]),
    ],
)
def test_the_name_of_a_part_of_a_date_overrules_its_position(shell, names, rows, dates):
    content = f"{names.replace('+', ',')},x\n{rows[0]},1.5\n{rows[1]},2.5\n"
    assert read(shell, content, "--columns", names, "x").t.tolist() == dates


def test_weeks_are_found_by_their_name_and_parts_that_make_no_date_are_refused(shell):
    assert shell.table("read", FOLDER / "year-and-week.csv", "--value", "cases").t[10] == "2025-03-10"
    for names, row, cause in [("year+hour", "2025,3", "do not make a date"), ("year+week", "2025,53", "W53")]:
        shell.write("a.csv", f"{names.replace('+', ',')},x\n2025,1,1\n{row},2\n")
        assert cause in shell.refusal("estimate", "a.csv", "--columns", names, "x")


@pytest.mark.parametrize(
    ("form", "weeks", "dates"),
    [
        ("%Y-%U", ["2025-01", "2025-10"], ["2025-01-05", "2025-03-09"]),
        ("%Y-%W", ["2025-00", "2025-10"], ["2024-12-30", "2025-03-10"]),
        ("%G-W%V", ["2026-W01", "2026-W53"], ["2025-12-29", "2026-12-28"]),
        ("%G-W%V", ["2025-W01", "2025-W53"], None),
        ("%G%V-%u", ["202501-1", "202553-1"], None),
        ("%Y-%U", ["2025-01", "2025-53"], None),
    ],
)
def test_a_week_in_a_format_is_its_first_day_and_must_exist(shell, form, weeks, dates):
    shell.write("a.csv", f"t,x\n{weeks[0]},1\n{weeks[1]},2\n")
    if dates:
        assert shell.table("read", "a.csv", "--time-format", form).t.tolist() == dates
    else:
        assert "a.csv:3" in shell.refusal("estimate", "a.csv", "--time-format", form)


def test_what_is_computed_from_the_value_splits_nothing(shell):
    assert len(shell.table("read", FOLDER / "derived-index.csv", "--value", "PM25")) == 300
    times, x = pd.date_range("2026-01-01", periods=400), np.random.default_rng(0).gamma(4, 3, 400).round(1)
    classes = np.array(["good", "fair", "moderate", "poor", "severe", "extreme"])[np.minimum(x // 5, 5).astype(int)]
    for derived in (classes, (x // 4).astype(int), (100 - 2 * x).astype(int)):
        answer = shell("read", shell.write("a.csv", csv(date=times, pm=x, band=derived)), "--value", "pm")
        assert "400, from" in answer.stdout
        assert "--where" not in answer.output


@pytest.mark.parametrize(("name", "count"), [("ch", 4), ("ch", 30), ("station", 30)])
def test_series_that_take_turns_are_never_merged_in_silence_nor_cut_to_a_few_rows(shell, name, count):
    labels, rng = np.arange(600) % count, np.random.default_rng(0)
    x = (10 * labels + rng.normal(size=600)).round(2)
    table = csv(date=pd.date_range("2026-01-01", periods=600, freq="min"), x=x, **{name: [f"c{n}" for n in labels]})
    is_refused = count == 4 or name == "station"
    said = shell("read", shell.write("a.csv", table), "--value", "x", status=2 * is_refused).stderr
    assert f"--by {name}" in said
    assert ("--where" in said) == (count == 4)


@pytest.mark.parametrize(
    "settings", ["Datum,CD\nZone,UTC\n", "Site,Dover\nDatum,CD\n", "Time,local\nA remark\n", "Datum,CD\n"]
)
def test_a_setting_is_not_taken_for_the_header(shell, settings):
    shell.write("a.csv", f"{settings}Observed,Level\n2025/06/01 00:00,1.2\n2025/06/01 01:00,1.5\n")
    assert read_points("a.csv").name == "Level"
    assert read_points(FOLDER / "settings-above.csv").name == "LEVEL(metres)"


def test_a_stacked_header_is_read_in_an_encoding_as_windows_means_it(shell):
    air = read_points(FOLDER / "stacked-header.csv", encoding="shift_jis", value="平均気温(℃)")
    assert (len(air), air.iloc[0]) == (30, 12.0)
    for given, written, name in [("gb2312", "gbk", "溫度"), ("euc-kr", "cp949", "똠"), ("sjis", "cp932", "①")]:
        shell.write("a.csv", f"t,{name}\n0,1\n1,2\n".encode(written))
        assert read_points("a.csv", encoding=given).name == name


def test_a_name_may_start_like_a_remark(shell):
    assert (
        read_points(shell.write("a.csv", "day,# of visits\n0,1 # closed early\n1,2,# no remark\n")).name
        == "# of visits"
    )


@pytest.mark.parametrize(
    "top", ["Station,X\nDate,Level\nyyyy-mm-dd,m AOD", "time,Level\n\nUTC,metres above datum", "time,Level, # m"]
)
def test_what_stands_under_or_beside_a_header_does_not_replace_it(shell, top):
    assert read_points(shell.write("a.csv", f"{top}\n2025-06-01,1.2\n2025-06-02,1.5\n")).name == "Level"


def test_each_row_of_a_stacked_header_tells_names_apart(shell):
    top = ",A,A,A,B,B,B\nwhen,air,air,air,air,air,air\n,,,,,,\n,,quality,group,,quality,group\n"
    shell.write("a.csv", top + "2025-06-01,1,8,1,3,8,1\n2025-06-02,2,8,1,4,8,1\n")
    assert read_points("a.csv", value="B air").tolist() == [3, 4]


def test_numbered_series_at_different_levels_are_no_index(shell):
    tank, times = np.tile([1, 2, 1, 3, 1, 4], 8), pd.date_range("2026-01-01", periods=48, freq="h")
    shell.write(
        "a.csv", csv(time=times, temp=(10 * tank + np.random.default_rng(0).normal(0, 0.3, 48)).round(1), tank=tank)
    )
    assert "splits the rows into 4 series" in shell.refusal("estimate", "a.csv", "--value", "temp")
