"""Paths from all the hypotheses of a posterior together."""

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.learning.posterior import Posterior, Survivor
from bridgemin.core.learning.volatility import factors_of_gaps, factors_of_paths
from bridgemin.core.learning.weighing import deal
from bridgemin.core.paths.scale import Scale
from bridgemin.core.paths.steps import Paths

# Of this many paths or more, half mirror the others about their mean, which halves the work. Fewer would show it.
MIRRORED_FROM = 256


class Drawing:
    """At sorted, distinct times. A step from one to the next is a bridge only if no reading lies inside it."""

    def __init__(self, posterior: Posterior, times: Floats) -> None:
        self._posterior, self._times, readings = posterior, times, posterior.readings
        rows = readings.around(times)
        grid = np.union1d(times, readings.t[rows])
        self._read, self._grid = readings.steps_since_start(readings.t[rows]), readings.steps_since_start(grid)
        self._wanted = grid.searchsorted(times)
        self._gaps = readings.t[rows].searchsorted(times)
        self._lengths = np.diff(times) / readings.usual_step
        powers = {one.hypothesis.power for one in posterior.survivors}
        self._scaled = {power: readings.scaled(power, rows) for power in powers}

    def paths(self, count: int, rng: np.random.Generator) -> Paths:
        posterior, readings, times = self._posterior, self._posterior.readings, self._times
        counts = deal(posterior.weights, count, rng.random())
        y, sd = np.empty((len(times), count)), np.empty((len(times) - 1, count))
        for survivor, own, end in zip(posterior.survivors, counts.tolist(), counts.cumsum().tolist(), strict=True):
            if own:
                mirrored = own // 2 if count >= MIRRORED_FROM else 0
                mean, departures, bridges = self._of_one(survivor, own - mirrored, rng)
                y[:, end - own : end] = mean + np.hstack([departures, -departures[:, :mirrored]])
                sd[:, end - own : end] = np.hstack([bridges, bridges[:, :mirrored]])

        powers = np.repeat([one.hypothesis.power for one in posterior.survivors], counts)
        scale = Scale(powers if np.ptp(powers) else float(powers[0]), readings.origin, readings.knee)
        if readings.noise is None:
            # The algebra passes through a reading only to some digits, and a level may be that very value.
            rows = np.minimum(readings.t.searchsorted(times), len(readings.t) - 1)
            is_read = readings.t[rows] == times
            y[is_read] = scale.of(readings.x[rows[is_read], None])
        return Paths(times, y, sd, scale)

    def _of_one(self, survivor: Survivor, count: int, rng: np.random.Generator) -> tuple[Floats, Floats, Floats]:
        """On its own scale: the mean, the departures from it, and the sd of the bridge on each step."""
        posterior, scaled = self._posterior, self._scaled[survivor.hypothesis.power]
        process = posterior.process(survivor.hypothesis, self._read, scaled)
        mean, departures = process.draw(self._grid, count, rng)

        of_paths = survivor.size * factors_of_paths(survivor.kernel, posterior.spikes, count, rng)
        if posterior.readings.noise is None:
            # The size was integrated out, and this is its posterior.
            of_paths *= posterior.free / rng.chisquare(posterior.free, count)
        of_gaps = factors_of_gaps(process.innovations**2 / survivor.size)
        sd = np.outer(scaled.unit * np.sqrt(of_gaps[self._gaps]), np.sqrt(of_paths))
        bridges = np.sqrt(survivor.kernel.bridge_variances(self._lengths))[:, None] * sd[1:]
        return scaled.centre + scaled.unit * mean[self._wanted, None], departures[self._wanted] * sd, bridges
