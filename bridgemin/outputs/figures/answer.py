"""The readings, the band between them, and how low the series went and when."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from bridgemin.analysis.questions import Answer
from bridgemin.analysis.questions.how_far import HowFar
from bridgemin.outputs.figures.axes import PlotAxes
from bridgemin.outputs.figures.data_plot import MOST_MARKED
from bridgemin.outputs.figures.parts import BLUE, RED, SKY, Axes, Canvas, plain_text, thin
from bridgemin.outputs.sentences.estimate import rounded_values

WIDTH = 8.0
PANEL_HEIGHT = 3.6
LEGEND_HEIGHT = 0.8
# The band is drawn at even times, and in each gap of a short record at these fractions, which round its ends.
BAND_TIMES = 1200
MOST_ROUNDED_GAPS = 300
GAP_FRACTIONS = (1 - np.cos(np.linspace(0, np.pi, 21))) / 2
# Values that span this factor are drawn on a logarithmic axis, if they were modelled so.
LOGARITHMIC_SPAN = 10


def _draw_panel(answer: Answer, axes: Axes) -> None:
    inquiry, found, scales = answer.inquiry, answer[HowFar], PlotAxes(answer.inquiry)
    points, question, edges = inquiry.points, inquiry.question, inquiry.edges
    percent, marker = f"{100 * question.confidence:g}%", "o" if len(points.x) <= MOST_MARKED else ""
    readings = thin(scales.times(points.t), points.x - scales.origin)
    axes.plot(*readings, color=BLUE, lw=1, marker=marker, ms=4, label="readings")

    at = np.linspace(edges[0], edges[-1], BAND_TIMES)
    if len(edges) <= MOST_ROUNDED_GAPS:
        at = np.union1d(at, np.minimum(edges[:-1, None] + np.diff(edges)[:, None] * GAP_FRACTIONS, edges[1:, None]))
    below, above = (end - scales.origin for end in inquiry.band(at))
    axes.fill_between(
        scales.times(at), below, above, color=SKY, alpha=0.3, lw=0, label=f"the series between them, {percent}"
    )

    # The median of the time may fall between two dips, where the extreme is not. This one is within the likeliest.
    chances = inquiry.extreme.chances
    likeliest = inquiry.extreme.time.ppf(chances[: chances.argmax()].sum() + chances.max() / 2)
    start, best_time, end = scales.times(np.array(found.time._replace(median=likeliest)))
    low, median, high = (value - scales.origin for value in found.value)
    box = f"the {question.extreme_name} and its time, {percent} each"
    axes.fill_between([start, end], low, high, fc=(RED, 0.15), ec=RED, lw=0.8, label=box)
    axes.plot([best_time], [median], ls="", marker="D", ms=6, color=RED, label="best guess")
    for index, level in enumerate(scales.levels):
        axes.axhline(level, color="black", ls="--", lw=0.8, label=None if index else "level asked about")

    low, median, high = rounded_values(answer)
    title = f"The {question.extreme_name} of {answer.name[:40]}: about {median}, between {low} and {high}"
    axes.set(xlabel=plain_text(scales.time_label), ylabel=plain_text(scales.value_label))
    axes.set_title(plain_text(title), loc="left")
    axes.grid(alpha=0.2)
    if inquiry.model.options.log and points.x.max() >= LOGARITHMIC_SPAN * points.x.min():
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter("{x:g}")


@dataclass
class AnswerPlot:
    """One panel for each series."""

    answers: list[Answer]

    def draw(self, canvas: Canvas) -> None:
        canvas.set_size_inches(WIDTH, PANEL_HEIGHT * len(self.answers) + LEGEND_HEIGHT)
        legend: dict[str, Any] = {}
        for index, answer in enumerate(self.answers):
            axes = canvas.add_subplot(len(self.answers), 1, index + 1)
            _draw_panel(answer, axes)
            handles, labels = axes.get_legend_handles_labels()
            legend |= dict(zip(labels, handles, strict=True))
        canvas.legend(list(legend.values()), list(legend), loc="outside lower center", ncols=3)
