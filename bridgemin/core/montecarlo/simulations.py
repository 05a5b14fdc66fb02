"""Blocks of draws of the minimum and of its location, reduced to sums."""

from dataclasses import dataclass

import numpy as np

from bridgemin.core.base import DRAWS, Floats, Ints, Sums
from bridgemin.core.bridge.draws import draw_from_mixture, locate_by_mixture
from bridgemin.core.bridge.laws.extreme_law import ValueScale
from bridgemin.core.bridge.mixture import Mixture
from bridgemin.core.bridge.rejection import RejectionLocator
from bridgemin.core.montecarlo.summaries import power_sums, sketch

# A block is about a tenth of a second's work. Its size determines the random stream, so changing these changes results.
NUMBERS_IN_A_BLOCK = 2**24
SMALLEST_BLOCK = 256
LARGEST_BLOCK = 2**20


def block_size(simulation: "MinimumSimulation | LocationSimulation") -> int:
    return int(np.clip(NUMBERS_IN_A_BLOCK // len(simulation.mixture), SMALLEST_BLOCK, LARGEST_BLOCK))


@dataclass(frozen=True)
class MinimumSimulation:
    """Draws of how far the extreme lies beyond the best point. `edges` are such distances too, and `levels` are depths.

    Moments are those of the distance divided by `centre`, usually its exact mean, which makes them independent of
    scale. Quantiles are those of the depth divided by `typical_depth`, up to `top`. Depth and distance differ only
    under log, where the distance cannot tell apart minima near 0. With `keeps_draws`, a block also returns the
    depths themselves.
    """

    mixture: Mixture
    scale: ValueScale
    centre: float
    typical_depth: float
    top: float
    edges: Floats
    levels: Floats
    keeps_draws: bool = False

    def __call__(self, count: int, rng: np.random.Generator) -> Sums:
        drawn = draw_from_mixture(self.mixture, count, rng, locate=None)
        distance = self.scale.distance(drawn.depth)
        relative = distance / self.centre
        sums: Sums = {
            "sketch": sketch(drawn.depth / self.typical_depth, self.top),
            "powers": power_sums(np.subtract(relative, 1, out=relative)),
            "holders": np.bincount(drawn.holder, minlength=len(self.mixture)),
            "bins": np.histogram(distance, self.edges)[0],
            "passed": np.array([np.count_nonzero(drawn.depth >= level) for level in self.levels], dtype=np.int64),
        }
        if self.keeps_draws:
            sums[DRAWS] = drawn.depth
        return sums


@dataclass(frozen=True)
class LocationSimulation:
    """Draws of the time of the extreme, counted in bins.

    `start` and `end` give each piece's times in units of one bin. With `most_trials`, the draws are by rejection.
    With `keeps_draws`, a block also returns the times themselves, in those units, and in a second row the depths.
    """

    mixture: Mixture
    start: Floats
    end: Floats
    bins: int
    most_trials: int | None = None
    keeps_draws: bool = False

    def __call__(self, count: int, rng: np.random.Generator) -> Sums:
        rejection = RejectionLocator(self.most_trials) if self.most_trials else None
        drawn = draw_from_mixture(self.mixture, count, rng, rejection or locate_by_mixture)
        start, end = self.start[drawn.holder], self.end[drawn.holder]
        times = start + (end - start) * drawn.fraction
        # A fraction that rounds to 1 must not spill into the bin after the piece.
        index: Ints = np.minimum(times, np.ceil(end) - 1).astype(np.int64)
        sums: Sums = {
            "bins": np.bincount(np.clip(index, 0, self.bins - 1), minlength=self.bins),
            "capped": np.array(rejection.capped if rejection else 0),
        }
        if self.keeps_draws:
            sums[DRAWS] = np.stack([times, drawn.depth])
        return sums
