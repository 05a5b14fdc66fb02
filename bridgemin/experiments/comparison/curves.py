"""Plots of errors, or of their quotients, against the number of points sampled or another setting."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import product
from math import ceil
from textwrap import fill
from typing import TYPE_CHECKING, Any, NamedTuple
from zlib import crc32

import numpy as np

from bridgemin.experiments.comparison.settings import as_text
from bridgemin.outputs.figures.parts import BLUE, GREEN, ORANGE, PINK, RED, SKY, Axes, Canvas, plain_text

if TYPE_CHECKING:
    import pandas as pd


class Look(NamedTuple):
    """How a strategy's line is drawn."""

    colour: str
    marker: str


# A strategy looks the same in every figure. The markers differ too, for print without colour.
BUILT_IN_LOOKS = {
    "eqd": Look(BLUE, "o"),
    "rnd": Look(ORANGE, "s"),
    "eqp": Look(GREEN, "^"),
    "optimal": Look(RED, "D"),
    "adaptive": Look(PINK, "v"),
}
OWN_LOOKS = [Look(*pair) for pair in product((SKY, "black", "#8C510A", "#5E3C99", "#999933"), "<>PX*hpd")]
AXIS_LABELS = {
    "n": "points sampled, $n$",
    "x0": "first value, $x_0$",
    "x1": "last value, $x_1$",
    "sigma2": r"variance, $\sigma^2$",
    "beta": r"pull, $\beta$",
    "model": "",
}
PANELS_ACROSS = 3
# Sizes in inches. The legend goes below the panels.
PANEL_WIDTH = 3.8
PANEL_HEIGHT = 3.4
LEAST_WIDTH = 6.5
LEGEND_HEIGHT = 0.6
LEGEND_COLUMNS = 6
# The characters that fit in one line of a panel's title.
TITLE_WIDTH = 44
# The largest number of values of n that get a tick each. With more, their labels would touch.
MOST_LABELLED_SIZES = 11
# The ratio of largest to smallest value under which a logarithmic axis needs ticks between its powers of ten.
NARROW_SPAN = 100
# The guide line of slope -1/2 runs above all the errors by at least this factor.
GUIDE_CLEARANCE = 1.25
ONLY_BOUNDS = "bounds only: the grid is too coarse"
BOUND_SIZE = 10


class Mark(NamedTuple):
    """A horizontal line across a panel, and its name in the legend."""

    level: float
    name: str


def looks_of(names: Iterable[str]) -> dict[str, Look]:
    """The look of each strategy. A user's own depends on its name alone, unless another in the figure has that look."""
    looks: dict[str, Look] = {}
    for name in sorted(names):
        first = crc32(name.encode(errors="replace")) % len(OWN_LOOKS)
        candidates = OWN_LOOKS[first:] + OWN_LOOKS[:first]
        free = next((look for look in candidates if look not in looks.values()), candidates[0])
        looks[name] = BUILT_IN_LOOKS.get(name, free)
    return looks


def panel_axes(canvas: Canvas, count: int) -> list[Axes]:
    """Size the canvas for `count` panels, and add them in rows. They all share both axes."""
    rows = ceil(count / PANELS_ACROSS)
    columns = ceil(count / rows)
    canvas.set_size_inches(max(LEAST_WIDTH, PANEL_WIDTH * columns), PANEL_HEIGHT * rows + LEGEND_HEIGHT)
    first = canvas.add_subplot(rows, columns, 1)
    others = [canvas.add_subplot(rows, columns, place, sharex=first, sharey=first) for place in range(2, count + 1)]
    return [first, *others]


@dataclass
class Curves:
    """A plot of the frame's `value`, `low` and `high`, split by its columns `panel` and `line`.

    Attributes:
        label: The label of the vertical axis.
        frame: One row for each point. A row with no `value` has only the bounds `low` and `high`.
        along: The column of the horizontal axis.
        shows_rate: Whether the vertical axis is logarithmic, with a guide line that falls as n^(-1/2).
        marks: The mark of each panel that has one, by the panel's title.
    """

    label: str
    frame: "pd.DataFrame"
    along: str
    shows_rate: bool = False
    marks: dict[str, Mark] = field(default_factory=dict)

    def draw(self, canvas: Canvas) -> None:
        frame = self.frame.assign(position=self._positions())
        panels = list(frame.groupby("panel", sort=False))
        looks = looks_of(frame["line"].unique())
        lines: dict[str, Any] = {}
        guides: dict[str, Any] = {}
        all_axes = panel_axes(canvas, len(panels))
        for (title, panel), axes in zip(panels, all_axes, strict=True):
            for name, line in panel.groupby("line", sort=False):
                lines[plain_text(str(name))] = self._draw_line(axes, line, looks[str(name)])
            if (panel["value"].isna() & panel["high"].notna()).any():
                (guides[ONLY_BOUNDS],) = axes.plot([], [], "_", color="black", ms=BOUND_SIZE)
            if mark := self.marks.get(str(title)):
                guides[mark.name] = axes.axhline(mark.level, color="black", ls="--", lw=1)
            if self._is_logarithmic and frame["n"].nunique() > 1:
                guides["slope $-1/2$"] = self._draw_rate(axes)
            axes.set(title=fill(plain_text(str(title)), TITLE_WIDTH), xlabel=AXIS_LABELS[self.along])
            if axes.get_subplotspec().is_first_col():  # type: ignore[union-attr]
                axes.set_ylabel(plain_text(self.label))
            axes.grid(alpha=0.25)
        for axes in all_axes:
            self._set_scales(axes)
        handles = lines | guides
        canvas.legend(handles.values(), handles.keys(), loc="outside lower center", ncols=LEGEND_COLUMNS)

    @property
    def _is_logarithmic(self) -> bool:
        return self.shows_rate and bool((self.frame["value"] > 0).any())

    @property
    def _has_names(self) -> bool:
        """Whether the horizontal axis has names on it, as those of models or of a free end, and not only numbers."""
        return self.frame[self.along].dtype.kind not in "fi"

    def _positions(self) -> Any:
        """The place of each row on the horizontal axis. Names are numbered in the order in which they come."""
        values = self.frame[self.along]
        return values.factorize()[0] if self._has_names else values

    def _draw_line(self, axes: Axes, rows: "pd.DataFrame", look: Look) -> Any:
        rows = rows.sort_values("position", kind="stable")
        axes.vlines(rows["position"], rows["low"], rows["high"], color=look.colour)
        if len(bounded := rows[rows["value"].isna()]):
            axes.plot(bounded["position"], bounded[["low", "high"]], "_", color=look.colour, ms=BOUND_SIZE)
        # Nothing lies between two names, so no line joins them. The markers are hollow, since values can coincide.
        style = "none" if self._has_names else "-"
        (line,) = axes.plot(
            rows["position"], rows["value"], color=look.colour, marker=look.marker, mfc="none", ls=style
        )
        return line

    def _draw_rate(self, axes: Axes) -> Any:
        """Draw the same line in every panel. It has the rate at which a fixed design converges on Brownian paths."""
        sizes = self.frame["n"]
        ends = np.array([sizes.min(), sizes.max()])
        height = GUIDE_CLEARANCE * (self.frame["value"] * np.sqrt(sizes)).max()
        (line,) = axes.plot(ends, height / np.sqrt(ends), color="grey", ls=":", lw=1.2)
        return line

    def _set_scales(self, axes: Axes) -> None:
        from matplotlib.ticker import LogLocator, NullLocator

        values, settings = self.frame["value"], self.frame[self.along].unique()
        if self._is_logarithmic:
            axes.set_yscale("log")
            if values.max() < NARROW_SPAN * min(values.min(), self.frame["low"].min()):
                axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
                axes.yaxis.set_major_formatter("{x:g}")
                axes.yaxis.set_minor_locator(NullLocator())
        if self._has_names:
            axes.set_xticks(
                range(len(settings)), [plain_text(as_text(one)) for one in settings], rotation=20, ha="right"
            )
        elif self.along == "n":
            axes.set_xscale("log")
            if len(settings) <= MOST_LABELLED_SIZES:
                axes.set_xticks(settings, map(str, settings))
                axes.xaxis.set_minor_locator(NullLocator())
