"""Fits a model to each series of a file and answers for each. One series that fails does not stop the others."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, TypeAlias

from bridgemin.core.base import AccuracyError
from bridgemin.errors import Refusal
from bridgemin.models.base import Model
from bridgemin.options import ModelOptions
from bridgemin.outputs.report import Report
from bridgemin.readings.advice import warnings_about
from bridgemin.readings.fitting import fit_model
from bridgemin.readings.reports.parts import SeriesReport, report_of, report_of_several
from bridgemin.remarks import Remark
from bridgemin.series.points import Points

# A function that makes a series' part of the report from its name and its model.
Work: TypeAlias = Callable[[str, Model], SeriesReport]
# A function like `map`, which may share the items among processes.
ForEach: TypeAlias = Callable[[Callable[[Any], Any], list[Any]], Iterable[Any]]


def answer_each(
    command: str, work: Work, series: Mapping[str, Points | Refusal], options: ModelOptions, for_each: ForEach
) -> Report:
    """Do the `work` for every series and join the parts into one report. Raises Refusal if no series has an answer."""

    def with_plot(name: str) -> SeriesReport | Remark:
        return _attempt(work, options, True, (name, series[name]))

    if len(series) == 1:
        outcomes = list(map(with_plot, series))
    else:
        # A part with a plot is too large for a worker to send back, so the few that are plotted are computed again.
        outcomes = list(for_each(partial(_attempt, work, options, False), list(series.items())))
    first, points = outcomes[0], next(iter(series.values()))
    if isinstance(first, Remark) and not any(isinstance(outcome, SeriesReport) for outcome in outcomes):
        raise Refusal(first if len(series) == 1 else Remark("no answer", ("no series has an answer; ", first)))
    is_whole_file = isinstance(points, Points) and points.origin.series is None
    if isinstance(first, SeriesReport) and is_whole_file:
        return report_of(command, first)
    return report_of_several(command, dict(zip(series, outcomes, strict=True)), with_plot)


def _attempt(
    work: Work, options: ModelOptions, drawable: bool, named: tuple[str, Points | Refusal]
) -> SeriesReport | Remark:
    """One series' part of the report, or the reason why that series failed."""
    name, points = named
    if isinstance(points, Refusal):
        return points.remark
    try:
        model = fit_model(points, options)
        part = work(name, model)
    except Refusal as error:
        return error.remark.at(error.remark.place._replace(series=points.origin.series))
    except AccuracyError as error:
        return Remark("out of reach", str(error), place=points.origin)
    part.logbook.notes[:0] = points.logbook.notes
    part.logbook.warnings[:0] = warnings_about(model)
    if not drawable:
        part.draw = None
    return part
