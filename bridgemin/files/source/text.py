"""Bytes to text: size limits, encodings and line ends, for configs and point files alike."""

import codecs
import io
import os
import stat
import sys
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np

from bridgemin.core.base import tiles
from bridgemin.errors import Refusal, refusal
from bridgemin.remarks import Place, Setting, Words

CHUNK = 2**22
# The number of first bytes examined to tell text from binary data, and to spot UTF-16 without a byte-order mark.
HEAD = 4096
UTF16_HEAD = 200
SIGNATURES = {
    b"PK\x03\x04": "a spreadsheet or zip archive",
    b"\xd0\xcf\x11\xe0": "an Excel spreadsheet",
    b"\x1f\x8b": "a gzip archive",
    b"\x28\xb5\x2f\xfd": "a Zstandard archive",
    b"%PDF": "a PDF",
    b"PAR1": "a Parquet file",
    b"\x93NUMPY": "a NumPy array",
    b"\x89HDF": "an HDF5 or NetCDF-4 file",
    **dict.fromkeys([b"CDF\x01", b"CDF\x02", b"CDF\x05"], "a NetCDF file"),
}
# Byte-order marks. UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
# No text has the control characters below backspace, except the NUL that a power cut leaves.
CONTROLS = frozenset(map(chr, range(1, ord("\b"))))
TAR_MARK = (257, b"ustar")
# The encoding assumed for text that is not UTF-8. Digits are the same in all code pages, so only names can suffer.
FALLBACK = "cp1252"
# Windows writes these encodings with further characters, under the same names.
AS_WINDOWS_MEANS = {"shift_jis": "cp932", "gb2312": "gb18030", "gbk": "gb18030", "euc_kr": "cp949", "big5": "cp950"}


class Stated(NamedTuple):
    """What a kind of file says about its table, which then needs no guess."""

    separator: str | None = None
    names: tuple[str, ...] | None = None
    # The code for no value.
    null: str | None = None
    time_is_first: bool = False


@dataclass(frozen=True)
class Text:
    """A file's table as lines of text.

    Attributes:
        name: The name of the file.
        data: The text, in an encoding that extends ASCII, so that its lines can be found without decoding it.
        encoding: The encoding of `data`.
        saved_as: The encoding that the file itself has, if it is text.
        kinds: What the file turned out to be, from the outside in, as in ("gzip", "JSON").
        part: The sheet, archived file or list that was taken from it.
        stated: What this kind of file says about the table.
    """

    name: str
    data: bytes
    encoding: str = "utf-8"
    saved_as: str | None = None
    kinds: tuple[str, ...] = ()
    part: str | None = None
    stated: Stated = field(default_factory=Stated)

    def open(self) -> io.TextIOWrapper:
        """A fresh stream, with every kind of line end as a newline."""
        return io.TextIOWrapper(io.BytesIO(self.data), self.encoding, errors="replace")

    def error(self, line: int, cause: str, remedy: Words = "") -> Refusal:
        return refusal("unreadable line", cause, Place(self.name, line), remedy)

    def line_at(self, offset: int) -> int:
        """The number of the line that this byte is on."""
        # NumPy counts several times as quickly as bytes.count does.
        characters = np.frombuffer(self.data, dtype=np.uint8, count=offset)
        ends = sum(int(np.count_nonzero(characters[tile] == ord("\n"))) for tile in tiles(offset))
        if b"\r" in self.data:
            ends += self.data.count(b"\r", 0, offset) - self.data.count(b"\r\n", 0, offset)
        return ends + 1


def path_of(file: str) -> Path | None:
    """The path of a file argument, or None for "-", which stands for standard input."""
    return None if file == "-" else Path(file)


def name_of(path: Path | None) -> str:
    return "standard input" if path is None else str(path)


def read_bytes(path: Path | None, most_bytes: int) -> bytes:
    name = name_of(path)
    try:
        if path is None:
            return read_stream(sys.stdin.buffer, name, most_bytes)
        with path.open("rb") as file:
            status = os.fstat(file.fileno())
            if not stat.S_ISREG(status.st_mode):
                return read_stream(file, name, most_bytes)
            if status.st_size > most_bytes:
                raise too_large(name, most_bytes)
            return file.read()
    except Refusal:
        raise
    except (OSError, ValueError) as error:
        cause = f"cannot read it: {getattr(error, 'strerror', None) or error}"
        raise refusal("unreadable file", cause, Place(name)) from None


def read_stream(file: IO[bytes] | io.BufferedIOBase, name: str, most_bytes: int) -> bytes:
    gathered = io.BytesIO()
    while chunk := file.read(CHUNK):
        if gathered.tell() + len(chunk) > most_bytes:
            raise too_large(name, most_bytes)
        gathered.write(chunk)
    return gathered.getvalue()


def too_large(name: str, most_bytes: int) -> Refusal:
    return refusal("too large", f"larger than the limit of {most_bytes // 2**20:,} MiB", Place(name))


def decode(name: str, data: bytes, most_lines: int, given: str | None = None) -> Text:
    """The bytes as text, in the encoding that is `given` or else in the one that is detected."""
    if given is None:
        _refuse_binary(name, data[:HEAD])
    encoding = given or _encoding(name, data)
    if given or encoding.startswith(("utf-16", "utf-32")):
        text = Text(name, _as_utf8(name, data, encoding), saved_as=encoding)
    else:
        text = Text(name, data, encoding, saved_as=encoding)
    return within_limit(text, most_lines)


def within_limit(text: Text, most_lines: int) -> Text:
    if len(text.data) > most_lines and text.line_at(len(text.data)) - 1 > most_lines:
        raise refusal("too large", f"more than the limit of {most_lines:,} lines", Place(text.name))
    return text


def _as_utf8(name: str, data: bytes, encoding: str) -> bytes:
    if extended := AS_WINDOWS_MEANS.get(codecs.lookup(encoding).name):
        with suppress(UnicodeError):
            return data.decode(extended).encode()
    try:
        # The fallback has five undefined bytes. They are accepted when it is guessed, so also when the user names it.
        return data.decode(encoding, "replace" if encoding == FALLBACK else "strict").encode(errors="replace")
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        remedy = (Setting("encoding", "latin-1"), " reads any bytes, though it may garble names")
        raise refusal("wrong encoding", f"this line is not in {encoding}", Place(name, line), remedy) from None


def _refuse_binary(name: str, head: bytes) -> None:
    kind = next((kind for signature, kind in SIGNATURES.items() if head.startswith(signature)), None)
    position, mark = TAR_MARK
    if head.startswith(mark, position):
        kind = "a tar archive"
    if kind:
        how = ", as xarray.open_dataset(FILE).to_dataframe().to_csv(CSV) does in Python" if "NetCDF" in kind else ""
        raise refusal("not text", f"this is {kind}, not text", Place(name), f"save it as CSV or plain text{how}")
    if CONTROLS.intersection(head.decode(_declared(head) or "latin-1", "ignore")):
        remedy = ("if it is text after all, name its ", Setting("encoding"))
        raise refusal("not text", "this is a binary file, not text", Place(name), remedy)


def _declared(data: bytes) -> str | None:
    """The encoding that a byte-order mark gives, or that the zero bytes of UTF-16 betray."""
    head = data[:UTF16_HEAD]
    for mark, encoding in MARKS.items():
        if head.startswith(mark):
            return encoding
    zeros_first = head[0::2].count(0)
    zeros_second = head[1::2].count(0)
    if abs(zeros_first - zeros_second) > len(head) / 4:
        return "utf-16-be" if zeros_first > zeros_second else "utf-16-le"
    return None


def _encoding(name: str, data: bytes) -> str:
    declared = _declared(data)
    if declared is None and data.isascii():
        return "utf-8"
    decoder = codecs.getincrementaldecoder(declared or "utf-8")()
    for start in range(0, len(data), CHUNK):
        try:
            decoder.decode(data[start : start + CHUNK], final=start + CHUNK >= len(data))
        except UnicodeError as error:
            if declared is None:
                return FALLBACK
            line = data.count(b"\n", 0, start + getattr(error, "start", 0)) + 1
            cause = f"the file is marked as {declared}, but this line is not"
            raise Text(name, data).error(line, cause, ("name its true ", Setting("encoding"))) from None
    return declared or "utf-8"
