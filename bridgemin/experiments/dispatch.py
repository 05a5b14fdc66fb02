"""Runs a validated config of any kind, and makes the outputs that its key `show` asks for."""

from collections.abc import Callable, Mapping, Sequence

from bridgemin import limits
from bridgemin.errors import bad_value
from bridgemin.experiments.catalogue import EXPERIMENTS
from bridgemin.experiments.config.loading import Experiment
from bridgemin.outputs.report import Figure, Report, Table
from bridgemin.running.runner import Runner


def run_experiment(experiment: Experiment, runner: Runner) -> Report:
    report = Report(experiment.name)
    report.logbook.notes += [note for points in experiment.points.values() for note in points.logbook.notes]
    run = EXPERIMENTS[experiment.kind].run_function()
    with experiment.draft.blaming():
        run(experiment.config, experiment.points, report, runner)
    for table in report.tables.values():
        table.digits = experiment.config.digits
    return report


def wants_draws(show: Sequence[str] | None, count: int, key: str) -> bool:
    """Whether `show` asks for the raw draws. Refuse, blaming the config's `key`, if their `count` is over the limit."""
    if "draws" not in (show or []):
        return False
    if count > limits.KEPT_DRAWS:
        cause = f"show: draws would have {count:,} rows, and the limit is {limits.KEPT_DRAWS:,}"
        raise bad_value(f"{cause}; for more, make several runs with different seeds", key)
    return True


def select(
    report: Report,
    show: Sequence[str] | None,
    tables: Mapping[str, Callable[[], Table] | None],
    figures: Mapping[str, Callable[[], Figure] | None],
    on_request: Sequence[str] = (),
) -> None:
    """Put the outputs that `show` lists into the report, in that order.

    A value of None means that this config cannot give the output. Without `show`, all the others are made, except
    those in `on_request`.
    """
    offered = {**tables, **figures}
    if show is None:
        show = [key for key, make in offered.items() if make is not None and key not in on_request]
    for key in show:
        if make_table := tables.get(key):
            report.tables[key] = make_table()
        elif make_figure := figures.get(key):
            report.figures[key] = make_figure
        else:
            possible = ", ".join(name for name, make in offered.items() if make)
            raise bad_value(f"this config cannot give {key!r}, only {possible}", "show")
