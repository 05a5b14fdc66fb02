"""An option overrules each guess, advice favours no column, and a row's other cells never get it refused or dropped."""

import re
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

from bridgemin import read_points
from bridgemin.errors import Refusal
from bridgemin.options import Dialect
from tests.files.layouts import HOURS, ISO, VALUES, rows
from tests.support import said

SETTLED = {
    "a separator of its own": (rows("{t:%F %H.%M}:{x}"), {"separator": ":", "time_format": "%F %H.%M"}),
    "a separator beyond ASCII": (rows("{t:%F %T}§{x}"), {"separator": "§"}),
    "commas or spaces": (rows("{unix} {c}"), {"separator": "space"}),
    "a long preamble of numbers": ("1,2\n" * 900 + "when,level\n" + ISO, {"header": 901}),
    "a header of numbers": ("2025,2026\n" + rows("{i},{x}"), {"header": 1}),
    "a header in a comment among many": (
        "# a,b,c\n" + "# remark\n" * 500 + rows("{i},{x},0"),
        {"header": 1, "value": "b"},
    ),
    "a blank line for a header": ("7,8\n\n" + ISO, {"header": 2}),
    "names that are none": ("run,seven\n" + rows("{i},{x}"), {"header": "none"}),
    "rows that start like comments": ("run,t,x\n" + rows("#{i},{i},{x}"), {"header": 1}),
    "an encoding with ASCII in its second bytes": (
        ("時刻|ポンプ\n" + rows("{i}|{x}")).encode("shift_jis"),
        {"encoding": "sjis"},
    ),
    "EBCDIC": (ISO.encode("cp500"), {"encoding": "cp500"}),
    "one column": ("level\n" + rows("{x}"), {"step": 1}),
    "one column of decimal commas": (rows("{c}"), {"step": 1, "decimal": "comma"}),
    "a channel": ("A,B\nV,V\n" + rows("{low},{x}"), {"step": 1, "value": "B"}),
    "a sequence under units": (
        "X,CH1,Start,Step\nSequence,Volt,0,1e-5\n" + rows("{i},{x},"),
        {"columns": ("X", "CH1")},
    ),
    "a value beside a date in parts": ("yr,mo,dy,hr,a,b\n" + rows("{t:%Y,%m,%d,%H},{low},{x}"), {"value": "b"}),
    "a temperature called T": ("YYYYMMDD,HH,T,RH\n" + rows("{t:%Y%m%d},{t.hour},{low},{x}"), {"value": "RH"}),
    "the plain name among dates": (
        "filed,date,a\n" + rows("2020-01-1{t:%M}T0{t:%w}:00,{t:%FT%T},{x}").replace("100T", "10T"),
        {"value": "a"},
    ),
    "years beside a constant date": ("made,TIME_PERIOD,a\n" + rows("2026-02-01,{i},{x}"), {"value": "a"}),
    "a value beside a depth": ("depth,a,b\n" + rows("{i}.5,{low},{x}"), {"value": 3}),
    "a value beside a counter and Unix time": (rows("{i},{unix},{x},{low}"), {"value": 3}),
    "a value beside a time that never changes": ("made,at,a,b\n" + rows("2026-02-01,{t:%FT%T},{x},1"), {"value": "a"}),
    "a short date": (
        "day,level\n" + rows("Jan 1{i},{x}").replace("Jan 110", "Jan 20").replace("Jan 111", "Jan 21"),
        {"time_format": "%b %d"},
    ),
}


@pytest.mark.parametrize("name", SETTLED)
def test_an_option_settles_it(read, name):
    content, dialect = SETTLED[name]
    points = read(content, **dialect)
    assert (points.x.tolist(), said(points.warnings)) == (VALUES, [])
    assert np.diff(points.t) == pytest.approx(points.t[1] - points.t[0])


def test_a_step_counts_the_rows_without_a_value(read):
    assert read("5\nNA\n6\n7\n", step=0.1).t.tolist() == [0, 0.2, 0.3]
    assert "lines without data before line 4" in said(read("5\n6\n\n7\n", step=1).warnings)[0]


def test_a_step_may_be_a_duration(shell):
    series = read_points(shell.write("a.csv", rows("{x}")), step=timedelta(minutes=150))
    assert series.index.equals(pd.timedelta_range(0, periods=len(VALUES), freq="150min").as_unit(series.index.unit))


def test_the_last_row_of_one_column_is_no_footer(refusal):
    assert "went below what the sensor reads, at line 3" in refusal("5\n6\nLow\n", step=1)


def test_configs_have_the_same_keys(shell):
    shell.write("a.txt", "9:9\na:b\n1:5\n1:4\n2:6\n".encode("utf-16-le"))
    keys = "points: a.txt\nseparator: ':'\nheader: 2\nencoding: utf-16-le\nvalue: b\n"
    assert len(shell.table("prob-interval", shell.write("a.yaml", keys + "repeats: lowest"))) == 1
    assert len(shell.table("prob-interval", shell.write("a.yaml", keys + "step: 0.5"))) == 2
    assert "took the mean" in shell("sim-min", shell.write("a.yaml", keys), "--repeats", "mean").stderr


@pytest.mark.parametrize(
    "given",
    [
        {"separator": "::"},
        {"header": 0},
        {"encoding": "hex"},
        {"step": -1},
        {"step": 1, "columns": (1, 2)},
        {"value": 1, "columns": (1, 2)},
    ],
    ids=str,
)
def test_a_bad_option_is_named(given):
    with pytest.raises(Refusal, match="|".join(given)):
        Dialect.among(given)


NO_READINGS = {
    "a counter": ("n,time,a,b", "{i},{t:%FT%T},{x},{low}", ["a", "b"]),
    "the time again": ("time,ms,a,b", "{t:%FT%T},{unix}000,{x},{low}", ["a", "b"]),
    "an empty column": ("time,none,a,b", "{t:%FT%T},,{x},{low}", ["a", "b"]),
    "a name twice": ("time,a,a", "{t:%FT%T},{x},{low}", ["2", "3"]),
    "a date and its clock between spaces": ("", "{t:%F %T} {x} {low}", ["2", "3"]),
    "nothing else": ("", "{t:%FT%T},{unix},Flat", []),
}


@pytest.mark.parametrize("name", NO_READINGS)
def test_advice_lists_the_readings_and_nothing_else(read, refusal, name):
    header, template, expected = NO_READINGS[name]
    content = f"{header}\n{rows(template)}"
    advised = re.findall(r"--value (\S+) \((?:column \d: )?([\d.]+)", refusal(content))
    assert [handle for handle, _ in advised] == expected
    assert all(read(content, value=handle).x[0] == float(first) for handle, first in advised)


def test_two_channels_are_no_time_and_value(read, refusal, shell):
    phases = np.linspace(0, 9, 200)
    content = "".join(f"{np.sin(phase):.6f},{np.cos(phase):.6f}\n" for phase in phases)
    assert "jumps back and forth" in refusal(content)
    assert len(read(content, columns=(1, 2)).t) == len(read("t,x\n" + content).t) == 200
    # The evaluations of a search come in any order.
    assert len(shell.table("suggest", "--points", shell.write("tried.csv", content))) == 1


def test_a_sawtooth_is_no_time(refusal):
    assert "--step" in refusal("".join(f"{row % 100 / 100 + row / 1e5},{row}.5\n" for row in range(400)))


def test_settings_beside_the_units_are_no_readings(refusal):
    message = refusal("X,CH1,CH2,Start,Step\nSequence,Volt,Volt,0,1e-5\n" + rows("{i},{x},{low},"))
    assert re.findall(r"--value (\S+) \(column \d: ([^,]+)", message) == [("CH1", "12.31"), ("CH2", "11.31")]


def test_advice_names_other_layouts(refusal):
    assert "--decimal comma" in refusal("5,1\n5,4\n6,2\n", step=1)
    assert "runs across a row" in refusal("5.1,5.4,5.2,5.9\n", step=1)


UNEVEN = {
    "a closing word": ("t,x\n0,1\n1,2,Provisional\n2,3\n", False),
    "settings beside the data": ("t,x\n0,1,,Gain,4\n1,2\n2,3\n", False),
    "commas in a last remark": ("t,x,note\n0,1,wet\n1,2,dry, windy\n2,3,wet\n", False),
    "a last remark left out between spaces": ("t x note\n0 1 wet\n1 2\n2 3 wet\n", False),
    "a decimal comma": ("t,x\n0,1\n1,2,5\n2,3\n", True),
    "a decimal comma before a remark": ("t,x,note\n0,1,wet\n1,2,5,dry\n2,3,wet\n", True),
    "a gap between spaces": ("t x z\n0 1 7\n1 2\n2 3 7\n", True),
}


@pytest.mark.parametrize("name", UNEVEN)
def test_an_uneven_row_is_read_and_warned_of_only_if_it_may_be_shifted(read, name):
    content, warns = UNEVEN[name]
    points = read(content)
    assert points.x.tolist() == [1, 2, 3]
    assert ["wrong field (line 3)" in warning for warning in said(points.warnings)] == [True] * warns


def test_a_short_header_warns_where_numbers_or_names_may_have_moved(read):
    cut = read("date,price\n2026-01-01,1,234.5\n2026-01-02,1,235.5\n", value="price")
    assert "cut in two" in said(cut.warnings)[0]
    assert "matched from the left" in said(read("a\tb\n" + rows("{t:%FT%T}\t{x}\t1.5"), value="b").warnings)[0]


@pytest.mark.parametrize(
    ("clock", "dialect"),
    [("%H:%M", {}), ("%I:%M %p", {}), ("%H%M", {}), ("%H.%M.%S", {"time_format": "%F %H.%M.%S"})],
    ids=str,
)
@pytest.mark.parametrize("start", [0, 6], ids=["inside", "first"])
def test_a_blank_clock_is_the_start_of_its_date(read, clock, dialect, start):
    lines = [f"{t:%F},{t.strftime(clock) if t.hour else ''},{x}\n" for t, x in zip(HOURS, VALUES, strict=True)]
    points = read("date,time,level\n" + "".join(lines[start:]), columns=("date+time", "level"), **dialect)
    assert points.calendar.stamps(points.t).tolist() == HOURS[start:]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_power_cut_loses_only_the_row_that_it_cut(read, encoding):
    points = read(("t,x\n0,10.5\n1,1" + "\0" * 4000 + "2,10.7\n3,10.8\0\n4,1\0\0\0\n5,10.9\n6,11\n").encode(encoding))
    assert (points.x.tolist(), points.place(2).line) == ([10.5, 10.7, 10.8, 10.9, 11], 4)
    assert "2 rows cut short by NUL bytes (lines 3, 5)" in said(points.warnings)[1]


def test_garbled_names_point_to_the_encoding(refusal):
    assert "--encoding" in refusal(("日時,水位,水温\n" + rows("{t:%F %T},{x},1")).encode("shift_jis"), value="水位")
    assert ":2: this line is not in ascii" in refusal("t,x\né,1".encode(), encoding="ascii")


def test_read_shows_the_layout_the_columns_and_the_skipped_rows(shell):
    body = rows("{i};{t:%d.%m.%Y %H:%M};{c};ok").replace("12,4;", "NA;")
    shown = shell(
        "read", shell.write("a.csv", f"Pegel Süd\nNr;Zeit;Höhe;Status\n{body}Summe;;148".encode("cp1252"))
    ).stdout
    expected = [
        "Encoding +cp1252",
        "Separator +semicolon",
        "Header +line 2",
        "2 +Zeit +time +31.12.2025 18:00, .*31.12.2025 18:00 to 01.01.2026 05:00",
        "3 +Höhe +value +12,31; 12,18; 12,02 +11,87 to 12,77; 1 missing",
        "Skipped +line 1, not read as data: 'Pegel Süd'",
        "Skipped +line 15, this closing line",
        r"Skipped +1 row with a missing value \(line 5\)",
        "Options +--columns Zeit 'Höhe' --separator ';' --header 2 --encoding cp1252 --decimal comma --date-order dmy",
    ]
    assert [line for line in expected if not re.search(line, shown)] == []


def test_read_prints_the_clean_series(shell):
    table = shell.table("read", "-", stdin="x,when\n2.5,2026-01-02\nNA,2026-01-03\n1.5,2026-01-01\n")
    assert table.to_dict("list") == {"t": ["2026-01-01", "2026-01-02"], "x": [1.5, 2.5]}


@pytest.mark.parametrize(
    ("content", "shown"),
    [
        (rows("{t:%FT%T},{x},{low}"), "3 +11.31, 11.18"),
        ("a b\nc d\ne f\n", "Line 2 +'c d'"),
        ("t,x\n0,1\n1,oops\n", "2 +x +value"),
    ],
    ids=["unclear columns", "no table", "a bad value"],
)
def test_a_refusal_points_to_read_which_shows_what_it_can(shell, content, shown):
    shell.write("my data.csv", content)
    message, pointer = shell.refusal("estimate", "my data.csv", "--missing", "x y").split(". To see how")
    assert pointer.endswith("bridgemin read 'my data.csv' --missing 'x y'\n")
    result = shell("read", "my data.csv", "--missing", "x y", status=2)
    assert re.search(shown, result.stdout)
    assert result.stderr.splitlines()[-1] == message
