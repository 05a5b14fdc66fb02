"""The time spent past a level or in a range, in words, with no more digits than its uncertainty justifies."""

from math import isnan

from bridgemin.outputs.rounding import DRAWN_DIGITS, rounded
from bridgemin.readings.paths.inquiry import Inquiry
from bridgemin.readings.questions.time_past import TimeSpent
from bridgemin.readings.sentences.rounding import rough_duration, unit_for

# The least relative width of an interval used in rounding, since no model knows a duration to better than about 1%.
LEAST_RELATIVE_WIDTH = 0.05
# The share of the stretch from which a duration is called "all or nearly all of it".
NEARLY_ALL = 0.999


def share_in_words(share: float) -> str:
    if 0 < share < 0.001:
        return "under 0.1%"
    if 0.995 <= share < 1:
        return "over 99%"
    return f"{100 * share:.2g}%" if share < 0.1 else f"{share:.0%}"


def time_in_words(spent: TimeSpent, inquiry: Inquiry, is_sure: bool, with_shares: bool = False) -> str:
    """Describe a duration. `is_sure` means that it is known not to be 0, so that its mean is also a typical value."""
    (mean, low, high), otherwise = spent
    length, calendar = inquiry.stretch.length, inquiry.points.calendar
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
