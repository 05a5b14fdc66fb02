"""Draws paths from the posterior, which is a mixture over its hypotheses."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from bridgemin.core.base import Bools, Floats
from bridgemin.core.gaussian.sampling import systematic_resample
from bridgemin.core.paths.scale import Scale
from bridgemin.core.paths.steps import Paths
from bridgemin.readings.learned.inference.posterior import Posterior
from bridgemin.readings.learned.inference.volatility import factors_of_paths

# From this many paths on, half are antithetic. In a smaller set the mirror images would be visible.
MIRRORED_FROM = 256
MEDIAN_REACH = 2


class Parameters(NamedTuple):
    """The parameters of each path.

    Attributes:
        hypothesis: The index of its hypothesis.
        factor: The factor on its variance.
        mirrors: Whether it may be antithetic.
        timing: A uniform number that places its jumps.
        following: A uniform number that says how far it follows a guide beyond the range that the readings have seen.
    """

    hypothesis: Any
    factor: Any
    mirrors: Any
    timing: Any
    following: Any


def draw_parameters(posterior: Posterior, count: int, rng: np.random.Generator) -> Floats:
    """A row of `Parameters` for each path, in the order of the hypotheses."""
    counts = systematic_resample(posterior.weights, count, rng.random())
    factors = np.repeat([one.size for one in posterior.hypotheses], counts)
    factors *= factors_of_paths(posterior.spikes, [one.kernel for one in posterior.hypotheses], counts, rng)
    if posterior.readings.noise is None:
        # The overall variance was integrated out, so it is drawn here from its scaled inverse chi-square posterior.
        factors *= posterior.degrees_of_freedom / rng.chisquare(posterior.degrees_of_freedom, count)
    numbers = np.repeat(np.arange(len(counts), dtype=float), counts)
    return np.column_stack(
        Parameters(numbers, factors, np.full(count, count >= MIRRORED_FROM), *rng.random((2, count)))
    )


def draw_paths(posterior: Posterior, times: Floats, parameters: Parameters, rng: np.random.Generator) -> Paths:
    """Draw paths at sorted, distinct times. The step between two times is a bridge only if it contains no reading."""
    readings = posterior.readings
    rows = readings.around(times)
    t = readings.t[rows]
    grid, gaps = np.union1d(times, t), t.searchsorted(times)
    wanted = slice(None) if len(grid) == len(times) else grid.searchsorted(times)
    is_read = t[np.minimum(gaps, len(t) - 1)] == times
    curving = Curving(times, is_read, is_bridge=gaps[1:] == gaps[:-1] + is_read[:-1])
    # Most step lengths repeat to single precision, so each distinct length is computed only once.
    lengths, of_step = np.unique((np.diff(times) / readings.usual_step).astype(np.float32), return_inverse=True)

    numbers, firsts, counts = np.unique(parameters.hypothesis.astype(int), return_index=True, return_counts=True)
    hypotheses = [posterior.hypotheses[number] for number in numbers]
    on_scale = {scale: readings.scaled(scale, rows) for scale in {one.scale for one in hypotheses}}
    curves = {scale: readings.mean.curves(grid, scale, own.centre, own.unit) for scale, own in on_scale.items()}
    read, grid = readings.steps_since_start(t), readings.steps_since_start(grid)
    y, lift = np.empty((2, len(times), counts.sum()))
    sd = np.empty((len(times) - 1, counts.sum()))
    jumps = np.empty(sd.shape) if len(readings.jumps.gaps) else None
    for number, first, count in zip(numbers, firsts, counts, strict=True):
        kernel, scale, size, fit = posterior.hypotheses[number]
        own, scaled = slice(first, first + count), on_scale[scale]
        process = fit if len(rows) == len(fit.t) else posterior.process(kernel, size, read, scaled)
        mirrored = count // 2 if parameters.mirrors[first] else 0
        mean, departures = process.draw(grid, count - mirrored, rng, curves[scale])
        # The guide is linear between its readings, so the curvature correction leaves out the regressors.
        lift[:, own] = curving.lift(scaled.unit * (mean - curves[scale] @ process.coefficients)[wanted])[:, None]
        mean, departures = scaled.centre + scaled.unit * mean[wanted], departures[wanted]
        of_gaps = (
            scaled.unit * np.sqrt(posterior.localities[number].factors_of_gaps(process.innovations**2 / size))[gaps]
        )
        spread = np.outer(of_gaps, np.sqrt(parameters.factor[own]))
        y[:, own] = mean[:, None] + np.hstack([departures, -departures[:, :mirrored]]) * spread
        if jumps is not None:
            so_far = readings.jumps.put_back(scale, times, parameters.timing[own])
            y[:, own], jumps[:, own] = y[:, own] + so_far, np.diff(so_far, axis=0)
        if readings.noise is None:
            # Rounding makes the paths miss a reading slightly, which matters if a level equals that reading.
            y[is_read, own] = scale.of(readings.x[rows[gaps[is_read]]])[:, None]
        sd[:, own] = np.sqrt(kernel.bridge_variances(lengths.astype(float)))[of_step, None] * spread[1:]
    ends = None if jumps is None else y[1:] - jumps
    return Paths(times, y, sd, Scale.of_paths([one.scale for one in hypotheses], counts), lift, ends)


def with_guide_uncertainty(
    posterior: Posterior, paths: Paths, parameters: Parameters, departures: Floats, variances: Floats
) -> Paths:
    """Add the guide's uncertainty: its `departures` from linear interpolation, and its `variances` on each step.

    Nothing shows how the series responds once the guide leaves the range that it had at the readings. So each path
    follows it only up to some distance beyond that range, which is log-logistic with the median MEDIAN_REACH ranges.
    """
    guide = posterior.readings.guide
    assert guide is not None
    values, y, sd = guide.at(paths.t)[:, None], paths.y.copy(), paths.sd.copy()
    numbers, firsts, counts = np.unique(parameters.hypothesis.astype(int), return_index=True, return_counts=True)
    for number, first, count in zip(numbers, firsts, counts, strict=True):
        _, scale, _, fit = posterior.hypotheses[number]
        own, scale, coefficient = slice(first, first + count), guide.within_reach(scale), fit.coefficients[-1]
        drawn, spread = values + departures[:, own], np.sqrt(variances[:, own])
        low, high = scale.of(guide.extremes)
        reach = MEDIAN_REACH * (high - low) * parameters.following[own] / (1 - parameters.following[own])
        y[:, own] += coefficient * (np.clip(scale.of(drawn), low - reach, high + reach) - scale.of(values))
        if scale.side:
            # A logarithm is steep near its origin, so a step's sd is transformed outwards from the end further from it.
            further = (np.maximum if scale.side > 0 else np.minimum)(drawn[:-1], drawn[1:])
            spread = scale.of(further + scale.side * spread) - scale.of(further)
        sd[:, own] = np.sqrt(sd[:, own] ** 2 + (coefficient * spread) ** 2)
    return replace(paths, y=y, sd=sd, ends=None if paths.ends is None else paths.ends + (y - paths.y)[1:])


class Curving:
    """Corrects straight steps for curvature. On a step of length h, a curve averages h^2 y''/12 below its chord.

    The posterior mean is smooth between readings, so its second differences there give y''. A reading is never moved,
    so the times next to it take over its share of the correction.
    """

    def __init__(self, times: Floats, is_read: Bools, is_bridge: Bools) -> None:
        self._lengths = np.diff(times)
        before, after = self._lengths[:-1], self._lengths[1:]
        shares = (1 + is_read[:-2] / 2 + is_read[2:] / 2) * (~is_read[1:-1] & is_bridge[:-1] & is_bridge[1:])
        shorter = np.minimum(before, after)
        self._weights = -shares * shorter * (shorter / (before + after)) / 6

    def lift(self, mean: Floats) -> Floats:
        lift = np.zeros(len(mean))
        lift[1:-1] = self._weights * np.diff(np.diff(mean) / self._lengths)
        return lift
