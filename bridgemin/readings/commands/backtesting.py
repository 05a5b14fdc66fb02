"""The command `backtest`."""

import time
from dataclasses import asdict
from typing import Any

import click

from bridgemin.names import COMPARED_BY_DEFAULT
from bridgemin.options import Dialect, ModelOptions, Question
from bridgemin.readings.backtest.options import Schedule, models_among
from bridgemin.readings.commands.series_flags import data_file, second_columns, with_guide_in_place
from bridgemin.shell import flags
from bridgemin.shell.help import Command


@click.command(cls=Command)
@data_file
@flags.of(Schedule)
@flags.of(Question, "maximum", "seed")
@flags.of(Question, "level", help="Test the time past Y.  [default: a quartile of each window's readings]")
@flags.of(
    ModelOptions,
    "model",
    multiple=True,
    help=f"A model to test; repeatable.  [default: {', '.join(COMPARED_BY_DEFAULT)}]",
)
@flags.of(ModelOptions, "sigma2", multiple=True, help="A variance to test; repeatable.")
@flags.of(ModelOptions, "log", "floor", "ceiling", "noise", "cycle", "closed", "guide", "like")
@second_columns
@flags.plot
@flags.out
@flags.printing
@flags.workers
@flags.of(Dialect)
def backtest(**given: Any) -> None:
    """How often the intervals hold, on a dense record of your own.

    It keeps a few readings from each of many windows of FILE, and compares the 95% intervals from those alone with what
    was left out.
    """
    from bridgemin.readings.commands.inputs import read_inputs
    from bridgemin.series.points import Points

    given = with_guide_in_place(given)
    began, schedule, question = time.perf_counter(), Schedule.among(given), Question.among(given)
    models = models_among(given | {key: given[key] or None for key in ("model", "sigma2")})
    series, records = read_inputs(given)
    (points,) = series.values()
    assert isinstance(points, Points)

    # These imports are late so that a bad file is refused quickly.
    from bridgemin.readings.backtest.trials import run_trials
    from bridgemin.readings.reports.backtest import report_trials
    from bridgemin.running.workers import runner_with_workers
    from bridgemin.shell.saving import hand_over

    with runner_with_workers(given["jobs"], given["scheduler"], given["quiet"]) as runner:
        report = report_trials(run_trials(points, schedule, models, question, records, runner.map))
    asked = asdict(schedule) | asdict(question) | asdict(models[-1])
    asked |= {key: [value for one in models if (value := getattr(one, key))] or None for key in ("model", "sigma2")}
    asked |= {key: given[key] for key in records}
    asked = {key: value for key, value in asked.items() if key in given}
    hand_over(report, given, asked, {"points": points}, began, records)
