"""A file of any kind that holds a table, opened as text: packed files, workbooks and well logs.

What is inside is told by the first bytes, never by the name, so all of this works on standard input too.
"""

import io
import re
from pathlib import Path
from typing import TYPE_CHECKING

from bridgemin import limits
from bridgemin.errors import Refusal, listed, refusal
from bridgemin.reading.source.text import Text, decode, name_of, read_bytes, read_stream, too_large
from bridgemin.reading.source.well_logs import as_table, is_well_log
from bridgemin.reading.source.workbooks import sheet_as_text
from bridgemin.remarks import Place, Setting
from bridgemin.series.logbook import Logbook

if TYPE_CHECKING:
    from zipfile import ZipFile

_PACKED = re.compile(rb"(?P<gzip>\x1f\x8b)|(?P<bz2>BZh\d(?:1AY&SY|\x17rE8P))|(?P<xz>\xfd7zXZ)|(?P<zip>PK\x03\x04)")
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_ENCRYPTED = 0x1
# A workbook is a zip archive with one of these in it.
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
# A packed workbook is two layers. There must be a limit, since an archive can hold itself.
MOST_LAYERS = 3


def open_table(path: Path | None, sheet: str | None, logbook: Logbook) -> Text:
    """The table's lines keep the numbers that they have in the file, or its rows in the sheet."""
    name, data = name_of(path), read_bytes(path, limits.POINT_FILE_BYTES)
    for _ in range(MOST_LAYERS):
        packing = _PACKED.match(data)
        unpacked = _unpack(data, str(packing.lastgroup), name) if packing else None
        if unpacked is not None:
            data = unpacked
        elif packing or data.startswith(_OLD_EXCEL):
            return decode(name, sheet_as_text(data, sheet, logbook), limits.POINT_FILE_LINES)
    if sheet is not None:
        raise logbook.refusal("no workbook", (Setting("sheet"), " is for workbooks, and this is not one"))
    text = decode(name, data, limits.POINT_FILE_LINES)
    return as_table(text) if is_well_log(text) else text


def _unpack(data: bytes, kind: str, name: str) -> bytes | None:
    """None for a workbook."""
    import bz2
    import gzip
    import lzma
    import zipfile
    import zlib

    packed = io.BytesIO(data)
    try:
        if kind == "zip":
            with zipfile.ZipFile(packed) as archive:
                return _only_file(archive, name)
        with {"gzip": gzip, "bz2": bz2, "xz": lzma}[kind].open(packed) as stream:
            return read_stream(stream, f"{name}, once unpacked", limits.POINT_FILE_BYTES)
    except Refusal:
        raise
    except (OSError, EOFError, ValueError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
        what = "a spreadsheet or zip archive" if kind == "zip" else f"packed with {kind}"
        cause = f"this is {what}, but cannot be unpacked: it may be damaged or cut short ({error})"
        raise refusal("damaged archive", cause, Place(name)) from None


def _only_file(archive: "ZipFile", name: str) -> bytes | None:
    if sum(member.file_size for member in archive.infolist()) > limits.POINT_FILE_BYTES:
        raise too_large(f"{name}, once unpacked", limits.POINT_FILE_BYTES)
    if _WORKBOOK_PARTS.intersection(archive.namelist()):
        return None
    # Folders do not count, nor the hidden files that macOS adds.
    files = [member for member in archive.namelist() if not re.search(r"/$|(^|/)\.[^/]*$|^__MACOSX/", member)]
    if len(files) != 1:
        raise refusal(
            "several files",
            f"the archive holds {len(files)} files ({listed(files)})",
            Place(name),
            "unpack the one to read",
        )
    if archive.getinfo(files[0]).flag_bits & _ENCRYPTED:
        raise refusal("locked archive", "the archive needs a password", Place(name), "unpack it first")
    with archive.open(files[0]) as stream:
        return read_stream(stream, f"{name}, once unpacked", limits.POINT_FILE_BYTES)
