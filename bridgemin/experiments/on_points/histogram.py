"""A histogram of draws, with their exact density drawn over it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bridgemin.core.base import Floats
from bridgemin.outputs.figures.parts import RED, SKY, Canvas, bars, plain_text

# The height at which the curve is cut, as a multiple of the tallest bar, since the location's density is unbounded.
TALLEST_CURVE = 1.8
# The factor by which the vertical axis is extended, to make room for the legend.
HEADROOM = 1.15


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
