"""The same work on each series of a file, in one table. A series that has no answer loses no other its own."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from math import nan
from typing import Any, TypeAlias

from bridgemin.core.base import AccuracyError
from bridgemin.errors import Refusal
from bridgemin.models import fit_model
from bridgemin.models.base import Model
from bridgemin.options import ModelOptions
from bridgemin.outputs.figures.parts import Axes
from bridgemin.outputs.report import Report, Table
from bridgemin.readings.advice import doubts_about
from bridgemin.readings.plots.panels import Panels
from bridgemin.remarks import Remark, Setting
from bridgemin.series.points import Points

MOST_PANELS = 12


@dataclass
class Part:
    """What one series adds to a report. Its `summary` is shown if it is the only one."""

    table: Table
    warnings: list[Remark]
    draw: Callable[[Axes], None] | None
    sigma2: float
    summary: list[str] = field(default_factory=list)
    notes: list[Remark] = field(default_factory=list)


# From the name of a series and its model.
Work: TypeAlias = Callable[[str, Model], Part]
ForEach: TypeAlias = Callable[[Callable[[Any], Any], list[Any]], Iterable[Any]]


def report_of(command: str, part: Part) -> Report:
    figures = {command: lambda: Panels([part.draw] if part.draw else [])}
    used = {"sigma2": [part.sigma2]}
    return Report(
        command, {command: part.table}, dict(figures), part.notes, part.warnings, used=used, summary=part.summary
    )


def report_each(
    command: str, work: Work, series: Mapping[str, Points | Refusal], options: ModelOptions, for_each: ForEach
) -> Report:
    """A series without an answer gets a row with only its name, and a warning. If none has one, that is an error."""
    named = list(series.items())
    # A part that can be drawn is heavy, so it is never sent from a worker. The few that are plotted are made again.
    outcomes = (
        [_attempt(work, options, True, named[0])]
        if len(named) == 1
        else list(for_each(partial(_attempt, work, options, False), named))
    )
    parts = {name: outcome for name, outcome in zip(series, outcomes, strict=True) if isinstance(outcome, Part)}
    failures = [outcome for outcome in outcomes if isinstance(outcome, Remark)]
    if not parts:
        raise Refusal(
            failures[0] if len(failures) == 1 else Remark("no answer", ("no series has an answer; ", failures[0]))
        )
    (_, points), first = named[0], next(iter(parts.values()))
    if len(named) == 1 and isinstance(points, Points) and points.origin.series is None:
        return report_of(command, first)

    report = Report(
        command, {command: _stacked(list(series), parts)}, used={"sigma2": [part.sigma2 for part in parts.values()]}
    )
    report.notes = [note for part in parts.values() for note in part.notes]
    report.warnings = [warning for part in parts.values() for warning in part.warnings]
    report.warnings += [Remark(f"no answer: {failure.kind}", ("no answer for ", failure)) for failure in failures]

    def plot() -> Panels:
        if len(parts) > MOST_PANELS:
            cause = f"the plot shows the first {MOST_PANELS} of {len(parts):,} series"
            report.warn("many panels", cause, (Setting("where"), " picks others"))
        again = (_attempt(work, options, True, (name, series[name])) for name in list(parts)[:MOST_PANELS])
        return Panels([part.draw for part in again if isinstance(part, Part) and part.draw])

    report.figures[command] = plot
    return report


def _attempt(work: Work, options: ModelOptions, drawable: bool, named: tuple[str, Points | Refusal]) -> Part | Remark:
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
    part.notes[:0] = points.logbook.notes
    part.warnings[:0] = doubts_about(model)
    if not drawable:
        part.draw = None
    return part


def _stacked(names: list[str], parts: Mapping[str, Part]) -> Table:
    first = next(iter(parts.values())).table
    columns: dict[str, list[Any]] = {"series": []} | {str(column): [] for column in first.columns}
    blank = {column: [0 if column == "points" else nan] for column in first.columns}
    for name in names:
        own = {**(parts[name].table.columns if name in parts else blank)}
        own["series"] = [name] * len(next(iter(own.values())))
        for column, cells in columns.items():
            cells.extend(own[column])
    resolution = {column: min(part.table.resolution[column] for part in parts.values()) for column in first.resolution}
    return replace(first, columns=columns, resolution=resolution)
