"""The report of `fill`: a series at evenly spaced times, as a table and a plot."""

from functools import partial
from itertools import cycle

import numpy as np

from bridgemin.logbook import Logbook
from bridgemin.models.base import ExactModel, Model
from bridgemin.options import Question
from bridgemin.outputs.figures.axes import TimeAxis
from bridgemin.outputs.figures.parts import BLUE, GREEN, MOST_DRAWN, ORANGE, PINK, SKY, Axes, thin
from bridgemin.outputs.report import Table
from bridgemin.readings.filling import Filled, Filling, warnings_about_values
from bridgemin.readings.reports.panels import draw_guide, draw_readings, label_panel, subject_of
from bridgemin.readings.reports.parts import SeriesReport
from bridgemin.series.same_axis import snapped_to

# The precision of the table, as a share of the mean width of an interval for values, and of the step for times.
RESOLUTION = 0.01
MOST_PATHS_SHOWN = 6


def fill_series(question: Question, filling: Filling, name: str, model: Model) -> SeriesReport:
    filled = Filled(name, model, question, filling)
    low, median, high = filled.band
    values = {"median": median, "low": low, "high": high}
    values |= {f"path_{number}": path for number, path in enumerate(filled.paths.T, 1)}
    about = [f"With probability {100 * question.confidence:g}% the series is between low and high, at each time alone."]
    if not isinstance(model, ExactModel) and not model.is_known_in(filled.times, filled.times):
        about.append("These figures come from draws, and are good to a few per cent of the width of their interval.")
    if filling.max_gap:
        about.append(f"Gaps of over {filling.max_gap.text} are left empty.")
    if filling.paths:
        about.append("Each path is one way in which the whole series may have gone.")
    resolution = dict.fromkeys(values, RESOLUTION * float(np.nan_to_num(high - low).mean()))
    resolution["t"] = RESOLUTION * filled.stretch.length / len(filled.times)
    columns = {"t": filled.stretch.points.labels(filled.times), **values}
    columns["is_reading"] = np.isin(snapped_to(model.points.t, filled.times), model.points.t)
    table = Table("The series between its readings", columns, about, resolution=resolution)
    warnings = warnings_about_values(model, question, filled.stretch, filled.times, np.transpose(filled.band))
    return SeriesReport(table, Logbook(warnings=warnings), partial(draw_filled, filled), model.facts.sigma2)


def draw_filled(filled: Filled, axes: Axes) -> None:
    stretch, band = filled.stretch, filled.band
    axis = TimeAxis(stretch.points, (stretch.since, stretch.until))
    times, shown = axis.times(filled.times), slice(None, None, max(1, len(filled.times) // MOST_DRAWN))
    draw_readings(axes, axis, stretch.since, stretch.until)
    draw_guide(axes, axis, filled.model, stretch.since, stretch.until)
    axes.plot(*thin(times, band.median), color=BLUE, lw=1, label="median")
    label = f"{100 * filled.question.confidence:g}% interval at each time"
    axes.fill_between(times[shown], band.low[shown], band.high[shown], color=SKY, alpha=0.3, lw=0, label=label)
    for index, (path, colour) in enumerate(zip(filled.paths.T[:MOST_PATHS_SHOWN], cycle([ORANGE, GREEN, PINK]))):
        axes.plot(*thin(times, path), color=colour, lw=0.6, alpha=0.8, label=None if index else "possible paths")
    title = f"{subject_of(filled.name, filled.model)} between its readings"
    label_panel(axes, filled.model, title, axis.time_label, stretch.points.names[1])
