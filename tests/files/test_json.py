"""JSON and JSON Lines, in the shapes that services give."""

import json

import numpy as np
import pandas as pd
import pytest

from bridgemin import limits
from tests.files.layouts import HOURS, VALUES, unix
from tests.support import said

TIMES = [hour.isoformat() for hour in HOURS]
PAIRS = [list(pair) for pair in zip(TIMES, VALUES, strict=True)]
RECORDS = [{"time": time, "level": value} for time, value in PAIRS]
FRAME = pd.DataFrame({"level": VALUES, "flow": 1.5}, index=pd.Index(TIMES, name="time"))

SHAPES = {
    "records": (RECORDS, {}),
    "pairs": ({"status": "ok", "data": {"result": [{"values": PAIRS}]}}, {}),
    "beside a short list": ([{"notes": [{"a": 1}, {"a": 2}]}, RECORDS], {}),
    "beside a longer list of words": ({"words": ["a"] * 99, "rows": RECORDS}, {}),
    "numbers as text": ([{"dateTime": time, "value": str(x), "qualifiers": ["P"]} for time, x in PAIRS], {}),
    "nested records": (
        [{"dt": t, "main": {"temp": x, "wet": 3.5}, "sky": [{"id": 8}]} for t, x in PAIRS],
        {"value": "main.temp"},
    ),
    "keys in any order": ([dict(sorted(own.items(), reverse=i % 2 == 0)) for i, own in enumerate(RECORDS)], {}),
    "a label like a comment": ([{"colour": "#fff"} | own for own in RECORDS], {}),
    "columns": ({"hourly": {"time": TIMES, "level": VALUES}}, {}),
    "keyed by time": ({"series": {t: {"1. open": "7.5", "4. close": str(x)} for t, x in PAIRS}}, {"value": "4. close"}),
    "names beside the rows": ({"columns": ["time", "a", "b"], "values": [[*own, 1] for own in PAIRS]}, {"value": "a"}),
    "names in the first row": ([["time", "a", "b"], *([*own, 1] for own in PAIRS)], {"value": "a"}),
    "Unix milliseconds": ([[1000 * unix(t), x] for t, x in zip(HOURS, VALUES, strict=True)], {"time_format": "unix"}),
    "values alone": ({"samples": VALUES}, {"step": "1h"}),
    "a pandas Series": (json.loads(FRAME.level.to_json()), {}),
    "a pandas DataFrame": (json.loads(FRAME.to_json()), {"value": "level"}),
    "a pandas split": (json.loads(FRAME.to_json(orient="split")), {"value": "level"}),
    "values deeper than their times": (
        {
            "result": [
                {
                    "meta": {"ranges": ["1d"] * 13},
                    "timestamp": TIMES,
                    "indicators": {"quote": [{"open": [1.5] * 12, "close": VALUES}]},
                }
            ]
        },
        {"value": "close"},
    ),
    "the value before its time": ([[x, unix(t)] for t, x in zip(HOURS, VALUES, strict=True)], {"time_format": "unix"}),
    "beside more records of words": ({"notes": [{"title": "a"}] * 20, "rows": RECORDS}, {}),
    "a name on the first record only": ([{"entity_id": "a"} | RECORDS[0], *RECORDS[1:]], {"value": "level"}),
    "a pandas table": (json.loads(FRAME.to_json(orient="table")), {"value": "level"}),
}


@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize("indent", [None, 2])
def test_a_shape_gives_the_series(read, name, indent):
    document, dialect = SHAPES[name]
    points = read(json.dumps(document, indent=indent), **dialect)
    assert (points.x.tolist(), said(points.warnings)) == (VALUES, [])
    assert np.diff(points.t) == pytest.approx(1 / 24)


def test_json_lines_keep_their_numbers_and_survive_a_damaged_one(read):
    lines = list(map(json.dumps, RECORDS))
    points = read("\r\n".join([*lines[:2], "", *lines[2:], lines[0][:20]]).encode("utf-8-sig"))
    assert (points.x.tolist(), points.place(2).line) == (VALUES, 4)
    assert "not valid JSON (line 14)" in said(points.warnings)[0]
    assert read("\n".join(json.dumps(own, indent=1) for own in RECORDS)).x.tolist() == VALUES


def test_no_other_list_is_passed_over_in_silence(read, refusal):
    both = json.dumps({"prices": PAIRS, "volumes": [[time, 1.5] for time in TIMES]})
    assert "'prices', 'volumes' have 12 records each; pick one with --sheet" in refusal(both)
    assert read(both, sheet="prices").x.tolist() == VALUES
    assert "names one of 'prices', 'volumes'" in refusal(both, sheet="price")
    pages = json.dumps({"days": [{"hours": RECORDS[:9]}, {"hours": RECORDS[9:]}]})
    assert "sheet='days.*.hours'" in str(read(pages).warnings[0])
    assert read(pages, sheet="days.*.hours").x.tolist() == VALUES


def test_joined_lists_keep_the_fields_of_their_owners(read, refusal):
    days = [
        {"date": day, "hours": [{"at": time[11:], "level": x} for time, x in PAIRS if time.startswith(day)]}
        for day in ("2025-12-31", "2026-01-01")
    ]
    points = read(json.dumps({"days": days}), sheet="days.*.hours")
    assert points.calendar.stamps(points.t).tolist() == HOURS
    hosts = json.dumps([{"metric": {"host": host}, "values": PAIRS} for host in "ab"])
    assert "--where parent.metric.host=a" in refusal(hosts, sheet="*.values")


def test_a_first_line_may_be_cut_or_hold_settings(read):
    assert read("\n".join(['l": 1}', *map(json.dumps, RECORDS)])).x.tolist() == VALUES
    assert read('{"rate": 1}\nt,x\n0,5\n1,6\n').x.tolist() == [5, 6]


def test_a_number_is_never_guessed_again(read):
    assert read('[[0, 1.234], [1, "1,25"], [2, null], [3, NaN]]').x.tolist() == [1.234, 1.25]
    points = read("[[1767225600000000001, 1], [1767225600000000002, 2]]", time_format="unix")
    assert points.label(points.t[1]).endswith("00.000000002Z")


def test_brackets_alone_make_no_json(read):
    assert read("[Header]\n0,1\n1,2\n").x.tolist() == read("[0];1\n[1];2\n", time_format="[%S]").x.tolist() == [1, 2]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('[{"t": 0, "x": 1},\n {"t": 1, "x"', ":2: not valid JSON"),
        ('{"error": "no such station"}', "no list of records or of pairs: .*no such station"),
        ('{"t": [0, 1, 2], "x": [5, 6]}', "'t' has 3, 'x' has 2"),
        ('{"2026-03-01": 1, "2026-03-02": 2, "2026-03-02": 3}', "has two values"),
        ("[" * 60 + "]" * 60, "deeper than the limit"),
        ("[" * 10**5, "deeper than the limit"),
    ],
    ids=["cut short", "an error from the service", "unequal columns", "a key twice", "deep", "very deep"],
)
def test_refusals(read, content, cause):
    with pytest.raises(ValueError, match=cause):
        read(content)


def test_the_limits_of_a_table_hold(refusal, monkeypatch):
    monkeypatch.setattr(limits, "POINT_FILE_BYTES", 2**20)
    assert "as a table: larger than the limit" in refusal(json.dumps([{f"k{key % 600}": 1} for key in range(2000)]))
    assert "keys of its own" in refusal(json.dumps([{f"k{key}": 1} for key in range(50_000)]))
    monkeypatch.setattr(limits, "POINT_FILE_LINES", 5)
    assert "limit of 5 lines" in refusal(json.dumps(RECORDS))
