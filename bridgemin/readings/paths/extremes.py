"""The law of the extreme of a stretch: the interface that questions use, and its estimate from drawn paths."""

from dataclasses import dataclass
from math import ceil
from typing import Any, Protocol

import numpy as np
from numpy.polynomial.chebyshev import chebder, chebfit, chebpts1, chebval
from numpy.typing import ArrayLike

from bridgemin.core.base import Floats, Ints
from bridgemin.core.paths.steps import Steps
from bridgemin.readings.paths.blocks import Blocks

# The tails of an exact law are approximated by polynomials of this degree, out to this share of what lies outside its
# interval. The shortest interval is sought among this many.
TAIL_DEGREE, LEAST_TAIL, CANDIDATES = 9, 0.005, 2000
# Its ends are refined until they miss by under this share of what lies outside. Failing that, a full search finds them.
NEWTON_STEPS, LARGEST_MISS = 4, 1e-7
# An interval from draws runs up to the most extreme reading if that makes it wider by at most this factor.
REACHING_THE_READING = 1.1


class Quantiles(Protocol):
    def ppf(self, q: ArrayLike) -> Any: ...


class Extreme(Protocol):
    """The laws of an extreme's value and time. With noisy readings, the value need not lie beyond the best reading."""

    @property
    def value(self) -> Quantiles: ...

    @property
    def time(self) -> Quantiles: ...

    @property
    def chances(self) -> Floats:
        """The probability that each gap holds the extreme."""

    @property
    def gains(self) -> Floats:
        """The mean amount by which each gap goes beyond the most extreme value at the ends of all the gaps."""


@dataclass(frozen=True)
class EmpiricalLaw:
    """A law that is given by its sorted draws."""

    draws: Floats

    def ppf(self, q: ArrayLike) -> Any:
        return np.interp(np.multiply(q, len(self.draws) - 1), np.arange(len(self.draws)), self.draws)


class ExactIntervals:
    """The `central` interval of a law with one mode, with its median, and its highest-density interval.

    A search for quantiles costs a dozen values of the cdf, however many are sought. So one search finds the central
    ones and the ends of both tails, and within each tail the cdf is approximated by a Chebyshev interpolant.
    """

    def __init__(self, law: Any, confidence: float) -> None:
        self._law, self._confidence, outside = law, confidence, 1 - confidence
        least = LEAST_TAIL * outside
        found = law.ppf([outside / 2, 0.5, (1 + confidence) / 2, least, outside, confidence, 1 - least])
        self.central, self._tails = found[:3], found[3:].reshape(2, 2)
        self._shares_below = np.linspace(least, outside - least, CANDIDATES)

    def shortest(self, bounds: tuple[float, float]) -> tuple[float, float]:
        """Minimise ppf(p + confidence) - ppf(p) over p. Clipping to the `bounds` may favour an extreme p."""
        (bottom, top), ((_, low_end), (high_start, _)) = self._law.support(), self._tails
        intervals = np.clip([(bottom, high_start), (low_end, top), self._shortest_inside()], *bounds)
        low, high = min(intervals, key=lambda ends: ends[1] - ends[0])
        return float(low), float(high)

    def _shortest_inside(self) -> Floats:
        middles, halves = self._tails.mean(axis=1), np.diff(self._tails)[:, 0] / 2
        nodes, grid = chebpts1(TAIL_DEGREE + 1), np.linspace(-1, 1, CANDIDATES)
        series = chebfit(nodes, self._law.cdf(middles + np.outer(nodes, halves)), TAIL_DEGREE)
        shares = np.array([self._shares_below, self._shares_below + self._confidence])
        cdfs = np.maximum.accumulate(chebval(grid, series), axis=1)
        places = np.array([np.interp(p, cdf, grid) for p, cdf in zip(shares, cdfs, strict=True)])
        lows, highs = middles[:, None] + halves[:, None] * places
        best = np.argmin(highs - lows)
        ends, wanted = np.array([lows[best], highs[best]]), shares[:, best]
        # Newton's method, with the slopes of the interpolants, makes the ends exact.
        with np.errstate(all="ignore"):
            densities = chebval(places[:, best], chebder(series), tensor=False) / halves
            for _ in range(NEWTON_STEPS):
                misses = self._law.cdf(ends) - wanted
                ends = ends - misses / densities
                if np.abs(misses).max() < LARGEST_MISS * (1 - self._confidence):
                    return np.asarray(ends)
        return np.asarray(self._law.ppf(wanted))


def shortest_of_draws(draws: Floats, confidence: float, reading: float, maximum: bool) -> tuple[float, float]:
    """The narrowest run of sorted draws that holds the share `confidence` of them.

    The extreme is often hardly beyond the most extreme `reading`, and a dense record's may equal it. Draws never quite
    reach it, so the interval from that reading is preferred if it is almost as narrow. The reading may be NaN.
    """
    steps = ceil(confidence * len(draws)) - 1
    low, high = draws[: len(draws) - steps], draws[steps:]
    best = int(np.argmin(high - low))
    reaching = (reading, high[0]) if maximum else (low[-1], reading)
    if reaching[1] - reaching[0] <= REACHING_THE_READING * (high[best] - low[best]):
        return float(reaching[0]), float(reaching[1])
    return float(low[best]), float(high[best])


class DrawnExtreme:
    """An `Extreme` estimated from drawn paths. `gaps` counts all gaps; those left out of the blocks cannot hold it.

    Args:
        reached: A value that the extreme is known to reach. Only what lies beyond it counts as a gain.
        remoter: The gaps to leave out of `nearer`, which is the law of the extreme over the other gaps.
    """

    def __init__(
        self,
        blocks: Blocks,
        gaps: int,
        maximum: bool,
        rng: np.random.Generator,
        reached: float | None = None,
        remoter: Ints | None = None,
    ) -> None:
        self.blocks, count = blocks, len(blocks.weights)
        # After multiplication by this sign, a larger value is a more extreme one.
        outwards = 1 if maximum else -1
        furthest, nearer = np.full((2, count), -np.inf)
        times, holders = np.zeros(count), np.zeros(count, dtype=np.int64)
        self.gains = np.zeros(gaps)
        for paths, steps in blocks:
            of_steps = steps.draw_extremes(maximum, rng)
            step = of_steps.argmax(axis=0) if maximum else of_steps.argmin(axis=0)
            extreme = of_steps[step, np.arange(len(step))]
            reach = outwards * steps.scale.values(extreme)
            is_new = (reach > furthest[paths]) | np.isneginf(furthest[paths])
            times[paths] = np.where(is_new, steps.draw_times(step, extreme, rng), times[paths])
            holders[paths] = np.where(is_new, steps.gap[step], holders[paths])
            furthest[paths] = np.maximum(reach, furthest[paths])

            own, of_gaps, at_ends = _by_gap(steps, of_steps, maximum)
            if reached is not None:
                at_ends = np.maximum(at_ends, outwards * reached)
            self.gains[own] += np.maximum(of_gaps - at_ends, 0).sum(axis=1) / count
            if remoter is not None:
                without = of_gaps[~np.isin(own, remoter)].max(axis=0, initial=-np.inf)
                nearer[paths] = np.maximum(without, nearer[paths])
        self.value, self.nearer = EmpiricalLaw(np.sort(outwards * furthest)), EmpiricalLaw(np.sort(outwards * nearer))
        self.time = EmpiricalLaw(np.sort(times))
        self.chances = np.bincount(holders, minlength=gaps) / count


def _by_gap(steps: Steps, of_steps: Floats, maximum: bool) -> tuple[Ints, Floats, Floats]:
    """The gaps of these steps, each path's extreme in each gap, and its extreme over their ends. Minima are negated."""
    firsts = np.flatnonzero(np.diff(steps.gap, prepend=-1))
    furthest, outwards = (np.maximum, 1) if maximum else (np.minimum, -1)
    at_ends = furthest(furthest.reduce(steps.left[firsts]), furthest.reduce(steps.right[firsts - 1]))
    counts = np.diff(firsts, append=len(steps.gap))
    of_gaps = np.empty((len(firsts), of_steps.shape[1]))
    # Gaps with the same number of steps are reduced together. NumPy's `reduceat` is several times slower.
    for count in np.unique(counts):
        alike = counts == count
        of_gaps[alike] = furthest.reduce(of_steps[firsts[alike, None] + np.arange(count)], axis=1)
    return steps.gap[firsts], outwards * steps.scale.values(of_gaps), outwards * steps.scale.values(at_ends)
