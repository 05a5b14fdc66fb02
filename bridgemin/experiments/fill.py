"""`fill`: a series at even times."""

from functools import partial

import numpy as np

from bridgemin.analysis.filling import Filled
from bridgemin.analysis.models.base import Model
from bridgemin.experiments.each_series import Part
from bridgemin.options import Question
from bridgemin.outputs.figures.filled import draw_filled
from bridgemin.outputs.report import Table
from bridgemin.series.periods import Length

# Values are shown to this share of a usual interval, and times to this share of their step.
RESOLUTION = 0.01


def fill_series(question: Question, every: Length | None, count: int, name: str, model: Model) -> Part:
    filled = Filled(name, model, question, every, count)
    low, median, high = filled.band
    values = {"median": median, "low": low, "high": high}
    values |= {f"path_{number}": path for number, path in enumerate(filled.paths.T, 1)}
    about = [f"With probability {100 * question.confidence:g}% the series is between low and high, at each time alone."]
    if model.exact_band(filled.times[:1], question.confidence) is None:
        about.append("These figures come from draws, and are good to a few per cent of the width of their interval.")
    if count:
        about.append("Each path is one way in which the whole series may have gone.")
    resolution = dict.fromkeys(values, RESOLUTION * float(np.mean(high - low)))
    resolution["t"] = RESOLUTION * filled.stretch.length / len(filled.times)
    columns = {"t": filled.stretch.points.labels(filled.times), **values}
    table = Table("The series between its readings", columns, about, resolution=resolution)
    return Part(table, filled.warnings, partial(draw_filled, filled), model.sigma2)
