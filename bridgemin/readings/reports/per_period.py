"""The report of `estimate` for each period: a table, a shorter one for the terminal, and a plot."""

from collections.abc import Mapping, Sequence
from functools import partial
from math import isnan
from typing import Any

import numpy as np

from bridgemin.models.base import Model
from bridgemin.options import Question
from bridgemin.outputs.figures.axes import TimeAxis, levels_in_view
from bridgemin.outputs.figures.parts import RED, Axes
from bridgemin.outputs.rounding import DRAWN_DIGITS, rounded
from bridgemin.outputs.text import grid
from bridgemin.readings.periods import Periods
from bridgemin.readings.plots.panels import draw_guide, draw_levels, draw_readings, label_panel, subject_of
from bridgemin.readings.questions.scope import UNREAD_COLUMN
from bridgemin.readings.questions.within import range_name
from bridgemin.readings.reports.estimate import estimate_table
from bridgemin.readings.reports.parts import Part
from bridgemin.readings.sentences.durations import share_in_words
from bridgemin.readings.sentences.estimate import spells_in_words
from bridgemin.readings.sentences.rounding import percent, rounded_extreme, unit_for
from bridgemin.readings.sentences.traits import traits_in_words
from bridgemin.series.lengths import Length
from bridgemin.series.points import Points

# The width of a box as a share of its period. The margin lets neighbours be told apart.
BOX_WIDTH = 0.8


def estimate_periods(question: Question, per: Length, name: str, model: Model, as_dates: bool = False) -> Part:
    periods = Periods(name, model, question, per)
    points = periods.stretch.points
    columns = periods.columns_with(points.as_given if as_dates else points.labels)
    table = estimate_table(columns, question, ("until", "t_low", "t_high"))
    table.title = f"The {question.extreme_name} per {per.text}"
    del table.about[-1]
    part = Part(table, periods.warnings, partial(draw_periods, periods), model.sigma2)
    if points.origin.series is None and not as_dates:
        first, last = points.label(points.t[0]), points.label(points.t[-1])
        heading = f"{name}: {len(points.t):,} readings from {first} to {last}"
        hours = question.hours and f"Each row is about the hours {question.hours} alone."
        rows = periods_in_words(columns, question, points, float(np.median(periods.lengths)))
        running = question.running and f"Each row is about the mean over the last {question.running}."
        spells = question.lasting and spells_in_words(question.lasting)
        part.summary = [heading, *filter(None, [traits_in_words(model), hours, running, spells]), "", *rows]
    return part


def periods_in_words(
    columns: Mapping[str, Sequence[Any]], question: Question, points: Points, length: float
) -> list[str]:
    """The lines of the table for the terminal. `length` is the median length of a period, which sets the time unit."""
    how = "high" if question.maximum else "low"
    width = float(np.median(np.subtract(columns["hdi_high"], columns["hdi_low"])))

    def values(name: str) -> list[str]:
        return [
            rounded_extreme(value, width, DRAWN_DIGITS, reading, question.maximum)
            for value, reading in zip(columns[name], columns["observed"], strict=True)
        ]

    shown = {
        "from": [since if isinstance(since, str) else points.label(since) for since in columns["since"]],
        "readings": [str(count) for count in columns["points"]],
        f"{how}est reading": ["" if isnan(value) else f"{value:.15g}" for value in columns["observed"]],
        f"how {how}": values("median"),
        f"{100 * question.confidence:g}% interval": [
            f"{low} to {high}" for low, high in zip(values("hdi_low"), values("hdi_high"), strict=True)
        ],
    }
    if question.running:
        del shown[f"{how}est reading"]
    size, unit = unit_for(length, points.calendar)
    for level in question.level:
        past = f"{question.side}_{level:.15g}"
        chances, times = columns[f"chance_{past}"], columns[f"time_{past}"]
        shown[past.replace("_", " ")] = [percent(chance, True) if chance < 1 else "yes" for chance in chances]
        in_units = [rounded(time / size, length / size, DRAWN_DIGITS + 1) for time in times]
        shown[f"mean{unit or ' time'} {past.replace('_', ' ')}"] = in_units
        if question.lasting:
            shown[f"spell {past.replace('_', ' ')}"] = [percent(one, True) for one in columns[f"chance_spell_{past}"]]
            shown[f"mean spells {past.replace('_', ' ')}"] = [f"{count:.1f}" for count in columns[f"spells_{past}"]]
    for low, high in question.between:
        name, words = range_name(low, high), f"{low:.15g} to {high:.15g}"
        shown[f"time in {words}"] = list(map(share_in_words, columns[f"share_between_{name}"]))
        shown[f"stays in {words}"] = [
            percent(chance, True) if chance else "no" for chance in columns[f"chance_within_{name}"]
        ]
    if "mean" in columns:
        total = "total" if points.calendar is None else "total (times days)"
        shown |= {"mean": _with_intervals(columns, "mean"), total: _with_intervals(columns, "total")}
    footnote = []
    if all(columns[UNREAD_COLUMN]):
        footnote = ["Every row rests on hours of the day at which nothing was ever read."]
    elif any(columns[UNREAD_COLUMN]):
        shown[""] = ["*" if is_marked else "" for is_marked in columns[UNREAD_COLUMN]]
        footnote = ["* This rests on hours of the day at which nothing was ever read."]
    rows = [list(row) for row in zip(*shown.values(), strict=True)]
    return grid(list(shown), rows, [name not in ("from", "") for name in shown], "simple").splitlines() + footnote


def _with_intervals(columns: Mapping[str, Sequence[Any]], name: str) -> list[str]:
    rows = zip(columns[name], columns[f"{name}_low"], columns[f"{name}_high"], strict=True)
    return ["{} ({} to {})".format(*(rounded(value, row[2] - row[1], DRAWN_DIGITS) for value in row)) for row in rows]


def draw_periods(periods: Periods, axes: Axes) -> None:
    question, stretch, columns = periods.question, periods.stretch, periods.columns
    axis = TimeAxis(stretch.points, (stretch.since, stretch.until))
    draw_readings(axes, axis, stretch.since, stretch.until)
    draw_guide(axes, axis, periods.model, stretch.since, stretch.until)
    names = ("since", "until", "hdi_low", "median", "hdi_high")
    since, until, low, median, high = (np.array(columns[name]) for name in names)
    since = since - stretch.points.ends_days
    margin = (1 - BOX_WIDTH) / 2 * (until - since)
    left, right = axis.times(since + margin), axis.times(until - margin)
    # One shape for all the boxes, broken between them, is far quicker to draw than a bar for each.
    corners, broken = np.column_stack([left, right, right]).ravel(), np.tile([True, True, False], len(since))
    label = f"its {100 * question.confidence:g}% interval"
    axes.hlines(median, left, right, color=RED, lw=1.6, label=f"each period's {question.extreme_name}")
    axes.fill_between(corners, low.repeat(3), high.repeat(3), where=broken.tolist(), fc=(RED, 0.25), lw=0, label=label)
    x = stretch.points.x
    draw_levels(axes, levels_in_view(question.levels_and_ends, min(low.min(), x.min()), max(high.max(), x.max())))
    title = f"The {question.extreme_name} of {subject_of(periods.name, question)}, per {periods.per.text}"
    label_panel(axes, periods.model, title, axis.time_label, stretch.points.names[1])
