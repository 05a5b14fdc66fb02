"""The commands `estimate`, `fill`, `backtest` and `read`."""

import time
from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from bridgemin.logbook import Logbook
from bridgemin.names import COMPARED_BY_DEFAULT
from bridgemin.option_values import length, whole
from bridgemin.options import Dialect, ModelOptions, Question
from bridgemin.readings.backtest.options import Schedule, models_among
from bridgemin.remarks import Setting, as_flag, typed
from bridgemin.shell import flags
from bridgemin.shell.flags import together
from bridgemin.shell.help import Command

if TYPE_CHECKING:
    from bridgemin.readings.each_series import Work

data_file = click.argument("file", type=click.Path(allow_dash=True))
second_columns = together(
    click.option("--guide-value", metavar="COLUMN", help="The guide's column, in that file or else in FILE."),
    click.option("--like-value", metavar="COLUMN", help="The example's column."),
)
by = click.option("--by", metavar="COLUMN", help="Answer for each value of this column, in one table.")
NOT_QUOTED = ("file", "out", "plot", "form", "quiet", "jobs", "scheduler")
# The options that `_run_on_series` reads.
on_series = flags.together(
    by, flags.of(ModelOptions), second_columns, flags.plot, flags.out, flags.printing, flags.workers, flags.of(Dialect)
)


def with_guide_in_place(given: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments with `guide` set to the main file if --guide-value is given without --guide."""
    is_beside = given["guide"] is None and given["guide_value"] is not None
    return {**given, "guide": given["file"] if is_beside else given["guide"]}


@click.command(cls=Command)
@data_file
@flags.of(Question)
@click.option("--per", type=flags.Checked(length), metavar="PERIOD", help="A row for each day, week, month, 6h, ...")
@on_series
def estimate(**given: Any) -> None:
    """How low a series went between its readings, when, and for how long.

    FILE has a time and a value for each reading, as it was exported; - is standard input.
    """

    def work_for(question: Question) -> Any:
        from bridgemin.readings.reports.estimate import estimate_periods, estimate_series
        from bridgemin.series.lengths import Length

        if given["per"] is None:
            return partial(estimate_series, question)
        return partial(estimate_periods, question, Length.read(given["per"]))

    _run_on_series("estimate", given, {"per": given["per"]}, work_for)


@click.command(cls=Command)
@data_file
@click.option(
    "--every", type=flags.Checked(length), metavar="STEP", help="As in 15min or day.  [default: suits the file]"
)
@click.option("--paths", type=flags.Checked(whole(0)), default=0, metavar="K", help="Also give K possible paths.")
@click.option("--max-gap", type=flags.Checked(length), metavar="LENGTH", help="Leave longer gaps empty.")
@flags.of(Question, "since", "until", "confidence", "seed")
@on_series
def fill(**given: Any) -> None:
    """The series at even times between its readings, with an interval.

    FILE has a time and a value for each reading, as it was exported; - is standard input.
    """

    def work_for(question: Question) -> Any:
        from bridgemin.readings.filling import Filling
        from bridgemin.readings.reports.fill import fill_series
        from bridgemin.series.lengths import Length

        every, max_gap = (given[name] and Length.read(given[name]) for name in ("every", "max_gap"))
        return partial(fill_series, question, Filling(every, given["paths"], max_gap))

    _run_on_series("fill", given, {name: given[name] for name in ("every", "paths", "max_gap")}, work_for)


def _run_on_series(
    command: str, given: Mapping[str, Any], own: dict[str, Any], work_for: Callable[[Question], "Work"]
) -> None:
    """Run a command. `own` has its own checked options, and `work_for` is called once the file has been read."""
    from bridgemin.readings.inputs import read_inputs

    given = with_guide_in_place(given)
    began, model, question = time.perf_counter(), ModelOptions.among(given), Question.among(given)
    series, records = read_inputs(given)

    # These imports are late so that a bad file is refused quickly.
    from bridgemin.readings.each_series import answer_each
    from bridgemin.running.workers import runner_with_workers
    from bridgemin.shell.saving import hand_over

    with runner_with_workers(given["jobs"], given["scheduler"], given["quiet"]) as runner:
        report = answer_each(command, work_for(question), series, replace(model, **records), runner.map)
    asked = asdict(question) | asdict(model) | {"model": model.name, "by": given["by"]} | own
    asked = {key: value for key, value in asked.items() if key in given}
    hand_over(report, given, asked, series, began, records, _command_line(given) if command == "estimate" else None)


def _command_line(given: Mapping[str, Any]) -> str:
    """The command with the options that were given, apart from those that only say how to run it and what to print."""
    context = click.get_current_context()
    words = ["bridgemin", context.command.name or "", typed(given["file"])]
    for name, value in context.params.items():
        if name not in NOT_QUOTED and context.get_parameter_source(name) != ParameterSource.DEFAULT:
            is_repeatable = any(one.name == name and one.multiple for one in context.command.params)
            words += [as_flag(Setting(name, one)) for one in (value if is_repeatable else [value])]
    return " ".join(words)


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
    from bridgemin.readings.inputs import read_inputs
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
