"""The filled series: its median and band among the readings, and some possible paths."""

from itertools import cycle

from bridgemin.analysis.filling import Filled
from bridgemin.outputs.figures.axes import TimeAxis
from bridgemin.outputs.figures.panels import draw_readings, label_panel
from bridgemin.outputs.figures.parts import BLUE, GREEN, MOST_DRAWN, ORANGE, PINK, SKY, Axes, thin

MOST_PATHS_SHOWN = 6


def draw_filled(filled: Filled, axes: Axes) -> None:
    stretch, band = filled.stretch, filled.band
    axis = TimeAxis(stretch.points, (stretch.since, stretch.until))
    times, shown = axis.times(filled.times), slice(None, None, max(1, len(filled.times) // MOST_DRAWN))
    draw_readings(axes, axis, stretch.since, stretch.until)
    axes.plot(*thin(times, band.median), color=BLUE, lw=1, label="median")
    label = f"{100 * filled.question.confidence:g}% interval at each time"
    axes.fill_between(times[shown], band.low[shown], band.high[shown], color=SKY, alpha=0.3, lw=0, label=label)
    for index, (path, colour) in enumerate(
        zip(filled.paths.T[:MOST_PATHS_SHOWN], cycle([ORANGE, GREEN, PINK]), strict=False)
    ):
        axes.plot(*thin(times, path), color=colour, lw=0.6, alpha=0.8, label=None if index else "possible paths")
    label_panel(
        axes, filled.model, f"{filled.name[:40]} between its readings", axis.time_label, stretch.points.names[1]
    )
