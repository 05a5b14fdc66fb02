"""The report of `estimate`: how low a series went, in plain words and in a table."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from bridgemin.models.base import Model
from bridgemin.options import Question
from bridgemin.outputs.report import Table
from bridgemin.readings.paths.inquiry import Inquiry
from bridgemin.readings.plots.answer import draw_answer
from bridgemin.readings.questions import Answer
from bridgemin.readings.questions.how_far import HowFar
from bridgemin.readings.questions.scope import UNREAD_COLUMN
from bridgemin.readings.reports.parts import Part
from bridgemin.readings.running_mean import asked_of
from bridgemin.readings.sentences.estimate import answer_in_words, spells_in_words
from bridgemin.remarks import Remark, Setting

VALUE_COLUMNS = ("observed", "median", "low", "high", "hdi_low", "hdi_high")
# The precision to which values are shown, as a share of the narrowest interval.
RESOLUTION = 0.01
# The columns that only CSV and JSON have. The summary gives those that a person needs.
HIDDEN: tuple[str, ...] = (
    "t_first",
    "t_last",
    "t_median",
    "t_observed",
    "next_from",
    "next_to",
    "confidence",
    "sigma2",
    "model",
)
# People are shown the highest-density interval in place of the central one.
HIDDEN += ("low", "high")


def estimate_series(question: Question, name: str, model: Model) -> Part:
    return answer_part(Answer(name, Inquiry(asked_of(model, question), question)))


def answer_part(answer: Answer, as_dates: bool = False) -> Part:
    """An answer's part of the report. Its table has dates as text, or with `as_dates` as Python objects."""
    inquiry, points, question = answer.inquiry, answer.inquiry.points, answer.inquiry.question
    row = answer.row(points.as_given if as_dates else points.labels)
    is_whole = question.since is None and question.until is None
    hidden = ("since", "until") if is_whole else ()
    table = estimate_table({name: [value] for name, value in row.items()}, question, hidden)
    time = answer[HowFar].time
    table.resolution |= dict.fromkeys(("t_low", "t_high"), RESOLUTION * (time.high - time.low))
    part = Part(table, list(answer.warnings), partial(draw_answer, answer), inquiry.model.sigma2)
    if points.origin.series is None:
        part.summary = answer_in_words(answer)
    if question.since is None and inquiry.stretch.until > points.t[-1]:
        remedy = ("for the time after the last reading alone, add ", Setting("since", points.label(points.t[-1])))
        part.notes.append(Remark("past included", "the answer is about the whole record too", remedy))
    return part


def estimate_table(columns: Mapping[str, Sequence[Any]], question: Question, hidden: tuple[str, ...]) -> Table:
    about = [
        f"observed is the {'highest' if question.maximum else 'lowest'} reading.",
        f"With probability {100 * question.confidence:g}% the {question.extreme_name} is between hdi_low and hdi_high.",
        "With the same probability its time is between t_low and t_high.",
    ]
    if question.level:
        past = f"{question.side}_Y"
        about.insert(
            2, f"time_{past} is the mean time past Y in units of t, or days, and first_{past} when Y was first passed."
        )
    if question.between:
        about.insert(2, "time_between is the mean time in a range, and chance_within the chance of never leaving it.")
    if question.mean or question.weighted:
        about.insert(2, "total is the integral over time, which is in units of t, or in days.")
    if question.lasting:
        about.insert(2, spells_in_words(question.lasting))
    if question.running:
        about.insert(2, f"Every answer is about the mean over the last {question.running}.")
    if any(columns[UNREAD_COLUMN]):
        about.insert(2, f"{UNREAD_COLUMN} marks the answers that rest on hours of the day at which nothing was read.")
    else:
        hidden += (UNREAD_COLUMN,)
    ends_of_levels = [
        name
        for name in columns
        if name.startswith(("time_", "first_", "spells_", "longest_")) and name.endswith(("_low", "_high"))
    ]
    widths = np.subtract(columns["hdi_high"], columns["hdi_low"])
    resolution = dict.fromkeys(VALUE_COLUMNS, RESOLUTION * float(widths[widths > 0].min(initial=np.inf)))
    title = f"The {question.extreme_name} between readings"
    return Table(title, columns, about, hidden=(*HIDDEN, *hidden, *ends_of_levels), resolution=resolution)
