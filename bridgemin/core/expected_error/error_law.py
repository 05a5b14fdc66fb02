"""The whole law of the error of fixed times on a Brownian path of unit variance, without random numbers.

The error exceeds e if the path *dips*: if somewhere it falls more than e below its lowest sample. We split that event
by which sample is the lowest, and measure heights from that sample's value. Every sample then has a height of at least
0, and a step of length h from the height u to the height v dips with the chance exp(-2 (u + e)(v + e)/h).

As in `staying_above`, a density is carried from one sample to the next and cut off below 0. Beside it goes the part of
it that has dipped. One sweep from each end gives the densities that arrive at the height 0 at each sample, from the
left and from the right. Their product is the density that this sample is the lowest.

A bridge is swept for many values of the lowest sample, since the heights of its ends depend on that value. With a free
end any heights will do, so one sweep from a flat density serves.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from math import asinh, ceil, inf, isnan, log, pi, sqrt
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Chebyshev
from scipy.special import erfc

from bridgemin.core.base import AccuracyError, Estimate, Floats
from bridgemin.core.expected_error.convergence import REFINEMENTS, SIGMAS, TOLERANCE, converged_values
from bridgemin.core.expected_error.lowest_sample import level_rule
from bridgemin.core.expected_error.staying_above import (
    BAND_SDS,
    LEAST_EXPONENT,
    LEAST_MASS,
    Chain,
    Grids,
    spread,
)
from bridgemin.core.quadrature import find_roots, panel_rule
from bridgemin.core.simulators.ou import FREE, UnitBridge

# The grids leave out about this much probability, so a smaller chance is given as 0.
LEAST_CHANCE = 1e-12
# A quantile with less probability than this on one side would have under five right digits.
THINNEST_TAIL = 1e-5
# The most densities in one sweep, which is about a minute's work in all, and the most that are held at once.
MOST_WORK = 1e9
MOST_HELD = 2e6
# The degree of the interpolating polynomial: a base, and more for each unit of its range. It may be doubled twice.
BASE_DEGREE = 18
DEGREE_PER_UNIT = 6
DOUBLINGS = 2
# The polynomial is accurate if this many of its last coefficients are negligible.
CHECKED_COEFFICIENTS = 3


class Stop(NamedTuple):
    """A sample in a sweep: its grid of heights, and the length and the mean rise of the step that leads to it."""

    heights: Floats
    weights: Floats
    step: float
    drift: float = 0.0


class Densities(NamedTuple):
    """The density of all paths, and for each error that of the paths which have dipped by more.

    The axes are the height or the sample, the error, and the value of the lowest sample.
    """

    whole: Floats
    dipped: Floats


@dataclass(frozen=True)
class ErrorLaw:
    """The law of an error. `polynomial` is the chance of exceeding e, in z = asinh(e/scale).

    That variable resolves both the small errors that short steps leave and the large ones of long steps.
    """

    polynomial: Chebyshev
    scale: float

    @classmethod
    def of(cls, rise: float, t: Floats) -> "ErrorLaw":
        """The law for the times t on a bridge, or with a free end if `rise` is FREE. May raise AccuracyError."""
        return _cached_law(None if isnan(rise) else rise, t.tobytes())

    @property
    def _top(self) -> float:
        return float(self.polynomial.domain[1])

    def sf(self, errors: Floats) -> Floats:
        """The chance of exceeding each error, to an absolute 1e-8. `chances_above` is better far in the tail."""
        z = np.minimum(np.arcsinh(errors / self.scale), self._top)
        return np.asarray(np.clip(self.polynomial(z), 0.0, 1.0))

    def quantile(self, share: float) -> float:
        if min(share, 1 - share) < THINNEST_TAIL:
            raise AccuracyError(f"the quantile {share:.15g} lies too far in a tail")
        return self.scale * float(np.sinh(find_roots(lambda z: self.polynomial(z) - (1 - share), 0.0, self._top)))

    def moment(self, order: int) -> float:
        """The mean of the error to the power k, which is the integral of k e^(k - 1) P(error > e)."""
        z, weight = panel_rule(np.array([0.0, self._top]), len(self.polynomial))
        integrand = order * np.sinh(z) ** (order - 1) * np.cosh(z) * self.polynomial(z)
        return self.scale**order * float(weight @ integrand)

    @property
    def mean(self) -> Estimate:
        return Estimate(self.moment(1), TOLERANCE * self.scale * np.sinh(self._top))

    @property
    def std(self) -> float:
        return sqrt(self.moment(2) - self.moment(1) ** 2)


@lru_cache(maxsize=1024)
def _cached_law(rise: float | None, times: bytes) -> ErrorLaw:
    t = np.frombuffer(times)
    scale, largest = _range_of_errors(rise, t)
    top = asinh(largest / scale)

    def chances(z: Floats) -> Floats:
        return chances_above(FREE if rise is None else rise, t, scale * np.sinh(z))

    for doubling in range(DOUBLINGS + 1):
        degree = 2**doubling * ceil(BASE_DEGREE + DEGREE_PER_UNIT * top)
        polynomial = Chebyshev.interpolate(chances, degree, domain=[0, top])
        if np.abs(polynomial.coef[-CHECKED_COEFFICIENTS:]).max() < TOLERANCE:
            return ErrorLaw(polynomial, scale)
    raise AccuracyError("the law of the error did not converge")


def _range_of_errors(rise: float | None, t: Floats) -> tuple[float, float]:
    """The smallest size of error at which the law has any detail, and a size that the error is sure to be under."""
    steps = np.diff(np.union1d(t, [0.0, 1.0]))
    exponent = log(len(steps) / LEAST_CHANCE)
    # A step dips with a chance of at most exp(-2 e^2/h).
    largest = sqrt(exponent * steps.max() / 2)
    if rise is None:
        largest = max(largest, BAND_SDS * sqrt(1 - t.max()))
    else:
        # The error is at most the minimum's depth below the lower end, which exceeds e with exp(-2 e (e + rise)).
        largest = min(largest, exponent / (abs(rise) + sqrt(rise**2 + 2 * exponent)))
    return min(sqrt(steps.min()), largest / SIGMAS), largest


def chances_above(rise: float, t: Floats, errors: Floats) -> Floats:
    """The chance that the error of the times t exceeds each of `errors`. `rise` may be FREE.

    Raises AccuracyError if they cannot be computed.
    """
    if isnan(rise):
        times = np.union1d(t, [0.0])
        chances, _ = converged_values(lambda fineness: _with_free_end(times, errors, fineness), "the law of the error")
    else:
        # A falling bridge is a rising one, run backwards.
        times = np.union1d(t if rise >= 0 else 1 - t, [0.0, 1.0])
        chain = Chain.of(UnitBridge(0.0, abs(rise)), times)
        if chain.is_empty:
            return np.exp(-2 * errors * (errors + abs(rise)))
        chances, _ = converged_values(
            lambda fineness: _on_bridge(chain, abs(rise), errors, fineness), "the law of the error"
        )
    return np.where(chances < LEAST_CHANCE, 0.0, np.minimum(chances, 1.0))


def _on_bridge(chain: Chain, rise: float, errors: Floats, fineness: float) -> Floats:
    """The chances on the bridge from 0 to `rise`. Either a sample is the lowest, or the start is."""
    levels, level_weights = level_rule(chain, fineness)
    # The first level, 0, is for the case in which the start is the lowest.
    depths = np.append(0.0, -levels)
    grids = Grids.of_chain(chain, fineness)
    rules = [grids.rule(sample) for sample in range(len(chain.index))]
    # Each level has all its density at one height of the end.
    at_an_end = np.eye(len(depths))[:, None, :]

    chances = []
    for part in _in_parts(errors, grids, len(depths), fineness):
        start = Densities(at_an_end, np.zeros((len(depths), len(part), len(depths))))
        forwards = [Stop(*rule, step, rise * step) for rule, step in zip(rules, chain.steps, strict=False)]
        forwards.append(Stop(np.array([rise]), np.ones(1), chain.steps[-1], rise * chain.steps[-1]))
        backwards = [
            Stop(*rule, step, -rise * step) for rule, step in zip(rules[::-1], chain.steps[::-1], strict=False)
        ]
        left, past_last = _sweep(depths, start, forwards, part)
        right, _ = _sweep(depths + rise, start, backwards, part)
        by_level = _dipped_on_either_side(Densities(left.whole[:-1], left.dipped[:-1]), right)
        chances.append(by_level[:, 1:] @ level_weights + past_last.dipped[0, :, 0])
    # Without its drift, a path arrives at the bridge's end with the density 1/sqrt(2 pi).
    return sqrt(2 * pi) * np.concatenate(chances)


def _with_free_end(t: Floats, errors: Floats, fineness: float) -> Floats:
    """The chances on a path with a free end. The times t begin with 0, and need not reach 1."""
    steps, unsampled = np.diff(t), 1 - t[-1]
    if not len(steps):
        return np.asarray(erfc(errors / sqrt(2)))
    # A step of infinite length puts no demand on a grid.
    around = np.concatenate([[inf], steps, [unsampled or inf]])
    curve_sd = 1 / np.sqrt(1 / around[:-1] + 1 / around[1:])
    # A sample's grid reaches as high as a path can fall in the time that the sweep has left.
    forward, backward = (
        Grids.covering(np.zeros(len(t)), SIGMAS * np.sqrt(time_left), curve_sd, fineness, steps.min())
        for time_left in (t[-1] - t, t)
    )

    def from_an_end(grids: Grids, order: range, lengths: Floats, free_time: float, part: Floats) -> Densities:
        heights, weights = _with_height_zero(*grids.rule(order[0]))
        dips = erfc((heights[:, None] + part) / sqrt(2 * free_time)) if free_time else 0 * heights[:, None] * part
        start = Densities(weights[:, None, None], (weights[:, None] * dips)[..., None])
        stops = (Stop(*grids.rule(sample), step) for sample, step in zip(order[1:], lengths, strict=True))
        arrivals, _ = _sweep(heights, start, stops, part)
        return Densities(np.insert(arrivals.whole, 0, 1.0, 0), np.insert(arrivals.dipped, 0, dips[0, :, None], 0))

    chances = []
    for part in _in_parts(errors, max(forward, backward, key=lambda grids: grids.nodes.sum()), 1, fineness):
        left = from_an_end(forward, range(len(t)), steps, 0.0, part)
        right = from_an_end(backward, range(len(t))[::-1], steps[::-1], unsampled, part)
        chances.append(_dipped_on_either_side(left, right)[:, 0])
    return np.concatenate(chances)


def _in_parts(errors: Floats, grids: Grids, levels: int, fineness: float) -> Iterator[Floats]:
    """The errors, in parts whose densities fit in memory. Raises AccuracyError if all of them are too much work."""
    # The first refinement is always made, and has more of both heights and levels.
    if grids.nodes.sum() * levels * len(errors) * (REFINEMENTS[0] / fineness) ** 2 > MOST_WORK:
        raise AccuracyError(f"{len(grids.nodes):,} points are too many, or some lie too close together")
    size = max(1, int(MOST_HELD / (grids.nodes.max() * levels)))
    return (errors[start : start + size] for start in range(0, len(errors), size))


def _dipped_on_either_side(left: Densities, right: Densities) -> Floats:
    """The density of a dip before or after the lowest sample, summed over the samples. `right` has the last first."""
    whole, dipped = right.whole[::-1], right.dipped[::-1]
    return np.asarray((left.dipped * whole + (left.whole - left.dipped) * dipped).sum(axis=0))


def _with_height_zero(heights: Floats, weights: Floats) -> tuple[Floats, Floats]:
    return np.append(0.0, heights), np.append(0.0, weights)


def _sweep(heights: Floats, mass: Densities, stops: Iterable[Stop], errors: Floats) -> tuple[Densities, Densities]:
    """Carry the mass at these heights through the stops.

    Returns:
        The densities that arrive at the height 0 at each stop, and the mass at the heights of the last stop.
    """
    both = np.concatenate(mass, axis=1)
    at_zero = []
    for stop in stops:
        targets, weights = _with_height_zero(stop.heights, stop.weights)
        density = _spread(heights + stop.drift, both, targets, stop.step)
        fresh = _fresh_dips(heights, both, targets, stop, errors)
        density[: len(fresh), 1:] += fresh
        norm = 1 / sqrt(2 * pi * stop.step)
        at_zero.append(norm * density[0])
        density *= norm * weights[:, None, None]
        density += LEAST_MASS
        heights, both = targets, density
    arrivals = np.array(at_zero)
    return Densities(arrivals[:, :1], arrivals[:, 1:]), Densities(both[1:, :1], both[1:, 1:])


def _fresh_dips(heights: Floats, both: Floats, targets: Floats, stop: Stop, errors: Floats) -> Floats:
    """The density of the paths that first dip during this step, at the targets that are low enough to have any.

    The transition density times the chance of a dip is a normal curve around the mirror image of the height u, times
    one factor for u and one for the target v. So all the errors share one matrix. With the drift d >= 0, it is

        exp(-(u + v - d)^2/2h) exp(-2 u (e + d)/h) exp(-2 (v + e) e/h),

    and for d < 0 the two heights change places.
    """
    h, drift = stop.step, stop.drift
    reach = BAND_SDS * sqrt(h) + abs(drift)
    u, v = heights[heights < reach, None], targets[targets < reach, None]
    of_source = -2 * u * (errors + max(drift, 0)) / h
    of_target = -2 * (v * (errors + max(-drift, 0)) + errors**2) / h
    not_yet = both[: len(u), :1] - both[: len(u), 1:]
    not_yet *= np.exp(np.maximum(of_source, LEAST_EXPONENT))[..., None]
    mirrored = _spread(abs(drift) - u[::-1, 0], not_yet[::-1], v[:, 0], h)
    return mirrored * np.exp(np.maximum(of_target, LEAST_EXPONENT))[..., None]


def _spread(source: Floats, mass: Floats, targets: Floats, step: float) -> Floats:
    """`staying_above.spread`, for a mass that has two further axes."""
    flat = mass.reshape(len(source), mass.shape[1] * mass.shape[2])
    return spread(source, flat, targets, 1 / (2 * step)).reshape(len(targets), *mass.shape[1:])
