"""The report of `backtest`: how often the intervals hold on the user's dense record."""

from dataclasses import dataclass
from itertools import cycle
from math import isnan

import numpy as np

from bridgemin.outputs.figures.parts import BLUE, GREEN, ORANGE, PINK, Canvas
from bridgemin.outputs.report import Report, Table
from bridgemin.outputs.rounding import rough_number
from bridgemin.outputs.text import grid
from bridgemin.readings.backtest.scoring import CONFIDENCE, CONFIDENCES
from bridgemin.readings.backtest.trials import Trials
from bridgemin.readings.rounding import rough_duration

# The columns that a printed table shows, since a page is too narrow for all of them.
SHOWN = (
    *("model", "windows", "time_coverage", "fill_coverage", "hdi_coverage", "hdi_beyond", "hdi_score"),
    *("hdi_width", "depth_ratio", "passings_ratio"),
)
# The coverage under which a model "seems to fall short", even if its error bar still includes 95%.
WORRYING_COVERAGE = 0.88
# The factor within which a model's depths or passings count as about right, compared with the record's.
NEAR_ENOUGH = 1.2


def report_trials(trials: Trials) -> Report:
    rows = trials.rows()
    columns = {name: [row[name] for row in rows] for name in rows[0]}
    hidden = tuple(name for name in columns if name not in SHOWN)
    thinning = trials.windows.thinning
    return Report(
        "backtest",
        tables={"backtest": Table(trials_title(trials), columns, about_trials(trials), hidden=hidden)},
        figures={"coverage": lambda: CoveragePlot(trials)},
        logbook=trials.logbook,
        used={"readings": thinning.readings, "every": thinning.every},
        summary=trials_in_words(trials),
    )


@dataclass
class CoveragePlot:
    trials: Trials

    def draw(self, canvas: Canvas) -> None:
        canvas.set_size_inches(5.6, 5.4)
        axes = canvas.subplots()
        axes.plot([0, 1], [0, 1], color="black", ls="--", lw=1, label="as stated")
        trials, nominal = self.trials, CONFIDENCES
        for name, colour, marker in zip(trials.marks, cycle([BLUE, ORANGE, GREEN, PINK]), cycle("os^D"), strict=False):
            actual = [trials.marks[name].strict.coverage(confidence) for confidence in nominal]
            low, high = np.transpose([trials.error_bar(name, share) for share in actual])
            axes.fill_between(nominal, low, high, color=colour, alpha=0.15, lw=0)
            axes.plot(nominal, actual, color=colour, marker=marker, ms=4, label=name, clip_on=False)
        title = f"Central intervals for the {trials.question.extreme_name}\n{thinning_in_words(trials)}"
        axes.set(xlim=(0, 1), ylim=(0, 1), title=title)
        axes.set(xlabel="stated probability of the interval", ylabel="share of windows in which it held the truth")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter("{x:.0%}")
        axes.grid(alpha=0.25)
        axes.legend(loc="lower right")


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
        card = marks.printed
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
    coverage = trials.marks[name].printed.coverage()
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
