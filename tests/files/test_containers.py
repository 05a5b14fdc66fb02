"""Packed files, workbooks and well logs."""

import bz2
import gzip
import io
import lzma
import zipfile
from datetime import datetime, time

import openpyxl
import pandas as pd
import pytest

from bridgemin import limits
from tests.files.layouts import HOURS, ISO, VALUES
from tests.support import said


def zipped(content, names=("data/readings.csv",)):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("__MACOSX/data/._readings.csv", "")
        for name in names:
            archive.writestr(name, content)
    return packed.getvalue()


def workbook(engine="openpyxl", **sheets):
    written = io.BytesIO()
    with pd.ExcelWriter(written, engine=engine) as book:
        for name, columns in sheets.items():
            pd.DataFrame(columns).to_excel(book, sheet_name=name, index=False, startrow=2, startcol=1)
    return written.getvalue()


PACKERS = {"gzip": gzip.compress, "bz2": bz2.compress, "xz": lzma.compress, "zip": zipped}
LEVELS = {"when": HOURS, "level": VALUES}


@pytest.mark.parametrize("kind", PACKERS)
def test_a_packed_file_is_read_within_the_limit(read, refusal, monkeypatch, kind):
    pack = PACKERS[kind]
    assert read(pack(ISO.encode("utf-16"))).x.tolist() == VALUES
    assert "cannot be unpacked" in refusal(pack(ISO.encode())[:-20])
    monkeypatch.setattr(limits, "POINT_FILE_BYTES", 2**20)
    assert "once unpacked: larger than the limit of 1 MiB" in refusal(pack(b"1,2\n" * 2**18 + b"3,4"))


def test_an_archive_of_several_files_names_them(refusal):
    assert "2 files ('a.csv', 'b.csv')" in refusal(zipped(ISO, ["a.csv", "b.csv"]))


@pytest.mark.parametrize("engine", ["openpyxl", "odf"])
def test_date_cells_are_dates_and_rows_are_lines(read, engine):
    points = read(workbook(engine, About={"note": ["made up"]}, Levels=LEVELS))
    assert points.x.tolist() == VALUES
    assert points.labels(points.t).tolist() == [hour.isoformat() for hour in HOURS]
    assert (points.names, points.place(0).line) == (("when", "level"), 4)


def test_a_sheet_with_a_date_and_a_time_column(read):
    columns = {"Date": [hour.date() for hour in HOURS], "Time": [time(hour.hour) for hour in HOURS], "x": VALUES}
    assert read(gzip.compress(workbook(Levels=columns))).t[-1] == 11 / 24


def test_several_sheets_need_a_choice(read, refusal):
    book = workbook(Flows={"t": [0, 1], "x": [2, 3]}, Levels=LEVELS)
    assert "'Flows', 'Levels'; pick one with --sheet NAME" in refusal(book)
    assert read(book, sheet="levels").x.tolist() == read(book, sheet="2").x.tolist() == VALUES
    assert "there is no sheet 'Level'" in refusal(book, sheet="Level")
    assert "--sheet is for workbooks" in refusal(ISO, sheet="Levels")


def test_a_wrapped_well_log_with_a_null_of_its_own(read, refusal):
    log = (
        "# made up\n~VERSION INFORMATION\n VERS. 2.0 : LAS\n WRAP. YES : several lines a depth\n"
        "~WELL\n#MNEM.UNIT DATA : WHAT\n STRT .M 910.0 :\n NULL . -1.0000 : NULL VALUE\n"
        "~CURVE\n DEPT .M : 1 DEPTH\n DT .US/M 60 520 32 00 : 2 SONIC\n GR.GAPI : 3 GAMMA\n"
        "~PARAMETER\n BHT .DEGC 35.5 : HEAT\n~A Log data\n910.0\n 5 70.5\n909.5\n 6 -1.0\n909.0\n 7\n 71.5\n"
    )
    assert ":16: the file has 3 columns, with the time in column 1 'DEPT'" in refusal(log)
    points = read(log, columns=("DEPT", "GR"))
    assert (points.t.tolist(), points.x.tolist(), points.place(0).line) == ([909, 910], [71.5, 70.5], 20)


def test_a_file_of_an_archive_can_be_picked(read):
    assert read(zipped(ISO, ["a.csv", "b.csv"]), sheet="b.csv").x.tolist() == VALUES


@pytest.mark.parametrize("kind", ["gzip", "bz2", "xz"])
def test_no_stream_is_dropped(read, refusal, kind):
    first, second = (PACKERS[kind](half.encode()) for half in (ISO[:100], ISO[100:]))
    for padding in (b"", b"\0" * 4, b"\0" * 1001):
        assert read(first + padding + second + padding).x.tolist() == VALUES
    for damaged in (b"junk" + second, b"?" + second[1:], second[:-9], second[:30] + b"????" + second[34:]):
        assert "cannot be unpacked" in refusal(first + damaged)


def sheet_of(rows, change=lambda book: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    change(book)
    written = io.BytesIO()
    book.save(written)
    return written.getvalue()


def test_a_numeric_cell_is_never_guessed_again(read, refusal):
    assert read(sheet_of([["0,5", 1.234], ["1,5", 1.301]])).x.tolist() == [1.234, 1.301]
    mixed = sheet_of([[0, 1.234], [1, 1.5], [2, "1,250"]])
    assert "'1,250' may be 1250 or 1.25" in refusal(mixed)
    assert read(mixed, decimal="comma").x.tolist() == [1.234, 1.5, 1.25]


@pytest.mark.parametrize("epoch", [datetime(1899, 12, 30), datetime(1904, 1, 1)], ids=["1900", "1904"])
def test_dates_before_the_first_of_the_calendar_keep_their_day(read, epoch):
    times = [datetime(1850, 3, 1, 7), datetime(1899, 1, 1), datetime(1903, 6, 1, 0, 0, 1), datetime(1950, 1, 1)]
    points = read(sheet_of([[None, time, 1.5] for time in times], lambda book: setattr(book, "epoch", epoch)))
    assert points.calendar.stamps(points.t).tolist() == times


@pytest.mark.parametrize("number_format", ["[h]:mm:ss", "h:mm"])
def test_durations_run_past_a_day(read, number_format):
    def as_durations(book):
        for cell in book.active["A"]:
            cell.number_format = number_format

    days = [0, 0.5, 1, 1.25, 3]
    assert read(sheet_of([[day, 1.5] for day in days], as_durations)).t.tolist() == days


@pytest.mark.parametrize("engine", ["openpyxl", "odf"])
def test_a_merged_cell_holds_for_all_its_rows(read, engine):
    index = pd.MultiIndex.from_tuples([(f"{hour:%F}", f"{hour:%T}") for hour in HOURS], names=["day", "time"])
    written = io.BytesIO()
    pd.DataFrame({"level": VALUES}, index).to_excel(written, engine=engine, merge_cells=True)
    points = read(written.getvalue())
    assert points.calendar.stamps(points.t).tolist() == HOURS


def test_a_hidden_sheet_is_read_only_on_request(read):
    def with_hidden(book):
        hidden = book.create_sheet("Lookup")
        hidden.sheet_state = "hidden"
        for row in ([0, 7], [1, 8]):
            hidden.append(row)

    book = sheet_of(enumerate(VALUES), with_hidden)
    assert (read(book).x.tolist(), read(book, sheet="Lookup").x.tolist()) == (VALUES, [7, 8])


def test_a_stray_cell_is_skipped_or_refused(read, refusal):
    points = read(sheet_of(enumerate(VALUES), lambda book: book.active.cell(2**20, 1, 99)))
    assert (points.x.tolist(), said(points.warnings)[0][:17]) == (VALUES, "data.csv:1048576:")
    assert "so far from the others" in refusal(
        sheet_of(enumerate(VALUES), lambda book: book.active.cell(2**20, 2**14, 9))
    )


@pytest.mark.parametrize(("stated", "between"), [("", "\t"), ("", " \t "), ("DLM. TAB :", "\t"), ("DLM. COMMA :", ",")])
def test_the_first_curve_is_the_index(read, stated, between):
    log = f"~V\nVERS. 3.0 :\n{stated}\n~C\nDEPT.M :\nTIME.MS :\n~A\n" + f"910{between}5.5\n911{between}7.5\n"
    assert read(log).names == read(log, value="TIME").names == ("DEPT", "TIME")
