"""The command `estimate`."""

from functools import partial
from typing import Any

import click

from bridgemin.cli import options
from bridgemin.option_values import length
from bridgemin.options import Dialect, ModelOptions, Question


@click.command()
@options.data_file
@options.flags(Question)
@click.option("--per", type=options.Checked(length), metavar="PERIOD", help="A row for each day, week, month, 6h, ...")
@options.by
@options.flags(ModelOptions)
@options.plot
@options.out
@options.printing
@options.workers
@options.flags(Dialect)
def estimate(**given: Any) -> None:
    """How low a series went between its readings, when, and for how long.

    FILE has a time and a value for each reading, as it was exported; - is standard input.
    """
    from bridgemin.cli.series import run_on_series

    def work_for(question: Question) -> Any:
        from bridgemin.experiments.estimate import estimate_periods, estimate_series
        from bridgemin.series.periods import Length

        if given["per"] is None:
            return partial(estimate_series, question)
        return partial(estimate_periods, question, Length.read(given["per"]))

    run_on_series("estimate", given, {"per": given["per"]}, work_for)
