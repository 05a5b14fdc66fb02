"""One series, written in random mixes of the forms that exports have, reads back the same."""

import json
import subprocess
import sys
from datetime import datetime, timedelta

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from bridgemin.files.syntax.cells import as_cells
from bridgemin.files.syntax.numbers import read_numbers
from bridgemin.files.table import splitting as table
from tests.files.layouts import ISO
from tests.files.test_containers import PACKERS, sheet_of, zipped

# The names of the time's columns, how each is written, and the options that this needs.
TIMES = [
    (["time"], ["%Y-%m-%dT%H:%M:%S"], {}),
    (["Date", "Time"], ["%d.%m.%Y", "%H:%M"], {"date_order": "dmy"}),
    (["Timestamp"], ["%m/%d/%y %I:%M %p"], {"date_order": "mdy"}),
    (["date"], ["%Y%m%d%H%M"], {}),
    (["date"], ["%d%b%Y:%H:%M"], {"time_format": "%d%b%Y:%H:%M"}),
    (["yr", "mo", "dy", "hr", "mn"], ["%Y", "%m", "%d", "%H", "%M"], {"columns": ("yr+mo+dy+hr+mn", "level")}),
    (["From date", "From time", "To date", "To time"], ["%Y-%m-%d", "%H:%M", "%Y-%m-%d", "23:59"], {}),
    (["Aika"], ["%d.%m.%Y %H.%M.%S"], {"date_order": "dmy"}),
    (["period"], ["%Y-%m-%dT%H:%M/PT1M"], {}),
    (["hour"], ["%Y-%m-%d %H:%M - 23:59"], {}),
    (["time"], ["%Y-%m-%d %H:%M IST"], {}),
    (["time", "tz"], ["%Y-%m-%d %H:%M", "UTC"], {}),
    (["time"], ["%Y %j %I:%M %p"], {"time_format": "%Y %j %I:%M %p"}),
]
TRAITS = ["decimal comma", "quotes", "title", "units", "total", "two sensors", "newest first", "full width", "comment"]
TRAITS += ["closing words", "open quote", "power cut", "two streams", "all stated", "value named", "two downloads"]
FULL_WIDTH = {code: code + 0xFEE0 for code in b"0123456789"}


def write(series, time_form, dressing, gap, separator, traits):
    names, formats, _ = time_form

    def line(time, value, sensor="north"):
        if "decimal comma" in traits:
            value = value.replace(".", ",")
        if "full width" in traits:
            value = value.translate(FULL_WIDTH)
        return [sensor, *map(time.strftime, formats), value]

    rows = []
    for time, value in series.items():
        rows.append(line(time, dressing.format(value)))
        if "two sensors" in traits:
            rows.append(line(time, "1.5", "south"))
    rows.append(line(max(series) + timedelta(hours=1), gap))
    if "two downloads" in traits:
        rows += rows[len(rows) // 2 :]
    if "newest first" in traits:
        rows.reverse()
    if "units" in traits:
        rows.insert(0, ["-", *("UTC" for _ in names), "m"])
    rows.insert(0, ["sensor", *names, "level"])
    if "total" in traits:
        rows.append(["Total", *("" for _ in names), "123"])
    lines = [
        separator.join(f'"{cell}"' if "quotes" in traits or separator in cell else cell for cell in row) for row in rows
    ]
    if "closing words" in traits:
        lines[2] += separator + "Provisional"
    if "open quote" in traits:
        lines[3] += separator + '"see log'
    if "power cut" in traits:
        lines[2] = "\0" * 64 + lines[2]
    if "comment" in traits:
        lines.insert(3, "# battery changed")
    return "\n".join(["Export of levels", *lines] if "title" in traits else lines)


@settings(max_examples=250)
@given(
    minutes=st.dictionaries(st.integers(0, 10**5), st.integers(-5000, 5000), min_size=3, max_size=12),
    time_form=st.sampled_from(TIMES),
    dressing=st.sampled_from(["{:.2f}", "${:.2f}", "{:.2f} €", "{:.2f}%", "{:.3e}", "{:.2f}*"]),
    gap=st.sampled_from(["NA", "unavailable", "#REF!", "-9999", "Low"]),
    separator=st.sampled_from(",;\t|"),
    traits=st.sets(st.sampled_from(TRAITS)),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    pack=st.sampled_from([bytes, *PACKERS.values()]),
    block=st.sampled_from([1, 100, table.BLOCK_CHARACTERS]),
)
def test_any_mix_reads_back(
    read, monkeypatch, minutes, time_form, dressing, gap, separator, traits, encoding, pack, block
):
    monkeypatch.setattr(table, "BLOCK_CHARACTERS", block)
    start = datetime(2025, 12, 20)
    series = {start + timedelta(minutes=minute): minutes[minute] / 100 for minute in sorted(minutes)}
    dialect = {"missing": ("-9999", "Low", "none"), **time_form[2]}
    if "two sensors" in traits:
        dialect["where"] = ("sensor=north",)
    if "all stated" in traits:
        dialect |= {"separator": separator, "header": 1 + ("title" in traits), "encoding": encoding}
    if "value named" in traits and "columns" not in dialect:
        dialect["value"] = "level"
    content = write(series, time_form, dressing, gap, separator, traits).encode(encoding)
    in_two = "two streams" in traits and pack is not zipped
    points = read(pack(content[:50]) + pack(content[50:]) if in_two else pack(content), **dialect)
    assert points.calendar.stamps(points.t).tolist() == list(series)
    assert points.x.tolist() == list(series.values())


@given(
    values=st.lists(st.integers(-(10**7), 10**7).map(lambda thousandths: thousandths / 1000), min_size=2, max_size=8),
    as_text=st.sets(st.integers(0, 7)),
    comma=st.booleans(),
    container=st.sampled_from(["workbook", "records", "pairs", "lines"]),
)
def test_any_mix_of_numbers_and_text_in_typed_cells_reads_back(read, values, as_text, comma, container):
    written = [f"{value:.4f}".replace(".", "," if comma else ".") for value in values]
    rows = [[row, written[row] if row in as_text else value] for row, value in enumerate(values)]
    records = [{"t": t, "x": x} for t, x in rows]
    content = {
        "workbook": sheet_of(rows),
        "records": json.dumps({"data": records}),
        "pairs": json.dumps(rows),
        "lines": "\n".join(map(json.dumps, records)),
    }[container]
    assert read(content, missing="none").x.tolist() == values


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1), st.sampled_from(["", ".3f", ".15g"]))
def test_numbers_are_rounded_as_python_rounds_them(values, form):
    fields = [format(value % 1e30 if form else value, form) for value in values]
    assert np.array_equal(read_numbers(as_cells(fields), "point").by_mark["point"], list(map(float, fields)))


def test_reading_imports_no_slow_library(shell):
    program = (
        "import sys, pathlib; from bridgemin.files.reader import Dialect, read_file;"
        "read_file(pathlib.Path('a.csv'), Dialect(timezone='Asia/Tokyo'));"
        "print({'pandas', 'scipy', 'pydantic'} & set(sys.modules))"
    )
    shell.write("a.csv", ISO)
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "set()\n"
