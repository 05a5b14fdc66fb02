"""One window of a diary, put to one model."""

from typing import NamedTuple

import numpy as np

from bridgemin.analysis.backtest.trial import Thinned, try_fill, try_gap, try_time
from bridgemin.analysis.inquiry import Inquiry
from bridgemin.analysis.models.base import Model
from bridgemin.core.backtesting.scoring import SHARES, Guess, Outcome, judge
from bridgemin.core.backtesting.windows import Window
from bridgemin.options import Question

# Chances are asked of levels this far beyond the most extreme reading, in root mean square steps of the readings.
LEVELS_BEYOND = (0.05, 0.15, 0.3, 0.6, 1.0)


class Chance(NamedTuple):
    """The dense record `passed` the level, or `may_have` between its own rows."""

    given: float
    passed: bool
    may_have: bool


class Answers(NamedTuple):
    """For both extremes. Widths and scores are in units of the readings' range."""

    extremes: list[Outcome]
    gaps: list[Outcome]
    times: list[Guess]
    fills: list[Guess]
    chances: list[Chance]

    @classmethod
    def joined(cls, parts: list["Answers"]) -> "Answers":
        return cls(*([one for found in kind for one in found] for kind in zip(*parts, strict=True)))


def ask(model: Model, thinned: Thinned, everything: bool = True) -> Answers:
    """Without `everything`, only about the extremes."""
    unit = float(np.ptp(thinned.readings.x))
    answers = Answers([], [], [], [try_fill(model, thinned, Question())] if everything else [], [])
    for maximum in (False, True):
        inquiry = Inquiry(model, Question(maximum))
        window = Window.cut(thinned.dense, thinned.kept, maximum)
        outcome = judge(inquiry.extreme_quantiles(SHARES), window, unit)
        answers.extremes.append(outcome._replace(width=outcome.width / unit))
        if everything:
            answers.gaps.append(try_gap(model, thinned, inquiry.question, unit))
            answers.times.append(try_time(inquiry, thinned))
            answers.chances.extend(_chance(inquiry, window, beyond) for beyond in LEVELS_BEYOND)
    return answers


def _chance(inquiry: Inquiry, window: Window, beyond: float) -> Chance:
    outwards = 1 if window.maximum else -1
    reach = np.max(outwards * window.x) + beyond * window.typical_step
    given = inquiry.chance_of_passing(outwards * reach)
    return Chance(given, outwards * window.truth_near >= reach, outwards * window.truth_far >= reach)
