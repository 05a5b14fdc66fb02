"""What the plots of a user's series share: a panel for each series, its readings, its band and its levels."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.models.base import Model
from bridgemin.outputs.figures.axes import TimeAxis
from bridgemin.outputs.figures.parts import BLUE, MOST_MARKED, ORANGE, Axes, Canvas, plain_text, thin
from bridgemin.readings.stretch import outages_of
from bridgemin.series.lengths import DAYS

WIDTH = 8.0
PANEL_HEIGHT = 3.6
LEGEND_HEIGHT = 0.8
LONGEST_NAME = 40
# The least ratio of highest to lowest reading at which a series modelled with `log` gets a logarithmic axis.
LOGARITHMIC_SPAN = 10


@dataclass
class Panels:
    """A figure with a panel for each series. Each function in `panels` draws one."""

    panels: Sequence[Callable[[Axes], None]]

    def draw(self, canvas: Canvas) -> None:
        canvas.set_size_inches(WIDTH, PANEL_HEIGHT * len(self.panels) + LEGEND_HEIGHT)
        legend: dict[str, Any] = {}
        for index, draw_panel in enumerate(self.panels):
            axes = canvas.add_subplot(len(self.panels), 1, index + 1)
            draw_panel(axes)
            handles, labels = axes.get_legend_handles_labels()
            legend |= dict(zip(labels, handles, strict=True))
        canvas.legend(list(legend.values()), list(legend), loc="outside lower center", ncols=3)


def draw_readings(axes: Axes, axis: TimeAxis, since: float, until: float, origin: float = 0.0) -> None:
    rows = axis.points.between(since, until)
    t, x = axis.points.t[rows], axis.points.x[rows] - origin
    if axis.points.ends_days:
        # The very end of a Friday is also the start of Monday, where its close would otherwise be drawn.
        t = t - DAYS["second"]
    size = 4 if len(x) <= MOST_MARKED else 1.5
    axes.plot(*thin(axis.times(t), x), color=BLUE, lw=1, ls="", marker="o", ms=size, zorder=3, label="readings")
    if censored := [index - rows.start for index in axis.points.censored if rows.start <= index < rows.stop]:
        axes.plot(
            axis.times(t[censored]), x[censored], "o", color=BLUE, mfc="white", ms=4, zorder=4, label="not measurable"
        )


def shade(axes: Axes, axis: TimeAxis, spans: Floats, colour: str, label: str, alpha: float = 0.25) -> None:
    """Shade some spans of time over the full height of the axes, as one shape that is broken between them."""
    corners, inside = axis.times(spans[:, [0, 1, 1]].ravel()), [True, True, False] * len(spans)
    style: dict[str, Any] = {"color": colour, "alpha": alpha, "lw": 0, "transform": axes.get_xaxis_transform()}
    axes.fill_between(corners, 0, 1, where=inside, label=label, **style)


def draw_outages(axes: Axes, axis: TimeAxis, model: Model, since: float, until: float) -> None:
    outages = np.clip(outages_of(model), since, until)
    if len(outages := outages[outages[:, 0] < outages[:, 1]]):
        shade(axes, axis, outages, ORANGE, "outage")


def draw_guide(axes: Axes, axis: TimeAxis, model: Model, since: float, until: float, origin: float = 0.0) -> None:
    if model.facts.guide:
        t, x = model.facts.guide
        rows = (since <= t) & (t <= until)
        course = thin(axis.times(t[rows]), x[rows] - origin)
        axes.plot(*course, color="grey", lw=0.7, alpha=0.6, label="the guide, rescaled")


def draw_levels(axes: Axes, levels: Sequence[float]) -> None:
    for index, level in enumerate(levels):
        axes.axhline(level, color="black", ls="--", lw=0.8, label=None if index else "level asked about")


def subject_of(name: str, model: Model) -> str:
    """What a title says that the answer is about."""
    return model.facts.subject.format(name[:LONGEST_NAME])


def label_panel(axes: Axes, model: Model, title: str, time_label: str, value_label: str) -> None:
    axes.set(xlabel=plain_text(time_label), ylabel=plain_text(value_label))
    axes.set_title(plain_text(title), loc="left")
    axes.grid(alpha=0.2)
    if model.options.log and np.max(model.points.x) >= LOGARITHMIC_SPAN * np.min(model.points.x):
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter("{x:g}")
