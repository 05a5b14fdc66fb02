"""Exact quotients against the number of points, with the curve fitted to them and the limit that it leads to."""

from dataclasses import dataclass
from math import isnan
from typing import NamedTuple

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.expected_error.limit_fit import LimitFit
from bridgemin.outputs.figures.curves import panel_axes
from bridgemin.outputs.figures.parts import BLUE, ORANGE, Canvas, plain_text

# The curve goes on to this many times the largest n, which is far enough to see it settle.
REACH = 1e5
CURVE_POINTS = 200


class LimitPanel(NamedTuple):
    """`conjectured_limit` is NaN where there is no conjecture."""

    title: str
    label: str
    n: Floats
    quotients: Floats
    fit: LimitFit
    conjectured_limit: float


@dataclass
class LimitPlot:
    panels: list[LimitPanel]

    def draw(self, canvas: Canvas) -> None:
        for panel, axes in zip(self.panels, panel_axes(canvas, len(self.panels)), strict=True):
            n = np.geomspace(panel.n.min(), REACH * panel.n.max(), CURVE_POINTS)
            axes.plot(panel.n, panel.quotients, "o", color=BLUE, zorder=3, label="exact")
            axes.plot(n, panel.fit.at(n), color=ORANGE, label=r"fitted $L + (a + b\,\log n)/\sqrt{n}$")
            axes.axhline(panel.fit.limit, color=ORANGE, ls=":", label=f"its limit, $L$ = {panel.fit.limit:.4f}")
            if not isnan(panel.conjectured_limit):
                label = f"conjectured limit, {panel.conjectured_limit:.4f}"
                axes.axhline(panel.conjectured_limit, color="black", ls="--", lw=1, label=label)
            axes.set(xscale="log", xlabel="points sampled, n", ylabel=plain_text(panel.label))
            axes.set_title(plain_text(panel.title))
            axes.grid(alpha=0.25)
            axes.legend()
