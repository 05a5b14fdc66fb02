"""Point files as people save them: the same points, or a message that names the line and the cause."""

import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridgemin import limits
from bridgemin.errors import Refusal
from bridgemin.files.reader import read_file
from bridgemin.options import Dialect
from tests.support import said

T, X = [0, 0.5, 2], [1.25, -3, 1200.5]
CLEAN = "t,x\n0,1.25\n0.5,-3\n2,1200.5\n"


SAME = {
    "no header": CLEAN[4:],
    "other names": CLEAN.replace("t,x", "Zeit,Höhe").encode("cp1252"),
    "upper case, swapped": "X,T\n1.25,0\n-3,0.5\n1200.5,2",
    "time named in the second column": "value,Time\n1.25,0\n-3,0.5\n1200.5,2",
    "semicolons and decimal commas": "t;x\n0;1,25\n0,5;-3\n2;1.200,5\n",
    "spaces and decimal commas": "0,0 1,25\n0,5 -3,0\n2,0 1200,5\n",
    "quoted decimal commas": 't,x\n0,"1,25"\n"0,5",-3\n2,"1200,5"\n',
    "quoted thousands": '"t","x"\n"0","1.25"\n"0.5" , "-3"\n"2","1,200.5"\n',
    "spaced thousands and a unicode minus": "t\tx\n0\t1.25\n0.5\t\u22123\n2\t1\u202f200.5\n",
    "aligned with tabs": "t\t\tx\n0\t\t1.25\n0.5000000\t-3\n2\t\t1200.5\n",
    "aligned with spaces, with units": "  t (s)   x [m]\n  0    1.25\n  0.5  -3\n  2    1200.5\n",
    "spaces in the names": "time of day water level\n0 1.25\n0.5 -3\n2 1200.5\n",
    "utf-8 with a mark": CLEAN[4:].encode("utf-8-sig"),
    "utf-16": CLEAN.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "title and comments": "Run 7, 2024\n\n# made up\n" + CLEAN + "// end\n",
    "title with numbers between spaces": "Sensor 7 2024\n" + CLEAN.replace(",", " "),
    "title padded by a spreadsheet": "Levels,\n,\n" + CLEAN + ",\n",
    "a line of units": "x,t\nm,s\n1.25,0\n-3,0.5\n1200.5,2",
    "header in a comment": "# x t\n1.25 0\n-3 0.5\n1200.5 2",
    "remarks after values": "t,x\n0,1.25 # first\n0.5,-3\n2,1200.5\n",
    "empty rows and trailing separators": "t,x,\n\n0,1.25,\n , ,\n0.5,-3,\n2,1200.5,,\n\n",
    "an empty first column": ",time,level\n,0,1.25\n,0.5,-3\n,2,1200.5\n",
    "pandas index": ",a,b\n0,0,1.25\n1,0.5,-3\n2,2,1200.5\n",
    "pandas index and numbered columns": ",0,1\n0,0,1.25\n1,0.5,-3\n2,2,1200.5\n",
    "pandas series": ",0\n0,1.25\n0.5,-3\n2,1200.5\n",
    "R write.csv": '"","a","b"\n"1",0,1.25\n"2",0.5,-3\n"3",2,1200.5\n',
    "R write.table": '"a" "b"\n"1" 0 1.25\n"2" 0.5 -3\n"3" 2 1200.5\n',
    "more columns": 'site,x,note,t\nA,1.25,"one,\ntwo",0\nB,-3,,0.5\nC,1200.5,ok,2\n',
    "T beside a named time is a value": "Time,T\n0,1.25\n0.5,-3\n2,1200.5\n",
    "a column of remarks": "time,level,remark\n0,1.25,ok\n0.5,-3,\n2,1200.5,checked\n",
    "a Ctrl-Z after the last value": CLEAN.rstrip() + "\x1a",
    "accountants' brackets": 't,x\n0,$1.25\n0.5,($3.00)\n2,"$1,200.50"\n',
    "a sign before the currency": "t,x\n0,£1.25\n0.5,-£3\n2,1200.5\n",
    "a column of record numbers": "id,time,price\n7,0,1.25\n8,0.5,-3\n9,2,1200.5\n",
    "a column of words without a name": "day,level\n0,1.25,ok\n0.5,-3,ok\n2,1200.5,ok\n",
    "an open quotation mark": 't,x,note\n0,1.25,"open\n0.5,-3,b\n2,1200.5,c\n',
    "ditto marks": 't,x,note\n0,1.25,dry\n0.5,-3,"\n2,1200.5,"\n',
    "text after a quoted word": 't,x,note\n0,1.25,"a" b\n0.5,-3,\n2,1200.5,\n',
    "flags": "t,x\n0,1.25 E\n0.5,-3*\n2,1200.5(p)\n",
    "any order, with repeats": "t,x\n2,1200.5\n0,1.25\n0.50,-3\n0.5,-3.0\n",
}


@pytest.mark.parametrize("name", SAME)
def test_the_same_points(read, name):
    points = read(SAME[name])
    assert (points.t.tolist(), points.x.tolist()) == (T, X)


@pytest.mark.parametrize("columns", [("When", "level"), ("3", "1")], ids=["names", "numbers"])
def test_columns_by_name_or_number(read, columns):
    points = read("level,other,when\n1.25,9,0\n-3,9,0.5\n1200.5,9,2\n", columns=columns)
    assert (points.t.tolist(), points.x.tolist(), points.names) == (T, X, ("when", "level"))


REFUSED = {
    "text among the values": ("t,x\n0,1\n1,abc\n2,3\n", ":3: 'abc' is not a number"),
    "text as the first value": ("t,x\n0,abc\n1,2\n2,3\n", ":2: 'abc' is not a number"),
    "text in a first row without a header": ("0,abc\n1,2\n2,3\n", ":1: 'abc' is not a number"),
    "another separator on one line": ("t,x\n0,1\n1;2\n2,3\n", ":3: '1;2' is not a number"),
    "an infinity": ("t,x\n0,1\n1,-inf\n", ":3: '-inf' is infinite"),
    "an overflow": ("t,x\n0,1\n1,1e999\n", ":3: '1e999' is too large"),
    "one time with two values": ("t,x\n0,1\n\n1,2\n0,5\n", ":5: t = 0 has two values: 5 here, and 1 on line 2"),
    "every row too long": ("t,x\n0,1,5\n1,2,5\n2,3,5\n", ":1: the header has 2 names but the rows have 3 fields"),
    "unquoted decimal commas": ("t,x\n0,5,1,5\n1,5,2,5\n", ":1: .*a number may have been cut in two"),
    "three columns": ("a,b,c\n0,1,2\n1,2,3\n", ":1: the file has 3 columns, .*--columns"),
    "an unnamed column of dates and two more": (",a,b\n2026-01-01,1,2\n2026-01-02,2,3\n", ":1: the file has 3 columns"),
    "T in the second column": ("day,T\n1,20.5\n2,21\n", ":1: either 'day' or 'T' may be the time"),
    "T and X beside a time": ("Time (s),T (K),X (mm)\n0,1,2\n1,2,3\n", ":1: the file has 3 columns"),
    "an unnamed column of years and two more": (",gdp,cpi\n2001,1,2\n2002,2,3\n", ":1: the file has 3 columns"),
    "unquoted thousands": ("date,price\n2026-01-01,1,234.5\n2026-01-02,1,235.5\n", ":1: .*the header has 2 names"),
    "short years across the century's cut": (
        "d,x\n12/31/68,5\n12/31/69,3\n",
        ":2: the century of '12/31/68' is ambiguous",
    ),
    "durations": (",0\n0 days 01:00:00,1.0\n0 days 02:00:00,1.5\n", ":2: .*'0 days 01:00:00' is not a number"),
    "every row a comment": ("run,t,x\n#1,0,5\n#2,1,3\n", ":3: every line under the header starts like a comment"),
    "a name twice": ("t,x,x\n0,1,2\n1,2,3\n", ":1: two columns are named 'x'"),
    "a comma that may part thousands": ("t;x\n0;1,234\n1;2,345\n", ":2: '1,234' may be 1234 or 1.234; .*--decimal"),
    "a point that may part thousands": ("t;x\n0;1.234\n1;987\n", ":2: '1.234' may be"),
    "both decimal marks": ("t;x\n0;1,5\n1;2.5\n", ":3: '2.5' has another decimal mark"),
    "commas and spaces alike": ("10 100,5\n20 200,5\n", "commas and spaces"),
    "two currencies": ("t,x\n0,$1\n1,€2\n", ":3: '€2' is not in the unit of '.1'"),
    "per cent on one line only": ("t,x\n0,5%\n1,0.06\n", ":3: '0.06' is not in the unit of '5%'"),
    "a multiplier": ("t,x\n0,900\n1,1.2K\n2,950\n", ":3: '1.2K' is not a number; .*--missing 1.2K"),
    "a total in the middle": ("t,x\n0,1\nTotal,1\n1,2\n", ":3: 'Total' is not a number"),
    "a mistyped last time": ("t,x\n0,1\n1,2\nO.5,3\n", ":4: 'O.5' is not a number"),
    "names above units": ("depth,a,b\nfathoms,kg,%\n1,2,3\n2,3,4\n", ":1: .*1 'depth'; .*--value a .*--value b"),
    "times in a format of their own": ("when,x\n2026_01_01,1\n2026_01_02,2\n", ":2: .*--time-format"),
    "a column of hours": (
        "date,hour,x\n2026-01-01,1,2.5\n2026-01-01,2,3\n",
        ":1: .*1 'date' and 2 'hour'; .*--value x",
    ),
    "one point": ("t,x\n0,1\n", "at least two distinct points are needed, found 1"),
    "an empty file": ("", "found 0"),
    "one column": ("1\n2\n3\n", ":1: .*two columns are needed"),
    "day and month unclear": (
        "t,x\n01/02/2026,1\n03/02/2026,2\n",
        ":2: .*ambiguous; use --date-order dmy or --date-order mdy",
    ),
    "day and month in both orders": ("t,x\n13/02/2026,1\n02/14/2026,2\n", ":3: '02/14/2026' is not a valid date"),
    "a day that does not exist": ("t,x\n2026-02-27,1\n2026-02-30,2\n", ":3: '2026-02-30' is not a valid date"),
    "a zone on one line": ("t,x\n2026-02-27 10:00Z,1\n2026-02-28 10:00,2\n", ":3: .*time zone"),
    "a number among dates": ("t,x\n2026-02-27,1\n5,2\n", ":3: '5' is not a date"),
    "a broken archive": (b"PK\x03\x04rest", "a spreadsheet"),
    "a binary file": (b"\x00\x01\x02\x03" * 9, "a binary file"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refusals_name_the_line_and_the_cause(refusal, name):
    content, cause = REFUSED[name]
    assert re.match(f"data.csv.*{cause}", refusal(content))


def test_an_option_or_the_other_column_settles_the_decimal_mark(read):
    assert read("0;1,234\n1;2,345\n", decimal="comma").x.tolist() == [1.234, 2.345]
    assert read("0;1,234\n1;2,345\n", decimal="point").x.tolist() == [1234, 2345]
    assert read("0,5;1.234\n1;2.345\n").x.tolist() == [1234, 2345]


def test_no_row_is_dropped_without_a_word(read):
    points = read("t,x\n0,NA\n1,2\n2,\n#N/A,4\n5,6\n6,nan\n")
    assert points.t.tolist() == [1, 5]
    assert said(points.logbook.warnings) == [
        "data.csv: skipped 1 row with a missing time (line 5)",
        "data.csv: skipped 3 rows with a missing value (lines 2, 4, 7)",
    ]
    assert said(read("O.5,7\n1,2\n2,3\n").logbook.warnings) == ["data.csv:1: not read as data: 'O.5,7'"]
    assert "merged 1 exact repeat" in said(read(CLEAN + "2,1200.5\n").logbook.notes)[0]


@pytest.mark.parametrize(
    ("content", "remark"),
    [
        ("t;x\n1;5\n#NV;1\n3;4\n", "skipped 1 row marked as a comment (line 3)"),
        ("run,t,x\n#1,0,5\n2,1,3\n3,2,4\n", ":2: not read as data"),
        ("t,x\n1,5.5,0.1\n2,4.5,0.2\n", "taken for row labels"),
        ("n,time\n10,20.5\n20,11\n", "the time is read from column 2"),
        ("price,Datum\n5,2026-01-01\n6,2026-01-02\n", "the time is read from column 2"),
        ("0,1\n2.0,5.1\n3.0,4.2\n", "if pandas wrote it as a header"),
    ],
    ids=["an error as a comment", "a first row as a comment", "row labels", "by name", "by dates", "pandas' numbers"],
)
def test_every_guess_is_said(read, content, remark):
    points = read(content)
    assert [remark in text for text in said(points.logbook.notes) + said(points.logbook.warnings)] == [True]


@pytest.mark.parametrize(
    ("times", "order", "days", "label"),
    [
        (["2024-02-28", "2024-03-01"], None, 2, "2024-03-01"),
        (["2026/1/2", "2026/1/3 6:00"], None, 1.25, "2026-01-03T06:00:00"),
        (["01/02/2026", "13/02/2026"], None, 12, "2026-02-13"),
        (["1/2/26", "1/13/26"], None, 11, "2026-01-13"),
        (["01.02.2026", "01.03.2026"], "dmy", 28, "2026-03-01"),
        (["01/02/2026", "01/03/2026"], "mdy", 1, "2026-01-03"),
        (["20260130", "20260202"], "ymd", 3, "2026-02-02"),
        (["3 Jan 2026", "04-Feb-26"], None, 32, "2026-02-04"),
        (["January 3, 2026 12:00 AM", "Sat, Jan 3, 2026 6:00 PM"], None, 0.75, "2026-01-03T18:00:00"),
        (["2026-01", "2026-02"], None, 31, "2026-02-01"),
        (["2026-03-29T00:00+01:00", "2026-03-29T07:00:00+0200"], None, 0.25, "2026-03-29T05:00:00Z"),
        (["2026-01-01T00:00:00", "2026-01-01T00:00:00.000864"], None, 1e-8, "2026-01-01T00:00:00.000864"),
        (["06:00", "18:00:00"], None, 0.5, "18:00:00"),
    ],
    ids=[
        "ISO",
        "slashes",
        "day first",
        "month first",
        "told dmy",
        "told mdy",
        "packed",
        "month names",
        "AM and PM",
        "months",
        "offsets",
        "microseconds",
        "clocks alone",
    ],
)
def test_dates_are_measured_in_days_and_printed_back(read, times, order, days, label):
    points = read(f"when;x\n{times[0]};1\n{times[1]};2\n", date_order=order)
    assert points.t.tolist() == pytest.approx([0, days], rel=1e-12)
    assert points.labels(points.t)[1] == label


def test_a_date_keeps_its_time_between_spaces(read):
    assert read("2026-01-01 00:00 5\n2026-01-01 6:00 PM 7\n").t.tolist() == [0, 0.75]


def test_times_of_day_out_of_order_are_flagged(read):
    assert "one day" in said(read("23:00,1\n01:00,2\n").logbook.warnings)[0]


def test_limits(read, monkeypatch):
    with Path("huge.csv").open("wb") as file:
        file.truncate(limits.POINT_FILE_BYTES + 1)
    with pytest.raises(Refusal, match="larger than the limit"):
        read_file(Path("huge.csv"), Dialect())
    with pytest.raises(Refusal, match=":2: the line is longer"):
        read("t,x\n" + "1," * limits.LINE_LENGTH)
    monkeypatch.setattr(limits, "POINT_FILE_LINES", 3)
    with pytest.raises(Refusal, match="more than the limit of 3 lines"):
        read(CLEAN)


@given(
    st.dictionaries(st.integers(-(10**7), 10**7), st.integers(-(10**9), 10**9), min_size=2, max_size=6),
    st.sampled_from([",", ";", "\t", " ", ", ", "|"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["\n", "\r\n"]),
    st.sampled_from([None, ("t", "x"), ("Time", "Höhe"), ("T", "X")]),
    st.sets(st.sampled_from(["comma", "thousands", "quotes", "title", "blank", "trailing", "index"])),
)
def test_any_dialect_reads_back(tmp_path, hundredths, separator, encoding, end, header, traits):
    def cell(value):
        text = f"{value / 100:,.2f}" if "thousands" in traits else f"{value / 100:.2f}"
        text = text.translate(str.maketrans(",.", ".,")) if "comma" in traits else text
        return f'"{text}"' if "quotes" in traits or separator[0] in text else text

    rows = [[cell(t), cell(x)] for t, x in hundredths.items()]
    if header:
        rows = [list(header), *rows]
        if "index" in traits:
            rows = [[str(i) if i else '""', *row] for i, row in enumerate(rows)]
    lines = [separator.join([*row, ""] if "trailing" in traits else row) for row in rows]
    if "title" in traits:
        lines.insert(0, "Readings")
    path = tmp_path / "points.txt"
    path.write_bytes((2 * end if "blank" in traits else end).join(lines).encode(encoding))
    points = read_file(path, Dialect(missing=("none",)))
    expected = np.array(sorted(hundredths.items())) / 100
    assert np.array_equal(np.transpose([points.t, points.x]), expected)
