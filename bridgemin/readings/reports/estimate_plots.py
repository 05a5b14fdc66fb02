"""The plots of `estimate`: the readings, and a box for the answer about the whole stretch or about each period."""

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.outputs.figures.axes import PlotAxes, TimeAxis, levels_in_view
from bridgemin.outputs.figures.parts import BLUE, RED, SKY, Axes
from bridgemin.readings.filling import band_at
from bridgemin.readings.paths.inquiry import Inquiry
from bridgemin.readings.questions import Answer
from bridgemin.readings.questions.base import Highlight
from bridgemin.readings.reports.panels import (
    draw_guide,
    draw_levels,
    draw_outages,
    draw_readings,
    label_panel,
    shade,
    subject_of,
)
from bridgemin.readings.stretch import Stretch
from bridgemin.series.lengths import Length

# The band is drawn at BAND_TIMES even times. A short record adds GAP_FRACTIONS of each gap, to draw its ends smoothly.
BAND_TIMES = 1200
MOST_ROUNDED_GAPS = 300
GAP_FRACTIONS = (1 - np.cos(np.linspace(0, np.pi, 21))) / 2
# The number of readings that are shown on each side of a stretch.
READINGS_AROUND = 8
# The width of a box as a share of its period. The margin lets neighbours be told apart.
BOX_WIDTH = 0.8


def draw_answer(answer: Answer, axes: Axes) -> None:
    inquiry, found = answer.inquiry, answer.highlight()
    may_be_exact = inquiry.is_known or inquiry.model.facts.holds_values
    scales = PlotAxes(inquiry.points, inquiry.question, inquiry.edges, inquiry.extreme.value.ppf, may_be_exact)
    question, stretch, view = inquiry.question, inquiry.stretch, _with_surroundings(inquiry.stretch)
    percent = f"{100 * question.confidence:g}%"
    draw_readings(axes, scales, view.since, view.until, scales.origin)
    draw_outages(axes, scales, inquiry.model, view.since, view.until)
    draw_guide(axes, scales, inquiry.model, view.since, view.until, scales.origin)
    at = np.unique(np.clip(_band_times(view.edges()), *inquiry.model.facts.limits))
    below, middle, above = (end - scales.origin for end in band_at(inquiry.model, at, question))
    band = inquiry.model.facts.subject.format("the series")
    axes.fill_between(
        scales.times(at), below, above, color=SKY, alpha=0.3, lw=0, label=f"{band} at each time, {percent}"
    )
    axes.plot(scales.times(at), middle, color=BLUE, lw=1)
    if view.length > stretch.length:
        shade(axes, scales, stretch.spans, "black", "the stretch asked about", alpha=0.06)

    if not np.isnan(found.value.low):
        _draw_highlight(axes, scales, found, stretch, percent)
    draw_levels(axes, scales.levels)
    title = f"The {found.name} of {subject_of(answer.name, inquiry.model)}: {_figures_in_words(*found.text)}"
    label_panel(axes, inquiry.model, title, scales.time_label, scales.value_label)


def _draw_highlight(axes: Axes, scales: PlotAxes, found: Highlight, stretch: Stretch, percent: str) -> None:
    low, best, high = (value - scales.origin for value in found.value)
    if found.time is None:
        start, end = scales.times(np.array([stretch.since, stretch.until]))
        axes.hlines(best, start, end, color=RED, lw=1.6, label=f"the {found.name}")
        box = f"its {percent} interval"
    else:
        start, best_time, end = scales.times(np.array(found.time))
        axes.plot([best_time], [best], ls="", marker="D", ms=6, color=RED, label="best guess")
        box = f"the {found.name} and its time, {percent} each"
    axes.fill_between([start, end], low, high, fc=(RED, 0.15), ec=RED, lw=0.8, label=box)


def _figures_in_words(low: str, best: str, high: str) -> str:
    if low == high:
        return best
    return f"about {best}, between {low} and {high}" if best else f"between {low} and {high}"


def draw_periods(
    name: str, whole: Inquiry, per: Length, periods: list[Stretch], highlights: list[Highlight], axes: Axes
) -> None:
    question, stretch, shown = whole.question, whole.stretch, highlights[0].name
    axis = TimeAxis(stretch.points, (stretch.since, stretch.until))
    draw_readings(axes, axis, stretch.since, stretch.until)
    draw_outages(axes, axis, whole.model, stretch.since, stretch.until)
    draw_guide(axes, axis, whole.model, stretch.since, stretch.until)
    since, until = np.transpose([(period.since, period.until) for period in periods])
    low, best, high = np.transpose([highlight.value for highlight in highlights])
    margin = (1 - BOX_WIDTH) / 2 * (until - since)
    left, right = axis.times(since + margin), axis.times(until - margin)
    # One shape for all the boxes, broken between them, is far quicker to draw than a bar for each.
    corners, broken = np.column_stack([left, right, right]).ravel(), np.tile([True, True, False], len(since))
    label = f"its {100 * question.confidence:g}% interval"
    axes.hlines(best, left, right, color=RED, lw=1.6, label=f"each period's {shown}")
    axes.fill_between(corners, low.repeat(3), high.repeat(3), where=broken.tolist(), fc=(RED, 0.25), lw=0, label=label)
    values = np.concatenate([low, high, stretch.points.x])
    draw_levels(axes, levels_in_view(question.levels_and_ends, np.nanmin(values), np.nanmax(values)))
    title = f"The {shown} of {subject_of(name, whole.model)}, per {per.text}"
    label_panel(axes, whole.model, title, axis.time_label, stretch.points.names[1])


def _with_surroundings(stretch: Stretch) -> Stretch:
    t, rows = stretch.points.t, stretch.points.between(stretch.since, stretch.until)
    first, last = t[max(0, rows.start - READINGS_AROUND)], t[min(len(t), rows.stop + READINGS_AROUND) - 1]
    return Stretch(stretch.points, min(stretch.since, first), max(stretch.until, last))


def _band_times(edges: Floats) -> Floats:
    at = np.linspace(edges[0], edges[-1], BAND_TIMES)
    if len(edges) > MOST_ROUNDED_GAPS:
        return np.unique(at)
    return np.union1d(at, np.minimum(edges[:-1, None] + np.diff(edges)[:, None] * GAP_FRACTIONS, edges[1:, None]))
