"""The command `fill`."""

from functools import partial
from typing import Any

import click

from bridgemin.cli import options
from bridgemin.option_values import length, whole
from bridgemin.options import Dialect, ModelOptions, Question


@click.command()
@options.data_file
@click.option(
    "--every", type=options.Checked(length), metavar="STEP", help="As in 15min or day.  [default: suits the file]"
)
@click.option("--paths", type=options.Checked(whole(0)), default=0, metavar="K", help="Also give K possible paths.")
@options.flags(Question, "since", "until", "confidence", "seed")
@options.by
@options.flags(ModelOptions)
@options.plot
@options.out
@options.printing
@options.workers
@options.flags(Dialect)
def fill(**given: Any) -> None:
    """The series at even times between its readings, with an interval.

    FILE has a time and a value for each reading, as it was exported; - is standard input.
    """
    from bridgemin.cli.series import run_on_series

    def work_for(question: Question) -> Any:
        from bridgemin.experiments.fill import fill_series
        from bridgemin.series.periods import Length

        return partial(fill_series, question, given["every"] and Length.read(given["every"]), given["paths"])

    run_on_series("fill", given, {"every": given["every"], "paths": given["paths"]}, work_for)
