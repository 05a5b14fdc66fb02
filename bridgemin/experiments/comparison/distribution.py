"""The outputs `distribution` and `distribution-plot`: the whole law of each strategy's error, simulated and exact."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import isnan, nan, sqrt
from textwrap import fill
from typing import Any, NamedTuple

import numpy as np

from bridgemin.core.base import AccuracyError, Floats
from bridgemin.core.montecarlo.binomial import clopper_pearson
from bridgemin.core.montecarlo.comparison import SKETCH_TOP, mean_and_error
from bridgemin.core.montecarlo.summaries import Interval, half_width, mean_and_std, sketch_quantile, sketch_share_above
from bridgemin.experiments.comparison.curves import LEGEND_COLUMNS, TITLE_WIDTH, Look, looks_of, panel_axes
from bridgemin.experiments.comparison.outcomes import Outcome
from bridgemin.experiments.config.comparison_configs import USUAL_QUANTILES, ComparisonConfig
from bridgemin.outputs.figures.parts import Axes, Canvas, plain_text

# A plot follows each curve down to this chance.
LEAST_PLOTTED = 1e-3
CURVE_POINTS = 121
# On an exact curve, the simulated chance is marked at every so many of those points.
MARKED_EVERY = 10


def statistics(outcome: Outcome, config: ComparisonConfig) -> Iterator[dict[str, Any]]:
    """The columns of each of an outcome's rows in the table, in the units of x."""
    asked = config.quantiles or USUAL_QUANTILES
    shares = {"median": 0.5} | {f"q{share:.15g}": share for share in asked if share != 0.5}
    tolerances = config.tolerance or []
    names = ["std", "rms", *shares, *(f"above_{tolerance:.15g}" for tolerance in tolerances)]
    simulated = [Interval(nan, nan, nan)] * len(names)
    if outcome.sums:
        simulated = _simulated(outcome, list(shares.values()), config.confidence)
    exact = _exact(outcome, list(shares.values()), tolerances) if outcome.law else [nan] * len(names)
    for name, (estimate, low, high), value in zip(names, simulated, exact, strict=True):
        yield {"statistic": name, "estimate": estimate, "ci_low": low, "ci_high": high, "exact": value}


def _simulated(outcome: Outcome, shares: list[float], confidence: float) -> list[Interval]:
    powers, square_powers = outcome.summed("own_powers"), outcome.summed("square_powers")
    paths = int(powers[0])
    _, std = mean_and_std(np.append(powers, square_powers[2]), confidence)
    mean_square, error = mean_and_error(square_powers)
    margin = half_width(error, paths, confidence)
    rms = Interval(*np.sqrt(np.maximum([mean_square, mean_square - margin, mean_square + margin], 0)))
    sizes = [std, rms, *(_quantile(outcome, share, confidence) for share in shares)]
    if any(isnan(quantile.estimate) for quantile in sizes[2:]):
        cause = "a quantile is left empty, as the errors are on quite another scale than sigma2 implies"
        outcome.report.logbook.warn("quantile out of range", cause, remedy="set sigma2 near the variance of the paths")

    above = outcome.summed("above")
    chances = map(Interval, above / paths, *clopper_pearson(above.astype(np.int64), paths, confidence))
    return [*(Interval(*(outcome.cell.bridge.sd * value for value in size)) for size in sizes), *chances]


def _quantile(outcome: Outcome, share: float, confidence: float) -> Interval:
    """A quantile of the simulated errors on the unit bridge."""
    return sketch_quantile(outcome.summed("sketch"), SKETCH_TOP, share, confidence, int(outcome.summed("zeros")))


def _exact(outcome: Outcome, shares: list[float], tolerances: list[float]) -> list[float]:
    law, bridge = outcome.law, outcome.cell.bridge
    assert law is not None

    def or_warn(compute: Callable[[float], float], argument: float) -> float:
        try:
            return compute(argument)
        except AccuracyError as cause:
            outcome.report.logbook.warn("statistic out of reach", f"an exact value is left empty: {cause}")
            return nan

    sizes = [law.std, sqrt(law.moment(2)), *(or_warn(law.quantile, share) for share in shares)]
    chances = [or_warn(lambda size: bridge.chance_above(outcome.design, size), one) for one in tolerances]
    return [*(bridge.sd * size for size in sizes), *chances]


class Tail(NamedTuple):
    """The chance that a strategy's error exceeds each size. One of the two kinds of chance may be None."""

    strategy: str
    sizes: Floats
    simulated: Floats | None
    exact: Floats | None

    @classmethod
    def of(cls, outcome: Outcome) -> "Tail":
        law, share = outcome.law, 1 - LEAST_PLOTTED
        largest = law.quantile(share) if law else _quantile(outcome, share, confidence=0.5).estimate
        sizes = np.linspace(0, largest, CURVE_POINTS)
        simulated = sketch_share_above(outcome.summed("sketch"), SKETCH_TOP, sizes) if outcome.sums else None
        return cls(outcome.design.name, outcome.cell.bridge.sd * sizes, simulated, law.sf(sizes) if law else None)

    def draw(self, axes: Axes, look: Look) -> Any:
        """Draw the exact curve with the simulated chances as marks or, if there is only one of them, that one."""
        curve = self.simulated if self.exact is None else self.exact
        marks = self.exact if self.simulated is None else self.simulated
        assert curve is not None
        assert marks is not None
        (line,) = axes.plot(self.sizes, curve, color=look.colour)
        every = slice(MARKED_EVERY // 2, None, MARKED_EVERY)
        (points,) = axes.plot(self.sizes[every], marks[every], look.marker, color=look.colour, mfc="none")
        return line, points


@dataclass
class TailPlot:
    """For each panel's title, the tails of its strategies."""

    panels: dict[str, list[Tail]]

    @classmethod
    def of(cls, outcomes: Sequence[Outcome], titles: Sequence[str]) -> "TailPlot":
        panels: dict[str, list[Tail]] = {title: [] for title in titles}
        for outcome, title in zip(outcomes, titles, strict=True):
            if outcome.sums or outcome.law:
                panels[title].append(Tail.of(outcome))
        return cls(panels)

    def draw(self, canvas: Canvas) -> None:
        tails = [tail for panel in self.panels.values() for tail in panel]
        looks = looks_of({tail.strategy for tail in tails})
        handles = {}
        for (title, panel), axes in zip(self.panels.items(), panel_axes(canvas, len(self.panels)), strict=True):
            for tail in panel:
                handles[plain_text(tail.strategy)] = tail.draw(axes, looks[tail.strategy])
            axes.set(title=fill(plain_text(title), TITLE_WIDTH), xlabel="size of the error")
            axes.set(ylim=(LEAST_PLOTTED, 1.3), yscale="log")
            axes.yaxis.set_major_formatter("{x:g}")
            axes.set_ylabel("chance of a larger error")
            axes.grid(alpha=0.25)
        has_both = any(tail.exact is not None and tail.simulated is not None for tail in tails)
        key = "The marks are simulated. The lines are exact where the law is known." if has_both else None
        canvas.legend(handles.values(), handles.keys(), loc="outside lower center", ncols=LEGEND_COLUMNS, title=key)
