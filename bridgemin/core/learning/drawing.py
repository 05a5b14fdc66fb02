"""Paths from all the hypotheses of a posterior together."""

from typing import NamedTuple

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.learning.posterior import Posterior
from bridgemin.core.learning.volatility import factors_of_gaps, factors_of_paths
from bridgemin.core.learning.weighing import deal
from bridgemin.core.paths.scale import Scale
from bridgemin.core.paths.steps import Paths

# Of this many paths or more, half mirror the others about their mean, which halves the work. Fewer would show it.
MIRRORED_FROM = 256


class Parameters(NamedTuple):
    """Of each path: the number of its hypothesis, the factor on its variance, and whether it may mirror another."""

    survivor: Floats
    factor: Floats
    mirrors: Floats


def draw_parameters(posterior: Posterior, count: int, rng: np.random.Generator) -> Floats:
    """A row of `Parameters` for each path, in the order of the hypotheses."""
    counts = deal(posterior.weights, count, rng.random())
    factors = np.concatenate(
        [
            one.size * factors_of_paths(one.kernel, posterior.spikes, own, rng)
            for one, own in zip(posterior.survivors, counts, strict=True)
        ]
    )
    if posterior.readings.noise is None:
        # The size was integrated out, and this is its posterior.
        factors *= posterior.free / rng.chisquare(posterior.free, count)
    survivors = np.repeat(np.arange(len(counts), dtype=float), counts)
    return np.column_stack(Parameters(survivors, factors, np.full(count, count >= MIRRORED_FROM)))


def draw_paths(posterior: Posterior, times: Floats, parameters: Parameters, rng: np.random.Generator) -> Paths:
    """At sorted, distinct times. A step from one to the next is a bridge only if no reading lies inside it."""
    readings = posterior.readings
    rows = readings.around(times)
    grid = np.union1d(times, readings.t[rows])
    wanted, gaps = grid.searchsorted(times), readings.t[rows].searchsorted(times)
    read = readings.steps_since_start(readings.t[rows])
    grid, lengths = readings.steps_since_start(grid), np.diff(times) / readings.usual_step
    numbers, firsts, counts = np.unique(parameters.survivor.astype(int), return_index=True, return_counts=True)
    survivors = [posterior.survivors[number] for number in numbers]
    on_scale = {power: readings.scaled(power, rows) for power in {one.hypothesis.power for one in survivors}}

    y, sd = np.empty((len(times), counts.sum())), np.empty((len(lengths), counts.sum()))
    for survivor, first, count in zip(survivors, firsts, counts, strict=True):
        own, scaled = slice(first, first + count), on_scale[survivor.hypothesis.power]
        process = posterior.process(survivor.hypothesis, read, scaled)
        mirrored = count // 2 if parameters.mirrors[first] else 0
        mean, departures = process.draw(grid, count - mirrored, rng)
        departures = np.hstack([departures[wanted], -departures[wanted, :mirrored]])
        of_gaps = factors_of_gaps(process.innovations**2 / survivor.size)
        spread = np.outer(scaled.unit * np.sqrt(of_gaps[gaps]), np.sqrt(parameters.factor[own]))
        y[:, own] = scaled.centre + scaled.unit * mean[wanted, None] + departures * spread
        sd[:, own] = np.sqrt(survivor.kernel.bridge_variances(lengths))[:, None] * spread[1:]

    powers = np.repeat([one.hypothesis.power for one in survivors], counts)
    scale = Scale(powers if np.ptp(powers) else float(powers[0]), readings.origin, readings.knee)
    if readings.noise is None:
        # The algebra passes through a reading only to some digits, and a level may be that very value.
        rows = np.minimum(readings.t.searchsorted(times), len(readings.t) - 1)
        is_read = readings.t[rows] == times
        y[is_read] = scale.of(readings.x[rows[is_read], None])
    return Paths(times, y, sd, scale)
