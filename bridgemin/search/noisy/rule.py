"""The rule for a noisy function: an even grid first, and then the greatest augmented expected improvement.

That is the expected improvement on the lowest posterior mean, times 1 - s/sqrt(s^2 + d^2), where s is the sd of the
noise and d the posterior sd of the function. The factor stops the search from evaluating one place for ever. Each point
of a batch counts as evaluated while the next is chosen, which lowers d around it and leaves the mean as it is.

A steep function's range dwarfs its dip, which would then pass for noise. So its heights h above the lowest value may be
*warped* to k log(1 + h/k), which keeps those under the *knee* k nearly as they are. The evidence chooses the knee.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from math import inf, pi, sqrt

import numpy as np
from scipy.special import ndtr

from bridgemin.core.base import AccuracyError, Bools, Floats
from bridgemin.search.evaluations import Evaluations
from bridgemin.search.noisy.posterior import NoisyPosterior
from bridgemin.search.rule.plan import NO_ROOM

# The fewest values from which both a function and its noise can be estimated.
FEWEST_VALUES = 5
# The initial grid's share of a budget, and then its smallest size, its size without a budget, and its largest size.
SHARE_ON_THE_GRID = 1 / 2
FEWEST_ON_THE_GRID, USUALLY_ON_THE_GRID, MOST_ON_THE_GRID = 5, 9, 33
# The candidates for the next point, as fractions of the range: an even grid, and offsets from the best point.
EVEN = np.linspace(0, 1, 257)
NEAR = np.outer([-1, 1], EVEN[1] * 0.6 ** np.arange(12)).ravel()
# Next to a failure, the expected improvement is multiplied by this factor, once for each failure in the run.
AFTER_A_FAILURE = 0.2
# Values are penalties if they lie PENALTY times further above the lowest value than all the others do. There must be at
# least FEWEST_OTHERS others, and they must cover SHARE_OF_OTHERS of the range of t that was tried.
PENALTY, FEWEST_OTHERS, SHARE_OF_OTHERS = 30, 4, 0.25
# A function is steep if it stays within 1/STEEP of its range from its lowest value over the share LOW_PART of the t.
STEEP, LOW_PART = 100, 0.25
# The knees that are tried for a steep function, as multiples of the height of that low part.
KNEES = (1, 0.1, 0.01)


def are_penalties(known: Evaluations) -> Bools:
    """Which values are penalties, such as 1e10, that mark a forbidden region. They would make the rest look flat."""
    if len(known.t) <= FEWEST_OTHERS:
        return np.full(len(known.t), False)
    order = known.heights.argsort(kind="stable")
    heights, widths = known.heights[order], np.gradient(known.t)[order]
    is_enough = (np.arange(len(order)) >= FEWEST_OTHERS - 1) & (widths.cumsum() >= SHARE_OF_OTHERS * widths.sum())
    is_cliff = (is_enough & (heights > 0))[:-1] & (heights[1:] > PENALTY * heights[:-1])
    highest_other = heights[is_cliff.argmax()] if is_cliff.any() else np.inf
    return np.asarray(known.heights > highest_other)


@dataclass(frozen=True)
class NoisyEvaluations:
    """All evaluations, sorted by time and with repeats, and the sd of their `noise` if that is stated.

    `everything` has the mean at each time, `known` those within the bounds of the search, and `failed` each time that
    ever failed. A *place* is a time rescaled so that the bounds of `everything` are 0 and 1.
    """

    everything: Evaluations
    known: Evaluations
    t: Floats
    x: Floats
    noise: Floats | None
    failed: Floats
    knee: float = inf

    def best_warped(self) -> "NoisyEvaluations":
        """These evaluations, with the knee that has the greatest evidence if the function is steep."""
        means = self.everything
        if len(means.t) < FEWEST_VALUES or self.posterior is None:
            return self
        low = np.quantile(means.heights, LOW_PART, weights=np.gradient(means.t), method="inverted_cdf")
        if not 0 < STEEP * low < 1:
            return self
        warped = [replace(self, knee=multiple * low * means.spread) for multiple in KNEES]
        return max([self, *warped], key=NoisyEvaluations._log_evidence)

    def _log_evidence(self) -> float:
        """The log density of the values: that of the standardised heights, plus the logarithm of the Jacobian."""
        assert self.posterior is not None
        return self.posterior.log_evidence + float(np.log(self._slopes / self.unit).sum())

    @property
    def _heights(self) -> Floats:
        heights: Floats = self.x - self.x.min()
        return heights if self.knee == inf else self.knee * np.log1p(heights / self.knee)

    @property
    def _slopes(self) -> Floats:
        return np.exp(-self._heights / self.knee)

    def places(self, times: Floats) -> Floats:
        return (times - self.everything.bounds[0]) / self.everything.span

    def times(self, fractions: Floats) -> Floats:
        """The sorted, distinct times that can be proposed at these fractions of the range that is searched."""
        low, high = self.known.bounds
        times = np.where(fractions < 1, low + np.maximum(fractions, 0) * self.known.span, high)
        return np.unique(np.clip(self.known.axis.rounded(times) if self.known.axis.step else times, low, high))

    @cached_property
    def unit(self) -> float:
        """The scale that standardises the values: the posterior models their warped heights over this unit."""
        sizes = np.append(self._heights - self._heights.mean(), 0 if self.noise is None else self._slopes * self.noise)
        return float(np.hypot.reduce(sizes)) / sqrt(len(self.x))

    @cached_property
    def posterior(self) -> NoisyPosterior | None:
        if len(self.t) < FEWEST_VALUES or not len(self.known.t):
            return None
        if self.unit == 0 or (self.noise is None and np.ptp(self.x) == 0):
            return None
        noise = None if self.noise is None else self.noise / self.unit
        return NoisyPosterior(self.places(self.t), self._heights / self.unit, noise, self._slopes)

    def values(self, y: Floats) -> Floats:
        """The values that the posterior's y stand for. Below the lowest value nothing is warped."""
        heights = self.unit * y
        if self.knee < inf:
            heights = np.where(heights > 0, self.knee * np.expm1(heights / self.knee), heights)
        return np.asarray(self.x.min() + heights)

    def chances_of_working(self, times: Floats) -> Floats:
        tried = self.known.tried
        return np.interp(times, tried, AFTER_A_FAILURE ** self.known.failures_in_a_row(tried))

    @cached_property
    def best(self) -> tuple[float, float]:
        """The evaluated time with the lowest posterior mean, and that mean."""
        assert self.posterior is not None
        means = self.posterior.weights @ self.posterior.means(self.places(self.known.t))
        return float(self.known.t[means.argmin()]), float(means.min())

    @property
    def candidates(self) -> Floats:
        if self.posterior is None:
            return self.times(EVEN)
        best = self.best[0]
        return np.union1d(best, self.times(np.append(EVEN, (best - self.known.bounds[0]) / self.known.span + NEAR)))

    def next_points(self, count: int, budget: int | None) -> Floats:
        """The next `count` times to evaluate. They are distinct, unless there are fewer candidates than that."""
        on_grid = USUALLY_ON_THE_GRID if budget is None else int(SHARE_ON_THE_GRID * budget) + 1
        grid = self.times(np.linspace(0, 1, np.clip(on_grid, FEWEST_ON_THE_GRID, MOST_ON_THE_GRID)))
        candidates, points = np.setdiff1d(np.union1d(self.candidates, grid), self.failed), np.empty(0)
        if not len(candidates):
            raise AccuracyError(NO_ROOM)
        if len(idle := np.setdiff1d(candidates, self.known.pending)):
            candidates = idle
        while len(points) < count and len(left := np.setdiff1d(candidates, points)):
            pending = np.append(self.known.pending, points)
            tried = np.union1d(self.known.tried, pending)
            if len(tried) < len(grid) and np.isin(grid, left).any():
                left = np.intersect1d(grid, left)
            elif self.posterior is not None:
                points = np.append(points, left[self._acquisition(self.posterior, left, pending).argmax()])
                continue
            points = np.append(points, _remotest(left, tried))
        return np.resize(points, count)

    def _acquisition(self, posterior: NoisyPosterior, times: Floats, pending: Floats) -> Floats:
        places = self.places(times)
        # Failed times count as pending, since nothing more can be learned there.
        sds = posterior.sds(places, self.places(np.append(pending, self.known.failed))) + np.finfo(float).tiny
        gains = self.best[1] - posterior.means(places)
        with np.errstate(over="ignore"):
            improvements = gains * ndtr(gains / sds) + sds * np.exp(-((gains / sds) ** 2) / 2) / sqrt(2 * pi)
        noise = posterior.noise_sds[:, None]
        augmented = improvements * (1 - noise / np.hypot(noise, sds))
        return np.asarray(posterior.weights @ augmented * self.chances_of_working(times))


def _remotest(times: Floats, tried: Floats) -> float:
    """The time that is furthest from all those tried. If several tie to within rounding, it is the earliest."""
    padded = np.concatenate([[-np.inf], tried, [np.inf]])
    after = padded.searchsorted(times)
    distances = np.minimum(times - padded[after - 1], padded[after] - times)
    return float(times[np.argmax(distances >= (1 - 1e-9) * distances.max())])
