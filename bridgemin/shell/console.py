"""Results to standard output; notes and warnings to standard error."""

import errno
import io
import os
import sys
from collections.abc import Sequence
from typing import TextIO

from bridgemin.errors import UserError
from bridgemin.outputs.report import Report
from bridgemin.outputs.text import render
from bridgemin.remarks import as_flag, once_each, printable


def _write(stream: TextIO, name: str, text: str, encoding: str | None = None) -> None:
    """Write and flush the text. A closed pipe is not an error, since its reader has all that it wants."""
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(encoding=encoding, errors="backslashreplace")
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        # Python would try the flush again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        is_closed = isinstance(error, BrokenPipeError) or (sys.platform == "win32" and error.errno == errno.EINVAL)
        if not is_closed:
            raise UserError(f"cannot write to {name}: {error.strerror}") from None


def print_result(text: str, is_a_file: bool = False) -> None:
    """Write to standard output. With `is_a_file` the text is UTF-8, as with --out, whatever the system's encoding."""
    _write(sys.stdout, "standard output", text, "utf-8" if is_a_file else None)


def tell(kind: str, text: str) -> None:
    """Write one line to standard error. `kind` is "Note" or "Warning"."""
    _write(sys.stderr, "standard error", f"{kind}: {printable(text)}\n")


def print_remarks(reports: Sequence[Report], quiet: bool) -> None:
    """Print the warnings of the reports and, unless `quiet`, their notes."""
    for report in reports:
        prefix = f"{report.name}: " if len(reports) > 1 else ""
        if not quiet:
            for note in once_each(report.logbook.notes, as_flag):
                tell("Note", prefix + note)
        for warning in once_each(report.logbook.warnings, as_flag):
            tell("Warning", prefix + warning)


def print_reports(reports: Sequence[Report], form: str, quiet: bool) -> None:
    """Print the reports in the format that --format names, and then their remarks."""
    text, left_out = render(reports, form)
    print_result(text, is_a_file=form != "table")
    print_remarks(reports, quiet)
    if left_out and not quiet:
        tell("Note", f"csv is the main table alone; --out or --format json also has {', '.join(left_out)}")
