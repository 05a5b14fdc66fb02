"""Each period's extreme with its interval, among the readings."""

import numpy as np

from bridgemin.analysis.periods import Periods
from bridgemin.outputs.figures.axes import TimeAxis, levels_in_view
from bridgemin.outputs.figures.panels import draw_levels, draw_readings, label_panel
from bridgemin.outputs.figures.parts import RED, Axes

# A box takes this share of its period, so that neighbours can be told apart.
BOX_WIDTH = 0.8


def draw_periods(periods: Periods, axes: Axes) -> None:
    question, stretch, columns = periods.question, periods.stretch, periods.columns
    axis = TimeAxis(stretch.points, (stretch.since, stretch.until))
    draw_readings(axes, axis, stretch.since, stretch.until)
    since, until, low, median, high = (np.array(columns[name]) for name in ("since", "until", "low", "median", "high"))
    margin = (1 - BOX_WIDTH) / 2 * (until - since)
    left, right = axis.times(since + margin), axis.times(until - margin)
    # One outline for all boxes, broken between them, is far quicker to draw than a bar each.
    corners, broken = np.column_stack([left, right, right]).ravel(), np.tile([True, True, False], len(since))
    label = f"its {100 * question.confidence:g}% interval"
    axes.hlines(median, left, right, color=RED, lw=1.6, label=f"each period's {question.extreme_name}")
    axes.fill_between(corners, low.repeat(3), high.repeat(3), where=broken.tolist(), fc=(RED, 0.25), lw=0, label=label)
    x = stretch.points.x
    draw_levels(axes, levels_in_view(question.level, min(low.min(), x.min()), max(high.max(), x.max())))
    title = f"The {question.extreme_name} of {periods.name[:40]}, per {periods.per.text}"
    label_panel(axes, periods.model, title, axis.time_label, stretch.points.names[1])
