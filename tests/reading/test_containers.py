"""Packed files, workbooks and well logs."""

import bz2
import gzip
import io
import lzma
import zipfile
from datetime import time

import pandas as pd
import pytest

from bridgemin import limits
from tests.reading.layouts import HOURS, ISO, VALUES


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
    assert "'Flows', 'Levels'; pick one, as in --sheet Flows" in refusal(book)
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
    assert ":15: the file has 3 columns ('DEPT', 'DT', 'GR')" in refusal(log)
    points = read(log, columns=("DEPT", "GR"))
    assert (points.t.tolist(), points.x.tolist(), points.place(0).line) == ([909, 910], [71.5, 70.5], 20)
