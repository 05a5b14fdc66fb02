"""The comparison engine: the errors of several designs on common paths, and the statistics of those errors.

A design's error on a path is its lowest sampled value less the path's minimum. All designs sample the same paths, so
a hard path is hard for all of them, and quotients of their mean errors are more precise than on separate paths.

Paths come in blocks, and only sums are kept from each block. The *powers* of a quantity are the sums of its powers 0 to
3 over the paths, so `powers[0]` counts the paths and `powers[1]` is the total.
"""

from copy import deepcopy
from dataclasses import dataclass
from math import hypot, isnan, nan, sqrt
from typing import Literal, NamedTuple

import numpy as np

from bridgemin.core.base import DRAWS, Floats, Sums
from bridgemin.core.montecarlo.summaries import sketch
from bridgemin.core.simulators import conditional_minimum
from bridgemin.core.simulators.base import SampledPaths, Simulator, TimedValues
from bridgemin.core.simulators.grid import COARSENING, GridPaths
from bridgemin.core.simulators.markov import MarkovPaths
from bridgemin.core.simulators.ou import UnitBridge
from bridgemin.core.strategies import Design, Seen

# What stands for a path's minimum: its mean given the sampled points, a simulation of that mean, or a draw.
Subtract = Literal["expected", "inner-draws", "path"]
# A block's arrays take a few megabytes. Its size determines the random stream, so changing it changes results.
NUMBERS_IN_A_BLOCK = 2**18
# The relative cost of a sample that a user's function takes in Python. It shrinks blocks, so processes can share them.
COST_OF_A_CALL = 128
# A grid is trusted if a coarser one misses less than this fraction of the minimum's depth below the ends.
MOST_DEPTH_LOST = 0.2
# Cochran's rule: a normal interval for a mean needs over 28 + 25 skewness^2 values.
COCHRAN_BASE = 28
COCHRAN_PER_SKEWNESS = 25
# A variance under this share of the mean square is mostly rounding, and so is the skewness that comes from it.
ROUNDING_SHARE = 1e-8
# The cube of a smaller variance underflows.
SMALLEST_VARIANCE = 1e-100
# The largest error whose quantiles can be found, in units of the bridge's sd. The smallest is 2^64 times less.
SKETCH_TOP = 1e5


class Measured(NamedTuple):
    """A Monte Carlo estimate and its standard error. A field is NaN if there are too few paths to give it."""

    value: float
    standard_error: float


@dataclass(frozen=True)
class ErrorSimulation:
    """The simulation for one simulator, bridge and n. The designs assume the sd `assumed_sd`, in the bridge's units.

    The last three fields ask for more than the mean errors. All that they add is measured from each path's own minimum,
    whatever `subtract` is, and is drawn last, so that it changes nothing else.

    Attributes:
        tolerances: Unless it is None, sum the distribution of the errors, and count those above each of these.
        locates: Sum the distances in time from the best sample to the minimum.
        keeps_draws: Keep each path's error and distance.
    """

    simulator: Simulator
    bridge: UnitBridge
    designs: tuple[Design, ...]
    assumed_sd: float = 1.0
    subtract: Subtract = "path"
    inner_draws: int = 1000
    tolerances: tuple[float, ...] | None = None
    locates: bool = False
    keeps_draws: bool = False

    @property
    def block(self) -> int:
        """The number of paths in a block."""
        samples = sum(design.n * (COST_OF_A_CALL if design.own_search else 1) for design in self.designs)
        cost = self.simulator.cost(self.bridge) + samples
        return max(1, int(NUMBERS_IN_A_BLOCK / cost))

    def __call__(self, count: int, rng: np.random.Generator) -> Sums:
        """Run one block of `count` paths.

        Returns:
            "powers", the powers of each design's error, one row a design; "products", the sums of the products of
            each two designs' errors; for paths on a grid, the sums of `_grid_sums`; and those of `_own_sums`.
        """
        paths = self.simulator.draw(self.bridge, count, rng)
        # With this copy, random designs choose the same times again on a coarser grid.
        replay = deepcopy(rng)
        seen = [design.sample(paths, self.assumed_sd, rng) for design in self.designs]
        lowest = np.stack([one.lowest() for one in seen])
        minimum = None if self.subtract == "path" else self._expected_minimum(paths, rng)
        sums: Sums = {}
        if self.tolerances is not None or self.locates or self.keeps_draws:
            own = paths.lowest_point()
            sums = self._own_sums(lowest - own.x, _distances(seen, own, paths.resolution))
            minimum = own.x if minimum is None else minimum
        elif minimum is None:
            minimum = paths.minimum()
        errors = lowest - minimum
        sums |= {"powers": _powers(errors), "products": np.einsum("ip,jp->ij", errors, errors)}
        if isinstance(paths, GridPaths):
            sums |= self._grid_sums(paths, lowest, minimum, replay)
        return sums

    def _own_sums(self, errors: Floats, distances: Floats) -> Sums:
        """The sums that were asked for of the errors and the distances, which have one row for each design."""
        sums: Sums = {}
        if self.tolerances is not None:
            sums["own_powers"], sums["square_powers"] = _powers(errors), _powers(errors**2)
            sums["sketch"] = np.stack([sketch(row, SKETCH_TOP) for row in errors])
            sums["above"] = (errors[..., None] > np.array(self.tolerances)).sum(axis=1)
            # A sample on a grid can be the minimum itself.
            sums["zeros"] = (errors == 0).sum(axis=1)
        if self.locates:
            sums["distance_powers"] = _powers(distances)
        if self.keeps_draws:
            sums[DRAWS] = np.stack([errors, distances], axis=1)
        return sums

    def _expected_minimum(self, paths: SampledPaths, rng: np.random.Generator) -> Floats:
        if not isinstance(paths, MarkovPaths) or self.bridge.beta:
            raise ValueError("the expected minimum given the points is known for Brownian paths only")
        if self.subtract == "expected":
            return conditional_minimum.by_quadrature(paths.t, paths.x)
        return conditional_minimum.by_inner_draws(paths.t, paths.x, self.inner_draws, rng)

    def _grid_sums(self, paths: GridPaths, lowest: Floats, minimum: Floats, replay: np.random.Generator) -> Sums:
        """Sums that measure the grid's bias, from how results shift when the same paths are read on a coarser grid."""
        coarse = paths.coarser()
        coarse_lowest = [design.sample(coarse, self.assumed_sd, replay).lowest() for design in self.designs]
        shift = coarse.minimum() - minimum
        sums = {
            "minimum_shift": _powers(shift),
            "depth": _powers(paths.ends.min(axis=1) - minimum),
            "design_shift": _powers(np.stack(coarse_lowest) - lowest),
        }
        if paths.order is None:
            next_shift = coarse.coarser().minimum() - coarse.minimum()
            return sums | {"next_shift": _powers(next_shift), "shift_products": np.array(shift @ next_shift)}
        # If the grid's minimum is too high by C step^order, the coarse one's is by COARSENING^order times as much.
        return sums | {"minimum_bias": _powers(shift / (COARSENING**paths.order - 1))}


def _distances(seen: list[Seen], minimum: TimedValues, resolution: float) -> Floats:
    """How far in time each design's best sample lies from the minimum. On a grid, a sample lies at its nearest node."""
    times = np.stack([one.time_of_lowest() for one in seen])
    return np.asarray(np.abs(np.rint(times / resolution) * resolution - minimum.t))


def _powers(values: Floats) -> Floats:
    """The sums of the powers 0 to 3 over the last axis, which runs over paths. They form the new last axis."""
    return np.stack([(values**power).sum(axis=-1) for power in range(4)], axis=-1)


def mean_and_error(powers: Floats) -> Measured:
    """The mean of one quantity, from its powers."""
    count, total, squares, _ = powers
    mean = float(total / count)
    if count < 2:
        return Measured(mean, nan)
    variance = max(0.0, squares / count - mean**2)
    return Measured(mean, sqrt(variance / (count - 1)))


def grid_bias(sums: Sums) -> Measured:
    """How far the grid's minimum lies above the path's, on average.

    Where the order of the bias is not known, two coarsenings in a row measure it. If they raise the minimum by a and
    then by b, then COARSENING^order is b/a, and the bias is a^2/(b - a), as in Aitken's extrapolation. Its standard
    error is by the delta method. The result is NaN if the shifts do not shrink as the grid gets finer.
    """
    if "minimum_bias" in sums:
        return mean_and_error(sums["minimum_bias"])
    count = sums["minimum_shift"][0]
    (a, a_error), (b, b_error) = mean_and_error(sums["minimum_shift"]), mean_and_error(sums["next_shift"])
    if a == 0:
        return Measured(0.0, 0.0)
    if b <= a or count < 2:
        return Measured(nan, nan)
    order_factor = a / (b - a)
    slope_a, slope_b = order_factor * (2 + order_factor), -(order_factor**2)
    covariance = (sums["shift_products"] / count - a * b) / (count - 1)
    variance = (slope_a * a_error) ** 2 + (slope_b * b_error) ** 2 + 2 * slope_a * slope_b * covariance
    return Measured(a * order_factor, sqrt(max(0.0, variance)))


def grid_resolves(sums: Sums) -> bool:
    """Whether the grid is fine enough for the power law that its estimated bias rests on."""
    shift = mean_and_error(sums["minimum_shift"]).value
    depth = mean_and_error(sums["depth"]).value
    return shift < MOST_DEPTH_LOST * depth and not isnan(grid_bias(sums).value)


def too_skewed(powers: Floats) -> bool:
    """Whether the paths are too few for the mean of so skewed a quantity to be nearly normal."""
    count = powers[0]
    mean, mean_square, mean_cube = powers[1:] / count
    variance = mean_square - mean**2
    squared_skewness = 0.0
    if variance > ROUNDING_SHARE * mean_square + SMALLEST_VARIANCE:
        squared_skewness = (mean_cube - 3 * mean * mean_square + 2 * mean**3) ** 2 / variance**3
    return bool(count <= COCHRAN_BASE + COCHRAN_PER_SKEWNESS * squared_skewness)


def quotient(sums: Sums, top: int, bottom: int) -> Measured:
    """The quotient R of the mean errors of two designs on the same paths, given by their places in the simulation.

    By the delta method, its standard error is sd(e_top - R e_bottom)/(sqrt(paths) mean(e_bottom)).
    """
    count, top_total, *_ = sums["powers"][top]
    _, bottom_total, *_ = sums["powers"][bottom]
    if bottom_total <= 0:
        return Measured(nan, nan)
    ratio = float(top_total / bottom_total)
    if count < 2:
        return Measured(ratio, nan)
    products = sums["products"]
    residual_squares = products[top, top] - 2 * ratio * products[top, bottom] + ratio**2 * products[bottom, bottom]
    return Measured(ratio, sqrt(max(0.0, residual_squares) * count / (count - 1)) / float(bottom_total))


def unpaired_quotient(top: Floats, bottom: Floats) -> Measured:
    """The quotient of two mean errors on separate paths, from their powers. Their squared relative errors add."""
    above, below = mean_and_error(top), mean_and_error(bottom)
    if below.value <= 0:
        return Measured(nan, nan)
    ratio = above.value / below.value
    return Measured(ratio, hypot(above.standard_error, ratio * below.standard_error) / below.value)
