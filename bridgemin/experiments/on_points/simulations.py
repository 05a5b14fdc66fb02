"""Draws of the extreme's value and of its time, beside their exact laws: what `sim-min` and `sim-argmin` report."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bridgemin.core.base import Floats, Ints, Sums
from bridgemin.core.bridge.laws.location_law import LocationLaw
from bridgemin.core.montecarlo.simulations import LocationSimulation, MinimumSimulation
from bridgemin.core.montecarlo.summaries import mean_and_std, sketch_quantile
from bridgemin.models.exact_extreme import ExactExtreme

# The probabilities with which the extreme passes the two ends of the histogram, if the config gives no range.
HISTOGRAM_TAILS = (0.9999, 0.0005)
# Distances are divided by a centre, of at most FARTHEST_CENTRE medians.
FARTHEST_CENTRE = 100
# Quantiles reach to this many typical depths.
FARTHEST_COUNTED = 1e9
CURVE_POINTS = 300


def plan_values(extreme: ExactExtreme, bins: int, span: list[float] | None, levels: list[float]) -> MinimumSimulation:
    """Set up the simulation of the extreme's value. `span`, if given, has the values at the ends of the histogram."""
    scale, contenders = extreme.scale, extreme.mixture.down_to(0)
    ends = (
        scale.direction * (np.array(span) - scale.best) if span else scale.distance(extreme.depth.isf(HISTOGRAM_TAILS))
    )
    median = float(scale.distance(extreme.depth.median()))
    # Under log, rare draws can put the mean and the largest possible maximum astronomically far from typical draws.
    centre = min(extreme.value.mean_distance, FARTHEST_CENTRE * median)
    typical_depth = extreme.depth.median() if scale.log else centre
    deepest = contenders.pieces.reach(contenders.pieces.cutoff())
    return MinimumSimulation(
        contenders,
        scale,
        centre,
        typical_depth,
        top=min(deepest / typical_depth, FARTHEST_COUNTED),
        edges=np.linspace(ends.min(), ends.max(), bins + 1),
        levels=scale.depth(np.array(levels)),
    )


def plan_times(extreme: ExactExtreme, bins: int, most_trials: int | None) -> tuple[LocationSimulation, LocationLaw]:
    """The simulation and the law of the extreme's time, measured from the first point to avoid rounding at large t."""
    elapsed, contenders = extreme.edges - extreme.edges[0], extreme.mixture.contenders
    start, end = (elapsed[piece] / (elapsed[-1] / bins) for piece in (contenders, contenders + 1))
    simulation = LocationSimulation(extreme.mixture.down_to(0), start, end, bins, most_trials)
    return simulation, LocationLaw(extreme.mixture, elapsed)


class Statistic(NamedTuple):
    """An estimate from the draws, with its confidence interval, and the exact value."""

    estimate: float
    ci_low: float
    ci_high: float
    exact: float


class Bins(NamedTuple):
    """The bins of the histogram, in increasing order of value."""

    edges: Floats
    widths: Floats
    counts: Ints
    exact: Floats


@dataclass(frozen=True)
class DrawnValues:
    """Statistics of the draws, converted from distances beyond the best point to values, less any `origin` given."""

    extreme: ExactExtreme
    simulation: MinimumSimulation
    sums: Sums

    def moments(self, confidence: float) -> dict[str, Statistic]:
        centre, law = self.simulation.centre, self.extreme.value
        mean, std = mean_and_std(self.sums["powers"], confidence)
        distances = Statistic._make([*(centre * (1 + value) for value in mean), law.mean_distance])
        spread = Statistic._make([*(centre * value for value in std), law.std()])
        return {"mean": self._as_values(distances, self.extreme.scale.beyond), "std": spread}

    def quantiles(self, shares: Floats, confidence: float) -> Iterator[Statistic]:
        scale, depth, simulation = self.extreme.scale, self.extreme.depth, self.simulation
        # A low quantile of the minimum is a high one of its depth.
        shares_of_depth, exact = (shares, depth.ppf(shares)) if scale.maximum else (1 - shares, depth.isf(shares))
        for share, exact_depth in zip(shares_of_depth, exact, strict=True):
            found = sketch_quantile(self.sums["sketch"], simulation.top, share, confidence)
            depths = Statistic._make([*(simulation.typical_depth * value for value in found), exact_depth])
            yield self._as_values(depths, scale.value)

    def _as_values(self, outwards: Statistic, value_at: Callable[[float], float]) -> Statistic:
        """Convert distances or depths to values. For a minimum the ends of the interval change places."""
        values = Statistic(*map(value_at, outwards))
        return values if self.extreme.scale.maximum else values._replace(ci_low=values.ci_high, ci_high=values.ci_low)

    def interval_counts(self) -> Ints:
        """The number of draws in which each interval holds the extreme."""
        counts = np.zeros(len(self.extreme.mixture), dtype=np.int64)
        counts[self.extreme.mixture.contenders] = self.sums["holders"]
        return counts

    def bins(self, origin: float = 0.0) -> Bins:
        scale, edges = self.extreme.scale, self.simulation.edges
        exact = np.diff(self.extreme.depth.cdf(scale.depth_at_distance(edges)))
        outwards = Bins(scale.beyond(edges, origin), np.diff(edges), self.sums["bins"], exact)
        return outwards if scale.maximum else Bins._make(column[::-1] for column in outwards)

    def density(self, origin: float) -> tuple[Floats, Floats]:
        """Values across the histogram, and the exact density there."""
        scale, edges = self.extreme.scale, self.simulation.edges[:: int(self.extreme.scale.direction)]
        distances = np.linspace(edges[0], edges[-1], CURVE_POINTS)
        depths = scale.depth_at_distance(distances)
        # Under log no minimum lies at or below 0. The density and the Jacobian both vanish there, so avoid 0/0.
        density = self.extreme.depth.pdf(depths) / np.maximum(scale.stretch(depths), np.finfo(float).tiny)
        return scale.beyond(distances, origin), density
