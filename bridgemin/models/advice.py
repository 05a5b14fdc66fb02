"""Warnings that the logarithm or a bound does not suit a series, or the levels that are asked about."""

import re

import numpy as np

from bridgemin.models.base import Model
from bridgemin.options import Question
from bridgemin.remarks import Remark, Setting
from bridgemin.series.points import Points

# Positive values that span this factor probably move by proportions, not by amounts.
WIDE_SPAN = 10
# Whatever its name, a dated series that stays within this of 0 may be a temperature in degrees Celsius.
HOTTEST = 50
NAMES_OF_TEMPERATURES = re.compile(r"temp|°|deg|celsius|fahrenheit", re.IGNORECASE)
# Readings crowd against 0 if half of them are within this fraction of the largest.
CROWDED = 0.25


def zero_may_be_no_bound(points: Points) -> bool:
    """Whether the series may be a temperature, or is a direction. Readings that crowd against 0 show a bound."""
    if points.unsuited:
        return True
    sizes = np.abs(points.x)
    if np.median(sizes) < CROWDED * sizes.max():
        return False
    return bool((points.calendar and sizes.max() <= HOTTEST) or NAMES_OF_TEMPERATURES.search(points.names[1]))


def advise_logarithm(model: Model, question: Question, reaches_below_zero: bool = False) -> list[Remark]:
    """Suggest `log` if the values seem to need it, unless a level at or below 0 implies that they can get there."""
    lowest, highest = float(model.points.x.min()), float(model.points.x.max())
    can_reach_zero = lowest <= 0 or min(question.levels_and_ends, default=1) <= 0
    if model.options.log or model.options.floor is not None or can_reach_zero or zero_may_be_no_bound(model.points):
        return []
    if highest >= WIDE_SPAN * lowest:
        cause = f"all values are positive and they span a factor of {highest / lowest:.3g}"
    elif reaches_below_zero:
        cause = "all values are positive, but the 95% interval for the minimum reaches below 0"
    else:
        return []
    remedy = ("if they move by proportions and can never reach 0, as prices cannot, use ", Setting("log", True))
    return [Remark("proportions", cause, remedy, model.points.origin)]


def levels_ruled_out(model: Model, question: Question) -> list[Remark]:
    """A warning for each level that the options keep the series from passing."""
    levels = (level for level in question.level if model.options.rules_out(level, question.maximum))
    return [_ruled_out(model, question, level) for level in levels]


def _ruled_out(model: Model, question: Question, level: float) -> Remark:
    floor, ceiling = model.options.bounds
    if question.maximum:
        reason = Setting("ceiling", ceiling)
    else:
        reason = Setting("floor", floor) if level <= floor else Setting("log", True)
    cause = (reason, f" rules out going {question.side} {level:.15g}, so its chance is 0 whatever the readings say")
    return Remark("level ruled out", cause, "if the series can get there, leave that out")
