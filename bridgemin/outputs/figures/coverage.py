"""How often intervals held the truth, against how often they should."""

from dataclasses import dataclass
from itertools import cycle

import numpy as np

from bridgemin.analysis.backtest import Trials
from bridgemin.core.backtesting.scoring import CONFIDENCES
from bridgemin.outputs.figures.parts import BLUE, GREEN, ORANGE, PINK, Canvas
from bridgemin.outputs.sentences.backtest import thinning_in_words


@dataclass
class CoveragePlot:
    trials: Trials

    def draw(self, canvas: Canvas) -> None:
        canvas.set_size_inches(5.6, 5.4)
        axes = canvas.subplots()
        axes.plot([0, 1], [0, 1], color="black", ls="--", lw=1, label="as stated")
        trials, nominal = self.trials, CONFIDENCES
        for name, colour, marker in zip(trials.marks, cycle([BLUE, ORANGE, GREEN, PINK]), cycle("os^D"), strict=False):
            actual = [trials.marks[name].extreme.coverage(confidence) for confidence in nominal]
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
