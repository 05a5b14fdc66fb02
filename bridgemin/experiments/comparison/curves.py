"""Plots of errors, or of their quotients, against the number of points sampled."""

from dataclasses import dataclass, field
from itertools import cycle
from math import ceil
from typing import TYPE_CHECKING, NamedTuple

from bridgemin.outputs.figures.parts import BLUE, GREEN, ORANGE, PINK, RED, SKY, Axes, Canvas, plain_text

if TYPE_CHECKING:
    import pandas as pd

COLOURS = (BLUE, ORANGE, GREEN, RED, PINK, SKY)
# There is one marker fewer than there are colours, so that the first thirty lines all look different.
MARKERS = "os^Dv"
PANELS_ACROSS = 3
# Sizes in inches. The legend goes below the panels.
PANEL_WIDTH = 3.8
PANEL_HEIGHT = 3.4
LEAST_WIDTH = 6.5
LEGEND_HEIGHT = 0.6
LEGEND_COLUMNS = 5
# The largest number of values of n that get a tick each. With more, their labels would touch.
MOST_LABELLED_SIZES = 11
# The ratio of largest to smallest value under which a logarithmic axis needs ticks between its powers of ten.
NARROW_SPAN = 100


class Mark(NamedTuple):
    """A horizontal line across a panel, and its name in the legend."""

    level: float
    name: str


def panel_axes(canvas: Canvas, count: int) -> list[Axes]:
    """Size the canvas for `count` panels, and add them in rows."""
    columns = min(PANELS_ACROSS, count)
    rows = ceil(count / columns)
    canvas.set_size_inches(max(LEAST_WIDTH, PANEL_WIDTH * columns), PANEL_HEIGHT * rows + LEGEND_HEIGHT)
    return [canvas.add_subplot(rows, columns, index + 1) for index in range(count)]


@dataclass
class Curves:
    """A plot of the frame's `value`, `low` and `high` against `n`, split by its columns `panel` and `line`."""

    label: str
    frame: "pd.DataFrame"
    logarithmic: bool
    # The mark of each panel that has one, by the panel's title.
    marks: dict[str, Mark] = field(default_factory=dict)

    def draw(self, canvas: Canvas) -> None:
        panels = list(self.frame.groupby("panel", sort=False))
        names = self.frame["line"].unique()
        colours = dict(zip(names, cycle(COLOURS), strict=False))
        markers = dict(zip(names, cycle(MARKERS), strict=False))
        handles = {}
        for (title, panel), axes in zip(panels, panel_axes(canvas, len(panels)), strict=True):
            for name, line in panel.sort_values("n", kind="stable").groupby("line", sort=False):
                # The markers are hollow, since the values of two strategies can coincide.
                (handles[name],) = axes.plot(
                    line["n"], line["value"], color=colours[name], marker=markers[name], mfc="none"
                )
                axes.vlines(line["n"], line["low"], line["high"], color=colours[name])
            if mark := self.marks.get(str(title)):
                handles[mark.name] = axes.axhline(mark.level, color="black", ls="--", lw=1)
            self._label_axes(axes, str(title), panel)
        labels = [plain_text(str(name)) for name in handles]
        canvas.legend(handles.values(), labels, loc="outside lower center", ncols=LEGEND_COLUMNS)

    def _label_axes(self, axes: Axes, title: str, panel: "pd.DataFrame") -> None:
        from matplotlib.ticker import LogLocator, NullLocator

        values = panel["value"]
        logarithmic = self.logarithmic and (values > 0).any()
        axes.set(xscale="log", yscale="log" if logarithmic else "linear", title=plain_text(title))
        if logarithmic and values.max() < NARROW_SPAN * values.min():
            axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            axes.yaxis.set_major_formatter("{x:g}")
            axes.yaxis.set_minor_locator(NullLocator())
        axes.set(xlabel="points sampled, n", ylabel=self.label)
        sizes = sorted(panel["n"].unique())
        if len(sizes) <= MOST_LABELLED_SIZES:
            axes.set_xticks(sizes, map(str, sizes))
            axes.xaxis.set_minor_locator(NullLocator())
        axes.grid(alpha=0.25)
