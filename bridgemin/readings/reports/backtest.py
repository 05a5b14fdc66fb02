"""The report of `backtest`: how often the intervals hold on the user's dense record."""

from dataclasses import dataclass
from itertools import cycle

import numpy as np

from bridgemin.outputs.figures.parts import BLUE, GREEN, ORANGE, PINK, Canvas
from bridgemin.outputs.report import Report, Table
from bridgemin.readings.backtest.scoring import CONFIDENCES
from bridgemin.readings.backtest.trials import Trials
from bridgemin.readings.sentences.backtest import about_trials, thinning_in_words, trials_in_words, trials_title

# The columns that a printed table shows, since a page is too narrow for all of them.
SHOWN = (
    *("model", "windows", "time_coverage", "fill_coverage", "strict_coverage", "strict_beyond", "strict_score"),
    *("strict_width", "depth_ratio", "passings_ratio"),
)


def report_trials(trials: Trials) -> Report:
    rows = trials.rows()
    columns = {name: [row[name] for row in rows] for name in rows[0]}
    hidden = tuple(name for name in columns if name not in SHOWN)
    thinning = trials.windows.thinning
    return Report(
        "backtest",
        tables={"backtest": Table(trials_title(trials), columns, about_trials(trials), hidden=hidden)},
        figures={"coverage": lambda: CoveragePlot(trials)},
        notes=trials.points.logbook.notes,
        warnings=trials.warnings,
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
        title = f"Intervals for the {trials.question.extreme_name}\n{thinning_in_words(trials)}"
        axes.set(xlim=(0, 1), ylim=(0, 1), title=title)
        axes.set(xlabel="stated probability of the interval", ylabel="share of windows in which it held the truth")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter("{x:.0%}")
        axes.grid(alpha=0.25)
        axes.legend(loc="lower right")
