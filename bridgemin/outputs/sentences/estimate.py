"""The answer of `estimate` in a few plain lines."""

from math import floor, log10

import numpy as np

from bridgemin.analysis.questions import Answer
from bridgemin.analysis.questions.how_far import HowFar
from bridgemin.analysis.questions.passing import Passing
from bridgemin.core.base import Floats
from bridgemin.outputs.view import printable

# In sentences, an interval's ends show this many digits of its width. Tables have all digits.
WIDTH_DIGITS = 3
MINUTE = 1 / 1440


def answer_in_words(answer: Answer) -> list[str]:
    points, end = answer.inquiry.points, answer.inquiry.edges[-1]
    heading = f"{len(points.t):,} readings from {points.label(points.t[0])} to {points.label(points.t[-1])}"
    if end > points.t[-1]:
        heading += f", looking on to {points.label(end)}"
    lines = _lines(answer)
    width = max(map(len, lines)) + 1
    return [f"{printable(answer.name)}: {heading}", *(f"{key + ':':<{width}} {text}" for key, text in lines.items())]


def _lines(answer: Answer) -> dict[str, str]:
    inquiry, how_far = answer.inquiry, answer[HowFar]
    points, question, chances = inquiry.points, inquiry.question, inquiry.extreme.chances

    def gap(number: int) -> str:
        return " to ".join(_times(answer, inquiry.edges[number : number + 2]))

    how, sure = "high" if question.maximum else "low", f"with {100 * question.confidence:g}% probability between"
    low, median, high = rounded_values(answer)
    start, end = _rounded_times(answer)
    best_time, best = points.t[how_far.best_reading], points.x[how_far.best_reading]
    lines = {
        f"{how.capitalize()}est reading": f"{best:.15g}, at {points.label(best_time)}",
        f"How {how} it went": f"about {median}; {sure} {low} and {high}",
        "When": f"{sure} {start} and {end}",
    }
    if len(chances) > 1:
        lines["Likeliest gap"] = f"{gap(int(chances.argmax()))} ({_percent(chances.max())} chance)"
    for level, chance in answer[Passing].chances.items():
        # A reading may be in error, so only the model can make it certain.
        reached = chance == 1 and (best >= level if question.maximum else best <= level)
        verdict = "yes, a reading reached it" if reached else f"{_percent(chance)} chance"
        lines[f"Went {question.side} {level:.15g}"] = verdict
    lines["Next reading"] = f"would help most in the gap from {gap(how_far.gap_to_read)}"
    return lines


def rounded_values(answer: Answer) -> list[str]:
    """Enough digits to tell the ends of the interval apart, and under log to tell a small end from 0."""
    span, log = answer[HowFar].value, answer.inquiry.model.options.log
    width = span.high - span.low
    return [_rounded(value, min(width, value) if log else width) for value in span]


def _times(answer: Answer, t: Floats) -> list[str]:
    points = answer.inquiry.points
    return [str(label) for label in points.labels(t)] if points.calendar else list(map(points.label, t))


def _rounded_times(answer: Answer) -> list[str]:
    """The interval for the time, widened to round ends: whole days if the readings have no time of day."""
    (low, _, high), calendar, edges = answer[HowFar].time, answer.inquiry.points.calendar, answer.inquiry.edges
    if calendar is None:
        return [_rounded(end, high - low) for end in (low, high)]
    if calendar.whole_days:
        unit = 1.0
    elif high - low > 60 * MINUTE:
        unit = MINUTE
    else:
        unit = calendar.resolution
    ends = unit * np.array([np.floor(low / unit), np.ceil(high / unit)])
    return _times(answer, np.clip(ends, edges[0], edges[-1]))


def _rounded(value: float, width: float) -> str:
    """`value` to the place of the last of WIDTH_DIGITS digits of `width`."""
    if not (width > 0 and value):
        return f"{value:.15g}"
    decimals = WIDTH_DIGITS - 1 - floor(log10(width))
    if -6 < decimals <= 0:
        return f"{value:z.0f}"
    if 0 < decimals < 10:
        return f"{value:z.{decimals}f}"
    return f"{value:.{min(17, max(1, decimals + floor(log10(abs(value))) + 1))}g}"


def _percent(chance: float) -> str:
    """The model's far tails are not tested on real records, so it claims no odds past a thousand to one."""
    if chance < 0.001:
        return "under 0.1%"
    if chance > 0.999:
        return "over 99.9%"
    return f"{chance:.0%}" if 0.1 <= chance <= 0.9 else f"{chance:.1%}"
