"""Probabilities, durations and times as text, with only their significant digits."""

from math import ceil, log10
from typing import Any, NamedTuple

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.outputs.rounding import DRAWN_DIGITS, rounded
from bridgemin.outputs.view import USUAL_DIGITS
from bridgemin.readings.stretch import Stretch
from bridgemin.series.calendar import Calendar
from bridgemin.series.lengths import DAYS, ROUNDING, Length, round_length
from bridgemin.series.points import Points

# The ends of an interval of time are rounded to a round length that fits into it at least TIMES_IN_AN_INTERVAL times.
TIMES_IN_AN_INTERVAL = 15
# The least amount of each unit. A duration is given in the longest unit in which it reaches that amount.
LEAST_IN_UNIT = {"year": 3, "day": 3, "hour": 1.5, "minute": 1.5, "second": 0}
# The significant digits of an exact running mean that the rounding of its sums cannot reach.
MEAN_DIGITS = 11


class Span(NamedTuple):
    """An interval and a median, in values or in times."""

    low: Any
    median: Any
    high: Any


def exact_number(value: float) -> str:
    """A figure that has no uncertainty, without the noise of floating-point sums in its last digits."""
    return f"{float(f'{value:.{USUAL_DIGITS}g}'):z.15g}"


def share_in_words(share: float) -> str:
    if 0 < share < 0.001:
        return "under 0.1%"
    if 0.995 <= share < 1 - ROUNDING:
        return "over 99%"
    return f"{100 * share:.2g}%" if share < 0.1 else f"{share:.0%}"


def percent(chance: float, drawn: bool) -> str:
    """A probability as text. It claims no odds past 1000 to 1, as the far tails are untested on real records."""
    least = 0.01 if drawn else 0.001
    if chance < least:
        return f"under {100 * least:g}%"
    if chance > 1 - least:
        return f"over {100 - 100 * least:g}%"
    return f"{chance:.0%}" if drawn or 0.1 <= chance <= 0.9 else f"{chance:.1%}"


def rounded_extreme(value: float, width: float, digits: int, reading: float, maximum: bool) -> str:
    """A value of the extreme as `rounded` gives it, or else the `reading` if rounding would put it short of that."""
    text, outwards = rounded(value, width, digits), 1 if maximum else -1
    if value == reading or outwards * value >= outwards * reading > outwards * float(text):
        return f"{reading:.15g}"
    return text if width else exact_number(value)


def unit_for(duration: float, calendar: Calendar | None) -> tuple[float, str]:
    """A suitable unit for a duration: its length in units of t, and its name as it follows a number."""
    if calendar is None:
        return 1.0, ""
    sizes = {unit: Length(1, unit).on_axis(calendar, "") for unit in LEAST_IN_UNIT}
    unit = next(unit for unit, least in LEAST_IN_UNIT.items() if duration >= least * sizes[unit])
    return sizes[unit], " weekdays" if unit == "day" and calendar.share_open < 1 else f" {unit}s"


def rough_duration(duration: float, calendar: Calendar | None) -> str:
    size, name = unit_for(duration, calendar)
    return rounded(duration / size, duration / size, DRAWN_DIGITS) + name if duration else "0"


def exact_duration(duration: float, calendar: Calendar | None) -> str:
    size, name = unit_for(duration, calendar)
    return exact_number(duration / size) + name if duration else "0"


def times_in_words(points: Points, t: Floats) -> list[str]:
    return [str(label) for label in points.labels(t)] if points.calendar else list(map(points.label, t))


def rounded_times(span: Span, stretch: Stretch, digits: int) -> list[str]:
    """An interval of time and its median as text. Dates are rounded outwards, to days if the readings have no times."""
    points, calendar, width = stretch.points, stretch.points.calendar, span.high - span.low
    if not width:
        return 3 * times_in_words(points, np.array([span.median]))
    if calendar is None:
        return [rounded(time, width, digits) for time in span]
    if points.ends_days:
        return times_in_words(points, np.maximum(span, points.as_start(stretch.since)))
    if calendar.whole_days and stretch.length > 1:
        unit = 1.0
    else:
        finest = max(width / TIMES_IN_AN_INTERVAL, calendar.resolution)
        unit = min(round_length(finest, calendar).on_axis(calendar, ""), DAYS["hour"])
    # Count from a midnight, so that the rounded times are round on the local clock.
    (clock,) = calendar.local_stamps(np.zeros(1))
    midnight = -float((clock - clock.astype("datetime64[D]")) / np.timedelta64(1, "D"))
    low, median, high = np.round((np.array(span) - midnight) / unit, 6)
    median = np.floor(median) if unit == 1 else np.rint(median)
    times = midnight + unit * np.array([np.floor(low), median, np.ceil(high)])
    return times_in_words(points, np.clip(times, stretch.since, stretch.until))


def without_rounding_errors(means: Floats) -> Floats:
    """Exact running means, cut to MEAN_DIGITS, so that equal ones tie and none passes a level that it only equals."""
    return np.round(means, MEAN_DIGITS - ceil(log10(np.abs(means).max() or 1)))
