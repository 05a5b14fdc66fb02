"""`learned`: a rough part, a smooth part and up to two cycles, in the proportions that the readings suggest.

`__init__.py` explains the method, `inference/` has the numerics, and docs/models.md describes the model as a whole.
"""

from dataclasses import replace
from functools import cached_property
from math import inf

import numpy as np

from bridgemin.core.base import Floats, Ints
from bridgemin.core.fitting.local import StepStatistics
from bridgemin.core.gaussian.sampling import ENOUGH_EFFECTIVE
from bridgemin.core.paths.steps import Paths
from bridgemin.models.base import Model, Outline, estimating, warnings_about_steps
from bridgemin.option_values import sds_of_noise
from bridgemin.options import ModelOptions
from bridgemin.readings.learned.cycles import Cycles
from bridgemin.readings.learned.inference.drawing import Parameters, draw_parameters, draw_paths
from bridgemin.readings.learned.inference.mean import Guide
from bridgemin.readings.learned.inference.posterior import Posterior
from bridgemin.readings.learned.inference.prior import Prior
from bridgemin.readings.learned.inference.readings import Readings
from bridgemin.readings.learned.inference.scales import scales_for
from bridgemin.readings.learned.inference.traits import traits_of
from bridgemin.readings.paths.blocks import spans_of, times_to_draw
from bridgemin.remarks import Remark, Setting
from bridgemin.series.points import Points

# The number of times at which paths are drawn per usual gap, per cycle, and per mean-reversion time (the *pull*).
TIMES_A_GAP = 4
TIMES_A_CYCLE = 12
TIMES_A_PULL = 4
# The number of steps that is enough for a long gap if the series has neither a cycle nor mean reversion.
TIMES_A_LONG_GAP = 32
# Any gap may use STEPS_GRANTED steps. The gaps that need more divide a further STEPS_SHARED among them.
STEPS_GRANTED = 256
STEPS_SHARED = 2**15
# A step may be too long by up to this factor without a warning, since that makes no visible difference.
TOLERATED = 2
# An `Outline` allows for a measurement error of up to this many sd.
SLACK = 4
# If the error's sd is a fraction p of the reading, low readings get too much weight, which biases the answer down by
# about 3 p^2. When p is above this threshold, the sd is computed from the fitted values of a first fit instead.
LARGE_SHARE = 0.06
# If a gap is longer than this fraction of a period, the readings at its ends do not show what the cycle does in it.
SHARE_THAT_HIDES_A_CYCLE = 0.1


class Resolution:
    """The step length for drawing each gap. It depends only on the record, never on the stretch that is asked about.

    `period` is the shortest period that the series may have, and `pull` is its mean-reversion time.
    """

    def __init__(self, points: Points, usual_step: float, period: float, pull: float) -> None:
        self._points = points
        self._finest = min(usual_step / TIMES_A_GAP, period / TIMES_A_CYCLE)
        self._coarsest = max(self._finest, min(period / TIMES_A_CYCLE, pull / TIMES_A_PULL))

    def steps_in(self, start: Floats, end: Floats) -> Ints:
        gaps = self._gaps_around(start, end)
        wanted = np.clip(gaps / TIMES_A_LONG_GAP, self._finest, self._coarsest)
        step = np.maximum(wanted, gaps / self._most_steps)
        return np.asarray(np.maximum(1, np.rint((end - start) / step)), dtype=np.int64)

    def warnings(self, start: Floats, end: Floats) -> list[Remark]:
        is_long = end - start > TOLERATED * self._coarsest
        start, end = start[is_long], end[is_long]
        too_coarse = self._gaps_around(start, end) / self._most_steps > TOLERATED * self._coarsest
        if not too_coarse.any():
            return []
        since, until = (self._points.label(times[too_coarse][0]) for times in (start, end))
        cause = f"the gap from {since} to {until} is too long to draw in full detail, so the answer is unreliable"
        return [Remark("long gap", cause, "ask about the stretches that have readings", self._points.origin)]

    @cached_property
    def _most_steps(self) -> int:
        gaps = np.diff(self._points.t)
        long_gaps = int(np.count_nonzero(gaps > STEPS_GRANTED * self._coarsest))
        return STEPS_GRANTED + STEPS_SHARED // max(1, long_gaps)

    def _gaps_around(self, start: Floats, end: Floats) -> Floats:
        """The length of the gap that contains each interval. An interval outside the record gets its own length."""
        t = self._points.t
        after = t.searchsorted(start, "right")
        is_inside = (after > 0) & (after < len(t))
        after = np.clip(after, 1, len(t) - 1)
        return np.where(is_inside, t[after] - t[after - 1], end - start)


class Learned(Model):
    def __init__(self, points: Points, options: ModelOptions, guide: Guide | None = None) -> None:
        super().__init__(points, options)
        with estimating(points, options):
            self._steps = StepStatistics.of(points.t, self.y)
        step = self._steps.usual_step
        self._noise = self._sds(points.x)
        readings = Readings(points.t, points.x, step, self._noise, guide)
        self.cycles = Cycles(points, readings, self.scale, options.cycle)
        prior = Prior(float(points.t[-1] - points.t[0]) / step, tuple(self.cycles.candidates))
        scales = ([self.scale], np.ones(1)) if options.log else scales_for(points.x, *options.bounds)
        self.posterior = Posterior(readings, prior, *scales)
        if isinstance(options.noise, str) and not options.log and sds_of_noise(options.noise, 1) > LARGE_SHARE:
            likeliest = int(self.posterior.weights.argmax())
            expected = np.clip(self._mean_path(likeliest, points.t), points.x.min(), points.x.max())
            self.posterior = Posterior(replace(readings, noise=self._sds(expected), expected=expected), prior, *scales)
        self.traits = traits_of(self.posterior)
        self.state(sigma2=self._steps.mean_rate, origin="the mean rate of the steps", traits=self.traits)
        self.state(turns=readings.jumps.times(), is_fine=True, may_repeat_daily=self.cycles.may_be_daily)
        remedy = ("if that comes from errors of measurement, state them with ", Setting("noise"))
        self.logbook.warnings += warnings_about_steps(self._steps, points, "" if options.noise else remedy)
        if self.posterior.effective_size < ENOUGH_EFFECTIVE / 2:
            cause = "the fit has not converged, so the intervals may be too narrow"
            self.logbook.warn("not converged", cause, remedy=("compare ", Setting("model", "local")))

    def _sds(self, values: Floats) -> Floats | None:
        """The sd of each point's error, given the series' values. It is smaller for a mean of several readings."""
        noise, counts = self.options.noise, self.points.counts
        if not noise:
            return None
        sd: Floats = sds_of_noise(noise, values)
        return sd if counts is None else sd / np.sqrt(counts)

    def _mean_path(self, hypothesis: int, times: Floats) -> Floats:
        without_departure = np.array([Parameters(hypothesis, factor=0.0, mirrors=False, timing=0.5, following=0.5)])
        return self.draw(times, without_departure, np.random.default_rng(0)).values_at(times)[:, 0]

    def parameters(self, count: int, rng: np.random.Generator) -> Floats:
        return draw_parameters(self.posterior, count, rng)

    def draw(self, times: Floats, parameters: Floats, rng: np.random.Generator) -> Paths:
        return draw_paths(self.posterior, times, Parameters(*parameters.T), rng)

    @cached_property
    def _period(self) -> float:
        """The shortest period of any cycle in any hypothesis, in units of t."""
        periods = (cycle.period for one in self.posterior.hypotheses for cycle in one.kernel.cycles)
        return min(periods, default=inf) * self._steps.usual_step

    @cached_property
    def _resolution(self) -> Resolution:
        return Resolution(self.points, self._steps.usual_step, self._period, self.traits.pull or inf)

    def steps_in(self, start: Floats, end: Floats) -> Ints:
        return self._resolution.steps_in(start, end)

    def warnings_in(self, start: Floats, end: Floats) -> list[Remark]:
        t, warnings = self.points.t, self._resolution.warnings(start, end)
        if self.traits.jumps and (np.any(start < t[0]) or np.any(end > t[-1])):
            cause = "the series has jumped, and outside its readings the answer assumes that it does not jump again"
            warnings.append(Remark("further jumps", cause, place=self.points.origin))
        return warnings

    def outline(self, rows: slice) -> Outline:
        """Outline the gaps, allowing that a smooth series may keep a steady slope all the way across a long one."""
        t, steps = self.points.t[rows], self._steps
        lengths = np.diff(t)
        rates = steps.nearby_rates[rows.start :][: len(lengths)] + steps.mean_rate
        variances = rates * lengths * np.maximum(1, lengths / steps.usual_step)
        sag, bulge = np.zeros((2, len(lengths)))
        hiding = np.flatnonzero(lengths > SHARE_THAT_HIDES_A_CYCLE * self._period)
        if len(hiding):
            sag[hiding], bulge[hiding] = self._expected_swings(t[hiding], t[hiding + 1])
        error = 0.0
        if self._noise is not None:
            error = SLACK * float(np.max(self._noise / self.points.x if self.options.log else self._noise))
        # No reading confirms the expected swing, so the sd allows for one that is twice as wide.
        return Outline(self.y[rows], np.sqrt(variances + (sag + bulge) ** 2), sag, bulge, error)

    def _expected_swings(self, start: Floats, end: Floats) -> Floats:
        """How far the mean path of the likeliest cyclic hypothesis runs below and above the chord of each gap."""
        has_cycle = [
            any(cycle.period * self._steps.usual_step == self._period for cycle in one.kernel.cycles)
            for one in self.posterior.hypotheses
        ]
        likeliest = int(np.argmax(self.posterior.weights * has_cycle))
        swings, steps = [], self.steps_in(start, end)
        for span in spans_of(steps):
            times = times_to_draw(self, start[span], end[span])
            above = self.scale.of(self._mean_path(likeliest, times)) - np.interp(times, self.points.t, self.y)
            firsts = times.searchsorted(start[span])
            swings.append([-np.minimum.reduceat(above, firsts), np.maximum.reduceat(above, firsts)])
        return np.asarray(np.maximum(np.hstack(swings), 0))
