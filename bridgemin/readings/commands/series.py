"""The commands `estimate` and `fill`, which read one series or several, answer for each, and output the report."""

import time
from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from bridgemin.option_values import length, whole
from bridgemin.options import Dialect, ModelOptions, Question
from bridgemin.readings.commands.series_flags import by, data_file, second_columns, with_guide_in_place
from bridgemin.remarks import Setting, as_flag, typed
from bridgemin.shell import flags
from bridgemin.shell.help import Command

if TYPE_CHECKING:
    from bridgemin.readings.each_series import Work

NOT_QUOTED = ("file", "out", "plot", "form", "quiet", "jobs", "scheduler")
# The options that `_run_on_series` reads.
on_series = flags.together(
    by, flags.of(ModelOptions), second_columns, flags.plot, flags.out, flags.printing, flags.workers, flags.of(Dialect)
)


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
    from bridgemin.readings.commands.inputs import read_inputs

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
