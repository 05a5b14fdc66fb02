"""Packed files: gzip, bz2, xz and zip."""

import io
import re
from typing import TYPE_CHECKING, Any, NamedTuple

from bridgemin import limits
from bridgemin.errors import Refusal, listed, quoted, refusal
from bridgemin.files.source.text import CHUNK, read_stream, too_large
from bridgemin.remarks import Place, Setting

if TYPE_CHECKING:
    from zipfile import ZipFile

_PACKED = re.compile(rb"(?P<gzip>\x1f\x8b)|(?P<bz2>BZh\d(?:1AY&SY|\x17rE8P))|(?P<xz>\xfd7zXZ)|(?P<zip>PK\x03\x04)")
_NOT_PADDING = re.compile(rb"[^\0\s]")
_ENCRYPTED = 0x1
# A workbook is a zip archive with one of these in it.
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
# The number of bytes fed to a decompressor at a time. It is small, since the unused rest is copied at a stream's end.
PIECE = 2**16


class Unpacked(NamedTuple):
    """The unpacked bytes. `member` is the file's name if the user picked it from an archive."""

    data: bytes
    member: str | None = None


def packing_of(data: bytes) -> str | None:
    match = _PACKED.match(data)
    return match.lastgroup if match else None


def unpack(data: bytes, kind: str, name: str, wanted: str | None) -> Unpacked | None:
    """The content of a packed file, or None for a workbook. `wanted` picks among the files of a zip archive."""
    import bz2
    import gzip
    import lzma
    import zipfile
    import zlib

    try:
        if kind == "zip":
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                return _one_file(archive, name, wanted)
        if kind == "gzip":
            with gzip.open(io.BytesIO(data)) as stream:
                return Unpacked(read_stream(stream, f"{name}, once unpacked", limits.POINT_FILE_BYTES))
        return Unpacked(_every_stream(data, bz2.BZ2Decompressor if kind == "bz2" else lzma.LZMADecompressor, name))
    except Refusal:
        raise
    except (OSError, EOFError, ValueError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
        what = "a spreadsheet or zip archive" if kind == "zip" else f"packed with {kind}"
        cause = f"this is {what}, but cannot be unpacked: it may be damaged or cut short ({error})"
        raise refusal("damaged archive", cause, Place(name)) from None


def _every_stream(data: bytes, decompressor: Any, name: str) -> bytes:
    """Unpack all streams of a file that was appended to. Python's own readers silently stop at padding or damage."""
    gathered = io.BytesIO()
    position = 0
    while start := _NOT_PADDING.search(data, position):
        stream, position = decompressor(), start.start()
        while not stream.eof:
            piece = data[position : position + PIECE] if stream.needs_input else b""
            if stream.needs_input and not piece:
                raise EOFError("a stream has no end")
            position += len(piece)
            gathered.write(stream.decompress(piece, CHUNK))
            if gathered.tell() > limits.POINT_FILE_BYTES:
                raise too_large(f"{name}, once unpacked", limits.POINT_FILE_BYTES)
        position -= len(stream.unused_data)
    return gathered.getvalue()


def _one_file(archive: "ZipFile", name: str, wanted: str | None) -> Unpacked | None:
    if sum(member.file_size for member in archive.infolist()) > limits.POINT_FILE_BYTES:
        raise too_large(f"{name}, once unpacked", limits.POINT_FILE_BYTES)
    if _WORKBOOK_PARTS.intersection(archive.namelist()):
        return None
    # Folders do not count, nor the hidden files that macOS adds.
    files = [member for member in archive.namelist() if not re.search(r"/$|(^|/)\.[^/]*$|^__MACOSX/", member)]
    if len(files) != 1 and wanted not in files:
        cause = f"the archive holds {len(files)} files ({listed(files)})"
        if wanted is not None:
            cause += f", and none is {quoted(wanted)}"
        raise refusal("several files", cause, Place(name), ("pick one with ", Setting("sheet", "NAME")))
    member = wanted if wanted in files else None
    file = archive.getinfo(member or files[0])
    if file.flag_bits & _ENCRYPTED:
        raise refusal("locked archive", "the archive needs a password", Place(name), "unpack it first")
    with archive.open(file) as stream:
        return Unpacked(read_stream(stream, f"{name}, once unpacked", limits.POINT_FILE_BYTES), member)
