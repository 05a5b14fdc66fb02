"""The paper's question: the extreme of the whole path through the points, which may go on freely after the last."""

import numpy as np

from bridgemin.errors import refusal
from bridgemin.files.times import on_axis
from bridgemin.models.advice import advise_logarithm, levels_ruled_out
from bridgemin.models.brownian import fit_brownian
from bridgemin.options import ModelOptions, Question
from bridgemin.outputs.figures.axes import PlotAxes
from bridgemin.remarks import DEMAND, Place, Remark
from bridgemin.series.points import Points

# The probability below the lower end of the usual 95% interval.
LOWER_TAIL = 0.025


class WholePath:
    """A Brownian `model` of the points, the `exact` laws of its extreme, and the `edges` of its intervals."""

    def __init__(self, points: Points, options: ModelOptions, question: Question) -> None:
        self.points, self.question = points, question
        until = _end_of_path(points, question)
        self.model = fit_brownian(points, options)
        self.exact = self.model.laws(question.maximum, float(points.t[0]), until)
        self.edges = self.exact.edges

    def plot_axes(self) -> PlotAxes:
        return PlotAxes(self.points, self.question, self.edges, self.exact.value.ppf)

    def warnings(self) -> list[Remark]:
        model, question = self.model, self.question
        warnings = [*self.points.warnings, *model.warnings(), *levels_ruled_out(model, question)]
        if model.facts.origin:
            below_zero = not question.maximum and self.points.x.min() > 0 and self.exact.value.cdf(0.0) > LOWER_TAIL
            warnings += advise_logarithm(model, question, below_zero)
        return warnings


def _end_of_path(points: Points, question: Question) -> float:
    if question.until is None:
        return float(points.t[-1])
    until, place = on_axis(question.until, points.calendar, "until"), Place(key=("until",))
    if np.ndim(until):
        raise refusal(DEMAND, "must be one time", place)
    if not until > points.t[-1]:
        raise refusal(DEMAND, f"must be after the last point, t = {points.label(points.t[-1])}", place)
    return float(until)
