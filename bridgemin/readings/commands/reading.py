"""The command `read`."""

from typing import Any

import click

from bridgemin.logbook import Logbook
from bridgemin.options import Dialect
from bridgemin.readings.commands.series_flags import data_file
from bridgemin.shell import flags
from bridgemin.shell.help import Command


@click.command(cls=Command)
@data_file
@click.option(
    "--format",
    "form",
    type=click.Choice(["table", "csv"]),
    default="table",
    help="What to print. csv is the clean series, as t and x.",
)
@flags.quiet
@flags.of(Dialect)
def read(file: str, form: str, quiet: bool, **given: Any) -> None:
    """How a file is understood, and the options that would say the same.

    It shows the columns, which of them are chosen, and the rows that are skipped. A file that is refused is shown as
    far as it was understood.
    """
    from bridgemin.files.overview import overview_of
    from bridgemin.files.reader import read_file
    from bridgemin.files.source.text import path_of
    from bridgemin.outputs.report import Report, Table
    from bridgemin.readings.reports.overview import reading_in_words
    from bridgemin.shell.console import print_remarks, print_reports, print_result

    path, dialect = path_of(file), Dialect.among(given)
    if form == "csv":
        points = read_file(path, dialect, bars=True)
        series = Table("The series", {"t": points.labels(points.t), "x": points.x})
        logbook = Logbook(notes=points.logbook.notes, warnings=points.warnings)
        print_reports([Report("read", {"read": series}, logbook=logbook)], form, quiet)
        return

    overview = overview_of(path, dialect)
    logbook = overview.reading.logbook
    if overview.reading.text is not None:
        print_result(reading_in_words(overview))
    # The skipped rows were listed above, so their notes are dropped. Those that may change the answer still warn.
    notes = [note for note in logbook.notes if note not in logbook.skips]
    warnings = overview.points.warnings if overview.points else logbook.warnings
    print_remarks([Report("read", logbook=Logbook(notes=notes, warnings=warnings))], quiet)
    if overview.refusal:
        raise overview.refusal
