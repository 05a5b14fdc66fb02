"""How long the series spent past each level."""

from collections.abc import Callable
from dataclasses import dataclass
from math import nan
from typing import Any, NamedTuple

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.paths.steps import Steps
from bridgemin.readings.paths.inquiry import Inquiry
from bridgemin.readings.paths.levels import OUT_OF_REACH, draw_share_below, mean_share_below
from bridgemin.readings.questions.base import AsTime, Finding


class Duration(NamedTuple):
    """The mean of a length of time, or of another quantity, and the ends of its interval."""

    mean: float
    low: float
    high: float

    def columns(self, name: str) -> dict[str, float]:
        return {name: self.mean, f"{name}_low": self.low, f"{name}_high": self.high}


class TimeSpent(NamedTuple):
    """A duration. If a few paths pull its mean past an end of its interval, `otherwise` is the mean beyond that end."""

    duration: Duration
    otherwise: float = nan


def time_spent(
    inquiry: Inquiry,
    low: float,
    high: float,
    mean_share: Callable[[Steps], Floats],
    draw_share: Callable[[Steps], Floats],
) -> TimeSpent:
    """The time spent between the values `low` and `high`, either of which may be infinite.

    `mean_share` gives the expected share of each step that lies between them, and `draw_share` a draw of that share.
    """
    gaps, sure_time, screen = inquiry.gaps, 0.0, inquiry.screen
    if screen is None:
        blocks = inquiry.blocks
    else:
        never_below_low, never_above_low, never_below_high, never_above_high = (
            screen.remoteness(level, maximum) >= OUT_OF_REACH for level in (low, high) for maximum in (False, True)
        )
        always = (never_below_low | (low == -np.inf)) & (never_above_high | (high == np.inf))
        sure_time = float(np.diff(inquiry.edges)[gaps[always]].sum())
        gaps = gaps[~(always | never_above_low | never_below_high)]
        if not len(gaps):
            return surely(min(sure_time, inquiry.stretch.length))
        blocks = inquiry.drawn_for_a_sum(gaps)

    # Averaging each path's conditional mean has less variance than averaging the draws.
    if exact := inquiry.scenarios(gaps):
        mean = exact.mean(exact.fold(lambda steps: steps.lengths @ mean_share(steps)))
        draws = blocks.fold(lambda steps: steps.lengths @ draw_share(steps))
    else:
        means, draws = blocks.fold(
            lambda steps: np.array([steps.lengths @ of(steps) for of in (mean_share, draw_share)])
        )
        mean = blocks.mean(means)
    shortest, _, longest = np.quantile(draws, inquiry.question.shares)
    beyond = draws[draws > longest] if mean > longest else draws[draws < shortest]
    found = np.array([mean, shortest, longest, beyond.mean() if len(beyond) else nan])
    *duration, otherwise = np.clip(sure_time + found, 0, inquiry.stretch.length).tolist()
    return TimeSpent(Duration(*duration), otherwise)


def surely(time: float) -> TimeSpent:
    return TimeSpent(Duration(time, time, time))


def time_past(inquiry: Inquiry, level: float) -> TimeSpent:
    maximum, (floor, ceiling) = inquiry.question.maximum, inquiry.model.options.bounds
    if inquiry.is_ruled_out(level):
        return surely(0.0)
    if not floor <= level <= ceiling:
        return surely(inquiry.stretch.length)
    level, rng = inquiry.to_pass(level), inquiry.stream("time", level)
    return time_spent(
        inquiry,
        *((level, np.inf) if maximum else (-np.inf, level)),
        mean_share=lambda steps: mean_share_below(*steps.heights(level, maximum)),
        draw_share=lambda steps: draw_share_below(*steps.heights(level, maximum), rng),
    )


@dataclass
class TimePast(Finding):
    def __post_init__(self) -> None:
        self.spent = {level: time_past(self.inquiry, level) for level in self.inquiry.question.level}

    def columns(self, as_time: AsTime) -> dict[str, Any]:
        columns: dict[str, Any] = {}
        for level, spent in self.spent.items():
            columns |= spent.duration.columns(f"time_{self.inquiry.question.side}_{level:.15g}")
        return columns
