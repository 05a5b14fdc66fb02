"""The plots of the experiments on points: the points with a band for their extreme, and a histogram of draws."""

from dataclasses import dataclass
from itertools import cycle
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bridgemin.core.base import Floats
from bridgemin.core.paths.steps import Paths
from bridgemin.experiments.on_points.whole_path import WholePath
from bridgemin.outputs.figures.axes import PlotAxes
from bridgemin.outputs.figures.parts import (
    BLUE,
    GREEN,
    MOST_MARKED,
    ORANGE,
    PINK,
    RED,
    SKY,
    Axes,
    Canvas,
    bars,
    plain_text,
    thin,
)
from bridgemin.outputs.view import number

# The height at which the curve is cut, as a multiple of the tallest bar, since the location's density is unbounded.
TALLEST_CURVE = 1.8
# The factor by which the vertical axis is extended, to make room for the legend.
HEADROOM = 1.15


@dataclass
class DataPlot:
    whole: WholePath
    paths: Paths | None

    def draw(self, canvas: Canvas) -> None:
        whole, scales = self.whole, self.whole.plot_axes()
        canvas.set_size_inches(7, 5.2)
        above, below = canvas.subplots(2, sharex=True, height_ratios=[5, 2])
        self._draw_values(above, scales)
        title = f"{len(whole.points.t):,} points, sigma2 = {number(whole.model.facts.sigma2)}"
        above.set(ylabel=plain_text(scales.value_label), title=title)
        canvas.legend(loc="outside lower center", ncols=4)
        bars(below, scales.times(whole.edges), whole.exact.chances, color=BLUE)
        label = f"chance of holding\nthe {whole.question.extreme_name}"
        below.set(xlabel=plain_text(scales.time_label), ylabel=label, ylim=(0, None))

    def _draw_values(self, axes: Axes, scales: PlotAxes) -> None:
        whole, question = self.whole, self.whole.question
        band = whole.exact.interval_less(scales.origin, question.confidence)
        band_label = f"{100 * question.confidence:g}% band for the {question.extreme_name}"
        axes.axhspan(*band, color=ORANGE, alpha=0.25, lw=0, label=band_label)
        if self.paths:
            times, paths = scales.times(self.paths.t), self.paths.values_at(self.paths.t).T - scales.origin
            for index, (path, colour) in enumerate(zip(paths, cycle([BLUE, GREEN, PINK]), strict=False)):
                label = None if index else "possible paths"
                axes.plot(*thin(times, path), color=colour, lw=0.7, alpha=0.8, label=label)
        marker = "o" if len(whole.points.x) <= MOST_MARKED else ""
        # The paths already join the markers.
        line = "" if self.paths and marker else "-"
        points = thin(scales.times(whole.edges), whole.points.x - scales.origin)
        axes.plot(*points, marker=marker, ls=line, color="black", lw=0.7, ms=4, label="points")
        for index, level in enumerate(scales.levels):
            axes.axhline(level, color=RED, ls="--", lw=1, label=None if index else "level")


@dataclass
class Histogram:
    title: str
    label: str
    edges: NDArray[Any]
    heights: Floats
    curve: tuple[NDArray[Any], Floats]
    density_label: str = "density"

    def draw(self, canvas: Canvas) -> None:
        axes = canvas.subplots()
        bars(axes, self.edges, self.heights, color=SKY, label="simulated")
        at, density = self.curve
        axes.plot(at, density, color=RED, label="exact")
        tallest_bar = self.heights.max()
        top = max(tallest_bar, min(np.nanmax(density), TALLEST_CURVE * tallest_bar))
        axes.set(xlabel=plain_text(self.label), ylabel=self.density_label, title=plain_text(self.title))
        axes.set_ylim(0, HEADROOM * top or None)
        axes.legend(loc="upper right", ncols=2)
