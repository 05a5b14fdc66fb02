"""The paper's question: about the whole path through the points, and on from the last of them."""

from dataclasses import replace

from bridgemin.errors import refusal
from bridgemin.files.times import on_axis
from bridgemin.models import fit_model
from bridgemin.names import GIVEN
from bridgemin.options import ModelOptions, Question
from bridgemin.readings.advice import advise_logarithm, ruled_out
from bridgemin.readings.paths.inquiry import Inquiry
from bridgemin.remarks import DEMAND, Place, Remark
from bridgemin.series.points import Points

# The lower end of the usual 95% interval.
LOWER_TAIL = 0.025


class WholePath(Inquiry):
    """Without a `sigma2`, the variance is the paper's."""

    def __init__(self, points: Points, options: ModelOptions, question: Question) -> None:
        if question.until is not None and not on_axis(question.until, points.calendar, "until") > points.t[-1]:
            raise refusal(
                DEMAND, f"must be after the last point, t = {points.label(points.t[-1])}", Place(key=("until",))
            )
        super().__init__(
            fit_model(points, replace(options, model=GIVEN) if options.sigma2 is None else options), question
        )
        assert self.laws is not None
        self.exact = self.laws

    def warnings(self) -> list[Remark]:
        model, question = self.model, self.question
        warnings = [*self.points.warnings, *model.doubts()]
        warnings += [ruled_out(model, question, level) for level in question.level if self.is_ruled_out(level)]
        if model.origin:
            below_zero = not question.maximum and self.points.x.min() > 0 and self.exact.value.cdf(0.0) > LOWER_TAIL
            warnings += advise_logarithm(model, question, below_zero)
        return warnings
