"""The readings as `learned` needs them: standardised on each scale, and subsampled if the record is long."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import sqrt
from typing import NamedTuple

import numpy as np

from bridgemin.core.base import Floats, Ints
from bridgemin.core.fitting.local import SHORTEST_STEP
from bridgemin.core.paths.scale import Scale
from bridgemin.readings.learned.inference.jumps import Jumps
from bridgemin.readings.learned.inference.mean import Constant, Guide, Mean

# The model is fitted to at most SAMPLE readings: half in RUNS runs of consecutive rows, and half from all over.
SAMPLE = 512
RUNS = 8
# Paths are also conditioned on this many readings on each side of their times, or fewer if the times are scattered.
NEARBY = 64
# The lower limits on that number. An exact reading screens off most of those beyond it, but a noisy one does not.
FEWEST_NEARBY, FEWEST_NEARBY_WITH_NOISE = 4, 32
# A cap on the sd of an error. On a log scale, that of a reading next to the floor could overflow.
HUGE_ERROR = 1e100
# The lags, in rows, at which noisy readings are differenced until the differences clearly exceed the errors.
LAGS = (1, 4, 16, 64)


class Scaled(NamedTuple):
    """Values on one scale without their jumps, standardised as (y - centre)/unit, with the variances of their `errors`.

    `slopes` is dy/dx in the same unit. `curves` is the design matrix of the mean, with a column for each regressor.
    """

    y: Floats
    errors: Floats
    slopes: Floats
    centre: float
    unit: float
    curves: Floats


@dataclass(frozen=True)
class Readings:
    """A record to be fitted. `noise` is the sd of each reading's error, evaluated at `expected` if that is given."""

    t: Floats
    x: Floats
    usual_step: float
    noise: Floats | None = None
    guide: Guide | None = None
    expected: Floats | None = None

    @property
    def mean(self) -> Mean:
        return Constant() if self.guide is None else Constant() + self.guide

    @cached_property
    def jumps(self) -> Jumps:
        """The jumps of the series, except those that its guide has too, and so explains."""
        jumps = Jumps.found_in(self.t, self.x, self.usual_step)
        if self.guide is None:
            return jumps
        of_guide = Jumps.found_in(self.t, self.guide.at(self.t), self.usual_step)
        return replace(jumps, gaps=np.setdiff1d(jumps.gaps, of_guide.gaps))

    def steps_since_start(self, times: Floats) -> Floats:
        return (times - float(self.t[0])) / self.usual_step

    @cached_property
    def sample(self) -> Ints:
        count = len(self.t)
        if count <= SAMPLE:
            return np.arange(count)
        length = SAMPLE // 2 // RUNS
        runs = np.linspace(0, count - length, RUNS).astype(np.int64)[:, None] + np.arange(length)
        rows = np.union1d(runs, scattered(np.arange(count), SAMPLE // 2))
        if np.ptp(self.x[rows]) == 0:
            rows = np.union1d(rows, [self.x.argmin(), self.x.argmax()])
        return rows

    def around(self, times: Floats) -> Ints:
        """The rows on which paths at these times are conditioned: the sample, and the neighbours of each time."""
        gaps = np.unique(self.t.searchsorted(times))
        runs = 1 + int(np.count_nonzero(np.diff(gaps) > 1))
        reach = max(NEARBY // runs, FEWEST_NEARBY if self.noise is None else FEWEST_NEARBY_WITH_NOISE)
        return np.union1d(self.sample, np.clip(gaps[:, None] + np.arange(-reach, reach), 0, len(self.t) - 1))

    def frame(self, scale: Scale) -> tuple[float, float]:
        """The centre and unit for a scale: the sample's mean, and roughly the root mean square of a noiseless step."""
        x = self.x[self.sample]
        y = self.jumps.taken_out(scale, self.sample)
        unit = _root_mean_square(np.diff(y))
        if self.noise is not None:
            noise_rms = sqrt(2) * float(np.median(scale.slopes(x) * self.noise[self.sample]))
            for lag in (lag for lag in LAGS if lag < len(y)):
                step_rms = _root_mean_square(y[lag:] - y[:-lag])
                # Over several steps, a series moves further than a Brownian path and less far than a straight line.
                unit = max(step_rms - noise_rms, step_rms / 4) / lag**0.75
                if step_rms > 2 * noise_rms:
                    break
        return float(y.mean()), unit

    def scaled(self, scale: Scale, rows: Ints) -> Scaled:
        (centre, unit), x = self.frame(scale), self.x[rows]
        slopes = scale.slopes(x) / unit
        if self.noise is None:
            errors = self._crowding(rows)
        else:
            at_errors = slopes if self.expected is None else scale.slopes(self.expected[rows]) / unit
            errors = np.minimum(at_errors * self.noise[rows], HUGE_ERROR) ** 2
        curves = self.mean.curves(self.t[rows], scale, centre, unit)
        return Scaled((self.jumps.taken_out(scale, rows) - centre) / unit, errors, slopes, centre, unit, curves)

    def _crowding(self, rows: Ints) -> Floats:
        """Error variances for nearly simultaneous readings, whose differences would otherwise imply a huge variance."""
        is_short = np.diff(self.t[rows]) < SHORTEST_STEP * self.usual_step
        return np.where(np.append(is_short, False) | np.append(False, is_short), SHORTEST_STEP / 2, 0.0)


def _root_mean_square(values: Floats) -> float:
    return float(np.hypot.reduce(values) / sqrt(len(values)))


def scattered(rows: Ints, most: int) -> Ints:
    """At most so many of these rows, spread over them all.

    Evenly spaced rows could all fall on one phase of a cycle, which multiples of the golden ratio never do.
    """
    if len(rows) <= most:
        return rows
    fractions = np.arange(most) * (1 + sqrt(5)) / 2 % 1
    return np.asarray(rows[np.unique((fractions * len(rows)).astype(np.int64))])
