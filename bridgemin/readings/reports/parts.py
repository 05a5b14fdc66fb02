"""Assembles a report from the part for one series, or from the parts for several."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from math import nan
from typing import Any

from bridgemin.logbook import Logbook
from bridgemin.outputs.figures.parts import Axes
from bridgemin.outputs.report import Figure, Report, Table
from bridgemin.readings.reports.panels import Panels
from bridgemin.remarks import Remark, Setting

MOST_PANELS = 12


@dataclass
class SeriesReport:
    """What one series adds to a report. Its `summary` and `sections` are only for a file of one series."""

    table: Table
    logbook: Logbook
    draw: Callable[[Axes], None] | None
    sigma2: float
    summary: list[str] = field(default_factory=list)
    sections: Callable[[], list[Table]] | None = None


def report_of(command: str, part: SeriesReport) -> Report:
    figures: dict[str, Callable[[], Figure]] = {command: lambda: Panels([part.draw] if part.draw else [])}
    used = {"sigma2": [part.sigma2]}
    return Report(
        command, {command: part.table}, figures, part.logbook, used=used, summary=part.summary, sections=part.sections
    )


def report_of_several(
    command: str, outcomes: Mapping[str, SeriesReport | Remark], redo: Callable[[str], SeriesReport | Remark]
) -> Report:
    """One table for all series. A series that failed gets a row with only its name, and a warning.

    `redo` makes the part of one series again, with its plot.
    """
    parts = {name: outcome for name, outcome in outcomes.items() if isinstance(outcome, SeriesReport)}
    failures = [outcome for outcome in outcomes.values() if isinstance(outcome, Remark)]
    report = Report(
        command, {command: _stacked(list(outcomes), parts)}, used={"sigma2": [part.sigma2 for part in parts.values()]}
    )
    for part in parts.values():
        report.logbook.take_over(part.logbook)
    for failure in failures:
        report.logbook.warn(f"no answer: {failure.kind}", ("no answer for ", failure))

    def plot() -> Panels:
        if len(parts) > MOST_PANELS:
            cause = f"the plot shows the first {MOST_PANELS} of {len(parts):,} series"
            report.logbook.warn("many panels", cause, remedy=(Setting("where"), " picks others"))
        again = map(redo, list(parts)[:MOST_PANELS])
        return Panels([part.draw for part in again if isinstance(part, SeriesReport) and part.draw])

    report.figures[command] = plot
    return report


def _stacked(names: list[str], parts: Mapping[str, SeriesReport]) -> Table:
    first = next(iter(parts.values())).table
    columns: dict[str, list[Any]] = {"series": []} | {str(column): [] for column in first.columns}
    # A series without an answer has 0 in a column of counts.
    blank = {column: [0 if type(cells[0]) is int else nan] for column, cells in first.columns.items()}
    for name in names:
        own = {**(parts[name].table.columns if name in parts else blank)}
        own["series"] = [name] * len(next(iter(own.values())))
        for column, cells in columns.items():
            cells.extend(own[column])
    resolution = {column: min(part.table.resolution[column] for part in parts.values()) for column in first.resolution}
    hidden = tuple(column for column in first.hidden if all(column in part.table.hidden for part in parts.values()))
    about = list(dict.fromkeys(line for part in parts.values() for line in part.table.about))
    return replace(first, columns=columns, about=about, hidden=hidden, resolution=resolution)
