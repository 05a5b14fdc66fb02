"""What an answer shows about the options that it was asked with."""

from bridgemin.analysis.models.base import Model
from bridgemin.options import Question
from bridgemin.remarks import Remark, Setting

# Positive values that span this factor probably move by proportions, not by amounts.
WIDE_SPAN = 10


def advise_logarithm(model: Model, question: Question, reaches_below_zero: bool = False) -> list[Remark]:
    """Whoever asks about a level at or below 0 knows that the series can get there, which a logarithm would deny."""
    lowest, highest = float(model.points.x.min()), float(model.points.x.max())
    if (
        model.options.log
        or model.options.floor is not None
        or lowest <= 0
        or min(question.levels_and_ends, default=1) <= 0
    ):
        return []
    if highest >= WIDE_SPAN * lowest:
        cause = f"all values are positive and they span a factor of {highest / lowest:.3g}"
    elif reaches_below_zero:
        cause = "all values are positive, but the 95% interval for the minimum reaches below 0"
    else:
        return []
    remedy = ("if they move by proportions and can never reach 0, as prices cannot, use ", Setting("log", True))
    return [Remark("proportions", cause, remedy, model.points.origin)]


def advise_bound(model: Model, question: Question, low: float, high: float) -> list[Remark]:
    """For an interval that crosses 0 where the readings do not, unless a level there shows that the series can."""
    x, options = model.points.x, model.options
    if low < 0 <= x.min() and options.floor is None and min(question.levels_and_ends, default=1) > 0:
        side, bound = "below", "floor"
    elif high > 0 >= x.max() and options.ceiling is None and max(question.levels_and_ends, default=-1) < 0:
        side, bound = "above", "ceiling"
    else:
        return []
    remedy = (f"if the series cannot go {side} 0, say so with ", Setting(bound, 0))
    return [Remark("crosses zero", f"an interval reaches {side} 0, and no reading does", remedy, model.points.origin)]


def ruled_out(model: Model, question: Question, level: float) -> Remark:
    floor, ceiling = model.options.bounds
    if question.maximum:
        reason = Setting("ceiling", ceiling)
    else:
        reason = Setting("floor", floor) if level <= floor else Setting("log", True)
    cause = (reason, f" rules out going {question.side} {level:.15g}, so its chance is 0 whatever the readings say")
    return Remark("level ruled out", cause, "if the series can get there, leave that out")
