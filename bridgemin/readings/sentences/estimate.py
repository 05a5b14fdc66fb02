"""The answer of `estimate` in a few plain lines."""

from math import isnan

import numpy as np

from bridgemin.outputs.rounding import DRAWN_DIGITS, EXACT_DIGITS, rounded
from bridgemin.readings.questions import Answer
from bridgemin.readings.questions.first_passing import FirstPassing
from bridgemin.readings.questions.highest_density import HighestDensity
from bridgemin.readings.questions.how_far import HowFar
from bridgemin.readings.questions.mean import Mean
from bridgemin.readings.questions.passing import Passing
from bridgemin.readings.questions.spells import SAMPLES_IN_A_SPELL, Spells
from bridgemin.readings.questions.time_past import Duration, TimePast
from bridgemin.readings.questions.within import Within
from bridgemin.readings.sentences.durations import time_in_words
from bridgemin.readings.sentences.rounding import (
    percent,
    rough_duration,
    rounded_extreme,
    rounded_times,
    times_in_words,
    unit_for,
)
from bridgemin.readings.sentences.traits import traits_in_words
from bridgemin.remarks import printable
from bridgemin.series.lengths import Length

# The least probability of passing a level at which the summary also says for how long and when.
LEAST_CHANCE_TOLD = 0.01
# An interval for the time of the extreme that spans over this share of the record says too little to be worth a line.
MOST_OF_A_RECORD = 0.5


def answer_in_words(answer: Answer) -> list[str]:
    inquiry, points, stretch = answer.inquiry, answer.inquiry.points, answer.inquiry.stretch
    first, last = times_in_words(points, points.t[[0, -1]])
    headings = [f"{printable(answer.name)}: {len(points.t):,} readings from {first} to {last}"]
    if found := traits_in_words(inquiry.model):
        headings.append(found)
    hours = inquiry.question.hours
    if hours or (stretch.since, stretch.until) != (points.t[0], points.t[-1]):
        since, until = times_in_words(points, np.array([points.as_start(stretch.since), stretch.until]))
        what = f"the hours {hours} of each day," if hours else "the stretch"
        headings.append(f"Every line below is about {what} from {since} to {until}.")
    if running := inquiry.question.running:
        headings.append(f"The answers are for the running mean over the last {running}, and not for the series itself.")
    lines = _Lines(answer).all()
    width = max(map(len, lines)) + 1
    return [*headings, *(f"{key + ':':<{width}} {text}" for key, text in lines.items())]


def spells_in_words(lasting: str) -> str:
    """The note on spells that goes with a table."""
    return f"Spells last {lasting} or more, on the series at every fifth of that."


def rounded_values(answer: Answer) -> list[str]:
    """The extreme's low end, median and high end, rounded so that the ends differ and, with `log`, none reads as 0."""
    span, log = answer[HighestDensity].value, answer.inquiry.model.options.log
    width, digits = span.high - span.low, EXACT_DIGITS if answer.inquiry.laws else DRAWN_DIGITS
    if answer.inquiry.laws is None and span.low < span.median < span.high:
        # With one long tail, rounding to the whole width would make the median equal to the other end.
        width = min(width, 10 * (span.median - span.low), 10 * (span.high - span.median))
    reading, maximum = answer[HowFar].observed, answer.inquiry.question.maximum
    return [rounded_extreme(value, min(width, value) if log else width, digits, reading, maximum) for value in span]


class _Lines:
    def __init__(self, answer: Answer) -> None:
        self.answer, self.inquiry, self.question = answer, answer.inquiry, answer.inquiry.question
        self.drawn = self.inquiry.laws is None
        self.digits = DRAWN_DIGITS if self.drawn else EXACT_DIGITS
        self.sure = f"with {100 * self.question.confidence:g}% probability between"
        self.went = "goes" if self.inquiry.stretch.until > self.inquiry.points.t[-1] else "went"

    def all(self) -> dict[str, str]:
        lines = self._extreme()
        for level in self.question.level:
            lines |= self._level(level)
        for ends in self.question.between:
            lines |= self._range(*ends)
        return lines | self._mean()

    def _mean(self) -> dict[str, str]:
        mean, total = self.answer[Mean].mean, self.answer[Mean].total
        if mean is None or total is None:
            return {}
        product = "value times guide" if self.question.weighted else "value"
        unit = "days" if self.inquiry.points.calendar else "units of t"
        return {
            "Weighted mean" if self.question.weighted else "Mean": self._about(mean),
            "Total": f"{self._about(total)} ({product} times {unit})",
        }

    def _about(self, found: Duration) -> str:
        mean, low, high = (rounded(value, found.high - found.low, DRAWN_DIGITS) for value in found)
        return f"about {mean}; {self.sure} {low} and {high}"

    def _spells(self, level: float, past: str) -> dict[str, str]:
        chance, number, longest = self.answer[Spells].found[level]
        calendar = self.inquiry.points.calendar
        step = Length.read(self.question.lasting).on_axis(calendar, "lasting") / SAMPLES_IN_A_SPELL
        size, unit = unit_for(step, calendar)
        how = f"of {self.question.lasting} or more, on the series as seen every {step / size:.3g}{unit}"
        lines = {f"Spell {past}": f"{percent(chance, drawn=True)} chance of one {how}"}
        if chance >= LEAST_CHANCE_TOLD:
            mean, low, high = (rough_duration(length, calendar) for length in longest)
            count = rounded(number.mean, min(number.mean, 10), DRAWN_DIGITS)
            lines[f"Spells {past}"] = self._on_average(count, f"{number.low:.0f}", f"{number.high:.0f}")
            lines[f"Longest {past}"] = self._on_average(mean, low, high)
        return lines

    def _on_average(self, mean: str, low: str, high: str) -> str:
        if low == high:
            return f"{low}, with at least {100 * self.question.confidence:g}% probability"
        return f"{mean} on average; {self.sure} {low} and {high}"

    def _gap(self, number: int) -> str:
        points, (start, end) = self.inquiry.points, self.inquiry.edges[number : number + 2]
        labels = times_in_words(points, np.array([points.as_start(start), end]))
        return " to ".join(dict.fromkeys(labels))

    def _extreme(self) -> dict[str, str]:
        found, chances = self.answer[HowFar], self.inquiry.extreme.chances
        how = "high" if self.question.maximum else "low"
        low, median, high = rounded_values(self.answer)
        start, _, end = rounded_times(found.time, self.inquiry.stretch, self.digits)
        reading = "none in this stretch"
        if not isnan(found.observed):
            reading = f"{found.observed:.15g}, at {self.inquiry.points.label(found.t_observed)}"
        lines = {
            f"{how.capitalize()}est reading": reading,
            f"How {how} it {self.went}": f"about {median}; {self.sure} {low} and {high}",
        }
        if self.question.running:
            del lines[f"{how.capitalize()}est reading"]
        t, stretch = self.inquiry.points.t, self.inquiry.stretch
        if found.time.high - found.time.low <= MOST_OF_A_RECORD * (
            max(t[-1], stretch.until) - min(t[0], stretch.since)
        ):
            lines[f"When {how}est"] = f"{self.sure} {start} and {end}"
        if len(chances) > 1:
            chance = percent(chances.max(), self.drawn)
            lines["Likeliest gap"] = f"{self._gap(int(chances.argmax()))} ({chance} chance of the {how}est point)"
        return lines

    def _level(self, level: float) -> dict[str, str]:
        chance, observed = self.answer[Passing].chances[level], self.answer[HowFar].observed
        past = f"{self.question.side} {level:.15g}"
        threshold = self.inquiry.to_pass(level)
        # A reading may be in error, so only the model can make it certain.
        reached = chance == 1 and (observed >= threshold if self.question.maximum else observed <= threshold)
        verdict = "yes, a reading reached it" if reached else f"{percent(chance, self.drawn)} chance"
        lines = {f"{self.went.capitalize()} {past}": "ruled out" if self.inquiry.is_ruled_out(level) else verdict}
        if chance >= LEAST_CHANCE_TOLD:
            lines[f"Time {past}"] = time_in_words(self.answer[TimePast].spent[level], self.inquiry, reached)
            lines[f"First {past}"] = self._first(level, chance > 1 - LEAST_CHANCE_TOLD)
        return lines | (self._spells(level, past) if self.question.lasting else {})

    def _range(self, low: float, high: float) -> dict[str, str]:
        found, name = self.answer[Within], f"{low:.15g} to {high:.15g}"
        chance, x = found.chances[low, high], self.inquiry.points.x[self.inquiry.stretch.readings]
        has_left = chance == 0 and not self.question.running and np.any((x < low) | (x > high))
        stays = "Stays" if self.went == "goes" else "Stayed"
        return {
            f"Time in {name}": time_in_words(found.spent[low, high], self.inquiry, is_sure=True, with_shares=True),
            f"{stays} in {name}": "no, a reading lies outside" if has_left else f"{percent(chance, self.drawn)} chance",
        }

    def _first(self, level: float, is_sure: bool) -> str:
        span, stretch = self.answer[FirstPassing].times[level], self.inquiry.stretch
        lead = "" if is_sure else "if at all, "
        if span.high == stretch.since:
            return f"{lead}from the very start"
        low, median, high = rounded_times(span, stretch, self.digits)
        return f"{lead}about {median}; {self.sure} {low} and {high}"
