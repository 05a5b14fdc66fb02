"""The findings of `backtest` in words. The figures have few digits, since they are rough."""

from math import isnan

from bridgemin.outputs.rounding import rough_number
from bridgemin.outputs.text import grid
from bridgemin.readings.backtest.scoring import CONFIDENCE
from bridgemin.readings.backtest.trials import Trials
from bridgemin.readings.sentences.rounding import rough_duration

# The coverage under which a model "seems to fall short", even if its error bar still includes 95%.
WORRYING_COVERAGE = 0.88
# The factor within which a model's depths or passings count as about right, compared with the record's.
NEAR_ENOUGH = 1.2


def trials_title(trials: Trials) -> str:
    return f"How often the 95% interval held the {trials.question.extreme_name}"


def thinning_in_words(trials: Trials) -> str:
    schedule, thinning = trials.windows.schedule, trials.windows.thinning
    if schedule.at:
        spacing = f"at {', '.join(f'{hour:g}' for hour in schedule.at)} h"
    elif schedule.random:
        spacing = f"at random, {thinning.every} rows apart on average"
    else:
        spacing = f"{thinning.every} rows apart"
    outage = f", with {thinning.lost} more lost in the middle" if thinning.lost else ""
    return f"{thinning.readings} readings, {spacing}{outage}"


def about_trials(trials: Trials) -> list[str]:
    truth = "Intervals are for the extreme among the record's own rows, and count with no slack."
    if trials.points.lows is not None:
        truth = "The true extremes are taken from the lows and highs of the bars."
    return [
        truth,
        f"Each window keeps {thinning_in_words(trials)}; {trials.windows.independent:.0f} windows fit side by side.",
        f"beyond is the share of windows whose {trials.question.extreme_name} lay past the interval's far end.",
        "width is that of a usual interval. score adds a penalty for its misses, so lower is better.",
        f"Verdict: {'; '.join(_verdict(trials, name) for name in trials.marks)}.",
        f"Depths past the readings, over the record's: {_ratios(trials, 'depths')}.",
        f"Passings of a level that were expected, over those that came: {_ratios(trials, 'passings')}.",
    ]


def trials_in_words(trials: Trials) -> list[str]:
    rows = []
    for name, marks in trials.marks.items():
        card = marks.strict
        bar = "{:.0%} to {:.0%}".format(*trials.error_bar(name, card.coverage()))
        shares = [f"{card.coverage():.1%}", bar, f"{card.beyond:.1%}"]
        rows.append([name, str(card.windows), *shares, rough_number(card.width), rough_number(card.score)])
    header = ["model", "windows", "coverage", "error bar", "beyond", "width", "score"]
    extremes = grid(header, rows, [False, *6 * [True]], "simple").splitlines()
    return [trials_title(trials), "", *extremes, "", *about_trials(trials), "", *_other_questions(trials)]


def _other_questions(trials: Trials) -> list[str]:
    question, calendar = trials.question, trials.points.calendar
    quartile = "the upper quartile" if question.maximum else "the lower quartile"
    level = f"{question.level[0]:.15g}" if question.level else quartile
    rows = []
    for name, marks in trials.marks.items():
        row = [f"{marks.strict_gap.coverage():.1%}", rough_number(marks.strict_gap.width), "", ""]
        rows.append([f"the {question.extreme_name} of the longest gap", name, *row])
    for name, marks in trials.marks.items():
        lengths = [rough_duration(length, calendar) for length in marks.time[1:]]
        rows.append([f"the time {question.side} {level}", name, f"{marks.time.coverage:.1%}", *lengths])
    for words, which in (("filled values", "fill"), ("the mean", "mean")):
        for name, marks in trials.marks.items():
            coverage, *sizes = getattr(marks, which)
            rows.append([words, name, f"{coverage:.1%}", *map(rough_number, sizes)])
    header = ["other questions", "model", "coverage", "width", "mean error", "of straight lines"]
    return grid(header, rows, [False, False, *4 * [True]], "simple").splitlines()


def _verdict(trials: Trials, name: str) -> str:
    coverage = trials.marks[name].strict.coverage()
    low, high = trials.error_bar(name, coverage)
    if high < CONFIDENCE:
        finding = "falls short"
    elif coverage < WORRYING_COVERAGE:
        finding = "seems to fall short"
    elif low > CONFIDENCE:
        finding = "is on the safe side"
    else:
        finding = "cannot be told from 95%"
    return f"{_subject(name)} {finding} ({coverage:.0%})"


def _ratios(trials: Trials, which: str) -> str:
    found = []
    for name, marks in trials.marks.items():
        ratio, error = getattr(marks, which)
        if isnan(ratio):
            return "the record has none"
        finding = "is about right"
        if not 1 / NEAR_ENOUGH < ratio < NEAR_ENOUGH:
            finding = f"{'runs' if abs(ratio - 1) > 2 * error else 'seems to run'} {'high' if ratio > 1 else 'low'}"
        found.append(f"{_subject(name)} {finding} ({ratio:.2g})")
    return "; ".join(found)


def _subject(name: str) -> str:
    return name if name.isidentifier() else f"sigma2 = {name}"
