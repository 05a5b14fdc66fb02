"""The command `backtest`."""

import sys
import time
from dataclasses import asdict
from typing import Any

import click

from bridgemin.cli import options
from bridgemin.options import Dialect, ModelOptions, Question, Schedule, models_among


@click.command()
@options.data_file
@options.flags(Schedule)
@options.flags(Question, "maximum")
@options.flags(ModelOptions, "log")
@options.flags(ModelOptions, "sigma2", multiple=True, help="A model to test; repeatable.  [default: local, auto]")
@options.plot
@options.out
@options.printing
@options.flags(Dialect)
def backtest(**given: Any) -> None:
    """How often the intervals hold, on a dense record of your own.

    It keeps a few readings from each of many windows of FILE, and compares the 95% interval from those alone with what
    was left out.
    """
    from bridgemin.reading.files import read_file
    from bridgemin.reading.source.text import path_of

    began, schedule, question = time.perf_counter(), Schedule.among(given), Question.among(given)
    models = models_among(given | {"sigma2": given["sigma2"] or None})
    points = read_file(path_of(given["file"]), Dialect.among(given), bars=True)

    # Imported only now, so that a bad file is refused quickly.
    from tqdm import tqdm

    from bridgemin.analysis.backtest import run_trials
    from bridgemin.cli.saving import hand_over
    from bridgemin.experiments.backtest import report_trials

    def watch(windows: list[Any], model: str) -> Any:
        hidden = given["quiet"] or not sys.stderr.isatty()
        return tqdm(windows, desc=model, unit="window", delay=1, leave=False, disable=hidden)

    report = report_trials(run_trials(points, schedule, models, question, watch))
    asked = {"maximum": question.maximum, **asdict(models[0]), "sigma2": [model.sigma2 for model in models]}
    hand_over(report, given, asdict(schedule) | asked, {"points": points}, began)
