"""How long the series spent past each level."""

from collections.abc import Callable
from functools import cached_property
from math import inf, isnan, nan
from typing import Any, NamedTuple

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.paths.steps import Steps
from bridgemin.outputs.rounding import DRAWN_DIGITS, rounded
from bridgemin.readings.paths.inquiry import Inquiry
from bridgemin.readings.paths.levels import draw_share_below, mean_share_below
from bridgemin.readings.questions.base import AsTime, AtLevel, Expected
from bridgemin.readings.rounding import exact_duration, rough_duration, share_in_words, unit_for

# The least relative width of an interval used in rounding, since no model knows a duration to better than about 1%.
LEAST_RELATIVE_WIDTH = 0.05
# The share of the stretch from which a duration is called "all or nearly all of it".
NEARLY_ALL = 0.999


class TimeSpent(NamedTuple):
    """A duration. If a few paths pull its mean past an end of its interval, `otherwise` is the mean beyond that end."""

    duration: Expected
    otherwise: float = nan


def request_time(
    inquiry: Inquiry,
    low: float,
    high: float,
    mean_share: Callable[[Steps], Floats],
    draw_share: Callable[[Steps], Floats],
) -> Callable[[], TimeSpent]:
    """Ask for the time spent between the values `low` and `high`. The result is a function that computes it.

    `mean_share` gives the expected share of each step that lies between them, and `draw_share` a draw of that share.
    """
    always, sometimes = inquiry.gaps_between(low, high)
    sure_time, length = float(np.diff(inquiry.edges)[always].sum()), inquiry.stretch.length
    if not len(sometimes):
        return surely(min(sure_time, length))
    # Averaging each path's conditional mean has less variance than averaging the draws.
    means = inquiry.request(lambda steps: steps.lengths @ mean_share(steps), sometimes, is_a_formula=True)
    drawn = inquiry.request(lambda steps: steps.lengths @ draw_share(steps), sometimes)

    def time_spent() -> TimeSpent:
        mean, draws = means.mean(), means.sums() if inquiry.is_known else drawn.sums()
        shortest, _, longest = np.quantile(draws, inquiry.question.shares)
        beyond = draws[draws > longest] if mean > longest else draws[draws < shortest]
        found = np.array([mean, shortest, longest, beyond.mean() if len(beyond) else nan])
        *duration, otherwise = np.clip(sure_time + found, 0, length).tolist()
        return TimeSpent(Expected(*duration), otherwise)

    return time_spent


def surely(time: float) -> Callable[[], TimeSpent]:
    return lambda: TimeSpent(Expected(time, time, time))


def time_in_words(spent: TimeSpent, inquiry: Inquiry, is_sure: bool, with_shares: bool = False) -> str:
    """Describe a duration. `is_sure` means that it is known not to be 0, so that its mean is also a typical value."""
    (mean, low, high), otherwise = spent
    length, calendar = inquiry.stretch.length, inquiry.points.calendar
    if inquiry.is_known:
        return f"{exact_duration(mean, calendar)} ({share_in_words(mean / length)} of the time)" if mean else "none"
    if high == 0 or low >= NEARLY_ALL * length:
        usually, unusually = ("none", "if any") if high == 0 else ("all or nearly all of it", "if not")
        if isnan(otherwise) or otherwise >= NEARLY_ALL * length:
            return usually if high == 0 else f"{usually} ({rough_duration(length, calendar)})"
        if high == 0:
            return f"probably {usually}; {unusually}, about {rough_duration(otherwise, calendar)}"
        return f"probably {usually}; {unusually}, all but about {rough_duration(length - otherwise, calendar)}"

    size, unit = unit_for(max(mean, high / 10), calendar)
    width = max(high - low, LEAST_RELATIVE_WIDTH * high)
    shown_low, shown_high = (rounded(end / size, width / size, DRAWN_DIGITS) for end in (low, high))
    # A small mean keeps two digits of its own, since "0 on average" would read as none.
    shown_mean = rounded(mean / size, min(width, mean) / size, DRAWN_DIGITS)
    if mean > high and float(shown_mean) > float(shown_high) and not isnan(otherwise):
        longer = rough_duration(otherwise, calendar)
        return f"probably under {rough_duration(high, calendar)}; if longer, about {longer}"
    if mean < low and float(shown_mean) < float(shown_low) and not isnan(otherwise):
        return f"probably over {shown_low}{unit}; if less, about {rough_duration(otherwise, calendar)}"

    lead = f"about {shown_mean}{unit}" if is_sure else f"{shown_mean}{unit} on average"
    text = f"{lead} ({share_in_words(mean / length)} of the time)"
    if shown_low == shown_high:
        return text
    text += f"; with {100 * inquiry.question.confidence:g}% probability between {shown_low} and {shown_high}{unit}"
    return f"{text} ({share_in_words(low / length)} to {share_in_words(high / length)})" if with_shares else text


class TimePast(AtLevel):
    def __init__(self, inquiry: Inquiry, level: float) -> None:
        super().__init__(inquiry, level)
        maximum, (floor, ceiling) = self.question.maximum, self.model.options.bounds
        if inquiry.is_ruled_out(level):
            self._compute = surely(0.0)
        elif not floor <= level <= ceiling:
            self._compute = surely(inquiry.stretch.length)
        else:
            threshold, rng = inquiry.to_pass(level), inquiry.stream("time", level)
            self._compute = request_time(
                inquiry,
                *((threshold, inf) if maximum else (-inf, threshold)),
                mean_share=lambda steps: mean_share_below(*steps.heights(threshold, maximum)),
                draw_share=lambda steps: draw_share_below(*steps.heights(threshold, maximum), rng),
            )

    @cached_property
    def spent(self) -> TimeSpent:
        return self._compute()

    def columns(self, as_time: AsTime) -> dict[str, Any]:
        return self.spent.duration.columns(f"time_{self.suffix}")

    def about(self) -> list[str]:
        return [f"time_{self.question.side}_Y is the expected time past the level Y, in units of t or in days."]

    def lines(self) -> dict[str, str]:
        if not self.is_worth_telling:
            return {}
        return {f"Time {self.past}": time_in_words(self.spent, self.inquiry, self.inquiry.has_reading_past(self.level))}

    def cells(self, usual_length: float) -> dict[str, str]:
        size, unit = unit_for(usual_length, self.inquiry.points.calendar)
        time = rounded(self.spent.duration.mean / size, usual_length / size, DRAWN_DIGITS + 1)
        return {f"mean{unit or ' time'} {self.past}": time}

    def attributes(self) -> dict[str, Any]:
        return {"time_past": {self.level: self.spent.duration}}
