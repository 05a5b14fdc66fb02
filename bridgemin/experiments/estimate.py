"""`estimate`: how low each series went, in plain words and in one table."""

from collections.abc import Mapping
from math import nan

from bridgemin.analysis.models import fit_model
from bridgemin.analysis.questions import Answer
from bridgemin.analysis.questions.how_far import HowFar
from bridgemin.core.base import AccuracyError
from bridgemin.errors import Refusal
from bridgemin.options import ModelOptions, Question
from bridgemin.outputs.figures.answer import AnswerPlot
from bridgemin.outputs.report import Report, Table
from bridgemin.outputs.sentences.estimate import answer_in_words
from bridgemin.remarks import Remark, Setting
from bridgemin.series.points import Points

MOST_PANELS = 12
VALUE_COLUMNS = ("observed", "median", "low", "high")
# Values are shown to this share of the narrowest interval.
RESOLUTION = 0.01
# For programs. People get these from the sentences, or do without.
HIDDEN = ("t_first", "t_last", "t_median", "t_observed", "next_from", "next_to", "confidence", "sigma2")


def answer_each(series: Mapping[str, Points | Refusal], options: ModelOptions, question: Question) -> Report:
    """A series that has no answer keeps an empty row and a warning. If none has one, that is an error."""
    outcomes = {name: _answer(name, points, options, question) for name, points in series.items()}
    failures = [outcome for outcome in outcomes.values() if isinstance(outcome, Remark)]
    if len(failures) == len(outcomes):
        raise Refusal(
            failures[0] if len(failures) == 1 else Remark("no answer", ("no series has an answer; ", failures[0]))
        )
    report = report_answers({name: found if isinstance(found, Answer) else None for name, found in outcomes.items()})
    models = [answer.inquiry.model for answer in outcomes.values() if isinstance(answer, Answer)]
    report.notes = [note for model in models for note in model.points.logbook.notes]
    report.warnings[:0] = [doubt for model in models for doubt in (*model.points.warnings, *model.doubts())]
    report.warnings += [Remark(f"no answer: {failure.kind}", ("no answer for ", failure)) for failure in failures]
    return report


def _answer(name: str, points: Points | Refusal, options: ModelOptions, question: Question) -> Answer | Remark:
    if isinstance(points, Refusal):
        return points.remark
    try:
        return Answer(name, fit_model(points, options), question)
    except Refusal as error:
        return error.remark.at(error.remark.place._replace(series=points.origin.series))
    except AccuracyError as error:
        return Remark("out of reach", str(error), place=points.origin)


def report_answers(by_name: Mapping[str, Answer | None], as_dates: bool = False) -> Report:
    """The table has its times as text, or `as_dates` of Python's."""
    answers = {name: answer for name, answer in by_name.items() if answer}
    report = Report("estimate", warnings=[warning for answer in answers.values() for warning in answer.warnings])
    report.used = {"sigma2": [answer.inquiry.model.sigma2 for answer in answers.values()]}
    report.tables["estimate"] = _table(list(by_name), answers, as_dates)
    first = next(iter(answers.values()))
    if first.inquiry.points.origin.series is None:
        report.summary = answer_in_words(first)
    report.figures["answer"] = lambda: _plot(list(answers.values()), report)
    return report


def _table(names: list[str], answers: Mapping[str, Answer], as_dates: bool) -> Table:
    rows = {}
    for name, answer in answers.items():
        points, question = answer.inquiry.points, answer.inquiry.question
        rows[name] = answer.row(points.as_given if as_dates else points.labels)
    blank = dict.fromkeys(next(iter(rows.values())), nan)
    listed = [rows.get(name) or blank | {"series": name, "points": 0} for name in names]
    extreme, best = ("maximum", "highest") if question.maximum else ("minimum", "lowest")
    about = [
        f"observed is the {best} reading.",
        f"With probability {100 * question.confidence:g}% the true {extreme} is between low and high.",
        "With the same probability its time is between t_low and t_high.",
    ]
    narrowest = min(answer[HowFar].value.high - answer[HowFar].value.low for answer in answers.values())
    resolution = dict.fromkeys(VALUE_COLUMNS, RESOLUTION * narrowest)
    briefest = min(answer[HowFar].time.high - answer[HowFar].time.low for answer in answers.values())
    resolution |= dict.fromkeys(("t_low", "t_high"), RESOLUTION * briefest)
    columns = {column: [row[column] for row in listed] for column in blank}
    return Table(f"The {extreme} between readings", columns, about, hidden=HIDDEN, resolution=resolution)


def _plot(answers: list[Answer], report: Report) -> AnswerPlot:
    if len(answers) > MOST_PANELS:
        cause = f"the plot shows the first {MOST_PANELS} of {len(answers):,} series"
        report.warn("many panels", cause, (Setting("where"), " picks others"))
    return AnswerPlot(answers[:MOST_PANELS])
