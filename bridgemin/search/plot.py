"""The plot of a search: its evaluations, where the extreme may still be, and what to evaluate next."""

from dataclasses import dataclass

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.outputs.figures.axes import TimeAxis
from bridgemin.outputs.figures.parts import BLUE, GREEN, ORANGE, RED, SKY, Axes, Canvas, plain_text, thin
from bridgemin.search.outlook import Outlook
from bridgemin.search.state import Search

# Failures have no value, so they are marked at this share of the picture's height.
FAILURE_HEIGHT = 0.97
# Candidates closer than this share of the bounds look like one, and are drawn as one.
VISIBLE_GAP = 0.002


@dataclass
class SearchPlot:
    search: Search
    outlook: Outlook
    confidence: float
    proposed: Floats

    def draw(self, canvas: Canvas) -> None:
        search, points, model = self.search, self.search.points, self.outlook.model
        axes, axis = canvas.subplots(), TimeAxis(points, search.bounds)
        if search.log_t:
            axes.set_xscale("log", nonpositive="mask")
        self._draw_curve(axes, axis)
        t, x = points.each_reading
        axes.plot(*thin(axis.times(t), x), "o", color="black", ms=3.5, label="evaluations")
        self._draw_candidates(axes, axis)
        # In these coordinates, heights run from 0 at the bottom of the picture to 1 at its top.
        full_height = axes.get_xaxis_transform()
        if len(failed := axis.times(search.axis.times(search.known.failed))):
            axes.plot(failed, [FAILURE_HEIGHT] * len(failed), "x", color=RED, transform=full_height, label="failed")
        if len(proposed := axis.times(self.proposed)):
            axes.vlines(proposed, 0, 1, color=GREEN, ls="--", lw=1.2, transform=full_height, label="next")
        title = f"Search for the {search.extreme_name}" + (f", under the {model} model" if model else "")
        axes.set(title=title, xlabel=plain_text(axis.time_label), ylabel=plain_text(points.names[1]))
        canvas.legend(loc="outside lower center", ncols=3 if search.about_noise else 4)

    def _draw_curve(self, axes: Axes, axis: TimeAxis) -> None:
        t, (one_end, guess, other_end) = self.search.curve(self.confidence)
        axes.plot(*thin(axis.times(t), guess), color=BLUE, lw=1)
        if np.any(one_end != other_end):
            label = f"the function without its noise ({100 * self.confidence:g}%)"
            axes.fill_between(axis.times(t), one_end, other_end, color=SKY, alpha=0.3, lw=0, label=label)

    def _draw_candidates(self, axes: Axes, axis: TimeAxis) -> None:
        """Draw a box as high as the interval on each candidate piece, and a pale stripe in case the box is tiny."""
        label: str | None = f"where the {self.search.extreme_name} may be ({100 * self.confidence:g}%)"
        candidates = _joined(self.outlook.candidates, VISIBLE_GAP * self.search.known.span)
        for start, end in axis.times(self.search.axis.times(candidates.ravel())).reshape(-1, 2):
            axes.axvspan(start, end, color=ORANGE, alpha=0.15, lw=0.8)
            axes.fill_between([start, end], *self.outlook.interval, color=ORANGE, alpha=0.7, lw=2, label=label)
            label = None


def _joined(pieces: Floats, gap: float) -> Floats:
    """Merge the sorted rows (start, end) that are at most `gap` apart."""
    if not len(pieces):
        return pieces
    starts, ends = pieces.T
    is_apart = starts[1:] - ends[:-1] > gap
    return np.column_stack([starts[np.append(True, is_apart)], ends[np.append(is_apart, True)]])
