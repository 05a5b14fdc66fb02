"""The plot of `estimate`: the readings, the band between them, and a box for the extreme and its time."""

from typing import Any

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.outputs.figures.axes import PlotAxes
from bridgemin.outputs.figures.parts import BLUE, RED, SKY, Axes
from bridgemin.readings.filling import band_at
from bridgemin.readings.plots.panels import draw_guide, draw_levels, draw_readings, label_panel, subject_of
from bridgemin.readings.questions import Answer
from bridgemin.readings.questions.highest_density import HighestDensity
from bridgemin.readings.questions.how_far import HowFar
from bridgemin.readings.sentences.estimate import rounded_values
from bridgemin.readings.stretch import Stretch

# The band is drawn at BAND_TIMES even times. A short record adds GAP_FRACTIONS of each gap, to draw its ends smoothly.
BAND_TIMES = 1200
MOST_ROUNDED_GAPS = 300
GAP_FRACTIONS = (1 - np.cos(np.linspace(0, np.pi, 21))) / 2
# The number of readings that are shown on each side of a stretch.
READINGS_AROUND = 8


def draw_answer(answer: Answer, axes: Axes) -> None:
    inquiry, found = answer.inquiry, answer[HowFar]
    scales = PlotAxes(inquiry.points, inquiry.question, inquiry.edges, inquiry.extreme.value.ppf)
    question, stretch, view = inquiry.question, inquiry.stretch, _with_surroundings(inquiry.stretch)
    percent = f"{100 * question.confidence:g}%"
    draw_readings(axes, scales, view.since, view.until, scales.origin)
    draw_guide(axes, scales, inquiry.model, view.since, view.until, scales.origin)
    at = _band_times(view.edges())
    below, middle, above = (end - scales.origin for end in band_at(inquiry.model, at, question))
    band = "the running mean" if question.running else "the series between them"
    axes.fill_between(scales.times(at), below, above, color=SKY, alpha=0.3, lw=0, label=f"{band}, {percent}")
    axes.plot(scales.times(at), middle, color=BLUE, lw=1)
    if view.length > stretch.length:
        # Shade all the spans over the full height of the axes, as one shape that is broken between them.
        corners, inside = scales.times(stretch.spans[:, [0, 1, 1]].ravel()), [True, True, False] * len(stretch.spans)
        style: dict[str, Any] = {"color": "black", "alpha": 0.06, "lw": 0, "transform": axes.get_xaxis_transform()}
        axes.fill_between(corners, 0, 1, where=inside, label="the stretch asked about", **style)

    # The median time may fall between two dips, where the extreme is unlikely, so mark that of the likeliest gap.
    chances = inquiry.extreme.chances
    likeliest = inquiry.extreme.time.ppf(chances[: chances.argmax()].sum() + chances.max() / 2)
    start, best_time, end = scales.times(np.array(found.time._replace(median=likeliest)))
    low, median, high = (value - scales.origin for value in answer[HighestDensity].value)
    box = f"the {question.extreme_name} and its time, {percent} each"
    axes.fill_between([start, end], low, high, fc=(RED, 0.15), ec=RED, lw=0.8, label=box)
    axes.plot([best_time], [median], ls="", marker="D", ms=6, color=RED, label="best guess")
    draw_levels(axes, scales.levels)

    low, median, high = rounded_values(answer)
    subject = subject_of(answer.name, question)
    title = f"The {question.extreme_name} of {subject}: about {median}, between {low} and {high}"
    label_panel(axes, inquiry.model, title, scales.time_label, scales.value_label)


def _with_surroundings(stretch: Stretch) -> Stretch:
    t, rows = stretch.points.t, stretch.points.between(stretch.since, stretch.until)
    first, last = t[max(0, rows.start - READINGS_AROUND)], t[min(len(t), rows.stop + READINGS_AROUND) - 1]
    return Stretch(stretch.points, min(stretch.since, first), max(stretch.until, last))


def _band_times(edges: Floats) -> Floats:
    at = np.linspace(edges[0], edges[-1], BAND_TIMES)
    if len(edges) > MOST_ROUNDED_GAPS:
        return np.unique(at)
    return np.union1d(at, np.minimum(edges[:-1, None] + np.diff(edges)[:, None] * GAP_FRACTIONS, edges[1:, None]))
