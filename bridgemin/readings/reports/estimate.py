"""The report of `estimate`, for one stretch or for each period. It arranges whatever the questions offer."""

from collections import Counter, defaultdict
from dataclasses import replace
from functools import partial
from operator import methodcaller
from typing import Any

import numpy as np

from bridgemin.logbook import Logbook
from bridgemin.models.base import Model
from bridgemin.options import Question
from bridgemin.outputs.report import Table
from bridgemin.outputs.text import grid
from bridgemin.progress import tracked
from bridgemin.readings.paths.inquiry import Inquiry
from bridgemin.readings.periods import inquiries_into, periods_of
from bridgemin.readings.questions import Answer
from bridgemin.readings.questions.base import AsTime, Highlight, RowMark
from bridgemin.readings.reports.estimate_plots import draw_answer, draw_periods
from bridgemin.readings.reports.page import sections_of_page
from bridgemin.readings.reports.parts import SeriesReport
from bridgemin.readings.reports.traits import traits_in_words
from bridgemin.readings.rounding import times_in_words
from bridgemin.readings.running_mean import asked_of
from bridgemin.readings.stretch import Stretch
from bridgemin.remarks import Place, Remark, Setting, counted, printable
from bridgemin.series.lengths import Length

# The precision to which values are shown, as a share of the narrowest interval.
RESOLUTION = 0.01


class _Time(float):
    """Marks a cell as a time, so that its column can be turned into dates all at once."""


def answer_for(question: Question, name: str, model: Model) -> Answer:
    return Answer(name, Inquiry(asked_of(model, question), question))


def estimate_series(question: Question, name: str, model: Model) -> SeriesReport:
    return report_on(answer_for(question, name, model))


def report_on(answer: Answer, as_dates: bool = False) -> SeriesReport:
    """The report of one answer. Its table has dates as text, or with `as_dates` as Python objects."""
    inquiry, points, question = answer.inquiry, answer.inquiry.points, answer.inquiry.question
    table = Table(f"The {question.extreme_name} between readings", {})
    _add_row(table, answer, points.as_given if as_dates else points.labels)
    logbook = Logbook(warnings=answer.warnings())
    if question.since is None and inquiry.stretch.until > inquiry.model.facts.span[1]:
        remedy = ("for the time after the last reading alone, add ", Setting("since", points.label(points.t[-1])))
        logbook.note("past included", "the answer is about the whole record too", remedy=remedy)
    report = SeriesReport(table, logbook, partial(draw_answer, answer), inquiry.model.facts.sigma2)
    if points.origin.series is None:
        lines = answer.by_topic(methodcaller("lines"))
        width = max(map(len, lines)) + 1
        headings = _headings(answer.name, inquiry, _stretch_in_words(inquiry))
        report.summary = [*headings, *(f"{label + ':':<{width}} {text}" for label, text in lines.items())]
        short = Table("The answer", {}, [f"{label}: {text}" for label, text in lines.items()])
        report.sections = partial(sections_of_page, short, headings, inquiry)
    return report


def _add_row(table: Table, answer: Answer, as_time: AsTime) -> None:
    """Add an answer to a table. People see the columns, the digits and the explanations that any of its rows needs."""
    assert isinstance(table.columns, dict)
    hidden = [name for finding in answer.findings for name in finding.hidden()]
    table.hidden = tuple(name for name in hidden if name in table.hidden or not table.columns)
    for name, value in answer.row(as_time).items():
        table.columns.setdefault(name, []).append(value)
    for finding in answer.findings:
        table.about += [line for line in finding.about() if line not in table.about]
        for name, width in finding.widths().items():
            table.resolution[name] = min(
                table.resolution.get(name, np.inf), RESOLUTION * width if width > 0 else np.inf
            )


def _headings(name: str, whole: Inquiry, scope: str) -> list[str]:
    first, last = times_in_words(whole.points, whole.points.t[[0, -1]])
    record = f"{printable(name)}: {len(whole.points.t):,} readings from {first} to {last}"
    return [record, *filter(None, [traits_in_words(whole.model), scope]), *whole.model.facts.headings]


def _stretch_in_words(inquiry: Inquiry) -> str:
    points, stretch, question = inquiry.points, inquiry.stretch, inquiry.question
    if question.hours is None and question.since is None and question.until is None:
        return ""
    since, until = times_in_words(points, np.array([points.as_start(stretch.since), stretch.until]))
    what = f"the hours {question.hours} of each day," if question.hours else "the stretch"
    return f"Every line below is about {what} from {since} to {until}."


def estimate_periods(question: Question, per: Length, name: str, model: Model, as_dates: bool = False) -> SeriesReport:
    model = asked_of(model, question)
    stretch = Stretch.from_since_to_until(model, question, in_own_zone=True)
    points, periods = stretch.points, periods_of(stretch, question, per)
    whole = Inquiry(model, question, Stretch.of(model, question, in_own_zone=True))
    table, printed = Table(f"The {question.extreme_name} per {per.text}", {}), PrintedPeriods(periods)
    highlights: list[Highlight] = []
    # Only the first warning of each kind and place is kept, so those about the whole stretch are added first.
    warnings: dict[tuple[str, Place], Remark] = {(one.kind, one.place): one for one in whole.warnings_of_model}
    for inquiry in tracked(inquiries_into(periods, whole), len(periods)):
        answer = Answer(name, inquiry)
        _add_row(table, answer, lambda times: map(_Time, times))
        printed.add(answer)
        highlights.append(answer.highlight())
        for warning in answer.warnings():
            warnings.setdefault((warning.kind, warning.place), warning)
    table.columns = _with_times(table.columns, points.as_given if as_dates else points.labels)
    logbook = Logbook(warnings=list(map(printed.with_row_count, warnings.values())))
    draw = partial(draw_periods, name, whole, per, periods, highlights)
    report = SeriesReport(table, logbook, draw, model.facts.sigma2)
    if points.origin.series is None and not as_dates:
        hours = f"Each row is about the hours {question.hours} alone." if question.hours else ""
        headings, short = _headings(name, whole, hours), printed.table(table.title)
        report.summary = [*headings, "", *_as_lines(short)]
        report.sections = partial(sections_of_page, short, headings, whole)
    return report


def _with_times(columns: Any, as_time: AsTime) -> dict[str, Any]:
    return {
        name: list(as_time(np.array(cells))) if isinstance(cells[0], _Time) else cells
        for name, cells in columns.items()
    }


class PrintedPeriods:
    """The short table of periods that the terminal shows, with its footnotes."""

    def __init__(self, periods: list[Stretch]) -> None:
        points = periods[0].points
        self._starts = times_in_words(points, np.array([points.as_start(period.since) for period in periods]))
        self._usual_length = float(np.median([period.length for period in periods]))
        self._rows: list[dict[str, str]] = []
        self._marks: list[list[RowMark]] = []
        self._footnotes: dict[str, None] = {}
        self._counts: defaultdict[str, float] = defaultdict(float)

    def add(self, answer: Answer) -> None:
        self._rows.append(answer.by_topic(methodcaller("cells", self._usual_length)))
        self._marks.append([mark for finding in answer.findings if (mark := finding.mark())])
        for finding in answer.findings:
            self._footnotes |= dict.fromkeys(finding.footnotes())
            for label, count in finding.counts().items():
                self._counts[label] += count

    def with_row_count(self, warning: Remark) -> Remark:
        """The warning, which says how many rows it is about if they are marked."""
        count = sum(mark.kind == warning.kind for marks in self._marks for mark in marks)
        if not count:
            return warning
        where = "every row" if count == len(self._rows) else f"{counted(count, 'marked row')} of {len(self._rows):,}"
        return replace(warning, cause=f"in {where}: {warning.cause}")

    def table(self, title: str) -> Table:
        """The table as text, without empty columns. Its footnotes are in `about`."""
        counts = Counter(mark for marks in self._marks for mark in marks)
        everywhere = [mark for mark, count in counts.items() if count == len(self._rows)]
        symbols = ["".join(mark.symbol for mark in marks if mark not in everywhere) for marks in self._marks]
        columns = {"from": self._starts} | {name: [row[name] for row in self._rows] for name in self._rows[0]}
        columns = {name: cells for name, cells in (columns | {"": symbols}).items() if any(cells)}
        notes = [
            f"Expected number of periods {label}: {round(count, 1):g} of {len(self._rows):,}."
            for label, count in self._counts.items()
        ]
        for mark in counts:
            notes.append(f"Every row {mark.text}." if mark in everywhere else f"{mark.symbol} This row {mark.text}.")
        return Table(title, columns, [*notes, *self._footnotes])


def _as_lines(printed: Table) -> list[str]:
    names = [str(name) for name in printed.columns]
    rows = [list(row) for row in zip(*(printed.columns[name] for name in names), strict=True)]
    return [*grid(names, rows, [name not in ("from", "") for name in names], "simple").splitlines(), *printed.about]
