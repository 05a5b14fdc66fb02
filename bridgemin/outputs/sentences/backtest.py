"""The findings of `backtest` as people read them. They have few digits, since they are rough."""

from bridgemin.analysis.backtest import Trials
from bridgemin.core.backtesting.scoring import CONFIDENCE
from bridgemin.outputs.sentences.rounding import rough_duration, rough_number
from bridgemin.outputs.text import grid

# A coverage under this is called short even while the error bar cannot rule out chance.
WORRYING_COVERAGE = 0.88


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
    truth = [] if trials.points.lows is None else ["The true extremes are taken from the lows and highs of the bars."]
    return [
        *truth,
        f"Each window keeps {thinning_in_words(trials)}; {trials.windows.independent:.0f} windows fit side by side.",
        f"beyond is the share of windows whose {trials.question.extreme_name} lay past the interval's far end.",
        "width is that of a usual interval. score adds a penalty for its misses, so lower is better.",
        f"Verdict: {'; '.join(_verdict(trials, name) for name in trials.marks)}.",
    ]


def trials_in_words(trials: Trials) -> list[str]:
    rows = []
    for name, marks in trials.marks.items():
        card = marks.extreme
        bar = "{:.0%} to {:.0%}".format(*trials.error_bar(name, card.coverage()))
        shares = [f"{card.coverage():.1%}", bar, f"{card.beyond:.1%}"]
        rows.append([name, str(card.windows), *shares, rough_number(card.width), rough_number(card.score)])
    header = ["model", "windows", "coverage", "error bar", "beyond", "width", "score"]
    extremes = grid(header, rows, [False, *6 * [True]], "simple").splitlines()
    return [trials_title(trials), "", *extremes, "", *about_trials(trials), "", *_other_questions(trials)]


def _other_questions(trials: Trials) -> list[str]:
    question, calendar = trials.question, trials.points.calendar
    level = (
        f"{question.level[0]:.15g}" if question.level else f"the {'upper' if question.maximum else 'lower'} quartile"
    )
    rows = []
    for name, marks in trials.marks.items():
        row = [f"{marks.gap.coverage():.1%}", rough_number(marks.gap.width), "", ""]
        rows.append([f"the {question.extreme_name} of the longest gap", name, *row])
    for name, marks in trials.marks.items():
        lengths = [rough_duration(length, calendar) for length in marks.time[1:]]
        rows.append([f"the time {question.side} {level}", name, f"{marks.time.coverage:.1%}", *lengths])
    for name, marks in trials.marks.items():
        rows.append(["filled values", name, f"{marks.fill.coverage:.1%}", *map(rough_number, marks.fill[1:])])
    header = ["other questions", "model", "coverage", "width", "mean error", "of straight lines"]
    return grid(header, rows, [False, False, *4 * [True]], "simple").splitlines()


def _verdict(trials: Trials, name: str) -> str:
    coverage = trials.marks[name].extreme.coverage()
    low, high = trials.error_bar(name, coverage)
    if high < CONFIDENCE:
        finding = "falls short"
    elif coverage < WORRYING_COVERAGE:
        finding = "seems to fall short"
    elif low > CONFIDENCE:
        finding = "is on the safe side"
    else:
        finding = "cannot be told from 95%"
    subject = name if name.isidentifier() else f"sigma2 = {name}"
    return f"{subject} {finding} ({coverage:.0%})"
