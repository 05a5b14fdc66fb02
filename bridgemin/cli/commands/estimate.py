"""The command `estimate`."""

import time
from dataclasses import asdict
from typing import Any

import click

from bridgemin.cli import options
from bridgemin.options import Dialect, ModelOptions, Question


@click.command()
@options.data_file
@options.flags(Question)
@options.flags(ModelOptions)
@click.option("--by", metavar="COLUMN", help="Answer for each value of this column, in one table.")
@options.plot
@options.out
@options.printing
@options.flags(Dialect)
def estimate(by: str | None, **given: Any) -> None:
    """How low a series went between its readings, and when.

    FILE has a time and a value for each reading, as it was exported; - is standard input.
    """
    from bridgemin.reading.files import read_file, read_groups
    from bridgemin.reading.source.text import path_of

    began, model, question = time.perf_counter(), ModelOptions.among(given), Question.among(given)
    path, dialect = path_of(given["file"]), Dialect.among(given)
    if by is not None:
        series = read_groups(path, dialect, by, bars=True)
    else:
        points = read_file(path, dialect, bars=True)
        series = {points.names[1]: points}

    # Imported only now, so that a bad file is refused quickly.
    from bridgemin.cli.saving import hand_over
    from bridgemin.experiments.estimate import answer_each

    report = answer_each(series, model, question)
    hand_over(report, given, asdict(question) | asdict(model) | {"by": by}, series, began)
